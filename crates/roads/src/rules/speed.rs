//! Speed limits in km/h, and the times of ferries.

use crate::RoadRules;
use crate::pbf::Tags;

pub(crate) const WALKING: f32 = 5.0;
const MILE: f32 = 1.609_344;

/// Where a code such as `DE:rural` may stand if there is no `maxspeed`.
const CODE_KEYS: [&str; 4] = ["maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic"];

/// Each limit, with the countries that have it.
type Exceptions = &'static [(f32, &'static str)];

/// A kind of road, its usual limit, and the countries that have another. These are the legal limits
/// that the routers OSRM and SUMO also assume.
const CODES: [(&str, f32, Exceptions); 9] = [
    ("urban", 50.0, &[(30.0, "BE-BRU"), (40.0, "AR PH"), (60.0, "BY RU ZA")]),
    (
        "rural",
        90.0,
        &[
            (70.0, "BE-BRU BE-VLG SE"),
            (80.0, "CA-ON CH DK FI FR NL NO PH"),
            (100.0, "AT DE ZA"),
            (110.0, "AR"),
        ],
    ),
    ("trunk", 110.0, &[(90.0, "ES"), (100.0, "AT CH NL RO"), (120.0, "PL")]),
    (
        "motorway",
        130.0,
        &[
            (100.0, "PH"),
            (110.0, "BY NO RU SE"),
            (70.0 * MILE, "GB UK"),
            (120.0, "BE CH ES FI PT ZA"),
            (140.0, "BG PL"),
        ],
    ),
    ("expressway", 120.0, &[]),
    ("living_street", 20.0, &[(WALKING, "AT"), (7.0, "DE")]),
    ("bicycle_road", 30.0, &[]),
    ("nsl_single", 60.0 * MILE, &[]),
    ("nsl_dual", 70.0 * MILE, &[]),
];

/// The limit in one direction, if the tags give one.
pub(super) fn limit(tags: &Tags, side: &str, rules: RoadRules) -> Option<f32> {
    let coded = |value: &str| code(value).filter(|_| rules > RoadRules::First);
    match tags.sided("maxspeed", side) {
        // Of several limits, the lowest is the safe one.
        Some(stated) => {
            stated.split(';').filter_map(|own| coded(own).or_else(|| parse(own))).reduce(f32::min)
        }
        None => CODE_KEYS.iter().find_map(|key| coded(tags.get(key)?)),
    }
}

/// The limit that a country's law sets, as in `DE:rural` or `GB:zone20`.
fn code(value: &str) -> Option<f32> {
    let (country, kind) = value.trim().split_once(':')?;
    let is_in = |list: &str| list.split(' ').any(|own| own.eq_ignore_ascii_case(country));
    let Some((_, usual, others)) = CODES.iter().find(|code| code.0 == kind) else {
        let is_in_miles = is_in("GB UK US") && value.ends_with(|last: char| last.is_ascii_digit());
        return parse(value).map(|zone| if is_in_miles { MILE * zone } else { zone });
    };
    Some(others.iter().find(|other| is_in(other.1)).map_or(*usual, |other| other.0))
}

fn parse(value: &str) -> Option<f32> {
    // A zone follows its country, as in DE:urban, DE:zone30 or DE:zone:30.
    let value = value.rsplit(':').next()?.trim().trim_start_matches("zone");
    let (number, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
    let speed = match (number.trim().parse::<f32>(), unit) {
        (Ok(speed), "" | "km/h" | "kmh" | "kph") => speed,
        (Ok(speed), "mph") => MILE * speed,
        (Ok(speed), "knots") => 1.852 * speed,
        (_, "none") => 130.0,
        (_, "urban") => 50.0,
        (_, "walk") => WALKING,
        _ => return None,
    };
    (speed > 0.0 && speed <= 200.0).then_some(speed.max(WALKING))
}

/// A `duration`: minutes, `hh:mm`, `hh:mm:ss`, or ISO 8601's `PT1H30M`.
pub(super) fn hours(duration: &str) -> Option<f32> {
    let number = |text: &str| text.trim().parse::<f32>().ok().filter(|number| *number >= 0.0);
    let seconds: Option<f32> = match duration.strip_prefix('P') {
        Some(parts) => {
            let part = |part: &str| {
                let units = [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)];
                let (letter, seconds) = units.into_iter().find(|unit| part.ends_with(unit.0))?;
                Some(seconds * number(part.trim_matches(['T', letter]))?)
            };
            parts.split_inclusive(['D', 'H', 'M', 'S']).map(part).sum()
        }
        None if duration.contains(':') => {
            let parts = duration.split(':').zip([3600.0, 60.0, 1.0]);
            parts.map(|(part, seconds)| Some(seconds * number(part)?)).sum()
        }
        None => number(duration).map(|minutes| 60.0 * minutes),
    };
    // A segment's milliseconds must fit 32 bits.
    seconds.map(|seconds| seconds / 3600.0).filter(|&hours| hours > 0.0 && hours < 1000.0)
}
