//! Today's sites, which may stay or close, beside new facilities anywhere.
//!
//! Two searches take turns. One chooses among today's sites and some drawn positions. The other
//! takes the sites that stay as fixed, and moves the rest freely.

use pmedian_allocate::Unserved;
use pmedian_study::Placement;
use pmedian_study::geom::{Point, derive_seed, seeded_rng};
use rand::seq::IndexedRandom;

use crate::run::{Run, Score};
use crate::{Attempt, Search};

/// The turns that an effort of 1 adds to the first.
const TURNS: f64 = 6.0;
/// The positions that are drawn for each facility, and in all at least.
const DRAWN: [usize; 2] = [20, 100];

impl Search<'_> {
    /// The best plan from these facilities, or from nothing.
    pub(crate) fn with_todays_sites(&self, start: Option<&[Placement]>, run: Run) -> Attempt {
        let mut best =
            start.map_or(Err(Unserved::new(Vec::new())), |it| self.moved(it, run.quiet(0.2)));
        let turns = (TURNS * run.effort.sqrt()).ceil() as u64 + u64::from(best.is_err());
        for turn in 0..turns {
            if (turn > 0 || best.is_ok()) && run.monitor.should_stop() {
                break;
            }
            let part =
                Run { seed: derive_seed(run.seed, &[turn]), ..run.quiet(1.0 / turns as f64) };
            let from =
                best.as_ref().map_or(start.unwrap_or_default().to_vec(), |it| it.new_placements());
            let Some(chosen) = self.chosen(&from, part) else { break };
            match (self.moved(&chosen, part), &best) {
                (Ok(found), Ok(plan))
                    if found.loss() >= plan.loss() || run.monitor.should_stop() => {}
                (Err(_), Ok(_)) => {}
                (found, _) => best = found,
            }
            if let Ok(plan) = &best {
                (run.report)(plan.facilities().len(), Score { breach: 0.0, cost: plan.loss() });
            }
        }
        best.or_else(|none| {
            let today = (0..self.ground.model.candidates().len()).map(Placement::Candidate);
            self.moved(&Vec::from_iter(today), run.quiet(0.2)).or(Err(none))
        })
    }

    /// The best choice found among today's sites, these facilities and positions at some rows.
    fn chosen(&self, start: &[Placement], run: Run) -> Option<Vec<Placement>> {
        let (ground, today) = (&self.ground, self.ground.model.candidates().len());
        let mut positions: Vec<Point> = Vec::new();
        let listed = |&at: &Placement| match at {
            Placement::Anywhere(position) => {
                positions.push(position);
                Placement::Candidate(today + positions.len() - 1)
            }
            _ => at,
        };
        let start: Vec<Placement> = start.iter().map(listed).collect();
        let (rng, facilities) =
            (&mut seeded_rng(run.seed, &[]), ground.count.unwrap_or(start.len()));
        let wanted = (DRAWN[0] * facilities).max(DRAWN[1]).min(2 * ground.rows.len() + facilities);
        positions.extend(
            (0..wanted).filter_map(|_| {
                Some(ground.point(ground.model.snapped(ground.rows.choose(rng)?.at)))
            }),
        );

        let study = ground.model.with_positions(&positions)?;
        let placed = |at: Placement| match at {
            Placement::Candidate(index) if index >= today => {
                Placement::Anywhere(positions[index - today])
            }
            _ => at,
        };
        let found = Search::new(&study, self.count()).facilities_from(&start, run).0;
        Some(found.into_iter().map(placed).collect())
    }

    /// The best plan found that keeps the same of today's sites.
    fn moved(&self, start: &[Placement], run: Run) -> Attempt {
        let (model, none) = (&self.ground.model, || Unserved::new(Vec::new()));
        let mut kept = Placement::candidate_set(start);
        kept.dedup();
        kept.retain(|&index| index < model.candidates().len());
        let study = model.keeping(&kept, self.count()).ok_or_else(none)?;
        let found = Search::new(&study, self.count()).attempt(Some(start), run)?;
        let new: Vec<_> =
            kept.into_iter().map(Placement::Candidate).chain(found.new_placements()).collect();
        model.plan(&new, &found.shares()).map_err(|_| none())
    }
}
