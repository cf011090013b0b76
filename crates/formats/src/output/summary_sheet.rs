//! A workbook's first sheet: a title, sentences, figures, and charts beside those.

use rust_xlsxwriter::{
    Chart, ChartFont, ChartFormat, ChartLegendPosition, ChartLine, ChartSolidFill, ChartType,
    Format, FormatAlign, FormatBorder, Worksheet, XlsxError,
};
use serde_json::Value;

use super::look::{INK, Look, PALETTE};
use super::workbook::write_cell;

/// The labels, the figures, a gap and the charts, in characters.
const WIDTHS: [u8; 4] = [30, 20, 3, 88];
/// A line of a sentence holds at least so many.
const LETTERS_IN_A_LINE: usize = 135;
const LINES_OF_A_CHART: u32 = 17;

/// What the sheet holds, from the top.
pub struct Summary<'a> {
    /// Its heading.
    pub title: String,
    /// Each is wrapped to the width of the sheet.
    pub sentences: Vec<String>,
    /// Each with its label.
    pub figures: Vec<(String, Value)>,
    /// One below the other.
    pub charts: Vec<Columns<'a>>,
}

/// A chart of stacked columns, one for each row of a table in the workbook.
pub struct Columns<'a> {
    /// Its heading.
    pub title: String,
    /// The name of the table's sheet.
    pub sheet: &'a str,
    /// The table, with its header.
    pub table: &'a [Vec<Value>],
    /// The header of the column that names the rows.
    pub names: &'a str,
    /// The header of each column to stack, and what to call it. One that is all zero is left out.
    pub parts: Vec<(&'a str, &'a str)>,
}

impl Summary<'_> {
    pub(super) fn write(
        &self,
        sheet: &mut Worksheet,
        currency: Option<&str>,
    ) -> Result<(), XlsxError> {
        for (column, width) in (0..).zip(WIDTHS) {
            sheet.set_column_width(column, width)?;
        }
        sheet.set_screen_gridlines(false);
        let wrapped = Format::new().set_text_wrap().set_align(FormatAlign::Top);
        let heading = wrapped.clone().set_bold().set_font_size(16).set_font_color(INK);
        let sentences = self.sentences.iter().map(|text| (text, &wrapped, 1.0));
        for (line, (text, format, size)) in
            (0..).zip([(&self.title, &heading, 1.6)].into_iter().chain(sentences))
        {
            // A spreadsheet does not fit the height of a row to merged cells.
            let lines = (size * text.chars().count() as f64 / LETTERS_IN_A_LINE as f64).ceil();
            sheet.set_row_height(line, (15.0 * size * lines.max(1.0) + 2.0).min(400.0))?;
            sheet.merge_range(line, 0, line, 3, text, format)?;
        }

        let top = self.sentences.len() as u32 + 2;
        let ruled = |format: Format| {
            format.set_border_bottom(FormatBorder::Thin).set_border_color(0xd5dbe2)
        };
        for (line, (label, value)) in (top..).zip(&self.figures) {
            sheet.write_string_with_format(line, 0, label, &ruled(Format::new()))?;
            let format = Look::of(label, [value].into_iter(), currency).format();
            let format = format.set_indent(0);
            write_cell(
                sheet,
                line,
                1,
                value,
                &ruled(format.set_bold().set_align(FormatAlign::Right)),
            )?;
        }
        let charts = self.charts.iter().filter_map(|columns| columns.chart(currency));
        for (line, chart) in (top..).step_by(LINES_OF_A_CHART as usize).zip(charts) {
            sheet.insert_chart(line, 3, &chart)?;
        }
        Ok(())
    }
}

impl Columns<'_> {
    /// None if it would be empty.
    fn chart(&self, currency: Option<&str>) -> Option<Chart> {
        let (header, rows) = self.table.split_first()?;
        let place = |name: &str| header.iter().position(|own| own == name);
        let range =
            |column: usize| (self.sheet, 1, column as u16, rows.len() as u32, column as u16);
        let cells = |column: usize| rows.iter().filter_map(move |row| row.get(column));
        let parts =
            self.parts.iter().filter_map(|&(name, words)| Some((place(name)?, name, words)));
        let parts: Vec<_> =
            parts.filter(|part| cells(part.0).any(|cell| cell.as_f64() > Some(0.0))).collect();
        let &(first, label, _) = parts.first()?;

        let mut chart = Chart::new(ChartType::ColumnStacked);
        for (&(column, _, words), colour) in parts.iter().zip(PALETTE.iter().cycle()) {
            let mut fill = ChartFormat::new();
            fill.set_solid_fill(ChartSolidFill::new().set_color(*colour));
            let series = chart.add_series().set_name(words).set_format(&mut fill).set_gap(60);
            series.set_categories(range(place(self.names)?)).set_values(range(column));
        }
        chart.title().set_name(&self.title).set_font(ChartFont::new().set_size(12).set_bold());
        let look = Look::of(label, cells(first), currency);
        chart.y_axis().set_num_format(look.code().unwrap_or("General"));
        chart.y_axis().set_major_gridlines_line(ChartLine::new().set_color(0xd5dbe2));
        match parts.len() {
            1 => chart.legend().set_hidden(),
            _ => chart.legend().set_position(ChartLegendPosition::Bottom),
        };
        chart.set_width(615).set_height(20 * (LINES_OF_A_CHART - 1)).set_alt_text(&self.title);
        Some(chart)
    }
}
