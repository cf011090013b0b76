//! What GSRS is compared with: the controls and the rivals.

use pmedian_altern::altern;
use pmedian_geom::{Demand, Point, Problem, SeededRng, Unmonitored, derive_seed, seeded_rng};
use pmedian_search::{GsrsOptions, SearchOptions, gsrs_start, search, solve_sample, spread_start};
use rand::RngExt;

use super::Trial;
use super::gsrs::Solutions;
use crate::record::Run;
use crate::{Control, Error, Grouping, Rival};

/// As many as the paper has samples.
const PLACEBO_SETS: usize = 100;

/// The least points along a side of the lattice, and the least for each facility.
const LATTICE_SIDE: usize = 20;
const LATTICE_POINTS_PER_SITE: usize = 16;

/// As in ALTERN's own location step.
const MEDIAN_ACCURACY: f64 = 1e-7;

impl Trial<'_> {
    pub(super) fn random(&self, replication: usize) -> Result<Run, Error> {
        self.descend(&self.region.random_sites(&self.problem, &mut self.rng(replication)))
    }

    pub(super) fn control(&self, control: Control, replication: usize) -> Result<Run, Error> {
        let mut rng = self.rng(replication);
        let grouping = match control {
            Control::RandomAllocation => {
                return self.descend(&random_allocation(&self.problem, &mut rng));
            }
            Control::Lattice => return self.descend(&self.even_sites(&mut rng)?),
            Control::Placebo => Grouping::Oracle,
            Control::PlaceboBlind => Grouping::Blind,
            Control::PlaceboCheapest => Grouping::Cheapest,
        };
        let draw = |_| self.region.random_sites(&self.problem, &mut rng);
        let sets = Solutions::new((0..PLACEBO_SETS).map(draw).collect(), 0);
        self.descend_from_means(&sets, grouping, replication)
    }

    /// The p-median of a lattice. Each replication finds it anew, and so in any of its rotations.
    fn even_sites(&self, rng: &mut SeededRng) -> Result<Vec<Point>, Error> {
        let p = self.problem.p();
        let lattice =
            self.region.lattice(LATTICE_SIDE.max((LATTICE_POINTS_PER_SITE * p).isqrt()))?;
        Ok(solve_sample(&Problem::new(&lattice, p).map_err(Error::solver)?, rng).sites().to_vec())
    }

    pub(super) fn rival(&self, rival: Rival, replication: usize) -> Result<Run, Error> {
        let (problem, seed) = (&self.problem, derive_seed(self.seed, &[replication as u64]));
        let best_of = |starts: usize, start: &dyn Fn(&mut SeededRng) -> Vec<Point>| {
            let run = |index| altern(problem, &start(&mut seeded_rng(seed, &[index as u64])));
            (1..starts).try_fold(run(0)?, |best, index| {
                run(index).map(|next| if next.cost() < best.cost() { next } else { best })
            })
        };
        let solution = match rival {
            Rival::Random(starts) => best_of(starts, &|rng| self.region.random_sites(problem, rng)),
            Rival::Spread(starts) => best_of(starts, &|rng| spread_start(problem, rng)),
            Rival::Search(effort) => {
                let options = SearchOptions::default().with_seed(seed).with_effort(effort);
                Ok(search(problem, &options, &Unmonitored))
            }
            Rival::SolveGsrs => {
                let options = GsrsOptions::default().with_seed(seed);
                altern(problem, &gsrs_start(problem, &options, &Unmonitored))
            }
            Rival::TeitzBart(restarts) => return self.teitz_bart(restarts, seed),
            Rival::Concentration(restarts) => return self.heuristic_concentration(restarts, seed),
        };
        let solution = solution.map_err(Error::solver)?;
        self.measure(solution.sites(), solution.cost())
    }
}

/// The medians of a random allocation. A facility that is given nothing starts at a random point.
fn random_allocation(problem: &Problem, rng: &mut SeededRng) -> Vec<Point> {
    let demand = problem.demand();
    let mut groups = vec![Vec::new(); problem.p()];
    for (point, &weight) in demand.points().iter().zip(demand.weights()) {
        groups[rng.random_range(0..problem.p())].push([point.x, point.y, weight]);
    }
    let locate = |rows| match Demand::from_rows(demand.metric(), rows) {
        Ok(group) => pmedian_weber::median(&group, MEDIAN_ACCURACY).site,
        Err(_) => demand.points()[rng.random_range(0..demand.points().len())],
    };
    groups.into_iter().map(locate).collect()
}
