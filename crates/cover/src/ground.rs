//! The rows and the sites, and the keys between them.
//!
//! A key orders pairs as their distances do: see [`Ruler`]. A radius is a key here, and a site
//! reaches the rows whose keys are below it.

use std::cell::Cell;

use pmedian_kernel::chord_squared;
use pmedian_model::study::{Placement, TableColumn};
use pmedian_model::{Model, Ruler, Vector};

use crate::boxes::{Box3, Boxes, Numbered, Visitor};
use crate::effort::Effort;
use crate::family::{Family, Gathering};
use crate::{border, circles};

/// Where a facility stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spot {
    /// A site of the model: the fixed ones, and then the candidates.
    Listed(u32),
    At(Vector),
}

pub(crate) struct Ground<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) ruler: Ruler,
    /// The facilities to place.
    pub(crate) new: usize,
    /// Those with demand.
    pub(crate) rows: Vec<u32>,
    pub(crate) keys: Keys<'a>,
}

pub(crate) enum Keys<'a> {
    Table(&'a [TableColumn]),
    Straight { rows: Vec<Vector>, sites: Vec<Vector>, row_boxes: Boxes, candidate_boxes: Boxes },
}

impl<'a> Ground<'a> {
    pub(crate) fn new(model: &'a Model<'a>, new: usize) -> Self {
        let (ruler, all) = (model.costs.ruler, 0..model.rows.count() as u32);
        let rows: Vec<u32> = all.filter(|&row| model.rows.has_demand(row as usize)).collect();
        let keys = match (model.straight(), model.costs.table) {
            (Some(demand), _) => {
                let at: Vec<_> = demand.points().iter().map(|&at| ruler.vector(at)).collect();
                let sites: Vec<_> =
                    model.sites.iter().map(|it| ruler.vector(it.position)).collect();
                let (row_boxes, candidate_boxes) = rayon::join(
                    || Boxes::new(rows.iter().map(|&row| (at[row as usize], row)).collect()),
                    || Boxes::new(candidates(model).map(|it| (sites[it as usize], it)).collect()),
                );
                Keys::Straight { rows: at, sites, row_boxes, candidate_boxes }
            }
            (None, table) => Keys::Table(table.map_or(&[], |table| table.columns())),
        };
        Self { model, ruler, new, rows, keys }
    }

    pub(crate) fn key(&self, spot: Spot, row: u32) -> f64 {
        match (&self.keys, spot) {
            (Keys::Straight { rows, .. }, _) => {
                chord_squared(self.vector(spot), rows[row as usize])
            }
            (Keys::Table(all), Spot::Listed(site)) => all[site as usize].distance(row as usize),
            (Keys::Table(_), Spot::At(_)) => f64::INFINITY,
        }
    }

    pub(crate) fn vector(&self, spot: Spot) -> Vector {
        match (&self.keys, spot) {
            (_, Spot::At(at)) => at,
            (Keys::Straight { sites, .. }, Spot::Listed(site)) => sites[site as usize],
            (Keys::Table(_), _) => [0.0; 3],
        }
    }

    pub(crate) fn fixed(&self) -> impl Iterator<Item = Spot> + use<> {
        (0..self.model.fixed as u32).map(Spot::Listed)
    }

    pub(crate) fn candidates(&self) -> impl Iterator<Item = Spot> {
        candidates(self.model).map(Spot::Listed)
    }

    pub(crate) fn key_to_fixed(&self, row: u32) -> f64 {
        self.fixed().map(|site| self.key(site, row)).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn placement(&self, spot: Spot) -> Placement {
        match spot {
            Spot::Listed(site) => Placement::Candidate(site as usize - self.model.fixed),
            Spot::At(at) => {
                // A facility on a row takes the row's own digits.
                let mut on_row = None;
                if let Keys::Straight { row_boxes, .. } = &self.keys {
                    let note = |(row_at, row)| on_row = on_row.or((row_at == at).then_some(row));
                    row_boxes.each(|bounds| bounds.nearest(at) == 0.0, note);
                }
                let given = self.model.straight().zip(on_row);
                let given = given.map(|(demand, row)| demand.points()[row as usize]);
                Placement::Anywhere(given.unwrap_or_else(|| self.ruler.point(at)))
            }
        }
    }

    /// The radius that reaches just the rows that are nearer than this distance.
    pub(crate) fn radius_of(&self, distance: f64) -> f64 {
        let (mut low, mut high) = (0, f64::INFINITY.to_bits());
        while low < high {
            let middle = low.midpoint(high);
            match self.ruler.distance(f64::from_bits(middle)) >= distance {
                true => high = middle,
                false => low = middle + 1,
            }
        }
        f64::from_bits(high)
    }

    /// The distance of a key, which is infinite for a row that nothing reaches.
    pub(crate) fn distance(&self, key: f64) -> f64 {
        if key.is_finite() { self.ruler.distance(key) } else { key }
    }

    /// A distance that every pair truly has, and has for the checker, if its key is at least this.
    pub(crate) fn claim(&self, key: f64) -> f64 {
        if matches!(self.keys, Keys::Table(_)) || self.model.costs.round_down || key.is_infinite() {
            return self.distance(key).min(f64::MAX);
        }
        // The checker halves cells until they are this much finer than the radius.
        let share = if self.model.is_listed() { 1e-13 } else { 1e-9 };
        let noise = if self.ruler.is_sphere() { 1e-14 } else { 1e-150 };
        self.ruler.distance((key.sqrt() * (1.0 - share) - noise).max(0.0).powi(2))
    }

    /// The greatest radius at which each site reaches the same of these rows as at this one.
    pub(crate) fn widened(&self, radius: f64, kept: &[u32]) -> f64 {
        if !self.model.is_listed() && self.new > 0 {
            return radius;
        }
        let least = Cell::new(f64::INFINITY);
        let note =
            |key: f64| least.set(if key >= radius { key.min(least.get()) } else { least.get() });
        kept.iter().for_each(|&row| note(self.key_to_fixed(row)));
        match &self.keys {
            _ if self.new == 0 => {}
            Keys::Straight { rows, candidate_boxes, .. } => {
                for at in kept.iter().map(|&row| rows[row as usize]) {
                    candidate_boxes.each(
                        |it| it.farthest(at) >= radius && it.nearest(at) < least.get(),
                        |(site, _)| note(chord_squared(site, at)),
                    );
                }
            }
            Keys::Table(_) => {
                for site in self.candidates() {
                    kept.iter().for_each(|&row| note(self.key(site, row)));
                }
            }
        }
        least.get()
    }

    /// The sets of these rows that a new facility can reach, unless the monitor stops the work.
    pub(crate) fn family(&self, radius: f64, kept: &[u32], effort: &mut Effort) -> Option<Family> {
        let mut sets = Gathering::new(kept.len());
        match &self.keys {
            _ if self.new == 0 => {}
            Keys::Straight { rows, candidate_boxes, .. } => {
                let at: Vec<Vector> = kept.iter().map(|&row| rows[row as usize]).collect();
                if self.model.is_listed() {
                    let (sets, held) = (&mut sets, Vec::new());
                    let mut reaching = Reaching { at: &at, radius, sets, held, effort };
                    candidate_boxes.search((0..kept.len() as u32).collect(), &mut reaching);
                } else {
                    let areas = self.model.border;
                    circles::gather(
                        &at,
                        radius,
                        (self.ruler.is_sphere(), areas),
                        &mut sets,
                        effort,
                    )?;
                    areas.map_or(Some(()), |it| {
                        border::gather(it, &at, radius, &mut sets, effort)
                    })?;
                }
            }
            Keys::Table(columns) => {
                let mut held = Vec::new();
                for site in candidates(self.model) {
                    let column = &columns[site as usize];
                    let is_near = |it: &(&u32, u32)| column.distance(*it.0 as usize) < radius;
                    held.clear();
                    held.extend(kept.iter().zip(0..).filter(is_near).map(|it| it.1));
                    sets.offer(&held, || Spot::Listed(site));
                    sets.work += 2 * kept.len();
                }
            }
        }
        effort.add(sets.work);
        (!effort.is_stopped()).then(|| sets.finish())
    }

    /// For each of these sites, the places of the kept rows that it reaches.
    pub(crate) fn reached(
        &self,
        spots: &[Spot],
        radius: f64,
        kept: &[u32],
        effort: &mut Effort,
    ) -> Vec<Vec<u32>> {
        let boxes = match &self.keys {
            Keys::Straight { rows, .. } => {
                Some(Boxes::new(kept.iter().map(|&row| rows[row as usize]).zip(0..).collect()))
            }
            Keys::Table(_) => None,
        };
        let reached = |&spot: &Spot| {
            let (mut near, at) = (Vec::new(), self.vector(spot));
            match &boxes {
                Some(boxes) => boxes.each(|it| it.nearest(at) < radius, |it| near.push(it.1)),
                None => near.extend(0..kept.len() as u32),
            }
            effort.add(3 * near.len());
            near.retain(|&place| self.key(spot, kept[place as usize]) < radius);
            near.sort_unstable();
            near
        };
        spots.iter().map(reached).collect()
    }

    /// The site that is nearest to a position, of those no farther than this one.
    pub(crate) fn nearest_to(&self, at: Vector, known: Spot) -> Spot {
        let (Keys::Straight { candidate_boxes, .. }, true) = (&self.keys, self.model.is_listed())
        else {
            return Spot::At(self.model.snapped(at));
        };
        let best = Cell::new((chord_squared(self.vector(known), at), known));
        let note = |(site, number): Numbered| {
            if chord_squared(site, at) < best.get().0 {
                best.set((chord_squared(site, at), Spot::Listed(number)));
            }
        };
        candidate_boxes.each(|bounds| bounds.nearest(at) < best.get().0, note);
        best.get().1
    }

    /// The site whose farthest of these rows is nearest, if it does better than this one.
    pub(crate) fn centred(&self, spot: Option<Spot>, rows: &[u32]) -> Option<Spot> {
        let longest = |site| rows.iter().map(|&row| self.key(site, row)).fold(0.0, f64::max);
        let best = Cell::new((spot.map_or(f64::INFINITY, longest), spot));
        let try_site = |site: Spot| {
            if !rows.is_empty() && rows.iter().all(|&row| self.key(site, row) < best.get().0) {
                best.set((longest(site), Some(site)));
            }
        };
        match &self.keys {
            Keys::Straight { rows: all, candidate_boxes, .. } if !rows.is_empty() => {
                let at: Vec<Vector> = rows.iter().map(|&row| all[row as usize]).collect();
                if self.model.is_listed() {
                    candidate_boxes.each(
                        |bounds| at.iter().all(|&row| bounds.nearest(row) < best.get().0),
                        |(_, site)| try_site(Spot::Listed(site)),
                    );
                } else if let Some(centre) = least_centre(self.model, &at) {
                    try_site(Spot::At(centre));
                }
            }
            _ => self.candidates().for_each(try_site),
        }
        best.get().1
    }
}

/// The numbers of the candidates that are not barred.
fn candidates(model: &Model) -> impl Iterator<Item = u32> {
    let is_allowed = |site: &usize| model.barred.binary_search(&(site - model.fixed)).is_err();
    (model.fixed..model.sites.len()).filter(is_allowed).map(|site| site as u32)
}

/// The allowed site anywhere whose farthest of some rows is nearest.
pub(crate) fn least_centre(model: &Model, rows: &[Vector]) -> Option<Vector> {
    let centre = match rows.iter().all(|&row| row == rows[0]) {
        true => rows[0],
        false => circles::least_centre(rows, model.costs.ruler.is_sphere()),
    };
    let barring = model.border.filter(|border| !border.allows(centre));
    barring.map_or(Some(centre), |border| border::least_centre(border, rows))
}

/// Finds the candidates' sets, and passes over a box whose rows are all in one that is known.
struct Reaching<'a> {
    at: &'a [Vector],
    radius: f64,
    sets: &'a mut Gathering,
    held: Vec<u32>,
    effort: &'a Effort<'a>,
}

impl Visitor for Reaching<'_> {
    type Item = u32;

    fn enter(&mut self, bounds: &Box3, rows: &mut Vec<u32>) -> bool {
        self.sets.work += 4 * rows.len();
        rows.retain(|&row| bounds.nearest(self.at[row as usize]) < self.radius);
        !self.sets.has(rows) && !self.effort.is_stopped()
    }

    fn point(&mut self, (site, number): Numbered, rows: &[u32]) {
        let is_near = |row: &u32| chord_squared(site, self.at[*row as usize]) < self.radius;
        self.held.clear();
        self.held.extend(rows.iter().copied().filter(is_near));
        self.sets.offer(&self.held, || Spot::Listed(number));
    }
}
