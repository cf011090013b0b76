//! Proofs with many sites, which need cuts.

use pmedian_geom::seeded_rng;

use super::brute_force::least_cost;
use super::*;

fn has_cuts(proof: &Proof) -> bool {
    let mut json = Vec::new();
    proof.certificate.as_ref().unwrap().write_json(&mut json).unwrap();
    json.starts_with(br#"{"format":3,"#)
}

/// `PMEDIAN_CASES=0..500` runs more.
#[test]
fn the_checker_accepts_every_claim_with_cuts() {
    let mut with_cuts = [0; 2];
    for case in cases(18) {
        let rng = &mut seeded_rng(case, &[13]);
        let on_sphere = case as usize % 2;
        let kind = [[Kind::Square, Kind::Lopsided, Kind::Square], Kind::SPHERE][on_sphere]
            [case as usize / 2 % 3];
        let places = kind.demand(rng.random_range(500..900), rng);
        // The solver and the checker each pool the rows that share a position.
        let mut rows = Vec::new();
        for (at, weight) in places.points().iter().zip(places.weights()) {
            let copies = if case % 3 == 0 { rng.random_range(1..4) } else { 1 };
            rows.extend((0..copies).map(|copy| [at.x, at.y, weight * 1e-4f64.powi(copy % 2)]));
        }
        let demand = Demand::from_rows(places.metric(), rows).unwrap();
        let fixed = kind.sites(if case % 5 == 0 { 3 } else { 0 }, rng);
        let problem = Problem::new(&demand, rng.random_range(25..60)).unwrap();
        let fuse = Fuse { length: rng.random_range(100_000..1_000_000), ..Fuse::default() };
        let proof = checked(&problem.with_fixed(&fixed).unwrap(), &[], 1e-7, &fuse);
        with_cuts[on_sphere] += usize::from(has_cuts(&proof));
    }
    assert!(with_cuts.iter().all(|&count| count > 0), "{with_cuts:?}");
}

/// Towns this far apart share no facility, so the optimum is the best way to share `p` out.
#[test]
fn the_gaps_of_many_towns_close_together_at_the_optimum_of_brute_force() {
    const TOWNS: usize = 12;
    const TOWN_SIZE: usize = 9;
    const MOST_EACH: usize = 5;
    let rng = &mut seeded_rng(5, &[]);
    let (mut rows, mut least) = (Vec::new(), vec![0.0]);
    for town in 0..TOWNS {
        let ring = (0..TOWN_SIZE).map(|k| {
            let (y, x) = (std::f64::consts::TAU * k as f64 / TOWN_SIZE as f64).sin_cos();
            [1e3 * town as f64 + x, y, rng.random_range(1.0..1.05)]
        });
        let demand =
            Demand::from_rows(Metric::Euclidean, ring.inspect(|&row| rows.push(row))).unwrap();
        let mut with_town = vec![f64::INFINITY; least.len() + MOST_EACH];
        for count in 1..=MOST_EACH {
            let cost = least_cost(&Problem::new(&demand, count).unwrap());
            for (others, before) in least.iter().enumerate() {
                with_town[others + count] = with_town[others + count].min(before + cost);
            }
        }
        least = with_town;
    }
    let demand = Demand::from_rows(Metric::Euclidean, rows).unwrap();
    for p in [27, 30] {
        // Without cuts, the tree would try every combination of the towns' cases.
        let fuse = Fuse { length: 20_000_000, ..Fuse::default() };
        let proof = checked(&Problem::new(&demand, p).unwrap(), &[], 1e-6, &fuse);
        assert_eq!(proof.status, Status::Optimal, "p = {p}");
        assert!(proof.lower_bound <= least[p], "p = {p}");
        assert!(proof.solution.cost() <= least[p] * (1.0 + 1e-6), "p = {p}");
        assert!(has_cuts(&proof), "p = {p}");
    }
}
