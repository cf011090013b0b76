//! Small networks whose answers are known.

use pmedian::{
    Cause, Count, DistanceTable, HowMany, Objective, Options, Placement, Point, Site, SiteCount,
    Source, Status, TableColumn, Tier, Unmonitored, solve_study,
};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use crate::brute_force::cheapest;
use crate::judge::{judge, read, written};
use crate::studies::Case;
use crate::terms::{line, proven};

fn at(x: f64) -> Site {
    Site::at(Point::new(x, 0.0))
}

/// With whole numbers, some best split plan splits rows into whole units.
#[test]
fn split_rows_cost_what_a_brute_force_finds_for_their_units() {
    crate::run(0..40, |seed| {
        let rng = &mut seeded_rng(seed, &[4]);
        let mut whole = |most: u32| f64::from(rng.random_range(0..=most));
        let rows = [2.0, 3.0, 1.0].map(|weight| [whole(20), weight]);
        let site = |_| {
            at(whole(20))
                .with_min_load(whole(3))
                .with_capacity(3.0 + whole(2))
                .with_opening_cost(whole(9))
        };
        let sites: Vec<_> = (0..4).map(site).collect();
        let source = |_| {
            Source::at(Point::new(whole(20), 0.0))
                .with_capacity(2.0 + whole(3))
                .with_opening_cost(whole(12))
        };
        let sources: Vec<_> = (0..3).map(source).collect();
        let units: Vec<_> =
            rows.iter().flat_map(|row| vec![[row[0], 1.0]; row[1] as usize]).collect();
        let [split, units] = [&rows[..], &units]
            .map(|it| line(it).candidates(sites.clone()).sources(sources.clone()));
        let least = cheapest(&units.build().unwrap(), Count::Free).unwrap();
        let cost = proven(split.split(true), HowMany::Cheapest).cost();
        assert!((cost - least).abs() <= 1e-6 * least, "{cost}, not {least}");
    });
}

#[test]
fn a_least_load_takes_a_row_past_its_nearest_site() {
    let sites = vec![at(0.0), at(10.0).with_min_load(2.0)];
    let study = line(&[[0.0, 5.0], [4.0, 1.0], [10.0, 1.0]]).candidates(sites);
    let plan = proven(study, HowMany::Exactly(2));
    assert_eq!((plan.cost(), plan.services()[1].facility), (6.0, 1));
}

/// Each site would rather take the middle row than a far one, so its price must fall below 0.
#[test]
fn no_row_fills_two_sites() {
    let sites = [0.0, 0.0, 100.0].map(|x| at(x).with_min_load(if x == 0.0 { 1.0 } else { 0.0 }));
    for split in [false, true] {
        let study = line(&[[0.0, 1.0], [100.0, 3.0]]).candidates(sites.to_vec()).split(split);
        let cost = proven(study, HowMany::Exactly(3)).cost();
        assert!((cost - if split { 100.0 } else { 300.0 }).abs() < 1e-6, "{cost}");
    }
}

#[test]
fn a_site_that_costs_more_to_close_than_to_rent_stays_though_idle() {
    let sites = vec![
        at(0.0).with_opening_cost(3.0),
        at(90.0).with_opening_cost(5.0).open_today(8.0),
        at(50.0).with_opening_cost(5.0).open_today(4.0),
    ];
    let plan = proven(line(&[[0.0, 1.0]]).candidates(sites), HowMany::Cheapest);
    assert_eq!((plan.opening_cost(), plan.closing_cost(), plan.cost()), (8.0, 4.0, 12.0));
}

#[test]
fn the_site_that_moves_is_the_one_that_gains_most() {
    let today = [1.0, 13.0, 22.0].map(|x| at(x).open_today(0.5)).to_vec();
    let study = line(&[[0.0, 1.0], [10.0, 1.0], [20.0, 1.0]]).candidates(today).also_anywhere(true);
    let plan = proven(study.max_new(1), HowMany::Exactly(3));
    assert_eq!(plan.new_placements()[..2], [Placement::Candidate(0), Placement::Candidate(2)]);
    assert!((plan.cost() - 3.5).abs() < 1e-9, "{plan:?}");
}

/// Three equal pulls meet at 120 degrees, outside the box around the rows.
#[test]
fn a_source_draws_a_facility_to_the_fermat_point() {
    let study = line(&[[-1.0, 1.0], [1.0, 1.0]]).sources(vec![Source::at(Point::new(0.0, 5.0))]);
    let plan = proven(study.inbound_rate(0.5), HowMany::Exactly(1));
    assert!((plan.cost() - (5.0 + 3f64.sqrt())).abs() < 1e-6, "{plan:?}");
}

#[test]
fn each_limit_that_leaves_no_plan_is_named_with_a_remedy() {
    let study = || line(&[[0.0, 3.0], [10.0, 1.0]]);
    let obstacle = |study: pmedian::StudyBuilder| {
        let answer = judge(&Case::patient(study.build().unwrap(), HowMany::Exactly(2)));
        assert_eq!(answer.status, Status::Infeasible);
        answer.obstacle.unwrap()
    };
    let found =
        obstacle(study().candidates([0.0, 10.0].map(|x| at(x).with_min_load(2.0)).to_vec()));
    assert_eq!((found.cause, found.enough_min_load), (Cause::MinLoad, Some(1.0)));
    let found = obstacle(study().max_new(1));
    assert_eq!((found.cause, found.enough_max_new), (Cause::MaxNew, Some(2)));
    let sources = vec![Source::at(Point::default()).with_capacity(1.0); 2];
    let found = obstacle(study().candidates(vec![at(0.0), at(10.0)]).sources(sources));
    assert_eq!(found.cause, Cause::SourceCapacity);
    assert!((2.0..2.05).contains(&found.enough_source_capacity.unwrap()), "{found:?}");
}

#[test]
fn the_checker_refuses_flows_that_break_a_rule() {
    let sources = [0.0, 9.0].map(|x| Source::at(Point::new(x, 0.0)).with_capacity(3.0)).to_vec();
    let study = line(&[[0.0, 4.0]]).candidates(vec![at(0.0)]).sources(sources).build().unwrap();
    let certificate = written(&judge(&Case::patient(study.clone(), HowMany::Exactly(1))));
    for (draws, cost, fault) in [
        ("[[0,1]]", 0, "above its capacity"),
        ("[[0,0.75]]", 0, "just the weight"),
        ("[[0,1.5],[1,-0.5]]", -18, "cannot draw"),
    ] {
        let mut spoilt = certificate.clone();
        spoilt["plan"]["facilities"][0]["draws"] = serde_json::from_str(draws).unwrap();
        (spoilt["plan"]["cost"], spoilt["lower_bound"]) = (cost.into(), 0.into());
        let rejection = pmedian::verify_study(&study, &read(&spoilt)).unwrap_err().to_string();
        assert!(rejection.contains(fault), "{rejection}");
    }
}

#[test]
fn a_split_row_may_need_a_near_facility_and_a_cheap_one() {
    let study =
        line(&[[0.0, 10.0]]).sources(vec![Source::at(Point::new(10.0, 0.0))]).inbound_rate(5.0);
    let study =
        study.tiers(vec![Tier::new(50.0, 1.0)]).split(true).opening_cost(1.0).build().unwrap();
    let answer = judge(&Case::patient(study, HowMany::Cheapest));
    let least = 2.0 + 5.0 * (1.0 + 5.0 * 9.0) + 5.0 * 10.0;
    assert!(answer.lower_bound.unwrap() <= least, "{:?}", answer.lower_bound);
}

#[test]
fn a_p_that_is_too_large_is_not_taken_for_too_small() {
    let rows = [0.0, 10.0, 20.0, 30.0, 40.0, 41.0, 42.0].map(|x| [x, 1.0]);
    let today = rows.iter().map(|row| row[0]).chain([90.0]).map(|x| at(x).open_today(0.0));
    let study = line(&rows).candidates(today.collect()).also_anywhere(true).max_new(0);
    let study = study.site_counts(vec![SiteCount::new(vec![7], 0..=0)]).build().unwrap();
    let answer = solve_study(&study, HowMany::MeanDistance(1.0), &Options::default(), &Unmonitored);
    assert_eq!(answer.unwrap().p, Some(5));
}

#[test]
fn least_loads_beside_a_fixed_site_need_no_capacity() {
    let study = line(&[[0.0, 4.0], [10.0, 4.0], [20.0, 1.0]]).fixed(vec![at(0.0)]).split(true);
    let cost = proven(study.opening_cost(3.0).min_load(4.0), HowMany::Cheapest).cost();
    assert!((cost - 13.0).abs() < 1e-6, "{cost}");
}

#[test]
fn under_coverage_a_row_takes_its_nearest_lane_and_not_its_cheapest() {
    let lanes = [vec![9.0, 1.0], vec![1.0, 9.0]].map(TableColumn::dense).to_vec();
    let study = line(&[[0.0, 1.0], [10.0, 1.0]]).candidates(vec![at(0.0), at(10.0)]);
    let study = study.lane_costs(DistanceTable::new(2, lanes).unwrap()).max_distance(20.0);
    let study = study.objective(Objective::Coverage).tiers(vec![Tier::new(50.0, 1.0)]);
    assert_eq!(proven(study, HowMany::Exactly(2)).value(), 2.0);
}

#[test]
fn a_closing_cost_that_dwarfs_the_plan_is_no_bar_to_a_proof() {
    let study = line(&[[0.0, 1.0], [7.5, 1.0]]).candidates(vec![at(0.5), at(7.0).open_today(1e6)]);
    assert_eq!(proven(study, HowMany::Cheapest).cost(), 1.0);
}
