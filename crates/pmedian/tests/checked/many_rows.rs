//! Studies with candidates and rows enough to be merged. The same distances in a table are never
//! merged, so they give a plain twin.

use std::sync::Mutex;

use pmedian::{Answer, Demand, DistanceTable, HowMany, Metric, Monitor, Objective, Options};
use pmedian::{Placement, Point, Progress, Site, Status, Study, TableColumn, Unit, Unmonitored};
use pmedian::{solve_study, verify_study};
use pmedian_geom::seeded_rng;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::judge::{Watch, written};
use crate::run;

const ROWS: usize = 16_000;
const CANDIDATES: usize = 60;
const GAP: f64 = 2e-4;

/// Points around eight towns in a square of 10.
fn points(seed: u64, count: usize) -> Vec<Point> {
    let rng = &mut seeded_rng(seed, &[5]);
    let towns = [(); 8].map(|()| [(); 2].map(|()| rng.random_range(0.0..10.0)));
    let point = |_| {
        let town = towns.choose(rng).unwrap();
        let [x, y] = town.map(|at| at + rng.random_range(-1.0..1.0) + rng.random_range(-1.0..1.0));
        Point::new(x, y)
    };
    (0..count).map(point).collect()
}

fn study(seed: u64) -> (Study, HowMany) {
    let (metric, length) =
        [(Metric::Euclidean, 1.0), (Metric::GreatCircle(Unit::Kilometres), 111.0)]
            [seed as usize % 2];
    let mut points = points(seed, ROWS + CANDIDATES + 1);
    let sites: Vec<Site> = points.drain(ROWS..).map(Site::at).collect();
    let weights: Vec<f64> = (0..ROWS).map(|row| (row % 50) as f64).collect();
    let total: f64 = weights.iter().sum();
    let each = |term: &dyn Fn(Site, f64) -> Site| -> Vec<Site> {
        (0..).zip(&sites[1..]).map(|(index, &site)| term(site, f64::from(index % 3))).collect()
    };
    let plain = Study::builder(Demand::new(metric, points, weights).unwrap());
    let plain = plain.candidates(sites[1..].to_vec());
    let study = match seed % 8 {
        0 => plain.fixed(vec![sites[0]]),
        1 => {
            let free = plain.clone().build().unwrap();
            let options = Options::default().with_gap(0.01);
            let free = solve_study(&free, HowMany::Exactly(5), &options, &Unmonitored).unwrap();
            plain.max_distance(0.95 * free.plan.unwrap().max_distance())
        }
        2 => plain.max_distance(1.5 * length).objective(Objective::Coverage),
        3 => plain.candidates(each(&|site, _| site.with_capacity(0.24 * total))).split(true),
        4 => plain.max_distance(2.0 * length).unserved_cost(3.0 * length),
        5 => plain.candidates(each(&|site, step| site.with_handling_cost(0.1 * length * step))),
        7 => {
            let loads: Vec<f64> = (0..ROWS).map(|row| (1 + row % 3) as f64).collect();
            let sites = each(&|site, step| site.with_capacity((0.42 + 0.05 * step) * ROWS as f64));
            plain.candidates(sites).loads(loads).max_distance(6.0 * length)
        }
        _ => {
            let cost = 0.1 * total * length;
            let study = plain.candidates(each(&|site, step| site.with_opening_cost(cost + step)));
            return (study.build().unwrap(), HowMany::Cheapest);
        }
    };
    (study.build().unwrap(), HowMany::Exactly(5))
}

fn as_table(study: &Study) -> Study {
    let fixed = (0..study.fixed().len()).map(Placement::Fixed);
    let column =
        |site| TableColumn::dense((0..ROWS).map(|row| study.distance(site, row)).collect());
    let columns = fixed.chain((0..CANDIDATES).map(Placement::Candidate)).map(column).collect();
    study.to_builder().table(DistanceTable::new(ROWS, columns).unwrap()).build().unwrap()
}

/// Keeps the highest bound that it hears, beside a monitor that stops the solve.
struct Listener(Watch, Mutex<f64>);

impl Monitor for Listener {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }

    fn report(&self, progress: Progress) {
        let mut highest = self.1.lock().unwrap();
        *highest = highest.max(progress.lower_bound.unwrap_or(0.0));
    }
}

/// An answer whose bound the checker accepts, and that is no lower than any heard on the way.
fn checked(study: &Study, how_many: HowMany, patience: usize) -> Answer {
    let options = Options::default().with_gap(GAP).with_certificate(true).with_time_limit(None);
    let listener = Listener(Watch::new(patience), Mutex::new(0.0));
    let answer = solve_study(study, how_many, &options, &listener).unwrap();
    let certificate = answer.certificate.as_ref().unwrap();
    verify_study(study, certificate).unwrap();
    assert!(*listener.1.lock().unwrap() <= certificate.lower_bound());
    answer
}

#[test]
fn merged_rows_give_the_answer_of_a_table() {
    let proofs = run(0..8, |seed| {
        let (study, how_many) = study(seed);
        let answer = checked(&study, how_many, usize::MAX);
        let options = Options::default().with_gap(10.0 * GAP).with_time_limit(None);
        let twin = solve_study(&as_table(&study), how_many, &options, &Unmonitored).unwrap();
        assert_eq!((answer.status, twin.status), (Status::Optimal, Status::Optimal));
        // Under coverage more is better.
        let sign = if study.objective() == Objective::Coverage { -1.0 } else { 1.0 };
        for (bound, value) in [(answer.bound, twin.value()), (twin.bound, answer.value())] {
            let (bound, value) = (bound.unwrap(), value.unwrap());
            assert!(sign * (value - bound) >= 0.0, "{bound} is no bound on {value}");
        }
        written(&answer)["nodes"][0].get("fix").is_some()
    });
    assert!(proofs.contains(&true), "no proof starts by shutting candidates");
}

#[test]
fn merged_rows_may_be_stopped_at_any_stage() {
    let gaps = run(0..7, |seed| {
        let (study, how_many) = study(seed);
        let patience = [0, 60, 150, 250, 400, 600, 900];
        patience.map(|asked| checked(&study, how_many, asked + 10 * seed as usize).gap())
    });
    let is_midway = |gap: &&Option<f64>| gap.is_some_and(|gap| GAP < gap && gap < 0.1);
    assert!(gaps.as_flattened().iter().filter(is_midway).count() >= 3, "{gaps:?}");
}

/// The size of the cover that always takes the site with the most rows left, the first of equals.
fn greedy(mut sites: Vec<Vec<u32>>) -> usize {
    let mut size = 0;
    loop {
        let best = sites.iter().rev().max_by_key(|rows| rows.len()).unwrap().clone();
        if best.is_empty() {
            return size;
        }
        sites.iter_mut().for_each(|rows| rows.retain(|row| best.binary_search(row).is_err()));
        size += 1;
    }
}

#[test]
fn a_sparse_table_has_a_plan_if_a_greedy_cover_does_however_soon_it_is_stopped() {
    run(0..3, |seed| {
        let all = points(seed, 3300);
        let (rows, sites) = all.split_at(3000);
        let mut columns = vec![(Vec::new(), Vec::new()); sites.len()];
        for (row, &point) in (0..).zip(rows) {
            let distances = sites.iter().map(|&site| Metric::Euclidean.distance(point, site));
            let mut near: Vec<(f64, usize)> = distances.zip(0..).collect();
            near.select_nth_unstable_by(4, |a, b| a.0.total_cmp(&b.0));
            for &(distance, site) in &near[..4] {
                columns[site].0.push(row);
                columns[site].1.push(distance);
            }
        }
        let p = greedy(columns.iter().map(|column| column.0.clone()).collect());
        let columns = columns.into_iter().map(|(rows, all)| TableColumn::sparse(rows, all));
        let study = Study::builder_without_positions(vec![1.0; rows.len()])
            .candidates(vec![Site::default(); sites.len()])
            .table(DistanceTable::new(rows.len(), columns.collect()).unwrap());
        let study = study.build().unwrap();
        for patience in [0, 100, 400] {
            assert!(checked(&study, HowMany::Exactly(p), patience).plan.is_some(), "at {patience}");
        }
    });
}
