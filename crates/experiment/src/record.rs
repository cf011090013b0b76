//! What a task hands back. Its serialised form is the body of a checkpoint, format 1.

use pmedian_geom::Point;
use serde::{Deserialize, Serialize};

/// The raw outcome of a task: all that the tables, figures and intervals need of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    pub(crate) records: Records,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Records {
    /// For each replication, one run for each grouping, or the only run.
    Runs(Vec<Vec<Run>>),
    Audit(Vec<AuditedSample>),
}

impl Batch {
    /// The batch of `Task::first`.
    #[doc(hidden)]
    pub fn first(&self) -> Self {
        let records = match &self.records {
            Records::Runs(runs) => Records::Runs(runs.iter().take(1).cloned().collect()),
            Records::Audit(samples) => Records::Audit(samples.iter().take(1).copied().collect()),
        };
        Self { records }
    }
}

/// One solve of the whole map. Distances are means over the facilities.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(crate) cost: f64,
    /// From each facility to the nearest optimal site.
    pub(crate) nearest: f64,
    /// From each facility to its optimal site, matched one to one.
    pub(crate) matched: f64,
    /// The matched distance of the start, if there was a single one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) start: Option<f64>,
    /// The standard distances of the sample solutions: about their means, and about the optimum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) spread: Option<[f64; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) trace: Option<Box<Trace>>,
    /// The candidates in its concentration set, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) set_size: Option<usize>,
    /// With sites at the points, the optimal sites that are in that set.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) held: Option<usize>,
    /// With sites at the points, the costs that a discrete heuristic read to make the start.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) work: Option<u64>,
}

/// The sites of one run, kept for the instances that Figures 4 and 6 show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trace {
    /// The start, in the order of the optimal sites that it is matched with.
    #[serde(with = "pairs")]
    pub start: Vec<Point>,
    /// Where ALTERN took each of those. With sites at the points, the order means nothing.
    #[serde(with = "pairs")]
    pub end: Vec<Point>,
    /// For the first few replications, the sample solutions: p sites each, in the same order.
    #[serde(with = "pairs")]
    pub sample_sites: Vec<Point>,
}

/// The cost of one sample under the fast search and under the exact solver.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct AuditedSample {
    pub(crate) fast: f64,
    pub(crate) exact: f64,
}

/// Points stored as `[x, y]`.
pub(crate) mod pairs {
    use pmedian_geom::Point;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(points: &[Point], out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(points.iter().map(|point| [point.x, point.y]))
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Point>, D::Error> {
        let pairs = Vec::<[f64; 2]>::deserialize(from)?;
        Ok(pairs.into_iter().map(|[x, y]| Point::new(x, y)).collect())
    }
}
