//! Reads a preorder list as a tree, and checks that it is whole.

use rayon::prelude::*;

use super::node::{Prices, Step};
use crate::Rejection;
use crate::rounding::LARGEST;

/// A node above another, and which of its children leads there.
#[derive(Clone, Copy)]
pub(super) struct Turn<'a> {
    pub(super) node: usize,
    pub(super) step: &'a Step,
    pub(super) second: bool,
}

impl Turn<'_> {
    /// The `(s, k)` with which a branch on a count N at `k` reads `s · (N − k) ≥ 0`.
    pub(super) fn side(self, k: usize) -> Result<(f64, f64), Rejection> {
        let k = u32::try_from(k).map_err(|_| fault(self.node, "its count is too large"))?;
        Ok(if self.second { (1.0, f64::from(k) + 1.0) } else { (-1.0, f64::from(k)) })
    }
}

/// A node that holds a dual. Its numbers are in range, with a multiplier for each count above it.
pub(super) struct Case<'a> {
    pub(super) node: usize,
    pub(super) step: &'a Step,
    pub(super) dual: &'a Prices,
    /// From the root down, each with its multiplier, or with 0.
    pub(super) path: Vec<(Turn<'a>, f64)>,
}

pub(super) fn fault(node: usize, fault: impl Into<String>) -> Rejection {
    Rejection::Node { node, fault: fault.into() }
}

/// Checks, in parallel, every node that holds a dual with prices for this many rows.
pub(super) fn check_cases(
    nodes: &[Step],
    rows: usize,
    check: impl Fn(&Case) -> Result<(), Rejection> + Sync,
) -> Result<(), Rejection> {
    let parents = parents(nodes)?;
    let check_node = |(node, step): (usize, &Step)| {
        let Some(dual) = step.dual() else { return Ok(()) };
        let upwards = std::iter::successors(parents[node], |turn| parents[turn.node]);
        let mut path: Vec<_> = upwards.map(|turn| (turn, 0.0)).collect();
        path.reverse();
        let is_count = |step: &Step| matches!(step, Step::Branch { .. } | Step::Count { .. });
        let counts: Vec<_> = path.iter_mut().filter(|(turn, _)| is_count(turn.step)).collect();
        dual.check(rows, counts.len()).map_err(|text| fault(node, text))?;
        counts.into_iter().zip(&dual.multipliers).for_each(|(count, &value)| count.1 = value);
        check(&Case { node, step, dual, path })
    };
    nodes.par_iter().enumerate().find_map_first(|node| check_node(node).err()).map_or(Ok(()), Err)
}

/// The leaves of a tree, those within its zones included.
pub(super) fn leaves(nodes: &[Step]) -> usize {
    let count = |step: &Step| match step {
        Step::Leaf(_) => 1,
        Step::Zones { zones, .. } => zones.iter().fold(1, |sum, zone| sum + leaves(&zone.nodes)),
        _ => 0,
    };
    nodes.iter().map(count).sum()
}

fn parents(nodes: &[Step]) -> Result<Vec<Option<Turn<'_>>>, Rejection> {
    // The places in the tree that are still to be filled, the next one last.
    let (mut vacant, mut parents) = (vec![None], Vec::new());
    for (node, step) in nodes.iter().enumerate() {
        parents
            .push(vacant.pop().ok_or_else(|| fault(node, "it comes after the end of the tree"))?);
        let children: &[bool] = match step {
            Step::Leaf(_) | Step::Zones { .. } => &[],
            Step::Fix { .. } => &[false],
            _ => &[true, false],
        };
        vacant.extend(children.iter().map(|&second| Some(Turn { node, step, second })));
    }
    if vacant.is_empty() { Ok(parents) } else { Err(Rejection::MissingCase) }
}

impl Step {
    pub(super) fn dual(&self) -> Option<&Prices> {
        match self {
            Self::Fix { dual, .. } | Self::Leaf(dual) | Self::Zones { dual, .. } => Some(dual),
            _ => None,
        }
    }
}

impl Prices {
    fn check(&self, rows: usize, counts: usize) -> Result<(), String> {
        for (name, values, expected, owner) in [
            ("price", &self.prices[..], rows, "row"),
            ("multiplier", &self.multipliers[..], counts, "branch on a count above it"),
            ("far price", &[self.far_price], 1, ""),
            ("far price", &self.outer_far_prices[..], self.outer_far_prices.len(), ""),
            ("side price", &self.side_prices[..], self.side_prices.len(), ""),
            ("load price", &[self.load_price], 1, ""),
            ("premium", &self.premiums[..], self.premiums.len(), ""),
            ("price", &self.part_prices[..], self.part_prices.len(), ""),
            ("level", &[self.level.abs()], 1, ""),
        ] {
            if values.len() != expected {
                let found = values.len();
                return Err(format!(
                    "it needs a {name} for each {owner} ({expected}), but has {found}"
                ));
            }
            if let Some(value) = values.iter().find(|value| !(0.0..=LARGEST).contains(*value)) {
                return Err(format!("a {name} is {value:?}, but must be from 0 to {LARGEST:e}"));
            }
        }
        Ok(())
    }
}
