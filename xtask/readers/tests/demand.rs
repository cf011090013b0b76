//! `--demand`: the experiment on a user's file.

use pmedian_geom::{Metric, Point, Unit};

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
        summary.len() == 12 && summary.iter().all(|row| number(row, "mean_start_distance") < 500.0)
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
