//! The solutions of a study and its scenarios, side by side.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use pmedian_report::{Output, check_outputs};
use pmedian_scenario::{Error, Regrets};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::faults::keyword;
use crate::options::{Pair, request, value};
use crate::solution::{Found, Solution};
use crate::study::Watch;

#[pyclass(frozen, module = "pmedian._native")]
pub(crate) struct Comparison(Arc<Compared>);

struct Compared {
    /// The base is the first.
    all: Vec<Arc<Found>>,
    regrets: Regrets,
}

impl Comparison {
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(pmedian_report::Comparison<'_>, &Compared) -> Result<T, Error>
        + Send
        + 'static,
    ) -> PyResult<T> {
        let own = self.0.clone();
        self.0.all[0].read.workers().run(py, move || {
            let reports =
                own.all.iter().map(|it| it.read.task.report(&it.read.scenario, &it.findings));
            let comparison = pmedian_report::Comparison::new(reports.collect(), &own.regrets);
            work(comparison.with_spelling(keyword), &own)
        })
    }
}

#[pymethods]
impl Comparison {
    /// Ctrl-C leaves the regrets that are not yet found unknown.
    #[new]
    fn new(py: Python<'_>, solutions: Vec<PyRef<'_, Solution>>) -> PyResult<Self> {
        let all: Vec<_> = solutions.iter().map(|solution| solution.0.clone()).collect();
        let (workers, watch) = (all[0].read.workers(), Arc::new(Watch::default()));
        let monitor = watch.clone();
        let work = move || {
            let solved: Vec<_> = all.iter().map(|it| (&it.read.scenario, &it.findings)).collect();
            let regrets = Regrets::new(&solved, &all[0].read.task.question.for_regrets(&*monitor));
            Ok(Self(Arc::new(Compared { all, regrets })))
        };
        workers.watch(py, work, || {
            let Err(error) = py.check_signals() else { return Ok(()) };
            watch.is_stopped.store(true, Relaxed);
            if error.is_instance_of::<PyKeyboardInterrupt>(py) { Ok(()) } else { Err(error) }
        })
    }

    fn json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.with(py, |comparison, _| {
            let mut json = Vec::new();
            comparison.write_json(&mut json).map(|()| json).map_err(Error::input)
        })
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |comparison, _| Ok(comparison.summary()))
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |comparison, _| Ok(comparison.to_html()))
    }

    /// As a solution's.
    fn save(&self, py: Python<'_>, outputs: Option<Vec<Pair>>) -> PyResult<Vec<(String, bool)>> {
        self.with(py, move |comparison, Compared { all, .. }| {
            let outputs = match outputs {
                Some(given) => request(given.into_iter().map(value))?.unchecked_task()?.outputs,
                None => all[0].read.task.outputs.clone(),
            };
            all.iter().try_for_each(|found| check_outputs(&outputs, &found.read.paths))?;
            let write = |output: &Output| match comparison.write(output) {
                Ok(done) => (done, true),
                Err(error) => (error.spelled(keyword), false),
            };
            Ok(outputs.iter().map(write).collect())
        })
    }
}
