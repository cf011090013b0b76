//! From the proof tree to a certificate in the user's units and rows.

use std::convert::Infallible;

use pmedian_certificate::{self as certificate, Node};
use pmedian_core::proof::Entry;
use pmedian_core::{Frame, Split};
use pmedian_geom::Point;

use crate::cuts::Cut;
use crate::dual::Dual;
use crate::goal::Evidence;
use crate::tree::Record;

pub(crate) fn certificate_nodes<const D: usize>(frame: &Frame<D>, record: Record) -> Vec<Node> {
    let weights = frame.problem().demand().weights();
    let node = |(entry, constraints): (Entry<Dual, Split, Infallible>, usize)| match entry {
        Entry::Branch(split) => {
            let corner = |[x, y]: [f64; 2]| frame.user_point(Point::new(x, y));
            Node::branch(corner(split.rect.low), corner(split.rect.high), split.count)
        }
        Entry::Leaf(Evidence { dual, .. }) => {
            // Rows merged into one point share its radius.
            let mut prices = vec![0.0; weights.len()];
            for (i, spot) in frame.cloud().spots().enumerate() {
                let radius = frame.user_length(dual.price(i) / spot.weight);
                frame
                    .rows_of(i)
                    .iter()
                    .for_each(|&row| prices[row as usize] = weights[row as usize] * radius);
            }
            let multiplier = |constraint: usize| {
                frame.user_cost(dual.multipliers.get(constraint).copied().unwrap_or(0.0))
            };
            Node::leaf(prices, (0..constraints).map(multiplier).collect())
                .with_cuts(dual.cuts.iter().map(|cut| on_rows(frame, cut)).collect())
        }
    };
    record.into_preorder(|_| true).map(node).collect()
}

/// In a certificate, any row at a position stands for all the rows there.
fn on_rows<const D: usize>(frame: &Frame<D>, cut: &Cut) -> certificate::Cut {
    let member = |&(point, part): &(u32, f64)| (frame.rows_of(point as usize)[0] as usize, part);
    certificate::Cut::new(cut.members.iter().map(member).collect(), frame.user_cost(cut.toll))
}
