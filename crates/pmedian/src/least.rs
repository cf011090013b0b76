//! The search for the fewest facilities that meet a target.

use std::ops::RangeInclusive;

use pmedian_geom::Monitor;

use crate::{Error, Method, Options};

/// A mean distance to reach. A plan that meets it exactly may seem to miss it by rounding.
#[derive(Clone, Copy)]
pub(crate) struct MeanDistance {
    longest: f64,
    /// More than the relative error of a sum over the rows.
    rounding: f64,
}

impl MeanDistance {
    pub(crate) fn new(longest: f64, rows: usize) -> Result<Self, Error> {
        let rounding = 2.0 * (rows + 4) as f64 * f64::EPSILON;
        let is_valid = (0.0..f64::INFINITY).contains(&longest);
        if is_valid { Ok(Self { longest, rounding }) } else { Err(Error::MeanDistance(longest)) }
    }

    pub(crate) fn is_reached_by(self, mean_distance: f64) -> bool {
        mean_distance * (1.0 - self.rounding) <= self.longest
    }

    /// Whether a plan that reached it would cost less than the bound, with this much for opening.
    pub(crate) fn is_ruled_out(self, bound: f64, opening_cost: f64, total_rate: f64) -> bool {
        bound > (self.longest * total_rate + opening_cost) * (1.0 + 3.0 * self.rounding)
    }
}

/// A solve for one p, and what it says of the target.
pub(crate) struct Trial<T> {
    pub(crate) p: usize,
    pub(crate) reaches: bool,
    /// Whether it is proven that no plan of this p reaches the target.
    pub(crate) is_too_few: bool,
    pub(crate) result: T,
}

/// The trial of the least p found to reach the target, or else of the last p tried, and whether
/// that p is proven least. No p below the range can reach it.
///
/// Quick solves close in on p; then the method asked for solves the p below, and then that p.
pub(crate) fn least_p<T>(
    range: RangeInclusive<usize>,
    options: &Options,
    monitor: &dyn Monitor,
    solve: impl Fn(usize, &Options) -> Result<Trial<T>, Error>,
) -> Result<(Trial<T>, bool), Error> {
    let (fewest, most) = range.into_inner();
    let quick_method = if options.method == Method::Auto { Method::Search } else { options.method };
    let quick = options.clone().with_method(quick_method).with_certificate(false);

    let (mut too_few, mut best) = (fewest - 1, solve(fewest, &quick)?);
    while !best.reaches && best.p < most && !monitor.should_stop() {
        too_few = best.p;
        best = solve((2 * best.p - fewest + 1).min(most), &quick)?;
    }
    while best.reaches && too_few + 1 < best.p && !monitor.should_stop() {
        let middle = solve(too_few.midpoint(best.p), &quick)?;
        if middle.reaches { best = middle } else { too_few = middle.p }
    }

    let mut is_ruled_out = false;
    if options.method == Method::Auto && !monitor.should_stop() {
        // The proof starts from the same search, so it is worse only if it is cut short.
        let prove = |best: Trial<T>| {
            solve(best.p, options)
                .map(|proven| if proven.reaches || !best.reaches { proven } else { best })
        };
        let mut is_proven = !best.reaches;
        if is_proven {
            best = prove(best)?;
        }
        while best.reaches && best.p > fewest && !monitor.should_stop() {
            let fewer = solve(best.p - 1, options)?;
            if !fewer.reaches {
                is_ruled_out = fewer.is_too_few;
                break;
            }
            (best, is_proven) = (fewer, true);
        }
        if !is_proven && !monitor.should_stop() {
            best = prove(best)?;
        }
    }
    let is_least = best.reaches && (is_ruled_out || best.p == fewest);
    Ok((best, is_least))
}

/// The same, where a facility more may spoil a plan, so that every p is tried in turn.
pub(crate) fn first_p<T>(
    range: RangeInclusive<usize>,
    options: &Options,
    monitor: &dyn Monitor,
    solve: impl Fn(usize, &Options) -> Result<Trial<T>, Error>,
) -> Result<(Trial<T>, bool), Error> {
    let (mut trial, mut are_too_few) = (solve(*range.start(), options)?, true);
    while !trial.reaches && trial.p < *range.end() && !monitor.should_stop() {
        are_too_few &= trial.is_too_few;
        trial = solve(trial.p + 1, options)?;
    }
    let is_least = trial.reaches && are_too_few;
    Ok((trial, is_least))
}
