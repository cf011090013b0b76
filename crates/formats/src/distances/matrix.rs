//! A bare matrix of distances in memory, whose rows are the demand's in their order.

use pmedian_study::{DistanceTable, TableColumn};
use pmedian_tables::{Across, Column, Frame, limits};
use pmedian_text::{Notice, count_text, quote};
use rayon::prelude::*;

use super::{Distances, Ends, ids_of, named_sites};
use crate::faults::is_weight;
use crate::ids::{self, Ids};
use crate::job::Job;
use crate::{Error, Rows};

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
    let files: Vec<&Rows> =
        ends.fixed.into_iter().chain(ends.candidates).map(|f| &f.rows).collect();
    let mut sites = match matrix.matrix {
        Some(Across::InOrder) => in_order(matrix, &files)?,
        _ => by_name(matrix, &files)?,
    };
    let mut candidates = None;
    if ends.candidates.is_none() {
        let others: Vec<_> = (0..matrix.columns.len()).filter(|at| !sites.contains(at)).collect();
        let names: Vec<_> = others.iter().map(|&at| &matrix.columns[at].name).collect();
        candidates = Some(named_sites(&names, name, job)?);
        sites.extend(others);
    }

    let read = |&site: &usize| distances(&matrix.columns[site], &points, demand);
    let columns: Vec<_> = sites.par_iter().map(read).collect();
    let (columns, blanks): (Vec<_>, Vec<_>) = columns.into_iter().collect::<Result<_, _>>()?;
    let is_unreached = |&row: &usize| {
        ends.demand.demand.weights()[row] > 0.0
            && columns.iter().all(|column| column.distance(row).is_infinite())
    };
    let unreached: Vec<usize> = (0..points.len()).filter(is_unreached).collect();
    if !unreached.is_empty() {
        return Err(Error::invalid(format!(
            "no site reaches {} of the demand; add a distance, or leave them out",
            demand.table.list(&unreached)
        )));
    }
    let blank = blanks.contains(&true).then(|| {
        Notice::warning(
            "a missing distance means that the pair cannot be served; write 0 or another number \
             if it can, or inf to say so",
        )
    });
    let table = DistanceTable::new(points.len(), columns).map_err(Error::invalid)?;
    Ok(Distances { table, candidates, notices: blank.into_iter().collect() })
}

/// Where these files' rows are along a side of this length, which may count those left out.
fn places(files: &[&Rows], length: usize) -> Option<Vec<usize>> {
    let all = |rows: &Rows| rows.table.frame.as_ref().map_or(rows.len(), |frame| frame.rows);
    // Filters may pick both the fixed sites and the candidates from one table.
    let is_one_table = files.iter().all(|rows| all(rows) == length)
        && files.iter().any(|rows| rows.len() < length);
    let (mut places, mut given) = (Vec::new(), 0);
    for rows in files {
        let first = if is_one_table { 0 } else { given };
        places.extend((0..rows.len()).map(|row| first + rows.origin(row)));
        given = first + all(rows);
    }
    match length {
        _ if length == given => Some(places),
        _ => (length == places.len()).then(|| (0..length).collect()),
    }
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

fn by_name(matrix: &Frame, files: &[&Rows]) -> Result<Vec<usize>, Error> {
    let mut names = Ids::default();
    for (place, Column { name, .. }) in matrix.columns.iter().enumerate() {
        if names.add(name.trim().into()) != place {
            return Err(Error::invalid(format!("two columns are {}; rename one", quote(name))));
        }
    }
    let mut sites = Vec::new();
    for rows in files {
        for id in ids_of(rows, "site-name")?.list {
            sites.push(names.find(&id).ok_or_else(|| {
                Error::invalid(format!(
                    "no column is for the site {}; they are for {}{}",
                    quote(&id),
                    ids::some(&names.list),
                    super::remedy(&[&id], &names, rows, "site-name")
                ))
            })?);
        }
    }
    Ok(sites)
}

/// A site's distances, and whether any is missing.
fn distances(site: &Column, points: &[usize], demand: &Rows) -> Result<(TableColumn, bool), Error> {
    let mut distances: Vec<f64> =
        points.iter().map(|&row| site.number(row).unwrap_or(f64::NAN) + 0.0).collect();
    let mut has_blank = false;
    for (row, distance) in distances.iter_mut().enumerate() {
        if distance.is_nan() {
            (*distance, has_blank) = (f64::INFINITY, true);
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
