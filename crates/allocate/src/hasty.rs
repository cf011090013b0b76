//! Shares that keep the capacities, for a large allocation that has been stopped.
//!
//! Each row starts at its nearest facility. One that is overfull then fills those that have room, one
//! after another, with the rows that lose least. No step looks at every pair of a row and a facility.

use pmedian_study::geom::Monitor;
use pmedian_study::{Placement, Share};

use crate::instance::{Instance, is_large};
use crate::pairs::Pairs;
use crate::supply::supplied;
use crate::{Allocation, Unserved};

/// So many of a facility's rows choose the next one to fill.
const SAMPLE: usize = 8;
/// The rows that are ranked for one move, as a multiple of what a facility has on average.
const RANKED: usize = 8;
/// The most pairs that the last resort looks at.
const MOST_PAIRS: usize = 1 << 25;

/// Serves the rows with `solve`, unless they are many and the monitor stops that. The quick shares
/// heed no limit but capacities and reach, and if they fail no row in particular is blamed.
pub(crate) fn unless_stopped(
    mut pairs: Pairs,
    sources: &[usize],
    monitor: &dyn Monitor,
    solve: impl FnOnce(&mut Pairs) -> Result<Allocation, Unserved>,
) -> Result<Allocation, Unserved> {
    if !is_large(pairs.rows.len() * pairs.capacities.len()) {
        return solve(&mut pairs);
    }
    let found = match (!monitor.should_stop()).then(|| solve(&mut pairs)) {
        Some(found) if !monitor.should_stop() => return found,
        // Rows that an abandoned solve did not come to would count as unserved.
        Some(Ok(found)) if found.plan.unserved().is_empty() => return Ok(found),
        found => found.and_then(Result::ok),
    };
    let (model, shadow_prices) = (pairs.model, vec![0.0; pairs.open.len()]);
    let plan = supplied(model, &pairs.open[model.fixed..], &pairs.named(&shares(&pairs)), sources);
    let both = found.into_iter().chain(plan.ok().map(|plan| Allocation { plan, shadow_prices }));
    both.min_by(|a, b| a.plan.loss().total_cmp(&b.plan.loss())).ok_or(Unserved { rows: Vec::new() })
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
    if !split && (0..facilities).any(|at| room[at] < -instance.noise(at)) {
        heaviest_first(&instance, &mut shares);
    }
    shares.sort_unstable_by_key(|share| (share.row, share.facility));
    shares
}

/// Where the room that is left is in pieces too small for any row, light rows give way to heavy ones.
fn heaviest_first(instance: &Instance, shares: &mut [Share]) {
    let load = |share: &Share| instance.loads[share.row as usize];
    shares.sort_unstable_by(|a, b| load(b).total_cmp(&load(a)));
    let (mut room, mut pairs_left) = (instance.capacities.clone(), MOST_PAIRS);
    for share in shares {
        let (row, load) = (share.row as usize, load(share));
        let fits = |&at: &usize| load <= room[at] + instance.noise(at);
        if !fits(&(share.facility as usize)) {
            let options = (0..room.len()).filter(fits).map(|at| (instance.cost(row, at), at));
            let best = options.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0.is_finite());
            let Some(((_, to), left)) = best.zip(pairs_left.checked_sub(room.len())) else {
                return;
            };
            (share.facility, pairs_left) = (to as u32, left);
        }
        room[share.facility as usize] -= load;
    }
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
