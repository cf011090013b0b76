//! Plans for tiny studies, found with none of the solver's code.

use std::collections::BTreeSet;

use pmedian::{Count, Placement, Point, Study};

use crate::areas::{around, is_allowed};
use crate::transport;

/// The most new facilities that are tried anywhere.
const MOST_NEW: usize = 4;

/// The cost of a plan, if one is found. With candidates it is the optimum.
pub(crate) fn cheapest(study: &Study, count: Count) -> Option<f64> {
    let allows =
        |new: usize| count == Count::Free || count == Count::Exactly(study.fixed().len() + new);
    let spots = if study.places_anywhere() { spots(study) } else { Vec::new() };
    let most_new =
        if study.places_anywhere() { study.max_new().unwrap_or(MOST_NEW).min(MOST_NEW) } else { 0 };
    let mut least = f64::INFINITY;
    for set in subsets(study.candidates().map_or(0, <[_]>::len)) {
        let kept: Vec<_> = set.into_iter().map(Placement::Candidate).collect();
        for new in (0..=most_new).filter(|&new| allows(kept.len() + new)) {
            least = least.min(if new == 0 {
                cost(study, &kept)
            } else {
                anywhere(study, &spots, &kept, new)
            });
        }
    }
    least.is_finite().then_some(least)
}

fn is_barred(study: &Study, at: Point) -> bool {
    study.has_areas() && !around(study, at, 0.1).all(|at| is_allowed(study, at))
}

fn cost(study: &Study, new: &[Placement]) -> f64 {
    let is_barred = |&site: &Placement| match site {
        Placement::Anywhere(at) => is_barred(study, at),
        listed => !study.may_build(listed),
    };
    if new.iter().any(is_barred) { f64::INFINITY } else { transport::cost(study, new) }
}

/// The rows and the points halfway between them, and points beside the areas' corners.
fn starts(study: &Study) -> Vec<Point> {
    let points = study.demand().unwrap().points();
    let between = |a: &Point| {
        Vec::from_iter(points.iter().map(|b| Point::new(a.x.midpoint(b.x), a.y.midpoint(b.y))))
    };
    let polygons = study.inside().iter().chain(study.outside()).flat_map(|area| area.polygons());
    let beside = polygons.flatten().flatten().flat_map(|&corner| around(study, corner, 100.0));
    let is_position = |at: &Point| study.demand().unwrap().metric().check(*at).is_ok();
    let mut starts: Vec<_> =
        points.iter().flat_map(between).chain(beside.filter(is_position)).collect();
    starts.retain(|&at| !is_barred(study, at));
    if starts.is_empty() { points.to_vec() } else { starts }
}

pub(crate) fn subsets(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << count).map(move |set| (0..count).filter(|member| set >> member & 1 == 1).collect())
}

/// Moves downhill in ever shorter steps.
fn descend(study: &Study, mut at: Point, height: impl Fn(Point) -> f64) -> Point {
    let demand = study.demand().unwrap();
    let (mut step, mut least) =
        (0.5 * (demand.bounds().width() + demand.bounds().height()), height(at));
    for round in 0..70 {
        for turn in 0..8 {
            let (sin, cos) =
                (std::f64::consts::FRAC_PI_4 * f64::from(turn) + f64::from(round)).sin_cos();
            let next = Point::new(at.x + step * cos, at.y + step * sin);
            if let Some(lower) = demand
                .metric()
                .check(next)
                .ok()
                .map(|()| height(next))
                .filter(|&it| it < least && !is_barred(study, next))
            {
                (at, least) = (next, lower);
            }
        }
        step *= 0.75;
    }
    at
}

/// For each set of rows, in the order of [`subsets`], a good site for it within the maximum
/// distance; and then the same for each tier, and with no regard for any.
fn spots(study: &Study) -> Vec<Point> {
    let (points, mut spots) = (study.demand().unwrap().points(), Vec::new());
    let (tiers, starts) = (study.tiers().iter().map(|tier| tier.distance), starts(study));
    for limit in study.max_distance().into_iter().chain(tiers).chain([f64::INFINITY]) {
        for set in subsets(points.len()) {
            let distances = |at| {
                set.iter().map(move |&row| (row, study.distance(Placement::Anywhere(at), row)))
            };
            let excess =
                |at| distances(at).map(|(_, distance)| distance - limit).fold(0.0, f64::max);
            let transport = |at| match excess(at) > 0.0 {
                true => f64::INFINITY,
                false => distances(at).map(|(row, distance)| study.weights()[row] * distance).sum(),
            };
            let starts = starts.iter().map(|&at| ((excess(at), transport(at)), at));
            let ((over, _), start) = starts.min_by(|a, b| a.0.partial_cmp(&b.0).unwrap()).unwrap();
            let start = if over > 0.0 { descend(study, start, excess) } else { start };
            spots.push(descend(study, start, transport));
        }
    }
    spots
}

/// Tries every division of the rows among the new facilities, and then moves each of those.
fn anywhere(study: &Study, spots: &[Point], kept: &[Placement], new: usize) -> f64 {
    let cost = |study: &Study, sites: &[Placement]| cost(study, &[kept, sites].concat());
    let rows = study.weights().len();
    let division = |code: usize| {
        let mut sets = vec![0; new + 1];
        (0..rows).for_each(|row| sets[code / (new + 1).pow(row as u32) % (new + 1)] |= 1 << row);
        // The last set goes to the fixed sites, or lies beyond the maximum distance.
        sets.pop();
        sets.sort_unstable();
        sets
    };
    let divisions: BTreeSet<Vec<usize>> = (0..(new + 1).pow(rows as u32)).map(division).collect();
    let placed = |sets: Vec<usize>| {
        let sites: Vec<_> = sets.into_iter().map(|set| Placement::Anywhere(spots[set])).collect();
        (cost(study, &sites), sites)
    };
    let (mut least, mut sites) =
        divisions.into_iter().map(placed).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    for index in 0..new {
        let with = |at| [&sites[..index], &[Placement::Anywhere(at)], &sites[index + 1..]].concat();
        let height = |at| cost(study, &with(at));
        let starts = spots.iter().copied().chain(study.site(sites[index]).position);
        let (_, start) =
            starts.map(|at| (height(at), at)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        let best = descend(study, start, height);
        (least, sites) = (height(best), with(best));
    }
    least
}
