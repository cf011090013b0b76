//! The experiment of Lee, Griffith, Chun and Kim (2023), as pure functions of a configuration.
//!
//! A [`Config`] makes an [`Experiment`]: maps, [`Instance`]s and [`Task`]s. Each instance has an
//! [`Optimum`], each task gives a [`Batch`] of runs, and together they make the [`Results`].
//! [`Experiment::on_demand`] runs it on your own data, and a [`Method`] puts in your own sampler,
//! grouping or heuristic.
//!
//! ```
//! use pmedian_experiment::{Config, Experiment, Measure, Start};
//!
//! let config = Config::smoke().with_toml("p = [3]\nsurfaces = ['strong']")?;
//! let results = Experiment::new(config)?.run_all()?;
//! let excess = results.mean(Measure::Excess, |cell| cell.start == Start::Random).unwrap();
//! assert!(excess.value > 0.0 && excess.value < 0.1);
//! # Ok::<(), pmedian_experiment::Error>(())
//! ```

mod candidates;
mod cell;
mod claims;
mod comparison;
mod config;
mod error;
mod estimate;
mod factors;
mod family;
mod fingerprint;
mod given;
mod maps;
mod method;
mod optimum;
mod plan;
mod record;
mod region;
mod replication;
mod results;
mod sampler;
mod task;
mod threshold;
mod trial;

pub use candidates::Prover;
pub use cell::{Audit, Cell, Measure, Moments};
pub use claims::{Claim, Finding, Verdict};
pub use comparison::Comparison;
pub use config::Config;
pub use error::Error;
pub use estimate::Estimate;
pub use factors::{Control, Design, Grouping, Rival, Sampling, Sites, Start, Weights};
pub use family::Family;
#[doc(hidden)]
pub use fingerprint::fingerprint;
pub use maps::MapId;
pub use method::Method;
pub use optimum::Optimum;
pub use plan::Experiment;
pub use pmedian_discrete as discrete;
pub use pmedian_geom as geom;
pub use pmedian_sampling::Tessellation;
pub use pmedian_surfaces::{Layout, Surface};
pub use record::{Batch, Trace};
pub use region::Region;
pub use replication::Replication;
pub use results::Results;
pub use task::{Instance, Task};
pub use threshold::{Shape, critical_distance};
