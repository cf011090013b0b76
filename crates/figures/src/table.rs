//! A table of text, for a page or for Markdown.

use pmedian_text::Escaped;

/// How an entry stands out on a page. Its text must say the same, since Markdown has no tones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// It does not.
    #[default]
    Plain,
    /// As someone else's figure.
    Quoted,
    /// As agreement.
    Yes,
    /// As doubt.
    Maybe,
    /// As disagreement.
    No,
}

/// One cell of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    text: String,
    tone: Tone,
}

impl Entry {
    /// Text in a tone.
    pub fn new(text: impl ToString, tone: Tone) -> Self {
        Self { text: text.to_string(), tone }
    }
}

impl From<String> for Entry {
    fn from(text: String) -> Self {
        Self { text, tone: Tone::Plain }
    }
}

/// Rows under a header. A column is set to the right if it holds figures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<Entry>>,
}

impl Table {
    /// A table with these columns and no rows yet.
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { header: header.into_iter().map(|name| name.to_string()).collect(), rows: Vec::new() }
    }

    /// Adds a row. The header or the row, whichever is shorter, is padded with empty cells.
    pub fn push(&mut self, row: impl IntoIterator<Item = impl Into<Entry>>) {
        self.rows.push(row.into_iter().map(Into::into).collect());
        let width = self.header.len().max(self.rows[self.rows.len() - 1].len());
        self.header.resize(width, String::new());
        self.rows.iter_mut().for_each(|row| row.resize(width, String::new().into()));
    }

    fn holds_figures(&self, column: usize) -> bool {
        let is_figure = |text: &str| {
            let mut words = text.split_whitespace();
            words.all(|word| word == "to" || !word.contains(char::is_alphabetic))
        };
        self.rows.iter().all(|row| is_figure(&row[column].text))
    }

    /// The table in Markdown, with its columns aligned so that it reads well in a terminal too.
    pub fn to_markdown(&self) -> String {
        let escape = |text: &str| text.replace('|', "\\|").replace('\n', " ");
        let columns: Vec<Vec<String>> = (0..self.header.len())
            .map(|column| {
                let texts = self.rows.iter().map(|row| &row[column].text);
                let mut texts: Vec<_> = [&self.header[column]]
                    .into_iter()
                    .chain(texts)
                    .map(|text| escape(text))
                    .collect();
                let width = texts.iter().map(|text| text.chars().count()).fold(3, usize::max);
                let right = self.holds_figures(column);
                texts.insert(1, "-".repeat(width - 1) + if right { ":" } else { "-" });
                let pad =
                    |text| if right { format!("{text:>width$}") } else { format!("{text:width$}") };
                texts.iter().map(pad).collect()
            })
            .collect();
        let line = |row: usize| {
            let cells: Vec<&str> = columns.iter().map(|column| column[row].as_str()).collect();
            format!("| {} |\n", cells.join(" | "))
        };
        (0..self.rows.len() + 2).map(line).collect()
    }

    pub(crate) fn to_html(&self) -> String {
        let sides: Vec<&str> = (0..self.header.len())
            .map(|column| if self.holds_figures(column) { "n" } else { "t" })
            .collect();
        let mut html = String::from("<div class=\"wide tall\" tabindex=\"0\"><table>\n<thead><tr>");
        for (name, side) in self.header.iter().zip(&sides) {
            html += &format!("<th scope=\"col\" class=\"{side}\">{}</th>", Escaped(name));
        }
        html += "</tr></thead>\n<tbody>\n";
        for row in &self.rows {
            html += "<tr>";
            for (entry, side) in row.iter().zip(&sides) {
                let tone = match entry.tone {
                    Tone::Plain => "",
                    Tone::Quoted => " quoted",
                    Tone::Yes => " yes",
                    Tone::Maybe => " maybe",
                    Tone::No => " no",
                };
                html += &format!("<td class=\"{side}{tone}\">{}</td>", Escaped(&entry.text));
            }
            html += "</tr>\n";
        }
        html + "</tbody></table></div>\n"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_go_to_the_right_and_text_stays_text() {
        let mut table = Table::new(["name", "range"]);
        table.push(["a|<b>", "1 to 2 %"].map(String::from));
        table.push(["c".to_owned()]);
        let expected = "\
| name   |    range |
| ------ | -------: |
| a\\|<b> | 1 to 2 % |
| c      |          |
";
        assert_eq!(table.to_markdown(), expected);
        assert!(table.to_html().contains(r#"<td class="t">a|&lt;b&gt;</td><td class="n">1 to"#));
    }
}
