//! How much of the machine a command uses. No choice here changes a result.

use anyhow::anyhow;

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub(crate) struct Machine {
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Use no vector instructions; the result is the same
    #[arg(long)]
    pub(crate) scalar: bool,
}

impl Machine {
    pub(crate) fn set_up(&self) -> anyhow::Result<()> {
        pmedian::force_scalar(self.scalar);
        // With this thread in the pool, a short solve never waits for another to wake.
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .use_current_thread()
            .build_global()
            .map_err(|error| anyhow!("cannot start the threads: {error}; try fewer --threads"))
    }
}
