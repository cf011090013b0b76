//! The cheapest plan of a range of p, where opening costs make more facilities no longer better.

use pmedian::{Objective, Options, Status};
use pmedian_scenario::{Findings, Scenario};

use crate::Report;
use crate::account::Account;
use crate::numbers::{cost_text, share_text};

/// The p of the cheapest plan, and of equals the least.
pub(crate) fn cheapest_p(scenario: &Scenario, findings: &Findings) -> Option<usize> {
    let study = scenario.study();
    let applies = findings.is_range
        && (study.has_opening_cost() || study.has_min_load())
        && study.objective() == Objective::Cost;
    let costs = findings.answers().iter().filter_map(|it| Some((it.plan.as_ref()?.cost(), it.p?)));
    costs.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| applies).map(|(_, p)| p)
}

impl<'a> Report<'a> {
    /// Marks the cheapest plan of a range, of which the report may hold only one plan.
    #[doc(hidden)]
    #[must_use]
    pub fn within_range(mut self, range: &Findings) -> Self {
        let cheapest = cheapest_p(self.scenario, range);
        for account in &mut self.accounts {
            account.best = cheapest.map(|p| account.p == Some(p));
        }
        self
    }

    pub(crate) fn cheapest(&self) -> Option<&Account<'a>> {
        self.accounts.iter().find(|account| account.best == Some(true))
    }

    /// Names the cheapest plan, and says how sure that is.
    pub(crate) fn cheapest_words(&self) -> Option<String> {
        let (best, last) = (self.cheapest()?, self.accounts.last()?);
        let (p, cost, ends) = (best.p?, best.cost?, [self.accounts[0].p?, last.p?]);
        let is_no_cheaper = |other: &Account<'_>| {
            let bound = other.lower_bound.unwrap_or(0.0);
            other.answer.status == Status::Infeasible
                || cost - bound <= cost * Options::default().gap
        };
        let found = if self.accounts.iter().all(is_no_cheaper) { "" } else { " found" };
        let beyond = match ends {
            [_, most] if p == most => " A larger p may cost less.",
            [least, _] if p == least && p > self.scenario.study().fixed().len().max(1) => {
                " A smaller p may cost less."
            }
            _ => "",
        };
        let ([least, most], cost) = (ends, best.money(cost_text(cost)));
        Some(format!("The cheapest{found} of p = {least} to {most} is p = {p}, at {cost}.{beyond}"))
    }
}

impl Account<'_> {
    /// Such as "3.2% more than with p = 11", unless this is the cheapest or as cheap.
    pub(crate) fn excess_words(&self, cheapest: &Self) -> Option<String> {
        let (cost, least) = (self.cost?, cheapest.cost?);
        let share = if least > 0.0 { share_text(cost / least - 1.0) + " " } else { String::new() };
        let p = cheapest.p.filter(|_| cost > least)?;
        Some(format!("{share}more than with p = {p}"))
    }
}
