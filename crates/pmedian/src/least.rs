//! The search for the fewest facilities that meet a target.

use std::ops::RangeInclusive;

use pmedian_geom::Monitor;

use crate::clock::Clock;
use crate::{Error, Method, Options};

/// The shares of what is left of a total time: for a quick solve, for the proof that one facility
/// fewer is too few, and for any other p that is not the answer.
const QUICK_SHARE: f64 = 0.1;
const DECISIVE_SHARE: f64 = 0.4;
const OTHER_SHARE: f64 = 0.2;
/// While there is no plan, steps grow by a factor that rises to this as the total time runs out.
const MOST_GROWTH: f64 = 64.0;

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

/// The numbers of facilities to try. No p below the range can reach the target.
pub(crate) struct Counts {
    pub(crate) range: RangeInclusive<usize>,
    /// Whether a facility more may spoil a plan, so that each p must be ruled out on its own.
    pub(crate) more_may_spoil: bool,
}

/// The trial of the least p found to reach the target, or else of the last p tried, and the least p
/// that is not ruled out. `solve` may be given a result for the same p to start from.
///
/// Quick solves find a plan and close in on p. Then the method asked for solves the p below, and
/// last that p. If the work is stopped before then, the result is a quick one.
pub(crate) fn least_p<T>(
    Counts { range, more_may_spoil }: Counts,
    options: &Options,
    monitor: &dyn Monitor,
    solve: impl Fn(usize, Option<&T>, &Options) -> Result<Trial<T>, Error>,
) -> Result<(Trial<T>, usize), Error> {
    let (clock, proves) =
        (Clock::start(options.total_time, monitor), options.method == Method::Auto);
    let quick_method = if proves { Method::Search } else { options.method };
    let quick = options.clone().with_method(quick_method).with_certificate(false);
    let quickly = |p| solve(p, None, &clock.allot(&quick, QUICK_SHARE));
    let fully = |p, share| solve(p, None, &clock.allot(options, share));

    let (fewest, most) = range.into_inner();
    let (mut failed, mut best) = (fewest - 1, quickly(fewest)?);
    while !best.reaches && best.p < most && !clock.with_overtime().should_stop() {
        let haste = options
            .total_time
            .zip(clock.left())
            .map_or(1.0, |(all, left)| all.div_duration_f64(left));
        let step = (2.0 * haste).min(MOST_GROWTH) as usize * (best.p - fewest + 1);
        (failed, best) = (best.p, quickly((fewest + step - 1).min(most))?);
    }
    while best.reaches && failed + 1 < best.p && !clock.should_stop() {
        let middle = quickly(failed.midpoint(best.p))?;
        if middle.reaches { best = middle } else { failed = middle.p }
    }

    let (mut possible, mut is_quick) = (fewest, true);
    if more_may_spoil {
        let last = if best.reaches { best.p - 1 } else { most };
        for p in (fewest..=last).take_while(|_| !clock.should_stop()) {
            let trial = fully(p, OTHER_SHARE)?;
            possible += usize::from(trial.is_too_few && p == possible);
            if trial.reaches {
                (best, is_quick) = (trial, false);
                break;
            }
        }
    } else if proves {
        if !best.reaches && !clock.should_stop() {
            (best, is_quick) = (fully(best.p, DECISIVE_SHARE)?, false);
            possible = if best.is_too_few { best.p + 1 } else { possible };
        }
        // A smaller p is easier to rule out. Without a total time, each try would add a time limit.
        let mut step = 1;
        while best.reaches && best.p >= possible + step && !clock.should_stop() {
            let fewer = fully(best.p - step, if step == 1 { DECISIVE_SHARE } else { OTHER_SHARE })?;
            if fewer.reaches {
                (best, is_quick, step) = (fewer, false, 1);
            } else if fewer.is_too_few || options.total_time.is_none() {
                possible = if fewer.is_too_few { fewer.p + 1 } else { possible };
                break;
            } else {
                step *= 3;
            }
        }
    }
    if proves && is_quick && !clock.should_stop() {
        let proven = solve(best.p, Some(&best.result), &clock.allot(options, 1.0))?;
        best = if proven.reaches || !best.reaches { proven } else { best };
    }
    Ok((best, possible))
}
