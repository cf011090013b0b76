//! Where a GeoTIFF's cells are, from the tags and the keys of the OGC's GeoTIFF standard.

use std::io::{Read, Seek};

use pmedian_crs::Crs;
use pmedian_geom::Point;
use pmedian_text::Notice;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::{band, unreadable};
use crate::{Error, Request};

// The keys, each followed by the values of it that matter here.
const MODEL_TYPE: u16 = 1024;
const PROJECTED: u16 = 1;
const GEOGRAPHIC: u16 = 2;
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;
const GEOGRAPHIC_CRS: u16 = 2048;
const PROJECTED_CRS: u16 = 3072;
const LINEAR_UNITS: u16 = 3076;
/// EPSG's codes for the metre, the foot and the US survey foot.
const UNITS: [(u16, f64); 3] = [(9001, 1.0), (9002, 0.3048), (9003, 1200.0 / 3937.0)];

pub(super) struct Georeference {
    /// For x and for y: the step of a column, the step of a row, and the first cell's centre.
    affine: [[f64; 3]; 2],
    pub(super) crs: Option<Crs>,
}

/// The directory of keys: a header, and then four numbers for each.
struct Keys(Vec<u16>);

impl Keys {
    fn get(&self, key: u16) -> Option<u16> {
        let mut entries = self.0.as_chunks::<4>().0.iter().skip(1);
        entries.find(|entry| entry[..2] == [key, 0]).map(|entry| entry[3])
    }

    fn crs(&self, key: u16) -> Option<Crs> {
        self.get(key)?.to_string().parse().ok()
    }
}

impl Georeference {
    pub(super) fn read<R: Read + Seek>(
        decoder: &mut Decoder<R>,
        request: &Request<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<Self, Error> {
        let mut numbers = |tag| {
            let value = decoder.find_tag(tag).map_err(unreadable)?;
            value.map_or(Ok(Vec::new()), |value| value.into_f64_vec().map_err(unreadable))
        };
        let scale = numbers(Tag::ModelPixelScaleTag)?;
        let tie = numbers(Tag::ModelTiepointTag)?;
        let matrix = numbers(Tag::ModelTransformationTag)?;
        let corner = match (&scale[..], &tie[..], &matrix[..]) {
            (&[width, height, ..], &[column, row, _, x, y, ..], _) => {
                // As in GDAL, the rows run south even if their height is written below zero.
                [[width, 0.0, x - column * width], [0.0, -height.abs(), y + row * height.abs()]]
            }
            (.., &[a, b, _, x, c, d, _, y, ..]) => [[a, b, x], [c, d, y]],
            _ => [[0.0; 3]; 2],
        };
        let [[a, b, x], [c, d, y]] = corner;
        if !(a * d - b * c).is_normal() || !(x + y).is_finite() {
            return Err(Error::invalid(
                "this TIFF does not say where its cells are; if a world file or control points do, \
                 write a GeoTIFF with `gdalwarp FILE new.tif`",
            ));
        }
        let keys = decoder.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(unreadable)?;
        let keys = Keys(keys.unwrap_or_default());
        let half = if keys.get(RASTER_TYPE) == Some(PIXEL_IS_POINT) { 0.0 } else { 0.5 };
        let affine =
            corner.map(|[column, row, start]| [column, row, start + half * (column + row)]);
        let citations = band::text(decoder, Tag::GeoAsciiParamsTag).unwrap_or_default();
        Ok(Self { affine, crs: system(&keys, &citations, request, notices)? })
    }

    /// The position of a column and a row, which count from the first cell's centre.
    pub(super) fn centre(&self, [column, row]: [f64; 2]) -> Point {
        let [x, y] = self.affine.map(|[across, down, start]| start + across * column + down * row);
        Point::new(x, y)
    }
}

fn system(
    keys: &Keys,
    citations: &str,
    request: &Request<'_>,
    notices: &mut Vec<Notice>,
) -> Result<Option<Crs>, Error> {
    let unit = UNITS.iter().find(|unit| keys.get(LINEAR_UNITS) == Some(unit.0)).map(|unit| unit.1);
    // A file may give a listed system in another unit than its own.
    let has_unit = |crs: &Crs| {
        crs.unit().zip(unit).is_none_or(|(own, unit)| (own.metres() / unit - 1.0).abs() < 1e-9)
    };
    let listed = match keys.get(MODEL_TYPE) {
        Some(GEOGRAPHIC) => keys.crs(GEOGRAPHIC_CRS),
        _ => keys.crs(PROJECTED_CRS).filter(has_unit),
    };
    // A system that EPSG does not list, such as Mollweide's, is usually cited in well-known text.
    match (listed, citations.split_once("ESRI PE String = ")) {
        (Some(listed), _) => Ok(Some(listed)),
        (_, Some((_, text))) => request.stated_crs(text.split('|').next().unwrap_or(text), notices),
        _ if request.crs.is_some() || keys.get(MODEL_TYPE) != Some(PROJECTED) => Ok(None),
        _ => {
            let unit = unit.map(|metres| format!(",UNIT[\"unit\",{metres}]")).unwrap_or_default();
            request.stated_crs(&format!("LOCAL_CS[\"the raster's own projection\"{unit}]"), notices)
        }
    }
}
