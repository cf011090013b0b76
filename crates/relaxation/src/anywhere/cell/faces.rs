//! The faces into which circles cut a surveyed cell, and the earnings at their corners.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{LANES, Quad, vectorized};

use super::{Disc, Earnings, Slopes};
use crate::packer::Item;

/// The cell is cut along the discs with the largest jumps; the others count in full.
const MOST_DISCS: usize = 8;

impl<const D: usize> Earnings<'_, D> {
    /// A ceiling on the earnings on part of the surveyed cell, which need be close only if it is above
    /// `enough`. If circles cross there, also a place on the face that earns too much, from −1 to 1
    /// east and north: the cell's centre may never lie on a face as thin as that of touching discs.
    pub(super) fn ceiling(
        &self,
        slopes: &mut Slopes,
        part: &[[f64; 2]],
        enough: f64,
    ) -> (f64, Option<[f64; 2]>) {
        let ceiling = self.on_face(slopes, part, enough);
        let mut discs = std::mem::take(&mut slopes.discs);
        if discs.len() > MOST_DISCS {
            discs.select_nth_unstable_by(MOST_DISCS, |a, b| b.jump.total_cmp(&a.jump));
            discs.truncate(MOST_DISCS);
        }
        discs.sort_unstable_by(|a, b| b.jump.total_cmp(&a.jump));
        let may_help =
            ceiling > enough && ceiling - discs.iter().map(|disc| disc.jump).sum::<f64>() <= enough;
        let found = match may_help.then(|| self.cut(slopes, part, &discs, enough)) {
            Some(Ok(lower)) => (lower, None),
            Some(Err([s, t])) => (ceiling, Some([s + t, s - t])),
            None => (ceiling, None),
        };
        slopes.discs = discs;
        found
    }

    /// A ceiling of at most `enough` on a face that is above it with all its jumps, or else the
    /// middle of a part that stays above.
    fn cut(
        &self,
        slopes: &mut Slopes,
        face: &[[f64; 2]],
        discs: &[Disc],
        enough: f64,
    ) -> Result<f64, [f64; 2]> {
        let Some((disc, rest)) = discs.split_first() else {
            return Err([0, 1]
                .map(|k| face.iter().map(|corner| corner[k]).sum::<f64>() / face.len() as f64));
        };
        let (within, beyond) = (clip(face, disc.line), clip(face, disc.line.map(|term| -term)));
        if beyond.is_empty() {
            return self.cut(slopes, face, rest, enough);
        }
        let bounded = |slopes: &mut Slopes, part: &[[f64; 2]]| {
            let low = |most: f64, &corner| {
                Some(most.max(self.at_corner(slopes, corner, enough))).filter(|&it| it <= enough)
            };
            let ceiling = part.iter().try_fold(f64::NEG_INFINITY, low);
            ceiling.map_or_else(|| self.cut(slopes, part, rest, enough), Ok)
        };
        let within = bounded(slopes, &within)?;
        let (block, lane) = (disc.index / LANES, disc.index % LANES);
        let level = slopes.affine[block][0][lane];
        slopes.affine[block][0][lane] -= disc.penalty;
        let beyond = bounded(slopes, &beyond);
        slopes.affine[block][0][lane] = level;
        Ok(within.max(beyond?))
    }

    /// The corner of a face that may earn most, from −1 to 1 east and north, if that is too much.
    pub(super) fn best_corner(
        &self,
        slopes: &mut Slopes,
        face: &[[f64; 2]],
        enough: f64,
    ) -> Option<[f64; 2]> {
        let valued = face.iter().map(|&corner| (self.at_corner(slopes, corner, enough), corner));
        let (value, [s, t]) = valued.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (value > enough).then_some([s + t, s - t])
    }

    fn on_face(&self, slopes: &mut Slopes, face: &[[f64; 2]], enough: f64) -> f64 {
        let higher =
            |most: f64, &corner| most.max(self.at_corner(slopes, corner, enough.max(most)));
        face.iter().fold(f64::NEG_INFINITY, higher)
    }

    fn at_corner(&self, slopes: &mut Slopes, [s, t]: [f64; 2], enough: f64) -> f64 {
        slopes.surpluses.resize(slopes.affine.len(), Quad::default());
        vectorized!(simd => for (surplus, [level, rising, falling]) in slopes.surpluses.iter_mut().zip(&slopes.affine) {
            let slope = f64x4::load_array_ref(simd, rising) * s + f64x4::load_array_ref(simd, falling) * t;
            (f64x4::load_array_ref(simd, level) - slope).store_array(surplus);
        });
        self.earnings(slopes, enough)
    }

    /// A ceiling on the earnings from the slopes' surpluses.
    pub(super) fn earnings(&self, slopes: &mut Slopes, enough: f64) -> f64 {
        let (ceiling, may_be_less) = if self.room.is_free() {
            let sum = vectorized!(simd => {
                let mut sum = f64x4::splat(simd, 0.0);
                for surplus in &slopes.surpluses {
                    sum += f64x4::load_array_ref(simd, surplus).max(0.0);
                }
                sum.reduce_sum()
            });
            (sum, !self.pairs.is_empty())
        } else {
            let ceiling =
                self.room.ceiling(&slopes.surpluses, &slopes.loads, slopes.shadow_price, enough);
            slopes.shadow_price = ceiling.shadow_price;
            (ceiling.value, self.whole)
        };
        if !may_be_less || ceiling <= enough {
            return ceiling;
        }
        slopes.packer.items.clear();
        for (&block, surpluses) in slopes.blocks.iter().zip(&slopes.surpluses) {
            let lanes = (block as usize * LANES..).zip(surpluses).zip(self.loads[block as usize]);
            let items = lanes.map(|((point, &surplus), load)| Item { point, surplus, load });
            slopes.packer.items.extend(items.filter(|item| item.surplus > 0.0));
        }
        // A ceiling that the packer rounds must not come out above what is enough.
        self.pairs.pack(&mut slopes.packer, self.room.capacity, enough - 1e-12 * ceiling)
    }
}

/// The part of a convex face where an affine function is not positive, and a hair more, so that
/// rounding loses no sliver.
pub(in crate::anywhere) fn clip(
    face: &[[f64; 2]],
    [level, rising, falling]: [f64; 3],
) -> Vec<[f64; 2]> {
    let hair = 64.0 * f64::EPSILON * (level.abs() + rising.abs() + falling.abs());
    let height = |[s, t]: [f64; 2]| level + s * rising + t * falling - hair;
    let mut part = Vec::with_capacity(face.len() + 1);
    for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
        let (start, end) = (height(from), height(to));
        if start <= 0.0 {
            part.push(from);
        }
        if (start <= 0.0) != (end <= 0.0) {
            part.push([0, 1].map(|k| from[k] + start / (start - end) * (to[k] - from[k])));
        }
    }
    part
}
