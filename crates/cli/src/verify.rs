//! `pmedian verify`.

use std::fs::File;
use std::path::PathBuf;

use anyhow::anyhow;
use clap::ValueHint;
use pmedian::{AnyCertificate, verify_study};
use pmedian_report::verified_summary;
use pmedian_request::{Scope, Value};
use pmedian_scenario::Error;

use crate::flags::Flags;
use crate::{console, machine};

const EXAMPLES: &str = "\
Examples:
  pmedian verify customers.csv proof.json
  pmedian verify customers.xlsx proof.json --fixed depots.csv --units mi
  pmedian verify customers.csv proof.json --candidates plots.csv --capacity 900 --split
  pmedian verify --study network.toml proof.json

Give the study or the flags that `solve` had, less -p and those on solving and results. The cost and
the bound are computed afresh, and the exit status is 0 only if all of the certificate's claims hold.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    #[command(flatten)]
    flags: Flags<{ Scope::Verify as u8 }>,
    /// The file that `solve --certificate` wrote
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "study")]
    certificate: Option<PathBuf>,
}

pub(crate) fn run(
    Arguments { flags: Flags(mut request), certificate }: Arguments,
) -> anyhow::Result<()> {
    // Beside a study, a lone path is the certificate's.
    let lone = || Some(request.remove("file").first().and_then(Value::file)?.path()?.to_owned());
    let path =
        certificate.or_else(lone).ok_or_else(|| Error::usage("give the certificate to check"))?;
    let mut task = request.task(Scope::Verify)?;
    machine::set_up(&task)?;
    let name = path.display();
    let json = File::open(&path)
        .map_err(|error| anyhow!("{name}: cannot open the certificate: {error}"))?;
    let certificate =
        AnyCertificate::read_json(json).map_err(|error| anyhow!("{name}: {error}"))?;
    task.settings.follow(&certificate);
    let mut scenario = task.read()?;
    scenario.notices().for_each(console::say);
    scenario.keep_only_names();
    let verified = verify_study(scenario.study(), &certificate).map_err(|rejection| {
        anyhow!("{name} is rejected: {rejection}{}", scenario.corrections())
    })?;
    console::print(|out| out.write_all(verified_summary(&scenario, &verified).as_bytes()))
}
