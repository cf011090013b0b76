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
    /// The least load that it takes if it is open. A fixed site has none.
    pub min_load: f64,
    /// For a candidate that is open today, what a plan pays if it does not keep it.
    pub closing_cost: Option<f64>,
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

    /// Sets [`Self::min_load`].
    pub fn with_min_load(self, min_load: f64) -> Self {
        Self { min_load, ..self }
    }

    /// Marks a candidate as open today. It then counts as no new facility, and costs this to close.
    pub fn open_today(self, closing_cost: f64) -> Self {
        Self { closing_cost: Some(closing_cost), ..self }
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
    /// At this position, in a study that [places facilities anywhere](crate::Study::places_anywhere).
    Anywhere(Point),
}

impl Placement {
    /// The candidates among these, in their order.
    #[doc(hidden)]
    pub fn candidates(placements: &[Self]) -> Vec<usize> {
        let index = |at: &Self| if let Self::Candidate(index) = *at { Some(index) } else { None };
        placements.iter().filter_map(index).collect()
    }

    /// The same in ascending order.
    #[doc(hidden)]
    pub fn candidate_set(placements: &[Self]) -> Vec<usize> {
        let mut candidates = Self::candidates(placements);
        candidates.sort_unstable();
        candidates
    }
}
