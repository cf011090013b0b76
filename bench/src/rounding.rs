//! Figures, rounded for reading.

/// The decimals that give a value so many significant digits.
fn decimals(value: f64, significant: f64) -> usize {
    if value == 0.0 { 0 } else { (significant - 1.0 - value.abs().log10().floor()) as usize }
}

/// Three significant digits, or all of a whole number's.
pub(super) fn digits(value: f64) -> String {
    format!("{value:.*}", decimals(value, 3.0))
}

/// Two significant digits, which is all that a time can be trusted to.
pub(super) fn rough(value: f64) -> String {
    format!("{value:.*}", decimals(value, 2.0))
}

pub(super) fn seconds(value: f64) -> String {
    rough(value) + " s"
}

pub(super) fn times(ratio: f64) -> String {
    rough(ratio) + " ×"
}

/// A fraction as a percentage, to one part in a million.
pub(super) fn percent(fraction: f64) -> String {
    // Adding zero turns −0 into 0.
    format!("{:.4} %", (1e6 * fraction).round() / 1e4 + 0.0)
}

/// A proven gap as a percentage. It is rounded up, so that it stays true.
pub(super) fn gap(fraction: f64) -> String {
    let decimals = decimals(100.0 * fraction, 2.0);
    let scale = 10_f64.powi(decimals as i32);
    format!("{:.decimals$} %", (100.0 * fraction * scale).ceil() / scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_rounded_for_reading() {
        assert_eq!([0.012_345, 1.0, 1234.6, 0.0].map(digits), ["0.0123", "1.00", "1235", "0"]);
        assert_eq!([0.0414, 4.62, 162.2].map(seconds), ["0.041 s", "4.6 s", "162 s"]);
        assert_eq!([0.0025, -1e-12].map(percent), ["0.2500 %", "0.0000 %"]);
        assert_eq!([0.002_401, 2.11e-6, 1.0].map(gap), ["0.25 %", "0.00022 %", "100 %"]);
    }
}
