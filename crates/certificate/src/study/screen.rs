//! Quick ceilings on the values of sites, where distances are straight.
//!
//! Most candidates earn far too little to count, and any ceiling shows that. This one leaves out
//! every cost but that of the distance, none of which is below 0, and reads the rows in the order of
//! the ball tree, so that a million of them do not miss the cache.

use pmedian_study::Study;

use super::balls::Balls;
use super::distances::{site, unfinish};
use super::knapsack::{Item, Knapsack};
use super::loss::rate;
use super::sketch::factor;
use crate::rounding::{add_up, mul_down};
use crate::space::Space;

pub(super) struct Screen<'a, S: Space> {
    space: &'a S,
    study: &'a Study,
    balls: &'a Balls<'a, S>,
    radii: &'a [f64],
    /// No row is served from farther, in the metric's own units.
    farthest: f64,
    /// In the order of the balls: the price, less than what a unit of the metric costs, and the load.
    rows: Vec<[f64; 3]>,
}

impl<'a, S: Space> Screen<'a, S> {
    /// For these prices, with the balls' radii at them. There is none if a pair may cost less than
    /// the rate times its straight distance.
    pub(super) fn new(
        (space, study): (&'a S, &'a Study),
        (balls, radii): (&'a Balls<'a, S>, &'a [f64]),
        prices: &[f64],
    ) -> Option<Self> {
        if study.rounds_down() || study.lane_costs().is_some() {
            return None;
        }
        // That much less makes up for the rounding of the product with a distance.
        let lowered = mul_down(factor(study), 1.0 - 2.0 * f64::EPSILON);
        let row = |row: usize| {
            [prices[row], mul_down(rate(study, row), lowered).max(0.0), study.loads()[row]]
        };
        let farthest = unfinish(study, study.limit().unwrap_or(f64::INFINITY));
        Some(Self { space, study, balls, radii, farthest, rows: balls.order().map(row).collect() })
    }

    /// At least the value of a listed site. `items` is room to work in.
    pub(super) fn ceiling(&self, number: usize, items: &mut Vec<Item>) -> f64 {
        let at = site(self.study, number);
        items.clear();
        self.balls.visit_places(at.position.unwrap_or_default(), self.radii, |place, measured| {
            let ([price, rate, load], distance) = (self.rows[place], self.space.at_least(measured));
            let gain = price - rate * distance;
            if gain > 0.0 && distance <= self.farthest {
                items.push(Item { gain, load });
            }
        });
        // Products that underflow may have been rounded up, but by less than this in all.
        add_up(Knapsack::at(at, self.study, 0.0).rough_ceiling(items), f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::{Demand, Metric, Point, seeded_rng};
    use pmedian_study::Site;
    use rand::RngExt;

    use super::*;
    use crate::plane::Plane;

    #[test]
    fn a_ceiling_is_a_little_above_a_plain_sum_over_every_row() {
        for seed in 0..24 {
            let rng = &mut seeded_rng(seed, &[]);
            let count = [50, 20_000][seed as usize % 2];
            let rows: Vec<[f64; 3]> = (0..count).map(|_| rng.random()).collect();
            let prices: Vec<f64> = rows.iter().map(|row| row[2] * rng.random::<f64>()).collect();
            let capacity = (seed % 3 == 0).then_some(0.05 * count as f64);
            let (at, limit) = (Point::new(0.4, 0.5), (seed % 4 < 2).then_some(0.5));
            let study = Study::builder(Demand::from_rows(Metric::Euclidean, rows.clone()).unwrap())
                .candidates(vec![Site::at(at).with_capacity(capacity)])
                .split(true)
                .detour(1.5)
                .max_distance(limit);
            let study = study.build().unwrap();

            let item = |(&[x, y, load], price): (&[f64; 3], &f64)| {
                let distance = 1.5 * (x - at.x).hypot(y - at.y);
                let is_within = limit.is_none_or(|limit| distance <= limit);
                is_within.then_some(Item { gain: price - load * distance, load })
            };
            let items = rows.iter().zip(&prices).filter_map(item);
            let plain = Knapsack::at(site(&study, 0), &study, 0.0).ceiling(items, false);

            let balls = Balls::new(&Plane, study.demand().unwrap().points());
            let radii = balls.radii(|row| prices[row] / rows[row][2] / 1.5);
            let screen = Screen::new((&Plane, &study), (&balls, &radii), &prices).unwrap();
            let ratio = screen.ceiling(0, &mut Vec::new()) / plain;
            let most = if capacity.is_some() && count > 50 { 1.01 } else { 1.0 + 1e-9 };
            assert!((1.0 - 1e-12..most).contains(&ratio), "seed {seed}: {ratio}");
        }
    }
}
