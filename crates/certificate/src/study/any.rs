//! A certificate of either format.

use std::io::{self, BufReader, Cursor, Read, Write};

use pmedian_study::Count;
use serde::Deserializer;
use serde::de::{IgnoredAny, MapAccess, Visitor};

use super::certificate::StudyCertificate;
use super::covering;
use super::sketch::{FORMAT, WITH_MORE_TERMS, WITH_NETWORK};
use crate::{Certificate, ReadError, json};

/// A certificate of either format.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AnyCertificate {
    /// Format 1 or 3, for the plain problem.
    Plain(Certificate),
    /// Format 2, 4, 5 or 6, for any study.
    Study(StudyCertificate),
}

impl From<Certificate> for AnyCertificate {
    fn from(certificate: Certificate) -> Self {
        Self::Plain(certificate)
    }
}

impl From<StudyCertificate> for AnyCertificate {
    fn from(certificate: StudyCertificate) -> Self {
        Self::Study(certificate)
    }
}

impl AnyCertificate {
    /// Reads a certificate from JSON in UTF-8. The reader need not be buffered.
    ///
    /// # Errors
    /// If the reader fails, or the text is no certificate of a known format.
    pub fn read_json(reader: impl Read) -> Result<Self, ReadError> {
        let mut start = Recorder { reader: json::past_mark(reader)?, bytes: Vec::new() };
        let mut format = None;
        // This pass stops at the format. The next meets any fault again, and reports it.
        let _ = serde_json::Deserializer::from_reader(BufReader::new(&mut start))
            .deserialize_map(FindFormat(&mut format));
        let whole = Cursor::new(start.bytes).chain(start.reader);
        match format {
            None | Some(json::PLAIN | json::WITH_CUTS) => {
                Certificate::read_json(whole).map(Self::Plain)
            }
            Some(FORMAT | WITH_MORE_TERMS | covering::FORMAT | WITH_NETWORK) => {
                json::read(whole).map(|claims| StudyCertificate(claims).into())
            }
            Some(other) => Err(ReadError::Malformed(format!(
                "this version reads formats 1 to 6, but the format is {other}"
            ))),
        }
    }

    /// Writes the certificate as one line of JSON, with every digit.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, writer: impl Write) -> io::Result<()> {
        match self {
            Self::Plain(certificate) => certificate.write_json(writer),
            Self::Study(certificate) => certificate.write_json(writer),
        }
    }

    /// The number of facilities that the claims are about.
    pub fn count(&self) -> Count {
        match self {
            Self::Plain(certificate) => Count::Exactly(certificate.p()),
            Self::Study(certificate) => certificate.count(),
        }
    }

    /// The edition of the rules of the road that it was made under. It is 1 if it states none.
    pub fn road_rules(&self) -> u32 {
        match self {
            Self::Plain(_) => 1,
            Self::Study(certificate) => certificate.0.study.road_rules.unwrap_or(1),
        }
    }

    /// The cost claimed, if there is a plan.
    pub fn cost(&self) -> Option<f64> {
        match self {
            Self::Plain(certificate) => Some(certificate.cost()),
            Self::Study(certificate) => certificate.cost(),
        }
    }

    /// The lower bound claimed.
    pub fn lower_bound(&self) -> f64 {
        match self {
            Self::Plain(certificate) => certificate.lower_bound(),
            Self::Study(certificate) => certificate.lower_bound(),
        }
    }
}

/// Keeps what is read through it.
struct Recorder<R> {
    reader: R,
    bytes: Vec<u8>,
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.bytes.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}

struct FindFormat<'a>(&'a mut Option<u64>);

impl<'de> Visitor<'de> for FindFormat<'_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(name) = fields.next_key::<String>()? {
            if name == "format" {
                *self.0 = Some(fields.next_value()?);
                break;
            }
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}
