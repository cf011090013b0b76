//! The commands that `xtask` and `xtask-readers` share. Nothing here is promised between releases.

use std::process::ExitCode;

pub mod chart;
pub mod compare;
mod labels;
pub mod reproduce;

/// Prints a command's error, if it has one.
pub fn exit_code(outcome: anyhow::Result<()>) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
