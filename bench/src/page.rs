//! The small tables and the plot of docs/performance.md.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use pmedian_figures::{Colour, Dot, DotChart, Table};
use pmedian_formats::write_file;

use super::record::{Record, Run};
use super::rounding::{percent, rough};

/// A table's place in the page is from `<!-- bench: NAME -->` to `<!-- end -->`.
const START: &str = "<!-- bench: ";
const END: &str = "<!-- end -->";
/// The place that says where most of the tables were measured.
const SETTING: &str = "setting";
const MEASURED: &str = "Measured at ";

/// A table, and where it was measured.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) name: String,
    pub(super) markdown: String,
    setting: Option<String>,
}

pub(super) fn tables(records: &[Record]) -> Vec<Block> {
    let rows = records.iter().flat_map(|record| &record.rows);
    let names = distinct(rows.map(|row| row.table.as_str()));
    names.into_iter().map(|name| table(name, records)).collect()
}

fn table(name: &str, records: &[Record]) -> Block {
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
    let setting = Some(settings.join(" and at "));
    Block { name: name.into(), markdown: table.to_markdown(), setting }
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
    let text = with_tables(&fs::read_to_string(page)?, records)
        .with_context(|| page.display().to_string())?;
    write_file(page, |out| out.write_all(text.as_bytes()))?;
    write_plot(&page.with_file_name("images"), records)
}

/// A table that was not measured again keeps its figures, and the setting that they came from.
fn with_tables(text: &str, records: &[Record]) -> Result<String> {
    let (mut prose, mut blocks, mut rest) = (Vec::new(), Vec::new(), text);
    while let Some((before, marked)) = rest.split_once(START) {
        let (name, marked) = marked.split_once(" -->").context("a mark is not closed")?;
        let place = marked.split_once(END).filter(|(inside, _)| !inside.contains(START));
        let (inside, after) = place.with_context(|| format!("its table {name} has no {END}"))?;
        let (markdown, setting) = match inside.split_once(MEASURED) {
            Some((markdown, line)) => (markdown, Some(line.trim().trim_end_matches('.').into())),
            None => (inside, None),
        };
        prose.push(before);
        blocks.push(Block { name: name.into(), markdown: markdown.into(), setting });
        rest = after;
    }
    let stated = blocks.iter().find(|it| it.name == SETTING).and_then(|it| it.setting.clone());
    for block in &mut blocks {
        let is_table = !block.markdown.trim().is_empty();
        block.setting = block.setting.take().or(stated.clone()).filter(|_| is_table);
    }
    for table in tables(records) {
        let place = blocks.iter_mut().find(|block| block.name == table.name);
        *place.with_context(|| format!("it has no {START}{} -->", table.name))? = table.clone();
    }

    let settings = Vec::from_iter(blocks.iter().filter_map(|block| block.setting.as_ref()));
    let uses = |setting: &&String| settings.iter().filter(|&other| other == setting).count();
    let has_place = blocks.iter().any(|block| block.name == SETTING);
    let usual = settings.iter().copied().max_by_key(uses).filter(|_| has_place);
    let mut page = String::new();
    for (before, block) in prose.iter().zip(&blocks) {
        let own = block.setting.as_ref().filter(|&own| Some(own) != usual);
        let setting = if block.name == SETTING { usual } else { own };
        let line = setting.map(|setting| format!("{MEASURED}{setting}.")).unwrap_or_default();
        page += &format!("{before}{START}{} -->\n\n", block.name);
        for part in [block.markdown.trim(), &line].into_iter().filter(|part| !part.is_empty()) {
            page += &format!("{part}\n\n");
        }
        page += END;
    }
    Ok(page + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn page(places: &[(&str, &str)]) -> String {
        let place = |&(name, text)| format!("Prose\n{START}{name} -->\n\n{text}\n\n{END}\n");
        places.iter().map(place).collect()
    }

    #[test]
    fn suites_share_a_table_and_only_its_place_in_the_page_changes() {
        let mut records = [Record::new("one", "home"), Record::new("two", "home")];
        records[0].row("a", vec![("map", "x".into())]);
        records[1].row("a", vec![("time", "2 s".into()), ("map", "y".into())]);
        let new = "\
| map | time |
| --- | ---- |
| x   |      |
| y   | 2 s  |

Measured at home.";
        let with = |table| page(&[("a", table), ("b", "kept")]);
        assert_eq!(with_tables(&with("old"), &records).unwrap(), with(new));
        for page in [page(&[("b", "kept")]), format!("{START}a -->{}", page(&[("b", "kept")]))] {
            assert!(with_tables(&page, &records).unwrap_err().to_string().contains("has no <!--"));
        }
    }

    #[test]
    fn the_usual_setting_is_stated_once_and_a_kept_table_keeps_its_own() {
        let mut record = Record::new("one", "home");
        for table in ["a", "b"] {
            record.row(table, vec![("map", "x".into())]);
        }
        let old = page(&[(SETTING, "Measured at work."), ("a", "1"), ("b", "2"), ("c", "3")]);
        assert_eq!(with_tables(&old, &[]).unwrap(), old);
        let table = "| map |\n| --- |\n| x   |";
        let kept = "3\n\nMeasured at work.";
        let new = page(&[(SETTING, "Measured at home."), ("a", table), ("b", table), ("c", kept)]);
        assert_eq!(with_tables(&old, &[record]).unwrap(), new);
        assert_eq!(with_tables(&new, &[]).unwrap(), new);
    }
}
