//! The pool's columns as the master works with them.

use pmedian_core::{LANES, Quad, vectorized};
use pmedian_geom::Monitor;
use rayon::prelude::*;

use super::coefficients::Coefficients;
use super::tolls::{Tariff, Tolls};
use crate::cuts::{Cut, Memberships};
use crate::dual::Instance;
use crate::pool::Column;
use crate::service::{InUse, LEAST_SHARE, Served, Service};

/// For each site of the pool, what can change its value in this round.
pub(super) struct Columns {
    pub(super) coefficients: Vec<Coefficients>,
    pub(super) tolls: Vec<Tolls>,
}

impl Columns {
    pub(super) fn new<const D: usize>(
        instance: &Instance<D>,
        pool: &[Column<D>],
        cuts: &[Cut],
        inverse_widths: &[Quad],
        limits: &[Quad],
        monitor: &dyn Monitor,
    ) -> Self {
        let (blocks, tree) = (instance.cloud.blocks(), instance.cloud.tree());
        let per_point = |value: &dyn Fn(usize, usize) -> f64| -> Vec<Quad> {
            (0..blocks.len()).map(|block| std::array::from_fn(|lane| value(block, lane))).collect()
        };
        let factors =
            per_point(&|block, lane| blocks[block].weight[lane] * inverse_widths[block][lane]);
        // A point can add to a gain only where its cost is below its limit plus one width: the
        // penalty lets a price exceed its limit by half a width, and the smoothing reaches half a
        // width more.
        let highest = per_point(&|block, lane| {
            if factors[block][lane] > 0.0 {
                limits[block][lane] * inverse_widths[block][lane] + 1.0
            } else {
                0.0
            }
        });
        let radius = |block: usize| {
            (0..LANES).map(|lane| highest[block][lane] / factors[block][lane]).fold(0.0, f64::max)
        };
        let reaches = tree.reaches(radius);
        let memberships = Memberships::of(cuts, instance.cloud.len());
        let column = |nearby: &mut Vec<u32>, site: &Column<D>| {
            if monitor.should_stop() {
                return Default::default();
            }
            let at = &site.peak.at;
            tree.within_reach(&reaches, at, nearby);
            let coefficients = vectorized!(simd => Coefficients::new(simd, at, blocks, nearby, &factors, &highest));
            let tolls = Tolls::new(&coefficients, &memberships, &highest);
            (coefficients, tolls)
        };
        let sites = pool.par_iter().with_min_len(instance.sites_per_task());
        let (coefficients, tolls) = sites.map_init(Vec::new, column).unzip();
        Self { coefficients, tolls }
    }

    /// Who serves whom at this tariff, with the pool's shares.
    pub(super) fn service<const D: usize>(&self, pool: &[Column<D>], tariff: Tariff) -> Service {
        let in_use = |index: usize| {
            let serve = |(point, cost): (usize, f64)| {
                let (scaled, lane) = (&tariff.scaled[point / LANES], point % LANES);
                let (z, width) = (scaled.price[lane] - cost, scaled.width[lane]);
                (z > 0.0 && width > 0.0).then(|| Served {
                    point: point as u32,
                    amount: z.min(1.0) as f32,
                    surplus: ((z - 0.5) * width / tariff.tau).clamp(0.0, 1e30) as f32,
                })
            };
            let mut served: Vec<Served> =
                self.coefficients[index].points().filter_map(serve).collect();
            let leave = |point: usize, left: f64| {
                if let Ok(place) = served.binary_search_by_key(&point, |it| it.point as usize) {
                    served[place].amount = (served[place].amount - left as f32).max(0.0);
                }
            };
            self.tolls[index].slopes(tariff, |_, _| (), leave);
            InUse { index, share: pool[index].share, served }
        };
        Service {
            columns: (0..pool.len()).filter(|&i| pool[i].share > LEAST_SHARE).map(in_use).collect(),
            point_count: tariff.scaled.len() * LANES,
        }
    }
}
