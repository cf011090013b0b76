//! Claims about where the method works: for which p, and for how many points.

use statrs::statistics::Statistics;

use super::optimality::NEARLY_ALL;
use super::{Claim, Evidence, Figure, Finding};
use crate::{Cell, Estimate, Family, Measure, Rival, Start};

/// The most that we take for the paper's "smaller p": the largest p that it draws.
const SMALLER_P: usize = 5;

/// The fewest points that we take for its "large-to-massively-large n".
const MASSIVE_N: usize = 100_000;

/// The largest p that its advice is for.
const ADVISED_P: usize = 15;

#[derive(Clone, Copy)]
enum Optimality {
    Always(Measure, &'static str),
    MoreOftenThanAtLargerP,
}

impl Evidence<'_> {
    pub(super) fn smaller_p_ends_optimal(&self) -> Claim {
        let readings = [
            Optimality::Always(Measure::WithinMatched, "always within the threshold"),
            Optimality::Always(Measure::Optimal, "always at the optimal cost"),
            Optimality::MoreOftenThanAtLargerP,
        ];
        let findings = self.findings_with_random(&readings, |family, reading| {
            let smaller = |cell: &Cell| cell.instance.p <= SMALLER_P && family.has(cell);
            let larger = |cell: &Cell| cell.instance.p > SMALLER_P && family.has(cell);
            Some(match reading {
                Optimality::Always(measure, name) => {
                    Finding::above(family, name, &self.mean(measure, smaller)?, NEARLY_ALL)
                }
                Optimality::MoreOftenThanAtLargerP => {
                    let lead = self.difference(Measure::Optimal, smaller, larger)?;
                    Finding::above(family, "at the optimal cost more often", &lead, 0.0)
                }
            })
        });
        Claim {
            statement: "GSRS starts reach the optimum at smaller p.",
            paper: "The abstract says always, for smaller p, and does not say which p those are.",
            rule: "Smaller is p up to 5. Always is above 99 % of runs, by matched distance or by \
                   cost. More often is a greater share at the optimal cost than for larger p.",
            is_post_hoc: true,
            findings,
        }
    }

    pub(super) fn p_outweighs_autocorrelation(&self) -> Claim {
        let readings =
            [(Measure::Nearest, "nearest distance"), (Measure::Matched, "matched distance")];
        let findings = self.findings(&readings, |family, (measure, name)| {
            let maps = self.results.cells_by_map();
            let by_map: Vec<f64> =
                maps.map(|cells| self.lead_of_p(cells, family, measure)).collect::<Option<_>>()?;
            let estimate = Estimate::of_values(&by_map)?;
            Some(Finding::above(
                family,
                name,
                &Figure { estimate, by_map, is_fraction: false },
                0.0,
            ))
        });
        Claim {
            statement: "The distance at which ALTERN ends depends more on p than on autocorrelation.",
            paper: "Read from the irregular peaks of Figure 7.",
            rule: "Of the mean distances for each surface and p, the standard deviation across p \
                   within a surface, less that across surfaces within a p, is above zero. One map \
                   gives no interval.",
            is_post_hoc: true,
            findings,
        }
    }

    /// On one map, how much more the mean of a measure varies with p than with the surface.
    fn lead_of_p(&self, cells: &[Cell], family: &Family, measure: Measure) -> Option<f64> {
        let config = self.results.config();
        if config.p.len() < 2 || config.surfaces.len() < 2 {
            return None;
        }
        let mean = |surface, p| {
            let chosen = cells.iter().filter(|cell| cell.is_at(surface, p) && family.has(cell));
            chosen.filter_map(|cell| Some(cell.moments(measure)?.mean)).mean()
        };
        // Variances are averaged, since sampling noise then adds as much to either side.
        let across_p = |&surface| config.p.iter().map(|&p| mean(surface, p)).variance();
        let across_surfaces = |&p| config.surfaces.iter().map(|&at| mean(at, p)).variance();
        let by_p = config.surfaces.iter().map(across_p).mean();
        Some(by_p.sqrt() - config.p.iter().map(across_surfaces).mean().sqrt())
    }

    pub(super) fn gsrs_suits_massive_n(&self) -> Claim {
        let config = self.results.config();
        let restarts = config.rivals.iter().filter(|rival| matches!(rival, Rival::Random(_)));
        let mut others = self.controls();
        others.extend(restarts.copied().map(Start::Rival));
        let layouts = config.layouts.iter().filter(|_| config.points >= MASSIVE_N);
        let readings: Vec<_> =
            layouts.flat_map(|&layout| others.iter().map(move |&other| (layout, other))).collect();
        let findings = self.findings(&readings, |family, (layout, other)| {
            let advised =
                |cell: &Cell| cell.instance.map.layout == layout && cell.instance.p <= ADVISED_P;
            let gain = self.difference(
                Measure::Excess,
                |cell| advised(cell) && cell.start == other,
                |cell| advised(cell) && family.has(cell),
            )?;
            let maps = if config.demand.is_some() { "given" } else { layout.name() };
            let reading = format!("{maps} points, against {}", other.name());
            Some(Finding::above(family, &reading, &gain, 0.0))
        });
        Claim {
            statement: "For massive n and p up to 15, ALTERN should start from the spatial means.",
            paper: "Offered as advice; its own n is 700.",
            rule: "On 100,000 points or more, the excess cost from random starts less that from \
                   GSRS starts is above zero.",
            is_post_hoc: true,
            findings,
        }
    }
}
