//! Shows the cost, bound and gap of a long solve as they move, and hears Ctrl-C.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use pmedian::{Monitor, Progress};
use pmedian_report::Measure;
use pmedian_request::Trace;
use signal_hook::consts::SIGINT;

use crate::console;

/// A solve that is shorter than this shows no progress. A log gets at most a line this often.
const QUIET: Duration = Duration::from_secs(1);
/// How often a terminal's line is redrawn.
const REDRAW: Duration = Duration::from_millis(100);

pub(super) struct Watch {
    interrupted: Arc<AtomicBool>,
    line: Arc<Mutex<Line>>,
}

#[derive(Default)]
struct Line {
    measure: Option<Measure>,
    /// What is being solved, if there are several things.
    label: String,
    latest: Option<Progress>,
    logged: String,
    /// The columns of the terminal that the line takes up.
    width: usize,
    finished: bool,
}

impl Watch {
    /// From here on Ctrl-C only stops the solve, so that pressing it twice loses no result.
    pub(super) fn start(measure: Option<Measure>) -> Self {
        let line = Mutex::new(Line { measure, ..Line::default() }).into();
        let watch = Self { interrupted: Arc::default(), line };
        if let Err(error) = signal_hook::flag::register(SIGINT, watch.interrupted.clone()) {
            console::say(format_args!("Ctrl-C will end the solve without a result: {error}"));
        }
        let (line, start) = (watch.line.clone(), Instant::now());
        // Nothing waits for this thread, and the solve goes on without it if it cannot start.
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(QUIET);
            let terminal = io::stderr().is_terminal();
            while line.lock().is_ok_and(|mut line| line.show(start.elapsed(), terminal)) {
                thread::sleep(if terminal { REDRAW } else { QUIET });
            }
        });
        watch
    }

    /// Shows the figures of another solve from now on, after this label.
    pub(super) fn turn_to(&self, measure: Measure, label: &str) {
        if let Ok(mut line) = self.line.lock() {
            (line.measure, line.label, line.latest) = (Some(measure), format!("{label}  "), None);
        }
    }

    /// Prints each stage of the solve above the line of figures, which is drawn again soon after.
    pub(super) fn trace(&self) -> Trace {
        let line = self.line.clone();
        Trace::start(move |stage| {
            let Ok(mut line) = line.lock() else { return };
            line.erase();
            console::say(stage);
        })
    }
}

impl Line {
    /// Shows the latest figures, and says whether the solve is still going.
    fn show(&mut self, elapsed: Duration, terminal: bool) -> bool {
        if self.finished {
            return false;
        }
        let figures = self.measure.zip(self.latest).map(|(measure, at)| measure.progress_text(at));
        let figures = self.label.clone() + figures.as_deref().unwrap_or("searching");
        let text = format!("{:5.1} s  {figures}", elapsed.as_secs_f64());
        if terminal {
            self.width = self.width.max(text.len());
            console::say_part(&format!("\r{text:0$}", self.width));
        } else if figures != self.logged {
            console::say(text);
            self.logged = figures;
        }
        true
    }

    fn erase(&mut self) {
        if self.width > 0 {
            // Two more columns cover the terminal's echo of ^C.
            console::say_part(&format!("\r{}\r", " ".repeat(self.width + 2)));
            self.width = 0;
        }
    }
}

impl Monitor for Watch {
    fn should_stop(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    fn report(&self, progress: Progress) {
        if let Ok(mut line) = self.line.lock() {
            line.latest = Some(progress);
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let Ok(mut line) = self.line.lock() else { return };
        line.finished = true;
        line.erase();
    }
}
