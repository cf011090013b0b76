//! `--demand`: the experiment on a user's file, and `--roads`.

use pmedian_geom::{Metric, Point, Unit};
use pmedian_roads::ExtractWriter;

use crate::support::{Files, Run, number, rows, text};

#[expect(dead_code, reason = "the rest serves xtask's own tests")]
#[path = "../../tests/reproduce/support.rs"]
mod support;

const PROGRAM: &str = env!("CARGO_BIN_EXE_xtask-readers");

const DESIGN: &str = "p = [2, 4, 30]\nstrata = ['4x4']\nsamples = [5]\nthreshold_pairs = 200000";

/// Islands on both sides of the antimeridian, of which every tenth has no one.
fn islands() -> Vec<[f64; 3]> {
    let row = |i: u32| {
        let longitude = (356.0 + f64::from(i * 37 % 101) * 0.08) % 360.0 - 180.0;
        [longitude, f64::from(i * 53 % 89) * 0.05 - 18.0, f64::from(i % 10)]
    };
    (0..150).map(row).collect()
}

fn on(rows: &[[f64; 3]]) -> Run {
    let run = Run::new(DESIGN);
    let lines = rows.iter().map(|[lon, lat, people]| format!("{lon},{lat},7,{people}\n"));
    run.put_beside("islands.csv", format!("lon,lat,weight,people\n{}", lines.collect::<String>()));
    run
}

const FLAGS: [&str; 5] = ["--demand", "islands.csv", "--weight", "people", "--runs"];

fn threshold(files: &Files) -> f64 {
    let mut lines = text(files, "settings.toml").lines();
    lines.find_map(|line| line.strip_prefix("threshold = ")).unwrap().parse().unwrap()
}

#[test]
fn longitudes_and_latitudes_across_the_antimeridian() {
    let run = on(&islands());
    let notices = run.succeed(&FLAGS).stderr;
    assert!(notices.contains("left out: 15") && notices.contains("p is only [2, 4]"), "{notices}");
    let files = run.files();
    // The box is about 855 km by 489, where the closed form for a rectangle gives 60 km.
    assert!((58.5..62.0).contains(&threshold(&files)), "{}", threshold(&files));
    assert!(!text(&files, "table1.md").contains("paper, "));
    let sites = rows(&files, "optimal-sites.csv");
    for optimum in rows(&files, "optima.csv") {
        let own = sites.iter().filter(|site| site["p"] == optimum["p"]);
        let own: Vec<_> =
            own.map(|site| Point::new(number(site, "lon"), number(site, "lat"))).collect();
        let cost = |&[lon, lat, people]: &[f64; 3]| {
            let to =
                |&site| Metric::GreatCircle(Unit::Kilometres).distance(Point::new(lon, lat), site);
            people * own.iter().map(to).fold(f64::INFINITY, f64::min)
        };
        let total: f64 = islands().iter().map(cost).sum();
        assert!((total / number(&optimum, "cost") - 1.0).abs() < 1e-9);
        assert_eq!(optimum["surface"], "given");
    }
    // Random sites are drawn among the islands, and not around the globe.
    let summary = rows(&files, "summary.csv");
    assert!(
        summary.len() == 20 && summary.iter().all(|row| number(row, "mean_start_distance") < 500.0)
    );
}

#[test]
fn a_folder_resumes_on_its_own_file_alone() {
    let run = on(&islands());
    run.succeed(&FLAGS);
    let files = run.files();
    assert!(run.succeed(&FLAGS).stderr.contains("Resuming"));
    assert!(run.exit_with(1, &FLAGS[..2]).stderr.contains("has demand = "));
    run.put_beside("config.toml", &files["settings.toml"]);
    run.succeed(&FLAGS);
    assert!(run.exit_with(1, &[]).stderr.contains("no demand was given"));
    run.assert_holds(&files);
}

#[test]
fn too_few_places_are_refused() {
    let run = on(&islands()[1..3]);
    let message = run.exit_with(1, &FLAGS).stderr;
    assert!(message.contains("draws only 2 of this demand's 2 places"), "{message}");
}

const AT_POINTS: &str = "points = 30\np = [3]\nstrata = ['4x4']\nsamples = [5]\nsites = 'points'\n\
    groupings = ['blind', 'concentration', 'placebo-concentration']\nsurfaces = ['strong']\n\
    rivals = ['teitz-bart-1', 'concentration-20']\nthreshold_pairs = 1000";

/// The least cost of three sites at the points of a written map.
fn least_cost(
    files: &Files,
    map: &str,
    axes: [&str; 2],
    distance: impl Fn(Point, Point) -> f64,
) -> f64 {
    let row = |row| (Point::new(number(row, axes[0]), number(row, axes[1])), number(row, "weight"));
    let rows = rows(files, map);
    let points: Vec<(Point, f64)> = rows.iter().map(row).collect();
    let cost = |sites: [usize; 3]| -> f64 {
        let nearest =
            |at| sites.map(|site| distance(at, points[site].0)).into_iter().fold(1e9, f64::min);
        points.iter().map(|&(at, weight)| weight * nearest(at)).sum()
    };
    let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.flat_map(|(a, b)| (0..b).map(move |c| [a, b, c])).map(cost).fold(f64::MAX, f64::min)
}

#[test]
fn with_sites_at_the_points_the_optimum_is_that_of_enumeration() {
    let run = Run::new(AT_POINTS);
    run.succeed(&[]);
    let files = run.files();
    let least =
        least_cost(&files, "maps/strong.csv", ["x", "y"], |a, b| (a.x - b.x).hypot(a.y - b.y));
    assert!((number(&rows(&files, "optima.csv")[0], "cost") / least - 1.0).abs() < 1e-9);
    let sets = rows(&files, "sets.csv");
    let of = |start, column| number(sets.iter().find(|row| row["start"] == start).unwrap(), column);
    assert_eq!(of("gsrs-concentration", "set_size"), of("placebo-concentration", "set_size"));
    assert_eq!([of("concentration-20", "holds_all"), of("concentration-20", "optimal")], [1.0; 2]);
    assert!(of("concentration-20", "work") > 10.0 * of("teitz-bart-1", "work"));
    assert!(text(&files, "verdicts.md").contains("against concentration-20 with more work"));
    run.succeed(&[]);
    run.assert_holds(&files);
}

#[test]
fn on_a_grid_of_streets_the_optimum_goes_by_their_lengths() {
    let mut extract = ExtractWriter::default();
    for node in 0..64 {
        extract.node(node + 1, 0.01 * (node % 8) as f64, 0.01 * (node / 8) as f64, &[]);
    }
    for (street, [across, along]) in (0..8).flat_map(|street| [(street, [8, 1]), (street, [1, 8])])
    {
        let nodes = Vec::from_iter((0..8).map(|step| 1 + street * across + step * along));
        extract.way(&nodes, &[("highway", "primary"), ("maxspeed", "60")]);
    }
    let run = Run::new(AT_POINTS);
    run.put_beside("town.osm.pbf", extract.to_bytes());
    run.succeed(&["--roads", "town.osm.pbf"]);
    let files = run.files();
    // At the equator a degree is 111.195 km, and each of those takes a minute.
    let minutes = |a: Point, b: Point| 111.195 * ((a.x - b.x).abs() + (a.y - b.y).abs());
    let least = least_cost(&files, "maps/given.csv", ["lon", "lat"], minutes);
    assert!((number(&rows(&files, "optima.csv")[0], "cost") / least - 1.0).abs() < 1e-3);
    assert!(run.succeed(&["--roads", "town.osm.pbf"]).stderr.contains("Resuming"));
    run.put_beside("config.toml", AT_POINTS.replace("= 30", "= 65"));
    assert!(run.exit_with(1, &["--roads", "town.osm.pbf"]).stderr.contains("have 64 nodes"));
}
