//! The search over the radius, in three lanes: one lowers the best plan's radius, one raises the
//! bound, and one tries the radius that would close the gap.

use pmedian_model::study::geom::Monitor;

use crate::effort::Effort;
use crate::ground::Ground;
use crate::lane::{Floor, Known, Lane};
use crate::plan::Sites;
use crate::{Aim, Settings};

/// The work of the first turn, and of the longest. The lanes share what they found after each.
pub(crate) const TURNS: [u64; 2] = [100_000, 40_000_000];

/// Looks for better plans, in strides that shorten as they fail.
struct Descent {
    lane: Lane,
    /// The share of the way from the best plan to the bound.
    stride: f64,
}

impl Descent {
    fn turn(&mut self, known: &mut Known, effort: &mut Effort) {
        while self.lane.goes_on(known, effort) {
            let decisive = known.decisive();
            let radius = match known.settings.aim {
                Aim::Least { .. } => known.between(known.least, decisive, 1.0 - self.stride),
                Aim::WithinLimit => decisive,
            };
            if self.lane.run(known, radius, effort) == Some(true) {
                self.stride = (1.5 * self.stride).clamp(1e-4, 0.25);
            }
            let patience = 1000 + 20 * known.ground.new as u64;
            if let Some(trial) = &self.lane.trial
                && trial.barren_steps() > patience
                && trial.radius < decisive
                && self.stride > 0.0
            {
                self.stride = if self.stride > 1e-3 { self.stride / 4.0 } else { 0.0 };
                self.lane.drop_trial();
            }
        }
    }
}

/// Raises the bound by halves, so that there is a good one if the decisive trial never ends.
struct Ascent {
    lane: Lane,
    /// The share of the way from the bound to the best plan.
    stride: f64,
    /// The work after which a trial gives way to an easier one.
    patience: u64,
}

impl Ascent {
    fn turn(&mut self, known: &mut Known, effort: &mut Effort) {
        while self.lane.goes_on(known, effort) {
            let radius = known.between(known.least, known.decisive(), self.stride);
            if self.lane.run(known, radius, effort).is_some() {
                self.stride = (1.5 * self.stride).min(0.5);
            }
            if self.lane.trial.as_ref().is_some_and(|trial| trial.work > self.patience) {
                (self.stride, self.patience) = (self.stride / 2.0, 2 * self.patience);
                self.lane.drop_trial();
            }
        }
    }
}

/// Tries the radius whose failure ends the work.
fn decide(lane: &mut Lane, known: &mut Known, effort: &mut Effort) {
    while lane.goes_on(known, effort) {
        lane.run(known, known.decisive(), effort);
    }
}

/// The best sites, and the longest radius that is proven too short.
pub(crate) fn search<'a>(
    ground: &'a Ground<'a>,
    settings: Settings,
    monitor: &dyn Monitor,
) -> (Sites, Floor) {
    let (best, rows) = Sites::filled(ground, Vec::new(), &mut Effort::new(0, monitor));
    let best = best.eased(ground, &mut Effort::new(0, monitor));
    let mut known = Known::new(ground, settings, best);
    let mut descent = Descent { lane: Lane::new(0, &rows), stride: 0.25 };
    let mut ascent = Ascent { lane: Lane::new(1, &rows), stride: 0.35, patience: 1 << 30 };
    let mut decisive = Lane::new(2, &rows);
    let (mut turn, mut work, mut unchanged) = (TURNS[0], 0, 0);
    known.report(monitor);
    while !known.is_settled() && !monitor.should_stop() && work < settings.work {
        // The decisive trial is worth its work once the best plan has stood for a while. The search
        // then gives half of its turn to the bound.
        let has_bound = settings.proves && settings.aim != Aim::WithinLimit;
        let is_due = !has_bound || ascent.lane.is_stuck || 4 * unchanged > work;
        decisive.follow(&ascent.lane);
        let (beside, alone) =
            if is_due { (Some(&mut ascent), None) } else { (None, Some(&mut ascent)) };
        let (mut searched, mut proven) = (known.clone(), known.clone());
        let search = || match beside.filter(|_| has_bound) {
            Some(ascent) => {
                descent.turn(&mut searched, &mut Effort::new(turn / 2, monitor));
                ascent.turn(&mut searched, &mut Effort::new(turn / 2, monitor));
            }
            None => descent.turn(&mut searched, &mut Effort::new(turn, monitor)),
        };
        let prove = || match alone {
            Some(ascent) => ascent.turn(&mut proven, &mut Effort::new(turn, monitor)),
            None if settings.proves => {
                decide(&mut decisive, &mut proven, &mut Effort::new(turn, monitor))
            }
            None => {}
        };
        rayon::join(search, prove);
        let (longest, least) = (known.best.longest, known.least);
        known.least = searched.least.max(proven.least);
        known.best.improve(searched.best);
        known.best.improve(proven.best);
        if known.best.longest < longest || known.least > least {
            known.report(monitor);
        }
        unchanged = if known.best.longest < longest { 0 } else { unchanged + turn };
        (work, turn) = (work + turn, (turn + turn / 4).min(TURNS[1]));
        let is_rising = has_bound && !ascent.lane.is_stuck;
        if !is_rising && if settings.proves { decisive.is_stuck } else { descent.lane.is_stuck } {
            break;
        }
    }
    let floors = [descent.lane.floor, ascent.lane.floor, decisive.floor];
    let floor = floors.into_iter().max_by(|a, b| a.radius.total_cmp(&b.radius));
    (known.best, floor.unwrap_or_default())
}
