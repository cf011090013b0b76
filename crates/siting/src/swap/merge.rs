//! The best of two choices, place by place (a partition crossover: Whitley, Hains and Howe, 2009).
//!
//! A row joins its site in one choice to its site in the other. That splits the sites on which the
//! two differ into groups, each of which can be taken from either choice with a known change in
//! cost. A knapsack then picks the groups that save most and leave the number of sites as it is.

use super::{CLOSED, Choice};

/// How far the number of sites may stray while the knapsack goes through the groups.
const STRAY: usize = 64;

impl Choice<'_> {
    /// A choice at least as good as both.
    pub(crate) fn merge(self, other: Self) -> Self {
        let (mut best, other) =
            if other.score() <= self.score() { (other, self) } else { (self, other) };
        let (before, toggled) = (best.score(), best.worth_taking(&other));
        // Opening first leaves no row without a site on the way.
        let (opened, closed): (Vec<_>, Vec<_>) =
            toggled.iter().partition(|&&site| best.places[site] == CLOSED);
        opened.iter().chain(&closed).for_each(|&site| best.toggle(site));
        best.add_up();
        if best.score() > before {
            closed.iter().chain(&opened).for_each(|&site| best.toggle(site));
            best.add_up();
        }
        best
    }

    /// The sites at which to follow the other choice.
    fn worth_taking(&self, other: &Self) -> Vec<usize> {
        let count = self.sites.len();
        let differs = |&site: &usize| {
            site < count && (self.places[site] == CLOSED) != (other.places[site] == CLOSED)
        };
        let mut parents: Vec<usize> = (0..count).collect();
        let mut changes = vec![(0.0, 0); count];
        for (row, ([own, _], [theirs, _])) in self.links.iter().zip(&other.links).enumerate() {
            let mut sites = [own.site, theirs.site].into_iter().filter(differs);
            let Some(first) = sites.next() else { continue };
            let change = self.link(row, theirs.site, theirs.rank).value - own.value;
            changes[first].0 += change.cost + self.penalty.max(other.penalty) * change.breach;
            if let Some(second) = sites.next() {
                let joined = root(&mut parents, first);
                parents[joined] = root(&mut parents, second);
            }
        }
        let sites: Vec<usize> = (0..count).filter(differs).collect();
        for &site in &sites {
            let (group, sign) =
                (root(&mut parents, site), if self.places[site] == CLOSED { 1 } else { -1 });
            changes[group].0 +=
                std::mem::take(&mut changes[site].0) + sign as f64 * self.sites.opening[site];
            changes[group].1 += if self.ground.count.is_some() { sign } else { 0 };
        }
        let groups: Vec<usize> =
            sites.iter().copied().filter(|&site| parents[site] == site).collect();
        let mut is_taken = vec![false; count];
        let items: Vec<_> = groups.iter().map(|&group| changes[group]).collect();
        balanced(&items).into_iter().for_each(|item| is_taken[groups[item]] = true);
        sites.into_iter().filter(|&site| is_taken[root(&mut parents, site)]).collect()
    }
}

fn root(parents: &mut [usize], mut site: usize) -> usize {
    while parents[site] != site {
        parents[site] = parents[parents[site]];
        site = parents[site];
    }
    site
}

/// The items whose costs have the least sum, among sets whose counts add up to zero.
fn balanced(items: &[(f64, isize)]) -> Vec<usize> {
    let mut least = [f64::INFINITY; 2 * STRAY];
    least[STRAY] = 0.0;
    let step = |&(cost, count): &(f64, isize)| {
        let (before, mut taken) = (least, 0u128);
        for (sum, least) in least.iter_mut().enumerate() {
            let from = sum.checked_add_signed(-count).and_then(|from| before.get(from));
            if let Some(with) = from.map(|from| from + cost).filter(|with| with < least) {
                (*least, taken) = (with, taken | 1 << sum);
            }
        }
        taken
    };
    let taken: Vec<u128> = items.iter().map(step).collect();
    let mut sum = STRAY;
    let is_taken = |&item: &usize| {
        let is_taken = taken[item] >> sum & 1 == 1;
        sum = sum.wrapping_add_signed(if is_taken { -items[item].1 } else { 0 });
        is_taken
    };
    (0..items.len()).rev().filter(is_taken).collect()
}
