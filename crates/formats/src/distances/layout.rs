//! Tells a long table from a wide one, and which columns hold what, by the ids that they hold.

use std::cmp::Reverse;
use std::collections::HashSet;

use pmedian_tables::number::is_number;
use pmedian_tables::{Cell, Table};
use pmedian_text::{Notice, quote_all};

use crate::columns::names::{DEGREES, Header, PLANE, Role};
use crate::columns::{given, mostly};
use crate::ids::Ids;
use crate::job::Job;
use crate::words::{AVERAGE, CUSTOMER, DISTANCE, END_OF_TRIP, EXTREME, SITE, TOTAL};
use crate::{Error, Rows};

/// The points' ids, and the sites' if a file lists them.
type Known<'a> = (&'a Ids<'a>, Option<&'a Ids<'a>>);

pub(super) enum Layout {
    /// A row for each pair.
    Long { site: usize, point: usize, distance: usize },
    /// Ids down the column `id`, and across the header of the columns `across`.
    Wide { id: usize, across: Vec<usize>, has_sites_down: bool },
}

/// Whether a row names the columns of a long table.
pub(super) fn is_header(names: &[String]) -> bool {
    let is_end =
        |name: &&String| [&SITE, &CUSTOMER, &END_OF_TRIP].iter().any(|ends| ends.is_in(name));
    names.iter().filter(is_end).count() >= 2
        && names.iter().any(|name| DISTANCE.is_in(name))
        && !names.iter().any(|name| is_number(name))
}

fn sample(table: &Table) -> impl Iterator<Item = usize> {
    (0..table.len()).step_by((table.len() / 5000) | 1)
}

fn is_distance(cell: Cell<'_>) -> bool {
    cell.is_blank() || is_number(cell.raw) || is_infinite(cell.raw)
}

/// How well each column's sampled cells match some ids: 2 if all do, 1 if some do, and else 0.
fn matches(table: &Table, ids: &Ids<'_>) -> Vec<u8> {
    const MOST_COLUMNS: usize = 50;
    let mut seen = vec![[false; 2]; table.columns.len().min(MOST_COLUMNS)];
    for row in sample(table) {
        for (seen, cell) in
            seen.iter_mut().zip(table.cells(row)).filter(|(_, cell)| !cell.is_blank())
        {
            seen[usize::from(ids.find(&cell.trimmed()).is_some())] = true;
        }
    }
    seen.into_iter().map(|[misses, hits]| u8::from(hits) * (2 - u8::from(misses))).collect()
}

/// The usual ways to say that a pair cannot be served.
pub(super) fn is_infinite(text: &str) -> bool {
    ["inf", "infinity", "∞"].iter().any(|word| word.eq_ignore_ascii_case(text.trim()))
}

impl Layout {
    pub(super) fn is_id(&self, column: usize) -> bool {
        match *self {
            Self::Long { site, point, .. } => column == site || column == point,
            Self::Wide { id, .. } => column == id,
        }
    }

    /// Finds the layout, and says which it is. A long table's first row may turn out to be data.
    pub(super) fn find(
        table: &mut Table,
        job: &Job<'_>,
        known: Known<'_>,
        demand: &Rows,
        notices: &mut Vec<Notice>,
    ) -> Result<Self, Error> {
        if table.columns.len() < 2 {
            return Err(Error::ambiguous(
                "a table of distances needs a row for each site, point and distance, or points down \
                 and sites across; this has under two columns",
            ));
        }
        let wanted = &job.options.distance_columns;
        let layout = match wanted {
            Some(wanted) => {
                let [site, point, distance] =
                    wanted.each_ref().map(|name| given(table, "distance-columns", name));
                let (site, point, distance) = (site?, point?, distance?);
                if site == point || site == distance || point == distance {
                    return Err(Error::options("--distance-columns needs three different columns"));
                }
                Self::Long { site, point, distance }
            }
            None if is_long(table, known) => long(table, known)?,
            None => wide(table, known, demand),
        };
        if let Self::Long { point, distance, .. } = layout
            && is_number(&table.columns[distance])
            && known.0.find(&table.columns[point]).is_some()
        {
            table.take_header_as_data();
        }
        if table.is_empty() {
            return Err(Error::invalid("there are no rows of distances"));
        }
        notices.push(Notice::plain(match layout {
            Self::Long { site, point, distance } => {
                let [site, point, distance] =
                    [site, point, distance].map(|column| table.heading(column));
                format!("using site = {site}, point = {point}, distance = {distance}")
            }
            Self::Wide { id, has_sites_down, across: ref used } => {
                let mut others: Vec<usize> = (0..table.columns.len()).collect();
                others.retain(|column| {
                    *column != id
                        && used.binary_search(column).is_err()
                        && !table.columns[*column].is_empty()
                });
                let but = if others.is_empty() { "" } else { ", but for " };
                let others = quote_all(others.iter().map(|&column| &table.columns[column]));
                let [down, across] =
                    if has_sites_down { ["sites", "points"] } else { ["points", "sites"] };
                format!(
                    "using {down} down column {}, and {across} across{but}{others}",
                    table.heading(id)
                )
            }
        }));
        Ok(layout)
    }
}

/// Whether most of the names in the header, after the first, are among these ids.
fn heads(table: &Table, ids: &Ids<'_>) -> bool {
    let found = table.columns[1..].iter().filter(|name| ids.find(name).is_some()).count();
    2 * found > (table.columns.len() - 1).min(ids.len())
}

/// Whether a column holds some text twice, as the ids of a long table do and those of a wide do not.
fn repeats(table: &Table, column: usize) -> bool {
    let mut seen = HashSet::new();
    !sample(table).all(|row| seen.insert(table.cell(row, column).raw))
}

fn is_long(table: &Table, (points, sites): Known<'_>) -> bool {
    const WIDEST: usize = 20;
    let (names, later) = (&table.columns, &table.columns[1..]);
    if !(3..=WIDEST).contains(&names.len()) {
        return false;
    }
    // `Min` may be minutes, or the least of a wide table's row.
    let is_of_long = |name: &&String| names.len() == 3 || !EXTREME.has(name);
    let later = || later.iter().filter(is_of_long);
    let is_text = |row| !is_distance(table.cell(row, 1));
    let has_two_ids = names.len() == 3
        && 2 * sample(table).filter(|&row| is_text(row)).count() > sample(table).count();
    if has_two_ids || later().any(|name| DISTANCE.has(name) || END_OF_TRIP.has(name)) {
        return true;
    }
    let has_sites_across = sites.map(|sites| heads(table, sites));
    if has_sites_across == Some(true) || heads(table, points) {
        // What looks like a header of ids may be the first row of a long table.
        return names.len() == 3 && repeats(table, 0) && is_number(&names[2]);
    }
    let as_point = matches(table, points);
    let lists_points = |column: usize| {
        as_point[column] == 2 && !is_distance(table.cell(0, column)) && repeats(table, column)
    };
    later().any(|name| DISTANCE.is_in(name) || END_OF_TRIP.is_in(name))
        || (0..2).all(|column| repeats(table, column))
        || (1..names.len()).any(lists_points)
        || (names.len() == 3 && (repeats(table, 0) || as_point[1] > as_point[0]))
}

fn long(table: &Table, (points, sites): Known<'_>) -> Result<Layout, Error> {
    let names = &table.columns;
    let numeric = mostly(table, |text| is_number(text) || is_infinite(text));
    let unclear = || {
        Error::ambiguous(format!(
            "the columns of the site, the point and the distance are not clear among {}; pass \
             --distance-columns=SITE,POINT,DISTANCE",
            quote_all(names)
        ))
    };
    let is_named_distance = |column: &usize| {
        let name = &names[*column];
        numeric.contains(column) && DISTANCE.is_in(name) && !name.to_lowercase().ends_with("id")
    };
    // A column with no name, beside three others, numbers the rows.
    let usable = (0..names.len()).filter(|&column| names.len() == 3 || !names[column].is_empty());
    let (mut distances, ids): (Vec<usize>, Vec<usize>) = usable.partition(is_named_distance);
    let (as_point, as_site) = (matches(table, points), sites.map(|sites| matches(table, sites)));
    let fit = |&[site, point]: &[usize; 2]| {
        let matched = as_point[point] + as_site.as_ref().map_or(0, |as_site| as_site[site]);
        let is_text = [site, point].iter().filter(|column| !numeric.contains(column)).count();
        let is_said = |column: usize, own: bool| own || END_OF_TRIP.is_in(&names[column]);
        let said = [
            is_said(site, SITE.is_in(&names[site])),
            is_said(point, CUSTOMER.is_in(&names[point])),
        ];
        (matched, is_text, said.iter().filter(|&&said| said).count())
    };
    let pairs = ids.iter().flat_map(|&site| ids.iter().map(move |&point| [site, point]));
    let mut pairs: Vec<[usize; 2]> = pairs.filter(|[site, point]| site != point).collect();
    // Among equals, the ids come before the distance, and the site before the point.
    pairs.sort_by_key(|pair| (Reverse(fit(pair)), pair[0] + pair[1], pair[0]));
    let &[site, point] = pairs.first().ok_or_else(unclear)?;
    let is_rival =
        |pair: &[usize; 2]| fit(pair) == fit(&[site, point]) && pair[0] + pair[1] != site + point;
    if distances.is_empty() {
        distances = ids
            .iter()
            .copied()
            .filter(|id| ![site, point].contains(id) && numeric.contains(id))
            .collect();
    }
    match distances[..] {
        [distance] if names.len() == 3 || !pairs.iter().any(is_rival) => {
            Ok(Layout::Long { site, point, distance })
        }
        _ => Err(unclear()),
    }
}

fn wide(table: &Table, (points, sites): Known<'_>, demand: &Rows) -> Layout {
    let names = &table.columns;
    let has_sites_down = heads(table, points)
        && !sites.is_some_and(|sites| heads(table, sites))
        && matches(table, points)[0] < sites.map_or(1, |sites| matches(table, sites)[0]);
    let down = sites.filter(|_| has_sites_down).unwrap_or(points);
    let fits = matches(table, down);
    // Only a row's number or its labels may stand before its id.
    let is_numbering = names[0].is_empty() && !table.is_empty() && !is_distance(table.cell(0, 1));
    let is_lead = |&column: &usize| {
        column == 0 || (column == 1 && is_numbering) || demand.columns().contains(&names[column])
    };
    let leads = (0..fits.len()).take_while(is_lead);
    let id = leads.min_by_key(|&column| Reverse(fits[column])).unwrap_or(0);
    // If none of those has any id, a later column may have them all.
    let later = fits.iter().position(|&fit| fit == 2).filter(|_| fits[id] == 0);
    let (id, first) = later.map_or((id, id + 1), |later| (later, 0));

    let header = Header::new(names);
    let pairs = [PLANE, DEGREES].into_iter().filter(|&roles| header.has_pair(roles)).flatten();
    let described: Vec<usize> =
        pairs.chain([Role::Weight]).flat_map(|role| header.candidates(role)).collect();
    let ids = if has_sites_down { Some(points) } else { sites };
    // Remarks, sums and the demand's own columns may stand beside the distances.
    let mut has_distances = vec![false; names.len()];
    let mut has_text = has_distances.clone();
    for (column, cell) in sample(table).take(100).flat_map(|row| table.full_row(row).enumerate()) {
        has_text[column] |= !is_distance(cell);
        has_distances[column] |= is_distance(cell) && !cell.is_blank();
    }
    let is_end = |&column: &usize| {
        let name = &names[column];
        ids.is_some_and(|ids| ids.find(name).is_some())
            || !(name.is_empty()
                || [&TOTAL, &AVERAGE, &EXTREME].iter().any(|words| words.has(name))
                || (has_text[column]
                    && !has_distances[column]
                    && !table.cell(0, column).raw.contains(char::is_numeric))
                || (described.contains(&column) && demand.columns().contains(name)))
    };
    Layout::Wide {
        id,
        across: (first..names.len()).filter(|&column| column != id).filter(is_end).collect(),
        has_sites_down,
    }
}
