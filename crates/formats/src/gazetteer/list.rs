//! One list of places: a file of GeoNames, or any table with positions.

use std::borrow::Cow;
use std::collections::HashMap;

use pmedian_geom::Point;
use pmedian_tables::geonames::{POSTCODES, REGIONS, TOWNS};
use pmedian_tables::{Layer, Request, Source, Table};
use pmedian_text::Notice;

use super::address::AddressColumns;
use super::countries;
use super::towns::name_key;
use crate::job::Job;
use crate::positions::Positions;
use crate::{Crs, Error, ReadOptions, columns};

/// Places that are no more.
const GONE: [&str; 4] = ["PPLH", "PPLCH", "PPLQ", "PPLW"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// GeoNames' postcodes, in which a town has a line for each of its codes.
    Postcodes,
    /// GeoNames' towns, each on one line.
    Towns,
    Other,
}

pub(super) struct List {
    pub(super) kind: Kind,
    table: Table,
    points: Vec<Point>,
    columns: AddressColumns,
    /// Each row's place in `countries`.
    country_of: Vec<u32>,
    countries: Vec<String>,
}

fn column(names: &[&str], name: &str) -> usize {
    names.iter().position(|&own| own == name).expect("GeoNames has this column")
}

impl List {
    /// None if it only names regions. The names that it gives to regions join `region_names`.
    pub(super) fn read(
        source: Source,
        given: &ReadOptions,
        region_names: &mut HashMap<(String, String), Vec<String>>,
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Self>, Error> {
        let name = source.name.clone();
        let ReadOptions { postcode, town, crs, .. } = given.clone();
        let options =
            ReadOptions { postcode, town, crs, skip_bad_rows: true, ..Default::default() };
        let job = Job {
            filters: &given.place_filters,
            ..Job::other(&options, "places", &given.places_sheet)
        };
        let is_header = |names: &[String]| columns::is_header(names, &job);
        let read = || {
            let mut layer = job.load(source, Request::new(&is_header))?;
            let kind = match &layer.table.columns {
                names if names == POSTCODES => Kind::Postcodes,
                names if names == TOWNS || names == REGIONS => {
                    keep_towns(&mut layer, region_names);
                    if layer.table.columns == REGIONS {
                        return Ok(None);
                    }
                    Kind::Towns
                }
                _ => Kind::Other,
            };
            let mut read = Positions::bare(layer, &job)?;
            let crs = read.geometry.crs.clone().ok_or_else(|| {
                Error::ambiguous("the places are x and y in no stated system; pass --crs")
            })?;
            read.convert(&crs, &Crs::wgs84())?;
            let doubts =
                read.notices.drain(..).filter(|own| own.is_warning() && kind == Kind::Other);
            notices.extend(doubts.map(|doubt| doubt.in_file(&name)));
            Self::new(kind, read, &job).map(Some)
        };
        read().map_err(|error: Error| error.in_file(&name))
    }

    fn new(kind: Kind, read: Positions, job: &Job<'_>) -> Result<Self, Error> {
        let Positions { table, geometry, chosen, .. } = read;
        let of = |names, postcode: Option<&str>, town, regions: &[&str]| AddressColumns {
            postcode: postcode.map(|name| column(names, name)),
            town: Some(column(names, town)),
            country: Some(column(names, "country code")),
            only_country: None,
            regions: regions.iter().map(|name| column(names, name)).collect(),
        };
        let mut columns = match kind {
            Kind::Postcodes => {
                let regions =
                    ["admin name1", "admin name3", "admin name2", "admin code1", "admin code2"];
                of(POSTCODES, Some("postal code"), "place name", &regions)
            }
            Kind::Towns => of(TOWNS, None, "name", &["admin1 code"]),
            Kind::Other => AddressColumns::choose(&table, job)?,
        };
        if columns.is_empty() {
            // Its names may be either, and often have no heading that says which.
            let is_free = |&own: &usize| chosen.fields.iter().all(|field| field.column != own);
            let first = (0..table.columns.len()).find(is_free);
            (columns.postcode, columns.town) = (first, chosen.name.or(first));
        }
        if columns.is_empty() {
            return Err(Error::invalid(
                "the places have no column of postcodes or of names; add one",
            ));
        }
        let (mut numbers, mut countries) = (HashMap::new(), Vec::new());
        let country_of = |row| {
            let name = columns.country.map_or("", |column| table.cell(row, column).raw);
            *numbers.entry(name).or_insert_with(|| {
                countries.push(countries::key(name));
                countries.len() as u32 - 1
            })
        };
        let country_of = (0..table.len()).map(country_of).collect();
        Ok(Self { kind, table, points: geometry.points, columns, country_of, countries })
    }

    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    fn text(&self, row: u32, column: Option<usize>) -> Cow<'_, str> {
        column.map_or("".into(), |column| self.table.cell(row as usize, column).trimmed())
    }

    /// A cell that only GeoNames' towns have.
    fn of_town(&self, row: u32, name: &str) -> Cow<'_, str> {
        self.text(row, (self.kind == Kind::Towns).then(|| column(TOWNS, name)))
    }

    pub(super) fn point(&self, row: u32) -> Point {
        self.points[row as usize]
    }

    pub(super) fn postcode(&self, row: u32) -> Cow<'_, str> {
        self.text(row, self.columns.postcode)
    }

    pub(super) fn town(&self, row: u32) -> Cow<'_, str> {
        self.text(row, self.columns.town)
    }

    /// Its name in ASCII, and its names in other languages with commas between them.
    pub(super) fn other_names(&self, row: u32) -> [Cow<'_, str>; 2] {
        ["asciiname", "alternatenames"].map(|name| self.of_town(row, name))
    }

    pub(super) fn population(&self, row: u32) -> u64 {
        self.of_town(row, "population").parse().unwrap_or(0)
    }

    pub(super) fn country(&self, row: u32) -> &str {
        &self.countries[self.country_of[row as usize] as usize]
    }

    /// The countries of all its rows.
    pub(super) fn countries(&self) -> &[String] {
        &self.countries
    }

    /// The largest region comes first.
    pub(super) fn regions(&self, row: u32) -> impl Iterator<Item = Cow<'_, str>> {
        self.columns.regions.iter().map(move |&column| self.text(row, Some(column)))
    }

    /// The country and the code by which a town's region is named.
    pub(super) fn region_code(&self, row: u32) -> Option<(String, String)> {
        let code = self.of_town(row, "admin1 code");
        (!code.is_empty()).then(|| (self.country(row).into(), code.into()))
    }
}

/// Keeps the inhabited places of a country's file, which also has hills, hotels and the regions.
fn keep_towns(layer: &mut Layer, region_names: &mut HashMap<(String, String), Vec<String>>) {
    let table = &layer.table;
    let names = if table.columns == TOWNS { TOWNS } else { REGIONS };
    let mut keep = vec![false; table.len()];
    for (row, keep) in keep.iter_mut().enumerate() {
        let text = |name| table.cell(row, column(names, name)).raw;
        let (region, others) = match names == REGIONS {
            true => (text("admin1 code").split_once('.'), ""),
            false => {
                let code = text("feature code");
                *keep = code.starts_with("PPL") && !GONE.contains(&code) || code == "STLMT";
                let region = (code == "ADM1").then(|| (text("country code"), text("admin1 code")));
                (region, region.map_or("", |_| text("alternatenames")))
            }
        };
        if let Some((country, code)) = region {
            let all = [text("name"), text("asciiname")].into_iter().chain(others.split(','));
            region_names
                .entry((country.into(), code.into()))
                .or_default()
                .extend(all.map(name_key));
        }
    }
    layer.retain(&keep);
}
