//! An answer in words and tables, which the summary and the page share.

use pmedian::{Options, Status};
use pmedian_geom::Bounds;
use pmedian_plot::plan::Table;

use super::answer::{Answer, Facility, Target};
use crate::numbers::{
    COST_DIGITS, Precision, bound_text, cost_text, count_text, counted, gap_text, share_text,
    short_text,
};

const DISTANCE_DIGITS: usize = 4;

impl Answer<'_> {
    /// What is proven, in plain words.
    pub(super) fn verdict(&self) -> String {
        let mut rival = format!("no plan with {}", counted(self.p, "facility", "facilities"));
        if self.facilities.iter().any(|facility| facility.fixed) {
            rival += " that keeps the fixed sites";
        }
        let proven = match self.gap {
            Some(gap) if gap <= 0.0 => format!("{rival} costs less"),
            Some(gap) if gap < 1.0 => format!("{rival} can save more than {}", gap_text(gap)),
            _ => "a cheaper plan may exist".to_owned(),
        };
        let status = match self.outcome.status {
            Status::Optimal if self.gap > Some(Options::default().gap) => {
                "Proven to within the gap asked for"
            }
            Status::Optimal => "Proven optimal",
            Status::TimeLimit => "The best plan found within the time limit",
            Status::Interrupted => "The best plan found before the interruption",
            Status::PrecisionLimit => "The proof ended at the limit of the arithmetic's precision",
            _ => "No proof was sought",
        };
        format!("{status}: {proven}.")
    }

    /// How far `--mean-distance` was met, in plain words.
    pub(super) fn target_verdict(&self) -> Option<String> {
        let Target { mean_distance, reached, proven_least } = self.target?;
        let target =
            format!("a mean distance of {}", self.with_units(short_text(mean_distance, 12)));
        Some(match (reached, proven_least) {
            (true, true) => format!("p = {} is proven the least that reaches {target}.", self.p),
            (true, false) => {
                format!("p = {} reaches {target}; a smaller p is not ruled out.", self.p)
            }
            (false, _) => format!("The search ended at p = {} without reaching {target}.", self.p),
        })
    }

    /// The headline figures, each with its label.
    pub(super) fn figures(&self) -> Vec<(&'static str, String)> {
        let distance = |value| Some(self.with_units(short_text(value, DISTANCE_DIGITS)));
        let figures = [
            ("Cost", Some(cost_text(self.cost))),
            ("Lower bound", self.lower_bound.map(bound_text)),
            ("Gap", self.gap.map(gap_text)),
            ("Mean distance", distance(self.mean_distance)),
            ("Longest distance", distance(self.max_distance)),
        ];
        figures.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
    }

    /// What was solved, and what its cost measures.
    pub(super) fn scope(&self) -> String {
        let distance = match self.units {
            Some(units) => format!("great-circle distance in {units}"),
            None => "straight-line distance".to_owned(),
        };
        let points = counted(self.points, "demand point", "demand points");
        let weight = short_text(self.total_weight, 7);
        format!("{points} of total weight {weight}. Cost is weight times {distance}.")
    }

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

    pub(super) fn coverage_table(&self) -> Table {
        let table = Table::new("Demand by distance to its facility");
        let table = table.with_words("Within", ["Share".to_owned()]);
        self.coverage.iter().fold(table, |table, coverage| {
            let distance = self.with_units(short_text(coverage.distance, 8));
            table.with_numbers(&distance, [share_text(coverage.share)])
        })
    }

    fn with_units(&self, number: String) -> String {
        match self.units {
            Some(units) => format!("{number} {units}"),
            None => number,
        }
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
