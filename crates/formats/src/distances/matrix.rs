//! A bare matrix of distances in memory, whose rows are the demand's in their order.

use pmedian_study::{DistanceTable, TableColumn};
use pmedian_tables::{Across, Column, Frame, limits};
use pmedian_text::{Notice, count_text, quote};
use rayon::prelude::*;

use super::matching::remedy;
use super::pairs::NoRoute;
use super::sides::{Naming, Side, places};
use super::{Distances, Ends, named_sites};
use crate::faults::is_weight;
use crate::ids::{self, Ids};
use crate::job::Job;
use crate::{Error, ReadOptions, Rows};

pub(super) fn read(
    matrix: &Frame,
    name: &str,
    job: &Job<'_>,
    ends: &Ends<'_>,
) -> Result<Distances, Error> {
    let demand = &ends.demand.rows;
    limits::PAIRS.check(matrix.rows.saturating_mul(matrix.columns.len()))?;
    let Some(points) = places(&[demand], matrix.rows) else {
        return Err(Error::invalid(format!(
            "there are {} rows for {} points; give it the points down and the sites across",
            count_text(matrix.rows),
            count_text(demand.len())
        )));
    };
    let files = ends.site_rows();
    let mut sites = match matrix.matrix {
        Some(Across::InOrder) => in_order(matrix, &files)?,
        _ => by_name(matrix, &files, job.options)?,
    };
    let mut candidates = None;
    if ends.candidates.is_none() {
        let others: Vec<_> = (0..matrix.columns.len()).filter(|at| !sites.contains(at)).collect();
        let names: Vec<_> = others.iter().map(|&at| &matrix.columns[at].name).collect();
        candidates = Some(named_sites(&names, name, job)?);
        sites.extend(others);
    }

    let no_route = NoRoute::new(job.options);
    // A place is at 0 from itself, whatever else 0 marks.
    let is_zero = |(row, column): (usize, &Column)| column.number(row) == Some(0.0);
    let has_diagonal =
        matrix.rows == matrix.columns.len() && matrix.columns.iter().enumerate().all(is_zero);
    let read = |&site: &usize| {
        let is_barred = |row: usize, distance| {
            no_route.has_number(distance) && !(has_diagonal && points[row] == site)
        };
        distances(&matrix.columns[site], &points, demand, is_barred)
    };
    let columns: Vec<_> = sites.par_iter().map(read).collect();
    let (columns, blanks): (Vec<_>, Vec<_>) = columns.into_iter().collect::<Result<_, _>>()?;
    let is_unreached = |&row: &usize| {
        ends.demand.demand.weights()[row] > 0.0
            && columns.iter().all(|column| column.distance(row).is_infinite())
    };
    let unreached: Vec<usize> = (0..points.len()).filter(is_unreached).collect();
    let unserved = (!unreached.is_empty())
        .then(|| format!("no site reaches {} of the demand", demand.table.list(&unreached)));
    if let Some(fault) = unserved.as_ref().filter(|_| !job.options.may_leave_unserved) {
        return Err(Error::invalid(format!("{fault}; add a distance, or leave them out")));
    }
    let blank = (blanks.contains(&true) && !["", "nan"].iter().any(|word| no_route.has_word(word))).then(|| {
        Notice::warning(
            "a missing distance means that the pair cannot be served; write 0 or another number \
             if it can, or inf to say so",
        )
    });
    let table = DistanceTable::new(points.len(), columns).map_err(Error::invalid)?;
    let mut read = Distances { table, candidates, notices: Vec::new() };
    let whole = read.whole(ends);
    let order = order_doubt(matrix, ends, &sites).filter(|_| !whole.follows_positions());
    let doubts: Vec<_> = unserved
        .map(Notice::warning)
        .into_iter()
        .chain(blank)
        .chain(order)
        .chain(whole.doubts(None, job.options))
        .collect();
    read.notices.extend(doubts.into_iter().map(|notice| notice.in_file(name)));
    Ok(read)
}

/// Sites that were split from one frame may have their columns in its order, and not fixed first.
fn order_doubt(matrix: &Frame, ends: &Ends<'_>, columns: &[usize]) -> Option<Notice> {
    ends.fixed.zip(ends.candidates).filter(|_| matrix.matrix == Some(Across::InOrder))?;
    let labels =
        |rows: &Rows| rows.table.frame.as_ref().map(|_| Vec::from_iter(rows.table.numbers()));
    let labels = ends.site_rows().into_iter().map(labels).collect::<Option<Vec<_>>>()?.concat();
    let mut sorted = labels.clone();
    sorted.sort_unstable();
    let is_split = sorted.into_iter().eq(0..matrix.columns.len());
    let is_labelled =
        |(&label, &column): (&usize, &usize)| matrix.columns[column].name == label.to_string();
    (is_split && !labels.iter().zip(columns).all(is_labelled)).then(|| {
        Notice::warning(
            "the columns are taken to be those of --fixed and then those of --candidates, whose \
             index has another order; if they are in that, give the matrix as a data frame",
        )
    })
}

fn in_order(matrix: &Frame, files: &[&Rows]) -> Result<Vec<usize>, Error> {
    places(files, matrix.columns.len()).ok_or_else(|| {
        Error::invalid(format!(
            "there are {} columns for {} sites; give it one for each of --fixed, and then one for \
             each of --candidates",
            count_text(matrix.columns.len()),
            count_text(files.iter().map(|rows| rows.len()).sum())
        ))
    })
}

fn by_name(matrix: &Frame, files: &[&Rows], options: &ReadOptions) -> Result<Vec<usize>, Error> {
    let mut names = Ids::default();
    for (place, Column { name, .. }) in matrix.columns.iter().enumerate() {
        if names.add(name.trim().into()) != place {
            return Err(Error::invalid(format!("two columns are {}; rename one", quote(name))));
        }
    }
    let mut sites = Vec::new();
    for rows in files {
        let naming = Naming { is_given: true, ..Naming::of_sites(options) };
        let side = Side::new(vec![rows], &[], naming, &mut Vec::new())?;
        for id in side.of_row.iter().map(|&id| &side.ids.list[id]) {
            sites.push(names.find(id).ok_or_else(|| {
                Error::invalid(format!(
                    "no column is for the site {}; they are for {}{}",
                    quote(id),
                    ids::some(&names.list),
                    remedy(&[id], &names, rows, "site-name")
                ))
            })?);
        }
    }
    Ok(sites)
}

/// A site's distances, and whether any is missing.
fn distances(
    site: &Column,
    points: &[usize],
    demand: &Rows,
    is_barred: impl Fn(usize, f64) -> bool,
) -> Result<(TableColumn, bool), Error> {
    let mut distances: Vec<f64> =
        points.iter().map(|&row| site.number(row).unwrap_or(f64::NAN) + 0.0).collect();
    let mut has_blank = false;
    for (row, distance) in distances.iter_mut().enumerate() {
        if distance.is_nan() {
            (*distance, has_blank) = (f64::INFINITY, true);
        } else if is_barred(row, *distance) {
            *distance = f64::INFINITY;
        } else if !is_weight(*distance) && *distance != f64::INFINITY {
            return Err(Error::invalid(format!(
                "{}, column {}: the distance is {distance:?}, but must be from 0 to 1e100, or inf \
                 if the pair cannot be served",
                demand.place(row),
                quote(&site.name)
            )));
        }
    }
    Ok((TableColumn::dense(distances), has_blank))
}
