//! Shares that keep the capacities, for a large allocation that has been stopped.
//!
//! Each row starts at its nearest facility. One that is overfull then fills those that have room, one
//! after another, with the rows that lose least. No step looks at every pair of a row and a facility.

use pmedian_study::{Placement, Share};

use crate::instance::Instance;
use crate::pairs::Pairs;
use crate::{Allocation, Unserved};

/// So many of a facility's rows choose the next one to fill.
const SAMPLE: usize = 8;
/// The rows that are ranked for one move, as a multiple of what a facility has on average.
const RANKED: usize = 8;

/// It heeds no limit but capacities and reach, and if it fails it blames no row in particular.
pub(crate) fn allocation(pairs: &Pairs, new: &[Placement]) -> Result<Allocation, Unserved> {
    match pairs.model.plan(new, &pairs.named(&shares(pairs))) {
        Ok(plan) => Ok(Allocation { plan, shadow_prices: vec![0.0; pairs.open.len()] }),
        Err(_) => Err(Unserved { rows: Vec::new() }),
    }
}

fn shares(pairs: &Pairs) -> Vec<Share> {
    let instance = pairs.instance(&[]);
    let (loads, facilities) = (instance.loads, instance.capacities.len());
    let (mut members, mut room) = (vec![Vec::new(); facilities], instance.capacities.clone());
    let nearest = nearest(pairs);
    for (index, &row) in pairs.rows.iter().enumerate() {
        let is_cheaper =
            |&none: &usize| instance.cost(index, none) < instance.cost(index, nearest[row]);
        let facility = (pairs.open.len()..facilities).find(is_cheaper).unwrap_or(nearest[row]);
        members[facility].push(Share { row: index as u32, facility: facility as u32, share: 1.0 });
        room[facility] -= loads[index];
    }
    let (mut shares, split) = (Vec::with_capacity(loads.len()), pairs.model.rows.split);
    let mut roomy: Vec<usize> = (0..facilities).collect();
    for (from, mut own) in members.into_iter().enumerate() {
        let mut tried = Vec::new();
        while room[from] < -instance.noise(from) {
            roomy.retain(|&to| room[to] > instance.noise(to));
            let positive = own.iter().map(|it| loads[it.row as usize]).filter(|&load| load > 0.0);
            let lightest = if split { 0.0 } else { positive.fold(f64::INFINITY, f64::min) };
            let options =
                roomy.iter().copied().filter(|to| room[*to] >= lightest && !tried.contains(to));
            let Some(to) = cheapest(&instance, &own, options) else { break };
            let first = own.len().saturating_sub(RANKED * loads.len().div_ceil(facilities));
            let mut ranked: Vec<_> =
                own.drain(first..).map(|share| (loss(&instance, share, to), share)).collect();
            ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            for (loss, mut share) in ranked {
                let load = loads[share.row as usize];
                let (held, most) = (share.share * load, room[to].min(-room[from]));
                let moved = if split { held.min(most) } else { held };
                if loss.is_finite() && most > instance.noise(to) && moved <= room[to] {
                    let part = if moved < held { moved / load } else { share.share };
                    shares.push(Share { facility: to as u32, share: part, ..share });
                    (room[from], room[to]) = (room[from] + moved, room[to] - moved);
                    share.share -= part;
                }
                own.extend(Some(share).filter(|left| left.share > 0.0));
            }
            tried.push(to);
        }
        shares.append(&mut own);
    }
    shares.sort_unstable_by_key(|share| (share.row, share.facility));
    shares
}

/// What a unit of a row's load would cost more at another facility. It is not finite without a load.
fn loss(instance: &Instance, share: Share, to: usize) -> f64 {
    let row = share.row as usize;
    (instance.cost(row, to) - instance.cost(row, share.facility as usize)) / instance.loads[row]
}

/// The facility to which one of a sample of these rows would move most cheaply.
fn cheapest(
    instance: &Instance,
    own: &[Share],
    options: impl Iterator<Item = usize>,
) -> Option<usize> {
    let sample = || own.iter().step_by(own.len().div_ceil(SAMPLE).max(1));
    let losses = options.flat_map(|to| sample().map(move |&share| (loss(instance, share, to), to)));
    losses.filter(|it| it.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
}

/// For every row of the study, the nearest facility.
fn nearest(Pairs { model, open, .. }: &Pairs) -> Vec<usize> {
    if let Some(demand) = model.straight() {
        return demand
            .assign(&Vec::from_iter(open.iter().map(|&at| model.site(at).position)))
            .sites;
    }
    let mut nearest = vec![(f64::INFINITY, 0); model.rows.count()];
    for (facility, &at) in open.iter().enumerate() {
        let site = match at {
            Placement::Fixed(index) => index,
            Placement::Candidate(index) => model.fixed + index,
            Placement::Anywhere(_) => continue,
        };
        for (row, distance) in model.costs.table.iter().flat_map(|it| it.columns()[site].iter()) {
            if distance < nearest[row].0 {
                nearest[row] = (distance, facility);
            }
        }
    }
    nearest.into_iter().map(|(_, facility)| facility).collect()
}
