//! Lettered panels in rows, with a legend.

use crate::axis::Axis;
use crate::canvas::{Canvas, Frame, Text, text_width};
use crate::heat::{KEY_WIDTH, Scale};
use crate::panel::Place;
use crate::{Panel, Style};

/// At 180 mm on paper, this width makes the text 8 points high.
const WIDTH: f64 = 900.0;
const WIDEST_PANEL: f64 = 400.0;
const CHART_HEIGHT: f64 = 210.0;
const LEFT: f64 = 70.0;
const GUTTER: f64 = 28.0;
const ABOVE: f64 = 32.0;
const BELOW: f64 = 42.0;
const HEADING: f64 = 28.0;
const LEGEND_LINE: f64 = 22.0;

/// A figure of one or more panels.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    title: String,
    columns: usize,
    panels: Vec<Panel>,
}

impl Figure {
    /// Panels in rows of `columns`. The title is for screen readers: a caption is not drawn.
    pub fn new(title: impl Into<String>, columns: usize, panels: Vec<Panel>) -> Self {
        Self { title: title.into(), columns: columns.clamp(1, panels.len().max(1)), panels }
    }

    /// The figure as an SVG document.
    pub fn to_svg(&self) -> String {
        let scale = Scale::spanning(self.panels.iter().flat_map(Panel::surfaces));
        let has_surface = |panel: &Panel| panel.surfaces().next().is_some();
        let key = if self.panels.iter().any(has_surface) { KEY_WIDTH - 12.0 } else { 0.0 };
        let width = ((WIDTH - LEFT - key) / self.columns as f64 - GUTTER).min(WIDEST_PANEL);
        let pitch = width + GUTTER;
        let whole_width = LEFT + self.columns as f64 * pitch + key;
        let mut letters = ('a'..='z').filter(|_| self.panels.len() > 1);
        let mut legend = Legend { seen: Vec::new(), width: whole_width };
        let (mut canvas, mut top) = (Canvas::default(), 0.0);
        let mut drawn = 0;
        for row in self.panels.chunks(self.columns) {
            // Curves are named under the heading where they first appear, and all else at the foot.
            if row[0].row_heading.is_some() && drawn > 0 && !self.panels[drawn - 1].is_map {
                top = legend.draw(&mut canvas, &self.panels[..drawn], top);
            }
            drawn += row.len();
            let has_map = row.iter().any(|panel| panel.is_map);
            let (height, shared) = (if has_map { width } else { CHART_HEIGHT }, self.axes_of(row));
            if let Some(heading) = &row[0].row_heading {
                top += HEADING;
                canvas.text((LEFT, top + 2.0), Text::Bold, heading);
            }
            let is_under_heading = row[0].row_heading.is_some();
            for (column, panel) in row.iter().enumerate() {
                let frame =
                    Frame { left: LEFT + column as f64 * pitch, top: top + ABOVE, width, height };
                let axes = if panel.is_map { [Axis::UNIT; 2] } else { shared };
                let place = Place {
                    letter: letters.next(),
                    is_first: column == 0,
                    is_under_heading,
                    scale,
                };
                panel.draw(&mut canvas, frame, axes, place);
                if column + 1 == row.len() && row.iter().any(has_surface) {
                    scale.draw_key(&mut canvas, frame);
                }
            }
            top += ABOVE + height + BELOW;
        }
        let height = legend.draw(&mut canvas, &self.panels, top) + 8.0;
        canvas.finish(&self.title, whole_width, height)
    }

    /// Axes that hold a row, and every row whose y axis has the same label.
    fn axes_of(&self, row: &[Panel]) -> [Axis; 2] {
        let rows = self.panels.chunks(self.columns);
        let alike =
            || rows.clone().filter(|other| other[0].labels[1] == row[0].labels[1]).flatten();
        let points = || alike().flat_map(Panel::series).flat_map(|series| series.0);
        let rules = alike().flat_map(Panel::rules).map(|(y, _)| y);
        let heights = points().map(|point| point.y).chain(rules);
        let y = if row[0].is_logarithmic {
            Axis::logarithmic(heights)
        } else {
            Axis::from_zero(heights, 7.0)
        };
        let across = points().map(|point| point.x);
        [
            if row[0].has_logarithmic_x {
                Axis::of_decades(across)
            } else {
                Axis::of_counts(across)
            },
            y,
        ]
    }
}

struct Legend<'a> {
    seen: Vec<&'a str>,
    width: f64,
}

impl<'a> Legend<'a> {
    /// Draws the panels' labels that are not drawn yet, and returns where they end.
    fn draw(&mut self, canvas: &mut Canvas, panels: &'a [Panel], top: f64) -> f64 {
        let series = panels.iter().flat_map(Panel::series).filter_map(|(_, style, is_line)| {
            Some((style.label.as_deref()?, Some((style, is_line))))
        });
        let rules = panels.iter().flat_map(Panel::rules).map(|(_, label)| (label, None));
        let (mut left, mut level) = (f64::INFINITY, top - 8.0);
        for (label, look) in series.chain(rules) {
            if self.seen.contains(&label) {
                continue;
            }
            self.seen.push(label);
            let room = 28.0 + text_width(label);
            if left + room > self.width {
                (left, level) = (LEFT, level + LEGEND_LINE);
            }
            if let Some((style, is_line)) = look {
                if is_line {
                    canvas.line(&[(left, level), (left + 22.0, level)], style.colour, 1.2);
                }
                let legible = Style { size: style.size.max(5.0), ..style.clone() };
                canvas.markers([(left + 11.0, level)], &legible);
            } else {
                canvas.rule((left, level), 22.0);
            }
            canvas.text((left + 28.0, level + 5.0), Text::Start, label);
            left += room + 18.0;
        }
        level + 8.0
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::Point;

    use super::super::{Colour, Marker};
    use super::*;

    #[test]
    fn a_point_is_drawn_where_the_axes_say_and_only_once() {
        let points = [Point::new(0.25, 1.0), Point::new(0.25, 1.0), Point::new(f64::NAN, 0.0)];
        let style = Style::new(Colour::RED, Marker::Dot, 3.0).with_label("<sites>");
        let panel = Panel::map("one").with_points(points, style);
        let svg = Figure::new("maps", 1, vec![panel.clone(), panel]).to_svg();
        // A quarter of the way along the top of the first frame.
        assert!(svg.contains(r#"<path d="M170 32h.01""#), "{svg}");
        assert_eq!(svg.matches("&lt;sites&gt;").count(), 1);
        assert!(svg.contains("(b) one") && !svg.contains("NaN"));
    }

    #[test]
    fn rows_with_one_label_share_an_axis_that_holds_the_rule() {
        let chart = |label, y| {
            let style = Style::new(Colour::RED, Marker::Dot, 3.0);
            Panel::chart("", "p", label).with_line([Point::new(1.0, y)], style)
        };
        let panels = vec![chart("a", 1.0), chart("a", 2.0).with_rule(7.0, "line"), chart("b", 3.5)];
        let figure = Figure::new("charts", 1, panels);
        let tops =
            figure.panels.chunks(1).map(|row| figure.axes_of(row)[1].ticks().pop().unwrap().0);
        assert_eq!(tops.collect::<Vec<_>>(), [7.0, 7.0, 3.5]);
    }
}
