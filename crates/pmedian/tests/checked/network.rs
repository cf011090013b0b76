//! Today's sites, least loads, sources and the costs of lanes: each alone, and in every mix with
//! each other and on top of the other cases.

use pmedian::{
    Count, DistanceTable, HowMany, Placement, Point, Site, Source, Status, Study, TableColumn,
};
use pmedian_geom::seeded_rng;
use rand::{Rng, RngExt};

use crate::judge::judge;
use crate::studies::{Case, pick};
use crate::terms::{self, length, perhaps_whole};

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
