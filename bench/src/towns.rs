//! Maps of 60 Gaussian towns in a square of 1,000, with candidates that are drawn likewise.

use std::path::PathBuf;

use anyhow::Result;
use pmedian_formats::write_file;
use pmedian_geom::seeded_rng;
use rand::RngExt;
use rand_distr::StandardNormal;
use rstar::primitives::GeomWithData;
use rstar::{PointDistance, RTree};

use super::maps::Maps;

const TOWNS: usize = 60;
const SIDE: f64 = 1000.0;
/// The range of a town's standard deviation.
const SPREADS: std::ops::Range<f64> = 10.0..40.0;
/// The streams of random numbers.
const ROWS: u64 = 1;
const CANDIDATES: u64 = 2;

/// Positions, each with a whole weight from 1 to 100.
fn drawn(stream: u64, count: usize) -> impl Iterator<Item = ([f64; 2], u32)> {
    let mut rng = seeded_rng(1, &[]);
    let towns = [(); TOWNS]
        .map(|()| ([(); 2].map(|()| rng.random_range(0.0..SIDE)), rng.random_range(SPREADS)));
    let mut rng = seeded_rng(1, &[stream]);
    (0..count).map(move |_| {
        let (centre, spread) = towns[rng.random_range(0..TOWNS)];
        let at = centre.map(|middle| middle + spread * rng.sample::<f64, _>(StandardNormal));
        (at, rng.random_range(1..=100))
    })
}

/// The weight of the map with so many rows.
pub(super) fn total_weight(rows: usize) -> f64 {
    drawn(ROWS, rows).map(|(_, weight)| f64::from(weight)).sum()
}

impl Maps {
    pub(super) fn towns(&self, rows: usize) -> Result<PathBuf> {
        self.make(&format!("towns-{rows}"), |file| {
            Ok(write_file(file, |out| {
                writeln!(out, "name,x,y,weight")?;
                (drawn(ROWS, rows).enumerate()).try_for_each(|(row, ([x, y], weight))| {
                    writeln!(out, "C{row},{x:.4},{y:.4},{weight}")
                })
            })?)
        })
    }

    pub(super) fn candidates_in_towns(&self, sites: usize) -> Result<PathBuf> {
        self.make(&format!("town-candidates-{sites}"), |file| {
            Ok(write_file(file, |out| {
                writeln!(out, "name,x,y")?;
                (drawn(CANDIDATES, sites).enumerate())
                    .try_for_each(|(site, ([x, y], _))| writeln!(out, "S{site},{x:.4},{y:.4}"))
            })?)
        })
    }

    /// A long table of the distances from each row to so many of its nearest candidates.
    pub(super) fn nearest_in_towns(
        &self,
        rows: usize,
        sites: usize,
        each: usize,
    ) -> Result<PathBuf> {
        self.make(&format!("town-distances-{rows}-{sites}-{each}"), |file| {
            let candidates = drawn(CANDIDATES, sites).enumerate();
            let tree = RTree::bulk_load(
                candidates.map(|(site, (at, _))| GeomWithData::new(at, site)).collect(),
            );
            Ok(write_file(file, |out| {
                writeln!(out, "site,point,distance")?;
                for (row, (at, _)) in drawn(ROWS, rows).enumerate() {
                    for site in tree.nearest_neighbor_iter(at).take(each) {
                        writeln!(out, "S{},C{row},{:.4}", site.data, site.distance_2(&at).sqrt())?;
                    }
                }
                Ok(())
            })?)
        })
    }
}
