//! Rows merged into cells, each a run along a Hilbert curve.

use std::ops::Range;

use pmedian_core::{Cloud, Spot, chord_squared, hilbert_order};
use pmedian_model::{Model, Vector};
use pmedian_study::{Placement, Study};
use rayon::prelude::*;

use crate::anywhere::discs::{position, shifted};
use crate::tree::Tree;

/// A row is set apart with those that are out of reach if it is this part of the limit away.
const NEARLY_OUT: f64 = 0.9;

/// Merges the rows of one model, as finely as is asked.
///
/// Where every row must be within a limit, a cell stands at one of its rows, so that the merged
/// study asks no more than the real one. It may ask less, so rows can be set apart as cells of one.
pub struct Merger<'a> {
    pub(super) model: &'a Model<'a>,
    /// Those with demand, along the curve. A row's index here is its *place*.
    rows: Vec<u32>,
    /// The same rows, each weighed by its part of the weight or of the load.
    cloud: Cloud<3>,
    /// The number of cells last asked for, and their starts before any row is set apart.
    cut: (usize, Vec<u32>),
    /// Places.
    apart: Vec<u32>,
}

/// A study whose rows are cells.
pub struct Merged {
    /// Its rows may be split.
    pub study: Study,
    /// Each cell's first place, followed by the number of places.
    starts: Vec<u32>,
}

impl Merged {
    /// The places of a cell's rows.
    pub fn places(&self, cell: usize) -> Range<usize> {
        self.starts[cell] as usize..self.starts[cell + 1] as usize
    }
}

impl<'a> Merger<'a> {
    /// For a model that [allows it](Model::may_merge_rows).
    pub(super) fn new(model: &'a Model<'a>) -> Option<Self> {
        let all = 0..model.rows.count() as u32;
        let mut rows: Vec<u32> = all.filter(|&row| model.rows.has_demand(row as usize)).collect();
        hilbert_order(model.rows.demand?.points(), model.rows.demand?.bounds(), &mut rows);
        Self::of_ordered(model, rows)
    }

    /// The same, from the rows with demand in the order of the curve.
    pub fn of_ordered(model: &'a Model<'a>, rows: Vec<u32>) -> Option<Self> {
        let (points, all) = (model.rows.demand?.points(), model.rows);
        let total_load = if model.has_capacity { all.loads.iter().sum() } else { f64::INFINITY };
        let spot = |place: usize| {
            let row = rows[place] as usize;
            let part = (all.weights[row] / all.total_weight).max(all.loads[row] / total_load);
            Spot {
                at: model.costs.ruler.vector(points[row]),
                // Every cell needs a centre.
                weight: part.max(1e-6 / rows.len() as f64),
                to_fixed: f64::INFINITY,
            }
        };
        let cloud = Cloud::from_fn(rows.len(), spot);
        Some(Self { model, rows, cloud, cut: (0, Vec::new()), apart: Vec::new() })
    }

    /// The position of the row at a place.
    #[inline]
    pub fn at(&self, place: usize) -> Vector {
        self.cloud.spot(place).at
    }

    /// Whether every row must be within a limit.
    pub fn must_reach(&self) -> bool {
        self.model.costs.limit.is_some() && !self.model.rows.may_go_unserved()
    }

    /// The row of a cell that is nearest to a position.
    pub fn nearest(&self, places: Range<usize>, to: Vector) -> usize {
        let keys = places.map(|place| (chord_squared(self.at(place), to), place));
        keys.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a cell has a row").1
    }

    /// The study on about so many cells, and those that the rows set apart add.
    pub fn merged(&mut self, cells: usize) -> Option<Merged> {
        if self.cut.0 != cells {
            self.cut = (cells, self.cloud.coarsen(cells).1);
        }
        let mut starts = self.cut.1.clone();
        starts.extend(self.apart.iter().flat_map(|&place| [place, place + 1]));
        starts.sort_unstable();
        starts.dedup();

        let (ruler, points) = (self.model.costs.ruler, self.model.rows.demand?.points());
        let runs = || starts.par_windows(2).map(|ends| ends[0] as usize..ends[1] as usize);
        let centre = |places: Range<usize>| {
            let spots = places.clone().map(|place| self.cloud.spot(place));
            let (moment, total) = spots.fold(([0.0; 3], 0.0), |(moment, total), spot| {
                (shifted(moment, spot.weight, spot.at), total + spot.weight)
            });
            let centre = position(ruler, moment.map(|sum| sum / total));
            match self.must_reach() || places.len() == 1 {
                true => points[self.rows[self.nearest(places, centre)] as usize],
                false => ruler.point(centre),
            }
        };
        let totals = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
            let rows = starts.windows(2).map(|ends| &self.rows[ends[0] as usize..ends[1] as usize]);
            rows.map(|rows| rows.iter().map(|&row| value(row as usize)).sum()).collect()
        };
        let study = self.model.with_merged_rows(runs().map(centre).collect(), totals)?;
        Some(Merged { study, starts })
    }

    /// If these new facilities leave rows out of reach that the cells hide, sets the farthest row
    /// of each such cell apart, and says so.
    pub fn set_apart(&mut self, merged: &Merged, new: &[Placement]) -> bool {
        let (model, ruler) = (self.model, self.model.costs.ruler);
        let open = (0..model.fixed).map(Placement::Fixed).chain(new.iter().copied());
        let sites: Vec<Vector> = open.map(|site| ruler.vector(model.site(site).position)).collect();
        if !self.must_reach() || sites.is_empty() {
            return false;
        }
        let (tree, nearly_out) = (Tree::new(&sites), ruler.key(NEARLY_OUT * model.reach()));
        let farthest = |cell: usize| {
            let (mut site, mut farthest) = (0, (nearly_out, None));
            for place in merged.places(cell) {
                // The last row's site nearly always shows that this one is no farther.
                let mut key = chord_squared(self.at(place), sites[site]);
                if key > farthest.0 {
                    tree.nearest(&[], self.at(place), key, |nearer, less| {
                        (site, key) = (nearer, less);
                        less
                    });
                }
                if key > farthest.0 {
                    farthest = (key, Some(place as u32));
                }
            }
            Some((ruler.distance(farthest.0), farthest.1?))
        };
        let shared = (0..merged.starts.len() - 1).filter(|&cell| merged.places(cell).len() > 1);
        let far: Vec<(f64, u32)> =
            shared.collect::<Vec<_>>().into_par_iter().filter_map(farthest).collect();
        let is_any_out = far.iter().any(|&(distance, _)| distance > model.reach());
        self.apart.extend(far.iter().filter(|_| is_any_out).map(|&(_, place)| place));
        is_any_out
    }
}
