//! The search for a cover: swaps that lower the weight left uncovered, while each row that stays
//! uncovered grows heavier (Zhang, Lü, Su, Li, Fang and Ma, 2020).

use pmedian_model::study::geom::SeededRng;
use rand::RngExt;

use crate::effort::Effort;
use crate::family::Family;

/// A weight is charged to one facility if that alone covers the row, or else to one of these.
const UNCOVERED: u32 = 0;
const SHARED: u32 = 1;
const FIRST_FACILITY: usize = 2;

/// Weights count in this unit. Below it an account holds its own number, so that the least account
/// is found, with its number, by comparisons that need no branch.
const UNIT: i64 = 1 << 20;
const HEAVIEST: i64 = UNIT << 18;
/// Added to an account that may not close.
const BARRED: i64 = 1 << 60;

pub(crate) struct Weighting {
    /// The set of each facility. The first places are those of the two accounts above.
    open: Vec<u32>,
    /// For each row, the account that it is charged to, and its weight.
    rows: Vec<(u32, i64)>,
    /// For each row, the number of facilities that cover it, and the XOR of their numbers.
    covers: Vec<(u32, u32)>,
    /// The weight in each account.
    charged: Vec<i64>,
    uncovered: Vec<u32>,
    /// The step at which each set last opened or closed.
    moved: Vec<u64>,
    /// The facilities that moved last, the latest first.
    latest: [usize; 2],
    pub(crate) steps: u64,
}

impl Weighting {
    /// Opens these sets, and then others up to the count. Every row must have a set.
    pub(crate) fn new(family: &Family, start: &[u32], count: usize, weights: &[i64]) -> Self {
        let mean = weights.iter().map(|it| it / UNIT).sum::<i64>() / weights.len().max(1) as i64;
        let weight = |row: usize| weights.get(row).copied().unwrap_or(mean.max(1) * UNIT);
        let rows: Vec<_> = (0..family.holders.len()).map(|row| (UNCOVERED, weight(row))).collect();
        let mut charged = vec![BARRED; FIRST_FACILITY];
        charged[UNCOVERED as usize] += rows.iter().map(|row| row.1).sum::<i64>();
        let mut search = Self {
            open: vec![0; FIRST_FACILITY],
            covers: vec![(0, 0); rows.len()],
            uncovered: (0..rows.len() as u32).collect(),
            rows,
            charged,
            moved: vec![0; family.sets.len()],
            latest: [SHARED as usize; 2],
            steps: 0,
        };
        let mut start = start.iter().copied();
        while search.open.len() < FIRST_FACILITY + count
            && let Some(set) = start.next().or_else(|| search.greediest(family))
        {
            search.charged.push(search.open.len() as i64);
            search.open.push(set);
            search.toggle(family, search.open.len() - 1, true);
        }
        search
    }

    pub(crate) fn open(&self) -> &[u32] {
        &self.open[FIRST_FACILITY..]
    }

    pub(crate) fn weights(&self) -> Vec<i64> {
        self.rows.iter().map(|row| row.1).collect()
    }

    /// Swaps until every row is covered, or the effort is spent, or this many steps are done in all.
    pub(crate) fn covers(
        &mut self,
        family: &Family,
        steps: u64,
        rng: &mut SeededRng,
        effort: &mut Effort,
    ) -> bool {
        while !self.uncovered.is_empty() && self.steps < steps {
            if self.steps.is_multiple_of(16) && effort.is_spent() {
                break;
            }
            self.swap(family, rng, effort);
        }
        self.uncovered.is_empty()
    }

    fn greediest(&self, family: &Family) -> Option<u32> {
        let gain = |&set: &u32| {
            family.sets[set as usize].iter().filter(|&&it| self.covers[it as usize].0 == 0).count()
        };
        family.holders[*self.uncovered.first()? as usize].iter().copied().max_by_key(gain)
    }

    /// Makes the best swap that covers a random row.
    fn swap(&mut self, family: &Family, rng: &mut SeededRng, effort: &mut Effort) {
        self.steps += 1;
        let target = self.uncovered[rng.random_range(0..self.uncovered.len())];
        // A set that has just moved stays as it is, and of equal moves the stalest is made.
        let tenure = rng.random_range(1..=self.latest.len()).min(self.open().len() - 1);
        let (charged, latest) = (&mut self.charged[..], &self.latest[..tenure]);
        latest.iter().for_each(|&facility| charged[facility] += BARRED);
        let idlest = charged.iter().copied().fold(i64::MAX, i64::min);
        let mut best = ((i64::MAX, 0), 0, 0);
        for &set in &family.holders[target as usize] {
            let (rows, mut least) = (&family.sets[set as usize], idlest);
            for &row in rows {
                let (account, weight) = self.rows[row as usize];
                charged[account as usize] -= weight;
                least = least.min(charged[account as usize]);
            }
            let (moved, left) = (self.moved[set as usize], charged[UNCOVERED as usize]);
            for &row in rows {
                let (account, weight) = self.rows[row as usize];
                charged[account as usize] += weight;
            }
            let is_recent = moved > 0 && moved + tenure.max(1) as u64 >= self.steps;
            let change = (least + left - charged[UNCOVERED as usize]).div_euclid(UNIT);
            let rank = (change + if is_recent { BARRED } else { 0 }, moved);
            if rank < best.0 {
                best = (rank, (least % UNIT) as usize, set);
            }
            effort.add(10 + 2 * rows.len());
        }
        latest.iter().for_each(|&facility| charged[facility] -= BARRED);
        effort.add(300 + charged.len());

        let ((change, _), facility, set) = best;
        self.toggle(family, facility, false);
        self.open[facility] = set;
        self.toggle(family, facility, true);
        self.latest = [facility, self.latest[0]];
        if change >= 0 {
            for &row in &self.uncovered {
                let weight = &mut self.rows[row as usize].1;
                if *weight < HEAVIEST {
                    *weight += UNIT;
                    self.charged[UNCOVERED as usize] += UNIT;
                }
            }
        }
    }

    fn toggle(&mut self, family: &Family, facility: usize, opens: bool) {
        let set = self.open[facility] as usize;
        self.moved[set] = self.steps;
        for &row in &family.sets[set] {
            let (count, who) = &mut self.covers[row as usize];
            *count = if opens { *count + 1 } else { *count - 1 };
            *who ^= facility as u32;
            let (account, weight) = &mut self.rows[row as usize];
            self.charged[*account as usize] -= *weight;
            *account = [UNCOVERED, *who, SHARED][(*count).min(2) as usize];
            self.charged[*account as usize] += *weight;
            if *count == 0 {
                self.uncovered.push(row);
            }
        }
        if opens {
            self.uncovered.retain(|&row| self.covers[row as usize].0 == 0);
        }
    }
}
