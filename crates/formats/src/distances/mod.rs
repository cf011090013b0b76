//! Tables of distances from sites to points: long, with a row for each pair, or wide.
//!
//! The rows are streamed from the file's text, so that nothing is held for a pair but its place in
//! the [`DistanceTable`].

mod fill;
mod layout;
mod matrix;
mod pairs;

use pmedian_geom::Point;
use pmedian_study::DistanceTable;
use pmedian_tables::{Builder, Layer, Request, Source};
use pmedian_text::{Notice, count_text};

use self::fill::Tally;
use self::layout::Layout;
use self::pairs::Pairs;
use crate::columns::Columns;
use crate::ids::{self, Ids};
use crate::job::Job;
use crate::{DemandFile, Error, Rows, SiteFile};

/// The files whose names a table's ids must match.
pub(crate) struct Ends<'a> {
    pub(crate) demand: &'a DemandFile,
    pub(crate) fixed: Option<&'a SiteFile>,
    pub(crate) candidates: Option<&'a SiteFile>,
}

pub(crate) struct Distances {
    pub(crate) table: DistanceTable,
    /// The sites of the table that are not fixed, if no file lists the candidates.
    pub(crate) candidates: Option<SiteFile>,
    pub(crate) notices: Vec<Notice>,
}

fn ids_of<'a>(rows: &'a Rows, option: &str) -> Result<Ids<'a>, Error> {
    Ids::of(&rows.table, rows.chosen.name, option).map_err(|error| error.in_file(&rows.file))
}

pub(crate) fn read(source: Source, job: &Job<'_>, ends: &Ends<'_>) -> Result<Distances, Error> {
    if let Some(frame) = source.frame.as_ref().filter(|frame| frame.matrix.is_some()) {
        return matrix::read(frame, &source.name, job, ends);
    }
    let points = ids_of(&ends.demand.rows, "name")?;
    // A site may be both fixed and a candidate, and then has its distances twice.
    let (mut sites, mut order) = (Ids::default(), Vec::new());
    for file in ends.fixed.into_iter().chain(ends.candidates) {
        order.extend(ids_of(&file.rows, "site-name")?.list.into_iter().map(|id| sites.add(id)));
    }
    let (listed, is_open) = (sites.len(), ends.candidates.is_none());

    let name = source.name.clone();
    let request = Request { is_streamed: true, ..Request::new(&layout::is_header) };
    let Layer { mut table, mut notices, .. } = job.load(source, request)?;
    let sheet = table.sheet.clone();
    let in_sheet = |error: Error| error.in_sheet(sheet.as_deref());
    let known = (&points, (!is_open).then_some(&sites));
    let layout =
        Layout::find(&mut table, job, known, &ends.demand.rows, &mut notices).map_err(in_sheet)?;
    let pairs = Pairs::new(&table, &layout, job.options.mark(), &mut notices)?;

    let tally = Tally::of(&pairs, &points, &mut sites, is_open, job, &mut notices)?;
    check_points(&tally, &points, ends, job, &mut notices).map_err(in_sheet)?;
    check_sites(&tally, &sites, ends, &mut notices).map_err(in_sheet)?;
    let mut columns: Vec<_> =
        fill::fill(&pairs, &points, &sites, &tally)?.into_iter().map(Some).collect();
    notices.push(completeness(&tally, &points, &sites));

    order.extend(listed..sites.len());
    let mut uses = vec![0; sites.len()];
    order.iter().for_each(|&site| uses[site] += 1);
    let column = |site: usize| {
        uses[site] -= 1;
        if uses[site] == 0 { columns[site].take() } else { columns[site].clone() }
    };
    let table = DistanceTable::new(points.len(), order.into_iter().filter_map(column).collect());
    let candidates = is_open.then(|| named_sites(&sites.list[listed..], &name, job)).transpose()?;
    Ok(Distances { table: table.map_err(Error::invalid)?, candidates, notices })
}

fn named_sites(names: &[impl AsRef<str>], file: &str, job: &Job<'_>) -> Result<SiteFile, Error> {
    let mut builder = Builder::default();
    for name in names {
        builder.text(0, name.as_ref())?;
        builder.end_row()?;
    }
    let chosen = Columns { name: Some(0), ..Columns::default() };
    let rows = Rows::new(builder.finish(vec!["name".into()], "site"), chosen, file, job.options);
    let points = vec![Point::new(0.0, 0.0); names.len()];
    Ok(SiteFile { points, rows, notices: Vec::new(), notes: Vec::new() })
}

/// Every point with demand must be in reach of some site.
fn check_points(
    tally: &Tally<'_>,
    points: &Ids<'_>,
    ends: &Ends<'_>,
    job: &Job<'_>,
    notices: &mut Vec<Notice>,
) -> Result<(), Error> {
    let (weights, strangers) = (ends.demand.demand.weights(), &tally.strange_points);
    let unreached =
        (0..points.len()).filter(|&point| !tally.is_reached[point] && weights[point] > 0.0);
    let unreached: Vec<&str> = unreached.map(|point| &*points.list[point]).collect();
    let (ours, theirs) = (ids::some(&unreached), ids::some(&strangers.list));
    if unreached.is_empty() {
        let message = format!("ignored the points that the demand lacks: {theirs}");
        let is_expected = !job.options.filters.is_empty() || job.options.skip_bad_rows;
        let notice = if is_expected { Notice::plain(message) } else { Notice::warning(message) };
        notices.extend((strangers.len() > 0).then_some(notice));
        return Ok(());
    }
    // Where no site is known, no point is reached either, and the sites are the cause.
    if tally.counts.iter().all(|&count| count == 0) && strangers.len() == 0 {
        return Ok(());
    }
    let count =
        format!("{} of the {} points", count_text(unreached.len()), count_text(points.len()));
    Err(Error::invalid(match strangers.len() {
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

fn check_sites(
    tally: &Tally<'_>,
    sites: &Ids<'_>,
    ends: &Ends<'_>,
    notices: &mut Vec<Notice>,
) -> Result<(), Error> {
    let absent = (0..sites.len()).filter(|&site| !tally.is_named[site]);
    let absent: Vec<&str> = absent.map(|site| &*sites.list[site]).collect();
    let strangers = &tally.strange_sites;
    let (ours, theirs) = (ids::some(&absent), ids::some(&strangers.list));
    match ends.candidates.or(ends.fixed) {
        Some(file) if !absent.is_empty() && strangers.len() > 0 => {
            return Err(Error::invalid(format!(
                "the ids do not match for {} of the sites: their file has {ours}, and the table \
                 has {theirs}{}",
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
    if tally.counts.iter().all(|&count| count == 0) {
        return Err(Error::invalid("no site reaches any point; give the table some distances"));
    }
    Ok(())
}

fn remedy(ours: &[&str], theirs: &Ids<'_>, rows: &Rows, option: &str) -> String {
    ids::other_column(&rows.table, theirs, option).unwrap_or_else(|| {
        let cause = ids::near_miss(ours, &theirs.list).unwrap_or_default();
        format!("{cause}; write them alike, as text, or pass --{option} with the column of ids")
    })
}

/// How many pairs there are. If only the last row's site or point lacks any, the end may be missing.
fn completeness(tally: &Tally<'_>, points: &Ids<'_>, sites: &Ids<'_>) -> Notice {
    let (given, all) = (tally.counts.iter().sum::<usize>(), points.len() * sites.len());
    let size = format!("{} sites and {} points", count_text(sites.len()), count_text(points.len()));
    let lacking = all.saturating_sub(given);
    let pairs = if lacking == 1 { "pair has" } else { "pairs have" };
    let message =
        format!("of {size}, {} {pairs} no distance and cannot be served", count_text(lacking));
    match lacking {
        0 => Notice::plain(format!("every pair of {size} has a distance")),
        _ if tally.ends_early(points.len()) => {
            Notice::warning(message + "; all belong at the end, so the table may be cut short")
        }
        _ => Notice::plain(message),
    }
}
