//! Tiles that are packed with LZW.
//!
//! `tiff` 0.11 refuses some valid ones, when their last codes are read ahead before they are needed
//! (image-rs/image-tiff#395). So a tile is unpacked here in one piece, and handed back to it as a
//! plain TIFF of its own, for the predictor and the byte order to be undone.

use std::io::{self, Cursor, Read, Seek};

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::{ByteOrder, Tag};
use tiff::{TiffError, TiffResult};
use weezl::{BitOrder, LzwStatus};

pub(super) const COMPRESSION: u32 = 5;

/// The tags that a tile takes from its file, each with its default.
const KEPT: [(Tag, u32); 3] =
    [(Tag::BitsPerSample, 1), (Tag::Predictor, 1), (Tag::SampleFormat, 1)];

/// The tile that takes `length` bytes at `offset`, with `samples` values in each cell.
pub(super) fn read<R: Read + Seek>(
    decoder: &mut Decoder<R>,
    [offset, length]: [u64; 2],
    [width, height, samples]: [u32; 3],
) -> TiffResult<DecodingResult> {
    let mut tags = Vec::new();
    for (tag, default) in KEPT {
        let values = decoder.find_tag_unsigned_vec::<u32>(tag)?.unwrap_or_default();
        tags.push((tag, values.first().copied().unwrap_or(default)));
    }
    let size = [width, height, samples, tags[0].1 / 8].into_iter().try_fold(1, u32::checked_mul);
    let size = size.ok_or(TiffError::LimitsExceeded)?;
    tags.extend([
        (Tag::ImageWidth, width),
        (Tag::ImageLength, height),
        (Tag::RowsPerStrip, height),
        (Tag::SamplesPerPixel, samples),
        (Tag::PhotometricInterpretation, 1),
        (Tag::StripByteCounts, size),
    ]);
    let head = head(tags, decoder.byte_order());
    let mut file = vec![0; head.len() + size as usize];
    file[..head.len()].copy_from_slice(&head);

    let mut packed = Vec::new();
    decoder.goto_offset_u64(offset)?;
    decoder.inner().take(length).read_to_end(&mut packed)?;
    unpack(&packed, &mut file[head.len()..])?;
    drop(packed);
    Decoder::new(Cursor::new(file))?.with_limits(Limits::unlimited()).read_chunk(0)
}

fn unpack(mut packed: &[u8], mut plain: &mut [u8]) -> io::Result<()> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8);
    while !plain.is_empty() {
        let step = decoder.decode_bytes(packed, plain);
        packed = &packed[step.consumed_in..];
        plain = &mut plain[step.consumed_out..];
        let is_stuck = step.consumed_in + step.consumed_out == 0;
        match step.status {
            // What follows a whole tile does not matter.
            _ if plain.is_empty() => {}
            Ok(LzwStatus::Ok) => {}
            Ok(LzwStatus::NoProgress) if !is_stuck => {}
            Ok(_) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Err(cause) => return Err(io::Error::other(cause)),
        }
    }
    Ok(())
}

/// A file's header and its one directory, which the strip is to follow.
fn head(mut tags: Vec<(Tag, u32)>, order: ByteOrder) -> Vec<u8> {
    const SHORT: u32 = 3;
    const LONG: u32 = 4;
    let is_little = order == ByteOrder::LittleEndian;
    let mut head = Vec::from(if is_little { *b"II" } else { *b"MM" });
    let mut put = |number: u32, bytes: usize| match is_little {
        true => head.extend(&number.to_le_bytes()[..bytes]),
        false => head.extend(&number.to_be_bytes()[4 - bytes..]),
    };
    let count = tags.len() as u32 + 1;
    tags.push((Tag::StripOffsets, 14 + 12 * count));
    tags.sort_by_key(|tag| tag.0.to_u16());
    [(42, 2), (8, 4), (count, 2)].into_iter().for_each(|(number, bytes)| put(number, bytes));
    for (tag, value) in tags {
        let (kind, bytes) = if value > 0xffff { (LONG, 4) } else { (SHORT, 2) };
        let entry = [(tag.to_u16().into(), 2), (kind, 2), (1, 4), (value, bytes), (0, 4 - bytes)];
        entry.into_iter().for_each(|(number, bytes)| put(number, bytes));
    }
    put(0, 4);
    head
}
