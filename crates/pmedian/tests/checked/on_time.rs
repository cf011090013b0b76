//! A search for p has a plan whenever it is stopped, and says truly which p are still open.

use std::time::Duration;

use pmedian::{Demand, HowMany, Metric, Options, Placement, Plan, Problem, Site, Status, Study};
use pmedian::{StudyBuilder, Unmonitored, solve_study, verify_study};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use crate::judge::Watch;
use crate::run;

/// Rows in a unit square, with candidates on every other one if the seed is odd.
fn square(seed: u64, rows: usize, site: Site) -> StudyBuilder {
    let rng = &mut seeded_rng(seed, &[7]);
    let row = |_| [rng.random(), rng.random(), rng.random_range(1..4).into()];
    let demand = Demand::from_rows(Metric::Euclidean, (0..rows).map(row)).unwrap();
    let at = |&at| {
        let limited = Site::at(at).with_capacity(site.capacity).with_min_load(site.min_load);
        limited.with_opening_cost(site.opening_cost)
    };
    let candidates = demand.points().iter().step_by(2).map(at).collect();
    match seed % 2 {
        0 => Study::builder(demand).capacity(site.capacity).min_load(site.min_load),
        _ => Study::builder(demand).candidates(candidates),
    }
}

fn sought(seed: u64) -> (Study, HowMany) {
    let (study, how_many) = match seed / 2 % 4 {
        0 => (square(seed, 80, Site::default()).max_distance(0.25), HowMany::Fewest),
        1 => (square(seed, 40, Site::default()), HowMany::MeanDistance(0.12)),
        2 => {
            (square(seed, 40, Site::default().with_opening_cost(1.0)), HowMany::MeanDistance(0.15))
        }
        _ => {
            let study = square(seed, 24, Site::default().with_capacity(25.0)).split(true);
            (study.max_distance(0.4), HowMany::Fewest)
        }
    };
    (study.build().unwrap(), how_many)
}

#[test]
fn a_stopped_search_for_p_is_never_heuristic_and_rules_out_only_what_is_too_few() {
    let options = Options::default().with_certificate(true).with_time_limit(None).with_gap(1e-2);
    let open = run(0..8, |seed| {
        let (study, how_many) = sought(seed);
        let whole = solve_study(&study, how_many, &options, &Unmonitored).unwrap();
        let mut open = 0;
        for patience in [0, 30, 300, 3000] {
            let answer = solve_study(&study, how_many, &options, &Watch::new(patience)).unwrap();
            assert_ne!(answer.status, Status::Heuristic);
            let verified = verify_study(&study, answer.certificate.as_ref().unwrap()).unwrap();
            assert!(answer.lower_bound.unwrap() <= verified.lower_bound);
            let target = answer.target.unwrap();
            assert!(target.fewest_possible <= whole.p.unwrap(), "{target:?} beside {:?}", whole.p);
            assert_eq!(
                target.proven_least,
                target.reached && answer.p == Some(target.fewest_possible)
            );
            assert!(target.reached || seed >= 2, "a cover comes first");
            open += usize::from(target.reached && !target.proven_least);
        }
        open
    });
    assert!(open.iter().sum::<usize>() >= 4, "too few searches were stopped midway: {open:?}");
}

#[test]
fn the_fewest_for_a_distance_agree_with_a_solve_for_each_p() {
    run(0..6, |seed| {
        let study = square(seed, 150, Site::default()).max_distance(0.2).build().unwrap();
        let options = Options::default().with_time_limit(None).with_gap(0.5);
        let solve = |how_many| solve_study(&study, how_many, &options, &Unmonitored).unwrap();
        let fewest = solve(HowMany::Fewest);
        assert!(fewest.target.unwrap().proven_least);
        assert_eq!(solve(HowMany::Exactly(fewest.p.unwrap() - 1)).status, Status::Infeasible);
    });
}

#[test]
fn the_total_time_is_a_time_limit_and_no_interruption() {
    let options = Options::default().with_time_limit(None).with_total_time(Duration::ZERO);
    let study = square(1, 300, Site::default()).max_distance(0.2).build().unwrap();
    let solve = |how_many| solve_study(&study, how_many, &options, &Unmonitored).unwrap();
    let range = pmedian::solve_study_range(&study, 40..=42, &options, &Unmonitored).unwrap();
    for answer in [solve(HowMany::Fewest), solve(HowMany::Exactly(40)), range[0].clone()] {
        assert_eq!((answer.status, answer.lower_bound), (Status::TimeLimit, Some(0.0)));
    }
    let problem = Problem::new(study.demand().unwrap(), 1).unwrap();
    let least = pmedian::solve_for_mean_distance(&problem, 0.1, &options, &Unmonitored).unwrap();
    assert!(least.outcome.status != Status::Heuristic && least.outcome.lower_bound.is_some());
}

/// So many pairs of a row and a facility are never all looked at after a stop.
#[test]
fn a_large_study_with_tight_limits_on_loads_has_a_plan_whenever_it_is_stopped() {
    run(0..12, |seed| {
        // The mean load is about 36.
        let (least, most) =
            [(0.0, Some(38.0)), (34.0, None), (32.0, Some(40.0))][seed as usize / 4];
        let site = Site::default().with_min_load(least).with_capacity(most);
        let study = square(seed, 9000, site).split(seed % 4 >= 2);
        let (study, options) = (study.build().unwrap(), Options::default().with_certificate(true));
        for patience in [0, 3000] {
            let answer =
                solve_study(&study, HowMany::Exactly(500), &options, &Watch::new(patience));
            let verified = verify_study(&study, &answer.unwrap().certificate.unwrap()).unwrap();
            assert!(verified.cost.is_some());
        }
    });
}

#[test]
fn rows_with_no_load_do_not_keep_a_stopped_study_from_its_least_loads() {
    // Nearly every row starts unserved, and the facilities need most of the load.
    let loads = (0..12_000).map(|row| f64::from(row % 3)).collect();
    let study = square(0, 12_000, Site::default().with_min_load(108.0)).loads(loads);
    let study = study.unserved_cost(0.001).build().unwrap();
    let options = Options::default().with_certificate(true);
    let answer = solve_study(&study, HowMany::Exactly(100), &options, &Watch::new(0)).unwrap();
    assert!(verify_study(&study, &answer.certificate.unwrap()).unwrap().cost.is_some());
}

#[test]
fn leeway_is_stopped() {
    let study = square(0, 50, Site::default()).build().unwrap();
    let sites = study.demand().unwrap().points()[..3].iter().map(|&at| Placement::Anywhere(at));
    let plan = Plan::nearest(&study, &Vec::from_iter(sites)).unwrap();
    let areas = |patience| pmedian::leeway_monitored(&study, &plan, 1.0, &Watch::new(patience));
    assert_eq!([areas(0), areas(500)], [None, None]);
    assert_eq!(areas(usize::MAX).unwrap().len(), 3);
}
