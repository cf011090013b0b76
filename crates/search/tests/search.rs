//! The search on maps whose optimum is known by construction, and the starts.

use pmedian_geom::{Bounds, Demand, Metric, Point, Problem, Unit, Unmonitored, seeded_rng};
use pmedian_search::{SearchOptions, random_start, search, solve_sample, spread_start};
use rand::RngExt;

const GLOBE: Metric = Metric::GreatCircle(Unit::Kilometres);

/// Tight towns far apart, each with most of its weight at its centre, and those centres.
fn towns(metric: Metric, count: usize, size: usize) -> (Demand, Vec<Point>) {
    let mut rng = seeded_rng(1, &[count as u64]);
    let centres: Vec<_> = (0..count)
        .map(|town| Point::new((town % 12 * 30) as f64, (town / 12 * 9) as f64))
        .collect();
    let mut rows = Vec::new();
    for centre in &centres {
        rows.push([centre.x, centre.y, size as f64]);
        rows.extend(
            (1..size)
                .map(|_| [centre.x + rng.random::<f64>(), centre.y + rng.random::<f64>(), 1.0]),
        );
    }
    (Demand::from_rows(metric, rows).unwrap(), centres)
}

#[test]
fn every_town_gets_its_facility() {
    for metric in [Metric::Euclidean, GLOBE] {
        for (count, size, fixed) in [(1, 9, 0), (7, 9, 2), (15, 700, 0), (70, 9, 5), (40, 300, 1)] {
            let (demand, centres) = towns(metric, count, size);
            let problem =
                Problem::new(&demand, count).unwrap().with_fixed(&centres[..fixed]).unwrap();
            let searched =
                search(&problem, &SearchOptions::default().with_effort(0.3), &Unmonitored);
            for found in [searched, solve_sample(&problem, &mut seeded_rng(2, &[]))] {
                assert!(
                    found.cost() <= demand.cost(&centres) * (1.0 + 1e-9),
                    "{metric:?}, {count} of {size}"
                );
            }
        }
    }
}

#[test]
fn spare_facilities_are_not_placed() {
    let demand =
        Demand::from_rows(Metric::Euclidean, [[1.0, 1.0, 1.0], [1.0, 1.0, 1.0], [4.0, 5.0, 1.0]])
            .unwrap();
    let problem = Problem::new(&demand, 3).unwrap();
    let mut rng = seeded_rng(3, &[]);
    for found in [
        search(&problem, &SearchOptions::default(), &Unmonitored),
        solve_sample(&problem, &mut rng),
    ] {
        assert_eq!((found.sites().len(), found.cost()), (2, 0.0));
    }
    assert_eq!(demand.cost(&spread_start(&problem, &mut rng)), 0.0);
}

#[test]
fn random_starts_are_uniform_by_area() {
    let region = Bounds { min: Point::new(0.0, 0.0), max: Point::new(10.0, 90.0) };
    for (metric, share_below_30) in [(Metric::Euclidean, 1.0 / 3.0), (GLOBE, 0.5)] {
        let (demand, _) = towns(metric, 1, 2);
        let sites =
            random_start(&Problem::new(&demand, 10_000).unwrap(), region, &mut seeded_rng(4, &[]));
        let share = sites.iter().filter(|site| site.y < 30.0).count() as f64 / 1e4;
        assert!((share - share_below_30).abs() < 0.02, "{share}");
    }
}
