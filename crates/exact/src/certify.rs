//! From the proof tree to a certificate in the user's units and rows.

use pmedian_certificate::{self as certificate, Node};
use pmedian_core::Frame;
use pmedian_geom::Point;

use crate::cuts::Cut;
use crate::proof_tree::{ProofTree, Record};

pub(crate) fn certificate_nodes<const D: usize>(
    frame: &Frame<D>,
    mut proof_tree: ProofTree,
) -> Vec<Node> {
    let weights = frame.problem().demand().weights();
    let mut nodes = Vec::new();
    proof_tree.walk(|record, constraints| {
        nodes.push(match record {
            Record::Divided(split, _) => {
                let corner = |[x, y]: [f64; 2]| frame.user_point(Point::new(x, y));
                Node::branch(corner(split.rect.low), corner(split.rect.high), split.count)
            }
            Record::Leaf(evidence) => {
                let dual = std::mem::take(&mut evidence.dual);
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
                Node::leaf(prices, (0..constraints.len()).map(multiplier).collect())
                    .with_cuts(dual.cuts.iter().flat_map(|cut| slices(frame, cut)).collect())
            }
        });
    });
    nodes
}

/// A cut on points as cuts on rows. A point may be made of several rows, so the cut is sliced
/// wherever one of its points goes on to its next row. The slices gain just what the whole does.
fn slices<const D: usize>(frame: &Frame<D>, cut: &Cut) -> Vec<certificate::Cut> {
    let weights = frame.problem().demand().weights();
    // For each point, its rows: the fraction of its weight in each, and how much of that is left.
    let rows_of = |&(point, _): &(u32, f64)| {
        let rows = frame.rows_of(point as usize).iter().map(|&row| row as usize);
        let total: f64 = rows.clone().map(|row| weights[row]).sum();
        rows.map(|row| (row, weights[row] / total, weights[row] / total)).collect::<Vec<_>>()
    };
    let mut stacks: Vec<_> = cut.members.iter().map(rows_of).collect();
    let mut slices = Vec::new();
    while let Some(tops) = stacks.iter_mut().map(|rows| rows.last_mut()).collect::<Option<Vec<_>>>()
    {
        let thickness = tops.iter().map(|(.., left)| *left).fold(1.0, f64::min);
        let take = |((row, whole, left), (_, part)): (&mut (usize, f64, f64), &(u32, f64))| {
            let before = std::mem::replace(left, *left - thickness);
            // What came off, rounding included, so that a row's slices add up to its whole.
            (*row, part * ((before - *left) / *whole))
        };
        let members = tops.into_iter().zip(&cut.members).map(take).collect();
        slices.push(certificate::Cut::new(members, frame.user_cost(cut.toll * thickness)));
        for rows in &mut stacks {
            rows.pop_if(|(.., left)| *left <= 0.0);
        }
    }
    slices
}
