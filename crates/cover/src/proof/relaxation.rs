//! The linear relaxation, `min Σ x` with `A x ≥ b` and `x ≥ 0`, solved roughly.
//!
//! The method is the primal–dual hybrid gradient with diagonal steps (Pock and Chambolle, 2011),
//! reflected and drawn towards its last restart (Lu and Yang, 2024). Its time and memory are linear,
//! and any point will do to start from, so rows, cuts and sets may come and go.

use super::constraint::Constraint;
use crate::effort::Effort;

/// How much longer the steps of the shares are, and how much shorter those of the multipliers.
const BALANCE: f32 = 2.0;
/// A restart comes once this share of all the iterations has passed since the last.
const RESTART: f64 = 0.36;

/// The share of each set, and the multiplier of each constraint. None is negative.
#[derive(Clone)]
pub(crate) struct Point {
    pub(crate) shares: Vec<f32>,
    pub(crate) multipliers: Vec<f32>,
}

/// Lists of places with coefficients, in groups of four that are filled up with zeros.
struct Lists {
    entries: Vec<([u32; 4], [f32; 4])>,
    starts: Vec<u32>,
}

impl Lists {
    /// From each entry's list, place and coefficient.
    fn new(count: usize, given: impl Iterator<Item = (u32, u32, f32)> + Clone) -> Self {
        let mut lengths = vec![0_u32; count];
        given.clone().for_each(|(list, ..)| lengths[list as usize] += 1);
        let mut starts = vec![0];
        lengths
            .iter()
            .for_each(|length| starts.push(starts[starts.len() - 1] + length.div_ceil(4)));
        let mut entries = vec![([0; 4], [0.0; 4]); starts[count] as usize];
        let mut next: Vec<usize> = starts.iter().map(|&start| 4 * start as usize).collect();
        given.for_each(|(list, place, coefficient)| {
            let at = &mut next[list as usize];
            (entries[*at / 4].0[*at % 4], entries[*at / 4].1[*at % 4]) = (place, coefficient);
            *at += 1;
        });
        Self { entries, starts }
    }

    fn list(&self, list: usize) -> &[([u32; 4], [f32; 4])] {
        &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    #[inline(always)]
    fn dot(&self, list: usize, values: &[f32]) -> f32 {
        let mut sums = [0.0; 4];
        for (places, times) in self.list(list) {
            let gathered = places.map(|place| values[place as usize]);
            sums = [0, 1, 2, 3].map(|lane| sums[lane] + times[lane] * gathered[lane]);
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }
}

pub(crate) struct Relaxation {
    by_constraint: Lists,
    by_set: Lists,
    least: Vec<f32>,
    /// The sets that are in some constraint, each with its step.
    set_steps: Vec<(u32, f32)>,
    constraint_steps: Vec<f32>,
}

/// A solve in progress.
pub(crate) struct Iterates {
    /// The result of the last plain step.
    pub(crate) result: Point,
    current: Point,
    anchor: Point,
    since_restart: usize,
    pub(crate) count: usize,
}

impl Iterates {
    pub(crate) fn from(result: Point) -> Self {
        Self { current: result.clone(), anchor: result.clone(), result, since_restart: 0, count: 0 }
    }
}

impl Relaxation {
    /// Every constraint must have a set.
    pub(crate) fn new(sets: usize, constraints: &[Constraint], effort: &mut Effort) -> Self {
        let entries = (0..).zip(constraints).flat_map(|(index, constraint)| {
            constraint.terms.iter().map(move |&(set, times)| (index, set, times as f32))
        });
        let by_constraint = Lists::new(constraints.len(), entries.clone());
        let by_set = Lists::new(sets, entries.map(|(index, set, times)| (set, index, times)));
        let least: Vec<f32> = constraints.iter().map(|it| it.least as f32).collect();
        // Cuts are scaled down, or their large coefficients would shorten every step.
        let scales: Vec<f32> = least.iter().map(|least| 1.0 / least.sqrt()).collect();
        let ones = vec![1.0; sets];
        let used = (0..sets).filter(|&set| !by_set.list(set).is_empty());
        let set_steps = used.map(|set| (set as u32, BALANCE / by_set.dot(set, &scales))).collect();
        let step = |index: usize| scales[index] / (BALANCE * by_constraint.dot(index, &ones));
        let constraint_steps = (0..least.len()).map(step).collect();
        effort.add(40 * by_set.entries.len());
        Self { by_constraint, by_set, least, set_steps, constraint_steps }
    }

    /// Iterates, with the sets that are barred held at 0.
    pub(crate) fn advance(
        &self,
        iterates: &mut Iterates,
        count: usize,
        barred: &[u32],
        effort: &mut Effort,
    ) {
        let Iterates { result, current, anchor, since_restart, .. } = iterates;
        let mut reflected = vec![0.0; result.shares.len()];
        for _ in 0..count {
            *since_restart += 1;
            let pull = 1.0 / (*since_restart + 1) as f32;
            for &(set, step) in &self.set_steps {
                let (set, old) = (set as usize, current.shares[set as usize]);
                let share =
                    positive(old + step * (self.by_set.dot(set, &current.multipliers) - 1.0));
                (result.shares[set], reflected[set]) = (share, 2.0 * share - old);
                current.shares[set] = reflected[set] + pull * (anchor.shares[set] - reflected[set]);
            }
            for set in barred.iter().map(|&set| set as usize) {
                (result.shares[set], reflected[set], current.shares[set]) = (0.0, 0.0, 0.0);
            }
            for (index, step) in self.constraint_steps.iter().enumerate() {
                let (old, short) = (
                    current.multipliers[index],
                    self.least[index] - self.by_constraint.dot(index, &reflected),
                );
                result.multipliers[index] = positive(old + step * short);
                let reflected = 2.0 * result.multipliers[index] - old;
                current.multipliers[index] =
                    reflected + pull * (anchor.multipliers[index] - reflected);
            }
        }
        effort.add(
            (count + 2)
                * (3 * self.by_set.entries.len() + 3 * (self.set_steps.len() + self.least.len())),
        );
        iterates.count += count;
        if iterates.since_restart as f64 >= RESTART * iterates.count as f64 {
            *iterates =
                Iterates { count: iterates.count, ..Iterates::from(iterates.result.clone()) };
        }
    }

    /// The Lagrangian, whose error is the product of those of the shares and the multipliers.
    pub(crate) fn estimate(&self, point: &Point) -> f64 {
        let short = |index: usize| self.least[index] - self.by_constraint.dot(index, &point.shares);
        let priced = point.multipliers.iter().enumerate().map(|(index, it)| short(index) * it);
        point.shares.iter().copied().chain(priced).map(f64::from).sum()
    }
}

/// Also turns a NaN into 0.
pub(super) fn positive(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}
