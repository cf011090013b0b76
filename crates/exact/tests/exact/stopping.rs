//! The bound is true whenever the work is stopped, and so is every bound reported on the way.

use pmedian_exact::Status;
use pmedian_geom::{Point, Problem, seeded_rng};

use crate::brute_force::least_cost;
use crate::{Fuse, Kind, checked, lattice};

/// Stops at each of the first steps, then at steps `spacing` times apart until the proof ends.
fn stop_everywhere(problem: &Problem, start: &[Point], gap: f64, reachable: f64, spacing: f64) {
    let (mut length, mut stopped) = (0, 0);
    loop {
        let fuse = Fuse { length, ..Fuse::default() };
        let proof = checked(problem, start, gap, &fuse);
        assert_eq!(proof.solution.sites().len(), problem.p());
        assert!(proof.lower_bound <= reachable, "stopped at {length}: {}", proof.lower_bound);
        assert!(*fuse.highest_bound.lock().unwrap() <= reachable, "stopped at {length}");
        if proof.status == Status::Optimal {
            assert!(proof.solution.cost() - proof.lower_bound <= gap * proof.solution.cost());
            return assert!(stopped > 0);
        }
        assert_eq!(proof.status, Status::Stopped);
        (length, stopped) = ((length as f64 * spacing) as usize + 1, stopped + 1);
    }
}

#[test]
fn small_problems_from_bad_starts() {
    for (case, kind) in (0..).zip(Kind::PLANE.into_iter().chain(Kind::SPHERE)) {
        let mut rng = seeded_rng(case, &[]);
        let (demand, fixed) = (kind.demand(9, &mut rng), kind.sites(case as usize % 2, &mut rng));
        for new in [1, 3] {
            let problem =
                Problem::new(&demand, fixed.len() + new).unwrap().with_fixed(&fixed).unwrap();
            stop_everywhere(&problem, &kind.sites(new, &mut rng), 1e-6, least_cost(&problem), 1.05);
        }
    }
}

#[test]
fn within_the_tree() {
    let demand = lattice(3);
    for p in [2, 4] {
        let problem = Problem::new(&demand, p).unwrap();
        stop_everywhere(&problem, &[], 1e-6, least_cost(&problem), 1.1);
    }
}

#[test]
fn between_coarse_and_fine() {
    for (kind, fixed) in [(Kind::Square, 0), (Kind::Antimeridian, 1)] {
        let mut rng = seeded_rng(7, &[]);
        let (demand, fixed) = (kind.demand(4000, &mut rng), kind.sites(fixed, &mut rng));
        let problem = Problem::new(&demand, 4).unwrap().with_fixed(&fixed).unwrap();
        let reachable = checked(&problem, &[], 1e-3, &pmedian_geom::Unmonitored).solution.cost();
        stop_everywhere(&problem, &[], 1e-3, reachable, 4.0);
    }
}
