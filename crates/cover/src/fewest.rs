//! The fewest facilities that reach every row within the model's limit.
//!
//! A rough cover comes first. Then one lane tries ever fewer facilities, while another proves that
//! ever more are too few.

use pmedian_model::Model;
use pmedian_model::study::Placement;
use pmedian_model::study::geom::{Monitor, Problem, seeded_rng};

use crate::Settings;
use crate::effort::Effort;
use crate::ground::{Ground, Spot};
use crate::lane::limit_radius;
use crate::plan::Sites;
use crate::radius::TURNS;
use crate::trial::{Trial, Verdict};

/// A rough cover of up to this many sites takes no time, so it is finished after a stop.
const QUICK_COVER: usize = 512;

#[derive(Clone, Debug)]
pub struct Fewest {
    /// The new facilities of the smallest cover found.
    pub sites: Vec<Placement>,
    /// No cover has fewer new ones.
    pub least: usize,
}

#[derive(Clone)]
struct Known {
    spots: Vec<Spot>,
    least: usize,
}

struct Lane<'a> {
    /// Its count of new facilities is that of the trial.
    ground: Ground<'a>,
    radius: f64,
    seed: u64,
    proves: bool,
    trial: Option<Trial>,
    trials: u64,
    /// The rows that the last trial kept.
    rows: Vec<u32>,
    /// The share of the counts in doubt that the next trial would settle.
    stride: f64,
    /// The work after which a proof gives way to an easier one.
    patience: u64,
    is_stuck: bool,
}

/// There is none if a row is out of every site's reach, or no cover is found. The aim plays no part.
pub fn fewest(model: &Model, settings: Settings, monitor: &dyn Monitor) -> Option<Fewest> {
    let ground = Ground::new(model, 0);
    let radius = limit_radius(&ground);
    let (spots, rows) = rough_cover(&ground, radius, &mut Effort::new(0, monitor))?;
    let mut known = Known { least: spots.len().min(1), spots };
    let lane = |ground, proves| Lane {
        ground,
        radius,
        seed: settings.seed,
        proves,
        trial: None,
        trials: 0,
        rows: rows.clone(),
        stride: if proves { 0.5 } else { 0.3 },
        patience: 1 << 27,
        is_stuck: false,
    };
    let (mut search, mut proof) = (lane(ground, false), None);
    let (mut turn, mut work) = (TURNS[0], 0);
    while known.least < known.spots.len() && work < settings.work && !monitor.should_stop() {
        let (mut searched, mut proven) = (known.clone(), known.clone());
        let prove = || {
            if settings.proves {
                let proof = proof.get_or_insert_with(|| lane(Ground::new(model, 0), true));
                proof.turn(&mut proven, &mut Effort::new(turn, monitor));
            }
        };
        rayon::join(|| search.turn(&mut searched, &mut Effort::new(turn, monitor)), prove);
        let fewer =
            if proven.spots.len() < searched.spots.len() { proven.spots } else { searched.spots };
        if fewer.len() < known.spots.len() || proven.least > known.least {
            tracing::info!("cover: {} new sites do, and at least {}", fewer.len(), proven.least);
        }
        known = Known { spots: fewer, least: proven.least };
        if proof.as_ref().unwrap_or(&search).is_stuck {
            break;
        }
        (work, turn) = (work + turn, (turn + turn / 4).min(TURNS[1]));
    }
    let sites = known.spots.iter().map(|&spot| search.ground.placement(spot)).collect();
    Some(Fewest { sites, least: known.least })
}

/// Adds a site beside each facility's farthest row until all are reached. Also returns those rows.
fn rough_cover(ground: &Ground, radius: f64, effort: &mut Effort) -> Option<(Vec<Spot>, Vec<u32>)> {
    let (mut spots, mut rows) = (Vec::new(), Vec::new());
    loop {
        let (sites, far) = Sites::measured(ground, spots, radius, effort);
        spots = sites.spots;
        if far.is_empty() {
            return Some((spots, rows));
        }
        let first = spots.len();
        for row in far.into_iter().map(|short| short.row) {
            if spots.len() > 3 * Problem::MAX_P
                || (spots.len() > QUICK_COVER && effort.is_stopped())
            {
                return None;
            }
            let reaches = |spot: &Spot| ground.key(*spot, row) < radius;
            if !spots[first..].iter().any(reaches) {
                spots.push(ground.centred(None, &[row]).filter(reaches)?);
                rows.push(row);
            }
        }
    }
}

impl Lane<'_> {
    fn turn(&mut self, known: &mut Known, effort: &mut Effort) {
        while known.least < known.spots.len() && !self.is_stuck && !effort.is_spent() {
            let open = known.least..known.spots.len();
            if !open.contains(&self.ground.new) {
                self.drop_trial();
            }
            let mut sites = Sites { spots: known.spots.clone(), longest: f64::INFINITY };
            // The count that would settle only itself.
            let last = if self.proves { open.start } else { open.end - 1 };
            if self.trial.is_none() {
                let step = (self.stride * open.len() as f64) as usize;
                self.ground.new = if self.proves { last + step } else { last - step };
                self.trials += 1;
                let rng = seeded_rng(self.seed, &[u64::from(self.proves), self.trials]);
                let (kind, rows) = ((self.radius, self.proves), (&self.rows[..], None));
                self.trial = Trial::new(&self.ground, kind, rows, &sites, rng, effort);
            }
            let Some(trial) = &mut self.trial else { return };
            match trial.run(&self.ground, &mut sites, effort) {
                Verdict::Covered => known.spots = sites.spots,
                Verdict::Impossible(_) => known.least = self.ground.new + 1,
                Verdict::Stuck => self.is_stuck = true,
                Verdict::Open => {
                    let is_hard = match self.proves {
                        true => trial.work > self.patience,
                        false => trial.barren_steps() > 1000 + 20 * self.ground.new as u64,
                    };
                    if !is_hard || self.ground.new == last {
                        return;
                    }
                    self.stride /= 2.0;
                    self.patience = self.patience.saturating_mul(2);
                }
            }
            self.drop_trial();
        }
    }

    fn drop_trial(&mut self) {
        if let Some(trial) = self.trial.take() {
            self.rows = trial.kept;
        }
    }
}
