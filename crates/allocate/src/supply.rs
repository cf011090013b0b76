//! Rows and flows where the facilities share the sources' capacities or opening costs.

use pmedian_model::Model;
use pmedian_study::geom::{Monitor, Unmonitored};
use pmedian_study::{Breach, Flow, Placement, Plan, Share};

use crate::instance::{Instance, stretched};
use crate::pairs::Pairs;
use crate::transport::Transport;
use crate::transship::Stages;
use crate::{Allocation, Unserved, hasty, serve, tiers};

/// [`serve`](serve::serve) from all the sources, less each that is better shut, the dearest first.
pub(crate) fn serve_from_best(
    model: &Model,
    new: &[Placement],
    monitor: &dyn Monitor,
) -> Result<Allocation, Unserved> {
    let sources = &model.supply.sources;
    let mut best = serve_from(model, new, &Vec::from_iter(0..sources.len()), monitor)?;
    let mut costly = best.plan.sources_used();
    costly.retain(|&source| sources[source].opening_cost > 0.0);
    costly.sort_by(|&a, &b| sources[b].opening_cost.total_cmp(&sources[a].opening_cost));
    let mut open = Vec::from_iter(0..sources.len());
    for source in costly.into_iter().take_while(|_| !monitor.should_stop()) {
        let others: Vec<usize> = open.iter().copied().filter(|&other| other != source).collect();
        let found = serve_from(model, new, &others, monitor).ok();
        if let Some(found) = found.filter(|found| found.plan.loss() < best.plan.loss()) {
            (best, open) = (found, others);
        }
    }
    Ok(best)
}

/// Serves the rows from these facilities, which draw from these sources.
///
/// # Errors
/// As [`allocate`](crate::allocate).
pub fn serve_from(
    model: &Model,
    new: &[Placement],
    sources: &[usize],
    monitor: &dyn Monitor,
) -> Result<Allocation, Unserved> {
    let pairs = Pairs::new(model, new).with_sources(sources);
    hasty::unless_stopped(pairs, sources, monitor, |pairs| {
        within_limits(pairs, new, sources, monitor)
    })
}

fn within_limits(
    pairs: &mut Pairs,
    new: &[Placement],
    sources: &[usize],
    monitor: &dyn Monitor,
) -> Result<Allocation, Unserved> {
    let model = pairs.model;
    let weights: Vec<f64> = pairs.rows.iter().map(|&row| model.rows.weights[row]).collect();
    let is_network = model.tiers.is_empty() && (!model.has_capacity || weights == pairs.loads);
    let (shares, shadow_prices, source_prices) = match is_network {
        true => routed(pairs, &weights, monitor),
        false => tiers::split(pairs, monitor),
    };
    let plan =
        |pairs: &Pairs, shares: &[Share]| supplied(model, new, &pairs.named(shares), sources);
    let plan = if model.rows.split {
        plan(pairs, &shares)
    } else {
        pairs.charge_for(&source_prices);
        let shares = match model.tiers.is_empty() {
            true => serve::solve(&pairs.instance(&[]), false, monitor).0,
            false => tiers::solve(pairs, monitor).0,
        };
        let room = sources.iter().map(|&source| model.supply.sources[source].capacity).sum();
        plan(pairs, &within_supply(pairs, &weights, shares, stretched(room)))
    };
    let shadow_prices = shadow_prices.into_iter().take(pairs.open.len()).collect();
    plan.map(|plan| Allocation { plan, shadow_prices }).map_err(|_| Unserved { rows: Vec::new() })
}

/// The split optimum where a row's load is its weight, with the facilities' and the sources' prices.
fn routed(
    pairs: &Pairs,
    weights: &[f64],
    monitor: &dyn Monitor,
) -> (Vec<Share>, Vec<f64>, Vec<f64>) {
    let (model, open) = (pairs.model, pairs.open.len());
    let facilities: Vec<_> =
        (0..open).map(|at| [pairs.min_loads[at], pairs.capacities[at]]).collect();
    let route = |room: fn(f64) -> f64| {
        let capacity = |&source: &usize| room(model.supply.sources[source].capacity);
        let stages = Stages {
            loads: weights,
            facilities: &Vec::from_iter(
                facilities.iter().map(|&[least, most]| [least, room(most)]),
            ),
            source_capacities: &Vec::from_iter(pairs.sources.iter().map(capacity)),
            cost: &|row, at| pairs.cost(row, at, &[]),
            inbound: &|at, source| model.rows.rate * pairs.premiums[at][source],
        };
        stages.route(&[], monitor)
    };
    let routing = Some(route(|limit| limit))
        .filter(|it| it.misfit == 0.0)
        .unwrap_or_else(|| route(stretched));
    let source_prices =
        routing.prices[open + 1..].iter().map(|price| price / model.rows.rate).collect();
    (routing.shares, routing.prices, source_prices)
}

/// Leaves whole rows unserved until the sources can send the rest, first those that lose least.
fn within_supply(pairs: &Pairs, weights: &[f64], mut shares: Vec<Share>, room: f64) -> Vec<Share> {
    let nobody = pairs.open.len();
    shares.retain(|share| (share.facility as usize) < nobody);
    let mut excess = shares.iter().map(|share| weights[share.row as usize]).sum::<f64>() - room;
    if excess > 0.0 && pairs.model.rows.may_go_unserved() {
        let loss = |share: &Share| {
            let (row, at) = (share.row as usize, share.facility as usize);
            (pairs.cost(row, nobody, &[]) - pairs.cost(row, at, &[])) / weights[row].min(excess)
        };
        shares.sort_by(|a, b| loss(a).total_cmp(&loss(b)));
        shares.retain(|share| {
            let (weight, fits) = (weights[share.row as usize], excess <= 0.0);
            excess -= weight;
            fits || weight == 0.0
        });
    }
    shares
}

/// The plan with these shares, and with the cheapest flows from these sources.
///
/// # Errors
/// If that breaks a limit.
pub fn supplied(
    model: &Model,
    new: &[Placement],
    shares: &[Share],
    sources: &[usize],
) -> Result<Plan, Breach> {
    if !model.supply.is_shared {
        return model.plan(new, shares);
    }
    let open: Vec<_> = (0..model.fixed).map(Placement::Fixed).chain(new.iter().copied()).collect();
    let mut weights = vec![0.0; open.len()];
    for share in shares {
        weights[share.facility as usize] += share.share * model.rows.weights[share.row as usize];
    }
    let cost =
        |at: usize, source: usize| weights[at] * model.supply.charge(sources[source], open[at]);
    let flows = |room: fn(f64) -> f64| {
        let capacities = sources.iter().map(|&source| room(model.supply.sources[source].capacity));
        let instance = Instance::new(&weights, capacities.collect(), cost);
        let transport = Transport::solve(&instance, &[], &Unmonitored);
        transport.fits().then(|| transport.shares())
    };
    let parts = flows(|limit| limit).or_else(|| flows(stretched)).unwrap_or_default();
    let flow = |part: &Share| {
        Flow::new(
            sources[part.facility as usize] as u32,
            part.row,
            part.share * weights[part.row as usize],
        )
    };
    let flows: Vec<Flow> = parts.iter().map(flow).filter(|flow| flow.weight > 0.0).collect();
    model.supplied(new, shares, &flows)
}
