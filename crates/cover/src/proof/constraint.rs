//! The constraints of the linear relaxation: each asks for at least so many of some sets.

use pmedian_certificate::CoverProof;

const UNIT: i128 = CoverProof::UNIT as i128;

/// The ids of cuts and branches start here, so that they stay as they are when rows are added.
pub(crate) const DERIVED: u32 = 1 << 31;

#[derive(Clone)]
pub(crate) struct Constraint {
    /// A kept row, or [`DERIVED`] plus the place of its node in the proof.
    pub(crate) id: u32,
    /// Sets in ascending order, each with its coefficient.
    pub(crate) terms: Vec<(u32, u32)>,
    pub(crate) least: u32,
}

impl Constraint {
    pub(crate) fn one_of(id: u32, sets: &[u32]) -> Self {
        Self { id, terms: sets.iter().map(|&set| (set, 1)).collect(), least: 1 }
    }

    pub(crate) fn slack(&self, shares: &[f32]) -> f32 {
        let terms = self.terms.iter().map(|&(set, times)| times as f32 * shares[set as usize]);
        terms.sum::<f32>() - self.least as f32
    }

    /// Half of the sum of the constraints, with every number rounded up. `sums` is scratch with a
    /// place for each set, and is left all zero.
    pub(crate) fn halved<'a>(parts: impl Iterator<Item = &'a Self>, sums: &mut [u32]) -> Self {
        let mut least = 0;
        for part in parts {
            least += part.least;
            part.terms.iter().for_each(|&(set, times)| sums[set as usize] += times);
        }
        let terms = (0..).zip(sums).filter(|it| *it.1 > 0);
        let terms = terms.map(|(set, sum)| (set, std::mem::take(sum).div_ceil(2))).collect();
        Self { id: DERIVED, terms, least: least.div_ceil(2) }
    }
}

/// No cover has fewer sets than `least`, or with a given set than that and its `extra`.
pub(crate) struct Bound {
    /// By the constraints' ids.
    pub(crate) multipliers: Vec<(u32, u64)>,
    least: i128,
    extra: Vec<i128>,
}

impl Bound {
    /// What multipliers of the constraints prove, in the checker's whole numbers.
    pub(crate) fn new(constraints: &[Constraint], multipliers: &[f32], is_shut: &[bool]) -> Self {
        let (mut least, mut extra, mut whole) = (0, vec![UNIT; is_shut.len()], Vec::new());
        for (constraint, &multiplier) in constraints.iter().zip(multipliers) {
            let multiplier = (multiplier * UNIT as f32) as u64;
            if multiplier > 0 {
                whole.push((constraint.id, multiplier));
                least += i128::from(multiplier) * i128::from(constraint.least);
                for &(set, times) in &constraint.terms {
                    extra[set as usize] -= i128::from(multiplier) * i128::from(times);
                }
            }
        }
        let free = extra.iter().zip(is_shut).filter(|it| !it.1);
        least += free.map(|(&extra, _)| extra.min(0)).sum::<i128>();
        Self { multipliers: whole, least, extra }
    }

    pub(crate) fn exceeds(&self, count: usize) -> bool {
        self.least > count as i128 * UNIT
    }

    pub(crate) fn rules_out(&self, set: usize, count: usize) -> bool {
        self.least + self.extra[set].max(0) > count as i128 * UNIT
    }
}
