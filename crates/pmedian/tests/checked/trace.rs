//! Hears the stages that a solve traces.

use std::fmt::Debug;
use std::sync::mpsc::{Sender, channel};

use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

struct Lines(Sender<String>);

impl Subscriber for Lines {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.is_event()
    }

    fn event(&self, event: &Event) {
        event.record(&mut |_: &Field, text: &dyn Debug| self.0.send(format!("{text:?}")).unwrap());
    }

    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}

/// The name of each stage that the work traced on this thread.
pub(crate) fn stages(work: impl FnOnce()) -> Vec<String> {
    let (sender, lines) = channel();
    tracing::subscriber::with_default(Lines(sender), work);
    lines.try_iter().map(|line| line.split(':').next().unwrap().to_owned()).collect()
}
