//! Sources, sizes, least loads and today's sites, against the textbook model on HiGHS.

use anyhow::{Context, Result};
use pmedian::{Demand, Point, Site, SiteCount, Source, Study};
use pmedian_formats::{ReadOptions, read_demand};
use pmedian_geom::seeded_rng;
use pmedian_surfaces::{Layout, MapOptions, generate};
use rand::RngExt;

use super::sets::{beside, solve_set};
use super::tally::each;
use crate::cases::{self, Case};
use crate::peers::{NETWORK, ROUGH_NETWORK};
use crate::rounding::{digits, percent};
use crate::runner::{Aim, Runner};

/// Los Angeles, Houston and Newark.
const PORTS: [[f64; 2]; 3] = [[-118.26, 33.74], [-95.27, 29.73], [-74.15, 40.68]];
/// HiGHS cannot place sites anywhere, so it chooses among so many of the heaviest points.
const PEER_CANDIDATES: usize = 100;

pub(super) fn two_stage(runner: &mut Runner) -> Result<()> {
    let Some(folder) = runner.benchmarks() else { return Ok(()) };
    let cases = cases::two_stage(&folder.join("two-stage"), &|name| runner.wants(name))?;
    let (title, seconds) = ("two stages", runner.seconds(30.0));
    let runs = solve_set(runner, "hard", title, &cases, |_| Aim::proof(30.0))?;
    let work = format!("two-stage, {seconds} s each");
    each(runner.record, &work, "excess ≤ 0.3 %, gap ≤ 3 %", &runs, |case, run| {
        run.excess(case) <= 0.003 && run.gap() <= 0.03
    });
    for (case, run) in &runs {
        let (cost, known) = (run.cost.unwrap_or(f64::INFINITY), case.cost);
        runner
            .record
            .figure(&case.name, format!("{cost:.0} against the best known {known}, {run}"));
    }
    let mut wins = Vec::new();
    for (_, [run, rival]) in beside(runner, title, &runs, NETWORK, seconds)? {
        wins.push(run.gap() < rival.gap() || run.is_proven() && run.seconds < rival.seconds);
    }
    if !wins.is_empty() {
        let won = wins.iter().filter(|&&is_won| is_won).count();
        let measured = format!("a smaller gap, or a proof sooner, on {won} of {}", wins.len());
        runner.record.target(
            &format!("{work}, against HiGHS"),
            measured,
            "most",
            2 * won > wins.len(),
        );
    }
    Ok(())
}

pub(super) fn redesign(runner: &mut Runner) -> Result<()> {
    if runner.wants("network/sizes") {
        let case = Case::new("network/sizes", sizes()?, None);
        let run = runner.solve(&case, Aim::within(0.001, 10.0))?;
        let work = "1,000 points, 100 plots in three sizes, 5 plants, least loads, split rows";
        runner.record.target(work, run.to_string(), "gap ≤ 0.1 % in 10 s", run.gap() <= 0.001);
        let mut cells = vec![("study", work.to_owned()), ("pmedian", run.to_string())];
        if let Some(rival) = runner.peer(ROUGH_NETWORK, &case, f64::INFINITY)? {
            cells.push(("HiGHS", rival.to_string()));
            let ratio = run.seconds / rival.seconds;
            let measured = format!("{} × the time; HiGHS {rival}", digits(ratio));
            let is_met = ratio <= 0.2 && run.gap() <= 0.001;
            runner.record.target("that gap, against HiGHS", measured, "≤ 0.2 ×", is_met);
        }
        runner.record.row("network", cells);
    }
    if let Some(file) = runner.wants("network/ports").then(|| runner.cities()).flatten() {
        let cities = read_demand(file, &ReadOptions::default())?.demand;
        let ports = PORTS.map(|[lon, lat]| Source::at(Point::new(lon, lat)));
        let study = Study::builder(cities).sources(ports.into()).inbound_rate(0.5).build()?;
        let work = "US cities, p = 10, anywhere, three ports at half the rate";
        prove_anywhere(runner, work, &Case::new("network/ports", study, Some(10)), 1.0)?;
    }
    super::areas::cities(runner)?;
    if runner.wants("network/move") {
        let demand = generate(&MapOptions::default().with_points(700), 1)?;
        let today = demand.points()[..8].iter().map(|&at| Site::at(at).open_today(0.0)).collect();
        let study = Study::builder(demand).candidates(today).also_anywhere(true).max_new(2);
        let work = "which two of today's eight should move, 700 points, anywhere";
        prove_anywhere(runner, work, &Case::new("network/move", study.build()?, Some(8)), 5.0)?;
    }
    Ok(())
}

pub(super) fn prove_anywhere(
    runner: &mut Runner,
    work: &str,
    case: &Case,
    seconds: f64,
) -> Result<()> {
    let run = runner.solve(case, Aim::proof(30.0))?;
    let is_met = run.is_proven() && run.seconds <= seconds;
    runner.record.target(work, run.to_string(), &format!("proven in {seconds} s"), is_met);

    let mut cells = vec![("study", work.to_owned()), ("pmedian", run.to_string())];
    let demand = case.study.demand().context("sites anywhere need positions")?;
    let mut rows: Vec<_> = demand.weights().iter().zip(demand.points()).collect();
    rows.sort_by(|a, b| b.0.total_cmp(a.0));
    let mut sites = case.study.candidates().unwrap_or_default().to_vec();
    rows.retain(|row| case.study.may_build(pmedian::Placement::Anywhere(*row.1)));
    sites.extend(rows.iter().take(PEER_CANDIDATES).map(|row| Site::at(*row.1)));
    let study = case.study.to_builder().candidates(sites).also_anywhere(false).build()?;
    if let Some(rival) = runner.peer(NETWORK, &Case { study, ..case.clone() }, f64::INFINITY)? {
        let excess = rival.cost.zip(run.cost).map(|(theirs, ours)| percent(theirs / ours - 1.0));
        let dearer = excess.map(|excess| format!(", {excess} dearer")).unwrap_or_default();
        let work = format!("the same on HiGHS, among the {PEER_CANDIDATES} heaviest points");
        runner.record.figure(&format!("{}: {work}", case.name), format!("{rival}{dearer}"));
        cells.push(("HiGHS", format!("{rival}{dearer}")));
    }
    runner.record.row("network", cells);
    Ok(())
}

/// Rents are such that a dozen or so of the plots open, and no three plants can supply them all.
fn sizes() -> Result<Study> {
    // Each size's capacity and rent, as fractions of the total weight.
    const SIZES: [(f64, f64); 3] = [(0.04, 0.002), (0.08, 0.003), (0.16, 0.005)];
    let map = MapOptions::default().with_points(1000).with_layout(Layout::Clustered);
    let (demand, mut rng): (Demand, _) = (generate(&map, 1)?, seeded_rng(1, &[]));
    let (total, mut sites) = (demand.total_weight(), Vec::new());
    for _ in 0..100 {
        let plot = Site::at(demand.points()[rng.random_range(0..1000)]);
        let price = total * rng.random_range(0.8..1.2);
        sites.extend(SIZES.map(|(room, rent)| {
            let plot = plot.with_opening_cost(rent * price).with_capacity(room * total);
            plot.with_min_load(0.6 * room * total)
        }));
    }
    let one_size = |plot: usize| SiteCount::new(Vec::from_iter(3 * plot..3 * plot + 3), 0..=1);
    let plant = |_| {
        let at = Point::new(rng.random_range(0.0..1.0), rng.random_range(0.0..1.0));
        Source::at(at).with_capacity(0.3 * total).with_unit_cost(rng.random_range(0.0..0.05))
    };
    let study =
        Study::builder(demand).candidates(sites).site_counts((0..100).map(one_size).collect());
    Ok(study.sources((0..5).map(plant).collect()).inbound_rate(0.4).split(true).build()?)
}
