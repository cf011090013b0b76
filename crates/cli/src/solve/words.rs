//! An answer in sentences and headline figures, which the summary and the page share.

use pmedian::{Options, Status};

use super::answer::{Answer, Target};
use crate::numbers::{DISTANCE_DIGITS, bound_text, cost_text, counted, gap_text, short_text};

impl Answer<'_> {
    /// What is proven, in plain words.
    pub(super) fn verdict(&self) -> String {
        let mut rival = format!("no plan with {}", counted(self.p, "facility", "facilities"));
        if self.facilities.iter().any(|facility| facility.fixed) {
            rival += " that keeps the fixed sites";
        }
        let proven = match self.gap {
            Some(gap) if gap <= 0.0 => format!("{rival} costs less"),
            Some(gap) if gap < 1.0 => format!("{rival} can save more than {}", gap_text(gap)),
            _ => "a cheaper plan may exist".to_owned(),
        };
        let status = match self.outcome.status {
            Status::Optimal if self.gap > Some(Options::default().gap) => {
                "Proven to within the gap asked for"
            }
            Status::Optimal => "Proven optimal",
            Status::TimeLimit => "The best plan found within the time limit",
            Status::Interrupted => "The best plan found before the interruption",
            Status::PrecisionLimit => "The proof ended at the limit of the arithmetic's precision",
            _ => "No proof was sought",
        };
        format!("{status}: {proven}.")
    }

    /// How far `--mean-distance` was met, in plain words.
    pub(super) fn target_verdict(&self) -> Option<String> {
        let Target { mean_distance, reached, proven_least } = self.target?;
        let target =
            format!("a mean distance of {}", self.with_units(short_text(mean_distance, 12)));
        Some(match (reached, proven_least) {
            (true, true) => format!("p = {} is proven the least that reaches {target}.", self.p),
            (true, false) => {
                format!("p = {} reaches {target}; a smaller p is not ruled out.", self.p)
            }
            (false, _) => format!("The search ended at p = {} without reaching {target}.", self.p),
        })
    }

    /// The headline figures, each with its label.
    pub(super) fn figures(&self) -> Vec<(&'static str, String)> {
        let distance = |value| Some(self.with_units(short_text(value, DISTANCE_DIGITS)));
        let figures = [
            ("Cost", Some(cost_text(self.cost))),
            ("Lower bound", self.lower_bound.map(bound_text)),
            ("Gap", self.gap.map(gap_text)),
            ("Mean distance", distance(self.mean_distance)),
            ("Longest distance", distance(self.max_distance)),
        ];
        figures.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
    }

    /// What was solved, and what its cost measures.
    pub(super) fn scope(&self) -> String {
        let distance = match self.units {
            Some(units) => format!("great-circle distance in {units}"),
            None => "straight-line distance".to_owned(),
        };
        let points = counted(self.points, "demand point", "demand points");
        let weight = short_text(self.total_weight, 7);
        format!("{points} of total weight {weight}. Cost is weight times {distance}.")
    }

    pub(super) fn with_units(&self, number: String) -> String {
        match self.units {
            Some(units) => format!("{number} {units}"),
            None => number,
        }
    }
}
