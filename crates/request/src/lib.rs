//! All that a user can ask, as one type that flags, a study file and Python's keywords all fill.
//!
//! ```
//! use pmedian_request::scenario::{Input, Unmonitored};
//! use pmedian_request::{Request, Scope};
//!
//! let farms = "name,x,y,weight\nMill,0,0,3\nFarm,3,4,2\n";
//! let request = Request::from_toml("p = 1\nrate = 0.5")?
//!     .with("file", Input::bytes(farms.into(), "farms.csv"))?;
//! let task = request.task(Scope::Solve)?;
//! let scenario = task.read()?;
//! let findings = scenario.solve(&task.question, &Unmonitored)?;
//! assert_eq!(findings.answers()[0].plan.as_ref().unwrap().cost(), 5.0);
//! assert!(task.report(&scenario, &findings).summary().starts_with("Proven optimal"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each option is one entry under `src/options/`, which gives its name, its type, its help and the
//! field of the [`Task`] that it sets. Every front end is made from that list.

mod bundle;
mod definition;
mod options;
mod paths;
mod request;
mod scenarios;
mod serial;
mod study_file;
mod task;
mod trace;
mod types;

pub use definition::Scope;
pub use pmedian_report as report;
pub use pmedian_scenario as scenario;
pub use request::{Request, Value};
pub use scenarios::{Scenarios, Solved};
pub use task::Task;

// For the project's own front ends. They are not promised between releases.
#[doc(hidden)]
pub use {
    bundle::is_bundle,
    definition::{Definition, Kind},
    options::{definition, definitions},
    trace::Trace,
};
