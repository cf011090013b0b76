//! Figures 1 and 3: the demand, its strata and its weights.

use anyhow::Result;
use pmedian_experiment::{Config, Experiment, Sampling};
use pmedian_figures::{Colour, Marker, Panel, Style};
use pmedian_geom::{Demand, Point, seeded_rng};
use pmedian_sampling::Tessellation;
use pmedian_surfaces::{Kriging, Variogram};

use super::super::workers::Workers;
use super::Captioned;
use crate::labels;

/// The steps between kriged nodes along a side: eight to a wave of the weak surface.
const KRIGING_STEPS: usize = 40;

/// The most points that a panel shows of a map.
const MOST_DOTS: usize = 5000;

/// The least weight for each size of dot, as a multiple of the mean.
const WEIGHTS: [(f64, f64, &str); 4] = [
    (10.0, 15.0, "10 times the mean weight or more"),
    (2.0, 9.0, "2 to 10 times"),
    (0.5, 5.0, "half to twice"),
    (0.0, 2.5, "under half"),
];

/// What a caption must add about the shape of a map.
pub(super) fn stretched(config: &Config) -> &'static str {
    if config.demand.is_some() { " The box around the demand is drawn as a square." } else { "" }
}

/// Some of the first map's points, as places in the unit square, with their weights.
fn dots(experiment: &Experiment) -> Vec<(Point, f64)> {
    let demand = &experiment.maps()[0].1;
    let rows = demand.points().iter().zip(demand.weights());
    let rows = rows.step_by(demand.points().len().div_ceil(MOST_DOTS));
    rows.map(|(&point, &weight)| (experiment.region().place(point), weight)).collect()
}

fn with_demand(panel: Panel, experiment: &Experiment, colour: Colour) -> Panel {
    let style = Style::new(colour, Marker::Dot, 3.5).with_label("demand point");
    panel.with_points(dots(experiment).into_iter().map(|dot| dot.0), style)
}

pub(super) fn figure_1(experiment: &Experiment) -> Captioned {
    let (config, region, demand) =
        (experiment.config(), experiment.region(), &experiment.maps()[0].1);
    let square = config.strata.iter().find_map(|sampling| match *sampling {
        Sampling::Stratified(grid) if !grid.is_hexagonal() => Some(grid),
        _ => None,
    });
    let grid = square.unwrap_or_else(|| Tessellation::square(6, 6).expect("the paper's own grid"));
    let rows = region.strata(demand, grid).draw(&mut seeded_rng(config.seed, &[]));
    let panel =
        Panel::map(labels::sampling(&grid.to_string())).with_grid(grid.columns(), grid.rows());
    let panel = with_demand(panel, experiment, Colour::GREY).with_points(
        rows.iter().map(|&row| region.place(demand.points()[row])),
        Style::new(Colour::RED, Marker::Square, 7.0).with_label("sampled point"),
    );
    let caption = format!(
        "A geographically stratified random sample: one point from each of {} strata.{}",
        rows.len(),
        stretched(config)
    );
    Captioned::new(caption, 1, vec![panel])
}

pub(super) fn figure_3(experiment: &Experiment, workers: Workers) -> Result<Captioned> {
    if experiment.config().demand.is_some() {
        return Ok(given_weights(experiment));
    }
    let maps = &experiment.maps()[..experiment.config().surfaces.len()];
    let mut panels = vec![with_demand(Panel::map("demand points"), experiment, Colour::BLACK)];
    panels.extend(workers.map(maps, |(map, demand)| {
        let panel = Panel::map(format!("{} weights", map.surface));
        Ok(panel.with_surface(krige(demand).unwrap_or_default()))
    })?);
    let caption = "The demand points and their weight surfaces on one scale, by ordinary kriging \
                   with a fitted spherical variogram."
        .to_owned();
    Ok(Captioned::new(caption, 3, panels))
}

fn krige(demand: &Demand) -> Option<Vec<Vec<f64>>> {
    let kriging = Kriging::new(demand, Variogram::fit(demand)?)?;
    let nodes = || (0..=KRIGING_STEPS).map(|step| step as f64 / KRIGING_STEPS as f64);
    nodes().map(|v| nodes().map(|u| kriging.estimate(Point::new(u, v))).collect()).collect()
}

/// Real weights, such as those of towns, make no smooth surface.
fn given_weights(experiment: &Experiment) -> Captioned {
    let demand = &experiment.maps()[0].1;
    let mean = demand.total_weight() / demand.points().len() as f64;
    let (mut dots, mut panel) = (dots(experiment), Panel::map("given weights"));
    for (class, (least, size, label)) in WEIGHTS.into_iter().enumerate() {
        let heavy = dots.extract_if(.., |dot| dot.1 >= least * mean).map(|dot| dot.0);
        let colour = Colour::ordered(0.85 - 0.27 * class as f64);
        panel = panel.with_points(heavy, Style::new(colour, Marker::Dot, size).with_label(label));
    }
    let caption = format!("The demand points by weight.{}", stretched(experiment.config()));
    Captioned::new(caption, 1, vec![panel])
}
