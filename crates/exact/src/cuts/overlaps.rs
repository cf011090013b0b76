//! The points that fractional columns share, of which cuts are made.

use std::collections::HashMap;

use super::{Cut, Memberships};
use crate::service::Service;

/// A point that one column serves by more than this is not shared.
const WHOLE: f64 = 0.93;
/// A point with more slack than this can break no cut by much.
const MOST_SLACK: f64 = 0.4;
/// Points are alike if the same columns of at least this share serve them.
const TELLING_SHARE: f64 = 0.1;
/// A new cut takes this much of the part of a point that its old cuts can spare,
const TAKEN: f64 = 0.6;
/// where they are left this many times what their tolls need,
const RESERVE: f64 = 1.2;
/// unless that comes to less than this.
const LEAST_PART: f64 = 0.1;

/// A point that fractional columns share.
#[derive(Clone, Default)]
pub(super) struct Shared {
    pub(super) point: u32,
    /// The part of it that a new cut may have.
    pub(super) part: f64,
    /// The columns that serve most of it, in order.
    pub(super) columns: Vec<u32>,
    /// The share of the columns that could take it or leave it at no cost.
    pub(super) slack: f64,
    /// About the most toll, in τ, that its part can carry before a column leaves it.
    pub(super) depth: f64,
}

/// Columns and shared points, each listing the other.
pub(super) struct Overlaps {
    pub(super) shares: Vec<f64>,
    pub(super) points: Vec<Shared>,
    /// For each column, its places in `points`.
    pub(super) served: Vec<Vec<u32>>,
}

impl Overlaps {
    /// Of points that are alike, the deepest stands for all.
    pub(super) fn new(service: &Service, cuts: &[Cut], tau: f64) -> Self {
        let shares = service.shares();
        let merit = |shared: &Shared| shared.depth * (1.0 - 2.0 * shared.slack);
        let mut kinds: HashMap<Vec<u32>, usize> = HashMap::new();
        let mut points: Vec<Shared> = Vec::new();
        for shared in shared_points(service, cuts, tau) {
            let mut kind = shared.columns.clone();
            kind.retain(|&column| shares[column as usize] > TELLING_SHARE);
            // Where facilities are smeared over many columns, a cut is dodged at almost no cost.
            if kind.is_empty() {
                continue;
            }
            let index = *kinds.entry(kind).or_insert(points.len());
            if index == points.len() {
                points.push(shared);
            } else if merit(&shared) > merit(&points[index]) {
                points[index] = shared;
            }
        }
        let mut served = vec![Vec::new(); shares.len()];
        for (shared, index) in points.iter().zip(0..) {
            shared.columns.iter().for_each(|&column| served[column as usize].push(index));
        }
        Self { shares, points, served }
    }

    pub(super) fn share_of(&self, columns: &[u32]) -> f64 {
        columns.iter().map(|&column| self.shares[column as usize]).sum()
    }
}

/// What the columns add up to at one point.
#[derive(Clone, Default)]
struct Tally {
    columns: Vec<u32>,
    heaviest: f64,
    cover: f64,
    slack: f64,
    /// The mean of 1 / surplus, in which the shallowest column counts most.
    shallowness: f64,
}

fn shared_points(service: &Service, cuts: &[Cut], tau: f64) -> impl Iterator<Item = Shared> {
    let mut tallies = vec![Tally::default(); service.point_count];
    for (column, index) in service.columns.iter().zip(0..) {
        for (point, amount, surplus) in column.points() {
            let tally = &mut tallies[point];
            tally.cover += column.share * amount;
            tally.slack += column.share * amount.min(1.0 - amount);
            if amount > 0.5 {
                tally.columns.push(index);
                tally.heaviest = tally.heaviest.max(column.share);
                tally.shallowness += column.share / surplus.max(1.0);
            }
        }
    }
    let memberships = Memberships::of(cuts, service.point_count);
    tallies.into_iter().zip(0..).filter_map(move |(tally, point)| {
        if tally.columns.len() < 2 || tally.heaviest > WHOLE || tally.slack > MOST_SLACK {
            return None;
        }
        let need =
            |&(cut, part): &(u32, f64)| cuts[cut as usize].toll / tau * tally.shallowness / part;
        let most_needed = memberships.of_point(point as usize).iter().map(need).reduce(f64::max);
        let part = most_needed.map_or(1.0, |needed| TAKEN * (1.0 - RESERVE * needed));
        (part >= LEAST_PART).then(|| Shared {
            point,
            part,
            columns: tally.columns,
            slack: tally.slack + (tally.cover - 1.0).abs(),
            depth: part / tally.shallowness,
        })
    })
}
