//! A plan's value and its bound as people read them, under each objective.

use pmedian::{Objective, Progress, Study};
use pmedian_scenario::Scenario;

use crate::numbers::{
    DISTANCE_DIGITS, bound_text, cost_text, gap_text, given_text, money_text, share_ceiling_text,
    share_text, short_text, text_rounded_down,
};

/// What a study's plans are judged by.
#[derive(Clone, Copy)]
pub struct Measure {
    pub(crate) objective: Objective,
    total_weight: f64,
    unit: Option<&'static str>,
    max_distance: Option<f64>,
    service_level: Option<f64>,
}

impl Measure {
    /// That of a scenario.
    pub fn of(scenario: &Scenario) -> Self {
        let study: &Study = scenario.study();
        Self {
            objective: study.objective(),
            total_weight: study.total_weight(),
            unit: scenario.distance_unit(),
            max_distance: study.max_distance(),
            service_level: study.service_level(),
        }
    }

    /// Whether it is the cost.
    pub fn is_cost(self) -> bool {
        self.objective == Objective::Cost
    }

    /// The value, the bound and the gap of a solve that is under way, as far as they are known.
    pub fn standing(self, progress: Progress) -> [Option<f64>; 3] {
        // The solver makes the uncovered weight least.
        let own = |figure: f64| match self.objective {
            Objective::Coverage => self.total_weight - figure,
            _ => figure,
        };
        let [value, bound] = [Some(progress.cost), progress.lower_bound]
            .map(|figure| figure.filter(|figure| figure.is_finite()).map(own));
        [value, bound, value.zip(bound).map(|(value, bound)| self.objective.gap(value, bound))]
    }

    /// The same on one line.
    pub fn progress_text(self, progress: Progress) -> String {
        let name = match self.objective {
            Objective::Coverage => "covered",
            Objective::Longest => "distance",
            _ => return crate::progress_text(progress),
        };
        let [value, bound, gap] = self.standing(progress);
        let parts = [
            (progress.p > 0).then(|| format!("p {}", progress.p)),
            Some(value.map_or("no plan yet".into(), |it| format!("{name} {}", self.value(it)))),
            bound.map(|bound| format!("bound {}", self.bound(bound))),
            gap.map(|gap| format!("gap {}", gap_text(gap))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
    }

    /// The heading of a value.
    pub fn label(self) -> String {
        match (self.objective, self.service_level) {
            (Objective::Coverage, _) => {
                let limit = given_text(self.max_distance.unwrap_or_default());
                format!("Within {}", self.with_unit(limit))
            }
            (Objective::Longest, Some(level)) => format!("Distance for {}%", given_text(level)),
            (Objective::Longest, None) => "Longest distance".to_owned(),
            _ => "Cost".to_owned(),
        }
    }

    /// A value with any currency.
    pub fn value_in(self, value: f64, currency: Option<&str>) -> String {
        money_text(self.value(value), currency.filter(|_| self.is_cost()), f64::round)
    }

    /// How a value differs from another, such as "4.0% more". Nothing if they read the same.
    pub fn difference(self, value: f64, other: f64) -> Option<String> {
        let way = if value > other { "more" } else { "less" };
        let amount = match self.objective {
            Objective::Cost if other > 0.0 => share_text((value / other - 1.0).abs()),
            _ => self.value((value - other).abs()),
        };
        (self.value(value) != self.value(other)).then(|| format!("{amount} {way}"))
    }

    /// The heading of a bound.
    pub(crate) fn bound_label(self) -> &'static str {
        if self.objective == Objective::Coverage { "Upper bound" } else { "Lower bound" }
    }

    /// A covered weight is shown as its share of all the weight.
    pub(crate) fn value(self, value: f64) -> String {
        match self.objective {
            Objective::Coverage => share_text(self.share(value)),
            Objective::Longest => self.with_unit(short_text(value, DISTANCE_DIGITS)),
            _ => cost_text(value),
        }
    }

    /// It is rounded away from the value, so that it stays true. A distance has two more digits
    /// than the value, or a closed gap would look like a step of the last.
    pub(crate) fn bound(self, bound: f64) -> String {
        match self.objective {
            Objective::Coverage => share_ceiling_text(bound / self.total_weight),
            Objective::Longest => self.with_unit(text_rounded_down(bound, DISTANCE_DIGITS + 2)),
            _ => bound_text(bound),
        }
    }

    /// A value or a bound on the curve of a range, whose coverage is in percent.
    pub(crate) fn plotted(self, figure: f64) -> f64 {
        if self.objective == Objective::Coverage { 100.0 * self.share(figure) } else { figure }
    }

    /// What the curve measures, and what its dots and its bars mean, unless that is the cost.
    pub(crate) fn curve_words(self) -> Option<(String, &'static str, &'static str)> {
        let unit = self.unit.map_or(String::new(), |unit| format!(" ({unit})"));
        match self.objective {
            Objective::Coverage => Some((
                format!("Weight {} (%)", self.label().replacen('W', "w", 1)),
                "A dot is the share of the weight that a plan covers.",
                "Its bar is the proven upper bound: no plan covers more.",
            )),
            Objective::Longest => Some((
                self.label() + &unit,
                "A dot is the distance of a plan.",
                "Its bar is the proven lower bound: no plan has a shorter one.",
            )),
            _ => None,
        }
    }

    /// The facilities' weights are summed in another order than all the rows' are.
    fn share(self, weight: f64) -> f64 {
        let share = weight / self.total_weight;
        if share > 1.0 - 1e-14 { 1.0 } else { share }
    }

    fn with_unit(self, number: String) -> String {
        match self.unit {
            Some("min") if number == "1" => "1 minute".to_owned(),
            Some("min") => number + " minutes",
            Some(unit) => format!("{number} {unit}"),
            None => number,
        }
    }
}
