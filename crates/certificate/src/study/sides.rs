//! The constraints on the open sites that a dual may price.

use pmedian_study::{Site, Study};

use crate::rounding::{add_down, widen};

/// The open facilities' coefficients add up to at most the limit.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Budget(f64),
    /// A plan has at least one facility.
    SomeFacility,
}

impl Side {
    /// In the order of their prices. With sites anywhere, a budget limits their number outright.
    pub(super) fn all(study: &Study, new: Option<usize>) -> Vec<Self> {
        let budget = study.budget().filter(|_| study.candidates().is_some()).map(Self::Budget);
        let may_open_none = new.is_none() && study.fixed().is_empty() && study.may_leave_unserved();
        budget.into_iter().chain(may_open_none.then_some(Self::SomeFacility)).collect()
    }

    pub(super) fn coefficient(self, site: Site) -> f64 {
        match self {
            Self::Budget(_) => site.opening_cost,
            Self::SomeFacility => -1.0,
        }
    }

    /// At least its limit.
    pub(super) fn limit(self) -> f64 {
        match self {
            Self::Budget(budget) => most_spent(budget),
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
