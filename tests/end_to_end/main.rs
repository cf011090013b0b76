//! Runs the `pmedian` command as a user would.

mod bad_input;
#[cfg(unix)]
mod browser;
mod cases;
mod certificates;
mod commands;
mod invariance;
#[cfg(unix)]
mod manual;
mod outputs;
#[cfg(unix)]
mod page;
mod stopping;
mod study;
mod support;
