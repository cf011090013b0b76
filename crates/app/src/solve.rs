//! Answers one change: reads, shows a first plan, and then the final one.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use pmedian::Plan;
use pmedian_formats::Preview;
use pmedian_plot::plan::{Parts, PlanMap};
use pmedian_report::Measure;
use pmedian_request::{Scope, Task};
use pmedian_scenario::{Error, Findings, Scenario};
use serde::Serialize;

use crate::edit::{Hold, holds};
use crate::files::Files;
use crate::job::{Job, lock};
use crate::message::{Level, Message, in_words, marked};
use crate::study::{Options, request};
use crate::tab::{Shown, Tab};
use crate::versus;

/// A solve that takes longer is cut here for a first plan, and then starts again. The solver tells
/// of its figures as they move, but gives a plan only when it ends.
const FIRST_PLAN: Duration = Duration::from_millis(300);

/// The first rows of a file.
#[derive(Serialize)]
pub(crate) struct Rows {
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
    count: usize,
    sheets: Vec<String>,
    chosen: BTreeMap<&'static str, usize>,
}

impl From<Preview> for Rows {
    fn from(Preview { columns, rows, count, sheets, chosen }: Preview) -> Self {
        Self { columns, rows, count, sheets, chosen: chosen.into_iter().collect() }
    }
}

/// A report's page, and what the app adds to it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct View {
    /// That of its [`Shown`]. A comparison has none.
    pub(crate) number: Option<u64>,
    #[serde(flatten)]
    pub(crate) parts: Parts,
    pub(crate) is_final: bool,
    /// For each plan, by its number of sites, what holds each of them in place.
    pub(crate) holds: BTreeMap<usize, Vec<Hold>>,
    pub(crate) mean_distance: Option<f64>,
}

pub(crate) struct Solve<'a> {
    pub(crate) tab: &'a Tab,
    pub(crate) job: &'a Job,
    pub(crate) files: &'a Files,
    pub(crate) options: &'a Options,
}

impl Solve<'_> {
    pub(crate) fn run(&self) -> Result<(), Error> {
        let mut task = request(self.options, self.files)?.task_alone(Scope::Solve)?;
        // The proof is kept wherever there can be one, so that it is of the very plan on show.
        task.question.certificate = true;
        task.question.certificate = task.question.check(&task.settings).is_ok();
        self.job.on_own_threads(&task, || self.read_and_solve(&task))
    }

    pub(crate) fn read(&self, task: &Task) -> Result<Scenario, Error> {
        let mut reader = lock(&self.tab.reader);
        if self.job.is_cancelled() {
            return Err(Error::input("a later change took its place"));
        }
        let scenario = task.read_with(&mut reader);
        reader.forget_unused();
        scenario
    }

    fn read_and_solve(&self, task: &Task) -> Result<(), Error> {
        self.job.turn_to("Reading", None);
        let scenario = Arc::new(self.read(task)?);
        let rows = scenario.demand_file().rows.preview().into();
        self.job.tell(|news| news.rows = Some(rows));

        self.job.turn_to("Measuring the distances", None);
        let prepare = || scenario.prepare(&task.question);
        let prepared = prepare().inspect_err(|_| drop(self.show(task, &scenario, None, true)))?;
        self.job.turn_to("Solving", Some(Measure::of(&scenario)));
        let watch = self.job.watch(FIRST_PLAN, FIRST_PLAN);
        let mut findings = prepared.solve(&watch)?;
        if watch.has_stopped() && !self.job.is_cancelled() {
            let has_plan = findings.answers().iter().any(|answer| answer.plan.is_some());
            self.show(task, &scenario, has_plan.then_some(findings), false);
            // Stopped at once, it would end with less than the first plan.
            findings = prepare()?.solve(&self.job.watch(FIRST_PLAN, Duration::MAX))?;
        }
        let shown = self.show(task, &scenario, Some(findings), true);
        shown.map_or(Ok(()), |shown| versus::follow(self, &shown))
    }

    /// Sends the findings to the page, or with none only the points.
    fn show(
        &self,
        task: &Task,
        scenario: &Arc<Scenario>,
        findings: Option<Findings>,
        is_final: bool,
    ) -> Option<Arc<Shown>> {
        static NUMBER: AtomicU64 = AtomicU64::new(1);
        if self.job.is_cancelled() {
            return None;
        }
        let mut messages: Vec<Message> = scenario.notices().map(Into::into).collect();
        let parts = match &findings {
            Some(findings) => {
                let report = task.report(scenario, findings).with_spelling(marked);
                messages.extend(findings.notices.iter().chain(&report.notices()).map(Into::into));
                messages.extend(report.no_plan().map(|why| Message::new(Level::Error, &why)));
                // Tiles would tell their server where the demand is.
                report.with_spelling(in_words).with_tiles(None).render(|map| map.to_parts())
            }
            None => points_alone(scenario),
        };
        let shown = Arc::new(Shown {
            number: NUMBER.fetch_add(1, Ordering::Relaxed),
            options: self.options.clone(),
            task: task.clone(),
            scenario: scenario.clone(),
            findings,
            frame: parts.frame.clone(),
            optimum: OnceLock::new(),
        });
        let answers = shown.findings.iter().flat_map(Findings::answers);
        let plans = answers.filter_map(|answer| answer.plan.as_ref());
        let view = View {
            number: Some(shown.number),
            parts,
            is_final,
            holds: plans
                .clone()
                .map(|plan| (plan.facilities().len(), holds(scenario, plan)))
                .collect(),
            mean_distance: plans.map(Plan::mean_distance).next_back(),
        };
        self.tab.keep(shown.clone());
        self.job.tell(|news| (news.messages, news.view) = (Some(messages), Some(view)));
        Some(shown)
    }
}

fn points_alone(scenario: &Scenario) -> Parts {
    let file = scenario.demand_file();
    let name = |row| file.rows.name(row).map(String::from);
    let map = PlanMap::of(scenario.study()).with_point_names(&name);
    let map = file.crs.iter().fold(map, PlanMap::with_crs);
    if scenario.lists_candidates() { map.to_parts() } else { map.without_candidates().to_parts() }
}
