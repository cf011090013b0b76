//! The search for many sites, and the moves that join and shake plans, against plain sums.

use std::sync::atomic::{AtomicUsize, Ordering};

use pmedian_core::{Cloud, PLANE, SPHERE, Site, Spot, distance, site_at};
use pmedian_geom::{Monitor, Point, SeededRng, Unmonitored, seeded_rng};
use pmedian_search::SearchOptions;
use pmedian_search::internal::{Search, recombine, shake};
use rand::RngExt;

fn at<const D: usize>(x: f64, y: f64) -> Site<D> {
    site_at(Point::new(x, y))
}

fn scatter<const D: usize>(count: usize, rng: &mut SeededRng) -> Vec<Site<D>> {
    (0..count).map(|_| at(rng.random_range(0.0..40.0), rng.random_range(0.0..40.0))).collect()
}

fn nearest<const D: usize>(point: Site<D>, sites: &[Site<D>]) -> f64 {
    sites.iter().map(|&site| distance(point, site)).fold(f64::INFINITY, f64::min)
}

fn cloud<const D: usize>(points: &[Site<D>], fixed: &[Site<D>]) -> Cloud<D> {
    Cloud::from_fn(points.len(), |i| Spot {
        at: points[i],
        weight: 1.0,
        to_fixed: nearest(points[i], fixed),
    })
}

fn plain_cost<const D: usize>(cloud: &Cloud<D>, sites: &[Site<D>]) -> f64 {
    cloud.spots().map(|spot| spot.weight * nearest(spot.at, sites).min(spot.to_fixed)).sum()
}

fn run<const D: usize>(
    cloud: &Cloud<D>,
    count: usize,
    monitor: &dyn Monitor,
) -> (Vec<Site<D>>, f64) {
    Search { options: SearchOptions::default(), monitor, report: &|_| () }.run(cloud, count, None)
}

fn child_is_no_dearer<const D: usize>(case: u64) {
    let rng = &mut seeded_rng(case, &[]);
    let cloud = cloud::<D>(&scatter(60, rng), &scatter(case as usize % 3, rng));
    let (own, rival) = (scatter(14, rng), scatter(12 + case as usize % 4, rng));
    let child = recombine(&cloud, &own, &rival);
    assert_eq!(child.len(), own.len());
    for parent in [&own, &rival].into_iter().filter(|parent| parent.len() == own.len()) {
        assert!(plain_cost(&cloud, &child) <= plain_cost(&cloud, parent) * (1.0 + 1e-12), "{case}");
    }
}

#[test]
fn a_child_keeps_the_count_and_is_no_dearer_than_a_parent() {
    (0..200).for_each(child_is_no_dearer::<PLANE>);
    (0..200).for_each(child_is_no_dearer::<SPHERE>);
}

fn two_towns<const D: usize>() {
    let line = |xs: &[f64]| xs.iter().map(|&x| at::<D>(x, 0.0)).collect::<Vec<_>>();
    let points = line(&[0.0, 1.0, 2.0, 50.0, 53.0, 59.0]);
    let check = |fixed: &[f64], own: &[f64], rival: &[f64], wanted: &[f64]| {
        let child = recombine(&cloud(&points, &line(fixed)), &line(own), &line(rival));
        assert_eq!(child.len(), wanted.len());
        assert!(line(wanted).iter().all(|site| child.contains(site)), "{wanted:?}");
    };
    // The better half of each.
    check(&[], &[1.0, 50.0], &[0.0, 53.0], &[1.0, 53.0]);
    // The wider town gains 6 from a second site, and the other loses 1.
    check(&[], &[0.0, 2.0, 53.0], &[1.0, 50.0, 59.0], &[1.0, 50.0, 59.0]);
    check(&[], &[1.0, 50.0, 59.0], &[0.0, 2.0, 53.0], &[1.0, 50.0, 59.0]);
    // A site that the rival has to spare must be paid for.
    check(&[], &[0.0, 53.0], &[1.0, 50.0, 59.0], &[1.0, 53.0]);
    // Fixed sites leave the wider town nothing to gain.
    check(&[50.0, 53.0, 59.0], &[1.0, 55.0], &[0.0, 2.0], &[0.0, 2.0]);
}

#[test]
fn far_towns_take_the_better_plan_and_trade_sites() {
    two_towns::<PLANE>();
    two_towns::<SPHERE>();
}

fn shaking_gains<const D: usize>(fixed: usize) {
    let rng = &mut seeded_rng(5, &[]);
    let cloud = cloud::<D>(&scatter(400, rng), &scatter(fixed, rng));
    let mut sites = scatter(30, rng);
    let before = shake(&cloud, &mut sites, 0, 0, &Unmonitored);
    let after = shake(&cloud, &mut sites, 12, 0, &Unmonitored);
    assert_eq!(sites.len(), 30);
    assert!((after / plain_cost(&cloud, &sites) - 1.0).abs() < 1e-12);
    assert!(after < 0.999 * before, "{after} from {before}");
}

#[test]
fn shaking_leaves_the_alternations_optimum() {
    for fixed in [0, 3] {
        shaking_gains::<PLANE>(fixed);
        shaking_gains::<SPHERE>(fixed);
    }
}

/// On a line each site serves a run of points from its middle one, so a recurrence is exact.
fn line_is_solved<const D: usize>(count: usize) {
    let rng = &mut seeded_rng(6, &[]);
    let mut xs: Vec<f64> = (0..600).map(|_| rng.random_range(0.0..80.0)).collect();
    xs.sort_by(f64::total_cmp);
    let points: Vec<Site<D>> = xs.iter().map(|&x| at(x, 0.0)).collect();
    let mut sums = vec![0.0];
    points.iter().for_each(|&point| sums.push(sums[sums.len() - 1] + distance(points[0], point)));
    let run_cost =
        |a: usize, b: usize| sums[a] + sums[b] - sums[(a + b) / 2] - sums[(a + b).div_ceil(2)];
    let mut least: Vec<f64> = (0..=points.len()).map(|end| run_cost(0, end)).collect();
    for _ in 1..count {
        let best =
            |end| (0..=end).map(|cut| least[cut] + run_cost(cut, end)).fold(f64::MAX, f64::min);
        least = (0..=points.len()).map(best).collect();
    }
    let excess = run(&cloud(&points, &[]), count, &Unmonitored).1 / least[points.len()] - 1.0;
    assert!((-1e-9..1e-4).contains(&excess), "{count} sites: {excess}");
}

#[test]
fn points_on_a_line_get_their_optimum() {
    for count in [40, 150] {
        line_is_solved::<PLANE>(count);
        line_is_solved::<SPHERE>(count);
    }
}

#[test]
fn threads_do_not_change_the_plan() {
    let rng = &mut seeded_rng(7, &[]);
    let cloud = cloud::<PLANE>(&scatter(700, rng), &scatter(4, rng));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&cloud, 80, &Unmonitored))
    });
    assert_eq!(one, three);
}

/// Says to stop once it has been asked `limit` times.
struct Impatient {
    asked: AtomicUsize,
    limit: usize,
}

impl Monitor for Impatient {
    fn should_stop(&self) -> bool {
        self.asked.fetch_add(1, Ordering::Relaxed) >= self.limit
    }
}

#[test]
fn a_stop_at_any_stage_leaves_a_whole_plan() {
    let rng = &mut seeded_rng(8, &[]);
    let cloud = cloud::<PLANE>(&scatter(200, rng), &scatter(2, rng));
    for limit in (0..).step_by(13) {
        let monitor = Impatient { asked: AtomicUsize::new(0), limit };
        let (sites, cost) = run(&cloud, 30, &monitor);
        assert_eq!(sites.len(), 30);
        assert!((cost / plain_cost(&cloud, &sites) - 1.0).abs() < 1e-12);
        let asked = monitor.asked.into_inner();
        assert!(asked < limit + 20, "asked {asked} times, told at {limit}");
        if asked <= limit {
            break;
        }
    }
}
