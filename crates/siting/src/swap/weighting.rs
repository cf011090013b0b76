//! A search for plans whose cost is mostly that of reaching every row.
//!
//! Where each facility has rows that no other can serve at a fair cost, any swap strands some, and
//! annealing stands still. So a stranded row pays a penalty instead, which starts low and grows for
//! as long as the row waits, and the best swap that reaches such a row is made whether it pays or
//! not. That is the row weighting of Gao and others (2015) for set covering, with costs.

use pmedian_study::geom::{Monitor, SeededRng, seeded_rng};
use rand::RngExt;
use rayon::prelude::*;

use super::Choice;
use crate::run::{Run, log_uniform};

/// The pairs that a search looks at for an effort of 1: so many times each, up to so many in all.
const VISITS: f64 = 4e4;
const WORK: f64 = 4e7;
/// A walk takes this many swaps for each facility.
const SWAPS: usize = 400;
/// With more useful pairs than this, the problem is no covering.
const MOST_PAIRS: usize = 1 << 20;
/// The number of facilities in each walk of a round, less that of the best plan.
const CHANGES: [isize; 4] = [-1, 0, -1, 1];
const NONE: usize = usize::MAX;

/// The pairs that cost a row less than a facility of its own would, as an index and a cost.
struct Pairs {
    of_site: Vec<Vec<(usize, f64)>>,
    /// The cheapest first.
    of_row: Vec<Vec<(usize, f64)>>,
    /// The least and the most by which a stranded row's penalty may grow in a step.
    growth: [f64; 2],
}

impl Choice<'_> {
    /// The better of this choice and what the walks find, if it is of the kind that they suit.
    pub(super) fn by_weighting(mut self, run: Run) -> Self {
        let Some(pairs) = (run.effort > 0.0).then(|| self.useful_pairs()).flatten() else {
            return self;
        };
        let count: usize = pairs.of_row.iter().map(Vec::len).sum();
        let mut budget = run.effort * WORK.min(VISITS * count as f64);
        let opening = &self.sites.opening[self.sites.fixed..];
        let are_alike = opening.iter().all(|&cost| cost == opening[0]);
        for round in 0.. {
            if budget <= 0.0 || run.should_stop() {
                break;
            }
            let walk = |(index, &change): (usize, &isize)| {
                let change = if are_alike { change.min(0) } else { change };
                let rng = &mut seeded_rng(run.seed, &[1 << 32 | round, index as u64]);
                let mut walk = Walk::new(&self, &pairs);
                (walk.best(change, budget / CHANGES.len() as f64, rng, run.monitor), walk.work)
            };
            let walks: Vec<_> = CHANGES.par_iter().enumerate().map(walk).collect();
            for (open, work) in walks.into_iter().filter(|_| !run.should_stop()) {
                budget -= (work + count) as f64;
                let found = open.map(|open| Self::new(self.ground, self.sites, self.reach, &open));
                // Taking equals too lets the walks start from new places.
                self = found.filter(|found| found.score() <= self.score()).unwrap_or(self);
            }
            (run.report)(self.open.len(), self.score());
        }
        self
    }

    /// There are none unless the number of facilities is free, they make up most of the cost, and
    /// most of them have a row that would rather pay for a new one than go to its second.
    fn useful_pairs(&self) -> Option<Pairs> {
        let (ground, sites, new) = (self.ground, self.sites, &self.open[self.sites.fixed..]);
        let opening: f64 = new.iter().map(|&site| sites.opening[site]).sum();
        let is_plain = ground.is_linear && ground.far_weight.is_none() && ground.sides.is_empty();
        if !is_plain || ground.count.is_some() || new.len() < 2 || 2.0 * opening <= self.total.cost
        {
            return None;
        }
        let each = opening / new.len() as f64;
        let mut is_needed = vec![false; sites.len() + 1];
        for [first, second] in &self.links {
            let loss = second.value - first.value;
            is_needed[first.site] |= loss.breach > 0.0 || loss.cost > each;
        }
        let needed = new.iter().filter(|&&site| is_needed[site]).count();
        if self.total.breach > 0.0 || 4 * needed < 3 * new.len() {
            return None;
        }
        let (mut of_site, mut of_row) = (Vec::new(), vec![Vec::new(); ground.rows.len()]);
        let mut seen = 0;
        for (site, &at) in sites.at.iter().enumerate() {
            let rows = ground.within(site, at, self.reach);
            seen += rows.len();
            if seen > MOST_PAIRS {
                return None;
            }
            let cost = |row| (row, self.value(row, ground.key(site, at, &ground.rows[row])).cost);
            let is_useful = |&(row, cost): &(usize, f64)| {
                ground.rows[row].has_demand() && cost <= self.links[row][0].value.cost + each
            };
            let useful: Vec<_> = rows.into_iter().map(cost).filter(is_useful).collect();
            useful.iter().for_each(|&(row, cost)| of_row[row].push((site, cost)));
            of_site.push(useful);
        }
        of_row.iter_mut().for_each(|sites| sites.sort_by(|a, b| a.1.total_cmp(&b.1)));
        let mean_cost = (self.total.cost - opening) / ground.rows.len() as f64;
        let least = (0.1 * mean_cost).clamp(1e-6 * each, 0.005 * each);
        Some(Pairs { of_site, of_row, growth: [least, 0.01 * each] })
    }
}

/// Open sites, among which some rows may be stranded.
struct Walk<'a> {
    start: &'a Choice<'a>,
    pairs: &'a Pairs,
    open: Vec<usize>,
    is_open: Vec<bool>,
    /// The step from which each site may change again.
    free_from: Vec<usize>,
    /// Each row's cheapest open site, what it pays there, and what it would pay at its second.
    served: Vec<(usize, f64, f64)>,
    /// What each row pays with no site, beyond the cost of its dearest pair.
    penalties: Vec<f64>,
    stranded: Vec<usize>,
    /// What closing each open site would add to the cost.
    losses: Vec<f64>,
    /// All zero between uses.
    savings: Vec<f64>,
    cost: f64,
    work: usize,
}

impl<'a> Walk<'a> {
    fn new(start: &'a Choice, pairs: &'a Pairs) -> Self {
        let (sites, rows) = (pairs.of_site.len(), pairs.of_row.len());
        let mut walk = Self {
            start,
            pairs,
            open: Vec::new(),
            is_open: vec![false; sites],
            free_from: vec![0; sites],
            served: vec![(NONE, 0.0, 0.0); rows],
            penalties: vec![0.0; rows],
            stranded: Vec::new(),
            losses: start.sites.opening.iter().map(|cost| -cost).collect(),
            savings: vec![0.0; sites],
            cost: 0.0,
            work: 0,
        };
        walk.stranded.extend((0..rows).filter(|&row| !pairs.of_row[row].is_empty()));
        start.open.iter().for_each(|&site| walk.toggle(site));
        walk
    }

    /// The cheapest sites met that strand no row, with `change` more of them than at the start.
    fn best(
        &mut self,
        change: isize,
        most_work: f64,
        rng: &mut SeededRng,
        monitor: &dyn Monitor,
    ) -> Option<Vec<usize>> {
        let (count, fixed) =
            (self.open.len().saturating_add_signed(change), self.start.sites.fixed);
        if change < 0 {
            self.toggle(self.open[rng.random_range(fixed..self.open.len())]);
        }
        let growth = log_uniform(self.pairs.growth, rng);
        let mut best = (f64::INFINITY, None);
        for step in 0..SWAPS * count {
            if self.work as f64 > most_work || (step % 256 == 0 && monitor.should_stop()) {
                break;
            }
            let row = match self.stranded.len() {
                0 => rng.random_range(0..self.served.len()),
                waiting => self.stranded[rng.random_range(0..waiting)],
            };
            if let Some((opened, closed)) = self.best_swap(row, step, rng) {
                let is_full = self.open.len() == count;
                for site in [opened].into_iter().chain(is_full.then_some(closed)) {
                    self.toggle(site);
                    self.free_from[site] = step + rng.random_range(2..5);
                }
            }
            if self.stranded.is_empty() && self.cost < best.0 {
                best = (self.cost, Some(self.open.clone()));
            }
            for index in 0..self.stranded.len() {
                self.penalties[self.stranded[index]] += growth;
                self.serve(self.stranded[index]);
            }
        }
        best.1
    }

    /// The site to open for a row, and the one to close for it, that cost least and are not tabu.
    fn best_swap(
        &mut self,
        row: usize,
        step: usize,
        rng: &mut SeededRng,
    ) -> Option<(usize, usize)> {
        let (mut best, options) = ((f64::INFINITY, None), &self.pairs.of_row[row]);
        // Starting anywhere breaks ties at random.
        let (last, first) = options.split_at(rng.random_range(0..=options.len()));
        for &(site, _) in first.iter().chain(last) {
            if self.is_open[site] || self.free_from[site] > step {
                continue;
            }
            let mut change = self.start.sites.opening[site];
            for &(row, cost) in &self.pairs.of_site[site] {
                let (owner, paid, second) = self.served[row];
                change += (cost - paid).min(0.0);
                if owner != NONE {
                    self.savings[owner] += (second - cost.max(paid)).max(0.0);
                }
            }
            for &other in &self.open {
                let change = change + self.losses[other] - std::mem::take(&mut self.savings[other]);
                let may_close = other >= self.start.sites.fixed && self.free_from[other] <= step;
                if change < best.0 && may_close {
                    best = (change, Some((site, other)));
                }
            }
            self.work += self.pairs.of_site[site].len() + self.open.len();
        }
        best.1
    }

    fn toggle(&mut self, site: usize) {
        self.is_open[site] ^= true;
        if self.is_open[site] {
            self.open.push(site);
            self.cost += self.start.sites.opening[site];
        } else {
            self.open.retain(|&other| other != site);
            self.cost -= self.start.sites.opening[site];
        }
        self.pairs.of_site[site].iter().for_each(|&(row, _)| self.serve(row));
    }

    /// Finds a row's two cheapest open sites again.
    fn serve(&mut self, row: usize) {
        let options = &self.pairs.of_row[row];
        let none = (NONE, options[options.len() - 1].1 + self.penalties[row]);
        let mut open = options.iter().copied().filter(|option| self.is_open[option.0]);
        let (first, second) = (open.next().unwrap_or(none), open.next().unwrap_or(none));
        let old = std::mem::replace(&mut self.served[row], (first.0, first.1, second.1));
        self.cost += first.1 - old.1;
        self.work += options.len();
        if old.0 != NONE {
            self.losses[old.0] -= old.2 - old.1;
        }
        if first.0 != NONE {
            self.losses[first.0] += second.1 - first.1;
        }
        match (old.0, first.0) {
            (NONE, NONE) => {}
            (NONE, _) => self.stranded.retain(|&other| other != row),
            (_, NONE) => self.stranded.push(row),
            _ => {}
        }
    }
}
