//! What is asked of a proof, and what it gives.

use pmedian_certificate::Certificate;
use pmedian_geom::{ProblemError, Solution};

/// How to prove.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProofOptions {
    /// Stop when `(cost − lower_bound) / cost` is at most this: from [`Self::LEAST_GAP`] to below
    /// 1, and 1e-6 by default.
    pub gap: f64,
    /// Decides every random choice.
    pub seed: u64,
    /// Whether to return a certificate, which takes 8 bytes for each point and leaf.
    pub certificate: bool,
    pub(crate) is_sample: bool,
}

impl Default for ProofOptions {
    fn default() -> Self {
        Self { gap: 1e-6, seed: 0, certificate: false, is_sample: false }
    }
}

impl ProofOptions {
    /// The least gap that may be asked for. A smaller one is lost in the margin for rounding.
    pub const LEAST_GAP: f64 = 1e-8;

    /// Sets [`Self::gap`].
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Sets [`Self::seed`].
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`Self::certificate`].
    pub fn with_certificate(self, certificate: bool) -> Self {
        Self { certificate, ..self }
    }

    /// Takes the schedule that suits the experiment's samples, of about a hundred points or fewer.
    #[doc(hidden)]
    pub fn for_sample(self) -> Self {
        Self { is_sample: true, ..self }
    }

    /// Checks that the options are valid, as [`prove`](crate::prove) does.
    ///
    /// # Errors
    /// If the gap is below [`Self::LEAST_GAP`], or is not below 1.
    pub fn check(&self) -> Result<(), ProofError> {
        if (Self::LEAST_GAP..1.0).contains(&self.gap) {
            Ok(())
        } else {
            Err(ProofError::Gap(self.gap))
        }
    }
}

/// Why a proof could not begin.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProofError {
    /// The gap is out of range.
    #[error("the gap is {0:?}, but must be at least 1e-8 and less than 1")]
    Gap(f64),
    /// The start is not valid.
    #[error(transparent)]
    Start(#[from] ProblemError),
}

/// How a proof ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The cost is proven to be within the gap of the least possible.
    Optimal,
    /// The monitor stopped it first.
    Stopped,
    /// Rounding error is wider than the gap, as when the distances are a billionth of the coordinates.
    PrecisionLimit,
}

/// A solution, and a cost that no solution can beat.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The best solution found. It has fewer than `p` sites if fewer cost nothing.
    pub solution: Solution,
    /// No solution costs less, whatever the status.
    pub lower_bound: f64,
    /// How it ended.
    pub status: Status,
    /// The evidence for the cost and the bound, if it was asked for.
    pub certificate: Option<Certificate>,
}
