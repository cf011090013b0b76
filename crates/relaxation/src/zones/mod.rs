//! Gaps that add, where in one tree they multiply.
//!
//! With many facilities the gap lies in separate places. So the count of facilities is priced at a
//! fixed level, the sites are divided into zones, and each zone is solved as a small study of its
//! own, against the frozen prices around it. Any division gives a true bound: `growth` looks for a
//! good one where there is no capacity, and `tiles` where there is.

mod division;
mod growth;
mod level;
mod misfit;
mod solve;
mod tiles;
mod tiling;

use std::collections::HashMap;
use std::sync::Arc;

use pmedian_certificate::{StudyNode, Zone};
use pmedian_study::Placement;
use rayon::prelude::*;

use crate::branch::State;
use crate::dual::Dual;
use crate::master;
use crate::node::Node;
use crate::prover::{Incumbent, StudyProver};
use crate::record::user_dual;
use crate::valuer::{Scratch, Valuer};
use division::Division;
use pmedian_core::proof::{MASTER_STEPS, SHARPENING};
use solve::{Served, Solved};

/// From this many facilities on, zones are for any gap that the first few branches do not close.
/// Under a capacity even those cost more than zones do.
const MANY_FACILITIES: usize = 40;
const FEW_STEPS: usize = 4;
/// With fewer, the places where the gap lies all touch, unless a capacity leaves one in each town.
/// One tree is often enough even then, so it has a longer try.
const FEWEST_FACILITIES: usize = 16;
const MANY_STEPS: usize = 128;
/// The smoothing from which the prices settle at a new level.
const LEVEL_EPSILON: f64 = 2e-4;

/// A true bound, with its proof if a certificate is wanted.
#[derive(Default)]
pub(crate) struct Zoned {
    pub(crate) bound: f64,
    pub(crate) nodes: Vec<StudyNode>,
}

/// The steps that the single tree takes before zones are tried, if they may help at all.
pub(crate) fn steps_before(prover: &StudyProver, best: &Incumbent) -> Option<usize> {
    let model = &prover.instance.model;
    // A zone is a study, whose costs may be at most 1e100.
    if best.cost() >= 1e90
        || !model.is_listed()
        || model.has_network_terms()
        || !model.tiers.is_empty()
        || !prover.instance.sides.is_empty()
    {
        return None;
    }
    // A zone grows as its prices rise, and under coverage no price reaches farther than another.
    if model.is_coverage() {
        return None;
    }
    match best.plan.as_ref()?.facilities().len() {
        MANY_FACILITIES.. if model.has_capacity => Some(1),
        MANY_FACILITIES.. => Some(FEW_STEPS),
        FEWEST_FACILITIES.. if model.has_capacity => Some(MANY_STEPS),
        _ => None,
    }
}

/// Whether zones follow the root, or the first few branches.
pub(crate) fn come_early(prover: &StudyProver, best: &Incumbent) -> bool {
    steps_before(prover, best).is_some_and(|steps| steps <= FEW_STEPS)
}

/// Raises the bound of the relaxed root until it closes, or zones can do no more. The single
/// tree has reached the `rival` bound.
pub(crate) fn close(prover: &StudyProver, root: &Node, rival: f64, best: &mut Incumbent) -> Zoned {
    let node = Node {
        states: vec![State::Undecided; root.states.len()],
        fixes: Vec::new(),
        fixed_level: Some(root.dual.level.max(0.0)),
        ..root.clone()
    };
    let mut zoning = Zoning { prover, node, solved: HashMap::new(), zoned: Zoned::default() };
    match prover.instance.is_uncoupled() {
        true => growth::close(&mut zoning, best),
        false => tiles::close(&mut zoning, rival, best),
    }
    zoning.zoned
}

/// How hard to work on the zones, or on one.
#[derive(Clone, Copy)]
struct Effort {
    /// The gap that may be left.
    tolerance: f64,
    /// The most steps of a zone's tree.
    steps: usize,
    /// A zone that was solved to within this gap is not solved again.
    enough: f64,
}

struct Zoning<'a> {
    prover: &'a StudyProver<'a>,
    /// The relaxation at the fixed level, with no candidate settled. Its evidence is the root's.
    node: Node,
    /// The zones solved at this level, by their sites. A zone's prices do not depend on the others.
    solved: HashMap<Vec<u32>, Arc<Solved>>,
    /// The best bound so far.
    zoned: Zoned,
}

impl Zoning<'_> {
    /// Solves the relaxation at the fixed level, to within about this `tolerance`.
    fn settle(&mut self, best: &Incumbent, tolerance: f64) {
        let (prover, node) = (self.prover, &mut self.node);
        node.epsilon = LEVEL_EPSILON;
        let sharp = 0.5 * tolerance / (best.cost() * prover.instance.scale);
        for round in 1.. {
            let task = prover.task(best, node);
            let mastered = master::improve(task, node, MASTER_STEPS);
            let appraisal = prover.domain.appraise(task, node);
            let is_settled = mastered.is_settled(&appraisal, task.smoothing) || round % 12 == 0;
            if (is_settled && node.epsilon <= sharp) || prover.monitor.should_stop() {
                break;
            }
            node.epsilon *= if is_settled { SHARPENING } else { 1.0 };
        }
        self.solved.clear();
    }

    /// Solves each zone, from its part of the `open` candidates and of what they have `served`.
    fn solve(
        &mut self,
        division: &Division,
        open: &[usize],
        served: &[Served],
        effort: Effort,
    ) -> Vec<Arc<Solved>> {
        let (level, sites) =
            (self.node.dual.level, division.zones.iter().map(Vec::len).sum::<usize>());
        let solve = |zone: &Vec<u32>| match self.solved.get(zone) {
            Some(old) if old.is_closed || old.steps >= effort.steps => old.clone(),
            Some(old) if old.open_gap < effort.enough => old.clone(),
            old => {
                let tolerance = 0.3 * effort.tolerance * zone.len() as f64 / sites as f64;
                let effort = Effort { tolerance, ..effort };
                let new = solve::zone(self.prover, division, zone, level, open, served, effort);
                let was_stopped = self.prover.monitor.should_stop();
                let better = old.filter(|old| was_stopped && old.earnings < new.earnings);
                better.cloned().unwrap_or_else(|| Arc::new(new))
            }
        };
        let zones: Vec<_> = division.zones.par_iter().with_max_len(1).map(solve).collect();
        self.solved = division.zones.iter().cloned().zip(zones.iter().cloned()).collect();
        zones
    }

    /// Returns the bound that these zones prove, and keeps it if it is the best.
    fn prove(&mut self, division: &Division, zones: &[Arc<Solved>]) -> f64 {
        let dual = Dual { prices: division.prices.clone(), ..self.node.dual.clone() };
        let node = Node { dual, ..Node::default() };
        let bound = self.bound(&node, division, zones);
        let (count, shown) = (zones.len(), self.prover.user_bound(bound));
        tracing::info!("zones: {count} of them give a bound of {shown}");
        if bound > self.zoned.bound {
            let nodes = self.prover.settings.certificate.then(|| {
                let zones: Vec<Zone> = zones.iter().filter_map(|zone| zone.proof.clone()).collect();
                StudyNode::zones(user_dual(&self.prover.instance, &node.dual, 0), zones)
            });
            self.zoned = Zoned { bound, nodes: nodes.into_iter().collect() };
        }
        bound
    }

    /// The prices, less the level for each facility, less what the zones and the other sites earn.
    fn bound(&self, node: &Node, division: &Division, zones: &[Arc<Solved>]) -> f64 {
        let (instance, level) = (&self.prover.instance, node.dual.level);
        let valuer = Valuer::new(instance, node);
        let earned = |scratch: &mut Scratch, site: usize| {
            let at = instance.placement(site);
            match (division.zone_of[site].filter(|&zone| zones[zone].has_rows), at) {
                (Some(_), _) => 0.0,
                (None, Placement::Fixed(_)) => valuer.earnings(at, scratch),
                (None, _) => instance.excess(valuer.earnings(at, scratch), level).max(0.0),
            }
        };
        let sites =
            (0..division.zone_of.len()).into_par_iter().with_min_len(4 * instance.sites_per_task());
        let outside: Vec<f64> = sites.map_init(Scratch::default, earned).collect();
        let earned: f64 = outside.iter().chain(zones.iter().map(|zone| &zone.earnings)).sum();
        valuer.constant().0 - instance.paid_at(level) - earned
    }

    fn report(&self, best: &Incumbent) {
        self.prover.report(best, self.zoned.bound.max(self.node.evidence.bound));
    }
}
