//! New facilities, and how far the farthest row is from them.

use pmedian_kernel::project;

use crate::effort::Effort;
use crate::ground::{Ground, Keys, Spot};
use crate::shortfall::Short;

/// From this many facilities on, the first plan is eased, in so many steps.
const EASED_FROM: usize = 50;
const EASINGS: usize = 60;

#[derive(Clone)]
pub(crate) struct Sites {
    /// They may be fewer than there are to place.
    pub(crate) spots: Vec<Spot>,
    /// The key of the farthest row.
    pub(crate) longest: f64,
}

impl Sites {
    /// These sites, and the farthest row of each that has any beyond the radius.
    pub(crate) fn measured(
        ground: &Ground,
        mut spots: Vec<Spot>,
        radius: f64,
        effort: &mut Effort,
    ) -> (Self, Vec<Short>) {
        if ground.model.is_listed() {
            let number = |spot: &Spot| if let Spot::Listed(site) = *spot { site } else { 0 };
            spots.sort_by_key(number);
            spots.dedup();
        }
        let mut far = ground.short_rows(spots.iter().map(|&spot| (spot, 1.0)), 0.0, effort);
        let longest = far.first().map_or(0.0, |short| short.key);
        far.retain(|short| short.key >= radius);
        (Self { spots, longest }, far)
    }

    /// Adds facilities beside the farthest rows (Gonzalez, 1985), many at a time, while there are
    /// any to place and they help. Also returns those rows.
    pub(crate) fn filled(
        ground: &Ground,
        spots: Vec<Spot>,
        effort: &mut Effort,
    ) -> (Self, Vec<u32>) {
        let (mut sites, mut far) = Self::measured(ground, spots, f64::MIN_POSITIVE, effort);
        let mut rows = Vec::new();
        loop {
            let (count, mut spots) = (sites.spots.len(), sites.spots);
            // Few at a time near the end, since neighbouring sites' farthest rows may lie together.
            let (left, is_hurried) = (ground.new - count, effort.is_stopped());
            let worst = far.iter().take_while(|it| is_hurried || it.key >= 0.5 * sites.longest);
            for short in worst.take(if is_hurried { left } else { left.div_ceil(2) }) {
                spots.extend(ground.centred(None, &[short.row]));
                rows.push(short.row);
            }
            (sites, far) = Self::measured(ground, spots, f64::MIN_POSITIVE, effort);
            if sites.spots.len() == count {
                rows.extend(far.first().map(|short| short.row));
                rows.sort_unstable();
                rows.dedup();
                return (sites, rows);
            }
        }
    }

    /// Moves each facility towards its farthest row, in ever shorter steps (Bădoiu and Clarkson).
    /// With many facilities and many rows to each, the first trial takes far longer than this.
    pub(crate) fn eased(mut self, ground: &Ground, effort: &mut Effort) -> Self {
        let Keys::Straight { rows, .. } = &ground.keys else { return self };
        if ground.new < EASED_FROM || rows.len() < EASED_FROM * ground.new {
            return self;
        }
        let mut at: Vec<_> = self.spots.iter().map(|&spot| ground.vector(spot)).collect();
        for step in 0..EASINGS {
            if effort.is_stopped() {
                break;
            }
            let share = 0.25 * (1.0 - step as f64 / EASINGS as f64);
            for far in ground.short_rows(at.iter().map(|&it| (Spot::At(it), 1.0)), 0.0, effort) {
                let Some(new) = far.site.checked_sub(ground.model.fixed) else { continue };
                let (from, to) = (at[new], rows[far.row as usize]);
                let moved = [0, 1, 2].map(|k| from[k] + share * (to[k] - from[k]));
                at[new] = if ground.ruler.is_sphere() { project(moved) } else { moved };
            }
        }
        let spots = at.iter().zip(&self.spots).map(|(&at, &old)| ground.nearest_to(at, old));
        let eased = Self::filled(ground, spots.collect(), effort).0;
        self.improve(eased);
        self
    }

    pub(crate) fn improve(&mut self, other: Self) {
        if other.longest < self.longest {
            *self = other;
        }
    }
}
