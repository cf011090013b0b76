//! How to solve.

use std::time::Duration;

use pmedian_geom::Point;
use pmedian_search::Tessellation;

/// The way to a solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Search, then prove. This alone gives a lower bound.
    #[default]
    Auto,
    /// Search only.
    Search,
    /// Cooper's alternation from one start, which is random unless it is given.
    Altern,
    /// Cooper's alternation from the spatial means of solved stratified samples.
    Gsrs,
}

/// How to solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The way to a solution.
    pub method: Method,
    /// A proof stops within this relative gap: at least 1e-8, below 1, and 1e-6 by default.
    pub gap: f64,
    /// When to settle for the best solution and bound so far: 30 seconds by default.
    pub time_limit: Option<Duration>,
    /// The same for a whole call, however many p it tries: none by default. The parts of the work
    /// share it, and [`Self::time_limit`] still holds for each.
    pub total_time: Option<Duration>,
    /// Decides every random choice.
    pub seed: u64,
    /// Whether to return a certificate. It needs [`Method::Auto`].
    pub certificate: bool,
    /// For [`Method::Gsrs`], the grid of strata. By default about 8 strata for each facility hold
    /// demand, and at least 400.
    pub strata: Option<Tessellation>,
    /// For [`Method::Gsrs`], the sample solutions to average: 100 by default. Only one is used for
    /// more than 300 new facilities.
    pub samples: Option<usize>,
    /// For [`Method::Gsrs`], whether a sampled point keeps its own weight, as in the paper. By
    /// default it weighs as much as its whole stratum.
    pub own_weights: bool,
    /// For [`Method::Altern`], where the first new facilities start. Any others start at random.
    pub start: Vec<Point>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            gap: 1e-6,
            time_limit: Some(Duration::from_secs(30)),
            total_time: None,
            seed: 0,
            certificate: false,
            strata: None,
            samples: None,
            own_weights: false,
            start: Vec::new(),
        }
    }
}

impl Options {
    /// Sets [`Self::method`].
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets [`Self::gap`].
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Sets [`Self::time_limit`] to a duration, or to `None`.
    pub fn with_time_limit(self, time_limit: impl Into<Option<Duration>>) -> Self {
        Self { time_limit: time_limit.into(), ..self }
    }

    /// Sets [`Self::total_time`] to a duration, or to `None`.
    pub fn with_total_time(self, total_time: impl Into<Option<Duration>>) -> Self {
        Self { total_time: total_time.into(), ..self }
    }

    /// The time for one p.
    pub(crate) fn limit(&self) -> Option<Duration> {
        self.time_limit.into_iter().chain(self.total_time).min()
    }

    /// Sets [`Self::seed`].
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`Self::certificate`].
    pub fn with_certificate(self, certificate: bool) -> Self {
        Self { certificate, ..self }
    }

    /// Sets [`Self::strata`].
    pub fn with_strata(self, strata: Tessellation) -> Self {
        Self { strata: Some(strata), ..self }
    }

    /// Sets [`Self::samples`].
    pub fn with_samples(self, samples: usize) -> Self {
        Self { samples: Some(samples), ..self }
    }

    /// Sets [`Self::own_weights`].
    pub fn with_own_weights(self, own_weights: bool) -> Self {
        Self { own_weights, ..self }
    }

    /// Sets [`Self::start`].
    pub fn with_start(self, start: Vec<Point>) -> Self {
        Self { start, ..self }
    }
}
