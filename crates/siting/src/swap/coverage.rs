//! Annealing for the most weight covered by a set number of sites.
//!
//! Only who covers whom counts here, so each site's rows are listed once, and a site's gain is one
//! sum over its list. A step lifts one facility, and sets it down on the best of a few sites after
//! adding Gumbel noise to their gains, which is a heat bath.

use pmedian_study::geom::{Monitor, SeededRng, seeded_rng};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::Choice;
use crate::ground::{Ground, Sites};
use crate::run::{Run, log_uniform};

/// With more pairs within reach than this, the lists are not made.
const MOST_PAIRS: usize = 1 << 25;
/// The sites tried in a step: neighbours, others that share a row, and those of any row.
const TRIED: [usize; 3] = [6, 3, 3];
/// The copies that a round anneals. It is fixed, so that threads do not change the result.
const COPIES: u64 = 2;
/// The rows that each copy adds up at an effort of 1, in at most so many steps for each facility.
const WORK: f64 = 6e8;
const MOST_SWEEPS: f64 = 20_000.0;
/// The first temperature is in this range, as a share of the weight that a facility covers.
const HEAT: [f64; 2] = [0.015, 0.04];
/// The last temperature, as a share of the first.
const COOLING: f64 = 0.1;
const NOISES: usize = 1 << 12;

/// Who covers whom, among the rows that have weight and that no fixed site covers.
#[derive(Clone)]
pub(crate) struct Covers {
    rows_of: Vec<Vec<u32>>,
    sites_of: Vec<Vec<u32>>,
    /// Those that some site covers.
    rows: Vec<u32>,
    /// Evenly spaced quantiles of Gumbel's distribution.
    noises: Vec<f64>,
}

impl Covers {
    /// There are none if the lists would be too long.
    pub(crate) fn new(ground: &Ground, sites: &Sites) -> Option<Self> {
        let within = |site: usize| ground.within(site, sites.at[site], ground.reach);
        let sample = (0..sites.len()).step_by(sites.len().div_ceil(32));
        let mean = sample.clone().map(|site| within(site).len()).sum::<usize>() / sample.len();
        if mean * sites.len() > MOST_PAIRS {
            return None;
        }
        let mut counts: Vec<bool> = ground.rows.iter().map(|row| row.weight > 0.0).collect();
        (0..sites.fixed).flat_map(within).for_each(|row| counts[row] = false);
        let listed = |site: usize| {
            let mut rows: Vec<u32> =
                within(site).into_iter().filter(|&row| counts[row]).map(|row| row as u32).collect();
            rows.sort_unstable();
            rows
        };
        let rows_of: Vec<_> =
            (0..sites.len()).into_par_iter().with_min_len(256).map(listed).collect();
        let mut sites_of = vec![Vec::new(); counts.len()];
        for (site, rows) in (0..).zip(&rows_of) {
            rows.iter().for_each(|&row| sites_of[row as usize].push(site));
        }
        let rows =
            (0..counts.len() as u32).filter(|&row| !sites_of[row as usize].is_empty()).collect();
        let noise = |rank: usize| -libm::log(-libm::log((rank as f64 + 0.5) / NOISES as f64));
        Some(Self { rows_of, sites_of, rows, noises: (0..NOISES).map(noise).collect() })
    }
}

/// Open sites, and what they leave uncovered.
struct Bath<'a> {
    ground: &'a Ground<'a>,
    sites: &'a Sites,
    covers: &'a Covers,
    /// The new ones.
    open: Vec<usize>,
    is_open: Vec<bool>,
    /// For each row, how many cover it, and its weight if none does.
    counts: Vec<u32>,
    gains: Vec<f64>,
    covered: f64,
}

impl<'a> Bath<'a> {
    fn new(choice: &Choice<'a>, covers: &'a Covers) -> Self {
        let &Choice { ground, sites, .. } = choice;
        let mut bath = Self {
            ground,
            sites,
            covers,
            open: choice.open[sites.fixed..].to_vec(),
            is_open: vec![false; sites.len()],
            counts: vec![0; ground.rows.len()],
            gains: ground.rows.iter().map(|row| row.weight).collect(),
            covered: 0.0,
        };
        for &site in &choice.open[sites.fixed..] {
            bath.covered += bath.gain(site);
            bath.set_down(site);
        }
        bath
    }

    #[inline(always)]
    fn gain(&self, site: usize) -> f64 {
        let (fours, rest) = self.covers.rows_of[site].as_chunks::<4>();
        let mut sums = [rest.iter().map(|&row| self.gains[row as usize]).sum(), 0.0, 0.0, 0.0];
        for four in fours {
            sums = std::array::from_fn(|lane| sums[lane] + self.gains[four[lane] as usize]);
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }

    fn set_down(&mut self, site: usize) {
        self.is_open[site] = true;
        for &row in &self.covers.rows_of[site] {
            self.counts[row as usize] += 1;
            self.gains[row as usize] = 0.0;
        }
    }

    fn lift(&mut self, site: usize) {
        self.is_open[site] = false;
        for row in self.covers.rows_of[site].iter().map(|&row| row as usize) {
            self.counts[row] -= 1;
            self.gains[row] = f64::from(self.counts[row] == 0) * self.ground.rows[row].weight;
        }
    }

    /// A site that covers one of these rows, or of a few of them one that is not covered.
    fn covering(&self, rows: &[u32], tries: usize, rng: &mut SeededRng) -> Option<usize> {
        let mut drawn = (0..tries).filter_map(|_| rows.choose(rng).map(|&row| row as usize));
        let first = drawn.next()?;
        let row =
            [first].into_iter().chain(drawn).find(|&row| self.counts[row] == 0).unwrap_or(first);
        self.covers.sites_of[row].choose(rng).map(|&site| site as usize)
    }

    fn step(&mut self, facility: usize, temperature: f64, rng: &mut SeededRng) {
        let (covers, old) = (self.covers, self.open[facility]);
        self.lift(old);
        let noise = |rng: &mut SeededRng| {
            temperature * covers.noises[rng.random::<u32>() as usize % NOISES]
        };
        let (before, neighbours) = (self.gain(old), self.sites.neighbours(self.ground, old));
        let mut best = (before + noise(rng), before, old);
        for turn in 0..TRIED.iter().sum() {
            let site = match turn {
                _ if turn < TRIED[0] => neighbours.choose(rng).copied(),
                _ if turn < TRIED[0] + TRIED[1] => self.covering(&covers.rows_of[old], 1, rng),
                _ => self.covering(&covers.rows, 4, rng),
            };
            if let Some(site) = site.filter(|&site| !self.is_open[site]) {
                let gain = self.gain(site);
                best = Some((gain + noise(rng), gain, site))
                    .filter(|it| it.0 > best.0)
                    .unwrap_or(best);
            }
        }
        self.covered += best.1 - before;
        self.open[facility] = best.2;
        self.set_down(best.2);
    }

    /// The best sites met while it cools.
    fn annealed(mut self, sweeps: usize, rng: &mut SeededRng, monitor: &dyn Monitor) -> Vec<usize> {
        let first = log_uniform(HEAT, rng) * self.covered / self.open.len() as f64;
        let mut best = (f64::NEG_INFINITY, Vec::new());
        for sweep in 0..sweeps {
            let temperature = first * libm::pow(COOLING, sweep as f64 / sweeps as f64);
            (0..self.open.len()).for_each(|facility| self.step(facility, temperature, rng));
            // An early best is the start itself, which has nothing to add in a merge.
            if 2 * sweep >= sweeps && self.covered > best.0 {
                best = (self.covered, self.open.clone());
            }
            if sweep % 256_usize.div_ceil(self.open.len()) == 0 && monitor.should_stop() {
                break;
            }
        }
        if best.1.is_empty() { self.open } else { best.1 }
    }
}

impl Choice<'_> {
    /// The best choice that the effort finds from this one, which has the right number of sites.
    pub(super) fn covering_most(mut self, covers: &Covers, run: Run) -> Self {
        let new = &self.open[self.sites.fixed..];
        let listed: usize = new.iter().map(|&site| covers.rows_of[site].len() + 16).sum();
        let sweep_work = (listed * (TRIED.iter().sum::<usize>() + 4)) as f64;
        let most = MOST_SWEEPS.min(self.sites.len() as f64 * 20.0);
        let (mut spent, budget) = (0.0, run.effort * (WORK / sweep_work).min(most));
        for round in 0.. {
            if spent >= budget || self.score().is_perfect() || run.should_stop() {
                break;
            }
            // Short anneals come first, for the sake of a search that is soon stopped.
            let sweeps = (2.0 * spent).max(0.05 * budget).min(budget - spent).max(8.0);
            let anneal = |copy: u64| {
                let rng = &mut seeded_rng(run.seed, &[round, copy]);
                let open = Bath::new(&self, covers).annealed(sweeps as usize, rng, run.monitor);
                let mut choice = Self::new(self.ground, self.sites, self.reach, &open);
                choice.settle(rng, run.monitor);
                choice
            };
            let copies: Vec<Self> = (0..COPIES).into_par_iter().map(anneal).collect();
            if run.should_stop() {
                break;
            }
            spent += sweeps;
            self = copies.into_iter().fold(self, Self::merge);
            (run.report)(self.open.len(), self.score());
        }
        self
    }
}
