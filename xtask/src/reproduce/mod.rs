//! `cargo xtask reproduce`: the paper's experiment, from its settings to its report.

/// The flags of `reproduce`.
#[derive(clap::Args)]
pub(crate) struct Arguments {}

pub(crate) fn run(_arguments: &Arguments) -> anyhow::Result<()> {
    anyhow::bail!("the experiment is not built yet")
}
