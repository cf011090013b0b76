//! A table held as delimited text and the offsets of its rows, at 4 bytes a row over the text.
//!
//! The `csv` crate copies each record, and lets one stray quote swallow every row below it. Here a
//! cell stays in the file's text, which keeps a large table within 12 bytes a row beside its file.

mod builder;
mod cells;
mod column;
mod records;
mod rows;

pub use builder::Builder;
pub(crate) use builder::{Keyed, Value};
pub use cells::{Cell, Cells, is_padding};
pub use column::{Column, Datum, Fetch};
pub(crate) use records::{Records, index, line_after, sample};
pub use rows::Table;
