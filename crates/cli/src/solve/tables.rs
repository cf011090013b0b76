//! An answer in tables.

use pmedian_geom::Bounds;
use pmedian_plot::plan::Table;
use serde_json::Value;

use super::answer::{Answer, Facility};
use crate::numbers::{
    COST_DIGITS, DISTANCE_DIGITS, Precision, count_text, gap_text, share_text, short_text,
};

impl Answer<'_> {
    /// One row for each facility. The extent of the demand sets the decimals of the positions.
    pub(super) fn facility_table(&self, bounds: Bounds) -> Table {
        let (all, sites) = (&self.facilities, self.outcome.solution.sites());
        let column =
            |cell: &dyn Fn(&Facility<'_>) -> String| all.iter().map(cell).collect::<Vec<_>>();
        let mut table = Table::new("Facilities").with_numbers("#", (1..=all.len()).map(count_text));
        if all.iter().any(|facility| facility.fixed) {
            let site = |facility: &Facility<'_>| match (&facility.name, facility.fixed) {
                (Some(name), _) => format!("{} (fixed)", clipped(name)),
                (None, true) => "fixed".to_owned(),
                (None, false) => "new".to_owned(),
            };
            table = table.with_words("Site", column(&site));
        }
        let extent = bounds.width().max(bounds.height());
        let ([x, y], position) = match self.units {
            Some(_) => (["Longitude", "Latitude"], Precision::new(extent.clamp(0.1, 1.0), 6)),
            None if extent > 0.0 => (["x", "y"], Precision::new(extent, 6)),
            None => (["x", "y"], Precision::new(1.0, 6)),
        };
        let whole_weights = all.iter().all(|facility| facility.weight.fract() == 0.0);
        let weight = Precision::new(self.total_weight, if whole_weights { 1 } else { 6 });
        let distance = Precision::new(self.mean_distance, DISTANCE_DIGITS);
        let distance =
            |value: Option<f64>| value.map_or("-".to_owned(), |value| distance.text(value));
        let nearest = |facility: &Facility<'_>| match &facility.nearest_name {
            Some(name) => clipped(name),
            None => format!("point {}", facility.nearest_point),
        };
        let units = self.units.unwrap_or("distance");
        table
            .with_numbers(x, sites.iter().map(|site| position.bare(site.x)))
            .with_numbers(y, sites.iter().map(|site| position.bare(site.y)))
            .with_numbers("Points", column(&|f| count_text(f.points)))
            .with_numbers("Weight", column(&|f| weight.text(f.weight)))
            .with_numbers("Share", column(&|f| share_text(f.weight / self.total_weight)))
            .with_numbers(&format!("Mean {units}"), column(&|f| distance(f.mean_distance)))
            .with_numbers(&format!("Max {units}"), column(&|f| distance(f.max_distance)))
            .with_words("Nearest", column(&nearest))
    }

    /// A header, and then each facility's fields of the JSON with every digit.
    pub(super) fn facility_rows(&self) -> Vec<[String; 12]> {
        let [x, y] = if self.units.is_some() { ["lon", "lat"] } else { ["x", "y"] };
        #[rustfmt::skip]
        let header = [
            "facility", "name", x, y, "fixed", "points", "weight", "cost",
            "mean_distance", "max_distance", "nearest_point", "nearest_name",
        ];
        let row = |(index, facility): (usize, &Facility<'_>)| {
            let fields = serde_json::json!(facility);
            header.map(|name| match &fields[name] {
                _ if name == "facility" => (index + 1).to_string(),
                Value::Null => String::new(),
                Value::String(text) => text.clone(),
                other => other.to_string(),
            })
        };
        let rows = self.facilities.iter().enumerate().map(row);
        [header.map(String::from)].into_iter().chain(rows).collect()
    }

    pub(super) fn coverage_table(&self) -> Table {
        let table = Table::new("Demand by distance to its facility");
        let table = table.with_words("Within", ["Share".to_owned()]);
        self.coverage.iter().fold(table, |table, coverage| {
            let distance = self.with_units(short_text(coverage.distance, 8));
            table.with_numbers(&distance, [share_text(coverage.share)])
        })
    }
}

/// One row for each p.
pub(super) fn range_table(answers: &[Answer<'_>]) -> Table {
    let column =
        |cell: &dyn Fn(&Answer<'_>) -> String| answers.iter().map(cell).collect::<Vec<_>>();
    let savings = answers.windows(2).map(|pair| match pair[0].cost {
        0.0 => "-".to_owned(),
        before => share_text(1.0 - pair[1].cost / before),
    });
    let least = answers.iter().rfind(|answer| answer.cost > 0.0);
    let distance = Precision::new(least.map_or(0.0, |a| a.mean_distance), DISTANCE_DIGITS);
    let cost = Precision::new(least.map_or(0.0, |a| a.cost), COST_DIGITS);
    let bound = |a: &Answer<'_>| a.lower_bound.map_or("-".into(), |b| cost.text_toward_zero(b));
    let units = answers.first().and_then(|answer| answer.units).unwrap_or("distance");
    Table::new("Each number of facilities")
        .with_numbers("p", column(&|a| count_text(a.p)))
        .with_numbers("Cost", column(&|a| cost.text(a.cost)))
        .with_numbers("Lower bound", column(&bound))
        .with_numbers("Gap", column(&|a| a.gap.map_or("-".into(), gap_text)))
        .with_numbers("Saving", ["-".to_owned()].into_iter().chain(savings))
        .with_numbers(&format!("Mean {units}"), column(&|a| distance.text(a.mean_distance)))
        .with_numbers(&format!("Max {units}"), column(&|a| distance.text(a.max_distance)))
        .with_words("Status", column(&|a| a.status.replace('_', " ")))
}

/// A name cut to a length that a table can hold. The JSON has it whole.
fn clipped(name: &str) -> String {
    match name.trim().char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &name.trim()[..end]),
        None => name.trim().to_owned(),
    }
}
