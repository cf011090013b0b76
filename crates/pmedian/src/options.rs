//! How to solve.

use std::time::Duration;

/// The way to a solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Search, then prove. This alone gives a lower bound.
    #[default]
    Auto,
    /// Search only.
    Search,
    /// Cooper's alternation from one random start.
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
    /// Decides every random choice.
    pub seed: u64,
    /// Whether to return a certificate. It needs [`Method::Auto`].
    pub certificate: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            gap: 1e-6,
            time_limit: Some(Duration::from_secs(30)),
            seed: 0,
            certificate: false,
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

    /// Sets [`Self::seed`].
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`Self::certificate`].
    pub fn with_certificate(self, certificate: bool) -> Self {
        Self { certificate, ..self }
    }
}
