//! What would give a plan to a study that has none. A plan has been found for each remedy.

use std::time::Duration;

use pmedian_geom::{Monitor, Quiet};
use pmedian_relaxation::FIRST_EFFORT;
use pmedian_siting::{Attempt, Search};
use pmedian_study::{Count, Objective, Placement, Plan, Site, Study, StudyBuilder};

use crate::clock::{Clock, least_time};
use crate::covering::{Try, searched};
use crate::least::{Counts, Trial, least_p};
use crate::longest::Longest;
use crate::obstacle::{has_no_plan_at_any_p, useful_counts};
use crate::{Method, Options};

/// A remedy is brought down towards the limit that fails by this many halvings.
const HALVINGS: usize = 7;
/// A distance is given to four digits, so it is proven to this share of it.
const DISTANCE_GAP: f64 = 1e-4;

/// A search that ends within this time is made even after the clock has run out.
const NO_TIME: Duration = Duration::from_millis(20);

/// Looks for looser limits under which a plan is found.
pub(crate) struct Adviser<'a> {
    pub(crate) count: Count,
    pub(crate) clock: Clock<'a>,
}

impl Adviser<'_> {
    fn has_time_for(&self, study: &Study) -> bool {
        least_time(study) <= NO_TIME || !self.clock.should_stop()
    }

    fn attempt(&self, study: &Study, count: Count) -> Option<Attempt> {
        let how = Try { seed: 0, effort: FIRST_EFFORT, persists: false };
        self.has_time_for(study).then(|| searched(study, count, how, &Quiet(&self.clock)))?
    }

    pub(crate) fn plan(&self, study: StudyBuilder) -> Option<Plan> {
        let study = study.build().ok().filter(|_| !self.clock.should_stop())?;
        self.attempt(&study, self.count)?.ok()
    }

    /// The rows that a good try cannot serve.
    pub(crate) fn left_out(&self, study: &Study) -> Vec<usize> {
        if !self.has_time_for(study) {
            return Vec::new();
        }
        let attempt = Search::new(study, self.count).find(0, FIRST_EFFORT, &Quiet(&self.clock));
        attempt.err().map(|unserved| unserved.rows).unwrap_or_default()
    }

    /// A plan that serves as much as it can within the maximum distance.
    pub(crate) fn covering(&self, study: &Study) -> Option<Plan> {
        let builder = study.to_builder().objective(Objective::Coverage).unserved_costs(None);
        self.plan(builder.service_level(None).tiers(Vec::new()))
    }

    /// A maximum distance that would do, and whether it is proven to be the least.
    pub(crate) fn distance(&self, study: &Study) -> Option<(f64, bool)> {
        let limit = study.max_distance().filter(|_| self.has_time_for(study))?;
        let unlimited = study.to_builder().max_distance(None);
        if study.may_leave_unserved() {
            let serving = unlimited.objective(Objective::Cost).unserved_costs(None);
            let longest = self.plan(serving.service_level(None))?.max_distance();
            let does = |distance| self.plan(study.to_builder().max_distance(distance)).is_some();
            return Some((least_enough(limit, longest, does), false));
        }
        // Under the objective of the longest distance, the maximum distance is not the level's.
        let level = study.service_level().filter(|_| study.objective() == Objective::Cost);
        let centre = unlimited.objective(Objective::Longest).service_level(level).build().ok()?;
        let (options, quiet) = (Options::default().with_gap(DISTANCE_GAP), Quiet(&self.clock));
        let clock = Clock::start(self.clock.left(), &quiet);
        let longest = Longest::search(&centre, self.count, &options, 1.0, &clock);
        let least = longest.plan.as_ref()?.value();
        // A row may be beyond a limit by its rounding.
        let enough = rounded_up((least - study.slack_at(least)).max(limit));
        Some((enough, longest.is_proven() && least > limit))
    }

    pub(crate) fn capacity(&self, study: &Study) -> Option<f64> {
        let (load, _) = study.has_capacity().then(|| study.load_and_capacity(self.count))?;
        let roomy = self.plan(with_least_capacity(study, load))?;
        let limited = roomy.facilities().iter().filter(|facility| facility.capacity.is_some());
        let heaviest = limited.map(|facility| facility.load).fold(0.0, f64::max);
        let even = load / roomy.facilities().len() as f64;
        let does = |capacity| self.plan(with_least_capacity(study, capacity)).is_some();
        Some(least_enough(even.min(heaviest) * 0.999, heaviest, does))
    }

    /// The most that the least loads may be.
    pub(crate) fn min_load(&self, study: &Study) -> Option<f64> {
        let capped =
            |most: f64| with_sites(study, |site| site.with_min_load(site.min_load.min(most)));
        study.has_min_load().then(|| self.plan(capped(0.0)))??;
        let sites = study.candidates().unwrap_or_default().iter();
        let (mut low, mut high) =
            (0.0, sites.fold(study.anywhere().min_load, |most, it| it.min_load.max(most)));
        high = high.min(2.0 * study.load_and_capacity(self.count).0);
        for _ in 0..HALVINGS {
            let middle = rounded_up(f64::midpoint(low, high));
            if self.plan(capped(middle)).is_some() { low = middle } else { high = middle }
        }
        Some(low)
    }

    pub(crate) fn max_new(&self, study: &Study) -> Option<usize> {
        let given = study.max_new()?;
        let plan = self.plan(study.to_builder().max_new(None))?;
        let is_new = |at: &Placement| study.site(*at).closing_cost.is_none();
        let new = plan.new_placements().into_iter().filter(is_new).count();
        // A plan may open fewer than were asked for, and yet the limit must allow for them all.
        let asked = if let Count::Exactly(p) = self.count { p } else { 0 };
        let today = study.candidates().into_iter().flatten().filter_map(|site| site.closing_cost);
        let enough = new.max(asked.saturating_sub(study.fixed().len() + today.count()));
        let does = |&most: &usize| self.plan(study.to_builder().max_new(most)).is_some();
        (given.saturating_add(1)..enough).take(HALVINGS).find(does).or(Some(enough))
    }

    pub(crate) fn source_capacity(&self, study: &Study) -> Option<f64> {
        let least = study.sources().iter().filter_map(|source| source.capacity).reduce(f64::min)?;
        let does = |least: f64| {
            let raised = study
                .sources()
                .iter()
                .map(|it| it.with_capacity(it.capacity.map(|own| own.max(least))));
            self.plan(study.to_builder().sources(raised.collect())).is_some()
        };
        does(study.total_weight()).then(|| least_enough(least, study.total_weight(), does))
    }

    pub(crate) fn distance_and_capacity(&self, study: &Study) -> Option<(f64, f64)> {
        study.max_distance()?;
        let capacity = self.capacity(&study.to_builder().max_distance(None).build().ok()?)?;
        Some((self.distance(&with_least_capacity(study, capacity).build().ok()?)?.0, capacity))
    }

    pub(crate) fn more_facilities(&self, study: &Study) -> Option<usize> {
        let Count::Exactly(p) = self.count else { return None };
        let (fewest, most) = useful_counts(study).into_inner();
        let range = fewest.max(p + 1)..=most;
        if range.is_empty() || has_no_plan_at_any_p(study) {
            return None;
        }
        let try_p = |p, _: Option<&()>, _: &Options| {
            let reaches = self.attempt(study, Count::Exactly(p)).is_some_and(|it| it.is_ok());
            Ok(Trial { p, reaches, is_too_few: false, result: () })
        };
        let quick = Options::default().with_method(Method::Search);
        let (best, _) =
            least_p(Counts { range, more_may_spoil: false }, &quick, &self.clock, try_p).ok()?;
        best.reaches.then_some(best.p)
    }
}

/// The study in which every capacity is at least this.
fn with_least_capacity(study: &Study, least: f64) -> StudyBuilder {
    with_sites(study, |site| site.with_capacity(site.capacity.map(|capacity| capacity.max(least))))
}

/// The study with a change to each fixed site, to each candidate, and to a facility anywhere.
pub(crate) fn with_sites(study: &Study, change: impl Fn(Site) -> Site) -> StudyBuilder {
    let changed = |sites: &[Site]| sites.iter().copied().map(&change).collect();
    let mut builder = study.to_builder().fixed(changed(study.fixed()));
    if let Some(candidates) = study.candidates() {
        builder = builder.candidates(changed(candidates));
    }
    let Site { opening_cost, capacity, handling_cost, min_load, .. } = change(study.anywhere());
    builder
        .opening_cost(opening_cost)
        .capacity(capacity)
        .handling_cost(handling_cost)
        .min_load(min_load)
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
    let rounded =
        |step: i32| format!("{:.3e}", value * (1.0 + 5e-5 * f64::from(step))).parse().ok();
    (0..=20).filter_map(rounded).find(|&near| near >= value).unwrap_or(value)
}
