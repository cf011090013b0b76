//! A floor under what a unit of weight costs to supply anywhere in a cell.

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{Block, LANES, Shape, site_at};
use pmedian_model::Supply;

use crate::ruler::LOWERED;

pub(super) struct Inbound<'a, const D: usize> {
    supply: &'a Supply<'a>,
    blocks: Vec<Block<D>>,
    /// The charge for a unit of distance between positions.
    slope: f64,
}

/// An affine function over a cell as [`pmedian_core::Floor`] has it, and the charge at the centre.
#[derive(Clone, Copy, Default)]
pub(super) struct Charge {
    pub(super) level: f64,
    pub(super) rising: f64,
    pub(super) falling: f64,
    pub(super) centre: f64,
}

impl Charge {
    /// At the lowest corner.
    pub(super) fn least(self) -> f64 {
        self.level - self.rising.abs().max(self.falling.abs())
    }
}

impl<'a, const D: usize> Inbound<'a, D> {
    /// There is none without sources. `length` is the study's distance for 1 between positions.
    pub(super) fn new(supply: &'a Supply<'a>, length: f64) -> Option<Self> {
        let sites: Vec<_> = supply.sources.iter().map(|it| site_at::<D>(it.position)).collect();
        let block = |sites: &[[f64; D]]| Block {
            at: std::array::from_fn(|k| std::array::from_fn(|lane| sites[lane % sites.len()][k])),
            weight: [1.0; LANES],
        };
        let blocks = sites.chunks(LANES).map(block).collect();
        (!sites.is_empty()).then_some(Self { supply, blocks, slope: supply.slope * length })
    }

    #[inline(always)]
    pub(super) fn floor<S: Simd>(&self, simd: S, shape: &Shape<D>) -> Charge {
        let mut charges = Vec::with_capacity(self.supply.sources.len());
        for (block, sources) in self.blocks.iter().zip(self.supply.sources.chunks(LANES)) {
            let floor = shape.floor(simd, block, f64x4::splat(simd, self.slope));
            charges.extend(sources.iter().enumerate().map(|(lane, source)| Charge {
                level: floor.level[lane] + source.surcharge * LOWERED,
                rising: floor.rising[lane],
                falling: floor.falling[lane],
                centre: floor.centre[lane] + source.surcharge * LOWERED,
            }));
        }
        let blend = |of: fn(&Charge) -> f64| self.supply.blend(|source| of(&charges[source]));
        let centre = blend(|it| it.centre);
        if self.supply.sources[0].share.is_some() {
            let (rising, falling) = (blend(|it| it.rising), blend(|it| it.falling));
            return Charge { level: blend(|it| it.level), rising, falling, centre };
        }
        // The floor of the source that is cheapest in the middle, lowered until none is below it.
        let best =
            charges.iter().copied().min_by(|a, b| a.level.total_cmp(&b.level)).unwrap_or_default();
        let level = |it: &Charge| {
            it.level - (it.rising - best.rising).abs().max((it.falling - best.falling).abs())
        };
        Charge { level: charges.iter().map(level).fold(best.level, f64::min), centre, ..best }
    }
}
