//! What a suite measured, kept in a file of its own.

use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::instance::Answer;

#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) suite: String,
    /// The commit and the hardware.
    pub(super) setting: String,
    /// How long the whole suite took.
    pub(super) seconds: f64,
    pub(super) targets: Vec<Target>,
    /// The methods that the plot compares.
    pub(super) runs: Vec<Run>,
    #[serde(default)]
    pub(super) rows: Vec<Row>,
}

/// A line of one of the small tables of docs/performance.md. Suites may share a table.
#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) table: String,
    /// Each column's heading and text.
    pub(super) cells: Vec<(String, String)>,
}

/// A figure, beside the target for it if there is one.
#[derive(Serialize, Deserialize)]
pub(super) struct Target {
    pub(super) work: String,
    pub(super) measured: String,
    pub(super) target: String,
    pub(super) met: Option<bool>,
}

impl Target {
    pub(super) fn verdict(&self) -> &'static str {
        self.met.map_or("", |met| if met { "met" } else { "MISSED" })
    }
}

/// The means of one method over several instances.
#[derive(Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) method: String,
    pub(super) seconds: f64,
    /// Relative to the optimum.
    pub(super) excess: f64,
    pub(super) gap: Option<f64>,
}

impl Run {
    /// The geometric mean of the times, the mean of the excesses, and the worst gap.
    pub(super) fn new(method: &str, answers: &[Answer], optima: &[f64]) -> Self {
        let ratios = answers.iter().zip(optima).map(|(answer, optimum)| answer.cost / optimum);
        let proofs = answers.iter().filter(|answer| answer.lower_bound.is_some());
        Self {
            method: method.into(),
            seconds: mean(answers.iter().map(|answer| answer.seconds.ln())).exp(),
            excess: mean(ratios) - 1.0,
            gap: proofs.map(Answer::gap).reduce(f64::max),
        }
    }
}

pub(super) fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

impl Record {
    pub(super) fn new(suite: &str, setting: &str) -> Self {
        let (suite, setting) = (suite.into(), setting.into());
        Self {
            suite,
            setting,
            seconds: 0.0,
            targets: Vec::new(),
            runs: Vec::new(),
            rows: Vec::new(),
        }
    }

    pub(super) fn row(&mut self, table: &str, cells: Vec<(&str, String)>) {
        let cells = cells.into_iter().map(|(heading, text)| (heading.into(), text)).collect();
        self.rows.push(Row { table: table.into(), cells });
    }

    /// Adds a cell to the row that starts with this title, if there is one.
    pub(super) fn add_cell(&mut self, title: &str, heading: &str, text: String) {
        if let Some(row) = self.rows.iter_mut().find(|row| row.cells[0].1 == title) {
            row.cells.push((heading.into(), text));
        }
    }

    pub(super) fn target(&mut self, work: &str, measured: String, target: &str, met: bool) {
        self.push(Target { work: work.into(), measured, target: target.into(), met: Some(met) });
    }

    /// Adds a figure that has no target.
    pub(super) fn figure(&mut self, work: &str, measured: String) {
        self.push(Target { work: work.into(), measured, target: String::new(), met: None });
    }

    /// Notes that the suite did not finish.
    pub(super) fn fail(&mut self) {
        self.target(&format!("suite {}", self.suite), "failed".into(), "finishes", false);
    }

    pub(super) fn has_failed(&self) -> bool {
        self.targets.last().is_some_and(|last| last.measured == "failed")
    }

    fn push(&mut self, target: Target) {
        eprint!("  {}: {}", target.work, target.measured);
        match target.met {
            Some(_) => eprintln!(" [target {}: {}]", target.target, target.verdict()),
            None => eprintln!(),
        }
        self.targets.push(target);
    }

    pub(super) fn save(&self, file: &Path) -> Result<()> {
        Ok(pmedian_formats::write_file(file, |out| Ok(serde_json::to_writer_pretty(out, self)?))?)
    }

    /// Nothing, if the suite has never run.
    pub(super) fn load(file: &Path) -> Result<Option<Self>> {
        match std::fs::read(file) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            bytes => serde_json::from_slice(&bytes?)
                .with_context(|| format!("{} is no suite's result; delete it", file.display())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_averaged_geometrically_and_excesses_arithmetically() {
        let answer = |cost, seconds| Answer { cost, lower_bound: Some(1.0), seconds, bytes: None };
        let run = Run::new("", &[answer(2.0, 1.0), answer(4.0, 100.0)], &[2.0, 2.0]);
        assert!((run.seconds - 10.0).abs() < 1e-12);
        assert_eq!((run.excess, run.gap), (0.5, Some(0.75)));
    }
}
