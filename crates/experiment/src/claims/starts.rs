//! Claims that one start is as good as another, or better: Figure 7.

use super::evidence::{from, rung};
use super::{Claim, Evidence, Finding, Verdict};
use crate::{Cell, Measure, Start};

/// The share of cases that we take for "a few". The paper's own are 3 of 56.
const FEW: f64 = 0.1;

/// The part of the finest grid's gain that the coarsest may lose and still be enough.
pub(super) const TOLERABLE_LOSS: f64 = 0.1;

const READINGS: [(Measure, &str); 3] = [
    (Measure::Nearest, "nearest distance"),
    (Measure::Matched, "matched distance"),
    (Measure::Excess, "excess cost"),
];

impl Evidence<'_> {
    pub(super) fn gsrs_beats_random(&self) -> Claim {
        let config = self.results.config();
        let controls = self.controls().into_iter();
        let readings: Vec<_> =
            controls.flat_map(|control| READINGS.map(|reading| (control, reading))).collect();
        let findings = self.findings(&readings, |family, (control, (measure, name))| {
            let gain = self.difference(measure, from(control), |cell| family.has(cell))?;
            let reading = match control {
                Start::Random => name.to_owned(),
                _ => format!("{name}, against {}", control.name()),
            };
            let mut finding = Finding::above(family, &reading, &gain, 0.0);
            for &surface in &config.surfaces {
                for &p in &config.p {
                    let case = self.results.difference(
                        measure,
                        |cell: &Cell| cell.is(control, surface, p),
                        |cell: &Cell| cell.is_at(surface, p) && family.has(cell),
                    )?;
                    if Verdict::above(case, 0.0) == Verdict::NotSupported {
                        finding.exceptions.push(format!("{} p = {p}", config.name_of(surface)));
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
            is_post_hoc: false,
            findings,
        }
    }

    pub(super) fn coarsest_is_enough(&self) -> Claim {
        let findings = self.findings(&READINGS, |family, (measure, name)| {
            let [coarsest, .., finest] = self.ladder(family)[..] else { return None };
            let less_finest = |start| self.difference(measure, from(start), from(finest));
            let line = TOLERABLE_LOSS * less_finest(Start::Random)?.estimate.value.max(0.0);
            let reading = format!("{name}, {} less {}", rung(coarsest), rung(finest));
            Some(Finding::below(family, &reading, &less_finest(coarsest)?, line))
        });
        Claim {
            statement: "A 6×6 grid is enough.",
            paper: "Offered as a conjecture: 6×6 often has the least distance in Figure 7.",
            rule: "The mean for the coarsest grid less that for the finest is below a tenth of \
                   what the finest gains over random starts. The placebo is set against \
                   gsrs-oracle on the finest grid, to ask whether no samples are enough.",
            is_post_hoc: false,
            findings,
        }
    }
}
