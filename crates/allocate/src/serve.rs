//! From a model and its open facilities to a plan.

use pmedian_core::chord_squared;
use pmedian_model::{Limit, Model};
use pmedian_study::geom::{Monitor, seeded_rng};
use pmedian_study::{Breach, Placement, Share};

use crate::instance::stretched;
use crate::internal::{Breadth, Instance, Transport, exhaust, grain, pack, usable};
use crate::{Allocation, Unserved};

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
    let fixed = (0..model.fixed).map(Placement::Fixed);
    let open: Vec<Placement> = fixed.chain(new.iter().copied()).collect();
    let rows: Vec<usize> =
        (0..model.rows.count()).filter(|&row| model.rows.has_demand(row)).collect();
    match model.nearest(new) {
        Ok(plan) => return Ok(Allocation { plan, shadow_prices: vec![0.0; open.len()] }),
        Err(Breach::Placement(_)) => return Err(Unserved { rows }),
        Err(_) if !model.has_capacity => return Err(out_of_reach(model, &open, rows)),
        Err(_) => {}
    }
    let loads: Vec<f64> = rows.iter().map(|&row| model.rows.loads[row]).collect();
    let limits = open.iter().map(|&at| model.site(at).capacity);
    let grain = if model.rows.split { None } else { Some(grain(&loads)) };
    let limits = limits.map(|limit| grain.map_or(limit, |grain| usable(limit, grain)));
    let mut instance = Instance::new(&loads, limits.collect(), costs(model, &open, &rows));
    let (mut shares, mut shadow_prices, fits) = solve(&instance, model.rows.split, monitor);
    if !fits && model.rows.split {
        // The rounding is a last resort, since using it would cut slivers off rows.
        instance.capacities.iter_mut().for_each(|limit| *limit = stretched(*limit));
        (shares, shadow_prices, _) = solve(&instance, true, monitor);
    }
    let named = |share: &Share| Share { row: rows[share.row as usize] as u32, ..*share };
    match model.plan(new, &shares.iter().map(named).collect::<Vec<_>>()) {
        Ok(plan) => Ok(Allocation { plan, shadow_prices }),
        Err(_) => {
            let left = left_out(&instance, shares).into_iter();
            Err(Unserved { rows: left.map(|index| rows[index]).collect() })
        }
    }
}

/// The cost of serving one of these rows from one of these facilities, or infinity.
fn costs<'a>(
    model: &'a Model,
    open: &'a [Placement],
    rows: &'a [usize],
) -> impl Fn(usize, usize) -> f64 + Sync + 'a {
    let (ruler, reach) = (model.costs.ruler, model.reach().min(f64::MAX));
    let vectors = model.straight().map(|demand| {
        let site = |&at: &Placement| ruler.vector(model.site(at).position);
        let points = rows.iter().map(|&row| ruler.vector(demand.points()[row]));
        (points.collect::<Vec<_>>(), open.iter().map(site).collect::<Vec<_>>())
    });
    let surcharges: Vec<f64> = open.iter().map(|&at| model.site(at).surcharge).collect();
    move |index, facility| {
        let distance = match &vectors {
            Some((points, sites)) => ruler.distance(chord_squared(points[index], sites[facility])),
            None => model.distance(open[facility], rows[index]),
        };
        let weight = model.rows.rate * model.rows.weights[rows[index]];
        if distance <= reach { weight * (distance + surcharges[facility]) } else { f64::INFINITY }
    }
}

/// The shares, the shadow prices, and whether the shares keep every capacity.
fn solve(instance: &Instance, split: bool, monitor: &dyn Monitor) -> (Vec<Share>, Vec<f64>, bool) {
    let transport = Transport::solve(instance, &[], monitor);
    let (prices, fits) = (transport.prices(), transport.fits());
    if split || !fits {
        return (transport.shares(), prices, fits);
    }
    let (mut shares, mut rng) = (transport.round(monitor), seeded_rng(0, &[]));
    let mut pack = |breadth| pack(instance, &prices, &mut shares, breadth, &mut rng, monitor);
    let fits = pack(BREADTHS[0]) || (!monitor.should_stop() && pack(BREADTHS[1]));
    let fits = exhaust(instance, &prices, &mut shares, fits);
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

/// Those of these rows that are beyond the maximum distance of every facility.
fn out_of_reach(model: &Model, open: &[Placement], mut rows: Vec<usize>) -> Unserved {
    let reach = model.inner_limit().map_or(f64::MAX, Limit::reach);
    match model.straight().filter(|_| !open.is_empty()) {
        Some(demand) => {
            let sites: Vec<_> = open.iter().map(|&at| model.site(at).position).collect();
            let nearest = demand.assign(&sites).sites;
            rows.retain(|&row| model.distance(open[nearest[row]], row) > reach);
        }
        None => rows.retain(|&row| open.iter().all(|&at| model.distance(at, row) > reach)),
    }
    Unserved { rows }
}
