//! bench.md, from whichever suites have run, and how it rounds its figures.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use pmedian_figures::Table;
use pmedian_formats::write_file;

use super::page;
use super::process::measure;
use super::record::Record;

/// The commit and the hardware, as far as they can be found.
pub(super) fn setting() -> String {
    let about = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = about.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let processor = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let commit = measure(Command::new("git").args(["describe", "--always", "--dirty"]));
    let commit = commit.as_ref().map_or("unknown", |run| run.output.trim());
    format!("commit {commit}, on {cores} cores of {processor}")
}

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

/// Writes bench.md and any plot, and returns the text of the first.
pub(super) fn write(folder: &Path, records: &[Record]) -> Result<String> {
    let tables = page::tables(records).into_iter();
    let mut text: String = tables.map(|(name, table)| format!("## {name}\n\n{table}\n")).collect();
    text += &format!("## Targets\n\n{}\n{}", targets(records), settings(records));
    write_file(folder.join("bench.md"), |out| out.write_all(text.as_bytes()))?;
    page::write_plot(folder, records)?;
    Ok(text)
}

fn targets(records: &[Record]) -> String {
    let mut table = Table::new(["work", "measured", "target", "verdict"]);
    for row in records.iter().flat_map(|record| &record.targets) {
        table
            .push([row.work.as_str(), &row.measured, &row.target, row.verdict()].map(String::from));
    }
    table.to_markdown()
}

fn settings(records: &[Record]) -> String {
    let mut suites: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for record in records {
        let suite = format!("`{}` ({:.0} s)", record.suite, record.seconds);
        suites.entry(&record.setting).or_default().push(suite);
    }
    let line =
        |(setting, suites): (&str, Vec<String>)| format!("- {setting}: {}\n", suites.join(", "));
    suites.into_iter().map(line).collect()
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
