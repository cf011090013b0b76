//! Whole rows under capacities: the generalised assignment problem.
//!
//! The split optimum is rounded, and then mended by shifts, swaps and chains of two shifts. An
//! overload is allowed at a penalty, which rises at each facility that stays overfull and falls
//! once all fit (after Yagiura, Ibaraki and Glover, 2004). Only the rows that the shadow prices
//! make cheap to move take part, so the work grows with the facilities and not with the rows.

use pmedian_study::Share;
use pmedian_study::geom::{Monitor, SeededRng};
use rand::RngExt;

use crate::instance::Instance;
use crate::transport::Transport;

/// The further rounds for which the penalties may rise while nothing has fitted yet.
const PATIENCE: usize = 60;

/// How widely [`pack`] searches.
#[derive(Clone, Copy, Debug)]
pub struct Breadth {
    /// The facilities that a row may go to.
    pub options: usize,
    /// The rows of each facility that may move.
    pub movers: usize,
    /// How often the penalties change.
    pub rounds: usize,
}

impl Transport<'_> {
    /// Rounds the shares. A heavy row is rounded first and the rest solved again, since it takes
    /// many light rows to make room for it. The result may pass a capacity.
    pub fn round(mut self, monitor: &dyn Monitor) -> Vec<Share> {
        let (loads, capacities) = (self.instance.loads, &self.instance.capacities);
        let heavy_from = 2.0 * self.instance.total_load / loads.len() as f64;
        let mut heavy: Vec<usize> =
            (0..loads.len()).filter(|&row| loads[row] > heavy_from).collect();
        heavy.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
        let mut room = capacities.clone();
        for _ in (0..4 * capacities.len()).take_while(|_| !monitor.should_stop()) {
            let is_split = |&row: &usize| self.flow.parts(row).nth(1).is_some();
            let Some(position) = heavy.iter().position(is_split) else { break };
            let row = heavy.remove(position);
            let parts =
                self.flow.parts(row).filter(|part| room[part.facility as usize] >= loads[row]);
            if let Some(part) = largest(parts) {
                room[part.facility as usize] -= loads[row];
                self.flow.pin(row, part.facility as usize);
                self.balance(monitor);
            }
        }
        let parts = (0..loads.len()).filter_map(|row| largest(self.flow.parts(row)));
        parts.map(|part| Share { share: 1.0, ..part }).collect()
    }
}

fn largest(parts: impl Iterator<Item = Share>) -> Option<Share> {
    parts.max_by(|a, b| a.share.total_cmp(&b.share))
}

/// Improves whole shares, and tells whether they then keep every capacity.
pub fn pack(
    instance: &Instance,
    prices: &[f64],
    shares: &mut [Share],
    breadth: Breadth,
    rng: &mut SeededRng,
    monitor: &dyn Monitor,
) -> bool {
    let Some(mut packing) = Packing::new(instance, prices, shares, breadth, monitor) else {
        return false;
    };
    let mut best = (f64::INFINITY, f64::INFINITY);
    let mut record = |packing: &Packing| {
        let overload: f64 = (0..prices.len()).map(|at| packing.overload(at, 0.0)).sum();
        let score = (overload, packing.movers.iter().map(|mover| mover.cost).sum());
        if score < best {
            best = score;
            for mover in &packing.movers {
                shares[mover.share].facility = mover.facility as u32;
            }
        }
        (overload == 0.0, best.0 == 0.0)
    };
    record(&packing);
    for round in 1..=breadth.rounds + PATIENCE {
        packing.descend();
        let (fits, has_fitted) = record(&packing);
        if has_fitted && (round >= breadth.rounds || monitor.should_stop()) {
            return true;
        } else if instance.is_abandoned(monitor) {
            break;
        }
        for facility in 0..prices.len() {
            if fits || packing.overload(facility, 0.0) > 0.0 {
                let factors = if fits { 0.2..0.9 } else { 1.1..1.6 };
                packing.penalties[facility] *= rng.random_range(factors);
                packing.touch(facility);
            }
        }
    }
    false
}

/// A row that may move.
struct Mover {
    share: usize,
    load: f64,
    facility: usize,
    cost: f64,
    /// Where its options lie.
    options: std::ops::Range<usize>,
    /// When it last found no move.
    checked: u64,
}

struct Packing {
    movers: Vec<Mover>,
    /// Each mover's costs and facilities, the cheapest first.
    options: Vec<(f64, usize)>,
    members: Vec<Vec<usize>>,
    /// Each facility's load less its capacity.
    surplus: Vec<f64>,
    /// The surplus at each one's least load. Empty if none has any.
    least_surplus: Vec<f64>,
    penalties: Vec<f64>,
    /// When each facility last changed.
    changed: Vec<u64>,
    clock: u64,
}

impl Packing {
    fn new(
        instance: &Instance,
        prices: &[f64],
        shares: &[Share],
        breadth: Breadth,
        monitor: &dyn Monitor,
    ) -> Option<Self> {
        let facilities = prices.len();
        let room = |at: usize| {
            instance.capacities[at].min(2.0 * instance.total_load.max(instance.min_loads[at]))
        };
        let mut surplus: Vec<f64> =
            (0..facilities).map(|at| -room(at) - instance.noise(at)).collect();
        let at_least = |at: usize| surplus[at] + instance.min_loads[at] - instance.noise(at);
        let has_min_load = instance.min_loads.iter().any(|&least| least > 0.0);
        let least_surplus = (0..facilities).filter(|_| has_min_load).map(at_least).collect();
        let (mut buffer, mut ranked) = (Vec::new(), vec![Vec::new(); facilities]);
        for (index, share) in shares.iter().enumerate() {
            instance.goes_on(index, monitor).then_some(())?;
            let (row, here) = (share.row as usize, share.facility as usize);
            let (load, costs) = (instance.loads[row], instance.costs(row, &mut buffer));
            let priced = |at: usize| costs[at] + prices[at] * load;
            let elsewhere = (0..facilities).filter(|&at| at != here).map(priced);
            let regret = elsewhere.fold(f64::INFINITY, f64::min) - priced(here);
            surplus[here] += load;
            if regret.is_finite() && (load > 0.0 || regret < 0.0) {
                ranked[here].push((regret / load, index));
            }
        }
        let (mut movers, mut options) = (Vec::new(), Vec::new());
        let (mut members, mut regrets) = (vec![Vec::new(); facilities], Vec::new());
        let mut choices = Vec::new();
        for (facility, ranked) in ranked.iter_mut().enumerate() {
            keep_least(ranked, breadth.movers);
            for &(regret, share) in ranked.iter() {
                instance.goes_on(movers.len(), monitor).then_some(())?;
                let row = shares[share].row as usize;
                let (load, costs) = (instance.loads[row], instance.costs(row, &mut buffer));
                choices.clear();
                let others = (0..facilities).filter(|&at| at != facility && costs[at].is_finite());
                choices.extend(others.map(|at| (costs[at] + prices[at] * load, at)));
                keep_least(&mut choices, breadth.options - 1);
                let first = options.len();
                options.extend(choices.iter().map(|&(_, at)| (costs[at], at)));
                options.push((costs[facility], facility));
                options[first..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                members[facility].push(movers.len());
                let (cost, options) = (costs[facility], first..options.len());
                movers.push(Mover { share, load, facility, cost, options, checked: 0 });
                regrets.extend(Some(regret).filter(|&regret| regret > 0.0));
            }
        }
        // A penalty starts a little above the shadow price, by what a cheap move costs.
        let tenth = regrets.len() / 10;
        let step = match regrets.is_empty() {
            true => prices.iter().fold(1e-9, |most, price| price.abs().max(most)),
            false => *regrets.select_nth_unstable_by(tenth, f64::total_cmp).1,
        };
        let penalties = prices.iter().map(|price| price.abs() + step).collect();
        let changed = vec![1; facilities];
        Some(Self {
            movers,
            options,
            members,
            surplus,
            least_surplus,
            penalties,
            changed,
            clock: 1,
        })
    }

    /// By how much a facility would be overfull, or short of its least load, with this further load.
    #[inline]
    fn overload(&self, facility: usize, load: f64) -> f64 {
        let surplus = self.surplus[facility] + load;
        match self.least_surplus.get(facility) {
            _ if surplus > 0.0 => surplus,
            Some(&least) if surplus < least => least - surplus,
            _ => 0.0,
        }
    }

    /// What this further load would add to a facility's penalty.
    #[inline]
    fn charge(&self, facility: usize, load: f64) -> f64 {
        self.penalties[facility] * (self.overload(facility, load) - self.overload(facility, 0.0))
    }

    fn touch(&mut self, facility: usize) {
        self.clock += 1;
        self.changed[facility] = self.clock;
    }

    fn descend(&mut self) {
        // The limit ends a cycle among moves whose gains are only rounding.
        for _ in 0..100 {
            let before = self.clock;
            for index in 0..self.movers.len() {
                self.improve(index);
            }
            if self.clock == before {
                break;
            }
        }
    }

    /// Makes the best move that starts with a gain for this mover, if one pays.
    fn improve(&mut self, index: usize) {
        let mover = &self.movers[index];
        let (from, load) = (mover.facility, mover.load);
        let relief = self.charge(from, -load);
        let (mut best, mut least) = (None, -1e-12 * (mover.cost - relief));
        for &(cost, to) in &self.options[mover.options.clone()] {
            let step = cost - mover.cost;
            // A facility that is short of load may gain by taking the row.
            if step + relief >= 0.0 && self.least_surplus.is_empty() {
                break;
            }
            if to == from || self.changed[from].max(self.changed[to]) <= mover.checked {
                continue;
            }
            let charge = self.charge(to, load);
            if step + relief + charge < least {
                (best, least) = (Some(((cost, to), None)), step + relief + charge);
            }
            for &ejected in self.members[to].iter().filter(|_| charge > 0.0 || relief > 0.0) {
                let other = &self.movers[ejected];
                let so_far = step + self.charge(to, load - other.load) - other.cost;
                for &(next_cost, next) in &self.options[other.options.clone()] {
                    if so_far + relief.min(0.0) + next_cost >= least {
                        break;
                    }
                    let ends = match next == from {
                        true => self.charge(from, other.load - load),
                        false => relief + self.charge(next, other.load),
                    };
                    if next != to && so_far + next_cost + ends < least {
                        least = so_far + next_cost + ends;
                        best = Some(((cost, to), Some((ejected, (next_cost, next)))));
                    }
                }
            }
        }
        self.movers[index].checked = self.clock;
        if let Some((option, ejection)) = best {
            self.shift(index, option);
            ejection.into_iter().for_each(|(ejected, option)| self.shift(ejected, option));
        }
    }

    fn shift(&mut self, index: usize, (cost, to): (f64, usize)) {
        let mover = &mut self.movers[index];
        let from = std::mem::replace(&mut mover.facility, to);
        mover.cost = cost;
        self.surplus[from] -= mover.load;
        self.surplus[to] += mover.load;
        self.members[from].retain(|&member| member != index);
        self.members[to].push(index);
        self.touch(from);
        self.touch(to);
    }
}

/// Keeps the entries with the least numbers, in no particular order.
pub fn keep_least(entries: &mut Vec<(f64, usize)>, count: usize) {
    if entries.len() > count {
        entries.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        entries.truncate(count);
    }
}
