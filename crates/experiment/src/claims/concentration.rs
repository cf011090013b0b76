//! Claims about how closely the sample solutions gather: Figure 5.

use pmedian_surfaces::Surface;

use super::{Claim, Evidence, Finding, Verdict};
use crate::{Cell, Estimate, Grouping, Measure, Start};

const READINGS: [(Measure, &str); 2] = [
    (Measure::SpreadAboutMean, "about the means"),
    (Measure::SpreadAboutOptimum, "about the optimal sites"),
];

impl Evidence<'_> {
    pub(super) fn strata_concentrate(&self) -> Claim {
        let findings = self.findings(&READINGS, |grouping, (measure, name)| {
            let fall = |from: usize, to: usize, among: &dyn Fn(&Cell) -> bool| {
                let of = |at: usize| {
                    move |cell: &Cell| {
                        cell.start == Start::Gsrs(grouping, self.designs[at]) && among(cell)
                    }
                };
                self.results.difference(measure, of(from), of(to))
            };
            let steps = (1..self.designs.len()).filter_map(|to| {
                let (coarse, fine) = (self.designs[to - 1].sampling, self.designs[to].sampling);
                Some((format!("{coarse} to {fine}"), fall(to - 1, to, &|_| true)?))
            });
            let mut finding = weakest_step(grouping, name, steps)?;
            let config = self.results.config();
            for &surface in &config.surfaces {
                for &p in &config.p {
                    let among =
                        |cell: &Cell| (cell.instance.map.surface, cell.instance.p) == (surface, p);
                    if is_a_rise(fall(0, self.designs.len() - 1, &among)?) {
                        finding.exceptions.push(format!("{surface} p = {p}"));
                    }
                }
            }
            Some(finding)
        });
        Claim {
            statement: "The sample solutions concentrate as the strata increase.",
            paper: "In every case of Figure 5.",
            rule: "The standard distance, averaged over surfaces and p, falls at every step to the \
                   next grid. The figure is the fall at the weakest step. An exception is a surface \
                   and p on which it clearly rises from the first grid to the last.",
            findings,
        }
    }

    pub(super) fn autocorrelation_concentrates(&self) -> Claim {
        let mut surfaces = self.results.config().surfaces.clone();
        surfaces.sort();
        let pairs = surfaces.iter().flat_map(|&low| surfaces.iter().map(move |&high| (low, high)));
        // The paper puts these two in no order.
        let pairs =
            pairs.filter(|&pair| pair.0 < pair.1 && pair != (Surface::Weak, Surface::Moderate));
        let findings = self.findings(&READINGS, |grouping, (measure, name)| {
            let fall = |from: Surface, to: Surface, p: Option<usize>| {
                let on = |surface: Surface| {
                    move |cell: &Cell| {
                        self.is_gsrs(cell, grouping)
                            && cell.instance.map.surface == surface
                            && p.is_none_or(|p| cell.instance.p == p)
                    }
                };
                self.results.difference(measure, on(from), on(to))
            };
            let steps = pairs.clone().filter_map(|(low, high)| {
                Some((format!("{low} to {high}"), fall(low, high, None)?))
            });
            let mut finding = weakest_step(grouping, name, steps)?;
            for &p in &self.results.config().p {
                for (low, high) in pairs.clone() {
                    if is_a_rise(fall(low, high, Some(p))?) {
                        finding.exceptions.push(format!("p = {p} from {low} to {high}"));
                    }
                }
            }
            Some(finding)
        });
        Claim {
            statement: "The sample solutions concentrate as autocorrelation rises.",
            paper: "Widest on the random surface and narrowest on the strong, with weak and \
                    moderate alike; but for moderate p = 6 and strong p = 5.",
            rule: "The standard distance, averaged over grids and p, falls from each surface to \
                   every more autocorrelated one, weak to moderate aside. The figure is the fall at \
                   the weakest step. An exception is a p at which it clearly rises.",
            findings,
        }
    }
}

fn is_a_rise(fall: Estimate) -> bool {
    Verdict::above(fall, 0.0) == Verdict::NotSupported
}

/// A claim that every step is a fall stands or falls with its weakest step.
fn weakest_step(
    grouping: Grouping,
    reading: &str,
    steps: impl Iterator<Item = (String, Estimate)>,
) -> Option<Finding> {
    let findings = steps.map(|(step, fall)| {
        Finding::above(format!("{}, {reading}, {step}", grouping.name()), fall, 0.0, false)
    });
    findings.min_by(|a, b| {
        a.verdict.cmp(&b.verdict).then(a.estimate.value.total_cmp(&b.estimate.value))
    })
}
