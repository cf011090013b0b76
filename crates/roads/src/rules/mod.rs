//! What OpenStreetMap's tags let a traveller do. The README has the rules as tables.

mod access;
mod direction;
mod speed;

pub(crate) use self::access::Access;
pub(crate) use self::speed::WALKING;
use crate::RoadRules;
use crate::pbf::Tags;
use crate::travel::{ALL, Travel};

/// Who travels, and under which rules.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traveller {
    pub(crate) travel: Travel,
    pub(crate) rules: RoadRules,
}

/// How a traveller may use a way.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    /// Its class's place in [`CLASSES`].
    pub(crate) rank: u8,
    /// In km/h, along the way and against it. Zero means closed.
    pub(crate) speeds: [f32; 2],
    /// The hours that a ferry takes from end to end, if they are stated.
    pub(crate) hours: Option<f32>,
    /// Whether it may be used only at the start or the end of a trip.
    pub(crate) is_local: bool,
    pub(crate) stopping: Stopping,
}

/// Whether a trip can start or end on a way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stopping {
    Anywhere,
    /// In a tunnel, or on a bridge or a motorway.
    LastResort,
    /// On a ferry, or within a gate.
    Never,
}

const CYCLING: f32 = 15.0;
const SAILING: f32 = 15.0;

/// Each value of `highway`, main roads first, with a car's speed and who may use it by default.
/// The ways of [`OTHER_WAYS`] come last.
pub(crate) const CLASSES: [(&str, f32, &[Travel]); 27] = [
    ("motorway", 110.0, &[Travel::Car]),
    ("trunk", 90.0, ALL),
    ("primary", 70.0, ALL),
    ("secondary", 60.0, ALL),
    ("motorway_link", 60.0, &[Travel::Car]),
    ("trunk_link", 50.0, ALL),
    ("primary_link", 40.0, ALL),
    ("secondary_link", 40.0, ALL),
    ("tertiary", 50.0, ALL),
    ("tertiary_link", 30.0, ALL),
    ("unclassified", 40.0, ALL),
    ("residential", 30.0, ALL),
    ("road", 30.0, ALL),
    ("living_street", 10.0, ALL),
    ("service", 15.0, ALL),
    ("busway", 30.0, &[]),
    ("track", 15.0, &[Travel::Bike, Travel::Foot]),
    ("pedestrian", 10.0, &[Travel::Foot]),
    ("cycleway", 10.0, &[Travel::Bike]),
    ("path", 10.0, &[Travel::Bike, Travel::Foot]),
    ("footway", 10.0, &[Travel::Foot]),
    ("bridleway", 10.0, &[]),
    ("corridor", 0.0, &[Travel::Foot]),
    ("steps", 0.0, &[Travel::Foot]),
    ("platform", 0.0, &[Travel::Foot]),
    ("pier", 10.0, &[Travel::Bike, Travel::Foot]),
    ("ferry", SAILING, ALL),
];
/// How many of the classes the first rules have.
const FIRST_CLASSES: usize = 24;

/// The tag and the class of the ways that need no `highway`.
const OTHER_WAYS: [(&str, &str, &str); 5] = [
    ("route", "ferry", "ferry"),
    ("route", "shuttle_train", "ferry"),
    ("man_made", "pier", "pier"),
    ("railway", "platform", "platform"),
    ("public_transport", "platform", "platform"),
];

impl Traveller {
    pub(crate) fn has_first_rules(self) -> bool {
        self.rules == RoadRules::First
    }

    /// How it may use a way: as through traffic, and as local traffic. Both are there only if the
    /// two directions differ in that.
    pub(crate) fn passages(self, tags: &Tags) -> impl Iterator<Item = Passage> {
        let passage = |rank: usize| {
            let (class, car_speed, _) = CLASSES[rank];
            let directions = self.directions(tags);
            let sides = [(0, ":forward"), (1, ":backward")].map(|(direction, side)| {
                let access = if directions[direction] {
                    self.access_to_way(tags, rank, side)
                } else {
                    Access::Closed
                };
                (access, self.speed(tags, class, car_speed, side))
            });
            [Access::Open, Access::Local].map(|wanted| Passage {
                rank: rank as u8,
                speeds: sides.map(|(access, speed)| if access == wanted { speed } else { 0.0 }),
                hours: tags.get("duration").filter(|_| class == "ferry").and_then(speed::hours),
                is_local: wanted == Access::Local,
                stopping: self.stopping(tags, class),
            })
        };
        let passages = self.rank(tags).map(passage).into_iter().flatten();
        passages.filter(|passage| passage.speeds != [0.0; 2])
    }

    fn rank(self, tags: &Tags) -> Option<usize> {
        let other = || OTHER_WAYS.iter().find(|way| tags.is(way.0, way.1)).map(|way| way.2);
        let class = tags.get("highway").or_else(other)?;
        let known = if self.has_first_rules() { &CLASSES[..FIRST_CLASSES] } else { &CLASSES };
        // A square's outline is no street, though a walker can follow it.
        let is_outline = self.travel != Travel::Foot && tags.is("area", "yes");
        known.iter().position(|known| known.0 == class).filter(|_| !is_outline)
    }

    fn speed(self, tags: &Tags, class: &str, car_speed: f32, side: &str) -> f32 {
        let limit = || speed::limit(tags, side, self.rules);
        match self.travel {
            _ if class == "ferry" => SAILING,
            Travel::Car if car_speed == 0.0 => 0.0,
            Travel::Car => limit().unwrap_or(car_speed),
            Travel::Bike if tags.is("bicycle", "dismount") => WALKING,
            Travel::Bike if class == "pier" && tags.get("bicycle").is_none() => WALKING,
            Travel::Bike => limit().unwrap_or(CYCLING).min(CYCLING),
            Travel::Foot => WALKING,
        }
    }

    fn stopping(self, tags: &Tags, class: &str) -> Stopping {
        // A passage through a building is at the level of its doors.
        let is_off_the_ground =
            |key| tags.get(key).is_some_and(|value| !matches!(value, "no" | "building_passage"));
        match class {
            _ if self.has_first_rules() => Stopping::Anywhere,
            "ferry" => Stopping::Never,
            "motorway" | "motorway_link" => Stopping::LastResort,
            _ if tags.is("motorroad", "yes") => Stopping::LastResort,
            _ if ["tunnel", "bridge"].into_iter().any(is_off_the_ground) => Stopping::LastResort,
            _ => Stopping::Anywhere,
        }
    }
}
