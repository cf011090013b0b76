//! Allocations against enumeration, and against the bound that their own shadow prices give.

use pmedian_allocate::study::geom::{
    Demand, Metric, Monitor, Point, SeededRng, Unit, Unmonitored, seeded_rng,
};
use pmedian_allocate::study::{Placement, Site, Study};
use pmedian_allocate::{Allocation, allocate};
use rand::RngExt;

/// A study on a coarse grid, so that there are ties, with all of its candidates open.
fn case(rng: &mut SeededRng, rows: usize, sites: usize, split: bool) -> (Study, Vec<Placement>) {
    let metric = [Metric::Euclidean, Metric::GreatCircle(Unit::Miles)][rng.random_range(0..2)];
    let cells = [4.0, 1e6][rng.random_range(0..2)];
    let mut number = |most: f64| (rng.random::<f64>() * cells).ceil() / cells * most;
    let points = (0..rows).map(|_| Point::new(number(9.0), number(9.0))).collect();
    let weights = (0..rows).map(|row| if row % 7 == 3 { 0.0 } else { number(4.0) }).collect();
    let loads: Vec<f64> =
        (0..rows).map(|row| if row % 5 == 4 { 0.0 } else { number(2.0).powi(3) }).collect();
    let parts: Vec<f64> = (0..sites).map(|_| 1.0 + number(1.0)).collect();
    let positions: Vec<_> = (0..sites).map(|_| Point::new(number(9.0), number(9.0))).collect();
    let room = [1.0, 1.05, 1.3][rng.random_range(0..3)] * loads.iter().sum::<f64>();
    let unit = room / parts.iter().sum::<f64>();
    let site = |(&at, part): (&Point, &f64)| Site::at(at).with_capacity(part * unit);
    let degree = metric.distance(Point::default(), Point::new(1.0, 0.0));
    let study = Study::builder(Demand::new(metric, points, weights).unwrap())
        .candidates(positions.iter().zip(&parts).map(site).collect())
        .max_distance(rng.random_bool(0.3).then_some(7.0 * degree))
        .loads(loads)
        .rate(1.5)
        .split(split);
    (study.build().unwrap(), (0..sites).map(Placement::Candidate).collect())
}

fn cost(study: &Study, at: Placement, row: usize) -> f64 {
    let distance = study.distance(at, row);
    match distance <= study.reach() || !study.has_demand(row) {
        true => study.rate() * study.weights()[row] * distance,
        false => f64::INFINITY,
    }
}

fn capacity(study: &Study, at: Placement) -> f64 {
    study.site(at).capacity.unwrap()
}

/// The Lagrangian bound at the shadow prices. It meets the cost only if both are optimal.
fn bound(study: &Study, open: &[Placement], allocation: &Allocation) -> f64 {
    let priced = || open.iter().zip(&allocation.shadow_prices);
    assert!(priced().all(|(_, &price)| price >= 0.0));
    let least = |row: usize| {
        let costs = priced().map(|(&at, price)| cost(study, at, row) + price * study.loads()[row]);
        costs.fold(f64::INFINITY, f64::min)
    };
    (0..study.weights().len()).map(least).sum::<f64>()
        - priced().map(|(&at, price)| price * capacity(study, at)).sum::<f64>()
}

/// Hall's condition: no set of facilities has less room than the rows that reach only those.
fn can_be_split(study: &Study, open: &[Placement]) -> bool {
    (0..1u32 << open.len()).all(|set| {
        let (inside, outside): (Vec<usize>, Vec<usize>) =
            (0..open.len()).partition(|index| set >> index & 1 == 1);
        let is_held = |&row: &usize| outside.iter().all(|&k| cost(study, open[k], row) > f64::MAX);
        let held: Vec<_> = (0..study.weights().len()).filter(is_held).collect();
        let room: f64 = inside.iter().map(|&k| capacity(study, open[k])).sum();
        (set > 0 || held.is_empty())
            && held.iter().map(|&row| study.loads()[row]).sum::<f64>() <= room * (1.0 + 1e-10)
    })
}

#[test]
fn split_rows_meet_the_bound_of_their_prices() {
    let mut refused = 0;
    for seed in 0..600 {
        let mut rng = seeded_rng(seed, &[]);
        let (rows, sites) = (rng.random_range(1..60), rng.random_range(1..7));
        let (rows, sites) =
            [(3000, 4), (400, 40)].get(seed as usize % 50).map_or((rows, sites), |&big| big);
        let (study, open) = case(&mut rng, rows, sites, true);
        match allocate(&study, &open, &Unmonitored) {
            Ok(found) => {
                let (cost, bound) = (found.plan.cost(), bound(&study, &open, &found));
                assert!((cost - bound).abs() <= 1e-8 * (1.0 + cost), "{seed}: {cost} {bound}");
            }
            Err(unserved) => {
                assert!(!unserved.rows.is_empty() && !can_be_split(&study, &open), "{seed}");
                refused += 1;
            }
        }
    }
    assert!((10..200).contains(&refused), "{refused}");
}

#[test]
fn a_few_whole_rows_match_enumeration() {
    let mut refused = 0;
    for seed in 0..300 {
        let mut rng = seeded_rng(seed, &[]);
        let (rows, sites) = (rng.random_range(1..8), rng.random_range(1..4usize));
        let (study, open) = case(&mut rng, rows, sites, false);
        let total = |code: usize| {
            let at = |row: usize| open[code / sites.pow(row as u32) % sites];
            let fits = |&site: &Placement| {
                let loads = (0..rows).filter(|&row| at(row) == site).map(|row| study.loads()[row]);
                loads.sum::<f64>() <= capacity(&study, site) * (1.0 + Study::ROUNDING)
            };
            open.iter().all(fits).then(|| (0..rows).map(|row| cost(&study, at(row), row)).sum())
        };
        let least = (0..sites.pow(rows as u32)).filter_map(total).fold(f64::INFINITY, f64::min);
        match allocate(&study, &open, &Unmonitored) {
            Ok(found) => assert!((found.plan.cost() - least).abs() <= 1e-9 * least, "{seed}"),
            Err(unserved) => {
                assert!(least.is_infinite() && !unserved.rows.is_empty(), "{seed}");
                refused += 1;
            }
        }
    }
    assert!((10..250).contains(&refused), "{refused}");
}

fn line(weights: &[f64], capacity: f64, split: bool) -> (Study, [Placement; 2]) {
    let rows = weights.iter().enumerate().map(|(row, &weight)| [row as f64, 0.0, weight]);
    let demand = Demand::from_rows(Metric::Euclidean, rows).unwrap();
    let study = Study::builder(demand).capacity(capacity).split(split).build().unwrap();
    (study, [0.0, 1e4].map(|x| Placement::Anywhere(Point::new(x, 0.0))))
}

#[test]
fn the_rounding_is_used_only_where_it_must_be() {
    let services = |capacity| {
        let (study, open) = line(&[1.0; 4], capacity, true);
        allocate(&study, &open, &Unmonitored).map(|found| found.plan.services().len())
    };
    assert_eq!(services(2.0), Ok(4));
    assert!(services(2.0 * (1.0 - 0.5 * Study::ROUNDING)).is_ok());
    assert!(services(2.0 * (1.0 - 2.0 * Study::ROUNDING)).is_err());
}

#[test]
fn a_row_heavier_than_any_facility_is_named() {
    let (study, open) = line(&[1.0, 7.0, 1.0], 6.0, false);
    assert_eq!(allocate(&study, &open, &Unmonitored).unwrap_err().rows, [1]);
}

#[test]
fn a_stopped_allocation_still_keeps_the_capacities() {
    struct Stopped;
    impl Monitor for Stopped {
        fn should_stop(&self) -> bool {
            true
        }
    }
    let weights: Vec<f64> = (0..900).map(|row| 1.0 + f64::from(row % 7) / 7.0).collect();
    for split in [true, false] {
        let (study, open) = line(&weights, 0.52 * weights.iter().sum::<f64>(), split);
        assert!(allocate(&study, &open, &Stopped).is_ok());
    }
}

/// It stops at a given count of costs, and the work that follows is counted too.
#[test]
fn a_large_allocation_measures_few_costs_after_a_stop() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use pmedian_allocate::internal::{Breadth, Instance, Transport, pack};
    use pmedian_allocate::study::geom::Monitor;

    struct After<'a>(&'a AtomicUsize, usize);
    impl Monitor for After<'_> {
        fn should_stop(&self) -> bool {
            self.0.load(Relaxed) >= self.1
        }
    }
    let (rows, facilities) = (20_000, 250);
    let (loads, pairs) = (vec![1.0; rows], rows * facilities);
    for stop in [0, pairs / 2, 3 * pairs / 2] {
        let measured = AtomicUsize::new(0);
        let instance = Instance::new(&loads, vec![81.0; facilities], |row, facility| {
            measured.fetch_add(1, Relaxed);
            (row.isqrt() as f64 - facility as f64).abs()
        });
        let (monitor, rng) = (After(&measured, stop), &mut seeded_rng(0, &[]));
        let transport = Transport::solve(&instance, &[], &monitor);
        let (prices, mut shares) = (transport.prices(), transport.round(&monitor));
        let breadth = Breadth { options: 5, movers: 24, rounds: 10 };
        pack(&instance, &prices, &mut shares, breadth, rng, &monitor);
        assert!(
            (stop..stop + pairs / 20).contains(&measured.load(Relaxed)),
            "{measured:?} for {stop}"
        );
    }
}
