//! Zip archives, which hold workbooks, shapefiles or one other file, and gzip.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;
use pmedian_text::{quote, quote_all};
use zip::ZipArchive;

use crate::limits::{self, Limit};
use crate::{Error, Source};

/// An archive whose checksums and unpacked size have been checked.
pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
}

impl<'a> Archive<'a> {
    /// None if the bytes are no zip archive.
    pub(crate) fn open(bytes: &'a [u8]) -> Result<Option<Self>, Error> {
        if !bytes.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let limit = limits::UNPACKED;
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        // The stated size makes the usual refusal quick, but only unpacking shows that it is true.
        limit.check(zip.decompressed_size().unwrap_or(0))?;
        let (mut names, mut size) = (Vec::new(), 0);
        for index in 0..zip.len() {
            let part = zip.by_index(index).map_err(damaged)?;
            names.push(String::from_utf8_lossy(part.name_raw()).into_owned());
            let mut part = part.take(limit.most as u64 + 1 - size);
            size += io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
            limit.check(size)?;
        }
        Ok(Some(Self { zip, names }))
    }

    /// The names of the parts that end so, in any letter case, without the shadows that macOS adds.
    pub(crate) fn ending_in(&self, ending: &str) -> Vec<String> {
        let fits = |name: &&String| {
            name.to_ascii_lowercase().ends_with(ending) && !name.starts_with("__MACOSX/")
        };
        self.names.iter().filter(fits).cloned().collect()
    }

    /// The documents of a KMZ, one after the other. GDAL gives each layer its own.
    pub(crate) fn kml(&mut self) -> Result<Option<Source>, Error> {
        let names = self.ending_in(".kml");
        let Some(mut all) = self.load("doc.kml", limits::BYTES)? else { return Ok(None) };
        for name in names.iter().filter(|name| !name.eq_ignore_ascii_case("doc.kml")) {
            all.bytes
                .extend(self.load(name, limits::BYTES)?.into_iter().flat_map(|part| part.bytes));
        }
        Ok(Some(all))
    }

    /// The one file of data, beside any notes and pictures.
    pub(crate) fn only_file(&mut self) -> Result<Source, Error> {
        const ASIDE: [&str; 9] =
            ["/", ".ds_store", ".md", ".pdf", ".png", ".jpg", ".gif", ".html", ".csvt"];
        let mut names = self.ending_in("");
        names.retain(|name| {
            let name = name.to_lowercase();
            !ASIDE.iter().any(|end| name.ends_with(end))
                && !name.contains("readme")
                && !name.contains("licen")
        });
        let holds = match &names[..] {
            [only] => {
                return self.load(only, limits::BYTES)?.ok_or_else(|| damaged("a part is missing"));
            }
            [] => "no file of data".into(),
            _ if names.iter().any(|name| name.ends_with(".gdbtable")) => {
                return Err(Error::invalid(
                    "this is a file geodatabase, which is not read; convert it, as with QGIS or ogr2ogr",
                ));
            }
            _ if names.iter().any(|name| name.ends_with(".iwa")) => {
                return Err(Error::invalid(
                    "this is a file of Apple's Numbers, which is not read; export it as .xlsx or CSV",
                ));
            }
            _ => format!("several files, {}", quote_all(&names)),
        };
        Err(Error::invalid(format!(
            "this zip archive holds {holds}; unpack it, and give a file in it"
        )))
    }

    /// The part of this name, in any letter case.
    pub(crate) fn load(&mut self, name: &str, limit: Limit) -> Result<Option<Source>, Error> {
        let Some(index) = self.names.iter().position(|own| own.eq_ignore_ascii_case(name)) else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        self.zip.by_index(index).map_err(damaged)?.read_to_end(&mut bytes).map_err(damaged)?;
        let name = quote(&self.names[index]);
        limit.check(bytes.len()).map_err(|error| error.in_file(&name))?;
        Ok(Some(Source::from_bytes(bytes, &name)))
    }
}

/// What a gzip file holds, or None if it is no such file.
pub(crate) fn gunzip(source: &Source) -> Result<Option<Source>, Error> {
    if !source.bytes.starts_with(b"\x1f\x8b") {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    let mut decoder = MultiGzDecoder::new(&source.bytes[..]).take(limits::UNPACKED.most as u64 + 1);
    decoder.read_to_end(&mut bytes).map_err(|_| {
        Error::invalid("the gzip file is damaged or cut short; fetch or save it again")
    })?;
    limits::UNPACKED.check(bytes.len())?;
    Ok(Some(Source::from_bytes(bytes, source.name.trim_end_matches(".gz"))))
}

fn damaged(cause: impl Display) -> Error {
    let cause = quote(&cause.to_string());
    Error::invalid(format!("the workbook or zip archive cannot be read ({cause}); save it again"))
}
