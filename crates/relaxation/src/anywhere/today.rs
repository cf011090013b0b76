//! Today's sites beside sites anywhere. They are candidates, and the most facilities that may go
//! anywhere compete with them as so many copies of the best position.

use pmedian_study::Placement;

use crate::branch::State;
use crate::instance::Instance;
use crate::master::Selection;
use crate::node::{Column, Node};
use crate::valuer::{Scratch, Valuer};

/// Ceilings on what those earn that must stay open, and those that are undecided.
pub(super) struct Today {
    open: Vec<f64>,
    undecided: Vec<f64>,
    /// How many more facilities are to be chosen, unless that is free.
    count: Option<usize>,
}

impl Today {
    pub(super) fn priced(instance: &Instance, node: &Node, valuer: &Valuer) -> Self {
        let earnings = |state: State| {
            let (sites, mut scratch) = (sites(node, state), Scratch::default());
            sites.map(|site| valuer.earnings(Placement::Candidate(site), &mut scratch)).collect()
        };
        let count = instance.new_sites().map(|new| node.still_to_choose(new));
        Self { open: earnings(State::Open), undecided: earnings(State::Undecided), count }
    }

    /// A ceiling on what they earn together with at most so many facilities anywhere that earn
    /// `each`, and the level that shows it.
    pub(super) fn most_earnings(&self, instance: &Instance, each: f64, copies: f64) -> (f64, f64) {
        let level = self.count.map_or(0.0, |count| {
            let mut all = [self.undecided.clone(), vec![each; copies as usize]].concat();
            Selection::Best(count).level(&mut all)
        });
        let excess = |&earnings: &f64| instance.excess(earnings, level);
        let chosen: f64 = self.undecided.iter().map(|it| excess(it).max(0.0)).sum();
        let anywhere = if copies > 0.0 { copies * excess(&each).max(0.0) } else { 0.0 };
        (
            instance.paid_at(level) + self.open.iter().map(excess).sum::<f64>() + chosen + anywhere,
            level,
        )
    }
}

fn sites(node: &Node, state: State) -> impl Iterator<Item = usize> {
    (0..node.states.len()).filter(move |&site| node.states[site] == state)
}

/// Puts each that is not shut back in the pool.
pub(super) fn pool(node: &mut Node) {
    let pooled = node.pooled();
    let missing =
        (0..pooled.len()).filter(|&site| !pooled[site] && node.states[site] != State::Shut);
    node.pool.extend(missing.map(|site| Column::from(Placement::Candidate(site))));
}

/// Those that the fractional solution keeps, and as many more as the count needs.
pub(super) fn round(instance: &Instance, node: &Node) -> Vec<Placement> {
    let mut columns: Vec<_> =
        node.pool.iter().filter(|it| matches!(it.site, Placement::Candidate(_))).collect();
    columns.sort_by(|a, b| b.share.total_cmp(&a.share));
    let (kept, new) = (columns.partition_point(|column| column.share > 0.5), instance.new_sites());
    let least = new.unwrap_or(0).saturating_sub(instance.model.most_anywhere.unwrap_or(usize::MAX));
    columns.iter().take(kept.max(least).min(new.unwrap_or(usize::MAX))).map(|it| it.site).collect()
}
