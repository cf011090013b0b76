//! The nodes of the proof so far, in preorder.

use pmedian_certificate::CoverNode;

use super::constraint::{Constraint, DERIVED};
use crate::effort::Effort;

#[derive(Clone, Default)]
pub(crate) struct Record(Vec<CoverNode>);

/// The ids of the constraints that a node rests on.
fn uses(node: &mut CoverNode) -> Vec<&mut u32> {
    match node {
        CoverNode::Cut(parts) => parts.iter_mut().collect(),
        CoverNode::Branch(_) => Vec::new(),
        CoverNode::Shut(multipliers) | CoverNode::Leaf(multipliers) => {
            multipliers.iter_mut().map(|it| &mut it.0).collect()
        }
    }
}

impl Record {
    /// Returns the id of the node's constraint, if it has one.
    pub(crate) fn push(&mut self, node: CoverNode) -> u32 {
        self.0.push(node);
        DERIVED + self.0.len() as u32 - 1
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn truncate(&mut self, length: Option<usize>) {
        self.0.truncate(length.unwrap_or(usize::MAX));
    }

    /// For each node, whether it is more than a cut that neither these ids nor any other node needs.
    fn needed(&mut self, ids: &[u32]) -> Vec<bool> {
        let mut needed: Vec<bool> =
            self.0.iter().map(|it| !matches!(it, CoverNode::Cut(_))).collect();
        ids.iter().for_each(|&id| needed[(id - DERIVED) as usize] = true);
        for (place, node) in self.0.iter_mut().enumerate().rev() {
            if needed[place] {
                let derived = uses(node).into_iter().filter_map(|id| id.checked_sub(DERIVED));
                derived.for_each(|place| needed[place as usize] = true);
            }
        }
        needed
    }

    /// Works out some of the root's cuts again, from these constraints of the rows.
    pub(crate) fn derive(
        &mut self,
        ids: &[u32],
        rows: &[Constraint],
        sets: usize,
        effort: &mut Effort,
    ) -> Vec<Constraint> {
        let (needed, mut scratch) = (self.needed(ids), vec![0; sets]);
        let mut cuts: Vec<Option<Constraint>> = vec![None; self.0.len()];
        for (place, node) in self.0.iter().enumerate().filter(|it| needed[it.0]) {
            let CoverNode::Cut(parts) = node else { continue };
            let parts = parts.iter().filter_map(|&id| match id.checked_sub(DERIVED) {
                Some(place) => cuts[place as usize].as_ref(),
                None => Some(&rows[id as usize]),
            });
            effort.add(sets + parts.clone().map(|it| it.terms.len()).sum::<usize>());
            let id = DERIVED + place as u32;
            cuts[place] = Some(Constraint { id, ..Constraint::halved(parts, &mut scratch) });
        }
        ids.iter().filter_map(|&id| cuts[(id - DERIVED) as usize].take()).collect()
    }

    /// The nodes that the proof needs, with the constraints numbered as a certificate has them.
    pub(crate) fn finish(mut self, rows: usize) -> Vec<CoverNode> {
        let needed = self.needed(&[]);
        let (mut numbers, mut next, mut nodes) = (Vec::new(), rows as u32, Vec::new());
        for (mut node, is_needed) in self.0.into_iter().zip(needed) {
            numbers.push(next);
            if is_needed {
                next += u32::from(matches!(node, CoverNode::Cut(_) | CoverNode::Branch(_)));
                for id in uses(&mut node).into_iter().filter(|id| **id >= DERIVED) {
                    *id = numbers[(*id - DERIVED) as usize];
                }
                nodes.push(node);
            }
        }
        nodes
    }
}
