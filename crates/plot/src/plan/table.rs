//! Tables of text, for the page and for a terminal.

use std::fmt::{self, Display, Formatter};

use pmedian_text::Escaped;
use unicode_width::UnicodeWidthStr;

/// A table of text, built a column at a time. It displays as aligned plain text.
#[derive(Clone, Debug)]
pub struct Table {
    caption: String,
    columns: Vec<Column>,
}

#[derive(Clone, Debug)]
struct Column {
    /// The header, then one cell for each row.
    cells: Vec<String>,
    numeric: bool,
}

impl Column {
    fn cell(&self, line: usize) -> &str {
        self.cells.get(line).map_or("", String::as_str)
    }
}

impl Table {
    /// A table with no columns yet.
    pub fn new(caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), columns: Vec::new() }
    }

    /// The same table under another caption.
    #[doc(hidden)]
    pub fn with_caption(self, caption: String) -> Self {
        Self { caption, ..self }
    }

    /// Adds a column that is aligned to the left.
    pub fn with_words(self, header: &str, cells: impl IntoIterator<Item = String>) -> Self {
        self.with_column(header, cells, false)
    }

    /// Adds a column that is aligned to the right.
    pub fn with_numbers(self, header: &str, cells: impl IntoIterator<Item = String>) -> Self {
        self.with_column(header, cells, true)
    }

    fn with_column(
        mut self,
        header: &str,
        cells: impl IntoIterator<Item = String>,
        numeric: bool,
    ) -> Self {
        // A line break or a terminal's escape code in a name would wreck the plain text.
        let one_line = |cell: String| cell.replace(char::is_control, " ");
        let cells = [header.to_owned()].into_iter().chain(cells).map(one_line).collect();
        self.columns.push(Column { cells, numeric });
        self
    }

    /// The number of lines, the header's included.
    fn line_count(&self) -> usize {
        self.columns.iter().map(|column| column.cells.len()).max().unwrap_or(0)
    }

    pub(super) fn write_html(&self, out: &mut Formatter<'_>, class: &str) -> fmt::Result {
        writeln!(out, "<section class=\"card {class}\"><h2>{}</h2>", Escaped(&self.caption))?;
        out.write_str("<div class=\"scroll\" tabindex=\"0\"><table><thead>")?;
        for line in 0..self.line_count() {
            let tag = if line == 0 { "th" } else { "td" };
            out.write_str("<tr>")?;
            for column in &self.columns {
                let class = if column.numeric { "" } else { " class=\"words\"" };
                write!(out, "<{tag}{class}>{}", Escaped(column.cell(line)))?;
            }
            out.write_str(if line == 0 { "<tbody>\n" } else { "\n" })?;
        }
        out.write_str("</table></div></section>\n")
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let widest = |column: &Column| column.cells.iter().map(|cell| cell.width()).max();
        let widths: Vec<usize> = self.columns.iter().filter_map(widest).collect();
        writeln!(out, "{}", self.caption)?;
        for line in 0..self.line_count() {
            let mut text = String::new();
            for (column, width) in self.columns.iter().zip(&widths) {
                let cell = column.cell(line);
                let padding = " ".repeat(width - cell.width());
                text.extend(match column.numeric {
                    true => ["  ", &padding, cell],
                    false => ["  ", cell, &padding],
                });
            }
            writeln!(out, "{}", text.trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_text_lines_up_and_holds_no_control_characters() {
        let table = Table::new("Sites")
            .with_words("Name", ["東京", "a\nb\u{1b}c"].map(String::from))
            .with_numbers("n", ["1", "20", "300"].map(String::from));
        let lines = "Sites\n  Name     n\n  東京     1\n  a b c   20\n         300\n";
        assert_eq!(table.to_string(), lines);
    }
}
