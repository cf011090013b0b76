//! What the page's scripts read. The types of `web/data.js` say the same.

use pmedian_geom::Metric;
use serde::Serialize;

use super::PlanMap;
use super::dots::MOST_DOTS;
use super::grid::Grid;
use super::ground::Ground;
use super::layout::{Layout, MOST_NUMBERED};
use super::path::{Pixel, rounded};
use super::projection::VIEW;
use super::scene::{Outlines, Scale, Scene};

const NAME_BYTES: usize = 1_500_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PageData<'a> {
    distance_symbol: &'static str,
    dots: Vec<DotData>,
    layouts: &'a [Layout],
    #[serde(flatten)]
    map: Option<MapData<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct MapData<'a> {
    view: Pixel,
    extent: Pixel,
    in_degrees: bool,
    distance_name: &'static str,
    bar_symbol: &'static str,
    most_numbered: usize,
    longest_step: f64,
    scales: Vec<Scale>,
    ground: &'a Ground,
    grid: &'a Grid,
    outlines: &'a Outlines,
    candidates: Vec<(Pixel, String)>,
    today: &'a [(Pixel, String)],
}

/// The pixel, radius, weight, count of points, position, name and row (from 1) of a dot.
type DotData = (Pixel, f64, f64, usize, [f64; 2], String, usize);

/// The rows that a page with no map lists, heaviest first.
pub(super) fn listed_rows(map: &PlanMap<'_>) -> Vec<usize> {
    let weights = map.study.map_or(&[][..], |study| study.weights());
    let mut rows = Vec::from_iter(0..weights.len());
    rows.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    rows.truncate(MOST_DOTS);
    rows
}

/// A name that leaves room for this many others.
fn cut_short(name: Option<String>, names: usize) -> String {
    let (mut name, longest) = (name.unwrap_or_default(), (NAME_BYTES / names).min(200));
    if name.len() > longest {
        name.replace_range(name.floor_char_boundary(longest).., "…");
    }
    name
}

impl<'a> PageData<'a> {
    pub(super) fn new(scene: &'a Scene<'_>, layouts: &'a [Layout]) -> Self {
        let names = scene.dots.len() + scene.candidates.len();
        let dots = scene.dots.iter().map(|dot| {
            let name = cut_short((scene.map.point_name)(dot.index), names);
            let (radius, position) = (scene.radius(dot.weight), [dot.point.x, dot.point.y]);
            (dot.pixel.map(rounded), radius, dot.weight, dot.count, position, name, dot.index + 1)
        });
        let candidate = |&(at, index)| (at, cut_short((scene.map.candidate_name)(index), names));
        let map = MapData {
            view: VIEW,
            extent: scene.projection.extent,
            in_degrees: matches!(scene.metric, Metric::GreatCircle(_)),
            distance_name: scene.map.distance_name,
            bar_symbol: scene.bar_unit().0,
            most_numbered: MOST_NUMBERED,
            longest_step: scene.projection.longest_step(),
            scales: scene.scales(),
            ground: &scene.ground,
            grid: &scene.grid,
            outlines: &scene.outlines,
            candidates: scene.candidates.iter().map(candidate).collect(),
            today: &scene.today,
        };
        let distance_symbol = scene.distance_symbol();
        Self { distance_symbol, dots: dots.collect(), layouts, map: Some(map) }
    }

    pub(super) fn without_map(map: &PlanMap<'_>, layouts: &'a [Layout]) -> Self {
        let (rows, weights) = (listed_rows(map), map.study.map_or(&[][..], |it| it.weights()));
        let dot = |&row: &usize| {
            let name = cut_short((map.point_name)(row), rows.len());
            ([0.0; 2], 0.0, weights[row], 1, [0.0; 2], name, row + 1)
        };
        let distance_symbol = map.study.and_then(|study| study.units()).unwrap_or_default();
        Self { distance_symbol, dots: rows.iter().map(dot).collect(), layouts, map: None }
    }
}
