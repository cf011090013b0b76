//! Studies on a line, whose answers can be worked out by hand.

use pmedian::{
    Answer, Cause, Demand, HowMany, Metric, Options, Point, Site, Status, Study, StudyBuilder,
    Tier, Unmonitored, solve_study, verify_study,
};

/// Rows of a position along the line, and a weight.
fn line(rows: &[[f64; 2]]) -> StudyBuilder {
    let rows = rows.iter().map(|&[x, weight]| [x, 0.0, weight]);
    Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap())
}

fn checked(study: StudyBuilder, how_many: HowMany) -> Answer {
    let (study, options) = (study.build().unwrap(), Options::default().with_certificate(true));
    let answer = solve_study(&study, how_many, &options, &Unmonitored).unwrap();
    verify_study(&study, answer.certificate.as_ref().unwrap()).unwrap();
    answer
}

fn assert_optimum(answer: &Answer, cost: f64) {
    assert_eq!(answer.status, Status::Optimal);
    let found = answer.plan.as_ref().unwrap().cost();
    assert!((found - cost).abs() < 1e-6 * cost, "{found} is not {cost}");
}

#[test]
fn a_service_level_cannot_be_met_with_part_of_a_whole_row() {
    // 0.9 of the weight may be far, which is no row. So the facility leaves the heavy row, by 2.
    let study = line(&[[0.0, 9.0], [5.0, 1.0]]).max_distance(3.0).service_level(91.0);
    assert_optimum(&checked(study, HowMany::Exactly(1)), 9.0 * 2.0 + 3.0);
}

#[test]
fn a_service_level_is_met_where_that_is_cheapest() {
    // One light row may be far. Reaching the others takes moves of 1 and 2, which cost 8 a unit.
    let towns = [(0.0, 4.0), (100.0, 5.0), (200.0, 6.0)];
    let rows: Vec<_> = towns.iter().flat_map(|&(x, away)| [[x, 9.0], [x + away, 1.0]]).collect();
    let study = line(&rows).max_distance(3.0).service_level(95.0);
    assert_optimum(&checked(study, HowMany::Exactly(3)), 4.0 + 5.0 + 6.0 + 8.0 * (1.0 + 2.0));
}

#[test]
fn the_fewest_facilities_for_a_distance_are_proven_least_and_cheapest() {
    // Each facility reaches three rows at most, and must stand on the middle one to do so.
    let rows: Vec<_> = (0..12).map(|x| [f64::from(x), 1.0]).collect();
    let answer = checked(line(&rows).max_distance(1.0), HowMany::Fewest);
    assert_eq!((answer.p, answer.target.unwrap().proven_least), (Some(4), true));
    assert_optimum(&answer, 8.0);
}

#[test]
fn a_site_that_is_needed_for_the_last_grain_of_the_load_is_paid_for_in_full() {
    let site = |x: f64| Site::at(Point::new(x, 0.0)).with_capacity(1.0).with_opening_cost(10.0);
    let study = line(&[[0.0, 2.000_000_1]]).candidates([1.0, 2.0, 3.0, 4.0].map(site).to_vec());
    assert_optimum(&checked(study.split(true), HowMany::Cheapest), 30.0 + 1.0 + 2.0);
}

#[test]
fn where_two_limits_fail_at_once_the_remedy_loosens_both() {
    let study = |distance: f64, capacity: f64| {
        let site = Site::at(Point::new(0.0, 0.0)).with_capacity(capacity);
        line(&[[1.0, 3.0], [8.0, 3.0]]).candidates(vec![site]).max_distance(distance)
    };
    let answer = checked(study(5.0, 4.0), HowMany::Exactly(1));
    let obstacle = answer.obstacle.unwrap();
    assert_eq!((answer.status, obstacle.cause), (Status::Infeasible, Cause::MaxDistance));
    assert_eq!((obstacle.rows, obstacle.needs_both), (vec![1], true));
    assert_eq!((obstacle.enough_distance, obstacle.enough_capacity), (Some(8.0), Some(6.0)));
    assert_optimum(&checked(study(8.0, 6.0), HowMany::Exactly(1)), 27.0);
}

#[test]
fn the_rows_that_are_named_are_the_few_that_a_good_try_leaves_out() {
    let rows = [[0.0, 1.0], [1.0, 1.0], [2.0, 1.0], [50.0, 1.0]];
    let answer = checked(line(&rows).max_distance(2.0), HowMany::Exactly(1));
    assert_eq!((answer.status, answer.obstacle.unwrap().rows), (Status::Infeasible, vec![3]));
}

#[test]
fn a_distance_that_cannot_be_kept_comes_with_the_least_that_can_and_the_share_that_is_covered() {
    let rows = [[0.0, 3.0], [1.0, 3.0], [10.0, 1.0], [17.0, 1.0]];
    let obstacle = checked(line(&rows).max_distance(2.0), HowMany::Exactly(2)).obstacle.unwrap();
    assert_eq!((obstacle.enough_distance, obstacle.is_least_distance), (Some(3.5), true));
    assert_eq!((obstacle.covered_share, obstacle.enough_p), (Some(0.875), Some(3)));
}

#[test]
fn a_budget_or_a_tier_that_leaves_no_plan_is_named() {
    let rows = [[0.0, 1.0], [10.0, 1.0], [20.0, 1.0]];
    let cause = |study, p| checked(study, HowMany::Exactly(p)).obstacle.unwrap().cause;
    assert_eq!(cause(line(&rows).opening_cost(2.0).budget(3.0), 2), Cause::Budget);
    assert_eq!(cause(line(&rows).tiers(vec![Tier::new(60.0, 1.0)]), 1), Cause::ServiceLevel);
}

#[test]
fn the_fewest_facilities_keep_a_budget() {
    let site = |x: f64, cost: f64| Site::at(Point::new(x, 0.0)).with_opening_cost(cost);
    let plots =
        vec![site(0.0, 1.0), site(8.0, 1.0), site(-8.0, 1.0), site(2.0, 9.0), site(30.0, 0.0)];
    let study = line(&[[-3.0, 1.0], [7.0, 1.0]]).candidates(plots).max_distance(5.0);
    let fewest = |budget: f64| {
        let answer = checked(study.clone().budget(budget), HowMany::Fewest);
        (answer.p, answer.target.unwrap().proven_least)
    };
    assert_eq!([fewest(9.0), fewest(8.0)], [(Some(1), true), (Some(2), true)]);
}
