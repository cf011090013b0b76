//! Cuts against enumeration, and separation on cycles whose answer is known.

use pmedian_geom::{Unmonitored, seeded_rng};
use rand::RngExt;

use super::{Cut, MOST_POINTS, gain, refresh, separate};
use crate::service::{InUse, Served, Service};

#[test]
fn a_cut_gains_what_its_best_subset_does() {
    let rng = &mut seeded_rng(1, &[]);
    for case in 0..2000 {
        let size = case % (MOST_POINTS + 1);
        let mut surpluses: Vec<f64> =
            (0..size).map(|_| rng.random_range(-0.3..1.0f64).max(0.0)).collect();
        let toll = rng.random_range(0.0..1.5);
        let of_subset = |subset: u32| {
            let taken = (0..size).filter(|point| subset >> point & 1 == 1);
            taken.map(|point| surpluses[point]).sum::<f64>()
                - toll * f64::from(subset.count_ones() / 2)
        };
        let best = (0..1 << size).map(of_subset).fold(0.0, f64::max);
        assert!((gain(&mut surpluses, toll) - best).abs() < 1e-14, "case {case}");
    }
}

/// Half a facility for each two neighbours on a ring of points.
fn ring(points: u32) -> Service {
    let column = |first: u32| {
        let mut pair = [first, (first + 1) % points];
        pair.sort_unstable();
        let served = pair.map(|point| Served { point, amount: 1.0, surplus: 1e3 }).to_vec();
        InUse { index: first as usize, share: 0.5, served }
    };
    Service { columns: (0..points).map(column).collect(), point_count: points as usize }
}

#[test]
fn an_odd_ring_is_cut_once_and_an_even_ring_never() {
    for points in 3..=8 {
        let cuts = separate(&ring(points), &[], 1.0, &Unmonitored);
        let whole_ring: Vec<_> = (0..points).map(|point| (point, 1.0)).collect();
        let expected = if points % 2 == 1 { vec![whole_ring] } else { Vec::new() };
        assert_eq!(Vec::from_iter(cuts.iter().map(|cut| cut.members.clone())), expected);
        assert!(separate(&ring(points), &cuts, 1.0, &Unmonitored).is_empty());
    }
}

#[test]
fn the_parts_of_a_point_add_up_to_one_as_cuts_come_and_go() {
    let rng = &mut seeded_rng(2, &[]);
    let (mut cuts, mut most_shared, mut added) = (Vec::<Cut>::new(), 0, 0);
    for _ in 0..200 {
        let first = rng.random_range(0..7);
        let members = (first..first + 3).map(|point| (point, rng.random_range(0.1..0.6))).collect();
        cuts.iter_mut().for_each(|cut| cut.toll = rng.random_range(0.0..3.0));
        refresh(&mut cuts, vec![Cut::new(members, 0.0)], 1.0, 9);
        added += 1;
        for point in 0..9 {
            let members = cuts.iter().flat_map(|cut| &cut.members);
            let parts: Vec<f64> = members.filter(|it| it.0 == point).map(|it| it.1).collect();
            assert!(parts.is_empty() || (parts.iter().sum::<f64>() - 1.0).abs() < 1e-14);
            most_shared = most_shared.max(parts.len());
        }
    }
    assert!(most_shared > 3 && cuts.len() < added / 4, "{most_shared}, {}", cuts.len());
}
