//! What every reader yields.

use pmedian_crs::Crs;
use pmedian_geom::Point;
use pmedian_text::Notice;

use crate::Error;
use crate::polygons::Makeup;
use crate::shape::{Shape, no_lines};
use crate::table::Table;

/// What any format yields.
pub struct Layer {
    pub table: Table,
    pub geometry: Option<Geometry>,
    /// The visible sheets of a workbook that were not read.
    pub other_sheets: Vec<Sheet>,
    pub notices: Vec<Notice>,
}

impl Layer {
    pub(crate) fn new(table: Table, geometry: Option<Geometry>, notices: Vec<Notice>) -> Self {
        Self { table, geometry, other_sheets: Vec::new(), notices }
    }

    /// Keeps the rows whose place in `keep` is true.
    pub fn retain(&mut self, keep: &[bool]) {
        self.table.retain(keep);
        self.geometry.iter_mut().for_each(|geometry| geometry.retain(keep));
    }
}

/// A sheet's name and its first rows.
#[derive(Clone, Debug)]
pub struct Sheet {
    pub name: String,
    pub head: Vec<Vec<String>>,
}

/// One position for each row of a table.
#[derive(Default)]
pub struct Geometry {
    /// NaN for a row that has a fault.
    pub points: Vec<Point>,
    /// Each row's rings. It is empty if no row has any.
    pub outlines: Vec<Vec<Vec<Point>>>,
    /// More about those, as far as the last row that has any.
    pub makeups: Vec<Makeup>,
    /// A fault matters only if its row is kept, and no columns are used in place of the geometry.
    pub faults: Vec<(usize, Error)>,
    pub crs: Option<Crs>,
    /// Whether some of the points are centroids.
    pub has_areas: bool,
}

impl Geometry {
    /// Adds the next row's shape. `in_degrees` joins parts that the antimeridian has cut.
    pub fn push(&mut self, shape: Result<Shape, Error>, in_degrees: bool) {
        const NONE: &str =
            "it has no geometry; give it one or delete it, or pass --lon and --lat to use columns";
        let row = self.points.len();
        let located = shape.and_then(|mut shape| {
            self.has_areas |= shape.is_extended;
            if !(shape.rings.is_empty() && shape.makeup.void.is_empty()) {
                self.makeups.resize(row, Makeup::default());
                self.makeups.push(std::mem::take(&mut shape.makeup));
            }
            if !shape.rings.is_empty() {
                self.outlines.resize(row, Vec::new());
                self.outlines.push(std::mem::take(&mut shape.rings));
            }
            let has_lines = shape.has_lines;
            let fault = || if has_lines { no_lines() } else { Error::invalid(NONE) };
            shape.centroid(in_degrees).ok_or_else(fault)
        });
        self.points.push(located.unwrap_or_else(|fault| {
            self.faults.push((row, fault));
            Point::new(f64::NAN, f64::NAN)
        }));
        if !self.outlines.is_empty() {
            self.outlines.resize(row + 1, Vec::new());
        }
    }

    pub fn fault(&self, row: usize) -> Option<&Error> {
        let index = self.faults.binary_search_by_key(&row, |fault| fault.0).ok()?;
        Some(&self.faults[index].1)
    }

    pub fn retain(&mut self, keep: &[bool]) {
        let (mut counted, mut kept) = (0, 0);
        self.faults.retain_mut(|(row, _)| {
            kept += keep[counted..*row].iter().filter(|&&keep| keep).count();
            counted = std::mem::replace(row, kept);
            keep[counted]
        });
        retain(&mut self.points, keep);
        retain(&mut self.outlines, keep);
        retain(&mut self.makeups, keep);
    }
}

/// Keeps the items whose place in `keep` is true.
pub fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}
