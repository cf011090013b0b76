//! The linear relaxation, solved roughly, as a guide to where sites belong.
//!
//! Each point offers a price to be served. A candidate site gains what the prices exceed its costs
//! by, and pays a fee. Its share, from 0 to 1, grows while that leaves a profit. A price rises while
//! the shares that serve its point add up to less than 1, and the fee rises while all shares add up
//! to more than the number of sites. This is coordinate descent on an augmented Lagrangian.
//!
//! It proves nothing, so it works in single precision, with the first fee as the unit of cost.

mod candidates;

use fearless_simd::{f32x8, prelude::*};
use pmedian_core::{Cloud, LANES, Near, Site, distance, nearest_sites, vectorized};
use pmedian_geom::{Monitor, SeededRng};

use candidates::Candidate;

const WIDTH: usize = 2 * LANES;
/// What a sweep adds to the price of a point that nothing serves, as a part of its first price.
const PRICE_STEP: f32 = 0.02;
/// What a sweep adds to a share for each unit of profit.
const SHARE_STEP: f32 = 7.5;
/// What a sweep adds to the fee if the shares add up to twice too many. At 0.3 it oscillates.
const FEE_STEP: f32 = 0.1;
/// Prices and the fee answer each change of a share at once, and by this much more, as a damper.
const DAMPING: f32 = 1.5;
/// The sweeps between two renewals of the candidates.
const SWEEPS: usize = 6;
/// The sweeps of a rounding, and the bias that it ends with.
const ROUNDING_SWEEPS: u16 = 80;
const LAST_BIAS: f32 = 0.03;

/// A number for each point of two blocks.
type Octet = [f32; WIDTH];

/// Prices and shares for placing `count` sites.
#[derive(Clone)]
pub(crate) struct Market<'a, const D: usize> {
    cloud: &'a Cloud<D>,
    count: usize,
    unit: f64,
    fee: f32,
    prices: Vec<Octet>,
    /// The first prices, which size each point's steps.
    scales: Vec<Octet>,
    /// The highest prices, which keep each candidate's list of points short.
    limits: Vec<Octet>,
    /// How far those reach, for each node of the cloud's tree.
    reaches: Vec<f64>,
    candidates: Vec<Candidate<D>>,
}

impl<'a, const D: usize> Market<'a, D> {
    /// Starts from two or more sites, at prices that give each the same gain.
    /// There is no market if many of them are of no use.
    pub(crate) fn new(cloud: &'a Cloud<D>, sites: &[Site<D>]) -> Option<Self> {
        let (mut first, mut second) = (Vec::new(), vec![Near::NONE; cloud.blocks().len()]);
        cloud.assign(sites, &mut first);
        nearest_sites::<D, 2>(cloud.blocks(), cloud.tree(), sites, &mut second);
        let service = cloud.spots().enumerate().map(|(i, spot)| {
            let (first, second, lane) = (&first[i / LANES], &second[i / LANES], i % LANES);
            // The fixed sites count as one more.
            let site = (first.site[lane] as usize).min(sites.len());
            let next = second.distance[lane].min(spot.to_fixed);
            let pair = sites.get(site).zip(sites.get(second.site[lane] as usize));
            let spacing = pair.map_or(0.0, |(&a, &b)| distance(a, b).min(next));
            (spot, site, first.distance[lane], next, spacing)
        });
        let service: Vec<_> = service.collect();
        let mut closing = vec![0.0; sites.len() + 1];
        for (spot, site, near, next, _) in &service {
            closing[*site] += spot.weight * (next - near);
        }
        // A site is worth somewhat less than the cheaper ones cost to close, since others then move.
        let mut ranked = closing[..sites.len()].to_vec();
        let unit = 0.72 * *ranked.select_nth_unstable_by(sites.len() / 10, f64::total_cmp).1;
        if !unit.is_normal() {
            return None;
        }

        let mut prices = vec![[0.0; WIDTH]; cloud.len().div_ceil(WIDTH)];
        let (mut limits, mut radii) = (prices.clone(), vec![0f64; cloud.blocks().len()]);
        for (i, (spot, site, near, next, spacing)) in service.into_iter().enumerate() {
            let radius =
                (next + 0.2 * spacing).min(spot.to_fixed).min(near + 2.0 * unit / spot.weight);
            let start = near + (next - near) * (unit / closing[site]).min(1.0);
            prices[i / WIDTH][i % WIDTH] = (spot.weight * start / unit) as f32;
            limits[i / WIDTH][i % WIDTH] = (spot.weight * radius / unit) as f32;
            radii[i / LANES] = radii[i / LANES].max(radius);
        }
        let mut market = Self {
            cloud,
            count: sites.len(),
            unit,
            fee: 1.0,
            scales: prices.clone(),
            prices,
            limits,
            reaches: cloud.tree().reaches(|block| radii[block]),
            candidates: Vec::new(),
        };
        market.admit(sites, 1.0);
        Some(market)
    }

    /// Moves towards the optimum of the relaxation.
    pub(crate) fn settle(&mut self, rounds: usize, rng: &mut SeededRng, monitor: &dyn Monitor) {
        for _ in (0..rounds).take_while(|_| !monitor.should_stop()) {
            self.renew(rng);
            for _ in 0..SWEEPS {
                vectorized!(simd => self.sweep(simd, 0.0));
            }
        }
    }

    /// Drives the shares to 0 or 1, and returns the sites at 1: about as many as are wanted.
    pub(crate) fn round_off(mut self, monitor: &dyn Monitor) -> Vec<Site<D>> {
        for sweep in (1..=ROUNDING_SWEEPS).take_while(|_| !monitor.should_stop()) {
            let progress = f32::from(sweep) / f32::from(ROUNDING_SWEEPS);
            vectorized!(simd => self.sweep(simd, LAST_BIAS * progress * progress));
        }
        let chosen = self.candidates.iter().filter(|candidate| candidate.share > 0.5);
        chosen.map(|candidate| candidate.at).collect()
    }

    /// Steps each share, then the prices. A share of 1 earns `bias` more, and one of 0 as much less.
    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, bias: f32) {
        let Self { prices, scales, limits, fee, .. } = self;
        let zero = f32x8::splat(simd, 0.0);
        let mut covers = vec![[0.0; WIDTH]; prices.len()];
        let fee_step = FEE_STEP / self.count as f32;
        let mut excess = -(self.count as f32);
        for candidate in &mut self.candidates {
            if candidate.rest > 0 {
                candidate.rest -= 1;
                continue;
            }
            let mut gain = zero;
            for (octet, costs) in &candidate.costs {
                gain += (load(simd, &prices[*octet as usize]) - load(simd, costs)).max(zero);
            }
            candidate.profit = gain.reduce_sum() - *fee;
            let profit = candidate.profit + bias * (2.0 * candidate.share - 1.0);
            let share = (candidate.share + SHARE_STEP * profit).clamp(0.0, 1.0);
            let change = DAMPING * (share - std::mem::replace(&mut candidate.share, share));
            if share == 0.0 && change == 0.0 {
                candidate.rest = (-600.0 * profit).min(16.0) as u8;
                continue;
            }
            excess += share;
            *fee += fee_step * change;
            for (octet, costs) in &candidate.costs {
                let octet = *octet as usize;
                let price = load(simd, &prices[octet]);
                let served = price.simd_gt(load(simd, costs));
                let fall = load(simd, &scales[octet]) * (PRICE_STEP * change);
                served.select(price - fall, price).store_array(&mut prices[octet]);
                let cover = load(simd, &covers[octet]);
                served.select(cover + share, cover).store_array(&mut covers[octet]);
            }
        }
        *fee += fee_step * excess;
        for (octet, price) in prices.iter_mut().enumerate() {
            let lack = 1.0 - load(simd, &std::mem::take(&mut covers[octet]));
            let raised = load(simd, price) + lack * PRICE_STEP * load(simd, &scales[octet]);
            raised.min(load(simd, &limits[octet])).store_array(price);
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, octet: &Octet) -> f32x8<S> {
    f32x8::load_array_ref(simd, octet)
}
