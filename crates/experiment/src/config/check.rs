//! Settings that cannot be run are refused before any work.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use crate::{Config, Error, Grouping, Rival, Sampling, Sites, Weights};

/// A limit on counts that keeps a mistyped one from exhausting memory.
const MOST: usize = 1_000_000;

/// Likewise for the points of all the maps, and for all the runs: each is some gigabytes.
const MOST_IN_ALL: f64 = 5e7;

/// Likewise for the pairs of a point and a candidate site, which each thread holds.
const MOST_PAIRS: f64 = 5e7;

impl Config {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let is_given = self.demand.is_some();
        // TOML's integers are signed.
        within("seed", [self.seed], 0..=i64::MAX as u64)?;
        levels("layouts", &self.layouts)?;
        within("maps", [self.maps], 1..=10_000)?;
        within("points", [self.points], 2..=if is_given { usize::MAX } else { MOST })?;
        levels("surfaces", &self.surfaces)?;
        levels("p", &self.p)?;
        within("p", self.p.iter().copied(), 1..=self.points - 1)?;
        levels("strata", &self.strata)?;
        levels("weights", &self.weights)?;
        levels("samples", &self.samples)?;
        within("samples", self.samples.iter().copied(), 1..=MOST)?;
        levels("groupings", &self.groupings)?;
        distinct("controls", &self.controls)?;
        within("replications", [self.replications], 1..=MOST)?;
        within("random_starts", [self.random_starts], 1..=MOST)?;
        within("audit_samples", [self.audit_samples], 0..=MOST)?;
        within("gap", [self.gap], 1e-8..=0.1)?;
        within("threshold", [self.threshold], 0.0..=1e100)?;
        within("threshold_pairs", [self.threshold_pairs], 1000..=1000 * MOST)?;
        distinct("rivals", &self.rivals)?;
        for rival in &self.rivals {
            match *rival {
                Rival::Random(starts)
                | Rival::Spread(starts)
                | Rival::TeitzBart(starts)
                | Rival::Concentration(starts) => within("rivals", [starts], 1..=MOST),
                Rival::Search(effort) => within("rivals", [effort], 0.0..=1000.0),
                Rival::SolveGsrs => Ok(()),
            }?;
        }
        self.check_size()?;
        self.check_candidates()?;
        let simple = self.strata.iter().find(|sampling| matches!(sampling, Sampling::Simple(_)));
        match simple {
            Some(simple) if self.weights.contains(&Weights::StratumTotal) => Err(Error::setting(
                "weights",
                format!("asks for stratum totals, but {simple} has no strata"),
            )),
            _ => Ok(()),
        }
    }

    fn check_candidates(&self) -> Result<(), Error> {
        let is_discrete =
            |rival: &&Rival| matches!(rival, Rival::TeitzBart(_) | Rival::Concentration(_));
        let at_points = self.sites == Sites::Points;
        if at_points && self.exact_samples {
            return Err(Error::setting("exact_samples", "needs `sites` to be anywhere"));
        }
        if let Some(rival) = self.rivals.iter().find(|rival| at_points && !is_discrete(rival)) {
            return Err(Error::setting(
                "rivals",
                format!("has {rival}, which needs sites anywhere"),
            ));
        }
        let most = |values: &[usize]| values.iter().copied().max().unwrap_or(0);
        let has_sets = [Grouping::Concentration, Grouping::PlaceboConcentration]
            .iter()
            .any(|grouping| self.groupings.contains(grouping));
        let uses_points = at_points || self.rivals.iter().any(|rival| is_discrete(&rival));
        for (is_used, candidates) in [
            (uses_points, self.points as f64),
            (has_sets && !at_points, most(&self.samples) as f64 * most(&self.p) as f64),
        ] {
            if is_used && self.points as f64 * candidates > MOST_PAIRS {
                let problem = format!(
                    "is {}, and with {candidates} candidate sites that makes over {MOST_PAIRS} pairs",
                    self.points
                );
                return Err(Error::setting("points", problem));
            }
        }
        Ok(())
    }

    fn check_size(&self) -> Result<(), Error> {
        let product = |counts: &[usize]| counts.iter().map(|&count| count as f64).product::<f64>();
        let maps = product(&[self.layouts.len(), self.maps, self.surfaces.len()]);
        let designs = product(&[self.strata.len(), self.weights.len(), self.samples.len()]);
        let starts = designs * self.groupings.len() as f64 + self.rivals.len() as f64;
        let runs = self.random_starts as f64
            + self.controls.iter().map(|&control| self.runs_of(control) as f64).sum::<f64>()
            + starts * self.replications as f64
            + designs * self.audit_samples as f64;
        for (key, total, things) in [
            ("maps", maps * self.points as f64, "points"),
            ("replications", maps * self.p.len() as f64 * runs, "runs"),
        ] {
            if total > MOST_IN_ALL {
                let problem = format!(
                    "and the other settings make {total} {things} in all, but the most is {MOST_IN_ALL}"
                );
                return Err(Error::setting(key, problem));
            }
        }
        Ok(())
    }
}

fn within<T: PartialOrd + Debug>(
    key: &'static str,
    values: impl IntoIterator<Item = T>,
    range: RangeInclusive<T>,
) -> Result<(), Error> {
    values.into_iter().find(|value| !range.contains(value)).map_or(Ok(()), |value| {
        let (least, most) = range.into_inner();
        Err(Error::setting(key, format!("has {value:?}, but must be from {least:?} to {most:?}")))
    })
}

/// A factor needs at least one level, and none twice.
fn levels<T: PartialEq>(key: &'static str, values: &[T]) -> Result<(), Error> {
    if values.is_empty() {
        return Err(Error::setting(key, "is empty, but needs at least one value"));
    }
    distinct(key, values)
}

fn distinct<T: PartialEq>(key: &'static str, values: &[T]) -> Result<(), Error> {
    match (1..values.len()).find(|&index| values[..index].contains(&values[index])) {
        Some(index) => Err(Error::setting(key, format!("repeats itself at value {}", index + 1))),
        None => Ok(()),
    }
}
