//! A wide table that lacks the ids of one side or of both, and has the shape of the files.

use pmedian_tables::Table;
use pmedian_tables::number::plain;

use super::layout::{Known, is_distance, is_value, matches, repeats, sample};
use super::sides::Side;
use super::wide::{Down, Wide, given_direction};
use crate::ReadOptions;
use crate::checks::meaning::is_code;

/// The ids that the files lend to the table's rows and to its columns, where it has none.
struct Lent {
    down: Option<Vec<String>>,
    across: Option<Vec<String>>,
}

/// One way in which the table may run. The sites are no side if no file lists them.
struct Reading<'a> {
    table: &'a Table,
    points: &'a Side<'a>,
    down: Option<&'a Side<'a>>,
    across: Option<&'a Side<'a>>,
    /// How well each column matches the ids that would be down.
    fits: Vec<u8>,
}

/// The layout, if the table is such a one. Its header then has the ids.
pub(super) fn find(table: &mut Table, known: Known<'_>, options: &ReadOptions) -> Option<Wide> {
    let width = table.columns.len();
    if table.is_empty() || (1..width.min(20)).any(|column| has_text(table, column)) {
        return None;
    }
    let may_lack_header = options.no_header
        || (table.header.is_some() && table.columns[1..].iter().all(|name| is_value(name)));
    let (points, sites) = (known.points, Some(known.sites).filter(|_| !known.is_open));
    let direction = given_direction(options);
    let read = |has_sites_down: bool| {
        let [down, across] =
            if has_sites_down { [sites, Some(points)] } else { [Some(points), sites] };
        let fits = down.map_or(vec![0; width], |down| matches(table, &down.ids));
        let reading = Reading { table, points, down, across, fits };
        let may_lack_ids = !options.no_header && (down.is_some() || options.sites_down);
        let lent = may_lack_header.then(|| reading.without_header()).flatten();
        let lent = lent.or_else(|| may_lack_ids.then(|| reading.without_row_ids())?);
        Some((has_sites_down, lent?))
    };
    let (has_sites_down, Lent { down, across }) = match direction {
        Some(given) => read(given),
        None => read(false).or_else(|| read(true)),
    }?;
    let first = usize::from(down.is_none());
    if let Some(across) = across {
        table.take_header_as_data();
        table.columns.splice(first.., across);
    }
    Some(Wide {
        may_be_turned: direction.is_none() && down.as_ref().is_some_and(|ids| ids.len() == width),
        down: down.map_or(Down::Column(0), Down::InOrder),
        across: (first..width).collect(),
        has_sites_down,
        is_in_order: true,
    })
}

fn has_text(table: &Table, column: usize) -> bool {
    sample(table).take(100).any(|row| !is_distance(table.cell(row, column)))
}

impl Reading<'_> {
    fn has_each_id_once(&self, column: usize) -> bool {
        self.fits[column] == 2 && !repeats(self.table, column)
    }

    /// The ids for a side of this length. Sites that no file lists are numbered, unless the table
    /// is square.
    fn lend(&self, side: Option<&Side<'_>>, length: usize, other: usize) -> Option<Vec<String>> {
        match side {
            Some(side) => side.in_order(length),
            None if length == other => self.points.in_order(length),
            None => Some((1..=length).map(|site| site.to_string()).collect()),
        }
    }

    /// The first row is distances like the rest, perhaps after an id.
    fn without_header(&self) -> Option<Lent> {
        let Self { table, down, across, .. } = *self;
        let (corner, width) = (&table.columns[0], table.columns.len());
        let rows = table.stream().count() + usize::from(table.header.is_some());
        if self.has_each_id_once(0) {
            let down =
                down.filter(|down| table.header.is_none() || down.ids.find(corner).is_some());
            down?.in_order(rows)?;
            return Some(Lent { down: None, across: Some(self.lend(across, width - 1, rows)?) });
        }
        let is_long = width == 3 && self.has_each_id_once(1);
        let is_header = corner.is_empty() && !table.columns.iter().any(|name| name.contains('.'));
        if is_long || is_header || !is_value(corner) || has_text(table, 0) {
            return None;
        }
        let down = Some(self.lend(down, rows, width)?);
        Some(Lent { down, across: Some(self.lend(across, width, rows)?) })
    }

    /// The header has ids, and even its first is above distances.
    fn without_row_ids(&self) -> Option<Lent> {
        let Self { table, down, across, .. } = *self;
        let (names, demand) = (&table.columns, self.points.files[0]);
        let stem = |column: usize| names[column].trim_end_matches(char::is_numeric);
        let is_fraction = |row| plain(table.cell(row, 0).raw).is_some_and(|own| own.fract() != 0.0);
        // Ids may have decimals too, as those of census tracts do.
        let is_measured = || {
            let may_be_ids = self.fits[0] > 0 || is_code(&names[0]) || demand.has_column(&names[0]);
            !may_be_ids && !names[0].is_empty() && sample(table).take(100).any(is_fraction)
        };
        let has_ids = match across {
            Some(across) => names.iter().all(|name| across.ids.find(name).is_some()),
            None if self.has_each_id_once(0) => false,
            None => {
                names.iter().all(|name| self.points.ids.find(name).is_some())
                    || (stem(0) != names[0] && (1..names.len()).all(|own| stem(own) == stem(0)))
                    || is_measured()
            }
        };
        (has_ids && !has_text(table, 0)).then_some(())?;
        let down = Some(self.lend(down, table.stream().count(), names.len())?);
        Some(Lent { down, across: None })
    }
}
