//! The layouts of the published instances' files.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use pmedian::{
    Demand, DistanceTable, Metric, Network, Objective, Road, RoadUnit, Site, Source, Study,
    StudyBuilder, TableColumn, Unit,
};

/// The study of a file of this set. `capacity` is for the files that leave it open.
pub(super) fn study(set: &str, file: &Path, capacity: Option<f64>) -> Result<Study> {
    let text = super::read(file)?;
    let study = match set {
        "pmed" => graph(&numbers(&text))?,
        "tsplib" => on_own_points(super::map(file)?, |_| None).round_down(true),
        "uncapacitated" => warehouses(&numbers(&text.replace("capacity", "0")), false)?,
        "split" => {
            let capacity = capacity.unwrap_or(f64::NAN).to_string();
            warehouses(&numbers(&text.replace("capacity", &capacity)), true)?
        }
        "whole" if file.extension().is_some_and(|end| end == "dat") => city(&numbers(&text))?,
        "whole" => clusters(&numbers(&text))?,
        "hard" => match text.strip_prefix("FILE:").and_then(|rest| rest.split_once('\n')) {
            Some((_, rest)) => simple_plants(&numbers(rest))?,
            None => single_source(&numbers(&text))?,
        },
        _ => bail!("there is no such set"),
    };
    Ok(study.build()?)
}

/// The words that are numbers.
pub(super) fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

/// OR-Library's `pmed`: `n edges p`, then `i j length`. Of repeated edges the last counts.
fn graph(numbers: &[f64]) -> Result<StudyBuilder> {
    let ([nodes, ..], edges) = numbers.as_chunks::<3>().0.split_first().context("it is empty")?;
    let mut lengths = BTreeMap::new();
    for &[i, j, length] in edges {
        let [i, j] = [i - 1.0, j - 1.0].map(|node| node as u32);
        // As minutes, the paths come out as the whole numbers that they are.
        lengths.extend([(i, j), (j, i)].map(|ends| (ends, 60_000 * length as u32)));
    }
    let roads = lengths.into_iter().map(|((from, to), length)| Road { from, to, length }).collect();
    let (nodes, all) = (*nodes as usize, Vec::from_iter(0..*nodes as u32));
    let network = Network::new(nodes, roads, RoadUnit::Minutes, all.clone(), all)?;
    let study = Study::builder_without_positions(vec![1.0; nodes]);
    Ok(study.candidates(vec![Site::default(); nodes]).table(network.table().clone()))
}

/// OR-Library's `cap`: `m n`, m times `capacity opening_cost`, and n times `demand` and m costs.
/// A cost is for a point's whole demand, so the demand is a load and every weight is 1.
fn warehouses(numbers: &[f64], capacitated: bool) -> Result<StudyBuilder> {
    let [m, n, rest @ ..] = numbers else { bail!("it is empty") };
    let (m, n) = (*m as usize, *n as usize);
    ensure!(rest.len() == 2 * m + n * (m + 1), "it does not have {m} sites and {n} points");
    let (sites, points) = rest.split_at(2 * m);
    let site = |&[capacity, cost]: &[f64; 2]| {
        Site::default().with_opening_cost(cost).with_capacity(capacitated.then_some(capacity))
    };
    let column = |index| points.chunks(m + 1).map(|point| point[index]).collect::<Vec<_>>();
    let table = DistanceTable::new(n, (1..=m).map(column).map(TableColumn::dense).collect())?;
    let study = Study::builder_without_positions(vec![1.0; n]).table(table);
    let study = study.candidates(sites.as_chunks().0.iter().map(site).collect());
    Ok(if capacitated { study.loads(column(0)).split(true) } else { study })
}

/// Fernandes and others: `plants depots customers`; the demands; `capacity opening_cost` for each
/// plant; unit costs, plants by depots; the same pairs for depots; unit costs, depots by customers.
pub(super) fn two_stage(text: &str) -> Result<Study> {
    let numbers = numbers(text);
    let (sizes, mut rest) = numbers.split_first_chunk::<3>().context("it is empty")?;
    let [plants, depots, customers] = sizes.map(|size| size as usize);
    let mut take = |count: usize| rest.split_off(..count).context("it is cut short");
    let table = |costs: &[f64], points: usize| {
        let columns = costs.chunks(points).map(|column| TableColumn::dense(column.into()));
        DistanceTable::new(points, columns.collect())
    };
    let plant =
        |&[most, cost]: &[f64; 2]| Source::default().with_capacity(most).with_opening_cost(cost);
    let depot =
        |&[most, cost]: &[f64; 2]| Site::default().with_capacity(most).with_opening_cost(cost);
    let study = Study::builder_without_positions(take(customers)?.into())
        .sources(take(2 * plants)?.as_chunks().0.iter().map(plant).collect())
        .inbound_table(table(take(plants * depots)?, depots)?)
        .candidates(take(2 * depots)?.as_chunks().0.iter().map(depot).collect())
        .table(table(take(depots * customers)?, customers)?);
    ensure!(rest.is_empty(), "it has more numbers than its sizes say");
    Ok(study.split(true).build()?)
}

/// UflLib: `m n 0`, then for each site `number opening_cost` and n costs.
fn simple_plants(numbers: &[f64]) -> Result<StudyBuilder> {
    let [m, n, _, sites @ ..] = numbers else { bail!("it is empty") };
    let (m, n) = (*m as usize, *n as usize);
    ensure!(sites.len() == m * (n + 2), "it does not have {m} sites and {n} points");
    let columns = sites.chunks(n + 2).map(|site| TableColumn::dense(site[2..].to_vec()));
    let sites = sites.chunks(n + 2).map(|site| Site::default().with_opening_cost(site[1]));
    let study = Study::builder_without_positions(vec![1.0; n]).candidates(sites.collect());
    Ok(study.table(DistanceTable::new(n, columns.collect())?))
}

/// `m n`, m capacities, m opening costs, n demands, and n times m costs for a point's whole demand.
fn single_source(numbers: &[f64]) -> Result<StudyBuilder> {
    let [m, n, rest @ ..] = numbers else { bail!("it is empty") };
    let (m, n) = (*m as usize, *n as usize);
    ensure!(rest.len() == 2 * m + n * (m + 1), "it does not have {m} sites and {n} points");
    let (loads, costs) = rest[2 * m..].split_at(n);
    let site = |at: usize| Site::default().with_capacity(rest[at]).with_opening_cost(rest[m + at]);
    let column = |at| TableColumn::dense(costs.chunks(m).map(|point: &[f64]| point[at]).collect());
    let study = Study::builder_without_positions(vec![1.0; n]).loads(loads.to_vec());
    let table = DistanceTable::new(n, (0..m).map(column).collect())?;
    Ok(study.table(table).candidates((0..m).map(site).collect()))
}

/// Osman and Christofides: `number optimum`, `n p capacity`, then `id x y demand`.
fn clusters(numbers: &[f64]) -> Result<StudyBuilder> {
    let [_, _, _, _, capacity, rest @ ..] = numbers else { bail!("it is empty") };
    let rows = rest.as_chunks().0.iter().map(|&[_, x, y, demand]| [x, y, *capacity, demand]);
    Ok(loaded_points(&rows.collect::<Vec<_>>())?.round_down(true))
}

/// Lorena and Senne: `n p`, then `x y capacity demand`.
fn city(numbers: &[f64]) -> Result<StudyBuilder> {
    loaded_points(numbers.get(2..).context("it is empty")?.as_chunks().0)
}

/// Máximo, Cordeau and Nascimento: lines of `lat lon`, and then the people at each.
pub(super) fn census(text: &str, metres: f64) -> Result<Study> {
    const THEIR_EARTH_RADIUS: f64 = 6_378_100.0;
    let sections =
        text.split_once("NODE_COORD_SECTION").and_then(|it| it.1.split_once("DEMAND_SECTION"));
    let (places, people) = sections.context("it lacks a section")?;
    let (places, people) = (numbers(places), numbers(people));
    ensure!(places.len() == 2 * people.len(), "its sections differ in length");
    let rows =
        places.as_chunks().0.iter().zip(people).map(|(&[lat, lon], people)| [lon, lat, people]);
    let study =
        on_own_points(Demand::from_rows(Metric::GreatCircle(Unit::Kilometres), rows)?, |_| None);
    let distance = metres / THEIR_EARTH_RADIUS * Unit::Kilometres.earth_radius();
    Ok(study.objective(Objective::Coverage).max_distance(distance).build()?)
}

/// From rows of x, y, capacity and load.
fn loaded_points(rows: &[[f64; 4]]) -> Result<StudyBuilder> {
    let demand = Demand::from_rows(Metric::Euclidean, rows.iter().map(|&[x, y, ..]| [x, y, 1.0]))?;
    let loads = rows.iter().map(|row| row[3]).collect();
    Ok(on_own_points(demand, |row| Some(rows[row][2])).loads(loads))
}

fn on_own_points(demand: Demand, capacity: impl Fn(usize) -> Option<f64>) -> StudyBuilder {
    let site = |(row, &point)| Site::at(point).with_capacity(capacity(row));
    let sites = demand.points().iter().enumerate().map(site).collect();
    Study::builder(demand).candidates(sites)
}
