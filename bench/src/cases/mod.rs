//! Studies with known costs, from the lists values.csv, limits.csv and limits-tiny.json.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use pmedian::{Demand, HowMany, Metric, Objective, Study};
use serde_json::Value;

mod layouts;

/// A study, and what is known of its optimum.
#[derive(Clone)]
pub(crate) struct Case {
    /// The set, the file and the terms, as in `tsplib/rl1304/p50`.
    pub(crate) name: String,
    pub(crate) study: Study,
    /// `None` stands for as many as is cheapest.
    pub(crate) p: Option<usize>,
    /// The best known cost. Infinity means that there is no plan, and NaN that nothing is known.
    pub(crate) cost: f64,
    /// The best known bound, which under coverage is from above.
    pub(crate) bound: f64,
    /// How far those two may be off.
    pub(crate) rounding: f64,
}

impl Case {
    /// A case of which nothing is known.
    pub(crate) fn new(name: &str, study: Study, p: Option<usize>) -> Self {
        let bound = if study.objective() == Objective::Coverage { f64::INFINITY } else { 0.0 };
        Self { name: name.into(), study, p, cost: f64::NAN, bound, rounding: 0.0 }
    }

    /// A case whose figures are from another solver, with its own tolerances.
    fn solved(name: String, study: Study, p: Option<usize>, cost: f64, bound: f64) -> Self {
        let rounding = if cost.is_finite() { 1e-7 * cost } else { 0.0 };
        Self { name, study, p, cost, bound, rounding }
    }

    pub(crate) fn is_maximised(&self) -> bool {
        self.study.objective() == Objective::Coverage
    }

    pub(crate) fn how_many(&self) -> HowMany {
        self.p.map_or(HowMany::Cheapest, HowMany::Exactly)
    }
}

/// Whether a case of this name is to be loaded.
pub(crate) type Wanted<'a> = &'a dyn Fn(&str) -> bool;

/// Whether a name has all of a pattern's parts, as `tsplib/rl1304/p50` has those of `rl1304/p50`.
pub(crate) fn matches(name: &str, pattern: &str) -> bool {
    pattern.split('/').all(|part| name.split('/').any(|own| own == part))
}

/// The rows of values.csv: published instances with candidate sites.
pub(crate) fn published(folder: &Path, wanted: Wanted) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    let list = rows(&folder.join("values.csv"), "set,file,p,capacity,cost,proven")?;
    for [set, file, p, capacity, cost, proven] in list {
        let (p, capacity) = (optional(&p)?.map(|p| p as usize), optional(&capacity)?);
        let name = name(&set, &file, p, &[("q", capacity)]);
        if wanted(&name) {
            let study = layouts::study(&set, &folder.join(&file), capacity)
                .with_context(|| format!("cannot read {file} as an instance of the set {set}"))?;
            let cost = cost.parse()?;
            let bound = if proven == "yes" { cost } else { 0.0 };
            // Some costs are published with two decimals.
            cases.push(Case { name, study, p, cost, bound, rounding: 0.01 });
        }
    }
    Ok(cases)
}

/// The rows of hard/values.csv: small tables with opening costs, and most with capacities.
pub(crate) fn hard(folder: &Path, wanted: Wanted) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for [set, file, optimum] in rows(&folder.join("values.csv"), "set,file,optimum")? {
        let name = name(&format!("hard/{set}"), &file, None, &[]);
        if wanted(&name) {
            let study = layouts::study("hard", &folder.join(&file), None)
                .with_context(|| format!("cannot read {file}"))?;
            let cost = optimum.parse()?;
            cases.push(Case { name, study, p: None, cost, bound: cost, rounding: 0.01 });
        }
    }
    Ok(cases)
}

/// The rows of centre/values.csv: the least longest distance, with every point a candidate.
pub(crate) fn centres(folder: &Path, wanted: Wanted) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for [file, p, longest, proven] in rows(&folder.join("values.csv"), "file,p,longest,proven")? {
        let p = Some(p.parse()?);
        let name = name("centre", &file, p, &[]);
        if wanted(&name) {
            let set = if file.ends_with(".tsp") { "tsplib" } else { "pmed" };
            let study = layouts::study(set, &folder.join(file), None)?.to_builder();
            let study = study.round_down(false).objective(Objective::Longest).build()?;
            let cost = longest.parse()?;
            let bound = if proven == "yes" { cost } else { 0.0 };
            cases.push(Case { name, study, p, cost, bound, rounding: 0.011 });
        }
    }
    Ok(cases)
}

/// The rows of covering/values.csv: the most people within a distance.
pub(crate) fn coverings(folder: &Path, wanted: Wanted) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    let list = rows(&folder.join("values.csv"), "file,p,metres,covered,proven")?;
    for [file, p, metres, covered, proven] in list {
        let p = Some(p.parse()?);
        let name = name("covering", &file, p, &[]);
        if wanted(&name) {
            let study = layouts::census(&read(&folder.join(file))?, metres.parse()?)?;
            let cost = covered.parse()?;
            let bound = if proven == "yes" { cost } else { f64::INFINITY };
            cases.push(Case { name, study, p, cost, bound, rounding: 0.01 });
        }
    }
    Ok(cases)
}

/// The rows of two-stage/values.csv: plants and depots that both open, with split flows.
pub(crate) fn two_stage(folder: &Path, wanted: Wanted) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for [file, cost, bound] in rows(&folder.join("values.csv"), "file,best_known,lower_bound")? {
        let name = name("two-stage", &file, None, &[]);
        if wanted(&name) {
            let study = layouts::two_stage(&read(&folder.join(&file))?)
                .with_context(|| format!("cannot read {file} as an instance of two stages"))?;
            // The bounds are published to five or six digits.
            let (cost, bound) = (cost.parse()?, 0.9999 * bound.parse::<f64>()?);
            cases.push(Case { name, study, p: None, cost, bound, rounding: 1.0 });
        }
    }
    Ok(cases)
}

/// The rows of limits.csv, in the sets `capacity`, `distance` and `opening`: sites anywhere.
pub(crate) fn limits(folder: &Path, wanted: Wanted) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    let header = "file,p,capacity,max_distance,opening_cost,cost,lower_bound";
    for [file, p, capacity, distance, opening, cost, bound] in
        rows(&folder.join("limits.csv"), header)?
    {
        let p = optional(&p)?.map(|p| p as usize);
        let terms @ [capacity, distance, opening] =
            [optional(&capacity)?, optional(&distance)?, optional(&opening)?];
        let set = capacity.map_or(distance.map_or("opening", |_| "distance"), |_| "capacity");
        let name = name(set, &file, p, &[("q", capacity), ("d", distance), ("f", opening)]);
        if wanted(&name) {
            let study = anywhere(map(&folder.join(file))?, terms)?;
            let cost = if cost == "infeasible" { f64::INFINITY } else { cost.parse()? };
            cases.push(Case::solved(name, study, p, cost, optional(&bound)?.unwrap_or(cost)));
        }
    }
    Ok(cases)
}

/// The cases of limits-tiny.json, as `tiny/1` and so on. Their costs are from brute force.
pub(crate) fn tiny(folder: &Path, wanted: Wanted) -> Result<Vec<Case>> {
    let list: Vec<Value> = serde_json::from_str(&read(&folder.join("limits-tiny.json"))?)?;
    let mut cases = Vec::new();
    for (case, number) in list.iter().zip(1..) {
        let name = format!("tiny/{number}");
        if wanted(&name) {
            let rows: Vec<[f64; 3]> = serde_json::from_value(case["rows"].clone())?;
            let terms = ["capacity", "max_distance", "opening_cost"].map(|key| case[key].as_f64());
            let study = anywhere(Demand::from_rows(Metric::Euclidean, rows)?, terms)?;
            let cost = case["cost"].as_f64().unwrap_or(f64::INFINITY);
            let p = case["p"].as_u64().map(|p| p as usize);
            // Where circles touch, a plan may gain the square root of the distance's slack.
            cases.push(Case::solved(name, study, p, cost, (1.0 - 1e-6) * cost));
        }
    }
    Ok(cases)
}

/// A TSPLIB file, or CSV with the columns x, y and weight.
pub(crate) fn map(file: &Path) -> Result<Demand> {
    let text = read(file)?;
    let rows: Vec<_> = match text.split_once("NODE_COORD_SECTION") {
        Some((_, nodes)) => {
            layouts::numbers(nodes).as_chunks().0.iter().map(|&[_, x, y]| [x, y, 1.0]).collect()
        }
        None => layouts::numbers(&text.replace(',', " ")).as_chunks().0.to_vec(),
    };
    Ok(Demand::from_rows(Metric::Euclidean, rows)?)
}

fn anywhere(demand: Demand, [capacity, distance, opening]: [Option<f64>; 3]) -> Result<Study> {
    let study = Study::builder(demand).capacity(capacity).split(capacity.is_some());
    Ok(study.max_distance(distance).opening_cost(opening.unwrap_or(0.0)).build()?)
}

fn name(set: &str, file: &str, p: Option<usize>, terms: &[(&str, Option<f64>)]) -> String {
    let mut name = format!("{set}/{}", Path::new(file).file_stem().unwrap_or_default().display());
    for &(letter, value) in [("p", p.map(|p| p as f64))].iter().chain(terms) {
        name.extend(value.map(|value| format!("/{letter}{}", (1e3 * value).round() / 1e3)));
    }
    name
}

fn read(file: &Path) -> Result<String> {
    fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))
}

/// The first cells of each row of a list.
fn rows<const CELLS: usize>(file: &Path, header: &str) -> Result<Vec<[String; CELLS]>> {
    let text = read(file)?;
    ensure!(text.starts_with(header), "{} must start with {header}", file.display());
    let row = |line: &str| {
        let cells: Vec<_> = line.split(',').take(CELLS).map(String::from).collect();
        cells.try_into().or_else(|_| bail!("{} has a short row: {line}", file.display()))
    };
    text.lines().skip(1).map(row).collect()
}

fn optional(cell: &str) -> Result<Option<f64>> {
    let number = (!cell.is_empty()).then(|| cell.parse());
    number.transpose().with_context(|| format!("{cell} is not a number"))
}
