//! From files and settings to a study and its answers: all that a front end does before it reports.
//!
//! ```
//! use pmedian_scenario::{Input, Question, Scenario, Settings, Unmonitored};
//!
//! let farms = "name,x,y,weight\nMill,0,0,3\nFarm,3,4,2\n";
//! let mut settings = Settings::new(Input::bytes(farms.into(), "farms.csv"));
//! settings.terms.rate = Some(0.5);
//! let scenario = Scenario::read(settings)?;
//! let findings = scenario.solve(&Question::default().with_p(1), &Unmonitored)?;
//! assert_eq!(findings.answers()[0].plan.as_ref().unwrap().cost(), 5.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Messages print settings as the flags of the `pmedian` command. Another front end spells them in
//! its own way, with [`Error::spelled`] and [`Notice::spelled`].

mod baseline;
mod error;
mod kept;
mod names;
mod pins;
mod question;
mod reader;
mod regret;
mod restricted;
mod roads;
mod scenario;
mod settings;
mod sites;
mod solve;
mod stored;
mod supply;
mod terms;

pub use baseline::Baseline;
pub use error::Error;
pub use pmedian::{Method, Monitor, Objective, Tessellation, Tier, Unit, Unmonitored};
pub use pmedian_formats::{Input, Inputs, Notice, ReadOptions, Scale};
pub use pmedian_roads::{RoadRules, Travel};
pub use question::{Facilities, Question};
pub use reader::Reader;
pub use regret::{Outcome, Regrets};
pub use roads::Roads;
pub use scenario::Scenario;
pub use settings::Settings;
pub use solve::{Findings, Prepared, RunnersUp};
pub use terms::{Amount, Terms};
