//! One plan on the map: its sites, their areas and colours, and the site of each dot.

use pmedian_geom::{Demand, Solution};
use serde::Serialize;

use super::areas::{Area, service_areas};
use super::path::{Pixel, push_line, rounded};
use super::scene::Scene;

/// Okabe and Ito's colours and some of Paul Tol's, all dark enough to show as small dots.
pub(super) const PALETTE: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#aa4499", "#c98a00", "#332288", "#3a9fd6", "#882255",
    "#7f8a1e", "#cc6677",
];

/// Sites carry their numbers while no more than this many are in view.
pub(super) const MOST_NUMBERED: usize = 60;

#[derive(Serialize)]
pub(super) struct Layout {
    pub(super) sites: Vec<Site>,
    /// Path data of the borders between areas.
    pub(super) borders: String,
    /// For each dot, the site nearest to it.
    pub(super) owners: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct Site {
    pub(super) at: Pixel,
    /// The coordinates, from which the page works out distances.
    position: [f64; 2],
    pub(super) fixed: bool,
    pub(super) colour: &'static str,
    /// Path data of its service area.
    pub(super) area: String,
}

impl Layout {
    pub(super) fn new(scene: &Scene, solution: &Solution) -> Self {
        let (projection, points) = (&scene.projection, solution.sites());
        let vectors: Vec<_> = points.iter().map(|&point| projection.vector(point)).collect();
        let areas = service_areas(projection, &vectors);
        let fixed_count = points.len() - solution.new_sites().len();
        let site = |(index, colour): (usize, usize)| {
            let mut area = String::new();
            areas[index].rings.iter().for_each(|ring| push_line(&mut area, ring));
            Site {
                at: projection.vector_pixel(vectors[index]).map(rounded),
                position: [points[index].x, points[index].y],
                fixed: index < fixed_count,
                colour: PALETTE[colour],
                area,
            }
        };
        let dots = scene.dots.iter().map(|dot| [dot.point.x, dot.point.y, 1.0]);
        Self {
            sites: colours(&areas).into_iter().enumerate().map(site).collect(),
            borders: areas.iter().map(|area| area.borders.as_str()).collect(),
            // Dots are refused only if they span under 1e-100, where one site is as near as another.
            owners: Demand::from_rows(scene.metric, dots)
                .map_or_else(|_| vec![0; scene.dots.len()], |dots| dots.assign(points).sites),
        }
    }
}

/// Gives each area the least used of the colours that the fewest of its neighbours have.
fn colours(areas: &[Area]) -> Vec<usize> {
    let mut uses = [0_usize; PALETTE.len()];
    let mut colours: Vec<usize> = Vec::with_capacity(areas.len());
    for area in areas {
        let clashes = |colour| {
            area.neighbours.iter().filter(|&&other| colours.get(other) == Some(&colour)).count()
        };
        let colour = (0..PALETTE.len()).min_by_key(|&c| (clashes(c), uses[c])).unwrap_or(0);
        uses[colour] += 1;
        colours.push(colour);
    }
    colours
}
