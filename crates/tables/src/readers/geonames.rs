//! GeoNames' files, which have tabs between cells, no quotes and no header.

use crate::{Builder, Error, Layer};

/// The columns of each kind of file, as its `readme.txt` has them.
#[rustfmt::skip]
pub mod columns {
    /// The files under `export/zip`.
    pub const POSTCODES: &[&str] = &[
        "country code", "postal code", "place name", "admin name1", "admin code1", "admin name2",
        "admin code2", "admin name3", "admin code3", "latitude", "longitude", "accuracy",
    ];
    /// The files under `export/dump`.
    pub const TOWNS: &[&str] = &[
        "geonameid", "name", "asciiname", "alternatenames", "latitude", "longitude", "feature class",
        "feature code", "country code", "cc2", "admin1 code", "admin2 code", "admin3 code",
        "admin4 code", "population", "elevation", "dem", "timezone", "modification date",
    ];
    /// `admin1CodesASCII.txt`, which names the regions that a file of towns gives by their codes.
    pub const REGIONS: &[&str] = &["admin1 code", "name", "asciiname", "geonameid"];
}

/// The columns of the kind of file that this text is, if it is one of GeoNames'.
pub(super) fn kind(text: &str) -> Option<&'static [&'static str]> {
    let cells: Vec<&str> = text.lines().next()?.splitn(20, '\t').collect();
    let is_country =
        |cell: &str| cell.len() == 2 && cell.bytes().all(|own| own.is_ascii_uppercase());
    let is_id = |cell: &str| cell.parse::<u32>().is_ok();
    let is_angle = |cell: &str| cell.is_empty() || cell.parse::<f64>().is_ok();
    match cells[..] {
        [country, .., lat, lon, _] if cells.len() == 12 => {
            (is_country(country) && is_angle(lat) && is_angle(lon)).then_some(columns::POSTCODES)
        }
        [id, _, _, _, lat, lon, class, ..] if cells.len() == 19 => {
            (is_id(id) && is_angle(lat) && is_angle(lon) && class.len() < 2)
                .then_some(columns::TOWNS)
        }
        [code, _, _, id] => {
            let country = code.split_once('.')?.0;
            (is_country(country) && is_id(id)).then_some(columns::REGIONS)
        }
        _ => None,
    }
}

pub(super) fn read(text: &str, columns: &[&str]) -> Result<Layer, Error> {
    let is_number: Vec<bool> = columns
        .iter()
        .map(|&name| matches!(name, "latitude" | "longitude" | "population"))
        .collect();
    let mut table = Builder::default();
    for (line, number) in text.lines().zip(1..) {
        if line.trim().is_empty() {
            table.skip_row()?;
            continue;
        } else if line.split('\t').count() != columns.len() {
            let message = format!(
                "GeoNames writes {} cells to a line, so the file is damaged or cut short; fetch it again",
                columns.len()
            );
            return Err(Error::invalid(message).at("row", number));
        }
        for (column, cell) in line.split('\t').enumerate().filter(|(_, cell)| !cell.is_empty()) {
            match is_number[column] && cell.parse::<f64>().is_ok() {
                true => table.literal(column, cell)?,
                false => table.text(column, cell)?,
            }
        }
        table.end_row()?;
    }
    let columns = columns.iter().map(|&name| name.into()).collect();
    Ok(Layer::new(table.finish(columns, "row"), None, Vec::new()))
}
