//! Today's sites beside a plan.

use pmedian_scenario::Baseline;
use serde::Serialize;

use crate::account::Account;
use crate::changes::Changes;
use crate::coverage::{Coverage, share_within};
use crate::numbers::{COST_DIGITS, Precision, cost_text, counted, share_text};
use crate::parts::Costs;
use crate::sources::{Source, sources};

/// The JSON's `baseline`.
#[derive(Serialize)]
pub(crate) struct Comparison<'a> {
    facilities: usize,
    pub(crate) cost: f64,
    #[serde(flatten)]
    costs: Costs<'a>,
    pub(crate) mean_distance: Option<f64>,
    pub(crate) max_distance: Option<f64>,
    pub(crate) keeps_limits: bool,
    /// Negative if the plan costs more.
    pub(crate) saving: Option<f64>,
    saving_share: Option<f64>,
    pub(crate) value: f64,
    unserved_weight: f64,
    pub(crate) sources: Vec<Source<'a>>,
    /// At the distances of the plan's.
    pub(crate) coverage: Vec<Coverage>,
    #[serde(flatten)]
    pub(crate) changes: Option<Changes>,
}

impl<'a> Comparison<'a> {
    pub(crate) fn new(baseline: &'a Baseline, account: &Account<'a>) -> Self {
        let (today, plan, study) = (&baseline.plan, account.plan(), account.scenario.study());
        let coverage = |&Coverage { distance, .. }: &Coverage| Coverage {
            distance,
            share: share_within(study, today, distance),
        };
        let has_distances = account.scenario.has_distances();
        let saving = plan.map(|plan| today.cost() - plan.cost());
        Self {
            facilities: today.facilities().len(),
            cost: today.cost(),
            costs: Costs(Some(today)),
            mean_distance: has_distances.then(|| today.mean_distance()),
            max_distance: has_distances.then(|| today.max_distance()),
            keeps_limits: baseline.keeps_limits,
            saving,
            saving_share: saving.filter(|_| today.cost() > 0.0).map(|saved| saved / today.cost()),
            value: today.value(),
            unserved_weight: today.unserved_weight(),
            sources: sources(account.scenario, today),
            coverage: account.coverage.iter().map(coverage).collect(),
            changes: plan.map(|plan| Changes::new(study, baseline, plan, &account.site_labels())),
        }
    }

    /// How today's sites do, as a sentence.
    pub(crate) fn words(&self, account: &Account<'_>) -> String {
        let measure = account.measure;
        let sites = counted(self.facilities, "site costs", "sites cost");
        let breach = match self.keeps_limits {
            true => "",
            false if account.scenario.study().cheapest_may_be_farther() => {
                ", with each row at its cheapest, which breaks the limits"
            }
            false => ", with each row at its nearest, which breaks the limits",
        };
        match measure.is_cost() {
            true => format!("Today's {sites} {}{breach}.", account.money(cost_text(self.cost))),
            false => format!("{}: {} today{breach}.", measure.label(), measure.value(self.value)),
        }
    }

    /// What the plan saves, as a sentence.
    pub(crate) fn saving_words(&self, account: &Account<'_>) -> Option<String> {
        let saving = self.saving?;
        // The costs are shown to these digits, so that the saving is their difference.
        let amount = Precision::new(self.cost.max(-saving), COST_DIGITS).short(saving.abs());
        let share = self.saving_share.map(|share| format!(" ({})", share_text(share.abs())));
        let share = share.unwrap_or_default();
        let (is_same, amount) = (amount == "0", account.money(amount));
        Some(match saving > 0.0 {
            _ if is_same => "The plan costs the same.".to_owned(),
            true => format!("The plan saves {amount}{share}."),
            false => format!("The plan costs {amount}{share} more."),
        })
    }

    /// The saving as a cell of a table.
    pub(crate) fn saving_cell(&self) -> Option<String> {
        self.saving_share.map(share_text)
    }
}
