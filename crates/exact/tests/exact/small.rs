//! Small problems, whose optimum is known another way.

use pmedian_exact::{ProofError, ProofOptions, prove};
use pmedian_geom::{Demand, Metric, Point, Problem, Unit, Unmonitored, seeded_rng};
use rand::RngExt;

use crate::brute_force::least_cost;
use crate::{GLOBE, Kind, cases, lattice, optimum};

/// Half of the proofs begin from a random start, so that they must find the optimum themselves.
fn agrees_with_brute_force(kinds: [Kind; 3], most_points: usize, most_fixed: usize, cases: u64) {
    for case in 0..cases {
        let kind = kinds[case as usize % 3];
        let mut rng = seeded_rng(case, &[most_points as u64, most_fixed as u64]);
        let demand = kind.demand(rng.random_range(3..=most_points), &mut rng);
        let fixed = kind.sites(rng.random_range(most_fixed.min(1)..=most_fixed), &mut rng);
        let new = rng.random_range(usize::from(fixed.is_empty())..=4);
        let problem = Problem::new(&demand, fixed.len() + new).unwrap().with_fixed(&fixed).unwrap();
        let start = kind.sites(if case % 2 == 0 { new } else { 0 }, &mut rng);
        let (proof, least) = (optimum(&problem, &start), least_cost(&problem));
        let rounding = if demand.metric() == GLOBE { 1e-9 } else { 0.0 };
        assert!(proof.lower_bound <= least, "case {case}: {} > {least}", proof.lower_bound);
        assert!(
            (proof.solution.cost() - least).abs() <= 1e-6 * least + rounding,
            "case {case}: {} is not {least}",
            proof.solution.cost()
        );
    }
}

#[test]
fn the_plane_agrees_with_brute_force() {
    agrees_with_brute_force(Kind::PLANE, 9, 0, 450);
}

#[test]
fn the_sphere_agrees_with_brute_force() {
    agrees_with_brute_force(Kind::SPHERE, 8, 0, 150);
}

#[test]
fn fixed_sites_agree_with_brute_force() {
    agrees_with_brute_force(Kind::PLANE, 9, 2, 150);
    agrees_with_brute_force(Kind::SPHERE, 7, 2, 90);
}

#[test]
fn symmetric_maps_agree_with_brute_force() {
    let polygon = |corners: usize| {
        let corner = |i| (std::f64::consts::TAU * i as f64 / corners as f64).sin_cos();
        Demand::from_rows(Metric::Euclidean, (0..corners).map(corner).map(|(x, y)| [x, y, 1.0]))
            .unwrap()
    };
    for demand in [lattice(3), polygon(5), polygon(7), polygon(9)] {
        for p in 1..=6 {
            let problem = Problem::new(&demand, p).unwrap();
            let (proof, least) = (optimum(&problem, &[]), least_cost(&problem));
            assert!(proof.lower_bound <= least && proof.solution.cost() <= least * (1.0 + 1e-6));
        }
    }
}

#[test]
fn evenly_spaced_points_on_a_line_share_out_evenly() {
    // Five points one apart cost 2 + 1 + 0 + 1 + 2.
    let demand = Demand::from_rows(
        Metric::Euclidean,
        (0..40).map(f64::from).map(|t| [0.6 * t, 0.8 * t, 1.0]),
    );
    let cost = optimum(&Problem::new(&demand.unwrap(), 8).unwrap(), &[]).solution.cost();
    assert!((cost - 48.0).abs() < 48e-6, "{cost}");
}

#[test]
fn every_site_is_optimal_between_antipodes() {
    let demand = Demand::from_rows(GLOBE, [[10.0, 20.0, 1.0], [-170.0, -20.0, 1.0]]).unwrap();
    let proof = crate::checked(&Problem::new(&demand, 1).unwrap(), &[], 1e-3, &Unmonitored);
    let half_circle = std::f64::consts::PI * Unit::Kilometres.earth_radius();
    assert!((proof.solution.cost() / half_circle - 1.0).abs() < 1e-9);
    assert!((0.999 * half_circle..=half_circle).contains(&proof.lower_bound));
}

#[test]
fn a_gap_out_of_range_and_a_start_off_the_map_are_refused() {
    let demand = lattice(2);
    let problem = Problem::new(&demand, 1).unwrap();
    for gap in [0.0, 1e-9, 1.0, f64::NAN] {
        let refusal = prove(&problem, &[], &ProofOptions::default().with_gap(gap), &Unmonitored);
        assert!(matches!(refusal, Err(ProofError::Gap(_))));
    }
    let start = [Point::new(f64::NAN, 0.0)];
    let refusal = prove(&problem, &start, &ProofOptions::default(), &Unmonitored);
    assert!(matches!(refusal, Err(ProofError::Start(_))));
}

/// A gap of a few millionths is then the cost of one light point, whose price must not lag.
#[test]
fn weights_over_six_orders_of_magnitude_are_proven() {
    for case in cases(600) {
        let rng = &mut seeded_rng(case, &[]);
        let row = |_| [rng.random(), rng.random(), 1e6f64.powf(rng.random())];
        let demand = Demand::from_rows(Metric::Euclidean, (0..20).map(row)).unwrap();
        optimum(&Problem::new(&demand, 3 + case as usize % 4).unwrap(), &[]);
    }
}
