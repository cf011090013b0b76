//! An answer in sentences and headline figures, which the summary and the page share.

use pmedian::{HowMany, Options, Status, Study};

use crate::account::Account;
use crate::changes::Changes;
use crate::coverage::share_within;
use crate::numbers::{
    DISTANCE_DIGITS, cost_text, counted, gap_text, money_text, share_text, short_text,
};
use crate::parts::parts_of;
use crate::scope::unit_suffix;

/// Whether a study limits its plans by more than a budget, or the distance that coverage is about.
pub(crate) fn has_limits(study: &Study) -> bool {
    study.has_limit()
        || study.has_capacity()
        || study.has_min_load()
        || study.has_areas()
        || study.max_new().is_some()
        || !study.site_counts().is_empty()
        || study.sources().iter().any(|source| source.capacity.is_some())
}

impl Account<'_> {
    /// How far the target was met and what is proven, or else why there is no plan.
    pub(crate) fn verdicts(&self) -> Vec<String> {
        match &self.obstacle {
            None => {
                let sentences = [self.headline(), self.target_verdict(), Some(self.verdict())];
                sentences.into_iter().flatten().collect()
            }
            Some(obstacle) => vec![self.verdict(), obstacle.message.clone()],
        }
    }

    /// What is proven, in plain words.
    pub(crate) fn verdict(&self) -> String {
        self.verdict_at(self.gap)
    }

    /// The same, with a gap that may have been rounded up.
    pub(crate) fn verdict_at(&self, gap: Option<f64>) -> String {
        let study = self.scenario.study();
        // Where fewer than p are open, the bound is of plans with as few.
        let count = self.plan().map(|plan| plan.facilities().len()).or(self.p);
        let facilities = match count.filter(|_| self.findings.how_many != HowMany::Cheapest) {
            Some(count) => counted(count, "facility", "facilities"),
            None => "any number of facilities".to_owned(),
        };
        let plan = format!("no plan with {facilities}{}", self.sites_tried.qualifier());
        let has_limit = has_limits(study) || study.max_distance().or(study.budget()).is_some();
        let rival = match (!study.fixed().is_empty(), has_limit) {
            (true, true) => format!("{plan} that keeps the fixed sites and the limits"),
            (true, false) => format!("{plan} that keeps the fixed sites"),
            (false, true) => format!("{plan} that keeps the limits"),
            (false, false) => plan.clone(),
        };
        let proven = match gap {
            Some(gap) if gap <= 0.0 => format!("{rival} costs less"),
            Some(gap) if gap < 1.0 => format!("{rival} can save more than {}", gap_text(gap)),
            _ => "a cheaper plan may exist".to_owned(),
        };
        let status = match self.answer.status {
            Status::Infeasible if has_limit => {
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
        match (self.measure.is_cost(), self.bound) {
            (true, _) => format!("{status}: {proven}."),
            (false, None) => format!("{status}: a better plan may exist."),
            // The headline has said what is proven.
            (false, Some(_)) => format!("{status}."),
        }
    }

    /// How the number of facilities was chosen, if it was not given.
    pub(crate) fn target_verdict(&self) -> Option<String> {
        let p = self.p?;
        let Some(target) = self.answer.target else {
            let is_free = self.findings.how_many == HowMany::Cheapest && self.measure.is_cost();
            let start = match self.scenario.terms().opening_cost {
                Some(_) => "With the opening costs, the",
                None => "The",
            };
            return is_free.then(|| format!("{start} cheapest plan found has p = {p}."));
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
            (true, false) if target.fewest_possible + 1 == p => {
                format!("p = {p} {meets}; a smaller p is not ruled out: {} is still open.", p - 1)
            }
            (true, false) => format!(
                "p = {p} {meets}; a smaller p is not ruled out: {} to {} are still open.",
                target.fewest_possible,
                p - 1
            ),
            (false, _) => format!("The search ended at p = {p} without {meeting}."),
        })
    }

    /// What today's sites cost, and what the plan saves.
    pub(crate) fn baseline_verdict(&self) -> Option<String> {
        let today = self.baseline.as_ref()?;
        let words = today.words(self);
        let words = match (self.measure.is_cost(), today.saving_words(self)) {
            (true, Some(saving)) => Some(format!("{words} {saving}")),
            (false, Some(_)) if today.keeps_limits => None,
            _ => Some(words),
        };
        let sentences = words.into_iter().chain(self.changes().map(Changes::words));
        sentences.reduce(|first, next| format!("{first} {next}"))
    }

    /// The headline figures, each with its label.
    pub(crate) fn figures(&self) -> Vec<(String, String)> {
        let (study, measure) = (self.scenario.study(), self.measure);
        let Some(plan) = self.plan() else { return Vec::new() };
        let distance = |value| short_text(value, DISTANCE_DIGITS) + &self.unit_suffix();
        let within = |limit| share_text(share_within(study, plan, limit));
        let parts = parts_of(study).into_iter().map(|part| (part.label, (part.of_plan)(plan)));
        let costs = [("Cost", plan.cost())].into_iter().chain(parts);
        let costs = costs.map(|(label, cost)| (label, Some(self.money(cost_text(cost))))).collect();
        let proof = vec![
            (measure.bound_label(), self.bound.map(|bound| self.bound_text(bound))),
            ("Gap", self.gap.map(gap_text)),
        ];
        let left = plan.unserved_weight();
        let left = format!("{} ({})", short_text(left, 7), share_text(left / self.total_weight));
        let level = study.max_distance().filter(|_| measure.is_cost());
        let fullest = self.facilities.iter().filter_map(|open| open.fullness()).reduce(f64::max);
        let label = measure.label();
        let mut service = vec![
            ("Served", study.may_leave_unserved().then(|| short_text(plan.served_weight(), 7))),
            ("Not served", study.may_leave_unserved().then_some(left)),
            ("Mean distance", self.mean_distance.map(distance)),
            ("Longest distance", self.max_distance.map(distance)),
            ("Service level", study.service_level().and(level).map(within)),
            ("Fullest facility", fullest.map(share_text)),
        ];
        service.retain(|figure| figure.0 != label);
        let groups = match measure.is_cost() {
            true => vec![costs, proof, service],
            false => {
                vec![vec![(&*label, Some(measure.value(plan.value())))], proof, service, costs]
            }
        };
        let tiers = study.tiers().iter().map(|tier| {
            (
                format!("Within {}{}", short_text(tier.distance, 8), self.unit_suffix()),
                within(tier.distance),
            )
        });
        let given = groups.into_iter().flatten();
        given.filter_map(|(label, value)| Some((label.to_owned(), value?))).chain(tiers).collect()
    }

    /// A bound that agrees with the value reads as that does, and not a last digit away.
    pub(crate) fn bound_text(&self, bound: f64) -> String {
        let agrees = !self.measure.is_cost() && self.gap.is_some_and(|gap| gap <= Study::ROUNDING);
        match self.value.filter(|_| agrees) {
            Some(value) => self.measure.value(value),
            None if self.measure.is_cost() => {
                money_text(self.measure.bound(bound), self.currency.as_deref(), f64::floor)
            }
            None => self.measure.bound(bound),
        }
    }

    /// A distance that the user gave, or a round one, with its unit.
    pub(crate) fn distance_words(&self, distance: f64) -> String {
        short_text(distance, 8) + &self.unit_suffix()
    }

    pub(crate) fn unit_suffix(&self) -> String {
        unit_suffix(self.scenario)
    }
}
