//! Random studies, rich in ties and in limits that are only just met.

use std::fmt;

use pmedian::{Demand, HowMany, Metric, Point, Site, Study, Unit};
use pmedian::{DistanceTable, Network, Road, RoadUnit, StudyBuilder, TableColumn};
use pmedian_geom::seeded_rng;
use rand::{Rng, RngExt};

use crate::mix::{Limit, Mix, Opening, Sites};

/// How often a patient monitor is asked before it stops a solve.
const PATIENCE: usize = 30_000;
/// The most rows that the brute force takes.
const TINY: usize = 6;

pub(crate) struct Case {
    pub(crate) seed: u64,
    pub(crate) study: Study,
    pub(crate) how_many: HowMany,
    pub(crate) gap: f64,
    pub(crate) patience: usize,
}

pub(crate) fn pick<T: Copy>(rng: &mut impl Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

/// Where a case's positions lie.
struct Map {
    metric: Metric,
    corner: Point,
    side: f64,
    on_lattice: bool,
}

impl Map {
    fn random(rng: &mut impl Rng, sphere: bool) -> Self {
        let on_lattice = rng.random();
        if !sphere {
            let side = pick(rng, &[4.0, 4.0, 4.0, 20.0, 100.0, 1e-7, 3e5, 1e12, 1e-40, 1e40]);
            let offset = side * pick(rng, &[0.0, 0.0, -0.5, 1e5]);
            return Self {
                metric: Metric::Euclidean,
                corner: Point::new(offset, offset),
                side,
                on_lattice,
            };
        }
        let side = pick(rng, &[1e-4, 0.2, 4.0, 4.0, 40.0, 180.0]);
        let (west, south) =
            (pick(rng, &[7.0, -180.0, 180.0 - 0.5 * side]), pick(rng, &[45.0, -90.0, -0.5 * side]));
        let metric = Metric::GreatCircle(pick(rng, &[Unit::Kilometres, Unit::Miles]));
        Self { metric, corner: Point::new(west, f64::min(south, 90.0 - side)), side, on_lattice }
    }

    fn point(&self, rng: &mut impl Rng) -> Point {
        let [x, y] = [(); 2].map(|()| match self.on_lattice {
            true => f64::from(rng.random_range(0..5)) / 4.0,
            false => rng.random(),
        });
        Point::new(self.corner.x + self.side * x, self.corner.y + self.side * y)
    }

    /// A typical distance.
    fn length(&self) -> f64 {
        self.side * if self.metric == Metric::Euclidean { 0.5 } else { 40.0 }
    }
}

/// Rounded up, unless that would change its size.
fn whole(amount: f64) -> f64 {
    if amount < 1e-3 { amount } else { amount.ceil() }
}

/// Weights or loads, of which the first is positive.
fn amounts(rng: &mut impl Rng, rows: usize) -> Vec<f64> {
    let (kind, scale) =
        (rng.random_range(0..6), pick(rng, &[1.0, 1.0, 1.0, 1.0, 1.0, 1e-9, 1e9, 1e-40, 1e40]));
    let amount = |row| match kind {
        0 => 1.0,
        1 | 2 => f64::from(rng.random_range(u8::from(row == 0)..6)),
        3 => rng.random_range(0.1..5.0),
        4 => 10f64.powf(rng.random_range(-6.0..6.0)),
        _ => {
            if row == 0 {
                40.0
            } else {
                0.1 * f64::from(rng.random_range(1..30))
            }
        }
    };
    (0..rows).map(amount).map(|amount| scale * amount).collect()
}

fn with_table(
    rng: &mut impl Rng,
    study: StudyBuilder,
    rows: usize,
    sites: usize,
    length: f64,
) -> StudyBuilder {
    let (listed, whole) = (pick(rng, &[1.0, 0.85, 0.5]), rng.random());
    let mut distance = |_| match 2.0 * length * rng.random::<f64>() {
        _ if !rng.random_bool(listed) => f64::INFINITY,
        distance => {
            if whole {
                distance.round()
            } else {
                distance
            }
        }
    };
    let columns = (0..sites).map(|_| TableColumn::dense((0..rows).map(&mut distance).collect()));
    study.table(DistanceTable::new(rows, columns.collect()).unwrap())
}

/// A ring that runs one way, with short cuts.
fn with_roads(rng: &mut impl Rng, study: StudyBuilder, rows: usize, sites: usize) -> StudyBuilder {
    let (nodes, step) = (rows as u32 + 3, pick(rng, &[60_000, 41_777]));
    let road = |from| {
        let to = if from < nodes { (from + 1) % nodes } else { rng.random_range(0..nodes) };
        Road { from: from % nodes, to, length: step * rng.random_range(0..6) }
    };
    let roads = (0..3 * nodes).map(road).collect();
    let [points, sites] =
        [rows, sites].map(|count| (0..count).map(|_| rng.random_range(0..nodes)).collect());
    study.roads(Network::new(nodes as usize, roads, RoadUnit::Minutes, points, sites).unwrap())
}

/// A maximum distance that is often just that of some pair, or at which two circles touch.
pub(crate) fn max_distance(rng: &mut impl Rng, study: &Study, length: f64) -> f64 {
    let (row, other) =
        (rng.random_range(0..study.weights().len()), study.demand().unwrap().points()[0]);
    let exact = match study.candidates() {
        Some(sites) => {
            study.distance(pmedian::Placement::Candidate(rng.random_range(0..sites.len())), row)
        }
        None => 0.5 * study.distance(pmedian::Placement::Anywhere(other), row),
    };
    let (exact, loose) = (exact.min(1e3 * length), length * rng.random_range(0.2..1.5));
    pick(
        rng,
        &[exact, exact, exact, exact * (1.0 - 1e-9), exact * (1.0 + 1e-9), loose, loose, loose],
    )
}

impl Case {
    pub(crate) fn patient(study: Study, how_many: HowMany) -> Self {
        Self { seed: 0, study, how_many, gap: 1e-6, patience: PATIENCE }
    }

    /// A case of the seed's [`Mix`].
    pub(crate) fn random(seed: u64) -> Self {
        let (rng, mix) = (&mut seeded_rng(seed, &[]), Mix::of(seed));
        let (listed, sphere) = match mix.sites {
            Sites::Anywhere { sphere } => (false, sphere),
            Sites::Candidates { sphere } => (true, sphere),
            Sites::Table | Sites::Roads => (true, false),
        };
        let (has_capacity, split) = match mix.limit {
            Limit::Capacity { split } | Limit::Both { split } => (true, split),
            Limit::None | Limit::Distance | Limit::ServiceLevel => (false, rng.random()),
        };
        let (map, large) = (Map::random(rng, sphere), rng.random_bool(0.15));
        let rows = if large { rng.random_range(12..40) } else { rng.random_range(1..=TINY) };
        let points: Vec<Point> = (0..rows).map(|_| map.point(rng)).collect();
        let weights = amounts(rng, rows);
        let loads = if rng.random_bool(0.25) { amounts(rng, rows) } else { weights.clone() };
        let fixed = usize::from(mix.has_fixed) * rng.random_range(1..=2);
        let candidates = if large { rows } else { rng.random_range(1..=6) } * usize::from(listed);
        let most_new = if large {
            7
        } else if listed {
            candidates.min(4)
        } else {
            3
        };
        let new = rng.random_range(usize::from(fixed == 0)..=most_new);

        let rate = pick(rng, &[1.0, 1.0, 1.0, 0.1, 3.0, 1e-6]);
        let length = if mix.sites == Sites::Roads { 4.0 } else { map.length() };
        let has_opening_cost = mix.opening != Opening::None;
        let fair_load = loads.iter().sum::<f64>() / (fixed + new) as f64;
        let fair_cost = rate * length * weights.iter().sum::<f64>() / (fixed + new + 1) as f64;
        let (alike, on_rows) = (rng.random_bool(0.6), rng.random());
        let mut terms = || {
            let spare = pick(rng, &[1.0, 1.0, 1.0 - 1e-7, 0.8, 1.1, 1.3, 1.5, 2.0]);
            let capacity =
                pick(rng, &[spare * fair_load, spare * fair_load, whole(spare * fair_load)]);
            let capacity = if rng.random_bool(0.08) {
                pick(rng, &[None, Some(0.0), Some(loads[0])])
            } else {
                Some(capacity)
            };
            let cost = fair_cost * pick(rng, &[0.02, 0.3, 0.7, 1.0, 50.0]);
            let cost = f64::from(has_opening_cost) * if rng.random() { whole(cost) } else { cost };
            Site::default().with_capacity(capacity.filter(|_| has_capacity)).with_opening_cost(cost)
        };
        let common = terms();
        let mut sites: Vec<Site> =
            (0..fixed + candidates).map(|_| if alike { common } else { terms() }).collect();
        for (index, site) in sites.iter_mut().enumerate() {
            site.position = Some(if on_rows { points[index % rows] } else { map.point(rng) });
        }

        let study = Study::builder(Demand::new(map.metric, points, weights).unwrap());
        let study = study.loads(loads).fixed(sites[..fixed].to_vec()).rate(rate).split(split);
        let study = match listed {
            true => study.candidates(sites[fixed..].to_vec()).round_down(rng.random_bool(0.25)),
            false => study
                .capacity(common.capacity.filter(|&room| room > 0.0))
                .opening_cost(common.opening_cost),
        };
        let mut study = match mix.sites {
            Sites::Table => with_table(rng, study, rows, sites.len(), length),
            Sites::Roads => with_roads(rng, study, rows, sites.len()),
            _ => study.detour(pick(rng, &[1.0, 1.0, 1.3])),
        }
        .build()
        .unwrap();
        if matches!(mix.limit, Limit::Distance | Limit::Both { .. } | Limit::ServiceLevel) {
            let level =
                (mix.limit == Limit::ServiceLevel).then(|| pick(rng, &[50.0, 80.0, 99.0, 0.0]));
            let limited = study.to_builder().max_distance(max_distance(rng, &study, length));
            study = limited.service_level(level).build().unwrap();
        }
        let how_many = match mix.opening {
            Opening::WithoutCount => HowMany::Cheapest,
            _ if study.has_limit() && rng.random_bool(0.15) => HowMany::Fewest,
            _ => HowMany::Exactly(fixed + new),
        };
        let patience = if rng.random_bool(0.3) {
            2f64.powf(rng.random_range(0.0..12.0)) as usize - 1
        } else {
            PATIENCE
        };
        Self { seed, study, how_many, gap: pick(rng, &[1e-6, 1e-6, 1e-6, 1e-8, 1e-2]), patience }
    }

    pub(crate) fn is_tiny(&self) -> bool {
        self.study.weights().len() <= TINY
    }

    pub(crate) fn is_patient(&self) -> bool {
        self.patience == PATIENCE
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { seed, study, how_many, gap, patience } = self;
        write!(out, "seed {seed}: {how_many:?}, gap {gap}, stopped after {patience}, ")?;
        if self.is_tiny() {
            write!(out, "{study:?}")
        } else {
            write!(out, "{} rows, {:?}", study.weights().len(), Mix::of(*seed))
        }
    }
}
