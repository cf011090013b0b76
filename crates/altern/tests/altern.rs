//! ALTERN against a plain twin.

use pmedian_altern::altern;
use pmedian_geom::{Demand, Metric, Point, Problem, ProblemError, Unit, seeded_rng};
use rand::RngExt;

/// Cooper's two steps with no bookkeeping, and Weiszfeld's iteration for each median.
fn plain_altern(demand: &Demand, mut sites: Vec<Point>) -> f64 {
    let mut previous = Vec::new();
    loop {
        let nearest = demand.assign(&sites).sites;
        if nearest == previous {
            return demand.cost(&sites);
        }
        for (index, site) in sites.iter_mut().enumerate() {
            for _ in 0..400 {
                let [mut x, mut y, mut total] = [0.0; 3];
                for i in (0..nearest.len()).filter(|&i| nearest[i] == index) {
                    let point = demand.points()[i];
                    let pull =
                        demand.weights()[i] / Metric::Euclidean.distance(point, *site).max(1e-9);
                    [x, y, total] = [x + pull * point.x, y + pull * point.y, total + pull];
                }
                *site = Point::new(x / total, y / total);
            }
        }
        previous = nearest;
    }
}

#[test]
fn it_ends_where_the_plain_alternation_does() {
    let mut rng = seeded_rng(1, &[]);
    for case in 0..20 {
        let demand = Demand::from_rows(Metric::Euclidean, (0..300).map(|_| rng.random())).unwrap();
        let start: Vec<_> =
            (0..2 + case % 5).map(|_| Point::new(rng.random(), rng.random())).collect();
        let found = altern(&Problem::new(&demand, start.len()).unwrap(), &start).unwrap().cost();
        assert!((found / plain_altern(&demand, start) - 1.0).abs() < 1e-7, "case {case}");
    }
}

#[test]
fn it_stays_in_a_local_optimum() {
    let rows = [[0.0, 0.0, 1.0], [0.0, 1.0, 1.0], [9.0, 0.0, 1.0], [9.0, 1.0, 1.0]];
    let demand = Demand::from_rows(Metric::Euclidean, rows).unwrap();
    let start = [Point::new(4.5, 0.0), Point::new(4.5, 1.0)];
    assert_eq!(altern(&Problem::new(&demand, 2).unwrap(), &start).unwrap().cost(), 18.0);
}

#[test]
fn a_site_with_no_points_moves_to_the_dearest() {
    let rows = [[0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [6.0, 8.0, 2.0], [6.0, 9.0, 1.0]];
    let demand = Demand::from_rows(Metric::Euclidean, rows).unwrap();
    let problem = Problem::new(&demand, 2).unwrap();
    let solution = altern(&problem, &[Point::new(6.0, 9.0), Point::new(99.0, 99.0)]).unwrap();
    assert_eq!(
        (solution.sites(), solution.cost()),
        (&[Point::new(6.0, 8.0), Point::default()][..], 1.0)
    );
    assert_eq!(
        altern(&problem, &[Point::default(); 3]),
        Err(ProblemError::SiteCount { expected: 2, given: 3 })
    );
}

#[test]
fn fixed_sites_serve_and_stay() {
    let rows = [[178.0, 0.0, 1.0], [-179.0, 0.0, 3.0], [20.0, 0.0, 1.0]];
    let demand = Demand::from_rows(Metric::GreatCircle(Unit::Kilometres), rows).unwrap();
    let problem = Problem::new(&demand, 2).unwrap().with_fixed(&[Point::new(22.0, 0.0)]).unwrap();
    let solution = altern(&problem, &[Point::new(150.0, 10.0)]).unwrap();
    assert_eq!(solution.sites(), [Point::new(22.0, 0.0), Point::new(-179.0, 0.0)]);
    assert!((solution.cost() - 5f64.to_radians() * 6371.0088).abs() < 1e-9);
}
