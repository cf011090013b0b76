//! A map and a number of facilities, and the cost of an answer to them.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::rounding::{gap, seconds};

/// The gap at which a solution counts as optimal.
pub(super) const OPTIMAL: f64 = 1e-6;
/// In kilometres, as pmedian has it.
pub(super) const EARTH_RADIUS: f64 = 6371.0088;

#[derive(Clone)]
pub(super) struct Instance {
    /// CSV with the columns x, y and weight, or lon, lat and weight. Every program reads this file.
    pub(super) file: PathBuf,
    pub(super) p: usize,
    /// The optimal cost, if it is listed.
    pub(super) optimum: Option<f64>,
}

/// What a program made of an instance.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Answer {
    /// Recomputed from the sites.
    pub(super) cost: f64,
    pub(super) lower_bound: Option<f64>,
    pub(super) seconds: f64,
    /// Peak memory, if the process did nothing else.
    pub(super) bytes: Option<u64>,
}

impl Answer {
    /// The relative gap proven; 1 with no bound.
    pub(super) fn gap(&self) -> f64 {
        1.0 - self.lower_bound.unwrap_or(0.0) / self.cost
    }
}

impl Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = seconds(self.seconds);
        match self.lower_bound {
            None => write!(out, "{time}"),
            Some(_) if self.gap() <= OPTIMAL => write!(out, "proven in {time}"),
            Some(_) => write!(out, "within {} in {time}", gap(self.gap())),
        }
    }
}

impl Instance {
    pub(super) fn new(file: PathBuf, p: usize) -> Self {
        Self { file, p, optimum: None }
    }

    pub(super) fn map(&self) -> String {
        self.file.file_stem().unwrap_or_default().display().to_string()
    }

    pub(super) fn name(&self) -> String {
        format!("{}, p = {}", self.map(), self.p)
    }

    /// The cost of these sites, a row at a time and with none of pmedian's code.
    pub(super) fn cost(&self, sites: &[[f64; 2]]) -> Result<f64> {
        ensure!((1..=self.p).contains(&sites.len()), "{}: {} sites", self.name(), sites.len());
        let mut lines = BufReader::new(File::open(&self.file)?).lines();
        let is_sphere = lines.next().transpose()?.is_some_and(|header| header.starts_with("lon,"));
        let in_space = |[x, y]: [f64; 2]| if is_sphere { unit_vector(x, y) } else { [x, y, 0.0] };
        let sites: Vec<_> = sites.iter().copied().map(in_space).collect();
        let mut cost = 0.0;
        for line in lines {
            let [x, y, weight] = numbers(&line?)?;
            let [x, y, z] = in_space([x, y]);
            let square = |[u, v, w]: &[f64; 3]| (x - u).powi(2) + (y - v).powi(2) + (z - w).powi(2);
            let chord = sites.iter().map(square).fold(f64::INFINITY, f64::min).sqrt();
            let length = if is_sphere { 2.0 * EARTH_RADIUS * (chord / 2.0).asin() } else { chord };
            cost += weight * length;
        }
        Ok(cost)
    }
}

/// The position and the weight on a line of a map.
pub(super) fn numbers(line: &str) -> Result<[f64; 3]> {
    let mut cells = line.split(',').map(str::parse::<f64>);
    let mut next = || cells.next().and_then(Result::ok).context("a row is not numeric");
    Ok([next()?, next()?, next()?])
}

fn unit_vector(lon: f64, lat: f64) -> [f64; 3] {
    let (lon, lat) = (lon.to_radians(), lat.to_radians());
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cost_is_weighted_and_extra_sites_are_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "x,y,weight\n3,4,2\n100,1,0.5\n").unwrap();
        let sites = [[0.0, 0.0], [100.0, 0.0]];
        assert_eq!(Instance::new(file.path().into(), 2).cost(&sites).unwrap(), 10.5);
        assert!(Instance::new(file.path().into(), 1).cost(&sites).is_err());
    }

    #[test]
    fn degrees_are_costed_along_great_circles() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "lon,lat,weight\n35,0,2\n").unwrap();
        let cost = Instance::new(file.path().into(), 1).cost(&[[-120.0, 90.0]]).unwrap();
        assert!((cost - std::f64::consts::PI * EARTH_RADIUS).abs() < 1e-9);
    }

    #[test]
    fn only_a_closed_gap_is_called_proven() {
        let said = |lower_bound| Answer { cost: 1.0, lower_bound, seconds: 3.0, bytes: None };
        assert_eq!(
            [None, Some(0.999_999_5), Some(0.999_987_9)].map(|bound| said(bound).to_string()),
            ["3.0 s", "proven in 3.0 s", "within 0.0013 % in 3.0 s"]
        );
    }
}
