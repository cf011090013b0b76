//! The scenarios in tables, for the summary and the page.

use pmedian::{Objective, Study};
use pmedian_plot::plan::Table;
use pmedian_scenario::Outcome;
use pmedian_text::count_text;

use super::Comparison;
use super::sites::Place;
use crate::account::Account;
use crate::coverage::share_within;
use crate::next_best::small_share_text;
use crate::numbers::{COST_DIGITS, DISTANCE_DIGITS, Precision, share_text, short_text};
use crate::parts::{PARTS, Part};
use crate::tables::clipped;

/// Scenarios head their columns by name while all the names take no more letters than this.
const MOST_HEADER_LETTERS: usize = 90;
/// The workbook has all the sites.
const MOST_SITES: usize = 200;

type Cell<'c> = &'c dyn Fn(&Account<'_>) -> Option<String>;

impl Comparison<'_> {
    pub(super) fn tables(&self) -> Vec<Table> {
        let mut tables = vec![self.cost_table()];
        if self.has_plan() {
            tables.extend([self.service_table(), self.site_table()]);
        }
        if self.planned().len() > 1 {
            tables.push(self.regret_table());
        }
        tables
    }

    fn column(&self, cell: Cell<'_>) -> Vec<String> {
        self.accounts().map(|account| cell(account).unwrap_or("-".into())).collect()
    }

    /// A table that starts with the number and the name of each of these scenarios.
    fn listing(&self, caption: &str, header: &str, scenarios: &[usize]) -> Table {
        Table::new(caption)
            .with_numbers("#", scenarios.iter().map(|index| count_text(index + 1)))
            .with_words(header, scenarios.iter().map(|&index| clipped(self.name(index))))
    }

    fn header(&self, index: usize) -> String {
        let letters: usize = self.indices().map(|index| self.name(index).chars().count()).sum();
        match letters <= MOST_HEADER_LETTERS {
            true => self.name(index).to_owned(),
            false => format!("#{}", index + 1),
        }
    }

    fn cost_table(&self) -> Table {
        let dearest = self.accounts().filter_map(|account| account.cost).fold(0.0, f64::max);
        let (cost, base) = (Precision::new(dearest, COST_DIGITS - 2), self.base().main());
        let change = |it: &Account<'_>| {
            // A plan of the most coverage pays only for what it serves.
            let is_whole =
                |it: &Account<'_>| it.scenario.study().objective() != Objective::Coverage;
            let share = it.cost.filter(|_| is_whole(it) == is_whole(base))?
                / base.cost.filter(|&cost| cost > 0.0)?
                - 1.0;
            Some(match share {
                _ if share.abs() <= Study::ROUNDING => "0%".to_owned(),
                0.0.. => format!("+{}", small_share_text(share)),
                _ => format!("-{}", small_share_text(-share)),
            })
        };
        let open = |it: &Account<'_>| it.plan().map(|plan| count_text(plan.facilities().len()));
        let caption = base.currency.iter().fold("Costs".to_owned(), |all, own| all + " in " + own);
        let mut table = self
            .listing(&caption, "Scenario", &Vec::from_iter(self.indices()))
            .with_numbers("Facilities", self.column(&open))
            .with_numbers("Cost", self.column(&|it| Some(cost.text(it.cost?))))
            .with_numbers("On the base", self.column(&change));
        let is_paid = |part: &&Part| self.accounts().any(|it| part.of(it) > Some(0.0));
        let parts: Vec<_> = PARTS.iter().filter(is_paid).collect();
        for part in parts.iter().filter(|_| parts.len() > 1) {
            table =
                table.with_numbers(part.name(), self.column(&|it| Some(cost.text(part.of(it)?))));
        }
        if self.accounts().any(|it| it.baseline.is_some() && it.measure.is_cost()) {
            let saving = self
                .column(&|it| it.baseline.as_ref().filter(|_| it.measure.is_cost())?.saving_cell());
            table = table.with_numbers("Saving on today", saving);
        }
        table.with_words("Status", self.column(&|it| Some(it.status_words())))
    }

    fn service_table(&self) -> Table {
        let mut table = self.listing("Service", "Scenario", &Vec::from_iter(self.indices()));
        if self.accounts().any(|it| !it.measure.is_cost()) {
            let value = |it: &Account<'_>| {
                Some(format!("{}: {}", it.measure.label(), it.measure.value(it.value?)))
            };
            table = table.with_words("Objective", self.column(&value));
        }
        let distance = |it: &Account<'_>, value: Option<f64>| {
            Some(
                Precision::new(it.mean_distance?, DISTANCE_DIGITS - 1).text(value?)
                    + &it.unit_suffix(),
            )
        };
        table = table
            .with_numbers("Weight", self.column(&|it| Some(short_text(it.total_weight, 5))))
            .with_numbers("Mean", self.column(&|it| distance(it, it.mean_distance)))
            .with_numbers("Longest", self.column(&|it| distance(it, it.max_distance)));
        for (label, shares) in self.coverage() {
            let shares = shares.into_iter().map(|share| share.map_or("-".into(), share_text));
            table = table.with_numbers(&format!("Within {label}"), shares);
        }
        if self.accounts().any(|it| it.scenario.study().may_leave_unserved()) {
            let left = self.column(&|it| Some(share_text(it.unserved_weight? / it.total_weight)));
            table = table.with_numbers("Not served", left);
        }
        table
    }

    /// At the distances of the first plan, each scenario's share of the weight, if it has that unit.
    pub(super) fn coverage(&self) -> Vec<(String, Vec<Option<f64>>)> {
        let Some(first) = self.accounts().find(|it| it.plan().is_some()) else { return Vec::new() };
        let shares = |distance: f64| {
            let share = |it: &Account<'_>| {
                let plan = it.plan().filter(|_| it.unit_suffix() == first.unit_suffix())?;
                Some(share_within(it.scenario.study(), plan, distance))
            };
            (short_text(distance, 8) + &first.unit_suffix(), self.accounts().map(share).collect())
        };
        first.coverage.iter().map(|coverage| shares(coverage.distance)).collect()
    }

    fn site_table(&self) -> Table {
        let (mut places, planned) = (self.places(), self.planned());
        places.retain(|place| place.open_count() > 0);
        let caption = match places.len() > MOST_SITES {
            true => {
                format!("The weight that each site serves, for the {MOST_SITES} most often open")
            }
            false => "The weight that each site serves".to_owned(),
        };
        places.truncate(MOST_SITES);
        let name = |it: &Place| clipped(&it.name) + if it.is_fixed { " (fixed)" } else { "" };
        let count = |place: &Place| match place.open_count() {
            count if count == planned.len() => "all".to_owned(),
            count => format!("{count} of {}", planned.len()),
        };
        let table = Table::new(caption)
            .with_words("Site", places.iter().map(name))
            .with_words("Open in", places.iter().map(count));
        planned.iter().fold(table, |table, &index| {
            let weight = Precision::new(self.reports[index].main().total_weight, 4);
            let cell = |it: &Place| it.weights[index].map_or("-".into(), |own| weight.text(own));
            table.with_numbers(&self.header(index), places.iter().map(cell))
        })
    }

    fn regret_table(&self) -> Table {
        let (planned, least) = (self.planned(), self.regrets.least());
        let largest = |&own: &usize| match self.regrets.largest(own) {
            Some((regret, _)) if least == Some(own) => {
                format!("least: {}", small_share_text(regret))
            }
            Some((regret, _)) => small_share_text(regret),
            None => "-".to_owned(),
        };
        let table =
            self.listing("The regret of each plan's sites in each scenario", "Sites of", &planned);
        self.indices().fold(
            table.with_numbers("Largest", planned.iter().map(largest)),
            |table, under| {
                let cell = |&own: &usize| match (
                    self.regrets.regret(own, under),
                    self.regrets.outcome(own, under),
                ) {
                    (Some(regret), _) => small_share_text(regret),
                    (_, Some(Outcome::BreaksLimits)) => "fails".to_owned(),
                    _ => "unknown".to_owned(),
                };
                table.with_numbers(&self.header(under), planned.iter().map(cell))
            },
        )
    }

    /// The figures that the regrets come from.
    pub(super) fn value_table(&self) -> Table {
        let planned = self.planned();
        let table = self.listing("Each plan's sites in each scenario", "Sites of", &planned);
        self.accounts().enumerate().fold(table, |table, (under, account)| {
            let cell = |&own: &usize| match self.regrets.outcome(own, under) {
                Some(Outcome::Value(cost)) if account.measure.is_cost() => {
                    account.money(Precision::new(cost, COST_DIGITS - 2).text(cost))
                }
                Some(Outcome::Value(value)) => account.measure.value(value),
                Some(Outcome::BreaksLimits) => "fails".to_owned(),
                _ => "unknown".to_owned(),
            };
            table.with_numbers(&self.header(under), planned.iter().map(cell))
        })
    }
}
