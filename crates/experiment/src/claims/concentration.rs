//! Claims about how closely the sample solutions and their means gather: Figure 5.

use pmedian_surfaces::Surface;

use super::evidence::{from, rung};
use super::{Claim, Evidence, Figure, Finding, Verdict};
use crate::{Cell, Estimate, Family, Grouping, Measure, Start};

const READINGS: [(Measure, &str); 2] = [
    (Measure::SpreadAboutMean, "about the means"),
    (Measure::SpreadAboutOptimum, "about the optimal sites"),
];

impl Evidence<'_> {
    pub(super) fn strata_concentrate(&self) -> Claim {
        let findings = self.findings(&READINGS, |family, (measure, name)| {
            let ladder = self.ladder(family);
            // Of the placebo's ladder, only the first step is its own.
            let ladder = ladder.get(..family.starts().len().max(2))?;
            let steps = ladder.windows(2).filter_map(|step| {
                let fall = self.difference(measure, from(step[0]), from(step[1]))?;
                Some((format!("{} to {}", rung(step[0]), rung(step[1])), fall))
            });
            let mut finding = weakest_step(family, name, steps)?;
            let (config, first, last) = (self.results.config(), ladder[0], *ladder.last()?);
            for &surface in &config.surfaces {
                for &p in &config.p {
                    let of = |start: Start| move |cell: &Cell| cell.is(start, surface, p);
                    if is_a_rise(self.results.difference(measure, of(first), of(last))?) {
                        finding.exceptions.push(format!("{} p = {p}", config.name_of(surface)));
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
                   and p on which it clearly rises from the first grid to the last. The placebo's \
                   step is to gsrs-oracle on the first grid.",
            is_post_hoc: false,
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
        let findings = self.findings(&READINGS, |family, (measure, name)| {
            let on = |surface: Surface, p: Option<usize>| {
                move |cell: &Cell| {
                    cell.instance.map.surface == surface
                        && p.is_none_or(|p| cell.instance.p == p)
                        && family.has(cell)
                }
            };
            let steps = pairs.clone().filter_map(|(low, high)| {
                let fall = self.difference(measure, on(low, None), on(high, None))?;
                Some((format!("{low} to {high}"), fall))
            });
            let mut finding = weakest_step(family, name, steps)?;
            for &p in &self.results.config().p {
                for (low, high) in pairs.clone() {
                    let (on_low, on_high) = (on(low, Some(p)), on(high, Some(p)));
                    if is_a_rise(self.results.difference(measure, on_low, on_high)?) {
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
            is_post_hoc: false,
            findings,
        }
    }

    pub(super) fn means_approach_optimum(&self) -> Claim {
        let findings = self.findings(&[Measure::StartDistance], |family, measure| {
            if !family.grouping().is_none_or(Grouping::averages) {
                return None;
            }
            let [coarsest, .., finest] = self.ladder(family)[..] else { return None };
            let fall = self.difference(measure, from(coarsest), from(finest))?;
            let step = format!("{} to {}", rung(coarsest), rung(finest));
            Some(Finding::above(family, &step, &fall, 0.0))
        });
        Claim {
            statement: "The spatial means move towards the optimal sites as the strata increase.",
            paper: "Stated in the conclusion, and shown in Figure 4 for p = 4.",
            rule: "The matched distance from the means to the optimal sites falls from the coarsest \
                   grid to the finest. The placebo's step is to gsrs-oracle on the finest grid.",
            is_post_hoc: true,
            findings,
        }
    }
}

fn is_a_rise(fall: Estimate) -> bool {
    Verdict::above(fall, 0.0) == Verdict::NotSupported
}

/// A claim that every step is a fall stands or falls with its weakest step.
fn weakest_step(
    family: &Family,
    reading: &str,
    steps: impl Iterator<Item = (String, Figure)>,
) -> Option<Finding> {
    let findings =
        steps.map(|(step, fall)| Finding::above(family, &format!("{reading}, {step}"), &fall, 0.0));
    findings.min_by(|a, b| {
        a.verdict.cmp(&b.verdict).then(a.estimate.value.total_cmp(&b.estimate.value))
    })
}
