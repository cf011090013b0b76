//! Numbers and text as pmedian's pages, figures and summaries show them.
//!
//! ```
//! use pmedian_text::{Escaped, count_text, round_step};
//!
//! assert_eq!(Escaped("Farms & mills").to_string(), "Farms &amp; mills");
//! assert_eq!(count_text(13_509), "13,509");
//! assert_eq!(round_step(730.0), 500.0);
//! ```

mod escape;
mod message;
mod numbers;

pub use escape::Escaped;
pub use message::{Notice, as_flag, quote, quote_all, quote_value, rename_options, spell};
pub use numbers::{count_text, grouped, round_step, round_step_up};
