//! The starts that claims are judged for, and the figures that they are judged by.

use super::Finding;
use crate::estimate::Choice;
use crate::{Cell, Control, Estimate, Family, Grouping, Measure, Results, Start};

pub(super) const PLACEBO: Start = Start::Control(Control::Placebo);

/// An estimate, with the value that each map gives alone.
pub(super) struct Figure {
    pub(super) estimate: Estimate,
    pub(super) by_map: Vec<f64>,
    pub(super) is_fraction: bool,
}

pub(super) struct Evidence<'a> {
    pub(super) results: &'a Results,
    /// The GSRS starts, and then the placebo.
    subjects: Vec<Family>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        let main = results.config().main_designs()[0];
        let mut subjects = results.families();
        subjects.retain(|family| {
            family.starts()[0].design().is_some_and(|design| {
                (design.sampling.kind(), design.samples) == (main.sampling.kind(), main.samples)
            })
        });
        subjects.extend(results.starts().contains(&PLACEBO).then(|| Family::of(PLACEBO)));
        Self { results, subjects }
    }

    /// The readings of the paper's control that were run.
    pub(super) fn controls(&self) -> Vec<Start> {
        let both = [Start::Random, Start::Control(Control::RandomAllocation)];
        both.into_iter().filter(|start| self.results.starts().contains(start)).collect()
    }

    /// A family's starts from the fewest strata to the most. The placebo is oracle grouping with
    /// no samples at all, so the oracle's starts follow it.
    pub(super) fn ladder(&self, family: &Family) -> Vec<Start> {
        let mut starts = family.starts().to_vec();
        if starts == [PLACEBO] {
            let designs = self.results.config().main_designs().into_iter();
            starts.extend(designs.map(|design| Start::Gsrs(Grouping::Oracle, design)));
            starts.retain(|start| self.results.starts().contains(start));
        }
        starts
    }

    /// The findings for each subject under each of some readings, where the design has them.
    pub(super) fn findings<R: Copy>(
        &self,
        readings: &[R],
        find: impl Fn(&Family, R) -> Option<Finding>,
    ) -> Vec<Finding> {
        let subjects = self.subjects.iter();
        let pairs = subjects.flat_map(|family| readings.iter().map(move |&way| (family, way)));
        pairs.filter_map(|(family, reading)| find(family, reading)).collect()
    }

    /// [`Self::findings`], and then those of random sites as a yardstick.
    pub(super) fn findings_with_random<R: Copy>(
        &self,
        readings: &[R],
        find: impl Fn(&Family, R) -> Option<Finding>,
    ) -> Vec<Finding> {
        let mut findings = self.findings(readings, &find);
        findings.extend(readings.iter().filter_map(|&way| find(&Family::of(Start::Random), way)));
        findings
    }

    pub(super) fn mean(&self, measure: Measure, of: impl Fn(&Cell) -> bool) -> Option<Figure> {
        self.figure(self.results.mean(measure, &of)?, measure, &[(1.0, &of)])
    }

    pub(super) fn difference(
        &self,
        measure: Measure,
        these: impl Fn(&Cell) -> bool,
        less: impl Fn(&Cell) -> bool,
    ) -> Option<Figure> {
        let estimate = self.results.difference(measure, &these, &less)?;
        self.figure(estimate, measure, &[(1.0, &these), (-1.0, &less)])
    }

    /// There is none of runs at the optimal cost, if the proofs are too loose to tell which are.
    fn figure(
        &self,
        estimate: Estimate,
        measure: Measure,
        sides: &[(f64, Choice)],
    ) -> Option<Figure> {
        (measure != Measure::Optimal || self.results.config().has_tight_gap()).then(|| Figure {
            estimate,
            by_map: self.results.value_by_map(measure, sides),
            is_fraction: measure.is_share() || matches!(measure, Measure::Excess | Measure::Held),
        })
    }
}

/// The start of another grouping of the same samples.
pub(super) fn regrouped(start: Start, grouping: Grouping) -> Start {
    start.design().map_or(start, |design| Start::Gsrs(grouping, design))
}

/// Chooses the cells of one start.
pub(super) fn from(start: Start) -> impl Fn(&Cell) -> bool {
    move |cell| cell.start == start
}

/// A rung of a ladder: `6x6`, or for the placebo `no samples`.
pub(super) fn rung(start: Start) -> String {
    start.design().map_or("no samples".into(), |design| design.sampling.to_string())
}
