//! The true bound from every candidate's earnings, and what those say of each candidate.

use std::sync::Arc;

use pmedian_study::Placement;
use rayon::prelude::*;

use crate::branch::State;
use crate::domain::{Appraisal, Task};
use crate::dual::Evidence;
use crate::instance::Instance;
use crate::master::Selection;
use crate::node::{Column, Fix, Node, Pace};
use crate::valuer::{Scratch, Valuer};

/// A site whose earnings are within this many τ of the level would get a share.
const PROMISING: f64 = 3.0;
/// So many blocks of links cost the master too little to be worth keeping out.
const FEW_BLOCKS: usize = 6000;
/// A 0–1 knapsack is dear, so a runner-up must be within this part of the shortfall.
const WHOLE_REACH: f64 = 0.3;

/// A candidate that is not shut.
#[derive(Clone, Copy)]
struct Priced {
    site: usize,
    is_open: bool,
    earnings: f64,
    /// The middle one of its blocks, which neighbours have nearly in common, and their number.
    home: u32,
    blocks: usize,
}

pub(super) fn appraise(task: Task, node: &mut Node) -> Appraisal {
    let instance = task.instance;
    let valuer = Valuer::new(instance, node);
    let (income, margin) = valuer.income();
    let live: Vec<usize> =
        (0..node.states.len()).filter(|&j| node.states[j] != State::Shut).collect();
    let price = |scratch: &mut Scratch, (index, &site): (usize, &usize)| {
        if index % 64 == 0 && task.monitor.should_stop() {
            return None;
        }
        let earnings = valuer.earnings(Placement::Candidate(site), scratch);
        let blocks = &scratch.links.blocks;
        let home = blocks.get(blocks.len() / 2).copied().unwrap_or(0);
        Some(Priced {
            site,
            is_open: node.states[site] == State::Open,
            earnings,
            home,
            blocks: blocks.len(),
        })
    };
    let sites = live.par_iter().enumerate().with_min_len(4 * instance.sites_per_task());
    let priced: Option<Vec<Priced>> = sites.map_init(Scratch::default, price).collect();
    let Some(priced) = priced else {
        return Appraisal { bound: 0.0, pool_bound: 0.0, margin, fix: None };
    };

    let selection = Selection::of(task, node);
    let pooled = node.pooled();
    let in_pool: Vec<Priced> =
        priced.iter().copied().filter(|priced| pooled[priced.site]).collect();
    let pool_bound = income - most_earnings(instance, &in_pool, selection).0;
    let (earned, level) = most_earnings(instance, &priced, selection);
    let bound = income - earned;
    node.dual.level = level;
    let fix = fix(task, node, &priced, bound);
    renew_pool(task, node, priced, selection.count(), task.target - bound);
    Appraisal { bound, pool_bound, margin: 4.0 * margin, fix }
}

/// A ceiling on what the open sites and the best of the others earn, and the level that shows it.
fn most_earnings(instance: &Instance, priced: &[Priced], selection: Selection) -> (f64, f64) {
    let undecided = priced.iter().filter(|priced| !priced.is_open);
    let level = selection.level(&mut undecided.map(|priced| priced.earnings).collect::<Vec<_>>());
    let least = |priced: &Priced| if priced.is_open { f64::NEG_INFINITY } else { 0.0 };
    let excesses =
        priced.iter().map(|priced| instance.excess(priced.earnings, level).max(least(priced)));
    (instance.paid_at(level) + excesses.sum::<f64>(), level)
}

/// Reduced-cost fixing (Beasley 1993): a candidate is settled if the other choice closes the node.
fn fix(task: Task, node: &Node, priced: &[Priced], bound: f64) -> Option<Fix> {
    let (mut shut, mut open, mut least) = (Vec::new(), Vec::new(), f64::INFINITY);
    for priced in priced.iter().filter(|priced| !priced.is_open) {
        let excess = task.instance.excess(priced.earnings, node.dual.level);
        // The last factor covers the rounding of this sum, where the excess dwarfs the bound.
        let otherwise = bound + excess.abs() * (1.0 - task.instance.margin_rate);
        if otherwise >= task.target {
            least = least.min(otherwise);
            (if excess > 0.0 { &mut open } else { &mut shut }).push(priced.site as u32);
        }
    }
    // The margin may put a site at the level on either side of it, and so spoil the count.
    let (left, settled) = (priced.len() - shut.len(), priced.iter().filter(|p| p.is_open).count());
    let fits =
        task.instance.new_sites().is_none_or(|new| (settled + open.len()..=left).contains(&new));
    (least.is_finite() && bound < task.target && fits).then(|| Fix {
        evidence: Evidence { bound: least, dual: Arc::new(node.dual.clone()) },
        shut,
        open,
    })
}

/// Adds the promising candidates, thinned out among neighbours if they are many, and the runners-up
/// for which there is room.
fn renew_pool(
    task: Task,
    node: &mut Node,
    mut priced: Vec<Priced>,
    count: Option<usize>,
    shortfall: f64,
) {
    node.drop_idle();
    let (level, pooled) = (node.dual.level, node.pooled());
    let undecided = priced.iter().filter(|priced| !priced.is_open && pooled[priced.site]).count();
    priced.retain(|priced| !pooled[priced.site]);
    priced.sort_unstable_by(|a, b| b.earnings.total_cmp(&a.earnings).then(a.site.cmp(&b.site)));
    // The master needs more sites than it must choose, even after a branch has shut one.
    // Only the master finds the premium at which a site draws nothing from an undecided source.
    let lacking = match node.sources.contains(&State::Undecided) {
        true => priced.len(),
        false => (count.unwrap_or(0) + 2).saturating_sub(undecided).min(priced.len()),
    };
    let (needed, others) = priced.split_at_mut(lacking);
    let promising =
        others.partition_point(|priced| priced.earnings > level - PROMISING * task.smoothing.tau);
    let (promising, runners_up) = others.split_at_mut(promising);

    let blocks: usize = promising.iter().map(|priced| priced.blocks).sum();
    let run = blocks.div_ceil(FEW_BLOCKS.max(4 * task.instance.points.blocks())).max(1);
    promising.sort_by_key(|priced| priced.home);
    let best =
        |run: &[Priced]| run.iter().copied().max_by(|a, b| a.earnings.total_cmp(&b.earnings));
    let reach = match node.pace {
        Pace::Hasty => 0.0,
        _ if node.dual.whole => WHOLE_REACH,
        _ => 1.0,
    };
    let mut room = FEW_BLOCKS as isize - blocks as isize;
    let runners_up = runners_up.iter().take_while(|priced| {
        room -= priced.blocks as isize + 1;
        room > 0 && priced.earnings > level - reach * shortfall
    });
    let added =
        needed.iter().chain(runners_up).copied().chain(promising.chunks(run).filter_map(best));
    node.pool.extend(added.map(|priced| Column::from(Placement::Candidate(priced.site))));
}
