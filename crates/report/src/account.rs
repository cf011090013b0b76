//! An answer in the analyst's terms. Its fields, in order, are the JSON that scripts rely on.

use std::collections::HashMap;

use pmedian::{Answer, Plan};
use pmedian_scenario::{Findings, Scenario};
use serde::Serialize;

use crate::baseline::Comparison;
use crate::coverage::{Coverage, coverage};
use crate::facility::{Facility, facilities};
use crate::groups::Group;
use crate::leeway::{Area, areas};
use crate::measure::Measure;
use crate::next_best::RunnerUp;
use crate::numbers::money_text;
use crate::obstacle_fields::ObstacleFields;
use crate::parts::Costs;
use crate::scope::Moved;
use crate::sites_tried::SitesTried;
use crate::sources::{Source, sources};
use crate::tables::clipped;

/// What depends on a plan is `None` or empty where there is none.
#[derive(Serialize)]
pub(crate) struct Account<'a> {
    #[serde(skip)]
    pub(crate) scenario: &'a Scenario,
    #[serde(skip)]
    pub(crate) findings: &'a Findings,
    #[serde(skip)]
    pub(crate) answer: &'a Answer,
    #[serde(skip)]
    pub(crate) measure: Measure,
    #[serde(skip)]
    pub(crate) currency: Option<String>,
    pub(crate) p: Option<usize>,
    pub(crate) cost: Option<f64>,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) gap: Option<f64>,
    pub(crate) status: &'static str,
    points: usize,
    pub(crate) total_weight: f64,
    metric: &'static str,
    units: Option<&'static str>,
    pub(crate) mean_distance: Option<f64>,
    pub(crate) max_distance: Option<f64>,
    pub(crate) coverage: Vec<Coverage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<Target>,
    pub(crate) facilities: Vec<Facility<'a>>,
    #[serde(flatten)]
    costs: Costs<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) baseline: Option<Comparison<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) obstacle: Option<ObstacleFields>,
    #[serde(skip_serializing_if = "Option::is_none")]
    moved_to_roads: Option<Moved>,
    pub(crate) warnings: Vec<String>,
    pub(crate) sites_tried: SitesTried,
    objective: &'static str,
    pub(crate) value: Option<f64>,
    pub(crate) bound: Option<f64>,
    pub(crate) unserved_weight: Option<f64>,
    pub(crate) sources: Vec<Source<'a>>,
    /// In a range of p with opening costs, whether this is the cheapest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) best: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) by: Option<Vec<Group>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) leeway: Option<Vec<Area>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) next_best: Option<Vec<RunnerUp<'a>>>,
    #[serde(rename = "scenario", skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
}

#[derive(Serialize)]
struct Target {
    mean_distance: Option<f64>,
    reached: bool,
    proven_least: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    open_p: Option<OpenCounts>,
}

/// The numbers of facilities that are neither ruled out nor known to do.
#[derive(Serialize)]
struct OpenCounts {
    from: usize,
    to: Option<usize>,
}

impl<'a> Account<'a> {
    /// The messages are left for the report to spell.
    pub(crate) fn new(
        scenario: &'a Scenario,
        findings: &'a Findings,
        answer: &'a Answer,
        within: &[f64],
    ) -> Self {
        let (study, plan) = (scenario.study(), answer.plan.as_ref());
        let leeway = findings.leeway_of(answer).zip(findings.leeway);
        let measured = plan.filter(|_| scenario.has_distances());
        let mut account = Self {
            scenario,
            findings,
            answer,
            measure: Measure::of(scenario),
            currency: None,
            p: answer.p,
            cost: plan.map(Plan::cost),
            lower_bound: answer.lower_bound,
            gap: answer.gap(),
            status: answer.status.name(),
            points: study.weights().len(),
            total_weight: study.total_weight(),
            metric: if scenario.has_distances() { study.metric_name() } else { "costs" },
            units: study.units(),
            mean_distance: measured.map(Plan::mean_distance),
            max_distance: measured.map(Plan::max_distance),
            coverage: measured.map_or(Vec::new(), |plan| coverage(study, plan, within)),
            target: answer.target.map(|target| Target {
                mean_distance: target.mean_distance,
                reached: target.reached,
                proven_least: target.proven_least,
                open_p: (!target.proven_least && answer.status != pmedian::Status::Infeasible)
                    .then(|| OpenCounts {
                        from: target.fewest_possible,
                        to: answer.p.filter(|_| target.reached).map(|p| p - 1),
                    }),
            }),
            facilities: plan.map_or(Vec::new(), |plan| facilities(scenario, plan)),
            costs: Costs(plan),
            baseline: None,
            obstacle: plan.is_none().then(|| ObstacleFields::new(answer)),
            moved_to_roads: scenario.roads().map(Moved::new),
            warnings: Vec::new(),
            sites_tried: SitesTried::of(scenario),
            objective: study.objective().name(),
            value: answer.value(),
            bound: answer.bound,
            unserved_weight: plan.map(Plan::unserved_weight),
            sources: plan.map_or(Vec::new(), |plan| sources(scenario, plan)),
            best: None,
            by: None,
            next_best: None,
            name: None,
            leeway: leeway.map(|(leeways, percent)| areas(scenario, leeways, percent)),
        };
        account.baseline = findings.baseline.as_ref().map(|it| Comparison::new(it, &account));
        account.by = plan.and_then(|plan| account.groups(plan));
        account
    }

    /// An amount of money, with any currency.
    pub(crate) fn money(&self, amount: String) -> String {
        money_text(amount, self.currency.as_deref(), f64::round)
    }

    /// A name for each facility that no other has.
    pub(crate) fn site_labels(&self) -> Vec<String> {
        let whole =
            |(open, short): (&Facility<'_>, _)| open.label.as_deref().map_or(short, String::from);
        let names: Vec<_> = self.facilities.iter().zip(self.facility_names()).map(whole).collect();
        let mut counts = HashMap::<&str, usize>::new();
        names.iter().for_each(|name| *counts.entry(name).or_default() += 1);
        let label = |(name, number): (&String, usize)| match counts[name.as_str()] {
            _ if name.is_empty() => format!("Facility {number}"),
            1 => name.clone(),
            _ => format!("{} ({number})", clipped(name)),
        };
        names.iter().zip(1..).map(label).collect()
    }

    pub(crate) fn plan(&self) -> Option<&'a Plan> {
        self.answer.plan.as_ref()
    }
}
