//! A small problem in single precision: the search's inner engine.
//!
//! A patch has few enough points and sites that every pass tries all pairs, eight points at a
//! time, in about a microsecond. Its answers are proposals, which callers finish in `f64`.

mod descend;
mod swap;
#[cfg(test)]
mod tests;
mod walk;

use fearless_simd::{f32x8, prelude::*};
use pmedian_core::{PLANE, Site, Spot, chord_squared, project};

pub(crate) use walk::Walk;

const WIDTH: usize = 8;
/// A point's index must fit the low bits of an `f32`; see `descend`.
pub(crate) const MAX_POINTS: usize = 1 << 11;
const SLOTS: usize = 32;
pub(crate) const MAX_SITES: usize = SLOTS - 1;
/// The slot that stands for the fixed facilities.
const FIXED_SLOT: u32 = MAX_SITES as u32;

/// Eight points, a coordinate at a time.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Octet<const D: usize> {
    at: [[f32; WIDTH]; D],
    weight: [f32; WIDTH],
    to_fixed: [f32; WIDTH],
}

/// Sites in a patch's coordinates, and their cost.
#[derive(Clone, Copy)]
struct Layout<const D: usize> {
    at: [[f32; SLOTS]; D],
    count: usize,
    cost: f32,
}

/// Points shifted and scaled so that a typical one is about 1 from the origin.
pub(crate) struct Patch<const D: usize> {
    octets: Vec<Octet<D>>,
    /// Each point's coordinates, with 1 in the last place.
    points: Vec<[f32; 4]>,
    weights: Vec<f32>,
    has_fixed: bool,
    origin: Site<D>,
    unit: f64,
    total_weight: f64,
    service: swap::Service,
}

impl<const D: usize> Patch<D> {
    /// The patch of from 1 to [`MAX_POINTS`] points.
    pub(crate) fn new(spots: &[Spot<D>]) -> Self {
        let total_weight: f64 = spots.iter().map(|spot| spot.weight).sum();
        // Medians, since one remote point would draw a mean away from where the digits are needed.
        let origin = project(std::array::from_fn(|k| {
            let mut values: Vec<f64> =
                spots.iter().step_by(spots.len().div_ceil(15)).map(|spot| spot.at[k]).collect();
            *values
                .select_nth_unstable_by(
                    spots.len().div_ceil(spots.len().div_ceil(15)) / 2,
                    f64::total_cmp,
                )
                .1
        }));
        let spread: f64 =
            spots.iter().map(|spot| spot.weight * chord_squared(spot.at, origin).sqrt()).sum();
        let unit = if spread > 0.0 { spread / total_weight } else { 1.0 };
        let mut patch = Self {
            octets: Vec::with_capacity(spots.len().div_ceil(WIDTH)),
            points: Vec::with_capacity(spots.len()),
            weights: spots
                .iter()
                .map(|spot| (spot.weight / total_weight).max(1e-15) as f32)
                .collect(),
            has_fixed: spots[0].to_fixed.is_finite(),
            origin,
            unit,
            total_weight,
            service: swap::Service::new(spots.len()),
        };
        for spot in spots {
            patch.points.push(patch.local(spot.at));
        }
        for first in (0..spots.len()).step_by(WIDTH) {
            let lanes: [usize; WIDTH] =
                std::array::from_fn(|lane| (first + lane).min(spots.len() - 1));
            patch.octets.push(Octet {
                at: std::array::from_fn(|k| lanes.map(|i| patch.points[i][k])),
                weight: std::array::from_fn(|lane| {
                    patch.weights.get(first + lane).copied().unwrap_or(0.0)
                }),
                to_fixed: lanes.map(|i| (spots[i].to_fixed / unit).min(1e18) as f32),
            });
        }
        patch
    }

    fn local(&self, site: Site<D>) -> [f32; 4] {
        let mut local = [0.0, 0.0, 0.0, 1.0];
        (0..D).for_each(|k| {
            local[k] = ((site[k] - self.origin[k]) / self.unit).clamp(-1e15, 1e15) as f32
        });
        local
    }

    fn sites_of(&self, layout: &Layout<D>) -> Vec<Site<D>> {
        let site = |slot: usize| {
            std::array::from_fn(|k| self.origin[k] + self.unit * f64::from(layout.at[k][slot]))
        };
        (0..layout.count).map(site).map(project).collect()
    }

    /// The distance that spans a squared chord, and the factor by which it grows faster than it.
    ///
    /// On the sphere this is the arc's series in the chord, with its third term raised to stand
    /// for the rest: within 0.2 % up to a right angle.
    #[inline(always)]
    fn span<S: Simd>(&self, squared: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
        let chord = squared.sqrt();
        if D == PLANE {
            return (chord, f32x8::splat(squared.simd, 1.0));
        }
        let (second, third) = (1.0 / 24.0, 0.0068);
        let square = squared * (self.unit * self.unit) as f32;
        let stretch = square * (square * third + second) + 1.0;
        (chord * stretch, square * (square * (5.0 * third) + 3.0 * second) + 1.0)
    }
}

impl<const D: usize> Octet<D> {
    /// The squared chords from the points to the site in a slot.
    #[inline(always)]
    fn squared_chords<S: Simd>(&self, simd: S, layout: &Layout<D>, slot: usize) -> f32x8<S> {
        let first = f32x8::load_array_ref(simd, &self.at[0]) - layout.at[0][slot];
        let mut sum = first * first;
        for k in 1..D {
            let offset = f32x8::load_array_ref(simd, &self.at[k]) - layout.at[k][slot];
            sum += offset * offset;
        }
        sum
    }
}

impl<const D: usize> Layout<D> {
    const EMPTY: Self = Self { at: [[0.0; SLOTS]; D], count: 0, cost: f32::INFINITY };

    fn set(&mut self, slot: usize, point: [f32; 4]) {
        (0..D).for_each(|k| self.at[k][slot] = point[k]);
    }

    fn push(&mut self, point: [f32; 4]) {
        self.set(self.count, point);
        self.count += 1;
    }

    fn remove(&mut self, slot: usize) {
        self.count -= 1;
        self.at.iter_mut().for_each(|values| values[slot] = values[self.count]);
    }
}
