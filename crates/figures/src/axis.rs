//! An axis with round ticks.

use pmedian_text::round_step_up;

/// The fewest and the most powers of ten on a logarithmic axis.
const DECADES: (f64, f64) = (0.5, 3.0);

/// The ticks are the multiples of `step` from `low` to `high`. On a logarithmic axis all three are
/// exponents of ten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    low: f64,
    high: f64,
    step: f64,
    is_logarithmic: bool,
}

impl Axis {
    pub(crate) const UNIT: Self = Self::linear(0.0, 1.0, 0.2);

    const fn linear(low: f64, high: f64, step: f64) -> Self {
        Self { low, high, step, is_logarithmic: false }
    }

    /// An axis for the positive values, down to a thousandth of the greatest.
    pub(crate) fn logarithmic(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values.map(libm::log10));
        let low = low.clamp(high - DECADES.1, high - DECADES.0);
        Self { low: low - 0.05, high: high + 0.05, step: 1.0, is_logarithmic: true }
    }

    /// A logarithmic axis for all the positive values, however far apart.
    pub(crate) fn of_decades(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values.map(libm::log10));
        Self { low: low - 0.2, high: high + 0.2, step: 1.0, is_logarithmic: true }
    }

    /// An axis that holds the values and zero, in at most about `intervals` steps, and ends on ticks.
    pub(crate) fn from_zero(values: impl Iterator<Item = f64>, intervals: f64) -> Self {
        let (low, high) = extent(values.chain([0.0]));
        let step = round_step_up((high - low) / intervals);
        // A mean a little below zero is not worth a whole step.
        let low = if low > -0.5 * step { low } else { (low / step).floor() * step };
        Self::linear(low, (high / step).ceil().max(1.0) * step, step)
    }

    /// An axis of whole numbers, with a little room at both ends.
    pub(crate) fn of_counts(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        let room = (0.04 * (high - low)).max(0.5);
        Self::linear(low - room, high + room, round_step_up((high - low) / 7.0).max(1.0))
    }

    /// How far along the axis a value is, from 0 to 1. What is below a logarithmic axis is at 0.
    pub(crate) fn share(self, value: f64) -> f64 {
        let value = if self.is_logarithmic { libm::log10(value).max(self.low) } else { value };
        (value - self.low) / (self.high - self.low)
    }

    /// Each tick's value and label.
    pub(crate) fn ticks(self) -> Vec<(f64, String)> {
        let first = (self.low / self.step - 1e-9).ceil() as i32;
        let last = (self.high / self.step + 1e-9).floor() as i32;
        let label = |value: f64, step: f64| {
            let decimals = (0..12).find(|&d| step * 10_f64.powi(d) > 0.99).unwrap_or(12) as usize;
            (value, format!("{value:.decimals$}"))
        };
        if !self.is_logarithmic {
            let values = (first..=last).map(|tick| f64::from(tick) * self.step);
            return values.map(|value| label(value, self.step)).collect();
        }
        let digits: &[f64] = match self.high - self.low {
            ..1.5 => &[1.0, 2.0, 3.0, 5.0, 7.0],
            ..3.2 => &[1.0, 3.0],
            _ => &[1.0],
        };
        let values = (first - 1..=last)
            .flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
        let shown = values.filter(|&value| (self.low..=self.high).contains(&libm::log10(value)));
        shown.map(|value| label(value, value)).collect()
    }
}

/// The least and the greatest of the finite values, or zeros.
pub(crate) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let ends = values.filter(|value| value.is_finite()).map(|value| (value, value));
    ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> String {
        axis.ticks().into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_span_the_values() {
        assert_eq!(labels(Axis::UNIT), "0.0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(
            labels(Axis::from_zero([0.03, 0.17].into_iter(), 5.0)),
            "0.00 0.05 0.10 0.15 0.20"
        );
        assert_eq!(labels(Axis::from_zero([-30.0, 55.0].into_iter(), 5.0)), "-40 -20 0 20 40 60");
        assert_eq!(labels(Axis::of_counts((2..=15).map(f64::from))), "2 4 6 8 10 12 14");
    }

    #[test]
    fn a_logarithmic_axis_has_a_floor() {
        let axis = Axis::logarithmic([0.0, 1e-9, 0.3].into_iter());
        assert_eq!(labels(axis), "0.0003 0.001 0.003 0.01 0.03 0.1 0.3");
        assert_eq!([axis.share(-1.0), axis.share(0.0), axis.share(1e-9)], [0.0; 3]);
        assert!((axis.share(0.1) + axis.share(0.001) - 2.0 * axis.share(0.01)).abs() < 1e-12);
    }

    #[test]
    fn a_short_logarithmic_axis_has_more_ticks() {
        assert_eq!(labels(Axis::logarithmic([0.07, 0.4].into_iter())), "0.07 0.1 0.2 0.3");
    }

    #[test]
    fn a_long_logarithmic_axis_has_only_powers_of_ten() {
        assert_eq!(labels(Axis::of_decades([1e-3, 10.0].into_iter())), "0.001 0.01 0.1 1 10");
    }

    #[test]
    fn no_extent_still_makes_an_axis() {
        assert_eq!(labels(Axis::from_zero([f64::NAN].into_iter(), 5.0)), "0 1");
        assert_eq!(labels(Axis::of_counts([5.0].into_iter())), "5");
    }
}
