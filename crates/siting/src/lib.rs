//! Good plans for a study, quickly, with no proof of how good.
//!
//! ```
//! use pmedian_siting::Search;
//! use pmedian_siting::study::geom::{Demand, Metric, Unmonitored};
//! use pmedian_siting::study::{Count, Study};
//!
//! // The heavy point would keep the facility, but the light one must be within 6.
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 5.0], [10.0, 0.0, 1.0]])?;
//! let study = Study::builder(demand).max_distance(6.0).build()?;
//! let plan = Search::new(&study, Count::Exactly(1)).find(0, 1.0, &Unmonitored)?;
//! assert!((plan.cost() - (5.0 * 4.0 + 1.0 * 6.0)).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | sites | no capacity | capacities |
//! |---|---|---|
//! | candidates | simulated annealing over swaps, with a partition crossover (`swap`) | iterated allocation and location, on a few facilities at a time (`capacity`) |
//! | anywhere | the same over drawn positions, polished within the discs (`anywhere`) | the same, with Weber steps |
//!
//! Tiers of service are priced, in a loop around those searches (`priced`). Among candidates, many
//! rows are merged into fewer (`merged`). Today's sites beside sites anywhere take two searches in turn
//! (`today`). Sources with capacities or opening costs have a walk of their own (`stages`).
//!
//! Each of those modules names its sources. Effort is counted in work and not in time, so a seed
//! gives one plan on any number of threads, unless the monitor stops the search.

mod anywhere;
mod capacity;
mod ground;
#[doc(hidden)]
pub mod merged;
mod priced;
mod run;
mod sides;
mod sparse;
mod stages;
mod swap;
mod today;
mod trade;
mod tree;

pub use pmedian_allocate::Unserved;
use pmedian_allocate::internal::serve;
use pmedian_core::Grace;
use pmedian_model::{Model, Vector};
pub use pmedian_study as study;
use pmedian_study::geom::{Monitor, Problem, Progress, seeded_rng};
use pmedian_study::{Count, Placement, Plan, Share, Study};

use capacity::Capacitated;
use ground::{Ground, Sites};
#[doc(hidden)]
pub use run::Hints;
use run::{Run, Score};
use swap::Choice;

/// A guess at a free number of facilities, which tells whether a first plan is quick to find.
const USUAL_COUNT: usize = 16;

/// The best plan found, or else the rows that the best try left unserved.
pub type Attempt = Result<Plan, Unserved>;

/// New facilities, and the shares that the search had for them, if it made any.
type Found = (Vec<Placement>, Vec<Share>);

/// A search for the plans of one study with one number of facilities. It seeks the least cost or,
/// under the objective of coverage, the most weight covered.
///
/// An effort of 0 is one descent. An effort of 1 takes up to about a second on thousands of rows,
/// and the work grows in proportion. Stopped by its monitor, a search returns the best so far.
#[derive(Clone)]
pub struct Search<'a> {
    ground: Ground<'a>,
    sites: Sites,
    /// Unless there are none.
    capacities: Option<Vec<f64>>,
    /// Where the number of sites anywhere is free up to a budget, the search for that many.
    at_most: Option<Box<Self>>,
}

impl<'a> Search<'a> {
    /// Prepares the search. The count must pass [`Study::check_count`].
    pub fn new(study: &'a Study, count: Count) -> Self {
        Self::lowered(Model::lower(study), count)
    }

    #[doc(hidden)]
    pub fn lowered(model: Model<'a>, count: Count) -> Self {
        let most = model.most_anywhere.filter(|&most| {
            count == Count::Free
                && !model.is_mixed()
                && most <= Problem::MAX_P
                && model.fixed + most <= Problem::MAX_P
                && model.fixed + most > 0
        });
        let at_most = most
            .map(|most| Box::new(Self::lowered(model.clone(), Count::Exactly(model.fixed + most))));
        let ground = Ground::new(model, count);
        let capacities = ground.model.has_capacity.then(|| capacity::capacities(&ground));
        Self { sites: Sites::listed(&ground), ground, capacities, at_most }
    }

    /// Searches from nothing, and reports each better cost to the monitor.
    ///
    /// # Errors
    /// If no plan was found, which does not prove that there is none.
    pub fn find(&self, seed: u64, effort: f64, monitor: &dyn Monitor) -> Attempt {
        let (rows, sites) = (self.ground.rows.len(), self.sites.len());
        let needed = || {
            self.terms().filter(|_| !self.ground.model.is_listed()).map_or(0, |it| it.least_count())
        };
        let facilities = self.ground.count.unwrap_or_else(|| needed().max(USUAL_COUNT));
        let monitor = &Grace::new(monitor, rows * (facilities + sites / 16), effort);
        let most = self.at_most.as_ref().and_then(|search| search.ground.count);
        let report = |p: usize, score: Score| {
            if most.is_some_and(|most| p > most) {
                return;
            }
            monitor.end();
            if score.breach == 0.0 {
                monitor.report(Progress::new(p, score.cost, None));
            }
        };
        self.attempt(None, Run { report: &report, ..Run::new(seed, effort, monitor) })
    }

    /// The plan that a search finds from these facilities, or from nothing.
    fn attempt(&self, start: Option<&[Placement]>, run: Run) -> Attempt {
        if self.ground.model.is_mixed() {
            return self.with_todays_sites(start, run);
        }
        // Under coverage no facility costs anything, so the budget is there to be spent.
        if let Some(search) = self.at_most.as_ref().filter(|_| self.ground.model.is_coverage()) {
            return search.attempt(start, run);
        }
        if let Some(attempt) = self.on_merged_rows(start, run) {
            return attempt;
        }
        let attempt = match start {
            _ if self.ground.needs_prices() => self.with_priced_tiers(start, run),
            _ if self.ground.model.supply.is_shared => self.with_shared_sources(start, run),
            Some(start) => self.plan(self.facilities_from(start, run), run),
            None => self.plan(self.facilities(run), run),
        };
        match &self.at_most {
            Some(search) if attempt.is_err() => search.attempt(start, run),
            _ => attempt,
        }
    }

    fn facilities(&self, run: Run) -> Found {
        // Under capacities, the best sites without them are only a start.
        let first = if self.capacities.is_some() {
            Run { effort: run.effort.min(1.0), ..run }.quiet(0.2)
        } else {
            run
        };
        let ground = &self.ground;
        if ground.model.is_listed() {
            let open = self.searched(self.first_choice(first), first).open;
            return self.with_candidates(&open, true, run);
        }
        let least = self.terms().map_or(0, |terms| terms.least_count());
        let new = anywhere::unlimited(ground, least, Run { effort: run.effort.min(4.0), ..run });
        let mut sites = [&self.sites.at[..], &new].concat();
        if ground.limit.is_some() || !ground.steps.is_empty() || ground.model.rows.may_go_unserved()
        {
            sites = anywhere::search(ground, sites, first);
        } else if self.capacities.is_none() {
            // The plain search has done most of the work, unless sources draw the facilities away.
            let part = if ground.model.supply.sources.is_empty() { 0.2 } else { 1.0 };
            sites = anywhere::search(ground, sites, Run { effort: part * run.effort, ..run });
        }
        self.with_positions(&sites, true, run)
    }

    /// Searches from these new facilities, which may be too many or too few, or break a limit.
    /// Any that the study does not allow are left out.
    ///
    /// # Errors
    /// If no plan was found, which does not prove that there is none.
    pub fn improve(
        &self,
        start: &[Placement],
        seed: u64,
        effort: f64,
        monitor: &dyn Monitor,
    ) -> Attempt {
        self.improve_with((start, Hints::default()), seed, effort, monitor)
    }

    #[doc(hidden)]
    pub fn improve_with(
        &self,
        (start, hints): (&[Placement], Hints),
        seed: u64,
        effort: f64,
        monitor: &dyn Monitor,
    ) -> Attempt {
        self.attempt(Some(start), Run { hints, ..Run::new(seed, effort, monitor) })
    }

    fn facilities_from(&self, start: &[Placement], run: Run) -> Found {
        let (ground, Run { seed, monitor, .. }) = (&self.ground, run);
        if ground.model.is_listed() {
            let mut open = self.indices(start);
            if self.capacities.is_none() {
                open = self.searched(self.choice(&open).among(run.hints.shortlist), run).open;
            } else if ground.count.is_some_and(|count| count < open.len()) {
                open = self.choice(&open).resized(&mut seeded_rng(seed, &[]), monitor).open;
            }
            return self.with_candidates(&open, false, run);
        }
        let mut sites = [self.sites.at.clone(), self.vectors(start)].concat();
        if self.capacities.is_none() {
            sites = anywhere::search(ground, sites, run);
        } else if ground.count.is_some_and(|count| count < sites.len()) {
            let (given, all) =
                (Sites::anywhere(ground, sites.clone()), (0..sites.len()).collect::<Vec<_>>());
            let choice = Choice::new(ground, &given, ground.reach, &all);
            let kept = choice.resized(&mut seeded_rng(seed, &[]), monitor).open;
            sites = kept.into_iter().map(|site| given.at[site]).collect();
        }
        self.with_positions(&sites, false, run)
    }

    /// Mends and improves whole shares of these new facilities, for so many rounds. A row with no share
    /// starts where split rows would put it. It finds no plan in a study with no capacities.
    #[doc(hidden)]
    pub fn repack(
        &self,
        new: &[Placement],
        shares: &[Share],
        rounds: usize,
        seed: u64,
        monitor: &dyn Monitor,
    ) -> Option<Plan> {
        let (terms, model) = (self.terms()?, &self.ground.model);
        let depot = |&site: &Placement| match site {
            Placement::Fixed(index) => terms.listed(index),
            Placement::Candidate(index) => terms.listed(model.fixed + index),
            Placement::Anywhere(at) => terms.placed(self.ground.ruler.vector(at)),
        };
        let depots =
            (0..model.fixed).map(|site| terms.listed(site)).chain(new.iter().map(depot)).collect();
        let layout = terms.repacked(depots, shares, rounds, &mut seeded_rng(seed, &[]), monitor)?;
        let (new, shares) = terms.answer(&layout);
        model.plan(&new, &shares).ok()
    }

    /// Takes from each of two plans the places where it does better. With thousands of facilities
    /// that is often better than both. Under capacities, or with no candidates, it is the cheaper.
    pub fn combine(&self, a: &Plan, b: &Plan) -> Plan {
        let cheaper = if b.loss() < a.loss() { b } else { a };
        let combined = (self.ground.model.is_listed() && self.capacities.is_none()).then(|| {
            let [a, b] = [a, b].map(|plan| self.choice(&self.indices(&plan.new_placements())));
            self.ground.model.nearest(&self.placements(&a.merge(b).open)).ok()
        });
        combined
            .flatten()
            .filter(|plan| plan.loss() < cheaper.loss())
            .unwrap_or_else(|| cheaper.clone())
    }

    fn count(&self) -> Count {
        self.ground.count.map_or(Count::Free, Count::Exactly)
    }

    /// The positions of the facilities that are anywhere.
    fn vectors(&self, placements: &[Placement]) -> Vec<Vector> {
        let position = |placement: &Placement| match (*placement, self.ground.model.rows.demand) {
            (Placement::Anywhere(at), Some(demand)) => demand.metric().check(at).ok().map(|()| at),
            _ => None,
        };
        placements.iter().filter_map(position).map(|at| self.ground.ruler.vector(at)).collect()
    }

    fn terms(&self) -> Option<Capacitated<'_>> {
        self.capacities
            .as_ref()
            .map(|capacities| Capacitated::new(&self.ground, &self.sites, capacities))
    }

    fn choice(&self, open: &[usize]) -> Choice<'_> {
        Choice::new(&self.ground, &self.sites, self.ground.reach, open)
    }

    /// The best choice from a start or, if that leaves rows of a table out of reach, from a cover.
    fn searched<'b>(&'b self, start: Choice<'b>, run: Run) -> Choice<'b> {
        let (ground, found) = (&self.ground, start.search(run));
        let must_reach = ground.far_weight.is_none() && !ground.model.rows.may_go_unserved();
        let Some(columns) = ground.table.filter(|_| must_reach && found.score().breach > 0.0)
        else {
            return found;
        };
        let covering = self.choice(&sparse::greedy_cover(ground, columns)).search(run);
        if covering.score() < found.score() { covering } else { found }
    }

    /// Nothing or, where candidates are dense, those nearest to the best sites anywhere.
    fn first_choice(&self, run: Run) -> Choice<'_> {
        let (empty, fixed) = (self.choice(&[]), self.sites.fixed);
        let Some(p) = self.ground.count.filter(|_| empty.is_sampled()) else { return empty };
        let best = anywhere::plain(&self.ground, p, Run { effort: run.effort.min(4.0), ..run }).0;
        let nearest = |&at: &Vector| self.sites.tree.some_nearest(at, 1, |site| site >= fixed);
        self.choice(&best.iter().flat_map(nearest).collect::<Vec<_>>())
    }

    /// The fixed sites and these candidates, each once, by their place among the listed sites.
    fn indices(&self, placements: &[Placement]) -> Vec<usize> {
        let fixed = self.sites.fixed;
        let index = |placement: &Placement| match *placement {
            Placement::Candidate(index) if index < self.sites.len() - fixed => Some(fixed + index),
            _ => None,
        };
        let mut indices: Vec<usize> =
            (0..fixed).chain(placements.iter().filter_map(index)).collect();
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    fn placements(&self, open: &[usize]) -> Vec<Placement> {
        let mut new = open[self.sites.fixed..].to_vec();
        new.sort_unstable();
        new.into_iter().map(|site| Placement::Candidate(site - self.sites.fixed)).collect()
    }

    /// These listed sites or, under capacities, what the search finds from them.
    fn with_candidates(&self, open: &[usize], tries_even_loads: bool, run: Run) -> Found {
        let Some(terms) = self.terms() else { return (self.placements(open), Vec::new()) };
        let depots = open.iter().map(|&site| terms.listed(site)).collect();
        terms.answer(&terms.search(depots, tries_even_loads, run))
    }

    /// The same for positions, of which the first are the fixed sites'.
    fn with_positions(&self, sites: &[Vector], tries_even_loads: bool, run: Run) -> Found {
        let (fixed, new) = (self.sites.fixed, sites[self.sites.fixed..].iter());
        let Some(terms) = self.terms() else {
            return (
                new.map(|&at| Placement::Anywhere(self.ground.point(at))).collect(),
                Vec::new(),
            );
        };
        let depots =
            (0..fixed).map(|site| terms.listed(site)).chain(new.map(|&at| terms.placed(at)));
        terms.answer(&terms.search(depots.collect(), tries_even_loads, run))
    }

    /// The plan with these shares if there are some and they keep the limits, or else with its own.
    fn plan(&self, (new, shares): Found, run: Run) -> Attempt {
        let model = &self.ground.model;
        let given = (!shares.is_empty()).then(|| model.plan(&new, &shares).ok()).flatten();
        let plan = given.map_or_else(|| serve(model, &new, &run).map(|found| found.plan), Ok)?;
        let needs_all = model.is_listed() || model.has_min_load;
        if needs_all || plan.transport_cost() > 0.0 || plan.unserved_weight() > 0.0 {
            return Ok(plan);
        }
        // Every row has a facility on it, so any that serves nothing is not opened.
        let used =
            plan.facilities()[self.sites.fixed..].iter().filter(|open| open.max_distance.is_some());
        let used: Vec<Placement> = used.map(|open| open.placement).collect();
        let fewer = (used.len() < new.len()).then(|| serve(model, &used, &run).ok()).flatten();
        Ok(fewer
            .map(|found| found.plan)
            .filter(|fewer| fewer.transport_cost() == 0.0 && fewer.loss() <= plan.loss())
            .unwrap_or(plan))
    }
}
