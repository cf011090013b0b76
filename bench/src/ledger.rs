//! Every run of a suite, saved as it ends, so that `--resume` loses at most one.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::cases::Case;
use super::instance::OPTIMAL;
use super::rounding::{gap, seconds};

/// What one method made of one case.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Measured {
    /// As pmedian names it, or `capped` for a peer that ran out of time.
    pub(super) status: String,
    pub(super) seconds: f64,
    /// Under another objective than cost, these are the value and the bound.
    pub(super) cost: Option<f64>,
    pub(super) lower_bound: Option<f64>,
    pub(super) p: Option<usize>,
    /// Peak memory, if the run had a process of its own.
    pub(super) bytes: Option<u64>,
}

impl Measured {
    pub(super) fn is_proven(&self) -> bool {
        matches!(&*self.status, "optimal" | "infeasible")
    }

    /// Whether it is proven as closely as by default, whatever gap it was asked for.
    pub(super) fn is_closed(&self) -> bool {
        // A solver may divide by the bound where we divide by the cost.
        self.is_proven() && (self.lower_bound.is_none() || self.gap() <= 1.001 * OPTIMAL)
    }

    /// The relative gap proven; 1 with no plan or no bound.
    pub(super) fn gap(&self) -> f64 {
        match self.cost {
            _ if self.status == "infeasible" => 0.0,
            Some(0.0) => 0.0,
            Some(cost) => (1.0 - self.lower_bound.unwrap_or(0.0) / cost).abs(),
            None => 1.0,
        }
    }

    /// How much worse it is than the best known, as a fraction of that.
    pub(super) fn excess(&self, case: &Case) -> f64 {
        if case.is_maximised() {
            return 1.0 - self.cost.unwrap_or(0.0) / case.cost;
        }
        let cost = self.cost.unwrap_or(f64::INFINITY);
        if cost == case.cost { 0.0 } else { cost / case.cost - 1.0 }
    }

    /// What it claims that cannot be true if the listed figures are.
    pub(super) fn contradiction(&self, case: &Case) -> Option<String> {
        let bound =
            if self.status == "infeasible" { Some(f64::INFINITY) } else { self.lower_bound };
        let sign = if case.is_maximised() { -1.0 } else { 1.0 };
        let is_worse = |a: f64, b: f64| sign * a > sign * b + case.rounding;
        match (bound, self.cost) {
            (Some(bound), _) if is_worse(bound, case.cost) => {
                Some(format!("the bound {bound} rules out the known value {}", case.cost))
            }
            (_, Some(cost)) if is_worse(case.bound, cost) => {
                Some(format!("the value {cost} is past the known bound {}", case.bound))
            }
            _ => None,
        }
    }
}

impl Display for Measured {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = match self.cost {
            _ if self.status == "infeasible" => "proven infeasible".into(),
            _ if self.status == "capped" => "no answer".into(),
            None => "no plan".into(),
            Some(_) if self.is_closed() => "proven".into(),
            Some(_) if self.gap() >= 1.0 => "a plan".into(),
            Some(_) => format!("within {}", gap(self.gap())),
        };
        write!(out, "{outcome} in {}", seconds(self.seconds))
    }
}

/// A run that can be saved, and shown as it ends.
pub(super) trait Entry: Clone + Display + Serialize + DeserializeOwned {}

impl<T: Clone + Display + Serialize + DeserializeOwned> Entry for T {}

pub(super) struct Ledger<T> {
    file: PathBuf,
    runs: BTreeMap<String, T>,
}

impl<T: Entry> Ledger<T> {
    /// An empty ledger, unless it resumes from the file.
    pub(super) fn open(file: PathBuf, resume: bool) -> Result<Self> {
        let mut runs = BTreeMap::new();
        if resume && file.exists() {
            runs = serde_json::from_slice(&fs::read(&file)?)
                .with_context(|| format!("{} is no list of runs; delete it", file.display()))?;
        }
        Ok(Self { file, runs })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.runs.contains_key(name)
    }

    /// The run of this name, which is made unless it is there. The name includes its settings.
    pub(super) fn run(&mut self, name: String, run: impl FnOnce() -> Result<T>) -> Result<T> {
        if let Some(known) = self.runs.get(&name) {
            return Ok(known.clone());
        }
        let run = run().with_context(|| name.clone())?;
        eprintln!("    {name}: {run}");
        self.runs.insert(name, run.clone());
        pmedian_formats::write_file(&self.file, |out| {
            Ok(serde_json::to_writer_pretty(out, &self.runs)?)
        })?;
        Ok(run)
    }
}

#[cfg(test)]
mod tests {
    use pmedian::{Demand, Metric, Study};

    use super::*;

    #[test]
    fn only_a_resumed_ledger_keeps_its_runs() {
        let folder = tempfile::tempdir().unwrap();
        let seconds = |resume, seconds| {
            let mut ledger = Ledger::open(folder.path().join("runs.json"), resume).unwrap();
            ledger
                .run("a".into(), || Ok(Measured { seconds, ..Measured::default() }))
                .unwrap()
                .seconds
        };
        assert_eq!([seconds(true, 1.0), seconds(true, 2.0), seconds(false, 3.0)], [1.0, 1.0, 3.0]);
    }

    #[test]
    fn a_claim_against_the_listed_figures_is_caught() {
        let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 1.0]]).unwrap();
        let open = Case::new("", Study::builder(demand).build().unwrap(), Some(1));
        let is_caught = |listed: f64, status: &str, cost, lower_bound| {
            let case = Case { cost: listed, bound: listed, rounding: 0.01, ..open.clone() };
            let run = Measured { status: status.into(), cost, lower_bound, ..Measured::default() };
            assert_eq!(run.contradiction(&open), None);
            run.contradiction(&case).is_some()
        };
        assert!(!is_caught(10.0, "optimal", Some(10.005), Some(10.005)));
        assert!(!is_caught(f64::INFINITY, "infeasible", None, None));
        assert!(is_caught(10.0, "optimal", Some(11.0), Some(11.0)));
        assert!(is_caught(10.0, "time_limit", Some(9.0), Some(8.0)));
        assert!(is_caught(10.0, "infeasible", None, None));
        assert!(is_caught(f64::INFINITY, "optimal", Some(1.0), Some(1.0)));
    }
}
