//! The paper's claims, each with a rule that turns the results into a verdict.
//!
//! The rules were fixed before the full run. Each sets a 95 % interval against a line.

use crate::{Cell, Design, Estimate, Grouping, Results, Start};

mod concentration;
mod optimality;
mod starts;

/// What the results say of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// The whole interval is on the other side of the line.
    NotSupported,
    /// The interval spans the line, or there are too few runs for one.
    Inconclusive,
    /// The whole interval is on the claim's side of the line.
    Supported,
}

impl Verdict {
    /// `supported`, `inconclusive` or `not supported`.
    pub fn name(self) -> &'static str {
        match self {
            Self::NotSupported => "not supported",
            Self::Inconclusive => "inconclusive",
            Self::Supported => "supported",
        }
    }

    fn above(estimate: Estimate, line: f64) -> Self {
        match estimate.interval {
            Some((low, _)) if low > line => Self::Supported,
            Some((_, high)) if high < line => Self::NotSupported,
            _ => Self::Inconclusive,
        }
    }

    fn below(estimate: Estimate, line: f64) -> Self {
        match Self::above(estimate, line) {
            Self::Supported => Self::NotSupported,
            Self::NotSupported => Self::Supported,
            Self::Inconclusive => Self::Inconclusive,
        }
    }
}

/// One of the paper's claims, under each way of reading it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Claim {
    /// The claim, in our words.
    pub statement: &'static str,
    /// What the paper reports for it.
    pub paper: &'static str,
    /// How the verdict is reached.
    pub rule: &'static str,
    /// What we found. It is empty if the design cannot test the claim.
    pub findings: Vec<Finding>,
}

/// A claim under one reading.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of start, and what is measured.
    pub reading: String,
    /// Our figure.
    pub estimate: Estimate,
    /// The line that its interval is set against.
    pub line: f64,
    /// Whether those are fractions, best shown as percentages, and not distances.
    pub is_fraction: bool,
    /// The outcome of the rule.
    pub verdict: Verdict,
    /// The cases that go against the claim, where it speaks of each.
    pub exceptions: Vec<String>,
}

impl Finding {
    /// The finding on a claim that the figure is above the line.
    fn above(reading: String, estimate: Estimate, line: f64, is_fraction: bool) -> Self {
        let verdict = Verdict::above(estimate, line);
        Self { reading, estimate, line, is_fraction, verdict, exceptions: Vec::new() }
    }

    /// The finding on a claim that the figure is below the line.
    fn below(reading: String, estimate: Estimate, line: f64, is_fraction: bool) -> Self {
        let verdict = Verdict::below(estimate, line);
        Self { verdict, ..Self::above(reading, estimate, line, is_fraction) }
    }
}

impl Results {
    /// The paper's claims, judged on the cells of [`Config::main_designs`](crate::Config).
    pub fn claims(&self) -> Vec<Claim> {
        let evidence = Evidence { results: self, designs: self.config().main_designs() };
        vec![
            evidence.gsrs_ends_within_threshold(),
            evidence.random_often_does_not(),
            evidence.gsrs_ends_optimal(),
            evidence.means_lie_near_optimum(),
            evidence.strata_concentrate(),
            evidence.autocorrelation_concentrates(),
            evidence.gsrs_beats_random(),
            evidence.coarsest_is_enough(),
        ]
    }
}

struct Evidence<'a> {
    results: &'a Results,
    /// From the fewest strata to the most.
    designs: Vec<Design>,
}

impl Evidence<'_> {
    fn is_gsrs(&self, cell: &Cell, grouping: Grouping) -> bool {
        self.designs.iter().any(|&design| cell.start == Start::Gsrs(grouping, design))
    }

    /// The findings for each grouping under each of some readings, where the design has them.
    fn findings<R: Copy>(
        &self,
        readings: &[R],
        find: impl Fn(Grouping, R) -> Option<Finding>,
    ) -> Vec<Finding> {
        let groupings = self.results.config().groupings.iter();
        let pairs = groupings.flat_map(|&way| readings.iter().map(move |&reading| (way, reading)));
        pairs.filter_map(|(grouping, reading)| find(grouping, reading)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_needs_the_whole_interval_on_one_side() {
        let estimate = Estimate { value: 2.0, interval: Some((1.0, 3.0)) };
        let verdicts = |line| (Verdict::above(estimate, line), Verdict::below(estimate, line));
        assert_eq!(verdicts(0.5), (Verdict::Supported, Verdict::NotSupported));
        assert_eq!(verdicts(1.5), (Verdict::Inconclusive, Verdict::Inconclusive));
        assert_eq!(verdicts(3.5), (Verdict::NotSupported, Verdict::Supported));
        assert_eq!(
            Verdict::above(Estimate { interval: None, ..estimate }, 0.0),
            Verdict::Inconclusive
        );
    }
}
