//! `pmedian distances`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use pmedian_formats::{check_output, write_file};
use pmedian_request::Scope;
use pmedian_scenario::Error;

use crate::flags::Flags;
use crate::{console, interrupt, machine};

const EXAMPLES: &str = "\
Examples:
  pmedian distances customers.csv --candidates plots.csv --roads region.osm.pbf > km.csv
  pmedian distances shops.csv --fixed depots.csv --roads region.osm.pbf --minutes --out minutes.csv

The table has a row for each site and point. Give it to `solve` with the same files and --distances,
in place of the flags on distance.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// Write the table to this file, and not to standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<{ Scope::Verify as u8 }>,
}

pub(crate) fn run(
    Arguments { out, flags: Flags(request) }: &Arguments,
) -> anyhow::Result<ExitCode> {
    let task = request.task(Scope::Verify)?;
    let (inputs, reading) = (&task.settings.inputs, &task.settings.reading);
    if !(inputs.has_candidates(reading)
        || inputs.has_fixed(reading)
        || inputs.has_distances(reading))
    {
        return Err(
            Error::usage("give the sites to measure from, with --candidates or --fixed").into()
        );
    }
    machine::set_up(&task)?;
    out.iter().try_for_each(|path| check_output(path, &task.input_paths()))?;
    let scenario = task.read()?;
    scenario.notices().for_each(console::say);
    match out {
        Some(path) => match interrupt::writing(false, || {
            write_file(path, |out| scenario.write_distances(out))
        }) {
            Ok(written) => written?,
            Err(status) => return Ok(status),
        },
        None => console::print(|out| scenario.write_distances(out))?,
    }
    Ok(ExitCode::SUCCESS)
}
