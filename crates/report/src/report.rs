//! All that a solve found, as a summary and as JSON.

use std::io::{self, Write};

use pmedian::{Answer, Status};
use pmedian_plot::plan::Tiles;
use pmedian_scenario::{Findings, Notice, Scenario};
use pmedian_text::{as_flag, spell};

use crate::account::Account;
use crate::numbers::{counted, gap_text, given_text};
use crate::scope::scope;
use crate::tables::range_table;

/// How a front end spells an option in a message, from its name and any value.
pub type Spelling = fn(&str, Option<&str>) -> String;

/// A scenario and what was found for it, ready to print or to write.
pub struct Report<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) findings: &'a Findings,
    /// One for each p, rising. There is at least one.
    pub(crate) accounts: Vec<Account<'a>>,
    pub(crate) tiles: Option<Tiles>,
    pub(crate) title: Option<String>,
}

impl<'a> Report<'a> {
    /// The report on findings for this scenario. It gives the share of demand `within` each of
    /// these distances, or within round ones if there are none.
    pub fn new(scenario: &'a Scenario, findings: &'a Findings, within: &[f64]) -> Self {
        let account = |answer| Account::new(scenario, findings, answer, within);
        let mut accounts: Vec<_> = findings.answers().iter().map(account).collect();
        accounts[0].next_best = accounts[0].runners_up(within);
        Self { scenario, findings, accounts, tiles: None, title: None }
            .within_range(findings)
            .with_spelling(as_flag)
    }

    /// Spells options in this way, and not as the flags of the command.
    #[must_use]
    pub fn with_spelling(mut self, spelling: Spelling) -> Self {
        let warnings = self
            .scenario
            .notices()
            .chain(&self.findings.notices)
            .filter(|notice| notice.is_warning());
        let warnings: Vec<_> = warnings.map(|notice| notice.spelled(spelling)).collect();
        for account in &mut self.accounts {
            account.warnings.clone_from(&warnings);
            let own = answer_warning(self.scenario, account.answer);
            account.warnings.extend(own.map(|notice| notice.spelled(spelling)));
            let message = account.obstacle.is_some().then(|| account.obstacle_message());
            if let Some((obstacle, message)) = account.obstacle.as_mut().zip(message) {
                obstacle.message = spell(&message, spelling);
            }
        }
        self
    }

    /// Puts a street map under the page's map.
    #[must_use]
    pub fn with_tiles(self, tiles: impl Into<Option<Tiles>>) -> Self {
        Self { tiles: tiles.into(), ..self }
    }

    /// Heads the summary, the page, the picture and the workbook with this.
    #[must_use]
    pub fn with_title(self, title: impl Into<Option<String>>) -> Self {
        Self { title: title.into().filter(|title| !title.trim().is_empty()), ..self }
    }

    /// Shows costs in this currency, such as `EUR` or `$`. Nothing is converted.
    #[must_use]
    pub fn with_currency(mut self, currency: impl Into<Option<String>>) -> Self {
        let currency = currency.into();
        self.accounts.iter_mut().for_each(|account| account.currency.clone_from(&currency));
        self
    }

    /// The title that was given, or else one that says what was solved.
    pub fn heading(&self) -> String {
        self.title(&self.accounts)
    }

    /// Why there is no plan and what would give one, if no p has a plan.
    pub fn no_plan(&self) -> Option<String> {
        self.main().plan().is_none().then(|| self.main().verdicts().join(" "))
    }

    /// What the user should know of the answers, beside the summary.
    pub fn notices(&self) -> Vec<Notice> {
        answer_notices(self.scenario, self.findings)
    }

    /// Writes one object, or an array of them if a range of p was asked for.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        match self.findings.is_range {
            true => serde_json::to_writer_pretty(&mut out, &self.accounts)?,
            false => serde_json::to_writer_pretty(&mut out, self.main())?,
        }
        writeln!(out)
    }

    /// Any warnings, what is proven, the headline figures and the tables, as plain text.
    pub fn summary(&self) -> String {
        let account = self.main();
        let lines = |lines: Vec<String>| lines.into_iter().map(|line| line + "\n").collect();
        let mut blocks: Vec<String> = vec![
            lines(Vec::from_iter(self.title.clone())),
            lines(self.warning_lines()),
            lines(self.sentences()),
        ];
        if self.has_several() {
            blocks.push(range_table(&self.accounts, gap_text).to_string());
            let shown = self.cheapest().unwrap_or(account);
            let tables = [
                shown.parts_table(),
                shown.changes_table(),
                shown.source_table(),
                shown.leeway_table(),
                shown.group_table(),
            ];
            let tables: Vec<_> = tables.iter().flatten().map(ToString::to_string).collect();
            blocks
                .extend(shown.p.filter(|_| !tables.is_empty()).map(|p| format!("For p = {p}:\n")));
            blocks.extend(tables);
        } else if account.plan().is_some() {
            let figure = |(label, value)| format!("  {label:17} {value}");
            blocks.push(lines(account.figures().into_iter().map(figure).collect()));
            blocks.push(account.facility_table().to_string());

            blocks.extend(account.extra_tables().map(|table| table.to_string()));
        }
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n")
    }

    pub(crate) fn warning_lines(&self) -> Vec<String> {
        self.main().warnings.iter().map(|warning| format!("Warning: {warning}")).collect()
    }

    /// What is proven and what was solved. For a range, its table says what is proven.
    pub(crate) fn sentences(&self) -> Vec<String> {
        let (account, scope) = (self.main(), scope(self.scenario));
        if !self.has_several() {
            return account
                .verdicts()
                .into_iter()
                .chain(scope)
                .chain(account.baseline_verdict())
                .chain(account.next_best_words())
                .collect();
        }
        let today = account.baseline.as_ref().map(|today| today.words(account));
        let without_plan = self.last_without_plan().map(|account| account.verdicts().join(" "));
        self.cheapest_words().into_iter().chain(scope).chain(today).chain(without_plan).collect()
    }

    /// The answer that a file with room for one plan gets: that of the largest p with a plan.
    pub(crate) fn main(&self) -> &Account<'a> {
        let planned = self.accounts.iter().rfind(|account| account.plan().is_some());
        planned.unwrap_or(&self.accounts[self.accounts.len() - 1])
    }

    pub(crate) fn last_without_plan(&self) -> Option<&Account<'a>> {
        self.accounts.iter().rfind(|account| account.plan().is_none())
    }

    pub(crate) fn has_several(&self) -> bool {
        self.accounts.len() > 1
    }
}

/// [`Report::notices`], without the work of a report.
pub fn answer_notices(scenario: &Scenario, findings: &Findings) -> Vec<Notice> {
    findings
        .answers()
        .iter()
        .find_map(|answer| answer_warning(scenario, answer))
        .into_iter()
        .collect()
}

fn answer_warning(scenario: &Scenario, answer: &Answer) -> Option<Notice> {
    fewer_than_asked(scenario, answer).or_else(|| dearer_for_the_mean(scenario, answer))
}

/// Says so if the cheapest plan of its size misses the mean distance, and a dearer one is shown.
fn dearer_for_the_mean(scenario: &Scenario, answer: &Answer) -> Option<Notice> {
    let mean = answer.target.filter(|target| target.reached)?.mean_distance?;
    let (study, p) = (scenario.study(), answer.p?);
    let has_trade_off = (study.candidates().is_some() && study.has_opening_cost())
        || study.has_closing_cost()
        || study.cheapest_may_be_farther();
    (has_trade_off && answer.status == Status::BoundLimit).then(|| {
        Notice::warning(format!(
            "the cheapest plan for --p={p} misses --mean-distance={}, so this is the cheapest that \
             was found to reach it; the bound and the gap are about all plans of that size",
            given_text(mean)
        ))
    })
}

/// Says so, and why, if a plan opens fewer facilities than its p.
fn fewer_than_asked(scenario: &Scenario, answer: &Answer) -> Option<Notice> {
    let plan = answer.plan.as_ref()?;
    let open = plan.facilities().len();
    let p = answer.p.filter(|&p| open < p)?;
    let reason = match plan.transport_cost() == 0.0 && plan.unserved_weight() == 0.0 {
        true => "each distinct position that has a weight is served on the spot",
        false => "another would serve no one",
    };
    let paid = match scenario.study().has_opening_cost() {
        true => ". The cost and the proof are for that number",
        false => "",
    };
    Some(Notice::warning(format!(
        "p = {p} is more than the demand needs, so fewer are open: with {}, {reason}{paid}",
        counted(open, "facility", "facilities")
    )))
}
