//! What must not change a result: the machine, and the frame and order of the input.

use crate::support::{Folder, assert_close, number};

#[test]
fn threads_and_vector_instructions_change_no_byte() {
    let folder = Folder::new();
    folder.generate("map.csv", "--surface strong -n 300");
    folder.generate("large.csv", "--layout clustered -n 30000");
    let solves = [
        "map.csv -p 9 --certificate proof.json",
        "customers.csv -p 5 --fixed depots.csv --certificate proof.json",
        "map.csv -p 5 --method gsrs",
        "map.csv -p 5 --method altern",
        "large.csv -p 12 --no-proof",
    ];
    for solve in solves {
        let bytes = |machine| {
            let outputs = "--out rows.csv --out plan.html --json --time-limit inf";
            let json = folder.succeed(&format!("solve {solve} {outputs} {machine}")).stdout;
            (json, ["rows.csv", "plan.html", "proof.json"].map(|name| folder.read(name)))
        };
        let first = bytes("--threads 1");
        for machine in ["--threads 2", "--threads 3 --scalar"] {
            assert!(bytes(machine) == first, "{solve} differs with {machine}");
        }
    }
}

#[test]
fn the_seed_chooses_the_random_start() {
    let folder = Folder::new();
    let solve = |seed| folder.solve(&format!("customers.csv -p 9 --method altern --seed {seed}"));
    assert_eq!(solve(4), solve(4));
    assert_ne!(solve(4), solve(5));
}

#[test]
fn moving_or_reordering_keeps_the_cost_and_scaling_scales_it() {
    let folder = Folder::new();
    let rows = folder.generate("map.csv", "--surface moderate -n 200 --seed 2");
    let cost = |rows: Vec<[f64; 3]>| {
        folder.write_rows("changed.csv", "x,y,weight", &rows);
        let answer = folder.solve("changed.csv -p 6");
        assert_eq!(answer["status"], "optimal");
        number(&answer["cost"])
    };
    let changed =
        |change: fn([f64; 3]) -> [f64; 3]| cost(rows.iter().copied().map(change).collect());
    let plain = changed(|row| row);
    assert_close(cost(rows.iter().rev().copied().collect()), plain, 1e-6);
    assert_close(changed(|[x, y, w]| [x + 5e5, y - 4e6, w]), plain, 1e-6);
    assert_close(changed(|[x, y, w]| [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, w]), plain, 1e-6);
    assert_close(changed(|[x, y, w]| [x * 1e9, y * 1e9, w]), plain * 1e9, 1e-6);
    assert_close(changed(|[x, y, w]| [x * 1e-9, y * 1e-9, w * 1e-6]), plain * 1e-15, 1e-6);
}

#[test]
fn turning_the_globe_keeps_the_cost() {
    let folder = Folder::new();
    let rows = folder.generate("map.csv", "-n 80");
    // Tips a patch about 0° E 0° N towards the north pole, and then turns it eastward.
    let cost = |tip: f64, turn: f64| {
        let place = |&[x, y, weight]: &[f64; 3]| {
            let (lon, lat) = (x - 0.5, y - 0.5);
            let (x, y, z) = (lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin());
            let (sin, cos) = tip.to_radians().sin_cos();
            let lon = y.atan2(x * cos - z * sin).to_degrees() + turn;
            [(lon + 180.0) % 360.0 - 180.0, (x * sin + z * cos).asin().to_degrees(), weight]
        };
        folder.write_rows("globe.csv", "lon,lat,weight", &Vec::from_iter(rows.iter().map(place)));
        let answer = folder.solve("globe.csv -p 4");
        assert_eq!(answer["status"], "optimal");
        number(&answer["cost"])
    };
    let plain = cost(0.0, 0.0);
    assert_close(cost(0.0, 180.0), plain, 1e-6);
    assert_close(cost(90.0, 0.0), plain, 1e-6);
    assert_close(cost(-70.0, 33.0), plain, 1e-6);
}

#[test]
fn a_workbook_and_standard_input_give_the_answer_of_the_csv() {
    let folder = Folder::new();
    let plain = folder.succeed("solve customers.csv -p 3 --json").stdout;
    assert_eq!(folder.succeed("solve customers.xlsx -p 3 --json").stdout, plain);
    let csv = std::fs::File::open(folder.path("customers.csv")).unwrap();
    let piped = folder.command("solve - -p 3 --json").stdin(csv).output().unwrap();
    assert_eq!(String::from_utf8(piped.stdout).unwrap(), plain);
}
