//! Numbers as people read them. A bound is rounded down and a gap up, so that both stay true.

use pmedian_formats::currency_affixes;
use pmedian_text::{count_text, grouped};

pub(crate) const COST_DIGITS: usize = 8;
pub(crate) const DISTANCE_DIGITS: usize = 4;
/// A page shows no more of a smaller gap than that it is under this.
pub(crate) const LEAST_GAP_SHOWN: f64 = 1e-6;

/// The rounding of a column of numbers: a count of decimals that suits a typical one.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    digits: usize,
    /// None where only scientific notation is short enough.
    decimals: Option<usize>,
}

impl Precision {
    /// Shows `typical` to this many significant digits, or to its last whole digit.
    pub(crate) fn new(typical: f64, digits: usize) -> Self {
        let decimals = match typical {
            0.0 => Some(0),
            1e-9..1e15 => Some((digits as i32 - 1 - exponent(typical)).max(0) as usize),
            _ => None,
        };
        Self { digits, decimals }
    }

    /// With no commas, so that it can be pasted.
    pub(crate) fn bare(self, value: f64) -> String {
        match self.decimals {
            Some(decimals) => format!("{value:.decimals$}"),
            None => format!("{value:e}"),
        }
    }

    pub(crate) fn text(self, value: f64) -> String {
        match self.decimals {
            Some(decimals) => grouped(format!("{value:.decimals$}")),
            None => format!("{value:.*e}", self.digits - 1),
        }
    }

    /// As [`Self::text`], with no zeros left dangling.
    pub(crate) fn short(self, value: f64) -> String {
        trimmed(self.text(value))
    }

    /// As [`Self::text`], but the digits are cut off and not rounded.
    pub(crate) fn text_toward_zero(self, value: f64) -> String {
        // No f64 has more decimals than this, so the long forms are exact.
        const ALL: usize = 1074;
        match self.decimals {
            Some(decimals) => {
                let exact = format!("{value:.ALL$}");
                grouped(exact[..exact.len() - ALL + decimals].trim_end_matches('.').to_owned())
            }
            None => {
                let exact = format!("{value:.ALL$e}");
                let (digits, power) = exact.split_once('e').unwrap_or((&exact, "0"));
                format!("{}e{power}", digits.get(..=self.digits).unwrap_or(digits))
            }
        }
    }
}

/// The power of ten of a number's first digit.
pub(crate) fn exponent(value: f64) -> i32 {
    let text = format!("{value:e}");
    text.split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

/// The number nearest to `digits` × 10^`power`.
pub(crate) fn decimal(digits: u32, power: i32) -> f64 {
    format!("{digits}e{power}").parse().unwrap_or(f64::NAN)
}

fn trimmed(text: String) -> String {
    match text.contains('.') && !text.contains('e') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text,
    }
}

/// One number to this many significant digits, with no zeros left dangling.
pub(crate) fn short_text(value: f64, digits: usize) -> String {
    Precision::new(value, digits).short(value)
}

/// A count with its noun: `1 point`, `2 points`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", count_text(count), if count == 1 { one } else { many })
}

pub(crate) fn cost_text(cost: f64) -> String {
    short_text(cost, COST_DIGITS)
}

/// In a currency, an amount has two decimals, or none if it is large.
pub(crate) fn money_text(amount: String, currency: Option<&str>, round: fn(f64) -> f64) -> String {
    let amount = match amount.replace(',', "").parse::<f64>() {
        _ if currency.is_none() || !amount.contains('.') => amount,
        Ok(value @ 1e5..1e15) => grouped(format!("{:.0}", round(value))),
        Ok(value @ 1.0..1e5) => grouped(format!("{:.2}", round(100.0 * value) / 100.0)),
        _ => amount,
    };
    let [before, after] = currency_affixes(currency);
    format!("{before}{amount}{after}")
}

pub(crate) fn bound_text(bound: f64) -> String {
    text_rounded_down(bound, COST_DIGITS)
}

pub(crate) fn text_rounded_down(value: f64, digits: usize) -> String {
    trimmed(Precision::new(value, digits).text_toward_zero(value))
}

/// An upper bound, to the digits of a cost.
pub(crate) fn text_rounded_up(bound: f64) -> String {
    let text = cost_text(bound);
    match text.replace(',', "").parse().is_ok_and(|shown: f64| shown >= bound) {
        true => text,
        false => cost_text(bound + decimal(1, exponent(bound) + 1 - COST_DIGITS as i32)),
    }
}

/// A share as a percentage that is no less than it, and at most 100.
pub(crate) fn share_ceiling_text(share: f64) -> String {
    // The factor keeps a share such as 0.85 from rising a step for its rounding alone.
    format!("{:.1}%", (1000.0 * share * (1.0 - 1e-12)).ceil().min(1000.0) / 10.0)
}

/// A limit that would do, rounded up to four digits and with no commas, so that it can be pasted.
pub(crate) fn enough_text(least: f64) -> String {
    let power = exponent(least) - 3;
    let mut steps = (1000..=10_000).map(|digits| decimal(digits, power));
    let enough = steps.find(|&step| step >= least).filter(|_| least > 0.0).unwrap_or(least);
    trimmed(Precision::new(enough, 4).bare(enough))
}

/// A number that the user gave, as it can be given again.
pub(crate) fn given_text(value: f64) -> String {
    if value == 0.0 || (1e-6..1e16).contains(&value) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A gap as a percentage of two digits.
pub(crate) fn gap_text(gap: f64) -> String {
    if gap <= 0.0 {
        return "0%".to_owned();
    }
    let power = exponent(gap) - 1;
    let digits = (10..100).find(|&digits| decimal(digits, power) >= gap).unwrap_or(100);
    format!("{}%", short_text(decimal(digits, power + 2), 2))
}

/// As [`gap_text`], for readers to whom a row of zeros says nothing.
pub(crate) fn rough_gap_text(gap: f64) -> String {
    match gap > 0.0 && gap < LEAST_GAP_SHOWN {
        true => format!("under {}", gap_text(LEAST_GAP_SHOWN)),
        false => gap_text(gap),
    }
}

/// A share as a percentage, which reads 100 only for the whole and 0 only for nothing.
pub(crate) fn share_text(share: f64) -> String {
    match format!("{:.1}%", 100.0 * share).as_str() {
        "100.0%" if share < 1.0 => ">99.9%".to_owned(),
        "0.0%" if share > 0.0 => "<0.1%".to_owned(),
        "-0.0%" => "0.0%".to_owned(),
        text => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_never_rounded_up() {
        assert_eq!(cost_text(17.999_999_99), "18");
        assert_eq!(bound_text(17.999_999_99), "17.999999");
        assert_eq!(bound_text(62_453_710_781.8), "62,453,710,781");
        assert_eq!(bound_text(9.999_999_999e20), "9.9999999e20");
        assert_eq!([18.0, 0.0, 1000.0].map(bound_text), ["18", "0", "1,000"]);
        for power in -120..120 {
            for digits in [1, 7, 123_456_789, 999_999_999] {
                let bound = decimal(digits, power).next_down();
                let shown: f64 = bound_text(bound).replace(',', "").parse().unwrap();
                assert!(shown <= bound && shown > bound * (1.0 - 2e-7), "{shown} for {bound}");
            }
        }
    }

    #[test]
    fn a_bound_on_a_share_is_never_rounded_down() {
        assert_eq!([12.0, 12.000_000_01].map(text_rounded_up), ["12", "12.000001"]);
        let shares = [0.0, 0.85, 0.850_01, 0.999_9, 1.000_001];
        assert_eq!(shares.map(share_ceiling_text), ["0.0%", "85.0%", "85.1%", "100.0%", "100.0%"]);
    }

    #[test]
    fn a_gap_is_never_rounded_down() {
        let gaps = [0.0, 1e-6, 1.01e-6, 0.002_5, 0.099_1, 1.0];
        assert_eq!(gaps.map(gap_text), ["0%", "0.0001%", "0.00011%", "0.25%", "10%", "100%"]);
    }

    #[test]
    fn a_remedy_is_never_rounded_down() {
        let limits = [0.0, 5.0, 83.210_01, 1200.0, 123_401.0, 0.999_99, 2.000_1e20];
        let texts = ["0", "5", "83.22", "1200", "123500", "1", "2.001e20"];
        assert_eq!(limits.map(enough_text), texts);
    }

    #[test]
    fn only_the_whole_is_a_hundred_percent() {
        assert_eq!(
            [1.0, 0.999_9, 1e-5, 0.0].map(share_text),
            ["100.0%", ">99.9%", "<0.1%", "0.0%"]
        );
    }
}
