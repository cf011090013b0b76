//! Why a study has no plan, and what would give it one.

use std::ops::RangeInclusive;

use pmedian_geom::{Monitor, Problem, Quiet};
use pmedian_relaxation::FIRST_EFFORT;
use pmedian_siting::{Attempt, Search};
use pmedian_study::{Count, Placement, Plan, Site, Study, StudyBuilder};

use crate::least::{Trial, least_p};
use crate::{Cause, Method, Obstacle, Options};

/// A remedy is brought down towards the limit that fails by this many halvings.
const HALVINGS: usize = 7;

pub(crate) fn find(study: &Study, count: Count, monitor: &dyn Monitor) -> Obstacle {
    let adviser = Adviser { count, monitor };
    let (mut enough_distance, mut enough_capacity) =
        (adviser.distance(study), adviser.capacity(study));
    let enough_p = match count {
        Count::Exactly(p) if !has_no_plan_at_any_p(study) => more_facilities(study, p, monitor),
        _ => None,
    };
    let (cause, rows) = evident_cause(study, count).unwrap_or_else(|| {
        let cause = match study.service_level() {
            Some(_) if enough_distance.is_some() => Cause::ServiceLevel,
            Some(_) => Cause::Unreachable,
            None if enough_distance.is_some() => Cause::MaxDistance,
            None if study.has_capacity() => Cause::Packing,
            None if study.max_distance().is_some() => Cause::MaxDistance,
            None => Cause::Unreachable,
        };
        (cause, left_out(study, count, monitor))
    });
    let is_hopeless = enough_p.is_none() && enough_distance.is_none() && enough_capacity.is_none();
    let both = is_hopeless.then(|| adviser.distance_and_capacity(study)).flatten();
    if let Some((distance, capacity)) = both {
        (enough_distance, enough_capacity) = (Some(distance), Some(capacity));
    }
    Obstacle {
        cause,
        rows,
        enough_p,
        enough_distance,
        enough_capacity,
        needs_both: both.is_some(),
        ended_by_itself: false,
    }
}

fn attempt(study: &Study, count: Count, monitor: &dyn Monitor) -> Attempt {
    Search::new(study, count).find(0, FIRST_EFFORT, &Quiet(monitor))
}

/// The rows that a good try cannot serve.
fn left_out(study: &Study, count: Count, monitor: &dyn Monitor) -> Vec<usize> {
    // Under a strict distance the search spreads what it misses by, and so misses many rows by a
    // little. Under a service level it reaches as much weight as it can.
    let is_strict = study.max_distance().is_some() && study.service_level().is_none();
    let lenient = is_strict.then(|| study.to_builder().service_level(99.999_999).build().ok());
    let rows = |study: &Study| attempt(study, count, monitor).err().map(|unserved| unserved.rows);
    lenient.flatten().as_ref().and_then(rows).or_else(|| rows(study)).unwrap_or_default()
}

/// Looks for looser limits under which a plan is found.
struct Adviser<'a> {
    count: Count,
    monitor: &'a dyn Monitor,
}

impl Adviser<'_> {
    fn plan(&self, study: StudyBuilder) -> Option<Plan> {
        let study = study.build().ok().filter(|_| !self.monitor.should_stop())?;
        attempt(&study, self.count, self.monitor).ok()
    }

    fn distance(&self, study: &Study) -> Option<f64> {
        let limit = study.max_distance()?;
        let unlimited = self.plan(study.to_builder().max_distance(None).service_level(None))?;
        let does = |distance| self.plan(study.to_builder().max_distance(distance)).is_some();
        Some(least_enough(limit, unlimited.max_distance(), does))
    }

    fn capacity(&self, study: &Study) -> Option<f64> {
        let (load, _) = study.has_capacity().then(|| study.load_and_capacity(self.count))?;
        let roomy = self.plan(with_least_capacity(study, load))?;
        let limited = roomy.facilities().iter().filter(|facility| facility.capacity.is_some());
        let heaviest = limited.map(|facility| facility.load).fold(0.0, f64::max);
        let even = load / roomy.facilities().len() as f64;
        let does = |capacity| self.plan(with_least_capacity(study, capacity)).is_some();
        Some(least_enough(even.min(heaviest) * 0.999, heaviest, does))
    }

    fn distance_and_capacity(&self, study: &Study) -> Option<(f64, f64)> {
        study.max_distance()?;
        let capacity = self.capacity(&study.to_builder().max_distance(None).build().ok()?)?;
        Some((self.distance(&with_least_capacity(study, capacity).build().ok()?)?, capacity))
    }
}

/// Whether a glance shows that no number of facilities will do.
pub(crate) fn has_no_plan_at_any_p(study: &Study) -> bool {
    evident_cause(study, Count::Free).is_some()
}

/// From the fewest facilities that could hold the load to the most that could be of use.
pub(crate) fn useful_counts(study: &Study) -> RangeInclusive<usize> {
    let fixed = study.fixed().len();
    let most = study.candidates().map_or(Problem::MAX_P, |candidates| fixed + candidates.len());
    let (mut fewest, most) = (fixed.max(1), most.min(Problem::MAX_P).max(fixed));
    let mut enough = most;
    while fewest < enough {
        let middle = fewest.midpoint(enough);
        if is_overloaded(study, Count::Exactly(middle)) {
            fewest = middle + 1
        } else {
            enough = middle
        }
    }
    fewest..=most
}

fn is_overloaded(study: &Study, count: Count) -> bool {
    let (load, capacity) = study.load_and_capacity(count);
    load > capacity * (1.0 + 2.0 * Study::ROUNDING)
}

/// A cause that needs no search: rows that no site can serve, or too little capacity in all.
fn evident_cause(study: &Study, count: Count) -> Option<(Cause, Vec<usize>)> {
    let may_open = count != Count::Exactly(study.fixed().len());
    let candidates = study.candidates().filter(|_| may_open).unwrap_or_default();
    let fixed = (0..study.fixed().len()).map(Placement::Fixed);
    let sites = fixed.chain((0..candidates.len()).map(Placement::Candidate));
    let goes_anywhere = may_open && study.candidates().is_none();
    let nearest = if goes_anywhere {
        vec![0.0; study.weights().len()]
    } else {
        nearest(study, sites.clone())
    };
    let anywhere = goes_anywhere.then_some(study.anywhere());
    let room = |site: Site| site.capacity.filter(|_| !study.splits()).unwrap_or(f64::INFINITY);
    let most_room =
        sites.map(|site| study.site(site)).chain(anywhere).map(room).fold(0.0, f64::max);

    let rows = |is_at_fault: &dyn Fn(usize) -> bool| -> Vec<usize> {
        (0..nearest.len()).filter(|&row| study.has_demand(row) && is_at_fault(row)).collect()
    };
    let far = rows(&|row| nearest[row] > study.reach());
    let far_weight: f64 = far.iter().map(|&row| study.weights()[row]).sum();
    let far = match study.far_weight() {
        Some(allowed) if far_weight <= allowed * (1.0 + Study::ROUNDING) => {
            (Cause::ServiceLevel, Vec::new())
        }
        Some(_) => (Cause::ServiceLevel, far),
        None => (Cause::MaxDistance, far),
    };
    let heavy = rows(&|row| study.loads()[row] > most_room * (1.0 + Study::ROUNDING));
    let of_rows = [
        (Cause::Unreachable, rows(&|row| nearest[row].is_infinite())),
        far,
        (Cause::HeavyRows, heavy),
    ];
    of_rows.into_iter().find(|(_, rows)| !rows.is_empty()).or_else(|| {
        let (load, capacity) = study.load_and_capacity(count);
        is_overloaded(study, count).then_some((Cause::TotalCapacity { load, capacity }, Vec::new()))
    })
}

/// Each row's distance from the nearest of these sites, which are the first so many of the study's.
fn nearest(study: &Study, sites: impl Iterator<Item = Placement>) -> Vec<f64> {
    let mut nearest = vec![f64::INFINITY; study.weights().len()];
    if let Some(table) = study.table() {
        for (row, distance) in
            table.columns()[..sites.count()].iter().flat_map(|column| column.iter())
        {
            nearest[row] = nearest[row].min(distance);
        }
    } else if let Some(demand) = study.demand() {
        let positions: Vec<_> = sites.filter_map(|site| study.site(site).position).collect();
        nearest = demand.assign(&positions).distances;
    }
    nearest.into_iter().map(|distance| study.finish(distance)).collect()
}

fn more_facilities(study: &Study, p: usize, monitor: &dyn Monitor) -> Option<usize> {
    let (fewest, most) = useful_counts(study).into_inner();
    let range = Some(fewest.max(p + 1)..=most).filter(|range| !range.is_empty())?;
    let try_p = |p, _: &Options| {
        Ok(Trial {
            p,
            reaches: attempt(study, Count::Exactly(p), monitor).is_ok(),
            is_too_few: false,
            result: (),
        })
    };
    let (best, _) =
        least_p(range, &Options::default().with_method(Method::Search), monitor, try_p).ok()?;
    best.reaches.then_some(best.p)
}

/// The study in which every capacity is at least this.
fn with_least_capacity(study: &Study, least: f64) -> StudyBuilder {
    let raise = |capacity: Option<f64>| capacity.map(|capacity| capacity.max(least));
    let raised = |sites: &[Site]| {
        sites.iter().map(|site| site.with_capacity(raise(site.capacity))).collect()
    };
    let builder = study.to_builder().fixed(raised(study.fixed()));
    match study.candidates() {
        Some(candidates) => builder.candidates(raised(candidates)),
        None => builder.capacity(raise(study.anywhere().capacity)),
    }
}

/// A short number, as near `low` as a few tries find, for which a plan exists. One does at `high`.
fn least_enough(mut low: f64, high: f64, does: impl Fn(f64) -> bool) -> f64 {
    let mut high = rounded_up(high);
    for _ in 0..HALVINGS {
        let middle = rounded_up(low.midpoint(high));
        if middle >= high {
            break;
        }
        if does(middle) { high = middle } else { low = middle }
    }
    high
}

/// To four significant digits, so that it can be typed as it is printed.
fn rounded_up(value: f64) -> f64 {
    let rounded = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
    Some(rounded(value)).filter(|&near| near >= value).unwrap_or_else(|| rounded(value * 1.001))
}
