//! The price of opening, closing and swapping sites, and the making of those moves.

use std::cmp::Reverse;

use pmedian_allocate::internal::Ordered;
use pmedian_core::chord_squared;

use super::{CLOSED, Choice, FEW, Value, open_mark};
use crate::tree::LEAF;

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) change: f64,
    pub(super) open: Option<usize>,
    pub(super) close: Option<usize>,
}

impl Choice<'_> {
    /// Finds the rows that a site is, or would be, first or second for, and counts them.
    fn gather(&mut self, site: usize) -> usize {
        let (ground, at, mut count) = (self.ground, self.sites.at[site], 0);
        let (gathered, radii) = (&mut self.gathered[..], &self.radii[..]);
        let mut offer = |row: usize, key: f64| {
            // Writing every row spares a branch that cannot be predicted.
            gathered[count] = (row, key);
            count += usize::from(key <= radii[row]);
        };
        if let Some(columns) = ground.table {
            self.work += columns[site].visit(offer) / 4;
        } else {
            ground.tree.reaching(&self.radius_marks, at, |leaf| {
                let points = ground.tree.points[leaf.clone()].iter();
                leaf.zip(points).for_each(|(row, &point)| offer(row, chord_squared(point, at)));
            });
        }
        self.work += count + 2 * LEAF;
        if ground.sites_differ() { self.rank_gathered(site, count) } else { count }
    }

    /// Turns the gathered keys into ranks, and drops the rows for which the site is too dear.
    fn rank_gathered(&mut self, site: usize, count: usize) -> usize {
        let mut kept = 0;
        for index in 0..count {
            let (row, key) = self.gathered[index];
            self.gathered[kept] = (row, self.rank(site, key));
            kept += usize::from(self.gathered[kept].1 <= self.links[row][1].rank);
        }
        kept
    }

    /// Adds to a site's entry in `savings`.
    #[inline(always)]
    fn touch(&mut self, site: usize, saving: Value) {
        if self.savings[site].is_none() {
            self.touched.push(site);
        }
        self.savings[site] = Some(self.savings[site].unwrap_or_default() + saving);
    }

    /// What opening a site would add to the total. It leaves in `savings` how much less each open
    /// site would then lose by closing.
    pub(super) fn addition(&mut self, site: usize) -> Value {
        let mut change = Value { cost: self.sites.opening[site], breach: 0.0 };
        while let Some(site) = self.touched.pop() {
            self.savings[site] = None;
        }
        for index in 0..self.gather(site) {
            let (row, rank) = self.gathered[index];
            let ([first, second], value) = (self.links[row], self.value(row, rank));
            let kept = if rank <= first.rank { first.value } else { value };
            change = change + (value - kept);
            self.touch(first.site, second.value - kept);
        }
        change
    }

    fn can_close(&self, site: usize) -> bool {
        (self.sites.fixed..self.sites.len()).contains(&site) && self.places[site] != CLOSED
    }

    fn loss_entry(&self, site: usize) -> Reverse<(Ordered, usize)> {
        Reverse((Ordered(self.losses[site].cost + self.penalty * self.losses[site].breach), site))
    }

    /// The open site that is cheapest to close, unless all are fixed.
    pub(super) fn least_needed(&mut self) -> Option<usize> {
        if self.by_loss.is_empty() || self.by_loss.len() > 8 * self.open.len() {
            let new = self.open[self.sites.fixed..].iter();
            self.by_loss = new.map(|&site| self.loss_entry(site)).collect();
        }
        loop {
            let entry = *self.by_loss.peek()?;
            if self.can_close(entry.0.1) && entry == self.loss_entry(entry.0.1) {
                return Some(entry.0.1);
            }
            self.by_loss.pop();
        }
    }

    /// What opening one site and closing another would cost under the side constraints.
    #[inline(always)]
    pub(super) fn side_price(&self, open: Option<usize>, close: Option<usize>) -> f64 {
        match self.ground.sides.is_empty() {
            true => 0.0,
            false => self.side_penalty() * self.ground.sides.change(&self.room, open, close),
        }
    }

    /// The best move that opens this site or, if it is open, closes it.
    pub(super) fn best_move(&mut self, site: usize) -> Move {
        let is_free = self.ground.count.is_none();
        let mut best = Move { change: f64::INFINITY, open: Some(site), close: None };
        if self.places[site] != CLOSED {
            let can_drop = is_free && self.can_close(site) && self.open.len() > 1;
            let change = if can_drop {
                self.price(self.losses[site]) + self.side_price(None, Some(site))
            } else {
                f64::INFINITY
            };
            return Move { change, open: None, close: Some(site) };
        }
        let addition = self.addition(site);
        if is_free {
            best.change = self.price(addition) + self.side_price(Some(site), None);
        }
        // The heap's order holds only where every breach is paid for.
        let scans = (self.ground.far_weight.is_some() && self.open.len() <= FEW)
            || !self.ground.sides.is_empty();
        let remote = self.least_needed();
        let near = if scans { &self.open } else { &self.touched };
        for &other in near.iter().chain(&remote).filter(|&&other| self.can_close(other)) {
            let loss = self.losses[other] - self.savings[other].unwrap_or_default();
            let change = self.price(addition + loss) + self.side_price(Some(site), Some(other));
            if change < best.change {
                best = Move { change, close: Some(other), ..best };
            }
        }
        best
    }

    /// Opens a closed site, or closes an open one.
    pub(super) fn toggle(&mut self, site: usize) {
        let (tree, opening) = (&self.sites.tree, self.sites.opening[site]);
        let opens = self.places[site] == CLOSED;
        if opens {
            self.places[site] = self.open.len();
            self.open.push(site);
            self.losses[site] = Value { cost: -opening, breach: 0.0 };
        } else {
            let place = self.places[site];
            self.places[self.open[self.open.len() - 1]] = place;
            self.open.swap_remove(place);
            self.places[site] = CLOSED;
        }
        self.total.cost += if opens { opening } else { -opening };
        self.ground.sides.take(&mut self.room, site, if opens { 1.0 } else { -1.0 });
        if let Some(place) = tree.places.get(site) {
            let mark = |place: usize| open_mark(self.places[tree.ids[place]]);
            tree.mark(&mut self.open_marks, place / LEAF, mark);
        }
        self.touch(site, Value::default());
        let count = self.gather(site);
        for index in 0..count {
            let (row, rank) = self.gathered[index];
            let [first, second] = self.links[row];
            let links = match opens {
                true if rank <= first.rank => [self.link(row, site, rank), first],
                true => [first, self.link(row, site, rank)],
                false if first.site == site || second.site == site => self.two_nearest(row),
                false => continue,
            };
            self.losses[first.site] = self.losses[first.site] - (second.value - first.value);
            self.losses[links[0].site] =
                self.losses[links[0].site] + (links[1].value - links[0].value);
            self.total = self.total + (links[0].value - first.value);
            (self.links[row], self.radii[row]) = (links, self.radius(links[1].rank));
            self.touch(first.site, Value::default());
            self.touch(links[0].site, Value::default());
        }
        self.work += 8 * count;
        let leaves = self.gathered[..count].chunk_by(|a, b| a.0 / LEAF == b.0 / LEAF);
        for leaf in leaves.filter(|_| self.ground.table.is_none()) {
            self.ground.tree.mark(&mut self.radius_marks, leaf[0].0 / LEAF, |row| self.radii[row]);
        }
        while let Some(site) = self.touched.pop() {
            self.savings[site] = None;
            if !self.by_loss.is_empty() && self.can_close(site) {
                self.by_loss.push(self.loss_entry(site));
            }
        }
    }
}
