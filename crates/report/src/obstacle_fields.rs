//! Why there is no plan, as the JSON has it.

use pmedian::Answer;
use serde::Serialize;

/// The JSON's `obstacle`.
#[derive(Serialize)]
pub(crate) struct ObstacleFields {
    cause: Option<&'static str>,
    /// Counted from 1.
    points: Vec<usize>,
    enough_p: Option<usize>,
    enough_distance: Option<f64>,
    enough_capacity: Option<f64>,
    pub(crate) message: String,
    /// Whether that distance and that capacity would do only together.
    needs_both: bool,
    covered_share: Option<f64>,
    is_least_distance: bool,
    enough_min_load: Option<f64>,
    enough_max_new: Option<usize>,
    enough_source_capacity: Option<f64>,
}

impl ObstacleFields {
    pub(crate) fn new(answer: &Answer) -> Self {
        let obstacle = answer.obstacle.as_ref();
        Self {
            cause: obstacle.map(|obstacle| obstacle.cause.name()),
            points: obstacle.iter().flat_map(|o| &o.rows).map(|row| row + 1).collect(),
            enough_p: obstacle.and_then(|obstacle| obstacle.enough_p),
            enough_distance: obstacle.and_then(|obstacle| obstacle.enough_distance),
            enough_capacity: obstacle.and_then(|obstacle| obstacle.enough_capacity),
            message: String::new(),
            needs_both: obstacle.is_some_and(|obstacle| obstacle.needs_both),
            covered_share: obstacle.and_then(|obstacle| obstacle.covered_share),
            is_least_distance: obstacle.is_some_and(|obstacle| obstacle.is_least_distance),
            enough_min_load: obstacle.and_then(|obstacle| obstacle.enough_min_load),
            enough_max_new: obstacle.and_then(|obstacle| obstacle.enough_max_new),
            enough_source_capacity: obstacle.and_then(|obstacle| obstacle.enough_source_capacity),
        }
    }
}
