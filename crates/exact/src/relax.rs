//! The work at one node: rounds with less and less smoothing, then cuts, and at last a branch.

use pmedian_core::proof::{FIRST_EPSILON, LEAST_EPSILON, Stage};
use pmedian_core::{Split, splits, splits_beyond};
use pmedian_geom::Monitor;

use crate::cuts;
use crate::dual::Instance;
use crate::goal::{Goal, Incumbent};
use crate::node::{Node, Round};
use crate::pool;
use crate::rounding::{leaders, sharpened};
use crate::service::Service;

/// What is left of the smoothing after a stage that adds cuts.
const SHARPENING_WITH_CUTS: f64 = 0.35;
/// The most rounds in a stage once the gap is far wider than the smoothing.
const ROUNDS_WITH_GAP: usize = 3;
/// A shortfall within this many margins for rounding cannot be closed.
const STUCK_MARGINS: f64 = 2.0;
/// The shares are rounded once the smoothing hides less than this many gaps.
const ROUNDING_BLUR: f64 = 3.0;
/// A gap is sure once the doubt in the relaxation's value is this fraction of it.
const DOUBT: f64 = 0.5;
/// A split is sought first among the counts that are this far from a whole number. One with less
/// leaves a child almost as it was.
const BALANCED: f64 = 0.2;
/// No branch is made while prices that lag behind explain this fraction of the gap.
const LAGGING: f64 = 0.25;

/// With more sites than this, gaps lie in separate places. With fewer, a branch or two is quicker.
const MANY_SITES: usize = 20;
/// The bound of a root with a wide gap is raised until this fraction of the gap is in doubt.
const WIDE_GAP_DOUBT: f64 = 0.08;
/// New cuts' multipliers converge slowly unless the smoothing hides this fraction of the gap.
const LEAST_BLUR_FOR_CUTS: f64 = 0.5;
/// For a further round of cuts, the smoothing goes back up until it hides this many gaps.
const BLUR_FOR_CUTS: f64 = 4.0;
/// A branch closes the gap around about this many sites. Cuts go on while they close as much.
const REACH_OF_A_BRANCH: f64 = 40.0;

impl<const D: usize> Node<D> {
    /// Raises the bound as far as it goes. It may improve the incumbent, and reports both.
    ///
    /// Returns splits that may close the node. There are none if it is closed, if the monitor stops
    /// the work, or if rounding error is all that keeps it open.
    pub(crate) fn relax(
        &mut self,
        instance: &Instance<D>,
        incumbent: &mut Incumbent<D>,
        goal: Goal,
        report: &dyn Fn(f64, f64),
    ) -> Vec<Split> {
        let mut stage = Stage::default();
        let mut gap_before_cuts = f64::INFINITY;
        while self.evidence.bound < goal.target(incumbent) && !goal.monitor.should_stop() {
            let Some(round) = self.round(instance, incumbent, goal) else { break };
            if round.bound == self.evidence.bound {
                report(incumbent.cost, round.bound);
            }
            if round.bound >= goal.target(incumbent) {
                // The incumbent is within the gap, but the shares often point to the very optimum.
                let service = round.mastered.service(&self.pool);
                let rival = self.rounded(instance, &service, &service.shares(), incumbent, goal);
                incumbent.absorb(instance.cloud, rival, goal.monitor);
                break;
            }
            let has_gap = round.smoothing.blur < DOUBT * (incumbent.cost - self.estimate);
            let waits = goal.schedule.waits_for_master && round.mastered.unfinished;
            let most_rounds = if has_gap && !waits { ROUNDS_WITH_GAP } else { Stage::ROUNDS };
            if stage.ends(round.is_settled, round.mastered.trust_region_binds, most_rounds) {
                self.trace_root(instance, incumbent.cost);
                if let Some(splits) =
                    self.next_stage(instance, &round, incumbent, goal, &mut gap_before_cuts)
                {
                    return splits;
                }
            }
            pool::refresh(
                &mut self.pool,
                round.peaks,
                instance,
                round.smoothing,
                goal.schedule.patience,
            );
        }
        Vec::new()
    }

    fn trace_root(&self, instance: &Instance<D>, cost: f64) {
        if self.constraints.is_empty() && !instance.is_coarse {
            let Self { epsilon, pool, dual, evidence, .. } = self;
            let (sites, cuts, gap) = (pool.len(), dual.cuts.len(), 1.0 - evidence.bound / cost);
            tracing::info!(
                "root: smoothing {epsilon:.1e}, {sites} sites, {cuts} cuts, gap {gap:.2e}"
            );
        }
    }

    /// Goes on from a settled round with new cuts or less smoothing, or else returns the splits
    /// with which the node ends.
    fn next_stage(
        &mut self,
        instance: &Instance<D>,
        round: &Round<D>,
        incumbent: &mut Incumbent<D>,
        goal: Goal,
        gap_before_cuts: &mut f64,
    ) -> Option<Vec<Split>> {
        let (blur, estimate) = (round.smoothing.blur, self.estimate);
        let is_sure =
            |bound: f64, cost: f64| (estimate - bound).abs().max(blur) < DOUBT * (cost - bound);
        let is_telling = blur < ROUNDING_BLUR * (incumbent.cost - estimate);
        let service =
            (estimate < goal.target(incumbent) && is_telling && !goal.monitor.should_stop())
                .then(|| round.mastered.service(&self.pool));
        if let Some(service) = &service {
            let is_thorough = is_sure(round.bound, incumbent.cost);
            self.improve_incumbent(instance, service, incumbent, is_thorough, goal);
        }

        let (bound, gap) = (self.evidence.bound, incumbent.cost - estimate);
        let margin = round.margin + instance.hidden_cost(&incumbent.sites);
        if bound >= goal.target(incumbent)
            || incumbent.cost - bound <= STUCK_MARGINS * margin
            || self.epsilon <= LEAST_EPSILON
            || goal.monitor.should_stop()
        {
            return Some(Vec::new());
        }
        let has_gap = estimate < goal.target(incumbent);
        let out_of_reach = has_gap && is_sure(bound, incumbent.cost);
        let may_cut = has_gap && instance.sites > MANY_SITES && !instance.is_coarse;
        let is_wide =
            may_cut && self.constraints.is_empty() && gap > goal.schedule.wide_gap * incumbent.cost;
        if let Some(service) = service.filter(|_| may_cut) {
            let pays = (REACH_OF_A_BRANCH / instance.sites as f64).clamp(0.05, 0.4);
            let pays = if is_wide { pays.min(goal.schedule.closed_by_cuts) } else { pays };
            let mut add_cuts = || self.add_cuts(&service, round.smoothing.tau, goal.monitor);
            if !out_of_reach && blur > LEAST_BLUR_FOR_CUTS * gap && add_cuts() {
                self.epsilon *= SHARPENING_WITH_CUTS;
                return None;
            } else if out_of_reach && gap < (1.0 - pays) * *gap_before_cuts && add_cuts() {
                *gap_before_cuts = gap;
                self.epsilon = (self.epsilon * BLUR_FOR_CUTS * gap / blur).min(FIRST_EPSILON);
                return None;
            }
        }
        let can_rise = is_wide && estimate - bound > WIDE_GAP_DOUBT * gap;
        if (out_of_reach && !can_rise) || round.smoothing.is_sharp(goal.gap) {
            let least_gain = LAGGING * (incumbent.cost - bound);
            let has_lagged = !instance.is_sample && self.raise_lagging_prices(instance, least_gain);
            let splits = if has_lagged { Vec::new() } else { self.splits(goal.monitor) };
            if !splits.is_empty() {
                return Some(splits);
            }
        }
        self.epsilon *= goal.schedule.sharpening;
        None
    }

    /// Adds the cuts that the shares break, and says whether there are any.
    fn add_cuts(&mut self, service: &Service, tau: f64, monitor: &dyn Monitor) -> bool {
        let new = cuts::separate(service, &self.dual.cuts, tau, monitor);
        let any = !new.is_empty();
        if any {
            cuts::refresh(&mut self.dual.cuts, new, tau, service.point_count);
        }
        any
    }

    /// The rectangles worth branching on, the best first.
    pub(crate) fn splits(&self, monitor: &dyn Monitor) -> Vec<Split> {
        let fractions = pool::fractions(&self.pool);
        let balanced = splits_beyond(BALANCED, &fractions, &self.constraints, monitor);
        if balanced.is_empty() { splits(&fractions, &self.constraints, monitor) } else { balanced }
    }

    /// Rounds the shares in two ways, and gives the incumbent each place that gains by it.
    fn improve_incumbent(
        &self,
        instance: &Instance<D>,
        service: &Service,
        incumbent: &mut Incumbent<D>,
        is_thorough: bool,
        goal: Goal,
    ) {
        let (cloud, monitor) = (instance.cloud, goal.monitor);
        let [mut rival, other] = [service.shares(), sharpened(service)]
            .map(|shares| self.rounded(instance, service, &shares, incumbent, goal));
        rival.absorb(cloud, other, monitor);
        incumbent.absorb(cloud, rival.clone(), monitor);
        if is_thorough && instance.sites > MANY_SITES {
            // Rounding errs where the shares are fractional, and a short search mends most of that.
            let seed = rival.cost.to_bits();
            incumbent.absorb(cloud, rival.searched(cloud, 0.1, seed, monitor), monitor);
            incumbent.shake(cloud, seed, monitor);
        }
    }

    /// Where the alternation leads from the columns that these shares favour.
    fn rounded(
        &self,
        instance: &Instance<D>,
        service: &Service,
        shares: &[f64],
        incumbent: &Incumbent<D>,
        goal: Goal,
    ) -> Incumbent<D> {
        let leaders = leaders(service, shares).into_iter().map(|index| self.pool[index].peak.at);
        let sites = leaders.chain(incumbent.sites.iter().copied()).take(instance.sites).collect();
        Incumbent::alternated(instance.cloud, sites, 1e-7, goal.monitor)
    }
}
