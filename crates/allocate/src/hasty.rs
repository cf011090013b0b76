//! Shares that keep the limits on loads, for a large allocation that has been stopped.
//!
//! Each row starts at its nearest facility. One that is overfull then fills those that have room, one
//! after another, with the rows that lose least. One that is short of its least load draws likewise on
//! those that can spare some. No step looks at every pair of a row and a facility.

use pmedian_study::geom::Monitor;
use pmedian_study::{Placement, Share};
use rayon::prelude::*;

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
/// heed no limit but loads and reach, and if they fail no row in particular is blamed.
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

/// Each facility's rows that have a load, counted among those with demand, and its load.
struct Clusters<'a> {
    instance: &'a Instance<'a>,
    split: bool,
    members: Vec<Vec<Share>>,
    loads: Vec<f64>,
}

fn shares(pairs: &Pairs) -> Vec<Share> {
    let (instance, split) = (&pairs.instance(&[]), pairs.model.rows.split);
    let facilities = instance.capacities.len();
    let (mut members, mut loads) = (vec![Vec::new(); facilities], vec![0.0; facilities]);
    // Rows with no load never move, and would keep others from being ranked.
    let (nearest, mut unloaded) = (nearest(pairs), Vec::new());
    for (index, &row) in pairs.rows.iter().enumerate() {
        let is_cheaper =
            |&none: &usize| instance.cost(index, none) < instance.cost(index, nearest[row]);
        let facility = (pairs.open.len()..facilities).find(is_cheaper).unwrap_or(nearest[row]);
        let list = if instance.loads[index] > 0.0 { &mut members[facility] } else { &mut unloaded };
        list.push(Share { row: index as u32, facility: facility as u32, share: 1.0 });
        loads[facility] += instance.loads[index];
    }
    let mut clusters = Clusters { instance, split, members, loads };
    (0..facilities).for_each(|facility| clusters.relieve(facility));
    (0..facilities).for_each(|facility| clusters.fill(facility));
    let is_overfull = (0..facilities).any(|at| clusters.room(at) < -instance.noise(at));
    let mut shares = clusters.members.concat();
    if is_overfull && !split {
        heaviest_first(instance, &mut shares);
    }
    shares.extend(unloaded);
    shares.par_sort_unstable_by_key(|share| (share.row, share.facility, share.share.to_bits()));
    shares.dedup_by(|next, kept| {
        let is_same = (next.row, next.facility) == (kept.row, kept.facility);
        kept.share += if is_same { next.share } else { 0.0 };
        is_same
    });
    shares
}

impl Clusters<'_> {
    fn room(&self, facility: usize) -> f64 {
        self.instance.capacities[facility] - self.loads[facility]
    }

    /// The load that a facility has beyond its least.
    fn spare(&self, facility: usize) -> f64 {
        self.loads[facility] - self.instance.min_loads[facility]
    }

    /// The least load that can leave a facility.
    fn lightest(&self, facility: usize) -> f64 {
        let loads = self.members[facility].iter().map(|it| self.instance.loads[it.row as usize]);
        if self.split { 0.0 } else { loads.fold(f64::INFINITY, f64::min) }
    }

    /// Passes a facility's overload to others, as far as they have room.
    fn relieve(&mut self, from: usize) {
        let (instance, mut options) = (self.instance, Vec::from_iter(0..self.loads.len()));
        while self.room(from) < -instance.noise(from) {
            let lightest = self.lightest(from);
            options.retain(|&to| self.room(to) > instance.noise(to) && self.room(to) >= lightest);
            let Some((_, to)) = self.cheapest(options.iter().map(|&to| (from, to))) else { break };
            self.pass(from, to, -self.room(from));
            options.retain(|&other| other != to);
        }
    }

    /// Brings a facility up to its least load, as far as others can spare any.
    fn fill(&mut self, to: usize) {
        let (instance, mut options) = (self.instance, Vec::from_iter(0..self.loads.len()));
        while self.spare(to) < -instance.noise(to) {
            options.retain(|&from| self.spare(from) > instance.noise(from));
            let Some((from, _)) = self.cheapest(options.iter().map(|&from| (from, to))) else {
                break;
            };
            let moved = self.pass(from, to, -self.spare(to));
            options.retain(|&other| other != from || moved > instance.noise(to));
        }
    }

    /// Of some ways from one facility to another, that which one of a sample of rows takes most cheaply.
    fn cheapest(&self, ways: impl Iterator<Item = (usize, usize)>) -> Option<(usize, usize)> {
        let losses = ways.flat_map(|(from, to)| {
            let own = &self.members[from];
            let sample = own.iter().step_by(own.len().div_ceil(SAMPLE).max(1));
            sample.map(move |&share| (loss(self.instance, share, to), (from, to)))
        });
        losses.filter(|it| it.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// Moves the rows that lose least until that is the load wanted, within the limits of both
    /// facilities. Returns the load moved.
    fn pass(&mut self, from: usize, to: usize, wanted: f64) -> f64 {
        let (instance, own) = (self.instance, &mut self.members[from]);
        let first =
            own.len().saturating_sub(RANKED * instance.loads.len().div_ceil(self.loads.len()));
        let mut ranked: Vec<_> =
            own.drain(first..).map(|share| (loss(instance, share, to), share)).collect();
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut passed = 0.0;
        for (loss, mut share) in ranked {
            let load = instance.loads[share.row as usize];
            let (held, allowed) = (share.share * load, self.room(to).min(self.spare(from)));
            let most = allowed.min(wanted - passed);
            let moved = if self.split { held.min(most) } else { held };
            if loss.is_finite()
                && most > instance.noise(to).min(instance.noise(from))
                && moved <= allowed
            {
                let part = if moved < held { moved / load } else { share.share };
                self.members[to].push(Share { facility: to as u32, share: part, ..share });
                self.loads[from] -= moved;
                self.loads[to] += moved;
                passed += moved;
                share.share -= part;
            }
            self.members[from].extend(Some(share).filter(|left| left.share > 0.0));
        }
        passed
    }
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

/// What a unit of a row's load would cost more at another facility.
fn loss(instance: &Instance, share: Share, to: usize) -> f64 {
    let row = share.row as usize;
    (instance.cost(row, to) - instance.cost(row, share.facility as usize)) / instance.loads[row]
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
