//! An answer in sentences and headline figures, which the summary and the page share.

use pmedian::{HowMany, Options, Status};

use crate::account::Account;
use crate::coverage::share_within;
use crate::numbers::{
    DISTANCE_DIGITS, bound_text, cost_text, counted, gap_text, share_text, short_text,
};
use crate::scope::unit_suffix;

impl Account<'_> {
    /// How far the target was met and what is proven, or else why there is no plan.
    pub(crate) fn verdicts(&self) -> Vec<String> {
        match &self.obstacle {
            None => self.target_verdict().into_iter().chain([self.verdict()]).collect(),
            Some(obstacle) => vec![self.verdict(), obstacle.message.clone()],
        }
    }

    /// What is proven, in plain words.
    pub(crate) fn verdict(&self) -> String {
        let study = self.scenario.study();
        // Where fewer than p are open, the bound is of plans with as few.
        let count = self.plan().map(|plan| plan.facilities().len()).or(self.p);
        let facilities = match count.filter(|_| self.findings.how_many != HowMany::Cheapest) {
            Some(count) => counted(count, "facility", "facilities"),
            None => "any number of facilities".to_owned(),
        };
        let plan = format!("no plan with {facilities}{}", self.sites_tried.qualifier());
        let rival = match (!study.fixed().is_empty(), study.has_limit()) {
            (true, true) => format!("{plan} that keeps the fixed sites and the limits"),
            (true, false) => format!("{plan} that keeps the fixed sites"),
            (false, true) => format!("{plan} that keeps the limits"),
            (false, false) => plan.clone(),
        };
        let proven = match self.gap {
            Some(gap) if gap <= 0.0 => format!("{rival} costs less"),
            Some(gap) if gap < 1.0 => format!("{rival} can save more than {}", gap_text(gap)),
            _ => "a cheaper plan may exist".to_owned(),
        };
        let status = match self.answer.status {
            Status::Infeasible if study.has_limit() => {
                return format!("Proven infeasible: {plan} keeps the limits.");
            }
            Status::Infeasible => return format!("Proven infeasible: {plan} serves all demand."),
            Status::NoPlan => return "No plan was found, though one may exist.".to_owned(),
            Status::Optimal if self.gap > Some(Options::default().gap) => {
                "Proven to within the gap asked for"
            }
            Status::Optimal => "Proven optimal",
            Status::TimeLimit => "The best plan found within the time limit",
            Status::Interrupted => "The best plan found before the interruption",
            Status::PrecisionLimit => "The proof ended at the limit of the arithmetic's precision",
            Status::BoundLimit => "The proof ended where its bound could rise no more",
            Status::Heuristic => "No proof was sought",
            _ => "The best plan found",
        };
        format!("{status}: {proven}.")
    }

    /// How the number of facilities was chosen, if it was not given.
    fn target_verdict(&self) -> Option<String> {
        let p = self.p?;
        let Some(target) = self.answer.target else {
            let is_free = self.findings.how_many == HowMany::Cheapest;
            return is_free
                .then(|| format!("With the opening costs, the cheapest plan found has p = {p}."));
        };
        let (meets, meeting) = match target.mean_distance {
            Some(mean) => {
                let mean =
                    format!("a mean distance of {}{}", short_text(mean, 12), self.unit_suffix());
                (format!("reaches {mean}"), format!("reaching {mean}"))
            }
            None => ("keeps the limits".to_owned(), "keeping the limits".to_owned()),
        };
        Some(match (target.reached, target.proven_least) {
            (true, true) => {
                format!("p = {p} is proven the least{} that {meets}.", self.sites_tried.qualifier())
            }
            (true, false) => format!("p = {p} {meets}; a smaller p is not ruled out."),
            (false, _) => format!("The search ended at p = {p} without {meeting}."),
        })
    }

    /// What today's sites cost, and what the plan saves.
    pub(crate) fn baseline_verdict(&self) -> Option<String> {
        let today = self.baseline.as_ref()?;
        Some(
            [today.cost_words()]
                .into_iter()
                .chain(today.saving_words())
                .collect::<Vec<_>>()
                .join(" "),
        )
    }

    /// The headline figures, each with its label.
    pub(crate) fn figures(&self) -> Vec<(&'static str, String)> {
        let study = self.scenario.study();
        let distance = |value| short_text(value, DISTANCE_DIGITS) + &self.unit_suffix();
        let part = |cost: Option<f64>| cost.filter(|_| study.has_opening_cost()).map(cost_text);
        let level = self.plan().zip(study.service_level().and(study.max_distance()));
        let level = level.map(|(plan, limit)| share_text(share_within(study, plan, limit)));
        let fullest = self.facilities.iter().filter_map(|open| open.fullness()).reduce(f64::max);
        let figures = [
            ("Cost", self.cost.map(cost_text)),
            ("Transport cost", part(self.transport_cost)),
            ("Opening cost", part(self.opening_cost)),
            ("Lower bound", self.lower_bound.map(bound_text)),
            ("Gap", self.gap.map(gap_text)),
            ("Mean distance", self.mean_distance.map(distance)),
            ("Longest distance", self.max_distance.map(distance)),
            ("Service level", level),
            ("Fullest facility", fullest.map(share_text)),
        ];
        figures.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
    }

    pub(crate) fn unit_suffix(&self) -> String {
        unit_suffix(self.scenario)
    }
}
