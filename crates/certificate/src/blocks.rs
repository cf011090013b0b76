//! The rows in blocks of neighbours, which a cell keeps or drops together.

use pmedian_geom::{Bounds, Point};
use rayon::prelude::*;

use crate::space::Space;

/// The rows in a block.
pub(crate) const LANES: usize = 8;
/// Fewer blocks than this are not worth sharing among threads.
pub(crate) const FEW_BLOCKS: usize = 512;

/// A number for each row of a block.
pub(crate) type Lanes = [f64; LANES];

pub(crate) struct Block {
    /// The rows' indices in the demand. A short block is filled by repeating a row.
    rows: [u32; LANES],
    /// How many of the rows are its own.
    len: usize,
    /// Their [`Space::vector`]s, a coordinate at a time.
    pub(crate) at: [Lanes; 3],
}

impl Block {
    /// The block of one to [`LANES`] points, each with its row.
    pub(crate) fn of(space: &impl Space, own: &[(Point, u32)]) -> Self {
        let filled: [_; LANES] = std::array::from_fn(|lane| own[lane % own.len()]);
        let vectors = filled.map(|(point, _)| space.vector(point));
        let at = [0, 1, 2].map(|axis| vectors.map(|vector| vector[axis]));
        Self { rows: filled.map(|(_, row)| row), len: own.len(), at }
    }

    /// Its own rows.
    pub(crate) fn rows(&self) -> impl Iterator<Item = usize> {
        self.rows[..self.len].iter().map(|&row| row as usize)
    }
}

/// Each of these rows is in one block.
pub(crate) fn blocks(
    space: &impl Space,
    points: &[Point],
    rows: impl Iterator<Item = u32>,
) -> Vec<Block> {
    let mut rows: Vec<(Point, u32)> = rows.map(|row| (points[row as usize], row)).collect();
    bring_neighbours_together(&mut rows);
    rows.par_chunks(LANES).with_min_len(FEW_BLOCKS).map(|own| Block::of(space, own)).collect()
}

/// The order of a k-d tree. It affects only the speed.
fn bring_neighbours_together(rows: &mut [(Point, u32)]) {
    let half = rows.len().div_ceil(2 * LANES) * LANES;
    let around = Bounds::of(rows.iter().step_by(rows.len() / 64 + 1).map(|row| row.0));
    let Some(around) = around.filter(|_| half < rows.len()) else { return };
    if around.width() > around.height() {
        rows.select_nth_unstable_by(half, |a, b| a.0.x.total_cmp(&b.0.x));
    } else {
        rows.select_nth_unstable_by(half, |a, b| a.0.y.total_cmp(&b.0.y));
    }
    let (low, high) = rows.split_at_mut(half);
    if half < FEW_BLOCKS * LANES {
        [low, high].into_iter().for_each(bring_neighbours_together);
    } else {
        [low, high].into_par_iter().for_each(bring_neighbours_together);
    }
}
