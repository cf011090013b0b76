//! The values of one band of a TIFF, tile by tile. A strip is a tile as wide as the raster.

use std::io::{Read, Seek};
use std::ops::Range;

use tiff::TiffResult;
use tiff::decoder::{ChunkType, Decoder, DecodingResult};
use tiff::tags::Tag;

use super::{lzw, unreadable};
use crate::{Error, Request, limits, numbered};

/// GDAL's XML, which holds the scale and the offset of each band.
const GDAL_METADATA: Tag = Tag::Unknown(42_112);
const BLACK_IS_ZERO: u32 = 1;
const IN_PLANES: u32 = 2;
const IS_MASK: u32 = 4;

pub(super) struct Band {
    /// Columns and rows.
    pub(super) size: [u32; 2],
    tile: [u32; 2],
    /// Where bands are in separate tiles, the number of its first.
    first_tile: u32,
    /// Where they share tiles, its place among a cell's values, and how many those are.
    sample: [usize; 2],
    /// GDAL may leave out the tiles that have no data.
    tile_bytes: Vec<u64>,
    /// Where each tile starts, if they are packed with LZW.
    lzw_offsets: Option<Vec<u64>>,
    no_data: f64,
    scale: f64,
    offset: f64,
}

fn whole<R: Read + Seek>(decoder: &mut Decoder<R>, tag: Tag) -> Result<Option<u32>, Error> {
    let values = decoder.find_tag_unsigned_vec::<u32>(tag).map_err(unreadable)?;
    Ok(values.and_then(|values| values.first().copied()))
}

pub(super) fn text<R: Read + Seek>(decoder: &mut Decoder<R>, tag: Tag) -> TiffResult<String> {
    decoder.find_tag(tag)?.map_or(Ok(String::new()), |value| value.into_string())
}

impl Band {
    pub(super) fn new<R: Read + Seek>(
        decoder: &mut Decoder<R>,
        request: &Request<'_>,
    ) -> Result<Self, Error> {
        let size: [u32; 2] = decoder.dimensions().map_err(unreadable)?.into();
        let tile: [u32; 2] = decoder.chunk_dimensions().into();
        let bits = whole(decoder, Tag::BitsPerSample)?.unwrap_or(1);
        if whole(decoder, Tag::PhotometricInterpretation)? != Some(BLACK_IS_ZERO) {
            return Err(Error::invalid(
                "this TIFF holds colours, as a picture does, and no amounts; give the raster of \
                 values, or if a band holds them, take it out with `gdal_translate -b 1 \
                 -colorinterp gray -co PHOTOMETRIC=MINISBLACK FILE new.tif`",
            ));
        } else if !matches!(bits, 8 | 16 | 32 | 64) {
            return Err(Error::invalid(format!(
                "cells of {bits} bits are not read; convert them with `gdal_translate -ot Float32 \
                 -co NBITS=32 FILE new.tif`"
            )));
        }
        let bands = whole(decoder, Tag::SamplesPerPixel)?.unwrap_or(1);
        let band = choose(bands as usize, request)?;
        let is_planar = whole(decoder, Tag::PlanarConfiguration)? == Some(IN_PLANES);
        let sample = if is_planar { [0, 1] } else { [band, bands as usize] };
        limits::CELLS.check(u128::from(size[0]) * u128::from(size[1]) / 1_000_000)?;
        let cells = u128::from(tile[0]) * u128::from(tile[1].min(size[1]));
        limits::TILE.check(cells * sample[1] as u128 * u128::from(bits / 8))?;

        let [offsets, counts] = match decoder.get_chunk_type() {
            ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
            ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
        };
        let tile_bytes = decoder.get_tag_u64_vec(counts).map_err(unreadable)?;
        let is_lzw = whole(decoder, Tag::Compression)? == Some(lzw::COMPRESSION);
        let lzw_offsets =
            is_lzw.then(|| decoder.get_tag_u64_vec(offsets)).transpose().map_err(unreadable)?;
        let no_data = text(decoder, Tag::GdalNodata).map_err(unreadable)?;
        let metadata = text(decoder, GDAL_METADATA).unwrap_or_default();
        Ok(Self {
            size,
            tile,
            first_tile: if is_planar {
                (tile_bytes.len() / bands as usize * band) as u32
            } else {
                0
            },
            sample,
            tile_bytes,
            lzw_offsets,
            no_data: no_data.trim().parse().unwrap_or(f64::NAN),
            scale: stated(&metadata, band, "scale").unwrap_or(1.0),
            offset: stated(&metadata, band, "offset").unwrap_or(0.0),
        })
    }

    /// The rows of cells in each row of tiles.
    pub(super) fn rows_of_tiles(&self) -> impl Iterator<Item = Range<u32>> + use<> {
        let (height, step) = (self.size[1], self.tile[1]);
        (0..height).step_by(step as usize).map(move |top| top..height.min(top.saturating_add(step)))
    }

    /// Visits each row of each tile that starts at `top`, with the column and the value of each of
    /// its cells that has data other than zero.
    pub(super) fn read<R: Read + Seek>(
        &self,
        decoder: &mut Decoder<R>,
        top: u32,
        mut visit: impl FnMut(u32, &mut Vec<(u32, f64)>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let ([width, height], [tile_width, tile_height]) = (self.size, self.tile);
        let first = self.first_tile + top / tile_height * width.div_ceil(tile_width);
        for (left, index) in (0..width).step_by(tile_width as usize).zip(first..) {
            if self.tile_bytes.get(index as usize) == Some(&0) {
                continue;
            }
            let at = |list: &[u64]| list.get(index as usize).copied().unwrap_or(0);
            let (values, stride) = match &self.lzw_offsets {
                Some(offsets) => {
                    let shape = [tile_width, tile_height.min(height - top), self.sample[1] as u32];
                    (lzw::read(decoder, [at(offsets), at(&self.tile_bytes)], shape), tile_width)
                }
                None => (decoder.read_chunk(index), tile_width.min(width - left)),
            };
            let (corner, visit) = ([left, top, stride], &mut visit);
            // The value for no data is text, which may have more digits than the cells do.
            let single = f64::from(self.no_data.clamp(f32::MIN.into(), f32::MAX.into()) as f32);
            macro_rules! each {
                ($($whole:ident)+) => {
                    match values.map_err(unreadable)? {
                        $(DecodingResult::$whole(own) => {
                            self.visit(&own, |value| value as f64, self.no_data, corner, visit)
                        })+
                        DecodingResult::F16(own) => self.visit(&own, f64::from, single, corner, visit),
                        DecodingResult::F32(own) => self.visit(&own, f64::from, single, corner, visit),
                        DecodingResult::F64(own) => self.visit(&own, f64::from, self.no_data, corner, visit),
                    }
                };
            }
            each!(U8 U16 U32 U64 I8 I16 I32 I64)?;
        }
        Ok(())
    }

    /// `stride` is the number of cells in each row of the `values`.
    fn visit<T: Copy>(
        &self,
        values: &[T],
        widen: impl Fn(T) -> f64,
        no_data: f64,
        [left, top, stride]: [u32; 3],
        visit: &mut impl FnMut(u32, &mut Vec<(u32, f64)>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // A type's lowest value is often written with too few digits, as in -3.402823e+38.
        let slack =
            if (1e30..f64::INFINITY).contains(&no_data.abs()) { 1e-6 * no_data.abs() } else { 0.0 };
        let [sample, samples] = self.sample;
        let mut cells = Vec::new();
        for (values, row) in values.chunks(stride as usize * samples).zip(top..self.size[1]) {
            for (&value, column) in
                values.iter().skip(sample).step_by(samples).zip(left..self.size[0])
            {
                let stored = widen(value);
                let value = stored * self.scale + self.offset;
                let is_missing = stored == no_data || (stored - no_data).abs() <= slack;
                if value != 0.0 && !value.is_nan() && !is_missing {
                    cells.push((column, value));
                }
            }
            visit(row, &mut cells)?;
            cells.clear();
        }
        Ok(())
    }
}

fn choose(bands: usize, request: &Request<'_>) -> Result<usize, Error> {
    let advice = format!("pass --{} with a band's number, from 1 to {bands}", request.sheet_option);
    match request.sheet {
        None if bands == 1 => Ok(0),
        None => Err(Error::ambiguous(format!("the raster has several bands; {advice}"))),
        Some(wanted) => numbered(wanted, bands)
            .ok_or_else(|| Error::options(format!("the raster has no such band; {advice}"))),
    }
}

/// The number in `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
fn stated(metadata: &str, band: usize, role: &str) -> Option<f64> {
    let wanted = [format!("sample=\"{band}\""), format!("role=\"{role}\"")];
    let item = metadata.split("<Item").find(|item| wanted.iter().all(|own| item.contains(own)))?;
    item.split(['>', '<']).nth(1)?.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// Whether the next image of the file is a mask of this one.
pub(super) fn has_mask<R: Read + Seek>(decoder: &mut Decoder<R>) -> bool {
    decoder.next_image().is_ok()
        && whole(decoder, Tag::NewSubfileType).is_ok_and(|kind| kind == Some(IS_MASK))
}
