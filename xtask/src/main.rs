//! The project's own commands, run as `cargo xtask COMMAND`.
//!
//! The benchmark takes long to build, and so do the readers of users' files with the solver for
//! candidate sites. So they are two programs of their own, built when they are first asked for.

use std::env;
use std::ffi::OsString;
use std::process::{self, ExitCode};

use anyhow::Context;
use clap::Parser;
use pmedian_experiment::Experiment;
use xtask::{chart, compare, exit_code, reproduce};

/// The project's own commands.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Run the experiment of Lee et al. (2023), and write its tables, figures and report.
    Reproduce(Box<reproduce::Arguments>),
    /// Draw the excess costs in a run's comparison.csv, as SVG on standard output.
    Chart(chart::Arguments),
    /// Set the summary.csv of two runs side by side, paired by map, as CSV on standard output.
    Compare(compare::Arguments),
    /// Time pmedian against its peers and its targets.
    #[command(disable_help_flag = true)]
    Bench {
        /// `cargo xtask bench --help` lists them.
        #[arg(allow_hyphen_values = true)]
        flags: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    let words: Vec<OsString> = env::args_os().skip(1).collect();
    // Only the readers can parse the flags that come with --demand.
    let is_demand = |word: &OsString| word.to_string_lossy().split('=').next() == Some("--demand");
    if words.first().is_some_and(|word| word == "reproduce") && words.iter().any(is_demand) {
        return start("xtask-readers", &words);
    }
    match Command::parse() {
        Command::Reproduce(arguments) if arguments.has_candidates() => {
            start("xtask-readers", &words)
        }
        Command::Reproduce(arguments) => {
            exit_code(reproduce::run(&arguments, |config| Ok(Experiment::new(config)?)))
        }
        Command::Compare(arguments) => exit_code(compare::run(&arguments)),
        Command::Chart(arguments) => exit_code(chart::run(&arguments)),
        Command::Bench { flags } => start("pmedian-bench", &flags),
    }
}

/// Has cargo build another of the workspace's programs, and run it in place of this one.
fn start(package: &str, words: &[OsString]) -> ExitCode {
    let manifest = concat!("--manifest-path=", env!("CARGO_MANIFEST_DIR"), "/../Cargo.toml");
    let mut cargo = process::Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["run", "--release", manifest, "--package", package, "--"]).args(words);
    // No child is left to run on if this process is killed.
    #[cfg(unix)]
    let failure = std::os::unix::process::CommandExt::exec(&mut cargo);
    #[cfg(not(unix))]
    let failure = match cargo.status() {
        Ok(status) => process::exit(status.code().unwrap_or(1)),
        Err(failure) => failure,
    };
    exit_code(Err(failure).with_context(|| format!("cannot start cargo to build {package}")))
}
