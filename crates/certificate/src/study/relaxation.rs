//! The part of the Lagrangian bound that is the same for candidates and for sites anywhere: the
//! prices, and the value at those prices of a site that the study lists.

use std::collections::{HashMap, HashSet};

use pmedian_study::terms::Allowance;
use pmedian_study::{Site, Study};
use rayon::prelude::*;

use super::distances::{Pairs, site};
use super::knapsack::{Item, Knapsack, least_load};
use super::loss::{self, handling, rate};
use super::node::Step;
use super::parts::{self, Part};
use super::rules::Rules;
use super::screen::Screen;
use super::sides::Side;
use super::supply::{self, Supply};
use super::tree::{Case, fault};
use crate::Rejection;
use crate::rounding::{add_down, add_up, mul_down, mul_up, widen};
use crate::space::Space;

/// A study, ready to be priced.
pub(super) struct Relaxation<'a, S: Space> {
    pub(super) space: &'a S,
    pub(super) study: &'a Study,
    /// How many new facilities a plan has, unless that is free.
    pub(super) new: Option<usize>,
    pub(super) pairs: Pairs<'a, S>,
    pub(super) supply: Supply<'a, S>,
    /// The distance that holds for all, or infinity.
    pub(super) limit: f64,
    tiers: Vec<Allowance>,
    sides: Vec<Side<'a>>,
}

/// How far a row can be served for less than this price.
fn radius(study: &Study, farthest: f64, row: usize, price: f64) -> f64 {
    let rate = if study.lane_costs().is_some() { 0.0 } else { rate(study, row) };
    if price > 0.0 { widen(price / rate, 2).min(farthest) } else { 0.0 }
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
            // Which row a part is of depends on the path.
            for price in &dual.part_prices {
                highest.iter_mut().for_each(|most| *most = price.max(*most));
            }
        }
        let limit = study.limit().unwrap_or(f64::INFINITY);
        // A pair that is left out costs more than a whole number that no price exceeds. At that
        // cost it would change no bound, so only the pairs that are kept need have whole costs.
        let radii =
            highest.iter().enumerate().map(|(row, price)| radius(study, limit, row, price.ceil()));
        let pairs = Pairs::new(space, study, &radii.collect::<Vec<_>>());
        Self {
            space,
            study,
            new,
            pairs,
            supply: Supply::new(space, study),
            limit,
            tiers: study.allowances(),
            sides: Side::all(study, new),
        }
    }

    /// Prices the study with a case's dual.
    pub(super) fn priced<'b>(&'b self, case: &Case<'b>) -> Result<Priced<'b, S>, Rejection> {
        let (study, dual) = (self.study, case.dual);
        let has_level = self.new.is_some() && study.candidates().is_some();
        let can_be_whole = !study.splits();
        let premiums = if study.sources_are_shared() { supply::listed(study) } else { 0 };
        for (misplaced, text) in [
            (dual.level != 0.0 && !has_level, "a level needs candidates and a given p"),
            (dual.whole && !can_be_whole, "whole rows need a study with no splitting"),
            (
                ![0, premiums].contains(&dual.premiums.len()),
                "premiums need shared sources, and are for every site",
            ),
            (dual.far_price != 0.0 && self.tiers.is_empty(), "a far price needs a service level"),
            (
                dual.outer_far_prices.len() >= self.tiers.len().max(1),
                "it has more far prices than tiers",
            ),
            (
                dual.side_prices.len() > self.sides.len(),
                "it has more side prices than side constraints",
            ),
        ] {
            if misplaced {
                return Err(fault(case.node, text));
            }
        }
        let price = |(row, &price): (usize, &f64)| if study.has_demand(row) { price } else { 0.0 };
        let mut prices: Vec<f64> = dual.prices.iter().enumerate().map(price).collect();
        let parts = parts::above(case, study, &prices)?;
        parts.iter().for_each(|part| prices[part.row] = prices[part.row].max(part.price));
        let sieve = self.pairs.sieve(|row| radius(study, self.limit, row, prices[row]));
        Ok(Priced {
            relaxation: self,
            prices,
            parts,
            tiers: self
                .tiers
                .iter()
                .copied()
                .zip([&[dual.far_price], &dual.outer_far_prices[..]].concat())
                .collect(),
            sides: self.sides.iter().copied().zip(dual.side_prices.iter().copied()).collect(),
            whole: dual.whole,
            load_price: dual.load_price,
            supply_prices: self.supply.prices(&dual.premiums),
            sieve,
            rules: Rules::above(case),
        })
    }
}

/// A study at one dual's prices.
pub(super) struct Priced<'a, S: Space> {
    relaxation: &'a Relaxation<'a, S>,
    /// Zero for the rows with no demand, and for a row that is cut the highest of its parts'.
    pub(super) prices: Vec<f64>,
    /// Empty unless some row is cut.
    pub(super) parts: Vec<Part>,
    /// Each with its price.
    pub(super) tiers: Vec<(Allowance, f64)>,
    sides: Vec<(Side<'a>, f64)>,
    pub(super) whole: bool,
    pub(super) load_price: f64,
    /// What each listed site pays for a unit of weight.
    pub(super) supply_prices: Vec<f64>,
    sieve: Vec<f64>,
    pub(super) rules: Rules<'a>,
}

/// A row that a site may serve, and no more than that would cost.
pub(super) type Charge = (usize, f64);

impl<S: Space> Priced<'_, S> {
    /// The parts of the rows, which are the rows themselves if none is cut.
    pub(super) fn all_parts(&self) -> impl Iterator<Item = Part> {
        let rows = self.prices.iter().enumerate().filter(|_| self.parts.is_empty());
        rows.map(|(row, &price)| Part::whole(row, price)).chain(self.parts.iter().cloned())
    }

    /// At most the closing costs and the prices, less the price of all the load, less the constants of the tiers and the side constraints, less what
    /// leaving rows unserved earns, less the value of each fixed site that is not in a zone.
    pub(super) fn base(&self, zoned: &HashSet<u32>) -> f64 {
        let study = self.relaxation.study;
        // Whole rows of whole weight add up to a whole number.
        let is_whole =
            !study.splits() && study.weights().iter().all(|weight| weight.fract() == 0.0);
        let tiers = self.tiers.iter().map(|&(tier, price)| {
            let weight = widen(tier.far_weight * (1.0 + Study::ROUNDING), self.prices.len() + 8);
            -mul_up(price, if is_whole { weight.floor() } else { weight })
        });
        let sides = self.sides.iter().map(|&(side, price)| -mul_up(price, side.limit()));
        let fixed = (0..study.fixed().len()).into_par_iter();
        let outside = fixed.filter(|&site| !zoned.contains(&(site as u32)));
        let fixed: Vec<f64> = outside.map(|site| -self.value(site)).collect();
        let paid =
            self.all_parts().map(|part| part.least_of(part.price.min(self.unserved(part.row))));
        let load = -mul_up(self.load_price, study.loads().iter().copied().fold(0.0, add_up));
        tiers
            .chain(sides)
            .chain(paid)
            .chain(fixed)
            .chain(loss::closing(study))
            .chain([load])
            .fold(0.0, add_down)
    }

    /// At most what a row pays if it goes unserved; infinity if it may not.
    fn unserved(&self, row: usize) -> f64 {
        let study = self.relaxation.study;
        let cost = loss::unserved(study, row).filter(|_| !self.rules.is_given(row));
        cost.map_or(f64::INFINITY, |cost| {
            let cost = mul_down(cost, study.weights()[row]).max(0.0);
            let load = mul_down(self.load_price, study.loads()[row]).max(0.0);
            add_down(add_down(cost, load), self.far_charge(row, f64::INFINITY))
        })
    }

    /// At most what a row pays on top for the tiers that this distance is beyond.
    pub(super) fn far_charge(&self, row: usize, distance: f64) -> f64 {
        let weight = self.relaxation.study.weights()[row];
        let charge =
            |(index, &(tier, price)): (usize, &(Allowance, f64))| match distance > tier.distance {
                true if self.rules.is_near(row, index) => Some(f64::INFINITY),
                is_beyond => (is_beyond || self.rules.is_far(row, index))
                    .then(|| mul_down(price, weight).max(0.0)),
            };
        self.tiers.iter().enumerate().filter_map(charge).fold(0.0, add_down)
    }

    /// At least what a new facility earns beside its value: less its opening cost, the price of its
    /// least load, and its part in each side constraint.
    pub(super) fn credit(&self, site: Site, candidate: Option<usize>) -> f64 {
        let sides = self
            .sides
            .iter()
            .map(|&(side, price)| mul_up(price, -side.coefficient(site, candidate)));
        let least = mul_down(self.load_price, least_load(site)).max(0.0);
        sides.fold(-add_down(loss::opening(self.relaxation.study, site), least), add_up)
    }

    /// The rows that a site may serve for less than their prices.
    pub(super) fn charges(&self, site: usize) -> Vec<Charge> {
        let &Relaxation { study, ref pairs, limit, .. } = self.relaxation;
        let (at, mut charges) = (self::site(study, site), Vec::new());
        pairs.visit(site, &self.sieve, |row, distance| {
            let transport = loss::transport(study, site, row, distance);
            let supply = mul_down(self.supply_prices[site], study.weights()[row]).max(0.0);
            let on_top = add_down(handling(study, at, row), self.far_charge(row, distance));
            let cost = add_down(transport, add_down(on_top, supply));
            if distance <= limit && cost < self.prices[row] {
                charges.push((row, cost));
            }
        });
        self.rules.allowed(site, charges)
    }

    /// Quick ceilings on the sites' values, if the study allows them.
    pub(super) fn screen(&self) -> Option<Screen<'_, S>> {
        let &Relaxation { space, study, ref pairs, .. } = self.relaxation;
        Screen::new((space, study), (pairs.balls()?, &self.sieve), &self.prices)
    }

    /// At least the value of a site.
    pub(super) fn value(&self, site: usize) -> f64 {
        let (study, charges) = (self.relaxation.study, self.charges(site));
        if self.parts.is_empty() {
            return self.value_at(site, &charges, &self.prices, self.whole);
        }
        let costs: HashMap<usize, f64> = charges.into_iter().collect();
        let item = |part: &Part| {
            let gain = part.most_of(add_up(part.price, -*costs.get(&part.row)?));
            Some(Item { gain, load: part.least_of(study.loads()[part.row]) })
        };
        Knapsack::at(self::site(study, site), study, 0.0)
            .ceiling(self.parts.iter().filter_map(item), false)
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
        Knapsack::at(site(study, number), study, self.load_price)
            .ceiling(charges.iter().map(item), whole)
    }
}
