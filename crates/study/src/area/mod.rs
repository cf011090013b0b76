//! Where one may build: polygons that new facilities must keep in, or out of.

mod edges;
mod region;
mod rings;
mod segment;

use std::sync::Arc;

use pmedian_geom::{Metric, Point, PointError};
use rayon::prelude::*;

use crate::{Placement, SiteCount, Study, StudyBuilder, StudyError};
pub use edges::Piece;
pub use region::Region;
pub use segment::Segment;

/// Some polygons with holes, which may overlap. One that exists is valid.
///
/// An edge is straight in the coordinates. On the sphere that is straight in longitude and
/// latitude, as in GeoJSON, and not a great circle. It runs the short way round, across the
/// antimeridian if need be, except that a side of a box from −180 to 180 is a whole parallel. A ring
/// that goes round the globe holds the nearer pole.
///
/// ```
/// use pmedian_study::geom::{Demand, Metric, Point};
/// use pmedian_study::{Area, Placement, Study};
///
/// let shore = [(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)].map(|(x, y)| Point::new(x, y));
/// let lake = Area::new(Metric::Euclidean, vec![vec![shore.to_vec()]])?;
/// let demand = Demand::from_rows(Metric::Euclidean, [[1.0, 2.0, 1.0]])?;
/// let study = Study::builder(demand).outside(lake).build()?;
/// assert!(!study.may_build(Placement::Anywhere(Point::new(1.0, 2.0))));
/// assert!(study.may_build(Placement::Anywhere(Point::new(0.0, 2.0))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Area {
    polygons: Arc<[Vec<Vec<Point>>]>,
    is_sphere: bool,
    name: Option<&'static str>,
}

/// Why a polygon is not valid.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("polygon {}: {fault}", polygon + 1)]
#[non_exhaustive]
pub struct AreaError {
    /// Which one, from 0.
    pub polygon: usize,
    /// What is wrong with it.
    pub fault: PolygonFault,
}

/// What is wrong with a polygon.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PolygonFault {
    /// A corner is no position under the metric.
    #[error(transparent)]
    Position(PointError),
    /// A ring has no three corners that are off one line, or there is no ring.
    #[error("it has a ring that encloses nothing, since its corners lie on one line")]
    Flat,
    /// Two of its edges cross here.
    #[error("it crosses itself at ({}, {})", .0.x, .0.y)]
    Crossing(Point),
    /// The hole that has this corner lies outside the outer ring.
    #[error("its hole at ({}, {}) is outside it", .0.x, .0.y)]
    StrayHole(Point),
}

impl Area {
    /// Each polygon is its outer ring and then its holes. A ring may run either way, and need not
    /// repeat its first corner.
    ///
    /// # Errors
    /// If a corner is no position, a ring is flat, edges of one polygon cross, or a hole is outside.
    pub fn new(metric: Metric, polygons: Vec<Vec<Vec<Point>>>) -> Result<Self, AreaError> {
        for (polygon, rings) in polygons.iter().enumerate() {
            rings::check(metric, rings).map_err(|fault| AreaError { polygon, fault })?;
        }
        Ok(Self { polygons: polygons.into(), is_sphere: metric != Metric::Euclidean, name: None })
    }

    /// What lies within an odd number of these rings of a built-in map, which are not checked.
    #[doc(hidden)]
    pub fn of_map(name: &'static str, metric: Metric, rings: Vec<Vec<Point>>) -> Self {
        Self { polygons: [rings].into(), is_sphere: metric != Metric::Euclidean, name: Some(name) }
    }

    /// The polygons, as they were given.
    pub fn polygons(&self) -> &[Vec<Vec<Point>>] {
        &self.polygons
    }

    /// Whether corners are longitudes and latitudes.
    pub fn is_sphere(&self) -> bool {
        self.is_sphere
    }

    /// That of the built-in map that it is from.
    #[doc(hidden)]
    pub fn name(&self) -> Option<&'static str> {
        self.name
    }

    /// A polygon's edges, as paths on the chart. A point is within it if it is below an odd number
    /// of them. On the sphere, an edge across the antimeridian is listed on both sides.
    #[doc(hidden)]
    pub fn paths(&self, polygon: usize) -> impl Iterator<Item = Vec<Point>> {
        self.polygons[polygon].iter().flat_map(|ring| rings::paths(ring, self.is_sphere).0)
    }
}

/// A study's areas, and what follows from them.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Areas {
    pub inside: Vec<Area>,
    pub outside: Vec<Area>,
    /// It is worked out once, and shared by the variations of a study.
    region: Option<Arc<Region>>,
    /// The rule that shuts the candidates on barred ground, if there are some.
    barred: Option<SiteCount>,
}

#[doc(hidden)]
impl Areas {
    pub fn all(&self) -> impl Iterator<Item = &Area> {
        self.inside.iter().chain(&self.outside)
    }

    pub fn region(&self) -> Option<&Region> {
        self.region.as_deref()
    }

    pub fn barred(&self) -> Option<&SiteCount> {
        self.barred.as_ref()
    }
}

impl StudyBuilder {
    /// New facilities go only in this area or on its edges, and also in each other such area.
    pub fn inside(mut self, area: Area) -> Self {
        self.terms.areas.inside.push(area);
        self.terms.areas.region = None;
        self
    }

    /// New facilities go only out of this area or on its edges. An edge that has barred ground on
    /// both sides, as between two neighbours, is barred too.
    pub fn outside(mut self, area: Area) -> Self {
        self.terms.areas.outside.push(area);
        self.terms.areas.region = None;
        self
    }

    /// Takes away every area.
    pub fn without_areas(mut self) -> Self {
        self.terms.areas = Areas::default();
        self
    }
}

impl Study {
    /// The areas that new facilities must be in.
    pub fn inside(&self) -> &[Area] {
        &self.terms.areas.inside
    }

    /// The areas that new facilities must be out of.
    pub fn outside(&self) -> &[Area] {
        &self.terms.areas.outside
    }

    /// Whether it has any area.
    pub fn has_areas(&self) -> bool {
        self.terms.areas.region.is_some()
    }

    /// The candidates that the areas shut, in ascending order.
    pub fn barred_candidates(&self) -> &[usize] {
        self.terms.areas.barred().map_or(&[], |rule| &rule.candidates)
    }

    /// Whether the areas let a facility stand there. They bind neither fixed sites nor today's.
    pub fn may_build(&self, placement: Placement) -> bool {
        match placement {
            Placement::Fixed(_) => true,
            Placement::Candidate(index) => self.barred_candidates().binary_search(&index).is_err(),
            Placement::Anywhere(at) => self.terms.areas.region().is_none_or(|it| it.allows(at)),
        }
    }

    /// Whether the areas leave too few sites for a plan with so many facilities.
    #[doc(hidden)]
    pub fn lacks_ground(&self, count: crate::Count) -> bool {
        let Some(region) = self.terms.areas.region() else { return false };
        let p = if let crate::Count::Exactly(p) = count { p } else { 1 };
        let listed = self.candidates().map_or(0, <[_]>::len) - self.barred_candidates().len();
        p > self.fixed().len() + listed && (!self.places_anywhere() || region.is_empty())
    }

    pub(crate) fn settle_areas(&mut self) -> Result<(), StudyError> {
        let Some(first) = self.terms.areas.all().next() else { return Ok(()) };
        let is_sphere =
            self.demand().map_or(first.is_sphere, |it| it.metric() != Metric::Euclidean);
        let (areas, candidates) = (&mut self.terms.areas, self.terms.candidates.as_deref());
        if areas.all().any(|area| area.is_sphere != is_sphere) {
            return Err(StudyError::Conflict(
                "the areas and the demand must all be in degrees, or all in a plane",
            ));
        }
        let made = || Arc::new(Region::new(&areas.inside, &areas.outside, is_sphere));
        let region = areas.region.clone().unwrap_or_else(made);
        let sites = candidates.unwrap_or_default();
        if sites.iter().any(|site| site.position.is_none() && site.closing_cost.is_none()) {
            return Err(StudyError::Conflict("areas need a position for every candidate"));
        }
        let is_barred = |&index: &usize| {
            let new = sites[index].position.filter(|_| sites[index].closing_cost.is_none());
            new.is_some_and(|at| !region.allows(at))
        };
        let barred: Vec<_> =
            (0..sites.len()).into_par_iter().with_min_len(1024).filter(is_barred).collect();
        areas.barred = (!barred.is_empty()).then(|| SiteCount::new(barred, 0..=0));
        areas.region = Some(region);
        Ok(())
    }
}
