//! Limits on input, well above real use. `docs/files.md` lists them.

use crate::{Error, ErrorKind};

/// The most of something that a file may have.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    what: &'static str,
    remedy: &'static str,
}

const SMALLER: &str = "drop the columns that are not needed, or add up nearby rows";

/// Offsets into a file's text fit 32 bits.
pub(crate) const BYTES: Limit = Limit { most: 2_000_000_000, what: "bytes", remedy: SMALLER };
pub(crate) const ROWS: Limit =
    Limit { most: 50_000_000, what: "rows", remedy: "add up nearby rows" };
pub(crate) const COLUMNS: Limit =
    Limit { most: 16_384, what: "columns", remedy: "keep one point to a row" };
pub(crate) const NESTING: Limit =
    Limit { most: 64, what: "levels of nesting", remedy: "export it again with flat properties" };
pub(crate) const UNPACKED_BYTES: Limit =
    Limit { most: 1_000_000_000, what: "bytes when unpacked", remedy: "save the sheet as CSV" };
pub(crate) const SHEETS: Limit =
    Limit { most: 1000, what: "sheets", remedy: "save the sheet as CSV" };
pub(crate) const SIDECAR_BYTES: Limit =
    Limit { most: 100_000, what: "bytes", remedy: "export the shapefile again" };

impl Limit {
    pub(crate) fn check(self, count: impl TryInto<usize>) -> Result<(), Error> {
        if count.try_into().is_ok_and(|count| count <= self.most) {
            return Ok(());
        }
        let Self { most, what, remedy } = self;
        let message = format!("the file is over the limit of {most} {what}; {remedy}");
        Err(Error::new(ErrorKind::Limit, message))
    }
}
