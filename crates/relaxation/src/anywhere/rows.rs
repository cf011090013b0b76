//! What the branches on single rows mean for a cell.

use pmedian_core::geom::Point;
use pmedian_core::{Constraint, Quad, Rect, Shape};

use crate::branch::{Ban, Rule};
use crate::dual::Dual;
use crate::instance::Instance;
use crate::node::Node;

/// A node's bans, as a facility anywhere meets them.
pub(super) struct Rules {
    /// For each tier and point, 1 if it must be near and −1 if it counts as far. Empty if none does.
    pub(super) tiers: Vec<Vec<Quad>>,
    halves: Vec<(usize, Rect)>,
}

impl Rules {
    /// Takes off the `prices` what the bans have a point pay wherever the facility is.
    pub(super) fn new(instance: &Instance, dual: &Dual, bans: &[Ban], prices: &mut [Quad]) -> Self {
        let (mut tiers, mut halves) = (Vec::new(), Vec::new());
        for &Ban { point, rule } in bans {
            let (ruled, sign) = match rule {
                Rule::Near(tier) => (tier..tier + 1, 1.0),
                Rule::Far(tier) => (0..tier + 1, -1.0),
                _ => (0..0, 0.0),
            };
            for tier in ruled {
                tiers.resize(instance.far_allowances.len(), instance.points.quads(|_| 0.0));
                let before = std::mem::replace(&mut tiers[tier].as_flattened_mut()[point], sign);
                if sign < 0.0 && before >= 0.0 {
                    let charge =
                        dual.far_prices[tier] * instance.points.rates.as_flattened()[point];
                    let price = &mut prices.as_flattened_mut()[point];
                    *price = (*price - charge).max(0.0);
                }
            }
            match rule {
                Rule::OnlyAt(_) => prices.as_flattened_mut()[point] = 0.0,
                Rule::Within(half) => halves.push((point, half)),
                _ => {}
            }
        }
        Self { tiers, halves }
    }

    /// The points that a cell's centre may not serve, each with whether none of the cell may.
    pub(super) fn barred<const D: usize>(
        &self,
        shape: &Shape<D>,
    ) -> impl Iterator<Item = (usize, bool)> {
        let barred = self.halves.iter().filter(|(_, half)| !half.contains(shape.chart));
        // A cell may be a single place, which is its corner and meets nothing.
        let corner = Point::new(shape.rect.low[0], shape.rect.low[1]);
        barred
            .map(move |(point, half)| (*point, !half.meets(&shape.rect) && !half.contains(corner)))
    }
}

/// With next to no multiplier, these make the quadtree cut its cells along the bans' lines.
pub(super) fn lines(node: &Node) -> impl Iterator<Item = Constraint> {
    node.bans.iter().filter_map(|ban| match ban.rule {
        Rule::Within(rect) => Some(Constraint { rect, sign: 1.0, count: 0.0 }),
        _ => None,
    })
}
