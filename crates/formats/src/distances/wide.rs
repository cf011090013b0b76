//! A table with ids down one side and across the other.

use std::cmp::Reverse;
use std::collections::HashSet;

use pmedian_tables::number::plain;
use pmedian_tables::{Table, key, named};
use pmedian_text::{Notice, quote, quote_all};

use super::layout::{Known, heads, is_distance, is_missing, matches, sample};
use crate::ReadOptions;
use crate::columns::names::{DEGREES, Header, PLANE, Role};
use crate::words::{
    AVERAGE, END_OF_TRIP, EXTREME, FACILITY, MARKET, OF_SITE, SITE, TOTAL, VARIANT, split,
};

pub(super) struct Wide {
    pub(super) down: Down,
    /// The columns of distances. Each is named by an id.
    pub(super) across: Vec<usize>,
    pub(super) has_sites_down: bool,
    /// Whether it could as well run the other way.
    pub(super) may_be_turned: bool,
    /// Whether the ids of either side come from the order of a file.
    pub(super) is_in_order: bool,
}

/// Where the rows' ids are.
pub(super) enum Down {
    Column(usize),
    InOrder(Vec<String>),
}

/// Whether a name is that of a sum or an amount, such as a transport tableau has at its edges.
pub(super) fn is_aside(name: &str) -> bool {
    // `W` and `Pop` may well be sites.
    let is_amount = || !Header::new(&[name.into()]).amounts().is_empty() || OF_SITE.has(name);
    [&TOTAL, &AVERAGE, &EXTREME, &VARIANT].iter().any(|words| words.has(name))
        || ((name.len() > 3 || key(name) == "qty") && is_amount())
}

pub(super) fn given_direction(options: &ReadOptions) -> Option<bool> {
    (options.sites_down || options.points_down).then_some(options.sites_down)
}

/// Whether a corner such as `Plant / Market` or `Depot` puts the sites down, if it tells.
fn corner_direction(corner: &str) -> Option<bool> {
    let is_site = |part: &str| {
        let is_site = SITE.is_in(part)
            || FACILITY.is_in(part)
            || SITE.is_in(part.trim().trim_end_matches('s'));
        (is_site != MARKET.is_in(part)).then_some(is_site)
    };
    match corner.split_once(['/', '\\', '|']) {
        Some((down, across)) => is_site(down).or(is_site(across).map(|is_site| !is_site)),
        None => is_site(corner).filter(|_| split(corner).len() <= 2 && !END_OF_TRIP.is_in(corner)),
    }
}

impl Wide {
    /// A table with ids on both sides.
    pub(super) fn labelled(
        table: &Table,
        known: Known<'_>,
        options: &ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Self {
        let (names, demand) = (&table.columns, &known.demand.rows);
        let (points, sites) = (&known.points.ids, known.listed());
        let direction = given_direction(options).or_else(|| direction(table, known, notices));
        let has_sites_down = direction == Some(true);
        let down = if has_sites_down { sites } else { Some(points) };
        let fits = down.map_or(vec![0], |ids| matches(table, ids));
        // Only a row's number or its labels may stand before its id.
        let is_numbering =
            names[0].is_empty() && !table.is_empty() && !is_distance(table.cell(0, 1));
        let is_lead = |&column: &usize| {
            column == 0
                || (column == 1 && is_numbering)
                || demand.columns().contains(&names[column])
        };
        let leads = (0..fits.len()).take_while(is_lead);
        let id = leads.min_by_key(|&column| Reverse(fits[column])).unwrap_or(0);
        let id = if down.is_none() { usize::from(is_numbering) } else { id };
        // If none of those has any id, a later column may have them all.
        let later = fits.iter().position(|&fit| fit == 2).filter(|_| fits[id] == 0);
        let (id, first) = later.map_or((id, id + 1), |later| (later, 0));

        let header = Header::new(names);
        let pairs = [PLANE, DEGREES].into_iter().filter(|&roles| header.has_pair(roles)).flatten();
        let described: Vec<usize> =
            pairs.chain([Role::Weight]).flat_map(|role| header.candidates(role)).collect();
        let weights =
            demand.chosen.formula.iter().flat_map(|own| &own.fields).chain(&demand.chosen.fields);
        let weights: Vec<&String> = weights.map(|field| &demand.columns()[field.column]).collect();
        let filters = options.distance_filters.iter();
        let filtered: Vec<usize> =
            filters.flat_map(|filter| named(names, &filter.column)).collect();
        let ids = if has_sites_down { Some(points) } else { sites };
        // Remarks, sums and the demand's own columns may stand beside the distances.
        let mut has_distances = vec![false; names.len()];
        let mut has_text = has_distances.clone();
        for (column, cell) in
            sample(table).take(100).flat_map(|row| table.full_row(row).enumerate())
        {
            has_text[column] |= !is_distance(cell) && !options.no_route.contains(&cell.raw.into());
            has_distances[column] |= is_distance(cell) && !is_missing(cell.raw);
        }
        let repeats_weights = weights_in(table, id, known).filter(|_| !has_sites_down);
        let is_end = |&column: &usize| {
            let name = &names[column];
            let is_point = !known.points.is_numbered && points.find(name).is_some();
            ids.is_some_and(|ids| ids.find(name).is_some())
                || !(name.is_empty()
                    || filtered.contains(&column)
                    || (has_text[column]
                        && !has_distances[column]
                        && !table.cell(0, column).raw.contains(char::is_numeric))
                    || (!is_point
                        && (is_aside(name)
                            || weights.contains(&name)
                            || repeats_weights == Some(column)
                            || (described.contains(&column) && demand.columns().contains(name)))))
        };
        let across: Vec<usize> =
            (first..names.len()).filter(|&column| column != id).filter(is_end).collect();
        let is_left = |&column: &usize| column != id && across.binary_search(&column).is_err();
        let amounts = header.amounts().into_iter().chain(repeats_weights).find(is_left);
        if let Some(column) =
            amounts.filter(|_| !has_sites_down && known.is_open && demand.columns() != names)
        {
            let name = table.heading(column);
            let is_unweighted =
                !options.unweighted && known.demand.demand.weights().iter().all(|&own| own == 1.0);
            let is_demands =
                repeats_weights == Some(column) || demand.columns().contains(&names[column]);
            let notice = match is_demands {
                true => Notice::plain(format!("{name} is taken for the demand, and for no site")),
                false if is_unweighted => Notice::warning(format!(
                    "{name} is taken for no site, and every weight is 1; to weigh by it, give this \
                     table as the demand too"
                )),
                false => Notice::warning(format!(
                    "{name} looks like an amount, and is taken for no site; delete it, or if it is \
                     one, pass --candidates with the sites"
                )),
            };
            notices.push(notice.correction());
        }
        let may_be_turned = direction.is_none() && amounts.is_none();
        Self { down: Down::Column(id), across, has_sites_down, may_be_turned, is_in_order: false }
    }

    pub(super) fn describe(&self, table: &Table) -> String {
        let [down, across] =
            if self.has_sites_down { ["sites", "points"] } else { ["points", "sites"] };
        let Down::Column(id) = self.down else {
            return format!("using {down} down in the order of their file, and {across} across");
        };
        let is_other = |&column: &usize| {
            column != id
                && self.across.binary_search(&column).is_err()
                && !table.columns[column].is_empty()
        };
        let others = quote_all(
            (0..table.columns.len()).filter(is_other).map(|column| &table.columns[column]),
        );
        let but = if others.is_empty() { "" } else { ", but for " };
        format!("using {down} down column {}, and {across} across{but}{others}", table.heading(id))
    }
}

/// Whether the sites are down, if the ids or the corner tell.
fn direction(table: &Table, known: Known<'_>, notices: &mut Vec<Notice>) -> Option<bool> {
    let (points, sites) = (&known.points.ids, known.listed());
    if !heads(table, points) {
        return Some(false);
    }
    let as_point = matches(table, points)[0];
    if !sites.is_some_and(|sites| heads(table, sites))
        && as_point < sites.map_or(1, |sites| matches(table, sites)[0])
    {
        return Some(true);
    }
    // Both sides have the ids of points, so the side that lacks some is that of the sites.
    let across: HashSet<usize> =
        table.columns[1..].iter().filter_map(|id| points.find(id)).collect();
    let id = |start| points.find(&table.cell_at(start, 0).trimmed());
    let down: HashSet<usize> = table.stream().filter_map(id).collect();
    if down.is_empty() || down.len() != across.len() {
        return Some(!down.is_empty() && down.len() < across.len() && across.len() == points.len());
    }
    // The demand's own heading says nothing, as when all its places are called sites.
    let (corner, demand) = (&table.columns[0], &known.demand.rows);
    let is_demands = demand.chosen.name.is_some_and(|name| demand.columns()[name] == *corner);
    let said = corner_direction(corner)
        .filter(|&is_site| !(is_site && is_demands && !corner.contains(['/', '\\', '|'])));
    notices.extend((said == Some(true)).then(|| {
        let corner = quote(corner);
        Notice::plain(format!(
            "the corner, {corner}, puts the sites down; --points-down overrides this"
        ))
        .correction()
    }));
    said
}

/// The column that only repeats the weights of the points, under whatever name.
fn weights_in(table: &Table, id: usize, known: Known<'_>) -> Option<usize> {
    let weights = known.demand.demand.weights();
    let weight = |row| {
        let point = known.points.ids.find(&table.cell(row, id).trimmed())?;
        Some((row, weights[known.points.of_row.iter().position(|&own| own == point)?]))
    };
    let rows: Vec<(usize, f64)> = (0..table.len().min(20)).filter_map(weight).collect();
    let mut is_same =
        vec![rows.len() > 3 && rows.iter().any(|own| own.1 != rows[0].1); table.columns.len()];
    for &(row, weight) in &rows {
        is_same
            .iter_mut()
            .zip(table.full_row(row))
            .for_each(|(is, cell)| *is &= plain(cell.raw) == Some(weight));
    }
    (0..is_same.len()).find(|&column| column != id && is_same[column])
}
