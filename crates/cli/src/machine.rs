//! How much of the machine a command uses. No choice here changes a result.

use anyhow::anyhow;
use pmedian_request::Task;

use crate::interrupt::WRITING;

pub(crate) fn set_up(task: &Task) -> anyhow::Result<()> {
    pmedian::force_scalar(task.scalar);
    WRITING.bind();
    // With this thread in the pool, a short solve never waits for another to wake.
    rayon::ThreadPoolBuilder::new()
        .num_threads(task.threads.map_or(0, usize::from))
        .use_current_thread()
        .start_handler(|_| WRITING.bind())
        .build_global()
        .map_err(|error| anyhow!("cannot start the threads: {error}; try fewer --threads"))
}

/// Past a limit on the size of files a write then fails, where the process would have been killed.
#[cfg(unix)]
pub(crate) fn outlive_file_size_limit() {
    let unread = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, unread);
}
