//! A map and a number of facilities, and the cost of an answer to them.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

#[derive(Clone)]
pub(super) struct Instance {
    /// CSV with the columns x, y and weight. Every program reads this file.
    pub(super) file: PathBuf,
    pub(super) p: usize,
    /// The optimal cost, if it is listed.
    pub(super) optimum: Option<f64>,
}

/// What a program made of an instance.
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

impl Instance {
    pub(super) fn new(file: PathBuf, p: usize) -> Self {
        Self { file, p, optimum: None }
    }

    pub(super) fn name(&self) -> String {
        format!("{}, p = {}", self.file.file_stem().unwrap_or_default().display(), self.p)
    }

    /// The cost of these sites, a row at a time and with none of pmedian's code.
    pub(super) fn cost(&self, sites: &[[f64; 2]]) -> Result<f64> {
        ensure!((1..=self.p).contains(&sites.len()), "{}: {} sites", self.name(), sites.len());
        let mut cost = 0.0;
        for line in BufReader::new(File::open(&self.file)?).lines().skip(1) {
            let line = line?;
            let mut cells = line.split(',').map(str::parse::<f64>);
            let mut next = || cells.next().and_then(Result::ok).context("a row is not numeric");
            let (x, y, weight) = (next()?, next()?, next()?);
            let squares = sites.iter().map(|[u, v]| (x - u) * (x - u) + (y - v) * (y - v));
            cost += weight * squares.fold(f64::INFINITY, f64::min).sqrt();
        }
        Ok(cost)
    }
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
}
