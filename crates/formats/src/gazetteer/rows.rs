//! Places the rows of a file, and says how that went.

use std::collections::HashMap;

use pmedian_geom::Point;
use pmedian_tables::Table;
use pmedian_text::{Notice, count_text, quote, quote_all};
use rayon::prelude::*;

use super::address::{Address, AddressColumns};
use super::{By, Gazetteer, Miss};
use crate::columns::Place;
use crate::faults::{is_weight, rounded};
use crate::job::Job;
use crate::positions::Positions;
use crate::{Crs, Error};

/// How many postcodes or towns a message names.
const NAMED: usize = 50;

const WAYS: [(By, &str); 5] = [
    (By::Postcode, "by postcode"),
    (By::RestoredZeros, "by postcode with its leading zeros restored"),
    (By::FirstPart, "by the first part of the postcode"),
    (By::Town, "by town"),
    (By::TownAfterPostcode, "by town, since the postcode gave no one place"),
];

/// The rows that had no position, and what became of each.
pub(crate) struct Placing<'a> {
    gazetteer: &'a Gazetteer,
    columns: AddressColumns,
    rows: Vec<(usize, Option<By>)>,
}

/// Gives positions to the rows that have none, if there are lists of places.
pub(crate) fn place<'a>(read: &mut Positions, job: &Job<'a>) -> Result<Option<Placing<'a>>, Error> {
    let Some(gazetteer) = job.options.gazetteer.0.as_deref() else { return Ok(None) };
    let Positions { table, chosen, geometry, .. } = read;
    let rows: Vec<usize> = match (chosen.place, chosen.coordinates()) {
        (Place::Listed, _) => (0..table.len()).collect(),
        (_, Some(both)) if chosen.in_degrees() => {
            let is_blank =
                |row: usize| both.iter().all(|field| table.cell(row, field.column).is_blank());
            (0..table.len())
                .filter(|&row| geometry.points[row].x.is_nan() && is_blank(row))
                .collect()
        }
        _ => Vec::new(),
    };
    if rows.is_empty() {
        let unused = "the rows have positions of their own, so --places is not used for them";
        read.notices.extend(job.is_demand().then(|| Notice::plain(unused)));
        return Ok(None);
    }
    let columns = AddressColumns::choose(table, job)?;
    match chosen.place {
        Place::Listed if columns.is_empty() => {
            return Err(Error::ambiguous(format!(
                "found no column of coordinates, postcodes or towns; the columns are {}; {}",
                quote_all(&table.columns),
                if job.is_demand() {
                    "pass --postcode or --town"
                } else {
                    "name one as in the demand's file"
                }
            )));
        }
        Place::Listed => geometry.crs = Some(Crs::wgs84()),
        _ if columns.is_empty() => return Ok(None),
        _ => {}
    }

    // Many rows share an address. Each thread looks one up once.
    let used: Vec<usize> = columns.used().map(|(_, column)| column).collect();
    let share = rows.len().div_ceil(rayon::current_num_threads());
    let look_up = |rows: &[usize]| {
        let (mut known, mut cells) = (HashMap::new(), Vec::new());
        let find = |&row: &usize| {
            cells.clear();
            cells.extend(used.iter().map(|&column| table.cell(row, column).raw));
            known.get(&cells).copied().unwrap_or_else(|| {
                let found = gazetteer.find(&columns.read(table, row)).ok();
                known.insert(cells.clone(), found);
                found
            })
        };
        rows.iter().map(find).collect::<Vec<_>>()
    };
    let found = rows.par_chunks(share).map(look_up).collect::<Vec<_>>().concat();
    for (&row, found) in rows.iter().zip(&found) {
        geometry.points[row] = found.map_or(Point::new(f64::NAN, f64::NAN), |found| found.0);
    }
    let rows =
        rows.into_iter().zip(found).map(|(row, found)| (row, found.map(|own| own.1))).collect();
    Ok(Some(Placing { gazetteer, columns, rows }))
}

impl Placing<'_> {
    /// Says what was placed, and gives the first of the other rows its fault. `totals` are no rows.
    pub(crate) fn report(mut self, read: &mut Positions, totals: &[usize], job: &Job<'_>) {
        self.rows.retain(|(row, _)| totals.binary_search(row).is_err());
        let table = &read.table;
        let those = |by: Option<By>| {
            Vec::from_iter(self.rows.iter().filter(|own| own.1 == by).map(|own| own.0))
        };
        let amount = |rows: &[usize]| {
            let weights =
                rows.iter().map(|&row| read.weights[row]).filter(|&weight| is_weight(weight));
            let count = format!(
                "{} {}{}",
                count_text(rows.len()),
                table.noun,
                if rows.len() == 1 { "" } else { "s" }
            );
            match job.reads_weights {
                true => format!("{count} with a weight of {}", rounded(weights.sum())),
                false => count,
            }
        };
        let ways = WAYS
            .iter()
            .map(|&(by, words)| (those(Some(by)), words))
            .filter(|way| !way.0.is_empty());
        let ways: Vec<_> = ways.map(|(rows, words)| format!("{} {words}", amount(&rows))).collect();
        let used = self
            .columns
            .used()
            .map(|(option, column)| format!("{option} = {}", table.heading(column)));
        let placed = format!(
            "from {}, placed {}",
            used.collect::<Vec<_>>().join(", "),
            if ways.is_empty() { "nothing".into() } else { ways.join("; ") }
        );
        let missed = those(None);
        let Some(&first) = missed.first() else {
            read.notices.push(Notice::plain(placed));
            return;
        };
        let mut names: Vec<String> = Vec::new();
        for name in missed.iter().map(|&row| spelt(&self.columns.read(table, row))) {
            if names.len() > NAMED {
                break;
            } else if !names.contains(&name) {
                names.push(name);
            }
        }
        let more = if names.len() > NAMED { " and more" } else { "" };
        names.truncate(NAMED);
        let all = format!(
            "{placed}; found no one place for {}: {}{more}",
            amount(&missed),
            names.join(", ")
        );
        let fault = Error::invalid(self.cause(table, first));
        // The notices of a file that is refused are not shown.
        let is_skipped = job.options.skip_bad_rows && !ways.is_empty();
        let fault = if is_skipped { fault } else { fault.and(format!("So far, {all}")) };
        read.notices.push(Notice::warning(all));
        read.geometry.faults.push((first, fault));
    }

    /// Why a row was not placed, and what would place it.
    fn cause(&self, table: &Table, row: usize) -> String {
        let (gazetteer, address) = (self.gazetteer, self.columns.read(table, row));
        let name = spelt(&address);
        let has_country = |country: &String| country.is_empty() || *country == address.country;
        let mut countries = gazetteer.lists.iter().flat_map(|list| list.countries());
        match gazetteer.find(&address) {
            _ if address.postcode.is_empty() && address.town.is_empty() => {
                "it has no postcode and no town; give it one".into()
            }
            Err(Miss::Several(lines)) => {
                let country = |&line: &super::Line| gazetteer.list(line).country(line.row);
                let remedy = match lines.iter().all(|line| country(line) == country(&lines[0])) {
                    true => "give it a postcode, or its region in a column named region",
                    false => "pass --country with a code such as DE, or with a column",
                };
                let places: Vec<_> =
                    lines.iter().take(3).map(|&line| gazetteer.describe(line)).collect();
                format!(
                    "{name} may be any of {} places, such as {}; {remedy}",
                    lines.len(),
                    places.join(" or ")
                )
            }
            Err(Miss::Elsewhere) => {
                format!("--places has {name} only in another region; correct one of them")
            }
            _ if !address.country.is_empty() && !countries.any(has_country) => format!(
                "--places has nothing in the country {}; add that country's file, or name the \
                 country by a code such as DE",
                quote(&address.country)
            ),
            _ => format!("--places does not have {name}; correct it, or add a list that has it"),
        }
    }
}

/// A postcode and a town, in quotes.
fn spelt(address: &Address<'_>) -> String {
    quote(format!("{} {}", address.postcode, address.town).trim())
}
