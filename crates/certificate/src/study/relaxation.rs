//! The part of the Lagrangian bound that is the same for candidates and for sites anywhere: the
//! prices, and the value at those prices of a site that the study lists.

use std::collections::HashSet;

use pmedian_study::{Site, Study};
use rayon::prelude::*;

use super::distances::{Pairs, site};
use super::knapsack::{Item, Knapsack};
use super::node::Step;
use super::tree::{Case, Turn, fault};
use crate::Rejection;
use crate::rounding::{add_down, mul_down, mul_up, widen};
use crate::space::Space;

/// A study, ready to be priced.
pub(super) struct Relaxation<'a, S: Space> {
    pub(super) space: &'a S,
    pub(super) study: &'a Study,
    /// How many new facilities a plan has, unless that is free.
    pub(super) new: Option<usize>,
    pub(super) pairs: Pairs<'a, S>,
}

/// A row's weight at the rate.
pub(super) fn rate(study: &Study, row: usize) -> f64 {
    study.rate() * study.weights()[row]
}

/// At most what a site costs to handle a row.
pub(super) fn handling(study: &Study, site: Site, row: usize) -> f64 {
    mul_down(site.handling_cost, study.weights()[row]).max(0.0)
}

fn reach(study: &Study) -> f64 {
    study.max_distance().unwrap_or(f64::INFINITY)
}

/// How far a row can be served for less than this price.
fn radius(study: &Study, row: usize, price: f64) -> f64 {
    let farthest = if study.service_level().is_some() { f64::INFINITY } else { reach(study) };
    if price > 0.0 { widen(price / rate(study, row), 2).min(farthest) } else { 0.0 }
}

impl<'a, S: Space> Relaxation<'a, S> {
    /// Keeps the pairs that these nodes' prices can pay for, or with no nodes all that are allowed.
    pub(super) fn new(
        space: &'a S,
        study: &'a Study,
        new: Option<usize>,
        nodes: Option<&[Step]>,
    ) -> Self {
        let mut highest = vec![nodes.map_or(f64::INFINITY, |_| 0.0); study.weights().len()];
        for dual in nodes.into_iter().flatten().filter_map(Step::dual) {
            highest.iter_mut().zip(&dual.prices).for_each(|(most, price)| *most = price.max(*most));
        }
        // A pair that is left out costs more than a whole number that no price exceeds. At that
        // cost it would change no bound, so only the pairs that are kept need have whole costs.
        let radii = highest.iter().enumerate().map(|(row, price)| radius(study, row, price.ceil()));
        let pairs = Pairs::new(space, study, &radii.collect::<Vec<_>>());
        Self { space, study, new, pairs }
    }

    /// Prices the study with a case's dual.
    pub(super) fn priced<'b>(&'b self, case: &Case<'b>) -> Result<Priced<'b, S>, Rejection> {
        let (study, dual) = (self.study, case.dual);
        let has_level = self.new.is_some() && study.candidates().is_some();
        let can_be_whole = !study.splits() && study.candidates().is_some();
        for (misplaced, text) in [
            (dual.level != 0.0 && !has_level, "a level needs candidates and a given p"),
            (dual.whole && !can_be_whole, "whole rows need candidates and no splitting"),
            (
                dual.far_price != 0.0 && study.far_weight().is_none(),
                "a far price needs a service level",
            ),
        ] {
            if misplaced {
                return Err(fault(case.node, text));
            }
        }
        let price = |(row, &price): (usize, &f64)| if study.has_demand(row) { price } else { 0.0 };
        let prices: Vec<f64> = dual.prices.iter().enumerate().map(price).collect();
        let sieve = self.pairs.sieve(|row| radius(study, row, prices[row]));
        Ok(Priced {
            relaxation: self,
            prices,
            far_price: dual.far_price,
            whole: dual.whole,
            sieve,
            rules: Rules::above(case),
        })
    }
}

/// A study at one dual's prices.
pub(super) struct Priced<'a, S: Space> {
    relaxation: &'a Relaxation<'a, S>,
    /// Zero for the rows with no demand.
    pub(super) prices: Vec<f64>,
    far_price: f64,
    whole: bool,
    sieve: Vec<f64>,
    rules: Rules<'a>,
}

/// Each has a row, some sites, and whether no other may serve it, or none of them.
pub(super) struct Rules<'a>(Vec<(usize, &'a [u32], bool)>);

impl<'a> Rules<'a> {
    /// Those of the branches on who serves a row, above a case.
    pub(super) fn above(case: &Case<'a>) -> Self {
        let rule = |&(turn, _): &(Turn<'a>, f64)| match turn.step {
            Step::Service { row, sites } => Some((*row as usize, &sites[..], turn.second)),
            _ => None,
        };
        Self(case.path.iter().filter_map(rule).collect())
    }

    /// Those of a site's charges that the rules leave it.
    pub(super) fn allowed(&self, site: usize, mut charges: Vec<Charge>) -> Vec<Charge> {
        for &(barred, sites, no_other) in &self.0 {
            if sites.contains(&(site as u32)) != no_other {
                charges.retain(|&(row, _)| row != barred);
            }
        }
        charges
    }
}

/// A row that a site may serve, and no more than that would cost.
pub(super) type Charge = (usize, f64);

impl<S: Space> Priced<'_, S> {
    /// At most `Σ λ − ν · far weight − Σ over fixed sites of their value`, but for those in zones.
    pub(super) fn base(&self, zoned: &HashSet<u32>) -> f64 {
        let study = self.relaxation.study;
        let far_weight = study.far_weight().unwrap_or(0.0) * (1.0 + Study::ROUNDING);
        let mut far_weight = widen(far_weight, self.prices.len() + 8);
        // Whole rows of whole weight add up to a whole number.
        if !study.splits() && study.weights().iter().all(|weight| weight.fract() == 0.0) {
            far_weight = far_weight.floor();
        }
        let far = mul_up(self.far_price, far_weight);
        let fixed = (0..study.fixed().len()).into_par_iter();
        let outside = fixed.filter(|&site| !zoned.contains(&(site as u32)));
        let fixed: Vec<f64> = outside.map(|site| -self.value(site)).collect();
        self.prices.iter().copied().chain(fixed).fold(-far, add_down)
    }

    /// What a row pays on top beyond the maximum distance, at most; infinity if it may not be there.
    pub(super) fn far_charge(&self, row: usize) -> f64 {
        let study = self.relaxation.study;
        let charge = |_| mul_down(self.far_price, study.weights()[row]).max(0.0);
        study.service_level().map_or(f64::INFINITY, charge)
    }

    /// The rows that a site may serve for less than their prices.
    pub(super) fn charges(&self, site: usize) -> Vec<Charge> {
        let Relaxation { study, pairs, .. } = self.relaxation;
        let (mut charges, reach) = (Vec::new(), reach(study));
        let at = self::site(study, site);
        pairs.visit(site, &self.sieve, |row, distance| {
            let mut cost = mul_down(rate(study, row), distance).max(0.0);
            cost = add_down(cost, handling(study, at, row));
            if distance > reach {
                cost = add_down(cost, self.far_charge(row));
            }
            if cost < self.prices[row] {
                charges.push((row, cost));
            }
        });
        self.rules.allowed(site, charges)
    }

    /// At least the value of a site.
    pub(super) fn value(&self, site: usize) -> f64 {
        self.value_at(site, &self.charges(site), &self.prices, self.whole)
    }

    /// At least the value of a site with these charges, at prices that are no higher.
    pub(super) fn value_at(
        &self,
        number: usize,
        charges: &[Charge],
        prices: &[f64],
        whole: bool,
    ) -> f64 {
        let study = self.relaxation.study;
        let item =
            |&(row, cost): &Charge| Item { gain: prices[row] - cost, load: study.loads()[row] };
        Knapsack::at(site(study, number), study).ceiling(charges.iter().map(item), whole)
    }
}
