//! Ways to cut a box into strata.

use std::fmt;
use std::str::FromStr;

/// A division of a box into columns × rows strata.
///
/// As text it is `6x6`, or `hex6x6` for hexagons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tessellation {
    columns: usize,
    rows: usize,
    hexagonal: bool,
}

/// Why there is no such tessellation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TessellationError {
    /// The columns or the rows are zero, or above [`Tessellation::MAX_SIDE`].
    #[error(
        "{0} strata along a side is impossible; ask for 1 to {limit}",
        limit = Tessellation::MAX_SIDE
    )]
    Side(usize),
    /// The text is not of the form `6x6` or `hex6x6`.
    #[error("{0:?} is no grid of strata; write columns by rows, as in 6x6, or hex6x6 for hexagons")]
    Syntax(String),
}

impl Tessellation {
    /// The most strata along one side.
    pub const MAX_SIDE: usize = 50_000;

    /// Equal rectangles: squares, if the box and the grid have the same proportions.
    ///
    /// # Errors
    /// If a side is 0, or above [`Self::MAX_SIDE`].
    pub fn square(columns: usize, rows: usize) -> Result<Self, TessellationError> {
        match [columns, rows].into_iter().find(|side| !(1..=Self::MAX_SIDE).contains(side)) {
            Some(side) => Err(TessellationError::Side(side)),
            None => Ok(Self { columns, rows, hexagonal: false }),
        }
    }

    /// Hexagons, as many as [`Self::square`] has rectangles.
    ///
    /// The rectangles' centres move a quarter of a column, left and right in alternate rows, and a
    /// point belongs to the nearest. The hexagons stretch with the box, and are cut at its edges.
    ///
    /// # Errors
    /// As [`Self::square`].
    pub fn hexagonal(columns: usize, rows: usize) -> Result<Self, TessellationError> {
        Ok(Self { hexagonal: true, ..Self::square(columns, rows)? })
    }

    /// The strata along x.
    pub fn columns(self) -> usize {
        self.columns
    }

    /// The strata along y.
    pub fn rows(self) -> usize {
        self.rows
    }

    /// Whether the strata are hexagons.
    pub fn is_hexagonal(self) -> bool {
        self.hexagonal
    }

    /// The number of strata, empty ones included.
    pub fn count(self) -> usize {
        self.columns * self.rows
    }

    /// The stratum, counted along the rows, at fractions `u` and `v` of the box's sides.
    pub(crate) fn stratum(self, u: f64, v: f64) -> usize {
        let (x, y) = (u * self.columns as f64, v * self.rows as f64);
        // The cast takes negative numbers and NaN to 0.
        let cell = |at: f64, cells: usize| (at as usize).min(cells - 1);
        if !self.hexagonal {
            return cell(y, self.rows) * self.columns + cell(x, self.columns);
        }
        let nearest_in = |row: usize| {
            let x = x - if row.is_multiple_of(2) { -0.25 } else { 0.25 };
            let column = cell(x, self.columns);
            let (dx, dy) = (x - (column as f64 + 0.5), y - (row as f64 + 0.5));
            // The rows of regular hexagons are √3/2 of a column apart.
            (dx * dx + 0.75 * dy * dy, row * self.columns + column)
        };
        let (below, above) = (cell(y - 0.5, self.rows), cell(y + 0.5, self.rows));
        let (below, above) = (nearest_in(below), nearest_in(above));
        if above.0 < below.0 { above.1 } else { below.1 }
    }
}

impl fmt::Display for Tessellation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shape = if self.hexagonal { "hex" } else { "" };
        write!(formatter, "{shape}{}x{}", self.columns, self.rows)
    }
}

impl FromStr for Tessellation {
    type Err = TessellationError;

    fn from_str(text: &str) -> Result<Self, TessellationError> {
        let lower = text.trim().to_lowercase();
        let hexagons = lower.strip_prefix("hex");
        let sides = hexagons.unwrap_or(&lower).split_once(['x', '×']);
        let (columns, rows) = sides
            .and_then(|(a, b)| Some((a.trim().parse().ok()?, b.trim().parse().ok()?)))
            .ok_or_else(|| TessellationError::Syntax(text.to_owned()))?;
        Ok(Self { hexagonal: hexagons.is_some(), ..Self::square(columns, rows)? })
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::RngExt;

    use super::*;

    #[test]
    fn a_hexagon_holds_the_points_nearest_its_centre() {
        let mut rng = seeded_rng(1, &[]);
        for (columns, rows) in [(1, 1), (1, 4), (5, 1), (6, 7)] {
            let hexagons = Tessellation::hexagonal(columns, rows).unwrap();
            for _ in 0..2000 {
                let (u, v): (f64, f64) = rng.random();
                let distance = |index: &usize| {
                    let (row, column) = (index / columns, index % columns);
                    let dx = u * columns as f64 - (column as f64 + [0.25, 0.75][row % 2]);
                    dx.hypot((v * rows as f64 - (row as f64 + 0.5)) * 3.0_f64.sqrt() / 2.0)
                };
                let nearest =
                    (0..columns * rows).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                assert_eq!(Some(hexagons.stratum(u, v)), nearest);
            }
        }
    }

    #[test]
    fn text_round_trips_and_nonsense_is_refused() {
        for text in ["6x6", "hex3x10"] {
            assert_eq!(text.parse::<Tessellation>().unwrap().to_string(), text);
        }
        assert_eq!(" 4 X 5".parse(), Tessellation::square(4, 5));
        assert_eq!("0x5".parse::<Tessellation>(), Err(TessellationError::Side(0)));
        for text in ["", "6", "6x", "-1x2", "2x2x2"] {
            assert_eq!(text.parse::<Tessellation>(), Err(TessellationError::Syntax(text.into())));
        }
    }
}
