//! Where a GeoTIFF's cells are.

use std::io::{Read, Seek};

use pmedian_crs::Crs;
use pmedian_geom::Point;
use pmedian_text::Notice;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::keys::Keys;
use super::{band, unreadable};
use crate::{Error, Request};

pub(super) struct Georeference {
    /// For x and for y: the step of a column, the step of a row, and the first cell's centre.
    affine: [[f64; 3]; 2],
    pub(super) crs: Option<Crs>,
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
        let doubles = numbers(Tag::GeoDoubleParamsTag)?;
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
        let directory =
            decoder.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(unreadable)?;
        let citations = band::text(decoder, Tag::GeoAsciiParamsTag).unwrap_or_default();
        let keys = Keys { directory: directory.unwrap_or_default(), doubles, citations };
        let half = if keys.locates_centres() { 0.0 } else { 0.5 };
        let affine =
            corner.map(|[column, row, start]| [column, row, start + half * (column + row)]);
        Ok(Self { affine, crs: keys.system(request, notices)? })
    }

    /// The position of a column and a row, which count from the first cell's centre.
    pub(super) fn centre(&self, [column, row]: [f64; 2]) -> Point {
        let [x, y] = self.affine.map(|[across, down, start]| start + across * column + down * row);
        Point::new(x, y)
    }
}
