//! The nodes of a proof's tree. Indices count from 0.

use pmedian_geom::{Bounds, Point};
use serde::{Deserialize, Serialize};

use crate::json::StoredRectangle;

/// One node of the tree that backs a [`StudyCertificate`](crate::StudyCertificate). The tree is a
/// list in preorder: a node, then the whole of its first child, then the whole of its second.
#[derive(Clone, Debug, PartialEq)]
pub struct StudyNode(pub(super) Step);

/// The Lagrange multipliers that give one bound.
#[derive(Clone, Debug, PartialEq)]
pub struct Dual(Prices);

/// Some sites, with a ceiling on what any set of them earns together, and its proof.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone(ZoneProof);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
pub(super) enum Step {
    Branch { rectangle: StoredRectangle, k: usize },
    Count { candidates: Vec<u32>, k: usize },
    Site { candidate: u32 },
    Service { row: u32, sites: Vec<u32> },
    Side { row: u32, axis: Axis, at: f64 },
    Tier { row: u32, tier: usize },
    Pair { rows: [u32; 2] },
    Part { of: u32, share: f64, axis: Axis, at: f64 },
    Fix { dual: Prices, shut: Vec<u32>, open: Vec<u32> },
    Leaf(Prices),
    Zones { dual: Prices, zones: Vec<ZoneProof> },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Axis {
    X,
    Y,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "prices and multipliers")]
pub(super) struct Prices {
    pub(super) prices: Vec<f64>,
    pub(super) multipliers: Vec<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) level: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) far_price: f64,
    /// Those of the tiers beyond the innermost.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) outer_far_prices: Vec<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) side_prices: Vec<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) whole: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) load_price: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) premiums: Vec<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) part_prices: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a zone")]
pub(super) struct ZoneProof {
    pub(super) candidates: Vec<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) fixed: Vec<u32>,
    pub(super) rows: Vec<u32>,
    pub(super) earnings: f64,
    pub(super) nodes: Vec<Step>,
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl StudyNode {
    /// Splits on the number of new facilities in the half-open rectangle from `min` to `max`: at
    /// most `k` in the first child, at least `k + 1` in the second. It is for sites anywhere, and
    /// a side may be infinite.
    pub fn count_in_rectangle(min: Point, max: Point, k: usize) -> Self {
        Self(Step::Branch { rectangle: StoredRectangle::of(Bounds { min, max }), k })
    }

    /// Splits on how many of these candidates are open: at most `k`, then at least `k + 1`.
    pub fn count_among(candidates: Vec<u32>, k: usize) -> Self {
        Self(Step::Count { candidates, k })
    }

    /// Splits on an undecided candidate: shut in the first child, open in the second. Sources with
    /// capacities or opening costs are numbered after the candidates, here and in a count.
    pub fn site(candidate: u32) -> Self {
        Self(Step::Site { candidate })
    }

    /// Splits on who serves a row that may not be shared: none of these sites, then no other. The
    /// fixed sites are numbered first, and then the candidates. In a zone it binds that zone alone.
    pub fn service(row: u32, sites: Vec<u32>) -> Self {
        Self(Step::Service { row, sites })
    }

    /// Splits on a row that is not shared, with sites anywhere: it is served within this tier's
    /// distance, then it counts as beyond it. Tiers are numbered from the inside out.
    pub fn tier(row: u32, tier: usize) -> Self {
        Self(Step::Tier { row, tier })
    }

    /// Splits on two rows that are not shared: no facility anywhere serves both, then none serves
    /// just one of them.
    pub fn pair(row: u32, other: u32) -> Self {
        Self(Step::Pair { rows: [row, other] })
    }

    /// Cuts a new part from a split row, or from a part of one. It is this `share` of the row, a
    /// multiple of 2⁻³². A facility anywhere may serve it only at an x below `at`; then, the rest of
    /// what it was cut from only from there on. Parts are numbered after the rows, from the root down.
    pub fn part_by_x(of: u32, share: f64, at: f64) -> Self {
        Self(Step::Part { of, share, axis: Axis::X, at })
    }

    /// The same for y.
    pub fn part_by_y(of: u32, share: f64, at: f64) -> Self {
        Self(Step::Part { of, share, axis: Axis::Y, at })
    }

    /// Decides candidates for its one child, because with the other choice for any one of them the
    /// dual's bound reaches the claim.
    pub fn fix(dual: Dual, shut: Vec<u32>, open: Vec<u32>) -> Self {
        Self(Step::Fix { dual: dual.0, shut, open })
    }

    /// Ends a case whose bound reaches the claim.
    pub fn leaf(dual: Dual) -> Self {
        Self(Step::Leaf(dual.0))
    }

    /// A leaf in whose bound each zone's earnings replace those of its sites. No site is in two
    /// zones.
    pub fn zones(dual: Dual, zones: Vec<Zone>) -> Self {
        Self(Step::Zones { dual: dual.0, zones: zones.into_iter().map(|zone| zone.0).collect() })
    }
}

impl Dual {
    /// A price for each row, in units of cost, and a multiplier for each branch on a count above
    /// it, the root's first. In a zone, both are for the zone's own rows and branches.
    pub fn new(prices: Vec<f64>, multipliers: Vec<f64>) -> Self {
        Self(Prices { prices, multipliers, ..Prices::default() })
    }

    /// The multiplier of the number of open candidates, where that is given. A zone inherits it.
    #[must_use]
    pub fn with_level(self, level: f64) -> Self {
        Self(Prices { level, ..self.0 })
    }

    /// The price of a unit of weight beyond the distance of a service level. A zone inherits it.
    #[must_use]
    pub fn with_far_price(self, far_price: f64) -> Self {
        Self(Prices { far_price, ..self.0 })
    }

    /// The same for each tier of service, from the inside out.
    #[must_use]
    pub fn with_far_prices(self, far_prices: Vec<f64>) -> Self {
        let (&far_price, outer) = far_prices.split_first().unwrap_or((&0.0, &[]));
        Self(Prices { far_price, outer_far_prices: outer.to_vec(), ..self.0 })
    }

    /// The multipliers of the study's side constraints, in the order of `docs/certificates-2.md`.
    #[must_use]
    pub fn with_side_prices(self, side_prices: Vec<f64>) -> Self {
        Self(Prices { side_prices, ..self.0 })
    }

    /// What every unit of load pays, served or not. An open site pays it for its least load too, if
    /// it takes less. Each row's price includes it, which keeps that from being negative.
    #[must_use]
    pub fn with_load_price(self, load_price: f64) -> Self {
        Self(Prices { load_price, ..self.0 })
    }

    /// For each fixed site and then each candidate, what it pays for a unit of weight beyond the
    /// cost from its cheapest source. The sources earn that.
    #[must_use]
    pub fn with_premiums(self, premiums: Vec<f64>) -> Self {
        Self(Prices { premiums, ..self.0 })
    }

    /// The prices of the parts that are cut above it, each as for a whole row. A part that has none
    /// has that of what it was cut from.
    #[must_use]
    pub fn with_part_prices(self, part_prices: Vec<f64>) -> Self {
        Self(Prices { part_prices, ..self.0 })
    }

    /// Whether a site fills its capacity with whole rows: a 0–1 knapsack, not a fractional one.
    #[must_use]
    pub fn with_whole(self, whole: bool) -> Self {
        Self(Prices { whole, ..self.0 })
    }
}

impl Zone {
    /// Claims that no set of `candidates` earns more than `earnings`. The duals in `nodes` have a
    /// price for each of `rows`, which is at most its price outside the zone.
    pub fn new(candidates: Vec<u32>, rows: Vec<u32>, earnings: f64, nodes: Vec<StudyNode>) -> Self {
        let nodes = nodes.into_iter().map(|node| node.0).collect();
        Self(ZoneProof { candidates, fixed: Vec::new(), rows, earnings, nodes })
    }

    /// The fixed sites that belong to the zone. They are always open, and its earnings cover theirs.
    #[must_use]
    pub fn with_fixed(self, fixed: Vec<u32>) -> Self {
        Self(ZoneProof { fixed, ..self.0 })
    }
}
