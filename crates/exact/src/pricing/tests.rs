//! The pricing bound against the gain, summed plainly at many sites.

use pmedian_core::{
    Constraint, Discs, Frame, PLANE, Rect, SPHERE, Shape, Site, Terrain, chord_squared, site_at,
    vectorized,
};
use pmedian_geom::{Demand, Metric, Point, Problem, SeededRng, Unit, Unmonitored, seeded_rng};
use rand::RngExt;

use super::single_precision::SmallDiscs;
use super::{Climber, Focus, Landscape, Peak};
use crate::cuts::{self, Cut};
use crate::dual::{Dual, Instance};

fn plain_gain<const D: usize>(landscape: &Landscape<D>, site: Site<D>) -> f64 {
    let spots = landscape.instance.cloud.spots().enumerate();
    let surpluses: Vec<f64> = spots
        .map(|(i, spot)| {
            let chord = chord_squared(spot.at, site).sqrt();
            let distance = if D == PLANE { chord } else { 2.0 * (0.5 * chord).min(1.0).asin() };
            landscape.dual.price(i) - spot.weight * distance
        })
        .collect();
    // A cut's points count by their best subset, in place of their sum.
    let change = |cut: &Cut| {
        let part = |&(point, part): &(u32, f64)| part * surpluses[point as usize].max(0.0);
        let of_subset = |subset: u32| {
            let taken = cut.members.iter().enumerate().filter(|(k, _)| subset >> k & 1 == 1);
            taken.map(|(_, member)| part(member)).sum::<f64>()
                - cut.toll * f64::from(subset.count_ones() / 2)
        };
        (0..1 << cut.members.len()).map(of_subset).fold(0.0, f64::max)
            - cut.members.iter().map(part).sum::<f64>()
    };
    surpluses.iter().map(|surplus| surplus.max(0.0)).sum::<f64>()
        + landscape.dual.cuts.iter().map(change).sum::<f64>()
}

fn plain_value<const D: usize>(landscape: &Landscape<D>, chart: Point) -> f64 {
    let constraints = landscape.constraints.iter().zip(&landscape.dual.multipliers);
    let bonuses = constraints
        .filter(|(constraint, _)| constraint.rect.contains(chart))
        .map(|(constraint, mu)| constraint.sign * mu);
    plain_gain(landscape, site_at(chart)) + bonuses.sum::<f64>()
}

/// Points all over a rectangle, its sides included.
fn grid(rect: Rect, steps: usize) -> impl Iterator<Item = Point> {
    let at = move |k: usize, step: usize| {
        let value = rect.low[k] + (rect.high[k] - rect.low[k]) * step as f64 / steps as f64;
        value.min(rect.high[k].next_down())
    };
    (0..=steps).flat_map(move |i| (0..=steps).map(move |j| Point::new(at(0, i), at(1, j))))
}

fn part_of(rect: Rect, rng: &mut SeededRng) -> Rect {
    let scale = 1e-3f64.powf(rng.random::<f64>().powi(2));
    let size = [0, 1].map(|k| (rect.high[k] - rect.low[k]) * scale * rng.random_range(0.3..1.0));
    let low = [0, 1].map(|k| rng.random_range(rect.low[k]..rect.high[k] - size[k]));
    Rect { low, high: [0, 1].map(|k| low[k] + size[k]) }
}

/// Calls `check` with random prices, constraints and cuts on seeded maps, from discs that hold one
/// point to discs that cover the map.
fn landscapes<const D: usize>(check: impl Fn(&Landscape<D>, &mut SeededRng)) {
    for case in 0..60 {
        let rng = &mut seeded_rng(case, &[D as u64]);
        let metric = if D == PLANE { Metric::Euclidean } else { Metric::GreatCircle(Unit::Miles) };
        let rows = rng.random_range(2..40);
        let mut row =
            || [-180.0..180.0, -90.0..90.0, 0.1..9.0].map(|range| rng.random_range(range));
        let demand = Demand::from_rows(metric, (0..rows).map(|_| row())).unwrap();
        let problem = Problem::new(&demand, 2).unwrap();
        let frame = Frame::<D>::new(&problem);
        let domain = Rect::covering(frame.domain());
        let instance = Instance {
            cloud: frame.cloud(),
            sites: 2,
            domain,
            embedding: frame.embedding(),
            rows,
            is_coarse: false,
            is_sample: case % 5 == 4,
        };
        let radius = 5.0 * 0.01f64.powf(rng.random());
        let mut dual =
            Dual::from_fn(frame.cloud(), |_, spot| spot.weight * radius * rng.random::<f64>());
        let constraint = |sign| Constraint { rect: part_of(domain, rng), sign, count: 1.0 };
        let constraints: Vec<_> =
            [1.0, -1.0, 1.0].into_iter().take(case as usize % 4).map(constraint).collect();
        dual.multipliers = constraints.iter().map(|_| 0.2 * radius * rng.random::<f64>()).collect();
        let points = frame.cloud().len();
        for size in [3, 5, 3, 7, 3].into_iter().filter(|&size| case % 3 == 2 && size <= points) {
            let first = rng.random_range(0..=points - size);
            let members = (first..first + size).map(|point| (point as u32, 0.4)).collect();
            let cut = Cut::new(members, 2.0 * radius * rng.random::<f64>());
            cuts::refresh(&mut dual.cuts, vec![cut], 0.0, points);
        }
        check(&Landscape { instance: &instance, constraints: &constraints, dual: &dual }, rng);
    }
}

fn no_site_beats_the_bound<const D: usize>(landscape: &Landscape<D>, _: &mut SeededRng) {
    let instance = landscape.instance;
    let on_points = instance.cloud.spots().map(|spot| Peak::at(spot.at, &instance.embedding).chart);
    let sites = grid(instance.domain, 80).chain(on_points);
    let reached = sites.map(|chart| plain_value(landscape, chart)).fold(0.0, f64::max);
    for tolerance in [0.3 * reached, 1e-6 * reached] {
        let focus = Focus { floor: 0.0, tolerance, enough: 0.0, keep_from: 0.0 };
        assert!(landscape.price(&focus, &Unmonitored).upper() >= reached * (1.0 - 1e-12));
    }

    // Each pass finds a higher peak, until the bound meets one: it is not merely large.
    let mut focus =
        Focus { floor: reached, tolerance: 1e-6 * reached, enough: 0.0, keep_from: reached };
    let met = (0..40).any(|_| {
        let priced = landscape.price(&focus, &Unmonitored);
        let values = priced.peaks.iter().map(|peak| plain_value(landscape, peak.chart));
        focus.floor = values.fold(focus.floor, f64::max);
        assert!(priced.upper() >= focus.floor * (1.0 - 1e-12));
        priced.upper() <= focus.floor * (1.0 + 1e-5)
    });
    assert!(met);
}

#[test]
fn the_bound_is_true_and_close() {
    landscapes::<PLANE>(no_site_beats_the_bound);
    landscapes::<SPHERE>(no_site_beats_the_bound);
}

fn no_site_beats_its_cell<const D: usize>(landscape: &Landscape<D>, rng: &mut SeededRng) {
    let blocks = landscape.instance.cloud.blocks();
    let all: Vec<u32> = (0..landscape.quadtree().terrain.block_count() as u32).collect();
    for _ in 0..60 {
        let rect = part_of(landscape.instance.domain, rng);
        let shape = Shape::of(&rect);
        let (gains, quarters) =
            landscape.quadtree().terrain.gains_by_quarter(&shape, &all, 0.0, 0.0);
        let mut kept = Dual { prices: vec![[0.0; 4]; blocks.len()], ..landscape.dual.clone() };
        for &entry in &gains.blocks {
            match (entry as usize).checked_sub(blocks.len()) {
                None => kept.prices[entry as usize] = landscape.dual.prices[entry as usize],
                Some(cut) => landscape.dual.cuts[cut].members.iter().for_each(|&(point, _)| {
                    kept.prices.as_flattened_mut()[point as usize] =
                        landscape.dual.price(point as usize);
                }),
            }
        }
        for chart in grid(rect, 6) {
            let site = site_at(chart);
            let gain = plain_gain(landscape, site);
            let quarter =
                usize::from(chart.x >= shape.chart.x) + 2 * usize::from(chart.y >= shape.chart.y);
            assert!(gain <= quarters[quarter] + 1e-12, "{rect:?}: {gain} > {quarters:?}");
            assert!(gain <= gains.bound + 1e-12, "{rect:?}: {gain} > {}", gains.bound);
            assert_eq!(
                plain_gain(&Landscape { dual: &kept, ..*landscape }, site),
                gain,
                "{rect:?}"
            );
        }
    }
}

#[test]
fn a_cell_bounds_its_sites_and_keeps_the_points_that_reach_them() {
    landscapes::<PLANE>(no_site_beats_its_cell);
    landscapes::<SPHERE>(no_site_beats_its_cell);
}

/// Points on a line through a thin cell leave its tangents no slack, so only the allowance keeps
/// the bound above the gain. Each price barely reaches the cell, where rounding tells most.
#[test]
fn single_precision_rounds_outwards() {
    for case in 0..300 {
        let rng = &mut seeded_rng(case, &[]);
        let mut row = |_| [rng.random_range(-1.0..0.5), 0.0, 1e-4f64.powf(rng.random())];
        let rows: Vec<_> = (0..1 + case % 60).map(&mut row).collect();
        let demand =
            Demand::from_rows(Metric::Euclidean, rows.into_iter().chain([[1.0, 0.0, 1.0]]))
                .unwrap();
        let problem = Problem::new(&demand, 1).unwrap();
        let frame = Frame::<PLANE>::new(&problem);
        let (cloud, domain) = (frame.cloud(), Rect::covering(frame.domain()));
        let mut rect = domain;
        rect.low[0] =
            domain.high[0] - rng.random_range(0.05..0.2) * (domain.high[0] - domain.low[0]);
        let (site, beyond) = (rect.low, 1.0 + 1e-9f64.powf(rng.random()));
        let dual = Dual::from_fn(cloud, |_, spot| spot.weight * (site[0] - spot.at[0]) * beyond);
        let discs = Discs { blocks: cloud.blocks(), prices: &dual.prices };
        let (small, shape) = (SmallDiscs::new(discs, domain).unwrap(), Shape::<PLANE>::of(&rect));
        let all = Vec::from_iter(0..cloud.blocks().len() as u32);
        assert!(small.suits(&shape, all.len()));
        let (rough_centre, rough) =
            vectorized!(simd => small.sums(simd, &shape, &all, &mut Vec::new()));
        let (centre, corners) =
            vectorized!(simd => discs.sums(simd, &shape, &all, &mut Vec::new()));
        assert!(rough_centre <= centre);
        for (rough, fine) in rough.into_iter().zip(corners) {
            assert!(
                (fine..fine + 1e-4 * cloud.total_weight()).contains(&rough),
                "{case}: {rough}, {fine}"
            );
        }
    }
}

fn climbs_are_valued_truly<const D: usize>(landscape: &Landscape<D>, _: &mut SeededRng) {
    let climber = Climber::new(*landscape);
    for chart in grid(landscape.instance.domain, 4) {
        let peak = climber.climb(Peak { at: site_at(chart), chart, value: 0.0 }, 1e-6);
        assert!((peak.value - plain_value(landscape, peak.chart)).abs() < 1e-7);
        assert!(peak.value >= plain_value(landscape, chart) - 1e-7);
    }
}

#[test]
fn a_climb_ends_no_lower_and_at_the_plain_value() {
    landscapes::<PLANE>(climbs_are_valued_truly);
    landscapes::<SPHERE>(climbs_are_valued_truly);
}

fn shaving_keeps_the_bound_true<const D: usize>(landscape: &Landscape<D>, _: &mut SeededRng) {
    let sites = || grid(landscape.instance.domain, 50);
    let highest = |landscape: &Landscape<D>| {
        sites().map(|chart| plain_value(landscape, chart)).fold(0.0, f64::max)
    };
    let floor = 0.7 * highest(landscape);
    let focus = Focus { floor, tolerance: 0.02 * floor, enough: 0.0, keep_from: floor };
    let priced = landscape.price(&focus, &Unmonitored);
    let dual = Climber::new(*landscape).shaved(&priced.peaks, floor);
    let shaved = Landscape { dual: &dual, ..*landscape };
    for i in 0..landscape.instance.cloud.len() {
        assert!((0.0..=landscape.dual.price(i)).contains(&dual.price(i)));
    }
    // A lower price may also spare a site a toll, so with cuts a peak can stay above the level.
    for peak in priced.peaks.iter().filter(|_| dual.cuts.is_empty()) {
        assert!(plain_value(&shaved, peak.chart) <= floor.max(shaved.bonus(peak.chart)) + 1e-9);
    }
    assert!(
        shaved.price_again(priced, &focus, &Unmonitored).upper()
            >= highest(&shaved) * (1.0 - 1e-12)
    );
}

#[test]
fn shaved_peaks_are_level_and_the_second_bound_is_true() {
    landscapes::<PLANE>(shaving_keeps_the_bound_true);
    landscapes::<SPHERE>(shaving_keeps_the_bound_true);
}
