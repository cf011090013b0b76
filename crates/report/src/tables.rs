//! An answer in tables.

use pmedian::Plan;
use pmedian_plot::plan::Table;
use pmedian_text::count_text;
use serde_json::Value;

use crate::account::Account;
use crate::facility::{Facility, in_degrees};
use crate::numbers::{COST_DIGITS, DISTANCE_DIGITS, Precision, share_text};
use crate::parts::parts_of;

impl Account<'_> {
    /// One row for each facility, with only the columns that say something in this study.
    pub(crate) fn facility_table(&self) -> Table {
        let (all, study) = (&self.facilities, self.scenario.study());
        let mut table = Table::new("Facilities").with_numbers("#", (1..=all.len()).map(count_text));
        if all.iter().any(|facility| {
            facility.fixed || facility.candidate.is_some() || facility.name.is_some()
        }) {
            table = table.with_words("Site", all.iter().map(site));
        }
        let weight = amounts(all.iter().map(|f| f.weight), self.total_weight);
        table = self
            .with_positions(table)
            .with_numbers("Points", all.iter().map(|f| count_text(f.points)))
            .with_numbers("Weight", all.iter().map(|f| weight.text(f.weight)))
            .with_numbers("Share", all.iter().map(|f| share_text(f.weight / self.total_weight)));
        table = self.with_distances(table, all.iter().map(|f| [f.mean_distance, f.max_distance]));
        if self.scenario.has_distances() {
            table = table.with_words("Nearest", all.iter().map(nearest));
        }
        if study.has_capacity() || study.has_min_load() || self.scenario.terms().load.is_some() {
            table = self.with_loads(table);
        }
        let open = self.plan().map_or(&[][..], Plan::facilities);
        let costs = parts_of(study).into_iter().filter_map(|part| {
            Some((part.name(), Vec::from_iter(open.iter().map(part.of_facility?))))
        });
        let costs: Vec<_> = costs.collect();
        let cost =
            Precision::new(costs.iter().flat_map(|it| &it.1).copied().fold(0.0, f64::max), 6);
        for (name, each) in costs.iter().filter(|_| costs.len() > 1) {
            table = table.with_numbers(name, each.iter().map(|&own| cost.text(own)));
        }
        if all.iter().any(|facility| facility.nearest_town.is_some()) {
            table = table.with_words("Town", all.iter().map(|f| or_dash(f.nearest_town.clone())));
        }
        table
    }

    /// The extent of the demand sets the decimals.
    fn with_positions(&self, table: Table) -> Table {
        let (all, study) = (&self.facilities, self.scenario.study());
        let Some(demand) = study.demand().filter(|_| all.iter().any(|f| f.at.is_some())) else {
            return table;
        };
        let extent = demand.bounds().width().max(demand.bounds().height());
        let ([x, y], digits) = match in_degrees(study) {
            true => (["Longitude", "Latitude"], Precision::new(extent.clamp(0.1, 1.0), 6)),
            false => (["x", "y"], Precision::new(if extent > 0.0 { extent } else { 1.0 }, 6)),
        };
        table
            .with_numbers(x, all.iter().map(|f| or_dash(f.at.map(|at| digits.bare(at.x)))))
            .with_numbers(y, all.iter().map(|f| or_dash(f.at.map(|at| digits.bare(at.y)))))
    }

    fn with_loads(&self, table: Table) -> Table {
        let all = &self.facilities;
        let values = all.iter().flat_map(|f| [f.load, f.min_load, f.capacity.unwrap_or(0.0)]);
        let load = amounts(values, all.iter().map(|f| f.load).sum());
        let mut table = table.with_numbers("Load", all.iter().map(|f| load.text(f.load)));
        if self.scenario.study().has_min_load() {
            table = table.with_numbers("Least", all.iter().map(|f| load.text(f.min_load)));
        }
        if !self.scenario.study().has_capacity() {
            return table;
        }
        table
            .with_numbers("Capacity", all.iter().map(|f| or_dash(f.capacity.map(|c| load.text(c)))))
            .with_numbers("Full", all.iter().map(|f| or_dash(f.fullness().map(share_text))))
    }

    /// Adds a column of mean distances and one of the longest, if the study has distances.
    pub(crate) fn with_distances(
        &self,
        table: Table,
        lines: impl Iterator<Item = [Option<f64>; 2]> + Clone,
    ) -> Table {
        let unit = self.scenario.distance_unit().unwrap_or("distance");
        let digits = Precision::new(self.mean_distance.unwrap_or(0.0), DISTANCE_DIGITS);
        let columns = ["Mean", "Max"].into_iter().enumerate();
        columns.filter(|_| self.scenario.has_distances()).fold(table, |table, (at, name)| {
            let cells = lines.clone().map(|line| or_dash(line[at].map(|it| digits.text(it))));
            table.with_numbers(&format!("{name} {unit}"), cells)
        })
    }

    pub(crate) fn distances(&self) -> [Option<f64>; 2] {
        [self.mean_distance, self.max_distance]
    }

    /// A header, and then each facility's fields of the JSON.
    pub(crate) fn facility_rows(&self) -> Vec<Vec<Value>> {
        let [x, y] = if in_degrees(self.scenario.study()) { ["lon", "lat"] } else { ["x", "y"] };
        #[rustfmt::skip]
        let header = [
            "facility", "name", x, y, "fixed", "points", "weight", "cost",
            "mean_distance", "max_distance", "nearest_point", "nearest_name",
            "opening_cost", "load", "capacity", "candidate", "nearest_town", "handling_cost",
            "inbound_cost", "min_load",
        ];
        let row = |(index, facility): (usize, &Facility<'_>)| {
            let mut fields = serde_json::json!(facility);
            fields["facility"] = (index + 1).into();
            header.map(|name| fields[name].take()).to_vec()
        };
        let rows = self.facilities.iter().enumerate().map(row);
        [header.map(Value::from).to_vec()].into_iter().chain(rows).collect()
    }

    fn baseline_table(&self) -> Option<Table> {
        let plans = self.today_and_plan()?;
        let cost = Precision::new(plans[0].cost().max(plans[1].cost()), COST_DIGITS);

        let (study, measure) = (self.scenario.study(), self.measure);
        let mut table = Table::new("Today and the plan")
            .with_words("Sites", ["Today", "Plan"].map(String::from))
            .with_numbers("Facilities", plans.map(|plan| count_text(plan.facilities().len())));
        if !measure.is_cost() {
            table = table.with_numbers(&measure.label(), plans.map(|it| measure.value(it.value())));
        } else if study.may_leave_unserved() {
            let left = |plan: &Plan| share_text(plan.unserved_weight() / self.total_weight);
            table = table.with_numbers("Not served", plans.map(left));
        }
        table = table.with_numbers("Cost", plans.map(|plan| cost.text(plan.cost())));
        let distances = plans.map(|plan| [plan.mean_distance(), plan.max_distance()].map(Some));
        Some(self.with_distances(table, distances.into_iter()))
    }

    fn coverage_table(&self) -> Option<Table> {
        self.coverage.first()?;
        let today = self.baseline.as_ref().map(|today| &today.coverage);
        let lines: &[&str] = if today.is_some() { &["Today", "Plan"] } else { &["Share"] };
        let table = Table::new("Demand by distance to its facility");
        let table = table.with_words("Within", lines.iter().map(|&line| line.to_owned()));
        Some(self.coverage.iter().enumerate().fold(table, |table, (index, planned)| {
            let shares = today.map(|today| &today[index]).into_iter().chain([planned]);
            table.with_numbers(
                &self.distance_words(planned.distance),
                shares.map(|it| share_text(it.share)),
            )
        }))
    }

    /// The tables after that of the facilities, most of which only some questions have.
    pub(crate) fn extra_tables(&self) -> impl Iterator<Item = Table> + use<> {
        [
            self.coverage_table(),
            self.baseline_table(),
            self.parts_table(),
            self.changes_table(),
            self.source_table(),
            self.flow_table(),
            self.leeway_table(),
            self.next_best_table(),
            self.group_table(),
        ]
        .into_iter()
        .flatten()
    }
}

/// One row for each p. There is at least one.
pub(crate) fn range_table(accounts: &[Account<'_>], gap_text: fn(f64) -> String) -> Table {
    let column = |cell: &dyn Fn(&Account<'_>) -> Option<String>| {
        accounts.iter().map(cell).map(or_dash).collect::<Vec<_>>()
    };
    let saving = |pair: &[Account<'_>]| {
        Some(share_text(1.0 - pair[1].cost? / pair[0].cost.filter(|&before| before > 0.0)?))
    };
    let savings = [None].into_iter().chain(accounts.windows(2).map(saving)).map(or_dash);
    let least = accounts.iter().rfind(|account| account.cost > Some(0.0));

    let cost = Precision::new(least.and_then(|a| a.cost).unwrap_or(0.0), COST_DIGITS);

    let (study, measure) = (accounts[0].scenario.study(), accounts[0].measure);
    let costs = column(&|a| Some(cost.text(a.cost?)));
    let table = Table::new("Each number of facilities");
    let table = table.with_numbers("p", column(&|a| a.p.map(count_text)));
    let table = match measure.is_cost() {
        true => table
            .with_numbers("Cost", costs)
            .with_numbers("Lower bound", column(&|a| Some(cost.text_toward_zero(a.lower_bound?))))
            .with_numbers("Gap", column(&|a| a.gap.map(gap_text)))
            .with_numbers("Saving", savings),
        false => table
            .with_numbers(&measure.label(), column(&|a| Some(measure.value(a.value?))))
            .with_numbers(measure.bound_label(), column(&|a| Some(a.bound_text(a.bound?))))
            .with_numbers("Gap", column(&|a| a.gap.map(gap_text)))
            .with_numbers("Cost", costs),
    };
    let mut table = (least.unwrap_or(&accounts[0]))
        .with_distances(table, accounts.iter().map(Account::distances))
        .with_words("Status", column(&|a| Some(a.status.replace('_', " "))));
    for part in parts_of(study) {
        table = table.with_numbers(part.name(), column(&|a| Some(cost.text(part.of(a)?))));
    }
    if measure.is_cost() && study.may_leave_unserved() {
        let left = column(&|a| Some(share_text(a.unserved_weight? / a.total_weight)));
        table = table.with_numbers("Not served", left);
    }
    if measure.is_cost() && accounts[0].baseline.is_some() {
        table =
            table.with_numbers("Saving on today", column(&|a| a.baseline.as_ref()?.saving_cell()));
    }
    if accounts[0].best.is_some() {
        let mark = |a: &Account<'_>| if a.best == Some(true) { "cheapest" } else { "" }.to_owned();
        table = table.with_words("Best", accounts.iter().map(mark));
    }
    table
}

/// No decimals if all are whole, and otherwise six digits of their total.
pub(crate) fn amounts(mut values: impl Iterator<Item = f64>, total: f64) -> Precision {
    Precision::new(total, if values.all(|value| value.fract() == 0.0) { 1 } else { 6 })
}

fn site(facility: &Facility<'_>) -> String {
    match (&facility.label, facility.fixed, facility.candidate) {
        (Some(name), true, _) => format!("{} (fixed)", clipped(name)),
        (Some(name), false, _) => clipped(name),
        (None, true, _) => "fixed".to_owned(),
        (None, false, Some(row)) => format!("candidate {row}"),
        (None, false, None) => "new".to_owned(),
    }
}

fn nearest(facility: &Facility<'_>) -> String {
    let number = facility.nearest_point.map(|point| format!("point {point}"));
    or_dash(facility.nearest_name.as_deref().map(clipped).or(number))
}

pub(crate) fn or_dash(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| "-".to_owned())
}

/// A name cut to a length that a table can hold. The JSON has it whole.
pub(crate) fn clipped(name: &str) -> String {
    match name.trim().char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &name.trim()[..end]),
        None => name.trim().to_owned(),
    }
}
