//! Descent to a local optimum: one pass assigns the points, and each site takes one step.
//!
//! The step is Weiszfeld's, lengthened, with one change. The point that pulls hardest keeps its
//! true kink while the others become springs, so a site lands on a demand point in one step when
//! that is right, and leaves it when it is not.

use fearless_simd::{f32x4, f32x8, prelude::*, u32x8};
use pmedian_core::{PLANE, vectorized};

use super::{FIXED_SLOT, Layout, MAX_POINTS, Patch, SLOTS, WIDTH};

/// Weiszfeld's step is half of Newton's on an even cluster; anything below 2 still descends.
const OVERSTEP: f32 = 1.8;
const MAX_PASSES: usize = 100;
/// A descent gives up when this many passes like its last would not reach its target.
const PATIENCE: f32 = 4.0;
/// Nearer points pull as if from here, which keeps the others' pull within the precision.
const NEAREST: f32 = 1e-4;
const INDEX_BITS: u32 = MAX_POINTS as u32 - 1;
/// Successive points mostly share a site; sums in turn keep each add from waiting on the last.
const TURNS: usize = 4;

/// What each site's points add up to.
#[repr(align(32))]
struct Pulls {
    /// Σ pull × (coordinates, 1), where pull is weight / distance.
    sums: [[[f32; 4]; TURNS]; SLOTS],
    /// The bits of the hardest pull, whose lowest are its point's index.
    hardest: [u32; SLOTS],
}

impl<const D: usize> Patch<D> {
    /// Descends until a pass saves under the fraction `tolerance`, or `target` looks out of reach.
    pub(super) fn descend(&self, layout: &mut Layout<D>, tolerance: f32, target: f32) {
        vectorized!(simd => self.descend_with(simd, layout, tolerance, target));
    }

    #[inline(always)]
    fn descend_with<S: Simd>(&self, simd: S, layout: &mut Layout<D>, tolerance: f32, target: f32) {
        let mut pulls = Pulls { sums: [[[0.0; 4]; TURNS]; SLOTS], hardest: [0; SLOTS] };
        let mut trial = *layout;
        layout.cost = f32::INFINITY;

        for _ in 0..MAX_PASSES {
            trial.cost = self.assign(simd, &trial, &mut pulls);
            let saved = layout.cost - trial.cost;
            if saved > 0.0 {
                *layout = trial;
            }
            if !(saved > tolerance * trial.cost && trial.cost - PATIENCE * saved < target) {
                break;
            }
            self.step(simd, &mut trial, &mut pulls);
        }
    }

    #[inline(always)]
    fn assign<S: Simd>(&self, simd: S, layout: &Layout<D>, pulls: &mut Pulls) -> f32 {
        let mut cost = f32x8::splat(simd, 0.0);
        let mut indices = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        let (mut all_slots, mut all_pulls) = ([0; 128], [0; 128]);
        // In batches, so that the scalar sums never wait for a square root.
        for (octets, points) in self.octets.chunks(128 / WIDTH).zip(self.points.chunks(128)) {
            let outputs = all_slots
                .as_chunks_mut::<WIDTH>()
                .0
                .iter_mut()
                .zip(all_pulls.as_chunks_mut::<WIDTH>().0);
            for (octet, (slots_out, pulls_out)) in octets.iter().zip(outputs) {
                // The slot rides in the low bits of the squared chord, so one minimum finds both.
                let mut least = u32x8::splat(simd, u32::MAX);
                let (mut slots, one) = (u32x8::splat(simd, 0), u32x8::splat(simd, 1));
                for slot in 0..layout.count.min(SLOTS) {
                    least = least.min(
                        octet.squared_chords(simd, layout, slot).to_bits() & !FIXED_SLOT | slots,
                    );
                    slots += one;
                }
                let mut slots = least & FIXED_SLOT;
                let squared = f32x8::from_bits(least & !FIXED_SLOT);
                let (mut distance, growth) = self.span(squared);
                let weight = f32x8::load_array_ref(simd, &octet.weight);
                let pull = if D == PLANE {
                    weight / distance.max(NEAREST)
                } else {
                    weight * growth / squared.sqrt().max(NEAREST)
                };
                if self.has_fixed {
                    let to_fixed = f32x8::load_array_ref(simd, &octet.to_fixed);
                    slots =
                        distance.simd_lt(to_fixed).select(slots, u32x8::splat(simd, FIXED_SLOT));
                    distance = distance.min(to_fixed);
                }
                cost += weight * distance;
                slots.store_array(slots_out);
                (pull.to_bits() & !INDEX_BITS | indices).store_array(pulls_out);
                indices += WIDTH as u32;
            }
            for (i, (point, (&slot, &pull))) in
                points.iter().zip(all_slots.iter().zip(&all_pulls)).enumerate()
            {
                let slot = slot as usize % SLOTS;
                let sum = &mut pulls.sums[slot][i % TURNS];
                (f32x4::load_array_ref(simd, sum)
                    + f32x4::load_array_ref(simd, point) * f32::from_bits(pull))
                .store_array(sum);
                pulls.hardest[slot] = pulls.hardest[slot].max(pull);
            }
        }
        cost.reduce_sum()
    }

    /// Moves every site, and clears the pulls for the next pass.
    #[inline(always)]
    fn step<S: Simd>(&self, simd: S, layout: &mut Layout<D>, pulls: &mut Pulls) {
        let zero = f32x8::splat(simd, 0.0);
        for first in (0..layout.count.min(SLOTS)).step_by(WIDTH) {
            let (mut springs, mut anchors, mut holds) =
                ([[0.0; WIDTH]; 4], [[0.0; WIDTH]; D], [0.0; WIDTH]);
            for (lane, slot) in (first..layout.count.min(SLOTS)).take(WIDTH).enumerate() {
                let hardest = std::mem::take(&mut pulls.hardest[slot]);
                let anchor = (hardest & INDEX_BITS) as usize;
                let mut rest =
                    f32x4::load_array_ref(simd, &self.points[anchor]) * -f32::from_bits(hardest);
                for sum in std::mem::take(&mut pulls.sums[slot]) {
                    rest += f32x4::load_array(simd, sum);
                }
                for (springs, value) in springs.iter_mut().zip(rest.to_array()) {
                    springs[lane] = value;
                }
                for (anchors, value) in anchors.iter_mut().zip(self.points[anchor]) {
                    anchors[lane] = value;
                }
                holds[lane] = self.weights[anchor];
            }
            let stiffness = f32x8::load_array(simd, springs[3]).max(0.0) * (1.0 / OVERSTEP);
            // The force of the springs on a site that stood at its anchor.
            let (mut forces, mut squared) = ([zero; D], zero);
            for k in 0..D {
                let site = f32x8::from_slice(simd, &layout.at[k][first..first + WIDTH]);
                forces[k] = f32x8::load_array(simd, springs[k]) - site * stiffness * OVERSTEP;
            }
            self.keep_tangent(simd, layout, first, &mut forces);
            for k in 0..D {
                let site = f32x8::from_slice(simd, &layout.at[k][first..first + WIDTH]);
                forces[k] += (site - f32x8::load_array(simd, anchors[k])) * stiffness;
                squared += forces[k] * forces[k];
            }
            let (force, hold) = (squared.sqrt(), f32x8::load_array(simd, holds));
            let gives = force.simd_gt(hold) & (force * stiffness).simd_gt(1e-30);
            let stretch = gives.select((force - hold) / (force * stiffness), zero);
            for k in 0..D {
                let moved = f32x8::load_array(simd, anchors[k]) + forces[k] * stretch;
                moved.clamp(-1e15, 1e15).store_slice(&mut layout.at[k][first..first + WIDTH]);
            }
            if D != PLANE {
                self.return_to_sphere(simd, layout, first);
            }
        }
    }

    /// Moves eight sites up or down onto the sphere, from their small offsets alone.
    #[inline(always)]
    fn return_to_sphere<S: Simd>(&self, simd: S, layout: &mut Layout<D>, first: usize) {
        let (unit, zero) = (self.unit as f32, f32x8::splat(simd, 0.0));
        // A site's squared length is 1 + unit × excess.
        let (mut sites, mut up, mut excess) = ([zero; D], [zero; D], zero);
        for k in 0..D {
            sites[k] = f32x8::from_slice(simd, &layout.at[k][first..first + WIDTH]);
            up[k] = sites[k] * unit + self.origin[k] as f32;
            excess += sites[k] * (up[k] + self.origin[k] as f32);
        }
        let squared = (excess * unit + 1.0).max(1e-6);
        let height = excess / (squared + squared.sqrt());
        for k in 0..D {
            let lowered = sites[k] - up[k] * height;
            lowered.clamp(-1e15, 1e15).store_slice(&mut layout.at[k][first..first + WIDTH]);
        }
    }

    /// On the sphere, removes from each site's force the part that points up or down.
    #[inline(always)]
    fn keep_tangent<S: Simd>(
        &self,
        simd: S,
        layout: &Layout<D>,
        first: usize,
        forces: &mut [f32x8<S>; D],
    ) {
        if D == PLANE {
            return;
        }
        let mut up = *forces;
        let mut along = f32x8::splat(simd, 0.0);
        for k in 0..D {
            up[k] = f32x8::from_slice(simd, &layout.at[k][first..first + WIDTH]) * self.unit as f32
                + self.origin[k] as f32;
            along += up[k] * forces[k];
        }
        for k in 0..D {
            forces[k] -= up[k] * along;
        }
    }
}
