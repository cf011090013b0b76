//! Cells merged into squares, each of which stands at the weighted mean of its cells' centres.

use std::collections::BTreeMap;

use pmedian_crs::{Conversion, Crs};
use pmedian_geom::{Metric, Point, Unit};
use pmedian_text::{Notice, count_text};

use super::RasterOptions;
use super::georeference::Georeference;
use crate::{Error, limits};

/// Measures between a raster's cells as the study will.
struct Ruler<'a> {
    place: &'a Georeference,
    /// For Web Mercator, whose metres are no distances.
    to_degrees: Option<Conversion>,
    metric: Metric,
    factor: f64,
    symbol: &'static str,
}

#[derive(Clone, Copy)]
struct Square {
    /// Its first column.
    left: u32,
    weight: f64,
    /// The sums of weight times column, and of weight times row, both from its first.
    moments: [f64; 2],
    /// The least and the greatest column and row of its cells.
    extent: [[u32; 2]; 2],
}

pub(super) struct Squares<'a> {
    ruler: Ruler<'a>,
    size: [u32; 2],
    cell_size: Option<f64>,
    /// How many rows a square has.
    height: u32,
    /// The rows of squares that may still gain cells, by their first row of cells. Each has the
    /// width of its squares, and those that are not empty from left to right.
    open: BTreeMap<u32, (u32, Vec<Square>)>,
    cells: usize,
    squares: usize,
    farthest_move: f64,
    points: Vec<Point>,
    weights: Vec<f64>,
}

impl<'a> Ruler<'a> {
    fn new(place: &'a Georeference, crs: Option<&Crs>, units: Option<Unit>) -> Self {
        let to_degrees =
            crs.filter(|crs| crs.is_web_mercator()).and_then(|crs| crs.to(&Crs::wgs84()));
        let (metric, factor, symbol) = match (crs.and_then(Crs::unit), units) {
            _ if to_degrees.is_some() || crs.is_some_and(Crs::is_geographic) => {
                let unit = units.unwrap_or(Unit::Kilometres);
                (Metric::GreatCircle(unit), 1.0, unit.symbol())
            }
            (Some(own), Some(unit)) => {
                let per_metre = unit.earth_radius() / Unit::Kilometres.earth_radius() / 1e3;
                (Metric::Euclidean, own.metres() * per_metre, unit.symbol())
            }
            (own, _) => (Metric::Euclidean, 1.0, own.map_or("units", |own| own.symbol())),
        };
        Self { place, to_degrees, metric, factor, symbol }
    }

    fn distance(&self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let [from, to] = [from, to].map(|at| {
            let at = self.place.centre(at);
            self.to_degrees.as_ref().and_then(|conversion| conversion.apply(at)).unwrap_or(at)
        });
        self.factor * self.metric.distance(from, to)
    }

    /// How many cells from one of them, along an axis, come nearest to a width.
    fn cells_in(&self, width: Option<f64>, at: [u32; 2], axis: usize) -> u32 {
        let (from, mut to) = (at.map(f64::from), at.map(f64::from));
        to[axis] += 1.0;
        width.map_or(1, |width| ((width / self.distance(from, to)).round() as u32).max(1))
    }
}

impl<'a> Squares<'a> {
    pub(super) fn new(
        place: &'a Georeference,
        crs: Option<&Crs>,
        size: [u32; 2],
        RasterOptions { cell_size, units, .. }: RasterOptions,
    ) -> Self {
        let ruler = Ruler::new(place, crs, units);
        Self {
            height: ruler.cells_in(cell_size, size.map(|cells| (cells - 1) / 2), 1).min(size[1]),
            ruler,
            size,
            cell_size,
            open: BTreeMap::new(),
            cells: 0,
            squares: 0,
            farthest_move: 0.0,
            points: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Adds some cells of one row, each with its column, from left to right.
    pub(super) fn add(&mut self, row: u32, cells: &[(u32, f64)]) -> Result<(), Error> {
        let Some(&(first, _)) = cells.first() else { return Ok(()) };
        let top = row - row % self.height;
        // Towards the poles, a square takes more columns.
        let middle = [self.size[0] / 2, top + (self.height.min(self.size[1] - top) - 1) / 2];
        let empty = || (self.ruler.cells_in(self.cell_size, middle, 0), Vec::new());
        let (width, squares) = self.open.entry(top).or_insert_with(empty);
        let mut later = squares
            .split_off(squares.partition_point(|own| first - first % *width > own.left))
            .into_iter()
            .peekable();
        for &(column, weight) in cells {
            let left = column - column % *width;
            squares.extend(std::iter::from_fn(|| later.next_if(|own| own.left <= left)));
            if squares.last().is_none_or(|last| last.left != left) {
                let extent = [[column, row]; 2];
                squares.push(Square { left, weight: 0.0, moments: [0.0; 2], extent });
                self.squares += 1;
            }
            let last = squares.len() - 1;
            squares[last].add([column, row], top, weight);
        }
        squares.extend(later);
        self.cells += cells.len();
        limits::POINTS_OF_A_RASTER.check(self.squares)
    }

    /// Makes points of the squares that end above this row.
    pub(super) fn close_above(&mut self, row: u32) {
        while let Some(entry) = self.open.first_entry()
            && (row == self.size[1] || row - entry.key() >= self.height)
        {
            let (top, (_, squares)) = entry.remove_entry();
            for Square { left, weight, moments, extent: [least, most] } in squares {
                let mean =
                    [f64::from(left) + moments[0] / weight, f64::from(top) + moments[1] / weight];
                // No cell is farther from the mean than a corner of the box around them all.
                if least != most {
                    let corners = [least, most, [least[0], most[1]], [most[0], least[1]]];
                    let moves =
                        corners.map(|corner| self.ruler.distance(mean, corner.map(f64::from)));
                    self.farthest_move = moves.into_iter().fold(self.farthest_move, f64::max);
                }
                self.points.push(self.ruler.place.centre(mean));
                self.weights.push(weight);
            }
        }
    }

    /// The points and their weights, from top left to bottom right.
    pub(super) fn finish(self, notices: &mut Vec<Notice>) -> Result<(Vec<Point>, Vec<f64>), Error> {
        if self.points.is_empty() {
            return Err(Error::invalid("no cell of the raster has a value above 0"));
        }
        let ([columns, rows], symbol) = (self.size, self.ruler.symbol);
        let (cells, points) = (count_text(self.cells), count_text(self.points.len()));
        notices.push(Notice::plain(format!(
            "{cells} of the raster's {columns} by {rows} cells have a value above 0, and count at \
             their centres"
        )));
        notices.extend(self.cell_size.map(|width| match self.farthest_move {
            0.0 => Notice::plain(format!("no square of {width} {symbol} has two cells to merge")),
            most => Notice::warning(format!(
                "merged {cells} cells into {points} squares about {width} {symbol} wide, which \
                 moved no cell, and so changed no straight distance, by more than {} {symbol}; the \
                 cost and the bound are for the squares",
                rounded_up(most)
            )),
        }));
        Ok((self.points, self.weights))
    }
}

impl Square {
    fn add(&mut self, [column, row]: [u32; 2], top: u32, weight: f64) {
        let [least, most] = self.extent;
        self.weight += weight;
        self.moments[0] += weight * f64::from(column - self.left);
        self.moments[1] += weight * f64::from(row - top);
        self.extent =
            [[least[0].min(column), least[1].min(row)], [most[0].max(column), most[1].max(row)]];
    }
}

/// To three digits.
fn rounded_up(length: f64) -> String {
    let decimals = 2 - length.log10().floor().min(2.0) as i32;
    let steps = 10_f64.powi(decimals);
    format!("{:.*}", decimals as usize, (length * steps).ceil() / steps)
}
