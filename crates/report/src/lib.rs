//! A plan in the analyst's terms: a summary, JSON, tables, a workbook and a page with a map.
//!
//! ```
//! use pmedian_report::Report;
//! use pmedian_report::scenario::{Input, Question, Scenario, Settings, Unmonitored};
//!
//! let farms = "name,x,y,weight\nMill,0,0,3\nFarm,3,4,2\n";
//! let scenario = Scenario::read(Settings::new(Input::bytes(farms.into(), "farms.csv")))?;
//! let findings = scenario.solve(&Question::default().with_p(1), &Unmonitored)?;
//!
//! let report = Report::new(&scenario, &findings, &[]);
//! assert!(report.summary().starts_with("Proven optimal"));
//! assert!(report.to_html().contains("Mill"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every figure is the [`Plan`](pmedian::Plan)'s own: nothing here assigns a row or sums a cost.

mod account;
mod areas;
mod baseline;
mod changes;
mod cheapest;
mod comparison;
mod coverage;
mod decision;
mod facility;
mod groups;
mod headline;
mod leeway;
mod map_reason;
mod measure;
mod next_best;
mod numbers;
mod obstacle;
mod obstacle_fields;
mod outputs;
mod page;
mod parts;
mod png;
mod proof;
mod report;
mod scope;
mod sites_tried;
mod sources;
mod tables;
mod words;
mod workbook;

pub use comparison::Comparison;
pub use outputs::{Output, UnknownExtension, check_outputs, prepare_for_outputs};
pub use pmedian_plot::plan::{Tiles, TilesError};
pub use pmedian_scenario as scenario;
pub use proof::{progress_text, verified_summary, verified_text};
pub use report::{Report, Spelling, answer_notices};
#[doc(hidden)]
pub use {measure::Measure, outputs::free_unwritten_columns};
