//! The paper's claims, each with a rule that turns the results into a verdict.
//!
//! Each rule sets a 95 % interval against a line. A claim says whether its rule was set before or
//! after results had been seen.

use self::evidence::{Evidence, Figure};
use crate::{Estimate, Family, Results};

mod concentration;
mod controls;
mod evidence;
mod optimality;
mod scope;
mod sets;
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

/// One of the paper's claims, or a question that it leaves open, under each way of reading it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Claim {
    /// The claim, in our words.
    pub statement: &'static str,
    /// What the paper reports for it.
    pub paper: &'static str,
    /// How the verdict is reached.
    pub rule: &'static str,
    /// Whether the rule was set after results had been seen.
    pub is_post_hoc: bool,
    /// What we found. It is empty if the design cannot test the claim.
    pub findings: Vec<Finding>,
}

/// A claim under one reading.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The starts that it judges.
    pub family: Family,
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
    /// The maps that the figure rests on.
    pub maps: usize,
    /// Those whose own figure is on the claim's side of the line.
    pub maps_agreeing: usize,
    /// The cases that go against the claim, where it speaks of each.
    pub exceptions: Vec<String>,
}

impl Finding {
    /// The finding on a claim that the figure is above the line.
    fn above(family: &Family, measured: &str, figure: &Figure, line: f64) -> Self {
        let comma = if measured.is_empty() { "" } else { ", " };
        Self {
            family: family.clone(),
            reading: format!("{family}{comma}{measured}"),
            estimate: figure.estimate,
            line,
            is_fraction: figure.is_fraction,
            verdict: Verdict::above(figure.estimate, line),
            maps: figure.by_map.len(),
            maps_agreeing: figure.by_map.iter().filter(|&&value| value > line).count(),
            exceptions: Vec::new(),
        }
    }

    /// The finding on a claim that the figure is below the line.
    fn below(family: &Family, measured: &str, figure: &Figure, line: f64) -> Self {
        Self {
            verdict: Verdict::below(figure.estimate, line),
            maps_agreeing: figure.by_map.iter().filter(|&&value| value < line).count(),
            ..Self::above(family, measured, figure, line)
        }
    }
}

impl Results {
    /// The paper's claims, judged for the placebo and for each grouping of
    /// [`Config::main_designs`](crate::Config), under each kind of weights.
    pub fn claims(&self) -> Vec<Claim> {
        let evidence = Evidence::new(self);
        vec![
            evidence.gsrs_ends_within_threshold(),
            evidence.random_often_does_not(),
            evidence.gsrs_ends_optimal(),
            evidence.means_lie_near_optimum(),
            evidence.strata_concentrate(),
            evidence.autocorrelation_concentrates(),
            evidence.gsrs_beats_random(),
            evidence.coarsest_is_enough(),
            evidence.means_approach_optimum(),
            evidence.smaller_p_ends_optimal(),
            evidence.p_outweighs_autocorrelation(),
            evidence.gsrs_suits_massive_n(),
        ]
    }

    /// Statements that the paper leaves open, judged as its claims are. Each rule was set after a
    /// pilot, and before the runs that decide it.
    pub fn questions(&self) -> Vec<Claim> {
        let evidence = Evidence::new(self);
        vec![
            evidence.samples_beat_their_controls(),
            evidence.half_is_even_spacing(),
            evidence.averaging_adds_nothing(),
            evidence.set_beats_random_set(),
            evidence.set_holds_optimum(),
            evidence.set_beats_heuristics(),
        ]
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
