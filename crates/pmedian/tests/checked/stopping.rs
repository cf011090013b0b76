//! Large solves of every mix, stopped at many moments. None panics, each claim is accepted, and a
//! later stop never gives a worse plan or bound.

use pmedian::{Answer, Demand, DistanceTable, HowMany, Metric, Network, Options, Point, Road};
use pmedian::{RoadUnit, Site, Status, Study, TableColumn, Unit, solve_study, verify_study};
use pmedian_geom::seeded_rng;
use rand::{Rng, RngExt};

use crate::judge::Watch;
use crate::mix::{Limit, Mix, Opening, Sites};
use crate::studies::{Case, pick};
use crate::{network, run, terms, trace, zones};

/// The side of the map, in degrees or in the plane.
const SIDE: f64 = 8.0;

/// Rows in towns, some of them on the very same spot.
fn towns(rng: &mut impl Rng, towns: usize, rows: usize) -> Vec<Point> {
    let centres: Vec<[f64; 2]> = (0..towns).map(|_| rng.random()).collect();
    let (width, grid) = (0.5 / (towns as f64).sqrt(), pick(rng, &[1e6, 1e6, 1e6, 30.0]));
    let point = |row: usize| {
        let [x, y] = centres[row % towns].map(|centre| centre + width * rng.random::<f64>());
        Point::new(SIDE * (x * grid).round() / grid, SIDE * (y * grid).round() / grid)
    };
    (0..rows).map(point).collect()
}

/// Sites anywhere get rows enough to be merged, and candidates many facilities.
fn large(seed: u64) -> (Study, HowMany) {
    let (rng, mix) = (&mut seeded_rng(seed, &[4]), Mix::of(seed));
    let has_distance = !matches!(mix.limit, Limit::None | Limit::Capacity { .. });
    let (rows, p) = match mix.sites {
        Sites::Anywhere { .. } if has_distance => (60, 4),
        Sites::Anywhere { .. } => (4100, 3),
        _ => (130, 42),
    };
    let (metric, length) = match mix.sites {
        Sites::Anywhere { sphere: true } | Sites::Candidates { sphere: true } => {
            (Metric::GreatCircle(Unit::Kilometres), 111.0)
        }
        _ => (Metric::Euclidean, 1.0),
    };
    let points = towns(rng, 5.max(p / 2), rows);
    let weights: Vec<f64> = points.iter().map(|_| rng.random_range(1..4).into()).collect();
    let (load, spacing) =
        (weights.iter().sum::<f64>() / p as f64, length * SIDE / (p as f64).sqrt());
    let (capacity, split) = match mix.limit {
        Limit::Capacity { split } | Limit::Both { split } => (Some(1.3 * load), split),
        _ => (None, false),
    };
    let opening_cost = if mix.opening == Opening::None { 0.0 } else { 0.08 * load * spacing };
    let site = |&at: &Point| Site::at(at).with_capacity(capacity).with_opening_cost(opening_cost);
    let sites: Vec<Site> = points.iter().map(site).collect();
    let (fixed, candidates) = sites.split_at(usize::from(mix.has_fixed));
    let between = |a: usize, b: usize| metric.distance(points[a], points[b]);

    let study = Study::builder(Demand::new(metric, points.clone(), weights).unwrap())
        .fixed(fixed.to_vec())
        .split(split)
        .max_distance(has_distance.then_some(0.8 * spacing))
        .service_level((mix.limit == Limit::ServiceLevel).then_some(90.0));
    let study = match mix.sites {
        Sites::Anywhere { .. } => study.capacity(capacity).opening_cost(opening_cost),
        Sites::Candidates { .. } => study.candidates(candidates.to_vec()),
        Sites::Table => {
            let column =
                |site| TableColumn::dense((0..rows).map(|row| between(site, row)).collect());
            let table = DistanceTable::new(rows, (0..rows).map(column).collect()).unwrap();
            study.candidates(candidates.to_vec()).table(table)
        }
        Sites::Roads => {
            let pairs = (0..rows).flat_map(|from| (0..rows).map(move |to| (from, to)));
            let roads =
                pairs.filter(|&(from, to)| between(from, to) < spacing).map(|(from, to)| Road {
                    from: from as u32,
                    to: to as u32,
                    length: (6e4 * between(from, to)) as u32,
                });
            let nodes: Vec<u32> = (0..rows as u32).collect();
            let network =
                Network::new(rows, roads.collect(), RoadUnit::Minutes, nodes.clone(), nodes);
            study.candidates(candidates.to_vec()).roads(network.unwrap())
        }
    };
    let is_free = mix.opening == Opening::WithoutCount;
    (study.build().unwrap(), if is_free { HowMany::Cheapest } else { HowMany::Exactly(p) })
}

fn cost(answer: &Answer) -> f64 {
    answer.plan.as_ref().map_or(f64::INFINITY, |plan| plan.loss())
}

/// On the cost, or on the weight left uncovered.
fn bound(answer: &Answer) -> f64 {
    match answer.status {
        Status::Infeasible => f64::INFINITY,
        _ => answer.certificate.as_ref().unwrap().lower_bound(),
    }
}

/// Stops after ever more calls of the monitor. Each seed has its own moments.
fn stop_often(seed: u64, (study, how_many): (Study, HowMany)) {
    let rng = &mut seeded_rng(seed, &[5]);
    let options = Options::default().with_certificate(true).with_time_limit(None);
    let most = if study.candidates().is_some() { 40_000 } else { 4_000 };
    let (mut patience, mut before, mut faults) = (0, (0, f64::INFINITY, 0.0), Vec::new());
    let last = loop {
        let watch = Watch::new(patience);
        let answer = solve_study(&study, how_many, &options, &watch).unwrap();
        let now = (patience, cost(&answer), bound(&answer));
        // The same plan, added up in another order, may differ in its last digits.
        if now.1 > before.1 * (1.0 + 1e-12) || now.2 < before.2 {
            faults.push((before, now));
        }
        before = now;
        patience = (patience as f64 * rng.random_range(1.2..4.0)) as usize + 1;
        if !watch.has_stopped() || patience > most {
            break answer;
        }
    };
    verify_study(&study, &last.certificate.unwrap()).unwrap();
    assert!(faults.is_empty(), "seed {seed}: calls, cost and bound went {faults:?}");
}

#[test]
fn a_later_stop_is_never_worse() {
    let stages =
        run(0..Mix::COUNT, |seed| trace::stages(|| stop_often(seed, large(seed)))).concat();
    for stage in ["search", "root", "tree", "merged rows"] {
        assert!(stages.iter().any(|reached| reached == stage), "no solve got as far as {stage}");
    }
}

/// The maps above have no gap that lasts until the zones, and these do.
#[test]
fn nor_is_it_in_the_zones() {
    let stop = |seed| {
        let Case { study, how_many, .. } = zones::crowded(seed);
        trace::stages(|| stop_often(seed, (study, how_many)))
    };
    assert!(run(0..8, stop).concat().iter().any(|stage| stage == "zones"), "none got so far");
}

#[test]
fn nor_is_it_under_the_further_terms() {
    run(0..terms::MIXES, |seed| {
        let rng = &mut seeded_rng(seed, &[6]);
        let (study, how_many) = large(rng.random_range(0..Mix::COUNT));
        let study = terms::with_terms(rng, &Case::patient(study, how_many), seed % terms::MIXES);
        stop_often(seed, (study, how_many));
    });
}

#[test]
fn nor_is_it_in_a_network() {
    // Steps of seven visit each term with and without each other one.
    run(0..network::MIXES / 2, |seed| {
        let rng = &mut seeded_rng(seed, &[7]);
        let (study, how_many) = large(rng.random_range(0..Mix::COUNT));
        let case =
            network::with_network(rng, Case::patient(study, how_many), 7 * seed % network::MIXES);
        stop_often(seed, (case.study, how_many));
    });
}

#[test]
fn a_study_has_one_result_on_any_number_of_threads() {
    for seed in [0, 7, 12, 22, 59, 111] {
        let (study, how_many) = large(seed);
        let options =
            Options::default().with_certificate(true).with_time_limit(None).with_gap(5e-3);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve_study(&study, how_many, &options, &pmedian::Unmonitored).unwrap())
        });
        assert_eq!((one.plan, one.certificate), (three.plan, three.certificate), "seed {seed}");
    }
}
