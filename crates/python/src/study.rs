//! Tables that have been read under some options, and what can be asked of them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pmedian::{AnyCertificate, Count, Monitor, Objective, Progress, VerifiedStudy, verify_study};
use pmedian_formats::write_rows;
use pmedian_report::{Measure, answer_notices, verified_summary};
use pmedian_request::{Scope, Trace};
use pmedian_scenario::{Error, Reader};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::arrays::Array;
use crate::faults::{Said, said, value_error, warned};
use crate::options::{Pair, request, value};
use crate::read::Read;
use crate::solution::Solution;
use crate::table::Source;
use crate::workers::Workers;

#[pyclass(frozen, module = "pmedian._native")]
pub(crate) struct Study(Arc<Read>, Arc<Mutex<Reader>>);

#[derive(Default)]
pub(crate) struct Watch {
    pub(crate) is_stopped: AtomicBool,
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

/// The number of facilities, the cost, the bound, the gap, whether no plan exists, the words, and the
/// objective with its value and its bound.
type Verified = (
    Option<usize>,
    Option<f64>,
    Option<f64>,
    Option<f64>,
    bool,
    String,
    &'static str,
    Option<f64>,
    f64,
);

#[pymethods]
impl Study {
    /// `asks` says whether the options hold a question, which is then checked before any reading.
    /// `proof` is a certificate that is to be checked. It shares what it can with the study that it is
    /// `beside`.
    /// A table goes by its keyword, and one of a list by that, a space and its number.
    #[new]
    #[pyo3(signature = (options, tables, asks, certificate, proof, beside = None))]
    fn new(
        py: Python<'_>,
        options: Vec<Pair>,
        tables: &Bound<'_, PyDict>,
        asks: bool,
        certificate: bool,
        proof: Option<PyBackedBytes>,
        beside: Option<PyRef<'_, Self>>,
    ) -> PyResult<Self> {
        let mut values: Vec<_> = options.into_iter().map(value).collect();
        for (label, source) in tables {
            let label: String = label.extract()?;
            let name = match label.split(' ').next().unwrap_or_default() {
                "demand" => "file".to_owned(),
                keyword => keyword.replace('_', "-"),
            };
            values.push((name, source.extract::<Source>()?.input(&label).into()));
        }
        let scope = if asks { Scope::Solve } else { Scope::Verify };
        let task = request(values.into_iter()).and_then(|request| request.task_alone(scope));
        let mut task = task.map_err(value_error)?;
        if certificate {
            task.question.certificate = true;
            task.question.check(&task.settings).map_err(value_error)?;
        }
        let reader = beside.map(|other| other.1.clone()).unwrap_or_default();
        let shared = reader.clone();
        let read = Workers(task.threads).run(py, move || {
            pmedian::force_scalar(task.scalar);
            if let Some(json) = proof.filter(|_| task.settings.roads.is_some()) {
                task.settings.follow(&AnyCertificate::read_json(&*json).map_err(Error::input)?);
            }
            let scenario =
                task.read_with(&mut shared.lock().unwrap_or_else(PoisonError::into_inner))?;
            if asks {
                // Shortest paths have no best so far, so they are found here, where Ctrl-C abandons the work.
                scenario.study().table();
            }
            Ok(Read { scenario, paths: task.input_paths(), task })
        })?;
        Ok(Self(Arc::new(read), reader))
    }

    fn notices(&self) -> Vec<Said> {
        self.0.scenario.notices().map(said).collect()
    }

    /// Ctrl-C gives the best so far. Any other exception, of a signal or of `show`, is raised.
    /// `log` gets each line of a trace. It starts stopped if an earlier one was, and says whether
    /// it is. Among scenarios, `turn` is the seconds that they have taken and how many are to go.
    #[pyo3(signature = (show, log, is_stopped, turn = None))]
    fn solve(
        &self,
        py: Python<'_>,
        show: &Bound<'_, PyAny>,
        log: &Bound<'_, PyAny>,
        is_stopped: bool,
        turn: Option<(f64, usize)>,
    ) -> PyResult<(Solution, Vec<Said>, bool)> {
        let (read, watch) = (self.0.clone(), Arc::new(Watch::default()));
        watch.is_stopped.store(is_stopped, Relaxed);
        let monitor = watch.clone();
        let measure = Measure::of(&read.scenario);
        let (sender, stages) = channel();
        let work = move || {
            let (scenario, question) = (&read.scenario, &read.task.question);
            let (mut prepared, start) = (scenario.prepare(question)?, Instant::now());
            if let Some((spent, to_go)) = turn {
                prepared = prepared.among_scenarios(Duration::from_secs_f64(spent), to_go);
            }
            let trace =
                read.task.verbose.then(|| Trace::start(move |line| drop(sender.send(line))));
            let findings = prepared.solve(&*monitor)?;
            drop(trace);
            let early = question.early_end(&findings, start.elapsed(), monitor.should_stop());
            let of_answers = early.into_iter().chain(answer_notices(scenario, &findings));
            let notices = findings.notices.iter().map(said);
            let notices = notices.chain(of_answers.map(|notice| warned(&notice))).collect();
            Ok((Solution::new(read, findings), notices, monitor.should_stop()))
        };
        let log_stages = || stages.try_iter().try_for_each(|line| log.call1((line,)).map(drop));
        let tick = || {
            let latest = watch.latest.lock().ok().and_then(|latest| *latest);
            let figures = latest.map(|at| {
                let [value, bound, gap] = measure.standing(at);
                (at.p, value, bound, gap, measure.is_cost(), measure.progress_text(at))
            });
            let logged = py.check_signals().and_then(|()| log_stages());
            let Err(error) = logged.and_then(|()| show.call1((figures,))) else {
                return Ok(());
            };
            watch.is_stopped.store(true, Relaxed);
            if error.is_instance_of::<PyKeyboardInterrupt>(py) { Ok(()) } else { Err(error) }
        };
        let solved = self.0.workers().watch(py, work, tick)?;
        log_stages().map(|()| solved)
    }

    fn restore(&self, py: Python<'_>, stored: String) -> PyResult<Solution> {
        let read = self.0.clone();
        self.0.workers().run(py, move || {
            let findings = read.scenario.prepare(&read.task.question)?.restore(&stored)?;
            Ok(Solution::new(read, findings))
        })
    }

    fn verify(&self, py: Python<'_>, json: PyBackedBytes) -> PyResult<Verified> {
        let read = self.0.clone();
        self.0.workers().run(py, move || {
            let certificate = AnyCertificate::read_json(&*json).map_err(Error::input)?;
            let holds = verify_study(read.scenario.study(), &certificate).map_err(|cause| {
                Error::input(format!(
                    "the certificate is rejected: {cause}{}",
                    read.scenario.corrections()
                ))
            })?;
            let p = if let Count::Exactly(p) = holds.count { Some(p) } else { None };
            let words = verified_summary(&read.scenario, &holds);
            let VerifiedStudy { cost, infeasible, objective, value, bound, .. } = holds;
            let lower_bound = (objective == Objective::Cost).then_some(bound);
            Ok((
                p,
                cost,
                lower_bound,
                holds.gap(),
                infeasible,
                words,
                objective.name(),
                value,
                bound,
            ))
        })
    }

    /// The places of the rows that are drawn, the same rows as CSV, and a notice.
    fn sample(&self, py: Python<'_>, options: Vec<Pair>) -> PyResult<(Array, Vec<u8>, Vec<Said>)> {
        let read = self.0.clone();
        self.0.workers().run(py, move || {
            let file = read.scenario.demand_file();
            let asked = request(options.into_iter().map(value))?.unchecked_task()?.question;
            let grid = asked.strata.ok_or_else(|| Error::usage("give --strata"))?;
            let (rows, notice) =
                pmedian_cli::draw(&file.demand, grid, asked.seed).map_err(Error::input)?;
            let mut csv = Vec::new();
            write_rows(&mut csv, file, &rows).map_err(Error::input)?;
            let places = Array::of_indices(rows.into_iter().map(|row| file.rows.origin(row)));
            Ok((places, csv, notice.iter().map(warned).collect()))
        })
    }
}
