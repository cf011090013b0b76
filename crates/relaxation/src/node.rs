//! A node of the tree: the plans that obey some decisions, and the work so far on their bound.

use std::sync::Arc;

pub(crate) use pmedian_core::LEAST_SHARE;
use pmedian_study::Placement;

use crate::branch::{Ban, Branch, Quota, Rule, State, half};
use crate::dual::{Dual, Evidence};
use crate::instance::Instance;
use crate::master::Portion;

/// A site that is idle for this many rounds leaves the pool.
const PATIENCE: u8 = 5;

/// A site that the master knows of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) site: Placement,
    /// How much of a facility the fractional solution puts here.
    pub(crate) share: f64,
    /// The price on its capacity, which starts the next search for it.
    pub(crate) shadow_price: f64,
    idle_rounds: u8,
}

impl From<Placement> for Column {
    fn from(site: Placement) -> Self {
        Self { site, share: 0.0, shadow_price: 0.0, idle_rounds: 0 }
    }
}

/// Candidates that a dual settles, because the other choice would close the node.
#[derive(Clone, Debug)]
pub(crate) struct Fix {
    /// The bound is that of the plans which this rules out.
    pub(crate) evidence: Evidence,
    pub(crate) shut: Vec<u32>,
    pub(crate) open: Vec<u32>,
}

/// How much care the master takes over a node.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Pace {
    /// The fractional solution is spread over sites that have little in common, as in a table of
    /// random costs. No branch then gains much, so the tree is large and each node must be cheap.
    Hasty,
    #[default]
    Usual,
    /// It goes on while it gains next to nothing, as it must to follow a long ridge.
    Patient,
}

#[derive(Clone, Default)]
pub(crate) struct Node {
    /// One for each candidate.
    pub(crate) states: Vec<State>,
    /// One for each source if they are shared, and how much of it the fractional solution has.
    pub(crate) sources: Vec<State>,
    pub(crate) source_shares: Vec<f64>,
    pub(crate) quotas: Vec<Quota>,
    pub(crate) bans: Vec<Ban>,
    pub(crate) depth: usize,
    /// If set, each facility is paid this and their number is left free.
    pub(crate) fixed_level: Option<f64>,
    pub(crate) dual: Dual,
    /// The sites of the restricted master. It holds every site that must be open.
    pub(crate) pool: Vec<Column>,
    /// For each point, the rounds in a row in which its price met the trust region.
    pub(crate) streaks: Vec<u8>,
    pub(crate) epsilon: f64,
    /// With whole rows: the packings of the fractional solution, and the master's penalty on what
    /// they leave unmet.
    pub(crate) portions: Vec<Portion>,
    pub(crate) penalty: f64,
    pub(crate) pace: Pace,
    pub(crate) evidence: Evidence,
    /// The fixes that the tree has yet to record.
    pub(crate) fixes: Vec<Fix>,
    /// The bound of the plans that fixes above the root have ruled out.
    pub(crate) ruled_out: Option<f64>,
}

impl Node {
    /// One side of a branch. The evidence still holds there, with a multiplier of 0.
    pub(crate) fn child(&self, branch: &Branch, second: bool) -> Self {
        let mut child = Self { depth: self.depth + 1, ..self.clone() };
        child.take(branch, second);
        child
    }

    /// Keeps only the plans on one side of a branch.
    pub(crate) fn take(&mut self, branch: &Branch, second: bool) {
        match *branch {
            Branch::Count(ref region, count) => {
                self.quotas.push(Quota::new(region, count, second));
                self.dual.multipliers.push(0.0);
            }
            Branch::Site(site) if second => self.decide(&[], &[site as u32]),
            Branch::Site(site) => self.decide(&[site as u32], &[]),
            Branch::Source(source) => {
                self.sources[source] = if second { State::Open } else { State::Shut }
            }
            Branch::Service(point, site) if second => self.ban(point, Rule::OnlyAt(site)),
            Branch::Service(point, site) => self.ban(point, Rule::NotAt(site)),
            Branch::Tier(point, tier) if second => self.ban(point, Rule::Far(tier)),
            Branch::Tier(point, tier) => self.ban(point, Rule::Near(tier)),
            Branch::Pair(point, other) if second => self.ban(point, Rule::Together(other)),
            Branch::Pair(point, other) => self.ban(point, Rule::Apart(other)),
            Branch::Part(part, axis, at) => {
                let new = self.cut(part);
                self.ban(if second { part.of } else { new }, Rule::Within(half(axis, at, second)));
            }
        }
    }

    /// Drops the packings that break the rule, or whose costs it may change.
    fn ban(&mut self, point: usize, rule: Rule) {
        let (ban, is_on_tier) = (Ban { point, rule }, matches!(rule, Rule::Near(_) | Rule::Far(_)));
        self.portions.retain(|Portion { packing, .. }| {
            !(ban.is_broken(packing.site, &packing.points)
                || is_on_tier && packing.points.contains(&(point as u32)))
        });
        self.bans.push(ban);
    }

    /// With whole rows, lets the prices move as far as a branch with this shortfall may need.
    pub(crate) fn stiffen(&mut self, shortfall: f64) {
        if self.dual.whole {
            self.penalty = self.penalty.max(0.5 * shortfall);
        }
    }

    pub(crate) fn apply(&mut self, fix: Fix) {
        self.decide(&fix.shut, &fix.open);
        self.fixes.push(fix);
    }

    /// The node with a fix's decisions, which are recorded elsewhere.
    pub(crate) fn settled(&self, fix: &Fix) -> Self {
        let mut node = self.clone();
        node.decide(&fix.shut, &fix.open);
        node
    }

    fn decide(&mut self, shut: &[u32], open: &[u32]) {
        shut.iter().for_each(|&site| self.states[site as usize] = State::Shut);
        open.iter().for_each(|&site| self.states[site as usize] = State::Open);
        let mut pool = std::mem::take(&mut self.pool);
        pool.retain(|column| self.state(column.site) != State::Shut);
        self.pool = pool;
        let pooled = self.pooled();
        let missing = open.iter().map(|&site| site as usize).filter(|&site| !pooled[site]);
        self.pool.extend(missing.map(|site| Column::from(Placement::Candidate(site))));
    }

    pub(crate) fn state(&self, site: Placement) -> State {
        match site {
            Placement::Fixed(_) => State::Open,
            Placement::Candidate(index) => self.states[index],
            Placement::Anywhere(_) => State::Undecided,
        }
    }

    /// For each candidate, whether it is in the pool.
    pub(crate) fn pooled(&self) -> Vec<bool> {
        let mut pooled = vec![false; self.states.len()];
        for column in &self.pool {
            if let Placement::Candidate(index) = column.site {
                pooled[index] = true;
            }
        }
        pooled
    }

    /// The undecided candidates of the pool, with their shares.
    pub(crate) fn undecided_shares(&self) -> impl Iterator<Item = (usize, f64)> {
        self.pool.iter().filter_map(|column| match column.site {
            Placement::Candidate(site) if self.states[site] == State::Undecided => {
                Some((site, column.share))
            }
            _ => None,
        })
    }

    /// Branches on the undecided candidates whose shares are farther than `margin` from a whole
    /// number, the farthest first. There are none if the count leaves no choice.
    pub(crate) fn doubtful_sites(
        &self,
        instance: &Instance,
        margin: f64,
    ) -> impl Iterator<Item = Branch> {
        let model = &instance.model;
        let anywhere =
            if model.is_listed() { 0 } else { model.most_anywhere.unwrap_or(usize::MAX) };
        let most = self.undecided().saturating_add(anywhere);
        let has_choice =
            instance.new_sites().is_none_or(|new| (1..most).contains(&self.still_to_choose(new)));
        let doubts = self.undecided_shares().map(|(site, share)| (share.min(1.0 - share), site));
        let mut doubts: Vec<_> = doubts.filter(|it| has_choice && it.0 > margin).collect();
        doubts.sort_by(|a, b| b.0.total_cmp(&a.0));
        doubts.into_iter().map(|(_, site)| Branch::Site(site))
    }

    pub(crate) fn undecided(&self) -> usize {
        self.states.iter().filter(|&&state| state == State::Undecided).count()
    }

    /// How many of `new_sites` are still to be chosen from the undecided.
    pub(crate) fn still_to_choose(&self, new_sites: usize) -> usize {
        new_sites - self.states.iter().filter(|&&state| state == State::Open).count()
    }

    /// Drops the sites that have long had no share.
    pub(crate) fn drop_idle(&mut self) {
        self.pool.retain_mut(|column| {
            column.idle_rounds =
                if column.share < LEAST_SHARE { column.idle_rounds + 1 } else { 0 };
            column.idle_rounds < PATIENCE
        });
    }

    /// Keeps the present dual if the bound that it shows is the best so far.
    pub(crate) fn keep_if_better(&mut self, bound: f64) -> bool {
        let is_better = bound > self.evidence.bound;
        if is_better {
            self.evidence = Evidence { bound, dual: Arc::new(self.dual.clone()) };
        }
        is_better
    }
}
