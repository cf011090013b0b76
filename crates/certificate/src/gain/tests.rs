use pmedian_geom::{Bounds, Demand, Metric, Point, SeededRng, Unit, seeded_rng};
use rand::RngExt;

use super::*;
use crate::blocks::blocks;
use crate::cells::{Failure, Search, cell_of};
use crate::plane::Plane;
use crate::sphere::Sphere;

const EARTH: Metric = Metric::GreatCircle(Unit::Kilometres);

/// A position, a weight and a price.
type Priced = (Point, f64, f64);

fn with_gain<S: Space, T>(space: &S, rows: &[Priced], then: impl FnOnce(Gain<S>) -> T) -> T {
    // The space decides how they are measured.
    let weighted = rows.iter().map(|&(at, weight, _)| [at.x, at.y, weight]);
    let demand = Demand::from_rows(Metric::Euclidean, weighted).unwrap();
    let (blocks, prices) =
        (blocks(space, demand.points(), 0..rows.len() as u32), rows.iter().map(|row| row.2));
    let rounding = (rows.len() + 12) as f64 * f64::EPSILON;
    then(Gain::new(
        space,
        &demand,
        &blocks,
        demand.weights(),
        &Vec::from_iter(prices),
        &[],
        rounding,
    ))
}

fn stays_under(
    space: &impl Space,
    rows: &[Priced],
    work: u64,
    within: Bounds,
    ceiling: f64,
) -> Result<(), Failure> {
    with_gain(space, rows, |gain| {
        let mut search = Search::new(space, gain);
        search.work_left = work.into();
        search.stays_under(within, ceiling)
    })
}

/// The greatest gain on a grid over the box and at the rows in it, by geom's own distance.
fn greatest_gain(metric: Metric, rows: &[Priced], Bounds { min, max }: Bounds) -> f64 {
    const STEPS: u32 = 8;
    let along = |low: f64, high: f64, step| low + (high - low) * f64::from(step) / f64::from(STEPS);
    let grid = (0..=STEPS).flat_map(|i| {
        (0..=STEPS).map(move |j| Point::new(along(min.x, max.x, i), along(min.y, max.y, j)))
    });
    let inside = |at: Point| Point::new(at.x.clamp(min.x, max.x), at.y.clamp(min.y, max.y));
    let gain = |at: Point| -> f64 {
        rows.iter().map(|&(a, w, price)| (price - w * metric.distance(a, at)).max(0.0)).sum()
    };
    grid.chain(rows.iter().map(|row| row.0)).map(inside).map(gain).fold(0.0, f64::max)
}

/// A box of any size and shape, often on the edge of the map, and a few rows near it, near its
/// antipode or anywhere.
fn random_case(metric: Metric, most_rows: usize, rng: &mut SeededRng) -> (Bounds, Vec<Priced>) {
    let on_map = |x: f64, y: f64| Point::new(x.clamp(-180.0, 180.0), y.clamp(-90.0, 90.0));
    let centre = on_map(rng.random_range(-200.0..200.0), rng.random_range(-100.0..100.0));
    let [a, b] = [(); 2].map(|()| 200.0 * 1e-5_f64.powf(rng.random::<f64>().powi(2)));
    let cell =
        Bounds { min: on_map(centre.x - a, centre.y - b), max: on_map(centre.x + a, centre.y + b) };
    let antipode = Point::new(centre.x - 180.0_f64.copysign(centre.x), -centre.y);
    let rows = (0..rng.random_range(1..=most_rows)).map(|_| {
        let (near, spread) =
            [(centre, a + b), (antipode, a + b), (centre, 90.0)][rng.random_range(0..3_usize)];
        let [dx, dy] = [(); 2].map(|()| spread * rng.random_range(-2.0..2.0));
        let (at, weight) = (on_map(near.x + dx, near.y + dy), rng.random_range(0.1..10.0));
        (at, weight, weight * metric.distance(at, centre) * rng.random_range(0.8..2.0))
    });
    (cell, rows.collect())
}

fn bound_covers_the_grid(space: &impl Space, metric: Metric) {
    let mut rng = seeded_rng(1, &[]);
    for case in 0..20_000 {
        let (cell, rows) = random_case(metric, if case % 8 == 0 { 30 } else { 4 }, &mut rng);
        let reached = greatest_gain(metric, &rows, cell);
        with_gain(space, &rows, |mut gain| {
            let all = Vec::from_iter(0..gain.groups() as u32);
            // Each block in turn is made to take the careful floors, so the two kinds mix.
            for careful in 0..=all.len() {
                let bound = gain.estimate(cell_of(cell), &all, 0.0).bound;
                assert!(bound >= reached, "{bound} < {reached} in {cell:?} with {rows:?}");
                gain.priced.iter_mut().take(careful + 1).for_each(|it| it.radius = f64::INFINITY);
            }
        });
    }
}

#[test]
fn a_cells_bound_is_never_below_the_gain_in_the_plane() {
    bound_covers_the_grid(&Plane, Metric::Euclidean);
}

#[test]
fn a_cells_bound_is_never_below_the_gain_on_the_sphere() {
    bound_covers_the_grid(&Sphere::new(Unit::Kilometres), EARTH);
}

fn search_finds_what_the_grid_reaches(space: &impl Space, metric: Metric) {
    let mut rng = seeded_rng(2, &[]);
    for _ in 0..2_000 {
        let (cell, rows) = random_case(metric, 4, &mut rng);
        let under = |ceiling| stays_under(space, &rows, 10_000_000, cell, ceiling);
        let reached = greatest_gain(metric, &rows, cell);
        let outcome = under(reached * (1.0 - 1e-6) - 1e-9);
        assert!(matches!(outcome, Err(Failure::Exceeded(_))), "{outcome:?}: {cell:?}, {rows:?}");
        // No point is farther from the grid than this, and the gain's slope is at most the weight.
        let unit = metric.distance(Point::new(0.0, 0.0), Point::new(1.0, 0.0));
        let step = unit * (cell.width() + cell.height()) / 16.0;
        let weight: f64 = rows.iter().map(|row| row.1).sum();
        assert_eq!(under(reached + weight * step), Ok(()));
    }
}

#[test]
fn the_search_refuses_a_ceiling_that_is_reached_and_accepts_one_that_is_not() {
    search_finds_what_the_grid_reaches(&Plane, Metric::Euclidean);
    search_finds_what_the_grid_reaches(&Sphere::new(Unit::Kilometres), EARTH);
}

#[test]
fn a_flat_ridge_ends_at_the_work_limit() {
    let rows = [(Point::new(0.0, 0.0), 1.0, 5.0), (Point::new(3.0, 4.0), 1.0, 5.0)];
    let within = Bounds { min: rows[0].0, max: rows[1].0 };
    let outcome = |work| stays_under(&Plane, &rows, work, within, 5.0 + 1e-8);
    assert_eq!(outcome(10_000), Err(Failure::Undecided));
    assert_eq!(outcome(100_000_000), Ok(()));
}

/// A cell that is one point leaves only the allowance for rounding between floor and distance.
fn assert_rounded_down(space: &impl Space, from: Point, to: Point, exact: f64, least: f64) {
    let floor = space.floors(cell_of(Bounds { min: to, max: to }))(space.place(from));
    let computed = space.distance(space.place(from), space.place(to));
    assert!((computed - exact).abs() + least <= space.error(computed), "{computed} for {exact}");
    assert!((exact * (1.0 - 1e-13)..=exact - least).contains(&space.at_least(computed)));
    for corner in floor.corners {
        assert!(floor.centre < corner && corner <= exact - least, "{floor:?} for {exact}");
        assert!(corner >= exact - 4.0 * space.error(exact), "{floor:?} for {exact}");
    }
}

#[test]
fn distances_are_rounded_down() {
    for m in 2..200 {
        // Pythagorean triples, far from the origin.
        let [dx, dy, exact] = [m * m - 1, 2 * m, m * m + 1].map(f64::from);
        let (from, to) = (Point::new(1e9, -1e9), Point::new(1e9 + dx, dy - 1e9));
        assert_rounded_down(&Plane, from, to, exact, 4.0 * f64::EPSILON * exact);
    }
    let radius = Unit::Kilometres.earth_radius();
    for degrees in (1..=180).map(f64::from) {
        let (from, to) = (Point::new(300.5, -90.0), Point::new(17.25, degrees - 90.0));
        let exact = degrees.to_radians() * radius;
        let least = 32.0 * f64::EPSILON * exact;
        assert_rounded_down(&Sphere::new(Unit::Kilometres), from, to, exact, least);
    }
}

/// The careful floors are the twin: in a small cell both are tangents, in the same order of corners.
fn hull_agrees_with_the_careful_floors(space: &impl Space) {
    let mut rng = seeded_rng(5, &[]);
    for _ in 0..20_000 {
        let at = Point::new(rng.random_range(-150.0..150.0), rng.random_range(-60.0..60.0));
        let away = 30.0 * 1e-9_f64.powf(rng.random());
        let [dx, dy] = [(); 2].map(|()| away * rng.random_range(-1.0..1.0));
        let from = Point::new(at.x + dx, at.y + dy);
        let distance = space.distance(space.place(from), space.place(at));
        for share in [0.0, 1e-4] {
            let side = share * dx.hypot(dy);
            let cell = cell_of(Bounds { min: at, max: Point::new(at.x + side, at.y + side) });
            let (hull, careful) = (space.hull(cell), space.floors(cell)(space.place(from)));
            let terms = hull.terms(distance).unwrap_or(64);
            let quick = hull.arcs(&space.vector(from).map(|part| [part; LANES]), terms).floor(0);
            let near = (10.0 * share * share + 1e-12) * distance + 4.0 * hull.error;
            for (quick, careful) in quick.corners.into_iter().zip(careful.corners) {
                assert!((quick - careful).abs() <= near, "{from:?} to {cell:?}");
                // In a cell that is one point, half of the allowance is to spare.
                assert!(share > 0.0 || quick <= careful - 0.5 * hull.error, "{from:?} to {at:?}");
            }
        }
    }
}

#[test]
fn a_hulls_floors_are_the_careful_ones_but_for_their_allowance() {
    hull_agrees_with_the_careful_floors(&Plane);
    hull_agrees_with_the_careful_floors(&Sphere::new(Unit::Kilometres));
}

#[test]
fn every_row_is_in_one_block() {
    let mut rng = seeded_rng(6, &[]);
    for count in (1..40_usize).chain([20_001]) {
        let point = |_| Point::new(f64::from(rng.random_range(0..9)), rng.random());
        let blocks = blocks(&Plane, &Vec::from_iter((0..count).map(point)), 0..count as u32);
        let mut rows = Vec::from_iter(blocks.iter().flat_map(Block::rows));
        rows.sort_unstable();
        assert_eq!(rows, Vec::from_iter(0..count));
    }
}

#[test]
fn a_place_is_no_distance_from_itself() {
    fn check(space: &impl Space) {
        let at = Point::new(3.0, 4.0);
        let floor = space.floors(cell_of(Bounds { min: at, max: at }))(space.place(at));
        assert!(floor.corners.iter().all(|&corner| corner <= 0.0), "{floor:?}");
        assert_eq!(space.at_least(0.0), 0.0);
    }
    check(&Plane);
    check(&Sphere::new(Unit::Kilometres));
}

#[test]
fn a_distance_keeps_its_digits_where_its_square_underflows() {
    let distance = Plane.distance(Point::default(), Point::new(3e-162, 4e-162));
    assert!((distance / 5e-162 - 1.0).abs() < 1e-15, "{distance}");
}

/// Two rows 2⁻⁴⁰ apart along one axis, so that cells must be finer than their coordinates.
fn resolves_neighbouring_floats(space: &impl Space, unit: f64, a: Point, b: Point) {
    let apart = unit * 2f64.powi(-40);
    // The gain is greatest on the heavier row.
    let (rows, greatest) = ([(a, 3.0, 3.0 * apart), (b, 1.0, 2.0 * apart)], 4.0 * apart);
    let within = Bounds { min: Point::new(-180.0, -90.0), max: Point::new(180.0, 90.0) };
    let outcome = |ceiling| stays_under(space, &rows, 1_000_000, within, ceiling);
    assert_eq!(outcome(greatest * (1.0 + 1e-5)), Ok(()), "{a:?}");
    assert!(matches!(outcome(greatest * (1.0 - 1e-5)), Err(Failure::Exceeded(_))), "{a:?}");
    assert!(outcome(greatest * (1.0 - 1e-14)).is_err(), "{a:?}");
}

#[test]
fn a_cell_can_be_as_fine_as_a_very_heavy_row_needs() {
    // Floats are 1/8 apart here, and the light row's gain must be known to within 1e-11.
    let (a, b) = (Point::new(1e15 + 0.375, 0.0), Point::new(1e15 + 1.375, 0.0));
    let within = Bounds { min: Point::new(-2760.1, -1.0), max: Point::new(1.3e15, 1.0) };
    let rows = [(a, 1e20, 1.0), (b, 1.0, 2.0)];
    let outcome = |ceiling| stays_under(&Plane, &rows, 1_000_000, within, ceiling);
    assert_eq!(outcome(2.0 + 1e-11), Ok(()));
    assert!(outcome(2.0 - 1e-11).is_err());
}

#[test]
fn errors_scale_with_distances_and_not_with_coordinates() {
    let (step, earth) = (2f64.powi(-40), Sphere::new(Unit::Kilometres));
    let degree = Unit::Kilometres.earth_radius().to_radians();
    for (x, y) in [(100.3, 60.0), (-17.1, -60.0)] {
        let (a, east, north) = (Point::new(x, y), Point::new(x + step, y), Point::new(x, y + step));
        resolves_neighbouring_floats(&Plane, 1.0, a, east);
        resolves_neighbouring_floats(&Plane, 1.0, a, north);
        resolves_neighbouring_floats(&earth, 0.5 * degree, a, east);
        resolves_neighbouring_floats(&earth, degree, a, north);
    }
    let half = 0.5 * step;
    for ([ax, ay], [bx, by]) in [
        ([180.0 - half, 0.0], [half - 180.0, 0.0]),
        ([half - 180.0, 0.0], [180.0 - half, 0.0]),
        ([360.0 - half, 0.0], [half, 0.0]),
        ([10.0, 90.0 - half], [-170.0, 90.0 - half]),
        ([10.0, step - 90.0], [77.0, -90.0]),
    ] {
        let (a, b) = (Point::new(ax, ay), Point::new(bx, by));
        resolves_neighbouring_floats(&earth, degree, a, b);
        let measured = earth.distance(earth.place(a), earth.place(b));
        assert!((measured / (degree * step) - 1.0).abs() < 1e-15, "{a:?}");
    }
}
