//! Trials of one kind, one after another, and what they tell each other.

use pmedian_certificate::CoverProof;
use pmedian_model::study::geom::{Monitor, Progress, seeded_rng};

use crate::effort::Effort;
use crate::ground::Ground;
use crate::plan::Sites;
use crate::trial::{Trial, Verdict};
use crate::{Aim, Settings};

/// A radius that is proven too short.
#[derive(Clone, Default)]
pub(crate) struct Floor {
    pub(crate) radius: f64,
    pub(crate) proof: Option<CoverProof>,
}

/// What a lane knows during a turn.
#[derive(Clone)]
pub(crate) struct Known<'a> {
    pub(crate) ground: &'a Ground<'a>,
    pub(crate) settings: Settings,
    pub(crate) best: Sites,
    /// The longest radius that is proven too short.
    pub(crate) least: f64,
    /// The radius of the model's limit on distance.
    limit: f64,
}

/// A radius that reaches all that the limit allows, and whose claim is beyond the limit.
pub(crate) fn limit_radius(ground: &Ground) -> f64 {
    let Some(limit) = ground.model.costs.limit else { return f64::INFINITY };
    let mut radius = ground.radius_of(limit.reach().next_up());
    let mut step = 1e-13 * radius.max(1e-290);
    while ground.claim(radius) <= limit.distance {
        (radius, step) = (radius + step, 2.0 * step);
    }
    radius
}

impl<'a> Known<'a> {
    pub(crate) fn new(ground: &'a Ground<'a>, settings: Settings, best: Sites) -> Self {
        Self { ground, settings, best, least: 0.0, limit: limit_radius(ground) }
    }

    pub(crate) fn report(&self, monitor: &dyn Monitor) {
        let Self { ground, settings, .. } = self;
        let (longest, bound) = (ground.distance(self.best.longest), ground.claim(self.least));
        if longest.is_finite() && longest <= ground.model.reach() {
            tracing::info!("cover: the longest distance is {longest}, and at least {bound}");
            let p = ground.model.fixed + ground.new;
            monitor.report(Progress::new(p, longest, settings.proves.then_some(bound)));
        }
    }

    /// The radius whose trial ends the work if it fails.
    pub(crate) fn decisive(&self) -> f64 {
        let (ground, longest) = (self.ground, self.ground.distance(self.best.longest));
        match self.settings.aim {
            Aim::Least { gap } => self.limit.min(ground.radius_of(longest * (1.0 - 0.8 * gap))),
            Aim::WithinLimit => self.limit,
        }
    }

    pub(crate) fn is_settled(&self) -> bool {
        let decisive = self.decisive();
        self.least >= decisive || self.best.longest < decisive
    }

    /// The radius that is this share of the way from one to another, as distances go.
    pub(crate) fn between(&self, low: f64, high: f64, share: f64) -> f64 {
        let [from, to] = [low, high].map(|radius| self.ground.distance(radius));
        if to.is_infinite() {
            return high;
        }
        self.ground.radius_of(from + share * (to - from)).max(low.next_up()).min(high)
    }
}

/// Lane 0 only searches.
pub(crate) struct Lane {
    number: u64,
    pub(crate) trial: Option<Trial>,
    /// The next trial starts from the last one, or else from these rows.
    last: Option<Trial>,
    rows: Vec<u32>,
    trials: u64,
    pub(crate) floor: Floor,
    pub(crate) is_stuck: bool,
}

impl Lane {
    pub(crate) fn new(number: u64, rows: &[u32]) -> Self {
        let (rows, floor) = (rows.to_vec(), Floor::default());
        Self { number, trial: None, last: None, rows, trials: 0, floor, is_stuck: false }
    }

    /// Until its first trial, this lane takes the other's rows.
    pub(crate) fn follow(&mut self, other: &Self) {
        if self.trials == 0 {
            self.rows.clone_from(other.trial.as_ref().map_or(&other.rows, |trial| &trial.kept));
        }
    }

    pub(crate) fn goes_on(&self, known: &Known, effort: &Effort) -> bool {
        !effort.is_spent() && !known.is_settled() && !self.is_stuck
    }

    pub(crate) fn drop_trial(&mut self) {
        if let Some(trial) = self.trial.take() {
            self.rows.clone_from(&trial.kept);
            self.last = Some(trial);
        }
    }

    /// Goes on with the trial in hand if it still matters, or else starts one at this radius.
    /// Returns whether it found a cover, once it has ended.
    pub(crate) fn run(
        &mut self,
        known: &mut Known,
        radius: f64,
        effort: &mut Effort,
    ) -> Option<bool> {
        let (ground, decisive) = (known.ground, known.decisive());
        if self.trial.as_ref().is_some_and(|it| it.radius <= known.least || it.radius > decisive) {
            self.drop_trial();
        }
        if self.trial.is_none() {
            self.trials += 1;
            let rng = seeded_rng(known.settings.seed, &[self.number, self.trials]);
            let kind = (radius, self.number > 0);
            self.trial =
                Trial::new(ground, kind, (&self.rows, self.last.take()), &known.best, rng, effort);
        }
        let trial = self.trial.as_mut()?;
        let (radius, verdict) = (trial.radius, trial.run(ground, &mut known.best, effort));
        let is_covered = matches!(verdict, Verdict::Covered);
        match verdict {
            Verdict::Open => return None,
            Verdict::Covered => {}
            Verdict::Stuck => self.is_stuck = true,
            Verdict::Impossible(proof) => {
                known.least = ground.widened(radius, &proof.rows);
                self.floor = Floor { radius: known.least, proof: Some(proof) };
            }
        }
        self.drop_trial();
        Some(is_covered)
    }
}
