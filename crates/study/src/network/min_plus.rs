//! Arithmetic on dense rows of lengths, with `min` for the sum and `+` for the product.

use pmedian_geom::checkpoint;
use pmedian_kernel::vectorized;
use rayon::prelude::*;

/// Stands for every length from here on. Two of them add up without overflow.
pub(super) const FAR: u32 = u32::MAX / 2;
/// The sources of a sweep.
pub(super) const BATCH: usize = 64;
/// So many pivots are applied to a row at a time, while it is in the cache.
const PANEL: usize = 32;
/// The fewest entries of a matrix that are worth a thread.
const GRAIN: usize = 1 << 13;
/// The pivots that a descent takes at a time, and the sources: together they fill the registers.
pub(super) const TILE: [usize; 2] = [4, 16];

/// A length from each source of a batch.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lengths(pub(super) [u32; BATCH]);

impl Lengths {
    pub(super) const FAR: Self = Self([FAR; BATCH]);
}

/// Lowers each length to that of a way through another node, if that is shorter.
#[inline(always)]
pub(super) fn relax(lengths: &mut [u32], step: u32, others: &[u32]) {
    for (length, other) in lengths.iter_mut().zip(others) {
        *length = (*length).min(other.wrapping_add(step));
    }
}

/// Relaxes some pivots' lengths over their arcs from the last members of a front, each of whose
/// lengths is then read once for all of them.
#[inline(always)]
pub(super) fn relax_tile(
    tile: &mut [Lengths; TILE[0]],
    rows: &[u32],
    (last, branch): (&[u32], &[Lengths]),
) {
    let size = rows.len() / TILE[0];
    let steps: [&[u32]; TILE[0]] =
        std::array::from_fn(|row| &rows[(row + 1) * size - last.len()..][..last.len()]);
    for part in 0..BATCH / TILE[1] {
        let part_of = |lengths: &Lengths| lengths.0.as_chunks::<{ TILE[1] }>().0[part];
        let mut least = [[0; TILE[1]]; TILE[0]];
        (0..TILE[0]).for_each(|row| least[row] = part_of(&tile[row]));
        for (index, &from) in last.iter().enumerate() {
            let there = part_of(&branch[from as usize]);
            for row in 0..TILE[0] {
                relax(&mut least[row], steps[row][index], &there);
            }
        }
        (0..TILE[0]).for_each(|row| tile[row].0.as_chunks_mut().0[part] = least[row]);
    }
}

/// Lets each arc of a square matrix pass through the pivots that come before both of its ends.
pub(super) fn bypass(matrix: &mut [u32], size: usize, pivots: usize) {
    /// The panel's rows are those of the pivots from `first` on.
    #[inline(always)]
    fn apply(rows: &mut [u32], size: usize, panel: &[u32], first: usize) {
        for row in rows.chunks_exact_mut(size) {
            let (mut fours, mut pivot) = (panel.chunks_exact(4 * size), first);
            // Four pivots at a time spare most of the stores.
            for four in &mut fours {
                let (end, onward) = (pivot + 4, |index: usize| &four[index * size..][..size]);
                for index in 0..3 {
                    let (step, next) = (row[pivot + index], pivot + index + 1);
                    relax(&mut row[next..end], step, &onward(index)[next..]);
                }
                let [a, b, c, d] = [row[pivot], row[pivot + 1], row[pivot + 2], row[pivot + 3]];
                let ways = (onward(0)[end..].iter().zip(&onward(1)[end..]))
                    .zip(onward(2)[end..].iter().zip(&onward(3)[end..]));
                for (length, ((w, x), (y, z))) in row[end..].iter_mut().zip(ways) {
                    *length = (*length).min((a + w).min(b + x)).min((c + y).min(d + z));
                }
                pivot = end;
            }
            for (onward, pivot) in fours.remainder().chunks_exact(size).zip(pivot..) {
                let step = row[pivot];
                relax(&mut row[pivot + 1..], step, &onward[pivot + 1..]);
            }
        }
    }
    for first in (0..pivots).step_by(PANEL) {
        checkpoint();
        let count = PANEL.min(pivots - first);
        let (panel, rest) = matrix[first * size..].split_at_mut(count * size);
        for pivot in 1..count {
            let (earlier, later) = panel.split_at_mut(pivot * size);
            vectorized!(_simd => apply(&mut later[..size], size, earlier, first));
        }
        let apply_to = |rows: &mut [u32]| vectorized!(_simd => apply(rows, size, panel, first));
        match rest.len() > 4 * GRAIN {
            true => rest.par_chunks_mut(GRAIN.next_multiple_of(size)).for_each(apply_to),
            false => apply_to(rest),
        }
    }
}

/// The first columns of a square matrix, one after another, with at least their part below the
/// diagonal. A few are filled at a time, so that the rows are read in order.
pub(super) fn first_columns(matrix: &[u32], size: usize, count: usize) -> Box<[u32]> {
    let mut columns = vec![0; count * size];
    for (some, first) in columns.chunks_mut(PANEL * size).zip((0..).step_by(PANEL)) {
        for (index, row) in matrix.chunks(size).enumerate().skip(first) {
            some[index..]
                .iter_mut()
                .step_by(size)
                .zip(&row[first..])
                .for_each(|(to, from)| *to = *from);
        }
    }
    columns.into()
}
