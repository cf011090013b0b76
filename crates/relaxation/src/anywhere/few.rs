//! The choice of branches where sites go anywhere and rows are few.
//!
//! A count in a rectangle is dodged by a small move, so it is slow to settle which rows share a
//! facility, how a row is shared out, or whether it is within a tier. These settle that at once.

use std::collections::BTreeMap;

use pmedian_core::Rect;
use pmedian_core::geom::Point;
use pmedian_study::{Placement, Plan};

use crate::branch::{Ban, Branch, Region, Rule, half};
use crate::instance::{Instance, NOBODY};
use crate::node::Node;
use crate::parts::Part;
use crate::services::Services;

/// The branches of each kind that are offered.
const OFFERED: usize = 3;
/// A row is shared if each side has this much of it.
const LEAST_SHARE: f64 = 1e-3;
/// A cut leaves each side this much of a point. Thinner slices would each gain next to nothing.
const LEAST_CUT: f64 = 0.3;
/// It follows the best plan instead, if that is within this much of the fractional solution.
const NEAR_PLAN: f64 = 0.2;
/// A site with less than this share has no part in dodging a branch.
const DODGING: f64 = 0.01;

/// Branches on split rows that distant facilities share, or else on pairs of whole rows and on tiers
/// where each side has more than `margin`.
pub(super) fn branches(
    instance: &Instance,
    node: &Node,
    services: &Services,
    plan: Option<&Plan>,
    margin: f64,
) -> Vec<Branch> {
    let best = |mut found: Vec<(f64, Branch)>| {
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.into_iter().take(OFFERED).map(|(_, branch)| branch)
    };
    if instance.divides_rows {
        best(on_parts(instance, node, services, plan)).collect()
    } else if instance.singles_out_rows {
        best(on_pairs(instance, node, margin))
            .chain(best(on_tiers(instance, node, services, margin)))
            .collect()
    } else {
        Vec::new()
    }
}

/// The pairs of rows that share a facility anywhere in only a part of the fractional solution.
fn on_pairs(instance: &Instance, node: &Node, margin: f64) -> Vec<(f64, Branch)> {
    let (mut served, mut together) = (vec![0.0; instance.points.len()], BTreeMap::new());
    for portion in node.portions.iter().filter(|portion| portion.share > 1e-3 * margin) {
        let (Placement::Anywhere(_), points) = (portion.packing.site, &portion.packing.points)
        else {
            continue;
        };
        for (index, &point) in points.iter().enumerate() {
            served[point as usize] += portion.share;
            for &other in &points[..index] {
                *together.entry([point as usize, other as usize]).or_insert(0.0) += portion.share;
            }
        }
    }
    let branch = |([a, b], together): ([usize; 2], f64)| {
        let doubt = together.min(served[a].max(served[b]) - together);
        (doubt > margin)
            .then(|| (doubt * instance.sizes[a] * instance.sizes[b], Branch::Pair(a, b)))
    };
    together.into_iter().filter_map(branch).collect()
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

/// For each point, a cut along the line that parts its facilities most clearly.
fn on_parts(
    instance: &Instance,
    node: &Node,
    services: &Services,
    plan: Option<&Plan>,
) -> Vec<(f64, Branch)> {
    let (row_shares, rows) = (node.row_shares(), &instance.points.rows);
    let on_part = |point: usize| {
        let (merit, axis, at) = clearest_line(services.of_point(point))?;
        let is_below =
            |site| matches!(site, Placement::Anywhere(it) if half(axis, at, false).contains(it));
        let below = |point: usize| {
            let sites = services.of_point(point).iter();
            let total: f64 = sites.clone().map(|it| it.1).sum();
            sites.filter(|it| is_below(it.0)).map(|it| it.1).sum::<f64>() / total.max(1.0)
        };
        // Only a cut at the very share that the best plan has closes the nodes around that plan.
        let planned = |plan: &Plan| {
            let own = plan.services().iter().filter(|it| it.row == rows[point]);
            let own = own.filter(|it| is_below(plan.facilities()[it.facility as usize].placement));
            let others = (0..rows.len()).filter(|&it| it != point && rows[it] == rows[point]);
            let of_others: f64 = others.map(|other| below(other).round() * row_shares[other]).sum();
            (own.map(|it| it.share).sum::<f64>() - of_others) / row_shares[point]
        };
        let is_near = |it: &f64| (it - below(point)).abs() < NEAR_PLAN && it.min(1.0 - it) > 1e-6;
        let fraction = plan
            .map(planned)
            .filter(is_near)
            .unwrap_or(below(point).clamp(LEAST_CUT, 1.0 - LEAST_CUT));
        let part = Part::new(point, row_shares[point], fraction)?;
        Some((merit * instance.sizes[point], Branch::Part(part, axis, at)))
    };
    (0..rows.len()).filter_map(on_part).collect()
}

/// The line with the greatest product of the lesser share on its sides and the gap that it lies in:
/// that product, its axis and its coordinate.
fn clearest_line(sites: &[(Placement, f64)]) -> Option<(f64, usize, f64)> {
    let mut best = None;
    for axis in 0..2 {
        let along = |&(site, share): &(Placement, f64)| match site {
            Placement::Anywhere(at) => Some(([at.x, at.y][axis], share)),
            _ => None,
        };
        let mut sites: Vec<_> = sites.iter().filter_map(along).collect();
        sites.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (total, mut below) = (sites.iter().map(|site| site.1).sum::<f64>(), 0.0);
        for pair in sites.windows(2) {
            below += pair[0].1;
            let (share, [low, high]) = (f64::min(below, total - below), [pair[0].0, pair[1].0]);
            let (merit, at) = (share * (high - low), low.midpoint(high));
            let is_best = best.is_none_or(|(most, _, _)| merit > most);
            if share > LEAST_SHARE && is_best && low < at && at < high {
                best = Some((merit, axis, at));
            }
        }
    }
    best
}

/// The fractional solution's sites, each moved just across the edge of a branch.
pub(super) fn dodges(instance: &Instance, node: &Node, branch: &Branch) -> Vec<Placement> {
    // Beside areas, such a place may be barred.
    let applies = (instance.divides_rows || node.dual.whole) && instance.model.border.is_none();
    let rect = match *branch {
        Branch::Count(Region::Rectangle(rect), _) if applies => rect,
        Branch::Part(_, axis, at) if applies => half(axis, at, false),
        _ => return Vec::new(),
    };
    let mut found = Vec::new();
    for column in node.pool.iter().filter(|column| column.share > DODGING) {
        let Placement::Anywhere(site) = column.site else { continue };
        let moved = across(&rect, site).map(Placement::Anywhere);
        found.extend(moved.filter(|moved| !found.contains(moved)));
    }
    found
}

/// The nearest place outside a rectangle for a site inside it, and the other way round.
fn across(rect: &Rect, site: Point) -> Option<Point> {
    let mut at = [site.x, site.y];
    if rect.contains(site) {
        let exits = [0, 1].map(|k| [(k, rect.low[k].next_down()), (k, rect.high[k])]);
        let away = |&(k, to): &(usize, f64)| (at[k] - to).abs();
        let (k, to) = exits.into_iter().flatten().min_by(|a, b| away(a).total_cmp(&away(b)))?;
        at[k] = to;
    } else {
        at = [0, 1].map(|k| at[k].max(rect.low[k]).min(rect.high[k].next_down()));
    }
    at.iter().all(|it| it.is_finite()).then(|| Point::new(at[0], at[1]))
}
