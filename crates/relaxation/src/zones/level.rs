//! Two searches for a level at which the zones open the right number of facilities.

use crate::prover::{Incumbent, StudyProver};

/// The levels that are tried before the search gives up.
const MOST_LEVELS: usize = 16;

/// For zones that fit together. The solutions seen with the wrong count: how many facilities each has to spare, and its cost.
#[derive(Default)]
pub(super) struct Levels(Vec<(f64, f64)>);

impl Levels {
    /// Notes a solution, and returns a level at which none of those seen beats the incumbent. There
    /// is none if the cost is not convex in the number of facilities here.
    pub(super) fn next(
        &mut self,
        spare: f64,
        cost: f64,
        best: &Incumbent,
        prover: &StudyProver,
    ) -> Option<f64> {
        self.0.push((spare, cost));
        let (own, target) = (best.cost() * prover.instance.scale, prover.target(best));
        let facilities = prover.instance.new_sites()? as f64;
        let range = |own: f64| {
            let even = |&(spare, cost): &(f64, f64)| ((own - cost) / spare, spare);
            let by_level = |a: &(f64, f64), b: &(f64, f64)| a.0.total_cmp(&b.0);
            let seen = self.0.iter().map(even);
            (
                seen.clone().filter(|even| even.1 > 0.0).max_by(by_level),
                seen.filter(|even| even.1 < 0.0).min_by(by_level),
            )
        };
        let level = match range(own) {
            (Some(low), Some(high)) if low.0 < high.0 => low.0.midpoint(high.0),
            (Some(_), Some(_)) => {
                let (low, high) = range(target);
                low.zip(high)
                    .filter(|(low, high)| low.0 < high.0)
                    .map(|(low, high)| low.0.midpoint(high.0))?
            }
            // On a map, what a facility saves falls as their number to the power 3/2.
            (Some((even, spare)), None) | (None, Some((even, spare))) => {
                even * (1.0 + 0.75 * spare / facilities)
            }
            (None, None) => return None,
        };
        (self.0.len() <= MOST_LEVELS && level >= 0.0).then_some(level)
    }
}

/// For zones that do not fit together, whose count says only which way the bound rises. A move
/// lengthens while the count errs on one side, and is halved when it changes sides.
pub(super) struct Stride {
    length: f64,
    spare: f64,
}

impl Stride {
    /// It starts from a small part of what a facility `earns`.
    pub(super) fn new(earns: f64) -> Self {
        Self { length: 0.03 * earns, spare: 0.0 }
    }

    /// The next move. The bound's slope in the level is the facilities to `spare`. No move aims at
    /// much more than the `room` that there is, or at a mere sliver of the `gap`.
    pub(super) fn next(&mut self, spare: f64, room: f64, gap: f64) -> f64 {
        if spare.abs() < 0.3 {
            return 0.0;
        }
        self.length *= if spare * self.spare < 0.0 { 0.5 } else { 1.4 };
        self.length = self.length.min(1.5 * room.max(0.01 * gap) / spare.abs());
        self.spare = spare;
        if self.length * spare.abs() > 0.05 * gap { self.length.copysign(spare) } else { 0.0 }
    }
}
