//! The `pmedian` command.

use std::ffi::OsString;
use std::path::Path;

fn main() -> std::process::ExitCode {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    // Under this name it is the program that a double click starts, which can give no arguments.
    let name = arguments.first().and_then(|program| Path::new(program).file_name());
    if name.is_some_and(|name| name.to_string_lossy().starts_with("pmedian-app")) {
        arguments.insert(1, "app".into());
    }
    pmedian_cli::run(arguments)
}
