//! The planner's sentence, under the objectives of coverage and of the longest distance.

use pmedian::{HowMany, Objective, Study};
use pmedian_text::count_text;

use crate::account::Account;
use crate::words::has_limits;

impl Account<'_> {
    /// Such as "Within 8 minutes: 25.0% today, 85.0% with the plan; no 5 sites can cover more."
    pub(crate) fn headline(&self) -> Option<String> {
        let measure = Some(self.measure).filter(|measure| !measure.is_cost())?;
        let (label, value) = (measure.label(), measure.value(self.value?));
        let today = self.baseline.as_ref().map(|it| format!("{} today, ", measure.value(it.value)));
        let better = match measure.objective {
            Objective::Coverage => "cover more",
            _ => "make it shorter",
        };
        let claim = self.bound.zip(self.gap).map(|(bound, gap)| match gap <= Study::ROUNDING {
            true => format!("; {} can {better}", self.no_rival()),
            false => format!("; {} can {better} than {}", self.no_rival(), measure.bound(bound)),
        });
        let [today, claim] = [today, claim].map(Option::unwrap_or_default);
        Some(format!("{label}: {today}{value} with the plan{claim}."))
    }

    /// The plans that the bound is about.
    fn no_rival(&self) -> String {
        let study = self.scenario.study();
        let new = if study.fixed().is_empty() { "" } else { "new " };
        let sites = match self.facilities.len() - study.fixed().len() {
            _ if self.findings.how_many == HowMany::Cheapest => format!("no {new}sites"),
            0 => "no plan with the fixed sites alone".to_owned(),
            1 => format!("no single {new}site"),
            count => format!("no {} {new}sites", count_text(count)),
        };
        let within = match (study.budget().is_some(), has_limits(study)) {
            (true, true) => " within the budget and the limits",
            (true, false) => " within the budget",
            (false, true) => " within the limits",
            (false, false) => "",
        };
        format!("{sites}{}{within}", self.sites_tried.qualifier())
    }
}
