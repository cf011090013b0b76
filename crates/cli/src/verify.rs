//! `pmedian verify`.

use std::fs::File;
use std::path::PathBuf;

use anyhow::anyhow;
use clap::ValueHint;
use pmedian::Certificate;

use crate::console;
use crate::input::Sources;
use crate::machine::Machine;
use crate::numbers::{bound_text, cost_text, gap_text};

const EXAMPLES: &str = "\
Examples:
  pmedian verify customers.csv proof.json
  pmedian verify customers.xlsx proof.json --fixed depots.csv --units mi

Give the columns, --fixed and --units that `solve` was given. The cost and the bound are computed
afresh from those files, and the exit status is 0 only if both of the certificate's claims hold.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    sources: Sources,
    /// The file that `solve --certificate` wrote
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    certificate: PathBuf,
    #[command(flatten)]
    machine: Machine,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    arguments.machine.set_up()?;
    let name = arguments.certificate.display();
    let json = File::open(&arguments.certificate)
        .map_err(|error| anyhow!("{name}: cannot open the certificate: {error}"))?;
    let certificate = Certificate::read_json(json).map_err(|error| anyhow!("{name}: {error}"))?;
    let mut input = arguments.sources.read()?;
    input.file.rows.keep_only_names();
    let verified = pmedian::verify(&input.file.demand, input.fixed_points(), &certificate)
        .map_err(|rejection| anyhow!("{name} is rejected: {rejection}"))?;
    console::print(|out| {
        writeln!(out, "The certificate holds for p = {}.\n", certificate.p())?;
        writeln!(out, "  Cost         {}", cost_text(verified.cost))?;
        writeln!(out, "  Lower bound  {}", bound_text(verified.lower_bound))?;
        writeln!(out, "  Gap          {}", gap_text(verified.gap()))
    })
}
