//! The calls that need no study.

use std::ffi::OsString;
use std::fmt::Display;
use std::process::ExitCode;

use pmedian::{Demand, Metric, Point, Unit};
use pmedian_cli::MOST_POINTS;
use pmedian_scenario::Error;
use pmedian_surfaces::MapOptions;
use pmedian_text::quote;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::{Array, points};
use crate::options::Pair;
use crate::workers::Workers;

/// Runs a command line, the program's name first, and gives its exit status.
#[pyfunction]
pub(crate) fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    let status = py.detach(|| pmedian_cli::run(words));
    (0..=u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(1)
}

/// Each row's x, y and weight.
#[pyfunction]
pub(crate) fn generate(py: Python<'_>, options: Vec<Pair>) -> PyResult<Array> {
    Workers::default().run(py, move || {
        let (mut map, mut seed) = (MapOptions::default(), 0);
        for (name, word) in options {
            let word = word.unwrap_or_default().to_string_lossy().into_owned();
            let refusal = |advice: &dyn Display| {
                Error::usage(format!("--{name} cannot be {}: {advice}", quote(&word)))
            };
            match name.as_str() {
                "surface" => map = map.with_surface(word.parse().map_err(|e| refusal(&e))?),
                "layout" => map = map.with_layout(word.parse().map_err(|e| refusal(&e))?),
                "seed" => {
                    seed = word.parse().map_err(|_| refusal(&"give a whole number from 0"))?
                }
                _ => {
                    let count = word.parse().ok().filter(|count| (1..=MOST_POINTS).contains(count));
                    let advice = format!("give a whole number from 1 to {MOST_POINTS}");
                    map = map.with_points(count.ok_or_else(|| refusal(&advice))? as usize);
                }
            }
        }
        let demand = pmedian_surfaces::generate(&map, seed).map_err(Error::input)?;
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
