//! `cargo xtask reproduce`, run as a user runs it.

mod committed;
mod other_programs;
mod outputs;
mod refusals;
mod released;
mod resuming;
mod same_bytes;
mod second_release;
mod shards;
mod snapshots;
mod support;

const PROGRAM: &str = env!("CARGO_BIN_EXE_xtask");
