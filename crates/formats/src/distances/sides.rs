//! The ids by which the points, or the sites, go in the tables.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use pmedian_tables::number::{is_number, plain};
use pmedian_tables::{Table, named};
use pmedian_text::{Notice, quote};

use super::layout::sample;
use crate::checks::meaning::is_code;
use crate::columns::{Place, numeric};
use crate::ids::Ids;
use crate::{Error, ReadOptions, Rows};

/// What a table has in its header, or in a sample of one of its first columns.
pub(super) struct Labels {
    heading: Option<String>,
    ids: Ids<'static>,
    /// Whether it stands where ids usually do, and not among the distances.
    is_leading: bool,
}

impl Labels {
    pub(super) fn of(table: &Table) -> Vec<Self> {
        const MOST_COLUMNS: usize = 20;
        let new = |heading: Option<&String>, is_leading| Self {
            heading: heading.cloned(),
            ids: Ids::default(),
            is_leading,
        };
        let names = table.columns.iter().take(MOST_COLUMNS).enumerate();
        let mut all: Vec<Self> = names.map(|(column, name)| new(Some(name), column < 3)).collect();
        for row in sample(table) {
            all.iter_mut().zip(table.cells(row)).for_each(|(own, cell)| own.add(&cell.trimmed()));
        }
        let mut header = new(None, true);
        let has_corner = table.columns.first().is_some_and(|name| !is_number(name));
        table.columns.iter().skip(usize::from(has_corner)).for_each(|name| header.add(name));
        all.push(header);
        all
    }

    fn add(&mut self, id: &str) {
        if !id.is_empty() && self.ids.find(id).is_none() {
            self.ids.add(id.to_owned().into());
        }
    }

    /// The first number and how many there are, if these only count from 0 or from 1.
    fn numbering(&self) -> Option<(usize, usize)> {
        let numbers =
            self.ids.list.iter().map(|id| id.parse().ok().filter(|n: &usize| n.to_string() == *id));
        let numbers: Vec<usize> = numbers.collect::<Option<_>>().filter(|_| self.is_leading)?;
        let (first, last) = (*numbers.iter().min().filter(|&&n| n <= 1)?, *numbers.iter().max()?);
        let count = (last - first).checked_add(1)?;
        // A sample of a large table lacks some.
        (numbers.len() == count || numbers.len() > 500).then_some((first, count))
    }
}

/// What the options say of the ids on one side.
#[derive(Clone, Copy)]
pub(super) struct Naming<'a> {
    /// The option that names their column, and whether it was given.
    pub(super) option: &'static str,
    pub(super) is_given: bool,
    /// The column that marks the sizes of one plot.
    pub(super) one_per: Option<&'a str>,
}

impl<'a> Naming<'a> {
    pub(super) fn of_demand(options: &ReadOptions) -> Self {
        Self { option: "name", is_given: options.name.is_some(), one_per: None }
    }

    pub(super) fn of_sites(options: &'a ReadOptions) -> Self {
        let one_per = options.one_per.as_deref();
        Self { option: "site-name", is_given: options.site_name.is_some(), one_per }
    }

    /// Each row's plot, if the file has that column.
    fn plots<'r>(&self, rows: &'r Rows) -> Option<Vec<Cow<'r, str>>> {
        rows.texts(self.one_per?, "one-per").ok()
    }
}

/// The points, or the fixed sites and then the candidates.
#[derive(Clone, Default)]
pub(super) struct Side<'a> {
    pub(super) files: Vec<&'a Rows>,
    pub(super) ids: Ids<'a>,
    /// Each row's place among the ids. Rows may share one.
    pub(super) of_row: Vec<usize>,
    /// Whether the rows have names, and yet the table only numbers them.
    pub(super) is_numbered: bool,
}

impl<'a> Side<'a> {
    /// Finds the ids that the tables use.
    pub(super) fn new(
        files: Vec<&'a Rows>,
        labels: &[Labels],
        naming: Naming<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<Self, Error> {
        let mut side = Self { files: files.clone(), ..Self::default() };
        let is_given = naming.is_given;
        let found = |rows: &&Rows| if is_given { None } else { id_column(rows, labels, naming) };
        let found: Vec<Option<usize>> = files.iter().map(found).collect();
        let may_number = !is_given && found.iter().all(Option::is_none);
        if let Some(numbers) = may_number.then(|| numbers(&files, labels)).flatten() {
            if numbers.iter().enumerate().any(|(row, &number)| number != numbers[0].min(1) + row) {
                let notice =
                    Notice::plain("the rows that are kept go by their numbers in the whole file");
                notices.push(notice.correction().in_file(&files[0].file));
            }
            side.of_row =
                numbers.into_iter().map(|id| side.ids.add(id.to_string().into())).collect();
            side.is_numbered = files.iter().any(|rows| rows.chosen.name.is_some());
            return Ok(side);
        }
        for (rows, found) in files.into_iter().zip(found) {
            if let Some(column) = found.filter(|&column| Some(column) != rows.chosen.name) {
                let message =
                    format!("the distances go by the ids in {}", rows.table.heading(column));
                notices.push(Notice::plain(message).in_file(&rows.file));
            }
            let column = found.or(rows.chosen.name);
            side.add(rows, column, naming).map_err(|error| error.in_file(&rows.file))?;
        }
        Ok(side)
    }

    /// A site may be both fixed and a candidate, a plot may have a row for each size, and a
    /// customer one for each product.
    fn add(
        &mut self,
        rows: &'a Rows,
        column: Option<usize>,
        naming: Naming<'_>,
    ) -> Result<(), Error> {
        let (table, option, plots) = (&rows.table, naming.option, naming.plots(rows));
        let known = self.ids.len();
        // Two files with no names each number their rows from the start.
        let fixed = Some(self.files[0])
            .filter(|fixed| known > 0 && column.is_none() && fixed.chosen.name.is_none());
        let mut first_rows = HashMap::new();
        for row in 0..table.len() {
            let id: Cow<'_, str> = match column {
                Some(column) => table.cell(row, column).trimmed(),
                None => number(table, row).to_string().into(),
            };
            let index = self.ids.add(id.clone());
            let first = *first_rows.entry(index).or_insert(row);
            let place = |row| rows.chosen.position_cells(table, row);
            let may_repeat = || {
                let is_one = match &plots {
                    Some(plots) => !plots[row].is_empty() && plots[row] == plots[first],
                    None => option == "name" && rows.chosen.place != Place::Geometry,
                };
                is_one && column.is_some() && place(first) == place(row)
            };
            let fault = if id.is_empty() {
                "the id is empty".into()
            } else if first != row && !may_repeat() {
                let sizes = match (option, &plots) {
                    ("name", _) => "",
                    (_, None) => ", as only the sizes of a plot may be, under --one-per",
                    _ => ", which has another position or value of --one-per",
                };
                format!("{} is also the id of {}{sizes}", quote(&id), table.list(&[first]))
            } else if fixed.is_some_and(|fixed| {
                index < known
                    && !fixed
                        .chosen
                        .position_cells(&fixed.table, index)
                        .into_iter()
                        .map(plain)
                        .eq(place(row).into_iter().map(plain))
            }) {
                "with no names, this site has the number of a fixed one that is elsewhere".into()
            } else {
                self.of_row.push(index);
                continue;
            };
            let error = Error::invalid(format!(
                "{fault}; give each row its own id, or pass --{option} with a column of them"
            ));
            return Err(match column {
                Some(column) => table.at_cell(row, column, error),
                None => table.at_row(row, error),
            });
        }
        Ok(())
    }

    /// The id for each place along a side of a table that has none, if it is as long as the files.
    pub(super) fn in_order(&self, length: usize) -> Option<Vec<String>> {
        let places = places(&self.files, length)?;
        let mut ids: Vec<String> = (1..=length).map(|place| format!("number {place}")).collect();
        for (place, &id) in places.into_iter().zip(&self.of_row) {
            ids[place] = self.ids.list[id].to_string();
        }
        Some(ids)
    }
}

/// A row's number from 1, or the one that a frame gives it.
fn number(table: &Table, row: usize) -> usize {
    if table.frame.is_some() { table.number_at(table.starts[row] as usize) } else { row + 1 }
}

/// The column of names if the tables have any of them, or else another whose ids they have.
fn id_column(rows: &Rows, labels: &[Labels], naming: Naming<'_>) -> Option<usize> {
    const MOST_COLUMNS: usize = 50;
    let table = &rows.table;
    let cell = |row, column| table.cell(row, column).trimmed();
    let is_used = |&column: &usize| {
        (0..table.len())
            .any(|row| labels.iter().any(|own| own.ids.find(&cell(row, column)).is_some()))
    };
    let numbers = numeric(table);
    if let Some(name) = rows.chosen.name.filter(is_used) {
        return Some(name);
    }
    let ids = |column| {
        let mut ids = Ids::default();
        (0..table.len()).for_each(|row| _ = ids.add(cell(row, column)));
        ids
    };
    let least = rows.chosen.name.map_or(table.len(), |name| ids(name).len());
    let plots = naming.plots(rows).map(|plots| HashSet::<_>::from_iter(plots).len());
    let least = least.min(plots.unwrap_or(least));
    let fit = |column: usize| {
        let is_headed = |own: &Labels| {
            own.heading.as_ref().is_some_and(|name| named(&table.columns, name).contains(&column))
        };
        let is_id = !numbers.contains(&column) || is_code(&table.columns[column]);
        let may_hold = |own: &&Labels| {
            is_headed(own) || (is_id && (own.is_leading || !numbers.contains(&column)))
        };
        labels.iter().find(may_hold)?;
        let ids = Some(ids(column)).filter(|ids| ids.len() >= least)?;
        let fits = labels.iter().filter(may_hold).map(|own| {
            let shared = own.ids.list.iter().filter(|id| ids.find(id).is_some()).count();
            (100 * shared / own.ids.len().min(ids.len()).max(1), is_headed(own), shared)
        });
        fits.max().filter(|fit| fit.0 > 50).map(|fit| (fit, std::cmp::Reverse(column)))
    };
    let is_free = |&column: &usize| rows.chosen.fields.iter().all(|field| field.column != column);
    let columns = (0..table.columns.len().min(MOST_COLUMNS)).filter(is_free);
    columns.filter_map(fit).max().map(|(_, column)| column.0)
}

/// Each row's number, if a table numbers just as many. Numbers that a file has are never replaced.
fn numbers(files: &[&Rows], labels: &[Labels]) -> Option<Vec<usize>> {
    let has_numbers = |rows: &&Rows| match (rows.chosen.name, &rows.table.frame) {
        (Some(name), _) => numeric(&rows.table).contains(&name),
        (None, frame) => frame.as_ref().is_some_and(|frame| frame.row_numbers.is_some()),
    };
    let kept: usize = files.iter().map(|rows| rows.len()).sum();
    let has_names = files.iter().any(|rows| rows.chosen.name.is_some());
    if kept < 1 + usize::from(has_names) || files.iter().any(has_numbers) {
        return None;
    }
    let mut numberings: Vec<_> = labels.iter().filter_map(Labels::numbering).collect();
    numberings.sort_by_key(|&(_, count)| count != kept);
    numberings.into_iter().find_map(|(first, count)| {
        Some(places(files, count)?.into_iter().map(|place| first + place).collect())
    })
}

/// Where these files' rows are along a side of this length, which may count those left out.
pub(super) fn places(files: &[&Rows], length: usize) -> Option<Vec<usize>> {
    // Filters may pick both the fixed sites and the candidates from one table.
    let is_one_table = files.iter().all(|rows| rows.table.full_len() == length)
        && files.iter().any(|rows| rows.len() < length);
    let (mut places, mut given) = (Vec::new(), 0);
    for rows in files {
        let first = if is_one_table { 0 } else { given };
        places.extend((0..rows.len()).map(|row| first + rows.table.origin(row)));
        given = first + rows.table.full_len();
    }
    match length {
        _ if length == given => Some(places),
        _ => (length == places.len()).then(|| (0..length).collect()),
    }
}
