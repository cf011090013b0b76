//! Checks that one leaf's bound reaches the claim:
//!
//! `Σ λ − tolls + Σ s·μ·k − q · max over x of [gain(x) + Σ s·μ·1(x in R)] ≥ claim`

use pmedian_geom::Problem;
use rayon::prelude::*;

use crate::blocks::{Block, blocks};
use crate::cells::Search;
use crate::gain::Gain;
use crate::nearest::Sweep;
use crate::pools::Pools;
use crate::space::Space;
use crate::tree::Leaf;
use crate::{Rejection, cuts};

/// A lower bound claimed for a problem.
pub(crate) struct Claim<'a, S: Space> {
    space: &'a S,
    problem: &'a Problem<'a>,
    lower_bound: f64,
    /// Each row's distance to the nearest fixed site. Empty if there is none.
    to_fixed: Vec<f64>,
    pools: Pools,
    /// The pools' weights, and the pools in blocks.
    weights: Vec<f64>,
    blocks: Vec<Block>,
}

impl<'a, S: Space> Claim<'a, S> {
    pub(crate) fn new(
        space: &'a S,
        problem: &'a Problem<'a>,
        lower_bound: f64,
        leaves: &[Leaf],
    ) -> Self {
        let (points, fixed) = (problem.demand().points(), problem.fixed());
        let sweep = Sweep::new(space, fixed.iter().copied());
        let capped = if fixed.is_empty() { &[] } else { points };
        let to_fixed = capped.par_iter().map_init(Vec::new, |tied, &at| sweep.nearest(at, tied));
        // One site is checked in less time than finding the pools would take.
        let is_quick = problem.new_site_count() <= 1 && leaves.iter().all(|it| it.cuts.is_empty());
        let pools = if is_quick { Pools::apart } else { Pools::of }(problem.demand());
        let (weights, blocks) =
            (pools.weights(problem.demand()), blocks(space, points, pools.rows()));
        Self { space, problem, lower_bound, to_fixed: to_fixed.collect(), pools, weights, blocks }
    }

    pub(crate) fn check(&self, leaf: &Leaf) -> Result<(), Rejection> {
        let node = leaf.node;
        let prices = self.prices(leaf)?;
        let cuts = self.pools.cuts(leaf.cuts);
        cuts::check(&cuts, prices.len()).map_err(|fault| Rejection::Node { node, fault })?;
        if self.lower_bound <= 0.0 {
            return Ok(());
        }
        let q = self.problem.new_site_count() as f64;
        let total: f64 = prices.iter().sum();
        let owed = self.lower_bound + cuts::tolls(leaf.cuts);
        let (mut surplus, mut size) = (total - owed, total + owed);
        for (constraint, multiplier) in leaf.constraints.iter().zip(leaf.multipliers) {
            surplus += constraint.sign * multiplier * constraint.count;
            size += multiplier * (constraint.count + q);
        }
        if !size.is_finite() {
            return Err(Rejection::Node { node, fault: "its numbers are too large to sum".into() });
        }
        // Twice the most that rounding moves any sum here, relative to the size of its terms.
        let for_cuts = if leaf.cuts.is_empty() { 0 } else { leaf.cuts.len() + 16 };
        let rounding = (prices.len() + leaf.multipliers.len() + for_cuts + 8) as f64 * f64::EPSILON;
        surplus -= rounding * size + f64::MIN_POSITIVE;
        if q == 0.0 {
            return if surplus >= 0.0 { Ok(()) } else { Err(Rejection::Bound { node, at: None }) };
        }
        let branches = leaf.constraints.iter().zip(leaf.multipliers);
        let bonuses: Vec<_> = branches.map(|(it, mu)| (it.rectangle, it.sign * mu)).collect();
        let (space, demand) = (self.space, self.problem.demand());
        let prices = self.pools.prices(prices);
        let gain = Gain::new(space, demand, &self.blocks, &self.weights, &prices, &cuts, rounding);
        Search::new(space, gain)
            .with_bonuses(space.domain(demand), &bonuses, surplus / q)
            .map_err(|failure| failure.of_node(node))
    }

    /// Any prices give a true bound, so one that is within rounding of its cap is lowered to where
    /// it is surely below it.
    fn prices(&self, leaf: &Leaf) -> Result<Vec<f64>, Rejection> {
        let mut prices = leaf.prices.to_vec();
        let weights = self.problem.demand().weights();
        for (row, (&distance, &weight)) in self.to_fixed.iter().zip(weights).enumerate() {
            let price = prices[row];
            if price > weight * (distance + self.space.error(distance)) {
                let cap = weight * distance;
                return Err(Rejection::AboveCap { node: leaf.node, row, price, cap });
            }
            prices[row] = price.min(weight * self.space.at_least(distance));
        }
        Ok(prices)
    }
}
