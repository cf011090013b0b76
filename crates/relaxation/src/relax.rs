//! The relaxation at one node: improve the prices, price every site, and smooth less each time.

use pmedian_core::proof::{self, LEAST_EPSILON, MASTER_STEPS, SHARPENING, Stage, Stuck};
use pmedian_siting::Hints;
use pmedian_study::Placement;

use crate::branch::Branch;
use crate::domain::{Appraisal, Task};
use crate::dual::Dual;
use crate::node::{LEAST_SHARE, Node, Pace};
use crate::prover::{Incumbent, StudyProver};
use crate::services::Services;
use crate::{master, sources, start};

/// A node branches once its bound is known to within this part of what it falls short by.
const SURE: f64 = 0.3;
/// The same at the root under coverage, where branches add little to a wide gap.
const SURE_COVERING: f64 = 0.02;
const SURE_HASTY: f64 = 0.6;
/// Whole rows take over from split ones once their bound is known to within this part.
const SURE_SPLIT: f64 = 0.1;
/// A node is put back once its bound has made up this part of what it fell short by.
const PAUSE: f64 = 0.4;
/// With more rows than this to a facility, a 0–1 knapsack is too slow to be of use.
const MOST_ROWS: f64 = 1000.0;
/// With so few points, a node that is stuck starts again from this smoothing, with a patient master.
const FEW_POINTS: usize = 200;
const PATIENT_EPSILON: f64 = 1e-4;
/// A row is torn if the other sites take this much of it: at first, and as a last resort.
const TORN: [f64; 2] = [0.02, 1e-6];

type Verdict = proof::Verdict<Branch>;

/// The work on one node.
pub(crate) struct Relaxation<'a> {
    pub(crate) prover: &'a StudyProver<'a>,
    pub(crate) node: &'a mut Node,
    pub(crate) best: &'a mut Incumbent,
    /// Whether to search from each fractional solution, and not only from whole ones.
    pub(crate) searches: bool,
}

impl<'a> Relaxation<'a> {
    /// Raises the node's bound until there is a verdict. It may improve the incumbent.
    pub(crate) fn run(&mut self) -> Verdict {
        if self.prover.close_if_overloaded(self.task(), self.node) {
            return Verdict::Done;
        }
        if !self.node.dual.whole {
            // The sites are decided first, under the bound of split rows.
            let verdict = self.run_smooth();
            let is_stuck = matches!(verdict, Verdict::Stuck(Stuck::Relaxation));
            if !(is_stuck && self.prover.may_pack(self.best, MOST_ROWS)) {
                return verdict;
            }
            self.node.dual.whole = true;
        }
        self.run_whole()
    }

    fn run_smooth(&mut self) -> Verdict {
        let mut stage = Stage::default();
        let is_covering_root = self.node.depth == 0 && self.prover.instance.model.is_coverage();
        let sure = match self.node.pace {
            _ if is_covering_root => SURE_COVERING,
            Pace::Hasty => SURE_HASTY,
            _ => SURE,
        };
        let start = self.node.evidence.bound;
        let far_enough = start + PAUSE * (self.task().target - start);
        while !self.is_done() {
            let mut mastered = master::improve(self.task(), self.node, MASTER_STEPS);
            mastered.held_back &= self.node.pace != Pace::Hasty;
            let appraisal = self.appraise();
            if self.is_done() {
                break;
            }
            let smoothing = self.task().smoothing;

            let doubt = |bound: f64| (mastered.estimate - bound).abs().max(0.2 * smoothing.blur);
            let is_out_of_reach = |this: &Self| {
                let (task, bound) = (this.task(), this.node.evidence.bound);
                mastered.estimate < task.target && doubt(bound) < sure * task.shortfall(bound)
            };
            let is_settled = mastered.is_settled(&appraisal, smoothing)
                || (!mastered.held_back && is_out_of_reach(self));
            if !stage.ends(is_settled, mastered.held_back, Stage::ROUNDS) {
                continue;
            }
            self.trace_root();
            let is_whole = self
                .node
                .pool
                .iter()
                .all(|column| (column.share - column.share.round()).abs() < 0.1);
            if mastered.estimate < self.task().target && (self.searches || is_whole) {
                self.search();
            }
            if is_whole && self.prover.instance.tears() {
                let (instance, domain) = (&self.prover.instance, &self.prover.domain);
                let plan =
                    mastered.services.plan(instance, self.node, domain.round(instance, self.node));
                self.prover.offer(self.best, plan);
            }
            let (task, bound) = (self.task(), self.node.evidence.bound);
            let shortfall = task.target - bound;
            if shortfall <= 0.0 {
                break;
            }
            if task.cost - bound <= 2.0 * appraisal.margin {
                return Verdict::Stuck(Stuck::Precision);
            }
            let is_sharp = smoothing.is_sharp(self.prover.settings.gap.min(1e-4));
            if is_out_of_reach(self) || is_sharp {
                appraisal.fix.into_iter().for_each(|fix| self.node.apply(fix));
                if self.node.depth == 0 && self.prover.domain.is_diffuse(task, self.node) {
                    self.node.pace = Pace::Hasty;
                }
                let mut branches = self.prover.domain.branches(
                    task,
                    self.node,
                    &mastered.services,
                    self.best.plan.as_deref(),
                );
                branches.extend(sources::branches(task.instance, self.node, false));
                if branches.is_empty() {
                    branches = mastered.services.branches(task.instance, self.node, TORN[0]);
                }
                if !branches.is_empty() {
                    return Verdict::Branch(branches);
                } else if self.node.pace == Pace::Hasty {
                    self.node.pace = Pace::Usual;
                    continue;
                }
                self.search();
                let is_final = is_sharp
                    || (task.instance.packs() && doubt(bound) < SURE_SPLIT * shortfall)
                    || self.node.epsilon <= LEAST_EPSILON;
                if is_final && !self.is_done() {
                    return self.last_resort(appraisal.margin, &mastered.services);
                }
            }
            self.node.epsilon *= SHARPENING;
            if self.node.depth > 0 && bound > far_enough && !self.is_done() {
                return Verdict::Paused;
            }
        }
        if self.node.depth == 0 && self.best.plan.is_some() && !self.prover.monitor.should_stop() {
            // The plan is within the gap, but the shares often point to the very optimum.
            self.search();
        }
        Verdict::Done
    }

    /// What is left to try once no share is clearly fractional.
    fn last_resort(&mut self, margin: f64, services: &Services) -> Verdict {
        self.try_shadow_prices();
        self.raise_prices();
        if self.is_done() {
            return Verdict::Done;
        }
        let task = self.task();
        // With whole costs, a bound that is just short of its target may be a whole unit too low.
        let unit = task.instance.unit.unwrap_or(0.0);
        if (task.target - self.node.evidence.bound).max(unit) < 100.0 * margin {
            return Verdict::Stuck(Stuck::Precision);
        }
        if self.node.pace != Pace::Patient
            && task.instance.points.len() <= FEW_POINTS
            && !task.instance.packs()
        {
            (self.node.pace, self.node.epsilon) = (Pace::Patient, PATIENT_EPSILON);
            return Verdict::Paused;
        }
        let mut branches = services.branches(task.instance, self.node, TORN[1]);
        branches.extend(sources::branches(task.instance, self.node, true));
        branches.extend(self.prover.domain.fine_branches(task, self.node, services));
        match branches.is_empty() || task.instance.packs() {
            true => Verdict::Stuck(Stuck::Relaxation),
            false => Verdict::Branch(branches),
        }
    }

    /// Once every site is decided, the shadow prices of the transportation problem are the best dual.
    /// Where there is little room to spare, the master only crawls towards them.
    fn try_shadow_prices(&mut self) {
        let instance = &self.prover.instance;
        let model = &instance.model;
        if !model.has_capacity
            || !model.is_listed()
            || model.has_network_terms()
            || instance.packs()
        {
            return;
        }
        let open = self.prover.domain.round(instance, self.node);
        let mut trial = self.node.clone();
        let Some(prices) = start::shadow_prices(self.task(), &trial, &open) else { return };
        trial.dual.prices = prices;
        let bound = self.prover.domain.appraise(self.task(), &mut trial).bound;
        if trial.keep_if_better(bound) {
            self.node.evidence = trial.evidence;
            self.node.dual = trial.dual;
        }
    }

    /// Where a limit is only just broken, the bound rises with a price on it, but too slowly for the
    /// master to follow. That limit may be the capacity in all, a side constraint, or one that the
    /// dual already points to.
    fn raise_prices(&mut self) {
        let (instance, target) = (&self.prover.instance, self.task().target);
        if instance.model.has_capacity {
            let loads = instance.points.loads.as_flattened();
            self.double(target / loads.iter().sum::<f64>(), |dual, load_price| {
                let limits = instance.price_limits.as_flattened();
                let prices = dual.prices.as_flattened_mut().iter_mut().zip(limits);
                for ((price, &limit), load) in prices.zip(loads) {
                    *price = (*price + load_price * load).min(limit);
                }
            });
        }
        if instance.model.has_min_load {
            let step = self.node.dual.load_price;
            self.double(step, |dual, rise| dual.load_price += rise);
            self.double(step, |dual, rise| dual.raise_load_price(instance, rise));
        }
        if instance.model.supply.is_shared {
            let rates = instance.points.rates.as_flattened();
            self.double(target / rates.iter().sum::<f64>(), |dual, rise| {
                dual.premiums.iter_mut().for_each(|premium| *premium += rise);
                let prices = dual.prices.as_flattened_mut().iter_mut().zip(rates);
                prices.for_each(|(price, rate)| *price += rise * rate);
            });
        }
        for side in 0..instance.sides.len() {
            self.double(target, |dual, rise| dual.multipliers[side] += rise);
        }
        self.double(0.0, |dual, _| {
            let limits = instance.price_limits.as_flattened();
            let prices = dual.prices.as_flattened_mut().iter_mut().zip(limits);
            prices.for_each(|(price, &limit)| *price = (2.0 * *price).min(limit));
            let others = dual.far_prices.iter_mut().chain(&mut dual.multipliers);
            others
                .chain(&mut dual.premiums)
                .chain([&mut dual.load_price])
                .for_each(|price| *price *= 2.0);
        });
    }

    /// Raises the dual by a step that doubles for as long as that pays.
    fn double(&mut self, mut step: f64, raise: impl Fn(&mut Dual, f64)) {
        let mut trial = self.node.clone();
        while !self.is_done() {
            raise(&mut trial.dual, step);
            let bound = self.prover.domain.appraise(self.task(), &mut trial).bound;
            if !(bound.is_finite() && trial.keep_if_better(bound)) {
                break;
            }
            self.node.evidence = trial.evidence.clone();
            self.node.dual = trial.dual.clone();
            step *= 2.0;
        }
    }

    pub(crate) fn task(&self) -> Task<'a> {
        self.prover.task(self.best, self.node)
    }

    fn trace_root(&self) {
        if self.node.depth == 0 && self.prover.name.is_some() {
            let Node { epsilon, pool, evidence, .. } = &self.node;
            let (sites, bound) = (pool.len(), self.prover.user_bound(evidence.bound));
            let cost = self.best.cost();
            tracing::info!(
                "root: smoothing {epsilon:.1e}, {sites} sites, bound {bound}, cost {cost}"
            );
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.node.evidence.bound >= self.prover.target(self.best)
            || self.prover.monitor.should_stop()
    }

    /// Prices every site. A fix is applied at once only if it is large, since each one is stored.
    pub(crate) fn appraise(&mut self) -> Appraisal {
        let mut appraisal = self.prover.domain.appraise(self.task(), self.node);
        if self.node.keep_if_better(appraisal.bound) && self.node.depth == 0 {
            // The plans that a fix has ruled out have only that fix's bound.
            let fixed =
                self.node.fixes.iter().map(|fix| fix.evidence.bound).chain(self.node.ruled_out);
            self.prover.report(self.best, fixed.fold(appraisal.bound, f64::min));
        }
        let undecided = self.node.undecided();
        if let Some(fix) = appraisal.fix.take_if(|fix| 3 * fix.shut.len() > undecided.max(300)) {
            self.node.apply(fix);
        }
        appraisal
    }

    /// Descends from the rounded fractional solution.
    pub(crate) fn search(&mut self) {
        let start = self.prover.domain.round(&self.prover.instance, self.node);
        let pool: Vec<Placement> = self.node.pool.iter().map(|column| column.site).collect();
        let traded = self.prover.search.trade(&start, &pool, self.prover.monitor);
        // Trading keeps the number of facilities.
        if traded.is_none() || self.prover.instance.new_sites().is_none() {
            let likely = self.node.undecided_shares().filter(|&(_, share)| share > LEAST_SHARE);
            let shortlist = &Vec::from_iter(likely.map(|(site, _)| site));
            let hints = Hints { sources: &sources::round(self.node), shortlist };
            self.prover.descend(&start, hints, self.best);
        }
        self.prover.offer(self.best, traded);
    }
}
