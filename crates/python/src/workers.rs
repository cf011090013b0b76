//! Runs work on threads of its own with the GIL released, while the caller's thread hears signals.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;

use pmedian::Cancellation;
use pmedian_scenario::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::faults::value_error;

const TICK: Duration = Duration::from_millis(100);
/// Cancelled work is given this long to drop what it has half written.
const UNWINDING: Duration = Duration::from_millis(700);
/// As the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// How many threads to use, if not all cores.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Workers(pub(crate) Option<u16>);

/// The last pool that was used. Each call has a pool to itself, so that none waits for another,
/// and rayon's global one is never started, since it would not survive a fork.
///
/// It is locked only under the GIL, which a fork holds too.
static IDLE: Mutex<Option<Pool>> = Mutex::new(None);

struct Pool {
    process: u32,
    workers: Workers,
    threads: ThreadPool,
    cancellation: Cancellation,
}

impl Workers {
    /// A signal's exception cancels the work, and is raised.
    pub(crate) fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.watch(py, work, || py.check_signals())
    }

    /// Calls `tick` now and then, until the work is done or that fails.
    pub(crate) fn watch<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
        mut tick: impl FnMut() -> PyResult<()>,
    ) -> PyResult<T> {
        let pool = self.pool()?;
        let (sender, mut receiver) = sync_channel(1);
        pool.threads.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));
        let outcome = loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(TICK)) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Timeout) => {
                    if let Err(error) = tick() {
                        pool.cancellation.cancel();
                        py.detach(move || drop(receiver.recv_timeout(UNWINDING)));
                        return Err(error);
                    }
                }
                Err(RecvTimeoutError::Disconnected) => break Err(Box::new("a thread ended") as _),
            }
        };
        swap_idle(Some(pool));
        outcome.map_err(exception)?.map_err(value_error)
    }

    fn pool(self) -> PyResult<Pool> {
        if let Some(idle) = swap_idle(None).filter(|idle| idle.workers == self) {
            return Ok(idle);
        }
        let builder = ThreadPoolBuilder::new().num_threads(self.0.map_or(0, usize::from));
        let cancellation = Cancellation::default();
        let shared = cancellation.clone();
        let builder = builder.start_handler(move |_| shared.bind());
        let threads = builder.stack_size(STACK_BYTES).build().map_err(|error| {
            PyValueError::new_err(format!("cannot start the threads: {error}; try fewer `threads`"))
        })?;
        Ok(Pool { process: std::process::id(), workers: self, threads, cancellation })
    }
}

fn swap_idle(new: Option<Pool>) -> Option<Pool> {
    let old = std::mem::replace(&mut *IDLE.lock().ok()?, new)?;
    if old.process == std::process::id() {
        return Some(old);
    }
    // Its threads stayed in the parent, perhaps holding locks that dropping it would take.
    std::mem::forget(old);
    None
}

fn exception(panic: Box<dyn Any + Send>) -> PyErr {
    panic.downcast::<PyErr>().map_or_else(
        |panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown");
            PyRuntimeError::new_err(format!("a fault in pmedian itself, to be reported: {text}"))
        },
        |error| *error,
    )
}
