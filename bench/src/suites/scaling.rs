//! How time and memory change with more points, and with a second thread.

use std::process::Command;

use anyhow::Result;

use super::{MILLION, MILLION_GAP, REPEATS, THREADS};
use crate::Bench;
use crate::instance::{Answer, Instance};
use crate::process::measure;
use crate::product::{Goal, build};
use crate::record::Record;
use crate::rounding::{digits, times};

const GOALS: [(&str, Goal); 2] = [
    ("`--no-proof`", Goal::Search),
    ("proven to 0.25 %", Goal::Proof { gap: MILLION_GAP, limit: 120.0 }),
];

fn solve(bench: &Bench, points: usize, goal: Goal, threads: usize) -> Result<Answer> {
    let instance = Instance::new(bench.maps.generated("uniform", "random", points)?, 10);
    bench.product.solve(&instance, goal, threads, REPEATS)
}

/// A remark if the time limit ended either run, for then their ratio means nothing.
fn cut_short(answers: [&Answer; 2]) -> &'static str {
    let finished = |answer: &Answer| answer.lower_bound.is_none() || answer.gap() <= MILLION_GAP;
    if answers.into_iter().all(finished) { "" } else { "; ended by the time limit" }
}

pub(super) fn points(bench: &Bench, record: &mut Record) -> Result<()> {
    let mut rows = ["time", "memory"]
        .map(|what| vec![("ratio", format!("{what}, ten million points to one million"))]);
    for (name, goal) in GOALS {
        let one = solve(bench, MILLION, goal, THREADS)?;
        let ten = solve(bench, 10 * MILLION, goal, THREADS)?;
        let time = ten.seconds / one.seconds;
        let memory = ten.bytes.unwrap_or_default() as f64 / one.bytes.unwrap_or_default() as f64;
        let [seconds, time_text, memory_text] = [ten.seconds, time, memory].map(digits);
        let remark = cut_short([&one, &ten]);
        record.target(
            &format!("ten million points against one million, {name}"),
            format!("{time_text} × the time ({seconds} s), {memory_text} × the memory{remark}"),
            "≤ 12 ×, ≤ 12 ×",
            time <= 12.0 && memory <= 12.0 && remark.is_empty(),
        );
        rows[0].push((name, times(time) + remark));
        rows[1].push((name, times(memory)));
    }
    rows.into_iter().for_each(|cells| record.row("scaling", cells));
    Ok(())
}

pub(super) fn threads(bench: &Bench, record: &mut Record) -> Result<()> {
    let mut compare = |work: &str, one: f64, two: f64, remark: &str| {
        record.target(
            &format!("2 threads against 1, {work}"),
            format!("{} × as fast ({} s on 2){remark}", digits(one / two), digits(two)),
            "≥ 1.7 ×",
            one / two >= 1.7 && remark.is_empty(),
        );
    };
    compare("the experiment", reproduce(bench, 1)?, reproduce(bench, 2)?, "");
    let mut cells = vec![("ratio", "speed, two threads to one, a million points".into())];
    for (name, goal) in GOALS {
        let (one, two) = (solve(bench, MILLION, goal, 1)?, solve(bench, MILLION, goal, 2)?);
        let work = format!("a million points, {name}");
        compare(&work, one.seconds, two.seconds, cut_short([&one, &two]));
        cells.push((name, times(one.seconds / two.seconds) + cut_short([&one, &two])));
    }
    record.row("scaling", cells);
    Ok(())
}

/// The seconds for an eighth of the quick scale, in a new folder so that nothing is resumed.
fn reproduce(bench: &Bench, threads: usize) -> Result<f64> {
    let out = tempfile::tempdir_in(&bench.folder)?;
    let mut command = Command::new(build("xtask", "xtask")?);
    command.args(["reproduce", "--scale=quick", "--shard=0/8", &format!("--threads={threads}")]);
    Ok(measure(command.arg("--out").arg(out.path()))?.seconds)
}
