//! New facilities anywhere on the map. Pricing searches a quadtree, and any number of facilities may
//! share a place, so the bound pays for the highest earnings once for each.

mod allowed;
mod cell;
mod few;
mod inbound;
mod pricing;
mod rows;
mod shave;
mod today;

use std::collections::HashSet;

use pmedian_core::geom::{Bounds, Demand, Point};
use pmedian_core::{
    Constraint, Fraction, PLANE, Rect, Site, Split, by_metric, chord_squared, clumps, site_at,
    splits, splits_beyond,
};
use pmedian_model::Model;
use pmedian_study::{Placement, Plan};

use crate::branch::{Branch, EVERYWHERE, Quota, Region};
use crate::domain::{Appraisal, Domain, Task};
use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::Node;
use crate::points::Points;
use crate::ruler::Straight;
use crate::services::Services;

/// A site with no more than this share gives it to its nearest neighbour, for rounding and branching.
const SMALL_SHARE: f64 = 3e-3;
/// The mean distance in a disc, as a part of its radius.
const MEAN_RADIUS: f64 = 2.0 / 3.0;
/// How far the master's shares of a whole facility may be from adding up to one.
const NOISE: f64 = 0.1;
/// No branch is made on a count that is nearer than this to a whole number.
const LEAST_FRACTION: f64 = 1e-5;
/// With few split rows, so many branches are offered on counts that are all but whole.
const SLIGHT_SPLITS: usize = 2;
/// So many of today's sites are offered as branches.
const SITES: usize = 3;

struct Anywhere<const D: usize> {
    straight: Straight<D>,
    /// It holds the new facilities of some cheapest plan.
    rect: Rect,
}

pub(crate) fn domain(model: &Model, demand: &Demand, points: &Points) -> Box<dyn Domain> {
    by_metric!(demand.metric(), boxed(model, demand, points))
}

fn boxed<const D: usize>(model: &Model, demand: &Demand, points: &Points) -> Box<dyn Domain> {
    // A facility that moves onto the box around the demand and the areas comes no farther from any
    // of the demand, and is still allowed.
    let sources =
        model.supply.sources.iter().map(|source| source.position).chain(model.area_corners());
    let around =
        Bounds::of(points.rows.iter().map(|&row| demand.points()[row as usize]).chain(sources));
    let globe = Bounds { min: Point::new(-180.0, -90.0), max: Point::new(180.0, 90.0) };
    let rect = Rect::covering(around.filter(|_| D == PLANE).unwrap_or(globe));
    Box::new(Anywhere::<D> { straight: Straight::new(model, demand, points), rect })
}

impl<const D: usize> Domain for Anywhere<D> {
    fn appraise(&self, task: Task, node: &mut Node) -> Appraisal {
        pricing::appraise(self, task, node)
    }

    fn thin(&self, task: Task, node: &mut Node) {
        // A circle may part sites however close, and near sites that take unlike shares hold a gap.
        if task.instance.model.inner_limit().is_some() || task.instance.divides_rows {
            return;
        }
        let (grain, mut taken) = (2.0 * self.grain(task), HashSet::new());
        node.pool.sort_by(|a, b| b.share.total_cmp(&a.share));
        node.pool.retain(|column| {
            let Placement::Anywhere(chart) = column.site else { return true };
            let sides = node.quotas.iter().map(|quota| quota.region.coefficient(column.site) > 0.0);
            taken.insert((grid_cell(site_at::<D>(chart), grain), Vec::from_iter(sides)))
        });
    }

    fn dodges(&self, instance: &Instance, node: &Node, branch: &Branch) -> Vec<Placement> {
        few::dodges(instance, node, branch)
    }

    fn round(&self, instance: &Instance, node: &Node) -> Vec<Placement> {
        let fractions = self.fractions(instance, node, SMALL_SHARE);
        // Under a capacity, several facilities may stand close together.
        let mut clumps = clumps(&fractions, if instance.model.has_capacity { 0.3 } else { 0.8 });
        let total: f64 = clumps.iter().map(|clump| clump.share).sum();
        let heaviest = |_| {
            let clump = clumps.iter_mut().min_by(|a, b| b.share.total_cmp(&a.share))?;
            clump.share -= 1.0;
            Some(Placement::Anywhere(fractions[clump.leader].chart))
        };
        let mut new = today::round(instance, node);
        let count = instance.new_sites().map_or(total.round() as usize, |all| all - new.len());
        new.extend((0..count).filter_map(heaviest));
        new
    }

    fn branches(
        &self,
        task: Task,
        node: &Node,
        services: &Services,
        plan: Option<&Plan>,
    ) -> Vec<Branch> {
        let mut fractions = self.fractions(task.instance, node, SMALL_SHARE);
        let total = fractions.iter().map(|fraction| fraction.share).sum();
        let split = |fractions: &[_]| splits(fractions, &in_force(node), task.monitor);
        // A facility that is a little too small for its rows takes a share that looks like noise.
        let is_nearly_whole =
            || clumps(&fractions, 0.1).iter().all(|it| (it.share - it.share.round()).abs() < NOISE);
        let slight = (task.instance.divides_rows && is_nearly_whole())
            .then(|| split(&magnified(&fractions)));
        round_noise(&mut fractions);
        let mut found = split(&fractions);
        found.extend(slight.into_iter().flatten().take(SLIGHT_SPLITS));
        let on_rows = |margin| few::branches(task.instance, node, services, plan, margin);
        let own =
            Some(on_rows(0.02)).filter(|own| !own.is_empty()).unwrap_or_else(|| on_rows(1e-3));
        let counts = count_branches(task, node, &found, total, 0.05);
        [node.doubtful_sites(task.instance, 0.05).take(SITES).collect(), own, counts].concat()
    }

    fn fine_branches(&self, task: Task, node: &Node, services: &Services) -> Vec<Branch> {
        let fractions = self.fractions(task.instance, node, 0.1 * LEAST_FRACTION);
        let total = fractions.iter().map(|fraction| fraction.share).sum();
        let split =
            |fractions| splits_beyond(LEAST_FRACTION, fractions, &in_force(node), task.monitor);
        let magnified = magnified(&fractions);
        let found = Some(split(&magnified))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| split(&fractions));
        let counts = count_branches(task, node, &found, total, LEAST_FRACTION);
        [
            node.doubtful_sites(task.instance, -1.0).take(SITES).collect(),
            few::branches(task.instance, node, services, None, LEAST_FRACTION),
            counts,
        ]
        .concat()
    }
}

impl<const D: usize> Anywhere<D> {
    /// Sites this close differ in value by about τ, unless a kink or a circle lies between.
    fn grain(&self, Task { instance, smoothing, .. }: Task) -> f64 {
        let surcharge = instance.model.new_site().surcharge;
        let mean_distance =
            self.distance(instance, smoothing.cost, self.straight.cloud.total_weight(), surcharge);
        1.5 * smoothing.epsilon.sqrt() * mean_distance
    }

    /// About how far apart positions are where points with this rate pay so much.
    fn distance(&self, instance: &Instance, paid: f64, rate: f64, surcharge: f64) -> f64 {
        let model = &instance.model;
        let distance = match model.is_coverage() {
            true => MEAN_RADIUS * model.reach(),
            false => paid / rate - surcharge,
        };
        distance.max(0.0) / self.straight.length()
    }

    /// The new sites that have more than a `small` share.
    fn fractions(&self, instance: &Instance, node: &Node, small: f64) -> Vec<Fraction<D>> {
        let (linker, mut links) = (Linker::new(instance, &node.dual.prices, &[]), Links::default());
        let (prices, rates) =
            (node.dual.earning_prices(instance), instance.points.rates.as_flattened());
        let supported = node.pool.iter().filter(|column| column.share > small);
        let fractions = supported.filter_map(|column| {
            let Placement::Anywhere(chart) = column.site else { return None };
            linker.link(column.site, &mut links);
            let (mut paid, mut rate) = (0.0, f64::MIN_POSITIVE);
            for (point, surplus) in links.surpluses(&prices) {
                paid += prices.as_flattened()[point] - surplus;
                rate += rates[point % rates.len()];
            }
            let spread =
                self.distance(instance, paid, rate, instance.model.site(column.site).surcharge);
            Some(Fraction { at: site_at(chart), chart, share: column.share, spread })
        });
        let mut fractions: Vec<_> = fractions.collect();
        // Many small shares add up, and without them a whole count would look fractional.
        for column in node.pool.iter().filter(|column| column.share <= small) {
            let Placement::Anywhere(chart) = column.site else { continue };
            let at = site_at(chart);
            let away = |fraction: &Fraction<D>| chord_squared(fraction.at, at);
            let nearest = fractions.iter_mut().min_by(|a, b| away(a).total_cmp(&away(b)));
            nearest.into_iter().for_each(|nearest| nearest.share += column.share);
        }
        fractions
    }
}

/// The splits as branches. One on the number of facilities comes first, if that is free and the
/// `total` of the shares is more than `margin` from a whole number.
fn count_branches(
    task: Task,
    node: &Node,
    splits: &[Split],
    total: f64,
    margin: f64,
) -> Vec<Branch> {
    let is_old = |old: &Constraint| old.rect == EVERYWHERE && old.count == total.round();
    let is_fractional = task.instance.new_sites().is_none()
        && (total - total.round()).abs() > margin
        && !in_force(node).iter().any(is_old);
    let in_all = is_fractional.then_some(Split { rect: EVERYWHERE, count: total as usize });
    let branch = |split: &Split| Branch::Count(Region::Rectangle(split.rect), split.count);
    in_all.iter().chain(splits).map(branch).collect()
}

/// Makes each clump whole that nearly is. The master leaves such noise, and a branch on it would
/// raise no bound.
fn round_noise<const D: usize>(fractions: &mut [Fraction<D>]) {
    let leaders: Vec<_> =
        clumps(fractions, 0.1).iter().map(|clump| fractions[clump.leader].at).collect();
    let nearest = |fraction: &Fraction<D>| {
        let away = |&leader: &usize| chord_squared(leaders[leader], fraction.at);
        (0..leaders.len()).min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(0)
    };
    let homes: Vec<usize> = fractions.iter().map(nearest).collect();
    let mut totals = vec![0.0; leaders.len()];
    fractions.iter().zip(&homes).for_each(|(fraction, &home)| totals[home] += fraction.share);
    for (fraction, total) in fractions.iter_mut().zip(homes.iter().map(|&home| totals[home])) {
        if total > 0.5 && (total - total.round()).abs() < NOISE {
            fraction.share *= total.round() / total;
        }
    }
}

/// The clumps, with what each differs from a whole number by enlarged, so that a branch is not
/// chosen as if the last grain of a facility were not there.
fn magnified<const D: usize>(fractions: &[Fraction<D>]) -> Vec<Fraction<D>> {
    let clumps = clumps(fractions, 0.1);
    let odd = |share: f64| share - share.round();
    let most = clumps.iter().map(|clump| odd(clump.share).abs()).fold(LEAST_FRACTION, f64::max);
    let share = |share: f64| share.round() + odd(share) * (0.25 / most).max(1.0);
    clumps.iter().map(|it| Fraction { share: share(it.share), ..fractions[it.leader] }).collect()
}

fn grid_cell<const D: usize>(at: Site<D>, grain: f64) -> [u64; D] {
    at.map(|coordinate| (coordinate / grain).floor().to_bits())
}

fn in_force(node: &Node) -> Vec<Constraint> {
    let constraint = |quota: &Quota| {
        let Region::Rectangle(rect) = quota.region else { return None };
        Some(Constraint { rect, sign: quota.sign, count: quota.count })
    };
    node.quotas.iter().filter_map(constraint).collect()
}
