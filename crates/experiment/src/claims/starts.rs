//! Claims that one start is as good as another, or better: Figure 7.

use super::{Claim, Evidence, Finding, Verdict};
use crate::{Cell, Measure, Start};

/// The share of cases that we take for "a few". The paper's own are 3 of 56.
const FEW: f64 = 0.1;

/// The part of the finest grid's gain that the coarsest may lose and still be enough.
const TOLERABLE_LOSS: f64 = 0.1;

const READINGS: [(Measure, &str); 3] = [
    (Measure::Nearest, "nearest distance"),
    (Measure::Matched, "matched distance"),
    (Measure::Excess, "excess cost"),
];

impl Evidence<'_> {
    pub(super) fn gsrs_beats_random(&self) -> Claim {
        let config = self.results.config();
        let findings = self.findings(&READINGS, |grouping, (measure, name)| {
            let gain = |among: &dyn Fn(&Cell) -> bool| {
                self.results.difference(
                    measure,
                    |cell| cell.start == Start::Random && among(cell),
                    |cell| self.is_gsrs(cell, grouping) && among(cell),
                )
            };
            let reading = format!("{}, {name}", grouping.name());
            let mut finding =
                Finding::above(reading, gain(&|_| true)?, 0.0, measure == Measure::Excess);
            for &surface in &config.surfaces {
                for &p in &config.p {
                    let case =
                        gain(&|cell| cell.instance.map.surface == surface && cell.instance.p == p)?;
                    if Verdict::above(case, 0.0) == Verdict::NotSupported {
                        finding.exceptions.push(format!("{surface} p = {p}"));
                    }
                }
            }
            let cases = config.surfaces.len() * config.p.len();
            if finding.exceptions.len() as f64 > FEW * cases as f64 {
                finding.verdict = Verdict::NotSupported;
            }
            Some(finding)
        });
        Claim {
            statement: "GSRS starts beat random ones, with a few exceptions.",
            paper: "In distance from the optimum (Figure 7), but for random p = 4 and strong p = 3 \
                    and 4.",
            rule: "The mean from random starts less that from GSRS starts is above zero, and at \
                   most a tenth of the pairs of surface and p are exceptions, in which that \
                   difference, averaged over the grids, is clearly below zero.",
            findings,
        }
    }

    pub(super) fn coarsest_is_enough(&self) -> Claim {
        let findings = self.findings(&READINGS, |grouping, (measure, name)| {
            let [coarsest, .., finest] = self.designs[..] else { return None };
            let from = |start: Start| move |cell: &Cell| cell.start == start;
            let less_finest = |start| {
                self.results.difference(measure, from(start), from(Start::Gsrs(grouping, finest)))
            };
            let line = TOLERABLE_LOSS * less_finest(Start::Random)?.value.max(0.0);
            let reading = format!(
                "{}, {name}, {} less {}",
                grouping.name(),
                coarsest.sampling,
                finest.sampling
            );
            let loss = less_finest(Start::Gsrs(grouping, coarsest))?;
            Some(Finding::below(reading, loss, line, measure == Measure::Excess))
        });
        Claim {
            statement: "A 6×6 grid is enough.",
            paper: "Offered as a conjecture: 6×6 often has the least distance in Figure 7.",
            rule: "The mean for the coarsest grid less that for the finest is below a tenth of \
                   what the finest gains over random starts.",
            findings,
        }
    }
}
