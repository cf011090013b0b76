//! Today's sites, least loads, sources and the costs of lanes: each alone, and in every mix with
//! each other and on top of the other cases.

use pmedian::{
    Cause, Count, DistanceTable, HowMany, Placement, Point, Site, Source, Status, Study,
    TableColumn,
};
use pmedian_geom::seeded_rng;
use rand::{Rng, RngExt};

use crate::brute_force::cheapest;
use crate::judge::{judge, read, written};
use crate::studies::{Case, pick};
use crate::terms::{self, length, line, perhaps_whole, proven};

/// Today's sites or none, least loads or none, lanes or none, and four kinds of supply.
pub(crate) const MIXES: u64 = 32;

fn position(rng: &mut impl Rng, study: &Study) -> Point {
    let points = study.demand().unwrap().points();
    let [a, b] = [(); 2].map(|()| pick(rng, points));
    pick(rng, &[a, Point::new(a.x.midpoint(b.x), a.y.midpoint(b.y)), Point::new(a.x, b.y)])
}

fn table(
    rng: &mut impl Rng,
    points: usize,
    columns: usize,
    most: f64,
    listed: f64,
) -> DistanceTable {
    let mut entry = |_| match most * rng.random::<f64>() {
        _ if !rng.random_bool(listed) => f64::INFINITY,
        entry => perhaps_whole(rng, entry),
    };
    let columns = (0..columns).map(|_| TableColumn::dense((0..points).map(&mut entry).collect()));
    DistanceTable::new(points, columns.collect()).unwrap()
}

fn with_today(rng: &mut impl Rng, study: &Study) -> Study {
    let typical = 0.2 * study.rate() * length(study) * study.total_weight();
    let mut sites = study.candidates().map_or_else(
        || {
            (0..rng.random_range(1..=2))
                .map(|_| study.site(Placement::Anywhere(position(rng, study))))
                .collect()
        },
        <[_]>::to_vec,
    );
    for site in &mut sites {
        let cost = typical * pick(rng, &[0.0, 0.1, 0.5, 3.0]);
        if study.places_anywhere() || rng.random() {
            *site = site.open_today(perhaps_whole(rng, cost));
        }
    }
    let builder = study.to_builder().candidates(sites).also_anywhere(study.places_anywhere());
    builder.max_new(pick(rng, &[None, None, Some(0), Some(1), Some(1), Some(2)])).build().unwrap()
}

fn with_min_loads(rng: &mut impl Rng, study: &Study, how_many: HowMany) -> Study {
    let p = if let HowMany::Exactly(p) = how_many { p } else { 2 };
    let fair = study.loads().iter().sum::<f64>() / p as f64;
    let parts = pick(rng, &[[0.5; 3], [0.0, 0.7, 1.2], [1.0; 3], [0.9; 3], [0.3, 0.8, 1.0]]);
    let mut change = |site: Site| {
        let least = fair * pick(rng, &parts);
        site.with_min_load(perhaps_whole(rng, least).min(site.capacity.unwrap_or(f64::MAX)))
    };
    let mut builder = study.to_builder();
    if let Some(sites) = study.candidates() {
        builder = builder.candidates(sites.iter().copied().map(&mut change).collect());
    }
    if study.places_anywhere() {
        builder = builder.min_load(change(study.anywhere()).min_load);
    }
    builder.build().unwrap()
}

/// Of kind 1 each facility takes its cheapest, of kind 2 they have shares, and of kind 3 limits.
fn with_sources(rng: &mut impl Rng, study: &Study, kind: u64) -> Option<Study> {
    let (count, unit_cost) = (rng.random_range(1..=3), study.rate() * length(study));
    let source = |_| {
        let source = Source::at(position(rng, study))
            .with_unit_cost(unit_cost * pick(rng, &[0.0, 0.0, 0.4]));
        let part = pick(rng, &[1.0, 1.0, 1.3, 2.0, 0.7]) / count as f64;
        let capacity = perhaps_whole(rng, part * study.total_weight());
        let cost = unit_cost * study.total_weight() * pick(rng, &[0.0, 0.05, 0.4]);
        match kind {
            2 => source.with_share(pick(rng, &[1.0, 2.5, 0.1])),
            3 if !study.places_anywhere() => source
                .with_capacity(rng.random_bool(0.8).then_some(capacity))
                .with_opening_cost(cost),
            _ => source,
        }
    };
    let builder = study.to_builder().sources((0..count).map(source).collect());
    let builder = builder.inbound_rate(pick(
        rng,
        &[None, Some(0.5 * study.rate()), Some(0.0), Some(2.0 * study.rate())],
    ));
    let sites = study.fixed().len() + study.candidates().map_or(0, <[_]>::len);
    match study.table().is_some() || (!study.places_anywhere() && rng.random_bool(0.3)) {
        true => {
            builder.inbound_table(table(rng, sites, count, 2.0 * length(study), 0.95)).build().ok()
        }
        false => Some(builder.build().unwrap()),
    }
}

fn case(seed: u64) -> Case {
    let (rng, mix) = (&mut seeded_rng(seed, &[3]), seed % MIXES);
    let other = rng.random::<u32>().into();
    let case = if rng.random_bool(0.35) { terms::case(other) } else { Case::random(other) };
    with_network(rng, case, mix)
}

pub(crate) fn with_network(rng: &mut impl Rng, mut case: Case, mix: u64) -> Case {
    if mix & 1 == 1 {
        case.study = with_today(rng, &case.study);
    }
    if mix & 2 == 2 {
        case.study = with_min_loads(rng, &case.study, case.how_many);
    }
    if mix / 8 > 0 {
        case.study = with_sources(rng, &case.study, mix / 8).unwrap_or(case.study);
    }
    if let (Some(sites), 4, false) =
        (case.study.candidates(), mix & 4, case.study.places_anywhere())
    {
        let (study, listed) = (&case.study, pick(rng, &[1.0, 0.8]));
        let most = 2.0 * study.rate() * length(study);
        let lanes =
            table(rng, study.weights().len(), study.fixed().len() + sites.len(), most, listed);
        case.study = study.to_builder().lane_costs(lanes).build().unwrap();
    }
    case
}

#[test]
fn every_claim_about_a_network_is_accepted_and_true() {
    let results = crate::run(0..8 * MIXES, |seed| {
        let case = case(seed);
        eprintln!("{case}");
        if case.how_many == HowMany::Cheapest && case.study.check_count(Count::Free).is_err() {
            return None;
        }
        let (status, is_listed) = (judge(&case).status, !case.study.places_anywhere());
        (case.is_tiny() && case.is_patient()).then_some((seed, status, is_listed))
    });
    let (proven, open): (Vec<_>, Vec<_>) = (results.into_iter().flatten())
        .partition(|(_, status, _)| matches!(status, Status::Optimal | Status::Infeasible));
    eprintln!("of the tiny cases, {} are proven, and these are not: {open:?}", proven.len());
    assert!(proven.len() >= 5 * open.len(), "too few cases are proven for the test to mean much");
}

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
