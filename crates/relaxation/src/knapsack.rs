//! The most that a site with a capacity can earn: a knapsack of its points' surpluses.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{Quad, vectorized};

/// A ceiling on a fractional knapsack, from a shadow price on its capacity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ceiling {
    pub(crate) value: f64,
    pub(crate) shadow_price: f64,
}

/// What a site can take. Each unit beyond its least load costs the load price.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Room {
    pub(crate) capacity: f64,
    pub(crate) min_load: f64,
    pub(crate) load_price: f64,
}

impl Room {
    /// Whether a point's surplus is all that a site gains from it.
    pub(crate) fn is_free(self) -> bool {
        self.capacity.is_infinite() && self.load_price == 0.0
    }

    /// What a ceiling adds for the room, at this shadow price.
    #[inline(always)]
    pub(crate) fn paid_at(self, shadow_price: f64) -> f64 {
        let beyond = shadow_price - self.load_price;
        shadow_price.min(self.load_price) * self.min_load
            + if beyond > 0.0 { beyond * self.capacity } else { 0.0 }
    }

    /// The limit that binds if so much load is worth the load price, and what the load up to that
    /// limit pays.
    #[inline(always)]
    pub(crate) fn binding(self, load: f64) -> Option<(f64, f64)> {
        match load {
            _ if load > self.capacity => {
                Some((self.capacity, self.load_price * (self.capacity - self.min_load)))
            }
            _ if load < self.min_load => Some((self.min_load, 0.0)),
            _ => None,
        }
    }

    /// [`fractional`], in this room.
    pub(crate) fn ceiling(
        self,
        surpluses: &[Quad],
        loads: &[Quad],
        guess: f64,
        enough: f64,
    ) -> Ceiling {
        let Self { capacity, min_load, load_price } = self;
        if load_price == 0.0 {
            return fractional(surpluses, loads, capacity, guess, enough);
        }
        let (gain, load) = vectorized!(simd => taken(simd, surpluses, loads, load_price));
        let Some((limit, paid)) = self.binding(load) else {
            return Ceiling { value: gain + load_price * min_load, shadow_price: load_price };
        };
        let ceiling = fractional(surpluses, loads, limit, guess, enough + paid);
        Ceiling { value: ceiling.value - paid, ..ceiling }
    }
}

/// The least over ν ≥ 0 of `ν · capacity + Σ max(0, surplus − ν · load)`, or any value of that
/// which is at most `enough`. It starts from the guess `shadow_price`.
///
/// The function is convex and piecewise linear, so Kelley's cutting planes end at its least value.
/// Each step is one vector pass, which is several times quicker than sorting the items.
pub(crate) fn fractional(
    surpluses: &[Quad],
    loads: &[Quad],
    capacity: f64,
    mut shadow_price: f64,
    enough: f64,
) -> Ceiling {
    // Lines under the function, as their value at 0 and their slope.
    let (mut falling, mut rising) = (None, (0.0, capacity));
    let mut best = Ceiling { value: f64::INFINITY, shadow_price };
    for _ in 0..64 {
        let (gain, load) = vectorized!(simd => taken(simd, surpluses, loads, shadow_price));
        let value = shadow_price * capacity + gain;
        if value < best.value {
            best = Ceiling { value, shadow_price };
        }
        let line = (gain + shadow_price * load, capacity - load);
        if line.1 < 0.0 {
            falling = Some(line)
        } else {
            rising = line
        }
        let next = falling.map_or(0.0, |falling| (falling.0 - rising.0) / (rising.1 - falling.1));
        if best.value <= enough.max((rising.0 + next * rising.1) * (1.0 + 1e-13)) {
            break;
        }
        shadow_price = next.max(0.0);
    }
    best
}

/// What the items that are worth their shadow price gain beyond it, and their load.
#[inline(always)]
fn taken<S: Simd>(simd: S, surpluses: &[Quad], loads: &[Quad], shadow_price: f64) -> (f64, f64) {
    let zero = f64x4::splat(simd, 0.0);
    let (mut gain, mut taken) = (zero, zero);
    for (surplus, load) in surpluses.iter().zip(loads) {
        let load = f64x4::load_array_ref(simd, load);
        let rest = f64x4::load_array_ref(simd, surplus) - load * shadow_price;
        gain += rest.max(zero);
        taken += rest.simd_gt(zero).select(load, zero);
    }
    (gain.reduce_sum(), taken.reduce_sum())
}

#[cfg(test)]
mod tests {
    use pmedian_core::geom::derive_seed;

    use super::*;

    #[test]
    fn the_fractional_knapsack_is_dantzigs_from_any_guess() {
        for case in 0..300 {
            let draw = |key: u64, below: u64| (derive_seed(case, &[key]) % below) as f64;
            let mut items: Vec<[f64; 2]> =
                (0..12).map(|i| [1.0 + draw(2 * i, 50), draw(2 * i + 1, 12)]).collect();
            let [surpluses, loads] = [0, 1].map(|of| -> Vec<Quad> {
                items.chunks(4).map(|four| std::array::from_fn(|lane| four[lane][of])).collect()
            });
            items.sort_by(|a, b| (b[0] / b[1]).total_cmp(&(a[0] / a[1])));
            let capacity = draw(99, 70);
            let (mut room, mut dantzig) = (capacity, 0.0);
            for [surplus, load] in items {
                let share = if load <= room { 1.0 } else { room / load };
                (room, dantzig) = (room - share * load, dantzig + share * surplus);
            }
            for guess in [0.0, 3.0, 1e3] {
                let found = fractional(&surpluses, &loads, capacity, guess, 0.0).value;
                assert!((found - dantzig).abs() < 1e-9, "case {case}");
            }
        }
    }
}
