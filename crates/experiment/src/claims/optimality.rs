//! Claims about reaching the optimum: Table 1 and Figure 4.

use super::evidence::from;
use super::{Claim, Evidence, Finding};
use crate::{Family, Grouping, Measure};

/// The share of runs that we take for the paper's "consistently".
pub(super) const NEARLY_ALL: f64 = 0.99;

const READINGS: [(Measure, &str); 2] =
    [(Measure::WithinNearest, "nearest"), (Measure::WithinMatched, "matched")];

impl Evidence<'_> {
    pub(super) fn gsrs_ends_within_threshold(&self) -> Claim {
        Claim {
            statement: "Table 1: from GSRS starts, nearly every run of ALTERN ends within the \
                        threshold of the optimal sites.",
            paper: "99.99 % of runs; all but 29 of 280,000.",
            rule: "The share of runs within the threshold, over all cells, is above 99 %.",
            is_post_hoc: false,
            findings: self.findings(&READINGS, |family, (measure, name)| {
                let share = self.mean(measure, |cell| family.has(cell))?;
                Some(Finding::above(family, name, &share, NEARLY_ALL))
            }),
        }
    }

    pub(super) fn random_often_does_not(&self) -> Claim {
        let findings = self.controls().into_iter().flat_map(|control| {
            READINGS.into_iter().filter_map(move |(measure, name)| {
                let share = self.mean(measure, from(control))?;
                Some(Finding::below(&Family::of(control), name, &share, NEARLY_ALL))
            })
        });
        Claim {
            statement: "Table 1: from random starts, many runs do not.",
            paper: "80.6 % of runs end within the threshold.",
            rule: "The share of runs within the threshold, over all cells, is below 99 %.",
            is_post_hoc: false,
            findings: findings.collect(),
        }
    }

    pub(super) fn gsrs_ends_optimal(&self) -> Claim {
        Claim {
            statement: "From GSRS starts, ALTERN reaches the optimum itself, but for rounding error.",
            paper: "Concluded from Table 1, where optimal means within the threshold; no costs are \
                    reported.",
            rule: "The share of runs whose cost is within the proof's gap of the optimum is above \
                   99 %.",
            is_post_hoc: false,
            findings: self.findings_with_random(&[Measure::Optimal], |family, measure| {
                let share = self.mean(measure, |cell| family.has(cell))?;
                Some(Finding::above(family, "", &share, NEARLY_ALL))
            }),
        }
    }

    pub(super) fn means_lie_near_optimum(&self) -> Claim {
        Claim {
            statement: "The spatial means lie near the optimal sites.",
            paper: "Shown in Figure 4 for p = 4 on the strong surface.",
            rule: "The matched distance from the means to the optimal sites, averaged over all \
                   cells, is below the threshold, which is the paper's own measure of near.",
            is_post_hoc: false,
            findings: self.findings(&[Measure::StartDistance], |family, measure| {
                if !family.grouping().is_none_or(Grouping::averages) {
                    return None;
                }
                let distance = self.mean(measure, |cell| family.has(cell))?;
                Some(Finding::below(family, "", &distance, self.results.config().threshold))
            }),
        }
    }
}
