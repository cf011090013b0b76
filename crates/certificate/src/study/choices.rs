//! What the nodes above a case have decided about the candidates, and what those can then earn.

use super::node::Step;
use super::relaxation::Priced;
use super::tree::{Case, fault};
use crate::Rejection;
use crate::rounding::{add_down, add_up, mul_down};
use crate::space::Space;
use pmedian_study::Study;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Choice {
    Undecided,
    Shut,
    Open,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) index: u32,
    pub(super) choice: Choice,
    /// At least what it earns beside its value: `Σ s·μ − opening cost − level`.
    pub(super) credit: f64,
}

/// All the candidates, or those of a zone, in ascending order.
#[derive(Clone)]
pub(super) struct Choices(pub(super) Vec<Candidate>);

impl Choices {
    /// The study's candidates at these prices and this level, before any node has decided them.
    pub(super) fn undecided<S: Space>(study: &Study, priced: &Priced<S>, level: f64) -> Self {
        let sites = study.candidates().unwrap_or_default().iter().zip(0..);
        let undecided = sites.map(|(site, index)| Candidate {
            index,
            choice: Choice::Undecided,
            credit: add_up(priced.credit(*site, Some(index as usize)), -level),
        });
        Self(undecided.collect())
    }

    pub(super) fn find(&mut self, index: u32, node: usize) -> Result<&mut Candidate, Rejection> {
        match self.0.binary_search_by_key(&index, |candidate| candidate.index) {
            Ok(found) => Ok(&mut self.0[found]),
            Err(_) => {
                Err(fault(node, format!("there is no candidate {} here", u64::from(index) + 1)))
            }
        }
    }

    fn decide(&mut self, index: u32, choice: Choice, node: usize) -> Result<(), Rejection> {
        match std::mem::replace(&mut self.find(index, node)?.choice, choice) {
            Choice::Undecided => Ok(()),
            _ => Err(fault(node, format!("candidate {} is decided already", index + 1))),
        }
    }

    /// Applies the nodes above a case, and returns at most its `Σ s·μ·k`.
    pub(super) fn descend(&mut self, case: &Case, study: &Study) -> Result<f64, Rejection> {
        let mut counted = 0.0;
        for &(turn, multiplier) in &case.path {
            let node = turn.node;
            match turn.step {
                Step::Count { candidates, k } => {
                    let (sign, k) = turn.side(*k)?;
                    counted = add_down(counted, mul_down(sign * multiplier, k));
                    for &index in candidates {
                        let candidate = self.find(index, node)?;
                        candidate.credit = add_up(candidate.credit, sign * multiplier);
                    }
                }
                &Step::Site { candidate } => {
                    let choice = if turn.second { Choice::Open } else { Choice::Shut };
                    self.decide(candidate, choice, node)?;
                }
                Step::Fix { shut, open, .. } => {
                    shut.iter().try_for_each(|&index| self.decide(index, Choice::Shut, node))?;
                    open.iter().try_for_each(|&index| self.decide(index, Choice::Open, node))?;
                }
                Step::Branch { .. } if study.places_anywhere() => {}
                Step::Side { .. } | Step::Tier { .. } | Step::Pair { .. } | Step::Part { .. }
                    if !study.places_anywhere() =>
                {
                    return Err(fault(node, "this kind of node needs sites anywhere"));
                }
                &Step::Tier { tier, .. } if tier >= study.allowances().len() => {
                    return Err(fault(node, "there is no such tier"));
                }
                Step::Side { at, .. } | Step::Part { at, .. } if !at.is_finite() => {
                    return Err(fault(node, "its coordinate must be finite"));
                }
                Step::Pair { rows }
                    if rows.iter().any(|&row| row as usize >= study.weights().len()) =>
                {
                    return Err(fault(node, "there is no such row"));
                }
                // `parts::above` has checked it.
                Step::Part { .. } => {}
                step if step.is_on_rows() && !study.splits() => {}
                step if step.is_on_rows() => {
                    return Err(fault(node, "who serves a row is no branch where rows are split"));
                }
                _ => {
                    return Err(fault(node, "a rectangle is no branch where there are candidates"));
                }
            }
        }
        Ok(counted)
    }

    /// At most what the candidates leave of an allowance, with these ceilings on their values.
    pub(super) fn spend(&mut self, values: &[f64], allowance: f64) -> f64 {
        let mut surplus = allowance;
        for (candidate, &value) in self.0.iter_mut().zip(values) {
            candidate.credit = add_up(candidate.credit, value);
            let counts = match candidate.choice {
                Choice::Undecided => candidate.credit > 0.0,
                choice => choice == Choice::Open,
            };
            if counts {
                surplus = add_down(surplus, -candidate.credit);
            }
        }
        surplus
    }

    /// Checks that they stay within it: as they stand for a leaf, and with each other choice for a fix.
    pub(super) fn settle(
        mut self,
        case: &Case,
        values: &[f64],
        allowance: f64,
    ) -> Result<(), Rejection> {
        let (surplus, node) = (self.spend(values, allowance), case.node);
        let Step::Fix { shut, open, .. } = case.step else {
            return if surplus >= 0.0 { Ok(()) } else { Err(Rejection::Bound { node, at: None }) };
        };
        for (list, sign, word) in [(shut, -1.0, "shut"), (open, 1.0, "open")] {
            for &index in list {
                // The other choice forgoes a profit, or makes a loss.
                let penalty = (sign * self.find(index, node)?.credit).max(0.0);
                let proven = surplus + penalty >= 0.0;
                if !proven {
                    let text =
                        format!("the prices do not prove that candidate {} is {word}", index + 1);
                    return Err(fault(node, text));
                }
            }
        }
        Ok(())
    }
}
