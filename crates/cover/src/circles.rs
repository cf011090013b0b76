//! Sites anywhere: the sets of rows that one disc can hold, and the least disc around some rows.

use std::f64::consts::TAU;

use pmedian_kernel::{chord_squared, project};
use pmedian_model::{Border, Vector, cross, dot};

use crate::boxes::Boxes;
use crate::effort::Effort;
use crate::family::Gathering;
use crate::ground::Spot;

/// Offers each greatest set of these rows that a disc holds, whose squared chord is `key`, if the
/// centre that is found for it is allowed.
///
/// The centres that reach a set form a region which is bounded by the rows' circles. So each circle
/// is followed round, and a set is taken wherever one row comes within reach and the next change
/// is that one leaves. Rounding acts as a tiny change in a radius.
pub(crate) fn gather(
    rows: &[Vector],
    key: f64,
    (is_sphere, border): (bool, Option<Border>),
    sets: &mut Gathering,
    effort: &Effort,
) -> Option<()> {
    let chord = key.sqrt();
    // Of the radius as an angle; in the plane, the radius and 1.
    let (sine, cosine) = match is_sphere {
        true => (chord * (1.0 - 0.25 * key).max(0.0).sqrt(), 1.0 - 0.5 * key),
        false => (chord, 1.0),
    };
    let boxes = Boxes::new(rows.iter().copied().zip(0..).collect());
    let (mut near, mut changes, mut held) = (Vec::new(), Vec::new(), Vec::new());
    for &(centre, _) in boxes.points() {
        if effort.is_stopped() {
            return None;
        }
        near.clear();
        boxes.each(|it| it.nearest(centre) <= 4.0 * key, |(_, row)| near.push(row));
        near.sort_unstable();
        let [east, north] = if is_sphere { tangents(centre) } else { [X, Y] };
        let mut is_held = vec![false; near.len()];
        changes.clear();
        for (index, &row) in near.iter().enumerate() {
            let way = minus(rows[row as usize], centre);
            let sum =
                if is_sphere { length(shifted(centre, 1.0, rows[row as usize])) } else { 2.0 };
            // The cosine of half the arc from which the row is within reach.
            let reach = length(way) * cosine / (sum * sine);
            if way == [0.0; 3] || reach <= -1.0 || (is_sphere && key >= 4.0) {
                is_held[index] = true;
            } else if reach < 1.0 {
                let half = libm::acos(reach);
                let bearing = libm::atan2(dot(way, north), dot(way, east));
                let start = (bearing - half).rem_euclid(TAU);
                let end = start + 2.0 * half;
                is_held[index] = end >= TAU;
                changes.push((start, false, index));
                changes.push((if end >= TAU { end - TAU } else { end }, true, index));
            }
        }
        changes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        sets.work += 300 * near.len();
        let mut offer = |is_held: &[bool], angle: f64| {
            held.clear();
            held.extend(near.iter().zip(is_held).filter(|it| *it.1).map(|it| *it.0));
            if sets.has(&held) {
                return;
            }
            let (up, right) = libm::sincos(angle);
            let way = shifted(east.map(|v| v * right), up, north);
            let at = shifted(centre.map(|v| v * cosine), sine, way);
            let others = held.iter().map(|&row| rows[row as usize]).filter(|&it| it != centre);
            let at = match is_sphere {
                _ if !length(at).is_finite() => centre,
                true => drawn_in(centre, way, at, others),
                false => at,
            };
            if border.is_none_or(|border| border.allows(at)) {
                sets.add(&held, Spot::At(at));
            }
        };
        if changes.is_empty() {
            offer(&is_held, 0.0);
        }
        for (at, &(angle, leaves, index)) in changes.iter().enumerate() {
            is_held[index] = !leaves;
            let (next, next_leaves, _) = changes[(at + 1) % changes.len()];
            if !leaves && next_leaves {
                offer(&is_held, angle + 0.5 * (next - angle).rem_euclid(TAU));
            }
        }
    }
    Some(())
}

/// Moves a site on a row's circle towards that row, by half of what the others can spare. A cap of
/// more than half the sphere has no other way to a site that is truly within reach.
fn drawn_in(
    centre: Vector,
    way: Vector,
    at: Vector,
    others: impl Iterator<Item = Vector>,
) -> Vector {
    let angle = |row: Vector| 2.0 * libm::asin((0.5 * length(minus(row, at))).min(1.0));
    let (sine, cosine) =
        libm::sincos(angle(centre).midpoint(others.map(angle).fold(0.0, f64::max)));
    project(shifted(centre.map(|v| v * cosine), sine, way))
}

/// The centre of the least disc around the rows. On the sphere they must lie in one half of it.
///
/// The farthest row joins the two or three that hold the disc in place (Elzinga and Hearn).
pub(crate) fn least_centre(rows: &[Vector], is_sphere: bool) -> Vector {
    // Differences first, so that errors scale with distances and not with coordinates.
    let local: Vec<Vector> = rows.iter().map(|&row| minus(row, rows[0])).collect();
    let (mut rim, mut centre, mut key) = (vec![local[0]], local[0], 0.0);
    loop {
        let (far, far_key) = farthest(&local, centre);
        let mut options = Vec::new();
        for (index, &a) in rim.iter().enumerate() {
            options.push((shifted(far, 0.5, minus(a, far)), vec![far, a]));
            options.extend(rim[..index].iter().map(|&b| (through(far, a, b), vec![far, a, b])));
        }
        rim.push(far);
        let options = options.into_iter().filter(|option| length(option.0).is_finite());
        let sized = options.map(|option| (farthest(&rim, option.0).1, option));
        match sized.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((wider, option)) if far_key > key && wider > key => {
                (key, (centre, rim)) = (wider, option);
            }
            _ => break,
        }
    }
    let centre = shifted(rows[0], 1.0, centre);
    if is_sphere { project(centre) } else { centre }
}

fn farthest(rows: &[Vector], from: Vector) -> (Vector, f64) {
    let keyed = rows.iter().map(|&row| (row, chord_squared(row, from)));
    keyed.fold((from, 0.0), |far, row| if row.1 > far.1 { row } else { far })
}

/// The centre of the circle through three points.
fn through(origin: Vector, a: Vector, b: Vector) -> Vector {
    // Fourth powers of the coordinates themselves may overflow.
    let size = length(minus(a, origin));
    let [a, b] = [a, b].map(|point| minus(point, origin).map(|v| v / size));
    let normal = cross(a, b);
    let way = cross(shifted(b.map(|v| v * dot(a, a)), -dot(b, b), a), normal);
    shifted(origin, size / (2.0 * dot(normal, normal)), way)
}

const X: Vector = [1.0, 0.0, 0.0];
const Y: Vector = [0.0, 1.0, 0.0];

/// Two unit vectors at right angles to this one and to each other.
fn tangents(up: Vector) -> [Vector; 2] {
    let east = project(cross(up, if up[0].abs() < 0.5 { X } else { Y }));
    [east, cross(up, east)]
}

fn shifted(a: Vector, factor: f64, b: Vector) -> Vector {
    [0, 1, 2].map(|k| a[k] + factor * b[k])
}

fn minus(a: Vector, b: Vector) -> Vector {
    shifted(a, -1.0, b)
}

fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}
