//! Open sites from a list, with no capacities: each row's two nearest, and the moves they price.
//!
//! Closing a site sends its rows to their second nearest, and that loss is kept for every open
//! site. So one pass over the rows that a closed site would be first or second for prices its swap
//! with every open site at once (Whitaker, 1983; Schubert and Rousseeuw's FasterPAM, 2021).
//!
//! A row out of reach is a breach, unless it may go unserved. A breach is counted beside the cost
//! and paid for at a penalty, and so is any excess over the side constraints.

mod anneal;
mod coverage;
mod merge;
mod moves;
#[cfg(test)]
mod tests;
mod weighting;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{Add, Sub};

use pmedian_allocate::internal::Ordered;

use crate::ground::{Ground, Sites};
use crate::run::Score;
use crate::sides::Room;
pub(crate) use coverage::Covers;

/// Up to this many open sites are scanned, and more are found through a tree or a heap.
const FEW: usize = 32;
/// A site too many for a side constraint counts as this many rows out of reach.
const SIDE_STAKE: f64 = 12.0;
const CLOSED: usize = usize::MAX;

#[derive(Clone, Copy, Debug, Default)]
struct Value {
    cost: f64,
    breach: f64,
}

impl Add for Value {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, breach: self.breach + other.breach }
    }
}

impl Sub for Value {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { cost: self.cost - other.cost, breach: self.breach - other.breach }
    }
}

/// A row's way to an open site or, one past the last site, to none.
#[derive(Clone, Copy, Default)]
struct Link {
    site: usize,
    /// See [`Choice::rank`].
    rank: f64,
    value: Value,
}

/// A choice of open sites.
#[derive(Clone)]
pub(crate) struct Choice<'a> {
    ground: &'a Ground<'a>,
    sites: &'a Sites,
    reach: f64,
    /// No site with a greater key is linked.
    horizon: f64,
    /// The open sites, the fixed ones first.
    pub(crate) open: Vec<usize>,
    /// Unless it is empty, a sweep offers only these sites and the open ones.
    shortlist: Vec<usize>,
    /// Each site's place in `open`.
    places: Vec<usize>,
    open_marks: Vec<f64>,
    links: Vec<[Link; 2]>,
    /// For each row, a key beyond which no site is its first or second.
    radii: Vec<f64>,
    radius_marks: Vec<f64>,
    /// The breach of each row if it is not served. It grows for rows that are hard to serve.
    stakes: Vec<f64>,
    /// The cost of a unit of breach.
    penalty: f64,
    total: Value,
    room: Room,
    /// What closing each site would add to the total.
    losses: Vec<Value>,
    /// The open sites by their loss, with entries that are out of date.
    by_loss: BinaryHeap<Reverse<(Ordered, usize)>>,
    /// Rows and their ranks, as `gather` last found them.
    gathered: Vec<(usize, f64)>,
    /// The sites whose loss a move changes, each with that change.
    touched: Vec<usize>,
    savings: Vec<Option<Value>>,
    /// The rows looked at so far, as a clock that is the same on every machine.
    pub(crate) work: usize,
}

impl<'a> Choice<'a> {
    /// Opens the fixed sites and these. Rows count as served within `reach`.
    pub(crate) fn new(ground: &'a Ground, sites: &'a Sites, reach: f64, start: &[usize]) -> Self {
        let (rows, mut open, mut places) = (&ground.rows, Vec::new(), vec![CLOSED; sites.len()]);
        for site in (0..sites.fixed).chain(start.iter().copied()) {
            if places.get(site) == Some(&CLOSED) {
                places[site] = open.len();
                open.push(site);
            }
        }
        let horizon = ground.far_weight.map_or(ground.key_beyond(reach), |_| f64::MAX);
        let mut choice = Self {
            ground,
            sites,
            reach,
            horizon: horizon.min(f64::MAX),
            open_marks: sites.tree.marks(|place| open_mark(places[sites.tree.ids[place]])),
            open,
            places,
            shortlist: Vec::new(),
            links: Vec::new(),
            radii: Vec::new(),
            radius_marks: Vec::new(),
            stakes: vec![Self::least_stake(ground); rows.len()],
            penalty: 0.0,
            total: Value::default(),
            room: ground.sides.room(),
            losses: vec![Value::default(); sites.len() + 1],
            by_loss: BinaryHeap::new(),
            gathered: vec![(0, 0.0); rows.len() + 1],
            touched: Vec::new(),
            savings: vec![None; sites.len() + 1],
            work: 0,
        };
        choice.links = (0..rows.len()).map(|row| choice.two_nearest(row)).collect();
        let radius = |row: usize| {
            if rows[row].has_demand() { choice.radius(choice.links[row][1].rank) } else { -1.0 }
        };
        choice.radii = (0..rows.len()).map(radius).collect();
        choice.radius_marks = ground.tree.marks(|row| choice.radii[row]);
        choice.add_up();
        choice
    }

    /// More than any weight that a service level counts or allows.
    fn least_stake(ground: &Ground) -> f64 {
        ground.far_weight.map_or(1.0, |_| 2.0 * ground.model.rows.total_rate())
    }

    /// Orders the sites for a row. It is the key, or where sites differ, the charge for the distance plus
    /// what the surcharge exceeds the least by.
    #[inline(always)]
    fn rank(&self, site: usize, key: f64) -> f64 {
        if !self.ground.sites_differ() {
            return key;
        }
        let distance = self.ground.ruler.distance(key);
        let extra = self.sites.surcharges[site] - self.ground.surcharges[0];
        if distance <= self.reach { self.ground.charge(distance) + extra } else { f64::INFINITY }
    }

    /// No site with a greater key comes before this rank.
    #[inline(always)]
    fn radius(&self, rank: f64) -> f64 {
        match self.ground.sites_differ() {
            true => self.ground.key_beyond(rank).min(self.horizon),
            false => rank,
        }
    }

    /// What a row comes to at a site of this rank.
    #[inline(always)]
    fn value(&self, row: usize, rank: f64) -> Value {
        let (ground, demand) = (self.ground, &self.ground.rows[row]);
        if ground.is_linear {
            let distance = ground.ruler.distance(rank);
            if distance <= self.reach {
                return Value { cost: demand.weight * distance, breach: 0.0 };
            }
        }
        let (is_within, charge) = if ground.sites_differ() {
            (true, rank)
        } else {
            let distance = ground.ruler.distance(rank);
            (distance <= self.reach, ground.charge(distance))
        };
        let cost = demand.weight * (charge + ground.surcharges[0]);
        match (is_within && cost <= demand.unserved, ground.far_weight) {
            (true, _) => Value { cost, breach: 0.0 },
            (false, Some(_)) => Value { cost, breach: demand.weight },
            (false, None) => self.unserved(row),
        }
    }

    fn unserved(&self, row: usize) -> Value {
        let Some(demand) = Some(&self.ground.rows[row]).filter(|row| row.has_demand()) else {
            return Value::default();
        };
        if demand.unserved.is_finite() {
            return Value { cost: demand.unserved, breach: 0.0 };
        }
        Value { cost: demand.weight * self.ground.dearest(), breach: self.stakes[row] }
    }

    fn link(&self, row: usize, site: usize, rank: f64) -> Link {
        let value =
            if site < self.sites.len() { self.value(row, rank) } else { self.unserved(row) };
        Link { site, rank, value }
    }

    fn two_nearest(&self, row: usize) -> [Link; 2] {
        let (demand, none) = (&self.ground.rows[row], self.sites.len());
        let worst = if self.ground.sites_differ() { f64::MAX } else { self.horizon };
        let (mut best, mut radius) = ([(none, worst); 2], self.horizon);
        let mut offer = |site: usize, key: f64| {
            if key <= radius && self.places[site] != CLOSED {
                let new = (site, self.rank(site, key));
                if new.1 <= best[1].1 {
                    best = if new.1 <= best[0].1 { [new, best[0]] } else { [best[0], new] };
                    radius = self.radius(best[1].1);
                }
            }
            radius
        };
        if let Some(lists) = &self.sites.by_row {
            for &(key, site) in lists.of(row).iter().filter(|_| demand.has_demand()) {
                if offer(site, key) < key {
                    break;
                }
            }
        } else if self.ground.table.is_some() || self.open.len() <= FEW {
            for &site in self.open.iter().filter(|_| demand.has_demand()) {
                offer(site, self.ground.key(site, self.sites.at[site], demand));
            }
        } else {
            self.sites.tree.nearest(&self.open_marks, demand.at, self.horizon, offer);
        }
        best.map(|(site, rank)| self.link(row, site, rank))
    }

    /// Works the sums out afresh, so that rounding errors do not build up.
    fn add_up(&mut self) {
        self.total = Value { cost: self.ground.model.closing_cost, breach: 0.0 };
        self.room = self.ground.sides.after(self.ground.sides.room(), self.open.iter().copied());
        for &site in &self.open {
            self.total.cost += self.sites.opening[site];
            self.losses[site] = Value { cost: -self.sites.opening[site], breach: 0.0 };
        }
        for [first, second] in &self.links {
            self.total = self.total + first.value;
            self.losses[first.site] = self.losses[first.site] + (second.value - first.value);
        }
        self.by_loss.clear();
    }

    pub(crate) fn score(&self) -> Score {
        let breach = |link: &Link| link.value.breach.min(Self::least_stake(self.ground));
        let breach: f64 = self.links.iter().map(|[first, _]| breach(first)).sum();
        let allowed = self.ground.far_weight.unwrap_or(0.0);
        Score { breach: (breach - allowed).max(0.0) + self.room.excess(), cost: self.total.cost }
    }

    /// What adding this to the total costs, with the penalty.
    #[inline(always)]
    fn price(&self, change: Value) -> f64 {
        let over = self.total.breach - self.ground.far_weight.unwrap_or(0.0);
        let positive = |value: f64| if value > 0.0 { value } else { 0.0 };
        change.cost + self.penalty * (positive(over + change.breach) - positive(over))
    }

    /// The cost of a unit of excess over the side constraints. At a fair penalty, it is about what
    /// a facility saves.
    fn side_penalty(&self) -> f64 {
        let each = self.ground.model.rows.total_rate() / self.open.len().max(1) as f64;
        self.penalty * self.ground.far_weight.map_or(SIDE_STAKE, |_| each)
    }
}

fn open_mark(place: usize) -> f64 {
    if place == CLOSED { -1.0 } else { 1.0 }
}
