//! The library's side of `benchmark.py`.
//!
//! `library FILE P METHOD GAP THREADS` reads rows of x, y and weight as raw floats. For each line of
//! standard input it then solves, and prints the seconds, the processor's seconds and the cost.

use std::error::Error;
use std::time::Instant;
use std::{env, fs, io};

use cpu_time::ProcessTime;
use pmedian::{Demand, HowMany, Method, Metric, Options, Study, Unmonitored, solve_study};

fn main() -> Result<(), Box<dyn Error>> {
    let words: [String; 5] = Vec::from_iter(env::args().skip(1))
        .try_into()
        .map_err(|_| "usage: library FILE P METHOD GAP THREADS")?;
    let [file, p, method, gap, threads] = words;
    let numbers =
        Vec::from_iter(fs::read(file)?.as_chunks().0.iter().copied().map(f64::from_le_bytes));
    let method = if method == "search" { Method::Search } else { Method::Auto };
    let options =
        Options::default().with_method(method).with_gap(gap.parse()?).with_time_limit(None);
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.parse()?)
        .use_current_thread()
        .build_global()?;
    for _ in io::stdin().lines() {
        let (start, processor) = (Instant::now(), ProcessTime::now());
        let demand = Demand::from_rows(Metric::Euclidean, numbers.as_chunks().0.iter().copied())?;
        let study = Study::builder(demand).build()?;
        let answer = solve_study(&study, HowMany::Exactly(p.parse()?), &options, &Unmonitored)?;
        let cost = answer.plan.as_ref().ok_or("there is no plan")?.cost();
        println!("{} {} {cost}", start.elapsed().as_secs_f64(), processor.elapsed().as_secs_f64());
    }
    Ok(())
}
