//! Ctrl-C while files are written. Before a solve it ends the process, and during one the solve.

use std::process::ExitCode;
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use pmedian::Cancellation;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::console;

/// The exit status of a process that Ctrl-C has ended.
const INTERRUPTED: u8 = 130;
/// So soon after a Ctrl-C that stopped the solve, another may be the same one pressed twice.
const PAUSE: Duration = Duration::from_secs(1);

/// Every thread of the pool is bound to it.
pub(crate) static WRITING: LazyLock<Cancellation> = LazyLock::new(Cancellation::default);

/// Writes files, unless Ctrl-C stops that. A file is then as it was before, and the error is the
/// exit status.
pub(crate) fn writing<T>(was_pressed: bool, write: impl FnOnce() -> T) -> Result<T, ExitCode> {
    let listen = || {
        // A write to a full pipe never returns, so one more Ctrl-C ends the process.
        let _ = flag::register_conditional_default(SIGINT, WRITING.0.clone());
        let _ = flag::register(SIGINT, WRITING.0.clone());
    };
    if was_pressed {
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(PAUSE);
            listen();
        });
    } else {
        listen();
    }
    Cancellation::catch(write).ok_or_else(|| {
        console::say("interrupted; the files that are not named above were not written");
        ExitCode::from(INTERRUPTED)
    })
}
