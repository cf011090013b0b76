//! Rounds of walks. Where facilities are many, each walk takes a few neighbours and the rows that
//! they serve, so that its tries are cheap and its gains add to the others' (POPMUSIC: Taillard
//! and Voß, 2002).

use pmedian_study::Share;
use pmedian_study::geom::{Monitor, SeededRng, seeded_rng};
use rand::seq::{IndexedRandom, SliceRandom};
use rayon::prelude::*;

use super::layout::{Deployment, Part};
use crate::ground::{Row, least};
use crate::run::Run;

/// The facilities of a group, drawn for each round.
const SIZES: [usize; 4] = [5, 8, 12, 25];
/// The walks of a round in which one group holds every facility.
const COPIES: usize = 2;
/// The pairs of a row and a facility that are tried at an effort of 1, with at most `TRIES` for
/// each facility. A try costs as much as `OVERHEAD` more facilities would.
const WORK: f64 = 2e7;
const TRIES: f64 = 100.0;
const OVERHEAD: usize = 10;

impl Part<'_> {
    /// Alternates to the last digits.
    pub(super) fn polished(&self, layout: Deployment, rng: &mut SeededRng) -> Deployment {
        let (tolerance, depots) = (self.terms.ground.tolerance(), layout.depots.clone());
        let polished = match self.splits {
            true => self.settle(depots, 300, tolerance, f64::INFINITY),
            false => self.repack(layout.clone(), 30, tolerance, rng),
        };
        if polished.score() < layout.score() { polished } else { layout }
    }

    /// The best that the effort finds from a layout.
    pub(super) fn search(&self, mut best: Deployment, run: Run) -> Deployment {
        let (rows, facilities) = (self.rows.len(), best.depots.len());
        let one_try = (rows * (facilities.min(SIZES[3]) + OVERHEAD)) as f64;
        let mut budget = run.effort * WORK.min(TRIES * facilities.max(3) as f64 * one_try);
        for round in 0.. {
            (run.report)(best.depots.len(), best.score());
            if budget < one_try || best.score().is_perfect() || run.should_stop() {
                break;
            }
            let rng = &mut seeded_rng(run.seed, &[round]);
            let size = SIZES.choose(rng).map_or(0, |&size| size.min(best.depots.len()));
            let is_whole = 3 * size >= 2 * best.depots.len();
            let size = if is_whole { best.depots.len() } else { size };
            let work = (rows * (size + OVERHEAD) * if is_whole { COPIES } else { 1 }) as f64;
            let tries = (size.max(4) as f64 * (4.0 + 0.5 * round as f64).min(40.0))
                .min(budget / work)
                .ceil();
            budget -= tries * work;
            let seeds = |index: usize| seeded_rng(run.seed, &[round, index as u64]);
            let tried = if is_whole {
                let walk = |copy| self.walk(best.clone(), tries as usize, &mut seeds(copy));
                let walks: Vec<Deployment> = (0..COPIES).into_par_iter().map(walk).collect();
                walks
                    .into_iter()
                    .fold(best.clone(), |a, b| if b.score() < a.score() { b } else { a })
            } else {
                self.walk_groups(&best, &self.groups(&best, size, rng), tries as usize, seeds)
            };
            if tried.score() < best.score() && !run.should_stop() {
                let polished = self.polished(tried.clone(), rng);
                best = if run.should_stop() { tried } else { polished };
            }
        }
        best
    }

    /// Splits the facilities into groups around random rows. The last are what is left here and
    /// there, and so let a facility move a long way.
    fn groups(&self, layout: &Deployment, size: usize, rng: &mut SeededRng) -> Vec<Vec<usize>> {
        let (mut is_grouped, mut groups) = (vec![false; layout.depots.len()], Vec::new());
        let mut shares = layout.shares.clone();
        shares.shuffle(rng);
        for share in shares {
            if !is_grouped[share.facility as usize] {
                let (row, left) = (
                    &self.rows[share.row as usize],
                    (0..is_grouped.len()).filter(|&at| !is_grouped[at]),
                );
                let group =
                    least(left.map(|at| (self.terms.distance(&layout.depots[at], row), at)), size);
                group.iter().for_each(|&at| is_grouped[at] = true);
                groups.push(group);
            }
        }
        groups.extend(Some((0..is_grouped.len()).filter(|&at| !is_grouped[at]).collect()));
        groups.retain(|group: &Vec<usize>| !group.is_empty());
        groups
    }

    fn walk_groups(
        &self,
        layout: &Deployment,
        groups: &[Vec<usize>],
        tries: usize,
        seeds: impl Fn(usize) -> SeededRng + Sync,
    ) -> Deployment {
        let (terms, clusters) = (self.terms, layout.clusters());
        let mut taken = vec![false; terms.capacities.len()];
        layout.depots.iter().for_each(|depot| taken[depot.site] = !terms.is_anywhere());
        // What goes unserved is left to the group of its nearest facility.
        let mut unserved = vec![Vec::new(); clusters.len()];
        for left in self.unserved(&layout.shares, clusters.len()) {
            let distances =
                layout.depots.iter().map(|it| terms.distance(it, &self.rows[left.row as usize]));
            least(distances.zip(0..), 1).into_iter().for_each(|at| unserved[at].push(left));
        }
        let walk = |(index, group): (usize, &Vec<usize>)| {
            // Each share becomes a row of its own.
            let (mut sources, mut shares) = (Vec::<Share>::new(), Vec::new());
            for (facility, &at) in (0..).zip(group) {
                sources.extend(&clusters[at]);
                let rows = shares.len() as u32..sources.len() as u32;
                shares.extend(rows.map(|row| Share { row, facility, share: 1.0 }));
            }
            sources.extend(group.iter().flat_map(|&at| &unserved[at]));
            let row = |&Share { row, share, .. }: &Share| {
                let row = self.rows[row as usize];
                Row {
                    weight: share * row.weight,
                    load: share * row.load,
                    unserved: share * row.unserved,
                    ..row
                }
            };
            let mut elsewhere = taken.clone();
            group.iter().for_each(|&at| elsewhere[layout.depots[at].site] = false);
            let mut part = Part::new(terms, sources.iter().map(row).collect(), self.monitor);
            (part.splits, part.taken) = (self.splits, &elsewhere);
            let others =
                layout.depots.iter().map(|depot| depot.site).filter(|&site| elsewhere[site]);
            part.room = terms.ground.sides.after(self.room.clone(), others);
            let before = part.appraise(group.iter().map(|&at| layout.depots[at]).collect(), shares);
            (part.walk(before.clone(), tries, &mut seeds(index)), before, sources)
        };
        let walks: Vec<_> = groups.par_iter().enumerate().map(walk).collect();
        let (mut depots, mut shares) = (Vec::new(), Vec::new());
        for (after, before, sources) in walks {
            // Two groups may have opened the same candidate.
            let clashes = after.depots.iter().any(|depot| {
                taken[depot.site] && before.depots.iter().all(|old| old.site != depot.site)
            });
            let kept = if clashes { before } else { after };
            kept.depots.iter().for_each(|depot| taken[depot.site] = !terms.is_anywhere());
            shares.extend(kept.shares.iter().map(|share| Share {
                row: sources[share.row as usize].row,
                facility: depots.len() as u32 + share.facility,
                share: sources[share.row as usize].share * share.share,
            }));
            depots.extend(kept.depots);
        }
        shares.sort_by_key(|share| (share.row, share.facility));
        shares.dedup_by(|next, kept| {
            let is_same = (next.row, next.facility) == (kept.row, kept.facility);
            kept.share += if is_same { next.share } else { 0.0 };
            is_same
        });
        self.appraise(depots, shares)
    }
}
