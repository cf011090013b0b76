//! Tables that have been read under some flags, and what can be asked of them.

use std::collections::HashMap;
use std::path::{self, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use pmedian::{AnyCertificate, Count, Monitor, Progress, verify_study};
use pmedian_cli::calls::{self, Call, Flag};
use pmedian_formats::write_rows;
use pmedian_report::{answer_notices, check_outputs, progress_text, verified_text};
use pmedian_scenario::{Error, Scenario};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::Array;
use crate::faults::{Said, said, value_error, warned};
use crate::solution::Solution;
use crate::table::Source;
use crate::workers::Workers;

#[pyclass(frozen, module = "pmedian._native")]
pub(crate) struct Study(Arc<Read>);

pub(crate) struct Read {
    pub(crate) call: Call,
    pub(crate) scenario: Scenario,
    /// The files that were read, wherever the working folder is later.
    pub(crate) paths: Vec<PathBuf>,
}

impl Read {
    pub(crate) fn workers(&self) -> Workers {
        Workers(self.call.threads)
    }
}

#[derive(Default)]
struct Watch {
    is_stopped: AtomicBool,
    latest: Mutex<Option<Progress>>,
}

impl Monitor for Watch {
    fn should_stop(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    fn report(&self, progress: Progress) {
        if let Ok(mut latest) = self.latest.lock() {
            *latest = Some(progress);
        }
    }
}

/// The number of facilities, the cost, the bound, the gap, whether no plan exists, and the words.
type Verified = (Option<usize>, Option<f64>, f64, Option<f64>, bool, String);

#[pymethods]
impl Study {
    /// `asks` says whether the flags hold a question, which is then checked before any reading.
    #[new]
    fn new(
        py: Python<'_>,
        flags: Vec<Flag>,
        mut tables: HashMap<String, Source>,
        asks: bool,
        certificate: bool,
    ) -> PyResult<Self> {
        let mut call = calls::solve(&flags).map_err(value_error)?;
        let mut input = |name| tables.remove(name).map(|source| source.input(name));
        let (inputs, question) = (&mut call.settings.inputs, &mut call.question);
        inputs.demand = input("demand").unwrap_or_else(|| "".into());
        (inputs.fixed, inputs.candidates) = (input("fixed"), input("candidates"));
        (inputs.distances, inputs.weights) = (input("distances"), input("weights"));
        (question.start, question.baseline) = (input("start"), input("baseline"));
        question.certificate |= certificate;
        let read = Workers(call.threads).run(py, move || {
            let Call { settings, question, outputs, .. } = &call;
            asks.then(|| question.check(settings)).transpose()?;
            let paths = question.paths(settings).into_iter();
            let paths: Vec<_> = paths.filter_map(|path| path::absolute(path).ok()).collect();
            check_outputs(outputs, &paths)?;
            pmedian::force_scalar(call.scalar);
            let scenario = Scenario::read(settings.clone())?;
            outputs.iter().try_for_each(|output| output.check(&scenario))?;
            Ok(Read { call, scenario, paths })
        })?;
        Ok(Self(Arc::new(read)))
    }

    fn notices(&self) -> Vec<Said> {
        self.0.scenario.notices().map(said).collect()
    }

    /// Ctrl-C gives the best so far. Any other exception, of a signal or of `show`, is raised.
    fn solve(&self, py: Python<'_>, show: &Bound<'_, PyAny>) -> PyResult<(Solution, Vec<Said>)> {
        let (read, watch) = (self.0.clone(), Arc::new(Watch::default()));
        let monitor = watch.clone();
        let work = move || {
            let (scenario, question) = (&read.scenario, &read.call.question);
            let (prepared, start) = (scenario.prepare(question)?, Instant::now());
            let findings = prepared.solve(&*monitor)?;
            let early = question.early_end(&findings, start.elapsed(), monitor.should_stop());
            let of_answers = early.into_iter().chain(answer_notices(scenario, &findings));
            let notices = findings.notices.iter().map(said);
            let notices = notices.chain(of_answers.map(|notice| warned(&notice))).collect();
            Ok((Solution::new(read, findings), notices))
        };
        let tick = || {
            let latest = watch.latest.lock().ok().and_then(|latest| *latest);
            let figures =
                latest.map(|at| (at.p, at.cost, at.lower_bound, at.gap(), progress_text(at)));
            let Err(error) = py.check_signals().and_then(|()| show.call1((figures,))) else {
                return Ok(());
            };
            watch.is_stopped.store(true, Relaxed);
            if error.is_instance_of::<PyKeyboardInterrupt>(py) { Ok(()) } else { Err(error) }
        };
        self.0.workers().watch(py, work, tick)
    }

    fn restore(&self, py: Python<'_>, stored: String) -> PyResult<Solution> {
        let read = self.0.clone();
        self.0.workers().run(py, move || {
            let findings = read.scenario.prepare(&read.call.question)?.restore(&stored)?;
            Ok(Solution::new(read, findings))
        })
    }

    fn verify(&self, py: Python<'_>, json: PyBackedBytes) -> PyResult<Verified> {
        let read = self.0.clone();
        self.0.workers().run(py, move || {
            let certificate = AnyCertificate::read_json(&*json).map_err(Error::input)?;
            let holds = verify_study(read.scenario.study(), &certificate)
                .map_err(|cause| Error::input(format!("the certificate is rejected: {cause}")))?;
            let p = if let Count::Exactly(p) = holds.count { Some(p) } else { None };
            let words = verified_text(&holds);
            Ok((p, holds.cost, holds.lower_bound, holds.gap(), holds.infeasible, words))
        })
    }

    /// The places of the rows that are drawn, the same rows as CSV, and a notice.
    fn sample(&self, py: Python<'_>, flags: Vec<Flag>) -> PyResult<(Array, Vec<u8>, Vec<Said>)> {
        let read = self.0.clone();
        self.0.workers().run(py, move || {
            let (file, (grid, seed)) = (read.scenario.demand_file(), calls::sample(&flags)?);
            let (rows, notice) = calls::draw(&file.demand, grid, seed).map_err(Error::input)?;
            let mut csv = Vec::new();
            write_rows(&mut csv, file, &rows).map_err(Error::input)?;
            let places = Array::of_indices(rows.into_iter().map(|row| file.rows.origin(row)));
            Ok((places, csv, notice.iter().map(warned).collect()))
        })
    }
}
