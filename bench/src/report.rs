//! bench.md, from whichever suites have run.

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
    let git = |words: &[&str]| measure(Command::new("git").args(words)).map(|run| run.output);
    let commit = git(&["rev-parse", "--short", "HEAD"]).unwrap_or("unknown".into());
    // The benchmark itself writes in docs/, which is no part of a program.
    let changes =
        git(&["diff", "--name-only", "HEAD", "--", ":/", ":(top,exclude)docs"]).unwrap_or_default();
    let commit = commit.trim().to_owned() + if changes.is_empty() { "" } else { " with changes" };
    format!("commit {commit}, on {cores} cores of {processor}")
}

/// Writes bench.md and any plot, and returns the text of the first.
pub(super) fn write(folder: &Path, records: &[Record]) -> Result<String> {
    let tables = page::tables(records).into_iter();
    let mut text: String =
        tables.map(|it| format!("## {}\n\n{}\n", it.name, it.markdown)).collect();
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
