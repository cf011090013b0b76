//! Studies with facilities enough for their gaps to be closed in zones.

use std::f64::consts::TAU;

use pmedian::{Demand, HowMany, Metric, Point, Site, Status, Study, Unit};
use pmedian_geom::seeded_rng;
use rand::{Rng, RngExt};

use crate::judge::{assert_no_higher_claim_passes, judge, written};
use crate::run;
use crate::studies::{Case, pick};

/// Twenty rings of rows, some of which touch, in a square of side 1. A ring that holds no whole
/// number of facilities has a gap of its own.
fn rings(rng: &mut impl Rng) -> Vec<[f64; 2]> {
    let (radius, mut places) = (pick(rng, &[0.05, 0.07, 0.09]), Vec::new());
    for ring in 0..20 {
        let rows = pick(rng, &[7, 8, 10, 11]);
        for row in 0..rows {
            let (sin, cos) = (TAU * f64::from(row) / f64::from(rows)).sin_cos();
            places.push([(ring % 5, cos), (ring / 5, sin)].map(|(cell, offset)| {
                0.1 + 0.2 * f64::from(cell) + radius * (offset + 0.1 * rng.random::<f64>())
            }));
        }
    }
    places
}

/// A facility for every three rows or so.
pub(crate) fn crowded(seed: u64) -> Case {
    let rng = &mut seeded_rng(seed, &[1]);
    let (metric, side) = match seed % 2 {
        0 => (Metric::Euclidean, 1000.0),
        _ => (Metric::GreatCircle(Unit::Kilometres), 9.0),
    };
    let on_map = |[x, y]: [f64; 2]| Point::new(side * x, side * y);
    let points: Vec<Point> = rings(rng).into_iter().map(on_map).collect();
    let spread = pick(rng, &[0.0, 0.0, 0.2]);
    let weights = points.iter().map(|_| 1.0 + spread * rng.random::<f64>()).collect();
    let fixed = (0..pick(rng, &[0, 0, 3, 12])).map(|_| Site::at(on_map(rng.random()))).collect();
    let p = HowMany::Exactly(points.len() / 3 + rng.random_range(0..6));
    let (opening_cost, how_many) = pick(rng, &[(0.0, p), (40.0, p), (80.0, HowMany::Cheapest)]);
    let candidates = points.iter().map(|&at| Site::at(at).with_opening_cost(opening_cost));
    let study = Study::builder(Demand::new(metric, points.clone(), weights).unwrap())
        .fixed(fixed)
        .candidates(candidates.collect())
        .round_down(rng.random())
        .max_distance(pick(rng, &[None, None, Some(100.0)]));
    let patience = pick(rng, &[30_000, 200_000, 200_000]);
    Case { seed, patience, ..Case::patient(study.build().unwrap(), how_many) }
}

#[test]
fn proofs_by_zones_are_accepted() {
    let zoned = run(0..8, |seed| {
        let case = crowded(seed);
        let answer = judge(&case);
        if let Some(plan) = &answer.plan {
            assert_no_higher_claim_passes(&case.study, written(&answer), plan.cost());
        }
        let zones = written(&answer)["nodes"][0]["zones"]["zones"].as_array().map_or(0, Vec::len);
        eprintln!("seed {seed}: {:?}, with {zones} zones", answer.status);
        zones > 1 && answer.status == Status::Optimal
    });
    assert!(zoned.contains(&true), "no proof has zones");
}
