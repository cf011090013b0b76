//! Claims about reaching the optimum: Table 1 and Figure 4.

use super::{Claim, Evidence, Finding};
use crate::{Measure, Start};

/// The share of runs that we take for the paper's "consistently".
const NEARLY_ALL: f64 = 0.99;

const READINGS: [(Measure, &str); 2] =
    [(Measure::WithinNearest, "nearest"), (Measure::WithinMatched, "matched")];

impl Evidence<'_> {
    pub(super) fn gsrs_ends_within_threshold(&self) -> Claim {
        Claim {
            statement: "Table 1: from GSRS starts, nearly every run of ALTERN ends within the \
                        threshold of the optimal sites.",
            paper: "99.99 % of runs; all but 29 of 280,000.",
            rule: "The share of runs within the threshold, over all cells, is above 99 %.",
            findings: self.findings(&READINGS, |grouping, (measure, name)| {
                let share = self.results.mean(measure, |cell| self.is_gsrs(cell, grouping))?;
                Some(Finding::above(
                    format!("{}, {name}", grouping.name()),
                    share,
                    NEARLY_ALL,
                    true,
                ))
            }),
        }
    }

    pub(super) fn random_often_does_not(&self) -> Claim {
        let finding = |(measure, name)| {
            let share = self.results.mean(measure, |cell| cell.start == Start::Random)?;
            Some(Finding::below(format!("random, {name}"), share, NEARLY_ALL, true))
        };
        Claim {
            statement: "Table 1: from random starts, many runs do not.",
            paper: "80.6 % of runs end within the threshold.",
            rule: "The share of runs within the threshold, over all cells, is below 99 %.",
            findings: READINGS.into_iter().filter_map(finding).collect(),
        }
    }

    pub(super) fn gsrs_ends_optimal(&self) -> Claim {
        Claim {
            statement: "From GSRS starts, ALTERN reaches the optimum itself, but for rounding error.",
            paper: "Concluded from Table 1; no costs are reported.",
            rule: "The share of runs whose cost is within the proof's gap of the optimum is above \
                   99 %.",
            findings: self.findings(&[Measure::Optimal], |grouping, measure| {
                let share = self.results.mean(measure, |cell| self.is_gsrs(cell, grouping))?;
                Some(Finding::above(grouping.name().to_owned(), share, NEARLY_ALL, true))
            }),
        }
    }

    pub(super) fn means_lie_near_optimum(&self) -> Claim {
        Claim {
            statement: "The spatial means lie near the optimal sites.",
            paper: "Shown in Figure 4 for p = 4 on the strong surface.",
            rule: "The matched distance from the means to the optimal sites, averaged over all \
                   cells, is below the threshold, which is the paper's own measure of near.",
            findings: self.findings(&[Measure::StartDistance], |grouping, measure| {
                let distance = self.results.mean(measure, |cell| self.is_gsrs(cell, grouping))?;
                let threshold = self.results.config().threshold;
                Some(Finding::below(grouping.name().to_owned(), distance, threshold, false))
            }),
        }
    }
}
