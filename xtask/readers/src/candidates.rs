//! Sites at the points: their proven optima, and their distances on roads.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};
use pmedian::{
    Demand, DistanceTable, HowMany, Metric, Options, Placement, RoadUnit, Site, Study, TableColumn,
    Unit, Unmonitored, solve_study,
};
use pmedian_experiment::discrete::Costs;
use pmedian_experiment::geom::seeded_rng;
use pmedian_experiment::{Config, Experiment};
use pmedian_roads::{Candidates, Places, RoadMap};
use rand::RngExt;
use rand::seq::IndexedRandom;

/// The best p candidates and a lower bound, by the product's own solver.
pub(crate) fn prove(costs: &Costs, p: usize, gap: f64) -> Result<(Vec<usize>, f64), String> {
    let solve = || -> Result<_> {
        let columns = (0..costs.candidates()).map(|site| TableColumn::dense(costs.at(site).into()));
        let study = Study::builder_without_positions(vec![1.0; costs.points()])
            .candidates(vec![Site::default(); costs.candidates()])
            .table(DistanceTable::new(costs.points(), columns.collect())?)
            .build()?;
        let options = Options::default().with_gap(gap.max(1e-8)).with_time_limit(None);
        let answer = solve_study(&study, HowMany::Exactly(p), &options, &Unmonitored)?;
        let (plan, bound) = answer.plan.zip(answer.lower_bound).context("there is no plan")?;
        let index = |placement| match placement {
            Placement::Candidate(index) => Some(index),
            _ => None,
        };
        Ok((plan.new_placements().into_iter().filter_map(index).collect(), bound))
    };
    solve().map_err(|cause| cause.to_string())
}

/// Demand at nodes of the roads. The weights, from 1 to 9, are not whole, so that no two plans tie.
pub(crate) fn random_nodes(roads: &RoadMap, config: &Config) -> Result<Demand> {
    let (mut nodes, mut seen) = (roads.lines().concat(), HashSet::new());
    nodes.retain(|node| seen.insert([node.x, node.y].map(f64::to_bits)));
    let (count, mut rng) = (nodes.len(), seeded_rng(config.seed, &[]));
    ensure!(
        config.points <= count,
        "`points` is {}, but the roads have {count} nodes",
        config.points
    );
    let points: Vec<_> = nodes.sample(&mut rng, config.points).copied().collect();
    let weights = points.iter().map(|_| rng.random_range(1.0..9.0)).collect();
    Ok(Demand::new(Metric::GreatCircle(Unit::Kilometres), points, weights)?)
}

/// The experiment with minutes by car between its points.
pub(crate) fn on_roads(experiment: Experiment, roads: &RoadMap) -> Result<Experiment> {
    let demand = &experiment.maps()[0].1;
    ensure!(demand.metric() != Metric::Euclidean, "--roads needs longitudes and latitudes");
    let places = Places::new(demand.points(), Candidates::Listed(demand.points()));
    let placed = roads.place(&places, RoadUnit::Minutes)?;
    placed.notes.iter().for_each(|note| eprintln!("{note}"));
    let columns = placed.network.table().columns();
    Ok(experiment.with_distances(|point, site| columns[site].distance(point))?)
}
