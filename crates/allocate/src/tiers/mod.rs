//! Shares that keep tiers of service, where each row's own best would not.
//!
//! The weight beyond each tier gets a price, which leaves the problem with no tiers. Split rows get
//! the exact optimum, as a mixture of its solutions. Whole rows get its solution at prices that are
//! raised until the tiers hold, and then use up what is left of each allowance. The capacities
//! of sources can be priced in the same way.

mod mixture;

use pmedian_model::{Model, ROUNDING};
use pmedian_study::geom::Monitor;
use pmedian_study::{Placement, Share};

use crate::exhaust::{SharedLimit, exhaust};
use crate::pairs::Pairs;
use crate::serve;
use crate::transport::Transport;
use mixture::{Column, Mixture, mix};

/// By how much of itself the price of a broken tier rises at each try with whole rows.
const RISES: [f64; 7] = [1e-6, 0.02, 0.1, 0.5, 3.0, 30.0, 1e4];

/// The weight beyond each tier, if these facilities serve split rows at these prices on it.
pub fn far_weights(
    model: &Model,
    new: &[Placement],
    far_prices: &[f64],
    monitor: &dyn Monitor,
) -> Vec<f64> {
    let pairs = Pairs::new(model, new);
    pairs.totals(&Transport::solve(&pairs.instance(far_prices), &[], monitor).shares()).1
}

/// The best shares found, which may still break a tier, and the shadow prices of the capacities.
pub(crate) fn solve(pairs: &Pairs, monitor: &dyn Monitor) -> (Vec<Share>, Vec<f64>) {
    let Mixed { shares, shadow_prices, prices, typical } = mixed(pairs, monitor);
    let shares = match pairs.model.rows.split || !broken(pairs, &shares).is_empty() {
        true => largest_unless(pairs.model.rows.split, shares),
        false => whole(pairs, prices, typical, monitor),
    };
    (shares, shadow_prices)
}

/// The best split shares, with the shadow prices of the facilities and of the sources.
pub(crate) fn split(pairs: &Pairs, monitor: &dyn Monitor) -> (Vec<Share>, Vec<f64>, Vec<f64>) {
    let Mixed { shares, shadow_prices, mut prices, .. } = mixed(pairs, monitor);
    (shares, shadow_prices, prices.split_off(pairs.model.tiers.len()))
}

/// The optimum with split rows.
struct Mixed {
    shares: Vec<Share>,
    shadow_prices: Vec<f64>,
    /// As distances: those of the tiers, and then those of the sources.
    prices: Vec<f64>,
    /// A typical cost for a unit of weight, as a distance.
    typical: f64,
}

fn mixed(pairs: &Pairs, monitor: &dyn Monitor) -> Mixed {
    let Model { rows, tiers, supply, costs, .. } = pairs.model;
    let weight = |index: usize| rows.weights[pairs.rows[index]];
    let mut shadow_prices = Vec::new();
    let mut cheapest = |prices: &[f64]| {
        let (far_prices, source_prices) = prices.split_at(tiers.len());
        let sources = pairs.cheapest_sources(source_prices);
        let instance = pairs.instance_with(|index, at| match sources.get(at) {
            Some(&(_, charge)) if weight(index) > 0.0 => {
                pairs.cost(index, at, far_prices) + rows.rate * weight(index) * charge
            }
            _ => pairs.cost(index, at, far_prices),
        });
        let transport = Transport::solve(&instance, &shadow_prices, monitor);
        shadow_prices = transport.prices();
        let solution = transport.shares();
        let (mut cost, mut uses) = pairs.totals(&solution);
        uses.resize(prices.len(), 0.0);
        for share in solution.iter().filter(|share| weight(share.row as usize) > 0.0) {
            let Some(&(source, _)) = sources.get(share.facility as usize) else { continue };
            let sent = share.share * weight(share.row as usize);
            uses[tiers.len() + source] += sent;
            cost += rows.rate * sent * pairs.premiums[share.facility as usize][source];
        }
        Column { solution, cost, uses }
    };
    let capacities = pairs
        .sources
        .iter()
        .map(|&source| supply.sources[source].capacity.min(2.0 * rows.total_weight));
    let limits = tiers.iter().map(|tier| tier.far_weight).chain(capacities);
    let limits: Vec<f64> = limits.map(|weight| weight / rows.total_weight).collect();
    let first = cheapest(&vec![0.0; limits.len()]);
    let distances =
        tiers.iter().filter(|_| !costs.has_lanes).map(|tier| costs.slope * tier.limit.distance);
    let premiums = pairs.premiums.iter().flatten().copied().filter(|premium| premium.is_finite());
    let typical = distances.chain(premiums).fold(first.cost / rows.total_rate(), f64::max);
    let typical = if typical > 0.0 { typical } else { 1.0 };
    let scaled = |Column { solution, cost, uses }: Column<Vec<Share>>| {
        let uses = uses.into_iter().map(|weight| weight / rows.total_weight).collect();
        Column { solution, cost: cost / (typical * rows.total_rate()), uses }
    };
    let as_distances = |prices: &[f64]| prices.iter().map(|it| it * typical).collect::<Vec<_>>();
    let Mixture { parts, prices } = mix(&limits, scaled(first), |prices| {
        (!monitor.should_stop()).then(|| scaled(cheapest(&as_distances(prices))))
    });
    Mixed { shares: blend(parts), shadow_prices, prices: as_distances(&prices), typical }
}

fn blend(parts: Vec<(Vec<Share>, f64)>) -> Vec<Share> {
    let scaled = |(shares, part): (Vec<Share>, f64)| {
        shares.into_iter().map(move |it| Share { share: part * it.share, ..it })
    };
    let mut shares: Vec<Share> = parts.into_iter().flat_map(scaled).collect();
    shares.sort_by_key(|share| (share.row, share.facility));
    shares.dedup_by(|next, kept| {
        let is_same = (next.row, next.facility) == (kept.row, kept.facility);
        kept.share += if is_same { next.share } else { 0.0 };
        is_same
    });
    for parts in shares.chunk_by_mut(|a, b| a.row == b.row) {
        let total: f64 = parts.iter().map(|part| part.share).sum();
        parts.iter_mut().for_each(|part| part.share /= total);
    }
    shares
}

/// Each row at the facility that has most of it, unless rows may be `split`.
fn largest_unless(split: bool, shares: Vec<Share>) -> Vec<Share> {
    let largest = |parts: &[Share]| {
        let part = parts.iter().max_by(|a, b| a.share.total_cmp(&b.share))?;
        Some(Share { share: 1.0, ..*part })
    };
    if split {
        shares
    } else {
        shares.chunk_by(|a, b| a.row == b.row).filter_map(largest).collect()
    }
}

/// What a tier may have beyond it, with as much of the study's rounding as is safe to use.
fn allowed(pairs: &Pairs, tier: usize) -> f64 {
    pairs.model.tiers[tier].far_weight * (1.0 + 0.5 * ROUNDING)
}

/// The tiers that the shares break.
fn broken(pairs: &Pairs, shares: &[Share]) -> Vec<usize> {
    let far = pairs.totals(shares).1;
    (0..far.len()).filter(|&tier| far[tier] > allowed(pairs, tier)).collect()
}

fn whole(
    pairs: &Pairs,
    mut far_prices: Vec<f64>,
    typical: f64,
    monitor: &dyn Monitor,
) -> Vec<Share> {
    let (mut shares, mut fits) = (Vec::new(), false);
    let mut raised: Vec<usize> = (0..far_prices.len()).collect();
    for rise in RISES {
        raised
            .iter()
            .for_each(|&tier| far_prices[tier] += rise * (far_prices[tier] + 0.01 * typical));
        (shares, _, fits) = serve::solve(&pairs.instance(&far_prices), false, monitor);
        raised = broken(pairs, &shares);
        if raised.is_empty() {
            break;
        }
    }
    let fits = fits && raised.is_empty();
    if fits {
        use_allowances(pairs, &far_prices, &mut shares);
    }
    let uses = |tier: usize| move |index, facility| pairs.far_weight(index, facility, tier);
    let uses: Vec<_> = (0..far_prices.len()).map(uses).collect();
    let limits: Vec<SharedLimit> =
        uses.iter().enumerate().map(|(tier, uses)| (allowed(pairs, tier), uses as _)).collect();
    exhaust(&pairs.instance(&[]), &vec![0.0; pairs.capacities.len()], &limits, &mut shares, fits);
    shares
}

/// Shifts rows to cheaper facilities while every limit holds, first those that save most for the
/// allowances that they use.
fn use_allowances(pairs: &Pairs, far_prices: &[f64], shares: &mut [Share]) {
    let mut room = pairs.capacities.clone();
    let (mut loads, mut shifts) = (vec![0.0; room.len()], Vec::new());
    for (place, share) in shares.iter().enumerate() {
        let (row, from) = (share.row as usize, share.facility as usize);
        room[from] -= pairs.loads[row];
        loads[from] += pairs.loads[row];
        let [cost, priced] = [&[], far_prices].map(|prices| pairs.cost(row, from, prices));
        for to in 0..room.len() {
            let saving = cost - pairs.cost(row, to, &[]);
            if saving > 0.0 {
                shifts.push(((pairs.cost(row, to, far_prices) - priced) / saving, place, to));
            }
        }
    }
    shifts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut far = pairs.totals(shares).1;
    for (_, place, to) in shifts {
        let (row, from) = (shares[place].row as usize, shares[place].facility as usize);
        let after = |tier: usize| {
            far[tier] + (pairs.far_weight(row, to, tier) - pairs.far_weight(row, from, tier))
        };
        let after: Vec<f64> = (0..far.len()).map(after).collect();
        let spare = pairs.min_loads.get(from).map_or(f64::INFINITY, |least| loads[from] - least);
        if pairs.loads[row] <= room[to]
            && (pairs.loads[row] <= spare || spare == loads[from])
            && pairs.cost(row, to, &[]) < pairs.cost(row, from, &[])
            && after.iter().enumerate().all(|(tier, &far)| far <= allowed(pairs, tier))
        {
            room[from] += pairs.loads[row];
            room[to] -= pairs.loads[row];
            loads[from] -= pairs.loads[row];
            loads[to] += pairs.loads[row];
            (far, shares[place].facility) = (after, to as u32);
        }
    }
}
