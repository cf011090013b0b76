//! The parts of rows at each facility, and the cheapest way to pass load from one to another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pmedian_study::Share;
use pmedian_study::geom::Monitor;

use crate::instance::Instance;

const NONE: u32 = u32::MAX;
/// A share below this is rounding error.
const SLIVER: f64 = 1e-13;
/// The most bounds that are kept for all facilities together.
const MOST_BOUNDS: usize = 1 << 24;

/// A number that can key a heap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ordered(pub f64);

impl Eq for Ordered {}

impl Ord for Ordered {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Ordered {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// The share of a row at a facility. Piece `i` is the first of row `i`.
#[derive(Clone, Copy)]
struct Piece {
    row: u32,
    facility: u32,
    /// The row's next piece.
    next: u32,
    share: f64,
}

/// Pieces by what a unit of their load would cost more at another facility.
type Queue = BinaryHeap<Reverse<(Ordered, u32)>>;

/// The ways out of a facility. Both parts are made on first use, so that only neighbours, which a
/// shortest path may join, ever get a queue.
#[derive(Default)]
struct Exits {
    /// For each facility, a lower bound on the head of its queue.
    bounds: Vec<f64>,
    queues: Vec<(usize, Queue)>,
}

/// Rows shared among facilities, with no regard to capacities.
pub(crate) struct Flow<'a> {
    instance: &'a Instance<'a>,
    pieces: Vec<Piece>,
    members: Vec<Vec<u32>>,
    exits: Vec<Exits>,
    bounds_kept: usize,
    pinned: Vec<bool>,
    buffer: Vec<f64>,
    /// The load of each facility.
    pub(crate) loads: Vec<f64>,
}

impl<'a> Flow<'a> {
    /// Gives each row to the facility that is cheapest at these prices for a unit of load.
    pub(crate) fn cheapest(
        instance: &'a Instance<'a>,
        prices: &[f64],
        monitor: &dyn Monitor,
    ) -> Self {
        let (rows, mut buffer) = (instance.loads.len(), Vec::new());
        let (mut members, mut loads) = (vec![Vec::new(); prices.len()], vec![0.0; prices.len()]);
        let piece = |(row, &load): (usize, &f64)| {
            let (mut facility, mut least) = (NONE, f64::INFINITY);
            for (index, (cost, price)) in
                instance.costs(row, &mut buffer).iter().zip(prices).enumerate()
            {
                if cost + price * load < least {
                    (facility, least) = (index as u32, cost + price * load);
                }
            }
            if facility != NONE && load > 0.0 {
                members[facility as usize].push(row as u32);
                loads[facility as usize] += load;
            }
            Piece { row: row as u32, facility, next: NONE, share: f64::from(facility != NONE) }
        };
        let loaded = instance.loads.iter().enumerate();
        let mut pieces: Vec<_> =
            loaded.take_while(|it| instance.goes_on(it.0, monitor)).map(piece).collect();
        let unplaced =
            |row: usize| Piece { row: row as u32, facility: NONE, next: NONE, share: 0.0 };
        pieces.extend((pieces.len()..rows).map(unplaced));
        let exits = prices.iter().map(|_| Exits::default()).collect();
        let pinned = vec![false; rows];
        Self { instance, pieces, members, exits, bounds_kept: 0, pinned, buffer, loads }
    }

    /// For each facility, a lower bound on what [`Self::exit`] costs.
    pub(crate) fn bounds(&mut self, from: usize) -> &[f64] {
        if self.exits[from].bounds.is_empty() {
            self.bounds_kept += self.loads.len();
            if self.bounds_kept > MOST_BOUNDS {
                self.exits.iter_mut().for_each(|exits| exits.bounds = Vec::new());
                self.bounds_kept = 0;
            }
            self.exits[from].bounds = vec![f64::INFINITY; self.loads.len()];
            for index in 0..self.members[from].len() {
                let piece = self.pieces[self.members[from][index] as usize];
                if self.can_move(piece) {
                    self.lower_bounds(piece.row as usize, from);
                }
            }
        }
        &self.exits[from].bounds
    }

    fn lower_bounds(&mut self, row: usize, from: usize) {
        let costs = self.instance.costs(row, &mut self.buffer);
        let (here, per_load) = (costs[from], 1.0 / self.instance.loads[row]);
        for (bound, cost) in self.exits[from].bounds.iter_mut().zip(costs) {
            let step = (cost - here) * per_load;
            *bound = if step < *bound { step } else { *bound };
        }
    }

    fn can_move(&self, piece: Piece) -> bool {
        piece.share > 0.0 && !self.pinned[piece.row as usize]
    }

    fn entry(&self, index: u32, to: usize) -> Reverse<(Ordered, u32)> {
        let (instance, piece) = (self.instance, self.pieces[index as usize]);
        let row = piece.row as usize;
        let step = instance.cost(row, to) - instance.cost(row, piece.facility as usize);
        Reverse((Ordered(step * (1.0 / instance.loads[row])), index))
    }

    /// The least cost of passing a unit of load between two facilities, and the row that does it.
    pub(crate) fn exit(&mut self, from: usize, to: usize) -> (f64, usize) {
        let mut queues = std::mem::take(&mut self.exits[from].queues);
        let position = queues.iter().position(|queue| queue.0 == to).unwrap_or_else(|| {
            queues.push((
                to,
                self.members[from].iter().map(|&index| self.entry(index, to)).collect(),
            ));
            queues.len() - 1
        });
        let queue = &mut queues[position].1;
        while queue.peek().is_some_and(|head| !self.can_move(self.pieces[head.0.1 as usize])) {
            queue.pop();
        }
        let (step, row) = queue.peek().map_or((f64::INFINITY, 0), |&Reverse((step, index))| {
            (step.0, self.pieces[index as usize].row as usize)
        });
        self.exits[from].queues = queues;
        if let Some(bound) = self.exits[from].bounds.get_mut(to) {
            *bound = step;
        }
        (step, row)
    }

    fn indices(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        let next = |&index: &usize| Some(self.pieces[index].next).filter(|&next| next != NONE);
        std::iter::successors(Some(row), move |index| next(index).map(|next| next as usize))
    }

    fn find(&self, row: usize, facility: usize) -> Option<usize> {
        self.indices(row).find(|&index| self.pieces[index].facility as usize == facility)
    }

    /// The load that a row puts on a facility.
    pub(crate) fn amount(&self, row: usize, facility: usize) -> f64 {
        self.find(row, facility).map_or(0.0, |at| self.pieces[at].share * self.instance.loads[row])
    }

    /// Passes up to this much of a row's load between two facilities.
    pub(crate) fn pass(&mut self, row: usize, from: usize, to: usize, amount: f64) {
        let Some(source) = self.find(row, from) else { return };
        let (load, held) = (self.instance.loads[row], self.pieces[source].share);
        let share = if held - amount / load < SLIVER { held } else { amount / load };
        self.pieces[source].share -= share;
        self.loads[from] -= share * load;
        self.loads[to] += share * load;
        let target = self.find(row, to).unwrap_or_else(|| {
            let index = self.pieces.len();
            let next = std::mem::replace(&mut self.pieces[row].next, index as u32);
            self.pieces.push(Piece { row: row as u32, facility: to as u32, next, share: 0.0 });
            self.members[to].push(index as u32);
            index
        });
        if self.pieces[target].share == 0.0 {
            if !self.exits[to].bounds.is_empty() {
                self.lower_bounds(row, to);
            }
            for index in 0..self.exits[to].queues.len() {
                let entry = self.entry(target as u32, self.exits[to].queues[index].0);
                self.exits[to].queues[index].1.push(entry);
            }
        }
        self.pieces[target].share += share;
    }

    /// Gives all of a row to a facility, for good.
    pub(crate) fn pin(&mut self, row: usize, to: usize) {
        for part in self.parts(row).filter(|part| part.facility as usize != to).collect::<Vec<_>>()
        {
            self.pass(row, part.facility as usize, to, f64::INFINITY);
        }
        self.pinned[row] = true;
    }

    /// The rows that have load at a facility, and may leave it.
    pub(crate) fn rows_at(&self, facility: usize) -> impl Iterator<Item = usize> + '_ {
        let pieces = self.members[facility].iter().map(|&index| self.pieces[index as usize]);
        pieces.filter(|&piece| self.can_move(piece)).map(|piece| piece.row as usize)
    }

    /// The shares of a row: none if no facility can serve it.
    pub(crate) fn parts(&self, row: usize) -> impl Iterator<Item = Share> + '_ {
        let pieces = self.indices(row).map(|index| self.pieces[index]);
        let pieces = pieces.filter(|piece| piece.share > SLIVER);
        pieces.map(|Piece { row, facility, share, .. }| Share { row, facility, share })
    }
}
