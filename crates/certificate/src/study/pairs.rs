//! Whole rows that a facility anywhere must serve together, or apart.
//!
//! A group that goes together gains the sum of its prices less the sum of its costs, or nothing. Give
//! each of its k rows the whole group's price, add up their gains, none below 0, and take off k − 1 such
//! prices: that is no less, and it is still convex.

use super::knapsack::{Item, Knapsack};
use super::node::Step;
use super::tree::Case;
use crate::rounding::{add_down, add_up, mul_down};

/// The branches on pairs above a case, at its prices.
#[derive(Default)]
pub(super) struct Pairs {
    /// The rows of each group of several, and at least their prices' sum.
    groups: Vec<(Vec<usize>, f64)>,
    apart: Vec<[usize; 2]>,
}

impl Pairs {
    /// The rows of the case's branches must exist.
    pub(super) fn above(case: &Case, prices: &[f64]) -> Self {
        let (mut groups, mut apart) = (Vec::<Vec<usize>>::new(), Vec::new());
        for (turn, _) in &case.path {
            let Step::Pair { rows } = *turn.step else { continue };
            let rows = rows.map(|row| row as usize);
            if !turn.second {
                apart.push(rows);
                continue;
            }
            let joined = groups.extract_if(.., |group| rows.iter().any(|row| group.contains(row)));
            let mut group: Vec<usize> = joined.flatten().chain(rows).collect();
            group.sort_unstable();
            group.dedup();
            groups.push(group);
        }
        let priced = |rows: Vec<usize>| {
            let price = rows.iter().map(|&row| prices[row]).fold(0.0, add_up);
            (rows, price)
        };
        // A row is never apart from itself: that branch has every plan in its second child.
        apart.retain(|[row, other]| row != other);
        let mut pairs =
            Self { groups: groups.into_iter().map(priced).collect(), apart: Vec::new() };
        pairs.apart = apart.into_iter().map(|rows| rows.map(|row| pairs.first(row))).collect();
        pairs
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.apart.is_empty()
    }

    fn group(&self, row: usize) -> Option<&(Vec<usize>, f64)> {
        self.groups.iter().find(|group| group.0.contains(&row))
    }

    /// The first row of its group.
    fn first(&self, row: usize) -> usize {
        self.group(row).map_or(row, |group| group.0[0])
    }

    /// The price of a row's group, if it has one.
    pub(super) fn price(&self, row: usize) -> Option<f64> {
        self.group(row).map(|group| group.1)
    }

    /// A ceiling on the gain from these rows at their groups' prices. It need not be close if it is
    /// at most `enough`.
    pub(super) fn ceiling(
        &self,
        (knapsack, whole): (Knapsack, bool),
        rows: impl Iterator<Item = (usize, Item)>,
        enough: f64,
    ) -> f64 {
        if self.is_empty() {
            return knapsack.ceiling(rows.map(|row| row.1), whole);
        }
        let excess = |(rows, price): &(Vec<usize>, f64)| {
            (rows[0], Item { gain: -mul_down((rows.len() - 1) as f64, *price), load: 0.0 })
        };
        let mut items: Vec<_> = self.groups.iter().map(excess).collect();
        for (row, item) in rows {
            match self.groups.iter().position(|group| group.0.contains(&row)) {
                Some(group) => {
                    let sum = &mut items[group].1;
                    sum.gain = add_up(sum.gain, item.gain.next_up());
                    sum.load = add_down(sum.load, item.load);
                }
                None => items.push((row, item)),
            }
        }
        items.retain(|item| item.1.gain > 0.0);
        self.kept_apart((knapsack, whole), &items, enough)
    }

    /// A row that others exclude is left out, or else they are.
    fn kept_apart(&self, room: (Knapsack, bool), items: &[(usize, Item)], enough: f64) -> f64 {
        let ceiling = room.0.ceiling(items.iter().map(|item| item.1), room.1);
        let gain = |row: usize| items.iter().find(|item| item.0 == row).map(|item| item.1.gain);
        let stake = |&[row, other]: &[usize; 2]| Some((gain(row)?.min(gain(other)?), row));
        let dearest = self.apart.iter().filter_map(stake).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, row)) = dearest.filter(|_| ceiling > enough) else { return ceiling };
        let excludes =
            |other| self.apart.contains(&[row, other]) || self.apart.contains(&[other, row]);
        let without = |left_out: &dyn Fn(usize) -> bool, enough: f64| {
            let rest: Vec<_> = items.iter().copied().filter(|item| !left_out(item.0)).collect();
            self.kept_apart(room, &rest, enough)
        };
        let first = without(&|other| other == row, enough);
        first.max(without(&excludes, enough.max(first)))
    }
}
