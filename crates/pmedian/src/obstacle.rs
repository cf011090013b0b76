//! Why a study has no plan.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use pmedian_geom::{Point, Problem};
use pmedian_model::Model;
use pmedian_study::{Count, Placement, Site, SiteCount, Study};
use rayon::prelude::*;

use crate::clock::Clock;
use crate::remedies::Adviser;
use crate::{Cause, Obstacle};

pub(crate) fn find(study: &Study, count: Count, clock: &Clock) -> Obstacle {
    let adviser = |share: f64| Adviser { count, clock: clock.share(share) };
    // The cause matters most, so it is sought before the remedies can use up the time.
    let does = |looser| adviser(0.3).plan(looser).is_some();
    let is_barred = study.has_areas() && does(study.to_builder().without_areas());
    let of_sites = if !study.site_counts().is_empty()
        && does(study.to_builder().site_counts(Vec::new()))
    {
        Some(Cause::SiteCounts)
    } else {
        (study.budget().is_some() && does(study.to_builder().budget(None))).then_some(Cause::Budget)
    };
    let enough_min_load = adviser(0.4).min_load(study);
    let enough_max_new = adviser(0.4).max_new(study);
    let enough_source_capacity = adviser(0.4).source_capacity(study);
    let of_sites = (enough_min_load.map(|_| Cause::MinLoad))
        .or(enough_max_new.map(|_| Cause::MaxNew))
        .or(enough_source_capacity.map(|_| Cause::SourceCapacity))
        .or(of_sites);
    let covering = adviser(0.3).covering(study);
    let (mut distance, mut enough_capacity) =
        (adviser(0.5).distance(study), adviser(0.5).capacity(study));
    let adviser = adviser(1.0);
    let enough_p = adviser.more_facilities(study);
    let evident = evident_cause(study, count);
    let of_areas = is_barred.then(|| (Cause::Areas, evident.clone().map_or(Vec::new(), |it| it.1)));
    let (cause, rows) = of_areas.or(evident).unwrap_or_else(|| {
        let has_level = !study.allowances().is_empty();
        let without_tiers = || study.to_builder().tiers(Vec::new());
        let cause = of_sites.unwrap_or_else(|| match distance {
            Some(_) if has_level && study.tiers().is_empty() => Cause::ServiceLevel,
            _ if !study.tiers().is_empty() && adviser.plan(without_tiers()).is_some() => {
                Cause::ServiceLevel
            }
            Some(_) => Cause::MaxDistance,

            None if study.has_capacity() => Cause::Packing,
            None if study.has_min_load() => Cause::MinLoad,
            None if has_level && study.tiers().is_empty() => Cause::Unreachable,
            None if has_level => Cause::ServiceLevel,
            None if study.limit().is_some() => Cause::MaxDistance,
            None => Cause::Unreachable,
        });
        let uncovered = covering.as_ref().filter(|_| cause == Cause::MaxDistance).map(|plan| {
            let rows = plan.unserved().iter().map(|&(row, _)| row as usize);
            rows.filter(|&row| study.has_demand(row)).collect::<Vec<_>>()
        });
        (
            cause,
            uncovered.filter(|rows| !rows.is_empty()).unwrap_or_else(|| adviser.left_out(study)),
        )
    });
    let is_hopeless = enough_p.is_none() && distance.is_none() && enough_capacity.is_none();
    let both = is_hopeless.then(|| adviser.distance_and_capacity(study)).flatten();
    if let Some((enough, capacity)) = both {
        (distance, enough_capacity) = (Some((enough, false)), Some(capacity));
    }
    Obstacle {
        cause,
        rows,
        enough_p,
        enough_distance: distance.map(|(distance, _)| distance),
        is_least_distance: distance.is_some_and(|(_, is_least)| is_least),
        covered_share: covering.map(|plan| (plan.served_weight() / study.total_weight()).min(1.0)),
        enough_capacity,
        enough_min_load,
        enough_max_new,
        enough_source_capacity,
        does_without_areas: is_barred,
        needs_both: both.is_some(),
        ended_by_itself: false,
    }
}

/// Whether a glance shows that no number of facilities will do.
pub(crate) fn has_no_plan_at_any_p(study: &Study) -> bool {
    evident_cause(study, Count::Free).is_some()
}

/// From the fewest facilities that could hold the load to the most that could be of use.
pub(crate) fn useful_counts(study: &Study) -> RangeInclusive<usize> {
    let fixed = study.fixed().len();
    let (kept, shut) = kept_and_shut(study);
    let listed = study.candidates().filter(|_| !study.places_anywhere());
    let most = listed.map_or(Problem::MAX_P, |all| fixed + all.len() - shut);
    let fewest = (fixed + kept).max(1);
    let most = most.min(Problem::MAX_P).max(fewest);
    let fits = |count: Count| too_many(study, count).is_none() && !study.lacks_ground(count);
    let most = first_not(fewest + 1, most + 1, |p| fits(Count::Exactly(p))) - 1;
    first_not(fewest, most, |p| is_overloaded(study, Count::Exactly(p)))..=most
}

/// How many candidates must be open, and how many must be shut, each by a rule of its own.
fn kept_and_shut(study: &Study) -> (usize, usize) {
    let settled = |is_settled: fn(&SiteCount) -> bool| {
        let rules = study.site_counts().iter().chain(study.terms().areas.barred());
        let rules = rules.filter(|rule| is_settled(rule));
        rules.flat_map(|rule| &rule.candidates).collect::<BTreeSet<_>>().len()
    };
    (settled(|it| *it.open.start() == it.candidates.len()), settled(|it| *it.open.end() == 0))
}

/// The first number from `low` of which something stops being true, or else `high`.
fn first_not(mut low: usize, mut high: usize, holds: impl Fn(usize) -> bool) -> usize {
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

/// What plainly rules out so many facilities, and any more.
fn too_many(study: &Study, count: Count) -> Option<Cause> {
    let passes = |amount: f64, limit: f64| amount > limit * (1.0 + Study::ROUNDING);
    let load = || study.loads().iter().sum::<f64>() * (1.0 + Study::ROUNDING);
    if study.budget().is_some_and(|budget| passes(study.least_opening_cost(count), budget)) {
        Some(Cause::Budget)
    } else if study.needs_too_many_new(count) {
        Some(Cause::MaxNew)
    } else {
        (study.has_min_load() && passes(study.least_total_load(count), load()))
            .then_some(Cause::MinLoad)
    }
}

fn is_overloaded(study: &Study, count: Count) -> bool {
    let (load, capacity) = study.load_and_capacity(count);
    !study.may_leave_unserved() && load > capacity * (1.0 + 2.0 * Study::ROUNDING)
}

/// A cause that needs no search: too small a budget, rows that no site can serve, or too little
/// capacity in all.
fn evident_cause(study: &Study, count: Count) -> Option<(Cause, Vec<usize>)> {
    let sent: f64 = study.sources().iter().map(|it| it.capacity.unwrap_or(f64::INFINITY)).sum();
    let is_short = !study.sources().is_empty()
        && !study.may_leave_unserved()
        && study.total_weight() > sent * (1.0 + 2.0 * Study::ROUNDING);
    if let Some(cause) = too_many(study, count).or(is_short.then_some(Cause::SourceCapacity)) {
        return Some((cause, Vec::new()));
    }
    if study.lacks_ground(count) {
        return Some((Cause::Areas, Vec::new()));
    }
    if let (Count::Exactly(p), Some(all)) = (count, study.candidates()) {
        let (kept, shut) = kept_and_shut(study);
        let most = if study.places_anywhere() { usize::MAX } else { all.len() - shut };
        if !(kept..=most).contains(&(p - study.fixed().len())) {
            return Some((Cause::SiteCounts, Vec::new()));
        }
    }
    let may_open = count != Count::Exactly(study.fixed().len());
    let candidates = study.candidates().filter(|_| may_open).unwrap_or_default();
    let fixed = (0..study.fixed().len()).map(Placement::Fixed);
    let sites = fixed.chain((0..candidates.len()).map(Placement::Candidate));
    let goes_anywhere = may_open && study.places_anywhere() && study.max_new() != Some(0);
    let nearest = if goes_anywhere {
        nearest_allowed(study, sites.clone())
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
    let beyond = |distance: f64| {
        let reach = study.reach_of(distance);
        rows(&|row| nearest[row] > reach)
    };
    let missed_level = study.allowances().into_iter().find_map(|allowance| {
        let far = beyond(allowance.distance);
        let far_weight: f64 = far.iter().map(|&row| study.weights()[row]).sum();
        (far_weight > allowance.far_weight * (1.0 + Study::ROUNDING)).then_some(far)
    });
    let if_due = |rows: Vec<usize>| if study.may_leave_unserved() { Vec::new() } else { rows };
    let of_rows = [
        (Cause::Unreachable, if_due(rows(&|row| nearest[row].is_infinite()))),
        (Cause::MaxDistance, if_due(study.limit().map(beyond).unwrap_or_default())),
        (Cause::ServiceLevel, missed_level.unwrap_or_default()),
        (
            Cause::HeavyRows,
            if_due(rows(&|row| study.loads()[row] > most_room * (1.0 + Study::ROUNDING))),
        ),
    ];
    of_rows.into_iter().find(|(_, rows)| !rows.is_empty()).or_else(|| {
        let (load, capacity) = study.load_and_capacity(count);
        is_overloaded(study, count).then_some((Cause::TotalCapacity { load, capacity }, Vec::new()))
    })
}

/// No more than each row's distance from these sites, or from the ground that a new facility may take.
fn nearest_allowed(study: &Study, sites: impl Iterator<Item = Placement>) -> Vec<f64> {
    let is_limited = study.limit().is_some() || !study.allowances().is_empty();
    let Some(demand) = study.demand().filter(|_| study.has_areas() && is_limited) else {
        return vec![0.0; study.weights().len()];
    };
    let model = Model::lower(study);
    let to_ground = |(&point, listed): (&Point, f64)| {
        let (ruler, at) = (model.costs.ruler, model.costs.ruler.vector(point));
        let chord =
            (0..3).zip(model.snapped(at)).map(|(k, site)| (site - at[k]).powi(2)).sum::<f64>();
        let slack = model.border.map_or(0.0, |border| border.tolerance());
        listed.min(ruler.distance((chord.sqrt() * (1.0 - 1e-9) - slack).max(0.0).powi(2)))
    };
    demand.points().par_iter().zip(nearest(study, sites)).map(to_ground).collect()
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
