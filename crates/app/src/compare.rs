//! Solves every scenario, and sets them side by side.

use std::collections::BTreeMap;
use std::time::Duration;

use pmedian_report::Measure;
use pmedian_request::Scope;
use pmedian_scenario::Error;

use crate::download::Written;
use crate::files::Files;
use crate::job::{Job, lock};
use crate::message::in_words;
use crate::solve::View;
use crate::study::Study;
use crate::tab::Tab;

pub(crate) fn run(tab: &Tab, job: &Job, files: &Files, study: &Study) -> Result<(), Error> {
    lock(&tab.comparison).clear();
    let task = study.request(files)?.task(Scope::Solve)?;
    job.on_own_threads(&task, || {
        job.turn_to("Reading", None);
        let scenarios = task.read_scenarios()?;
        let watch = job.watch(Duration::ZERO, Duration::MAX);
        let solved = scenarios.solve_each(&watch, |name, scenario| {
            job.turn_to(&format!("Solving “{name}”"), Some(Measure::of(scenario)));
        })?;
        if job.is_cancelled() {
            return Ok(());
        }
        let comparison = solved.comparison().with_spelling(in_words);
        let parts = comparison.render(|map| map.to_parts());
        let holds = BTreeMap::new();
        let view = View { number: None, parts, is_final: true, holds, mean_distance: None };
        job.tell(|news| news.view = Some(view));
        // A comparison borrows all that it is of, so its files are written while that lives.
        job.turn_to("Writing the reports", None);
        let written = Written::all_of(&comparison);
        if !job.is_cancelled() {
            *lock(&tab.comparison) = written;
        }
        Ok(())
    })
}
