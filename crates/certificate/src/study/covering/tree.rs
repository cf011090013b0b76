//! No few of the listed sets cover the rows. All of the arithmetic is in whole numbers.

use super::proof::{CoverNode, CoverProof};
use crate::Rejection;

const UNIT: i128 = CoverProof::UNIT as i128;

/// `Σ coefficient · x ≥ least`, where x is 1 for a set that is taken, and otherwise 0.
struct Constraint {
    number: u32,
    terms: Vec<(u32, u32)>,
    least: u32,
}

/// What holds at a node.
struct Case {
    /// In ascending order of their numbers.
    constraints: Vec<Constraint>,
    is_shut: Vec<bool>,
    /// The sets that are shut, in the order that they were.
    shut: Vec<u32>,
}

/// Checks that a cover needs more than `count` sets, and returns the number of leaves. `holders`
/// has the sets that hold each row.
pub(super) fn check(
    proof: &CoverProof,
    holders: &[Vec<u32>],
    count: usize,
) -> Result<usize, Rejection> {
    let one_of = |(number, sets): (u32, &Vec<u32>)| Constraint {
        number,
        terms: sets.iter().map(|&set| (set, 1)).collect(),
        least: 1,
    };
    let mut case = Case {
        constraints: (0..).zip(holders).map(one_of).collect(),
        is_shut: vec![false; proof.sets.len()],
        shut: Vec::new(),
    };
    let (most, mut next, mut leaves) = (count as i128 * UNIT, holders.len() as u32, 0);
    let (mut branches, mut is_done) = (Vec::new(), false);
    for (node, step) in proof.nodes.iter().enumerate() {
        let refuse = |fault: &str| Rejection::Node { node, fault: fault.into() };
        match step {
            _ if is_done => return Err(refuse("it comes after the last case")),
            CoverNode::Cut(parts) => {
                let cut = case.halved(parts, next).map_err(refuse)?;
                case.constraints.push(cut);
                next += 1;
            }
            CoverNode::Branch(sets) => {
                if sets.iter().any(|&set| set as usize >= proof.sets.len()) {
                    return Err(refuse("it names a set that is not listed"));
                }
                branches.push((sets, case.constraints.len(), case.shut.len()));
                case.constraints.push(one_of((next, sets)));
                next += 1;
            }
            CoverNode::Shut(multipliers) => {
                let (bound, reduced) = case.bound(multipliers).map_err(refuse)?;
                let too_dear = (0..).zip(reduced).filter(|(_, extra)| bound + extra.max(&0) > most);
                too_dear.for_each(|(set, _)| case.shut(set));
            }
            CoverNode::Leaf(multipliers) => {
                if case.bound(multipliers).map_err(refuse)?.0 <= most {
                    return Err(Rejection::Bound { node, at: None });
                }
                leaves += 1;
                let Some((sets, constraints, shut)) = branches.pop() else {
                    is_done = true;
                    continue;
                };
                case.constraints.truncate(constraints);
                case.shut.drain(shut..).for_each(|set| case.is_shut[set as usize] = false);
                sets.iter().for_each(|&set| case.shut(set));
            }
        }
    }
    if is_done { Ok(leaves) } else { Err(Rejection::MissingCase) }
}

impl Case {
    fn shut(&mut self, set: u32) {
        if !std::mem::replace(&mut self.is_shut[set as usize], true) {
            self.shut.push(set);
        }
    }

    /// For each set, the weighted sum of its coefficients; and the same of the right sides.
    fn sum(
        &self,
        weighted: impl Iterator<Item = (u32, u64)>,
    ) -> Result<(Vec<i128>, i128), &'static str> {
        let (mut sums, mut least, mut terms) = (vec![0; self.is_shut.len()], 0, 0_usize);
        for (number, weight) in weighted {
            let found = self.constraints.binary_search_by_key(&number, |it| it.number);
            let found = found.or(Err("it names a constraint that does not hold there"))?;
            let Constraint { terms: listed, least: side, .. } = &self.constraints[found];
            // Each product is below 2⁹⁶, so no sum of this many overflows.
            terms += 1 + listed.len();
            if terms > 1 << 30 {
                return Err("it has too many terms");
            }
            least += i128::from(weight) * i128::from(*side);
            for &(set, coefficient) in listed {
                sums[set as usize] += i128::from(weight) * i128::from(coefficient);
            }
        }
        Ok((sums, least))
    }

    /// The left side only grows by rounding up, and is then whole, so the right may round up too.
    fn halved(&self, parts: &[u32], number: u32) -> Result<Constraint, &'static str> {
        let (sums, least) = self.sum(parts.iter().map(|&part| (part, 1)))?;
        let half = |sum: i128| u32::try_from((sum + 1) / 2).or(Err("its numbers are too large"));
        let free = (0..).zip(sums).filter(|&(set, sum)| sum > 0 && !self.is_shut[set as usize]);
        let terms = free.map(|(set, sum)| half(sum).map(|half| (set, half)));
        Ok(Constraint { number, terms: terms.collect::<Result<_, _>>()?, least: half(least)? })
    }

    /// The Lagrangian bound on the number of sets, and each set's reduced cost, in units.
    fn bound(&self, multipliers: &[(u32, u64)]) -> Result<(i128, Vec<i128>), &'static str> {
        let (sums, least) = self.sum(multipliers.iter().copied())?;
        let reduced: Vec<i128> = sums.into_iter().map(|sum| UNIT - sum).collect();
        let free = reduced.iter().zip(&self.is_shut).filter(|(_, is_shut)| !**is_shut);
        Ok((least + free.map(|(&cost, _)| cost.min(0)).sum::<i128>(), reduced))
    }
}
