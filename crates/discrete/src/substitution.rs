//! Teitz and Bart's vertex substitution.
//!
//! Each candidate in turn takes the place of the site whose loss costs least, if that lowers the
//! cost, until a whole cycle changes nothing. With each point's two cheapest sites at hand, one pass
//! over the points tries a candidate against all p sites, so a cycle reads the table once.

use rand::SeedableRng;
use rand_pcg::Pcg64;

use crate::{Costs, Error, Selection};

/// A gain below this fraction of the sums that it comes from may be rounding error.
const ROUNDING: f64 = 1e-11;

/// Substitutes from `start`, until no exchange of one site for a candidate lowers the cost.
///
/// # Errors
/// If `start` is empty, or has a site that is no candidate or is listed twice.
pub fn vertex_substitution(costs: &Costs, start: &[usize]) -> Result<Selection, Error> {
    costs.check(start)?;
    Ok(substitute(costs, start, &Vec::from_iter(0..costs.candidates())))
}

/// The best result of [`vertex_substitution`] from so many random starts. Those of a smaller number
/// are the first of a larger.
///
/// # Errors
/// If there are no restarts, or `p` is 0 or more than the candidates.
pub fn teitz_bart(costs: &Costs, p: usize, restarts: usize, seed: u64) -> Result<Selection, Error> {
    let mut runs = ranked_runs(costs, p, restarts, seed)?;
    let work = runs.iter().map(|run| run.work).sum();
    Ok(Selection { work, ..runs.swap_remove(0) })
}

/// The result from each random start, the cheapest first.
pub(crate) fn ranked_runs(
    costs: &Costs,
    p: usize,
    restarts: usize,
    seed: u64,
) -> Result<Vec<Selection>, Error> {
    costs.check_count(p)?;
    if restarts == 0 {
        return Err(Error::Restarts);
    }
    let (mut rng, count) = (Pcg64::seed_from_u64(seed), costs.candidates());
    let run = |_| {
        // In the order of a sorted list, each site would crawl across the map in many small steps.
        let order = rand::seq::index::sample(&mut rng, count, count).into_vec();
        substitute(costs, &order[count - p..], &order)
    };
    let mut runs: Vec<Selection> = (0..restarts).map(run).collect();
    runs.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(runs)
}

/// Substitutes these candidates alone, in this order.
pub(crate) fn substitute(costs: &Costs, start: &[usize], candidates: &[usize]) -> Selection {
    if let [site] = *start {
        let each = candidates.iter().map(|&candidate| costs.select(vec![candidate], 0));
        let cheaper = |a: Selection, b: Selection| if b.cost < a.cost { b } else { a };
        let best = each.fold(costs.select(vec![site], 0), cheaper);
        return Selection { work: costs.reads(candidates.len()), ..best };
    }
    let mut service = Service::new(costs, start);
    let mut unchanged = 0;
    for &candidate in candidates.iter().cycle() {
        if unchanged == candidates.len() {
            break;
        }
        unchanged += 1;
        if let Some(slot) = service.slot_for(candidate) {
            service.replace(slot, candidate);
            unchanged = 1;
        }
    }
    costs.select(service.sites, service.work)
}

/// Two or more sites, and the two that serve each point most cheaply.
struct Service<'a> {
    costs: &'a Costs,
    sites: Vec<usize>,
    is_open: Vec<bool>,
    /// For each point, the slots in `sites` of those two, and its cost at each.
    slots: Vec<[usize; 2]>,
    first: Vec<f64>,
    second: Vec<f64>,
    cost: f64,
    /// What closing each site would add to the cost.
    losses: Vec<f64>,
    /// The same with a candidate open.
    trial_losses: Vec<f64>,
    work: u64,
}

impl<'a> Service<'a> {
    fn new(costs: &'a Costs, sites: &[usize]) -> Self {
        let mut service = Self {
            costs,
            sites: sites.to_vec(),
            is_open: vec![false; costs.candidates()],
            slots: vec![[0; 2]; costs.points()],
            first: vec![0.0; costs.points()],
            second: vec![0.0; costs.points()],
            cost: 0.0,
            losses: vec![0.0; sites.len()],
            trial_losses: vec![0.0; sites.len()],
            work: 0,
        };
        sites.iter().for_each(|&site| service.is_open[site] = true);
        (0..costs.points()).for_each(|point| service.rank(point));
        service.sum_up();
        service
    }

    /// The site that a candidate should replace, if any.
    fn slot_for(&mut self, candidate: usize) -> Option<usize> {
        if self.is_open[candidate] {
            return None;
        }
        self.work += self.costs.reads(1);
        self.trial_losses.copy_from_slice(&self.losses);
        let mut gain = 0.0;
        let offers = self.costs.at(candidate).iter().zip(&self.second).enumerate();
        for (point, (&cost, &second)) in offers {
            if cost < second {
                let first = self.first[point];
                gain += (first - cost).max(0.0);
                self.trial_losses[self.slots[point][0]] -= second - cost.max(first);
            }
        }
        let losses = self.trial_losses.iter().copied().enumerate();
        let (slot, loss) = losses.reduce(|a, b| if b.1 < a.1 { b } else { a })?;
        (gain - loss > ROUNDING * (self.cost + self.losses[slot])).then_some(slot)
    }

    fn replace(&mut self, slot: usize, candidate: usize) {
        self.is_open[self.sites[slot]] = false;
        self.is_open[candidate] = true;
        self.sites[slot] = candidate;
        self.work += self.costs.reads(1);
        for (point, &cost) in self.costs.at(candidate).iter().enumerate() {
            if self.slots[point].contains(&slot) {
                self.rank(point);
            } else {
                self.offer(point, slot, cost);
            }
        }
        self.sum_up();
    }

    /// Finds a point's two cheapest sites afresh.
    fn rank(&mut self, point: usize) {
        (self.first[point], self.second[point]) = (f64::INFINITY, f64::INFINITY);
        for slot in 0..self.sites.len() {
            self.offer(point, slot, self.costs.at(self.sites[slot])[point]);
        }
        self.work += self.sites.len() as u64;
    }

    fn offer(&mut self, point: usize, slot: usize, cost: f64) {
        if cost < self.first[point] {
            self.slots[point] = [slot, self.slots[point][0]];
            (self.first[point], self.second[point]) = (cost, self.first[point]);
        } else if cost < self.second[point] {
            (self.slots[point][1], self.second[point]) = (slot, cost);
        }
    }

    fn sum_up(&mut self) {
        self.losses.fill(0.0);
        for (slots, (first, second)) in self.slots.iter().zip(self.first.iter().zip(&self.second)) {
            self.losses[slots[0]] += second - first;
        }
        self.cost = self.first.iter().sum();
    }
}
