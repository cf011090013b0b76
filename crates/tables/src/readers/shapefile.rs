//! Shapefiles, after ESRI's Shapefile Technical Description (1998).
//!
//! No count in the file is trusted further than the bytes that follow it.

use pmedian_crs::Crs;
use pmedian_geom::Point;
use pmedian_text::{Notice, quote_all};

use super::dbase;
use crate::archive::Archive;
use crate::layer::{Geometry, Layer};
use crate::limits::{self, Limit};
use crate::shape::{Shape, no_lines};
use crate::source::Source;
use crate::table::Builder;
use crate::{Error, Request};

const HEADER_BYTES: usize = 100;

pub(super) fn is_shapefile(bytes: &[u8]) -> bool {
    bytes.starts_with(&9994_u32.to_be_bytes())
}

/// Reads a `.shp`, with the files that go with it.
pub(super) fn read_files(source: &Source, request: &Request<'_>) -> Result<Layer, Error> {
    if source.path.is_none() && source.sidecars.is_empty() {
        return Err(Error::invalid("a shapefile is several files; give the path of its .shp file"));
    }
    read(&source.bytes, request, |extension, limit| source.sidecar(extension, limit))
}

/// Reads the only shapefile in an archive.
pub(super) fn read_zipped(
    archive: &mut Archive<'_>,
    request: &Request<'_>,
) -> Result<Layer, Error> {
    let found = archive.ending_in(".shp");
    let [name] = &found[..] else {
        return Err(Error::invalid(format!(
            "this zip archive holds several shapefiles, {}; unpack it, and give a file in it",
            quote_all(&found)
        )));
    };
    let stem = &name[..name.len() - "shp".len()];
    let mut part = |extension: &str, limit| archive.load(&format!("{stem}{extension}"), limit);
    let bytes = part("shp", limits::BYTES)?.map_or(Vec::new(), |main| main.bytes);
    read(&bytes, request, part)
}

/// `part` loads the file that has another extension, if there is one.
fn read(
    bytes: &[u8],
    request: &Request<'_>,
    mut part: impl FnMut(&str, Limit) -> Result<Option<Source>, Error>,
) -> Result<Layer, Error> {
    let mut notices = Vec::new();
    let text = |part: Option<Source>| {
        let text = String::from_utf8_lossy(&part?.bytes).replace('\u{feff}', "");
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    };
    let crs = match text(part("prj", limits::SIDECAR)?) {
        Some(text) => request.stated_crs(&text, &mut notices)?,
        None => None,
    };
    let in_degrees = crs.as_ref().or(request.crs).is_some_and(Crs::is_geographic);
    let index = part("shx", limits::BYTES)?.map(|index| index.bytes);
    let records = records(bytes, index.as_deref())?;

    let (table, deleted) = match part("dbf", limits::BYTES)? {
        Some(Source { bytes, name, .. }) => {
            let code_page = text(part("cpg", limits::SIDECAR)?);
            dbase::read(&bytes, code_page.as_deref(), request, &mut notices)
                .map_err(|error| error.in_file(name))?
        }
        None => {
            notices.push(Notice::plain("there is no .dbf file beside it, so it has no columns"));
            let mut builder = Builder::default();
            records.iter().try_for_each(|_| builder.end_row())?;
            (builder.finish(Vec::new(), "record"), vec![false; records.len()])
        }
    };
    if deleted.len() != records.len() {
        let counts =
            format!("it has {} shapes, but its .dbf has {} rows", records.len(), deleted.len());
        return Err(damaged(&counts));
    }

    let mut geometry = Geometry { crs, ..Geometry::default() };
    for (record, _) in records.iter().zip(deleted).filter(|(_, is_deleted)| !is_deleted) {
        geometry.push(shape(record), in_degrees);
    }
    Ok(Layer::new(table, Some(geometry), notices))
}

fn damaged(cause: &str) -> Error {
    Error::invalid(format!("the shapefile is damaged: {cause}; export it again"))
}

/// A length or an offset, which the file gives in 16-bit words, in bytes.
fn size_at(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

fn count_at(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

fn points_at(bytes: &[u8], at: usize, count: usize) -> Option<Vec<Point>> {
    let (numbers, _) = bytes.get(at..)?.get(..count.checked_mul(16)?)?.as_chunks::<8>();
    let point = |&[x, y]: &[[u8; 8]; 2]| Point::new(f64::from_le_bytes(x), f64::from_le_bytes(y));
    Some(numbers.as_chunks().0.iter().map(point).collect())
}

/// The content of each record. Editors may move a record, and only the index then says where to.
fn records<'a>(bytes: &'a [u8], index: Option<&[u8]>) -> Result<Vec<&'a [u8]>, Error> {
    let cut_short = || damaged("it is cut short, or its .shx belongs to another file");
    let length = size_at(bytes, 24).filter(|length| (HEADER_BYTES..=bytes.len()).contains(length));
    let length = length.ok_or_else(cut_short)?;
    let mut entries =
        index.and_then(|index| index.get(HEADER_BYTES..)).map(|index| index.chunks(8));
    let (mut records, mut end) = (Vec::new(), HEADER_BYTES);
    loop {
        let start = match entries.as_mut().map(Iterator::next) {
            Some(Some(entry)) => size_at(entry, 0).filter(|&start| start >= HEADER_BYTES),
            None if end < length => Some(end),
            _ => return Ok(records),
        };
        let record = start.and_then(|start| bytes.get(start..));
        let content = record.and_then(|record| record.get(8..)?.get(..size_at(record, 4)?));
        let content = content.ok_or_else(cut_short)?;
        // Records that overlapped could ask for far more work than the file's size.
        end += 8 + content.len();
        if end > bytes.len() {
            return Err(cut_short());
        }
        records.push(content);
        limits::ROWS.check(records.len())?;
    }
}

/// Heights and measures are ignored.
fn shape(record: &[u8]) -> Result<Shape, Error> {
    let mut shape = Shape::default();
    let kind = count_at(record, 0);
    let mut add_points =
        |points: Vec<Point>| points.into_iter().for_each(|point| shape.add_point(point));
    let whole = match kind {
        Some(0) => Some(()),
        Some(1 | 11 | 21) => points_at(record, 4, 1).map(add_points),
        Some(8 | 18 | 28) => {
            count_at(record, 36).and_then(|count| points_at(record, 40, count)).map(&mut add_points)
        }
        Some(5 | 15 | 25) => add_rings(record, &mut shape),
        Some(3 | 13 | 23 | 31) => return Err(no_lines()),
        _ => None,
    };
    whole.map(|()| shape).ok_or_else(|| damaged("the shape is malformed"))
}

fn add_rings(record: &[u8], shape: &mut Shape) -> Option<()> {
    let (rings, count) = (count_at(record, 36)?, count_at(record, 40)?);
    let points = points_at(record, rings.checked_mul(4)?.checked_add(44)?, count)?;
    let start =
        |ring: usize| if ring < rings { count_at(record, 44 + 4 * ring) } else { Some(count) };
    for ring in 0..rings {
        shape.add_ring(points.get(start(ring)?..start(ring + 1)?)?.to_vec(), None);
    }
    Some(())
}
