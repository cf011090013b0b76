//! What must not change the answer.

use pmedian_exact::{ProofOptions, prove};
use pmedian_geom::{Demand, Point, Problem, Unmonitored, force_scalar, seeded_rng};

use crate::{Kind, lattice, optimum};

fn moved(demand: &Demand, change: impl Fn(Point, f64) -> [f64; 3]) -> Demand {
    let rows = demand.points().iter().zip(demand.weights()).rev();
    Demand::from_rows(demand.metric(), rows.map(|(&point, &weight)| change(point, weight))).unwrap()
}

fn assert_costs_scale(demand: &Demand, other: &Demand, p: usize, factor: f64) {
    let [before, after] = [demand, other]
        .map(|demand| optimum(&Problem::new(demand, p).unwrap(), &[]).solution.cost());
    assert!(
        (after / (factor * before) - 1.0).abs() <= 1.1e-6,
        "{before} × {factor} is not {after}"
    );
}

#[test]
fn moving_turning_and_scaling_the_plane() {
    let demand = Kind::Square.demand(120, &mut seeded_rng(1, &[]));
    let check = |factor, change: fn(Point, f64) -> [f64; 3]| {
        assert_costs_scale(&demand, &moved(&demand, change), 6, factor);
    };
    check(1.0, |Point { x, y }, w| [x + 5e5, y - 4e6, w]);
    check(1.0, |Point { x, y }, w| [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, w]);
    check(3e40 * 7e-60, |Point { x, y }, w| [3e40 * x, 3e40 * y, 7e-60 * w]);
    check(3e-40 * 7e30, |Point { x, y }, w| [3e-40 * x, 3e-40 * y, 7e30 * w]);
}

#[test]
fn turning_the_globe() {
    for (case, kind) in (0..).zip(Kind::SPHERE) {
        let demand = kind.demand(60, &mut seeded_rng(case, &[]));
        for angle in [0.3, 1.6, 2.9f64] {
            let turned = moved(&demand, |point, weight| {
                let (lon, lat) = (point.x.to_radians() + angle, point.y.to_radians());
                let [x, y, z] = [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()];
                let (x, z) = (x * angle.cos() - z * angle.sin(), x * angle.sin() + z * angle.cos());
                [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees(), weight]
            });
            assert_costs_scale(&demand, &turned, 4, 1.0);
        }
    }
}

#[test]
fn threads_and_vector_instructions() {
    let mut rng = seeded_rng(2, &[]);
    let cases = [
        (lattice(5), 7, 1e-6),
        (Kind::World.demand(200, &mut rng), 25, 1e-6),
        (Kind::Square.demand(40_000, &mut rng), 5, 2e-3),
    ];
    for (demand, p, gap) in cases {
        let problem = Problem::new(&demand, p).unwrap();
        let options = ProofOptions::default().with_gap(gap).with_certificate(true);
        let digits = |threads: usize, scalar: bool| {
            // Other tests may meet the scalar path meanwhile, which must not matter to them.
            force_scalar(scalar);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let proof = pool.install(|| prove(&problem, &[], &options, &Unmonitored));
            force_scalar(false);
            format!("{proof:?}")
        };
        let expected = digits(1, false);
        assert!(digits(3, false) == expected, "three threads, p = {p}");
        assert!(digits(2, true) == expected, "scalar, p = {p}");
    }
}
