//! A fractional solution with whole rows: each site's mixture of packings, and the prices on what
//! they leave unmet.

use std::sync::Arc;

use pmedian_study::Placement;

/// Whole points that one site can serve together.
#[derive(Debug)]
pub(crate) struct Packing {
    pub(crate) site: Placement,
    pub(crate) points: Box<[u32]>,
    /// With the site's opening cost.
    pub(super) cost: f64,
    /// Its coefficients in the constraints that follow the points': each tier's, and the total load's.
    pub(super) totals: Box<[f64]>,
}

/// A packing, and how much of its site's mixture it is.
#[derive(Clone, Debug)]
pub(crate) struct Portion {
    pub(crate) packing: Arc<Packing>,
    pub(crate) share: f64,
    /// The rounds for which it has had no share.
    pub(super) idle_rounds: u8,
}

/// The relaxed constraints of an augmented Lagrangian. Each price is its centre plus its penalty
/// times what is unmet, held within its range.
#[derive(Default)]
pub(super) struct Constraints {
    pub(super) prices: Vec<f64>,
    pub(super) rows: Vec<Constraint>,
    /// All zero between uses.
    marks: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub(super) centre: f64,
    pub(super) unmet: f64,
    pub(super) penalty: f64,
    pub(super) range: [f64; 2],
}

impl Constraint {
    #[inline(always)]
    fn price(&self) -> f64 {
        let price = self.centre + self.penalty * self.unmet;
        let price = if price > self.range[0] { price } else { self.range[0] };
        if price < self.range[1] { price } else { self.range[1] }
    }
}

impl Constraints {
    /// Adds one, and returns its index.
    pub(super) fn push(&mut self, row: Constraint) -> usize {
        self.prices.push(row.price());
        self.marks.push(0.0);
        self.rows.push(row);
        self.rows.len() - 1
    }

    #[inline(always)]
    fn meet(&mut self, index: usize, amount: f64) {
        let row = &mut self.rows[index];
        row.unmet -= amount;
        self.prices[index] = row.price();
    }

    /// Moves each centre this part of the way to its price: a step of the method of multipliers.
    pub(super) fn recentre(&mut self, part: f64) {
        for (row, price) in self.rows.iter_mut().zip(&mut self.prices) {
            row.centre += part * (*price - row.centre);
            *price = row.price();
        }
    }

    /// Multiplies every penalty.
    pub(super) fn stiffen(&mut self, factor: f64) {
        self.rows.iter_mut().for_each(|row| row.penalty *= factor);
        self.recentre(0.0);
    }

    /// The pressure: what a full step of the centres would add to the bound, if nothing else moved.
    pub(super) fn pressure(&self) -> f64 {
        self.rows
            .iter()
            .zip(&self.prices)
            .map(|(row, price)| (price - row.centre) * row.unmet)
            .sum()
    }

    /// The penalties of the points that are in just one of two packings.
    fn difference(&mut self, a: &[u32], b: &[u32]) -> f64 {
        let mut sum = 0.0;
        for &point in a {
            let penalty = self.rows[point as usize].penalty;
            self.marks[point as usize] = 2.0 * penalty;
            sum += penalty;
        }
        for &point in b {
            sum += self.rows[point as usize].penalty - self.marks[point as usize];
        }
        a.iter().for_each(|&point| self.marks[point as usize] = 0.0);
        sum
    }
}

/// One site's mixture.
pub(super) struct Mixture {
    pub(super) site: Placement,
    pub(super) portions: Vec<Portion>,
    /// The share in which it is shut.
    pub(super) shut: f64,
    /// What it earns while shut: nothing, or −∞ if it must be open.
    pub(super) shut_earnings: f64,
    /// The constraints that count it while it is open, with its coefficients.
    pub(super) counts: Vec<(usize, f64)>,
    /// The index of the first constraint in a packing's totals.
    pub(super) first_total: usize,
}

impl Mixture {
    /// What each packing earns, with its share.
    pub(super) fn earnings<'a>(&'a self, prices: &'a [f64]) -> impl Iterator<Item = (f64, f64)> {
        let bonus: f64 = self.counts.iter().map(|&(row, times)| prices[row] * times).sum();
        self.portions.iter().map(move |Portion { packing, share, .. }| {
            let points: f64 = packing.points.iter().map(|&point| prices[point as usize]).sum();
            let totals = packing.totals.iter().zip(&prices[self.first_total..]);
            (totals.fold(points + bonus - packing.cost, |sum, (a, b)| sum + a * b), *share)
        })
    }

    /// Opens the site by this much more, with one of its packings.
    pub(super) fn add(&mut self, portion: usize, share: f64, constraints: &mut Constraints) {
        let portion = &mut self.portions[portion];
        portion.share += share;
        self.shut -= share;
        portion.packing.points.iter().for_each(|&point| constraints.meet(point as usize, share));
        let totals = (self.first_total..).zip(portion.packing.totals.iter().copied());
        for (row, times) in totals.chain(self.counts.iter().copied()) {
            constraints.meet(row, share * times);
        }
    }

    /// Moves share from the worst choice in use to the best, until they earn alike: a pairwise
    /// Frank–Wolfe step. `None` is the choice of staying shut.
    pub(super) fn rebalance(&mut self, constraints: &mut Constraints) {
        let mut best = (self.shut_earnings, None);
        let mut worst = (if self.shut > 1e-12 { best.0 } else { f64::INFINITY }, None);
        for (index, (earnings, share)) in self.earnings(&constraints.prices).enumerate() {
            if earnings > best.0 {
                best = (earnings, Some(index));
            }
            if earnings < worst.0 && share > 0.0 {
                worst = (earnings, Some(index));
            }
        }
        if best.0 <= worst.0 {
            return;
        }
        let available = worst.1.map_or(self.shut, |index| self.portions[index].share);
        let curvature = self.curvature([best.1, worst.1], constraints).max(f64::MIN_POSITIVE);
        let moved = ((best.0 - worst.0) / curvature).min(available);
        worst.1.inspect(|&index| self.add(index, -moved, constraints));
        best.1.inspect(|&index| self.add(index, moved, constraints));
    }

    /// How fast the earnings of two choices draw together as share moves between them.
    fn curvature(&self, choices: [Option<usize>; 2], constraints: &mut Constraints) -> f64 {
        let packings = choices.map(|choice| Some(&*self.portions[choice?].packing));
        let [a, b] = packings.map(|packing| packing.map_or(&[][..], |it| &it.points));
        let mut curvature = constraints.difference(a, b);
        let mut add = |row: usize, change: f64| {
            curvature += constraints.rows[row].penalty * change * change;
        };
        for total in 0..self.portions[0].packing.totals.len() {
            let [a, b] = packings.map(|packing| packing.map_or(0.0, |it| it.totals[total]));
            add(self.first_total + total, a - b);
        }
        if choices.contains(&None) {
            self.counts.iter().for_each(|&(row, times)| add(row, times));
        }
        curvature
    }
}
