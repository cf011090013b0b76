//! The small tables and the plot of docs/performance.md.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use pmedian_figures::{Colour, Dot, DotChart, Table};
use pmedian_formats::write_file;

use super::record::{Record, Run};
use super::rounding::{percent, rough};

/// Ends a table that began at `<!-- bench: NAME -->`.
const END: &str = "<!-- end -->";

/// Each table's name, and its Markdown with a line on where it was measured.
pub(super) fn tables(records: &[Record]) -> Vec<(&str, String)> {
    let rows = records.iter().flat_map(|record| &record.rows);
    let names = distinct(rows.map(|row| row.table.as_str()));
    names.into_iter().map(|name| (name, table(name, records))).collect()
}

fn table(name: &str, records: &[Record]) -> String {
    let rows = records.iter().flat_map(|record| record.rows.iter().map(move |row| (record, row)));
    let rows: Vec<_> = rows.filter(|(_, row)| row.table == name).collect();
    let headings = distinct(rows.iter().flat_map(|(_, row)| &row.cells).map(|cell| &*cell.0));
    let mut table = Table::new(&headings);
    for (_, row) in &rows {
        let cell = |heading| row.cells.iter().find(|cell| cell.0 == heading);
        table
            .push(headings.iter().map(|&at| cell(at).map_or(String::new(), |cell| cell.1.clone())));
    }
    let settings = distinct(rows.iter().map(|(record, _)| record.setting.as_str()));
    format!("{}\nMeasured at {}.\n", table.to_markdown(), settings.join(" and at "))
}

/// In the order of their first appearance.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = Vec::new();
    for name in names {
        if !seen.contains(&name) {
            seen.push(name);
        }
    }
    seen
}

/// Writes bench.svg, if methods were compared.
pub(super) fn write_plot(folder: &Path, records: &[Record]) -> Result<()> {
    if let Some(record) = records.iter().find(|record| !record.runs.is_empty()) {
        fs::create_dir_all(folder)?;
        write_file(folder.join("bench.svg"), |out| out.write_all(plot(&record.runs).as_bytes()))?;
    }
    Ok(())
}

fn plot(runs: &[Run]) -> String {
    let colour =
        |run: &Run| if run.method.starts_with("pmedian") { Colour::BLUE } else { Colour::GREY };
    let excess =
        |run: &Run| Dot::new(100.0 * run.excess, None, percent(run.excess).replace(" %", ""));
    let time = |run: &Run| Dot::new(1e3 * run.seconds, None, rough(1e3 * run.seconds));
    let methods = runs.iter().map(|run| (run.method.clone(), colour(run))).collect();
    DotChart::new("Cost and time of each method on 700 points", methods)
        .with_column("cost above the optimum, %", runs.iter().map(excess).map(Some).collect())
        .with_column("time on one thread, ms", runs.iter().map(time).map(Some).collect())
        .to_svg()
}

/// Replaces the page's tables and its plot with any that were measured.
pub(super) fn update(page: &Path, records: &[Record]) -> Result<()> {
    let text = with_tables(fs::read_to_string(page)?, records)
        .with_context(|| page.display().to_string())?;
    write_file(page, |out| out.write_all(text.as_bytes()))?;
    write_plot(&page.with_file_name("images"), records)
}

fn with_tables(mut text: String, records: &[Record]) -> Result<String> {
    for (name, table) in tables(records) {
        let mark = format!("<!-- bench: {name} -->");
        let start = text.find(&mark).with_context(|| format!("it has no {mark}"))? + mark.len();
        let length = text[start..].find("<!--").filter(|at| text[start + at..].starts_with(END));
        let length = length.with_context(|| format!("its {mark} has no {END}"))?;
        text.replace_range(start..start + length, &format!("\n\n{table}\n"));
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suites_share_a_table_and_only_its_place_in_the_page_changes() {
        let mut records = [Record::new("one", "home"), Record::new("two", "home")];
        records[0].row("a", vec![("map", "x".into())]);
        records[1].row("a", vec![("time", "2 s".into()), ("map", "y".into())]);
        let other = "\n<!-- bench: b -->\nkept\n<!-- end -->\n";
        let new = "\
| map | time |
| --- | ---- |
| x   |      |
| y   | 2 s  |

Measured at home.
";
        let page = |table| format!("Top\n<!-- bench: a -->\n\n{table}\n{END}{other}");
        assert_eq!(with_tables(page("old"), &records).unwrap(), page(new));
        for page in [other.to_owned(), format!("<!-- bench: a -->{other}")] {
            assert!(with_tables(page, &records).unwrap_err().to_string().contains("has no <!--"));
        }
    }
}
