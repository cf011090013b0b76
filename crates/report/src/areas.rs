//! Where one may build, in words.

use pmedian::{Area, Study};

use crate::next_best::listed;
use crate::numbers::counted;

/// Whether the land is among the areas, and the polygons to be in and out of.
fn counts(study: &Study) -> (bool, [usize; 2]) {
    let polygons = |areas: &[Area]| {
        areas.iter().filter(|area| area.name().is_none()).map(|area| area.polygons().len()).sum()
    };
    let is_on_land = study.inside().iter().any(|area| area.name().is_some());
    (is_on_land, [study.inside(), study.outside()].map(polygons))
}

pub(crate) fn scope(study: &Study) -> Option<String> {
    let (is_on_land, [inside, outside]) = counts(study);
    let polygons = |side: &str, count: usize| {
        (count > 0).then(|| format!("{side} {}", counted(count, "polygon", "polygons")))
    };
    let land = is_on_land.then(|| "on the land of the built-in map".to_owned());
    let places = [land, polygons("within", inside), polygons("outside", outside)];
    let shut = match study.barred_candidates().len() {
        0 => String::new(),
        count => format!(", which rules out {}", counted(count, "site", "sites")),
    };
    let places = listed(&Vec::from_iter(places.into_iter().flatten()));
    study.has_areas().then(|| format!("New facilities go only {places}{shut}."))
}

/// The options that gave the areas.
pub(crate) fn options(study: &Study) -> String {
    let (is_on_land, [inside, outside]) = counts(study);
    let all = [("--inside", inside > 0), ("--outside", outside > 0), ("--on-land", is_on_land)];
    listed(&Vec::from_iter(all.iter().filter(|it| it.1).map(|it| it.0.to_owned())))
}
