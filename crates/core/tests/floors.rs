//! A cell's floors against distances that are good to a few units in the last place.

use std::f64::consts::PI;

use fearless_simd::{f64x4, prelude::*};
use pmedian_core::{
    Block, Embedding, PLANE, Quad, Rect, SPHERE, Shape, chart_of, site_at, small_angle, vectorized,
};
use pmedian_geom::{Point, SeededRng, seeded_rng};
use rand::RngExt;

/// What the certificate checker may take off a distance, relatively.
const CHECKER: f64 = 256.0 * f64::EPSILON;

fn antipode(at: Point) -> Point {
    Point::new(at.x - 180f64.copysign(at.x), -at.y)
}

fn distance<const D: usize>(a: Point, b: Point) -> f64 {
    if D == PLANE {
        return (a.x - b.x).hypot(a.y - b.y);
    }
    let angle = small_angle(a, b);
    if angle < 2.0 { angle } else { PI - small_angle(a, antipode(b)) }
}

/// A cell of any size and shape, often on an edge of the map, and four points: on its corners, near
/// it, near its antipode or anywhere.
fn random_case(rng: &mut SeededRng) -> (Rect, [Point; 4]) {
    let on_map = |x: f64, y: f64| Point::new(x.clamp(-180.0, 180.0), y.clamp(-90.0, 90.0));
    let centre = on_map(rng.random_range(-200.0..200.0), rng.random_range(-100.0..100.0));
    let size = 200.0 * 1e-16f64.powf(rng.random::<f64>().powi(3));
    let [a, b] = [(); 2].map(|()| size * 1e-4f64.powf(rng.random::<f64>().powi(4)));
    let (low, high) = (on_map(centre.x - a, centre.y - b), on_map(centre.x + a, centre.y + b));
    let places = [
        (low, 0.0),
        (centre, size),
        (centre, size.sqrt()),
        (antipode(centre), size),
        (centre, 90.0),
    ];
    let kinds = rng.random_range(2..=places.len());
    let point = |()| {
        let (near, spread) = places[rng.random_range(0..kinds)];
        let [dx, dy] = [(); 2].map(|()| spread * rng.random_range(-3.0..3.0));
        on_map(near.x + dx, near.y + dy)
    };
    (Rect { low: [low.x, low.y], high: [high.x, high.y] }, [(); 4].map(point))
}

/// The floors at the corners, at the centre and at the lowest corner.
fn floors<const D: usize>(shape: &Shape<D>, block: &Block<D>) -> ([Quad; 4], Quad, Quad) {
    vectorized!(simd => {
        let floor = shape.floor(simd, block, f64x4::load_array_ref(simd, &block.weight));
        (floor.corners().map(|at| at.to_array()), floor.centre.to_array(), floor.least.to_array())
    })
}

fn check<const D: usize>(embed: fn([Point; 4]) -> Embedding) {
    let rng = &mut seeded_rng(1, &[]);
    for _ in 0..20_000 {
        let (cell, points) = random_case(rng);
        let embedding = embed(points);
        let weight = [(); 4].map(|()| 1e-3f64.powf(rng.random::<f64>().powi(2)));
        let at = std::array::from_fn(|k| points.map(|point| embedding.site_at::<D>(point)[k]));
        let shape = Shape::<D>::embedded(&cell, &embedding);
        let (corners, centre, least) = floors(&shape, &Block { at, weight });
        let costs = |site| -> Quad {
            std::array::from_fn(|i| weight[i] * distance::<D>(points[i], site) * (1.0 - CHECKER))
        };

        let along = |k: usize, t: f64| {
            (cell.low[k] + t / 4.0 * (cell.high[k] - cell.low[k])).min(cell.high[k])
        };
        for step in 0..25 {
            let costs =
                costs(Point::new(along(0, f64::from(step % 5)), along(1, f64::from(step / 5))));
            // For any set of the points, the sum of their floors is least at a corner.
            for set in 1..16 {
                let sum = |quad: &Quad| {
                    (0..4).filter(|i| set >> i & 1 == 1).map(|i| quad[i]).sum::<f64>()
                };
                assert!(
                    corners.iter().any(|corner| sum(corner) <= sum(&costs)),
                    "{cell:?} {points:?}"
                );
            }
        }

        let (reach, to_centre) = (shape.reach[0] + shape.reach[1], costs(shape.chart));
        for i in 0..4 {
            let lowest = corners.iter().map(|corner| corner[i]).fold(f64::INFINITY, f64::min);
            assert!(lowest == least[i] && lowest >= 0.0, "{cell:?} {points:?}");
            // Nor are they merely low.
            let allowed = 2e-12 * to_centre[i] + 2.0 * embedding.allowance::<D>();
            let allowed = allowed + if D == PLANE { 0.0 } else { f64::EPSILON };
            assert!(
                (to_centre[i] - allowed..=to_centre[i]).contains(&centre[i]),
                "{cell:?} {points:?}"
            );
            let near_side = D == PLANE || to_centre[i] < 1.5 * weight[i];
            let fall = if near_side { 2.0 * weight[i] * reach * (1.0 + reach) } else { f64::MAX };
            assert!(lowest >= to_centre[i] - 16.0 * allowed - fall, "{cell:?} {points:?}");
        }
    }
}

#[test]
fn in_the_plane() {
    check::<PLANE>(|_| Embedding::STANDARD);
}

#[test]
fn on_the_whole_sphere() {
    check::<SPHERE>(|_| Embedding::STANDARD);
}

#[test]
fn on_a_small_map() {
    check::<SPHERE>(|points| Embedding::around(points.into_iter()));
}

#[test]
fn a_small_map_keeps_its_positions_and_the_digits_of_its_distances() {
    let rng = &mut seeded_rng(2, &[]);
    for _ in 0..5_000 {
        let (_, [a, b, ..]) = random_case(rng);
        let (embedding, angle) = (Embedding::around([a, b].into_iter()), distance::<SPHERE>(a, b));
        let sites = [a, b].map(|point| embedding.site_at::<SPHERE>(point));
        let allowance = embedding.allowance::<SPHERE>();
        assert!(
            angle > 1e-4 || allowance <= 1e3 * f64::EPSILON * angle + 1e-150 || a.y.abs() > 89.0
        );
        let radial = f64::EPSILON.powi(2) / angle;
        let error = pmedian_core::distance(sites[0], sites[1]) - angle;
        assert!(error.abs() <= allowance / 2.0 + radial + 1e-14 * angle, "{a:?} {b:?}");
        assert!(
            distance::<SPHERE>(embedding.chart_of(sites[1]), b) < 8.0 * f64::EPSILON,
            "{a:?} {b:?}"
        );
    }
}

#[test]
fn a_maps_hull_holds_every_great_circle_between_its_points() {
    let (rng, mut narrow) = (&mut seeded_rng(3, &[]), 0);
    for _ in 0..5_000 {
        let (_, points) = random_case(rng);
        let Some(hull) = Embedding::around(points.into_iter()).hull() else { continue };
        // No one great circle joins the poles.
        if (points[0].y - points[1].y).abs() == 180.0 {
            continue;
        }
        narrow += 1;
        let [a, b] = [0, 1].map(|i| site_at::<SPHERE>(points[i]));
        for t in [0.1, 0.3, 0.5, 0.7, 0.9] {
            let at = chart_of::<SPHERE>(std::array::from_fn(|k| a[k] + t * (b[k] - a[k])));
            let inside =
                Point::new(at.x.clamp(hull.min.x, hull.max.x), at.y.clamp(hull.min.y, hull.max.y));
            // The antimeridian has two names.
            let is_held = distance::<SPHERE>(at, inside) < 1e-14 || at.x.abs() > 179.999;
            assert!(is_held, "{at:?} {points:?}");
        }
    }
    assert!(narrow > 2_000, "{narrow}");
}
