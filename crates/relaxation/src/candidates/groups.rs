//! The choice of candidates to branch on.
//!
//! A single site is dodged by its neighbour, so branches also count the facilities in a group. A
//! table has no geometry, so sites are near if they earn the same surplus from the same points.

use pmedian_core::Quad;
use pmedian_study::{Placement, Plan};

use super::slack;
use crate::branch::{Branch, Quota, Region, State};
use crate::domain::Task;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::{LEAST_SHARE, Node};

/// The fractional sites around which groups are tried, and the groups and single sites offered.
const SEEDS: usize = 16;
const GROUPS: usize = 4;
const SINGLES: usize = 2;
/// A count this near a whole number is whole.
const WHOLE: f64 = 0.02;
/// Sites that have less of a seed's surplus in common with it are no neighbours.
const FARTHEST: f64 = 0.9;
/// A site with no neighbour nearer than this cannot be dodged by one.
const ALONE: f64 = 0.55;
/// The best share for a branch that is not tried.
const MOSTLY: f64 = 0.7;

/// An undecided candidate with a share, and its surplus from each point.
struct Supported {
    site: usize,
    share: f64,
    surpluses: Vec<(usize, f64)>,
    /// How much of the gap lies around it, as far as is known.
    stake: f64,
}

/// The sites within `radius` of a seed, which hold `held` facilities.
struct Group {
    seed: usize,
    radius: f64,
    held: f64,
    effort: f64,
}

fn doubt(share: f64) -> f64 {
    (share - share.round()).abs()
}

pub(super) fn branches(task: Task, node: &Node, plan: Option<&Plan>) -> Vec<Branch> {
    let prices = node.dual.earning_prices(task.instance);
    let mut support = support(task, node, &prices);
    if let Some(plan) = plan.filter(|_| task.instance.is_uncoupled()) {
        weigh(task, node, plan, &mut support);
    }
    let urgency = |site: &Supported| {
        if doubt(site.share) > WHOLE { doubt(site.share) * site.stake } else { 0.0 }
    };
    support.sort_by(|a, b| urgency(b).total_cmp(&urgency(a)));
    let fractional = support.partition_point(|site| urgency(site) > 0.0);

    let mut profile = vec![0.0; prices.as_flattened().len()];
    let seeds = 0..fractional.min(SEEDS);
    let mut groups: Vec<Group> =
        seeds.filter_map(|seed| best_group(seed, &support, &mut profile)).collect();
    let merit = |group: &Group| group.effort * support[group.seed].stake;
    groups.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut offered: Vec<(Vec<u32>, f64)> = Vec::new();
    for group in &groups {
        let site = support[group.seed].site as u32;
        let is_twin = |(sites, held): &(Vec<u32>, f64)| {
            sites.contains(&site) && (held - group.held).abs() < WHOLE
        };
        if offered.len() < GROUPS && !offered.iter().any(is_twin) {
            offered.push((
                members(task, node, &prices, &support[group.seed], group.radius),
                group.held,
            ));
        }
    }
    let total: f64 = support.iter().map(|site| site.share).sum();
    if task.instance.new_sites().is_none() && doubt(total) > 2.0 * WHOLE {
        let undecided =
            (0..node.states.len() as u32).filter(|&j| node.states[j as usize] == State::Undecided);
        offered.push((undecided.collect(), total));
    }
    offered.extend(
        support[..fractional.min(SINGLES)].iter().map(|site| (vec![site.site as u32], site.share)),
    );

    let mut branches = Vec::new();
    for (sites, held) in offered {
        let branch = match sites[..] {
            [site] => Branch::Site(site as usize),
            _ => Branch::Count(Region::Among(sites.into()), held as usize),
        };
        let is_in_force = matches!(&branch, Branch::Count(region, count)
            if [false, true].iter().any(|&second| node.quotas.contains(&Quota::new(region, *count, second))));
        if !is_in_force && !branches.contains(&branch) {
            branches.push(branch);
        }
    }
    branches
}

/// Whether the fractional sites far outnumber the facilities, though few have a near neighbour.
pub(super) fn is_diffuse(task: Task, node: &Node) -> bool {
    let prices = node.dual.earning_prices(task.instance);
    let mut support = support(task, node, &prices);
    support.retain(|site| doubt(site.share) > WHOLE);
    support.sort_by(|a, b| b.share.total_cmp(&a.share));
    let mut profile = vec![0.0; prices.as_flattened().len()];
    let is_alone =
        |&seed: &usize| around(seed, &support, &mut profile).get(1).is_none_or(|it| it.0 > ALONE);
    support.len() as f64 > (2.0 * task.smoothing.facilities).max(SEEDS as f64)
        && 4 * (0..SEEDS).filter(is_alone).count() > 3 * SEEDS
}

/// A branch that needs no trial. To open a site gains far more than to shut it, so it is on one
/// that is mostly open.
pub(super) fn plainest(node: &Node) -> Option<Branch> {
    let fractional = node.undecided_shares().filter(|&(_, share)| doubt(share) > WHOLE);
    let off = |&(_, share): &(usize, f64)| (share - MOSTLY).abs();
    fractional.min_by(|a, b| off(a).total_cmp(&off(b))).map(|(site, _)| Branch::Site(site))
}

fn support(task: Task, node: &Node, prices: &[Quad]) -> Vec<Supported> {
    let (linker, mut links) =
        (Linker::new(task.instance, &node.dual.prices, &node.bans), Links::default());
    let supported = node.pool.iter().filter_map(|column| match column.site {
        Placement::Candidate(site)
            if column.share > LEAST_SHARE && node.states[site] == State::Undecided =>
        {
            linker.link(column.site, &mut links);
            Some(Supported {
                site,
                share: column.share,
                surpluses: links.surpluses(prices).collect(),
                stake: 1.0,
            })
        }
        _ => None,
    });
    supported.collect()
}

/// Sites that tie also get fractions, but hold none of the gap, and no branch on them raises the bound.
fn weigh(task: Task, node: &Node, plan: &Plan, support: &mut [Supported]) {
    let open: Vec<Vec<usize>> =
        Placement::candidates(&plan.new_placements()).into_iter().map(|site| vec![site]).collect();
    let cost =
        |site| task.instance.terms(Placement::Candidate(site)).opening_cost + node.dual.level;
    // A quota's bonus is left out, so with any of those a site's loss says nothing.
    let loss =
        |site, gain: f64| if node.quotas.is_empty() { (cost(site) - gain).max(0.0) } else { 0.0 };
    let slack = slack::by_point(task.instance, &node.dual.prices, &open, loss);
    for site in support {
        let around: f64 = site.surpluses.iter().map(|&(point, _)| slack[point].max(0.0)).sum();
        site.stake = (around + task.smoothing.tau).sqrt();
    }
}

/// The part of a seed's surplus, spread over `profile`, that another site lacks: from 0 to 1.
fn distance(profile: &[f64], gain: f64, surpluses: impl Iterator<Item = (usize, f64)>) -> f64 {
    1.0 - surpluses.map(|(point, surplus)| surplus.min(profile[point])).sum::<f64>() / gain
}

/// The distance and the share of each of a seed's neighbours, itself first.
fn around(seed: usize, support: &[Supported], profile: &mut [f64]) -> Vec<(f64, f64)> {
    let own = &support[seed].surpluses;
    own.iter().for_each(|&(point, surplus)| profile[point] = surplus);
    let gain: f64 = own.iter().map(|surplus| surplus.1).sum();
    let away =
        |site: &Supported| (distance(profile, gain, site.surpluses.iter().copied()), site.share);
    let mut around: Vec<(f64, f64)> =
        support.iter().map(away).filter(|site| site.0 < FARTHEST).collect();
    own.iter().for_each(|&(point, _)| profile[point] = 0.0);
    around.sort_by(|a, b| a.0.total_cmp(&b.0));
    around
}

/// The radius at which it takes most share × distance to make the group's count whole.
fn best_group(seed: usize, support: &[Supported], profile: &mut [f64]) -> Option<Group> {
    let mut around = around(seed, support, profile);
    around.push((1.0, 1.0));

    let mut held = 0.0;
    let groups = (1..around.len()).map(|size| {
        held += around[size - 1].1;
        let radius = around[size - 1].0.midpoint(around[size].0);
        let effort = |movers: &mut dyn Iterator<Item = &(f64, f64)>, mut needed: f64| -> f64 {
            let moved = |&(away, share): &(f64, f64)| {
                let moved = share.min(needed);
                needed -= moved;
                moved * (away - radius).abs()
            };
            movers.map(moved).sum()
        };
        let down = effort(&mut around[..size].iter().rev(), held.fract());
        Group {
            seed,
            radius,
            held,
            effort: down.min(effort(&mut around[size..].iter(), 1.0 - held.fract())),
        }
    });
    let useful = groups.filter(|group| doubt(group.held) > WHOLE && group.effort > 1e-9);
    useful.max_by(|a, b| a.effort.total_cmp(&b.effort))
}

/// Every undecided candidate within `radius` of the seed, in the pool or not.
fn members(task: Task, node: &Node, prices: &[Quad], seed: &Supported, radius: f64) -> Vec<u32> {
    let near = node.dual.prices.as_flattened();
    let mut profile = vec![0.0; prices.as_flattened().len()];
    let mut limits = vec![Quad::default(); node.dual.prices.len()];
    for &(point, surplus) in &seed.surpluses {
        profile[point] = surplus;
        limits.as_flattened_mut()[point % near.len()] = near[point % near.len()];
    }
    let gain: f64 = seed.surpluses.iter().map(|surplus| surplus.1).sum();
    let (linker, mut links) = (Linker::new(task.instance, &limits, &node.bans), Links::default());
    let is_member = |&site: &u32| {
        node.states[site as usize] == State::Undecided && {
            linker.link(Placement::Candidate(site as usize), &mut links);
            distance(&profile, gain, links.surpluses(prices)) < radius
        }
    };
    (0..node.states.len() as u32).filter(is_member).collect()
}
