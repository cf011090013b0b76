//! From the tree of cases to a certificate in the user's units and rows.

use pmedian_certificate::Node;
use pmedian_geom::Point;
use pmedian_geom::internal::Frame;

use crate::cases::{Case, Cases};

pub(crate) fn certificate_nodes<const D: usize>(frame: &Frame<D>, mut cases: Cases) -> Vec<Node> {
    let weights = frame.problem().demand().weights();
    let mut nodes = Vec::new();
    cases.walk(|case, rules| {
        nodes.push(match case {
            Case::Divided(split, _) => {
                let corner = |[x, y]: [f64; 2]| frame.user_point(Point::new(x, y));
                Node::branch(corner(split.rect.low), corner(split.rect.high), split.count)
            }
            Case::Leaf(evidence) => {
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
                let multiplier = |rule: usize| {
                    frame.user_cost(dual.multipliers.get(rule).copied().unwrap_or(0.0))
                };
                Node::leaf(prices, (0..rules.len()).map(multiplier).collect())
            }
        });
    });
    nodes
}
