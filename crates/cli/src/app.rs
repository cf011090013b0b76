//! `pmedian app`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use pmedian_app::App;

use crate::console;

const EXAMPLES: &str = "\
Examples:
  pmedian app
  pmedian app customers.xlsx
  pmedian app network.toml --port 8080 --no-open

Only this machine can reach it, and only at the address that it prints. Ctrl-C ends it.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// A study, or a file of demand, to start with
    #[arg(value_hint = ValueHint::FilePath)]
    study: Option<PathBuf>,
    /// The port to listen on [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Print the address, and open no browser
    #[arg(long)]
    no_open: bool,
}

/// Under the name `pmedian-app` the program is this command alone, since a double click can give
/// no arguments.
pub(crate) fn if_so_named(mut words: Vec<OsString>) -> Vec<OsString> {
    let name = words.first().and_then(|program| Path::new(program).file_name());
    if name.is_some_and(|name| name.to_string_lossy().starts_with("pmedian-app")) {
        words.insert(1, "app".into());
    }
    words
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let app = App::bind(arguments.study.as_deref(), arguments.port.unwrap_or(0))?;
    let address = app.address();
    console::print(|out| writeln!(out, "{address}"))?;
    console::say("the app is at this address until you quit it there, or press Ctrl-C here");
    if !arguments.no_open {
        // Some systems' openers return only when the browser closes.
        std::thread::spawn(move || {
            if open::that(address).is_err() {
                console::say("no browser could be started; open the address in one");
            }
        });
    }
    app.serve();
    Ok(())
}
