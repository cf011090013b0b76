//! What went wrong, and where.

use std::fmt;

use pmedian_text::{as_flag, quote, rename_options, spell};

/// Why a file cannot be read or written. It prints as a whole message, with the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<String>,
    sheet: Option<String>,
    row: Option<(&'static str, usize)>,
    cell: Option<(String, String)>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be opened, read or written.
    Io,
    /// The content is damaged, or is no demand.
    Invalid,
    /// The file does not say how to read it, and an option must.
    Ambiguous,
    /// The options contradict each other or the file.
    Options,
    /// The file is past a limit on size, or too large for the memory that is free.
    Limit,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line, row, feature or record at fault, counted from 1 as in the file.
    pub fn row(&self) -> Option<usize> {
        self.0.row.map(|(_, number)| number)
    }

    /// The name of the column at fault.
    pub fn column(&self) -> Option<&str> {
        self.0.cell.as_ref().map(|(column, _)| column.as_str())
    }

    /// The text of the cell at fault.
    pub fn value(&self) -> Option<&str> {
        self.0.cell.as_ref().map(|(_, value)| value.as_str())
    }

    /// The whole message, with each option as `option` spells it from its name and any value.
    /// `to_string` gives them as the flags of the command.
    pub fn spelled(&self, option: impl Fn(&str, Option<&str>) -> String) -> String {
        let Details { message, file, sheet, row, cell, .. } = &*self.0;
        let place = [
            file.clone(),
            sheet.as_ref().map(|sheet| spell(&format!("sheet {}", quote(sheet)), &option)),
            row.map(|(noun, number)| format!("{noun} {number}")),
            cell.as_ref().map(|(column, _)| spell(&format!("column {}", quote(column)), &option)),
        ];
        let place: Vec<String> = place.into_iter().flatten().collect();
        let message = spell(message, option);
        if place.is_empty() { message } else { format!("{}: {message}", place.join(", ")) }
    }
}

#[doc(hidden)]
impl Error {
    /// The message is written as [`spell`] takes it.
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self(Box::new(Details { kind, message, file: None, sheet: None, row: None, cell: None }))
    }

    pub fn invalid(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub fn ambiguous(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Ambiguous, message)
    }

    pub fn options(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Options, message)
    }

    pub fn out_of_memory() -> Self {
        Self::new(
            ErrorKind::Limit,
            "there is not enough memory to read the file; free some, or give fewer rows or columns",
        )
    }

    /// A library's failure to read a file, which is damage unless memory ran out. `message` gets
    /// the cause in quotes.
    pub fn damaged(
        cause: impl fmt::Display + fmt::Debug,
        message: impl FnOnce(String) -> String,
    ) -> Self {
        // Each library wraps the cause in its own types, and SQLite and Zstandard have only words.
        const SIGNS: [&str; 4] =
            ["OutOfMemory", "out of memory", "not enough memory", "insufficient memory"];
        let details = format!("{cause:?}");
        if SIGNS.iter().any(|sign| details.contains(sign)) {
            return Self::out_of_memory();
        }
        Self::invalid(message(quote(&cause.to_string())))
    }

    /// Adds a sentence.
    pub fn and(mut self, sentence: impl fmt::Display) -> Self {
        let stop = if self.0.message.ends_with('?') { "" } else { "." };
        self.0.message += &format!("{stop} {sentence}");
        self
    }

    /// As [`rename_options`].
    pub fn renamed(mut self, rename: impl Fn(&str) -> Option<String>) -> Self {
        self.0.message = rename_options(&self.0.message, rename);
        self
    }

    /// With the message changed by `reword`.
    pub fn reworded(mut self, reword: impl Fn(&str) -> String) -> Self {
        self.0.message = reword(&self.0.message);
        self
    }

    /// The column and the message, as [`spell`] takes them.
    pub fn cause(&self) -> String {
        let column = self.column().map(|column| format!("column {}: ", quote(column)));
        column.unwrap_or_default() + &self.0.message
    }

    /// Names the file, unless a sidecar has been named already.
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub fn in_sheet(mut self, sheet: Option<&str>) -> Self {
        if self.0.file.is_none() {
            self.0.sheet = sheet.map(str::to_owned);
        }
        self
    }

    pub fn at(mut self, noun: &'static str, number: usize) -> Self {
        self.0.row = Some((noun, number));
        self
    }

    pub fn in_cell(mut self, column: &str, value: &str) -> Self {
        self.0.cell = Some((column.to_owned(), value.to_owned()));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(as_flag))
    }
}

impl std::error::Error for Error {}
