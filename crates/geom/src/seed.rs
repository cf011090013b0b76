//! One generator for each unit of work, so that results do not depend on threads.

use rand::SeedableRng;

/// The generator behind every random choice.
pub type SeededRng = rand_pcg::Pcg64Mcg;

/// A seed for the unit of work at these coordinates: a hash of them and of `seed`.
pub fn derive_seed(seed: u64, coordinates: &[u64]) -> u64 {
    coordinates.iter().fold(mix(seed), |state, &coordinate| mix(mix(state) ^ coordinate))
}

/// The generator for the unit of work at these coordinates.
pub fn seeded_rng(seed: u64, coordinates: &[u64]) -> SeededRng {
    SeededRng::seed_from_u64(derive_seed(seed, coordinates))
}

/// One step of SplitMix64 (Steele, Lea and Flood, 2014).
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
