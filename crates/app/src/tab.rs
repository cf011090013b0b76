//! What the server keeps for one tab of the browser. Tabs share only the files.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock};

use pmedian::{Answer, Plan};
use pmedian_plot::plan::Frame;
use pmedian_request::Task;
use pmedian_scenario::{Error, Findings, Reader, Scenario};

use crate::download::Written;
use crate::job::{Job, lock};
use crate::study::{Given, Options};
use crate::versus::Optimum;

/// A tab says when it closes. Those that crash are forgotten beyond this many.
const MOST_TABS: usize = 32;

/// By their names, the one that was last used first.
#[derive(Default)]
pub(crate) struct Tabs(Mutex<VecDeque<(String, Arc<Tab>)>>);

#[derive(Default)]
pub(crate) struct Tab {
    job: Mutex<Arc<Job>>,
    /// The files that the job reads, unless its reading was abandoned or is of no use to another.
    files: Mutex<Option<Vec<Given>>>,
    /// Keeps the rows and the shortest paths from one solve to the next.
    pub(crate) reader: Mutex<Reader>,
    /// The answer on the screen, and any that are on their way there.
    answers: Mutex<Vec<Arc<Shown>>>,
    /// The last one that was found, with the options that it is for.
    pub(crate) optimum: Mutex<Option<(Options, Optimum)>>,
    pub(crate) comparison: Mutex<Vec<Written>>,
}

/// An answer that was sent to the page. Edits and downloads are of this, and of nothing newer.
pub(crate) struct Shown {
    pub(crate) number: u64,
    pub(crate) options: Options,
    pub(crate) task: Task,
    pub(crate) scenario: Arc<Scenario>,
    pub(crate) findings: Option<Findings>,
    pub(crate) frame: Option<Frame>,
    /// The best plan without the user's own changes, if they made any.
    pub(crate) optimum: OnceLock<Optimum>,
}

impl Tabs {
    pub(crate) fn get(&self, name: &str) -> Arc<Tab> {
        let mut all = lock(&self.0);
        let known = all.iter().position(|(own, _)| own == name).and_then(|index| all.remove(index));
        let entry = known.unwrap_or_else(|| (name.into(), Arc::default()));
        all.push_front(entry.clone());
        let kept = all.len().min(MOST_TABS);
        all.drain(kept..).for_each(|(_, tab)| tab.close());
        entry.1
    }

    pub(crate) fn close(&self, name: &str) {
        self.get(name).close();
        lock(&self.0).retain(|(own, _)| own != name);
    }

    pub(crate) fn close_all(&self) {
        lock(&self.0).drain(..).for_each(|(_, tab)| tab.close());
    }
}

impl Tab {
    pub(crate) fn job(&self) -> Arc<Job> {
        lock(&self.job).clone()
    }

    /// Cancels the present job for a new one, unless that comes late. Its reading goes on if the
    /// new options have the same files. Of the answers, only the one on the screen is kept.
    pub(crate) fn begin(
        &self,
        turn: u64,
        on_screen: Option<u64>,
        options: Option<&Options>,
    ) -> Option<Arc<Job>> {
        let (mut job, mut known) = (lock(&self.job), lock(&self.files));
        if turn <= job.turn {
            return None;
        }
        let is_file = |value: &&Given| matches!(value, Given::File(_));
        let files = options.map(|all| all.values().flatten().filter(is_file).cloned().collect());
        let mut reading = job.reading.clone();
        job.cancel();
        if files.is_none() || files != *known {
            std::mem::take(&mut reading).cancel();
        }
        (*job, *known) = (Job::new(turn, reading), files);
        lock(&self.answers).retain(|shown| Some(shown.number) == on_screen);
        Some(job.clone())
    }

    pub(crate) fn stop(&self, turn: u64) {
        let job = lock(&self.job);
        if job.turn == turn && !job.stop() {
            job.reading.cancel();
            *lock(&self.files) = None;
        }
    }

    fn close(&self) {
        let job = self.job();
        job.cancel();
        job.reading.cancel();
    }

    pub(crate) fn keep(&self, shown: Arc<Shown>) {
        lock(&self.answers).push(shown);
    }

    pub(crate) fn shown(&self, number: u64) -> Result<Arc<Shown>, Error> {
        let found = lock(&self.answers).iter().find(|shown| shown.number == number).cloned();
        found.ok_or_else(|| Error::input("the plan has changed meanwhile; try again"))
    }
}

impl Shown {
    /// The answer whose plan has this many sites, since a range of p has several.
    pub(crate) fn with_sites(&self, count: usize) -> Result<(&Answer, &Plan), Error> {
        let answers = self.findings.iter().flat_map(Findings::answers);
        let mut planned = answers.filter_map(|answer| Some((answer, answer.plan.as_ref()?)));
        let found = planned.find(|(_, plan)| plan.facilities().len() == count);
        found.ok_or_else(|| Error::input("there is no plan to change"))
    }
}
