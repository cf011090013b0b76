//! The kept sums against a plain scan of every pair.

use pmedian_model::Model;
use pmedian_study::geom::{Demand, Metric, Point, SeededRng, Unit, Unmonitored, seeded_rng};
use pmedian_study::{Count, Placement, Site, Study};
use rand::RngExt;

use super::*;

fn study(rng: &mut SeededRng) -> Study {
    let metric = [Metric::Euclidean, Metric::GreatCircle(Unit::Miles)][rng.random_range(0..2)];
    let mut point = || Point::new(rng.random_range(0..30).into(), rng.random_range(0..30).into());
    let points: Vec<Point> = (0..150).map(|_| point()).collect();
    let sites =
        (0..120).map(|site| Site::at(point()).with_opening_cost(f64::from(site % 5))).collect();
    let weights = (0..150).map(|row| f64::from(row % 4)).collect();
    let limit = 3.0 * metric.distance(Point::default(), Point::new(1.0, 0.0));
    let limit = rng.random_bool(0.6).then_some(limit);
    let builder = Study::builder(Demand::new(metric, points, weights).unwrap());
    let builder = builder.candidates(sites).round_down(rng.random()).max_distance(limit);
    builder.service_level(limit.filter(|_| rng.random()).map(|_| 80.0)).build().unwrap()
}

/// The cost of a choice with its penalty.
fn scanned(choice: &Choice) -> f64 {
    let (ground, open) = (choice.ground, &choice.open);
    let (mut cost, mut breach) =
        (open.iter().map(|&site| choice.sites.opening[site]).sum::<f64>(), 0.0);
    for row in &ground.rows {
        let distances =
            open.iter().map(|&site| ground.model.distance(Placement::Candidate(site), row.id));
        let distance = distances.fold(f64::INFINITY, f64::min);
        cost += row.weight * distance.min(ground.longest);
        breach +=
            f64::from(distance > ground.reach) * ground.far_weight.map_or(1.0, |_| row.weight);
    }
    cost + choice.penalty * (breach - ground.far_weight.unwrap_or(0.0)).max(0.0)
}

#[test]
fn a_move_changes_the_cost_by_its_price() {
    for seed in 0..40 {
        let rng = &mut seeded_rng(seed, &[]);
        let count = [Count::Free, Count::Exactly(1), Count::Exactly(9), Count::Exactly(50)];
        let study = study(rng);
        let ground = Ground::new(Model::lower(&study), count[seed as usize % 4]);
        let sites = Sites::listed(&ground);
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
