//! A ceiling on what a site earns from the points anywhere in a cell.
//!
//! With affine floors in place of distances the earnings are convex, with a knapsack too, so they
//! are greatest at a corner. A limit or a tier breaks that: a point's term jumps at its circle.
//! Each disc lies within the half-plane of its floor, so the cell is cut along those lines, and the
//! earnings are convex on each face.

mod faces;

use std::cell::RefCell;

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::geom::Point;
use pmedian_core::{Gains, LANES, Quad, Rect, Shape, Site, Terrain, chord_squared, vectorized};

use pmedian_study::Placement;
use pmedian_study::terms::Region;

use super::allowed::Allowed;
use super::inbound::Inbound;
use super::rows::Rules;
use crate::branch::Ban;
use crate::dual::Dual;
use crate::instance::Instance;
use crate::knapsack::Room;
use crate::packer::Packer;
use crate::pairs::Pairs;
use crate::ruler::{LOWERED, Straight};
pub(super) use faces::clip;

/// The corners of a cell, in which a floor is `level + s · rising + t · falling` at `[s, t]`.
pub(super) const CORNERS: [[f64; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];

/// The prices, as a site anywhere meets them.
pub(super) struct Earnings<'a, const D: usize> {
    straight: &'a Straight<D>,
    /// Less the surcharge. A row that no facility can take whole has none.
    prices: Vec<Quad>,
    loads: &'a [Quad],
    room: Room,
    inbound: Option<Inbound<'a, D>>,
    /// What a point of rate 1 pays for a unit of distance between positions.
    slope: f64,
    /// From the inside out, each tier's and the limit's distance between positions, and what a
    /// point of rate 1 pays on top beyond it.
    circles: Vec<(f64, f64)>,
    region: Option<&'a Region>,
    whole: bool,
    rules: Rules,
    pairs: Pairs,
}

/// A point whose circle may cross the cell.
#[derive(Clone, Copy)]
struct Disc {
    /// Its index in the slopes.
    index: usize,
    /// What it earns at most at its circle, and what it loses beyond.
    jump: f64,
    penalty: f64,
    /// Its floor less the reach, as level, rising and falling.
    line: [f64; 3],
}

/// The points' surpluses over one cell, as affine functions.
#[derive(Default)]
struct Slopes {
    /// The blocks that can earn anything there. The other lists follow this one.
    blocks: Vec<u32>,
    affine: Vec<[Quad; 3]>,
    centre: Vec<Quad>,
    loads: Vec<Quad>,
    surpluses: Vec<Quad>,
    discs: Vec<Disc>,
    packer: Packer,
    /// The last shadow price found, which starts the search for the next.
    shadow_price: f64,
}

thread_local! {
    /// Room to work in, which carries no result from one cell to the next.
    static SLOPES: RefCell<Slopes> = RefCell::default();
}

impl<const D: usize> Terrain<D> for Earnings<'_, D> {
    fn block_count(&self) -> usize {
        self.prices.len()
    }

    fn gains(&self, shape: &Shape<D>, listed: &[u32], shadow_price: f64, enough: f64) -> Gains {
        SLOPES.with_borrow_mut(|slopes| {
            slopes.shadow_price = shadow_price;
            self.survey(shape, listed, slopes);
            let (mut bound, mut face) = self.ceiling(slopes, &CORNERS, enough);
            let region = self.region.filter(|_| bound > enough);
            let allowed = region.map_or(Allowed::All, |region| Allowed::of(region, shape));
            match &allowed {
                Allowed::All => {}
                Allowed::Nothing => (bound, face) = (f64::NEG_INFINITY, None),
                Allowed::Part(part) => {
                    (bound, face) = self.ceiling(slopes, &part.face, enough);
                    face = face.or_else(|| self.best_corner(slopes, &part.face, enough));
                }
            }
            let (blocks, hint) = (slopes.blocks.clone(), slopes.shadow_price);
            let is_high = bound > enough
                && (matches!(allowed, Allowed::All)
                    || region.is_some_and(|it| it.allows(shape.chart)));
            let centre = if is_high { self.at_centre(slopes) } else { f64::NEG_INFINITY };
            let witness = face.map(|face| {
                let Rect { low, high } = shape.rect;
                let [x, y] = [0, 1].map(|k| {
                    let place = low[k] + 0.5 * (1.0 + face[k]) * (high[k] - low[k]);
                    place.min(high[k].next_down()).max(low[k])
                });
                let site = match &allowed {
                    Allowed::Part(part) => part.site_near(Point::new(x, y)),
                    _ => Point::new(x, y),
                };
                let place = [site.x, site.y];
                self.survey(&Shape::of(&Rect { low: place, high: place }), &blocks, slopes);
                (site, self.at_centre(slopes))
            });
            Gains { centre, bound, blocks, witness, hint }
        })
    }

    fn disc_radius(&self, centre: Site<D>, reach: [f64; 2], listed: &[u32]) -> f64 {
        let (mut moment, mut total) = (0.0, 0.0);
        let widest = self.circles.last().map_or(f64::INFINITY, |circle| circle.0);
        for &index in listed.iter().step_by(listed.len() / 8 + 1) {
            let block = &self.straight.cloud.blocks()[index as usize];
            for (lane, price) in self.prices[index as usize].into_iter().enumerate() {
                let radius = (price / block.weight[lane] / self.slope).min(widest);
                // A heavy point with a tiny disc must not have cells far from it split to its size.
                let at = std::array::from_fn(|k| block.at[k][lane]);
                if price > 0.0 && chord_squared(at, centre).sqrt() - reach[0] - reach[1] < radius {
                    (moment, total) = (moment + price * radius, total + price);
                }
            }
        }
        if total > 0.0 { moment / total } else { f64::INFINITY }
    }
}

impl<'a, const D: usize> Earnings<'a, D> {
    pub(super) fn new(
        instance: &'a Instance,
        straight: &'a Straight<D>,
        prices: &[Quad],
        dual: &Dual,
        bans: &[Ban],
    ) -> Self {
        let model = &instance.model;
        let reaches = model.band_reaches().into_iter().filter(|reach| reach.is_finite());
        let charges = dual.far_prices.iter().copied().chain([f64::INFINITY]);
        let circles = reaches.map(|reach| reach / straight.length()).zip(charges).collect();
        let room = dual.terms(instance, Placement::Anywhere(<_>::default())).1;
        let surcharge = instance.model.new_site().surcharge * LOWERED;
        let net = |(price, rate): (&Quad, &Quad)| -> Quad {
            std::array::from_fn(|lane| (price[lane] - surcharge * rate[lane]).max(0.0))
        };
        let (pairs, mut raised) = (Pairs::new(bans, prices), prices.to_vec());
        pairs.raise(&mut raised);
        let mut prices: Vec<Quad> = raised.iter().zip(&instance.points.rates).map(net).collect();
        if instance.packs() {
            let rows =
                prices.as_flattened_mut().iter_mut().zip(instance.points.loads.as_flattened());
            rows.filter(|row| *row.1 > room.capacity).for_each(|(price, _)| *price = 0.0);
        }
        let rules = Rules::new(instance, dual, bans, &mut prices);
        Self {
            straight,
            prices,
            loads: &instance.points.loads,
            room,
            inbound: Inbound::new(&model.supply, straight.length()),
            slope: model.costs.slope * straight.length(),
            circles,
            region: model.border.map(|border| border.region),
            whole: dual.whole,
            rules,
            pairs,
        }
    }

    /// Sets the slopes over a cell from the listed blocks, which must include all that earn there.
    fn survey(&self, shape: &Shape<D>, listed: &[u32], slopes: &mut Slopes) {
        vectorized!(simd => self.survey_with(simd, shape, listed, slopes));
        for (point, is_wholly) in self.rules.barred(shape) {
            let Some(kept) = slopes.blocks.iter().position(|&it| it as usize == point / LANES)
            else {
                continue;
            };
            let affine = slopes.affine[kept].iter_mut().filter(|_| is_wholly);
            affine.chain([&mut slopes.centre[kept]]).for_each(|term| term[point % LANES] = 0.0);
        }
        if !self.room.is_free() {
            slopes.loads.clear();
            slopes.loads.extend(slopes.blocks.iter().map(|&block| self.loads[block as usize]));
        }
    }

    #[inline(always)]
    fn survey_with<S: Simd>(&self, simd: S, shape: &Shape<D>, listed: &[u32], slopes: &mut Slopes) {
        let (zero, mut kept) = (f64x4::splat(simd, 0.0), 0);
        slopes.blocks.resize(listed.len(), 0);
        slopes.affine.resize(listed.len(), <_>::default());
        slopes.centre.resize(listed.len(), <_>::default());
        slopes.discs.clear();
        let supply = self.inbound.as_ref().map(|inbound| inbound.floor(simd, shape));
        for &index in listed {
            let block = &self.straight.cloud.blocks()[index as usize];
            let weight = f64x4::load_array_ref(simd, &block.weight);
            let rate = weight * self.slope;
            let mut price = f64x4::load_array_ref(simd, &self.prices[index as usize]);
            if let Some(supply) = supply {
                price = (price - weight * supply.least()).max(zero);
            }
            let floor = shape.floor(simd, block, zero + 1.0);
            let (mut price_in_cell, mut price_at_centre) = (price, price);
            for (circle, &(reach, charge)) in self.circles.iter().enumerate() {
                let mut penalty = if charge.is_finite() { weight * charge } else { price };
                if let Some(ruled) = self.rules.tiers.get(circle) {
                    let ruled = f64x4::load_array_ref(simd, &ruled[index as usize]);
                    penalty = ruled
                        .simd_gt(zero)
                        .select(price, ruled.simd_lt(zero).select(zero, penalty));
                }
                let is_beyond = floor.least.simd_gt(reach);
                price_in_cell -= is_beyond.select(penalty, zero);
                price_at_centre -= floor.centre.simd_gt(reach).select(penalty, zero);
                let jump = (price_in_cell - rate * reach).min(penalty);
                let may_cross = (floor.level * 2.0 - floor.least).simd_gt(reach);
                let mut crossing = (may_cross & jump.simd_gt(zero) & !is_beyond).to_bitmask();
                while crossing != 0 {
                    let lane = crossing.trailing_zeros() as usize;
                    let line = [floor.level[lane] - reach, floor.rising[lane], floor.falling[lane]];
                    let (index, jump, penalty) = (kept * LANES + lane, jump[lane], penalty[lane]);
                    slopes.discs.push(Disc { index, jump, penalty, line });
                    crossing &= crossing - 1;
                }
            }
            let [level, rising, falling] = &mut slopes.affine[kept];
            (price_in_cell - rate * floor.level).store_array(level);
            (rate * floor.rising).store_array(rising);
            (rate * floor.falling).store_array(falling);
            (price_at_centre - rate * floor.centre).store_array(&mut slopes.centre[kept]);
            slopes.blocks[kept] = index;
            kept += usize::from(price_in_cell.simd_gt(rate * floor.least).any_true());
        }
        slopes.blocks.truncate(kept);
        slopes.affine.truncate(kept);
        slopes.centre.truncate(kept);
        // What the supply costs beyond its least in the cell.
        let Some(supply) = supply else { return };
        let rises = [
            supply.least() - supply.level,
            supply.rising,
            supply.falling,
            supply.least() - supply.centre,
        ];
        for ((&block, affine), centre) in
            slopes.blocks.iter().zip(&mut slopes.affine).zip(&mut slopes.centre)
        {
            let weight =
                f64x4::load_array_ref(simd, &self.straight.cloud.blocks()[block as usize].weight);
            for (term, rise) in affine.iter_mut().chain([centre]).zip(rises) {
                (f64x4::load_array_ref(simd, term) + weight * rise).store_array(term);
            }
        }
    }

    /// The earnings at the centre of the surveyed cell.
    fn at_centre(&self, slopes: &mut Slopes) -> f64 {
        std::mem::swap(&mut slopes.surpluses, &mut slopes.centre);
        self.earnings(slopes, 0.0)
    }
}
