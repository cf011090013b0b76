//! One pair of axes and what is drawn on it.

use pmedian_geom::Point;

use crate::axis::Axis;
use crate::canvas::{Canvas, Frame, Text};
use crate::heat::{Heat, Scale};
use crate::{Colour, Style};

#[derive(Clone, Debug, PartialEq)]
enum Layer {
    Points(Vec<Point>, Style),
    Line(Vec<Point>, Style),
    Grid(usize, usize),
    Heat(Heat),
    Rule(f64, String),
}

/// A map of the unit square, or a chart. Layers are drawn in the order given, and points that are
/// not finite are left out.
#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    title: String,
    pub(crate) row_heading: Option<String>,
    pub(crate) is_map: bool,
    pub(crate) is_logarithmic: bool,
    pub(crate) has_logarithmic_x: bool,
    pub(crate) labels: [String; 2],
    layers: Vec<Layer>,
}

impl Panel {
    /// The unit square, with axes u and v.
    pub fn map(title: impl Into<String>) -> Self {
        Self { is_map: true, ..Self::chart(title, "u", "v") }
    }

    /// A chart of a quantity against a count. The y axis starts at zero. It is shared along a row
    /// of a figure, and with every row that has the same label.
    pub fn chart(title: impl Into<String>, x_label: &str, y_label: &str) -> Self {
        let labels = [x_label.to_owned(), y_label.to_owned()];
        Self {
            title: title.into(),
            row_heading: None,
            is_map: false,
            is_logarithmic: false,
            has_logarithmic_x: false,
            labels,
            layers: Vec::new(),
        }
    }

    /// Sets a heading above the whole row, if this panel is the first in it.
    pub fn with_row_heading(self, heading: impl Into<String>) -> Self {
        Self { row_heading: Some(heading.into()), ..self }
    }

    /// Makes a chart's y axis logarithmic. It spans three powers of ten at most, and lesser values
    /// are drawn at its foot.
    pub fn with_logarithmic_axis(self) -> Self {
        Self { is_logarithmic: true, ..self }
    }

    /// Makes a chart's x axis logarithmic, for a quantity that is no count.
    pub fn with_logarithmic_x(self) -> Self {
        Self { has_logarithmic_x: true, ..self }
    }

    /// Adds a dashed line at a height, which the legend names.
    pub fn with_rule(self, y: f64, label: impl Into<String>) -> Self {
        self.with(y.is_finite().then(|| Layer::Rule(y, label.into())))
    }

    /// Adds a marker at each point.
    pub fn with_points(self, points: impl IntoIterator<Item = Point>, style: Style) -> Self {
        self.with(Some(Layer::Points(finite(points), style)))
    }

    /// Adds a line through the points, with a marker at each.
    pub fn with_line(self, points: impl IntoIterator<Item = Point>, style: Style) -> Self {
        self.with(Some(Layer::Line(finite(points), style)))
    }

    /// Adds the lines that cut the panel into equal cells.
    pub fn with_grid(self, columns: usize, rows: usize) -> Self {
        self.with(Some(Layer::Grid(columns, rows)))
    }

    /// Adds a surface in bands of colour, on one scale for the whole figure. The values are at
    /// evenly spaced nodes, edges included, in rows from the bottom. Nothing is added unless they
    /// are at least two by two.
    pub fn with_surface(self, rows: Vec<Vec<f64>>) -> Self {
        self.with(Heat::new(rows).map(Layer::Heat))
    }

    fn with(mut self, layer: Option<Layer>) -> Self {
        self.layers.extend(layer);
        self
    }

    /// Each styled layer: its points, its style, and whether it is a line.
    pub(crate) fn series(&self) -> impl Iterator<Item = (&[Point], &Style, bool)> {
        self.layers.iter().filter_map(|layer| match layer {
            Layer::Points(points, style) => Some((points.as_slice(), style, false)),
            Layer::Line(points, style) => Some((points.as_slice(), style, true)),
            Layer::Grid(..) | Layer::Heat(_) | Layer::Rule(..) => None,
        })
    }

    pub(crate) fn rules(&self) -> impl Iterator<Item = (f64, &str)> {
        self.layers.iter().filter_map(|layer| match layer {
            Layer::Rule(y, label) => Some((*y, label.as_str())),
            _ => None,
        })
    }

    pub(crate) fn surfaces(&self) -> impl Iterator<Item = &Heat> {
        self.layers.iter().filter_map(|layer| match layer {
            Layer::Heat(heat) => Some(heat),
            _ => None,
        })
    }

    /// Draws the panel. Only the first in a row has the labels of the y axis.
    pub(crate) fn draw(&self, canvas: &mut Canvas, frame: Frame, axes: [Axis; 2], place: Place) {
        let title = match place.letter {
            Some(letter) => format!("({letter}) {}", self.title),
            None => self.title.clone(),
        };
        let weight = if place.is_under_heading { Text::Start } else { Text::Bold };
        canvas.text((frame.left, frame.top - 9.0), weight, &title);
        self.draw_axes(canvas, frame, axes, place.is_first);
        let spots = |points: &[Point]| -> Vec<_> {
            points.iter().map(|at| frame.at(axes[0].share(at.x), axes[1].share(at.y))).collect()
        };
        for layer in &self.layers {
            match layer {
                Layer::Points(points, style) => canvas.markers(spots(points), style),
                Layer::Line(points, style) => {
                    canvas.line(&spots(points), style.colour, 1.2);
                    canvas.markers(spots(points), style);
                }
                &Layer::Grid(columns, rows) => {
                    for across in (1..columns).map(|column| column as f64 / columns as f64) {
                        canvas.line(
                            &[frame.at(across, 0.0), frame.at(across, 1.0)],
                            Colour::BLACK,
                            0.7,
                        );
                    }
                    for up in (1..rows).map(|row| row as f64 / rows as f64) {
                        canvas.line(&[frame.at(0.0, up), frame.at(1.0, up)], Colour::BLACK, 0.7);
                    }
                }
                Layer::Heat(heat) => heat.draw(canvas, frame, place.scale),
                Layer::Rule(y, _) => canvas.rule(frame.at(0.0, axes[1].share(*y)), frame.width),
            }
        }
        canvas.frame(frame, None);
    }

    fn draw_axes(&self, canvas: &mut Canvas, frame: Frame, [x, y]: [Axis; 2], is_first: bool) {
        for (value, label) in x.ticks() {
            let (across, bottom) = frame.at(x.share(value), 0.0);
            canvas.line(&[(across, bottom), (across, bottom + 4.0)], Colour::BLACK, 1.0);
            canvas.text((across, bottom + 18.0), Text::Middle, &label);
        }
        for (value, label) in y.ticks() {
            let (left, level) = frame.at(0.0, y.share(value));
            if !self.is_map {
                canvas.line(&[(left, level), (left + frame.width, level)], Colour::FAINT, 1.0);
            }
            canvas.line(&[(left - 4.0, level), (left, level)], Colour::BLACK, 1.0);
            if is_first {
                canvas.text((left - 7.0, level + 5.0), Text::End, &label);
            }
        }
        let ((middle, bottom), (left, level)) = (frame.at(0.5, 0.0), frame.at(0.0, 0.5));
        canvas.text((middle, bottom + 35.0), Text::Middle, &self.labels[0]);
        if is_first {
            let offset = if self.is_map { 36.0 } else { 52.0 };
            canvas.text((left - offset, level), Text::Upright, &self.labels[1]);
        }
    }
}

/// Where a panel stands in its figure.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) letter: Option<char>,
    pub(crate) is_first: bool,
    pub(crate) is_under_heading: bool,
    pub(crate) scale: Scale,
}

fn finite(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    points.into_iter().filter(|point| point.x.is_finite() && point.y.is_finite()).collect()
}
