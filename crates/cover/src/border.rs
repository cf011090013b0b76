//! Sites on the border of the ground that the areas allow.
//!
//! The sites that reach a set of rows lie wholly on allowed ground, where the circles find them, or
//! else one of them is on the border.

use pmedian_kernel::chord_squared;
use pmedian_model::study::terms::Piece;
use pmedian_model::{Border, Capsule, Vector};

use crate::effort::Effort;
use crate::family::Gathering;
use crate::ground::Spot;

/// Offers each greatest set of these rows that a site on the border reaches, within this key.
///
/// The border is halved until the rows that each piece may reach lie in a set that is known.
pub(crate) fn gather(
    border: Border,
    rows: &[Vector],
    key: f64,
    sets: &mut Gathering,
    effort: &Effort,
) -> Option<()> {
    let (tolerance, all) = (border.tolerance(), Vec::from_iter(0..rows.len() as u32));
    let mut open: Vec<_> = border.region.border().into_iter().map(|it| (it, all.clone())).collect();
    while let Some((piece, mut near)) = open.pop() {
        if effort.is_stopped() {
            return None;
        }
        let capsule = border.capsule(piece);
        sets.work += 200 + 10 * near.len();
        near.retain(|&row| capsule.nearest(rows[row as usize]) - tolerance < key.sqrt());
        if sets.has(&near) {
            continue;
        }
        let parts = piece.parts();
        if let Piece::Edge(edge) = piece {
            let at = border.vector(edge.at(0.5));
            let is_last = parts.is_empty() || capsule.length() + capsule.width <= tolerance;
            let is_reached = |row: &u32| chord_squared(at, rows[*row as usize]) < key;
            if is_last || near.iter().all(is_reached) {
                sets.offer(&near, || Spot::At(at));
                continue;
            }
            sets.offer(&Vec::from_iter(near.iter().copied().filter(is_reached)), || Spot::At(at));
        }
        open.extend(parts.into_iter().map(|part| (part, near.clone())));
    }
    Some(())
}

/// The site on the border whose farthest of these rows is nearest.
pub(crate) fn least_centre(border: Border, rows: &[Vector]) -> Option<Vector> {
    let floor = |piece: &Capsule| rows.iter().map(|&row| piece.nearest(row)).fold(0.0, f64::max);
    let farthest = |at| rows.iter().map(|&row| chord_squared(at, row)).fold(0.0, f64::max);
    match *rows {
        [row] => border.nearest(row, &[], |_| true),
        _ => border.least(|piece| Some((floor(piece), 0.5)), |at| farthest(at).sqrt()),
    }
}
