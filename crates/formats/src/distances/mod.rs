//! Tables of distances from sites to points: long, with a row for each pair, or wide.
//!
//! The rows are streamed from the file's text, so that nothing is held for a pair but its place in
//! the [`DistanceTable`].

mod doubts;
mod fill;
mod layout;
mod matching;
mod matrix;
mod mirror;
mod order;
mod others;
mod pairs;
mod sides;
mod wide;
mod write;

use pmedian_geom::Point;
use pmedian_study::{DistanceTable, TableColumn};
use pmedian_tables::{Builder, Layer, Request, Source, limits, named};
use pmedian_text::Notice;

use self::doubts::Whole;
use self::fill::Grid;
use self::layout::{Known, Layout};
pub(crate) use self::others::{read_costs, read_inbound};
use self::pairs::Pairs;
use self::sides::{Labels, Naming, Side};
pub use self::write::write_distances;
use crate::columns::Columns;
use crate::job::Job;
use crate::{DemandFile, Error, Filter, Rows, SiteFile, StudyFiles, filter};

/// The files whose names a table's ids must match.
#[derive(Clone, Copy)]
pub(crate) struct Ends<'a> {
    demand: &'a DemandFile,
    fixed: Option<&'a SiteFile>,
    candidates: Option<&'a SiteFile>,
    unlisted_today: Option<&'a SiteFile>,
    /// In a table from the sources, the files of the sites that `demand` stands for.
    supplied: &'a [&'a Rows],
    holds_costs: bool,
}

impl<'a> Ends<'a> {
    /// Those of a table of distances from sites to points.
    pub(crate) fn of(files: &'a StudyFiles) -> Self {
        Self {
            demand: &files.file,
            fixed: files.fixed.as_ref(),
            candidates: files.candidates.as_ref(),
            unlisted_today: files.unlisted_today.as_ref(),
            supplied: &[],
            holds_costs: false,
        }
    }

    fn site_files(&self) -> impl Iterator<Item = &'a SiteFile> + use<'a> {
        [self.fixed, self.candidates, self.unlisted_today].into_iter().flatten()
    }

    fn site_rows(&self) -> Vec<&'a Rows> {
        self.site_files().map(|file| &file.rows).collect()
    }
}

pub(crate) struct Distances {
    pub(crate) table: DistanceTable,
    /// The sites of the table that are not fixed, if no file lists the candidates.
    pub(crate) candidates: Option<SiteFile>,
    /// Each names its file.
    pub(crate) notices: Vec<Notice>,
}

impl Distances {
    fn whole<'a>(&'a self, ends: &Ends<'a>) -> Whole<'a> {
        let candidates = ends.candidates.or(self.candidates.as_ref());
        Whole { table: &self.table, ends: Ends { candidates, ..*ends } }
    }
}

/// Reads one table, or several as one.
pub(crate) fn read(
    sources: Vec<Source>,
    job: &Job<'_>,
    ends: &Ends<'_>,
) -> Result<Distances, Error> {
    limits::TABLES.check(sources.len())?;
    let names: Vec<String> = sources.iter().map(|source| source.name.clone()).collect();
    let name = names.join(" and ");
    let read = match &sources[..] {
        [Source { frame: Some(frame), .. }] if frame.matrix.is_some() => {
            matrix::read(frame, &name, job, ends)
        }
        _ => load(sources, job).and_then(|layers| read_tables(layers, &names, job, ends)),
    };
    read.map_err(|error| error.in_file(name))
}

/// Loads the tables. A filter applies to those that have its column.
fn load(sources: Vec<Source>, job: &Job<'_>) -> Result<Vec<Layer>, Error> {
    let request = Request { is_streamed: true, ..Request::new(&layout::is_header) };
    let load = |source: Source| {
        let name = source.name.clone();
        job.load(source, request).map_err(|error| error.in_file(name))
    };
    let mut layers = sources.into_iter().map(load).collect::<Result<Vec<_>, _>>()?;
    let has =
        |layer: &Layer, filter: &Filter| !named(&layer.table.columns, &filter.column).is_empty();
    let filters = job.options.distance_filters.iter();
    let filters: Vec<_> =
        filters.map(|own| (own, layers.iter().any(|layer| has(layer, own)))).collect();
    for layer in &mut layers {
        let own = filters.iter().filter(|(filter, is_known)| has(layer, filter) || !is_known);
        let own: Vec<&Filter> = own.map(|(filter, _)| *filter).collect();
        if !own.is_empty() {
            layer.table.starts = layer.table.stream().map(|start| start as u32).collect();
            layer.geometry = None;
            filter::apply(layer, &own, "distances-where")?;
        }
    }
    Ok(layers)
}

fn read_tables(
    layers: Vec<Layer>,
    names: &[String],
    job: &Job<'_>,
    ends: &Ends<'_>,
) -> Result<Distances, Error> {
    let (options, name, mut notices) = (job.options, names.join(" and "), Vec::new());
    let labels: Vec<Labels> = layers.iter().flat_map(|layer| Labels::of(&layer.table)).collect();
    let of_sites = Naming::of_sites(options);
    let points = match ends.supplied {
        [] => {
            Side::new(vec![&ends.demand.rows], &labels, Naming::of_demand(options), &mut notices)?
        }
        sites => Side::new(sites.to_vec(), &labels, of_sites, &mut notices)?,
    };
    let sites = Side::new(ends.site_rows(), &labels, of_sites, &mut notices)?;
    let is_open = ends.candidates.is_none();
    let known = Known { demand: ends.demand, points: &points, sites: &sites, is_open };

    let mut tables = Vec::new();
    for (Layer { mut table, notices: mut own, .. }, name) in layers.into_iter().zip(names) {
        let sheet = table.sheet.clone();
        let layout = Layout::find(&mut table, options, known, &mut own);
        let pairs = layout.and_then(|layout| Pairs::new(table, layout, name, options, &mut own));
        tables.push(pairs.map_err(|error| error.in_sheet(sheet.as_deref()).in_file(name))?);
        notices.extend(own.into_iter().map(|notice| notice.in_file(name)));
    }
    if ends.supplied.is_empty() {
        notices.extend(matching::shared_ids(&points, &tables)?);
    }

    let mut found = Vec::new();
    let mut grid =
        Grid::read(&tables, &points.ids, sites.ids.clone(), is_open, options, &mut notices)?;
    mirror::mirror(&mut grid, &tables, &points.ids, options.symmetric, &mut found)?;
    mirror::add_self_pairs(&mut grid, &points.ids, options.symmetric, &mut found);
    let sheet = tables[0].table.sheet.as_deref().filter(|_| tables.len() == 1);
    matching::check_points(&grid, &points, ends, options, &mut found)
        .and_then(|()| matching::check_sites(&grid, ends, &mut found))
        .map_err(|error| error.in_sheet(sheet))?;
    found.push(matching::completeness(&grid, points.ids.len()));
    found.extend(grid.tally.blanks());
    found.extend(matching::mistyped(&grid, points.ids.len()));
    let wide = || tables.iter().filter_map(|own| own.layout.wide());
    if wide().any(|wide| wide.may_be_turned) {
        found.extend(mirror::uneven(&grid, &points.ids));
    }

    let unlisted = &grid.sites.list[sites.ids.len()..];
    let candidates = is_open.then(|| named_sites(unlisted, &name, job)).transpose()?;
    let order = sites.of_row.iter().copied().chain(sites.ids.len()..grid.sites.len()).collect();
    let table = arrange(grid.columns, order, &points)?;
    let mut read = Distances { table, candidates, notices };
    let whole = read.whole(ends);
    found.extend(whole.doubts(tables[0].layout.heading(&tables[0].table), options));
    let is_in_order =
        points.is_numbered || sites.is_numbered || wide().any(|wide| wide.is_in_order);
    if is_in_order && !whole.follows_positions() {
        let has_fixed = if ends.fixed.is_some() { ", the fixed sites first" } else { "" };
        found.push(Notice::warning(format!(
            "the table lacks the files' ids, so it is taken to be in their order{has_fixed}; give \
             it the names of its rows and columns to be sure"
        )));
    }
    read.notices.extend(found.into_iter().map(|notice| notice.in_file(&name)));
    Ok(read)
}

/// A column for each row of the sites' files, and a distance in it for each row of the demand.
fn arrange(
    columns: Vec<TableColumn>,
    order: Vec<usize>,
    points: &Side<'_>,
) -> Result<DistanceTable, Error> {
    let (mut uses, rows) = (vec![0; columns.len()], points.of_row.len());
    order.iter().for_each(|&site| uses[site] += 1);
    let mut columns: Vec<_> = columns.into_iter().map(Some).collect();
    if rows > points.ids.len() {
        let mut rows_of = vec![Vec::new(); points.ids.len()];
        points.of_row.iter().enumerate().for_each(|(row, &point)| rows_of[point].push(row));
        let each = || columns.iter().flatten().flat_map(TableColumn::iter);
        limits::PAIRS.check(each().map(|(point, _)| rows_of[point].len()).sum::<usize>())?;
        for column in columns.iter_mut().flatten() {
            let pairs = column
                .iter()
                .flat_map(|(point, own)| rows_of[point].iter().map(move |&row| (row, own)));
            *column = mirror::of_pairs(pairs.collect(), rows);
        }
    }
    let column = |site: usize| {
        uses[site] -= 1;
        if uses[site] == 0 { columns[site].take() } else { columns[site].clone() }
    };
    DistanceTable::new(rows, order.into_iter().filter_map(column).collect()).map_err(Error::invalid)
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
