//! What each point would pay at a site, looked up in a table.

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{LANES, Quad, vectorized};
use pmedian_model::Model;
use pmedian_study::{DistanceTable, Placement};
use rayon::prelude::*;

use crate::links::{BARRED, Links};
use crate::points::{Points, own_block};
use crate::ruler::{LOWERED, Ruler};

/// So many neighbouring blocks make a group, which a site reads or passes over as one.
const GROUP: usize = 8;

/// A table's costs, laid out in blocks for each site: the fixed ones, then the candidates.
pub(crate) struct Stored {
    sites: Vec<(Links, Vec<Run>)>,
    rates: Vec<Quad>,
}

/// The part of a site's links that is in one group of blocks.
struct Run {
    group: u32,
    links: Range<u32>,
    /// The least that any of those points pays for a unit of its rate.
    least: f64,
}

/// Amounts for a unit of their points' rates. With neither an amount nor a rate that is NaN, which
/// `max` and `min` pass over.
fn per_rate<'a>(amounts: impl Iterator<Item = (&'a Quad, &'a Quad)>) -> impl Iterator<Item = f64> {
    amounts.flat_map(|(amounts, rates)| amounts.iter().zip(rates).map(|(it, rate)| it / rate))
}

fn runs(links: &Links, rates: &[Quad]) -> Vec<Run> {
    let (own, mut end) = (|block: u32| own_block(block, rates.len()), 0);
    let run = |blocks: &[u32]| {
        let start = end;
        end += blocks.len();
        let costs = links.costs[start..end].iter().zip(blocks.iter().map(|&it| &rates[own(it)]));
        let least = per_rate(costs).fold(f64::INFINITY, f64::min);
        Run { group: (own(blocks[0]) / GROUP) as u32, links: start as u32..end as u32, least }
    };
    links.blocks.chunk_by(|&a, &b| own(a) / GROUP == own(b) / GROUP).map(run).collect()
}

impl Stored {
    pub(crate) fn new(model: &Model, table: &DistanceTable, points: &Points) -> Self {
        let mut point_of = vec![None; table.points()];
        (0..).zip(&points.rows).for_each(|(point, &row)| point_of[row as usize] = Some(point));
        let (reaches, rates) = (model.band_reaches(), points.rates.as_flattened());
        let blank = || vec![[BARRED; LANES]; reaches.len() * points.blocks()];
        let links = |costs: &mut Vec<Quad>, site: usize| {
            let mut blocks = Vec::new();
            for (row, distance) in table.columns()[site].iter() {
                let distance = model.costs.finish(distance);
                let is_apart = model.costs.has_lanes && reaches.len() > 1;
                let length =
                    if is_apart { model.distance(model.placement(site), row) } else { distance };
                let band = reaches.iter().position(|&reach| length <= reach);
                if let (Some::<usize>(point), Some(band)) = (point_of[row], band) {
                    let block = (point + band * rates.len()) / LANES;
                    if costs[block] == [BARRED; LANES] {
                        blocks.push(block as u32);
                    }
                    let paid = model.costs.slope * distance + model.sites[site].surcharge;
                    costs[block][point % LANES] = (paid * LOWERED * rates[point]).min(1e200);
                }
            }
            blocks.sort_unstable();
            blocks.shrink_to_fit();
            let take =
                |&block: &u32| std::mem::replace(&mut costs[block as usize], [BARRED; LANES]);
            let links =
                Links { costs: blocks.iter().map(take).collect(), blocks, scratch: Vec::new() };
            let runs = runs(&links, &points.rates);
            (links, runs)
        };
        let sites = (0..table.columns().len()).into_par_iter().with_min_len(64);
        Self { sites: sites.map_init(blank, links).collect(), rates: points.rates.clone() }
    }
}

impl Ruler for Stored {
    fn floors(&self, _: &Model, points: &Points) -> Vec<f64> {
        let mut floors = vec![[BARRED; LANES]; points.blocks()];
        for (&block, costs) in self.sites.iter().flat_map(|(it, _)| it.blocks.iter().zip(&it.costs))
        {
            let floor = &mut floors[own_block(block, points.blocks())];
            *floor = std::array::from_fn(|lane| floor[lane].min(costs[lane]));
        }
        floors
            .as_flattened()
            .iter()
            .map(|&floor| if floor < BARRED { floor } else { 0.0 })
            .collect()
    }

    fn reaches(&self, _: &Model, limits: &[Quad]) -> Vec<f64> {
        let groups = limits.chunks(GROUP).zip(self.rates.chunks(GROUP));
        groups
            .map(|(limits, rates)| per_rate(limits.iter().zip(rates)).fold(0.0, f64::max))
            .collect()
    }

    fn link(
        &self,
        model: &Model,
        site: Placement,
        limits: &[Quad],
        reaches: &[f64],
        links: &mut Links,
    ) {
        let (all, runs) = match site {
            Placement::Fixed(index) => &self.sites[index],
            Placement::Candidate(index) => &self.sites[model.fixed + index],
            Placement::Anywhere(_) => unreachable!("a study with a table has candidates"),
        };
        let near = || runs.iter().filter(|run| run.least <= reaches[run.group as usize]);
        let mut writer = links.writer(near().map(|run| run.links.len()).sum());
        vectorized!(simd => for run in near() {
            let own = run.links.start as usize..run.links.end as usize;
            for (&block, cost) in all.blocks[own.clone()].iter().zip(&all.costs[own]) {
                let limit = f64x4::load_array_ref(simd, &limits[own_block(block, limits.len())]);
                writer.offer(block, f64x4::load_array_ref(simd, cost), limit);
            }
        });
        writer.finish();
    }
}

#[cfg(test)]
mod tests {
    use pmedian_study::{Site, Study, TableColumn};

    use super::*;

    #[test]
    fn no_group_is_passed_over_in_which_a_point_would_pay_under_its_limit() {
        // Places along a line. Some rows have a load and no weight, and so no rate.
        let (rows, sites) = (203, 7);
        let column = |site: usize| {
            TableColumn::dense((0..rows).map(|row: usize| row.abs_diff(30 * site) as f64).collect())
        };
        let table = DistanceTable::new(rows, (0..sites).map(column).collect()).unwrap();
        let weights = (0..rows).map(|row| if row == 100 { 0.0 } else { (1 + row % 5) as f64 });
        let study = Study::builder_without_positions(weights.collect()).loads(vec![1.0; rows]);
        let study = study.candidates(vec![Site::default(); sites]).table(table.clone());
        let study = study.build().unwrap();
        let model = Model::lower(&study);
        let points = Points::new(&model, None, 1.0);
        let stored = Stored::new(&model, &table, &points);
        for reach in [0, 1, 10, 40, 1000] {
            let limits = points.quads(|point| (reach * (point % 3)) as f64);
            let reaches = stored.reaches(&model, &limits);
            for (site, (all, _)) in stored.sites.iter().enumerate() {
                let mut links = Links::default();
                stored.link(&model, Placement::Candidate(site), &limits, &reaches, &mut links);
                assert!(links.surpluses(&limits).eq(all.surpluses(&limits)), "{site} at {reach}");
            }
        }
    }
}
