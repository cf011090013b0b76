//! A sampler, a grouping and a heuristic of one's own, each set beside the paper's.
//!
//! ```sh
//! cargo run --release -p pmedian-experiment --example plug_in
//! ```

use pmedian_experiment::geom::{Demand, Point, Problem, SeededRng};
use pmedian_experiment::{Config, Error, Experiment, Measure, Method, Results};
use rand::RngExt;

/// Draws 36 points with chances in proportion to their weights, so that each weighs 1.
fn by_weight(demand: &Demand, rng: &mut SeededRng) -> Vec<(usize, f64)> {
    let heaviest = demand.weights().iter().copied().fold(0.0, f64::max);
    let mut sample = Vec::new();
    while sample.len() < 36 {
        let row = rng.random_range(0..demand.points().len());
        if rng.random::<f64>() * heaviest < demand.weights()[row] {
            sample.push((row, 1.0));
        }
    }
    sample
}

/// Starts from the sample solution that costs least on all the points, with no averaging.
fn best_sample(problem: &Problem, solutions: &[Vec<Point>]) -> Vec<Point> {
    let costed = solutions.iter().map(|sites| (problem.demand().cost(sites), sites));
    costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, sites)| sites.clone()).unwrap_or_default()
}

/// Moves a random site to a random demand point, 500 times, and keeps each move that pays.
fn random_swaps(problem: &Problem, start: &[Point], rng: &mut SeededRng) -> Vec<Point> {
    let demand = problem.demand();
    let (mut best, mut least) = (start.to_vec(), demand.cost(start));
    for _ in 0..500 {
        let mut sites = best.clone();
        let point = demand.points()[rng.random_range(0..demand.points().len())];
        sites[rng.random_range(0..best.len())] = point;
        let cost = demand.cost(&sites);
        if cost < least {
            (best, least) = (sites, cost);
        }
    }
    best
}

fn run() -> Result<Results, Error> {
    let settings = "maps = 5\nsurfaces = ['strong']\np = [6]\nstrata = ['6x6']\naudit_samples = 0";
    let config = Config::smoke().with_toml(settings)?;
    let design = config.designs()[0];
    Experiment::new(config)?
        .with_method(Method::new("by-weight", design).with_sampler(by_weight))?
        .with_method(Method::new("best-sample", design).with_grouping(best_sample))?
        .with_method(Method::new("random-swaps", design).with_heuristic(random_swaps))?
        .run_all()
}

fn main() -> Result<(), Error> {
    let results = run()?;
    println!("Cost above the proven optimum, with its 95 % interval across maps:");
    for family in results.families() {
        let Some(excess) = results.mean(Measure::Excess, |cell| family.has(cell)) else { continue };
        let (low, high) = excess.interval.unwrap_or((f64::NAN, f64::NAN));
        let [mean, low, high] = [excess.value, low, high].map(|fraction| 100.0 * fraction);
        println!("{:18} {mean:5.2} % ({low:.2} to {high:.2})", family.to_string());
    }
    Ok(())
}

#[test]
fn each_method_ends_within_a_tenth_of_the_optimum() {
    let results = run().unwrap();
    for name in ["by-weight", "best-sample", "random-swaps"] {
        let family = results.families().into_iter().find(|it| it.to_string().starts_with(name));
        let family = family.expect(name);
        let excess = results.mean(Measure::Excess, |cell| family.has(cell)).unwrap().value;
        assert!((-1e-6..0.1).contains(&excess), "{name}: {excess}");
    }
}
