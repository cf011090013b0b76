//! What one site of the pool earns from its points, with each hinge rounded off.
//!
//! A point's term is `width · t · (z − t / 2)`, where `z = surplus / width + ½` and `t` is `z` held
//! between 0 and 1. That is Huber's function; its slope `t` is how much of the point the site takes.
//! Under a capacity, each surplus is less a shadow price times the point's load.

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::Quad;

use crate::knapsack::Room;
use crate::links::Links;

/// A block's prices as `price / width + ½`, and their widths.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Scaled {
    pub(super) price: Quad,
    pub(super) width: Quad,
}

/// The prices in force, and each point's `load / width` if any site has a capacity.
#[derive(Clone, Copy)]
pub(super) struct Market<'a> {
    pub(super) scaled: &'a [Scaled],
    pub(super) loads: &'a [Quad],
}

/// A site's links for one round, with each cost over its point's width.
#[derive(Default)]
pub(super) struct Hinges {
    blocks: Vec<u32>,
    costs: Vec<Quad>,
    room: Room,
    /// What the costs include for each unit of a point's rate.
    premium: f64,
    pub(super) shadow_price: f64,
}

/// At some shadow price: the smooth gain, the load taken, and how fast that load falls.
struct Take {
    gain: f64,
    load: f64,
    curvature: f64,
}

impl Market<'_> {
    /// `z` for a listed block, before a site's shadow price and after it.
    #[inline(always)]
    fn hinge<S: Simd>(self, simd: S, block: u32, cost: &Quad, shadow_price: f64) -> [f64x4<S>; 2] {
        let price = f64x4::load_array_ref(simd, &self.scaled[block as usize].price);
        let z = price - f64x4::load_array_ref(simd, cost);
        if shadow_price == 0.0 {
            return [z, z];
        }
        [z, z - f64x4::load_array_ref(simd, &self.loads[block as usize]) * shadow_price]
    }
}

impl Hinges {
    pub(super) fn new(
        links: &Links,
        inverse_widths: &[Quad],
        room: Room,
        shadow_price: f64,
    ) -> Self {
        let scaled = |(&block, cost): (&u32, &Quad)| -> Quad {
            let inverse = inverse_widths[block as usize % inverse_widths.len()];
            // A barred pair must stay finite, or its term would be NaN.
            std::array::from_fn(|lane| (cost[lane] * inverse[lane]).min(1e100))
        };
        let costs = links.blocks.iter().zip(&links.costs).map(scaled).collect();
        Self { blocks: links.blocks.clone(), costs, room, premium: 0.0, shadow_price }
    }

    pub(super) fn len(&self) -> usize {
        self.blocks.len()
    }

    /// `rates` are the points', each over its width.
    #[inline(always)]
    pub(super) fn set_premium<S: Simd>(&mut self, simd: S, premium: f64, rates: &[Quad]) {
        let rise = premium - std::mem::replace(&mut self.premium, premium);
        for (&block, cost) in self.blocks.iter().zip(&mut self.costs) {
            let rate = f64x4::load_array_ref(simd, &rates[block as usize]);
            (f64x4::load_array_ref(simd, cost) + rate * rise).store_array(cost);
        }
    }

    /// The smooth value. Under a capacity it may be any ceiling on that which is below `idle`.
    #[inline(always)]
    pub(super) fn value<S: Simd>(&mut self, simd: S, market: Market, idle: f64) -> f64 {
        if !self.room.is_free() {
            let (Room { min_load, load_price, .. }, guess) = (self.room, self.shadow_price);
            let mut limit = (self.room.capacity, 0.0);
            if load_price > 0.0 {
                // Most sites are idle, which their last shadow price shows in one pass.
                let mut take = self.take(simd, market);
                let ceiling = take.gain + self.room.paid_at(guess);
                if ceiling < idle {
                    return ceiling;
                } else if guess != load_price {
                    self.shadow_price = load_price;
                    take = self.take(simd, market);
                }
                let Take { gain, load, .. } = take;
                let Some(binding) = self.room.binding(load) else {
                    return gain + load_price * min_load;
                };
                (limit, self.shadow_price) = (binding, guess);
            }
            return self.knapsack(simd, market, limit.0, idle + limit.1) - limit.1;
        }
        let [mut sum, mut waiting] = [f64x4::splat(simd, 0.0); 2];
        for (&block, cost) in self.blocks.iter().zip(&self.costs) {
            let scaled = &market.scaled[block as usize];
            let z = f64x4::load_array_ref(simd, &scaled.price) - f64x4::load_array_ref(simd, cost);
            let slope = z.max(0.0).min(1.0);
            let term = f64x4::load_array_ref(simd, &scaled.width) * slope * (z - slope * 0.5);
            (sum, waiting) = (waiting, sum + term);
        }
        (sum + waiting).reduce_sum()
    }

    /// Moves the shadow price to where the site is just full, by Newton steps while they stay
    /// within the bracket, and otherwise to where the tangents at its two ends cross.
    #[inline(always)]
    fn knapsack<S: Simd>(&mut self, simd: S, market: Market, capacity: f64, idle: f64) -> f64 {
        // Each end is a shadow price, and its tangent's value at 0 and slope.
        let (mut low, mut high) = (None, (f64::INFINITY, 0.0, capacity));
        let mut steps = 0;
        loop {
            let (price, Take { gain, load, curvature }) =
                (self.shadow_price, self.take(simd, market));
            let (value, room) = (price * capacity + gain, capacity - load);
            let is_full = room.abs() <= 1e-7 * capacity;
            steps += 1;
            if is_full || (price == 0.0 && room >= 0.0) || value < idle || steps > 40 {
                return value;
            }
            let end = (price, gain + price * load, room);
            if room < 0.0 {
                low = Some(end)
            } else {
                high = end
            }
            let newton = price - room / curvature;
            self.shadow_price = match low {
                Some(low) if low.0 < newton && newton < high.0 => newton,
                Some(low) => ((low.1 - high.1) / (high.2 - low.2)).max(low.0).min(high.0),
                None => newton.max(0.0),
            };
        }
    }

    #[inline(always)]
    fn take<S: Simd>(&self, simd: S, market: Market) -> Take {
        let zero = f64x4::splat(simd, 0.0);
        let [mut gain, mut taken, mut curvature] = [zero; 3];
        for (&block, cost) in self.blocks.iter().zip(&self.costs) {
            let scaled = &market.scaled[block as usize];
            let (width, load) = (
                f64x4::load_array_ref(simd, &scaled.width),
                f64x4::load_array_ref(simd, &market.loads[block as usize]),
            );
            let z = f64x4::load_array_ref(simd, &scaled.price)
                - f64x4::load_array_ref(simd, cost)
                - load * self.shadow_price;
            let slope = z.max(0.0).min(1.0);
            gain += width * slope * (z - slope * 0.5);
            taken += width * load * slope;
            curvature += slope.simd_eq(z).select(width * load * load, zero);
        }
        Take {
            gain: gain.reduce_sum(),
            load: taken.reduce_sum(),
            curvature: curvature.reduce_sum(),
        }
    }

    /// Takes `share` times the slopes off `gradient`, which is that of these blocks alone.
    #[inline(always)]
    pub(super) fn subtract_slopes<S: Simd>(
        &self,
        simd: S,
        market: Market,
        share: f64,
        blocks: Range<usize>,
        gradient: &mut [Quad],
    ) {
        let position = |block| self.blocks.partition_point(|&listed| (listed as usize) < block);
        let listed = match blocks.len() == market.scaled.len() {
            true => 0..self.len(),
            false => position(blocks.start)..position(blocks.end),
        };
        // In locals, or each store to the gradient would have them read again.
        let (shadow_price, costs) = (self.shadow_price, &self.costs[listed.clone()]);
        for (&block, cost) in self.blocks[listed].iter().zip(costs) {
            let slope = market.hinge(simd, block, cost, shadow_price)[1].max(0.0).min(1.0);
            let gradient = &mut gradient[block as usize - blocks.start];
            (f64x4::load_array_ref(simd, gradient) - slope * share).store_array(gradient);
        }
    }

    /// The sum of these amounts over the parts of points that the site takes.
    #[inline(always)]
    pub(super) fn taken<S: Simd>(&self, simd: S, market: Market, amounts: &[Quad]) -> f64 {
        let mut sum = f64x4::splat(simd, 0.0);
        for (&block, cost) in self.blocks.iter().zip(&self.costs) {
            let slope = market.hinge(simd, block, cost, self.shadow_price)[1].max(0.0).min(1.0);
            sum += slope * f64x4::load_array_ref(simd, &amounts[block as usize]);
        }
        sum.reduce_sum()
    }

    /// Visits each listed block with those parts.
    #[inline(always)]
    pub(super) fn visit_parts<S: Simd>(
        &self,
        simd: S,
        market: Market,
        mut visit: impl FnMut(u32, Quad),
    ) {
        for (&block, cost) in self.blocks.iter().zip(&self.costs) {
            visit(
                block,
                market.hinge(simd, block, cost, self.shadow_price)[1].max(0.0).min(1.0).into(),
            );
        }
    }

    /// The price of what the site takes beyond its least load; below 0, of what it lacks.
    #[inline(always)]
    pub(super) fn beyond_least<S: Simd>(&self, simd: S, market: Market) -> f64 {
        let Room { min_load, load_price, .. } = self.room;
        if load_price > 0.0 { load_price * (self.take(simd, market).load - min_load) } else { 0.0 }
    }

    /// The surplus of the parts of points that the site takes.
    #[inline(always)]
    pub(super) fn surplus_taken<S: Simd>(&self, simd: S, market: Market) -> f64 {
        let mut sum = f64x4::splat(simd, 0.0);
        for (&block, cost) in self.blocks.iter().zip(&self.costs) {
            let [z, net] = market.hinge(simd, block, cost, self.shadow_price);
            let width = f64x4::load_array_ref(simd, &market.scaled[block as usize].width);
            sum += net.max(0.0).min(1.0) * width * (z - 0.5);
        }
        sum.reduce_sum()
    }
}
