//! Whether the ids of a table match those of the files, and what the table lacks.

use pmedian_tables::key;
use pmedian_text::{Notice, count_text, quote, quote_value};

use super::Ends;
use super::fill::Grid;
use super::pairs::Pairs;
use super::sides::Side;
use super::wide::is_aside;
use crate::ids::{self, Ids};
use crate::{Error, ReadOptions, Rows};

/// Every point with demand must be in reach of some site.
pub(super) fn check_points(
    grid: &Grid<'_>,
    points: &Side<'_>,
    ends: &Ends<'_>,
    options: &ReadOptions,
    notices: &mut Vec<Notice>,
) -> Result<(), Error> {
    let (weights, strangers) = (ends.demand.demand.weights(), &grid.tally.strange_points);
    let mut is_left = vec![false; points.ids.len()];
    points.of_row.iter().zip(weights).for_each(|(&point, &own)| is_left[point] |= own > 0.0);
    let mut left = is_left.iter().filter(|&&is_left| is_left).count();
    for (point, _) in grid.columns.iter().flat_map(|column| column.iter()) {
        left -= usize::from(std::mem::take(&mut is_left[point]));
        if left == 0 {
            break;
        }
    }
    let unreached = points.ids.list.iter().zip(is_left).filter(|(_, is_left)| *is_left);
    let unreached: Vec<&str> = unreached.map(|(id, _)| &**id).collect();
    let (ours, theirs) = (ids::some(&unreached), ids::some(&strangers.list));
    if unreached.is_empty() {
        let message = format!("ignored the points that the demand lacks: {theirs}");
        let is_expected = !options.filters.is_empty()
            || options.skip_bad_rows
            || strangers
                .list
                .iter()
                .all(|id| is_aside(id) || grid.sites.find(id).is_some() && !grid.is_open);
        let notice = if is_expected { Notice::plain(message) } else { Notice::warning(message) };
        notices.extend((strangers.len() > 0).then_some(notice));
        return Ok(());
    }
    // Where no site is known, no point is reached either, and the sites are the cause.
    if grid.counts().all(|count| count == 0) && strangers.len() == 0 {
        return Ok(());
    }
    let count =
        format!("{} of the {} points", count_text(unreached.len()), count_text(points.ids.len()));
    if options.may_leave_unserved && strangers.len() == 0 {
        notices
            .push(Notice::warning(format!("no site reaches {count}, which go unserved: {ours}")));
        return Ok(());
    }
    Err(Error::invalid(match strangers.len() {
        _ if grid.is_one_way => format!(
            "no site reaches {count}: {ours}, and no pair is given in both directions; if each \
             holds both ways, pass --symmetric"
        ),
        0 => format!(
            "no site reaches {count}: {ours}; add their distances, or leave them out of the \
             demand. If they were exported, the table may be cut short"
        ),
        _ => format!(
            "the ids do not match for {count}: the demand has {ours}, and the table has {theirs}{}",
            remedy(&unreached, strangers, &ends.demand.rows, "name")
        ),
    }))
}

pub(super) fn check_sites(
    grid: &Grid<'_>,
    ends: &Ends<'_>,
    notices: &mut Vec<Notice>,
) -> Result<(), Error> {
    let Grid { sites, tally, .. } = grid;
    let absent = (0..sites.len()).filter(|&site| !tally.is_named[site]);
    let absent: Vec<&str> = absent.map(|site| &*sites.list[site]).collect();
    let strangers = &tally.strange_sites;
    let (ours, theirs) = (ids::some(&absent), ids::some(&strangers.list));
    match ends.candidates.or(ends.fixed) {
        Some(file) if !absent.is_empty() && strangers.len() > 0 => {
            return Err(Error::invalid(format!(
                "the ids do not match for {} of the sites: their file has {ours}, and the table \
                 has {theirs}{}; or if their distances are in another table, pass --distances again",
                count_text(absent.len()),
                remedy(&absent, strangers, &file.rows, "site-name")
            )));
        }
        _ if !absent.is_empty() => notices.push(Notice::warning(format!(
            "these sites have no distances, so they serve no one: {ours}; the table may be cut short"
        ))),
        _ if strangers.len() > 0 && ends.candidates.is_some() => {
            notices.push(Notice::plain(format!("ignored the sites that are no candidates: {theirs}")));
        }
        _ => {}
    }
    let aside: Vec<_> = strangers
        .list
        .iter()
        .filter(|id| grid.is_open && sites.find(id).is_none() && is_aside(id))
        .collect();
    notices.extend(
        (!aside.is_empty()).then(|| {
            Notice::plain(format!("taken for no site: {}", ids::some(&aside))).correction()
        }),
    );
    if grid.counts().all(|count| count == 0) {
        return Err(Error::invalid("no site reaches any point; give the table some distances"));
    }
    Ok(())
}

pub(super) fn remedy(ours: &[&str], theirs: &Ids<'_>, rows: &Rows, option: &str) -> String {
    ids::other_column(&rows.table, theirs, option).unwrap_or_else(|| {
        let cause = ids::near_miss(ours, &theirs.list).unwrap_or_default();
        format!("{cause}; write them alike, as text, or pass --{option} with the column of ids")
    })
}

/// A rare id whose rows are those that a site lacks, or that is spelled nearly as that site is.
pub(super) fn mistyped(grid: &Grid<'_>, points: usize) -> Option<Notice> {
    const MOST: usize = 200;
    let Grid { sites, tally, .. } = grid;
    let rows = &tally.rows;
    let strangers = tally.strange_sites.list.iter().zip(&tally.strange_rows);
    let mut rare: Vec<_> = strangers.filter(|(_, count)| 2 * **count < points).collect();
    rare.sort_by_key(|(_, count)| **count);
    let whole = rows.iter().filter(|&&count| count >= points).count();
    rare.into_iter().take(MOST).find_map(|(id, &count)| {
        let is_meant = |&site: &usize| {
            let fills = count + rows[site] == points && 2 * (whole + 1) >= sites.len();
            let fits = count < rows[site] && count + rows[site] <= points;
            fits && (fills || is_alike(id, &sites.list[site]))
        };
        let site = quote(&sites.list[(0..sites.len()).find(is_meant)?]);
        let (id, rows) = (quote(id), if count == 1 { "row" } else { "rows" });
        Some(Notice::warning(format!(
            "the site {id} has only {count} {rows}, and may be a slip for {site}, which lacks some \
             points and cannot serve them; if so, correct it"
        )))
    })
}

/// Whether two ids differ only in case or punctuation, or by one slip in a word that is not short.
fn is_alike(a: &str, b: &str) -> bool {
    let words = |id: &str| crate::words::split(id);
    let (ours, theirs) = (words(a), words(b));
    let differing: Vec<_> = ours.iter().zip(&theirs).filter(|(a, b)| a != b).collect();
    let is_slip = |(a, b): (&String, &String)| {
        let [a, b] = [a, b].map(|word| word.chars().collect::<Vec<_>>());
        let start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
        let (a_rest, b_rest) = (&a[start..], &b[start..]);
        let end = a_rest.iter().rev().zip(b_rest.iter().rev()).take_while(|(a, b)| a == b).count();
        let (a_rest, b_rest) = (&a_rest[..a_rest.len() - end], &b_rest[..b_rest.len() - end]);
        let is_swap = matches!((a_rest, b_rest), ([a, b], [c, d]) if (a, b) == (d, c));
        a.len().max(b.len()) > 3
            && (is_swap || a_rest.len().max(b_rest.len()) == 1)
            && !a_rest.iter().chain(b_rest).all(|letter| letter.is_numeric())
    };
    key(a) == key(b)
        || (ours.len() == theirs.len() && matches!(differing[..], [only] if is_slip(only)))
}

/// How many pairs there are. If only the last row's site or point lacks any, the end may be missing.
pub(super) fn completeness(grid: &Grid<'_>, points: usize) -> Notice {
    let sites = grid.sites.len();
    let size = format!("{} sites and {} points", count_text(sites), count_text(points));
    let lacking = (points * sites).saturating_sub(grid.counts().sum());
    let pairs = if lacking == 1 { "pair has" } else { "pairs have" };
    let message =
        format!("of {size}, {} {pairs} no distance and cannot be served", count_text(lacking));
    match lacking {
        0 => Notice::plain(format!("every pair of {size} has a distance")),
        _ if grid.tally.ends_early(points) => {
            Notice::warning(message + "; all belong at the end, so the table may be cut short")
        }
        _ => Notice::plain(message),
    }
}

/// Rows of the demand that share an id share its distances, unless the demand is the table itself.
pub(super) fn shared_ids(points: &Side<'_>, tables: &[Pairs<'_>]) -> Result<Option<Notice>, Error> {
    let rows = points.files[0];
    let mut first_rows = vec![None; points.ids.len()];
    let repeat =
        |(row, &id): (usize, &usize)| first_rows[id].replace(row).map(|first| [first, row]);
    let repeats: Vec<[usize; 2]> = points.of_row.iter().enumerate().filter_map(repeat).collect();
    let Some(&[first, second]) = repeats.first() else { return Ok(None) };
    let (id, listed) =
        (quote(&points.ids.list[points.of_row[first]]), rows.table.list(&[first, second]));
    if let Some(own) = tables.iter().find(|own| own.table.columns == rows.columns()) {
        let filter =
            own.first_site().map_or(String::new(), |filter| format!("={}", quote_value(&filter)));
        let message = format!(
            "{id} is in {listed}, and would count for each; to have each point once, pass --where{filter}"
        );
        return Err(Error::ambiguous(message).in_file(&rows.file));
    }
    let message = format!(
        "rows that share an id share its distances, and their weights sum, as for {id} in {listed}"
    );
    let notice = match 2 * repeats.len() >= points.ids.len() {
        true => Notice::plain(message),
        false => {
            Notice::warning(format!("{message}; if these are two places, give each its own id"))
        }
    };
    Ok(Some(notice.in_file(&rows.file)))
}
