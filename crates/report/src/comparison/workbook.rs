//! The scenarios as one workbook, whose cells have every digit.

use std::io::{self, Write};

use pmedian_formats::{Columns, Summary, Workbook};
use pmedian_scenario::Outcome;
use serde_json::{Value, json};

use super::Comparison;
use crate::account::Account;
use crate::parts::PARTS;
use crate::workbook::{Rows, change_rows, facility_rows, group_rows, leeway_rows, stacked_parts};

impl Comparison<'_> {
    pub(super) fn write_workbook(&self, out: impl Write) -> io::Result<()> {
        let (mut workbook, scenarios) = (Workbook::default(), self.scenario_rows());
        workbook.set_currency(self.base().main().currency.as_deref());
        let chart = |title: &str, parts| Columns {
            title: title.to_owned(),
            sheet: "Scenarios",
            table: &scenarios,
            names: "Scenario",
            parts,
        };
        let warnings = self.warnings().into_iter().map(|warning| format!("Warning: {warning}"));
        let cost = |(index, it): (usize, &Account<'_>)| {
            (format!("Cost: {}", self.name(index)), it.cost.map_or(json!("no plan"), Value::from))
        };
        workbook.add_summary(&Summary {
            title: self.title(),
            sentences: [warnings.collect(), self.sentences(), self.without_plan(), self.notes()]
                .concat(),
            figures: self.accounts().enumerate().map(cost).collect(),
            charts: vec![chart("Cost of each scenario", stacked_parts())],
        })?;
        workbook.add_table("Scenarios", &scenarios)?;
        workbook.add_table("Sites", &self.site_rows())?;
        workbook.add_table("Regret", &self.regret_rows())?;
        workbook
            .add_table("Facilities", &self.stacked(|it| it.plan().map(|_| facility_rows(it))))?;
        workbook.add_table("Next best", &self.stacked(|it| it.next_best_rows()))?;
        workbook.add_table("Changes", &self.stacked(change_rows))?;
        workbook.add_table("Costs", &self.stacked(|it| it.part_rows()))?;
        workbook.add_table("Sources", &self.stacked(|it| it.source_rows()))?;
        workbook.add_table("Flows", &self.stacked(|it| it.flow_rows()))?;
        workbook.add_table("Leeway", &self.stacked(leeway_rows))?;
        workbook.add_table("Groups", &self.stacked(group_rows))?;
        for (index, account) in self.accounts().enumerate() {
            let Some(plan) = account.plan() else { continue };
            let name = if index == 0 { "Rows".into() } else { format!("Rows of #{}", index + 1) };
            let (file, splits) =
                (account.scenario.demand_file(), account.scenario.study().splits());
            workbook.add_rows(&name, file, plan, splits, account.site_labels().into())?;
        }
        workbook.write(out)
    }

    /// The scenarios' tables as one, under all of their headers and then the scenario's name.
    fn stacked(&self, table: impl Fn(&Account<'_>) -> Option<Rows>) -> Rows {
        let own = |(index, account)| Some((self.name(index), table(account)?));
        let tables: Vec<(&str, Rows)> = self.accounts().enumerate().filter_map(own).collect();
        let mut header = Vec::new();
        for name in tables.iter().flat_map(|(_, rows)| &rows[0]) {
            if !header.contains(name) {
                header.push(name.clone());
            }
        }
        let mut all = Vec::new();
        for (name, rows) in &tables {
            let places =
                Vec::from_iter(header.iter().map(|it| rows[0].iter().position(|own| own == it)));
            all.extend(rows[1..].iter().map(|row| {
                let cells =
                    places.iter().map(|place| place.map_or(Value::Null, |at| row[at].clone()));
                cells.chain([json!(name)]).collect()
            }));
        }
        header.push(json!("scenario"));
        [header].into_iter().chain(all).filter(|_| !tables.is_empty()).collect()
    }

    fn scenario_rows(&self) -> Rows {
        let (coverage, least) = (self.coverage(), self.regrets.least());
        let figures = |index: usize| {
            let it = self.reports[index].main();
            let first = [
                ("#", json!(index + 1)),
                ("Scenario", json!(self.name(index))),
                ("p", json!(it.p)),
                ("Status", json!(it.status)),
                ("Cost", json!(it.cost)),
            ];
            let parts = PARTS.iter().map(move |part| (part.label, json!(part.of(it))));
            let rest = [
                ("Largest regret, percent", json!(self.regrets.largest(index).map(|most| most.0))),
                ("Least regret", json!(least == Some(index))),
                ("Objective", json!(it.scenario.study().objective().name())),
                ("Value", json!(it.value)),
                ("Bound", json!(it.bound)),
                ("Gap", json!(it.gap)),
                (
                    "Saving on today",
                    json!(
                        it.baseline
                            .as_ref()
                            .filter(|_| it.measure.is_cost())
                            .and_then(|today| today.saving)
                    ),
                ),
                ("Total weight", json!(it.total_weight)),
                ("Unserved weight", json!(it.unserved_weight)),
                ("Mean distance", json!(it.mean_distance)),
                ("Longest distance", json!(it.max_distance)),
                ("Unit of distance", json!(it.scenario.distance_unit())),
            ];
            let within = coverage.iter().map(move |(label, shares)| {
                (format!("Share within {label}"), json!(shares[index]))
            });
            let figures = first.into_iter().chain(parts).chain(rest);
            figures.map(|(label, value)| (label.to_owned(), value)).chain(within)
        };
        let header = figures(0).map(|(label, _)| label.into()).collect();
        let row = |index| figures(index).map(|(_, value)| value).collect();
        [header].into_iter().chain(self.indices().map(row)).collect()
    }

    /// The weight that each site serves in each scenario.
    fn site_rows(&self) -> Rows {
        let (planned, labels) = (self.planned(), ["Site", "Fixed", "Open in", "Plans"]);
        let names = planned.iter().map(|&index| json!(format!("Weight: {}", self.name(index))));
        let header = labels.map(Value::from).into_iter().chain(names).collect();
        let rows = self.places().into_iter().map(|place| {
            let share = match place.open_count() {
                0 => "none",
                count if count == planned.len() => "all",
                _ => "some",
            };
            let own =
                [json!(place.name), json!(place.is_fixed), json!(share), json!(place.open_count())];
            own.into_iter()
                .chain(planned.iter().map(|&index| json!(place.weights[index])))
                .collect()
        });
        [header].into_iter().chain(rows).collect()
    }

    /// A row for each plan's sites in each scenario.
    fn regret_rows(&self) -> Rows {
        let header =
            ["Sites of", "In scenario", "Objective", "Value", "Keeps limits", "Regret, percent"];
        let pairs = self.indices().flat_map(|own| self.indices().map(move |under| (own, under)));
        let rows = pairs.filter_map(|(own, under)| {
            let outcome = self.regrets.outcome(own, under)?;
            Some(vec![
                json!(self.name(own)),
                json!(self.name(under)),
                json!(self.reports[under].scenario.study().objective().name()),
                json!(outcome.value()),
                json!((outcome != Outcome::Unknown).then(|| outcome.value().is_some())),
                json!(self.regrets.regret(own, under)),
            ])
        });
        [header.map(Value::from).to_vec()].into_iter().chain(rows).collect()
    }
}
