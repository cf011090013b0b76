//! How far each facility can move, the others staying put, before the plan costs too much more.

mod costing;

use std::f64::consts::{PI, TAU};

use pmedian_geom::{Metric, Monitor, Point, Unmonitored};
use pmedian_study::terms::{Region, Segment};
use pmedian_study::{Distances, Objective, Placement, Plan, Study};
use rayon::prelude::*;

use costing::{Costing, Way};

/// The directions that are always tried. Each angle between two is then halved at least once.
const RAYS: usize = 32;
const MOST_HALVINGS: u32 = 7;
/// An angle is halved again while the edge strays from its chord by this part of its distance.
const STRAY: f64 = 0.005;
/// A ray grows by this factor until it leaves the area, and its end is then found by bisection.
const GROWTH: f64 = 1.5;
const BISECTIONS: usize = 18;
/// A ray is followed over the areas in so many straight steps.
const STEPS: u32 = 16;

/// The area in which one facility could stand. Lengths are in the unit of the demand's metric.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Leeway {
    /// Its edge, anticlockwise and not closed. Empty if the facility cannot move, or can go anywhere.
    pub edge: Vec<Point>,
    /// Whether the other facilities could do without it, so that it could stand on any allowed ground.
    pub is_anywhere: bool,
    /// How far it can move in its worst direction.
    pub shortest: f64,
    /// How far it can move in its best direction.
    pub longest: f64,
}

/// For each facility of a study's plan, where it could stand at `percent` more cost and within
/// every limit, the others staying put. A fixed site has no area.
///
/// Each row goes to its best facility. Where that breaks a limit, as under a capacity, the rows
/// may instead stay with the facilities that they have. The area is what the facility reaches in
/// a straight line without passing that cost, a limit or barred ground, so a separate area farther
/// off is left out.
///
/// None unless the sites may go anywhere, the objective is the cost, and `percent` is 0 or more.
///
/// ```
/// use pmedian::{Demand, Metric, Placement, Plan, Point, Study};
///
/// let demand = Demand::from_rows(Metric::Euclidean, [[-3.0, 0.0, 1.0], [3.0, 0.0, 1.0]])?;
/// let study = Study::builder(demand).build()?;
/// let plan = Plan::nearest(&study, &[Placement::Anywhere(Point::new(0.0, 0.0))])?;
/// // An ellipse about the two rows.
/// let area = &pmedian::leeway(&study, &plan, 25.0).unwrap()[0];
/// assert!((area.shortest - 2.25).abs() < 1e-3 && (area.longest - 3.75).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn leeway(study: &Study, plan: &Plan, percent: f64) -> Option<Vec<Leeway>> {
    leeway_monitored(study, plan, percent, &Unmonitored)
}

/// [`leeway`], or none if the monitor stops it.
pub fn leeway_monitored(
    study: &Study,
    plan: &Plan,
    percent: f64,
    monitor: &dyn Monitor,
) -> Option<Vec<Leeway>> {
    let (demand, &Distances::Straight(factor)) = (study.demand()?, study.distances()) else {
        return None;
    };
    let is_suited = study.places_anywhere()
        && study.objective() == Objective::Cost
        && study.sources().is_empty()
        && !study.has_min_load();
    if !is_suited || !(0.0..f64::INFINITY).contains(&percent) || monitor.should_stop() {
        return None;
    }
    let metric = demand.metric();
    let rows = demand.points().iter().map(|&point| vector(metric, point)).collect();
    let costing = Costing::new(study, plan, percent, factor);
    let ways = [costing.best_for_each_row(monitor), costing.as_planned()];
    let ways = &ways[..if study.shares_may_pay() { 2 } else { 1 }];
    let ground = Ground { region: study.terms().areas.region(), metric, rows, monitor };
    let area = |(facility, open): (usize, &pmedian_study::Facility)| match open.placement {
        Placement::Anywhere(home) if !monitor.should_stop() => {
            ground.area(&costing, ways, facility, home)
        }
        _ => Leeway::default(),
    };
    Some(plan.facilities().par_iter().enumerate().map(area).collect())
        .filter(|_| !monitor.should_stop())
}

struct Ground<'a> {
    region: Option<&'a Region>,
    metric: Metric,
    rows: Vec<[f64; 3]>,
    monitor: &'a dyn Monitor,
}

impl Ground<'_> {
    fn area(&self, costing: &Costing<'_>, ways: &[Way], facility: usize, home: Point) -> Leeway {
        let centre = vector(self.metric, home);
        let from_home = |row: usize| self.distance(centre, row);
        let moves: Vec<_> =
            ways.iter().map(|way| way.moving(costing, facility, from_home)).collect();
        if moves.iter().any(|way| way.is_allowed(f64::INFINITY, |_| f64::INFINITY)) {
            return Leeway { is_anywhere: true, ..Leeway::default() };
        }
        let farthest = (0..self.rows.len()).map(from_home).fold(0.0, f64::max);
        let first = costing.safe_move().max(1e-9 * farthest);
        let last = match self.metric {
            Metric::GreatCircle(unit) => 0.99 * PI * unit.earth_radius(),
            _ => 1e3 * farthest.max(first),
        };
        let ray = |angle: f64| {
            let is_inside = |radius: f64| {
                let at = vector(self.metric, travel(self.metric, home, angle, radius));
                !self.monitor.should_stop()
                    && moves.iter().any(|way| way.is_allowed(radius, |row| self.distance(at, row)))
            };
            (angle, self.allowed(home, (angle, first_exit(first, last, is_inside))))
        };
        let turn = |k: usize| TAU * k as f64 / RAYS as f64;
        let even: Vec<_> = (0..RAYS).into_par_iter().map(|k| ray(turn(k))).collect();
        let sector = |k: usize| {
            let mut rays = vec![even[k]];
            refine(even[k], (turn(k + 1), even[(k + 1) % RAYS].1), MOST_HALVINGS, &ray, &mut rays);
            rays
        };
        let rays: Vec<_> = (0..RAYS).into_par_iter().flat_map_iter(sector).collect();
        let end = |&(angle, radius): &Ray| travel(self.metric, home, angle, radius);
        let mut edge: Vec<_> = rays.iter().map(end).collect();
        edge.dedup();
        if edge.first() == edge.last() {
            edge.pop();
        }
        if edge.len() < 3 {
            edge.clear();
        }
        let radii = || rays.iter().map(|ray| ray.1);
        let (shortest, longest) = (radii().fold(last, f64::min), radii().fold(0.0, f64::max));
        Leeway { edge, is_anywhere: false, shortest, longest }
    }

    /// How far a ray goes before it meets barred ground.
    fn allowed(&self, home: Point, (angle, radius): Ray) -> f64 {
        let Some(region) = self.region else { return radius };
        let (stride, mut from) = (radius / f64::from(STEPS), home);
        for step in 0..STEPS {
            let mut to = travel(self.metric, home, angle, stride * f64::from(step + 1));
            if self.metric != Metric::Euclidean {
                to.x -= 360.0 * ((to.x - from.x) / 360.0).round();
            }
            let way = Segment(std::mem::replace(&mut from, to), to);
            if let Some(&[share, _]) = region.barred_shares(way).first() {
                // The ray curves a little away from the step, so its own exit is found too.
                let reach = stride * (f64::from(step) + share);
                let is_allowed = |radius| region.allows(travel(self.metric, home, angle, radius));
                return first_exit(reach, reach, is_allowed);
            }
        }
        radius
    }

    /// As the metric's, with no sines to work out for each row.
    fn distance(&self, from: [f64; 3], row: usize) -> f64 {
        let chord = (0..3).map(|k| from[k] - self.rows[row][k]).map(|d| d * d).sum::<f64>().sqrt();
        match self.metric {
            Metric::GreatCircle(unit) => {
                2.0 * unit.earth_radius() * libm::asin((chord / 2.0).min(1.0))
            }
            _ => chord,
        }
    }
}

/// An angle anticlockwise from east, and the distance to the edge.
type Ray = (f64, f64);

/// The last radius before the first that is found outside, or `last`.
fn first_exit(first: f64, last: f64, is_inside: impl Fn(f64) -> bool) -> f64 {
    let (mut inside, mut outside) = (0.0, first.min(last));
    while inside < outside && is_inside(outside) {
        (inside, outside) = (outside, (GROWTH * outside).min(last));
    }
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(inside, outside);
        *(if is_inside(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}

/// Adds the rays that lie between two, in order.
fn refine(from: Ray, to: Ray, halvings: u32, ray: &impl Fn(f64) -> Ray, rays: &mut Vec<Ray>) {
    let middle = ray(f64::midpoint(from.0, to.0));
    let cosine = libm::cos(middle.0 - from.0);
    let chord = 2.0 * cosine * from.1 * to.1 / (from.1 + to.1).max(f64::MIN_POSITIVE);
    let goes_on = halvings > 1 && (middle.1 - chord).abs() > STRAY * middle.1.max(chord);
    if goes_on {
        refine(from, middle, halvings - 1, ray, rays);
    }
    rays.push(middle);
    if goes_on {
        refine(middle, to, halvings - 1, ray, rays);
    }
}

/// A point of the plane, or a unit vector.
fn vector(metric: Metric, Point { x, y }: Point) -> [f64; 3] {
    if metric == Metric::Euclidean {
        return [x, y, 0.0];
    }
    let [(sin_x, cos_x), (sin_y, cos_y)] = [x, y].map(|angle| libm::sincos(angle.to_radians()));
    [cos_y * cos_x, cos_y * sin_x, sin_y]
}

/// Where a straight line or a great circle ends.
fn travel(metric: Metric, from: Point, angle: f64, length: f64) -> Point {
    let (north, east) = libm::sincos(angle);
    match metric {
        Metric::GreatCircle(unit) if length > 0.0 => {
            let (sin, cos) = libm::sincos(length / unit.earth_radius());
            let (sin_y, cos_y) = libm::sincos(from.y.to_radians());
            // The axes are turned so that the start lies on the prime meridian.
            let (u, v) = (cos * cos_y - sin * north * sin_y, sin * east);
            let w = cos * sin_y + sin * north * cos_y;
            let x = from.x + libm::atan2(v, u).to_degrees();
            let x = if (-180.0..=360.0).contains(&x) { x } else { x - 360_f64.copysign(x) };
            Point::new(x, libm::atan2(w, libm::hypot(u, v)).to_degrees())
        }
        _ => Point::new(from.x + length * east, from.y + length * north),
    }
}
