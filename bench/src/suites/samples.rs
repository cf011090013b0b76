//! The solver of the experiment's samples, over all of the paper's cells, against exact solves.

use std::time::Instant;

use anyhow::Result;
use pmedian_exact::{ProofOptions, prove};
use pmedian_geom::{Bounds, Demand, Problem, SeededRng, Unmonitored, seeded_rng};
use pmedian_sampling::Strata;
use pmedian_search::solve_sample;
use pmedian_surfaces::{MapOptions, Surface, generate};

use crate::record::{Record, mean};
use crate::rounding::{digits, percent};

const SAMPLES_PER_CELL: usize = 10;

pub(super) fn run(record: &mut Record) -> Result<()> {
    let mut rng = seeded_rng(1, &[]);
    let samples = draw_all(&mut rng)?;
    let problems = samples.iter().map(|(sample, p)| Problem::new(sample, *p));
    let problems = problems.collect::<Result<Vec<_>, _>>()?;

    let start = Instant::now();
    let solutions: Vec<_> =
        problems.iter().map(|problem| solve_sample(problem, &mut rng)).collect();
    let microseconds = 1e6 * start.elapsed().as_secs_f64() / problems.len() as f64;

    let mut excesses = Vec::new();
    for (problem, solution) in problems.iter().zip(&solutions) {
        let proof = prove(problem, solution.new_sites(), &ProofOptions::default(), &Unmonitored)?;
        excesses.push(solution.cost() / proof.lower_bound - 1.0);
    }
    let excess = mean(excesses.into_iter());
    record.target(
        &format!("one sample of the experiment, mean of {}", problems.len()),
        format!("excess {}, {} µs", percent(excess), digits(microseconds)),
        "≤ 0.1 %, ≤ 250 µs",
        excess <= 1e-3 && microseconds <= 250.0,
    );
    Ok(())
}

/// Samples of each surface, on each grid, for each p.
fn draw_all(rng: &mut SeededRng) -> Result<Vec<(Demand, usize)>> {
    let mut samples = Vec::new();
    for &surface in Surface::ALL {
        let map = generate(&MapOptions::default().with_surface(surface), 1)?;
        for side in 6..=10 {
            let strata =
                Strata::within(&map, Bounds::UNIT_SQUARE, format!("{side}x{side}").parse()?);
            for p in (2..=15).flat_map(|p| [p; SAMPLES_PER_CELL]) {
                let rows = strata.draw(rng).into_iter();
                let (points, weights) =
                    rows.map(|row| (map.points()[row], map.weights()[row])).unzip();
                samples.push((Demand::new(map.metric(), points, weights)?, p));
            }
        }
    }
    Ok(samples)
}
