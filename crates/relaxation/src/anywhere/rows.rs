//! Branches on single rows where sites go anywhere, and what they mean for a cell.
//!
//! A count in a rectangle is dodged by a small move, so it is slow to settle a row that two
//! facilities share, or that is half within a tier. These settle it at once.

use pmedian_core::geom::Point;
use pmedian_core::{Constraint, Quad, Rect, Shape};
use pmedian_study::Placement;

use crate::branch::{Ban, Branch, Rule};
use crate::dual::Dual;
use crate::instance::{Instance, NOBODY};
use crate::node::Node;
use crate::services::Services;

/// The branches of each kind that are offered.
const OFFERED: usize = 3;
/// A row is shared if each side has this much of it.
const LEAST_SHARE: f64 = 1e-3;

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

/// Branches on the rows of which more than `margin` is both within a tier and beyond it, and on
/// those that distant facilities share.
pub(super) fn branches(instance: &Instance, node: &Node, margin: f64) -> Vec<Branch> {
    if !instance.singles_out_rows {
        return Vec::new();
    }
    let best = |mut found: Vec<(f64, Branch)>| {
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.into_iter().take(OFFERED).map(|(_, branch)| branch)
    };
    let services = Services::of(instance, node);
    best(on_sides(instance, &services))
        .chain(best(on_tiers(instance, node, &services, margin)))
        .collect()
}

fn on_tiers(
    instance: &Instance,
    node: &Node,
    services: &Services,
    margin: f64,
) -> Vec<(f64, Branch)> {
    let (model, mut found) = (&instance.model, Vec::new());
    // With split rows, each takes the nearest share that there is.
    let open: Vec<_> =
        node.pool.iter().map(|it| (it.site, it.share)).filter(|it| it.1 > 1e-3 * margin).collect();
    for (point, &row) in instance.points.rows.iter().enumerate() {
        let sites = if node.dual.whole { services.of_point(point) } else { &open };
        for (tier, limit) in model.tiers.iter().map(|tier| tier.limit).enumerate() {
            let is_settled = |ban: &Ban| {
                ban.point == point
                    && (matches!(ban.rule, Rule::Near(own) if own <= tier)
                        || matches!(ban.rule, Rule::Far(own) if own >= tier))
            };
            let is_near =
                |site| site != NOBODY && model.distance(site, row as usize) <= limit.reach();
            let near: f64 = sites.iter().filter(|it| is_near(it.0)).map(|it| it.1).sum();
            let (doubt, weight) = (near.min(1.0 - near), model.rows.weights[row as usize]);
            if doubt > margin && weight > 0.0 && !node.bans.iter().any(is_settled) {
                found.push((doubt * weight, Branch::Tier(point, tier)));
            }
        }
    }
    found
}

/// For each row, the line that parts its facilities most clearly.
fn on_sides(instance: &Instance, services: &Services) -> Vec<(f64, Branch)> {
    let on_side = |point: usize| {
        let mut best = (0.0, None);
        for axis in 0..2 {
            let along = |&(site, share): &(Placement, f64)| match site {
                Placement::Anywhere(at) => Some(([at.x, at.y][axis], share)),
                _ => None,
            };
            let mut sites: Vec<_> = services.of_point(point).iter().filter_map(along).collect();
            sites.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (total, mut below) = (sites.iter().map(|site| site.1).sum::<f64>(), 0.0);
            for pair in sites.windows(2) {
                below += pair[0].1;
                let (share, [low, high]) = (f64::min(below, total - below), [pair[0].0, pair[1].0]);
                let (merit, at) = (share * (high - low), low.midpoint(high));
                if share > LEAST_SHARE && merit > best.0 && low < at && at < high {
                    best = (merit, Some(Branch::Side(point, axis, at)));
                }
            }
        }
        Some((best.0 * instance.sizes[point], best.1?))
    };
    (0..instance.points.len()).filter_map(on_side).collect()
}
