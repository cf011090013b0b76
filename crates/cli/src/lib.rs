//! The `pmedian` command, as a function. To solve from Rust, use the `pmedian` crate.
//!
//! ```
//! use std::process::ExitCode;
//!
//! assert_eq!(pmedian_cli::run(["pmedian", "generate", "-n", "3"]), ExitCode::SUCCESS);
//! ```

mod app;
mod console;
mod distances;
mod flags;
mod generate;
mod interrupt;
mod machine;
mod sample;
mod solve;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

#[doc(hidden)]
pub use crate::{flags::Reading, generate::MOST_POINTS, sample::draw};

/// The seed of every command that is given none, as in the library.
const DEFAULT_SEED: u64 = 0;

const EXAMPLES: &str = "\
Examples:
  pmedian app
  pmedian solve customers.xlsx -p 5 --fixed depots.csv --out plan.html
  pmedian solve customers.csv -p 5 --certificate proof.json
  pmedian verify customers.csv proof.json
  pmedian generate --surface strong -n 700 | pmedian solve - -p 9

Results go to standard output; progress and notices to standard error.
Exit status: 0 done, 1 bad input or a rejected certificate, 2 wrong usage, 3 no plan.";

const COMPLETION_EXAMPLES: &str = "\
Examples:
  source <(pmedian completions bash)
  pmedian completions fish > ~/.config/fish/completions/pmedian.fish";

/// Places facilities at the least total weighted distance from demand, and proves it.
#[derive(Parser)]
#[command(name = "pmedian", bin_name = "pmedian", version, after_help = EXAMPLES)]
enum Command {
    /// Find the best sites for a file of demand
    Solve(Box<solve::Arguments>),
    /// Explore in the browser: drop a file, move the sites, and see each change proven
    App(app::Arguments),
    /// Check a certificate against the files that it was made for
    Verify(Box<verify::Arguments>),
    /// Print the distance from each site to each point, as the table that --distances reads
    Distances(Box<distances::Arguments>),
    /// Print a spatially stratified sample of a file's rows, as CSV
    Sample(Box<sample::Arguments>),
    /// Print a synthetic map of demand, as CSV
    Generate(generate::Arguments),
    /// Print a script that completes these commands in a shell
    #[command(after_help = COMPLETION_EXAMPLES)]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

/// Runs a command line, the program's name first, and returns its exit status.
///
/// A command sets up the process's thread pool and its handling of Ctrl-C, so run only one.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    #[cfg(unix)]
    machine::outlive_file_size_limit();
    let error = match dispatch(arguments.into_iter().map(Into::into)) {
        Ok(status) => return status,
        Err(error) => match error.downcast_ref::<pmedian_scenario::Error>() {
            Some(fault) if fault.is_usage() => usage_error(fault).into(),
            _ => error,
        },
    };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        // Help that meets a closed pipe is no failure.
        let _ = usage.print();
        return ExitCode::from(if usage.use_stderr() { 2 } else { 0 });
    }
    console::say(format_args!("error: {error}"));
    ExitCode::FAILURE
}

fn dispatch(arguments: impl Iterator<Item = OsString>) -> anyhow::Result<ExitCode> {
    let arguments = app::if_so_named(arguments.collect());
    let mut parser = Command::command();
    // clap's own short help would turn --help into its long form, at three lines to a flag.
    if arguments.iter().any(|word| word == "-h") {
        parser = parser.mut_subcommands(flags::with_short_help);
    }
    match Command::from_arg_matches(&parser.try_get_matches_from(arguments)?)? {
        Command::Solve(arguments) => return solve::run(&arguments),
        Command::App(arguments) => app::run(&arguments)?,
        Command::Verify(arguments) => verify::run(*arguments)?,
        Command::Distances(arguments) => return distances::run(&arguments),
        Command::Sample(arguments) => sample::run(&arguments)?,
        Command::Generate(arguments) => generate::run(&arguments)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "pmedian", &mut script);
            console::print(|out| out.write_all(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Wrong usage that the parser cannot see, reported as the parser would.
fn usage_error(message: impl std::fmt::Display) -> clap::Error {
    let text = format!("{message}\n\nFor more information, try '--help'.\n");
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_in_the_help_parses() {
        Command::command().debug_assert();
        let top = Command::command();
        for command in top.get_subcommands().chain([&top]) {
            let help = command.get_after_help().expect("every command has examples").to_string();
            for example in help.lines().filter(|line| line.starts_with("  pmedian ")) {
                for stage in example.split(" > ").next().unwrap().split(" | ") {
                    let parsed = Command::try_parse_from(stage.split_whitespace());
                    assert!(parsed.is_ok(), "{stage}");
                }
            }
        }
    }
}
