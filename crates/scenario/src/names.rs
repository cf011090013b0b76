//! Which row of which file each site of a study is, and what to call it.

use std::borrow::Cow;

use pmedian::Placement;
use pmedian_formats::{ReadOptions, Rows, SiteFile, StudyFiles};

use crate::{Roads, Scenario};

/// A study's files, and where their rows are among its sites.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub(crate) files: &'a StudyFiles,
    /// How many candidates, listed or on the roads, come before today's sites that are neither.
    before_today: usize,
}

impl<'a> Names<'a> {
    pub(crate) fn new(files: &'a StudyFiles, roads: Option<&Roads>) -> Self {
        let listed = files.candidates.as_ref().map(|file| file.rows.len());
        Self { files, before_today: listed.or(roads.map(|roads| roads.nodes.len())).unwrap_or(0) }
    }

    /// Each site that has a row, in the order of [`StudyFiles::site_files`].
    pub(crate) fn all(self) -> impl Iterator<Item = (Placement, &'a SiteFile, usize)> {
        let rows = |file: &'a Option<SiteFile>| {
            file.iter().flat_map(|file| (0..file.rows.len()).map(move |row| (file, row)))
        };
        let from = |first: usize| move |(file, row)| (Placement::Candidate(first + row), file, row);
        (rows(&self.files.fixed).map(|(file, row)| (Placement::Fixed(row), file, row)))
            .chain(rows(&self.files.candidates).map(from(0)))
            .chain(rows(&self.files.unlisted_today).map(from(self.before_today)))
    }

    pub(crate) fn row(self, placement: Placement) -> Option<(&'a Rows, usize)> {
        let (file, row) = match placement {
            Placement::Fixed(index) => (&self.files.fixed, index),
            Placement::Candidate(index) => match index.checked_sub(self.before_today) {
                Some(row) => (&self.files.unlisted_today, row),
                None => (&self.files.candidates, index),
            },
            Placement::Anywhere(_) => return None,
        };
        Some((&file.as_ref()?.rows, row))
    }

    /// For each of today's sites, the fixed site or candidate that it is.
    pub(crate) fn twins(self, today: &SiteFile, options: &ReadOptions) -> Vec<Option<Placement>> {
        let all: Vec<_> = self.all().map(|site| site.0).collect();
        self.files.twins(today, options).into_iter().map(|twin| Some(all[twin?])).collect()
    }
}

impl Scenario {
    /// Whether the study's candidates are the user's own, and not nodes of the roads.
    pub fn lists_candidates(&self) -> bool {
        self.names().files.candidates.is_some()
    }

    /// The rows of the candidates, if they are the user's own. Any of today's sites that are not
    /// among them follow them in the study.
    pub fn candidate_rows(&self) -> Option<&Rows> {
        self.names().files.candidates.as_ref().map(|file| &file.rows)
    }

    /// The rows of the fixed sites, if a file gives any.
    pub fn fixed_rows(&self) -> Option<&Rows> {
        self.names().files.fixed.as_ref().map(|file| &file.rows)
    }

    /// A fixed site's or a candidate's name in its file.
    pub fn site_name(&self, placement: Placement) -> Option<Cow<'_, str>> {
        self.names().row(placement).and_then(|(rows, row)| rows.name(row))
    }

    /// The same, with what tells it from the other sizes of that name, as in `Lyon (large)`.
    pub fn site_label(&self, placement: Placement) -> Option<Cow<'_, str>> {
        let (rows, row) = self.names().row(placement)?;
        let name = rows.name(row)?;
        Some(match self.one_per().and_then(|_| size(rows, row)) {
            Some(size) => format!("{name} ({size})").into(),
            None => name,
        })
    }

    /// The candidates' column that marks the sizes of one plot, as it was given.
    pub fn one_per(&self) -> Option<&str> {
        self.settings.reading.one_per.as_deref()
    }

    /// A source's name in its file.
    pub fn source_name(&self, source: usize) -> Option<Cow<'_, str>> {
        self.names().files.sources.as_ref()?.rows.name(source)
    }
}

/// A row's cell in a column where all the rows of its name differ: text if there is such a
/// column, and otherwise a number with its heading.
fn size(rows: &Rows, row: usize) -> Option<String> {
    let (name, own) = (rows.name(row), rows.cells(row));
    let sizes = (0..rows.len()).filter(|&other| rows.name(other) == name);
    let sizes: Vec<_> = sizes.map(|other| rows.cells(other)).collect();
    let differs = |&column: &usize| {
        let is_new = |at: usize| sizes[..at].iter().all(|it| it[column] != sizes[at][column]);
        sizes.len() > 1 && !own[column].trim().is_empty() && (0..sizes.len()).all(is_new)
    };
    let is_text = |&column: &usize| own[column].contains(char::is_alphabetic);
    let columns = || (0..own.len()).filter(differs);
    let number = |column: usize| format!("{} {}", rows.columns()[column], own[column].trim());
    let text = columns().find(is_text).map(|column| own[column].trim().to_owned());
    text.or_else(|| columns().next().map(number))
}
