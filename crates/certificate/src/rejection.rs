//! Why a certificate proves nothing.

use pmedian_geom::{Metric, Point, ProblemError};

/// Why a certificate was not accepted. Its indices count from 0, and its messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The certificate measures distance in another way, or in other units.
    #[error("the certificate is for {}, but the demand has {}", words(*claimed), words(*given))]
    Metric {
        /// The certificate's metric.
        claimed: Metric,
        /// The demand's metric.
        given: Metric,
    },
    /// The certificate was made for other fixed sites.
    #[error(
        "the certificate was made for other fixed sites ({claimed}) than those given ({given})"
    )]
    FixedSites {
        /// How many fixed sites the certificate has.
        claimed: usize,
        /// How many were given.
        given: usize,
    },
    /// The certificate was made for other costs, limits, sites or distances.
    #[error("the certificate was made with {name}: {claimed}, but this study has {given}")]
    Term {
        /// What differs.
        name: String,
        /// Its value in the certificate.
        claimed: String,
        /// Its value in the study.
        given: String,
    },
    /// The plan breaks a rule or a limit of the study, or its figures are wrong.
    #[error("the certificate holds no valid plan: {0}")]
    Plan(String),
    /// `p` is out of range, or the facilities are no solution for it.
    #[error("the certificate holds no valid solution: {0}")]
    Solution(#[from] ProblemError),
    /// The facilities do not cost what is claimed.
    #[error(
        "the cost is said to be {claimed:?}, but on this demand the facilities cost {actual:?}"
    )]
    Cost {
        /// The certificate's cost.
        claimed: f64,
        /// The cost recomputed.
        actual: f64,
    },
    /// The facilities do not serve the rows, weight or cost that is claimed for each.
    #[error("the {figure} listed for the facilities cannot be what they serve of this demand")]
    Served {
        /// `points`, `weight` or `cost`.
        figure: &'static str,
    },
    /// The lower bound is not a finite number, or is above the cost of a solution.
    #[error("the lower bound is said to be {claimed:?}, but the facilities cost {cost:?}")]
    Claim {
        /// The certificate's lower bound.
        claimed: f64,
        /// The cost recomputed.
        cost: f64,
    },
    /// The nodes end before every case has a leaf.
    #[error("the proof does not cover every case: a leaf is missing")]
    MissingCase,
    /// A node is out of place, or holds a number that it may not.
    #[error("node {}: {fault}", node + 1)]
    Node {
        /// Which node.
        node: usize,
        /// What is wrong with it.
        fault: String,
    },
    /// A price is above what the row would pay at a fixed site.
    #[error(
        "node {}: the price of row {} is {price:?}, above its cost of {cap:?} at the nearest fixed site",
        node + 1, row + 1
    )]
    AboveCap {
        /// Which node.
        node: usize,
        /// Which row of the demand.
        row: usize,
        /// Its price.
        price: f64,
        /// Its weight times its distance to the nearest fixed site.
        cap: f64,
    },
    /// A leaf's bound falls short of the claim.
    #[error("node {}: the prices do not prove the lower bound{}", node + 1, witness(*at))]
    Bound {
        /// Which node.
        node: usize,
        /// A site that gains too much, unless there is no new facility to place.
        at: Option<Point>,
    },
    /// The proof that some row is far from every facility has a fault outside its nodes.
    #[error("the proof that some row is far away fails: {0}")]
    Cover(String),
    /// The checker reached its limit of work or precision. The claim may be true or false.
    #[error(
        "node {}: the lower bound is too close to call within the checker's limits; solve again with a wider gap",
        node + 1
    )]
    Undecided {
        /// Which node.
        node: usize,
    },
}

fn words(metric: Metric) -> String {
    match metric {
        Metric::GreatCircle(unit) => format!("great-circle distances in {}", unit.symbol()),
        _ => format!("{} distances", metric.name()),
    }
}

fn witness(at: Option<Point>) -> String {
    at.map_or_else(String::new, |at| format!(": a site at ({:?}, {:?}) gains too much", at.x, at.y))
}
