//! What is asked of a scenario: how many facilities, by which method, and beside what.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use pmedian::{
    Answer, Clock, HowMany, Method, Monitor, Objective, Options, Status, Study, Tessellation,
};
use pmedian_formats::{Input, Notice};

use crate::error::refuse_any;
use crate::settings::check_pipes;
use crate::{Error, Findings, Settings, Terms};

/// The share of a total time that is kept for costing each scenario's sites under the others.
pub(crate) const REGRET_SHARE: f64 = 0.05;

/// How to solve a scenario. Each field is the command's flag of the same name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Question {
    /// The facilities in all. Without it or `mean_distance`, as many as is best within the
    /// budget or cheapest with the opening costs, or else the fewest that keep the limits.
    pub p: Option<Facilities>,
    /// Asks for the least p whose weighted mean distance is at most this.
    pub mean_distance: Option<f64>,
    /// The way to a solution.
    pub method: Method,
    /// Turns [`Method::Auto`] into [`Method::Search`].
    pub no_proof: bool,
    /// A proof stops within this relative gap; 1e-6 by default.
    pub gap: Option<f64>,
    /// Seconds for each p, and infinity for no limit; 30 unless there is a total time.
    pub time_limit: Option<f64>,
    /// Seconds for all the solving.
    pub total_time: Option<f64>,
    /// Decides every random choice.
    pub seed: u64,
    /// Whether to keep the proof.
    pub certificate: bool,
    /// For [`Method::Gsrs`], the grid of strata.
    pub strata: Option<Tessellation>,
    /// For [`Method::Gsrs`], the sample solutions to average.
    pub samples: Option<usize>,
    /// For [`Method::Gsrs`], whether each drawn row keeps its own weight.
    pub own_weights: bool,
    /// For [`Method::Altern`], a file of the sites to start from.
    pub start: Option<Input>,
    /// A file of today's sites, to compare the plan with, in place of
    /// [`Inputs::baseline`](crate::Inputs::baseline). Only those of the latter may stay or close.
    pub baseline: Option<Input>,
    /// Asks where each facility could stand at this many percent more cost.
    pub leeway: Option<f64>,
    /// How many of the next best sets of candidates to find.
    pub next_best: usize,
}

/// A number of facilities, fixed ones included.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Facilities {
    /// This many.
    Exactly(usize),
    /// Each of these in turn.
    Each(RangeInclusive<usize>),
}

impl From<usize> for Facilities {
    fn from(p: usize) -> Self {
        Self::Exactly(p)
    }
}

impl From<RangeInclusive<usize>> for Facilities {
    fn from(range: RangeInclusive<usize>) -> Self {
        Self::Each(range)
    }
}

impl Question {
    /// Sets [`Self::p`] to a number or a range.
    #[must_use]
    pub fn with_p(self, p: impl Into<Facilities>) -> Self {
        Self { p: Some(p.into()), ..self }
    }

    /// Checks the settings, and the question against them, before any file is read.
    ///
    /// # Errors
    /// If nothing settles the number of facilities, or one setting needs another or rules it out.
    pub fn check(&self, settings: &Settings) -> Result<(), Error> {
        settings.check()?;
        self.how_many(&settings.terms)?;
        check_pipes(&self.paths(settings))?;
        let is_range =
            matches!(&self.p, Some(Facilities::Each(range)) if range.start() < range.end());
        let Settings { inputs, reading, .. } = settings;
        let lists_sites = inputs.has_candidates(reading) || inputs.has_lanes(reading);
        let method = self.method();
        let (gsrs, altern) = (method == Method::Gsrs, method == Method::Altern);
        refuse_any([
            (
                self.certificate && method != Method::Auto,
                "--certificate needs a proof; drop --no-proof and --method",
            ),
            (self.certificate && is_range, "--certificate needs a single p, not a range"),
            (self.next_best > 0 && is_range, "--next-best needs a single p, not a range"),
            (
                self.next_best > 0 && self.mean_distance.is_some(),
                "--next-best ranks by the objective, and not by --mean-distance; give --p in its place",
            ),
            (
                self.next_best > 0 && !lists_sites,
                "--next-best ranks sets of candidates; pass --candidates",
            ),
            (!gsrs && self.strata.is_some(), "--strata needs --method=gsrs"),
            (!gsrs && self.samples.is_some(), "--samples needs --method=gsrs"),
            (!gsrs && self.own_weights, "--own-weights needs --method=gsrs"),
            (!altern && self.start.is_some(), "--start needs --method=altern"),
            (
                self.leeway.is_some_and(|percent| !(percent > 0.0 && percent <= 1000.0)),
                "--leeway is a percentage of the cost; give one above 0 and at most 1000, such as 1",
            ),
            (
                self.leeway.is_some() && !settings.has_sites_anywhere(),
                "--leeway is for sites that may go anywhere; drop it, or --candidates, --distances, \
                 --costs and --roads",
            ),
            (
                self.leeway.is_some() && settings.terms.objective != Objective::Cost,
                "--leeway is about the least cost; drop it, or --objective",
            ),
            (
                self.leeway.is_some()
                    && (inputs.has_sources(reading) || settings.terms.min_load.is_some()),
                "--leeway cannot go with --sources or --min-load; drop it",
            ),
            (
                self.mean_distance.is_some() && inputs.has_costs(reading),
                "--mean-distance cannot go with --costs; give --p in its place",
            ),
            (self.samples == Some(0), "--samples must be at least 1"),
            (
                self.time_limit.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0),
                "--time-limit must be 0 seconds or more",
            ),
            (
                self.total_time.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0),
                "--total-time must be 0 seconds or more",
            ),
        ])
    }

    /// Checks the method against the study, which alone knows whether it is the plain problem.
    pub(crate) fn check_method(&self, study: &Study, how_many: HowMany) -> Result<(), Error> {
        let is_plain = study.is_plain() && how_many != HowMany::Cheapest;
        refuse_any([(
            matches!(self.method, Method::Gsrs | Method::Altern) && !is_plain,
            "--method=altern and --method=gsrs are for the plain problem: a set number of sites \
             anywhere, at the least weighted straight distance and with no limit; drop --method",
        )])
    }

    /// Every file that is read for this question, so that no output replaces one.
    pub fn paths<'a>(&'a self, settings: &'a Settings) -> Vec<&'a Path> {
        let own = self.start.iter().chain(&self.baseline).filter_map(Input::path);
        settings.paths().into_iter().chain(own).collect()
    }

    /// For a range, its last.
    pub(crate) fn how_many(&self, terms: &Terms) -> Result<HowMany, Error> {
        let is_cost = terms.objective == Objective::Cost;
        match (&self.p, self.mean_distance) {
            (Some(_), Some(_)) => Err(Error::usage("--mean-distance chooses p; drop it, or --p")),
            (Some(Facilities::Exactly(p)), None) => Ok(HowMany::Exactly(*p)),
            (Some(Facilities::Each(range)), None) => Ok(HowMany::Exactly(*range.end())),
            (None, Some(_)) if !is_cost || terms.may_leave_unserved() => Err(Error::usage(
                "--mean-distance is for plans that serve all demand at the least cost; give --p \
                 in its place, or drop --objective and --unserved-cost",
            )),
            (None, Some(mean)) => Ok(HowMany::MeanDistance(mean)),
            (None, None) if terms.budget.is_some() => Ok(HowMany::Cheapest),
            (None, None) if terms.opening_cost.is_some() && is_cost => Ok(HowMany::Cheapest),
            (None, None) if terms.max_new.is_some() => Ok(HowMany::Cheapest),
            (None, None) if terms.has_limit() => Ok(HowMany::Fewest),
            (None, None) if !is_cost || terms.may_leave_unserved() => Err(Error::usage(
                "give the number of facilities with --p, or let --opening-cost and --budget choose it",
            )),
            (None, None) => Err(Error::usage(
                "give the number of facilities with --p, or let --mean-distance, --opening-cost, \
                 --capacity or --max-distance choose it",
            )),
        }
    }

    /// How long each p may take, if there is a limit.
    pub fn duration(&self) -> Option<Duration> {
        match self.time_limit {
            Some(seconds) => duration(seconds),
            None => Options::default().time_limit.filter(|_| self.total_time.is_none()),
        }
    }

    /// The monitor for the regrets, once the scenarios are solved.
    #[doc(hidden)]
    pub fn for_regrets<'a>(&self, monitor: &'a dyn Monitor) -> Clock<'a> {
        let total = self.total_time.and_then(duration);
        Clock::start(total.map(|total| total.mul_f64(REGRET_SHARE)), monitor).with_overtime()
    }

    /// Says so if a solve that `took` this long was cut short. A heuristic's status does not tell.
    pub fn early_end(
        &self,
        findings: &Findings,
        took: Duration,
        was_interrupted: bool,
    ) -> Option<Notice> {
        if was_interrupted {
            return Some(Notice::plain("interrupted; reporting the best so far"));
        }
        let last = findings.answers().last().and_then(|answer| answer.p);
        if let (Some(Facilities::Each(range)), Some(last)) = (&self.p, last)
            && last < *range.end()
        {
            return Some(Notice::warning(format!(
                "the time ran out at p = {last}; a larger --total-time lets the range go on"
            )));
        }
        let is_late = self.duration().is_some_and(|limit| took >= limit);
        let is_single = matches!(self.p, Some(Facilities::Exactly(_)));
        let may_improve =
            |answer: &Answer| matches!(answer.status, Status::TimeLimit | Status::Heuristic);
        let is_over = self.total_time.and_then(duration).is_some_and(|total| took >= total);
        if is_over && findings.answers().iter().any(may_improve) {
            return Some(Notice::plain(
                "the time ran out; a larger --total-time lets the solve go on",
            ));
        }
        (is_late && is_single && findings.answers().iter().any(may_improve)).then(|| {
            Notice::plain("the time limit ended the solve; a larger --time-limit lets it go on")
        })
    }

    fn method(&self) -> Method {
        if self.no_proof && self.method == Method::Auto { Method::Search } else { self.method }
    }

    /// All but the sites to start from, which are read with the scenario.
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default()
            .with_method(self.method())
            .with_time_limit(self.duration())
            .with_total_time(self.total_time.and_then(duration))
            .with_seed(self.seed)
            .with_certificate(self.certificate)
            .with_own_weights(self.own_weights);
        options.gap = self.gap.unwrap_or(options.gap);
        (options.strata, options.samples) = (self.strata, self.samples);
        options
    }
}

/// A limit of more than thirty years is none, and would overflow a clock.
fn duration(seconds: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds < 1e9)
}
