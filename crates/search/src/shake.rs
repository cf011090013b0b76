//! Small moves that the alternation cannot make.
//!
//! A point on a border may be better off with its second site once both sites have moved. So sites
//! are shaken by about as much as a few points would pull them, the alternation settles them, and
//! each place keeps the better result.

use pmedian_altern::internal::alternate;
use pmedian_core::{Cloud, FIXED, LANES, Site, project};
use pmedian_geom::{Monitor, seeded_rng};
use rand::RngExt;

use crate::recombine::recombine;

/// Improves sites at which the alternation has ended, and returns their cost.
pub fn shake<const D: usize>(
    cloud: &Cloud<D>,
    sites: &mut Vec<Site<D>>,
    rounds: u64,
    seed: u64,
    monitor: &dyn Monitor,
) -> f64 {
    let mut near = Vec::new();
    for round in (0..rounds).take_while(|_| !monitor.should_stop()) {
        let mut rng = seeded_rng(seed, &[round]);
        cloud.assign(sites, &mut near);
        // Each site's number of points, and one of them drawn evenly.
        let mut drawn = vec![(0u32, 0); sites.len()];
        for i in 0..cloud.len() {
            let site = near[i / LANES].site[i % LANES];
            if site != FIXED {
                let (count, point) = &mut drawn[site as usize];
                *count += 1;
                if rng.random_range(0..*count) == 0 {
                    *point = i;
                }
            }
        }
        let points = f64::from(2 << (round % 3));
        let mut trial = sites.clone();
        for (site, &(count, point)) in trial.iter_mut().zip(&drawn) {
            // With half of the sites at rest, the changes fall into separate places.
            if count > 0 && rng.random_bool(0.5) {
                let (way, to) = ((points / f64::from(count)).min(1.0), cloud.spot(point).at);
                *site = project(std::array::from_fn(|k| site[k] + way * (to[k] - site[k])));
            }
        }
        alternate(cloud, &mut trial, 1e-7, monitor);
        *sites = recombine(cloud, sites, &trial);
    }
    alternate(cloud, sites, 0.0, monitor)
}
