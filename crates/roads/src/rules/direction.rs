//! One-way rules.

use super::Traveller;
use crate::Travel;
use crate::pbf::Tags;

/// The tags that describe a way's cycle lanes or tracks. The first rules know the first three.
const CYCLEWAYS: [(&str, &str); 4] = [
    ("cycleway", "cycleway:oneway"),
    ("cycleway:left", "cycleway:left:oneway"),
    ("cycleway:right", "cycleway:right:oneway"),
    ("cycleway:both", "cycleway:both:oneway"),
];

impl Traveller {
    /// Whether it may go along the way, and against it.
    pub(super) fn directions(self, tags: &Tags) -> [bool; 2] {
        let implied = matches!(tags.get("junction"), Some("roundabout" | "circular"))
            || tags.is("highway", "motorway");
        let of_vehicles = tags.get("oneway:vehicle").filter(|_| !self.has_first_rules());
        let general = of_vehicles.or(tags.get("oneway")).or(implied.then_some("yes"));
        allowed(match self.travel {
            Travel::Car => {
                tags.get("oneway:motorcar").or(tags.get("oneway:motor_vehicle")).or(general)
            }
            Travel::Bike => match tags.get("oneway:bicycle") {
                None => return self.with_contraflow(tags, allowed(general)),
                own => own,
            },
            Travel::Foot => tags.get("oneway:foot"),
        })
    }

    /// Adds the directions that a cyclist has beside those of other vehicles.
    fn with_contraflow(self, tags: &Tags, general: [bool; 2]) -> [bool; 2] {
        let is_opposite = |key| tags.get(key).is_some_and(|value| value.starts_with("opposite"));
        let known = if self.has_first_rules() { &CYCLEWAYS[..3] } else { &CYCLEWAYS };
        if known.iter().any(|lane| is_opposite(lane.0)) {
            return [true; 2];
        } else if self.has_first_rules() {
            return general;
        }
        let is_here = |key| !matches!(tags.get(key), Some("no" | "none" | "separate"));
        let lanes = CYCLEWAYS.iter().filter(|lane| is_here(lane.0));
        let lanes = lanes.filter_map(|lane| tags.get(lane.1)).map(|rule| allowed(Some(rule)));
        let signed = ["bicycle:forward", "bicycle:backward"]
            .map(|key| matches!(tags.get(key), Some("yes" | "designated" | "permissive")));
        lanes.chain([signed]).fold(general, |[a, b], [c, d]| [a || c, b || d])
    }
}

fn allowed(oneway: Option<&str>) -> [bool; 2] {
    match oneway {
        Some("yes" | "true" | "1") => [true, false],
        Some("-1" | "reverse") => [false, true],
        // Its direction depends on the hour, so no plan can rely on it.
        Some("reversible") => [false, false],
        _ => [true, true],
    }
}
