//! Where new facilities were allowed to go, which is all that a proof is about.

use pmedian_scenario::Scenario;
use serde::Serialize;

/// What a claim about [`SitesTried::RoadNodes`] leaves open.
pub(crate) const ONLY_NODES: &str =
    "Only the nodes of the roads were tried, and a site between two of them may do better";

/// The JSON's `sites_tried`.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SitesTried {
    Anywhere,
    Candidates,
    /// For the least cost with no limit, the junctions hold an optimum of all the roads (Hakimi's theorem).
    Roads,
    RoadNodes,
}

impl SitesTried {
    pub(crate) fn of(scenario: &Scenario) -> Self {
        match scenario.study().places_anywhere() {
            true => Self::Anywhere,
            false if scenario.lists_candidates() => Self::Candidates,
            false if scenario.tries_only_nodes() => Self::RoadNodes,
            false => Self::Roads,
        }
    }

    /// What follows the subject of a claim, if that is narrower than what the user allowed.
    pub(crate) fn qualifier(self) -> &'static str {
        if self == Self::RoadNodes { " on the nodes of the roads" } else { "" }
    }
}
