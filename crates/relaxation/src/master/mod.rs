//! Better prices for the sites in the pool. Nothing here needs to be rigorous: any prices give a bound.

mod hinges;
mod objective;
mod packings;
mod selection;
mod smooth;
mod supply;
mod whole;

pub(crate) use packings::Portion;

pub(crate) use selection::Selection;

use crate::domain::{Appraisal, Task};
use crate::node::Node;
use crate::services::Services;
use pmedian_core::proof::Smoothing;

/// How a round of the master ended.
pub(crate) struct Mastered {
    /// Some variable met its trust region, so the bound says little yet.
    pub(crate) held_back: bool,
    /// The steps ran out while they still gained much, so the shares say little yet.
    pub(crate) unfinished: bool,
    /// The cost of the fractional solution, which estimates the relaxation's value.
    pub(crate) estimate: f64,
    /// The master's own stand-in for the bound.
    pub(crate) value: f64,
    /// Who takes each point of a smooth solution, where the tree branches on that.
    pub(crate) services: Services,
}

impl Mastered {
    /// Whether another round at this smoothing would gain little. While a price is held back, the
    /// gap that shows is false, and so is any branch on it.
    pub(crate) fn is_settled(&self, appraisal: &Appraisal, smoothing: Smoothing) -> bool {
        let lacking = appraisal.pool_bound - appraisal.bound;
        !self.held_back && !self.unfinished && lacking <= 2.0 * smoothing.blur
    }
}

/// Improves the node's dual for at most so many steps, and sets the shares of its pool.
pub(crate) fn improve(task: Task, node: &mut Node, steps: usize) -> Mastered {
    if node.dual.whole {
        whole::improve(task, node, steps)
    } else {
        smooth::improve(task, node, steps)
    }
}
