//! The exact solver against brute force, the certificate checker, and itself.

mod brute_force;
mod extremes;
mod invariance;
mod many_sites;
mod rounding;
mod small;
mod stopping;

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use pmedian_certificate::verify;
use pmedian_exact::{Proof, ProofOptions, Status, prove};
use pmedian_geom::{
    Demand, Metric, Monitor, Point, Problem, Progress, SeededRng, Unit, Unmonitored,
};
use rand::RngExt;

const GLOBE: Metric = Metric::GreatCircle(Unit::Kilometres);

/// Kinds of map, each hard in its own way.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Square,
    /// Ties, repeated points and collinear ones.
    Lattice,
    /// Weights over six orders of magnitude, so that sites sit on points.
    Lopsided,
    World,
    Antimeridian,
    Pole,
}

impl Kind {
    const PLANE: [Self; 3] = [Self::Square, Self::Lattice, Self::Lopsided];
    const SPHERE: [Self; 3] = [Self::World, Self::Antimeridian, Self::Pole];

    fn row(self, rng: &mut SeededRng) -> [f64; 3] {
        let [u, v, w]: [f64; 3] = std::array::from_fn(|_| rng.random());
        let (longitude, weight) = (360.0 * u - 180.0, 1.0 + 9.0 * w);
        match self {
            Self::Square => [u, v, weight],
            Self::Lattice => [(4.0 * u).floor(), (3.0 * v).floor(), 1.0],
            Self::Lopsided => [1e3 * u * u, 50.0 * v - 7e3, 1e6f64.powf(w)],
            Self::World => [longitude, (2.0 * v - 1.0).asin().to_degrees(), weight],
            Self::Antimeridian => [(350.0 + 20.0 * u) % 360.0 - 180.0, 20.0 * v - 30.0, weight],
            Self::Pole => [longitude, 90.0 - 10.0 * v, weight],
        }
    }

    fn demand(self, points: usize, rng: &mut SeededRng) -> Demand {
        let metric = match self {
            Self::Square | Self::Lattice | Self::Lopsided => Metric::Euclidean,
            Self::World | Self::Antimeridian | Self::Pole => GLOBE,
        };
        Demand::from_rows(metric, (0..points).map(|_| self.row(rng))).unwrap()
    }

    fn sites(self, count: usize, rng: &mut SeededRng) -> Vec<Point> {
        (0..count).map(|_| self.row(rng)).map(|[x, y, _]| Point::new(x, y)).collect()
    }
}

/// Stops the work once it has been asked this often.
#[derive(Default)]
struct Fuse {
    length: usize,
    asked: AtomicUsize,
    highest_bound: Mutex<f64>,
}

impl Monitor for Fuse {
    fn should_stop(&self) -> bool {
        self.asked.fetch_add(1, Ordering::Relaxed) >= self.length
    }

    fn report(&self, progress: Progress) {
        let mut highest = self.highest_bound.lock().unwrap();
        *highest = highest.max(progress.lower_bound.unwrap_or(0.0));
    }
}

/// The cases that `PMEDIAN_CASES` names, or else the first `count`.
fn cases(count: u64) -> Range<u64> {
    let Ok(cases) = std::env::var("PMEDIAN_CASES") else { return 0..count };
    let (first, end) = cases.split_once("..").expect("PMEDIAN_CASES is a range, such as 0..9000");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Proves, and has the independent checker confirm the cost and the bound.
fn checked(problem: &Problem, start: &[Point], gap: f64, monitor: &dyn Monitor) -> Proof {
    let options = ProofOptions::default().with_gap(gap).with_certificate(true);
    let proof = prove(problem, start, &options, monitor).unwrap();
    let certificate = proof.certificate.as_ref().unwrap();
    if let Err(rejection) = verify(problem.demand(), problem.fixed(), certificate) {
        panic!("{rejection}: {problem:?}");
    }
    proof
}

fn optimum(problem: &Problem, start: &[Point]) -> Proof {
    let proof = checked(problem, start, 1e-6, &Unmonitored);
    assert_eq!(proof.status, Status::Optimal, "{problem:?}");
    assert!(proof.lower_bound <= proof.solution.cost(), "{problem:?}");
    assert!(proof.lower_bound >= proof.solution.cost() * (1.0 - 1e-6), "{problem:?}");
    proof
}

fn lattice(side: usize) -> Demand {
    let rows = (0..side * side).map(|i| [(i % side) as f64, (i / side) as f64, 1.0]);
    Demand::from_rows(Metric::Euclidean, rows).unwrap()
}
