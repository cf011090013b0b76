//! Bounds the value of a site that may be anywhere in a cell.
//!
//! With each distance replaced by an affine floor, and once it is settled which rows count as near,
//! the value is convex, even under a capacity. A row's circle that crosses the cell is replaced by
//! its tangent: the row is near only where its floor is within the circle. The sides of the few
//! tangents that matter most are tried in turn, and the other rows count as near. Of a row's
//! circles that cross the cell, only the innermost counts. The cost of supply is a mean or the least
//! of such floors, so it leaves the value convex too.

use pmedian_geom::Point;
use pmedian_study::Study;

use super::areas::Ground;
use super::knapsack::{Item, Knapsack};
use super::pairs::Pairs;
use super::polygon::{Corners, Polygon};
use super::sketch::factor;
use super::supply;
use crate::cells::{Estimate, Surface};
use crate::rounding::{add_up, mul_down, widen};
use crate::space::{Cell, Floor, Space};

/// The most tangents whose sides are tried in a cell.
const TANGENTS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Row<Place> {
    pub(super) place: Place,
    /// What it costs for each unit of the metric's distance, at most.
    pub(super) rate: f64,
    pub(super) weight: f64,
    pub(super) load: f64,
    pub(super) price: f64,
    /// Which list of circles is its own.
    pub(super) circles: usize,
}

impl<Place> Row<Place> {
    /// At least what is left of a price beyond a circle that charges so much for a unit of weight.
    fn beyond(&self, price: f64, charge: f64) -> f64 {
        let charge =
            if charge.is_finite() { mul_down(charge, self.weight).max(0.0) } else { price };
        add_up(price, -charge.min(price))
    }
}

/// The value of a new facility, as a function of its position.
pub(super) struct Value<'a, S: Space> {
    pub(super) space: &'a S,
    pub(super) study: &'a Study,
    pub(super) sources: Vec<S::Place>,
    /// Off it, the value is −∞.
    pub(super) ground: Option<&'a Ground>,
    pub(super) rows: Vec<Row<S::Place>>,
    pub(super) knapsack: Knapsack,
    /// Whether the knapsack takes its rows whole.
    pub(super) whole: bool,
    pub(super) pairs: &'a Pairs,
    /// Each from the inside out: a radius in the metric's own units, and what a unit of weight pays
    /// beyond it, which is infinite for the limit.
    pub(super) circles: Vec<Vec<(f64, f64)>>,
}

/// A row, by its index, and its load.
type Taker = (usize, f64);

/// A row whose circle may cross the cell.
struct Crossing {
    /// By how much its floor exceeds the radius.
    beyond: Corners,
    near: Corners,
    far: Corners,
    taker: Taker,
}

impl<S: Space> Value<'_, S> {
    /// At most what a unit of weight costs to supply, at the corners and at the centre.
    fn supply(&self, floor_of: impl Fn(S::Place) -> Floor) -> (Corners, f64) {
        let floors: Vec<Floor> = self.sources.iter().map(|&place| floor_of(place)).collect();
        let cost = |distance: &dyn Fn(&Floor) -> f64| {
            let length = |source: usize| mul_down(factor(self.study), distance(&floors[source]));
            supply::blend(self.study, |source| {
                supply::unit_cost(self.study, source, length(source))
            })
        };
        let is_negative = |floor: &Floor| floor.corners.iter().any(|&distance| distance < 0.0);
        let at_corner =
            |k: usize| cost(&|floor| if is_negative(floor) { 0.0 } else { floor.corners[k] });
        (std::array::from_fn(at_corner), cost(&|floor| floor.centre.max(0.0)))
    }
}

impl<S: Space> Surface for Value<'_, S> {
    const ROWS_IN_GROUP: usize = 1;

    fn groups(&self) -> usize {
        self.rows.len()
    }

    fn estimate(&self, cell: Cell, listed: &[u32], ceiling: f64) -> Estimate {
        let floor_of = self.space.floors(cell);
        let (supply, supply_at_centre) = self.supply(&floor_of);
        let mut settled = Gains::new(self.knapsack, self.whole, self.pairs, ceiling);
        let mut centre = Gains::new(self.knapsack, self.whole, self.pairs, ceiling);
        let (mut crossings, mut kept) = (Vec::new(), Vec::with_capacity(listed.len()));
        for &index in listed {
            let row = &self.rows[index as usize];
            let (floor, rate, taker) = (floor_of(row.place), row.rate, (index as usize, row.load));
            let own = &self.circles[row.circles];
            // What is left of the price beyond the circles that a distance passes, and the next.
            let passing = |distance: f64| {
                let (passed, rest) = own.split_at(own.partition_point(|it| distance > it.0));
                (passed.iter().fold(row.price, |price, it| row.beyond(price, it.1)), rest.first())
            };
            let (price, next) = passing(floor.corners.into_iter().fold(f64::INFINITY, f64::min));
            let (reach, charge) = next.copied().unwrap_or((f64::INFINITY, 0.0));
            let beyond = floor.corners.map(|distance| distance - reach);
            // Zero is a floor too, and keeps a heavy row near the cell from gaining above its price.
            let negative = floor.corners.iter().any(|&distance| distance < 0.0);
            let distances = if negative { [0.0; 4] } else { floor.corners };
            let gain = |price: f64, distance: f64, supply: f64| {
                let left =
                    if supply > 0.0 { add_up(price, -mul_down(supply, row.weight)) } else { price };
                (left - rate * distance).max(0.0)
            };
            let gains = |price: f64| std::array::from_fn(|k| gain(price, distances[k], supply[k]));
            let near: Corners = gains(price);
            if near == [0.0; 4] {
                continue;
            }
            let far = match beyond.iter().any(|&excess| excess > 0.0) {
                true => gains(row.beyond(price, charge)),
                false => near,
            };
            if far == near {
                settled.add(near, taker);
            } else {
                crossings.push(Crossing { beyond, near, far, taker });
            }
            centre.add(
                [gain(passing(floor.centre).0, floor.centre.max(0.0), supply_at_centre)],
                taker,
            );
            kept.push(index);
        }
        let [mut at_centre] = centre.ceilings(std::iter::empty());
        let all_near = settled.ceilings(crossings.iter().map(|row| (row.near, row.taker)));
        let mut bound = all_near.into_iter().fold(0.0, f64::max);
        let mut part = None;
        if let Some(ground) = self.ground.filter(|_| bound > ceiling) {
            part = ground.part_of(self.space, cell);
            bound =
                part.as_ref().map_or(f64::NEG_INFINITY, |part| part.ceiling(all_near).min(bound));
            let [x, y] = cell.map(|span| span.base + span.middle());
            if at_centre > ceiling && !ground.allows(Point::new(x, y), 0.5) {
                at_centre = f64::NEG_INFINITY;
            }
        }
        if bound > ceiling && at_centre <= ceiling && !crossings.is_empty() {
            let mut circles = circles(&mut crossings);
            let minor = circles.split_off(TANGENTS.min(circles.len()));
            minor.into_iter().flatten().for_each(|row| settled.add(row.near, row.taker));
            let sides = Sides { settled, circles, ceiling };
            if sides.stay_under(&part.unwrap_or_else(Polygon::whole), all_near, &[]) {
                bound = ceiling;
            }
        }
        Estimate { bound, at_centre: widen(at_centre, 4 * (kept.len() + 8)), kept }
    }
}

/// Groups the rows that share a circle, those that lose most beyond it first.
fn circles(crossings: &mut [Crossing]) -> Vec<&[Crossing]> {
    crossings.sort_unstable_by_key(|row| row.beyond.map(f64::to_bits));
    let loss =
        |row: &Crossing| (0..4).map(|corner| row.near[corner] - row.far[corner]).sum::<f64>();
    let groups = crossings.chunk_by(|a, b| a.beyond == b.beyond);
    let mut circles: Vec<_> = groups.map(|rows| (rows.iter().map(loss).sum(), rows)).collect();
    circles.sort_unstable_by(|a, b| f64::total_cmp(&b.0, &a.0));
    circles.into_iter().map(|(_, rows)| rows).collect()
}

/// Rows' gains at `N` positions, with their loads. With no capacity and no pairs, only their sums are kept.
struct Gains<'a, const N: usize> {
    knapsack: Knapsack,
    whole: bool,
    pairs: &'a Pairs,
    /// A ceiling this low need not be close.
    enough: f64,
    rows: Vec<([f64; N], Taker)>,
    summed: usize,
}

impl<'a, const N: usize> Gains<'a, N> {
    fn new(knapsack: Knapsack, whole: bool, pairs: &'a Pairs, enough: f64) -> Self {
        Self { knapsack, whole, pairs, enough, rows: Vec::new(), summed: 0 }
    }

    fn add(&mut self, gains: [f64; N], taker: Taker) {
        match self.rows.first_mut() {
            Some((sums, _)) if !self.knapsack.is_limited() && self.pairs.is_empty() => {
                sums.iter_mut().zip(gains).for_each(|(sum, gain)| *sum += gain);
                self.summed += 1;
            }
            _ => self.rows.push((gains, taker)),
        }
    }

    /// A ceiling on the value at each position, with some more rows.
    fn ceilings(&self, more: impl Iterator<Item = ([f64; N], Taker)> + Clone) -> [f64; N] {
        std::array::from_fn(|at| {
            let rows = self.rows.iter().copied().chain(more.clone());
            let items = rows.map(|(gains, (row, load))| (row, Item { gain: gains[at], load }));
            widen(self.pairs.ceiling((self.knapsack, self.whole), items, self.enough), self.summed)
        })
    }
}

/// A search over which side of each circle's tangent a site is on.
struct Sides<'a> {
    settled: Gains<'a, 4>,
    circles: Vec<&'a [Crossing]>,
    ceiling: f64,
}

impl Sides<'_> {
    /// Whether the value stays under the ceiling in `part`, where `near` says for the first circles
    /// whether the site is inside. `values` are those at the corners with the other rows all near.
    fn stay_under(&self, part: &Polygon, values: Corners, near: &[bool]) -> bool {
        if part.ceiling(values) <= self.ceiling {
            return true;
        }
        let Some(next) = self.circles.get(near.len()) else { return false };
        let [inside, outside] = [true, false].map(|side| [near, &[side]].concat());
        self.stay_under(&part.clip(next[0].beyond), values, &inside)
            && self.stay_under(part, self.values(&outside), &outside)
    }

    fn values(&self, near: &[bool]) -> Corners {
        self.settled.ceilings(self.circles.iter().enumerate().flat_map(|(index, rows)| {
            let far = near.get(index) == Some(&false);
            rows.iter().map(move |row| (if far { row.far } else { row.near }, row.taker))
        }))
    }
}

#[cfg(test)]
mod tests {
    use pmedian_study::Site;

    use super::*;

    #[test]
    fn summed_gains_make_up_for_the_terms_that_rounding_drops() {
        let demand = pmedian_geom::Demand::from_rows(pmedian_geom::Metric::Euclidean, [[1.0; 3]]);
        let study = Study::builder(demand.unwrap()).build().unwrap();
        let pairs = Pairs::default();
        let mut gains = Gains::new(Knapsack::at(Site::default(), &study, 0.0), false, &pairs, 0.0);
        gains.add([1.0], (0, 0.0));
        (0..100).for_each(|_| gains.add([0.5 * f64::EPSILON], (0, 0.0)));
        assert!(gains.ceilings(std::iter::empty())[0] >= 1.0 + 50.0 * f64::EPSILON);
    }
}
