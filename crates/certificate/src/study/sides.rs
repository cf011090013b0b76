//! The constraints on the open sites that a dual may price.

use pmedian_study::{Site, Study};

use super::supply;
use crate::rounding::{add_down, widen};

/// The open facilities' coefficients add up to at most the limit.
#[derive(Clone, Copy)]
pub(super) enum Side<'a> {
    Budget(f64),
    /// Of these candidates, at most so many are open.
    AtMost(&'a [usize], usize),
    AtLeast(&'a [usize], usize),
    /// These candidates are not the open ones.
    OtherThan(&'a [usize]),
    /// At most so many facilities are not open today.
    New(usize),
    /// A plan has at least one facility.
    SomeFacility,
}

impl<'a> Side<'a> {
    /// In the order of their prices. With sites anywhere, their number is limited outright.
    pub(super) fn all(study: &'a Study, new: Option<usize>) -> Vec<Self> {
        let budget = study.budget().filter(|_| study.candidates().is_some()).map(Self::Budget);
        let may_open_none = new.is_none() && study.fixed().is_empty() && study.may_leave_unserved();
        let some = may_open_none.then_some(Self::SomeFacility);
        let most_new = study.max_new().filter(|_| !study.places_anywhere());
        let most_new = most_new.map(|most| Self::New(most.min(supply::listed(study))));
        budget.into_iter().chain(Self::on_candidates(study)).chain(most_new).chain(some).collect()
    }

    /// Those that count candidates.
    pub(super) fn on_candidates(study: &'a Study) -> Vec<Self> {
        let mut sides = Vec::new();
        for rule in study.site_counts() {
            let (sites, least, most) = (&rule.candidates[..], *rule.open.start(), *rule.open.end());
            sides.extend((most < sites.len()).then_some(Self::AtMost(sites, most)));
            sides.extend((least > 0).then_some(Self::AtLeast(sites, least)));
        }
        sides.extend(study.terms().excluded.iter().map(|set| Self::OtherThan(set)));
        let barred = study.barred_candidates();
        sides.extend((!barred.is_empty()).then_some(Self::AtMost(barred, 0)));
        sides
    }

    /// That of a new facility, which is at a candidate unless it is anywhere.
    pub(super) fn coefficient(self, site: Site, candidate: Option<usize>) -> f64 {
        let is_in = |sites: &[usize]| {
            f64::from(candidate.is_some_and(|it| sites.binary_search(&it).is_ok()))
        };
        match self {
            Self::Budget(_) => site.opening_cost,
            Self::AtMost(sites, _) => is_in(sites),
            Self::AtLeast(sites, _) => -is_in(sites),
            Self::OtherThan(sites) => 2.0 * is_in(sites) - 1.0,
            Self::New(_) => f64::from(site.closing_cost.is_none()),
            Self::SomeFacility => -1.0,
        }
    }

    /// At least its limit.
    pub(super) fn limit(self) -> f64 {
        match self {
            Self::Budget(budget) => most_spent(budget),
            Self::AtMost(_, most) | Self::New(most) => most as f64,
            Self::AtLeast(_, least) => -(least as f64),
            Self::OtherThan(sites) => sites.len() as f64 - 1.0,
            Self::SomeFacility => -1.0,
        }
    }
}

/// At least what the plans that a bound covers may spend.
pub(super) fn most_spent(budget: f64) -> f64 {
    widen(budget * (1.0 + Study::ROUNDING), 2)
}

/// Whether the cheapest sites that a plan could have pass the budget, or too many would be new.
pub(super) fn is_over_budget(study: &Study, new: Option<usize>) -> bool {
    let new = new.unwrap_or(usize::from(study.fixed().is_empty()));
    let listed = study.candidates().unwrap_or_default();
    let today = listed.iter().filter(|site| site.closing_cost.is_some()).count();
    let most_new = study.max_new().unwrap_or(new);
    if new.saturating_sub(today) > most_new {
        return true;
    }
    let Some(budget) = study.budget() else { return false };
    let anywhere = if study.places_anywhere() { new.min(most_new) } else { 0 };
    let mut costs = vec![study.anywhere().opening_cost; anywhere];
    costs.extend(listed.iter().map(|site| site.opening_cost));
    costs.sort_by(f64::total_cmp);
    costs.into_iter().take(new).fold(0.0, add_down) > most_spent(budget)
}
