//! One reader for each format, and the choice among them.

mod dbase;
mod delimited;
pub(crate) mod geojson;
pub(crate) mod geonames;
#[cfg(feature = "geopackage")]
mod geopackage;
pub(crate) mod geotiff;
mod grid;
mod json;
mod kml;
mod others;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "parquet")]
mod projjson;
mod shapefile;
mod tsplib;
mod workbook;

use crate::archive::{self, Archive};
use crate::{Error, Layer, Request, Source, encoding};

impl Source {
    /// Reads the format that the content shows, whatever the file's extension.
    #[doc(hidden)]
    pub fn parse(self, request: &Request<'_>) -> Result<Layer, Error> {
        if let Some(frame) = self.frame {
            return frame.read(request);
        }
        if !self.partitions.is_empty() {
            request.refuse_sheet()?;
            #[cfg(feature = "parquet")]
            return parquet::read(self.partitions, request);
            #[cfg(not(feature = "parquet"))]
            others::refuse_binary(&self.partitions[0].file.bytes)?;
        }
        // A .kmz in a .zip is as deep as real files go.
        self.unpack(request, 2)
    }

    fn unpack(self, request: &Request<'_>, depth: usize) -> Result<Layer, Error> {
        let mut archive = Archive::open(&self.bytes)?;
        if let Some(kind) = workbook::Kind::of(&self.bytes, archive.as_ref()) {
            return workbook::read(&self.bytes, kind, archive.as_mut(), request);
        }
        let mut notices = Vec::new();
        let inner = match &mut archive {
            Some(archive) if !archive.ending_in(".shp").is_empty() => {
                request.refuse_sheet()?;
                return shapefile::read_zipped(archive, request);
            }
            Some(archive) => {
                Some(archive.kml(&mut notices)?.map_or_else(|| archive.only_file(), Ok)?)
            }
            None => archive::gunzip(&self)?,
        };
        let mut layer = match inner {
            Some(_) if depth == 0 => {
                Err(Error::invalid("this holds archives in archives; unpack it"))
            }
            Some(inner) => inner.unpack(request, depth - 1),
            None => self.read(request),
        }?;
        layer.notices.splice(..0, notices);
        Ok(layer)
    }

    fn read(self, request: &Request<'_>) -> Result<Layer, Error> {
        if geotiff::is_tiff(&self.bytes) {
            return geotiff::read(&self, request);
        }
        #[cfg(feature = "geopackage")]
        if geopackage::is_sqlite(&self.bytes) {
            return geopackage::read(self, request);
        }
        request.refuse_sheet()?;
        #[cfg(feature = "parquet")]
        if parquet::is_parquet(&self.bytes) {
            return parquet::read(
                vec![crate::folder::Partition { file: self, keys: Vec::new() }],
                request,
            );
        }
        if shapefile::is_shapefile(&self.bytes) {
            return shapefile::read_files(&self, request);
        }
        let mut notices = Vec::new();
        if dbase::is_dbase(&self.bytes) {
            let (table, _) = dbase::read(&self.bytes, None, request, &mut notices)?;
            return Ok(Layer::new(table, None, notices));
        }
        others::refuse_binary(&self.bytes)?;
        let text = encoding::decode(self.bytes, request, &mut notices)?;
        let mut layer = if json::is_json(&text, &self.name) {
            // A sequence of features may have a record separator before each.
            let text = if text.starts_with('\u{1e}') { text.replace('\u{1e}', " ") } else { text };
            let values = json::values(&text)?;
            match values.first().map_or(Ok(true), |first| geojson::is_geojson(first))? {
                true => geojson::read(values, request)?,
                false => json::read_records(values, request)?,
            }
        } else if let Some(columns) = geonames::kind(&text).filter(|_| !request.no_header) {
            geonames::read(&text, columns)?
        } else if kml::is_kml(&text) {
            kml::read(&text)?
        } else if tsplib::is_tsplib(&text) {
            tsplib::read(text, request)?
        } else {
            others::refuse_text(&text)?;
            delimited::read(text, request)?
        };
        layer.notices.splice(..0, notices);
        Ok(layer)
    }
}
