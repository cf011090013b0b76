//! Matches the ids of one file with those of another, as text.

use std::borrow::Cow;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

use pmedian_tables::{Table, equivalents};
use pmedian_text::{quote, quote_all};

use crate::Error;

/// How many ids of each side a message names.
const SHOWN: usize = 5;

/// Distinct ids, in order.
#[derive(Clone, Default)]
pub(crate) struct Ids<'a> {
    pub(crate) list: Vec<Cow<'a, str>>,
    index: HashMap<Cow<'a, str>, u32>,
}

impl<'a> Ids<'a> {
    /// A column's cells. `option` chooses another column.
    pub(crate) fn of(table: &'a Table, column: usize, option: &str) -> Result<Self, Error> {
        let mut ids = Self::default();
        for row in 0..table.len() {
            let id = table.cell(row, column).trimmed();
            let fault = match ids.add(id.clone()) {
                _ if id.is_empty() => "the id is empty".into(),
                index if index == row => continue,
                first => format!("{} is also the id of {}", quote(&id), table.list(&[first])),
            };
            let message =
                format!("{fault}; give each row its own, or pass --{option} with another column");
            return Err(table.at_cell(row, column, Error::invalid(message)));
        }
        Ok(ids)
    }

    /// The index of an id, which goes last if it is new.
    pub(crate) fn add(&mut self, id: Cow<'a, str>) -> usize {
        match self.index.entry(id) {
            Entry::Occupied(known) => *known.get() as usize,
            Entry::Vacant(new) => {
                self.list.push(new.key().clone());
                *new.insert(self.list.len() as u32 - 1) as usize
            }
        }
    }

    pub(crate) fn find(&self, id: &str) -> Option<usize> {
        let respelled = || equivalents(id).iter().find_map(|id| self.index.get(id.as_str()));
        let index = self.index.get(id).or_else(|| (!id.is_ascii()).then(respelled)?);
        // Our own CSV files guard text that a spreadsheet would run.
        let index = index.or_else(|| self.index.get(id.strip_prefix('\'')?));
        index.map(|&index| index as usize)
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    /// Notes an id that matches nothing. Enough are kept to tell why.
    pub(crate) fn add_stranger(&mut self, id: &str) -> Option<usize> {
        self.find(id).or_else(|| (self.len() < 10_000).then(|| self.add(id.to_owned().into())))
    }
}

/// The first few ids, in quotes.
pub(crate) fn some(ids: &[impl AsRef<str>]) -> String {
    let more = if ids.len() > SHOWN { " and others" } else { "" };
    quote_all(ids.iter().take(SHOWN)) + more
}

/// Why ids that are left over on two sides do not match, if it shows, as a clause to append.
pub(crate) fn near_miss(ours: &[&str], theirs: &[Cow<'_, str>]) -> Option<String> {
    type Likeness = (fn(&str) -> String, &'static str);
    const LIKENESSES: [Likeness; 3] = [
        (|id| id.trim_start_matches('0').into(), "a leading zero, which spreadsheets drop"),
        (
            |id| id.parse().map_or(id.into(), |number: f64| number.to_string()),
            "zeros, as when a leading zero or a decimal is lost in a number",
        ),
        (pmedian_tables::key, "letter case, accents or punctuation"),
    ];
    LIKENESSES.iter().find_map(|(plain, cause)| {
        let theirs: HashMap<String, &str> = theirs.iter().map(|id| (plain(id), &**id)).collect();
        let (a, b) = ours.iter().find_map(|&id| Some((id, *theirs.get(&plain(id))?)))?;
        Some(format!("; {} and {} differ only in {cause}", quote(a), quote(b)))
    })
}

/// Another column of a table that holds these ids, as a clause to append.
pub(crate) fn other_column(table: &Table, ids: &Ids<'_>, option: &str) -> Option<String> {
    let rows = 0..table.len().min(20);
    let holds = |&column: &usize| {
        rows.clone().all(|row| ids.find(&table.cell(row, column).trimmed()).is_some())
    };
    let column = (0..table.columns.len()).find(holds)?;
    Some(format!("; column {0} matches, so pass --{option}={0}", table.heading(column)))
}
