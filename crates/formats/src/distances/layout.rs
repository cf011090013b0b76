//! Tells a long table from a wide one, and which columns hold what, by the ids that they hold.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use pmedian_tables::number::{is_number, plain};
use pmedian_tables::{Cell, Table, named};
use pmedian_text::{Notice, quote_all, quote_value};

use super::order;
use super::sides::Side;
use super::wide::{Down, Wide};
use crate::checks::meaning::is_code;
use crate::columns::{given, mostly};
use crate::ids::Ids;
use crate::numbers::formula::Formula;
use crate::words::{COST, CUSTOMER, DISTANCE, END_OF_TRIP, EXTREME, SITE, VARIANT};
use crate::{DemandFile, Error, ReadOptions};

/// What the files say that a table should hold.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub(super) demand: &'a DemandFile,
    pub(super) points: &'a Side<'a>,
    pub(super) sites: &'a Side<'a>,
    /// Whether the table's other sites are the candidates.
    pub(super) is_open: bool,
}

impl<'a> Known<'a> {
    /// The sites' ids, if files list them all.
    pub(super) fn listed(&self) -> Option<&'a Ids<'a>> {
        (!self.is_open).then_some(&self.sites.ids)
    }
}

pub(super) enum Layout {
    /// A row for each pair.
    Long {
        site: usize,
        point: usize,
        distance: Formula,
    },
    Wide(Wide),
}

/// Whether a row names the columns of a long table.
pub(super) fn is_header(names: &[String]) -> bool {
    let is_end =
        |name: &&String| [&SITE, &CUSTOMER, &END_OF_TRIP].iter().any(|ends| ends.is_in(name));
    names.iter().filter(is_end).count() >= 2
        && names.iter().any(|name| DISTANCE.is_in(name) || COST.is_in(name))
        && !names.iter().any(|name| is_number(name))
}

pub(super) fn sample(table: &Table) -> impl Iterator<Item = usize> {
    (0..table.len()).step_by((table.len() / 5000) | 1)
}

pub(super) fn is_distance(cell: Cell<'_>) -> bool {
    is_value(cell.raw)
}

pub(super) fn is_value(text: &str) -> bool {
    is_number(text) || is_missing(text) || is_infinite(text)
}

/// How well each column's sampled cells match some ids: 2 if all do, 1 if some do, and else 0.
pub(super) fn matches(table: &Table, ids: &Ids<'_>) -> Vec<u8> {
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

/// The usual ways in which a router or a spreadsheet leaves a value out.
pub(super) fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 10] = ["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"];
    let text = text.trim_matches(pmedian_tables::is_padding);
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

impl Layout {
    pub(super) fn is_id(&self, column: usize) -> bool {
        match self {
            Self::Long { site, point, .. } => column == *site || column == *point,
            Self::Wide(wide) => matches!(wide.down, Down::Column(id) if id == column),
        }
    }

    pub(super) fn wide(&self) -> Option<&Wide> {
        if let Self::Wide(wide) = self { Some(wide) } else { None }
    }

    /// The name of the distances, unless they are a router's, which has several costs.
    pub(super) fn heading<'a>(&self, table: &'a Table) -> Option<&'a str> {
        let Self::Long { distance, .. } = self else { return None };
        let costs = table.columns.iter().filter(|name| COST.is_in(name)).count();
        Some(&*table.columns[distance.column()?]).filter(|_| costs == 1)
    }

    /// Finds the layout, and says which it is. The first row may turn out to be data.
    pub(super) fn find(
        table: &mut Table,
        options: &ReadOptions,
        known: Known<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<Self, Error> {
        let is_wide = options.sites_down || options.points_down;
        let layout = match &options.distance_columns {
            _ if table.columns.len() < 2 => {
                return Err(Error::ambiguous(
                    "a table of distances needs a row for each site, point and distance, or points \
                     down and sites across; this has under two columns",
                ));
            }
            Some([site, point, distance]) => {
                let [site, point] =
                    [site, point].map(|name| given(table, "distance-columns", name));
                let (site, point) = (site?, point?);
                let distance = Formula::given(table, "distance-columns", distance)?;
                if site == point
                    || distance.column().is_some_and(|own| [site, point].contains(&own))
                {
                    return Err(Error::options("--distance-columns needs three different columns"));
                }
                Self::Long { site, point, distance }
            }
            None => match order::find(table, known, options) {
                Some(wide) => Self::Wide(wide),
                None if !is_wide && is_long(table, known) => long(table, known, options, notices)?,
                None => Self::Wide(Wide::labelled(table, known, options, notices)),
            },
        };
        if let Self::Long { point, distance, .. } = &layout
            && distance.column().is_some_and(|column| is_number(&table.columns[column]))
            && known.points.ids.find(&table.columns[*point]).is_some()
        {
            table.take_header_as_data();
        }
        if table.is_empty() {
            return Err(Error::invalid("there are no rows of distances"));
        }
        notices.push(Notice::plain(match &layout {
            Self::Long { site, point, distance } => {
                let [site, point] = [site, point].map(|&column| table.heading(column));
                format!(
                    "using site = {site}, point = {point}, distance = {}",
                    distance.describe(table)
                )
            }
            Self::Wide(wide) => wide.describe(table),
        }));
        Ok(layout)
    }
}

/// Whether most of the names in the header, after the first, are among these ids.
pub(super) fn heads(table: &Table, ids: &Ids<'_>) -> bool {
    let found = table.columns[1..].iter().filter(|name| ids.find(name).is_some()).count();
    2 * found > (table.columns.len() - 1).min(ids.len())
}

/// Whether a column holds some text twice, as the ids of a long table do and those of a wide do not.
pub(super) fn repeats(table: &Table, column: usize) -> bool {
    let mut seen = HashSet::new();
    !sample(table).all(|row| seen.insert(table.cell(row, column).raw))
}

fn is_long(table: &Table, known: Known<'_>) -> bool {
    const WIDEST: usize = 20;
    let (points, sites) = (&known.points.ids, known.listed());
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
    // Ids repeat in a wide table too, if it has a row for each year or mode.
    let is_variant = |column: usize| VARIANT.has(&names[column]);
    let is_value = |column| is_distance(table.cell(0, column)) && !DISTANCE.is_in(&names[column]);
    if (is_variant(0) || is_variant(1))
        && as_point[2..].iter().all(|&fit| fit < 2)
        && names.len() > 3
        && (2..names.len()).all(is_value)
    {
        return false;
    }
    let lists_points = |column: usize| {
        as_point[column] == 2 && !is_distance(table.cell(0, column)) && repeats(table, column)
    };
    later().any(|name| DISTANCE.is_in(name) || END_OF_TRIP.is_in(name))
        || (0..2).all(|column| repeats(table, column))
        || (1..names.len()).any(lists_points)
        || (names.len() == 3 && (repeats(table, 0) || as_point[1] > as_point[0]))
}

fn long(
    table: &Table,
    known: Known<'_>,
    options: &ReadOptions,
    notices: &mut Vec<Notice>,
) -> Result<Layout, Error> {
    let (names, points, sites) = (&table.columns, &known.points.ids, known.listed());
    let is_none = |text: &str| {
        is_infinite(text) || is_missing(text) || options.no_route.contains(&text.into())
    };
    let numeric = mostly(table, |text| is_number(text) || is_none(text));
    let option = |columns: [usize; 3]| {
        let name = |column: usize| match named(names, &names[column])[..] {
            [_] if !names[column].is_empty() && !names[column].contains(',') => {
                names[column].clone()
            }
            _ => (column + 1).to_string(),
        };
        format!("--distance-columns={}", quote_value(&columns.map(name).join(",")))
    };
    let unclear = |example: Option<[usize; 3]>| {
        Error::ambiguous(format!(
            "the columns of the site, the point and the distance are not clear among {}; pass \
             --distance-columns=SITE,POINT,DISTANCE{}",
            quote_all(names),
            example.map_or(String::new(), |columns| format!(", as in {}", option(columns)))
        ))
    };
    let filters = options.distance_filters.iter();
    let filtered: Vec<usize> = filters.flat_map(|filter| named(names, &filter.column)).collect();
    let is_named_distance = |column: &usize| {
        let name = &names[*column];
        numeric.contains(column) && DISTANCE.is_in(name) && !name.to_lowercase().ends_with("id")
    };
    // A column with no name, beside three others, numbers the rows.
    let usable = (0..names.len()).filter(|&column| names.len() == 3 || !names[column].is_empty());
    // A column that is filtered may be an id, but has nothing else to tell.
    let is_constant = |column: &usize| {
        filtered.contains(column)
            && names.len() > 3
            && table.distinct(*column, 2).len() < 2
            && points.find(&table.cell(0, *column).trimmed()).is_none()
    };
    let usable = usable.filter(|column| !is_constant(column));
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
    let &[site, point] = pairs.first().ok_or_else(|| unclear(None))?;
    let is_rival =
        |pair: &[usize; 2]| fit(pair) == fit(&[site, point]) && pair[0] + pair[1] != site + point;
    if distances.is_empty() {
        distances = ids
            .iter()
            .copied()
            .filter(|id| ![site, point].contains(id) && numeric.contains(id))
            .collect();
    }
    let total = total(table, &distances);
    let distance = match (&distances[..], total) {
        (&[distance], _) | (_, Some(distance))
            if names.len() == 3 || !pairs.iter().any(is_rival) =>
        {
            distance
        }
        _ => return Err(unclear(distances.first().map(|&distance| [site, point, distance]))),
    };
    let is_measure = |&&column: &&usize| {
        let is_part = total.is_some() && distances.contains(&column);
        ![site, point, distance].contains(&column)
            && !is_part
            && !names[column].is_empty()
            && (COST.is_in(&names[column]) || !is_code(&names[column]))
            && [site, point].iter().all(|&end| varies_within(table, column, end))
    };
    let others: Vec<usize> = numeric.iter().filter(is_measure).copied().collect();
    notices.extend(others.first().map(|&other| {
        Notice::warning(format!(
            "{} is taken for the distance, though each pair has {} too; pass {} to use that, or {} \
             to say so",
            table.heading(distance),
            quote_all(others.iter().map(|&column| &names[column])),
            option([site, point, other]),
            option([site, point, distance])
        ))
    }));
    Ok(Layout::Long { site, point, distance: Formula::of(distance) })
}

/// The column that sums the others, as a router's whole way does the ways on, along and off the roads.
fn total(table: &Table, columns: &[usize]) -> Option<usize> {
    let numbers = |row| columns.iter().map(|&own| plain(table.cell(row, own).raw)).collect();
    let rows: Vec<Vec<f64>> = sample(table).take(200).filter_map(numbers).collect();
    let is_total = |&at: &usize| {
        rows.iter()
            .all(|row| (row.iter().sum::<f64>() - 2.0 * row[at]).abs() <= 1e-3 * row[at] + 0.02)
    };
    let mut totals = (0..columns.len()).filter(is_total);
    totals.next_back().filter(|_| columns.len() > 2 && !rows.is_empty()).map(|at| columns[at])
}

/// Whether a column has several values for one id, and so tells of more than that site or point.
fn varies_within(table: &Table, column: usize, id: usize) -> bool {
    let mut values = HashMap::new();
    (0..table.len().min(5000)).any(|row| {
        let value = table.cell(row, column).raw;
        *values.entry(table.cell(row, id).raw).or_insert(value) != value
    })
}
