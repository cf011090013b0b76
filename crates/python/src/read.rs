//! A request with its files read, which a study and its solutions share.

use std::path::PathBuf;

use pmedian_request::Task;
use pmedian_scenario::Scenario;

use crate::workers::Workers;

pub(crate) struct Read {
    pub(crate) task: Task,
    pub(crate) scenario: Scenario,
    /// The files that were read, wherever the working folder is later.
    pub(crate) paths: Vec<PathBuf>,
}

impl Read {
    pub(crate) fn workers(&self) -> Workers {
        Workers(self.task.threads)
    }
}
