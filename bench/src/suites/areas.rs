//! Where one may build: on land, and out of many polygons.

use std::f64::consts::TAU;

use anyhow::Result;
use pmedian::{Area, Options, Point, Problem, Study};
use pmedian_formats::{ReadOptions, land, read_demand};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use super::network::prove_anywhere;
use crate::cases::Case;
use crate::runner::Runner;

const P: usize = 10;
const POLYGONS: usize = 100;
const CORNERS: u32 = 1000;
/// So many of the polygons lie over sites of the best plan that has no areas.
const OVER_SITES: usize = 5;

pub(super) fn cities(runner: &mut Runner) -> Result<()> {
    let Some(file) = runner.wants("network/areas").then(|| runner.cities()).flatten() else {
        return Ok(());
    };
    let cities = read_demand(file, &ReadOptions::default())?.demand;
    let best = pmedian::solve(&Problem::new(&cities, P)?, &Options::default())?.solution;
    let rng = &mut seeded_rng(1, &[]);
    let polygon = |index: usize| {
        let drawn = Point::new(rng.random_range(-124.0..-70.0), rng.random_range(26.0..48.0));
        let centre = if index < OVER_SITES { best.new_sites()[index] } else { drawn };
        let (size, phase) = (rng.random_range(0.3..1.5), rng.random_range(0.0..TAU));
        // Five lobes, with a ragged edge.
        let corner = |corner: u32| {
            let angle = TAU * f64::from(corner) / f64::from(CORNERS);
            let radius = size * (rng.random_range(1.0..1.02) + 0.25 * (5.0 * angle + phase).sin());
            Point::new(centre.x + radius * angle.cos(), centre.y + radius * angle.sin())
        };
        vec![(0..CORNERS).map(corner).collect()]
    };
    let barred = Area::new(cities.metric(), (0..POLYGONS).map(polygon).collect())?;
    let study = Study::builder(cities).inside(land()).outside(barred).build()?;
    let work = "US cities, p = 10, on land and out of 100 polygons of 1,000 corners";
    prove_anywhere(runner, work, &Case::new("network/areas", study, Some(P)), 2.0)
}
