//! Prints the gap as it closes, and stops the solve once it is below 1 %.

use std::error::Error;
use std::sync::atomic::{AtomicBool, Ordering};

use pmedian::{Demand, Metric, Monitor, Options, Outcome, Problem, Progress};

#[derive(Default)]
struct GoodEnough(AtomicBool);

impl Monitor for GoodEnough {
    fn report(&self, progress: Progress) {
        if let Some(gap) = progress.gap() {
            println!("cost {:.1}, gap {:.2} %", progress.cost, 100.0 * gap);
            self.0.fetch_or(gap < 0.01, Ordering::Relaxed);
        }
    }

    fn should_stop(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// An even grid has many plans of nearly one cost, so its proof is slow.
fn solve_grid() -> Result<Outcome, Box<dyn Error>> {
    let rows = (0..2500).map(|cell| [f64::from(cell % 50), f64::from(cell / 50), 1.0]);
    let demand = Demand::from_rows(Metric::Euclidean, rows)?;
    let (problem, options) = (Problem::new(&demand, 30)?, Options::default().with_time_limit(None));
    let outcome = pmedian::solve_monitored(&problem, &options, &GoodEnough::default())?;
    Ok(outcome)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", solve_grid()?);
    Ok(())
}

#[test]
fn the_monitor_ends_the_solve_with_a_bound() {
    main().unwrap();
    let outcome = solve_grid().unwrap();
    assert_eq!(outcome.status, pmedian::Status::Interrupted);
    assert!(outcome.gap().unwrap() < 0.01);
}
