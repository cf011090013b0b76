//! Facilities anywhere with their nearest rows, and the alternations that improve them.

use pmedian_core::chord_squared;
use pmedian_model::{Limit, Vector};
use pmedian_study::geom::Monitor;

use super::discs::{Disc, compromise};
use super::weber::Load;
use crate::ground::{Ground, Row};
use crate::run::{Run, Score};
use crate::tree::Tree;

/// The steps in which shrunken discs grow back, and how much of the shrinking each keeps.
const EASING_STEPS: usize = 20;
const EASING: f64 = 0.85;

/// Facilities, the fixed ones first, and the rows nearest to each.
#[derive(Clone)]
pub(crate) struct Spread {
    pub(crate) sites: Vec<Vector>,
    pub(super) clusters: Vec<Vec<usize>>,
    /// The rows that are out of reach, or go unserved. Those that do are in no cluster.
    pub(super) far: Vec<usize>,
    pub(crate) score: Score,
}

impl Spread {
    pub(crate) fn new(ground: &Ground, mut sites: Vec<Vector>) -> Self {
        ground.snap(&mut sites);
        let tree = (sites.len() > 32).then(|| Tree::new(&sites));
        let (mut clusters, mut far) = (vec![Vec::new(); sites.len()], Vec::new());
        let surcharges: Vec<f64> =
            sites.iter().enumerate().map(|(site, &at)| ground.surcharge(site, at)).collect();
        let least = surcharges.iter().copied().fold(f64::INFINITY, f64::min);
        let new_count = sites.len() - ground.model.fixed;
        let (mut cost, mut breach) = (new_count as f64 * ground.model.new_site().opening_cost, 0.0);
        for (index, row) in ground.rows.iter().enumerate() {
            let mut nearest = (0, f64::INFINITY);
            let mut offer = |site: usize, key: f64| {
                nearest = if key < nearest.1 { (site, key) } else { nearest };
                nearest.1
            };
            match &tree {
                _ if ground.sites_differ() => {
                    nearest = cheapest(ground, (&sites, tree.as_ref()), (&surcharges, least), row)
                }
                Some(tree) => tree.nearest(&[], row.at, f64::MAX, offer),
                None => (0..sites.len())
                    .for_each(|site| _ = offer(site, chord_squared(sites[site], row.at))),
            }
            let Some(cluster) = clusters.get_mut(nearest.0) else {
                return Self { sites, clusters, far, score: Score::WORST };
            };
            let distance = ground.ruler.distance(nearest.1);
            let served = row.weight * (ground.charge(distance) + surcharges[nearest.0]);
            if row.unserved.is_finite() && (distance > ground.reach || served > row.unserved) {
                cost += row.unserved;
                far.push(index);
                continue;
            }
            cluster.push(index);
            cost += served;
            if distance > ground.reach {
                far.push(index);
                breach +=
                    ground.far_weight.map_or((distance - ground.reach).powi(2), |_| row.weight);
            }
        }
        let score = Score { breach: (breach - ground.far_weight.unwrap_or(0.0)).max(0.0), cost };
        Self { sites, clusters, far, score }
    }

    /// A facility's rows, as they would be served from `at`.
    pub(super) fn load<'a>(&self, ground: &Ground<'a>, facility: usize, at: Vector) -> Load<'a> {
        Load::new(ground, self.clusters[facility].iter().map(|&row| (&ground.rows[row], 1.0)), at)
    }

    /// The best that alternating finds.
    pub(super) fn polished(self, ground: &Ground, tolerance: f64, run: Run) -> Self {
        let (mut best, mut now) = (self.clone(), self);
        let (mut placed_for, mut setbacks) = (Vec::new(), 0);
        while setbacks < 3 && !run.should_stop() {
            let mut sites = now.sites.clone();
            for (facility, site) in sites.iter_mut().enumerate().skip(ground.model.fixed) {
                if run.should_stop() {
                    return best;
                }
                if placed_for.get(facility) != Some(&now.clusters[facility]) {
                    let load = now.load(ground, facility, *site);
                    *site = load.best_or_nearest(ground.ruler, *site, tolerance);
                }
            }
            let next = Self::new(ground, sites);
            placed_for = std::mem::replace(&mut now, next).clusters;
            let bar = Score {
                breach: 0.99 * best.score.breach,
                cost: best.score.cost * (1.0 - tolerance),
            };
            setbacks += if now.score < bar {
                0
            } else if now.score.breach > 0.0 {
                1
            } else {
                3
            };
            if now.score < best.score {
                best = now.clone();
            }
        }
        best
    }

    /// Tries to cover every row, whatever the cost. The discs start smaller by this share, so that
    /// all the outer rows pull, and neighbours take over the rows that a facility cannot hold.
    pub(super) fn eased(mut self, ground: &Ground, mut shrink: f64, run: Run) -> Self {
        let Some(limit) = ground.limit else { return self };
        for _ in 0..EASING_STEPS {
            if self.far.is_empty() || run.should_stop() {
                break;
            }
            let disc = Disc::new(
                ground.ruler,
                Limit { distance: (1.0 - shrink) * limit.distance, ..limit },
            );
            let movable = self.sites.iter_mut().zip(&self.clusters).skip(ground.model.fixed);
            for (site, cluster) in movable.take_while(|_| !run.should_stop()) {
                let discs: Vec<_> =
                    cluster.iter().map(|&row| disc.around(ground.rows[row].at)).collect();
                *site = compromise(ground.ruler, &discs, *site, 4);
            }
            (self, shrink) = (Self::new(ground, self.sites), shrink * EASING);
        }
        self
    }
}

/// The site that serves a row most cheaply within reach, or else the nearest, with its key.
fn cheapest(
    ground: &Ground,
    (sites, tree): (&[Vector], Option<&Tree>),
    (surcharges, least): (&[f64], f64),
    row: &Row,
) -> (usize, f64) {
    let (mut best, mut horizon) = (((true, f64::INFINITY, 0), f64::INFINITY), f64::MAX);
    let mut offer = |site: usize, key: f64| {
        let distance = ground.ruler.distance(key);
        let is_far = distance > ground.reach;
        let rank = if is_far { distance } else { ground.charge(distance) + surcharges[site] };
        if (is_far, rank, site) < best.0 {
            best = ((is_far, rank, site), key);
            if tree.is_some() {
                horizon = ground.key_beyond(if is_far { rank } else { rank - least });
            }
        }
        horizon
    };
    match tree {
        Some(tree) => tree.nearest(&[], row.at, f64::MAX, offer),
        None => {
            (0..sites.len()).for_each(|site| _ = offer(site, chord_squared(sites[site], row.at)))
        }
    }
    (best.0.2, best.1)
}
