//! A table that a caller holds in memory, such as a data frame, read as any file is.

use std::fmt;
use std::sync::Arc;

use pmedian_crs::Crs;
use pmedian_geom::Point;

use crate::table::{Column, Fetch};
use crate::{Error, Geometry, Layer, Request, Shape, Table, limits};

#[derive(Default)]
pub struct Frame {
    pub rows: usize,
    pub columns: Vec<Column>,
    /// The number by which the caller knows each row. By default they count from 0.
    pub row_numbers: Option<Box<dyn Fetch<usize, usize>>>,
    pub shapes: Option<Shapes>,
    /// The shapes' coordinate system as a code, which is tried first, and as well-known text.
    pub crs: [Option<String>; 2],
    /// Set if these are bare distances, with a row for each of the demand's and in that order.
    pub matrix: Option<Across>,
}

pub enum Shapes {
    Points(Box<dyn Fetch<usize, Point>>),
    /// Each row's well-known binary, if it has any.
    Binary(Box<dyn Fetch<usize, Option<Vec<u8>>>>),
}

/// How the columns of a matrix of distances find their sites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Across {
    ByName,
    /// The fixed sites come first, and then the candidates.
    InOrder,
}

impl Frame {
    pub(crate) fn read(self: Arc<Self>, request: &Request<'_>) -> Result<Layer, Error> {
        request.refuse_sheet()?;
        limits::ROWS.check(self.rows)?;
        let mut notices = Vec::new();
        let crs = match (self.crs[0].as_ref().and_then(|code| code.parse().ok()), &self.crs[1]) {
            (None, Some(text)) => request.stated_crs(text, &mut notices)?,
            (known, _) => known,
        };
        let geometry = self.geometry(crs.clone(), request);
        let step = if request.is_streamed { 1 + self.rows / 4000 } else { 1 };
        let table = Table {
            starts: (0..self.rows.div_ceil(step)).map(|row| (row * step) as u32).collect(),
            delimiter: b',',
            columns: self.columns.iter().map(|column| column.name.clone()).collect(),
            typed: true,
            noun: "row",
            crs: crs.filter(|_| geometry.is_none()),
            frame: Some(self),
            ..Table::default()
        };
        Ok(Layer::new(table, geometry, notices))
    }

    pub(crate) fn row_number(&self, row: usize) -> usize {
        self.row_numbers.as_ref().map_or(row, |number| number(row))
    }

    fn geometry(&self, crs: Option<Crs>, request: &Request<'_>) -> Option<Geometry> {
        let shapes = self.shapes.as_ref()?;
        let in_degrees = crs.as_ref().or(request.crs).is_some_and(Crs::is_geographic);
        let mut geometry = Geometry { crs, ..Geometry::default() };
        match shapes {
            Shapes::Points(point) => geometry.points = (0..self.rows).map(point).collect(),
            Shapes::Binary(binary) => {
                for bytes in (0..self.rows).map(binary) {
                    let shape = bytes.map_or(Ok(Shape::default()), |bytes| Shape::from_wkb(&bytes));
                    geometry.push(shape, in_degrees);
                }
            }
        }
        Some(geometry)
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Frame of {} rows and {} columns", self.rows, self.columns.len())
    }
}
