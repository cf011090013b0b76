//! `cargo xtask reproduce`, run as a user runs it.

mod committed;
mod outputs;
mod refusals;
mod resuming;
mod same_bytes;
mod shards;
mod snapshots;
mod support;
