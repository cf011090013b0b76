//! Positions that bring the most within a circle, where being beyond it has a price.
//!
//! Some best position for a disc has a row on its rim. So the disc is turned once around such a
//! row, and the others enter and leave it in order (Chazelle and Lee, 1986): O(m log m) for the m
//! rows within a diameter.

use pmedian_core::chord_squared;
use pmedian_model::{Limit, Vector, cross, dot};
use pmedian_study::geom::{Monitor, SeededRng};
use rand::seq::IndexedRandom;

use super::discs::{Disc, heading, length};
use super::spread::Spread;
use crate::ground::Ground;

/// The rows that each facility's disc is turned around.
const TURNS: usize = 4;
/// Those are so far from the facility, in radii.
const NEAR_RIM: [f64; 2] = [0.75, 1.25];
/// A row that no facility has within the circle, or that several have.
const FREE: usize = usize::MAX;
const SHARED: usize = usize::MAX - 1;

/// One circle, and who has each row within it.
struct Sweeper<'a> {
    ground: &'a Ground<'a>,
    limit: Limit,
    owners: Vec<usize>,
}

/// The circles that a row may be beyond, at a price.
pub(super) fn priced_circles(ground: &Ground) -> Vec<Limit> {
    let limit = ground.limit.filter(|_| ground.model.rows.may_go_unserved());
    ground.steps.iter().map(|step| step.0).chain(limit).collect()
}

impl Spread {
    /// For one of the priced circles, good positions near each facility, and some for one more.
    pub(super) fn swept(
        &self,
        ground: &Ground,
        rng: &mut SeededRng,
        monitor: &dyn Monitor,
    ) -> Vec<Vector> {
        let Some(&limit) = priced_circles(ground).choose(rng) else { return Vec::new() };
        let mut sweeper = Sweeper { ground, limit, owners: vec![FREE; ground.rows.len()] };
        let sites = || self.sites.iter().enumerate().take_while(|_| !monitor.should_stop());
        for (facility, &site) in sites() {
            for row in ground.within(facility, site, limit.reach()) {
                let owner = &mut sweeper.owners[row];
                *owner = if *owner == FREE { facility } else { SHARED };
            }
        }
        let mut pivots = Vec::new();
        for (facility, &site) in sites().skip(ground.model.fixed) {
            let mut rows = ground.within(facility, site, NEAR_RIM[1] * limit.distance);
            let inner = ground.ruler.key(NEAR_RIM[0] * limit.distance);
            rows.retain(|&row| {
                sweeper.gain(row, facility) > 0.0
                    && chord_squared(ground.rows[row].at, site) >= inner
            });
            pivots.extend(rows.sample(rng, TURNS).map(|&row| (row, facility)));
        }
        let free: Vec<usize> =
            (0..ground.rows.len()).filter(|&row| sweeper.gain(row, FREE) > 0.0).collect();
        for &row in free.sample(rng, 2 * self.sites.len().max(TURNS)) {
            // It may draw a further facility, or the nearest one along with that one's rows.
            let away = |&site: &usize| chord_squared(self.sites[site], ground.rows[row].at);
            let nearest =
                (ground.model.fixed..self.sites.len()).min_by(|a, b| away(a).total_cmp(&away(b)));
            pivots.extend(nearest.into_iter().chain([FREE]).map(|facility| (row, facility)));
        }
        let pivots = pivots.into_iter().take_while(|_| !monitor.should_stop());
        pivots.filter_map(|(row, facility)| sweeper.turn(row, facility)).collect()
    }
}

impl Sweeper<'_> {
    /// What a row saves by being just within the circle of this facility, given the others.
    fn gain(&self, row: usize, facility: usize) -> f64 {
        let (ground, demand, reach) = (self.ground, &self.ground.rows[row], self.limit.reach());
        let [within, beyond] = [reach, reach.next_up()].map(|distance| {
            let served = demand.weight * (ground.charge(distance) + ground.surcharges[0]);
            if distance > ground.reach { demand.unserved } else { served.min(demand.unserved) }
        });
        if [FREE, facility].contains(&self.owners[row]) { beyond - within } else { 0.0 }
    }

    /// The position with this row on its circle that gains most.
    fn turn(&self, pivot: usize, facility: usize) -> Option<Vector> {
        let (ground, ruler) = (self.ground, self.ground.ruler);
        let disc = Disc::new(ruler, self.limit).around(ground.rows[pivot].at);
        let (mut events, mut axes, mut gain) = (Vec::new(), None, 0.0);
        for row in ground.within(facility, disc.centre, 2.0 * self.limit.reach()) {
            let (own, ends) = (
                self.gain(row, facility),
                disc.crossings(ruler, &disc.around(ground.rows[row].at)),
            );
            if own > 0.0 && length(ends[0]).is_finite() {
                let ways = ends.map(|at| heading(ruler, disc.centre, at));
                let up = if ruler.is_sphere() { disc.centre } else { [0.0, 0.0, 1.0] };
                let axes = *axes.get_or_insert_with(|| [ways[0], cross(up, ways[0])]);
                let [enters, leaves] =
                    ways.map(|way| pseudo_angle(axes.map(|axis| dot(axis, way))));
                // A row whose arc passes the start is within the disc there.
                gain += if enters > leaves { own } else { 0.0 };
                events.extend([(enters, own, ends[0]), (leaves, -own, ends[1])]);
            }
        }
        events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let gains = events.into_iter().map(|(_, change, at)| {
            gain += change;
            (gain, at)
        });
        gains.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}

/// It rises with a direction's angle, from 0 to 4, and needs no trigonometry.
fn pseudo_angle([x, y]: [f64; 2]) -> f64 {
    let cosine = x / (x.abs() + y.abs());
    if y >= 0.0 { 1.0 - cosine } else { 3.0 + cosine }
}
