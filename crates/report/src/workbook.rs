//! A report as a workbook: a summary with charts, and tables whose cells have every digit.

use std::io::{self, Write};

use pmedian_formats::{Columns, Summary, Workbook};
use pmedian_scenario::{Error, Scenario};
use serde::Serialize;
use serde_json::{Value, json};

use crate::Report;
use crate::account::Account;
use crate::coverage::Coverage;
use crate::groups::Group;
use crate::parts::{PARTS, parts_of};

/// Checks that a workbook can hold the demand's cells, and the name of any site that may open.
pub(crate) fn check_workbook(scenario: &Scenario) -> Result<(), Error> {
    let study = scenario.study();
    let sites = study.fixed().len() + study.candidates().map_or(0, <[_]>::len);
    let names = (0..sites).filter_map(|site| scenario.site_name(study.placement(site)));
    let names = names.chain((0..study.sources().len()).filter_map(|it| scenario.source_name(it)));
    Ok(Workbook::check(scenario.demand_file(), study.splits(), names)?)
}

/// A header, and then the rows.
pub(crate) type Rows = Vec<Vec<Value>>;

impl<'a> Report<'a> {
    pub(crate) fn write_workbook(&self, out: impl Write) -> io::Result<()> {
        let mut workbook = Workbook::default();
        self.add_sheets(&mut workbook)?;
        workbook.write(out)
    }

    pub(crate) fn add_sheets(&self, workbook: &mut Workbook<'a>) -> io::Result<()> {
        let account = self.main();
        let (facilities, each) = (facility_rows(account), self.range_rows());
        workbook.set_currency(account.currency.as_deref());
        let costs = account.part_rows().unwrap_or_default();
        workbook.add_summary(&self.summary_sheet(&facilities, &each, &costs))?;
        if let Some(plan) = account.plan() {
            workbook.add_table("Facilities", &facilities)?;
            let (file, splits) = (self.scenario.demand_file(), self.scenario.study().splits());
            workbook.add_rows("Rows", file, plan, splits, account.site_labels().into())?;
        }
        workbook.add_table("Each p", &each)?;
        workbook.add_table("Changes", &change_rows(account).unwrap_or_default())?;
        workbook.add_table("Costs", &costs)?;
        workbook.add_table("Sources", &account.source_rows().unwrap_or_default())?;
        workbook.add_table("Flows", &account.flow_rows().unwrap_or_default())?;
        workbook.add_table("Next best", &account.next_best_rows().unwrap_or_default())?;
        workbook.add_table("Leeway", &leeway_rows(account).unwrap_or_default())?;
        workbook.add_table("Groups", &group_rows(account).unwrap_or_default())
    }

    fn range_rows(&self) -> Rows {
        let header = figures(self.main()).into_iter().map(|(label, _)| label.into()).collect();
        let row = |account| figures(account).into_iter().map(|(_, value)| value).collect();
        let rows = [header].into_iter().chain(self.accounts.iter().map(row));
        rows.filter(|_| self.has_several()).collect()
    }

    fn summary_sheet<'r>(
        &self,
        facilities: &'r Rows,
        each: &'r Rows,
        costs: &'r Rows,
    ) -> Summary<'r> {
        let account = self.main();
        let mut sentences = [self.warning_lines(), self.sentences()].concat();
        if let Some(p) = account.p.filter(|_| self.has_several() && account.plan().is_some()) {
            let verdicts = account.verdicts().join(" ");
            sentences.push(format!(
                "The figures under p, the facilities and the rows are for p = {p}. {verdicts}"
            ));
        }
        let within = |whose: &str, Coverage { distance, share }: &Coverage| {
            (format!("{whose} within {distance}{}", account.unit_suffix()), json!(share))
        };
        let cheapest = self.cheapest().filter(|_| self.has_several());
        let best = cheapest
            .iter()
            .flat_map(|it| [("Cheapest p", json!(it.p)), ("Cost of the cheapest", json!(it.cost))]);
        let figures = best.chain(figures(account)).filter(|(_, value)| !value.is_null());
        let mut figures: Vec<_> = figures.map(|(label, value)| (label.to_owned(), value)).collect();
        // Here the parts of the cost stand together, though a table has its newer columns last.
        let is_part = |figure: &(String, Value)| PARTS.iter().any(|part| part.label == figure.0);
        let first = figures.iter().position(is_part).unwrap_or(0);
        figures[first..].sort_by_key(|figure| !is_part(figure));
        figures.extend(account.coverage.iter().map(|coverage| within("Share", coverage)));
        if let Some(today) = &account.baseline {
            figures.extend(today.coverage.iter().map(|it| within("Today's share", it)));

            figures.extend(parts_of(self.scenario.study()).into_iter().map(|part| {
                let cost = self.findings.baseline.as_ref().map(|today| (part.of_plan)(&today.plan));
                (format!("Today's {}", part.label.to_lowercase()), json!(cost))
            }));
            let moved = account.changes().map(|changes| changes.moved_share);
            let own = [
                ("Today's mean distance", today.mean_distance),
                ("Today's longest distance", today.max_distance),
                ("Share that changes hands", moved),
            ];
            figures
                .extend(own.into_iter().filter_map(|(label, it)| Some((label.into(), it?.into()))));
        }
        let (title, parts) = match account.measure.is_cost() {
            true => ("Cost".to_owned(), stacked_parts()),
            false => (account.measure.label(), vec![("Value", "Value")]),
        };
        let mark = cheapest.and_then(|it| it.p).map(|p| format!(": least with {p}"));
        let title = format!("{title}, by the number of facilities{}", mark.unwrap_or_default());
        let by_count = Columns { title, sheet: "Each p", table: each, names: "p", parts };
        let by_facility = Columns {
            title: "Cost of each facility".to_owned(),
            sheet: "Facilities",
            table: facilities,
            names: "facility_name",
            // A facility's transport has the field `cost`.
            parts: PARTS
                .iter()
                .map(|it| (it.field.trim_start_matches("transport_"), it.label))
                .collect(),
        };
        let by_part = Columns {
            title: "Cost today and with the plan".to_owned(),
            sheet: "Costs",
            table: costs,
            names: "Sites",
            parts: stacked_parts(),
        };
        let charts = vec![by_count, by_part, by_facility];
        Summary { title: self.heading(), sentences, figures, charts }
    }
}

/// Every part of the cost, for a chart of a table that has their labels.
pub(crate) fn stacked_parts() -> Vec<(&'static str, &'static str)> {
    PARTS.iter().map(|part| (part.label, part.label)).collect()
}

/// Those of the CSV file, and then the name that the rows give each facility.
pub(crate) fn facility_rows(account: &Account<'_>) -> Rows {
    let mut rows = account.facility_rows();
    let names = ["facility_name".to_owned()].into_iter().chain(account.site_labels());
    rows.iter_mut().zip(names).for_each(|(row, name)| row.push(name.into()));
    rows
}

/// These fields of each item's JSON.
pub(crate) fn field_rows(header: &[&str], items: &[impl Serialize]) -> Rows {
    let row = |item| {
        let mut fields = json!(item);
        header.iter().map(|&name| fields[name].take()).collect()
    };
    [header.iter().map(|&name| name.into()).collect()]
        .into_iter()
        .chain(items.iter().map(row))
        .collect()
}

pub(crate) fn change_rows(account: &Account<'_>) -> Option<Rows> {
    let header = ["action", "name", "facility", "weight_today", "weight"];
    Some(field_rows(&header, &account.changes()?.sites))
}

pub(crate) fn leeway_rows(account: &Account<'_>) -> Option<Rows> {
    let header = ["facility", "shortest_move", "longest_move", "anywhere"];
    Some(field_rows(&header, account.leeway.as_ref()?))
}

pub(crate) fn group_rows(account: &Account<'_>) -> Option<Rows> {
    let groups: &[Group] = account.by.as_ref()?;
    let header = ["value", "points", "weight", "mean_distance", "max_distance", "unserved_weight"];
    let mut rows = field_rows(&header, groups);
    rows[0][0] = account.scenario.group_column().into();
    let within = |it: &Coverage| format!("Share within {}", account.distance_words(it.distance));
    rows[0].extend(account.coverage.iter().map(within).map(Value::from));
    for (row, group) in rows[1..].iter_mut().zip(groups) {
        row.extend(group.coverage.iter().map(|coverage| json!(coverage.share)));
    }
    Some(rows)
}

/// The same labels for each p of a range.
fn figures(account: &Account<'_>) -> Vec<(&'static str, Value)> {
    let [transport, opening, ..] = &PARTS;
    let mut figures = vec![
        ("p", json!(account.p)),
        ("Status", json!(account.status)),
        ("Cost", json!(account.cost)),
        (transport.label, json!(transport.of(account))),
        (opening.label, json!(opening.of(account))),
        ("Lower bound", json!(account.lower_bound)),
        ("Gap", json!(account.gap)),
        ("Mean distance", json!(account.mean_distance)),
        ("Longest distance", json!(account.max_distance)),
        ("Unit of distance", json!(account.scenario.distance_unit())),
        ("Total weight", json!(account.total_weight)),
    ];
    if let Some(today) = &account.baseline {
        figures.extend([
            ("Today's cost", json!(today.cost)),
            ("Saving on today", json!(today.saving)),
        ]);
    }
    if !account.measure.is_cost() {
        figures.extend([
            ("Objective", json!(account.scenario.study().objective().name())),
            ("Value", json!(account.value)),
            ("Bound", json!(account.bound)),
        ]);
        figures.extend(account.baseline.iter().map(|today| ("Today's value", json!(today.value))));
    }
    if account.scenario.study().may_leave_unserved() {
        figures.push(("Unserved weight", json!(account.unserved_weight)));
    }
    for part in parts_of(account.scenario.study()) {
        if figures.iter().all(|figure| figure.0 != part.label) {
            figures.push((part.label, json!(part.of(account))));
        }
    }
    figures.extend(account.best.map(|is_best| ("Best", json!(is_best.then_some("cheapest")))));
    figures
}
