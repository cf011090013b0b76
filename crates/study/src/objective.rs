//! What makes one plan better than another.

/// What is best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The least cost.
    #[default]
    Cost,
    /// The most weight within the maximum distance. The rest is not served, and takes no capacity.
    /// Opening costs limit the choice only through a budget.
    Coverage,
    /// The least longest distance to a row with demand or, under a service level, the least
    /// distance that so much of the weight is within.
    Longest,
}

impl Objective {
    /// `cost`, `coverage` or `longest`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Coverage => "coverage",
            Self::Longest => "longest",
        }
    }

    /// How far a plan's value is from a bound, as a part of the value. At a value of 0 it is 0 if
    /// they agree, and otherwise 1.
    pub fn gap(self, value: f64, bound: f64) -> f64 {
        let difference = if self == Self::Coverage { bound - value } else { value - bound };
        if value > 0.0 { difference / value } else { f64::from(difference > 0.0) }
    }
}
