//! The master's sparse columns against plain sums.

use super::directions::Directions;
use super::objective::Objective;
use super::shares::share_out;
use super::{Effort, TrustRegion, improve, region};
use crate::cuts::{self, Cut};
use crate::dual::{Dual, Instance};
use crate::pool::Column;
use crate::pricing::Peak;
use pmedian_core::{Constraint, Frame, PLANE, Rect, chord_squared};
use pmedian_geom::{Demand, Metric, Problem, Unmonitored, seeded_rng};
use rand::RngExt;

#[test]
fn the_pool_is_valued_as_by_plain_sums_and_its_shares_obey_the_constraints() {
    for case in 0..10 {
        let rng = &mut seeded_rng(case, &[]);
        let rows = (0..300).map(|_| [rng.random(), rng.random(), rng.random_range(1.0..9.0)]);
        let demand = Demand::from_rows(Metric::Euclidean, rows).unwrap();
        let problem = Problem::new(&demand, 8).unwrap();
        let frame = Frame::<PLANE>::new(&problem);
        let (cloud, domain) = (frame.cloud(), Rect::covering(frame.domain()));
        let instance = Instance {
            cloud,
            sites: 8,
            domain,
            embedding: frame.embedding(),
            rows: 300,
            is_coarse: false,
            is_sample: false,
        };
        let sites: Vec<_> = cloud.spots().step_by(5).map(|spot| spot.at).collect();
        let mut pool: Vec<Column<PLANE>> =
            sites.iter().map(|&at| Peak::at(at, &instance.embedding).into()).collect();
        // Left alone, the west half would get about four.
        let west = Rect { high: [0.5 * domain.high[0], f64::INFINITY], ..domain };
        let constraints = [Constraint { rect: west, sign: 1.0, count: 6.0 }];
        let mut dual =
            Dual { multipliers: vec![0.0], ..Dual::from_fn(cloud, |_, spot| 0.3 * spot.weight) };
        let smoothing = instance.smoothing(3.0 * cloud.cost(&sites), 0.01);
        let effort = Effort { steps: 100, least_gain: 4e-3, is_careful: false };
        for _ in 0..8 {
            improve(&instance, &constraints, smoothing, effort, &mut dual, &mut pool, &Unmonitored);
        }

        let (mut all, mut in_the_west) = (0.0, 0.0);
        for Column { peak, share, .. } in &pool {
            let costs =
                cloud.spots().map(|spot| spot.weight * chord_squared(spot.at, peak.at).sqrt());
            let gain: f64 =
                costs.enumerate().map(|(i, cost)| (dual.price(i) - cost).max(0.0)).sum();
            let inside = f64::from(west.contains(peak.chart));
            assert!(
                (peak.value - gain - inside * dual.multipliers[0]).abs() < 1e-12,
                "case {case}"
            );
            (all, in_the_west) = (all + share, in_the_west + inside * share);
        }
        assert!(
            (all - 8.0).abs() < 1e-9 && (in_the_west - 6.0).abs() < 0.1,
            "{all}, {in_the_west}"
        );
    }
}

#[test]
fn shares_add_up_and_none_passes_two_however_high_its_column() {
    let rng = &mut seeded_rng(3, &[]);
    for case in 0..500 {
        let (total, spread) = (f64::from(case % 9 + 1), 1e6f64.powf(rng.random()));
        let values: Vec<f64> = (0..10).map(|_| spread * rng.random::<f64>()).collect();
        let (mut level, mut shares) =
            ([f64::NAN, -spread, 2.0 * spread][case as usize % 3], [0.0; 10]);
        let soft = share_out(&values, 1.0, total, &mut level, &mut shares);
        assert!((shares.iter().sum::<f64>() - total).abs() < 1e-6, "case {case}: {shares:?}");
        assert!(shares.iter().all(|share| (0.0..2.01).contains(share)), "case {case}: {shares:?}");
        // The stand-in is the shares' value plus their entropy.
        let term = |(share, value): (&f64, &f64)| share * (value - share.max(1e-300).ln());
        let expected: f64 = shares.iter().zip(&values).map(term).sum();
        assert!((soft - expected).abs() < 1e-4 + 1e-6 * spread, "case {case}: {soft}, {expected}");
    }
}

#[test]
fn the_gradient_with_cuts_and_directions_is_that_of_the_value() {
    let rng = &mut seeded_rng(4, &[]);
    let rows = (0..24).map(|_| [rng.random(), rng.random(), rng.random_range(1.0..9.0)]);
    let demand = Demand::from_rows(Metric::Euclidean, rows).unwrap();
    let problem = Problem::new(&demand, 4).unwrap();
    let frame = Frame::<PLANE>::new(&problem);
    let (cloud, domain) = (frame.cloud(), Rect::covering(frame.domain()));
    let embedding = frame.embedding();
    let instance = Instance {
        cloud,
        sites: 4,
        domain,
        embedding,
        rows: 24,
        is_coarse: false,
        is_sample: false,
    };
    let pool: Vec<Column<PLANE>> =
        cloud.spots().map(|it| Peak::at(it.at, &embedding).into()).collect();
    let mut dual = Dual::from_fn(cloud, |_, spot| 0.7 * spot.weight);
    for (first, size) in [(0, 3), (2, 5), (8, 7), (13, 3)] {
        let cut = Cut::new((first..first + size).map(|point| (point, 0.5)).collect(), 0.025);
        cuts::refresh(&mut dual.cuts, vec![cut], 0.0, 24);
    }
    let smoothing = instance.smoothing(0.4, 0.1);
    let TrustRegion { widths, limits } = region::around(&instance, smoothing, &dual);
    let (cuts, tau) = (&dual.cuts[..], smoothing.tau);
    let mut objective =
        Objective::new(&instance, &[], cuts, &pool, tau, (&widths, &limits), &Unmonitored);
    let directions =
        Directions { cuts, first_toll: 24, rise: (0..24).map(|_| rng.random()).collect() };
    let mut evaluate = |mut x: Vec<[f64; 4]>| {
        let mut gradient = x.clone();
        directions.carry(&mut x, 1.0);
        let value = objective.evaluate(&x, &mut gradient);
        directions.pull_back(&mut gradient);
        (value, gradient)
    };
    let x = [&dual.prices[..], &[[0.025; 4], [0.0; 4]]].concat();
    let gradient = evaluate(x.clone()).1;
    for index in 0..29 {
        let [above, below] = [1e-7, -1e-7].map(|step| {
            let mut moved = x.clone();
            moved.as_flattened_mut()[index] += step;
            evaluate(moved).0
        });
        let (slope, expected) = (gradient.as_flattened()[index], (above - below) / 2e-7);
        assert!((slope - expected).abs() < 1e-3, "variable {index}: {slope}, {expected}");
    }
}
