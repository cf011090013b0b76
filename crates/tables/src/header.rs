//! Finds the header of a grid of cells, below any title.

use std::cmp::Reverse;
use std::collections::HashSet;

use pmedian_text::{Notice, quote};

use crate::number::is_number;
use crate::table::{Cells, Records, Table, index, sample};
use crate::{Error, Request, key, limits};

/// How many filled rows may come before the header.
pub(crate) const REACH: usize = 50;

/// How many rows below the names may belong to the header.
const MOST_LOWER_ROWS: usize = 2;

/// One of the first rows.
pub(crate) struct Line {
    start: usize,
    pub(crate) cells: Vec<String>,
    pub(crate) numbers: usize,
    pub(crate) filled: usize,
}

impl Line {
    fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

/// The first filled rows, from the offset `from`.
pub(crate) fn first_lines(text: &str, from: usize, delimiter: u8) -> impl Iterator<Item = Line> {
    Records::new(text, from, delimiter).filled().take(REACH + 1).map(move |start| {
        let cells = Cells::new(text, start, delimiter).take(limits::COLUMNS.most + 1);
        let cells: Vec<String> = cells.map(|cell| cell.trimmed().into_owned()).collect();
        let numbers = cells.iter().filter(|cell| is_number(cell)).count();
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        Line { start, cells, numbers, filled }
    })
}

/// The commonest of some widths, and how often it comes. Of equals, the widest.
pub(crate) fn commonest(widths: &[usize]) -> (usize, usize) {
    let count = |width: usize| widths.iter().filter(|&&other| other == width).count();
    widths
        .iter()
        .map(|&width| (count(width), width))
        .max()
        .map_or((0, 0), |(count, width)| (width, count))
}

/// The row that names the wanted columns. A title may do so too, so the fullest is taken.
pub(crate) fn named(text: &str, from: usize, delimiter: u8, request: &Request<'_>) -> Option<Line> {
    let is_header = |line: &Line| (request.is_header)(&line.cells);
    let mut lines = first_lines(text, from, delimiter);
    let first = lines.find(is_header)?;
    let rivals = lines.take_while(|line| line.numbers < 2).filter(is_header);
    let rank = |line: &Line| (Reverse(line.filled), line.cells[0].starts_with('#'));
    std::iter::once(first).chain(rivals).min_by_key(rank)
}

/// With no usual names to go by, the first row of text that is as wide as the table, or else the
/// fullest row above the first row of numbers.
fn unnamed(mut lines: Vec<Line>, request: &Request<'_>) -> Result<Option<Line>, Error> {
    let text_rows = lines.iter().position(|line| line.numbers >= 2).unwrap_or(lines.len());
    let (width, _) = commonest(&lines.iter().map(Line::width).collect::<Vec<_>>());
    let first = lines.iter().position(|line| line.width() >= width);
    // A matrix may have numbers for ids, and then has the same across as down.
    let is_down = |(id, row): (&String, &Line)| *id == row.cells[0];
    let is_matrix = text_rows == 0
        && lines.len() > 2
        && !is_number(&lines[0].cells[0])
        && lines[0].cells[1..].iter().zip(&lines[1..]).all(is_down);
    match first {
        Some(first) if request.is_streamed || is_matrix || text_rows == lines.len() => {
            return Ok(Some(lines.swap_remove(first)));
        }
        _ => {}
    }
    let sample = lines.get(text_rows).map(|line| quote(&line.cells.join(", ")));
    let header =
        lines.into_iter().take(text_rows).min_by_key(|line| (line.numbers, Reverse(line.filled)));
    match (header, sample) {
        (None, Some(sample)) => Err(Error::ambiguous(format!(
            "the first row, {sample}, is no header that names the columns; add one, or pass \
             --no-header to read x, y and weight in that order, or with columns by number, as in \
             --no-header --lon=2 --lat=1 --weight=3"
        ))),
        (header, _) => Ok(header),
    }
}

/// A header with no cell above the names of the rows, as R writes it. One is added.
fn cornerless(
    table: &Table,
    mut lines: Vec<Line>,
    request: &Request<'_>,
    notices: &mut Vec<Notice>,
) -> Option<Line> {
    let (header, rows) = lines.split_first().filter(|(_, rows)| rows.len() > 1)?;
    let (width, mut names) = (header.cells.len() + 1, HashSet::new());
    let is_quoted = lines.iter().all(|line| table.text[line.start..].starts_with('"'));
    // In other tables, a stray delimiter in each row is as likely a cause.
    let is_matrix = request.is_streamed && 2 * rows[0].numbers >= width;
    let fits = !table.typed
        && header.filled + 1 == width
        && (is_matrix || (is_quoted && table.delimiter == b' '))
        && rows.iter().all(|row| row.cells.len() == width && names.insert(&row.cells[0]))
        && rows.iter().any(|row| row.width() == width);
    let mut header = fits.then(|| lines.swap_remove(0))?;
    header.cells.insert(0, String::new());
    header.filled += 1;
    let message = "the header is one cell short, so each row's first cell is read as its name";
    notices.push(match is_quoted || table.delimiter == b' ' {
        true => Notice::plain(message),
        false => Notice::warning(format!("{message}; give each column a name to say so")),
    });
    Some(header)
}

/// Sets the columns and the rows of a table that has only its text, from the offset `from` on.
pub(crate) fn apply(
    table: &mut Table,
    from: usize,
    request: &Request<'_>,
    notices: &mut Vec<Notice>,
) -> Result<(), Error> {
    let lines = || first_lines(&table.text, from, table.delimiter).collect();
    let header = match request.no_header {
        true => None,
        false => match cornerless(table, lines(), request, notices)
            .or_else(|| named(&table.text, from, table.delimiter, request))
        {
            None => unnamed(lines(), request)?,
            found => found,
        },
    };
    let lines: Vec<Line> = lines();
    let body = match header {
        Some(header) => take_header(table, header, &lines, request, notices)?,
        None => {
            let first = lines.get(skip_counts(table, &lines, notices));
            let width = first.map_or(0, |line| line.cells.len());
            table.columns = (1..=width).map(|number| number.to_string()).collect();
            first.map_or(from, |line| line.start)
        }
    };
    limits::COLUMNS.check(table.columns.len())?;
    let rows = if request.is_streamed { sample } else { index };
    table.starts = rows(&table.text, body, table.delimiter)?;
    fit_width(table, request.no_header);
    Ok(())
}

/// Names the columns, from one row or from two, and gives the offset of the data.
fn take_header(
    table: &mut Table,
    header: Line,
    lines: &[Line],
    request: &Request<'_>,
    notices: &mut Vec<Notice>,
) -> Result<usize, Error> {
    let (mut titles, below) =
        lines.split_at(lines.partition_point(|line| line.start < header.start));
    if let Some(row) = titles.iter().find(|line| line.numbers >= 2 && line.filled == header.filled)
    {
        return Err(Error::invalid(format!(
            "{} looks like data, but stands above the header; move the header to the top",
            quote(&row.cells.join(", "))
        )));
    }
    let (mut names, mut last) = (header.cells, header.start);
    let width = below.iter().map(Line::width).max().unwrap_or(0);
    // A cell that is merged over both rows has its text in the upper one.
    if let [others @ .., upper] = titles
        && (upper.filled >= 2 || upper.cells[0].is_empty())
        && upper.numbers == 0
        && upper.width() <= width
    {
        table.above = upper.cells[..upper.width()].to_vec();
        let is_missing = |&column: &usize| {
            names.get(column).is_none_or(String::is_empty) && !upper.cells[column].is_empty()
        };
        let missing: Vec<usize> = (0..upper.width()).filter(is_missing).collect();
        if !missing.is_empty() {
            names.resize(names.len().max(upper.width()), String::new());
            missing.into_iter().for_each(|column| names[column].clone_from(&upper.cells[column]));
            notices.push(Notice::plain("the header has two rows"));
            titles = others;
        }
    }
    // The last row is data, whatever it looks like.
    for lower in below.iter().take(below.len().saturating_sub(1)).skip(1).take(MOST_LOWER_ROWS) {
        let Some(meaning) = join_lower(&mut names, lower, below, request) else { break };
        notices.push(Notice::plain(format!("the row below the header is read as {meaning}")));
        last = lower.start;
    }
    if let Some(first) = titles.first() {
        let title = quote(first.cells.join(" ").trim());
        notices.push(Notice::plain(match titles.len() {
            1 => format!("skipped the title above the header, {title}"),
            count => format!("skipped {count} rows above the header, the first {title}"),
        }));
    }
    // NumPy writes a header as a comment.
    let is_comment = table.delimiter == b' ' && names.first().is_some_and(|first| first == "#");
    table.columns = names.into_iter().skip(usize::from(is_comment)).collect();
    table.header = Some(header.start as u32);
    Ok(Records::new(&table.text, last, table.delimiter).nth(1).unwrap_or(table.text.len()))
}

/// Adds the row below a header to its names, and says what it holds, unless that may be data.
fn join_lower(
    names: &mut [String],
    lower: &Line,
    rows: &[Line],
    request: &Request<'_>,
) -> Option<&'static str> {
    let filled = || lower.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    if lower.width() > names.len() || filled().any(|(_, cell)| has_value(cell)) {
        return None;
    }
    let units = filled().filter(|(_, cell)| is_unit(cell)).count();
    let is_rule = filled().all(|(_, cell)| key(cell).is_empty());
    // Above other names, `North` is a name too.
    let has_values = |column: usize| {
        rows.iter().filter_map(|row| row.cells.get(column)).any(|cell| has_value(cell))
    };
    let is_of_values = filled().any(|(column, cell)| is_unit(cell) && has_values(column));
    let has_units = is_rule
        || (is_of_values && (units == lower.filled || (units >= 2 && 2 * units >= lower.filled)));
    if !has_units && (request.is_header)(&lower.cells) {
        return Some("its translation");
    }
    let runs_on = (lower.cells[0].is_empty() && 2 * lower.filled < names.len())
        || (lower.filled == 1
            && !request.is_streamed
            && filled().all(|(at, _)| names[at].is_empty()));
    if !has_units && !runs_on {
        return None;
    }
    for (column, cell) in filled().filter(|(_, cell)| is_unit(cell) || !key(cell).is_empty()) {
        let name = match is_unit(cell) {
            true => format!("{} ({})", names[column], cell.trim_matches(['(', ')', '[', ']'])),
            false => format!("{} {cell}", names[column]),
        };
        names[column] = name.trim().into();
    }
    Some(if has_units { "its units" } else { "its second line" })
}

/// Whether a cell has digits, other than those that end a word, as in `m3`, or that follow one.
fn has_value(cell: &str) -> bool {
    let start = cell.find(|sign: char| sign.is_ascii_digit());
    start.is_some_and(|at| !is_unit(cell) && key(&cell[..at]).chars().count() < 3)
}

fn is_unit(cell: &str) -> bool {
    const UNITS: &str = "deg degree degrees decimal dd grad rad radians wgs84 north south east west \
        m m2 m3 km km2 ft mi kg t ton tons tonnes lb lbs pcs units pallets people persons min sec text \
        per year yr n s e w string str float double real int integer number numeric mean sum first";
    let is_known = |word: &str| UNITS.split_whitespace().any(|unit| unit == key(word));
    let mut words = cell.split([' ', '_', '/']).filter(|word| !key(word).is_empty()).peekable();
    let has_digits = cell.contains(|sign: char| sign.is_ascii_digit());
    (cell.starts_with(['(', '[', '°', '\'', '"']) && !has_digits)
        || (words.peek().is_some() && words.all(is_known))
}

/// How many short lines of numbers, one of which counts the rows, stand at the top.
fn skip_counts(table: &Table, lines: &[Line], notices: &mut Vec<Notice>) -> usize {
    let (width, _) = commonest(&lines.iter().map(Line::width).collect::<Vec<_>>());
    let is_short = |line: &&Line| line.width() < width && line.numbers == line.filled;
    let short = lines.iter().take_while(is_short).count();
    let Some(first) = lines.get(short).filter(|_| short > 0) else { return 0 };
    let rows = Records::new(&table.text, first.start, table.delimiter).filled().count().to_string();
    let Some(counts) = lines[..short].iter().find(|line| line.cells.contains(&rows)) else {
        return 0;
    };
    let counts = quote(&counts.cells.join(" "));
    notices.push(Notice::plain(format!("skipped the counts above the rows, such as {counts}")));
    short
}

/// Drops the nameless, empty columns that a delimiter at the end of each line makes. The cells of a
/// workbook cannot have slipped, so there a column with no name is still a column.
fn fit_width(table: &mut Table, no_header: bool) {
    if !table.typed && table.columns.last().is_some_and(|name| !name.is_empty()) {
        return;
    }
    let width = |row| {
        let filled = table.cells(row).enumerate().filter(|(_, cell)| !cell.is_blank());
        filled.last().map_or(0, |(column, _)| column + 1)
    };
    let named = table.columns.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let width = (0..table.len()).map(width).fold(named, usize::max);
    let known = table.columns.len();
    table.columns.truncate(width);
    if table.typed {
        let name = |column: usize| if no_header { (column + 1).to_string() } else { String::new() };
        table.columns.extend((known..width).map(name));
    }
    table.above.truncate(table.columns.len());
}
