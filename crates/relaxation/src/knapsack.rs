//! The most that a site with a capacity can earn: a knapsack of its points' surpluses.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{Quad, vectorized};

/// A 0–1 knapsack that takes more steps than this is given its fractional ceiling.
const MOST_STEPS: usize = 4000;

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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) point: usize,
    pub(crate) surplus: f64,
    pub(crate) load: f64,
}

/// A 0–1 knapsack, solved by the branch and bound of Horowitz and Sahni (1974).
#[derive(Debug, Default)]
pub(crate) struct Packer {
    pub(crate) items: Vec<Item>,
    /// The best packing found, as indices of the items.
    pub(crate) packed: Vec<usize>,
    trying: Vec<usize>,
    best: f64,
    steps: usize,
}

impl Packer {
    /// Packs the items, which it reorders, and returns a ceiling on any packing's surplus.
    pub(crate) fn pack(&mut self, capacity: f64) -> f64 {
        self.packed.clear();
        if self.items.iter().map(|item| item.load).sum::<f64>() <= capacity {
            self.packed.extend(0..self.items.len());
            return self.items.iter().map(|item| item.surplus).sum();
        }
        let density = |item: &Item| item.surplus / item.load;
        self.items.sort_unstable_by(|a, b| density(b).total_cmp(&density(a)));
        (self.best, self.steps) = (0.0, 0);
        self.extend(0, capacity, 0.0);
        if self.steps > MOST_STEPS { self.ceiling(0, capacity) } else { self.best }
    }

    /// Tries each item from `first` on as the next one in.
    fn extend(&mut self, first: usize, room: f64, surplus: f64) {
        if surplus > self.best {
            self.best = surplus;
            self.packed.clone_from(&self.trying);
        }
        for index in first..self.items.len() {
            let item = self.items[index];
            if item.load > room {
                continue;
            }
            self.steps += 1;
            if self.steps > MOST_STEPS || surplus + self.ceiling(index, room) <= self.best {
                return;
            }
            self.trying.push(index);
            self.extend(index + 1, room - item.load, surplus + item.surplus);
            self.trying.pop();
        }
    }

    /// Dantzig's bound on the items from `first` on.
    fn ceiling(&self, first: usize, mut room: f64) -> f64 {
        let mut surplus = 0.0;
        for item in &self.items[first..] {
            if item.load > room {
                return surplus + item.surplus * (room / item.load);
            }
            (surplus, room) = (surplus + item.surplus, room - item.load);
        }
        surplus
    }
}

#[cfg(test)]
mod tests {
    use pmedian_core::geom::derive_seed;

    use super::*;

    fn items(case: u64) -> (Vec<Item>, f64) {
        let draw = |key: u64, below: u64| (derive_seed(case, &[key]) % below) as f64;
        let item = |i: u64| Item {
            point: i as usize,
            surplus: 1.0 + draw(2 * i, 50),
            load: draw(2 * i + 1, 12),
        };
        ((0..12).map(item).collect(), draw(99, 70))
    }

    #[test]
    fn the_fractional_knapsack_is_dantzigs_from_any_guess() {
        for case in 0..300 {
            let (items, capacity) = items(case);
            let quads = |of: fn(&Item) -> f64| -> Vec<Quad> {
                items.chunks(4).map(|four| std::array::from_fn(|lane| of(&four[lane]))).collect()
            };
            let (surpluses, loads) = (quads(|item| item.surplus), quads(|item| item.load));
            let mut packer = Packer { items, ..Packer::default() };
            packer.pack(capacity);
            for guess in [0.0, 3.0, 1e3] {
                let found = fractional(&surpluses, &loads, capacity, guess, 0.0).value;
                assert!((found - packer.ceiling(0, capacity)).abs() < 1e-9, "case {case}");
            }
        }
    }

    #[test]
    fn the_whole_knapsack_is_the_best_subset() {
        for case in 0..300 {
            let (items, capacity) = items(case);
            let sum = |subset: usize, of: fn(&Item) -> f64| -> f64 {
                items.iter().filter(|item| subset >> item.point & 1 == 1).map(of).sum()
            };
            let fitting = (0..1 << 12).filter(|&subset| sum(subset, |item| item.load) <= capacity);
            let best = fitting.map(|subset| sum(subset, |item| item.surplus)).fold(0.0, f64::max);
            let mut packer = Packer { items, ..Packer::default() };
            assert_eq!(packer.pack(capacity), best, "case {case}");
        }
    }
}
