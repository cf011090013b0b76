//! Bounds for many points, from prices found on fewer.
//!
//! A price divided by its weight is a radius, and radii vary slowly over the map. So each point
//! takes the radius of its cell in a coarse cloud, and one pricing pass over the real points makes
//! that a true bound. The radii also start the next finer cloud.

use std::sync::Arc;

use pmedian_altern::internal::alternate;
use pmedian_geom::internal::Cloud;

use crate::dual::{Dual, Instance, Ledger, price_cap};
use crate::pricing::{Climber, Focus, Landscape};
use crate::relax::{Evidence, Goal, Node, Plan};
use crate::single::{no_site, one_site};
use crate::tree::{Cases, Tree};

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
            1 => return Cases::undivided(one_site(instance, plan, goal)),
            _ => {}
        }
        let mut best = Evidence::default();
        let mut start: Option<Node<D>> = None;
        let mut cells = (24 * instance.sites).max(1000);
        loop {
            if best.bound >= plan.cost * (1.0 - goal.gap) || goal.monitor.should_stop() {
                return Cases::undivided(best);
            }
            if 3 * cells > instance.cloud.len() {
                break;
            }
            let lifted = self.solve_coarse(cells, start.take(), plan);
            if lifted.evidence.bound > best.bound {
                best = lifted.evidence.clone();
                (self.report)(plan.cost, best.bound);
            }
            start = Some(lifted);
            cells *= 4;
        }
        let root = Node { evidence: best, ..start.unwrap_or_else(|| Node::root(instance, plan)) };
        let mut tree = Tree::new(instance, root, self.keep_duals, self.seed);
        tree.grow(plan, goal, usize::MAX, self.report);
        tree.cases
    }

    /// Relaxes a cloud of about this many cells, and returns the result as a node of the real one.
    fn solve_coarse(&self, cells: usize, start: Option<Node<D>>, plan: &mut Plan<D>) -> Node<D> {
        let (real, monitor) = (self.instance.cloud, self.goal.monitor);
        let (cloud, starts) = real.coarsen(cells);
        let coarse = Instance { cloud: &cloud, ..self.instance };
        let mut sites = plan.sites.clone();
        let cost = alternate(&cloud, &mut sites, 1e-6, monitor);
        let mut coarse_plan = Plan { sites, cost };
        let mut node = match start {
            Some(node) => Node {
                dual: restrict(&node.dual, &cloud, &starts),
                evidence: Evidence::default(),
                ..node
            },
            None => Node::root(&coarse, &coarse_plan),
        };
        // Merging hides about this fraction of the cost, so a closer solve would be wasted.
        let blur = 0.1 * coarse.sites as f64 / cloud.len() as f64;
        node.relax(&coarse, &mut coarse_plan, Goal { gap: blur, monitor }, &|_, _| ());
        if coarse_plan.cost < cost * (1.0 - blur) {
            let cost = alternate(real, &mut coarse_plan.sites, 1e-7, monitor);
            plan.keep_better(Plan { cost, ..coarse_plan });
        }

        let dual = lift(&node.evidence.dual, &cloud, &starts, real);
        let landscape = Landscape { instance: &self.instance, rules: &[], dual: &dual };
        let ledger = Ledger::new(&self.instance, &[], &dual);
        let climber = Climber::new(landscape);
        let values = crate::pool::clumps(&node.pool, 0.3)
            .into_iter()
            .take(3 * coarse.sites)
            .take_while(|_| !monitor.should_stop());
        let floor =
            values.map(|clump| climber.evaluate(clump.leader.peak).value).fold(0.0, f64::max);
        let shortfall = (plan.cost - ledger.bound(floor)).max(blur * plan.cost);
        let enough = ledger.value_for(plan.cost * (1.0 - self.goal.gap));
        let focus = Focus {
            floor,
            tolerance: 0.15 * shortfall / coarse.sites as f64,
            enough,
            keep_from: f64::INFINITY,
        };
        let bound = ledger.bound(landscape.price(&focus, monitor).upper);
        Node {
            evidence: Evidence { bound, dual: Arc::new(dual.clone()) },
            dual,
            epsilon: (1.0 * blur).min(0.01),
            ..node
        }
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
