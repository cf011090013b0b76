//! A study with its rows merged into cells, and the way back from its prices to the real rows'.

use pmedian_core::geom::Demand;
use pmedian_core::{Cloud, Embedding, Quad, Spot, by_metric, site_at};
use pmedian_study::Study;

use crate::dual::Dual;
use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::{LEAST_SHARE, Node};

pub(super) struct Merged {
    /// Its rows are the cells.
    pub(super) study: Study,
    /// Each cell's first point, followed by the number of points.
    starts: Vec<u32>,
}

impl Merged {
    /// About this many cells, which may be split.
    pub(super) fn new(real: &Instance, cells: usize) -> Option<Self> {
        let demand = real.model.rows.demand?;
        by_metric!(demand.metric(), merged(real, demand, cells))
    }

    /// A node of the real study with the same branches and sites, and no bound yet.
    pub(super) fn lift(&self, node: &Node, coarse: &Instance, real: &Instance) -> Node {
        // A node that has no bound above 0 yet has no evidence either.
        let dual = if node.evidence.bound > 0.0 { &node.evidence.dual } else { &node.dual };
        let factor = real.scale / coarse.scale;
        let mut prices = vec![Quad::default(); real.points.blocks()];
        let (rates, loads) = (real.points.rates.as_flattened(), real.points.loads.as_flattened());
        let cells = coarse.points.rows.iter().zip(dual.prices.as_flattened());
        for ((&cell, price), shadow_price) in cells.zip(shadow_prices(node, &dual.prices, coarse)) {
            // A row's price is so much for each unit of its load, and a radius for its weight.
            let run = self.starts[cell as usize] as usize..self.starts[cell as usize + 1] as usize;
            let [rate, load] = [rates, loads].map(|all| all[run.clone()].iter().sum::<f64>());
            let per_load = if rate > 0.0 { shadow_price.min(price / load) } else { price / load };
            let radius = if rate > 0.0 { (price - per_load * load) / rate } else { 0.0 };
            for point in run {
                let price = factor * (per_load * loads[point] + radius * rates[point]);
                let most = real.price_limits.as_flattened()[point];
                prices.as_flattened_mut()[point] = price.max(0.0).min(most);
            }
        }
        let mut multipliers: Vec<f64> = dual.multipliers.iter().map(|mu| factor * mu).collect();
        multipliers.resize(node.quotas.len(), 0.0);
        let mut pool = node.pool.clone();
        pool.iter_mut().for_each(|column| column.shadow_price *= factor);
        Node {
            quotas: node.quotas.clone(),
            depth: node.depth,
            dual: Dual { prices, multipliers, ..Dual::default() },
            pool,
            streaks: vec![0; real.points.len()],
            ..Node::default()
        }
    }
}

fn merged<const D: usize>(real: &Instance, demand: &Demand, cells: usize) -> Option<Merged> {
    let (model, rows) = (&real.model, &real.points.rows);
    let spot = |point: usize| Spot {
        at: site_at(demand.points()[rows[point] as usize]),
        weight: real.sizes[point],
        to_fixed: f64::INFINITY,
    };
    let (cloud, starts) = Cloud::<D>::from_fn(rows.len(), spot).coarsen(cells);
    let totals = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
        let run = |ends: &[u32]| &rows[ends[0] as usize..ends[1] as usize];
        starts
            .windows(2)
            .map(|ends| run(ends).iter().map(|&row| value(row as usize)).sum())
            .collect()
    };
    let centres = (0..cloud.len()).map(|cell| Embedding::STANDARD.chart_of(cloud.spot(cell).at));
    Some(Merged { study: model.with_merged_rows(centres.collect(), totals)?, starts })
}

/// For each point, the shadow price at the site that it is worth most to.
fn shadow_prices(node: &Node, prices: &[Quad], instance: &Instance) -> Vec<f64> {
    let loads = instance.points.loads.as_flattened();
    let mut best = vec![(f64::NEG_INFINITY, 0.0); instance.points.len()];
    let (linker, mut links) = (Linker::new(instance, prices, &[]), Links::default());
    for column in node.pool.iter().filter(|column| column.share > LEAST_SHARE) {
        linker.link(column.site, &mut links);
        for (point, surplus) in links.surpluses(prices) {
            let worth = surplus - column.shadow_price * loads[point];
            if worth > best[point].0 {
                best[point] = (worth, column.shadow_price);
            }
        }
    }
    best.into_iter().map(|best| best.1).collect()
}
