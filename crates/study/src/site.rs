//! Where a facility is, or may be.

use pmedian_geom::Point;

/// A fixed site or a candidate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// Where it is. Only a study with a table of distances may leave this out.
    pub position: Option<Point>,
    /// What it costs to open. A fixed site is open already, and costs nothing.
    pub opening_cost: f64,
    /// The most load that it takes, if that is limited.
    pub capacity: Option<f64>,
    /// What it costs for each unit of weight that it serves. A fixed site pays this too.
    pub handling_cost: f64,
}

impl Site {
    /// A site here, with no costs and no capacity.
    pub fn at(position: Point) -> Self {
        Self { position: Some(position), ..Self::default() }
    }

    /// Sets [`Self::opening_cost`].
    pub fn with_opening_cost(self, opening_cost: f64) -> Self {
        Self { opening_cost, ..self }
    }

    /// Sets [`Self::handling_cost`].
    pub fn with_handling_cost(self, handling_cost: f64) -> Self {
        Self { handling_cost, ..self }
    }

    /// Sets [`Self::capacity`].
    pub fn with_capacity(self, capacity: impl Into<Option<f64>>) -> Self {
        Self { capacity: capacity.into(), ..self }
    }
}

/// Where a facility of a plan stands. An index counts from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    /// At this one of the study's fixed sites.
    Fixed(usize),
    /// At this one of the study's candidates.
    Candidate(usize),
    /// At this position, in a study that has no candidates.
    Anywhere(Point),
}
