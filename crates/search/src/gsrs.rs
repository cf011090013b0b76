//! The start of Lee, Griffith, Chun and Kim (2023), with no knowledge of the optimum: solve many
//! stratified samples, group their facilities blindly, and take each group's spatial mean.

use std::borrow::Cow;

use pmedian_geom::{Demand, Metric, Monitor, Point, Problem, SeededRng, seeded_rng};
use pmedian_sampling::{SiteGroups, Strata, Tessellation, simple_random_sample};
use rayon::prelude::*;

use crate::sample::solve_sample_monitored;

const LEAST_STRATA: usize = 400;
const STRATA_PER_FACILITY: usize = 8;

/// Matching two solutions takes up to cubic time, so beyond this many sites one sample is used.
const MOST_AVERAGED_SITES: usize = 300;

/// The times that a grid is laid, ever finer, in search of enough strata that hold demand.
const MOST_GRIDS: usize = 6;

/// How to sample for [`gsrs_start`]. The defaults follow from the studies in `docs/findings.md`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GsrsOptions {
    /// Decides every random choice.
    pub seed: u64,
    /// About how many strata should hold demand: by default 8 for each facility, and at least 400.
    /// Fewer than 2 for each facility are raised to that.
    pub strata: Option<usize>,
    /// The sample solutions to average: 100 by default. One is the least, and is all that is used
    /// for more than 300 new facilities.
    pub samples: usize,
    /// Whether a sampled point weighs as much as its whole stratum, as it does by default, or
    /// keeps its own weight, as we read the paper.
    pub stratum_totals: bool,
}

impl Default for GsrsOptions {
    fn default() -> Self {
        Self { seed: 0, strata: None, samples: 100, stratum_totals: true }
    }
}

impl GsrsOptions {
    /// Sets [`Self::seed`].
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`Self::strata`].
    pub fn with_strata(self, strata: usize) -> Self {
        Self { strata: Some(strata), ..self }
    }

    /// Sets [`Self::samples`].
    pub fn with_samples(self, samples: usize) -> Self {
        Self { samples, ..self }
    }

    /// Sets [`Self::stratum_totals`].
    pub fn with_stratum_totals(self, stratum_totals: bool) -> Self {
        Self { stratum_totals, ..self }
    }
}

/// A site for each new facility, from geographically stratified random samples (GSRS).
///
/// Where the samples call for fewer, or the monitor stops the work before any is solved, demand
/// points make up the number. ALTERN moves any that serve no one.
///
/// ```
/// use pmedian_search::geom::{Demand, Metric, Problem, Unmonitored};
/// use pmedian_search::{GsrsOptions, gsrs_start};
///
/// let street = Demand::from_rows(Metric::Euclidean, (0..=1000).map(|x| [x.into(), 0.0, 1.0]))?;
/// let start = gsrs_start(&Problem::new(&street, 1)?, &GsrsOptions::default(), &Unmonitored);
/// assert!((start[0].x - 500.0).abs() < 10.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn gsrs_start(problem: &Problem, options: &GsrsOptions, monitor: &dyn Monitor) -> Vec<Point> {
    let (count, demand) = (problem.new_site_count(), weighty(problem.demand()));
    let mut sites = Vec::new();
    if count > 0 && !monitor.should_stop() {
        let solutions = solve_samples(problem, &demand, options, &StopOnly(monitor));
        let groups =
            (solutions.len() > 1).then(|| SiteGroups::blind(demand.metric(), &solutions, monitor));
        sites = match groups.flatten() {
            Some(groups) => groups.means().to_vec(),
            None => solutions.into_iter().next().unwrap_or_default(),
        };
    }
    let (points, lacking) = (demand.points(), count - sites.len());
    sites.extend((0..lacking).map(|site| points[site * points.len() / lacking]));
    sites
}

fn solve_samples(
    problem: &Problem,
    demand: &Demand,
    options: &GsrsOptions,
    monitor: &dyn Monitor,
) -> Vec<Vec<Point>> {
    let wanted = options.strata.unwrap_or(LEAST_STRATA.max(STRATA_PER_FACILITY * problem.p()));
    let size = wanted.max(2 * problem.p()).min(demand.points().len());
    // If even the finest grid lumps the demand into too few strata, position is no guide.
    let strata =
        Some(stratify(demand, size, monitor)).filter(|strata| strata.count() > problem.p());
    let solve = |index: usize| {
        let mut rng = seeded_rng(options.seed, &[index as u64]);
        let sample = draw(demand, strata.as_ref(), size, options, &mut rng)?;
        let small = Problem::new(&sample, problem.p()).ok()?.with_fixed(problem.fixed()).ok()?;
        Some(solve_sample_monitored(&small, &mut rng, monitor).new_sites().to_vec())
    };
    let samples =
        if problem.new_site_count() > MOST_AVERAGED_SITES { 1 } else { options.samples.max(1) };
    let turns =
        (0..samples).into_par_iter().map(|index| (!monitor.should_stop()).then(|| solve(index)));
    turns.while_some().flatten().collect()
}

/// A grid of near squares, of which about `wanted` hold demand.
fn stratify(demand: &Demand, wanted: usize, monitor: &dyn Monitor) -> Strata {
    let bounds = demand.bounds();
    // A box of longitudes may be the long way round, so it says little of the map's shape.
    let aspect =
        if demand.metric() == Metric::Euclidean { bounds.width() / bounds.height() } else { 1.0 };
    let lay = |cells: f64| {
        let side = |ratio: f64| {
            ((cells * ratio).sqrt().min(cells).round() as usize).clamp(1, Tessellation::MAX_SIDE)
        };
        let grid = Tessellation::square(side(aspect), side(1.0 / aspect));
        Strata::new(demand, grid.expect("the sides were clamped"))
    };
    let mut cells = wanted as f64;
    let mut strata = lay(cells);
    for _ in 1..MOST_GRIDS {
        if 5 * strata.count() >= 4 * wanted || monitor.should_stop() {
            break;
        }
        cells *= wanted as f64 / strata.count() as f64;
        strata = lay(cells);
    }
    strata
}

/// One sample, unless it is too light or too small in extent to compute with.
fn draw(
    demand: &Demand,
    strata: Option<&Strata>,
    size: usize,
    options: &GsrsOptions,
    rng: &mut SeededRng,
) -> Option<Demand> {
    let rows = match strata {
        Some(strata) => strata.draw(rng),
        None => simple_random_sample(demand, size, rng),
    };
    let weights = match strata.filter(|_| options.stratum_totals) {
        // As shares, since a total may be above the largest weight allowed.
        Some(strata) => strata.totals().iter().map(|total| total / demand.total_weight()).collect(),
        None => rows.iter().map(|&row| demand.weights()[row]).collect(),
    };
    Demand::new(demand.metric(), rows.iter().map(|&row| demand.points()[row]).collect(), weights)
        .ok()
}

/// The demand without its points of no weight, which must not stand for a stratum.
fn weighty(demand: &Demand) -> Cow<'_, Demand> {
    if !demand.weights().contains(&0.0) {
        return Cow::Borrowed(demand);
    }
    let rows = demand.points().iter().zip(demand.weights()).filter(|&(_, &weight)| weight > 0.0);
    let rows = rows.map(|(point, &weight)| [point.x, point.y, weight]);
    Demand::from_rows(demand.metric(), rows).map_or(Cow::Borrowed(demand), Cow::Owned)
}

/// Passes on the order to stop, but not a sample's cost, which is not the problem's.
struct StopOnly<'a>(&'a dyn Monitor);

impl Monitor for StopOnly<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use pmedian_altern::altern;
    use pmedian_geom::{Unit, Unmonitored};
    use rand::RngExt;

    use super::*;

    const SPHERE: Metric = Metric::GreatCircle(Unit::Kilometres);

    /// 400 points within half a unit of each centre, along each axis.
    fn towns(metric: Metric, centres: &[(f64, f64)]) -> Demand {
        let mut rng = seeded_rng(1, &[]);
        let mut near = |centre: f64| centre + rng.random::<f64>() - 0.5;
        let rows = centres
            .repeat(400)
            .into_iter()
            .map(|(x, y)| [(near(x) + 180.0) % 360.0 - 180.0, near(y), 1.0]);
        Demand::from_rows(metric, rows).unwrap()
    }

    fn start(problem: &Problem) -> Vec<Point> {
        gsrs_start(problem, &GsrsOptions::default().with_samples(20), &Unmonitored)
    }

    #[test]
    fn each_town_without_a_fixed_site_gets_one_at_its_centre() {
        let centres = [(170.0, 0.0), (180.0, 5.0), (185.0, -7.0)];
        for (metric, towns_at) in
            [(SPHERE, centres), (Metric::Euclidean, centres.map(|(x, y)| (x - 99.0, y)))]
        {
            let demand = towns(metric, &towns_at);
            let [fixed, rest @ ..] = towns_at.map(|(x, y)| Point::new(x, y));
            let sites = start(&Problem::new(&demand, 3).unwrap().with_fixed(&[fixed]).unwrap());
            let tenth = metric.distance(Point::new(0.0, 0.0), Point::new(0.1, 0.0));
            assert_eq!(sites.len(), 2);
            assert!(
                rest.iter()
                    .all(|&town| sites.iter().any(|&site| metric.distance(site, town) < tenth)),
                "{sites:?}"
            );
        }
    }

    #[test]
    fn awkward_demand_gets_a_valid_start() {
        let line = |weight: fn(i32) -> f64| {
            (0..500).map(|i| [0.0, f64::from(i) / 10.0, weight(i)]).collect::<Vec<_>>()
        };
        let mut outlier: Vec<_> = (0..500).map(|i| [1e-12 * f64::from(i), 0.0, 1.0]).collect();
        outlier.push([80.0, 80.0, 1.0]);
        let one_place = vec![[1.0, 2.0, 3.0]; 40];
        for rows in [
            line(|_| 1e100),
            line(|i| f64::from(i == 7)),
            outlier,
            one_place,
            vec![[0.0, 90.0, 1.0]],
        ] {
            for metric in [Metric::Euclidean, SPHERE] {
                let demand = Demand::from_rows(metric, rows.clone()).unwrap();
                for p in [1, 4, 320] {
                    let problem = Problem::new(&demand, p).unwrap();
                    assert_eq!(problem.check_new_sites(&start(&problem)), Ok(()));
                    let all_fixed = problem.with_fixed(&vec![Point::default(); p]).unwrap();
                    assert_eq!(start(&all_fixed), []);
                }
            }
        }
    }

    #[test]
    fn points_of_no_weight_change_nothing() {
        let demand = towns(Metric::Euclidean, &[(0.0, 0.0), (1.0, 1.0)]);
        let points = [demand.points(), &[Point::new(50.0, 9.0); 300]].concat();
        let padded =
            Demand::new(Metric::Euclidean, points, [demand.weights(), &[0.0; 300]].concat())
                .unwrap();
        assert_eq!(
            start(&Problem::new(&demand, 5).unwrap()),
            start(&Problem::new(&padded, 5).unwrap())
        );
    }

    #[test]
    fn threads_do_not_change_the_start() {
        let demand = towns(Metric::Euclidean, &[(0.0, 0.0)]);
        let problem = Problem::new(&demand, 7).unwrap();
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| start(&problem))
        };
        assert_eq!(on(1), on(3));
    }

    #[test]
    fn a_stop_ends_even_endless_sampling() {
        struct StopAfter(usize, AtomicUsize);
        impl Monitor for StopAfter {
            fn should_stop(&self) -> bool {
                self.1.fetch_add(1, Ordering::Relaxed) >= self.0
            }
        }
        let demand = towns(Metric::Euclidean, &[(0.0, 0.0)]);
        let problem = Problem::new(&demand, 6).unwrap();
        for polls in [0, 1, 2, 30] {
            let options = GsrsOptions::default().with_samples(usize::MAX);
            let start = gsrs_start(&problem, &options, &StopAfter(polls, 0.into()));
            assert_eq!(altern(&problem, &start).unwrap().sites().len(), 6);
        }
    }
}
