//! Abandons work that has no best result so far, such as reading, shortest paths and writing.
//!
//! Such work calls [`checkpoint`] now and then, which unwinds once the work is cancelled. So no
//! signature carries the flag, and whatever was half made is dropped.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static BOUND: RefCell<Option<Cancellation>> = const { RefCell::new(None) };
}

/// A flag that abandons the work of the threads that are bound to it.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(pub Arc<AtomicBool>);

struct Cancelled;

impl Cancellation {
    /// Binds the calling thread. For a pool, call it from the start handler.
    pub fn bind(&self) {
        BOUND.set(Some(self.clone()));
    }

    /// Makes each bound thread unwind at its next checkpoint.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// The result of some work, unless it was abandoned.
    pub fn catch<T>(work: impl FnOnce() -> T) -> Option<T> {
        match catch_unwind(AssertUnwindSafe(work)) {
            Ok(result) => Some(result),
            Err(cause) if cause.is::<Cancelled>() => None,
            Err(cause) => resume_unwind(cause),
        }
    }
}

/// Unwinds to [`Cancellation::catch`] if this thread's work is cancelled. It takes a nanosecond or two.
pub fn checkpoint() {
    if BOUND.with_borrow(|bound| bound.as_ref().is_some_and(|it| it.0.load(Ordering::Relaxed))) {
        resume_unwind(Box::new(Cancelled));
    }
}
