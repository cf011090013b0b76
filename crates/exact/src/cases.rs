//! The cases into which a proof divides the solutions, each leaf with its evidence.

use crate::relax::Evidence;
use crate::rule::{Rule, Split};

/// A case of the proof.
#[derive(Clone, Debug)]
pub(crate) enum Case {
    /// Divided into the cases at this index and the next.
    Divided(Split, usize),
    Leaf(Evidence),
}

/// Cases that cover every solution; the first is all of them.
#[derive(Clone, Debug)]
pub(crate) struct Cases(Vec<Case>);

impl Cases {
    pub(crate) fn undivided(evidence: Evidence) -> Self {
        Self(vec![Case::Leaf(evidence)])
    }

    /// Replaces the evidence of a leaf.
    pub(crate) fn record(&mut self, leaf: usize, evidence: Evidence) {
        self.0[leaf] = Case::Leaf(evidence);
    }

    /// Divides a leaf into two that inherit its evidence, and returns their indices.
    pub(crate) fn divide(&mut self, leaf: usize, split: Split) -> [usize; 2] {
        let first = self.0.len();
        let inherited = std::mem::replace(&mut self.0[leaf], Case::Divided(split, first));
        self.0.extend([inherited.clone(), inherited]);
        [first, first + 1]
    }

    /// The least bound of any leaf.
    pub(crate) fn bound(&self) -> f64 {
        let bound = |case: &Case| {
            if let Case::Leaf(evidence) = case { evidence.bound } else { f64::INFINITY }
        };
        self.0.iter().map(bound).fold(f64::INFINITY, f64::min)
    }

    /// Calls `visit` on each case in preorder, with the rules above it.
    pub(crate) fn walk(&mut self, mut visit: impl FnMut(&mut Case, &[Rule])) {
        let mut stack = vec![(0, Vec::new())];
        while let Some((index, rules)) = stack.pop() {
            visit(&mut self.0[index], &rules);
            if let Case::Divided(split, first) = self.0[index] {
                let children = (first..first + 2).zip(split.rules()).rev();
                stack.extend(children.map(|(child, rule)| (child, [&rules[..], &[rule]].concat())));
            }
        }
    }
}
