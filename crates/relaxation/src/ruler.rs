//! What each point would pay at a site: measured on the spot, or looked up.
//!
//! Every cost is lowered by more than its own rounding error and the checker's together.

use std::sync::Arc;

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::geom::Demand;
use pmedian_core::{
    Cloud, LANES, PLANE, Quad, Spot, absolute_allowance, by_metric, distances, site_at, vectorized,
};
use pmedian_model::{Model, SiteOption};
use pmedian_study::Placement;

use crate::links::{BARRED, Links};
use crate::points::Points;
use crate::stored::Stored;

pub(crate) const LOWERED: f64 = 1.0 - 128.0 * f64::EPSILON;

pub(crate) trait Ruler: Send + Sync {
    /// What each point pays at its cheapest site, or less.
    fn floors(&self, model: &Model, points: &Points) -> Vec<f64> {
        let least = model.surcharges()[0];
        points.rates.as_flattened().iter().map(|rate| rate * least).collect()
    }

    /// What [`Self::link`] needs in order to skip the points whose limits cannot reach a site.
    fn reaches(&self, model: &Model, limits: &[Quad]) -> Vec<f64>;

    /// Lists the blocks in which some point would pay less than its limit at this site.
    fn link(
        &self,
        model: &Model,
        site: Placement,
        limits: &[Quad],
        reaches: &[f64],
        links: &mut Links,
    );
}

pub(crate) fn of(model: &Model, points: &Points) -> Arc<dyn Ruler> {
    fn straight<const D: usize>(model: &Model, demand: &Demand, points: &Points) -> Arc<dyn Ruler> {
        Arc::new(Straight::<D>::new(model, demand, points))
    }
    match (model.costs.table, model.rows.demand) {
        (Some(table), _) => Arc::new(Stored::new(model, table, points)),
        (None, Some(demand)) => by_metric!(demand.metric(), straight(model, demand, points)),
        (None, None) => unreachable!("a study with no table has positions"),
    }
}

/// Straight distances. There is no matrix: a point matters only within its price's radius.
pub(crate) struct Straight<const D: usize> {
    /// Its weights are the points' rates.
    pub(crate) cloud: Cloud<D>,
    /// The study's distance for one between positions is that times each of these in turn.
    lengths: [f64; 2],
    band_reaches: Vec<f64>,
}

impl<const D: usize> Straight<D> {
    pub(crate) fn new(model: &Model, demand: &Demand, points: &Points) -> Self {
        let spot = |point: usize| Spot {
            at: site_at(demand.points()[points.rows[point] as usize]),
            weight: points.rates.as_flattened()[point],
            to_fixed: f64::INFINITY,
        };
        let lengths = [demand.metric().surface().unit_length(), model.costs.factor];
        Self {
            cloud: Cloud::from_fn(points.len(), spot),
            lengths,
            band_reaches: model.band_reaches(),
        }
    }

    /// The study's distance for a distance of 1 between positions.
    pub(crate) fn length(&self) -> f64 {
        self.lengths[0] * self.lengths[1]
    }

    #[inline(always)]
    fn link_with<S: Simd>(
        &self,
        simd: S,
        model: &Model,
        site: SiteOption,
        stretch: f64,
        limits: &[Quad],
        links: &mut Links,
    ) {
        let rounds_down = model.costs.round_down;
        let (site, surcharge) = (site_at(site.position), site.surcharge * LOWERED);
        let (slope, blocks) = (model.costs.slope, self.cloud.blocks().len() as u32);
        let nearby = std::mem::take(&mut links.scratch);
        let mut writer = links.writer(self.band_reaches.len() * nearby.len());
        for &index in &nearby {
            let block = &self.cloud.blocks()[index as usize];
            let between = distances(simd, block, &site);
            let lowered = (between * LOWERED - 2.0 * absolute_allowance::<D>()).max(0.0);
            // In the plane these are the study's own digits, which settle a tie with a limit.
            let mut distance = if D == PLANE { between } else { lowered };
            distance = distance * self.lengths[0] * self.lengths[1];
            let mut paid = lowered * self.length();
            if rounds_down {
                distance = distance.floor();
                paid = distance * LOWERED;
            }
            let mut cost = (paid * slope + surcharge) * f64x4::load_array_ref(simd, &block.weight);
            let limit = f64x4::load_array_ref(simd, &limits[index as usize]);
            let barred = f64x4::splat(simd, BARRED);
            for (band, reach) in (0..).zip(&self.band_reaches) {
                let within = distance.simd_le(reach * stretch);
                writer.offer(index + band * blocks, within.select(cost, barred), limit);
                cost = within.select(barred, cost);
            }
        }
        writer.finish();
        links.scratch = nearby;
    }
}

impl<const D: usize> Ruler for Straight<D> {
    fn reaches(&self, model: &Model, limits: &[Quad]) -> Vec<f64> {
        let farthest = model.reach();
        let rounding = f64::from(u8::from(model.costs.round_down));
        self.cloud.tree().reaches(|block| {
            let (limits, rates) = (limits[block], self.cloud.blocks()[block].weight);
            // A point with no limit and no rate gives NaN, which `max` passes over.
            let radius = (0..LANES)
                .map(|lane| limits[lane] / (model.costs.slope * rates[lane]))
                .fold(0.0, f64::max);
            (radius.min(farthest) + rounding) / self.length() * (1.0 + 1e-10)
                + 4.0 * absolute_allowance::<D>()
        })
    }

    fn link(
        &self,
        model: &Model,
        site: Placement,
        limits: &[Quad],
        reaches: &[f64],
        links: &mut Links,
    ) {
        // A site anywhere must keep every point that its cell's floors put within reach.
        let is_anywhere = matches!(site, Placement::Anywhere(_));
        let stretch = if is_anywhere { 1.0 + 1e-11 } else { 1.0 };
        let site = model.site(site);
        self.cloud.tree().within_reach(reaches, &site_at(site.position), &mut links.scratch);
        vectorized!(simd => self.link_with(simd, model, site, stretch, limits, links));
    }
}
