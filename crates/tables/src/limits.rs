//! Limits on input, well above real use. `docs/files.md` lists them.

use crate::{Error, ErrorKind};

/// The most of something that a file may have.
#[derive(Clone, Copy)]
pub struct Limit {
    pub most: usize,
    what: &'static str,
    remedy: &'static str,
}

/// Offsets into a file's text fit 32 bits.
pub const BYTES: Limit = Limit::new(2_000_000_000, "bytes", "drop unneeded columns");
pub const ROWS: Limit = Limit::new(50_000_000, "rows", "add up nearby rows");
pub const COLUMNS: Limit = Limit::new(16_384, "columns", "keep one point to a row");
pub const EMPTY: Limit = Limit::new(100_000_000, "empty cells", "drop unneeded columns");
pub const NESTING: Limit = Limit::new(64, "levels of nesting", "export it again, flat");
pub const UNPACKED: Limit =
    Limit::new(1_000_000_000, "bytes when unpacked", "give it as plain CSV");
pub const SHEETS: Limit = Limit::new(1000, "sheets", AS_CSV);
pub const SIDECAR: Limit = Limit::new(100_000, "bytes", "export the shapefile again");
pub const PAIRS: Limit = Limit::new(250_000_000, "pairs", "keep each point's nearest sites only");
pub const SITES: Limit = Limit::new(1_000_000, "sites", "keep the likelier ones");
pub const TABLES: Limit = Limit::new(100, "tables of distances", "join them");
pub const FILES: Limit = Limit::new(100_000, "files in a folder", "write fewer partitions");
pub const CELLS: Limit = Limit::new(10_000, "million cells", "cut out the area that you need");
pub const TILE: Limit = Limit::new(800_000_000, "bytes in one tile or strip", RETILE);
pub const POINTS_OF_A_RASTER: Limit =
    Limit::new(10_000_000, "points", "merge more of its cells with --cell-size");

pub(crate) const RETILE: &str =
    "write it again with `gdal_translate -co TILED=YES -co COMPRESS=DEFLATE FILE new.tif`";
const AS_CSV: &str = "save the sheet as CSV";

impl Limit {
    const fn new(most: usize, what: &'static str, remedy: &'static str) -> Self {
        Self { most, what, remedy }
    }

    /// Checks a count against the limit.
    ///
    /// # Errors
    /// If it is above.
    pub fn check(self, count: impl TryInto<usize>) -> Result<(), Error> {
        if count.try_into().is_ok_and(|count| count <= self.most) {
            return Ok(());
        }
        let Self { most, what, remedy } = self;
        let message = format!("the file is over the limit of {most} {what}; {remedy}");
        Err(Error::new(ErrorKind::Limit, message))
    }
}

/// Refuses brackets nested past the limit, before a recursive parser meets them.
pub(crate) fn check_nesting(text: &str, opening: &[u8; 2], closing: &[u8; 2]) -> Result<(), Error> {
    let (mut depth, mut in_string, mut bytes) = (0_usize, false, text.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if opening.contains(&b'{') => drop(bytes.next()),
            _ if in_string => {}
            _ if opening.contains(&byte) => {
                depth += 1;
                NESTING.check(depth)?;
            }
            _ if closing.contains(&byte) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}
