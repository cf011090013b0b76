//! What each source sends to each facility. The fields, in order, are those of the JSON.

use std::borrow::Cow;

use pmedian::Plan;
use pmedian_plot::plan::Table;
use pmedian_scenario::Scenario;
use pmedian_text::count_text;
use serde::Serialize;
use serde_json::{Value, json};

use crate::account::Account;
use crate::facility::{Position, fullness, in_degrees};
use crate::numbers::{DISTANCE_DIGITS, Precision, share_text};
use crate::parts::has_source_cost;
use crate::tables::{amounts, clipped, or_dash};
use crate::workbook::{Rows, field_rows};

#[derive(Serialize)]
pub(crate) struct Source<'a> {
    /// Its row among the sources, counted from 1.
    source: usize,
    name: Option<Cow<'a, str>>,
    #[serde(flatten)]
    position: Position,
    /// All that it sends.
    weight: f64,
    capacity: Option<f64>,
    inbound_cost: f64,
    /// For the weight, and for using it at all.
    source_cost: f64,
    flows: Vec<Flow>,
}

#[derive(Serialize)]
struct Flow {
    /// Counted from 1.
    facility: usize,
    weight: f64,
    distance: f64,
    inbound_cost: f64,
}

/// Every source, whether or not the plan draws from it.
pub(crate) fn sources<'a>(scenario: &'a Scenario, plan: &Plan) -> Vec<Source<'a>> {
    let study = scenario.study();
    let source = |(index, own): (usize, &pmedian::Source)| {
        let flows = plan.flows().iter().filter(|flow| flow.source as usize == index);
        let flow = |&pmedian::Flow { facility, weight, distance, inbound_cost, .. }| Flow {
            facility: facility as usize + 1,
            weight,
            distance,
            inbound_cost,
        };
        let flows: Vec<_> = flows.map(flow).collect();
        let weight = flows.iter().fold(0.0, |sum, flow| sum + flow.weight);
        Source {
            source: index + 1,
            name: scenario.source_name(index),
            position: Position::new(study, own.position),
            weight,
            capacity: own.capacity,
            inbound_cost: flows.iter().fold(0.0, |sum, flow| sum + flow.inbound_cost),
            source_cost: if weight > 0.0 { own.opening_cost + own.unit_cost * weight } else { 0.0 },
            flows,
        }
    };
    study.sources().iter().enumerate().map(source).collect()
}

impl Source<'_> {
    pub(crate) fn label(&self) -> String {
        self.name.as_deref().map_or_else(|| format!("Source {}", self.source), clipped)
    }
}

impl Account<'_> {
    fn flows(&self) -> impl Iterator<Item = (&Source<'_>, &Flow)> + Clone {
        self.sources.iter().flat_map(|source| source.flows.iter().map(move |flow| (source, flow)))
    }

    /// What each sends today, if that is known.
    fn sent_today(&self) -> Option<impl Iterator<Item = f64>> {
        Some(self.baseline.as_ref()?.sources.iter().map(|source| source.weight))
    }

    pub(crate) fn source_table(&self) -> Option<Table> {
        let (all, study) = (&self.sources, self.scenario.study());
        all.first()?;
        let weights = all.iter().flat_map(|source| [source.weight, source.capacity.unwrap_or(0.0)]);
        let weight =
            amounts(weights.chain(self.sent_today().into_iter().flatten()), self.total_weight);
        let dearest = all.iter().map(|it| it.inbound_cost.max(it.source_cost)).fold(0.0, f64::max);
        let cost = Precision::new(dearest, 6);
        let mut table = Table::new("Sources").with_words("Source", all.iter().map(Source::label));
        if let Some(today) = self.sent_today() {
            table = table.with_numbers("Weight today", today.map(|sent| weight.text(sent)));
        }
        table = table
            .with_numbers("Weight", all.iter().map(|it| weight.text(it.weight)))
            .with_numbers("Share", all.iter().map(|it| share_text(it.weight / self.total_weight)))
            .with_numbers("Facilities", all.iter().map(|it| count_text(it.flows.len())));
        if all.iter().any(|source| source.capacity.is_some()) {
            let full = |it: &Source<'_>| or_dash(fullness(it.weight, it.capacity).map(share_text));
            table = table
                .with_numbers(
                    "Capacity",
                    all.iter().map(|it| or_dash(it.capacity.map(|most| weight.text(most)))),
                )
                .with_numbers("Full", all.iter().map(full));
        }
        table = table.with_numbers("Inbound cost", all.iter().map(|it| cost.text(it.inbound_cost)));
        if has_source_cost(study) {
            table =
                table.with_numbers("Source cost", all.iter().map(|it| cost.text(it.source_cost)));
        }
        Some(table)
    }

    pub(crate) fn flow_table(&self) -> Option<Table> {
        self.flows().next()?;
        let (names, flows) = (self.site_labels(), || self.flows().map(|pair| pair.1));
        let most = |of: fn(&Flow) -> f64| flows().map(of).fold(0.0, f64::max);
        let weight = amounts(flows().map(|flow| flow.weight), self.total_weight);
        let distance = Precision::new(most(|flow| flow.distance), DISTANCE_DIGITS);
        let cost = Precision::new(most(|flow| flow.inbound_cost), 6);
        let unit = self.scenario.distance_unit().filter(|_| !self.scenario.has_inbound_table());
        let table = Table::new("Flows from the sources")
            .with_words("From", self.flows().map(|(source, _)| source.label()))
            .with_words("To", flows().map(|flow| clipped(&names[flow.facility - 1])))
            .with_numbers("#", flows().map(|flow| count_text(flow.facility)))
            .with_numbers("Weight", flows().map(|flow| weight.text(flow.weight)))
            .with_numbers(unit.unwrap_or("Distance"), flows().map(|it| distance.text(it.distance)))
            .with_numbers("Inbound cost", flows().map(|flow| cost.text(flow.inbound_cost)));
        Some(table)
    }

    /// A header, and then each source's fields.
    pub(crate) fn source_rows(&self) -> Option<Rows> {
        self.sources.first()?;
        let [x, y] = if in_degrees(self.scenario.study()) { ["lon", "lat"] } else { ["x", "y"] };
        let header = ["source", "name", x, y, "weight", "capacity", "inbound_cost", "source_cost"];
        let mut rows = field_rows(&header, &self.sources);
        let today = self
            .sent_today()
            .map(|sent| [json!("weight_today")].into_iter().chain(sent.map(Value::from)));
        rows.iter_mut().zip(today.into_iter().flatten()).for_each(|(row, cell)| row.push(cell));
        Some(rows)
    }

    /// A header, and then a row for each flow.
    pub(crate) fn flow_rows(&self) -> Option<Rows> {
        self.sources.first()?;
        let header = [
            "source",
            "source_name",
            "facility",
            "facility_name",
            "weight",
            "distance",
            "inbound_cost",
        ];
        let names = self.site_labels();
        #[rustfmt::skip]
        let rows = self.flows().map(|(source, flow)| vec![
            json!(source.source), json!(source.name), json!(flow.facility),
            json!(names[flow.facility - 1]), json!(flow.weight), json!(flow.distance),
            json!(flow.inbound_cost),
        ]);
        Some([header.map(Value::from).to_vec()].into_iter().chain(rows).collect())
    }
}
