//! The parts of the benchmark, each of which can run alone.

use anyhow::Result;
use clap::ValueEnum;

use super::Bench;
use super::record::Record;

mod limits;
mod optima;
mod samples;
mod scaling;
mod small;
mod verifying;
mod versus_kmeans;

/// The threads of every run whose target does not ask for one.
const THREADS: usize = 2;
/// How often a run is repeated, unless it is slow.
const REPEATS: usize = 3;
const MILLION: usize = 1_000_000;
/// The gap at which a solution counts as optimal.
const OPTIMAL: f64 = 1e-6;
/// The gap to be proven on a million points or more.
const MILLION_GAP: f64 = 0.0025;

const SEARCH: &str = "pmedian --no-proof";
const PROOF: &str = "pmedian, with its bound";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Suite {
    /// 56 instances of 700 points, against every peer.
    Small,
    /// The rows of optima.csv marked core.
    Core,
    /// The rows of optima.csv marked large.
    Large,
    /// 85,900 points with p = 100 and 1,000, against KMeans.
    Pla,
    /// A million points, uniform and clustered, against KMeans.
    Million,
    /// Ten million points against one million.
    TenMillion,
    /// Two threads against one.
    Threads,
    /// How well --time-limit holds.
    TimeLimit,
    /// A million rows of CSV, against pandas.
    Reading,
    /// The experiment's sample solver, against exact solves.
    Samples,
    /// The time of verify, against that of the solve.
    Verify,
}

impl Suite {
    pub(super) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub(super) fn run(self, bench: &Bench, record: &mut Record) -> Result<()> {
        match self {
            Self::Small => small::run(bench, record),
            Self::Core => optima::core(bench, record),
            Self::Large => optima::large(bench, record),
            Self::Pla => versus_kmeans::pla(bench, record),
            Self::Million => versus_kmeans::million(bench, record),
            Self::TenMillion => scaling::points(bench, record),
            Self::Threads => scaling::threads(bench, record),
            Self::TimeLimit => limits::time_limit(bench, record),
            Self::Reading => limits::reading(bench, record),
            Self::Samples => samples::run(record),
            Self::Verify => verifying::run(bench, record),
        }
    }
}
