//! Why parts make no study, and why facilities make no plan.

use pmedian_geom::{PointError, Problem};

/// Why a study, or a number of facilities for it, is not valid. An index counts from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// A number is out of its range.
    #[error("{name} is {value:?}, but must be {range}")]
    Range {
        /// What the number is.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it may be.
        range: &'static str,
    },
    /// Two parts differ in length.
    #[error("there are {given} {name}, but the study needs {expected}")]
    Length {
        /// What is counted.
        name: &'static str,
        /// How many were given.
        given: usize,
        /// How many there should be.
        expected: usize,
    },
    /// A site is no position under the demand's metric.
    #[error("{kind} {}: {cause}", index + 1)]
    Position {
        /// `fixed site`, `candidate` or `source`.
        kind: &'static str,
        /// Which one.
        index: usize,
        /// What is wrong with it.
        cause: PointError,
    },
    /// A site has no inbound distance from any source, or from one that has a share.
    #[error("{kind} {} has no inbound distance from a source that it could draw from", index + 1)]
    Unsupplied {
        /// `fixed site` or `candidate`.
        kind: &'static str,
        /// Which one.
        index: usize,
    },
    /// A column of a table does not fit its points.
    #[error("the distances of site {} do not list some of the {points} points in order", site + 1)]
    Column {
        /// Which site.
        site: usize,
        /// The number of points.
        points: usize,
    },
    /// A network has no such node.
    #[error("node {node} is named, but the network has only {nodes}")]
    Node {
        /// The node named.
        node: u32,
        /// The number of nodes.
        nodes: usize,
    },
    /// One part needs another, or rules it out.
    #[error("{0}")]
    Conflict(&'static str),
    /// `p` is zero or above [`Problem::MAX_P`].
    #[error("p is {0}, but must be from 1 to {limit}", limit = Problem::MAX_P)]
    P(usize),
    /// `p` counts the fixed sites too, and is less than their number.
    #[error("p is {p}, but it counts the {fixed} fixed sites too; ask for at least {fixed}")]
    TooManyFixed {
        /// The facilities asked for.
        p: usize,
        /// The fixed sites given.
        fixed: usize,
    },
    /// There are more facilities than places for them.
    #[error(
        "p is {p}, but there are only {candidates} candidates and {fixed} fixed sites; ask for at \
         most {}, or add candidates", candidates + fixed
    )]
    TooFewCandidates {
        /// The facilities asked for.
        p: usize,
        /// The candidates given.
        candidates: usize,
        /// The fixed sites given.
        fixed: usize,
    },
    /// Even [`Problem::MAX_P`] facilities cannot hold the load.
    #[error(
        "the load is {load}, but {limit} facilities, the most there may be, hold only {capacity}; \
         check that the load and the capacity are in one unit", limit = Problem::MAX_P
    )]
    TooMuchLoad {
        /// The total load.
        load: f64,
        /// What that many facilities hold.
        capacity: f64,
    },
}

impl StudyError {
    pub(crate) fn check_amount(name: &'static str, value: f64) -> Result<(), Self> {
        let range = "a number from 0 to 1e100";
        if (0.0..=1e100).contains(&value) {
            Ok(())
        } else {
            Err(Self::Range { name, value, range })
        }
    }

    pub(crate) fn check_factor(name: &'static str, value: f64) -> Result<(), Self> {
        let range = "a number from 1e-20 to 1e20";
        let valid = (1e-20..=1e20).contains(&value);
        if valid { Ok(()) } else { Err(Self::Range { name, value, range }) }
    }

    pub(crate) fn check_length(
        name: &'static str,
        given: usize,
        expected: usize,
    ) -> Result<(), Self> {
        if given == expected { Ok(()) } else { Err(Self::Length { name, given, expected }) }
    }
}

/// How facilities and their shares break a study's rules. An index counts from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Breach {
    /// A facility is where the study allows none, or a candidate is opened twice.
    #[error("facility {} is not at a site that the study allows", .0 + 1)]
    Placement(usize),
    /// A row's shares are not positive parts of 1, or are several in a study that does not split.
    #[error("row {} is not served exactly once", .0 + 1)]
    Shares(usize),
    /// A row is served from beyond the maximum distance, or by a site that cannot reach it.
    #[error("row {} is out of reach of the facility that serves it", .0 + 1)]
    Distance(usize),
    /// A facility has more load than its capacity.
    #[error("facility {} has more load than its capacity", .0 + 1)]
    Capacity(usize),
    /// Too little of the weight is within the distance of the service level, or of a tier.
    #[error("too little of the weight is within the maximum distance")]
    ServiceLevel,
    /// The opening costs add up to more than the budget.
    #[error("the opening costs add up to more than the budget")]
    Budget,
    /// No facility is open.
    #[error("no facility is open")]
    NoFacility,
    /// Too few or too many of some candidates are open.
    #[error("too few or too many of some candidates are open")]
    SiteCount,
    /// A facility has less than its least load.
    #[error("facility {} has less than its least load", .0 + 1)]
    MinLoad(usize),
    /// Too many facilities are new.
    #[error("too many facilities are new")]
    MaxNew,
    /// A facility does not draw the weight that it serves, or not in the sources' shares.
    #[error("facility {} does not draw its weight from the sources as it must", .0 + 1)]
    Flows(usize),
    /// A source sends more than its capacity.
    #[error("source {} sends more than its capacity", .0 + 1)]
    SourceCapacity(usize),
}
