//! From the columns' values to their shares of the facilities.
//!
//! A share is `exp((value − level) / τ)`, as in a softmax, but it has a limit. Without one, a
//! single high column takes every facility, and the next step wrecks the prices around it.

use pmedian_core::vectorized;

use super::exponential::exp;

/// No optimum has a share above 1, so this limit changes none.
const MOST_SHARE: f64 = 2.0;
/// The exponent at which a share reaches its limit.
pub(super) const FULL: f64 = std::f64::consts::LN_2;
/// A column whose value is this many τ below the level has no share worth counting.
const NEGLIGIBLE: f64 = 14.0;
/// Enough to bracket the level and then halve the bracket to a float.
const MOST_TRIALS: usize = 200;
/// The columns whose exponentials are taken together.
const BATCH: usize = 128;

/// The shares at a trial level.
struct Trial {
    /// The sums of those below the limit, and of those at it.
    free: f64,
    full: f64,
    /// The sum of the exponents beyond the limit.
    excess: f64,
    /// The level may move between these many τ with the same columns at the limit.
    leeway: [f64; 2],
}

/// Sets shares that add up to `total`, and moves `level` to where they do. Returns a smooth and
/// convex stand-in for `total` times the greatest value, whose gradient is the shares.
pub(super) fn share_out(
    values: &[f64],
    tau: f64,
    total: f64,
    level: &mut f64,
    shares: &mut [f64],
) -> f64 {
    if !level.is_finite() {
        *level = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    }
    let (mut low, mut high, mut stride) = (f64::NEG_INFINITY, f64::INFINITY, tau);
    for _ in 0..MOST_TRIALS {
        let Trial { free, full, excess, leeway } = try_level(values, tau, *level, shares);
        let shift = libm::log(free / (total - full));
        if (leeway[0]..=leeway[1]).contains(&shift) && shift.is_finite() {
            let scale = (total - full) / free;
            shares
                .iter_mut()
                .filter(|share| **share < MOST_SHARE)
                .for_each(|share| *share *= scale);
            *level += tau * shift;
            return total * *level + tau * (MOST_SHARE * excess - full * shift);
        }
        let is_low = free + full > total;
        *(if is_low { &mut low } else { &mut high }) = *level;
        let (guess, middle) = (*level + tau * shift, low.midpoint(high));
        if (free + full - total).abs() < 1e-9
            || (middle.is_finite() && [low, high].contains(&middle))
        {
            return total * *level + tau * MOST_SHARE * excess;
        }
        stride *= 4.0;
        *level = if low < guess && guess < high && shift.abs() > 1e-4 {
            guess
        } else if middle.is_finite() {
            middle
        } else {
            *level + if is_low { stride } else { -stride }
        };
    }
    // Too few columns for the facilities, or values that are no numbers.
    f64::NAN
}

fn try_level(values: &[f64], tau: f64, level: f64, shares: &mut [f64]) -> Trial {
    let (mut free, mut full, mut excess) = (0.0, 0.0, 0.0);
    let (mut top_free, mut least_full) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut exponents = [0.0; BATCH];
    for (shares, values) in shares.chunks_mut(BATCH).zip(values.chunks(BATCH)) {
        vectorized!(_simd => for ((share, exponent), value) in shares.iter_mut().zip(&mut exponents).zip(values) {
            *exponent = (value - level) / tau;
            *share = if *exponent > -NEGLIGIBLE { exp(*exponent) } else { 0.0 };
        });
        for (share, &exponent) in shares.iter_mut().zip(&exponents) {
            if exponent >= FULL {
                (*share, full, excess) = (MOST_SHARE, full + MOST_SHARE, excess + exponent - FULL);
                least_full = least_full.min(exponent);
            } else {
                free += *share;
                top_free = if exponent > top_free { exponent } else { top_free };
            }
        }
    }
    // A fall of more than 2 τ would bring in columns that were negligible.
    let leeway = [(top_free - FULL - 1e-3).max(-2.0), least_full - FULL + 1e-3];
    Trial { free, full, excess, leeway }
}
