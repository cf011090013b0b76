//! Who may use a way, or pass a node.

use super::{CLASSES, Traveller};
use crate::Travel;
use crate::pbf::Tags;

/// From the least strict to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    Open,
    /// It leads to a place, and not through.
    Local,
    Closed,
}

impl Traveller {
    pub(super) fn access_to_way(self, tags: &Tags, rank: usize, side: &str) -> Access {
        let (class, _, users) = CLASSES[rank];
        let is_car = self.travel == Travel::Car;
        let mut by_default =
            users.contains(&self.travel) && (is_car || !tags.is("motorroad", "yes"));
        if self.has_first_rules() {
            return self.access(tags, side, by_default);
        }
        if tags.is("impassable", "yes")
            || self.travel != Travel::Foot && tags.is("smoothness", "impassable")
        {
            return Access::Closed;
        }
        let has_access = self.stated(tags, "access", side).is_some();
        match class {
            "track" if is_car => by_default = has_access,
            "service" if is_car && tags.is("service", "emergency_access") => by_default = false,
            // One that names its passengers and says nothing of cars takes none.
            "ferry" if is_car => {
                by_default = match tags.get("ferry") {
                    Some(like) => {
                        CLASSES.iter().all(|own| own.0 != like || own.2.contains(&Travel::Car))
                    }
                    None => ["foot", "bicycle"].iter().all(|key| !tags.is(key, "yes")),
                }
            }
            "ferry" if tags.is("route", "shuttle_train") => by_default = false,
            _ => {}
        }
        self.access(tags, side, by_default)
    }

    pub(crate) fn access_to_node(self, tags: &Tags) -> Access {
        let by_default = match tags.get("barrier") {
            None if tags.is_empty() || self.has_first_rules() => return Access::Open,
            // These tags say who may cross the road there, and not who may follow it.
            None if tags.is("highway", "crossing") || tags.get("crossing").is_some() => {
                return Access::Open;
            }
            Some("bollard") if tags.is("bollard", "rising") => true,
            Some("bollard" | "block" | "bus_trap" | "chain" | "cycle_barrier")
            | Some("jersey_barrier" | "motorcycle_barrier" | "sump_buster") => {
                self.travel != Travel::Car
            }
            Some("stile" | "turnstile" | "full-height_turnstile" | "kissing_gate") => {
                self.travel == Travel::Foot
            }
            Some("wall" | "fence") => false,
            _ => true,
        };
        match self.access(tags, "", by_default) {
            // Those with business behind a private gate have its key.
            Access::Open if !self.has_first_rules() && tags.is("locked", "yes") => {
                self.access(tags, "", false)
            }
            access => access,
        }
    }

    /// The most specific access tag decides. Plain `access=yes` opens no footway to cars.
    fn access(self, tags: &Tags, side: &str, by_default: bool) -> Access {
        let keys: &[&str] = match self.travel {
            Travel::Car => &["motorcar", "motor_vehicle", "vehicle"],
            Travel::Bike => &["bicycle", "vehicle"],
            Travel::Foot => &["foot"],
        };
        match keys.iter().find_map(|key| self.stated(tags, key, side)) {
            Some(own) => own,
            None if by_default => self.stated(tags, "access", side).unwrap_or(Access::Open),
            None => Access::Closed,
        }
    }

    /// Of several values, the least strict holds.
    fn stated(self, tags: &Tags, key: &str, side: &str) -> Option<Access> {
        let value = tags.sided(key, side).filter(|&value| value != "unknown")?;
        value.split(';').map(|part| self.meaning(part.trim())).min()
    }

    fn meaning(self, value: &str) -> Access {
        match (value, self.has_first_rules()) {
            ("yes" | "designated" | "official" | "permissive" | "discouraged", _)
            | ("dismount" | "optional_sidepath", _)
            | ("destination" | "delivery" | "customers", true)
            | ("public", false) => Access::Open,
            ("destination" | "delivery" | "customers", false)
            | ("private" | "permit" | "residents", false) => Access::Local,
            _ => Access::Closed,
        }
    }
}
