//! Rosing and ReVelle's heuristic concentration.
//!
//! Good solutions share most of their sites. So the first stage gathers the sites of the best few
//! runs of vertex substitution, and the second solves the far smaller problem on those alone.

use crate::branch::branch_and_bound;
use crate::substitution::ranked_runs;
use crate::{Costs, Error, Selection};

/// The different solutions whose sites make a concentration set.
const KEPT_SOLUTIONS: usize = 5;

/// How far the second stage goes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effort {
    /// A gain below this fraction of the cost is not sought. The default is 1e-6.
    pub gap: f64,
    /// The most nodes of the branch and bound. The default is 200.
    pub nodes: usize,
}

impl Default for Effort {
    fn default() -> Self {
        Self { gap: 1e-6, nodes: 200 }
    }
}

impl Effort {
    /// Sets [`Self::gap`].
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Sets [`Self::nodes`].
    pub fn with_nodes(self, nodes: usize) -> Self {
        Self { nodes, ..self }
    }
}

/// The outcome of the first stage.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ConcentrationSet {
    /// The candidates in the set, in ascending order.
    pub sites: Vec<usize>,
    /// The best of the runs, with the work of them all.
    pub best: Selection,
}

/// The sites of the five cheapest different results of so many restarts of
/// [`teitz_bart`](crate::teitz_bart).
///
/// # Errors
/// As [`teitz_bart`](crate::teitz_bart).
pub fn concentration_set(
    costs: &Costs,
    p: usize,
    restarts: usize,
    seed: u64,
) -> Result<ConcentrationSet, Error> {
    let runs = ranked_runs(costs, p, restarts, seed)?;
    let mut kept: Vec<&[usize]> = Vec::new();
    for run in &runs {
        if kept.len() < KEPT_SOLUTIONS && !kept.contains(&&*run.sites) {
            kept.push(&run.sites);
        }
    }
    let mut sites = kept.concat();
    sites.sort_unstable();
    sites.dedup();
    let work = runs.iter().map(|run| run.work).sum();
    Ok(ConcentrationSet { sites, best: Selection { work, ..runs[0].clone() } })
}

/// The second stage: the best choice among the candidates in `set`, of as many as `start` has.
///
/// It is a branch and bound, which ends within the gap of the best unless its nodes run out. It
/// gives no proof. The result costs no more than `start`, whose sites count as part of the set.
///
/// # Errors
/// If a list is empty, or has a site that is no candidate or is listed twice.
pub fn best_among(
    costs: &Costs,
    set: &[usize],
    start: &[usize],
    effort: Effort,
) -> Result<Selection, Error> {
    costs.check(set)?;
    costs.check(start)?;
    let others = set.iter().filter(|site| !start.contains(site));
    let set: Vec<usize> = start.iter().chain(others).copied().collect();
    let found = branch_and_bound(&costs.of(&set), start.len(), effort);
    let sites = found.sites.iter().map(|&place| set[place]).collect();
    Ok(costs.select(sites, found.work + costs.reads(set.len())))
}

/// Both stages.
///
/// # Errors
/// As [`teitz_bart`](crate::teitz_bart).
pub fn heuristic_concentration(
    costs: &Costs,
    p: usize,
    restarts: usize,
    seed: u64,
    effort: Effort,
) -> Result<Selection, Error> {
    let ConcentrationSet { sites, best } = concentration_set(costs, p, restarts, seed)?;
    let found = best_among(costs, &sites, &best.sites, effort)?;
    Ok(Selection { work: best.work + found.work, ..found })
}
