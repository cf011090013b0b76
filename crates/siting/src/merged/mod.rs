//! The search among candidates for many rows, made on fewer.
//!
//! Most of the effort goes to a few dozen cells for each facility, and finer cells then settle the
//! sites. The real rows are only served, unless they are hardly more than the next cells would be.

mod cells;

use pmedian_model::Model;
use pmedian_study::geom::Monitor;
use pmedian_study::{Count, Placement};

use crate::run::{Run, Score};
use crate::{Attempt, Search, USUAL_COUNT};
pub use cells::{Merged, Merger};

/// The first cells for each facility, and in all at least.
const CELLS: [usize; 2] = [80, 1000];
/// Merging pays from this many rows to a cell: among candidates, and with sites anywhere.
const LEAST_ROWS: [usize; 2] = [12, 4];
/// From this effort on, the sites are settled on finer cells, twice, each time so many times more.
const THOROUGH: f64 = 0.5;
const FINER: usize = 8;

/// The cells to start from for so many facilities, if the rows are enough to be worth merging.
pub fn first_cells(model: &Model, facilities: usize) -> Option<usize> {
    let cells = (CELLS[0] * facilities).max(CELLS[1]);
    let least = cells * LEAST_ROWS[usize::from(!model.is_listed())];
    let mut rows = (0..model.rows.count()).filter(|&row| model.rows.has_demand(row));
    (model.may_merge_rows() && rows.nth(least).is_some()).then_some(cells)
}

impl Merger<'_> {
    /// Descends on so many cells from new facilities that may leave real rows out of reach.
    pub fn mended(
        &mut self,
        (count, cells): (Count, usize),
        start: &[Placement],
        seed: u64,
        monitor: &dyn Monitor,
    ) -> Option<Vec<Placement>> {
        let run = Run::new(seed, 0.0, monitor);
        Some(self.search((count, cells), Some(start.to_vec()), run)?.0)
    }

    /// The new facilities that a search on so many cells ends with, and whether they make a plan
    /// there. It is repeated for as long as the cells hide a row that is out of reach.
    fn search(
        &mut self,
        (count, cells): (Count, usize),
        mut start: Option<Vec<Placement>>,
        run: Run,
    ) -> Option<(Vec<Placement>, bool)> {
        let mut part = 1.0;
        loop {
            let merged = self.merged(cells)?;
            let search = Search::new(&merged.study, count);
            let mut found = match &start {
                Some(start) => search.facilities_from(start, run.quiet(part)),
                None => search.facilities(run.quiet(part)),
            };
            if run.should_stop() {
                return Some((found.0, false));
            }
            let mut is_plan = search.plan(found.clone(), run).is_ok();
            if !is_plan && part < 1.0 {
                found = search.facilities_from(&found.0, run.quiet(1.0));
                is_plan = search.plan(found.clone(), run).is_ok();
            }
            if !is_plan || run.should_stop() || !self.set_apart(&merged, &found.0) {
                return Some((found.0, is_plan));
            }
            (start, part) = (Some(found.0), 0.25);
        }
    }
}

impl Search<'_> {
    /// The attempt from a search on merged rows, unless the rows are too few for that.
    pub(crate) fn on_merged_rows(&self, start: Option<&[Placement]>, run: Run) -> Option<Attempt> {
        let (model, rows) = (&self.ground.model, self.ground.rows.len());
        // A bare descent is asked for where the last digits matter.
        if !model.is_listed() || (start.is_some() && run.effort == 0.0) {
            return None;
        }
        let count = self.ground.count.map_or(Count::Free, Count::Exactly);
        let facilities = self.ground.count.or(start.map(<[_]>::len)).unwrap_or(USUAL_COUNT);
        let mut cells = first_cells(model, facilities)?;
        let mut merger = Merger::new(model)?;
        let (mut new, mut is_plan) = merger.search((count, cells), start.map(Vec::from), run)?;

        // A free number of facilities may have turned out too great for these cells.
        let needed = CELLS[0] * (model.fixed + new.len());
        let mut finer = Vec::from_iter((needed > 2 * cells).then_some((needed, 1.0)));
        if run.effort >= THOROUGH {
            let first = cells.max(needed);
            finer.extend([(FINER * first, 0.25), (FINER * FINER * first, 0.0)]);
        }
        let mut real_part = None;
        for (more, part) in finer {
            if !is_plan || run.should_stop() {
                break;
            } else if rows < LEAST_ROWS[1] * more {
                real_part = Some(part);
                break;
            }
            cells = more;
            let (found, is_finer_plan) =
                merger.search((count, cells), Some(new.clone()), run.quiet(part))?;
            if is_finer_plan && !run.should_stop() {
                new = found;
            } else if !run.should_stop() {
                is_plan = false;
            }
        }

        let real = |part: f64| self.plan(self.facilities_from(&new, run.quiet(part)), run);
        let attempt = match (self.plan((new.clone(), Vec::new()), run), real_part) {
            (served, _) if run.should_stop() => served,
            (Ok(plan), Some(part)) => {
                Ok(real(part).ok().filter(|better| better.loss() < plan.loss()).unwrap_or(plan))
            }
            // Cells are split, which real rows may not be.
            (Err(_), _) if is_plan => real(1.0),
            (served, _) => served,
        };
        if let Ok(plan) = &attempt {
            (run.report)(plan.facilities().len(), Score { breach: 0.0, cost: plan.loss() });
        }
        Some(attempt)
    }
}
