//! Zip archives, which hold workbooks, shapefiles or one other file, and gzip.

use std::collections::HashMap;
use std::fmt::{Debug, Display};
use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;
use pmedian_text::{Notice, quote, quote_all};
use zip::ZipArchive;

use crate::folder::percent_decoded;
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

    /// The main document of a KMZ, and after it those that it links to, as GDAL links each layer.
    pub(crate) fn kml(&mut self, notices: &mut Vec<Notice>) -> Result<Option<Source>, Error> {
        let mut unread = self.ending_in(".kml");
        let is_alone = self.data_files().iter().all(|name| unread.contains(name));
        let at_top: Vec<usize> =
            (0..unread.len()).filter(|&at| !unread[at].contains('/')).collect();
        let named = unread.iter().position(|name| name.eq_ignore_ascii_case("doc.kml"));
        let Some(main) =
            named.or(at_top.first().copied().filter(|_| is_alone && at_top.len() == 1))
        else {
            return Ok(None);
        };
        let main = unread.remove(main);
        let (mut waiting, mut read) = (vec![main.clone()], HashMap::new());
        while let Some(name) = waiting.pop() {
            let bytes = self.load(&name, limits::BYTES)?.map(|part| part.bytes).unwrap_or_default();
            for link in links(&String::from_utf8_lossy(&bytes), &name) {
                waiting.extend(unread.extract_if(.., |own| own.eq_ignore_ascii_case(&link)));
            }
            read.insert(name, bytes);
        }
        if !unread.is_empty() {
            let (main, unread) = (quote(&main), quote_all(&unread));
            let message = format!("left out {unread}, to which {main} has no link");
            notices.push(Notice::plain(message).correction());
        }
        let name = quote(&main);
        let parts = [main].into_iter().chain(self.ending_in(".kml"));
        let parts: Vec<_> = parts.filter_map(|name| read.remove(&name)).collect();
        Ok(Some(Source::from_bytes(parts.concat(), &name)))
    }

    /// The names of the parts that are neither notes nor pictures.
    fn data_files(&self) -> Vec<String> {
        const ASIDE: [&str; 9] =
            ["/", ".ds_store", ".md", ".pdf", ".png", ".jpg", ".gif", ".html", ".csvt"];
        let mut names = self.ending_in("");
        names.retain(|name| {
            let name = name.to_lowercase();
            !ASIDE.iter().any(|end| name.ends_with(end))
                && !name.contains("readme")
                && !name.contains("licen")
        });
        names
    }

    /// The one file of data.
    pub(crate) fn only_file(&mut self) -> Result<Source, Error> {
        let names = self.data_files();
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

/// The paths within an archive to which its KML document `name` links.
fn links(text: &str, name: &str) -> Vec<String> {
    let targets = text.split("href>").skip(1).filter_map(|rest| {
        let rest = rest.trim_start();
        rest.strip_prefix("<![CDATA[").unwrap_or(rest).split(['<', ']', '#']).next()
    });
    let paths = |target: &str| {
        let target = percent_decoded(target.trim()).replace("&amp;", "&").replace('\\', "/");
        let mut path: Vec<&str> = name.split('/').collect();
        path.pop();
        for step in target.split('/') {
            match step {
                ".." => drop(path.pop()),
                "." | "" => {}
                _ => path.push(step),
            }
        }
        // Some programs count from the top of the archive, and not from the document.
        [path.join("/"), target.clone()]
    };
    targets.flat_map(paths).collect()
}

/// What a gzip file holds, or None if it is no such file.
pub(crate) fn gunzip(source: &Source) -> Result<Option<Source>, Error> {
    if !source.bytes.starts_with(b"\x1f\x8b") {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    let mut decoder = MultiGzDecoder::new(&source.bytes[..]).take(limits::UNPACKED.most as u64 + 1);
    decoder.read_to_end(&mut bytes).map_err(|cause| {
        Error::damaged(cause, |_| {
            "the gzip file is damaged or cut short; fetch or save it again".into()
        })
    })?;
    limits::UNPACKED.check(bytes.len())?;
    Ok(Some(Source::from_bytes(bytes, source.name.trim_end_matches(".gz"))))
}

fn damaged(cause: impl Display + Debug) -> Error {
    Error::damaged(cause, |cause| {
        format!("the workbook or zip archive cannot be read ({cause}); save it again")
    })
}
