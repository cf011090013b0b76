//! How a workbook's cells look: their number formats, and the widths that show them whole.

use rust_xlsxwriter::{Format, FormatAlign};
use serde_json::Value;

pub(super) const INK: u32 = 0x1c2733;
/// Okabe and Ito's colours, as on the map.
pub(super) const PALETTE: [u32; 7] =
    [0x0072b2, 0xd55e00, 0x009e73, 0xaa4499, 0xc98a00, 0x332288, 0x3a9fd6];

/// What stands before an amount of money and what after: a sign such as `€` leads, and a word follows.
pub fn currency_affixes(currency: Option<&str>) -> [String; 2] {
    match currency.map(str::trim).filter(|currency| !currency.is_empty()) {
        None => Default::default(),
        Some(word) if word.ends_with(|last: char| last.is_alphanumeric() || last == '.') => {
            [String::new(), format!(" {word}")]
        }
        Some(sign) => [sign.to_owned(), String::new()],
    }
}

/// The look of the cells under one label. A cell keeps every digit, whatever it shows.
#[derive(Default)]
pub(super) struct Look {
    /// None for text, and for numbers that are shown as they are.
    code: Option<String>,
    is_numeric: bool,
    /// The most characters that a cell shows.
    letters: usize,
}

impl Look {
    /// For cells that are the user's own.
    pub(super) fn plain<'a>(cells: impl Iterator<Item = &'a Value>) -> Self {
        let mut look = Self::default();
        for cell in cells {
            look.is_numeric |= cell.is_number();
            let letters =
                cell.as_str().map_or(cell.to_string().len().min(11), |it| it.chars().count());
            look.letters = look.letters.max(letters);
        }
        look
    }

    /// The words of the label say whether the numbers are shares, money, positions or mere numbers,
    /// and the largest says how many decimals they need.
    pub(super) fn of<'a>(
        label: &str,
        cells: impl Iterator<Item = &'a Value> + Clone,
        currency: Option<&str>,
    ) -> Self {
        let plain = Self::plain(cells.clone());
        let numbers = cells.filter_map(Value::as_f64);
        let largest = numbers.clone().fold(0.0, |most: f64, number| most.max(number.abs()));
        // What follows a colon is a name of the user's.
        let label = label.split(": ").next().unwrap_or(label).to_lowercase();
        let has = |words: &[&str]| label.split([' ', '_']).any(|word| words.contains(&word));
        let whole_digits = format!("{largest:.0}").len();
        let decimals = |digits: usize| match largest {
            _ if numbers.clone().all(|number| number.fract() == 0.0) => 0,
            1.0.. => digits.saturating_sub(whole_digits),
            _ => digits - 1 + (-largest.log10()).ceil() as usize,
        };
        let code = |whole: &str, decimals: usize| {
            format!("{whole}.{}", "0".repeat(decimals)).trim_end_matches('.').to_owned()
        };
        let code = if has(&["gap"]) {
            "0.0000%".to_owned()
        } else if has(&["share", "percent"]) {
            "0.0%".to_owned()
        } else if !plain.is_numeric || (largest != 0.0 && !(1e-6..1e15).contains(&largest)) {
            return plain;
        } else if has(&["lon", "lat", "x", "y"]) {
            code("0", decimals(7))
        } else if has(&["cost", "saving", "regret", "lower"]) {
            let decimals = if largest > 0.0 && largest < 1e4 { decimals(3).max(2) } else { 0 };
            let quoted = |text: String| match text.replace(['"', '\\'], "") {
                text if text.is_empty() => text,
                text => format!("\"{text}\""),
            };
            let [before, after] = currency_affixes(currency).map(quoted);
            format!("{before}{}{after}", code("#,##0", decimals))
        } else {
            code("#,##0", decimals(4))
        };
        let letters = code.replace(['"', '#'], "").chars().count() + whole_digits * 4 / 3;
        Self { code: Some(code), letters, ..plain }
    }

    pub(super) fn code(&self) -> Option<&str> {
        self.code.as_deref()
    }

    /// Text is indented, to keep it clear of the numbers before it.
    pub(super) fn format(&self) -> Format {
        let format = self.code.iter().fold(Format::new(), Format::set_num_format);
        if self.is_numeric { format } else { format.set_align(FormatAlign::Left).set_indent(1) }
    }

    /// Of a column with this header, which has a filter's button beside it.
    pub(super) fn width(&self, header: &str) -> f64 {
        let cell = self.letters + if self.is_numeric { 2 } else { 4 };
        cell.max(header.chars().count() * 9 / 8 + 4).min(50) as f64
    }

    pub(super) fn header_format(&self) -> Format {
        let format = Format::new().set_bold().set_font_color(0xffffff).set_background_color(INK);
        match self.is_numeric {
            true => format.set_align(FormatAlign::Right).set_indent(2),
            false => format.set_align(FormatAlign::Left).set_indent(1),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_format_suits_its_label_and_its_numbers() {
        let code = |label, cells: Value, currency| {
            Look::of(label, cells.as_array().unwrap().iter(), currency).code.unwrap_or_default()
        };
        assert_eq!(code("opening_cost", json!([12_345.6, null]), Some("€")), "\"€\"#,##0");
        assert_eq!(code("Cost", json!([12.5]), Some("k\"r")), "#,##0.00\" kr\"");
        assert_eq!(code("Share within 5 km", json!([0.5]), Some("€")), "0.0%");
        assert_eq!(code("mean_distance", json!([3.0, 87.25]), None), "#,##0.00");
        assert_eq!(code("distance", json!([0.031_25]), None), "#,##0.00000");
        assert_eq!(code("lat", json!([52.123_456_7]), None), "0.00000");
        assert_eq!(
            [code("points", json!([7]), None), code("cost", json!([1e20]), None)],
            ["#,##0", ""]
        );
    }
}
