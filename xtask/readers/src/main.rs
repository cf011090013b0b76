//! `cargo xtask reproduce --demand FILE`: the experiment, with the readers of `pmedian solve`.

use std::process::ExitCode;

use clap::Parser;
use xtask::reproduce;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Run the experiment of Lee et al. (2023), and write its tables, figures and report.
    #[command(mut_group("Reading", |flags| flags.requires("demand")))]
    Reproduce {
        #[command(flatten)]
        arguments: reproduce::Arguments,
        #[command(flatten)]
        reading: pmedian_cli::Reading,
    },
}

fn main() -> ExitCode {
    let Command::Reproduce { arguments, reading } = Command::parse();
    xtask::exit_code(reproduce::run(&arguments, &|path| Ok(reading.read(path)?.demand)))
}
