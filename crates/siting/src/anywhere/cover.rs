//! Covers every row with a set number of discs, whatever the cost.
//!
//! A few rows on the edges decide whether a cover exists, so only those are kept, and more are
//! added whenever they are all covered. Some cover of them has every disc on a row or where two
//! rims cross (Church, 1984). Among those positions, swaps lower the weight left uncovered, and a
//! row that stays uncovered grows heavier (Zhang, Lü, Su, Li, Fang and Ma, 2020).

use pmedian_core::chord_squared;
use pmedian_model::{Border, Ruler, Vector};
use pmedian_study::geom::{Monitor, SeededRng, seeded_rng};
use rand::seq::IndexedRandom;

use super::Spread;
use super::discs::{Disc, nearest_allowed};
use crate::ground::Ground;
use crate::run::Run;

/// The visits to a row at an effort of 1: this many times the square of the number of discs, and
/// at most the second.
const WORK: [f64; 2] = [3e6, 2e9];
/// What a swap costs beside its rows.
const STEP_WORK: usize = 300;
/// The most that the lists of rows and positions may hold.
const MOST_ENTRIES: usize = 20_000_000;

/// A row that has been found uncovered.
struct Critical {
    at: Vector,
    weight: i64,
    /// The positions within reach of it.
    positions: Vec<u32>,
}

struct Cover {
    ruler: Ruler,
    disc: Disc,
    rows: Vec<Critical>,
    /// Each with the rows within its reach.
    positions: Vec<(Vector, Vec<u32>)>,
    /// The position of each new facility.
    open: Vec<usize>,
    /// The facility that moved last, which stays for a step.
    moved: Option<usize>,
    entries: usize,
    work: usize,
}

impl Spread {
    /// As many facilities that reach every row, if the effort finds some.
    pub(super) fn covering(&self, ground: &Ground, run: Run) -> Option<Self> {
        let (fixed, new) = self.sites.split_at(ground.model.fixed);
        let most_work = run.effort * (WORK[0] * (new.len() as f64).powi(2)).min(WORK[1]);
        let is_spent = |cover: &Cover| {
            cover.work as f64 >= most_work || cover.entries > MOST_ENTRIES || run.should_stop()
        };
        let mut cover = Cover::new(ground.ruler, Disc::new(ground.ruler, ground.limit?), new);
        let (mut spread, rng) = (self.clone(), &mut seeded_rng(run.seed, &[]));
        while !is_spent(&cover) {
            for at in spread.farthest_rows(ground) {
                if !is_spent(&cover) {
                    cover.add_row(at, ground.model.border);
                }
            }
            while cover.swap(rng) {
                if is_spent(&cover) {
                    return None;
                }
            }
            let new = cover.open.iter().map(|&position| cover.positions[position].0);
            spread = Self::new(ground, fixed.iter().copied().chain(new).collect());
            // Discs on crossings lean to one side, and centring them often takes in the last rows.
            let eased = spread.clone().eased(ground, 0.03, run);
            if eased.far.is_empty() {
                return Some(eased);
            }
            cover.work += 20 * ground.rows.len() * spread.sites.len().min(32);
        }
        None
    }

    /// Under a service level, polishing gives up on a row once it is out of reach, and so misses a
    /// cover that only just exists. This excuses the farthest rows that the level can spare, or
    /// none, and covers the others.
    pub(super) fn mended(mut self, ground: &Ground, run: Run) -> Self {
        let away = |&row: &usize| {
            let keys = self.sites.iter().map(|&site| chord_squared(site, ground.rows[row].at));
            (keys.fold(f64::INFINITY, f64::min), row)
        };
        let mut far: Vec<_> = self.far.iter().map(away).collect();
        far.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut spare = ground.far_weight.unwrap_or(0.0);
        let mut is_kept = vec![true; ground.rows.len()];
        for (_, row) in far {
            if ground.rows[row].weight <= spare {
                spare -= ground.rows[row].weight;
                is_kept[row] = false;
            }
        }
        let kept = ground.rows.iter().zip(is_kept).filter_map(|(&row, kept)| kept.then_some(row));
        let mut tries = vec![kept.collect::<Vec<_>>(), ground.rows.clone()];
        tries.dedup_by_key(|rows| rows.len());
        for rows in tries.into_iter().filter(|rows| !rows.is_empty()) {
            if self.score.breach > 0.0 && !run.should_stop() {
                let found =
                    super::search(&ground.covering(rows), self.sites.clone(), run.quiet(1.0));
                self = self.or(Self::new(ground, found).polished(ground, ground.tolerance(), run));
            }
        }
        self
    }

    /// Closes one facility after another, while the rest can reach every row and that is cheaper.
    pub(super) fn thinned(mut self, ground: &Ground, run: Run) -> Self {
        let new = |spread: &Self| ground.model.fixed..spread.sites.len();
        while new(&self).len() > 1
            && let Some(smallest) = new(&self).min_by_key(|&site| self.clusters[site].len())
        {
            let mut sites = self.sites.clone();
            sites.remove(smallest);
            let fewer = Self::new(ground, sites).covering(ground, run);
            match fewer.map(|fewer| fewer.polished(ground, ground.tolerance(), run)) {
                Some(fewer) if fewer.score < self.score => self = fewer,
                _ => break,
            }
        }
        self
    }

    /// Each facility's farthest row, where that is out of reach.
    fn farthest_rows(&self, ground: &Ground) -> Vec<Vector> {
        let farthest = |(&site, cluster): (&Vector, &Vec<usize>)| {
            let key = |row: usize| chord_squared(site, ground.rows[row].at);
            let row = cluster.iter().copied().max_by(|&a, &b| key(a).total_cmp(&key(b)))?;
            self.far.binary_search(&row).is_ok().then(|| ground.rows[row].at)
        };
        self.sites.iter().zip(&self.clusters).filter_map(farthest).collect()
    }
}

impl Cover {
    fn new(ruler: Ruler, disc: Disc, sites: &[Vector]) -> Self {
        let positions = sites.iter().map(|&at| (at, Vec::new())).collect();
        let open = (0..sites.len()).collect();
        Self { ruler, disc, rows: Vec::new(), positions, open, moved: None, entries: 0, work: 0 }
    }

    /// Adds a row, and the positions that it defines.
    fn add_row(&mut self, at: Vector, border: Option<Border>) {
        let (disc, row) = (self.disc.around(at), self.rows.len());
        self.rows.push(Critical { at, weight: 1, positions: Vec::new() });
        for position in 0..self.positions.len() {
            self.link(row, position);
        }
        let (mut near, mut added) = (vec![row], vec![border.map_or(at, |it| it.snapped(at))]);
        for (other, critical) in self.rows[..row].iter().enumerate() {
            let crossings = disc.crossings(self.ruler, &disc.around(critical.at));
            if disc.holds(crossings[0]) {
                near.push(other);
                let both = [disc, disc.around(critical.at)];
                added.extend(crossings.into_iter().filter_map(|at| match border {
                    Some(_) => nearest_allowed((self.ruler, border), &both, at),
                    None => Some(at),
                }));
            }
        }
        for at in added {
            self.positions.push((at, Vec::new()));
            near.iter().for_each(|&row| self.link(row, self.positions.len() - 1));
        }
    }

    fn link(&mut self, row: usize, position: usize) {
        let (critical, (at, rows)) = (&mut self.rows[row], &mut self.positions[position]);
        self.work += 1;
        if self.disc.around(critical.at).holds(*at) {
            rows.push(row as u32);
            critical.positions.push(position as u32);
            self.entries += 2;
        }
    }

    /// Makes the best move that covers a random uncovered row. False if there is no such row.
    fn swap(&mut self, rng: &mut SeededRng) -> bool {
        // For each row, the number of facilities that reach it, and one of them.
        let mut reached = vec![(0_u32, 0_u32); self.rows.len()];
        for (facility, &position) in (0..).zip(&self.open) {
            for &row in &self.positions[position].1 {
                reached[row as usize] = (reached[row as usize].0 + 1, facility);
            }
        }
        let (mut uncovered, mut losses) = (Vec::new(), vec![0; self.open.len()]);
        for (row, (critical, &(count, facility))) in self.rows.iter_mut().zip(&reached).enumerate()
        {
            if count == 0 {
                critical.weight += 1;
                uncovered.push(row);
            } else if count == 1 {
                losses[facility as usize] += critical.weight;
            }
        }
        let Some(&target) = uncovered.choose(rng) else { return false };
        if let Some(facility) = self.moved {
            losses[facility] = i64::MAX / 2;
        }
        let (mut best, mut left) = ((i64::MIN, 0, 0), losses.clone());
        for &position in &self.rows[target].positions {
            let (rows, mut gain) = (&self.positions[position as usize].1, 0);
            left.copy_from_slice(&losses);
            for &row in rows {
                let ((count, facility), weight) =
                    (reached[row as usize], self.rows[row as usize].weight);
                gain += if count == 0 { weight } else { 0 };
                left[facility as usize] -= if count == 1 { weight } else { 0 };
            }
            for (facility, loss) in left.iter().enumerate() {
                if gain - loss > best.0 {
                    best = (gain - loss, facility, position as usize);
                }
            }
            self.work += rows.len() + left.len();
        }
        self.work += STEP_WORK + self.rows.len();
        (self.open[best.1], self.moved) = (best.2, Some(best.1));
        true
    }
}
