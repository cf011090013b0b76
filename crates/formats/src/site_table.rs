//! More columns for the sites, from a table of their own that is joined by names or ids.

use std::sync::Arc;

use pmedian_tables::number::is_number;
use pmedian_tables::{Request, Source, Table, named};
use pmedian_text::{Notice, quote};

use crate::checks::meaning::is_code;
use crate::columns::names::Header;
use crate::columns::{Columns, numeric};
use crate::ids::{self, Ids};
use crate::job::Job;
use crate::{Error, Rows, SiteFile, filter};

/// A table, and how it matches a file of sites.
#[derive(Clone, Debug)]
pub(crate) struct Joined {
    pub(crate) table: Arc<Rows>,
    /// The sites' column and the table's that match best, if the sites have any to match by.
    keys: Option<[usize; 2]>,
}

pub(crate) fn read(source: Source, job: &Job<'_>) -> Result<(Rows, Vec<Notice>), Error> {
    let name = source.name.clone();
    let is_header = |names: &[String]| {
        names.len() > 1
            && !names.iter().any(|name| name.is_empty() || is_number(name))
            && !Header::new(names).labels().is_empty()
    };
    // Failing that, years may head the columns, as ids do in a table of distances.
    let mut layer = job.load(source, Request { is_streamed: true, ..Request::new(&is_header) })?;
    layer.table.starts = layer.table.stream().map(|start| start as u32).collect();
    if layer.table.is_empty() || layer.table.columns.len() < 2 {
        return Err(Error::invalid(
            "--site-table needs a header, and a row for each site with its name and its values",
        ));
    }
    filter::apply(&mut layer, &Vec::from_iter(job.filters), &job.own_option("where"))?;
    Ok((Rows::new(layer.table, Columns::default(), &name, job.options), layer.notices))
}

/// Joins the table by the two columns that share most values. A fault shows only when a column of
/// it is asked for, since the table may be meant for the other file of sites.
pub(crate) fn join(sites: &mut SiteFile, table: &Arc<Rows>) {
    const MOST_COLUMNS: usize = 50;
    let (rows, theirs) = (&sites.rows, &table.table);
    let (ours, numbers) = (&rows.table, numeric(&rows.table));
    let is_name = |own: usize| rows.chosen.name == Some(own);
    let may_be_id = |&own: &usize| {
        let is_read = rows.chosen.fields.iter().any(|field| field.column == own);
        is_name(own) || (!is_read && (!numbers.contains(&own) || is_code(&ours.columns[own])))
    };
    let mut best = None;
    let our_ids: Vec<_> = (0..ours.columns.len().min(MOST_COLUMNS))
        .filter(may_be_id)
        .map(|own| (own, values(ours, own)))
        .collect();
    for other in 0..theirs.columns.len().min(MOST_COLUMNS) {
        let (their_ids, alike) =
            (values(theirs, other), named(&ours.columns, &theirs.columns[other]));
        for (own, ids) in &our_ids {
            let shared = ids.list.iter().filter(|id| their_ids.find(id).is_some()).count();
            let is_likely = is_name(*own)
                || alike.contains(own)
                || !numbers.contains(own)
                || is_code(&theirs.columns[other]);
            let fit = (shared * usize::from(is_likely), is_name(*own), alike.contains(own));
            if best.is_none_or(|(known, _)| fit > known) {
                best = Some((fit, [*own, other]));
            }
        }
    }
    if let Some((_, [own, other])) = best.filter(|(fit, _)| fit.0 > 0) {
        let (own, other, file) = (ours.heading(own), theirs.heading(other), quote(&table.file));
        let note =
            Notice::plain(format!("{own} is matched with {other} of {file}")).in_file(&rows.file);
        sites.notices.push(note.to_string());
        sites.notes.push(note);
    }
    sites.rows.joined = Some(Joined { table: table.clone(), keys: best.map(|(_, keys)| keys) });
}

fn values(table: &Table, column: usize) -> Ids<'_> {
    let mut ids = Ids::default();
    for id in (0..table.len()).map(|row| table.cell(row, column).trimmed()) {
        if !id.is_empty() {
            ids.add(id);
        }
    }
    ids
}

impl Joined {
    /// The names of the table's columns. The key is not named again.
    pub(crate) fn names(&self) -> impl Iterator<Item = String> {
        let name = |(column, name): (usize, &String)| match self.keys {
            Some([_, key]) if key == column => String::new(),
            _ => name.clone(),
        };
        self.table.columns().iter().enumerate().map(name)
    }

    /// The table's row for each site.
    pub(crate) fn rows(&self, sites: &Rows) -> Result<Vec<usize>, Error> {
        let Some([own, key]) = self.keys else {
            let message = "the sites have no names by which to join --site-table; pass --site-name";
            return Err(Error::ambiguous(message).in_file(&sites.file));
        };
        let table = &self.table.table;
        let ids = values(table, key);
        let mut places = vec![Vec::new(); ids.len()];
        for row in 0..table.len() {
            ids.find(&table.cell(row, key).trimmed())
                .into_iter()
                .for_each(|id| places[id].push(row));
        }
        let row = |site: usize| {
            let id = sites.table.cell(site, own).trimmed();
            let message = match ids.find(&id).map_or(&[][..], |id| &places[id]) {
                [row] => return Ok(*row),
                [] => format!(
                    "there is no row for the site {}, among {}{}; add one, or write the names alike",
                    quote(&id),
                    ids::some(&ids.list),
                    ids::near_miss(&[&id], &ids.list).unwrap_or_default()
                ),
                rows => format!(
                    "the site {} has {}; {}",
                    quote(&id),
                    table.list(rows),
                    filter::advice(
                        table,
                        [0, 1].map(|at| table.starts[rows[at]]),
                        |_| true,
                        "site-table-where"
                    )
                ),
            };
            Err(Error::invalid(message).in_sheet(table.sheet.as_deref()).in_file(&self.table.file))
        };
        (0..sites.len()).map(row).collect()
    }
}
