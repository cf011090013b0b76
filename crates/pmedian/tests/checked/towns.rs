//! Studies with capacities and facilities enough for zones. Where their towns are out of each
//! other's reach, a brute force in each town gives the optimum.

use pmedian::{Answer, Count, Demand, HowMany, Metric, Point, Site, Status, Study};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use crate::brute_force::cheapest;
use crate::judge::{assert_no_higher_claim_passes, judge, written};
use crate::run;
use crate::studies::{Case, pick};

const TOWNS: usize = 18;
const ROWS: usize = 6;
/// A town lies in a square of this side, and so within the maximum distance.
const SIDE: f64 = 100.0;

#[derive(Default)]
struct Town {
    rows: Vec<[f64; 3]>,
    loads: Vec<f64>,
    fixed: Vec<Site>,
    candidates: Vec<Site>,
}

struct Country {
    towns: Vec<Town>,
    split: bool,
    how_many: HowMany,
}

impl Country {
    /// Towns that are `spacing` apart, each of which needs two or three facilities.
    fn random(seed: u64, spacing: f64) -> Self {
        let rng = &mut seeded_rng(seed, &[2]);
        let (split, heaviest) = [(true, 9), (false, 9), (false, 1)][seed as usize % 3];
        let p = HowMany::Exactly(3 * TOWNS - rng.random_range(0..4));
        let (opening_cost, how_many) =
            pick(rng, &[(0.0, p), (900.0, p), (300.0, HowMany::Cheapest)]);
        let town = |index: usize| {
            let mut town = Town::default();
            let corner = [index % 5, index / 5].map(|cell| spacing * cell as f64);
            for _ in 0..ROWS {
                let [x, y] = corner.map(|low| low + SIDE * rng.random::<f64>());
                town.rows.push([x, y, f64::from(rng.random_range(1..5))]);
                town.loads.push(f64::from(rng.random_range(1..=heaviest)));
            }
            let total: f64 = town.loads.iter().sum();
            for &[x, y, _] in &town.rows {
                let site = Site::at(Point::new(x, y));
                let site = site.with_capacity(total * rng.random_range(0.4..0.6));
                if town.fixed.is_empty() && rng.random_bool(0.06) {
                    town.fixed.push(if rng.random_bool(0.8) {
                        site
                    } else {
                        site.with_capacity(None)
                    });
                } else {
                    town.candidates
                        .push(site.with_opening_cost(opening_cost * rng.random_range(1.0..1.1)));
                }
            }
            town
        };
        Self { towns: (0..TOWNS).map(town).collect(), split, how_many }
    }

    fn study(&self, towns: &[Town]) -> Study {
        let rows = towns.iter().flat_map(|town| town.rows.clone());
        Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap())
            .loads(towns.iter().flat_map(|town| town.loads.clone()).collect())
            .fixed(towns.iter().flat_map(|town| town.fixed.clone()).collect())
            .candidates(towns.iter().flat_map(|town| town.candidates.clone()).collect())
            .split(self.split)
            .max_distance(1.5 * SIDE)
            .build()
            .unwrap()
    }

    /// The least cost if no town serves another.
    fn optimum(&self) -> f64 {
        let mut by_count = vec![0.0];
        for town in self.towns.chunks(1).map(|town| self.study(town)) {
            let mut next = vec![f64::INFINITY; by_count.len() + ROWS];
            for own in 1..=ROWS {
                let cost = cheapest(&town, Count::Exactly(own)).unwrap_or(f64::INFINITY);
                for (others, rest) in by_count.iter().enumerate() {
                    next[others + own] = next[others + own].min(rest + cost);
                }
            }
            by_count = next;
        }
        match self.how_many {
            HowMany::Exactly(p) => by_count[p],
            _ => by_count.into_iter().fold(f64::INFINITY, f64::min),
        }
    }

    fn solve(&self, seed: u64) -> (Study, Answer) {
        let patience = pick(&mut seeded_rng(seed, &[3]), &[300_000, 1_000_000, 1_000_000]);
        let case = Case { seed, patience, ..Case::patient(self.study(&self.towns), self.how_many) };
        let answer = judge(&case);
        eprintln!("seed {seed}: {:?} at a gap of {:?}", answer.status, answer.gap());
        (case.study, answer)
    }
}

/// The text of a proof's zones, if it has several.
fn zones(answer: &Answer) -> Option<String> {
    let zones = &written(answer)["nodes"][0]["zones"]["zones"];
    zones.get(1).map(|_| zones.to_string())
}

#[test]
fn zones_under_capacities_agree_with_a_brute_force() {
    let proofs = run(0..9, |seed| {
        let country = Country::random(seed, 3.0 * SIDE);
        let ((study, answer), optimum) = (country.solve(seed), country.optimum());
        if optimum.is_finite() {
            assert_ne!(answer.status, Status::Infeasible);
            let bound = answer.lower_bound.unwrap_or(0.0);
            assert!(bound <= optimum * (1.0 + 1e-13), "{bound}, but a plan costs {optimum}");
            assert_no_higher_claim_passes(&study, written(&answer), optimum);
        }
        let cost = answer.plan.as_ref().map_or(f64::INFINITY, |plan| plan.cost());
        assert!(cost >= optimum * (1.0 - 1e-7), "{cost} is less than the least, {optimum}");
        zones(&answer)
            .filter(|_| answer.status == Status::Optimal)
            .map(|text| (country.split, text))
    });
    let proofs: Vec<_> = proofs.into_iter().flatten().collect();
    for split in [false, true] {
        let has_fixed = |proof: &(bool, String)| proof.0 == split && proof.1.contains("fixed");
        assert!(proofs.iter().any(has_fixed), "no zones hold fixed sites, with split {split}");
    }
}

#[test]
fn zones_that_share_rows_under_capacities_are_accepted() {
    let proofs = run(0..9, |seed| {
        let (study, answer) = Country::random(seed, 0.7 * SIDE).solve(seed);
        if let Some(plan) = &answer.plan {
            assert_no_higher_claim_passes(&study, written(&answer), plan.cost());
        }
        zones(&answer)
    });
    let proofs: Vec<_> = proofs.into_iter().flatten().collect();
    // Zones this small close with no branch on a service. A fixture of the checker has some.
    for part in ["fixed", "whole", "site"] {
        assert!(proofs.iter().any(|text| text.contains(part)), "no zone has \"{part}\"");
    }
}
