//! The options that state the problem, which `verify` must be given too.

use pmedian_formats::geom::Point;
use pmedian_scenario::{Objective, RoadRules, Scale, Terms, Tier, Travel};

use crate::definition::{Field, option};
use crate::types::{
    AMOUNT, COLUMN, DISTANCE, FILE, NUMBER, SWITCH, TABLE, TEXT, Type, WHOLE, chosen, parsed, text,
};
use crate::{Definition, Kind, Task, Value};

const OBJECTIVES: &[&str] = &["cost", "coverage", "longest"];
const TRAVELLERS: &[&str] = &["car", "bike", "foot"];

fn terms(task: &mut Task) -> &mut Terms {
    &mut task.settings.terms
}

#[rustfmt::skip]
pub(super) fn goal() -> Vec<Definition> {
    vec![
        option("objective", Type::new(Kind::Choice(OBJECTIVES), "WHAT", objective),
            |task| &mut terms(task).objective,
            "What is best: the least cost, the most weight within --max-distance (coverage), or \
             the least longest distance [default: cost]"),
    ]
}

#[rustfmt::skip]
pub(super) fn sites() -> Vec<Definition> {
    vec![
        option("fixed", TABLE, |task| &mut task.settings.inputs.fixed,
            "Sites already open, in any format that FILE may have"),
        option("candidates", TABLE, |task| &mut task.settings.inputs.candidates,
            "Sites at which new facilities may go, one at most on each; it may be FILE itself"),
        option("keep", TEXT.shown_as("NAME"), |task| &mut terms(task).keep,
            "This candidate is open, and pays its costs; repeatable"),
        option("drop", TEXT.shown_as("NAME"), |task| &mut terms(task).drop,
            "This candidate is shut; repeatable"),
        option("one-per", COLUMN, |task| &mut task.settings.reading.one_per,
            "At most one opens of the candidates that share a value in this column, as the sizes \
             of a plot do; those may share a name"),
        option("pin", Type::new(Kind::Text, "X,Y", position), |task| &mut terms(task).pins,
            "A facility stands at this longitude and latitude, or x and y, or else at the nearest \
             candidate; repeatable"),
    ]
}

#[rustfmt::skip]
pub(super) fn today() -> Vec<Definition> {
    vec![
        option("baseline", TABLE, |task| &mut task.settings.inputs.baseline,
            "Today's sites: report their cost, and what the plan saves"),
        option("closing-cost", AMOUNT, |task| &mut terms(task).closing_cost,
            "Cost of each site of --baseline that the plan does not keep; each may stay or close")
            .column_of("baseline"),
        option("max-new", WHOLE.shown_as("K"), |task| &mut terms(task).max_new,
            "At most K facilities that are neither fixed nor in --baseline, whose sites may stay \
             or close"),
    ]
}

#[rustfmt::skip]
pub(super) fn costs() -> Vec<Definition> {
    vec![
        option("rate", NUMBER.shown_as("R"), |task| &mut terms(task).rate,
            "Cost of a unit of weight over a unit of distance [default: 1]"),
        option("opening-cost", AMOUNT, |task| &mut terms(task).opening_cost,
            "Cost of each new facility; with no -p, as many open as is cheapest")
            .column_of("candidates"),
        option("budget", NUMBER.shown_as("B"), |task| &mut terms(task).budget,
            "The most that the opening costs may add up to; -p is then optional"),
        option("handling-cost", AMOUNT, |task| &mut terms(task).handling_cost,
            "A facility's cost for each unit of weight that it serves; fixed ones pay it too")
            .column_of("candidates"),
        option("unserved-cost", AMOUNT, |task| &mut terms(task).unserved_cost,
            "Let a row go unserved, at this cost for each unit of its weight; a column is FILE's")
            .column_of("file"),
    ]
}

#[rustfmt::skip]
pub(super) fn limits() -> Vec<Definition> {
    vec![
        option("capacity", AMOUNT, |task| &mut terms(task).capacity,
            "The most load on a facility")
            .column_of("candidates"),
        option("fixed-capacity", AMOUNT, |task| &mut terms(task).fixed_capacity,
            "The most load on a fixed site, in place of --capacity; inf for no limit")
            .column_of("fixed"),
        option("min-load", AMOUNT, |task| &mut terms(task).min_load,
            "The least load on a facility that is not fixed")
            .column_of("candidates"),
        option("load", COLUMN, |task| &mut terms(task).load,
            "Column that counts against capacity [default: the weight]")
            .column_of("file"),
        option("split", SWITCH, |task| &mut terms(task).split,
            "Let a row be shared among facilities"),
        option("max-distance", NUMBER.shown_as("D"), |task| &mut terms(task).max_distance,
            "Serve all demand from within this distance"),
        option("service-level", Type::new(Kind::Amount, "S[@D]", level), terms,
            "S percent of the weight is served within D; repeatable. With no D, only S percent \
             need be within --max-distance"),
    ]
}

#[rustfmt::skip]
pub(super) fn distance() -> Vec<Definition> {
    vec![
        option("distances", TABLE, |task| &mut task.settings.inputs,
            "Distances or times from a table: a row for each site and point, or points down and \
             sites across; repeatable"),
        option("roads", FILE, |task| &mut task.settings.roads,
            "Measure along the roads of this OpenStreetMap extract (.osm.pbf)")
            .excludes(&["distances", "detour"]),
        option("travel", Type::new(Kind::Choice(TRAVELLERS), "MODE", traveller),
            |task| &mut terms(task).travel,
            "Who travels on the roads [default: car]"),
        option("road-rules", Type::new(Kind::Whole, "N", road_rules),
            |task| &mut terms(task).road_rules,
            "1 for the rules of the road of 0.1.0 [default: 2, or a certificate's own]"),
        option("minutes", SWITCH, |task| &mut terms(task).minutes,
            "Take the quickest roads, in minutes, and not the shortest")
            .excludes(&["units"]),
        option("detour", NUMBER.shown_as("F"), |task| &mut terms(task).detour,
            "Multiply straight distances by F, as a stand-in for roads")
            .excludes(&["distances"]),
        option("round-down", SWITCH, |task| &mut terms(task).round_down,
            "Round distances down to whole numbers, as benchmarks do; needs --candidates"),
    ]
}

#[rustfmt::skip]
pub(super) fn scenarios() -> Vec<Definition> {
    vec![
        option("study", FILE, |task| &mut task.study,
            "Take FILE and the flags from this TOML file, or from a study that the app saved; a \
             flag that is given here wins"),
        option("scenario", TEXT.shown_as("NAME"), |task| &mut task.name,
            "Take only this one of the study's scenarios; base is the study itself"),
        option("scale", Type::new(Kind::Text, "COLUMN=VALUE:F", parsed::<Scale>),
            |task| &mut terms(task).scale,
            "Multiply the weight and the load of these rows by F; repeatable"),
    ]
}

fn position(value: &Value) -> Result<Point, String> {
    let number = |word: &str| word.trim().parse().ok().filter(|it: &f64| it.is_finite());
    let pair = text(value)?.split_once(',').and_then(|(x, y)| number(x).zip(number(y)));
    let (x, y) = pair.ok_or("give a longitude and a latitude, or x and y, as in 13.4,52.5")?;
    Ok(Point::new(x, y))
}

fn road_rules(value: &Value) -> Result<RoadRules, String> {
    chosen(value, &["1", "2"], &[RoadRules::First, RoadRules::Second])
}

/// A percentage of the weight, and the distance that it is to be within if it has its own.
struct Level(f64, Option<f64>);

impl Field<Level> for Terms {
    const IS_LIST: bool = true;

    fn put(&mut self, Level(percent, distance): Level) {
        match distance {
            Some(distance) => self.tiers.push(Tier::new(percent, distance)),
            // Of two levels at the same distance, the higher implies the other.
            None => self.service_level = Some(percent.max(self.service_level.unwrap_or(percent))),
        }
    }
}

fn level(value: &Value) -> Result<Level, String> {
    let text = text(value)?;
    let (percent, distance) = text.split_once('@').map_or((text, None), |(s, d)| (s, Some(d)));
    let percent = percent.trim().trim_end_matches('%').parse().ok().filter(|s: &f64| !s.is_nan());
    let percent = percent.ok_or("give a percentage such as 95, or one with a distance: 95@100")?;
    Ok(Level(percent, distance.map(|word| (DISTANCE.parse)(&word.trim().into())).transpose()?))
}

fn objective(value: &Value) -> Result<Objective, String> {
    chosen(value, OBJECTIVES, &[Objective::Cost, Objective::Coverage, Objective::Longest])
}

fn traveller(value: &Value) -> Result<Travel, String> {
    chosen(value, TRAVELLERS, &[Travel::Car, Travel::Bike, Travel::Foot])
}
