//! Runs the `pmedian` command as a user would.

mod app;
#[cfg(unix)]
mod app_page;
mod app_safety;
mod areas;
mod bad_input;
mod baseline;
#[cfg(unix)]
mod browser;
mod brute_force;
mod cases;
mod certificates;
mod commands;
mod deciding;
#[cfg(unix)]
mod devtools;
mod distance_table;
mod invariance;
mod limits;
#[cfg(unix)]
mod manual;
mod no_plan;
mod objectives;
mod outputs;
#[cfg(unix)]
mod page;
mod redesign;
mod roads;
mod scenarios;
mod served;
mod stopping;
mod study;
mod study_file;
mod supply;
mod support;
mod workbook;
