//! What a solve found. Each part is worked out when it is asked for.
//!
//! A method's `index` picks one answer of a range. Without one, it reports on them all.

use std::borrow::Cow;
use std::sync::Arc;

use pmedian::{Answer, Metric, Plan};
use pmedian_formats::Rows;
use pmedian_report::{Output, Report, check_outputs};
use pmedian_scenario::{Error, Findings};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::faults::keyword;
use crate::options::{Pair, request, value};
use crate::read::Read;

#[pyclass(frozen, module = "pmedian._native")]
pub(crate) struct Solution(pub(crate) Arc<Found>);

pub(crate) struct Found {
    pub(crate) read: Arc<Read>,
    pub(crate) findings: Findings,
}

/// The number of facilities, the cost, the bound, the gap and the status.
type Headline = (Option<usize>, Option<f64>, Option<f64>, Option<f64>, &'static str);
/// Each row's place in its table, each candidate's, and the rows' names if they were in a file.
type Places = (Array, Array, Option<Vec<Option<String>>>);

impl Solution {
    pub(crate) fn new(read: Arc<Read>, findings: Findings) -> Self {
        Self(Arc::new(Found { read, findings }))
    }

    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Found) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let found = self.0.clone();
        self.0.read.workers().run(py, move || work(&found))
    }

    fn with_report<T: Send + 'static>(
        &self,
        py: Python<'_>,
        index: Option<usize>,
        work: impl FnOnce(Report<'_>, &Read) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.with(py, move |Found { read, findings }| {
            let only = index.filter(|_| findings.is_range).and_then(|index| findings.only(index));
            let report = read.task.report(&read.scenario, only.as_ref().unwrap_or(findings));
            work(report.within_range(findings).with_spelling(keyword), read)
        })
    }
}

#[pymethods]
impl Solution {
    fn is_range(&self) -> bool {
        self.0.findings.is_range
    }

    fn headlines(&self) -> Vec<Headline> {
        let headline = |own: &Answer| {
            let cost = own.plan.as_ref().map(Plan::cost);
            (own.p, cost, own.lower_bound, own.gap(), own.status.name())
        };
        self.0.findings.answers().iter().map(headline).collect()
    }

    /// How many rows of the demand were kept, and the coordinate system of the facilities.
    fn demand(&self) -> (usize, Option<String>) {
        let file = self.0.read.scenario.demand_file();
        (file.rows.len(), file.crs.as_ref().map(ToString::to_string))
    }

    fn json(&self, py: Python<'_>, index: Option<usize>) -> PyResult<Vec<u8>> {
        self.with_report(py, index, |report, _| {
            let mut json = Vec::new();
            report.write_json(&mut json).map(|()| json).map_err(Error::input)
        })
    }

    fn summary(&self, py: Python<'_>, index: Option<usize>) -> PyResult<String> {
        self.with_report(py, index, |report, _| Ok(report.summary()))
    }

    fn no_plan(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.with_report(py, None, |report, _| Ok(report.no_plan()))
    }

    fn html(&self, py: Python<'_>, index: Option<usize>) -> PyResult<String> {
        self.with_report(py, index, |report, _| Ok(report.to_html()))
    }

    fn svg(&self, py: Python<'_>, index: Option<usize>) -> PyResult<Option<String>> {
        self.with_report(py, index, |report, read| {
            Ok(read.scenario.study().demand().map(|_| report.to_svg()))
        })
    }

    fn in_degrees(&self) -> bool {
        let demand = self.0.read.scenario.study().demand();
        demand.is_some_and(|demand| demand.metric() != Metric::Euclidean)
    }

    /// The title; each row's x, y, weight and main facility from 1, if the rows have positions; and
    /// the x and y of today's sites.
    fn drawing(&self, py: Python<'_>, index: usize) -> PyResult<(String, Option<Array>, Array)> {
        let title = self.with_report(py, Some(index), |report, _| Ok(report.heading()))?;
        self.with(py, move |Found { read, findings }| {
            let rows = read.scenario.study().demand().map(|demand| {
                let mut main = vec![(0.0, 0); demand.points().len()];
                for own in findings.answers()[index].plan.iter().flat_map(Plan::services) {
                    if own.share > main[own.row as usize].0 {
                        main[own.row as usize] = (own.share, own.facility + 1);
                    }
                }
                let rows = demand.points().iter().zip(demand.weights()).zip(main);
                let rows = rows
                    .map(|((at, &weight), (_, facility))| [at.x, at.y, weight, facility.into()]);
                Array::of_floats(rows.flatten())
            });
            let today = findings.baseline.iter().flat_map(|today| today.plan.facilities());
            let today = today.filter_map(|site| site.position).flat_map(|at| [at.x, at.y]);
            Ok((title, rows, Array::of_floats(today)))
        })
    }

    /// Writes these outputs, or else the solve's own. Gives what was done for each, or why it failed.
    fn save(
        &self,
        py: Python<'_>,
        index: Option<usize>,
        outputs: Option<Vec<Pair>>,
    ) -> PyResult<Vec<(String, bool)>> {
        self.with_report(py, index, move |report, read| {
            let outputs = match outputs {
                Some(given) => request(given.into_iter().map(value))?.unchecked_task()?.outputs,
                None => read.task.outputs.clone(),
            };
            check_outputs(&outputs, &read.paths)?;
            let write = |output: &Output| match output.write(&report) {
                Ok(done) => (done, true),
                Err(error) => (error.spelled(keyword), false),
            };
            Ok(outputs.iter().map(write).collect())
        })
    }

    fn certificate(&self, py: Python<'_>, index: usize) -> PyResult<Option<Vec<u8>>> {
        self.with(py, move |found| {
            let mut json = Vec::new();
            let certificate = found.findings.answers()[index].certificate.as_ref();
            let written = certificate.map(|certificate| certificate.write_json(&mut json));
            Ok(written.transpose().map_err(Error::input)?.map(|()| json))
        })
    }

    /// For each service: the row's place in its table, the facility from 1, the distance, and
    /// the share if rows may be shared. What is not served has the facility 0.
    fn services(
        &self,
        py: Python<'_>,
        index: usize,
    ) -> PyResult<(Array, Array, Array, Option<Array>)> {
        self.with(py, move |Found { read, findings }| {
            let (rows, splits) =
                (&read.scenario.demand_file().rows, read.scenario.study().splits());
            let mut all = Vec::new();
            if let Some(plan) = &findings.answers()[index].plan {
                let served = plan.services().iter();
                all.extend(served.map(|own| (own.row, own.facility + 1, own.distance, own.share)));
                all.extend(plan.unserved().iter().map(|&(row, share)| (row, 0, f64::NAN, share)));
                all.sort_by_key(|line| line.0);
            }
            Ok((
                Array::of_indices(all.iter().map(|line| rows.origin(line.0 as usize))),
                Array::of_indices(all.iter().map(|line| line.1 as usize)),
                Array::of_floats(all.iter().map(|line| line.2)),
                splits.then(|| Array::of_floats(all.iter().map(|line| line.3))),
            ))
        })
    }

    fn places(&self, py: Python<'_>) -> PyResult<Places> {
        self.with(py, |Found { read, .. }| {
            let origins = |rows: Option<&Rows>| {
                let all =
                    rows.into_iter().flat_map(|rows| (0..rows.len()).map(|row| rows.origin(row)));
                Array::of_indices(all)
            };
            let rows = &read.scenario.demand_file().rows;
            let names = (0..rows.len()).map(|row| rows.name(row).map(Cow::into_owned));
            let names = read.task.settings.inputs.demand.path().map(|_| names.collect());
            Ok((origins(Some(rows)), origins(read.scenario.candidate_rows()), names))
        })
    }

    fn store(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |found| found.findings.store(&found.read.scenario))
    }
}
