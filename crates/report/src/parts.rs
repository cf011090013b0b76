//! The parts of the cost. Every report walks this one list.

use pmedian::{Facility, Plan, Study};
use pmedian_plot::plan::Table;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::account::Account;
use crate::numbers::{COST_DIGITS, Precision};
use crate::workbook::Rows;

pub(crate) struct Part {
    /// Its field in the JSON, of a plan and of a facility.
    pub(crate) field: &'static str,
    pub(crate) label: &'static str,
    /// Whether a study has it.
    applies: fn(&Study) -> bool,
    pub(crate) of_plan: fn(&Plan) -> f64,
    /// None if the facilities do not pay it.
    pub(crate) of_facility: Option<fn(&Facility) -> f64>,
}

pub(crate) static PARTS: [Part; 7] = [
    part("transport_cost", "Transport cost", |_| true, Plan::transport_cost)
        .paid_by(|open| open.transport_cost),
    part("opening_cost", "Opening cost", Study::has_opening_cost, Plan::opening_cost)
        .paid_by(|open| open.opening_cost),
    part("handling_cost", "Handling cost", Study::has_handling_cost, Plan::handling_cost)
        .paid_by(|open| open.handling_cost),
    part("inbound_cost", "Inbound cost", |it| !it.sources().is_empty(), Plan::inbound_cost)
        .paid_by(|open| open.inbound_cost),
    part("source_cost", "Source cost", has_source_cost, Plan::source_cost),
    part("closing_cost", "Closing cost", Study::has_closing_cost, Plan::closing_cost),
    part("unserved_cost", "Unserved cost", |it| it.unserved_costs().is_some(), Plan::unserved_cost),
];

const fn part(
    field: &'static str,
    label: &'static str,
    applies: fn(&Study) -> bool,
    of_plan: fn(&Plan) -> f64,
) -> Part {
    Part { field, label, applies, of_plan, of_facility: None }
}

impl Part {
    const fn paid_by(self, of_facility: fn(&Facility) -> f64) -> Self {
        Self { of_facility: Some(of_facility), ..self }
    }

    /// Its label among other costs.
    pub(crate) fn name(&self) -> &'static str {
        self.label.trim_end_matches(" cost")
    }

    pub(crate) fn of(&self, account: &Account<'_>) -> Option<f64> {
        account.plan().map(self.of_plan)
    }
}

pub(crate) fn has_source_cost(study: &Study) -> bool {
    study.sources().iter().any(|source| source.unit_cost > 0.0 || source.opening_cost > 0.0)
}

/// The parts that a study has, or none if its cost is all of one kind.
pub(crate) fn parts_of(study: &Study) -> Vec<&'static Part> {
    let parts: Vec<_> = PARTS.iter().filter(|part| (part.applies)(study)).collect();
    if parts.len() > 1 { parts } else { Vec::new() }
}

/// Every part as a field of the JSON, which is null with no plan.
pub(crate) struct Costs<'a>(pub(crate) Option<&'a Plan>);

impl Serialize for Costs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(Some(PARTS.len()))?;
        for part in &PARTS {
            fields.serialize_entry(part.field, &self.0.map(part.of_plan))?;
        }
        fields.end()
    }
}

impl<'a> Account<'a> {
    /// Today's plan and the new one, if there are both.
    pub(crate) fn today_and_plan(&self) -> Option<[&'a Plan; 2]> {
        Some([&self.findings.baseline.as_ref()?.plan, self.plan()?])
    }

    /// Each part of the cost beside today's.
    pub(crate) fn parts_table(&self) -> Option<Table> {
        let (plans, parts) = (self.today_and_plan()?, parts_of(self.scenario.study()));
        parts.first()?;
        let lines = parts.iter().map(|part| (part.name(), plans.map(part.of_plan)));
        let lines: Vec<_> = lines.chain([("In all", plans.map(Plan::cost))]).collect();
        let cost = Precision::new(plans[0].cost().max(plans[1].cost()), COST_DIGITS);
        let change = |[today, planned]: [f64; 2]| match cost.text((planned - today).abs()) {
            same if same == cost.text(0.0) => same,
            change => format!("{}{change}", if planned > today { '+' } else { '-' }),
        };
        let table = Table::new("The parts of the cost")
            .with_words("Part", lines.iter().map(|line| line.0.to_owned()))
            .with_numbers("Today", lines.iter().map(|line| cost.text(line.1[0])))
            .with_numbers("Plan", lines.iter().map(|line| cost.text(line.1[1])))
            .with_numbers("Change", lines.iter().map(|line| change(line.1)));
        Some(table)
    }

    /// The same for a workbook: a header, and a row each for today and the plan.
    pub(crate) fn part_rows(&self) -> Option<Rows> {
        let (plans, parts) = (self.today_and_plan()?, parts_of(self.scenario.study()));
        parts.first()?;
        let header = ["Sites", "Cost"].into_iter().chain(parts.iter().map(|part| part.label));
        let row = |(name, plan): (&str, &Plan)| {
            let costs = parts.iter().map(|part| json!((part.of_plan)(plan)));
            [json!(name), json!(plan.cost())].into_iter().chain(costs).collect()
        };
        let rows = ["Today", "Plan"].into_iter().zip(plans).map(row);
        Some([header.map(Value::from).collect()].into_iter().chain(rows).collect())
    }
}
