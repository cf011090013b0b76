//! The stages of a proof, which the solver emits as `tracing` events, as plain lines.

use std::cell::RefCell;
use std::fmt::{self, Write};
use std::sync::Arc;
use std::time::Instant;

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

type Sink = Arc<dyn Fn(&str) + Send + Sync>;

thread_local! {
    /// Each thread has its own, so that solves on two pools do not hear each other.
    static SINK: RefCell<Option<Sink>> = const { RefCell::new(None) };
}

/// While it lives, it hears the stages on this thread and on those of its pool.
pub struct Trace(());

impl Trace {
    /// Each line starts with the seconds since now. A program that has set a subscriber of its own
    /// gets the events there instead.
    pub fn start(show: impl Fn(String) + Send + Sync + 'static) -> Self {
        let _ = tracing::subscriber::set_global_default(Stages);
        let start = Instant::now();
        set_sink(Some(Arc::new(move |stage| {
            show(format!("{:7.3} s  {stage}", start.elapsed().as_secs_f64()));
        })));
        Self(())
    }
}

impl Drop for Trace {
    fn drop(&mut self) {
        set_sink(None);
    }
}

fn set_sink(sink: Option<Sink>) {
    rayon::broadcast(|_| SINK.set(sink.clone()));
    SINK.set(sink);
}

struct Stages;

impl Subscriber for Stages {
    fn enabled(&self, of: &Metadata<'_>) -> bool {
        of.is_event() && *of.level() <= Level::INFO && of.target().starts_with("pmedian")
    }

    fn max_level_hint(&self) -> Option<LevelFilter> {
        Some(LevelFilter::INFO)
    }

    fn event(&self, event: &Event<'_>) {
        let Some(sink) = SINK.with_borrow(Clone::clone) else { return };
        let mut line = String::new();
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            let _ = match field.name() {
                "message" => write!(line, "{value:?}  "),
                name => write!(line, "{} {value:?}  ", name.replace('_', " ")),
            };
        });
        sink(line.trim_end());
    }

    // Spans are never enabled.
    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn stages_on_any_thread_of_the_pool_are_heard_and_nothing_else_is() {
        let pool = || rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let (own, other) = (pool(), pool());
        let (sender, lines) = channel();
        let trace = own.install(|| Trace::start(move |line| sender.send(line).unwrap()));
        own.broadcast(|_| tracing::info!(lower_bound = 2.5, "root"));
        own.install(|| tracing::debug!("round"));
        own.install(|| tracing::info!(target: "library", "stage"));
        other.install(|| tracing::info!("another solve"));
        own.install(|| drop(trace));
        own.install(|| tracing::info!("late"));
        let stages: Vec<_> = lines.try_iter().map(|line| line[7..].to_owned()).collect();
        assert_eq!(stages, [" s  root  lower bound 2.5"; 2]);
    }
}
