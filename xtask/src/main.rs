//! The project's own commands, run as `cargo xtask COMMAND`.

use std::process::ExitCode;

use clap::Parser;

mod bench;
mod chart;
mod reproduce;

/// The project's own commands.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Run the experiment of Lee et al. (2023), and write its tables, figures and report.
    Reproduce(Box<reproduce::Arguments>),
    /// Draw the excess costs in a run's comparison.csv, as SVG on standard output.
    Chart(chart::Arguments),
    /// Time pmedian against its peers and its targets.
    Bench(Box<bench::Arguments>),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Reproduce(arguments) => reproduce::run(&arguments),
        Command::Chart(arguments) => chart::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
