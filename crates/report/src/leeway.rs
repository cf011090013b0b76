//! The area in which each facility could stand, in the analyst's terms.

use pmedian::{Leeway, Point};
use pmedian_plot::plan::Table;
use pmedian_scenario::Scenario;
use pmedian_text::count_text;
use serde::Serialize;
use serde_json::Value;

use crate::account::Account;
use crate::numbers::{Precision, given_text};
use crate::tables::clipped;

/// An item of the JSON's `leeway`. Its distances are straight, in the unit of the study's.
#[derive(Serialize)]
pub(crate) struct Area {
    pub(crate) facility: usize,
    percent: f64,
    pub(crate) anywhere: bool,
    pub(crate) shortest_move: Option<f64>,
    pub(crate) longest_move: Option<f64>,
    #[serde(serialize_with = "pairs")]
    pub(crate) edge: Vec<Point>,
}

fn pairs<S: serde::Serializer>(edge: &[Point], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(edge.iter().map(|point| [point.x, point.y]))
}

/// One for each facility that is not fixed.
pub(crate) fn areas(scenario: &Scenario, leeways: &[Leeway], percent: f64) -> Vec<Area> {
    let (study, detour) = (scenario.study(), scenario.terms().detour.unwrap_or(1.0));
    let area = |(index, own): (usize, &Leeway)| {
        let straight = |length| (!own.is_anywhere).then(|| study.finish(length) / detour);
        Area {
            facility: index + 1,
            percent,
            anywhere: own.is_anywhere,
            shortest_move: straight(own.shortest),
            longest_move: straight(own.longest),
            edge: own.edge.clone(),
        }
    };
    leeways.iter().enumerate().skip(study.fixed().len()).map(area).collect()
}

impl Account<'_> {
    /// One for each facility, and empty where it has no area.
    pub(crate) fn leeway_rings(&self) -> Vec<Vec<Point>> {
        self.findings
            .leeway_of(self.answer)
            .into_iter()
            .flatten()
            .map(|it| it.edge.clone())
            .collect()
    }

    /// Each edge, with the properties of its feature in GeoJSON.
    pub(crate) fn leeway_features(&self) -> Vec<(&[Point], Value)> {
        let properties = |area: &Area| {
            let mut fields = serde_json::json!(area);
            fields.as_object_mut().map(|fields| fields.remove("edge"));
            fields["role"] = "leeway".into();
            fields
        };
        self.leeway.iter().flatten().map(|area| (&*area.edge, properties(area))).collect()
    }

    pub(crate) fn leeway_table(&self) -> Option<Table> {
        let areas = self.leeway.as_ref().filter(|areas| !areas.is_empty())?;
        let longest = areas.iter().filter_map(|area| area.longest_move).fold(0.0, f64::max);
        let (digits, names) = (Precision::new(longest, 3), self.site_labels());
        let length = |length: Option<f64>| {
            length.map_or("anywhere".to_owned(), |it| digits.text(it) + &self.unit_suffix())
        };
        let percent = given_text(areas[0].percent);
        let table = Table::new(format!("How far one facility can move, at {percent}% more cost"))
            .with_numbers("#", areas.iter().map(|area| count_text(area.facility)))
            .with_words("Site", areas.iter().map(|it| clipped(&names[it.facility - 1])))
            .with_numbers("In any direction", areas.iter().map(|it| length(it.shortest_move)))
            .with_numbers("In the best", areas.iter().map(|it| length(it.longest_move)));
        Some(table)
    }
}
