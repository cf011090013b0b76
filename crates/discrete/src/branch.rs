//! The second stage of heuristic concentration: branch and bound on the Lagrangian relaxation.
//!
//! Give each point a price. A site's gain is the sum of what its points' prices exceed their costs
//! there, and no p sites cost less than all the prices less the p greatest gains. Subgradient steps
//! raise that bound. It closes sites that cannot pay, and opens those that must.

use crate::substitution::substitute;
use crate::{Costs, Effort, Selection};

/// The most steps at the root, and at any other node.
const STEPS: [usize; 2] = [400, 60];
/// At the root, vertex substitution starts from the relaxation's sites this often.
const STEPS_BETWEEN_SEARCHES: usize = 50;
/// After this many steps with no gain, the steps get shorter.
const PATIENCE: usize = 10;

/// The selections that have all of `open`, and otherwise only some of `free`.
#[derive(Clone)]
struct Node {
    open: Vec<usize>,
    free: Vec<usize>,
    prices: Vec<f64>,
}

struct Tree<'a> {
    costs: &'a Costs,
    gap: f64,
    /// Its `work` counts that of the whole search.
    best: Selection,
    /// The most that each price may be. Any prices give a bound, and low ones keep `near` short.
    caps: Vec<f64>,
    /// For each candidate, the points that cost less than their caps there, with those costs.
    near: Vec<Vec<(usize, f64)>>,
}

/// The best p sites that are found, starting from the first p candidates.
pub(crate) fn branch_and_bound(costs: &Costs, p: usize, effort: Effort) -> Selection {
    let free = Vec::from_iter(0..costs.candidates());
    let mut best = substitute(costs, &free[..p], &free);
    if p == 1 {
        return best;
    }
    let (prices, caps): (Vec<f64>, Vec<f64>) = (0..costs.points())
        .map(|point| {
            let mut own: Vec<f64> = best.sites.iter().map(|&site| costs.at(site)[point]).collect();
            own.sort_unstable_by(f64::total_cmp);
            (own[0].midpoint(own[1]), own.get(2).copied().unwrap_or(2.0 * own[1]))
        })
        .unzip();
    let near = |&site: &usize| {
        let all = costs.at(site).iter().copied().enumerate();
        all.filter(|&(point, cost)| cost < caps[point]).collect()
    };
    best.work += costs.reads(p + free.len());
    let near = free.iter().map(near).collect();
    let mut tree = Tree { costs, gap: effort.gap, best, caps, near };
    let mut stack = vec![Node { open: Vec::new(), free, prices }];
    for count in 0..effort.nodes {
        let Some(mut node) = stack.pop() else { break };
        if let Some(site) = tree.relax(&mut node, count == 0) {
            node.free.retain(|&other| other != site);
            stack.push(node.clone());
            node.open.push(site);
            stack.push(node);
        }
    }
    tree.best
}

impl Tree<'_> {
    /// Raises a node's bound, and returns a site to branch on unless that settles the node.
    fn relax(&mut self, node: &mut Node, is_root: bool) -> Option<usize> {
        let mut trial = node.prices.clone();
        let mut slopes = vec![0.0; trial.len()];
        // How often each site has been chosen of late.
        let mut shares = vec![0.0; self.costs.candidates()];
        let (mut highest, mut length, mut idle) = (f64::NEG_INFINITY, 2.0, 0);
        let mut leaders = Vec::new();
        for step in 1..=STEPS[usize::from(!is_root)] {
            let (bound, chosen) = self.choose(node, &trial)?;
            slopes.fill(1.0);
            node.free.iter().for_each(|&site| shares[site] *= 0.9);
            for &site in &chosen {
                shares[site] += 0.1;
                for &(point, cost) in &self.near[site] {
                    slopes[point] -= f64::from(cost < trial[point]);
                }
                self.best.work += self.near[site].len() as u64;
            }
            idle += 1;
            if bound > highest {
                (highest, idle, leaders) = (bound, 0, chosen);
                node.prices.clone_from(&trial);
            } else if idle % PATIENCE == 0 {
                length *= 0.7;
            }
            if is_root && step % STEPS_BETWEEN_SEARCHES == 0 {
                self.keep_better(substitute(self.costs, &leaders, &node.free));
            }
            self.advance(&mut trial, &slopes, length * (self.best.cost - bound));
        }
        self.keep_better(substitute(self.costs, &leaders, &node.free));
        let doubt = |site: &usize| (shares[*site] - 0.5_f64).abs();
        if self.takes_only_choice(node) {
            return None;
        }
        node.free.iter().copied().min_by(|a, b| doubt(a).total_cmp(&doubt(b)))
    }

    /// Whether a node has only one selection left, which is then tried.
    fn takes_only_choice(&mut self, node: &Node) -> bool {
        let p = self.best.sites.len();
        let is_only = node.open.len() == p || node.open.len() + node.free.len() == p;
        if is_only {
            let sites = node.open.iter().chain(&node.free).take(p);
            self.keep_better(self.costs.select(sites.copied().collect(), 0));
        }
        is_only
    }

    /// The bound at these prices and the sites that give it, unless it settles the node. It also
    /// opens and closes each site whose other choice would settle it.
    fn choose(&mut self, node: &mut Node, prices: &[f64]) -> Option<(f64, Vec<usize>)> {
        if self.takes_only_choice(node) {
            return None;
        }
        let mut reads = 0;
        let mut gain = |site: usize| -> f64 {
            reads += self.near[site].len();
            self.near[site].iter().map(|&(point, cost)| (prices[point] - cost).max(0.0)).sum()
        };
        let mut gains: Vec<(f64, usize)> = node.free.iter().map(|&it| (gain(it), it)).collect();
        let open_gain: f64 = node.open.iter().map(|&site| gain(site)).sum();
        self.best.work += reads as u64;
        let wanted = self.best.sites.len() - node.open.len();
        gains.select_nth_unstable_by(wanted, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        // The order that selection leaves is not promised, and would decide the sums' last digits.
        gains[..wanted].sort_unstable_by_key(|gain| gain.1);
        let (taken, left) = gains.split_at(wanted);
        let taken_gain: f64 = taken.iter().map(|gain| gain.0).sum();
        let bound = prices.iter().sum::<f64>() - open_gain - taken_gain;
        let room = self.best.cost * (1.0 - self.gap) - bound;
        if room <= 0.0 {
            return None;
        }
        let chosen = node.open.iter().copied().chain(taken.iter().map(|gain| gain.1)).collect();
        let least_taken = taken.iter().map(|gain| gain.0).fold(f64::INFINITY, f64::min);
        let (forced, unsure): (Vec<_>, Vec<_>) =
            taken.iter().partition(|gain| gain.0 - left[0].0 >= room);
        let hopeful = left.iter().filter(|gain| least_taken - gain.0 < room);
        node.open.extend(forced.iter().map(|gain: &&(f64, usize)| gain.1));
        node.free = unsure.into_iter().chain(hopeful).map(|gain| gain.1).collect();
        node.free.sort_unstable();
        Some((bound, chosen))
    }

    /// Polyak's step towards a bound that is higher by `rise`, with each price on its own scale.
    fn advance(&self, prices: &mut [f64], slopes: &[f64], rise: f64) {
        let slopes = || slopes.iter().zip(&self.caps);
        let squares: f64 = slopes().map(|(slope, cap)| cap * slope * slope).sum();
        if squares > 0.0 {
            for (price, (slope, &cap)) in prices.iter_mut().zip(slopes()) {
                *price = (*price + rise * (cap * slope / squares)).max(0.0).min(cap);
            }
        }
    }

    fn keep_better(&mut self, other: Selection) {
        let work = self.best.work + other.work;
        if other.cost < self.best.cost {
            self.best = other;
        }
        self.best.work = work;
    }
}
