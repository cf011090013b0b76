//! The ways of starting a run, and their names.

use std::fmt;
use std::str::FromStr;

use pmedian_sampling::Tessellation;
use serde::{Deserialize, Serialize};

use crate::Error;

/// How a sample is drawn. As text: `6x6`, `hex6x6` or `simple36`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampling {
    /// One point from each stratum of the region that holds any.
    Stratified(Tessellation),
    /// A simple random sample of this many points.
    Simple(usize),
}

impl Sampling {
    /// The size of a sample when no stratum is empty.
    pub fn size(self) -> usize {
        match self {
            Self::Stratified(tessellation) => tessellation.count(),
            Self::Simple(size) => size,
        }
    }

    /// `square`, `hexagonal` or `simple`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Stratified(tessellation) if tessellation.is_hexagonal() => "hexagonal",
            Self::Stratified(_) => "square",
            Self::Simple(_) => "simple",
        }
    }
}

impl fmt::Display for Sampling {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stratified(tessellation) => tessellation.fmt(formatter),
            Self::Simple(size) => write!(formatter, "simple{size}"),
        }
    }
}

impl FromStr for Sampling {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if let Some(Ok(size)) = text.strip_prefix("simple").map(str::parse) {
            return Ok(Self::Simple(size));
        }
        text.parse().map(Self::Stratified).map_err(|cause| {
            Error::Syntax(format!("{cause}; simple36 is a simple random sample of 36 points"))
        })
    }
}

/// What a sampled point weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Weights {
    /// Its own weight.
    Own,
    /// The total weight of its stratum.
    StratumTotal,
}

impl Weights {
    /// `own` or `stratum-total`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::StratumTotal => "stratum-total",
        }
    }
}

/// Where facilities may stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sites {
    /// Anywhere, as in the paper.
    #[default]
    Anywhere,
    /// At the demand points. A sample is then solved by one run of Teitz and Bart's heuristic on its
    /// own points, a start moves to the nearest points, and ALTERN is Maranzana's form of it.
    Points,
}

impl Sites {
    pub(crate) fn is_anywhere(&self) -> bool {
        *self == Self::Anywhere
    }
}

/// How the sample solutions become a start. The first three put their facilities into groups, and
/// average each group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Grouping {
    /// By matching each solution with the known optimum, which a new problem does not have.
    Oracle,
    /// By matching the solutions with each other.
    Blind,
    /// By matching each solution with the one that costs least on all the points.
    Cheapest,
    /// The solution that costs least on all the points, with no averaging.
    CheapestSample,
    /// The best p among the sites of all the solutions, which serve as a concentration set.
    Concentration,
    /// The best p among as many random sites: the control of [`Self::Concentration`].
    PlaceboConcentration,
}

impl Grouping {
    /// Whether its start is a set of spatial means.
    pub fn averages(self) -> bool {
        matches!(self, Self::Oracle | Self::Blind | Self::Cheapest)
    }

    /// The name of its start, such as `gsrs-blind` or `cheapest-sample`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Oracle => "gsrs-oracle",
            Self::Blind => "gsrs-blind",
            Self::Cheapest => "gsrs-cheapest",
            Self::CheapestSample => "cheapest-sample",
            Self::Concentration => "gsrs-concentration",
            Self::PlaceboConcentration => "placebo-concentration",
        }
    }
}

/// A start that draws no samples, besides the random sites that every experiment has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Control {
    /// Each point goes to a random facility, which starts at the median of its points.
    RandomAllocation,
    /// The spatial means of 100 sets of random sites, each matched with the known optimum. It
    /// shows what [`Grouping::Oracle`] achieves with no help from samples.
    Placebo,
    /// The same for [`Grouping::Blind`].
    PlaceboBlind,
    /// The same for [`Grouping::Cheapest`].
    PlaceboCheapest,
    /// The p-median of an even lattice over the region: even spacing, with no use of the demand.
    Lattice,
}

impl Control {
    /// The name of its start, such as `random-allocation` or `placebo-blind`.
    pub fn name(self) -> &'static str {
        match self {
            Self::RandomAllocation => "random-allocation",
            Self::Placebo => "placebo",
            Self::PlaceboBlind => "placebo-blind",
            Self::PlaceboCheapest => "placebo-cheapest",
            Self::Lattice => "lattice",
        }
    }
}

/// The samples behind one set of spatial means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Design {
    /// How each is drawn.
    pub sampling: Sampling,
    /// What its points weigh.
    pub weights: Weights,
    /// How many are solved and averaged.
    pub samples: usize,
}

impl Design {
    /// All but the size of a sample.
    pub(crate) fn family(self) -> (&'static str, Weights, usize) {
        (self.sampling.kind(), self.weights, self.samples)
    }
}

impl fmt::Display for Design {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-{}-{}", self.sampling, self.weights.name(), self.samples)
    }
}

/// Another use of the time that sampling takes. As text: `random-10`, `spread-10`, `search-1`,
/// `solve-gsrs`, `teitz-bart-10` or `concentration-10`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rival {
    /// The best result of ALTERN from this many random starts.
    Random(usize),
    /// The best result of ALTERN from this many spread starts.
    Spread(usize),
    /// The project's own search, at this effort.
    Search(f64),
    /// What `pmedian solve --method gsrs` does by default: finer strata, with their totals.
    SolveGsrs,
    /// ALTERN from the best of this many runs of Teitz and Bart's heuristic on the demand points.
    TeitzBart(usize),
    /// ALTERN from Rosing and ReVelle's heuristic concentration of this many such runs.
    Concentration(usize),
}

impl fmt::Display for Rival {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Random(starts) => write!(formatter, "random-{starts}"),
            Self::Spread(starts) => write!(formatter, "spread-{starts}"),
            Self::Search(effort) => write!(formatter, "search-{effort}"),
            Self::SolveGsrs => formatter.write_str("solve-gsrs"),
            Self::TeitzBart(restarts) => write!(formatter, "teitz-bart-{restarts}"),
            Self::Concentration(restarts) => write!(formatter, "concentration-{restarts}"),
        }
    }
}

impl FromStr for Rival {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let rival = match text.split_once('-') {
            Some(("random", starts)) => starts.parse().ok().map(Self::Random),
            Some(("spread", starts)) => starts.parse().ok().map(Self::Spread),
            Some(("search", effort)) => effort.parse().ok().map(Self::Search),
            Some(("solve", "gsrs")) => Some(Self::SolveGsrs),
            Some(("teitz", rest)) => {
                rest.strip_prefix("bart-").and_then(|runs| runs.parse().ok()).map(Self::TeitzBart)
            }
            Some(("concentration", runs)) => runs.parse().ok().map(Self::Concentration),
            _ => None,
        };
        rival.ok_or_else(|| {
            Error::Syntax(format!(
                "{text:?} is not like random-10, spread-10, search-1, solve-gsrs, teitz-bart-10 \
                 or concentration-10"
            ))
        })
    }
}

/// How a run on the whole map begins.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// Sites uniform in the region: the paper's control, as its Figure 6 shows it.
    Random,
    /// Something made of sample solutions, such as their spatial means.
    Gsrs(Grouping, Design),
    /// Something that the paper did not try.
    Rival(Rival),
    /// Another control.
    Control(Control),
    /// The [`Method`](crate::Method) of this name.
    Custom(&'static str),
}

impl Start {
    /// `random`, or the name of its grouping, rival, control or method.
    pub fn name(self) -> String {
        match self {
            Self::Random => "random".to_owned(),
            Self::Gsrs(grouping, _) => grouping.name().to_owned(),
            Self::Rival(rival) => rival.to_string(),
            Self::Control(control) => control.name().to_owned(),
            Self::Custom(name) => name.to_owned(),
        }
    }

    /// The design of its samples, if it draws any.
    pub fn design(self) -> Option<Design> {
        match self {
            Self::Gsrs(_, design) => Some(design),
            _ => None,
        }
    }
}
