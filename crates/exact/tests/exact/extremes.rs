//! Weights and extents of many orders of magnitude, on both metrics.
//!
//! `PMEDIAN_CASES=1000..50000 cargo test -p pmedian-exact extremes -- --nocapture` is the long mode.

use std::sync::atomic::{AtomicUsize, Ordering};

use pmedian_certificate::verify;
use pmedian_exact::{ProofOptions, Status, prove};
use pmedian_geom::{Demand, Metric, Monitor, Point, Problem, SeededRng, seeded_rng};
use rand::RngExt;

use crate::GLOBE;
use crate::brute_force::least_cost;

/// Stops the work after so many polls, which stands for a time limit on any machine.
#[derive(Default)]
struct Limit {
    polls: usize,
    asked: AtomicUsize,
}

impl Monitor for Limit {
    fn should_stop(&self) -> bool {
        self.asked.fetch_add(1, Ordering::Relaxed) >= self.polls
    }
}

fn pick<T: Copy>(choices: &[T], rng: &mut SeededRng) -> T {
    choices[rng.random_range(0..choices.len())]
}

/// A power of ten with an exponent between these, often a whole one.
fn magnitude(low: f64, high: f64, rng: &mut SeededRng) -> f64 {
    let exponent = rng.random_range(low..=high);
    10f64.powf(if rng.random() { exponent.round() } else { exponent })
}

/// Points in one to three groups, each of its own size. Whole steps put them on lines, on each
/// other and on the corners of cells.
fn positions(metric: Metric, count: usize, rng: &mut SeededRng) -> Vec<Point> {
    let unit = if rng.random_bool(0.2) { magnitude(-80.0, 80.0, rng) } else { 1.0 };
    let mut groups: Vec<(Point, f64)> = Vec::new();
    for _ in 0..rng.random_range(1..=3) {
        let (lon, lat) = (rng.random_range(-180.0..180.0), rng.random_range(-90.0..90.0));
        groups.push(if metric == Metric::Euclidean {
            let away = unit * pick(&[0.0, magnitude(0.0, 14.0, rng)], rng);
            let centre = Point::new(away * lon, away * pick(&[0.0, lat], rng));
            (centre, unit * magnitude(-3.0, 4.0, rng))
        } else {
            let (first, _) = groups.first().copied().unwrap_or_default();
            let anywhere = Point::new(
                pick(&[lon, lon, 0.0, 180.0], rng),
                pick(&[lat, lat, 0.0, 90.0, -90.0], rng),
            );
            let antipode = Point::new(first.x + 180.0, -first.y);
            (pick(&[anywhere, anywhere, first, antipode], rng), magnitude(-12.0, 1.5, rng))
        });
    }
    let (whole, flat) = (rng.random_bool(0.5), rng.random_bool(0.2));
    let mut point = || {
        let (centre, size) = pick(&groups, rng);
        let steps = [(); 2].map(|()| rng.random_range(-3.0..3.0));
        let [x, y] = steps.map(|step: f64| size * if whole { step.round() } else { step });
        let (x, y) = (centre.x + x, if flat { centre.y } else { centre.y + y });
        if metric == Metric::Euclidean {
            return Point::new(x, y);
        }
        let x = if centre.y.abs() == 90.0 { 60.0 * steps[0] } else { x };
        let x = if x < -180.0 {
            x + 360.0
        } else if x > 360.0 {
            x - 360.0
        } else {
            x
        };
        Point::new(x, y.clamp(-90.0, 90.0))
    };
    (0..count).map(|_| point()).collect()
}

fn weights(count: usize, rng: &mut SeededRng) -> Vec<f64> {
    let unit = if rng.random_bool(0.2) { magnitude(-70.0, 60.0, rng) } else { 1.0 };
    let decades = pick(&[0.0, 1.0, 6.0, 13.0, 30.0], rng);
    let weight = |row| {
        let weight = pick(&[1.0, magnitude(0.0, decades, rng)], rng);
        if row > 0 && rng.random_bool(0.05) { 0.0 } else { unit * weight }
    };
    (0..count).map(weight).collect()
}

/// Solves one case, checks all that must hold whatever its status, and returns that.
fn check(metric: Metric, case: u64) -> Status {
    let rng = &mut seeded_rng(case, &[u64::from(metric == GLOBE)]);
    let (count, fixed) = (rng.random_range(1..=6), pick(&[0, 0, 0, 1, 2], rng));
    let mut points = positions(metric, count + fixed, rng);
    let fixed = points.split_off(count);
    let demand = Demand::new(metric, points, weights(count, rng)).unwrap();
    let new = rng.random_range(usize::from(fixed.is_empty())..=count.div_ceil(2));
    let problem = Problem::new(&demand, fixed.len() + new).unwrap().with_fixed(&fixed).unwrap();
    let gap = pick(&[1e-2, 1e-6, 1e-6, 1e-8], rng);
    let polls = if rng.random_bool(0.1) { magnitude(0.0, 4.0, rng) as usize } else { 100_000 };

    let limit = Limit { polls, ..Limit::default() };
    let options = ProofOptions::default().with_gap(gap).with_certificate(true);
    let proof = prove(&problem, &[], &options, &limit).unwrap();
    let (bound, cost, least) = (proof.lower_bound, proof.solution.cost(), least_cost(&problem));
    let story = format!(
        "case {case}, gap {gap}: bound {bound:e}, cost {cost:e}, least {least:e}, {problem:?}"
    );

    assert!(bound <= least && bound <= cost, "{story}");
    assert!(cost >= least * (1.0 - 1e-3), "{story}");
    if let Err(rejection) = verify(&demand, &fixed, &proof.certificate.unwrap()) {
        panic!("{rejection}: {story}");
    }
    // Winding down visits each open cell once, so the polls after the limit count what was held.
    let held = limit.asked.into_inner().saturating_sub(polls);
    assert!(held < 5_000, "{held} polls late: {story}");
    proof.status
}

fn check_many(metric: Metric) {
    let statuses: Vec<Status> = crate::cases(400).map(|case| check(metric, case)).collect();
    let [optimal, stopped, limited] = [Status::Optimal, Status::Stopped, Status::PrecisionLimit]
        .map(|status| statuses.iter().filter(|&&found| found == status).count());
    println!("{metric:?}: {optimal} optimal, {stopped} stopped, {limited} at the precision limit");
    // A bound of 0 would pass all else.
    assert!(optimal >= statuses.len() * 2 / 3);
}

#[test]
fn the_plane() {
    check_many(Metric::Euclidean);
}

#[test]
fn the_sphere() {
    check_many(GLOBE);
}
