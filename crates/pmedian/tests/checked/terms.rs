//! The objective of coverage, unserved rows, a budget, handling costs and tiers, in every mix with
//! each other and on top of the other cases.

use pmedian::{Count, Demand, HowMany, Method, Metric, Objective, Options, Placement, Plan, Point};
use pmedian::{Site, Status, Study, StudyBuilder, Tier, Unmonitored, solve_study};
use pmedian_geom::seeded_rng;
use rand::{Rng, RngExt};

use crate::brute_force::cheapest;
use crate::judge::judge;
use crate::studies::{Case, max_distance, pick};

/// Three ways with unserved rows, three numbers of tiers, a budget or none, handling or none.
pub(crate) const MIXES: u64 = 36;

/// A distance that is typical of the study.
pub(crate) fn length(study: &Study) -> f64 {
    let site = match study.candidates() {
        Some(_) => Placement::Candidate(0),
        None => Placement::Anywhere(study.demand().unwrap().points()[0]),
    };
    let distances = (0..study.weights().len()).map(|row| study.distance(site, row));
    let longest = distances.filter(|distance| distance.is_finite()).fold(0.0, f64::max);
    if longest > 0.0 { 0.6 * longest } else { 1.0 }
}

/// So much, or in half of the cases the whole number above.
pub(crate) fn perhaps_whole(rng: &mut impl Rng, amount: f64) -> f64 {
    if amount > 0.1 && rng.random() { amount.ceil() } else { amount }
}

/// Changes each fixed site and candidate, or else the facility anywhere.
fn with_sites(study: &Study, mut change: impl FnMut(Site) -> Site) -> Study {
    let builder =
        study.to_builder().fixed(study.fixed().iter().copied().map(&mut change).collect());
    let builder = match study.candidates() {
        Some(sites) => builder.candidates(sites.iter().copied().map(change).collect()),
        None => {
            let site = change(study.anywhere());
            builder.opening_cost(site.opening_cost).handling_cost(site.handling_cost)
        }
    };
    builder.build().unwrap()
}

/// One that some set of sites just meets or just misses, or any other.
fn budget(rng: &mut impl Rng, study: &Study, how_many: HowMany) -> f64 {
    let new = match how_many {
        HowMany::Exactly(p) => p - study.fixed().len(),
        _ => rng.random_range(1..4),
    };
    let sites = study.candidates().map_or(vec![study.anywhere()], <[_]>::to_vec);
    let sum: f64 = (0..new).map(|_| pick(rng, &sites).opening_cost).sum();
    sum * pick(rng, &[1.0, 1.0, 1.0, 1.0 - 1e-6, 0.8, 1.3])
}

pub(crate) fn case(seed: u64) -> Case {
    let (rng, mix) = (&mut seeded_rng(seed, &[1]), seed % MIXES);
    let mut case = Case::random(rng.random::<u32>().into());
    case.study = with_terms(rng, &case, mix);
    if case.how_many == HowMany::Fewest && case.study.may_leave_unserved() {
        case.how_many = HowMany::Cheapest;
    }
    case
}

pub(crate) fn with_terms(rng: &mut impl Rng, case: &Case, mix: u64) -> Study {
    let (mut study, length) = (case.study.clone(), length(&case.study));
    let unit_cost = study.rate() * length;
    if mix / 9 % 2 == 1 {
        let costs = pick(rng, &[[0.0, 0.3, 1.0], [0.5; 3], [0.0, 0.0, 20.0]]);
        study = with_sites(&study, |site| {
            let cost = unit_cost * pick(rng, &costs);
            site.with_handling_cost(perhaps_whole(rng, cost))
        });
    }
    if mix / 18 == 1 {
        let typical = 0.2 * unit_cost * study.total_weight();
        if !study.has_opening_cost() {
            study = with_sites(&study, |site| {
                site.with_opening_cost(typical * pick(rng, &[0.1, 0.25, 1.0]))
            });
        }
        study = study.to_builder().budget(budget(rng, &study, case.how_many)).build().unwrap();
    }
    let tier = |_| {
        Tier::new(
            pick(rng, &[0.0, 30.0, 50.0, 50.0, 80.0, 100.0]),
            max_distance(rng, &study, length),
        )
    };
    let builder = study.to_builder().tiers((0..mix / 3 % 3).map(tier).collect());
    let builder = match mix % 3 {
        0 => builder,
        1 => {
            let factors = pick(rng, &[[0.5; 3], [2.0; 3], [0.0, 0.7, 100.0], [1e4; 3]]);
            let cost = |_| {
                let cost = unit_cost * pick(rng, &factors);
                perhaps_whole(rng, cost)
            };
            builder.unserved_costs((0..study.weights().len()).map(cost).collect::<Vec<_>>())
        }
        _ => {
            let limit = study.max_distance().unwrap_or_else(|| max_distance(rng, &study, length));
            builder.objective(Objective::Coverage).max_distance(limit)
        }
    };
    builder.build().unwrap()
}

#[test]
fn every_claim_under_the_further_terms_is_accepted_and_true() {
    let results = crate::run(0..12 * MIXES, |seed| {
        let case = case(seed);
        eprintln!("{case}");
        if case.how_many == HowMany::Cheapest && case.study.check_count(Count::Free).is_err() {
            return None;
        }
        let status = judge(&case).status;
        let is_listed = case.study.candidates().is_some();
        (case.is_tiny() && case.is_patient()).then_some((seed, status, is_listed))
    });
    let (proven, open): (Vec<_>, Vec<_>) = (results.into_iter().flatten())
        .partition(|(_, status, _)| matches!(status, Status::Optimal | Status::Infeasible));
    eprintln!("of the tiny cases, {} are proven, and these are not: {open:?}", proven.len());
    assert!(proven.len() >= 5 * open.len(), "too few cases are proven for the test to mean much");
}

/// Rows along a line, as positions and weights.
pub(crate) fn line(rows: &[[f64; 2]]) -> StudyBuilder {
    let rows = rows.iter().map(|&[x, weight]| [x, 0.0, weight]);
    Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap())
}

pub(crate) fn proven(study: StudyBuilder, how_many: HowMany) -> Plan {
    let answer = judge(&Case::patient(study.build().unwrap(), how_many));
    assert_eq!(answer.status, Status::Optimal);
    answer.plan.unwrap()
}

#[test]
fn circles_that_only_touch_are_both_covered() {
    let study = line(&[[0.0, 2.0], [6.0, 2.0], [20.0, 3.0]]).objective(Objective::Coverage);
    let plan = proven(study.max_distance(3.0), HowMany::Exactly(1));
    assert_eq!((plan.value(), plan.unserved()), (4.0, &[(2, 1.0)][..]));
    assert!((plan.mean_distance() - 3.0).abs() < 1e-9);
}

#[test]
fn of_plans_that_cover_alike_a_cheap_one_is_taken() {
    let study = line(&[[0.0, 1.0], [1.0, 5.0], [2.0, 1.0], [50.0, 1.0]]).max_distance(9.0);
    let plots = [-6.0, 8.0, 1.0, 5.0].map(|x| Site::at(Point::new(x, 0.0)));
    let study = study.candidates(plots.to_vec()).objective(Objective::Coverage);
    let plan = proven(study, HowMany::Exactly(1));
    assert_eq!((plan.value(), plan.cost()), (7.0, 2.0));
}

#[test]
fn a_tier_splits_a_row_that_is_cheaper_left_unserved() {
    let study = line(&[[0.0, 6.0], [10.0, 4.0]]).candidates(vec![Site::at(Point::new(0.0, 0.0))]);
    let study = study.unserved_cost(3.0).tiers(vec![Tier::new(70.0, 10.0)]);
    let split = proven(study.clone().split(true), HowMany::Exactly(1));
    assert!((split.cost() - (1.0 * 10.0 + 3.0 * 3.0)).abs() < 1e-9, "{split:?}");
    assert_eq!(proven(study, HowMany::Exactly(1)).cost(), 4.0 * 10.0);
}

#[test]
fn one_facility_opens_though_none_would_be_cheaper() {
    let study = line(&[[0.0, 2.0], [10.0, 1.0]]).unserved_cost(1.0).opening_cost(50.0);
    assert_eq!(proven(study, HowMany::Cheapest).cost(), 50.0 + 1.0);
}

#[test]
fn the_search_alone_covers_as_much_as_a_brute_force() {
    for seed in 0..10 {
        let rng = &mut seeded_rng(seed, &[2]);
        let rows: Vec<[f64; 3]> = (0..60).map(|_| rng.random()).collect();
        let plots = (0..12).map(|_| Site::at(Point::new(rng.random(), rng.random()))).collect();
        let study = Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap());
        let study = study.candidates(plots).objective(Objective::Coverage).max_distance(0.25);
        let (study, options) =
            (study.build().unwrap(), Options::default().with_method(Method::Search));
        let found = solve_study(&study, HowMany::Exactly(4), &options, &Unmonitored).unwrap();
        let least = cheapest(&study, Count::Exactly(4)).unwrap();
        assert!((found.plan.unwrap().unserved_weight() - least).abs() < 1e-12, "seed {seed}");
    }
}

#[test]
fn rows_that_may_go_unserved_lose_no_plan_under_a_tier() {
    for distance in [2.0, 2.5, 3.0] {
        let study = line(&[[4.0, 2.0], [8.0, 1.0]]).unserved_cost(2.0);
        let study = study.tiers(vec![Tier::new(70.0, distance)]).build().unwrap();
        let cost = judge(&Case::patient(study, HowMany::Exactly(1))).plan.unwrap().cost();
        assert!((cost - (2.0 * (4.0 - distance) + distance)).abs() < 1e-6, "{distance}: {cost}");
    }
}

#[test]
fn a_budget_that_pays_for_too_few_is_named() {
    let study = line(&[[0.0, 1.0], [10.0, 1.0]]).opening_cost(10.0).budget(15.0).max_distance(1.0);
    let answer = judge(&Case::patient(study.build().unwrap(), HowMany::Cheapest));
    assert_eq!(answer.obstacle.unwrap().cause, pmedian::Cause::Budget);
}
