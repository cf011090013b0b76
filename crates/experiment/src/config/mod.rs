//! Every factor of the design, and the three scales of the paper's.

use pmedian_sampling::Tessellation;
use pmedian_surfaces::{Layout, Surface};
use serde::{Deserialize, Serialize};

use crate::{Control, Design, Grouping, Rival, Sampling, Sites, Start, Weights};

mod check;
mod text;

/// The paper's threshold, for a region of unit area.
pub(crate) const PAPERS_THRESHOLD: f64 = 0.093;

/// The widest gap that may pass for rounding error.
const TIGHT_GAP: f64 = 1e-4;

/// The settings of an experiment. Each field is a key of a configuration file, and the lists are
/// crossed with each other. The default is [`Config::quick`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// The source of every random choice.
    pub seed: u64,
    /// A hash of the demand, if it is given and not generated. It is set by
    /// [`Experiment::on_demand`](crate::Experiment::on_demand).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub demand: Option<String>,
    /// How the points of a map are scattered.
    #[serde(with = "text::names")]
    pub layouts: Vec<Layout>,
    /// The number of maps of each layout.
    pub maps: usize,
    /// The number of points on a map.
    pub points: usize,
    /// A map is drawn again until none of these has an empty stratum.
    #[serde(with = "text::names")]
    pub filled_strata: Vec<Tessellation>,
    /// The weight surfaces that each map carries.
    #[serde(with = "text::names")]
    pub surfaces: Vec<Surface>,
    /// Where facilities may stand.
    #[serde(default, skip_serializing_if = "Sites::is_anywhere")]
    pub sites: Sites,
    /// The numbers of facilities.
    pub p: Vec<usize>,
    /// The ways to draw a sample.
    #[serde(with = "text::names")]
    pub strata: Vec<Sampling>,
    /// What a sampled point weighs.
    pub weights: Vec<Weights>,
    /// The numbers of sample solutions averaged into one start.
    pub samples: Vec<usize>,
    /// The ways to make a start of them.
    pub groupings: Vec<Grouping>,
    /// The controls besides random sites.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub controls: Vec<Control>,
    /// The runs from each kind of GSRS start, of each placebo and rival, and of the lattice.
    pub replications: usize,
    /// The runs from random sites, and from random allocations, for each map, surface and p.
    pub random_starts: usize,
    /// Other methods to set beside GSRS.
    #[serde(with = "text::names")]
    pub rivals: Vec<Rival>,
    /// Whether to solve every sample to a proven optimum, in place of the fast search.
    pub exact_samples: bool,
    /// The samples of each cell on which the fast search is compared with a proven optimum.
    pub audit_samples: usize,
    /// The relative gap to which optima are proven, and within which a run counts as optimal.
    pub gap: f64,
    /// The mean distance from the optimal sites within which the paper counts a run as optimal.
    pub threshold: f64,
    /// The pairs of points, for each shape, in the simulation behind that threshold.
    pub threshold_pairs: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self::quick()
    }
}

impl Config {
    /// The paper's design at the paper's size: 28 million samples.
    pub fn full() -> Self {
        let grids = (6..=10).filter_map(|side| Tessellation::square(side, side).ok());
        Self {
            // The paper's year, chosen before any result was seen.
            seed: 2023,
            demand: None,
            layouts: vec![Layout::Uniform],
            maps: 1,
            points: 700,
            filled_strata: grids.clone().collect(),
            surfaces: Surface::ALL.to_vec(),
            sites: Sites::Anywhere,
            p: (2..=15).collect(),
            strata: grids.map(Sampling::Stratified).collect(),
            weights: vec![Weights::Own],
            samples: vec![100],
            groupings: vec![
                Grouping::Oracle,
                Grouping::Blind,
                Grouping::Cheapest,
                Grouping::CheapestSample,
            ],
            controls: vec![
                Control::RandomAllocation,
                Control::Placebo,
                Control::PlaceboBlind,
                Control::PlaceboCheapest,
                Control::Lattice,
            ],
            replications: 1000,
            random_starts: 1000,
            rivals: Vec::new(),
            exact_samples: false,
            audit_samples: 50,
            gap: 1e-6,
            threshold: PAPERS_THRESHOLD,
            threshold_pairs: 10_000_000,
        }
    }

    /// Every cell and every random start of [`Self::full`], with its first 20 replications.
    pub fn quick() -> Self {
        Self { replications: 20, audit_samples: 5, ..Self::full() }
    }

    /// A corner of [`Self::full`] that is small enough for tests.
    pub fn smoke() -> Self {
        let mut full = Self::full();
        full.strata.retain(|sampling| [36, 100].contains(&sampling.size()));
        Self {
            p: vec![2, 5, 9, 15],
            replications: 3,
            random_starts: 30,
            audit_samples: 2,
            threshold_pairs: 200_000,
            ..full
        }
    }

    /// Every combination of sampling, weights and number of samples.
    pub fn designs(&self) -> Vec<Design> {
        let mut designs = Vec::new();
        for &sampling in &self.strata {
            for &weights in &self.weights {
                designs.extend(self.samples.iter().map(|&samples| Design {
                    sampling,
                    weights,
                    samples,
                }));
            }
        }
        designs
    }

    /// The designs that differ from the first in size alone, from the smallest. The paper's table,
    /// figures and claims are about these.
    pub fn main_designs(&self) -> Vec<Design> {
        let mut designs = self.designs();
        let first = designs.first().map(|design| design.family());
        designs.retain(|design| Some(design.family()) == first);
        designs.sort_by_key(|design| design.sampling.size());
        designs
    }

    /// Every kind of start: the controls, each grouping of each design, and the rivals.
    pub fn starts(&self) -> Vec<Start> {
        let mut starts = vec![Start::Random];
        starts.extend(self.controls.iter().copied().map(Start::Control));
        for &grouping in &self.groupings {
            starts.extend(self.designs().into_iter().map(|design| Start::Gsrs(grouping, design)));
        }
        starts.extend(self.rivals.iter().copied().map(Start::Rival));
        starts
    }

    /// The name of a surface in results: its own, or `given` if the demand is.
    pub fn name_of(&self, surface: Surface) -> &'static str {
        if self.demand.is_some() { "given" } else { surface.name() }
    }

    /// The runs of a control on each instance.
    pub(crate) fn runs_of(&self, control: Control) -> usize {
        match control {
            Control::RandomAllocation => self.random_starts,
            _ => self.replications,
        }
    }

    /// Whether the gap is so small that a run within it may be said to reach the optimum itself.
    pub fn has_tight_gap(&self) -> bool {
        self.gap <= TIGHT_GAP
    }

    /// Whether there is more than one map, so that intervals are taken across maps.
    pub fn has_several_maps(&self) -> bool {
        self.maps > 1 || self.layouts.len() > 1
    }
}
