//! What lies under the marks: sea and land, rivers, borders, towns, roads and a street map.

mod atlas;
mod barred;
mod clip;
mod earth;
mod layer;
mod locator;
mod street_map;
mod towns;

use pmedian_geom::Point;
use serde::Serialize;

use super::PlanMap;
use super::projection::{Projection, Surface, VIEW};
use super::scene::Scene;
use super::thin::{Detail, Line, pack};
pub(super) use barred::BARRED;
use earth::Earth;
pub(super) use layer::Layer;
pub(super) use locator::{LOCATOR, Locator};
use street_map::StreetMap;
pub(super) use towns::{Labels, Town};

/// Warmer than a border, so that the two are told apart.
pub(super) const ROAD: &str = "#b98d4f";
/// On a view narrower than this, the atlas's errors would put much of a port in the sea.
const LEAST_KILOMETRES: f64 = 8.0;
/// A view narrower than this may show nothing that a reader knows, and gets a locator.
const CITY_KILOMETRES: f64 = 150.0;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Ground {
    /// From the atlas, lowest first. A street map covers them.
    pub(super) layers: Vec<Layer>,
    /// The layer to which service areas are confined, where its coast is fine enough for that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) land: Option<usize>,
    /// Drawn over the service areas.
    pub(super) overlays: Vec<Layer>,
    pub(super) towns: Vec<Town>,
    #[serde(skip_serializing_if = "Option::is_none")]
    street_map: Option<StreetMap>,
    #[serde(skip)]
    pub(super) locator: Option<Locator>,
    #[serde(skip)]
    pub(super) has_barred: bool,
    #[serde(skip)]
    pub(super) credits: Vec<String>,
}

impl Ground {
    pub(super) fn new(map: &PlanMap<'_>, projection: &Projection, detail: Detail) -> Self {
        let barred =
            map.study.map_or(Vec::new(), |study| barred::layers(study, projection, detail));
        let mut ground =
            Self { has_barred: !barred.is_empty(), overlays: barred, ..Self::default() };
        let Some(earth) = Earth::new(projection, map.crs) else { return ground };
        let kilometres = VIEW[0] * earth.kilometres_to_a_pixel();

        if kilometres >= LEAST_KILOMETRES {
            ground.layers = atlas::layers(&earth, detail);
            ground.towns = towns::around(&earth, detail.reach);
        }
        match kilometres < CITY_KILOMETRES {
            true => ground.locator = Some(Locator::new(earth.middle, map.unit())),
            false => ground.land = Some(1),
        }
        ground.credits.push(pmedian_atlas::CREDIT.to_owned());
        if let Some((roads, credit)) = &map.roads {
            ground.overlays.push(road_layer(&earth, roads, detail));
            ground.credits.push(credit.clone());
        }
        ground.overlays.extend(beyond_the_horizon(projection));
        ground
    }

    pub(super) fn add_street_map(&mut self, map: &PlanMap<'_>, projection: &Projection) {
        if let Some((tiles, earth)) = map.tiles.as_ref().zip(Earth::new(projection, map.crs)) {
            self.street_map = Some(StreetMap::new(tiles, &earth));
            self.credits.push(tiles.credit());
        }
    }

    /// The one server that the page may ask for images.
    pub(super) fn tile_server(&self) -> Option<&str> {
        self.street_map.as_ref().map(|street_map| street_map.origin.as_str())
    }
}

/// As many of the roads as fit, from the first.
fn road_layer(earth: &Earth<'_>, roads: &[Vec<Point>], detail: Detail) -> Layer {
    /// Roads that were any coarser would be of no use: better to leave the last ones out.
    const COARSEST_PIXELS: f64 = 0.4;
    let detail = detail.with_bytes(3 * detail.bytes);
    let line = |road: &Vec<Point>| Vec::from_iter(road_line(earth, road, detail));
    let (unit, paths) = pack(&roads.iter().map(line).collect::<Vec<_>>(), detail, COARSEST_PIXELS);
    let mut bytes = 0;
    let fitting = paths.into_iter().take_while(|path| {
        bytes += path.len();
        bytes <= detail.bytes
    });
    Layer { path: fitting.collect(), unit, colour: ROAD, width: Some(1.1) }
}

/// For each facility, the roads that it reaches in its colour. Together they fit the detail's bytes.
pub(super) fn reach_layers(
    scene: &Scene<'_>,
    reach: &[Vec<Vec<Point>>],
    colours: impl Iterator<Item = &'static str>,
    detail: Detail,
) -> Vec<Layer> {
    let Some(earth) = Earth::new(&scene.projection, scene.map.crs) else { return Vec::new() };
    let lines = |roads: &Vec<Vec<Point>>| {
        roads.iter().filter_map(|road| road_line(&earth, road, detail)).collect()
    };
    let (unit, paths) = pack(&reach.iter().map(lines).collect::<Vec<_>>(), detail, f64::INFINITY);
    let layer = |(path, colour)| Layer { path, unit, colour, width: Some(2.0) };
    paths.into_iter().zip(colours).map(layer).collect()
}

fn road_line(earth: &Earth<'_>, road: &[Point], detail: Detail) -> Option<Line> {
    let pixels: Vec<_> = road.iter().filter_map(|&point| earth.pixel(point)).collect();
    Line::new(&pixels, detail, |_| false)
}

/// Blanks the far hemisphere of a wide region, which its projection smears around the near one.
fn beyond_the_horizon(projection: &Projection) -> Option<Layer> {
    let Surface::Region { middle } = projection.surface else { return None };
    let ([x, y], r) = (projection.pixel(middle), std::f64::consts::SQRT_2 * projection.scale);
    (r < 2.0 * VIEW[0]).then(|| {
        let disc = format!("M{x:.0} {:.0}a{r:.0} {r:.0} 0 1 0 0.1 0z", y - r);
        let path = format!("M-9000-9000H9000V9000H-9000z{disc}");
        Layer { path, unit: 1.0, colour: "#fff", width: None }
    })
}
