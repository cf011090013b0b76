//! The parts of the benchmark, each of which can run alone.

use anyhow::Result;
use clap::ValueEnum;

use super::Bench;
use super::instance::OPTIMAL;
use super::process::THREADS;
use super::record::Record;
use super::runner::Runner;

mod anywhere;
#[cfg(unix)]
mod app;
mod areas;
mod candidates;
mod capacity;
mod covering;
mod hard;
mod large_studies;
mod limits;
mod many_rows;
mod network;
mod optima;
mod proofs;
mod roads;
mod samples;
mod scaling;
mod sets;
mod small;
mod sphere;
mod tally;
mod verifying;
mod versus_kmeans;

pub(super) use large_studies::read_table;

/// How often a run is repeated, unless it is slow.
const REPEATS: usize = 3;
const MILLION: usize = 1_000_000;
/// The gap to be proven on a million points or more.
const MILLION_GAP: f64 = 0.0025;

/// Those that measure memory come before those that solve in this process and so add to its peak.
#[derive(Clone, Copy, PartialEq, PartialOrd, ValueEnum)]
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
    /// The app in Chromium: a new p, a drag, and a first plan for 100,000 rows.
    #[cfg(unix)]
    App,
    /// A table of ten million distances, against pandas.
    Table,
    /// The time of verify, against that of the solve.
    Verify,
    /// Longitude and latitude, against the same points in a plane.
    Sphere,
    /// Large maps with hundreds of facilities, with and without a proof, against the release.
    Proofs,
    /// The gap at 30 s with 20 or more points to each of hundreds of facilities, against 0.1.0.
    ManyFacilities,
    /// The time of large proofs over five seeds.
    Seeds,
    /// Capacities and a maximum distance on 100,000 points.
    LargeLimits,
    /// Candidates, limits and the time limit on up to a million rows, against the last release.
    ManyRows,
    /// Andorra's roads, and a generated network of a million nodes.
    Roads,
    /// OR-Library's 40 p-median graphs, against pbp-pmedian and spopt.
    Pmed,
    /// TSPLIB's points as candidates, up to 85,900.
    Tsplib,
    /// One of those, whose points lie on a lattice: fl1400 with p = 300.
    Fl1400,
    /// OR-Library's warehouses, with and without capacities, against HiGHS.
    Warehouses,
    /// Published instances with capacities and whole rows.
    Whole,
    /// Published studies with weak relaxations, against HiGHS.
    Hard,
    /// Random studies of under 30 rows with sites anywhere.
    Random,
    /// Opening costs with sites anywhere.
    Opening,
    /// A maximum distance with sites anywhere.
    Distance,
    /// A service level with sites anywhere, and the least p for a distance.
    Service,
    /// Capacities with sites anywhere and split rows.
    Capacity,
    /// Capacities with sites anywhere and whole rows.
    WholeRows,
    /// Clusters of limited size, against k-means-constrained.
    Balanced,
    /// Tiny and degenerate cases of each limit, against brute force.
    Tiny,
    /// The least longest distance on OR-Library's 40 graphs, against HiGHS and spopt.
    CentreGraphs,
    /// The same among TSPLIB's points.
    CentreMaps,
    /// The same for a million clustered points.
    CentreMillion,
    /// The most coverage in three cities, against HiGHS.
    CoverageCities,
    /// The most coverage with sites anywhere.
    CoverageAnywhere,
    /// Published instances in which plants and depots both open, against HiGHS.
    TwoStage,
    /// Plots in three sizes with least loads and plants; ports; and moving two of eight sites.
    Network,
}

impl Suite {
    pub(super) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// Whether it saves each run as it ends.
    pub(super) fn has_ledger(self) -> bool {
        self > Self::Table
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
            #[cfg(unix)]
            Self::App => app::run(bench, record),
            Self::Verify => verifying::run(bench, record),
            Self::Sphere => sphere::run(bench, record),
            Self::Proofs => proofs::run(bench, record),
            Self::ManyFacilities => proofs::many_facilities(bench, record),
            Self::Seeds => proofs::seeds(&mut Runner::new(bench, record)?),
            Self::Table => large_studies::table(bench, record),
            Self::LargeLimits => large_studies::limits(&mut Runner::new(bench, record)?),
            Self::ManyRows => many_rows::run(bench, record),
            Self::Roads => roads::run(&mut Runner::new(bench, record)?),
            Self::Pmed => candidates::pmed(&mut Runner::new(bench, record)?),
            Self::Tsplib => candidates::tsplib(&mut Runner::new(bench, record)?),
            Self::Fl1400 => candidates::fl1400(&mut Runner::new(bench, record)?),
            Self::Warehouses => candidates::warehouses(&mut Runner::new(bench, record)?),
            Self::Whole => candidates::whole(&mut Runner::new(bench, record)?),
            Self::Hard => hard::published(&mut Runner::new(bench, record)?),
            Self::Random => hard::random(&mut Runner::new(bench, record)?),
            Self::Opening => anywhere::opening(&mut Runner::new(bench, record)?),
            Self::Distance => anywhere::distance(&mut Runner::new(bench, record)?),
            Self::Service => anywhere::service(&mut Runner::new(bench, record)?),
            Self::Capacity => capacity::split(&mut Runner::new(bench, record)?),
            Self::WholeRows => capacity::whole_rows(&mut Runner::new(bench, record)?),
            Self::Balanced => capacity::balanced(&mut Runner::new(bench, record)?),
            Self::Tiny => anywhere::tiny(&mut Runner::new(bench, record)?),
            Self::CentreGraphs => covering::centre_graphs(&mut Runner::new(bench, record)?),
            Self::CentreMaps => covering::centre_maps(&mut Runner::new(bench, record)?),
            Self::CentreMillion => covering::centre_million(&mut Runner::new(bench, record)?),
            Self::CoverageCities => covering::coverage_cities(&mut Runner::new(bench, record)?),
            Self::CoverageAnywhere => covering::coverage_anywhere(&mut Runner::new(bench, record)?),
            Self::TwoStage => network::two_stage(&mut Runner::new(bench, record)?),
            Self::Network => network::redesign(&mut Runner::new(bench, record)?),
        }
    }
}
