//! The proof that some row is far from every facility.

use serde::{Deserialize, Serialize};

/// Shows that the new facilities cannot reach all of some rows. A row's *place* is its index in
/// [`Self::rows`].
///
/// Constraints are numbered from 0: one for each row, which asks for at least one set that holds
/// it, and then one for each cut and each branch, in the order of the nodes.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a proof of covering")]
pub struct CoverProof {
    /// Rows of the study that no fixed site reaches.
    pub rows: Vec<u32>,
    /// Ascending lists of places. Whatever one new facility reaches lies within one of them.
    pub sets: Vec<Vec<u32>>,
    /// The tree of cases, in preorder.
    pub nodes: Vec<CoverNode>,
}

impl CoverProof {
    /// Multipliers are whole numbers, of which this one stands for 1.
    pub const UNIT: u64 = 1 << 24;
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CoverNode {
    /// Half the sum of these constraints, rounded up, holds in its one child.
    Cut(Vec<u32>),
    /// At least one of these sets is taken in the first child, and none in the second.
    Branch(Vec<u32>),
    /// Multipliers of constraints. Its one child lacks each set that they show to be too dear.
    Shut(Vec<(u32, u64)>),
    /// Multipliers of constraints, which show that more sets are needed than there are facilities.
    Leaf(Vec<(u32, u64)>),
}
