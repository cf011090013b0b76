//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008).
//!
//! A facility pays a cut's toll for each pair of its members that it serves. All facilities together
//! pay at most `⌊members / 2⌋` tolls, so the bound stays true once that many come off it.

use crate::Cut;
use crate::blocks::{LANES, Lanes};
use crate::rounding::add_down;

/// A row's parts may add up to this much over 1.
const OVER: f64 = 1e-12;

/// Says what is wrong with a leaf's cuts, if anything is.
pub(crate) fn check(cuts: &[Cut], rows: usize) -> Result<(), String> {
    for (Cut { members, toll }, number) in cuts.iter().zip(1..) {
        let fault = if !(1..=LANES).contains(&members.len()) {
            format!("has {} rows, but may have from 1 to {LANES}", members.len())
        } else if !(0.0..=f64::MAX).contains(toll) {
            format!("has a toll of {toll:?}, which must be finite and not negative")
        } else if let Some((row, _)) = members.iter().find(|(row, _)| *row >= rows) {
            format!("has row {}, but the demand has {rows}", row.saturating_add(1))
        } else if let Some((row, part)) = members.iter().find(|it| !(0.0..).contains(&it.1)) {
            format!("has a part of {part:?} of row {}, which must be from 0 to 1", row + 1)
        } else {
            continue;
        };
        return Err(format!("cut {number} {fault}"));
    }
    match left_plain(cuts, rows).iter().position(|&left| left < -OVER) {
        Some(row) => Err(format!("the parts of row {} in its cuts add up to over 1", row + 1)),
        None => Ok(()),
    }
}

/// The part of each row that is in no cut, rounded up. Empty if there is no cut.
pub(crate) fn left_plain(cuts: &[Cut], rows: usize) -> Vec<f64> {
    let mut taken = vec![0.0; if cuts.is_empty() { 0 } else { rows }];
    for &(row, part) in cuts.iter().flat_map(|cut| &cut.members) {
        taken[row] = add_down(taken[row], part);
    }
    taken.into_iter().map(|taken| -add_down(taken, -1.0)).collect()
}

/// The most that all facilities together pay in tolls.
pub(crate) fn tolls(cuts: &[Cut]) -> f64 {
    cuts.iter().map(|cut| (cut.members.len() / 2) as f64 * cut.toll).sum()
}

/// The most that a site gains from any set of a cut's members, after its tolls. It is convex and
/// rising in their surpluses, so a cell's corners bound it as they bound a sum.
pub(crate) fn gain(mut surpluses: Lanes, toll: f64) -> f64 {
    surpluses.sort_unstable_by(|a, b| b.total_cmp(a));
    let pairs = surpluses[1..].chunks(2).map(|pair| (pair.iter().sum::<f64>() - toll).max(0.0));
    surpluses[0] + pairs.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::RngExt;

    use super::*;

    #[test]
    fn a_cut_gains_what_its_best_subset_does() {
        let mut rng = seeded_rng(7, &[]);
        for _ in 0..2_000 {
            let surpluses = [(); LANES].map(|()| f64::from(rng.random_range(-5..20).max(0)));
            let toll = f64::from(rng.random_range(0..30));
            let of = |set: u32| {
                let served = (0..LANES).filter(|lane| set >> lane & 1 == 1);
                served.map(|lane| surpluses[lane]).sum::<f64>()
                    - f64::from(set.count_ones() / 2) * toll
            };
            assert_eq!(gain(surpluses, toll), (0..1 << LANES).map(of).fold(0.0, f64::max));
        }
    }
}
