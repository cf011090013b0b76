//! Keeps the rows that have a value in a column.

use std::fmt;
use std::str::FromStr;

use pmedian_tables::number::is_number;
use pmedian_tables::{Layer, Table};
use pmedian_text::{Notice, quote, quote_all, quote_value};
use rayon::prelude::*;

use crate::{Error, columns};

/// A condition on rows, parsed from `COLUMN=VALUE` or `COLUMN!=VALUE`. Letter case does not count.
///
/// A row must meet every condition, but of several values for one column it needs only one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filter {
    pub(crate) column: String,
    value: String,
    keeps: bool,
}

impl Filter {
    /// Keeps the rows that have this value.
    pub fn equal(column: impl Into<String>, value: impl Into<String>) -> Self {
        Self { column: column.into(), value: value.into(), keeps: true }
    }

    /// Leaves out the rows that have this value.
    pub fn unequal(column: impl Into<String>, value: impl Into<String>) -> Self {
        Self { keeps: false, ..Self::equal(column, value) }
    }
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let wrong =
            || Error::options("give a column and a value, as in type=customer or type!=depot");
        let (column, value) = text.split_once('=').ok_or_else(wrong)?;
        Ok(match column.strip_suffix('!') {
            Some(column) => Self::unequal(column, value),
            None => Self::equal(column, value),
        })
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}={}", self.column, if self.keeps { "" } else { "!" }, self.value)
    }
}

/// Keeps the rows that the filters of an option ask for, and says how many.
pub(crate) fn apply(layer: &mut Layer, filters: &[&Filter], option: &str) -> Result<(), Error> {
    if filters.is_empty() {
        return Ok(());
    }
    let table = &layer.table;
    let found = filters.iter().map(|&own| Ok((columns::given(table, option, &own.column)?, own)));
    let keep = select(table, &found.collect::<Result<Vec<_>, Error>>()?, "no row is left by")?;
    layer.retain(&keep);
    let terms = quote_all(filters.iter().map(|filter| filter.to_string()));
    let message = format!("kept {} of the {} rows, by {terms}", layer.table.len(), keep.len());
    layer.notices.push(Notice::plain(message));
    Ok(())
}

/// Whether each row is kept. Each filter comes with the index of its column.
/// `lack` starts the message if none is.
pub(crate) fn select(
    table: &Table,
    filters: &[(usize, &Filter)],
    lack: &str,
) -> Result<Vec<bool>, Error> {
    let mut keep = vec![true; table.len()];
    for &(column, filter) in filters {
        let alike =
            filters.iter().filter(|(other, like)| (*other, like.keeps) == (column, filter.keeps));
        let values: Vec<String> = alike.map(|(_, like)| like.value.trim().to_lowercase()).collect();
        keep.par_iter_mut().enumerate().filter(|(_, keep)| **keep).for_each(|(row, keep)| {
            *keep =
                values.contains(&table.cell(row, column).trimmed().to_lowercase()) == filter.keeps;
        });
        if !keep.contains(&true) {
            return Err(Error::options(format!(
                "{lack} {}; column {} has {}",
                quote(&filter.to_string()),
                quote(&table.columns[column]),
                quote_all(table.distinct(column, 10))
            )));
        }
    }
    Ok(keep)
}

/// How to keep only one of two rows, by a column that tells them apart as a mode or a year does.
pub(crate) fn advice(
    table: &Table,
    starts: [u32; 2],
    may_tell: impl Fn(usize) -> bool,
    option: &str,
) -> String {
    const MOST_KINDS: usize = 60;
    let cells = |column| starts.map(|start| table.cell_at(start as usize, column).trimmed());
    let tells = |&column: &usize| {
        let [first, second] = cells(column);
        let kinds = || table.distinct(column, MOST_KINDS).len();
        first != second && may_tell(column) && kinds() < MOST_KINDS && 2 * kinds() <= table.len()
    };
    let columns = (0..table.columns.len().min(20)).filter(tells);
    let Some(column) = columns.min_by_key(|&column| is_number(&cells(column)[0])) else {
        return "delete one".into();
    };
    let ([first, second], name) = (cells(column), &table.columns[column]);
    format!(
        "they have {} and {} in column {}, so pass --{option}={} or the like",
        quote(&first),
        quote(&second),
        quote(name),
        quote_value(&format!("{name}={first}"))
    )
}
