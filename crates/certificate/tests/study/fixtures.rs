//! Stored certificates of formats 2, 4 and 6. Every later version must still accept these files, so they are
//! never made again. `zones.json` is the proof of `the_gaps_of_zones_add` under two branches, and
//! `zones-capacity.json` that of `a_zone_answers_for_its_fixed_sites` with one more. The others
//! of format 2 came from `pmedian solve` with these arguments.
//!
//! ```text
//! capacity       fixed.csv -p 4 --fixed fixed-sites.csv --candidates fixed.csv --capacity 7
//!                --rate 0.5 --opening-cost 3
//! counts         plane.csv --opening-cost 15 --candidates plane.csv
//! no-plan        plane.csv -p 2 --max-distance 9
//! rectangles     plane.csv --opening-cost 15
//! scaled         sphere.csv -p 3 --units mi --rate 2 --detour 1.3 --opening-cost 100
//! service-level  sphere.csv -p 3 --units mi --max-distance 1000 --service-level 85 --gap 0.05
//! shares         plane.csv -p 2 --capacity 4.5 --split --gap 0.01
//! ```

use pmedian_study::{DistanceTable, Objective, Source, TableColumn, Tier};

use super::candidates::{overflow, triangles};
use super::*;
use crate::stored::{read, rows};

fn demand(name: &str, metric: Metric) -> StudyBuilder {
    Study::builder(Demand::from_rows(metric, rows::<3>(name)).unwrap())
}

fn sites(name: &str, opening_cost: f64, capacity: Option<f64>) -> Vec<Site> {
    let site = |[x, y]: [f64; 2]| {
        Site::at(Point::new(x, y)).with_opening_cost(opening_cost).with_capacity(capacity)
    };
    rows(name).into_iter().map(site).collect()
}

/// Each file's text and study, and the gap that it proves if it has a plan.
fn all() -> impl Iterator<Item = (String, Study, Option<f64>)> {
    let lattice = || demand("plane.csv", Metric::Euclidean);
    let globe = || demand("sphere.csv", Metric::GreatCircle(Unit::Miles));
    let cramped = demand("fixed.csv", Metric::Euclidean)
        .fixed(sites("fixed-sites.csv", 0.0, Some(7.0)))
        .candidates(sites("fixed.csv", 3.0, Some(7.0)));
    [
        ("capacity", cramped.rate(0.5), Some(1e-6)),
        ("counts", lattice().candidates(sites("plane.csv", 15.0, None)), Some(1e-6)),
        ("no-plan", lattice().max_distance(9.0), None),
        ("rectangles", lattice().opening_cost(15.0), Some(1e-6)),
        ("scaled", globe().rate(2.0).detour(1.3).opening_cost(100.0), Some(1e-6)),
        ("service-level", globe().max_distance(1000.0).service_level(85.0), Some(0.05)),
        ("shares", lattice().capacity(4.5).split(true), Some(0.01)),
        ("zones", triangles(2), None),
        ("zones-capacity", overflow(), None),
    ]
    .into_iter()
    .map(|(name, study, gap)| (read(&format!("format-2/{name}.json")), study.build().unwrap(), gap))
}

#[test]
fn each_proves_what_it_did_and_is_written_back_alike() {
    let mut infeasible = 0;
    for (stored, study, gap) in all() {
        let certificate = AnyCertificate::read_json(stored.as_bytes()).unwrap();
        let verified = verify_study(&study, &certificate).unwrap();
        assert!(verified.gap() <= gap && verified.cost.is_some() == gap.is_some(), "{verified:?}");
        assert_eq!(verified.lower_bound, certificate.lower_bound());
        assert_eq!(text(certificate).trim_ascii_end(), stored.trim_end().as_bytes());
        infeasible += usize::from(verified.infeasible);
    }
    assert_eq!(infeasible, 1);
}

#[test]
fn none_proves_more_than_its_plan_costs() {
    for (stored, study, _) in all().filter(|(.., gap)| gap.is_some()) {
        let raised = edited(stored.as_bytes(), |json| {
            json["lower_bound"] = json!(json["plan"].take()["cost"].as_f64().unwrap() * 1.000_001);
        });
        assert!(verify_study(&study, &raised).is_err(), "{stored}");
    }
}

/// The solver made these for p = 2 under coverage anywhere, and otherwise for any p.
#[test]
fn those_of_format_4_still_prove_their_plans_and_no_more() {
    let lattice = || demand("plane.csv", Metric::Euclidean);
    let plots = || {
        let site = |(site, index): (Site, u8)| {
            site.with_opening_cost(f64::from(10 + 3 * (index % 4)))
                .with_handling_cost(f64::from(index % 2))
        };
        lattice().candidates(sites("plane.csv", 0.0, None).into_iter().zip(0..).map(site).collect())
    };
    for (name, study) in [
        ("budget", plots().objective(Objective::Coverage).max_distance(12.0).budget(31.0)),
        ("coverage", lattice().objective(Objective::Coverage).max_distance(8.0)),
        (
            "tiers",
            plots().tiers(vec![Tier::new(40.0, 5.0), Tier::new(80.0, 16.0)]).unserved_cost(9.0),
        ),
        ("handling", lattice().handling_cost(2.0).opening_cost(30.0).unserved_cost(11.0)),
    ] {
        assert_still_proven(&format!("format-4/{name}.json"), study);
    }
}

fn assert_still_proven(name: &str, study: StudyBuilder) {
    let (stored, study) = (read(name), study.build().unwrap());
    let certificate = AnyCertificate::read_json(stored.as_bytes()).unwrap();
    let verified = verify_study(&study, &certificate).unwrap();
    assert!(verified.gap().unwrap() <= 1e-6, "{name}: {verified:?}");
    let raised = edited(stored.as_bytes(), |json| {
        json["plan"].take();
        json["lower_bound"] = json!(certificate.lower_bound() * 1.001);
    });
    assert!(verify_study(&study, &raised).is_err(), "{name}");
    assert_eq!(text(certificate).trim_ascii_end(), stored.trim_end().as_bytes());
}

/// The solver made these for p = 3.
#[test]
fn so_do_those_of_a_network_in_format_6() {
    let lattice = || demand("plane.csv", Metric::Euclidean);
    let plot = |(site, index): (Site, u8)| {
        let site = site.with_opening_cost(f64::from(10 + 3 * (index % 4))).with_min_load(2.5);
        if index % 3 == 0 { site.open_today(f64::from(2 * index)) } else { site }
    };
    let plots = || {
        lattice().candidates(sites("plane.csv", 0.0, None).into_iter().zip(0..).map(plot).collect())
    };
    let sources =
        [(-5.0, 3.0), (25.0, 9.0), (11.0, 30.0)].map(|(x, y)| Source::at(Point::new(x, y)));
    let shared = sources.map(|source| source.with_capacity(5.5).with_opening_cost(20.0));
    let today = [(1.0, 2.0), (18.0, 7.0), (9.0, 21.0)]
        .map(|(x, y)| Site::at(Point::new(x, y)).open_today(3.0));
    let lane = |site: u8| {
        TableColumn::dense((0..10).map(|row| f64::from((7 * site + 3 * row) % 11)).collect())
    };
    let lanes = DistanceTable::new(10, (0..10).map(lane).collect()).unwrap();
    let studies = [
        ("two-stage", plots().sources(shared.to_vec()).inbound_rate(0.5)),
        ("lanes", plots().lane_costs(lanes).max_new(1).max_distance(15.0)),
        (
            "today",
            lattice()
                .candidates(today.to_vec())
                .also_anywhere(true)
                .max_new(1)
                .min_load(4.0)
                .split(true)
                .sources(sources.to_vec())
                .inbound_rate(0.2),
        ),
    ];
    for (name, study) in studies {
        assert_still_proven(&format!("format-6/{name}.json"), study);
    }
}

/// The solver made these for p = 2. They branch on rows.
#[test]
fn so_do_those_of_few_rows_anywhere() {
    let lattice = || demand("plane.csv", Metric::Euclidean);
    assert_still_proven("format-6/sides.json", lattice().capacity(5.0));
    assert_still_proven("format-6/tiers.json", lattice().max_distance(9.0).service_level(60.0));
    assert_still_proven("format-6/pairs.json", lattice().capacity(5.0));
    assert_still_proven("format-6/parts.json", lattice().capacity(4.75).split(true));
}
