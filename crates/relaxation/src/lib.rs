//! Proves a plan for a study optimal, or finds the one that is, or proves that there is none.
//!
//! Each row gets a price in place of the rule that it be served, which leaves a Lagrangian bound:
//! the prices, less the most that any allowed set of sites can earn from them. One master raises
//! that bound and one tree branches on it, whether sites come from a list or go anywhere, and
//! whatever limits their earnings. `docs/studies-method.md` has the method.
//!
//! The crate `pmedian` is the usual way in.
//!
//! ```
//! use pmedian_relaxation::study::geom::{Demand, Metric, Unmonitored};
//! use pmedian_relaxation::study::{Count, Site, Study};
//! use pmedian_relaxation::{Ending, Settings, prove};
//!
//! let rows = [[0.0, 0.0, 2.0], [3.0, 0.0, 1.0], [9.0, 0.0, 1.0]];
//! let demand = Demand::from_rows(Metric::Euclidean, rows)?;
//! let plots = demand.points().iter().map(|&at| Site::at(at).with_opening_cost(5.0)).collect();
//! let study = Study::builder(demand).candidates(plots).build()?;
//! let settings = Settings { gap: 1e-6, seed: 0, certificate: false };
//! let proof = prove(&study, Count::Free, settings, &Unmonitored);
//! assert_eq!((proof.ending, proof.attempt?.cost()), (Ending::Optimal, 13.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod anywhere;
mod branch;
mod candidates;
mod coarse;
mod domain;
mod dual;
mod instance;
mod knapsack;
mod linker;
mod links;
mod master;
mod node;
mod packer;
mod pairs;
mod parts;
mod points;
mod prover;
mod record;
mod relax;
mod ruler;
mod services;
mod sources;
mod stages;
mod start;
mod stored;
mod total_load;
mod tree;
mod valuer;
mod whole;
mod zones;

use pmedian_certificate::StudyNode;
use pmedian_core::geom::Monitor;
use pmedian_model::Model;
use pmedian_siting::{Attempt, Search, Unserved};
pub use pmedian_study as study;
use pmedian_study::{Count, Study};

use prover::StudyProver;

/// The effort of the search for the plan that a proof starts from.
pub const FIRST_EFFORT: f64 = 0.1;

/// How to prove.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Stop when `(cost − lower_bound) / cost` is at most this.
    pub gap: f64,
    /// Decides every random choice.
    pub seed: u64,
    /// Whether to keep the tree for a certificate.
    pub certificate: bool,
}

/// How a proof ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The plan is within the gap of the least possible cost.
    Optimal,
    /// No plan exists.
    Infeasible,
    /// The monitor stopped it first.
    Stopped,
    /// The allowance for rounding is wider than the gap.
    PrecisionLimit,
    /// The bound can rise no more.
    BoundLimit,
}

/// The best plan found, and a cost that no plan can beat.
#[derive(Clone, Debug)]
pub struct Proof {
    /// The plan, or the rows that the best try left out.
    pub attempt: Attempt,
    /// No plan costs less, whatever the ending. Under coverage, none leaves less weight uncovered.
    pub lower_bound: f64,
    /// How it ended.
    pub ending: Ending,
    /// The tree that backs the bound, if it was asked for.
    pub nodes: Vec<StudyNode>,
}

/// Searches for a plan and bounds its cost. The study must pass [`Study::check_count`].
///
/// Under the objective of coverage, the cost is the weight that is not covered. That of the longest
/// distance plays no part here.
pub fn prove(study: &Study, count: Count, settings: Settings, monitor: &dyn Monitor) -> Proof {
    let first = |search: &Search| Some(search.find(settings.seed, FIRST_EFFORT, monitor));
    prove_from(study, count, settings, monitor, first).expect("there is a first attempt")
}

/// [`prove`], from the caller's own first attempt. If that is `None`, so is the result.
#[doc(hidden)]
pub fn prove_from(
    study: &Study,
    count: Count,
    settings: Settings,
    monitor: &dyn Monitor,
    first: impl FnOnce(&Search) -> Option<Attempt>,
) -> Option<Proof> {
    let model = Model::lower(study);
    if model.is_over_budget(count) || model.lacks_ground(count) {
        let rows = (0..model.rows.count()).filter(|&row| model.rows.has_demand(row));
        let attempt = Err(Unserved::new(rows.collect()));
        return Some(Proof {
            attempt,
            lower_bound: 0.0,
            ending: Ending::Infeasible,
            nodes: Vec::new(),
        });
    }
    let search = Search::lowered(model.clone(), count);
    let attempt = first(&search)?;
    match &attempt {
        Ok(plan) => tracing::info!("search: a plan that costs {}", plan.loss()),
        Err(unserved) => tracing::info!("search: no plan; {unserved}"),
    }
    let is_free_of_cost = attempt.as_ref().is_ok_and(|plan| plan.loss() == 0.0);
    // With rows split anywhere, only a plan's cost limits the number of facilities.
    let is_boundless = count == Count::Free
        && model.new_site().capacity.is_finite()
        && model.rows.split
        && model.most_anywhere.is_none()
        && (attempt.is_err() || model.new_site().opening_cost == 0.0);
    if is_free_of_cost || is_boundless || monitor.should_stop() {
        let ending = match monitor.should_stop() {
            _ if is_free_of_cost => Ending::Optimal,
            true => Ending::Stopped,
            false => Ending::BoundLimit,
        };
        return Some(Proof { attempt, lower_bound: 0.0, ending, nodes: Vec::new() });
    }
    let packs_anywhere = !model.is_listed() && model.shares_may_pay && !model.rows.split;
    let split = packs_anywhere.then(|| model.with_split_rows()).flatten();
    let mut prover = StudyProver::new(model, count, search, &attempt, settings, monitor);
    // A row that fits no facility is left out of the bound too, which then proves that no plan exists.
    let instance = &prover.instance;
    let fits = instance.heaviest_load <= instance.model.new_site().capacity;
    let is_split = fits && !instance.singles_out_rows;
    prover.split_search =
        split.as_ref().filter(|_| is_split).map(|split| Search::new(split, count));
    Some(stages::run(&prover, attempt))
}
