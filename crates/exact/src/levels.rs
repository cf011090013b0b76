//! Bounds for many points, from prices found on fewer.
//!
//! A price divided by its weight is a radius, and radii vary slowly over the map. So each point
//! takes the radius of its cell in a coarse cloud, and one pricing pass over the real points makes
//! that a true bound. The radii also start the next finer cloud.

use std::sync::Arc;

use pmedian_core::proof::{BranchAndBound, FIRST_EPSILON};
use pmedian_core::{Cloud, LEAST_SHARE};

use crate::appraise::Appraiser;
use crate::dual::{Dual, DualObjective, Instance, price_limit};
use crate::goal::{Evidence, Goal, Incumbent};
use crate::node::Node;
use crate::pool;
use crate::pricing::{Climber, Landscape};
use crate::single::{no_site, one_site};
use crate::tree::{PlainProver, Record};

/// With this many points a close bound takes seconds, so a rough one comes first.
const ROUGH_FIRST_FROM: usize = 1 << 17;

impl<const D: usize> PlainProver<'_, D> {
    /// Improves the incumbent and bounds its cost, until the goal is met or can be met no better.
    pub(crate) fn run(&self, incumbent: &mut Incumbent<D>) -> (f64, Record) {
        let (instance, goal) = (&self.instance, self.goal);
        let undivided = |root: Evidence| (root.bound, Record::new(root, self.keep_duals));
        match instance.sites {
            _ if incumbent.cost == 0.0 => return undivided(Evidence::default()),
            0 => return undivided(no_site(instance)),
            1 => return undivided(one_site(instance, incumbent, goal, self.report)),
            _ => {}
        }
        let mut best = Evidence::default();
        let mut start: Option<Node<D>> = None;
        let mut cells = (24 * instance.sites).max(1000);
        loop {
            if best.bound >= goal.target(incumbent) || goal.monitor.should_stop() {
                return undivided(best);
            }
            if 3 * cells > instance.cloud.len() {
                break;
            }
            let is_first = start.is_none() && instance.cloud.len() >= ROUGH_FIRST_FROM;
            let Some((mut node, blur)) = self.solve_coarse(cells, start.take(), incumbent) else {
                continue;
            };
            for blur in is_first.then_some(0.2).into_iter().chain([blur]) {
                if best.bound < goal.target(incumbent) && !goal.monitor.should_stop() {
                    best.keep_better(self.appraise(&mut node, incumbent, blur));
                    (self.report)(incumbent.cost, best.bound);
                }
            }
            let gap = 1.0 - best.bound / incumbent.cost;
            tracing::info!("merged rows: prices from {cells} cells leave a gap of {gap:.2e}");
            start = Some(node);
            cells *= 4;
        }
        let epsilon = goal.schedule.first_epsilon;
        let start = start.unwrap_or_else(|| Node { epsilon, ..Node::root(instance, incumbent) });
        let root = Node { evidence: best, ..start };
        let mut tree = BranchAndBound::new(root, self.keep_duals);
        tree.grow(self, incumbent, usize::MAX, 0.0);
        (tree.bound(), tree.record)
    }

    /// Relaxes a cloud of about this many cells, and returns the result as a node of the real one,
    /// with the fraction of the cost that merging hides. Stopped, it returns nothing.
    fn solve_coarse(
        &self,
        cells: usize,
        start: Option<Node<D>>,
        incumbent: &mut Incumbent<D>,
    ) -> Option<(Node<D>, f64)> {
        let (real, monitor) = (self.instance.cloud, self.goal.monitor);
        let (cloud, starts) = real.coarsen(cells);
        let coarse = Instance { cloud: &cloud, is_coarse: true, ..self.instance };
        let mut coarse_incumbent =
            Incumbent::alternated(&cloud, incumbent.sites.clone(), 1e-6, monitor);
        let cost = coarse_incumbent.cost;
        let mut node = match start {
            Some(node) => Node { dual: restrict(&node.dual, &cloud, &starts), ..node },
            None => Node::root(&coarse, &coarse_incumbent),
        };
        // Merging hides about this fraction of the cost, so a closer solve would be wasted.
        let blur = 0.1 * coarse.sites as f64 / cloud.len() as f64;
        node.relax(&coarse, &mut coarse_incumbent, Goal { gap: blur, ..self.goal }, &|_, _| ());
        if monitor.should_stop() {
            return None;
        }
        if coarse_incumbent.cost < cost * (1.0 - blur) {
            let rival = Incumbent::alternated(real, coarse_incumbent.sites, 1e-7, monitor);
            incumbent.keep_better(rival);
        }

        let dual = lift(&node.evidence.dual, &cloud, &starts, real);
        node.pool.retain(|site| site.share > LEAST_SHARE);
        let epsilon = blur.min(FIRST_EPSILON);
        let (evidence, estimate) = (Evidence::default(), f64::INFINITY);
        Some((Node { evidence, dual, epsilon, estimate, ..node }, blur))
    }

    /// A true bound from lifted prices, which it may lower.
    fn appraise(
        &self,
        Node { dual, pool, .. }: &mut Node<D>,
        incumbent: &Incumbent<D>,
        blur: f64,
    ) -> Evidence {
        let (instance, monitor) = (&self.instance, self.goal.monitor);
        let climber = Climber::new(Landscape { instance, constraints: &[], dual });
        let leaders = pool::leaders(pool, 0.3).take(3 * instance.sites);
        let mut values: Vec<f64> = leaders
            .take_while(|_| !monitor.should_stop())
            .map(|leader| climber.evaluate(leader).value)
            .collect();
        values.sort_by(|a, b| b.total_cmp(a));
        // Peaks above this are few enough that shaving them costs less than paying for them.
        let floor = values.get(instance.sites / 4).copied().unwrap_or(0.0);
        let objective = DualObjective::new(instance, &[], dual);
        let shortfall = incumbent.cost - objective.bound(floor);
        let appraiser = Appraiser {
            instance,
            constraints: &[],
            floor,
            tolerance: 0.15 * shortfall.max(blur * incumbent.cost) / instance.sites as f64,
            accuracy: 1e-3,
            target: self.goal.target(incumbent),
            keep_from: floor,
            monitor,
        };
        let bound = appraiser.appraise(dual, objective, Vec::new()).bound;
        Evidence { bound, dual: Arc::new(dual.clone()) }
    }
}

/// Gives each real point its cell's radius. In a cell at its price limit, each point goes to its own.
fn lift<const D: usize>(dual: &Dual, coarse: &Cloud<D>, starts: &[u32], real: &Cloud<D>) -> Dual {
    let (mut cells, mut radius) = (0, 0.0);
    Dual::from_fn(real, |i, spot| {
        if i == starts[cells] as usize {
            let cell = coarse.spot(cells);
            radius = if dual.price(cells) >= price_limit(&cell) {
                f64::INFINITY
            } else {
                dual.price(cells) / cell.weight
            };
            cells += 1;
        }
        spot.weight * radius
    })
}

/// Gives each cell the sum of its points' prices.
fn restrict<const D: usize>(dual: &Dual, coarse: &Cloud<D>, starts: &[u32]) -> Dual {
    Dual::from_fn(coarse, |cell, _| {
        (starts[cell]..starts[cell + 1]).map(|i| dual.price(i as usize)).sum()
    })
}
