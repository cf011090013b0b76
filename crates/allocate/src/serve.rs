//! From a model and its open facilities to a plan.

use pmedian_model::{Model, Tier};
use pmedian_study::geom::{Monitor, seeded_rng};
use pmedian_study::{Breach, Placement, Share};

use crate::instance::{eased, stretched};
use crate::internal::{Breadth, Instance, Transport, exhaust, pack};
use crate::pairs::Pairs;
use crate::{Allocation, Unserved, hasty, supply, tiers};

/// The search for whole rows, and the wider one that follows if it finds nothing that fits.
const BREADTHS: [Breadth; 2] = [
    Breadth { options: 5, movers: 40, rounds: 200 },
    Breadth { options: 24, movers: 150, rounds: 200 },
];

/// [`allocate`](crate::allocate), for a study that has been lowered.
///
/// # Errors
/// As that function.
pub fn serve(
    model: &Model,
    new: &[Placement],
    monitor: &dyn Monitor,
) -> Result<Allocation, Unserved> {
    if model.supply.is_shared {
        return supply::serve_from_best(model, new, monitor);
    }
    let facilities = model.fixed + new.len();
    let rows = || (0..model.rows.count()).filter(|&row| model.rows.has_demand(row)).collect();
    match model.nearest(new) {
        Ok(plan) => return Ok(Allocation { plan, shadow_prices: vec![0.0; facilities] }),
        Err(
            Breach::Distance(_)
            | Breach::Shares(_)
            | Breach::ServiceLevel
            | Breach::Capacity(_)
            | Breach::MinLoad(_),
        ) => {}
        Err(_) => return Err(Unserved { rows: rows() }),
    }
    if !model.shares_may_pay || facilities == 0 {
        return Err(out_of_reach(model, new, rows()));
    }
    hasty::unless_stopped(Pairs::new(model, new), &[], monitor, |pairs| {
        within_limits(pairs, new, monitor)
    })
}

/// The allocation where a row cannot simply take its own best.
fn within_limits(
    pairs: &mut Pairs,
    new: &[Placement],
    monitor: &dyn Monitor,
) -> Result<Allocation, Unserved> {
    let model = pairs.model;
    let (mut shares, mut shadow_prices, fits) =
        solve(&pairs.instance(&[]), model.rows.split, monitor);
    if !fits && model.rows.split {
        // The rounding is a last resort, since using it would cut slivers off rows.
        pairs.capacities.iter_mut().for_each(|limit| *limit = stretched(*limit));
        pairs.min_loads.iter_mut().for_each(|least| *least = eased(*least));
        (shares, shadow_prices, _) = solve(&pairs.instance(&[]), true, monitor);
    }
    let mut plan = model.plan(new, &pairs.named(&shares));
    if plan == Err(Breach::ServiceLevel) {
        (shares, shadow_prices) = tiers::solve(pairs, monitor);
        plan = model.plan(new, &pairs.named(&shares));
    }
    shadow_prices.truncate(pairs.open.len());
    match plan {
        Ok(plan) => Ok(Allocation { plan, shadow_prices }),

        Err(Breach::ServiceLevel) => Err(beyond_tiers(pairs, &shares)),
        Err(_) => {
            let left = left_out(&pairs.instance(&[]), shares).into_iter();
            Err(Unserved { rows: left.map(|index| pairs.rows[index]).collect() })
        }
    }
}

/// The shares, the shadow prices, and whether the shares keep every capacity.
pub(crate) fn solve(
    instance: &Instance,
    split: bool,
    monitor: &dyn Monitor,
) -> (Vec<Share>, Vec<f64>, bool) {
    let transport = Transport::solve(instance, &[], monitor);
    let (prices, fits) = (transport.prices(), transport.fits());
    if split || !fits {
        return (transport.shares(), prices, fits);
    }
    let (mut shares, mut rng) = (transport.round(monitor), seeded_rng(0, &[]));
    let mut pack = |breadth| pack(instance, &prices, &mut shares, breadth, &mut rng, monitor);
    let fits = pack(BREADTHS[0]) || (!monitor.should_stop() && pack(BREADTHS[1]));
    let fits = exhaust(instance, &prices, &[], &mut shares, fits);
    (shares, prices, fits)
}

/// The rows that have no share, and enough rows of each overfull facility to make it fit: the
/// heaviest first, and no more than are needed.
fn left_out(instance: &Instance, mut shares: Vec<Share>) -> Vec<usize> {
    let (loads, mut room) = (instance.loads, instance.capacities.clone());
    let mut is_left = vec![true; loads.len()];
    shares.iter().for_each(|share| is_left[share.row as usize] = false);
    shares.sort_by(|a, b| loads[a.row as usize].total_cmp(&loads[b.row as usize]));
    for Share { row, facility, share } in shares {
        let (row, facility) = (row as usize, facility as usize);
        room[facility] -= share * loads[row];
        is_left[row] |= room[facility] < -instance.noise(facility);
    }
    (0..loads.len()).filter(|&row| is_left[row]).collect()
}

/// The rows beyond the outermost tier that the shares break.
fn beyond_tiers(pairs: &Pairs, shares: &[Share]) -> Unserved {
    let (tiers, far) = (&pairs.model.tiers, pairs.totals(shares).1);
    let tier = (0..tiers.len()).rfind(|&tier| far[tier] > tiers[tier].far_weight).unwrap_or(0);
    let is_far = |it: &&Share| pairs.far_weight(it.row as usize, it.facility as usize, tier) > 0.0;
    let mut rows: Vec<_> =
        shares.iter().filter(is_far).map(|it| pairs.rows[it.row as usize]).collect();
    rows.dedup();
    Unserved { rows }
}

/// Those of these rows that are beyond the limit or, failing that, beyond the outermost tier that
/// is broken, from every facility.
fn out_of_reach(model: &Model, new: &[Placement], mut rows: Vec<usize>) -> Unserved {
    let open: Vec<_> = (0..model.fixed).map(Placement::Fixed).chain(new.iter().copied()).collect();
    let nearest = model.straight().filter(|_| !open.is_empty()).map(|demand| {
        demand.assign(&open.iter().map(|&at| model.site(at).position).collect::<Vec<_>>()).sites
    });
    let distance = |row: usize| match &nearest {
        Some(nearest) => model.distance(open[nearest[row]], row),
        None => open.iter().map(|&at| model.distance(at, row)).fold(f64::INFINITY, f64::min),
    };
    let distances: Vec<f64> = (0..model.rows.count()).map(distance).collect();
    let beyond =
        |reach: f64| rows.iter().filter(|&&row| distances[row] > reach).collect::<Vec<_>>();
    let is_broken = |tier: &&Tier| {
        let far = beyond(tier.limit.reach()).into_iter().map(|&row| model.rows.weights[row]);
        far.sum::<f64>() > tier.far_weight
    };
    let limit = model.reach().min(f64::MAX);
    let is_strict = model.costs.limit.is_some() && !model.rows.may_go_unserved();
    let tier =
        model.tiers.iter().rfind(is_broken).filter(|_| !is_strict || beyond(limit).is_empty());
    let reach = tier.map_or(limit, |tier| tier.limit.reach());
    rows.retain(|&row| distances[row] > reach);
    Unserved { rows }
}
