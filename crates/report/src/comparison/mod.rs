//! Scenarios side by side: their costs and service, their sites, and each one's regret.

mod page;
mod sites;
mod tables;
mod words;
mod workbook;

use std::io::{self, Write};

use pmedian_formats::write_file;
use pmedian_scenario::{Error, Outcome, Regrets, Scenario};
use serde::Serialize;

use crate::account::Account;
use crate::outputs::Kind;
use crate::{Output, Report, Spelling};

/// The reports on a study and its scenarios, ready to print or to write as one.
pub struct Comparison<'a> {
    /// The base's is the first.
    reports: Vec<Report<'a>>,
    regrets: &'a Regrets,
}

/// An item of the JSON.
#[derive(Serialize)]
struct Item<'a> {
    #[serde(flatten)]
    account: &'a Account<'a>,
    /// How its sites do under each scenario. It is empty if there is no plan.
    under: Vec<Under<'a>>,
    largest_regret: Option<f64>,
    least_regret: bool,
}

#[derive(Serialize)]
struct Under<'a> {
    scenario: &'a str,
    value: Option<f64>,
    keeps_limits: Option<bool>,
    regret: Option<f64>,
}

impl<'a> Comparison<'a> {
    /// The reports are [named](Report::named), of one plan each, and in the order of the regrets.
    #[doc(hidden)]
    pub fn new(reports: Vec<Report<'a>>, regrets: &'a Regrets) -> Self {
        Self { reports, regrets }
    }

    /// As [`Report::with_spelling`].
    #[must_use]
    pub fn with_spelling(self, spelling: Spelling) -> Self {
        let reports = self.reports.into_iter().map(|report| report.with_spelling(spelling));
        Self { reports: reports.collect(), ..self }
    }

    /// Each scenario's name and its own report, the base first.
    pub fn reports(&self) -> impl Iterator<Item = (&str, &Report<'a>)> {
        self.reports.iter().enumerate().map(|(index, report)| (self.name(index), report))
    }

    /// Whether any scenario has a plan.
    pub fn has_plan(&self) -> bool {
        self.accounts().any(|account| account.plan().is_some())
    }

    /// Writes an array: what each scenario would give alone, and how its sites do under the others.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        let under = |sites, under| {
            let outcome = self.regrets.outcome(sites, under)?;
            Some(Under {
                scenario: self.name(under),
                value: outcome.value(),
                keeps_limits: (outcome != Outcome::Unknown).then(|| outcome.value().is_some()),
                regret: self.regrets.regret(sites, under),
            })
        };
        let least = self.regrets.least();
        let item = |(own, account)| Item {
            account,
            under: self.indices().filter_map(|other| under(own, other)).collect(),
            largest_regret: self.regrets.largest(own).map(|(regret, _)| regret),
            least_regret: least == Some(own),
        };
        let items: Vec<_> = self.accounts().enumerate().map(item).collect();
        serde_json::to_writer_pretty(&mut out, &items)?;
        writeln!(out)
    }

    /// Any warnings, what the scenarios show, and the tables, as plain text.
    pub fn summary(&self) -> String {
        let lines = |lines: Vec<String>| lines.into_iter().map(|line| line + "\n").collect();
        let warnings = self.warnings().into_iter().map(|warning| format!("Warning: {warning}"));
        let title = Vec::from_iter(self.base().title.clone());
        let mut blocks: Vec<String> =
            [title, warnings.collect(), self.sentences(), self.without_plan()].map(lines).into();
        blocks.extend(self.tables().iter().map(ToString::to_string));
        blocks.push(lines(self.notes()));
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n")
    }

    /// As [`Output::write`]. JSON, a page and a workbook hold every scenario, and any other file
    /// the base.
    ///
    /// # Errors
    /// As that.
    pub fn write(&self, output: &Output) -> Result<String, Error> {
        if !matches!(output.kind, Kind::Json | Kind::Html | Kind::Workbook) {
            let done = output.write(self.base())?;
            let is_of_base = !matches!(output.kind, Kind::Text(_));
            return Ok(if is_of_base { format!("{done} for the base") } else { done });
        }
        self.reports.iter().try_for_each(|report| output.check(report.scenario))?;
        write_file(&output.path, |out| self.write_all(&output.kind, out))?;
        Ok(format!("wrote {}", output.path.display()))
    }

    /// As [`Output::write_to`].
    ///
    /// # Errors
    /// As that.
    pub fn write_to(&self, output: &Output, mut out: impl Write) -> Result<(), Error> {
        if !matches!(output.kind, Kind::Json | Kind::Html | Kind::Workbook) {
            return output.write_to(self.base(), out);
        }
        self.reports.iter().try_for_each(|report| output.check(report.scenario))?;
        let written = self.write_all(&output.kind, &mut out).and_then(|()| out.flush());
        let refusal = |error| Error::input(format!("cannot write the file: {error}"));
        written.map_err(|error| refusal(error).in_file(&output.path))
    }

    fn write_all(&self, kind: &Kind, out: &mut dyn Write) -> io::Result<()> {
        match kind {
            Kind::Html => out.write_all(self.to_html().as_bytes()),
            Kind::Workbook => self.write_workbook(out),
            _ => self.write_json(out),
        }
    }

    fn base(&self) -> &Report<'a> {
        &self.reports[0]
    }

    fn accounts(&self) -> impl Iterator<Item = &Account<'a>> {
        self.reports.iter().map(Report::main)
    }

    fn indices(&self) -> std::ops::Range<usize> {
        0..self.reports.len()
    }

    /// The scenarios that have a plan.
    fn planned(&self) -> Vec<usize> {
        self.indices().filter(|&index| self.reports[index].main().plan().is_some()).collect()
    }

    fn name(&self, index: usize) -> &str {
        self.reports[index].main().name.as_deref().unwrap_or(Scenario::BASE)
    }
}

impl Report<'_> {
    /// Gives it the name of its scenario.
    #[doc(hidden)]
    #[must_use]
    pub fn named(mut self, name: Option<String>) -> Self {
        self.accounts.iter_mut().for_each(|account| account.name.clone_from(&name));
        self
    }
}
