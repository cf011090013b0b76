//! The summary of all the runs from one kind of start on one instance.

use pmedian_surfaces::Surface;
use statrs::statistics::Statistics;

use crate::record::{AuditedSample, Run};
use crate::{Config, Design, Instance, Optimum, Start};

/// Something measured on each run. Distances are means over the facilities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The cost above the optimum, as a fraction of it.
    Excess,
    /// The standard distance of the sample solutions about their spatial means.
    SpreadAboutMean,
    /// Their standard distance about the optimal sites.
    SpreadAboutOptimum,
    /// The distance of the start from the optimum, matched one to one.
    StartDistance,
    /// The distance from each final site to the nearest optimal one.
    Nearest,
    /// The distance of the final sites from the optimum, matched one to one.
    Matched,
    /// 1 if [`Self::Nearest`] is within the threshold, and otherwise 0.
    WithinNearest,
    /// 1 if [`Self::Matched`] is within the threshold, and otherwise 0.
    WithinMatched,
    /// 1 if [`Self::Excess`] is within the gap, and otherwise 0.
    Optimal,
    /// The number of candidates in a concentration set.
    SetSize,
    /// With sites at the points, the fraction of the optimal sites that are in that set.
    Held,
    /// 1 if that is all of them, and otherwise 0.
    HoldsAll,
    /// With sites at the points, how many costs a discrete heuristic read, samples included.
    Work,
}

impl Measure {
    pub(crate) const ALL: [Self; 13] = [
        Self::Excess,
        Self::SpreadAboutMean,
        Self::SpreadAboutOptimum,
        Self::StartDistance,
        Self::Nearest,
        Self::Matched,
        Self::WithinNearest,
        Self::WithinMatched,
        Self::Optimal,
        Self::SetSize,
        Self::Held,
        Self::HoldsAll,
        Self::Work,
    ];

    pub(crate) fn is_share(self) -> bool {
        matches!(self, Self::WithinNearest | Self::WithinMatched | Self::Optimal | Self::HoldsAll)
    }

    pub(crate) fn of(self, run: &Run, optimum: &Optimum, config: &Config) -> Option<f64> {
        let excess = run.cost / optimum.cost - 1.0;
        match self {
            Self::Excess => Some(excess),
            Self::SpreadAboutMean => run.spread.map(|spread| spread[0]),
            Self::SpreadAboutOptimum => run.spread.map(|spread| spread[1]),
            Self::StartDistance => run.start,
            Self::Nearest => Some(run.nearest),
            Self::Matched => Some(run.matched),
            Self::WithinNearest => Some((run.nearest <= config.threshold).into()),
            Self::WithinMatched => Some((run.matched <= config.threshold).into()),
            Self::Optimal => Some((excess <= config.gap).into()),
            Self::SetSize => run.set_size.map(|size| size as f64),
            Self::Held => run.held.map(|held| held as f64 / optimum.sites.len() as f64),
            Self::HoldsAll => run.held.map(|held| (held == optimum.sites.len()).into()),
            Self::Work => run.work.map(|work| work as f64),
        }
    }
}

/// The mean and spread of some values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// How many there are: at least one.
    pub count: usize,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation, with divisor `count − 1`, if there are two or more.
    pub deviation: Option<f64>,
}

impl Moments {
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        let count = values.len();
        (count > 0).then(|| Self {
            count,
            mean: values.iter().sum::<f64>() / count as f64,
            deviation: (count > 1).then(|| values.std_dev()),
        })
    }
}

/// All the runs from one kind of start on one instance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The problem.
    pub instance: Instance,
    /// The kind of start.
    pub start: Start,
    /// The points in each sample, which are fewer than the strata if some are empty.
    pub drawn: Option<usize>,
    /// The number of runs.
    pub runs: usize,
    moments: [Option<Moments>; Measure::ALL.len()],
    within_tolerances: [usize; Self::TOLERANCES.len()],
}

impl Cell {
    /// The excess costs up to which [`Self::within_tolerances`] counts runs.
    pub const TOLERANCES: [f64; 11] =
        [1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 1e-1];

    pub(crate) fn new(
        (instance, start): (Instance, Start),
        drawn: Option<usize>,
        runs: &[&Run],
        optimum: &Optimum,
        config: &Config,
    ) -> Self {
        let moments = Measure::ALL.map(|measure| {
            let values = runs.iter().filter_map(|run| measure.of(run, optimum, config));
            Moments::of(&values.collect::<Vec<_>>())
        });
        let excesses = || runs.iter().filter_map(|run| Measure::Excess.of(run, optimum, config));
        let within_tolerances =
            Self::TOLERANCES.map(|most| excesses().filter(|&excess| excess <= most).count());
        Self { instance, start, drawn, runs: runs.len(), moments, within_tolerances }
    }

    /// For each of [`Self::TOLERANCES`], the runs whose excess cost is at most that.
    pub fn within_tolerances(&self) -> &[usize] {
        &self.within_tolerances
    }

    pub(crate) fn is_at(&self, surface: Surface, p: usize) -> bool {
        (self.instance.p, self.instance.map.surface) == (p, surface)
    }

    /// Whether it is of this start, surface and p, on whichever map.
    pub fn is(&self, start: Start, surface: Surface, p: usize) -> bool {
        self.is_at(surface, p) && self.start == start
    }

    /// The summary of a measure, if this kind of start has it.
    pub fn moments(&self, measure: Measure) -> Option<Moments> {
        self.moments[measure as usize]
    }

    /// The number of runs for which a measure of 0 or 1 is 1.
    pub fn count(&self, measure: Measure) -> usize {
        self.moments(measure).map_or(0, |share| (share.mean * share.count as f64).round() as usize)
    }
}

/// The fast search against the exact solver, on samples of one design and instance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Audit {
    /// The problem that was sampled.
    pub instance: Instance,
    /// How it was sampled.
    pub design: Design,
    /// The fast search's cost above each sample's optimum, as a fraction of it.
    pub excess: Moments,
    /// The greatest of those.
    pub worst_excess: f64,
    /// The samples on which the fast search was within the gap.
    pub optimal: usize,
}

impl Audit {
    pub(crate) fn new(
        instance: Instance,
        design: Design,
        samples: &[AuditedSample],
        gap: f64,
    ) -> Option<Self> {
        let excess: Vec<f64> =
            samples.iter().map(|sample| sample.fast / sample.exact - 1.0).collect();
        Some(Self {
            instance,
            design,
            excess: Moments::of(&excess)?,
            worst_excess: excess.iter().copied().reduce(f64::max)?,
            optimal: excess.iter().filter(|&&excess| excess <= gap).count(),
        })
    }
}
