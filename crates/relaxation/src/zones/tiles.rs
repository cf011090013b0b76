//! Zones under capacities, where nearly every place holds some gap.
//!
//! Zones that grew around it would soon be one, so the whole map is cut into small ones. Where a
//! zone's solution does not fit its neighbours', the next round moves that edge. The zones' trees
//! deepen while they hold most of the gap, and otherwise the zones may grow.

use pmedian_core::geom::{Quiet, derive_seed};
use pmedian_study::{Count, Placement};

use super::division::{Division, MOST_RISE};
use super::level::Stride;
use super::misfit::{self, Misfit, Parts};
use super::tiling::{SMALL_ZONE, Tiling};
use super::{Effort, Zoning};
use crate::prover::{Incumbent, StudyProver};

/// The steps of a zone's tree at first.
const FIRST_STEPS: usize = 16;
/// The effort of the search on the whole map in each round.
const EFFORT: f64 = 0.1;
/// The rounds in a row that may leave the gap as it is.
const PATIENCE: usize = 12;
/// The rounds that zones have to pass the single tree's bound.
const TRIAL_ROUNDS: u64 = 3;
/// The parts of the gap to within which the prices settle, and the zones are solved.
const PRICES_WITHIN: f64 = 0.02;
const ZONES_WITHIN: f64 = 0.05;

pub(super) fn close(zoning: &mut Zoning, rival: f64, best: &mut Incumbent) {
    let (prover, instance) = (zoning.prover, &zoning.prover.instance);
    let cost = |best: &Incumbent| best.cost() * instance.scale;
    let Some(mut plan) = best.plan.clone() else { return };
    // In a zone, no candidate may cost less than nothing to open.
    let opening_cost = |site| instance.terms(Placement::Candidate(site)).opening_cost;
    let lowest = -(0..zoning.node.states.len()).map(opening_cost).fold(f64::INFINITY, f64::min);
    // The root's level is only rough, so it settles first. Rows go whole within the zones alone.
    let mut settled_for = cost(best) - zoning.node.evidence.bound;
    (zoning.node.fixed_level, zoning.node.dual.whole) = (None, false);
    zoning.settle(best, PRICES_WITHIN * settled_for);
    zoning.node.fixed_level = Some(zoning.node.dual.level.max(lowest));
    zoning.settle(best, PRICES_WITHIN * settled_for);

    let mut tiling = Tiling::new(instance, &zoning.node, &plan);
    let mut stride = Stride::new(zoning.node.dual.level - lowest);
    let (mut most_tiles, mut steps) = (SMALL_ZONE, FIRST_STEPS);
    let (mut least_gap, mut idle_rounds) = (settled_for, 0);
    let mut room = vec![0.0; instance.points.len()];
    for round in 0.. {
        let division =
            Division::new(instance, &zoning.node.dual.prices, tiling.zones(most_tiles), &room);
        if division.is_one_zone() || idle_rounds > PATIENCE || prover.monitor.should_stop() {
            return;
        }
        let (count, parts) = (division.zones.len() as f64, Parts::of(instance, &plan));
        let tolerance = (cost(best) - prover.target(best)).max(ZONES_WITHIN * settled_for);
        let effort = Effort { tolerance, steps, enough: 0.2 * least_gap / count };
        let zones = zoning.solve(&division, &parts.open, &parts.served, effort);
        let bound = zoning.prove(&division, &zones);
        let least_gain = 0.1 * tolerance / count;
        let misfits = misfit::of_zones(zoning, &division, &zones, &parts, least_gain);
        misfit::take_over(zoning, &division, &zones, &parts, &misfits, best);
        if zoning.zoned.bound < prover.target(best) {
            search(prover, best, round);
        }
        zoning.report(best);
        let is_behind = round >= TRIAL_ROUNDS && zoning.zoned.bound < rival;
        if is_behind || zoning.zoned.bound >= prover.target(best) {
            return;
        }

        plan = best.plan.clone().unwrap_or(plan);
        let parts = Parts::of(instance, &plan);
        let misfits = misfit::of_zones(zoning, &division, &zones, &parts, least_gain);
        let (gap, before) = (cost(best) - bound, least_gap);
        least_gap = least_gap.min(cost(best) - zoning.zoned.bound);
        idle_rounds = if least_gap < 0.99 * before { 0 } else { idle_rounds + 1 };
        let open_gap: f64 = zones.iter().filter(|it| !it.is_closed).map(|it| it.open_gap).sum();
        if open_gap > 0.5 * gap {
            steps = steps.saturating_mul(3);
        } else {
            misfits.iter().for_each(|misfit| tiling.tie(misfit));
            most_tiles = most_tiles.saturating_add(most_tiles / 6);
        }
        if make_room(&mut room, &division, &misfits, cost(best)) {
            zoning.solved.clear();
        }
        let level = zoning.node.dual.level;
        let spare = spare(zoning, &misfits);
        let moved = (level + stride.next(spare, gap - open_gap, gap)).max(lowest);
        if moved != level || least_gap < 0.2 * settled_for {
            (zoning.node.fixed_level, settled_for) = (Some(moved), least_gap);
            zoning.settle(best, PRICES_WITHIN * settled_for);
        }
    }
}

/// A remote town may rather give up some load at its price than open one more facility. So where a
/// zone strands a point, all its prices get room to rise further. Says whether any did.
fn make_room(room: &mut [f64], division: &Division, misfits: &[Misfit], cost: f64) -> bool {
    let (prices, least) = (division.prices.as_flattened(), cost / room.len() as f64);
    let is_cramped = |&point: &usize| match division.nearest[point] {
        [Some(own), None] => {
            division.zone_of[own].is_some_and(|zone| !misfits[zone].stranded.is_empty())
        }
        _ => false,
    };
    let stranded = misfits.iter().flat_map(|misfit| misfit.stranded.iter().copied());
    let mut has_grown = false;
    for point in (0..room.len()).filter(is_cramped).chain(stranded) {
        let wider = (MOST_RISE * prices[point]).max(least).min(cost);
        has_grown |= wider > room[point];
        room[point] = room[point].max(wider);
    }
    has_grown
}

/// How many facilities too many the zones open. The prices at their edges follow the level, so one
/// that comes or goes along with its rows does not count.
fn spare(zoning: &Zoning, misfits: &[Misfit]) -> f64 {
    let Count::Exactly(p) = zoning.prover.instance.count else { return 0.0 };
    let each = zoning.node.dual.prices.as_flattened().iter().sum::<f64>() / p as f64;
    let along = |misfit: &Misfit| if each > 0.0 { misfit.left_at_edge / each } else { 0.0 };
    misfits.iter().map(|misfit| misfit.spare as f64 + along(misfit)).sum()
}

fn search(prover: &StudyProver, best: &mut Incumbent, round: u64) {
    let Some(start) = best.plan.as_ref().map(|plan| plan.new_placements()) else { return };
    let seed = derive_seed(prover.settings.seed, &[round, 0]);
    prover.offer(best, prover.search.improve(&start, seed, EFFORT, &Quiet(prover.monitor)).ok());
}
