//! Strong branching: each split is tried on the master alone, which is far quicker than a node.

use pmedian_core::Split;
use pmedian_geom::Monitor;
use rayon::prelude::*;

use crate::dual::Instance;
use crate::master::{self, Effort};
use crate::node::{MASTER_STEPS, Node};
use crate::smoothing::Smoothing;

/// The master's steps for each child of a split.
const STEPS: usize = 30;
/// The most splits that are tried.
const TRIED: usize = 6;
/// A count this near either end of its split leaves one child as it was.
const WHOLE: f64 = 0.08;

/// The split that promises most, and by how much it may raise the bound in each of its two children.
///
/// A rise beyond `shortfall` closes a child, so it counts for no more than that.
pub(crate) fn best_split<const D: usize>(
    instance: &Instance<D>,
    node: &Node<D>,
    splits: &[Split],
    smoothing: Smoothing,
    shortfall: f64,
    monitor: &dyn Monitor,
) -> (Split, [f64; 2]) {
    let settle = |node: &mut Node<D>, steps: usize| {
        master::improve(
            instance,
            &node.constraints,
            smoothing,
            Effort { steps, is_careful: true },
            &mut node.dual,
            &mut node.pool,
            monitor,
        )
        .value
    };
    let mut parent = node.clone();
    settle(&mut parent, MASTER_STEPS);
    // The children start with this smoothing, under which some fractions come and others go.
    let is_fractional = |split: &Split| {
        let inside = parent.pool.iter().filter(|column| split.rect.contains(column.peak.chart));
        let fraction = inside.map(|column| column.share).sum::<f64>() - split.count as f64;
        (WHOLE..1.0 - WHOLE).contains(&fraction)
    };
    let mut lasting: Vec<Split> = splits.iter().copied().filter(is_fractional).collect();
    if lasting.len() < TRIED {
        let meets_none = |new: &Split| lasting.iter().all(|old| !old.rect.meets(&new.rect));
        let new: Vec<Split> = parent.splits(monitor).into_iter().filter(meets_none).collect();
        lasting.extend(new.into_iter().filter(is_fractional).take(TRIED - lasting.len()));
    }
    let splits = if lasting.is_empty() { splits } else { &lasting };
    // The same steps with no new constraint also gain a little, which is no merit of a split.
    let before = settle(&mut parent.clone(), STEPS);
    let rises = |&split: &Split| {
        let rise = |constraint| (settle(&mut parent.child(constraint), STEPS) - before).max(0.0);
        (split, split.constraints().map(rise))
    };
    let tried: Vec<_> = splits.par_iter().with_max_len(1).map(rises).collect();
    let promise = |rises: [f64; 2]| -> f64 {
        rises.iter().map(|rise| (rise / shortfall).min(1.2) + 0.02).product()
    };
    // The first of equals, since the splits come best first by their geometry.
    tried
        .into_iter()
        .reduce(|a, b| if promise(b.1) > promise(a.1) { b } else { a })
        .expect("there is a split")
}
