//! The kept sums against a plain scan of every pair.

use pmedian_model::Model;
use pmedian_study::geom::{Demand, Metric, Point, SeededRng, Unit, Unmonitored, seeded_rng};
use pmedian_study::{Count, DistanceTable, Placement, Site, Study, TableColumn};
use rand::RngExt;

use super::*;

fn study(rng: &mut SeededRng) -> Study {
    let metric = [Metric::Euclidean, Metric::GreatCircle(Unit::Miles)][rng.random_range(0..2)];
    let mut point = || Point::new(rng.random_range(0..30).into(), rng.random_range(0..30).into());
    let points: Vec<Point> = (0..150).map(|_| point()).collect();
    let sites: Vec<Site> = (0..120).map(|_| Site::at(point())).collect();
    let (has_terms, unit) =
        (rng.random_bool(0.5), metric.distance(Point::default(), Point::new(1.0, 0.0)));
    let handling = unit * f64::from(has_terms && rng.random());
    let site = |(site, index): (Site, u8)| {
        site.with_opening_cost(f64::from(index % 5))
            .with_handling_cost(handling * f64::from(1 + index % 3))
    };
    let sites = sites.into_iter().zip(0..).map(site).collect();
    let weights = (0..150).map(|row| f64::from(row % 4)).collect();
    let limit = rng.random_bool(0.6).then_some(3.0 * unit);
    let builder = Study::builder(Demand::new(metric, points, weights).unwrap());
    let builder = builder.candidates(sites).round_down(rng.random()).max_distance(limit);
    let builder = builder.unserved_cost((has_terms && rng.random()).then_some(4.5 * unit));
    let builder = builder.budget((has_terms && rng.random()).then_some(15.0));
    builder
        .service_level(limit.filter(|_| !has_terms && rng.random()).map(|_| 80.0))
        .build()
        .unwrap()
}

/// The same study with a table of about one pair in twelve.
fn sparse(study: &Study, rng: &mut SeededRng) -> Study {
    let mut column = |site: usize| {
        let rows: Vec<u32> = (0..150).filter(|_| rng.random_ratio(1, 12)).collect();
        let distance = |&row: &u32| study.distance(Placement::Candidate(site), row as usize);
        let distances = rows.iter().map(distance).collect();
        TableColumn::sparse(rows, distances)
    };
    let table = DistanceTable::new(150, (0..120).map(&mut column).collect()).unwrap();
    study.to_builder().table(table).build().unwrap()
}

/// The cost of a choice with its penalty.
fn scanned(choice: &Choice) -> f64 {
    let (ground, open) = (choice.ground, &choice.open);
    let (mut cost, mut breach) =
        (open.iter().map(|&site| choice.sites.opening[site]).sum::<f64>(), 0.0);
    for row in ground.rows.iter().filter(|row| row.has_demand()) {
        let distance = |site: usize| ground.model.distance(Placement::Candidate(site), row.id);
        let served = open.iter().filter(|&&site| distance(site) <= ground.model.reach());
        let served =
            served.map(|&site| row.weight * (distance(site) + ground.surcharge(site, [0.0; 3])));
        let paid = served.fold(row.unserved, f64::min);
        cost += if paid.is_finite() { paid } else { row.weight * ground.dearest() };
        let is_far =
            row.unserved.is_infinite() && open.iter().all(|&site| distance(site) > ground.reach);
        breach += f64::from(is_far) * ground.far_weight.map_or(1.0, |_| row.weight);
    }
    let excess = ground.sides.after(ground.sides.room(), open.iter().copied()).excess();
    cost + choice.side_penalty() * excess
        + choice.penalty * (breach - ground.far_weight.unwrap_or(0.0)).max(0.0)
}

#[test]
fn a_move_changes_the_cost_by_its_price() {
    for seed in 0..120 {
        let rng = &mut seeded_rng(seed, &[]);
        let count = [Count::Free, Count::Exactly(1), Count::Exactly(9), Count::Exactly(50)];
        let study = study(rng);
        let is_sparse = seed >= 80 && study.service_level().is_none();
        let study = if is_sparse { sparse(&study, rng) } else { study };
        let ground = Ground::new(Model::lower(&study), count[seed as usize % 4]);
        let sites = Sites::listed(&ground);
        assert_eq!(sites.by_row.is_some(), is_sparse);
        let mut choice = Choice::new(&ground, &sites, ground.reach, &[]).resized(rng, &Unmonitored);
        for _ in 0..30 {
            let (before, best) = (scanned(&choice), choice.best_move(rng.random_range(0..120)));
            if best.change.is_finite() {
                best.open.into_iter().chain(best.close).for_each(|site| choice.toggle(site));
                let error = scanned(&choice) - before - best.change;
                assert!(error.abs() < 1e-9 * before, "{seed}: {best:?} is off by {error}");
            }
        }
    }
}

#[test]
fn a_merge_is_never_worse_and_is_often_better_than_both() {
    let is_better = |&seed: &u64| {
        let rng = &mut seeded_rng(seed, &[]);
        let study = study(rng);
        let ground = Ground::new(Model::lower(&study), Count::Exactly(50));
        let sites = Sites::listed(&ground);
        let [a, b] = [(); 2]
            .map(|()| Choice::new(&ground, &sites, ground.reach, &[]).resized(rng, &Unmonitored));
        let (scores, merged) = ([a.score(), b.score()], a.merge(b));
        assert_eq!(merged.open.len(), 50);
        assert!(scores.iter().all(|&score| merged.score() <= score));
        scores.iter().all(|&score| merged.score() < score)
    };
    assert!((0..20).filter(is_better).count() >= 10);
}
