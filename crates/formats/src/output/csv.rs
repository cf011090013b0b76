//! CSV in UTF-8, with commas between cells and points in numbers.

use std::io::{self, Write};

use pmedian_geom::{Assignment, Demand};
use pmedian_study::Plan;
use pmedian_tables::number::{is_number, plain};

use super::lines::Lines;
use super::{added, axes, header, misuse, write_each, write_number};
use crate::DemandFile;

/// Writes each row with its own columns, its `facility` (from 1) and its `distance`.
///
/// Positions that came from a geometry get two columns. Text that a spreadsheet would run as a
/// formula gets an apostrophe in front.
///
/// # Errors
/// If the writer fails, or the assignment does not fit the file's rows.
pub fn write_assignment(
    out: impl Write,
    file: &DemandFile,
    assignment: &Assignment,
) -> io::Result<()> {
    write_lines(out, file, Lines::Nearest(assignment))
}

/// As [`write_assignment`], with a line for each row and facility of a plan, and perhaps its `share`.
///
/// # Errors
/// If the writer fails, or the plan does not fit the file's rows.
pub fn write_services(
    out: impl Write,
    file: &DemandFile,
    plan: &Plan,
    shares: bool,
) -> io::Result<()> {
    write_lines(out, file, Lines::Planned { plan, shares })
}

fn write_lines(mut out: impl Write, file: &DemandFile, lines: Lines<'_>) -> io::Result<()> {
    lines.check(file)?;
    write_table(&mut out, [header(file, lines.names(file))])?;
    write_each(&mut out, file.rows.len(), |line, row| {
        lines.visit(row, |served| {
            write_own_cells(line, file, row)?;
            for cell in &served.cells()[..lines.names(file).len()] {
                cell.iter().try_for_each(|&value| write_number(line, value))?;
                line.push(b',');
            }
            end_line(line);
            Ok(())
        })
    })
}

/// Writes the rows with the given indices, in that order, as [`write_assignment`] writes their own
/// columns.
///
/// # Errors
/// If the writer fails, or an index is past the last row.
pub fn write_rows(mut out: impl Write, file: &DemandFile, indices: &[usize]) -> io::Result<()> {
    let count = file.rows.len().min(file.demand.points().len());
    if let Some(index) = indices.iter().find(|&&index| index >= count) {
        return Err(misuse(format!("there is no index {index} among {count} rows")));
    }
    write_table(&mut out, [header(file, &[])])?;
    write_each(&mut out, indices.len(), |line, index| {
        write_own_cells(line, file, indices[index])?;
        end_line(line);
        Ok(())
    })
}

/// Writes `x,y,weight`, or `lon,lat,weight`, with every digit: it reads back as the same demand.
///
/// # Errors
/// If the writer fails.
pub fn write_demand(mut out: impl Write, demand: &Demand) -> io::Result<()> {
    writeln!(out, "{},weight", axes(demand).join(","))?;
    write_each(&mut out, demand.points().len(), |line, row| {
        let point = demand.points()[row];
        write_numbers(line, &[point.x, point.y, demand.weights()[row]])?;
        end_line(line);
        Ok(())
    })
}

/// Writes rows of text, with an apostrophe before any cell that a spreadsheet would run.
///
/// # Errors
/// If the writer fails.
pub fn write_table(
    mut out: impl Write,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> io::Result<()> {
    rows.into_iter().try_for_each(|cells| {
        let mut line = Vec::new();
        cells.into_iter().for_each(|cell| write_text(&mut line, cell.as_ref()));
        end_line(&mut line);
        out.write_all(&line)
    })
}

/// Writes each cell with a comma after it. The numbers that were read are spelled plainly.
fn write_own_cells(line: &mut Vec<u8>, file: &DemandFile, row: usize) -> io::Result<()> {
    let (table, chosen) = (&file.rows.table, &file.rows.chosen);
    for (column, cell) in table.full_row(row).enumerate() {
        let field = chosen.fields.iter().find(|field| field.column == column);
        match field.and_then(|field| field.respell(cell, table.typed)) {
            Some(value) if plain(cell.raw) != Some(value) => write_numbers(line, &[value])?,
            Some(_) => write!(line, "{},", cell.raw)?,
            None => write_text(line, &cell.text()),
        }
    }
    added(file, row).try_for_each(|(_, value)| write_numbers(line, &[value]))
}

fn write_numbers(line: &mut Vec<u8>, values: &[f64]) -> io::Result<()> {
    values.iter().try_for_each(|&value| write_number(line, value).and_then(|()| write!(line, ",")))
}

fn write_text(line: &mut Vec<u8>, text: &str) {
    let trimmed = text.trim_start();
    let is_formula = trimmed.len() > 1
        && (trimmed.starts_with(['=', '@'])
            || (trimmed.starts_with(['+', '-']) && !is_number(text)));
    let guard = if is_formula { "'" } else { "" };
    // Semicolons and tabs too, since some spreadsheets would split the cell there.
    if text.contains([',', '"', '\n', '\r', ';', '\t']) {
        line.extend(format!("\"{guard}{}\",", text.replace('"', "\"\"")).bytes());
    } else {
        [guard, text, ","].iter().for_each(|part| line.extend_from_slice(part.as_bytes()));
    }
}

/// Replaces the comma after the last cell.
fn end_line(line: &mut Vec<u8>) {
    line.pop();
    line.push(b'\n');
}
