//! A case of the proof: its constraints, the sets that are left, and their relaxation.

use super::constraint::{Bound, Constraint, DERIVED};
use super::relaxation::{Iterates, Point, Relaxation, positive};
use crate::effort::Effort;

/// The iterations between two looks at the result.
const ITERATIONS: usize = 50;
/// The most iterations of a solve whose value seems to be below the count, and above it.
const MOST_ITERATIONS: [usize; 2] = [200, 800];
/// Cuts go on while so many rounds close this share of the gap: below the root, and at the root.
const CUT_PROGRESS: [(usize, f64); 2] = [(1, 0.2), (4, 0.15)];
/// Where a row has more sets than this, cuts are so dense that branching alone is quicker.
const MOST_SETS_TO_CUT: usize = 200;

#[derive(Clone)]
pub(crate) struct Node {
    /// First those of the rows, in order. None has a set that is shut.
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) is_shut: Vec<bool>,
    pub(crate) point: Point,
    /// The relaxation's value before each round of cuts.
    pub(crate) values: Vec<f64>,
}

/// A node's solve, which may last several turns.
#[derive(Default)]
pub(crate) struct Solve {
    iterations: usize,
    /// The relaxation of the sets that are in play, and which those are.
    running: Option<(Relaxation, Iterates, Vec<bool>)>,
}

impl Node {
    /// Iterates until the bound passes the count, or clearly will not. Returns it with an estimate
    /// of the relaxation's value, unless the turn ends first.
    pub(crate) fn solve(
        &mut self,
        count: usize,
        solve: &mut Solve,
        effort: &mut Effort,
    ) -> Option<(Bound, f64)> {
        if let Some(empty) = self.constraints.iter().find(|it| it.terms.is_empty()) {
            let multiplier = (2 * count + 2) as f32;
            return Some((
                Bound::new(std::slice::from_ref(empty), &[multiplier], &self.is_shut),
                f64::INFINITY,
            ));
        }
        while !effort.is_spent() {
            let (relaxation, iterates, is_in_play) = solve.running.get_or_insert_with(|| {
                let (constraints, is_in_play) = self.in_play(effort);
                let relaxation = Relaxation::new(is_in_play.len(), &constraints, effort);
                (relaxation, Iterates::from(self.point.clone()), is_in_play)
            });
            relaxation.advance(iterates, ITERATIONS, &[], effort);
            solve.iterations += ITERATIONS;
            self.point.clone_from(&iterates.result);
            let worths = self.worths(&self.point.multipliers);
            let (multipliers, floor) = self.feasible(&worths);
            effort.add(3 * self.entries());
            let (value, count) = (relaxation.estimate(&self.point), count as f64);
            let error = (value - floor).abs();
            let is_clear = error < (0.3 * (count - value)).min(0.01 * count) || error < 1e-3;
            let most = MOST_ITERATIONS[usize::from(value > count)];
            if floor > count + 1e-3 || is_clear || solve.iterations >= most {
                *solve = Solve::default();
                effort.add(2 * self.entries());
                return Some((Bound::new(&self.constraints, &multipliers, &self.is_shut), value));
            }
            let is_missed = |(&worth, &is_in_play): (&f32, &bool)| worth > 1.0 && !is_in_play;
            let in_play = is_in_play.iter().filter(|it| **it).count();
            if worths.iter().zip(is_in_play.iter()).any(is_missed) || in_play > 2 * self.play_size()
            {
                solve.running = None;
            }
        }
        None
    }

    /// What each set earns at these multipliers.
    fn worths(&self, multipliers: &[f32]) -> Vec<f32> {
        let mut worths = vec![0.0; self.is_shut.len()];
        for (constraint, multiplier) in
            self.constraints.iter().zip(multipliers).filter(|it| *it.1 > 0.0)
        {
            constraint
                .terms
                .iter()
                .for_each(|&(set, times)| worths[set as usize] += multiplier * times as f32);
        }
        worths
    }

    /// Multipliers at which no set is worth more than 1, and the bound that they give. Each is
    /// lowered as far as its dearest set needs, and then raised as far as its sets allow.
    fn feasible(&self, worths: &[f32]) -> (Vec<f32>, f64) {
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let mut multipliers = self.point.multipliers.clone();
        for (constraint, multiplier) in
            self.constraints.iter().zip(&mut multipliers).filter(|it| *it.1 > 0.0)
        {
            *multiplier /=
                constraint.terms.iter().map(|it| worths[it.0 as usize]).fold(1.0, larger);
        }
        let (mut worths, mut bound) = (self.worths(&multipliers), 0.0);
        for (constraint, multiplier) in
            self.constraints.iter().zip(&mut multipliers).filter(|it| *it.1 > 0.0)
        {
            let terms = constraint.terms.iter().map(|&(set, times)| (set as usize, times as f32));
            let excesses = terms.clone().map(|(set, times)| (worths[set] - 1.0) / times);
            let room = positive(-excesses.fold(-1.0, larger));
            terms.for_each(|(set, times)| worths[set] += room * times);
            *multiplier += room;
            bound += f64::from(*multiplier) * f64::from(constraint.least);
        }
        (multipliers, bound)
    }

    /// How many sets with no share are worth iterating on.
    fn play_size(&self) -> usize {
        let priced = self.point.multipliers.iter().filter(|it| **it > 0.0).count();
        if priced == 0 { self.is_shut.len() } else { 30 + 2 * priced }
    }

    /// The constraints with only the sets that have a share or nearly earn one, and which those are.
    pub(crate) fn in_play(&self, effort: &mut Effort) -> (Vec<Constraint>, Vec<bool>) {
        let worths = self.worths(&self.point.multipliers);
        let mut sorted = worths.clone();
        let last = self.play_size().min(sorted.len() - 1);
        let least = *sorted.select_nth_unstable_by(last, |a, b| b.total_cmp(a)).1;
        let is_in_play = |(worth, share): (&f32, &f32)| *worth >= least.min(1.0) || *share > 0.0;
        let mut is_in_play: Vec<bool> =
            worths.iter().zip(&self.point.shares).map(is_in_play).collect();
        for sets in self.constraints.iter().map(|it| it.terms.iter().map(|term| term.0 as usize)) {
            if !sets.clone().any(|set| is_in_play[set]) {
                sets.for_each(|set| is_in_play[set] = true);
            }
        }
        effort.add(3 * self.entries());
        let thinned = |it: &Constraint| {
            let terms = it.terms.iter().copied().filter(|term| is_in_play[term.0 as usize]);
            Constraint { terms: terms.collect(), ..*it }
        };
        (self.constraints.iter().map(thinned).collect(), is_in_play)
    }

    pub(crate) fn entries(&self) -> usize {
        self.constraints.iter().map(|constraint| constraint.terms.len()).sum()
    }

    pub(crate) fn add(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
        self.point.multipliers.push(0.0);
    }

    pub(crate) fn shut(&mut self, sets: &[u32]) {
        for &set in sets {
            (self.is_shut[set as usize], self.point.shares[set as usize]) = (true, 0.0);
        }
        for constraint in &mut self.constraints {
            constraint.terms.retain(|term| !self.is_shut[term.0 as usize]);
        }
    }

    /// Drops the cuts that count for nothing.
    pub(crate) fn drop_idle_cuts(&mut self) {
        let priced = self.constraints.drain(..).zip(self.point.multipliers.drain(..));
        let matters = |(it, multiplier): &(Constraint, f32)| {
            it.least == 1 || *multiplier > 1e-3 || it.slack(&self.point.shares) < 0.0
        };
        (self.constraints, self.point.multipliers) = priced.filter(matters).unzip();
    }

    /// Whether the last rounds of cuts closed enough of what is left.
    pub(crate) fn is_worth_cutting(&self, value: f64, count: usize, is_root: bool) -> bool {
        let (rounds, share) = CUT_PROGRESS[usize::from(is_root)];
        let rows = self.constraints.iter().take_while(|it| it.id < DERIVED);
        if rows.clone().map(|it| it.terms.len()).sum::<usize>() > MOST_SETS_TO_CUT * rows.count() {
            return false;
        }
        let Some(earlier) = self.values.len().checked_sub(rounds) else { return true };
        let left = (count as f64 - self.values[earlier]).max(0.01);
        value - self.values[earlier] > share * left
    }
}
