//! Zones with no capacity, where most of the map holds no gap.
//!
//! A zone is laid around each place that does. Zones grow wherever their solutions do not fit
//! together, and the level moves until the zones open the right number.

use std::sync::Arc;

use pmedian_siting::Hints;
use pmedian_study::Placement;

use super::division::Division;
use super::level::Levels;
use super::solve::Solved;
use super::{Effort, Zoning};
use crate::candidates::slack;
use crate::prover::Incumbent;

/// The steps of a zone's tree at first. They grow once the zones fit together.
const FIRST_STEPS: usize = 6;

/// A price that has met its limit reaches no farther, however wide its margin.
const WIDEST: f64 = 1e3;

struct Growth<'a, 'b> {
    zoning: &'a mut Zoning<'b>,
    /// For each point, how many times its price the zone around it reaches, or 0.
    margins: Vec<f64>,
    /// The candidates of the latest solution, which may be too many or too few.
    open: Vec<usize>,
}

pub(super) fn close(zoning: &mut Zoning, best: &mut Incumbent) {
    let prover = zoning.prover;
    let open = best
        .plan
        .as_ref()
        .map_or_else(Vec::new, |plan| Placement::candidates(&plan.new_placements()));
    let mut growth = Growth { zoning, margins: vec![0.0; prover.instance.points.len()], open };
    let (mut levels, mut steps) = (Levels::default(), FIRST_STEPS);
    let mut division = growth.settle(best);
    loop {
        let tolerance = best.cost() * prover.instance.scale - prover.target(best);
        let is_widened = growth.widen(&mut division, tolerance);
        if division.is_one_zone() || prover.monitor.should_stop() {
            return;
        }
        let zones = growth.zoning.solve(
            &division,
            &growth.open,
            &[],
            Effort { tolerance, steps, enough: 0.0 },
        );
        let bound = growth.zoning.prove(&division, &zones);
        let cost = growth.join(&division, &zones, best);
        growth.zoning.report(best);
        let (target, level) = (prover.target(best), growth.zoning.node.dual.level);
        if growth.zoning.zoned.bound >= target {
            return;
        }
        let spare =
            prover.instance.new_sites().map_or(0.0, |new| growth.open.len() as f64 - new as f64);
        if spare != 0.0 && cost + level * spare < target {
            // This solution caps the bound at this level.
            let Some(level) = levels.next(spare, cost, best, prover) else { return };
            growth.zoning.node.fixed_level = Some(level);
            division = growth.settle(best);
        } else if zones.iter().all(|zone| zone.is_closed) {
            if !is_widened {
                return;
            }
        } else if !is_widened
            || bound + 2.0 * zones.iter().map(|zone| zone.open_gap).sum::<f64>() > target
        {
            steps *= 4;
        }
    }
}

impl Growth<'_, '_> {
    fn settle(&mut self, best: &Incumbent) -> Division {
        let (prover, zoning) = (self.zoning.prover, &mut *self.zoning);
        zoning.settle(best, best.cost() * prover.instance.scale - prover.target(best));
        Division::around(&prover.instance, &zoning.node.dual.prices, &self.margins)
    }

    /// Lays zones over the points that hold the gap, and says whether there were any.
    fn widen(&mut self, division: &mut Division, tolerance: f64) -> bool {
        let instance = &self.zoning.prover.instance;
        let mut groups = vec![Vec::new(); division.zones.len()];
        for &site in &self.open {
            match division.zone_of[site].filter(|_| !self.zoning.solved.is_empty()) {
                Some(zone) => groups[zone].push(site),
                None => groups.push(vec![site]),
            }
        }
        let is_fresh = self.zoning.solved.is_empty();
        let loss = |site: usize, gain: f64| match division.zone_of[site] {
            Some(_) if !is_fresh => 0.0,
            _ => (instance.terms(Placement::Candidate(site)).opening_cost
                + self.zoning.node.dual.level
                - gain)
                .max(0.0),
        };
        let prices = if is_fresh { &self.zoning.node.dual.prices } else { &division.prices };
        let slack = slack::by_point(instance, prices, &groups, loss);
        let mut worst: Vec<usize> = (0..self.margins.len()).collect();
        worst.sort_by(|&a, &b| slack[a].total_cmp(&slack[b]));
        let mut left = 0.3 * tolerance;
        let harmless = worst.iter().take_while(|&&point| {
            left -= slack[point].max(0.0);
            left > 0.0
        });
        let mut worst = worst.split_off(harmless.count());
        worst.retain(|&point| self.margins[point] < WIDEST);
        for &point in &worst {
            let grown = self.margins[point] * if is_fresh { 1.0 } else { 1.3 };
            self.margins[point] = grown.max(1.5);
        }
        *division = Division::around(instance, &self.zoning.node.dual.prices, &self.margins);
        !worst.is_empty()
    }

    /// Puts the zones' solutions together, searches from there, and returns what they cost.
    fn join(&mut self, division: &Division, zones: &[Arc<Solved>], best: &mut Incumbent) -> f64 {
        self.open.retain(|&site| division.zone_of[site].is_none());
        self.open.extend(zones.iter().flat_map(|zone| &zone.open));
        let sites: Vec<Placement> =
            self.open.iter().map(|&site| Placement::Candidate(site)).collect();
        self.zoning.prover.descend(&sites, Hints::default(), best);
        let instance = &self.zoning.prover.instance;
        instance.model.nearest(&sites).map_or(f64::INFINITY, |plan| plan.loss() * instance.scale)
    }
}
