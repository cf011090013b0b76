//! Distances that are given, not measured.

use crate::StudyError;

/// The distances from sites to points. A pair that it lacks cannot be served.
///
/// It has a column for each site of its study: the fixed ones, and then the candidates.
#[derive(Clone, Debug, PartialEq)]
pub struct DistanceTable {
    points: usize,
    columns: Vec<TableColumn>,
}

/// The distances from one site: 8 bytes for each point, or 12 for each pair if it is sparse.
#[derive(Clone, Debug, PartialEq)]
pub struct TableColumn {
    /// Ascending. `None` stands for every row.
    rows: Option<Vec<u32>>,
    distances: Vec<f64>,
}

impl TableColumn {
    /// A distance for each point, in order. Infinity marks a pair that cannot be served.
    pub fn dense(distances: Vec<f64>) -> Self {
        Self { rows: None, distances }
    }

    /// The distances to these points alone, which must be in ascending order.
    pub fn sparse(rows: Vec<u32>, distances: Vec<f64>) -> Self {
        Self { rows: Some(rows), distances }
    }

    /// The distance to a point, or infinity.
    #[inline]
    pub fn distance(&self, row: usize) -> f64 {
        let index = match &self.rows {
            Some(rows) => rows.binary_search_by(|&listed| (listed as usize).cmp(&row)).ok(),
            None => Some(row),
        };
        index.and_then(|index| self.distances.get(index)).copied().unwrap_or(f64::INFINITY)
    }

    /// Each point that can be served, in order, with its distance.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let row = |index: usize| self.rows.as_ref().map_or(index, |rows| rows[index] as usize);
        let served = self.distances.iter().enumerate().filter(|(_, distance)| distance.is_finite());
        served.map(move |(index, &distance)| (row(index), distance))
    }

    /// [`Self::iter`] for a hot loop: it visits infinite entries too. Returns the number of entries.
    #[doc(hidden)]
    #[inline(always)]
    pub fn visit(&self, mut visit: impl FnMut(usize, f64)) -> usize {
        let distances = self.distances.iter().copied();
        match &self.rows {
            Some(rows) => rows.iter().zip(distances).for_each(|(&row, it)| visit(row as usize, it)),
            None => distances.enumerate().for_each(|(row, it)| visit(row, it)),
        }
        self.distances.len()
    }

    fn fits(&self, points: usize) -> bool {
        self.rows.as_ref().map_or(self.distances.len() == points, |rows| {
            rows.len() == self.distances.len()
                && rows.is_sorted_by(|a, b| a < b)
                && rows.last().is_none_or(|&last| (last as usize) < points)
        })
    }
}

impl DistanceTable {
    /// The table of this many points, with these columns.
    ///
    /// # Errors
    /// If a column does not fit the points, or a distance is negative, NaN or above 1e100.
    pub fn new(points: usize, columns: Vec<TableColumn>) -> Result<Self, StudyError> {
        for (site, column) in columns.iter().enumerate() {
            if !column.fits(points) {
                return Err(StudyError::Column { site, points });
            }
            for &distance in column.distances.iter().filter(|&&value| value != f64::INFINITY) {
                StudyError::check_amount("a distance", distance)?;
            }
        }
        Ok(Self { points, columns })
    }

    /// The table with `change(site, row, entry)` for each pair that this one has. Each must be
    /// an entry that [`Self::new`] accepts.
    #[doc(hidden)]
    #[must_use]
    pub fn mapped(&self, change: impl Fn(usize, usize, f64) -> f64) -> Self {
        let column = |(site, column): (usize, &TableColumn)| {
            let entry = |(index, &entry): (usize, &f64)| {
                let row = column.rows.as_ref().map_or(index, |rows| rows[index] as usize);
                if entry.is_finite() { change(site, row, entry) } else { entry }
            };
            let distances = column.distances.iter().enumerate().map(entry).collect();
            TableColumn { rows: column.rows.clone(), distances }
        };
        Self { points: self.points, columns: self.columns.iter().enumerate().map(column).collect() }
    }

    /// The greatest entry, or 0.
    #[doc(hidden)]
    pub fn greatest(&self) -> f64 {
        self.columns
            .iter()
            .flat_map(TableColumn::iter)
            .fold(0.0, |most, (_, entry)| entry.max(most))
    }

    /// The number of points.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The distances from each site.
    pub fn columns(&self) -> &[TableColumn] {
        &self.columns
    }
}
