//! The columns in use.

use pmedian_tables::Table;
use pmedian_tables::number::Quantity;

use super::names::{DEGREES, Header};
use crate::numbers::field::Field;
use crate::numbers::formula::Formula;

/// Where the rows' positions are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Place {
    /// In the first two fields.
    Columns,
    /// In this column, as well-known text or as pairs.
    Cell(usize),
    Geometry,
    /// In the lists of places, under their postcodes or towns.
    Listed,
    /// Only their names tell the rows apart, which will do beside a table of distances.
    #[default]
    Nowhere,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    pub(crate) place: Place,
    /// The two coordinates if they have columns, and then the weight if there is one.
    pub(crate) fields: Vec<Field>,
    pub(crate) name: Option<usize>,
    /// What gives the weight, if no one column does.
    pub(crate) formula: Option<Formula>,
}

impl Columns {
    pub(crate) fn coordinates(&self) -> Option<&[Field]> {
        self.fields.get(..2)
    }

    pub(crate) fn weight(&self) -> Option<&Field> {
        self.fields.last().filter(|field| field.quantity == Quantity::Weight)
    }

    /// Whether x and y are in columns that are named for longitude and latitude.
    pub(crate) fn is_named_as_degrees(&self, table: &Table) -> bool {
        let header = Header::new(&table.columns);
        self.coordinates().filter(|_| !self.in_degrees()).is_some_and(|fields| {
            fields
                .iter()
                .zip(DEGREES)
                .all(|(own, role)| header.candidates(role).contains(&own.column))
        })
    }

    /// A row's position as it is written, which is nothing if it has none or is in a geometry.
    pub(crate) fn position_cells<'a>(&self, table: &'a Table, row: usize) -> Vec<&'a str> {
        let own = if let Place::Cell(column) = self.place { Some(column) } else { None };
        let columns = self.coordinates().into_iter().flatten().map(|field| field.column);
        columns.chain(own).map(|column| table.cell(row, column).raw).collect()
    }

    pub(crate) fn in_degrees(&self) -> bool {
        self.fields.first().is_some_and(|field| field.quantity == Quantity::Longitude)
    }
}
