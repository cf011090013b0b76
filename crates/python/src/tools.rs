//! The calls that need no study.

use std::ffi::OsString;
use std::process::ExitCode;

use pmedian::{Demand, Metric, Point, Unit};
use pmedian_cli::calls::{self, Flag};
use pmedian_scenario::Error;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::{Array, points};
use crate::workers::Workers;

/// Runs a command line, the program's name first, and gives its exit status.
#[pyfunction]
pub(crate) fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    let status = py.detach(|| pmedian_cli::run(words));
    (0..=u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(1)
}

/// Each row's x, y and weight.
#[pyfunction]
pub(crate) fn generate(py: Python<'_>, flags: Vec<Flag>) -> PyResult<Array> {
    Workers::default().run(py, move || {
        let demand = calls::generate(&flags)?;
        let rows = demand.points().iter().zip(demand.weights());
        Ok(Array::of_floats(rows.flat_map(|(point, &weight)| [point.x, point.y, weight])))
    })
}

/// For each pair of coordinates, the index of the nearest site and the distance to it.
#[pyfunction]
pub(crate) fn nearest(
    py: Python<'_>,
    pairs: PyBackedBytes,
    sites: PyBackedBytes,
    in_degrees: bool,
) -> PyResult<(Array, Array)> {
    Workers::default().run(py, move || {
        let found = demand(&pairs, in_degrees)?.assign(demand(&sites, in_degrees)?.points());
        Ok((Array::of_indices(found.sites), Array::of_floats(found.distances)))
    })
}

/// For each pair of coordinates, the distance to each site.
#[pyfunction]
pub(crate) fn distances(
    py: Python<'_>,
    pairs: PyBackedBytes,
    sites: PyBackedBytes,
    in_degrees: bool,
) -> PyResult<Array> {
    Workers::default().run(py, move || {
        let (demand, sites) = (demand(&pairs, in_degrees)?, points(&sites));
        let metric = demand.metric();
        let row = |&point: &Point| sites.iter().map(move |&site| metric.distance(point, site));
        Ok(Array::of_floats(demand.points().iter().flat_map(row)))
    })
}

fn demand(pairs: &[u8], in_degrees: bool) -> Result<Demand, Error> {
    let metric = if in_degrees { Metric::GreatCircle(Unit::Kilometres) } else { Metric::Euclidean };
    let points = points(pairs);
    let weights = vec![1.0; points.len()];
    Demand::new(metric, points, weights).map_err(Error::input)
}
