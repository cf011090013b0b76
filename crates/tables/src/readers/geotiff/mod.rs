//! GeoTIFF. Each cell that has a value above zero is a row, at its centre.
//!
//! One tile or strip is held at a time, so memory follows the rows that are kept, and not the cells.

mod band;
mod georeference;
mod keys;
mod lzw;
mod squares;

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use pmedian_crs::fits_degrees;
use pmedian_geom::Unit;
use pmedian_text::{Notice, count_text, quote};
use tiff::TiffError;
use tiff::decoder::{Decoder, Limits};

use self::band::Band;
use self::georeference::Georeference;
use self::squares::Squares;
use crate::{Column, Error, ErrorKind, Frame, Geometry, Layer, Request, Source, limits};

/// What messages call a raster's rows.
pub const CELL: &str = "cell";

/// How to read a raster.
#[derive(Clone, Copy, Default)]
pub struct RasterOptions {
    /// The width of the squares that cells are merged into, in the unit of distances.
    pub cell_size: Option<f64>,
    /// That unit, if one was asked for.
    pub units: Option<Unit>,
    /// Whether cells that can be no weight are left out, with a warning.
    pub skips_bad_cells: bool,
}

pub(crate) fn is_tiff(bytes: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|mark| bytes.starts_with(*mark))
}

/// A source with only the first bytes of a TIFF file, whose rest is read as it is needed.
pub(crate) fn unloaded(path: &Path) -> Option<Source> {
    let mut head = vec![0; 4];
    path.is_file().then(|| File::open(path)?.read_exact(&mut head))?.ok()?;
    let source = is_tiff(&head).then(|| Source::from_bytes(head, &path.display().to_string()))?;
    Some(Source { path: Some(path.into()), ..source })
}

pub(super) fn read(source: &Source, request: &Request<'_>) -> Result<Layer, Error> {
    match &source.path {
        Some(path) => {
            let file = File::open(path).map_err(|cause| Error::new(ErrorKind::Io, cause))?;
            decode(BufReader::new(file), request)
        }
        None => decode(Cursor::new(&source.bytes), request),
    }
}

fn decode(reader: impl Read + Seek, request: &Request<'_>) -> Result<Layer, Error> {
    let mut most = Limits::default();
    most.decoding_buffer_size = limits::TILE.most;
    most.intermediate_buffer_size = 2 * limits::TILE.most;
    let mut decoder = Decoder::new(reader).map_err(unreadable)?.with_limits(most);
    let mut notices = Vec::new();
    let band = Band::new(&mut decoder, request)?;
    let place = Georeference::read(&mut decoder, request, &mut notices)?;
    let crs = place.crs.as_ref().or(request.crs);
    let [width, height] = band.size.map(f64::from);
    if crs.is_none()
        && [[0.0; 2], [width - 1.0, height - 1.0]].iter().all(|&at| fits_degrees(&place.centre(at)))
    {
        return Err(Error::ambiguous(
            "the raster states no known system, and its coordinates could be degrees; pass \
             --crs=EPSG:4326 if they are, or else the code of their projection",
        ));
    }

    let mut squares = Squares::new(&place, crs, band.size, request.raster);
    let (mut bad_cells, mut first_bad) = (0, None);
    let is_weight = |cell: &(u32, f64)| (0.0..=1e100).contains(&cell.1);
    for rows in band.rows_of_tiles() {
        band.read(&mut decoder, rows.start, |row, cells| {
            if let Some(&(column, value)) = cells.iter().find(|cell| !is_weight(cell)) {
                if !request.raster.skips_bad_cells {
                    return Err(Error::invalid(format!(
                        "the cell in column {} and row {} is {value:?}, which is no weight, and not \
                         the raster's value for no data; to leave such cells out, pass --skip-bad-rows",
                        column + 1,
                        row + 1
                    )));
                }
                first_bad.get_or_insert(value);
                bad_cells += cells.extract_if(.., |cell| !is_weight(cell)).count();
            }
            squares.add(row, cells)
        })?;
        squares.close_above(rows.end);
    }
    if let Some(value) = first_bad {
        let count = count_text(bad_cells);
        notices.push(Notice::warning(format!(
            "left out {count} cells that are no weights, such as {value:?}"
        )));
    }
    if band::has_mask(&mut decoder) {
        notices.push(Notice::warning(
            "the raster's mask is not read, so the cells that it hides count; to leave them out, \
             give them a value for no data with `gdalwarp -dstnodata 0 FILE new.tif`",
        ));
    }
    let (points, weights) = squares.finish(&mut notices)?;
    let frame = Frame {
        rows: weights.len(),
        columns: vec![Column::numbers("weight".into(), move |row: usize| weights[row])],
        row_numbers: Some(Box::new(|row: usize| row + 1)),
        ..Frame::default()
    };
    let mut table = Arc::new(frame).read(&Request::new(request.is_header))?.table;
    table.noun = CELL;
    Ok(Layer::new(table, Some(Geometry { points, crs: place.crs, ..Geometry::default() }), notices))
}

fn unreadable(error: TiffError) -> Error {
    let cause = quote(&error.to_string());
    Error::invalid(match error {
        TiffError::UnsupportedError(_) | TiffError::LimitsExceeded => {
            format!("the raster is stored in a way that is not read ({cause}); {}", limits::RETILE)
        }
        _ => format!("the raster is damaged or cut short ({cause}); fetch or save it again"),
    })
}
