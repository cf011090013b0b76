//! Bounds for many points, from prices found on fewer.
//!
//! A price divided by its weight is a radius, and radii vary slowly over the map. So each point
//! takes the radius of its cell in a coarse cloud, and one pricing pass over the real points makes
//! that a true bound. The radii also start the next finer cloud.

use std::sync::Arc;

use pmedian_altern::internal::alternate;
use pmedian_geom::internal::Cloud;

use crate::appraise::Appraiser;
use crate::cases::Cases;
use crate::dual::{Dual, Instance, Ledger, price_cap};
use crate::pool;
use crate::pricing::{Climber, Landscape};
use crate::relax::{Evidence, FIRST_EPSILON, Goal, Node, Plan};
use crate::single::{no_site, one_site};
use crate::tree::Tree;

/// With this many points a close bound takes seconds, so a rough one comes first.
const ROUGH_FIRST_FROM: usize = 1 << 17;

/// A whole proof in working coordinates.
pub(crate) struct Prover<'a, const D: usize> {
    pub(crate) instance: Instance<'a, D>,
    pub(crate) goal: Goal<'a>,
    pub(crate) seed: u64,
    pub(crate) keep_duals: bool,
    /// Hears the cost and a bound.
    pub(crate) report: &'a (dyn Fn(f64, f64) + Sync),
}

impl<const D: usize> Prover<'_, D> {
    /// Improves the plan and bounds its cost, until the goal is met or can be met no better.
    pub(crate) fn run(&self, plan: &mut Plan<D>) -> Cases {
        let (instance, goal) = (&self.instance, self.goal);
        match instance.sites {
            _ if plan.cost == 0.0 => return Cases::undivided(Evidence::default()),
            0 => return Cases::undivided(no_site(instance)),
            1 => return Cases::undivided(self.one_site(plan)),
            _ => {}
        }
        let mut best = Evidence::default();
        let mut start: Option<Node<D>> = None;
        let mut cells = (24 * instance.sites).max(1000);
        loop {
            if best.bound >= goal.target(plan) || goal.monitor.should_stop() {
                return Cases::undivided(best);
            }
            if 3 * cells > instance.cloud.len() {
                break;
            }
            let is_first = start.is_none() && instance.cloud.len() >= ROUGH_FIRST_FROM;
            let Some((mut node, blur)) = self.solve_coarse(cells, start.take(), plan) else {
                continue;
            };
            for blur in is_first.then_some(0.2).into_iter().chain([blur]) {
                if best.bound < goal.target(plan) && !goal.monitor.should_stop() {
                    best.keep_better(self.appraise(&mut node, plan, blur));
                    (self.report)(plan.cost, best.bound);
                }
            }
            start = Some(node);
            cells *= 4;
        }
        let root = Node { evidence: best, ..start.unwrap_or_else(|| Node::root(instance, plan)) };
        Tree::new(instance, root, self.keep_duals, self.seed).grow(plan, goal, self.report)
    }

    fn one_site(&self, plan: &mut Plan<D>) -> Evidence {
        let mut best = Evidence::default();
        // Where the cost is flat, as between antipodes, a close bound is slow: rough ones come first.
        for gap in
            [2e-2, 2e-4].into_iter().filter(|&gap| gap > self.goal.gap).chain([self.goal.gap])
        {
            best.keep_better(one_site(&self.instance, plan, Goal { gap, ..self.goal }));
            (self.report)(plan.cost, best.bound);
        }
        best
    }

    /// Relaxes a cloud of about this many cells, and returns the result as a node of the real one,
    /// with the fraction of the cost that merging hides. Stopped, it returns nothing.
    fn solve_coarse(
        &self,
        cells: usize,
        start: Option<Node<D>>,
        plan: &mut Plan<D>,
    ) -> Option<(Node<D>, f64)> {
        let (real, monitor) = (self.instance.cloud, self.goal.monitor);
        let (cloud, starts) = real.coarsen(cells);
        let coarse = Instance { cloud: &cloud, ..self.instance };
        let mut sites = plan.sites.clone();
        let cost = alternate(&cloud, &mut sites, 1e-6, monitor);
        let mut coarse_plan = Plan { sites, cost };
        let mut node = match start {
            Some(node) => Node { dual: restrict(&node.dual, &cloud, &starts), ..node },
            None => Node::root(&coarse, &coarse_plan),
        };
        // Merging hides about this fraction of the cost, so a closer solve would be wasted.
        let blur = 0.1 * coarse.sites as f64 / cloud.len() as f64;
        node.relax(&coarse, &mut coarse_plan, Goal { gap: blur, monitor }, &|_, _| ());
        if monitor.should_stop() {
            return None;
        }
        if coarse_plan.cost < cost * (1.0 - blur) {
            let cost = alternate(real, &mut coarse_plan.sites, 1e-7, monitor);
            plan.keep_better(Plan { cost, ..coarse_plan });
        }

        let dual = lift(&node.evidence.dual, &cloud, &starts, real);
        node.pool.retain(|site| site.share > pool::LEAST_SHARE);
        let epsilon = blur.min(FIRST_EPSILON);
        Some((Node { evidence: Evidence::default(), dual, epsilon, ..node }, blur))
    }

    /// A true bound from lifted prices, which it may lower.
    fn appraise(
        &self,
        Node { dual, pool, .. }: &mut Node<D>,
        plan: &Plan<D>,
        blur: f64,
    ) -> Evidence {
        let (instance, monitor) = (&self.instance, self.goal.monitor);
        let climber = Climber::new(Landscape { instance, rules: &[], dual });
        let leaders = pool::clumps(pool, 0.3).into_iter().take(3 * instance.sites);
        let mut values: Vec<f64> = leaders
            .take_while(|_| !monitor.should_stop())
            .map(|clump| climber.evaluate(clump.leader.peak).value)
            .collect();
        values.sort_by(|a, b| b.total_cmp(a));
        // Peaks above this are few enough that shaving them costs less than paying for them.
        let floor = values.get(instance.sites / 4).copied().unwrap_or(0.0);
        let shortfall = plan.cost - Ledger::new(instance, &[], dual).bound(floor);
        let appraiser = Appraiser {
            instance,
            rules: &[],
            floor,
            tolerance: 0.15 * shortfall.max(blur * plan.cost) / instance.sites as f64,
            accuracy: 1e-3,
            target: self.goal.target(plan),
            keep_from: floor,
            monitor,
        };
        let bound = appraiser.appraise(dual, Vec::new()).bound;
        Evidence { bound, dual: Arc::new(dual.clone()) }
    }
}

/// Gives each real point its cell's radius. In a cell at its cap, each point goes to its own.
fn lift<const D: usize>(dual: &Dual, coarse: &Cloud<D>, starts: &[u32], real: &Cloud<D>) -> Dual {
    let (mut cells, mut radius) = (0, 0.0);
    let prices = Dual::from_fn(real, |i, spot| {
        if i == starts[cells] as usize {
            let cell = coarse.spot(cells);
            radius = if dual.price(cells) >= price_cap(&cell) {
                f64::INFINITY
            } else {
                dual.price(cells) / cell.weight
            };
            cells += 1;
        }
        spot.weight * radius
    });
    Dual { multipliers: dual.multipliers.clone(), ..prices }
}

/// Gives each cell the sum of its points' prices.
fn restrict<const D: usize>(dual: &Dual, coarse: &Cloud<D>, starts: &[u32]) -> Dual {
    Dual::from_fn(coarse, |cell, _| {
        (starts[cell]..starts[cell + 1]).map(|i| dual.price(i as usize)).sum()
    })
}
