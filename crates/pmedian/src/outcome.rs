//! What a solve gives, and why it may be refused.

use std::fmt;

use pmedian_certificate::Certificate;
use pmedian_exact::ProofError;
use pmedian_geom::{Monitor, ProblemError, Progress, Solution};
use pmedian_study::StudyError;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The cost is proven to be within the gap of the least possible.
    Optimal,
    /// The time ran out before the proof was done.
    TimeLimit,
    /// The monitor stopped it before the proof was done.
    Interrupted,
    /// Rounding error is wider than the gap, as when the distances are a billionth of the coordinates.
    PrecisionLimit,
    /// No bound was sought.
    Heuristic,
    /// It is proven that no plan keeps the study's limits.
    Infeasible,
    /// The solve ended before a plan was found, and one may exist.
    NoPlan,
    /// The bound can rise no more, so the solve ended with a gap.
    BoundLimit,
}

impl Status {
    /// That of a proof that was cut short, by the caller's monitor or else by the clock.
    pub(crate) fn stopped(caller: &dyn Monitor) -> Self {
        if caller.should_stop() { Self::Interrupted } else { Self::TimeLimit }
    }

    /// The variant's name in lower case, such as `optimal` or `time_limit`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::PrecisionLimit => "precision_limit",
            Self::Heuristic => "heuristic",
            Self::Infeasible => "infeasible",
            Self::NoPlan => "no_plan",
            Self::BoundLimit => "bound_limit",
        }
    }
}

/// A solution, and what is known of how good it is. It prints as a short summary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The number of facilities asked for.
    pub p: usize,
    /// The best solution found. It has fewer than `p` sites if fewer cost nothing.
    pub solution: Solution,
    /// No solution costs less, whatever the status. It is `None` if no bound was sought.
    pub lower_bound: Option<f64>,
    /// How the solve ended.
    pub status: Status,
    /// The evidence for the cost and the bound, if it was asked for.
    pub certificate: Option<Certificate>,
}

impl Outcome {
    /// `(cost − lower_bound) / cost`, and 0 at zero cost.
    pub fn gap(&self) -> Option<f64> {
        Progress::new(self.p, self.solution.cost(), self.lower_bound).gap()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "p = {}: {}, cost {}", self.p, self.status.name(), self.solution.cost())?;
        if let (Some(bound), Some(gap)) = (self.lower_bound, self.gap()) {
            write!(out, ", lower bound {bound}, gap {gap:.1e}")?;
        }
        self.solution.sites().iter().try_for_each(|site| write!(out, "\n  {}, {}", site.x, site.y))
    }
}

/// Why a solve could not begin.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The gap is out of range.
    #[error("the gap is {0:?}, but must be at least 1e-8 and less than 1")]
    Gap(f64),
    /// A certificate was asked of a method that proves nothing.
    #[error("a certificate needs the method that proves its answer, auto")]
    CertificateWithoutProof,
    /// The mean distance is negative or not finite.
    #[error("the mean distance is {0:?}, but must be a finite number, 0 or more")]
    MeanDistance(f64),
    /// A range of p ends before it starts.
    #[error("the range of p from {0} to {1} is empty")]
    EmptyRange(usize, usize),
    /// A number of facilities does not suit the problem.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// A number of facilities, or the method, does not suit the study.
    #[error(transparent)]
    Study(#[from] StudyError),
    /// A setting was given that only another method has.
    #[error("{setting} can be given only to the method {method}")]
    NeedsMethod {
        /// What was given.
        setting: &'static str,
        /// The name of the method that has it.
        method: &'static str,
    },
    /// The number of samples is 0.
    #[error("the number of samples is 0, but must be at least 1")]
    NoSamples,
    /// A sample would have no more points than there are facilities.
    #[error("only {occupied} of the strata hold demand, but p = {p} needs more; use a finer grid")]
    TooFewStrata {
        /// The strata that hold demand.
        occupied: usize,
        /// The number of facilities.
        p: usize,
    },
    /// The proof could not begin, for a cause that has no variant above.
    #[error(transparent)]
    Proof(ProofError),
}

impl From<ProofError> for Error {
    fn from(error: ProofError) -> Self {
        match error {
            ProofError::Gap(gap) => Self::Gap(gap),
            ProofError::Start(cause) => Self::Problem(cause),
            other => Self::Proof(other),
        }
    }
}
