//! OpenStreetMap's PBF format: a header, and then compressed blocks of nodes and ways.
//!
//! The messages are declared here, on `prost`, since `osmpbf` cannot write them, and the tests and
//! the benchmark make their own extracts.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

use flate2::read::ZlibDecoder;
use prost::Message;

use self::messages::{Blob, BlobHeader, HeaderBlock};
use crate::{Error, limits};

mod block;
mod messages;
mod writer;

pub(crate) use block::{Block, Tags};
pub use writer::ExtractWriter;

/// The format's own limits on a block's header and on a block.
const MAX_HEADER: usize = 64 << 10;
const MAX_BLOCK: usize = 32 << 20;
const TOO_LONG: Error = Error::Damaged("a block is too long");

/// The kinds of block.
const HEADER: &str = "OSMHeader";
const DATA: &str = "OSMData";

trait Source: Read + Seek + Send {}

impl<S: Read + Seek + Send> Source for S {}

/// An extract's blocks of data, each read when it is asked for.
pub(crate) struct Blocks {
    source: Mutex<Box<dyn Source>>,
    /// The offset and the length of each.
    places: Vec<(u64, usize)>,
}

impl Blocks {
    pub(crate) fn of_file(file: File) -> Result<Self, Error> {
        let metadata = file.metadata().map_err(Error::Io)?;
        if metadata.is_file() { Self::new(file, metadata.len()) } else { Self::of_stream(file) }
    }

    /// The blocks are read twice, so what cannot be read again is held in memory.
    pub(crate) fn of_stream(mut reader: impl Read) -> Result<Self, Error> {
        let mut bytes = take(&mut reader, 4 + MAX_HEADER)?;
        first_header(&mut bytes.as_slice())?;
        reader.take(limits::MAX_BYTES).read_to_end(&mut bytes).map_err(Error::Io)?;
        let size = bytes.len() as u64;
        Self::new(Cursor::new(bytes), size)
    }

    /// Goes from header to header, so that a file that is cut short is refused before any work.
    fn new(mut source: impl Source + 'static, size: u64) -> Result<Self, Error> {
        if size > limits::MAX_BYTES {
            return Err(Error::TooManyBytes);
        }
        let (mut next, mut places) = (Some(first_header(&mut source)?), Vec::new());
        while let Some(BlobHeader { kind, datasize }) = next {
            let start = source.stream_position().map_err(Error::Io)?;
            let length = datasize as usize;
            if length > MAX_BLOCK {
                return Err(TOO_LONG);
            } else if start + length as u64 > size {
                return Err(Error::CutShort);
            }
            match kind.as_str() {
                HEADER => {
                    let blob: Blob = next_message(&mut source, length, MAX_BLOCK)?;
                    check_features(&blob.decode_as()?)?;
                }
                DATA => places.push((start, length)),
                // The format says to skip other kinds, but this one is data with a changed letter.
                _ if kind.bytes().zip(DATA.bytes()).filter(|(a, b)| a == b).count() == 6 => {
                    return Err(Error::Damaged("a block's kind is misspelt"));
                }
                _ => {}
            }
            source.seek(SeekFrom::Start(start + length as u64)).map_err(Error::Io)?;
            next = next_header(&mut source)?;
        }
        Ok(Self { source: Mutex::new(Box::new(source)), places })
    }

    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn unpack(&self, index: usize) -> Result<Block, Error> {
        pmedian_study::geom::checkpoint();
        let (start, length) = self.places[index];
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        source.seek(SeekFrom::Start(start)).map_err(Error::Io)?;
        let blob = next_message(&mut *source, length, MAX_BLOCK)?;
        drop(source);
        Block::unpack(&blob)
    }
}

fn first_header(reader: &mut impl Read) -> Result<BlobHeader, Error> {
    match next_header(reader) {
        Ok(Some(header)) if header.kind == HEADER => Ok(header),
        Ok(_) | Err(Error::Damaged(_)) => Err(Error::NotPbf),
        Err(error) => Err(error),
    }
}

fn next_header(reader: &mut impl Read) -> Result<Option<BlobHeader>, Error> {
    let length = match take(reader, 4)?[..] {
        [] => return Ok(None),
        [a, b, c, d] => u32::from_be_bytes([a, b, c, d]) as usize,
        _ => return Err(Error::CutShort),
    };
    next_message(reader, length, MAX_HEADER).map(Some)
}

fn next_message<M: Message + Default>(
    reader: &mut impl Read,
    length: usize,
    most: usize,
) -> Result<M, Error> {
    if length > most {
        return Err(TOO_LONG);
    }
    let bytes = take(reader, length)?;
    if bytes.len() < length { Err(Error::CutShort) } else { decode(&bytes) }
}

fn take(reader: &mut impl Read, length: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(length);
    reader.take(length as u64).read_to_end(&mut bytes).map_err(Error::Io)?;
    Ok(bytes)
}

fn decode<M: Message + Default>(bytes: &[u8]) -> Result<M, Error> {
    M::decode(bytes).map_err(|_| Error::Damaged("a block cannot be decoded"))
}

fn check_features(header: &HeaderBlock) -> Result<(), Error> {
    let known = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];
    let unknown = header.required_features.iter().find(|name| !known.contains(&name.as_str()));
    match unknown {
        None => Ok(()),
        Some(name) if name == "HistoricalInformation" => Err(Error::History),
        Some(name) => Err(Error::Unsupported(name.clone())),
    }
}

impl Blob {
    fn decode_as<M: Message + Default>(&self) -> Result<M, Error> {
        match (&self.raw, &self.zlib_data) {
            (Some(raw), _) => decode(raw),
            (None, Some(packed)) => {
                let mut raw = Vec::new();
                let mut reader = ZlibDecoder::new(packed.as_slice()).take(MAX_BLOCK as u64);
                match reader.read_to_end(&mut raw) {
                    Ok(size) if self.raw_size.is_none_or(|said| said as usize == size) => {
                        decode(&raw)
                    }
                    Err(error) if error.kind() == ErrorKind::OutOfMemory => Err(Error::Io(error)),
                    _ => Err(Error::Damaged("a block cannot be unpacked")),
                }
            }
            (None, None) => Err(Error::Unsupported("a compression other than zlib".into())),
        }
    }
}
