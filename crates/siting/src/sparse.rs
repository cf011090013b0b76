//! Tables that lack pairs: their rows' lists of sites, and sites that reach every row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pmedian_study::TableColumn;
use rayon::prelude::*;

use crate::ground::Ground;

/// A table is listed by row too if it has at most one pair in this many.
const SPARSE: usize = 8;

/// For each row of a sparse table, its distances and their sites, the nearest first.
#[derive(Clone)]
pub(crate) struct ByRow(Vec<Vec<(f64, usize)>>);

impl ByRow {
    /// There is none unless the table is sparse.
    pub(crate) fn new(columns: &[TableColumn], rows: usize) -> Option<Self> {
        let mut pairs = columns.iter().flat_map(TableColumn::iter);
        if pairs.nth(rows * columns.len() / SPARSE).is_some() {
            return None;
        }
        let mut lists = vec![Vec::new(); rows];
        for (site, column) in columns.iter().enumerate() {
            column.iter().for_each(|(row, distance)| lists[row].push((distance, site)));
        }
        lists.par_iter_mut().for_each(|list| list.sort_by(|a, b| a.0.total_cmp(&b.0)));
        Some(Self(lists))
    }

    pub(crate) fn of(&self, row: usize) -> &[(f64, usize)] {
        &self.0[row]
    }
}

/// Sites of a table that reach every row that any does: the fixed ones, and then each time the one
/// that reaches the most rows that are left (Chvátal, 1979), less those that prove needless.
pub(crate) fn greedy_cover(ground: &Ground, columns: &[TableColumn]) -> Vec<usize> {
    let reached = |site: usize| {
        let counts = |&(row, key): &(usize, f64)| {
            ground.rows[row].has_demand() && ground.ruler.distance(key) <= ground.reach
        };
        columns[site].iter().filter(counts).map(|(row, _)| row)
    };
    let (fixed, mut covers) = (ground.model.fixed, vec![0_u32; ground.rows.len()]);
    (0..fixed).flat_map(reached).for_each(|row| covers[row] += 1);
    // A site's gain only falls, so an old one is a ceiling.
    let mut gains: BinaryHeap<_> =
        (fixed..columns.len()).map(|site| (usize::MAX, Reverse(site))).collect();
    let mut chosen = Vec::new();
    while let Some((old, Reverse(site))) = gains.pop() {
        match reached(site).filter(|&row| covers[row] == 0).count() {
            0 => {}
            gain if gain < old => gains.push((gain, Reverse(site))),
            _ => {
                reached(site).for_each(|row| covers[row] += 1);
                chosen.push(site);
            }
        }
    }
    chosen.reverse();
    chosen.retain(|&site| {
        let is_needed = reached(site).any(|row| covers[row] == 1);
        reached(site).for_each(|row| covers[row] -= u32::from(!is_needed));
        is_needed
    });
    chosen
}
