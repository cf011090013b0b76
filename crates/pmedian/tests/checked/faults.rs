//! Small studies whose right answers are known, each of a kind that is easy to get wrong.

use std::ops::RangeInclusive;

use pmedian::{Answer, Demand, DistanceTable, HowMany, Metric, Options, Point, Problem, Site};
use pmedian::{Status, Study, TableColumn, Unmonitored, solve_study, verify_study};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use crate::judge::{Watch, judge};
use crate::studies::Case;

fn on_plane(rows: impl IntoIterator<Item = [f64; 3]>) -> Demand {
    Demand::from_rows(Metric::Euclidean, rows).unwrap()
}

/// Two rows, with a column of distances for each candidate.
fn two_rows(weights: [f64; 2], rate: f64, columns: &[[f64; 2]]) -> Study {
    let sites = vec![Site::default(); columns.len()];
    let columns = columns.iter().map(|column| TableColumn::dense(column.to_vec())).collect();
    let study = Study::builder_without_positions(weights.to_vec()).candidates(sites).rate(rate);
    study.table(DistanceTable::new(2, columns).unwrap()).build().unwrap()
}

fn verified(study: &Study, how_many: HowMany) -> Answer {
    let options = Options::default().with_certificate(true);
    let answer = solve_study(study, how_many, &options, &Unmonitored).unwrap();
    let verified = verify_study(study, answer.certificate.as_ref().unwrap()).unwrap();
    let cost = answer.plan.as_ref().unwrap().cost();
    assert!((verified.cost.unwrap() - cost).abs() <= 1e-12 * cost);
    answer
}

#[test]
fn merged_rows_with_no_bound_yet_still_give_a_plan() {
    // Three spots, two of which need two facilities each, leave the merged rows a bound of 0.
    let spots = [[10.0, 20.0, 1.0], [700.0, 90.0, 1.0], [300.0, 800.0, 1.0]];
    let study = Study::builder(on_plane((0..6000).map(|row| spots[row % 3]))).capacity(1600.0);
    let (study, options) = (study.build().unwrap(), Options::default().with_certificate(true));
    for patience in (0..13).map(|power| 1 << power) {
        let watch = Watch::new(patience);
        let answer = solve_study(&study, HowMany::Exactly(4), &options, &watch).unwrap();
        assert!(answer.lower_bound.unwrap() <= answer.plan.unwrap().cost());
    }
}

#[test]
fn a_mean_distance_that_is_met_exactly_is_reached() {
    for tenths in 1..60 {
        let weights = [4.5, 0.1 * f64::from(tenths)];
        let study = two_rows(weights, 100.0, &[[6.0, 6.0], [11.0, 5.0]]);
        let answer = verified(&study, HowMany::MeanDistance(6.0));
        assert_eq!((answer.p, answer.target.unwrap().proven_least), (Some(1), true), "{weights:?}");

        let demand = on_plane([[-6.0, 0.0, weights[0]], [6.0, 0.0, weights[1]]]);
        let fixed = [Point::new(0.0, 0.0)];
        let problem = Problem::new(&demand, 1).unwrap().with_fixed(&fixed).unwrap();
        let least =
            pmedian::solve_for_mean_distance(&problem, 6.0, &Options::default(), &Unmonitored);
        assert_eq!(least.unwrap().outcome.p, 1, "{weights:?}");
    }
}

#[test]
fn a_cost_is_as_whole_as_its_bound() {
    let answer = verified(&two_rows([0.1, 0.7], 10.0, &[[3.0, 3.0]]), HowMany::Exactly(1));
    assert_eq!((answer.plan.unwrap().cost(), answer.lower_bound), (24.0, Some(24.0)));
}

#[test]
fn the_fewest_for_a_mean_distance_need_not_be_the_cheapest() {
    let plots = [[0.0, 100.0], [0.9, 60.0], [5.0, 1.0], [6.0, 1.0], [7.0, 1.0]];
    let plots = plots.map(|[x, rent]| Site::at(Point::new(x, 0.0)).with_opening_cost(rent));
    let study = Study::builder(on_plane([[0.0, 0.0, 1.0]])).candidates(plots.to_vec());
    let answer = verified(&study.build().unwrap(), HowMany::MeanDistance(1.0));
    let target = answer.target.unwrap();
    assert_eq!((answer.p, target.reached, target.proven_least), (Some(1), true, true));
    // The bound is that of the cheapest single site, which is too far.
    assert_eq!((answer.status, answer.plan.unwrap().cost()), (Status::BoundLimit, 60.9));
    assert!((answer.lower_bound.unwrap() - 6.0).abs() < 1e-5);
}

#[test]
fn a_service_level_finds_the_plan_of_the_strict_limit() {
    // One facility reaches the first three rows only from the very centre of their circle.
    for turn in 0..12 {
        let on_circle = |angle: f64, weight| {
            let (sin, cos) = (angle + f64::from(turn)).sin_cos();
            [3.0 + 5.0 * cos, 5.0 * sin, weight]
        };
        let rows = [on_circle(0.0, 3.0), on_circle(2.0, 4.0), on_circle(4.3, 5.0)];
        let rows = rows.into_iter().chain([[40.0, 0.0, 5.0], [44.0, 1.0, 9.0], [90.0, 0.0, 0.5]]);
        let study = Study::builder(on_plane(rows)).max_distance(5.0 + 1e-12);
        for (p, level) in [(3, 99.99), (2, 98.0)] {
            let study = study.clone().service_level(level).build().unwrap();
            let answer = judge(&Case::patient(study, HowMany::Exactly(p)));
            assert!(answer.plan.is_some(), "turn {turn}, p = {p}: {:?}", answer.status);
        }
    }
}

#[test]
fn a_small_fraction_of_a_facility_is_branched_on() {
    for capacity in [786.0, 795.0, 798.0] {
        let rows = [[0.0, 500.0, 700.0], [1000.0, 500.0, 800.0], [0.0, 250.0, 500.0]];
        let study = Study::builder(on_plane(rows)).capacity(capacity).split(true).build().unwrap();
        let answer = verified(&study, HowMany::Exactly(3));
        // What the east cannot hold comes from the first row's facility, if that has room.
        assert!(answer.gap().unwrap() < 1e-5, "{capacity}: {:?}", answer.gap());
        assert!(answer.plan.unwrap().cost() <= (800.0 - capacity) * 1000.0 * (1.0 + 1e-6));
    }
}

/// The relaxation often ends exactly one unit below the optimum, which is no fault of rounding.
#[test]
fn whole_costs_under_a_capacity_are_proven_to_the_last_unit() {
    crate::run(0..300, |seed| {
        let (rng, rows) = (&mut seeded_rng(seed, &[]), 3 + seed as usize % 4);
        let mut draw = |range: RangeInclusive<u8>| -> Vec<f64> {
            (0..rows).map(|_| rng.random_range(range.clone()).into()).collect()
        };
        let (loads, columns) = (draw(1..=5), [(); 3].map(|()| draw(0..=12)));
        let capacity = (loads.iter().sum::<f64>() / 2.0).floor() + 2.0;
        // The rows whose bits are set go to the first site of the pair.
        let cost = |bits: usize, pair: [usize; 2]| {
            let side = |row: usize| bits >> row & 1;
            let load = |own| (0..rows).filter(|&row| side(row) == own).map(|row| loads[row]).sum();
            let cost = (0..rows).map(|row| columns[pair[1 - side(row)]][row]).sum::<f64>();
            (f64::max(load(0), load(1)) <= capacity).then_some(cost)
        };
        let costs =
            (0..1 << rows).flat_map(|bits| [[0, 1], [0, 2], [1, 2]].map(|it| cost(bits, it)));
        let Some(least) = costs.flatten().reduce(f64::min) else { return };

        let table = DistanceTable::new(rows, columns.map(TableColumn::dense).into()).unwrap();
        let study = Study::builder_without_positions(vec![1.0; rows]).table(table).loads(loads);
        let study = study.candidates(vec![Site::default().with_capacity(capacity); 3]);
        let answer = verified(&study.build().unwrap(), HowMany::Exactly(2));
        assert_eq!((answer.status, answer.lower_bound), (Status::Optimal, Some(least)));
    });
}
