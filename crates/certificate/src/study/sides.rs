//! The constraints on the open sites that a dual may price.

use pmedian_study::{Site, Study};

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
    /// A plan has at least one facility.
    SomeFacility,
}

impl<'a> Side<'a> {
    /// In the order of their prices. With sites anywhere, a budget limits their number outright.
    pub(super) fn all(study: &'a Study, new: Option<usize>) -> Vec<Self> {
        let budget = study.budget().filter(|_| study.candidates().is_some()).map(Self::Budget);
        let may_open_none = new.is_none() && study.fixed().is_empty() && study.may_leave_unserved();
        let some = may_open_none.then_some(Self::SomeFacility);
        budget.into_iter().chain(Self::on_candidates(study)).chain(some).collect()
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
            Self::SomeFacility => -1.0,
        }
    }

    /// At least its limit.
    pub(super) fn limit(self) -> f64 {
        match self {
            Self::Budget(budget) => most_spent(budget),
            Self::AtMost(_, most) => most as f64,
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

/// Whether the cheapest sites that a plan could have pass the budget.
pub(super) fn is_over_budget(study: &Study, new: Option<usize>) -> bool {
    let Some(budget) = study.budget() else { return false };
    let new = new.unwrap_or(usize::from(study.fixed().is_empty()));
    let mut costs: Vec<f64> = match study.candidates() {
        Some(sites) => sites.iter().map(|site| site.opening_cost).collect(),
        None => vec![study.anywhere().opening_cost; new],
    };
    costs.sort_by(f64::total_cmp);
    costs.into_iter().take(new).fold(0.0, add_down) > most_spent(budget)
}
