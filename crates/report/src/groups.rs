//! The service that each value of a column gets, such as each district.

use std::collections::HashMap;

use pmedian::Plan;
use pmedian_plot::plan::Table;
use pmedian_text::count_text;
use serde::Serialize;

use crate::account::Account;
use crate::coverage::{Coverage, reach_of};
use crate::numbers::share_text;
use crate::tables::{amounts, clipped, or_dash};

/// The summary and the page list no more. The JSON and the workbook have them all.
const MOST_LISTED: usize = 500;

/// The rows that have one value. It is an item of the JSON's `by`.
#[derive(Default, Serialize)]
pub(crate) struct Group {
    /// Empty for the rows that have none.
    pub(crate) value: String,
    pub(crate) points: usize,
    pub(crate) weight: f64,
    pub(crate) mean_distance: Option<f64>,
    pub(crate) max_distance: Option<f64>,
    /// Of the group's own weight. Empty if it has none.
    pub(crate) coverage: Vec<Coverage>,
    pub(crate) unserved_weight: f64,
}

impl Account<'_> {
    /// In the order of their values, numbers first. None unless a column was given.
    pub(crate) fn groups(&self, plan: &Plan) -> Option<Vec<Group>> {
        let (study, values) = (self.scenario.study(), self.scenario.groups().ok()??);
        let (mut groups, mut places) = (Vec::<Group>::new(), HashMap::new());
        let mut group_of = Vec::with_capacity(values.len());
        for (value, weight) in values.iter().zip(study.weights()) {
            let place = *places.entry(value).or_insert_with(|| {
                groups.push(Group { value: value.to_string(), ..Group::default() });
                groups.len() - 1
            });
            groups[place].points += 1;
            groups[place].weight += weight;
            group_of.push(place);
        }
        for &(row, share) in plan.unserved() {
            groups[group_of[row as usize]].unserved_weight += share * study.weights()[row as usize];
        }
        let mut served = vec![Vec::new(); groups.len()];
        let measured = plan.services().iter().filter(|_| self.scenario.has_distances());
        for service in measured.filter(|it| study.has_demand(it.row as usize)) {
            let weight = service.share * study.weights()[service.row as usize];
            served[group_of[service.row as usize]].push((service.distance, weight));
        }
        let reaches: Vec<_> =
            self.coverage.iter().map(|it| (it.distance, reach_of(study, it.distance))).collect();
        groups.iter_mut().zip(served).for_each(|(group, parts)| group.serve(&parts, &reaches));
        let number = |group: &Group| group.value.parse().unwrap_or(f64::INFINITY);
        groups.sort_by(|a, b| number(a).total_cmp(&number(b)).then_with(|| a.value.cmp(&b.value)));
        Some(groups)
    }

    pub(crate) fn group_table(&self) -> Option<Table> {
        let (all, column) = (self.by.as_ref()?, self.scenario.group_column()?);
        let groups = &all[..all.len().min(MOST_LISTED)];
        let part = match groups.len() < all.len() {
            true => format!(": the first {MOST_LISTED} of {}", count_text(all.len())),
            false => String::new(),
        };
        let weight = amounts(groups.iter().map(|group| group.weight), self.total_weight);
        let mut table = Table::new(format!("By {}{part}", clipped(column)))
            .with_words(&clipped(column), groups.iter().map(|group| clipped(group.name())))
            .with_numbers("Points", groups.iter().map(|group| count_text(group.points)))
            .with_numbers("Weight", groups.iter().map(|group| weight.text(group.weight)));
        table =
            self.with_distances(table, groups.iter().map(|it| [it.mean_distance, it.max_distance]));
        for (index, coverage) in self.coverage.iter().enumerate() {
            let share =
                |group: &Group| or_dash(group.coverage.get(index).map(|it| share_text(it.share)));
            let header = format!("≤ {}", self.distance_words(coverage.distance));
            table = table.with_numbers(&header, groups.iter().map(share));
        }
        if self.scenario.study().may_leave_unserved() {
            let left = groups.iter().map(|group| weight.text(group.unserved_weight));
            table = table.with_numbers("Not served", left);
        }
        Some(table)
    }
}

impl Group {
    pub(crate) fn name(&self) -> &str {
        if self.value.is_empty() { "(blank)" } else { &self.value }
    }

    /// Takes the distance and the weight of each part that is served.
    fn serve(&mut self, parts: &[(f64, f64)], reaches: &[(f64, f64)]) {
        let within =
            |reach: f64| parts.iter().filter(|it| it.0 <= reach).fold(0.0, |sum, it| sum + it.1);
        let served = within(f64::INFINITY);
        let carried: f64 = parts.iter().map(|(distance, weight)| distance * weight).sum();
        self.mean_distance = (served > 0.0).then(|| carried / served);
        self.max_distance = parts.iter().map(|part| part.0).reduce(f64::max);
        let all = served + self.unserved_weight;
        let coverage = |&(distance, reach)| Coverage { distance, share: within(reach) / all };
        self.coverage = reaches.iter().filter(|_| all > 0.0).map(coverage).collect();
    }
}
