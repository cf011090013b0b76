//! The public interface against cases worked by hand and against counting.

use std::sync::atomic::{AtomicUsize, Ordering};

use pmedian_geom::{Bounds, Demand, Metric, Monitor, Point, Unit, Unmonitored, seeded_rng};
use pmedian_sampling::{SiteGroups, Strata, Tessellation, simple_random_sample};

const SPHERE: Metric = Metric::GreatCircle(Unit::Kilometres);

struct StopAfter(usize, AtomicUsize);

impl Monitor for StopAfter {
    fn should_stop(&self) -> bool {
        self.1.fetch_add(1, Ordering::Relaxed) >= self.0
    }
}

fn points(pairs: &[(f64, f64)]) -> Vec<Point> {
    pairs.iter().map(|&(x, y)| Point::new(x, y)).collect()
}

fn demand(metric: Metric, pairs: &[(f64, f64)]) -> Demand {
    Demand::new(metric, points(pairs), (1..=pairs.len()).map(|w| w as f64).collect()).unwrap()
}

fn blind(metric: Metric, solutions: &[Vec<Point>]) -> Option<SiteGroups> {
    SiteGroups::blind(metric, solutions, &Unmonitored)
}

fn members(strata: &Strata) -> Vec<&[usize]> {
    strata.members().collect()
}

#[test]
fn empty_strata_are_skipped_and_the_far_edges_belong_to_the_last() {
    let map =
        demand(Metric::Euclidean, &[(1.0, 1.0), (0.1, 0.2), (0.5, 0.0), (0.4, 0.4), (7.0, 0.9)]);
    let strata = Strata::within(&map, Bounds::UNIT_SQUARE, "2x2".parse().unwrap());
    assert_eq!(members(&strata), [&[1, 3][..], &[2], &[0, 4]]);
    assert_eq!(strata.totals(), [6.0, 3.0, 6.0]);
}

#[test]
fn a_map_without_extent_has_one_stratum_however_fine_the_grid() {
    let side = Tessellation::MAX_SIDE;
    for grid in [Tessellation::square(side, side), Tessellation::hexagonal(side, side)] {
        for metric in [Metric::Euclidean, SPHERE] {
            assert_eq!(
                Strata::new(&demand(metric, &[(3.0, 4.0); 5]), grid.clone().unwrap()).count(),
                1
            );
        }
    }
}

#[test]
fn strata_span_the_antimeridian_and_the_prime_meridian() {
    for longitudes in [[170.0, 179.0, -179.0, -178.0, -160.0], [-10.0, 359.0, 1.0, 2.0, 20.0]] {
        let strata =
            Strata::new(&demand(SPHERE, &longitudes.map(|x| (x, 0.0))), "2x1".parse().unwrap());
        assert_eq!(members(&strata), [&[0, 1, 2, 3][..], &[4]]);
    }
}

#[test]
fn points_are_drawn_equally_often_whatever_their_weight() {
    let map =
        demand(Metric::Euclidean, &[(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (8.0, 0.0), (9.0, 0.0)]);
    let strata = Strata::new(&map, "2x1".parse().unwrap());
    let mut rng = seeded_rng(1, &[]);
    let (mut stratified, mut simple) = ([0_i32; 5], [0_i32; 5]);
    for _ in 0..6000 {
        strata.draw(&mut rng).into_iter().for_each(|index| stratified[index] += 1);
        let pair = simple_random_sample(&map, 2, &mut rng);
        assert_ne!(pair[0], pair[1]);
        pair.into_iter().for_each(|index| simple[index] += 1);
    }
    for (counts, expected) in [(stratified, [2000, 2000, 2000, 3000, 3000]), (simple, [2400; 5])] {
        assert!(
            counts.iter().zip(expected).all(|(count, e)| (count - e).abs() < 150),
            "{counts:?}"
        );
    }
    assert_eq!(simple_random_sample(&map, 99, &mut rng).len(), 5);
}

#[test]
fn grouping_about_a_reference_is_one_to_one() {
    // Both sites of the first solution are nearest to the first reference site.
    let solutions = [points(&[(4.0, 0.0), (0.0, 0.0)]), points(&[(0.0, 0.0), (10.0, 0.0)])];
    let reference = points(&[(0.0, 0.0), (10.0, 0.0), (99.0, 0.0)]);
    let groups = SiteGroups::around(Metric::Euclidean, &solutions, &reference).unwrap();
    assert_eq!(groups.means(), points(&[(0.0, 0.0), (7.0, 0.0), (99.0, 0.0)]));
    assert_eq!(groups.standard_distance(), 1.5);
    assert_eq!(groups.standard_distance_about(&reference), Some(18.0_f64.sqrt() / 2.0));
    assert_eq!(groups.standard_distance_about(&reference[..2]), None);
}

#[test]
fn blind_grouping_recovers_from_a_misleading_first_solution() {
    let mut solutions = vec![points(&[(4.9, 1.0), (5.1, -1.0)])];
    solutions.extend(vec![points(&[(0.0, 0.0), (10.0, 0.0)]); 8]);
    // Against the first solution alone, this one is matched crosswise.
    solutions.push(points(&[(1.0, -1.0), (9.0, 1.0)]));
    let labels = |groups: Option<SiteGroups>| -> Vec<usize> {
        groups.unwrap().members().skip(18).map(|(group, _)| group).collect()
    };
    assert_eq!(labels(SiteGroups::around(Metric::Euclidean, &solutions, &solutions[0])), [1, 0]);
    assert_eq!(labels(blind(Metric::Euclidean, &solutions)), [0, 1]);

    let stopped =
        |polls| SiteGroups::blind(Metric::Euclidean, &solutions, &StopAfter(polls, 0.into()));
    assert_eq!(stopped(5), None);
    assert_eq!(labels(stopped(15)), [1, 0]);
}

#[test]
fn means_are_right_across_the_antimeridian_and_at_a_pole() {
    for (sites, expected) in [
        ([(179.0, 0.0), (-177.0, 0.0)], Point::new(-179.0, 0.0)),
        ([(30.0, 88.0), (210.0, 88.0)], Point::new(0.0, 90.0)),
    ] {
        let groups = blind(SPHERE, &sites.map(|site| points(&[site]))).unwrap();
        assert!(SPHERE.distance(groups.means()[0], expected) < 1e-9);
        assert!((groups.standard_distance() - 2.0_f64.to_radians() * 6371.0088).abs() < 1e-9);
    }
    let opposite = [points(&[(0.0, 0.0)]), points(&[(180.0, 0.0)])];
    assert_eq!(blind(SPHERE, &opposite).unwrap().means(), opposite[0]);
}

#[test]
fn impossible_groupings_are_refused() {
    let two = points(&[(0.0, 0.0), (1.0, 0.0)]);
    assert_eq!(blind(Metric::Euclidean, &[]), None);
    assert_eq!(blind(Metric::Euclidean, &[vec![]]), None);
    assert_eq!(blind(Metric::Euclidean, &[points(&[(f64::NAN, 0.0)])]), None);
    assert_eq!(SiteGroups::around(Metric::Euclidean, std::slice::from_ref(&two), &two[..1]), None);
}

/// Fewer strata than points are counted, and more are sorted.
#[test]
fn coarse_and_fine_grids_hold_the_points_of_their_cells() {
    let pairs: Vec<_> = (0..200)
        .map(|i| (f64::from(i * 37 % 101) / 101.0, f64::from(i * 11 % 53) / 53.0))
        .collect();
    for side in [3, 14, 15, 40] {
        let grid = Tessellation::square(side, side).unwrap();
        let strata = Strata::within(&demand(Metric::Euclidean, &pairs), Bounds::UNIT_SQUARE, grid);
        let mut cells = std::collections::BTreeMap::<_, Vec<usize>>::new();
        for (index, (x, y)) in pairs.iter().enumerate() {
            cells.entry([y, x].map(|at| (at * side as f64) as usize)).or_default().push(index);
        }
        assert_eq!(members(&strata), cells.values().collect::<Vec<_>>());
    }
}
