//! Two passes over the pairs: one counts them for each site, and one puts them in place.

use pmedian_study::TableColumn;
use pmedian_tables::limits;
use pmedian_tables::number::plain;
use pmedian_text::{Notice, quote, quote_value};

use super::pairs::{Pair, Pairs};
use super::wide::is_aside;
use crate::faults::Faults;
use crate::ids::Ids;
use crate::{Error, ReadOptions, filter};

/// Finds ids. A table is usually sorted, so the last id or the one after it is tried first.
#[derive(Default)]
struct Cursor(usize);

impl Cursor {
    fn find(&mut self, ids: &Ids<'_>, id: &str) -> Option<usize> {
        let is_at = |&index: &usize| ids.list.get(index).is_some_and(|known| known == id);
        self.0 = [self.0, self.0 + 1].into_iter().find(is_at).or_else(|| ids.find(id))?;
        Some(self.0)
    }
}

/// The distances from each site that has an id to each point that has one.
pub(super) struct Grid<'a> {
    pub(super) sites: Ids<'a>,
    pub(super) columns: Vec<TableColumn>,
    pub(super) tally: Tally,
    /// Whether a new id is a new site.
    pub(super) is_open: bool,
    /// Whether its places are both sites and points, and no pair is given in both directions.
    pub(super) is_one_way: bool,
}

/// What the first pass finds.
#[derive(Default)]
pub(super) struct Tally {
    /// For each site, the points that it can serve.
    counts: Vec<usize>,
    /// For each site, the points that the table has for it, with a distance or not.
    pub(super) rows: Vec<usize>,
    /// For each site, whether the table has its id.
    pub(super) is_named: Vec<bool>,
    /// The sites that no file lists, and for each what `rows` has.
    pub(super) strange_sites: Ids<'static>,
    pub(super) strange_rows: Vec<usize>,
    pub(super) strange_points: Ids<'static>,
    /// Whether it says of any place how far that is from itself.
    pub(super) has_self_pair: bool,
    /// Whether it says of any pair that there is no route.
    pub(super) bars_a_pair: bool,
    /// The first pair that is left blank and its text: of two places, and of a place with itself.
    pub(super) first_blank: [Option<[String; 2]>; 2],
    /// For how many rows at the end the site has stayed the same, and the point.
    last_runs: [usize; 2],
    /// How often the site has changed, and the point.
    changes: [usize; 2],
}

/// The pairs of several tables, perhaps with each one's site and point swapped.
#[derive(Clone, Copy)]
struct Stream<'a> {
    tables: &'a [Pairs<'a>],
    is_turned: bool,
}

impl Stream<'_> {
    fn each(
        self,
        mut take: impl FnMut(&Pairs<'_>, &Pair<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.tables.iter().try_for_each(|pairs| {
            pairs.each(|pair| match self.is_turned {
                true => take(pairs, &pair.turned()),
                false => take(pairs, pair),
            })
        })
    }
}

impl<'a> Grid<'a> {
    /// Reads the pairs as they are given, and refuses or leaves out bad rows.
    pub(super) fn read(
        tables: &[Pairs<'_>],
        points: &Ids<'_>,
        sites: Ids<'a>,
        is_open: bool,
        options: &ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<Self, Error> {
        let mut grid = Self::new(sites, is_open);
        for index in 0..tables.len() {
            let stream = Stream { tables: &tables[index..=index], is_turned: false };
            if let Some(faults) = grid.count(stream, points, options.symmetric)? {
                let file = tables[index].file;
                let skipped = faults.skip(options.skip_bad_rows, "");
                notices.push(skipped.map_err(|error| error.in_file(file))?.in_file(file));
            }
        }
        if tables.len() > 1 || tables[0].layout.wide().is_some() {
            grid.tally.last_runs = [0; 2];
        }
        grid.columns = fill(Stream { tables, is_turned: false }, points, &grid.sites, &grid.tally)?;
        Ok(grid)
    }

    fn new(sites: Ids<'a>, is_open: bool) -> Self {
        let (counts, is_named) = (vec![0; sites.len()], vec![false; sites.len()]);
        let tally = Tally { rows: counts.clone(), counts, is_named, ..Tally::default() };
        Self { sites, columns: Vec::new(), tally, is_open, is_one_way: false }
    }

    /// Reads each pair the other way round. Any new sites come after these.
    pub(super) fn turned(&self, tables: &[Pairs<'_>], points: &Ids<'_>) -> Result<Self, Error> {
        let (mut grid, stream) =
            (Self::new(self.sites.clone(), self.is_open), Stream { tables, is_turned: true });
        grid.count(stream, points, true)?;
        grid.columns = fill(stream, points, &grid.sites, &grid.tally)?;
        Ok(grid)
    }

    /// Takes the distances of both directions. An id that fits either end is no stranger.
    pub(super) fn adopt(&mut self, both: Self, points: &Ids<'_>) {
        let tally = &mut self.tally;
        tally.is_named.resize(both.sites.len(), true);
        tally.is_named.iter_mut().zip(both.tally.is_named).for_each(|(own, other)| *own |= other);
        for strangers in [&mut tally.strange_points, &mut tally.strange_sites] {
            let mut list = std::mem::take(strangers).list;
            list.retain(|id| points.find(id).is_none() && both.sites.find(id).is_none());
            list.into_iter().for_each(|id| _ = strangers.add(id));
        }
        (tally.strange_rows, tally.first_blank, tally.last_runs) = Default::default();
        (self.sites, self.columns) = (both.sites, both.columns);
    }

    /// For each site, the points that it can serve.
    pub(super) fn counts(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|column| column.iter().count())
    }

    /// Counts the pairs, and gives the bad rows. If `may_be_turned`, a site needs a known point.
    fn count(
        &mut self,
        stream: Stream<'_>,
        points: &Ids<'_>,
        may_be_turned: bool,
    ) -> Result<Option<Faults>, Error> {
        let Self { sites, tally, is_open, .. } = self;
        let [mut at_site, mut at_point] = [(); 2].map(|()| Cursor::default());
        let (mut first_fault, mut bad, mut last, mut is_all) = (None, Vec::new(), [0; 2], true);
        let mut seen: usize = tally.rows.iter().sum();
        stream.each(|pairs, pair| {
            seen += 1;
            limits::PAIRS.check(seen)?;
            let Some(distance) = pairs.distance(pair) else {
                first_fault.get_or_insert_with(|| pairs.explain(pair));
                bad.extend((bad.last() != Some(&(pair.start as u32))).then_some(pair.start as u32));
                return Ok(());
            };
            is_all = false;
            let (mut site, point) =
                (at_site.find(sites, pair.site), at_point.find(points, pair.point));
            if site.is_none() {
                let is_new = tally.strange_sites.find(pair.site).is_none() || may_be_turned;
                let stranger = tally.strange_sites.add_stranger(pair.site);
                tally.strange_rows.resize(tally.strange_sites.len(), 0);
                stranger
                    .into_iter()
                    .for_each(|own| tally.strange_rows[own] += usize::from(point.is_some()));
                if *is_open
                    && is_new
                    && (point.is_some() || !may_be_turned)
                    && (points.find(pair.site).is_some() || !is_aside(pair.site))
                {
                    limits::SITES.check(sites.len() + 1)?;
                    site = Some(sites.add(pair.site.to_owned().into()));
                    tally.counts.push(0);
                    tally.rows.push(0);
                    tally.is_named.push(true);
                }
            }
            site.into_iter().for_each(|site| tally.is_named[site] = true);
            let (Some(site), Some(point)) = (site, point) else {
                point.is_none().then(|| tally.strange_points.add_stranger(pair.point));
                return Ok(());
            };
            tally.rows[site] += 1;
            for (end, now) in [site, point].into_iter().enumerate() {
                tally.changes[end] += usize::from(last[end] != now);
                tally.last_runs[end] = if last[end] == now { tally.last_runs[end] + 1 } else { 1 };
            }
            last = [site, point];
            let is_self = pair.site == pair.point;
            if distance.is_infinite() && pairs.is_unsaid(pair) {
                tally.first_blank[usize::from(is_self)].get_or_insert_with(|| {
                    [
                        format!("{} and {}", quote(pair.site), quote(pair.point)),
                        pair.cell.trimmed().into(),
                    ]
                });
                return Ok(());
            }
            tally.counts[site] += usize::from(distance.is_finite());
            tally.has_self_pair |=
                is_self && (distance.is_finite() || plain(pair.cell.raw) != Some(0.0));
            tally.bars_a_pair |= distance.is_infinite() && !is_self;
            Ok(())
        })?;
        for (id, rows) in tally.strange_sites.list.iter().zip(&mut tally.strange_rows) {
            *rows = sites.find(id).map_or(*rows, |site| tally.rows[site]);
        }
        Ok(first_fault.map(|first| Faults::at(&stream.tables[0].table, &bad, first, is_all)))
    }
}

impl Tally {
    /// The warning of a distance that is left out.
    pub(super) fn blanks(&self) -> Option<Notice> {
        let [pair, text] = self.first_blank.iter().flatten().next()?;
        let what = if text.is_empty() { "a blank distance".into() } else { quote(text) };
        Some(Notice::warning(format!(
            "{what}, as for {pair}, means that the pair cannot be served; write 0 or another number \
             if it can, or pass --no-route={} to say so",
            quote_value(text)
        )))
    }

    /// Whether all that a sorted table lacks is the rest of its last site's or last point's rows.
    pub(super) fn ends_early(&self, points: usize) -> bool {
        let (sites, given) = (self.rows.len(), self.rows.iter().sum::<usize>());
        let [of_site, of_point] = self.last_runs;
        of_site > 0
            && given < sites * points
            && ((self.changes[0] <= sites && given - of_site == (sites - 1) * points)
                || (self.changes[1] <= points && given - of_point == sites * (points - 1)))
    }
}

/// One site's distances while they are filled in. NaN marks a place that is still free.
enum Column {
    Dense(Vec<f64>),
    Sparse(Vec<u32>, Vec<f64>),
}

/// A dense column takes 8 bytes for each point, and a sparse one 12 for each pair.
pub(super) fn is_dense(pairs: usize, points: usize) -> bool {
    12 * pairs >= 8 * points
}

fn fill(
    stream: Stream<'_>,
    points: &Ids<'_>,
    sites: &Ids<'_>,
    tally: &Tally,
) -> Result<Vec<TableColumn>, Error> {
    let empty = |&count: &usize| match is_dense(count, points.len()) {
        true => Column::Dense(vec![f64::NAN; points.len()]),
        false => Column::Sparse(Vec::with_capacity(count), Vec::with_capacity(count)),
    };
    let mut columns: Vec<Column> = tally.counts.iter().map(empty).collect();
    let [mut at_site, mut at_point] = [(); 2].map(|()| Cursor::default());
    let mut barred = Vec::new();
    stream.each(|pairs, pair| {
        let ends = at_site.find(sites, pair.site).zip(at_point.find(points, pair.point));
        let Some(((site, point), distance)) = ends.zip(pairs.distance(pair)) else { return Ok(()) };
        match &mut columns[site] {
            // Another row or table may fill a blank.
            _ if distance.is_infinite() && pairs.is_unsaid(pair) => {}
            Column::Dense(known) if known[point].is_nan() => known[point] = distance,
            Column::Dense(known) if known[point] == distance => {}
            Column::Dense(_) => return Err(given_twice(stream, pair.site, pair.point)),
            // A wide table has as many of these as it has cells, and repeats a pair only with an id.
            Column::Sparse(..) if distance.is_infinite() => barred
                .extend((pairs.layout.wide().is_none()).then_some((site as u32, point as u32))),
            Column::Sparse(rows, distances) => {
                rows.push(point as u32);
                distances.push(distance);
            }
        }
        Ok(())
    })?;
    let twice = |site: usize, point: u32| {
        given_twice(stream, &sites.list[site], &points.list[point as usize])
    };
    let finish = |(site, column)| match column {
        Column::Dense(mut distances) => {
            distances
                .iter_mut()
                .filter(|free| free.is_nan())
                .for_each(|free| *free = f64::INFINITY);
            Ok(TableColumn::dense(distances))
        }
        Column::Sparse(rows, distances) if rows.is_sorted_by(|a, b| a < b) => {
            Ok(TableColumn::sparse(rows, distances))
        }
        Column::Sparse(rows, distances) => {
            let mut listed: Vec<(u32, f64)> = rows.into_iter().zip(distances).collect();
            listed.sort_by_key(|pair| pair.0);
            listed.dedup();
            if let Some(both) = listed.windows(2).find(|both| both[0].0 == both[1].0) {
                return Err(twice(site, both[0].0));
            }
            let (rows, distances) = listed.into_iter().unzip();
            Ok(TableColumn::sparse(rows, distances))
        }
    };
    let columns = columns.into_iter().enumerate().map(finish).collect::<Result<Vec<_>, _>>()?;
    let is_served =
        |&(site, point): &(u32, u32)| columns[site as usize].distance(point as usize).is_finite();
    barred
        .into_iter()
        .find(is_served)
        .map_or(Ok(()), |(site, point)| Err(twice(site as usize, point)))?;
    Ok(columns)
}

/// Finds again the two rows that give a pair different distances.
fn given_twice(stream: Stream<'_>, site: &str, point: &str) -> Error {
    let mut first = None;
    let compare = |pairs: &Pairs<'_>, pair: &Pair<'_>| {
        let is_it = (pair.site, pair.point) == (site, point) && !pairs.is_unsaid(pair);
        let Some(distance) = pairs.distance(pair).filter(|_| is_it) else { return Ok(()) };
        let own = stream.tables.iter().position(|own| own.file == pairs.file).unwrap_or(0);
        let (known, start, index) = *first.get_or_insert((distance, pair.start as u32, own));
        if known == distance {
            return Ok(());
        }
        let (site, point, other) = (quote(site), quote(point), &stream.tables[index]);
        let is_other = |column| {
            !pairs.layout.is_id(column) && (column != pair.column || pairs.layout.wide().is_some())
        };
        let remedy = match index == own {
            true => format!(
                "; {}",
                filter::advice(
                    &pairs.table,
                    [start, pair.start as u32],
                    is_other,
                    "distances-where"
                )
            ),
            false => format!(" of {}; delete one", quote(other.file)),
        };
        let message = format!(
            "the distance from {site} to {point} is given twice, as {distance} here and as {known} \
             in {}{remedy}",
            other.table.list_at(&[start])
        );
        Err(pairs.at(pair, Error::invalid(message)))
    };
    stream.each(compare).err().unwrap_or_else(|| Error::invalid("a pair is given twice"))
}
