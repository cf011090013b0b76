//! The options that say how to solve, and what to report.

use pmedian_report::{Output, Tiles};
use pmedian_scenario::{Facilities, Method, Tessellation};

use crate::definition::option;
use crate::types::{
    COLUMN, DISTANCE, NUMBER, SECONDS, SWITCH, TABLE, TEXT, Type, WHOLE, chosen, parsed, path,
    such_that, text, whole,
};
use crate::{Definition, Kind, Value};

const METHODS: &[&str] = &["auto", "search", "altern", "gsrs"];

#[rustfmt::skip]
pub(super) fn count() -> Vec<Definition> {
    vec![
        option("p", Type::new(Kind::Range, "N", facilities), |task| &mut task.question.p,
            "Facilities in all, fixed ones included; 2..10 solves for each, both ends included"),
        option("mean-distance", DISTANCE, |task| &mut task.question.mean_distance,
            "Find the least p whose weighted mean distance is at most D")
            .excludes(&["p"]),
    ]
}

#[rustfmt::skip]
pub(super) fn method() -> Vec<Definition> {
    vec![
        option("method", Type::new(Kind::Choice(METHODS), "METHOD", method_named),
            |task| &mut task.question.method,
            "How to solve: auto searches, then proves; search only searches; altern is Cooper's \
             alternation from one start; gsrs starts that from stratified samples (Lee et al. \
             2023) [default: auto]"),
        option("no-proof", SWITCH, |task| &mut task.question.no_proof,
            "Skip the bound; the same as --method search"),
        option("gap", Type::new(Kind::Number, "G", gap), |task| &mut task.question.gap,
            "Stop when proven within this relative gap [default: 1e-6]"),
        option("time-limit", SECONDS, |task| &mut task.question.time_limit,
            "Seconds for each p, reading aside; inf for no limit [default: 30]"),
        option("total-time", SECONDS, |task| &mut task.question.total_time,
            "Seconds for all the solving: every p, every scenario and the remedies"),
        option("seed", Type::new(Kind::Whole, "SEED", whole::<u64>), |task| &mut task.question.seed,
            "Seed of the search [default: 0]"),
        option("strata", Type::new(Kind::Text, "GRID", parsed::<Tessellation>),
            |task| &mut task.question.strata,
            "For gsrs: the grid of strata, as COLUMNSxROWS or hexCOLUMNSxROWS"),
        option("samples", WHOLE, |task| &mut task.question.samples,
            "For gsrs: how many samples are averaged [default: 100]"),
        option("own-weights", SWITCH, |task| &mut task.question.own_weights,
            "For gsrs: each drawn row keeps its own weight, as in the paper"),
        option("start", TABLE, |task| &mut task.question.start,
            "For altern: the sites to start from"),
        option("verbose", SWITCH, |task| &mut task.verbose,
            "Trace the stages of a proof on standard error")
            .output(),
    ]
}

#[rustfmt::skip]
pub(super) fn alternatives() -> Vec<Definition> {
    vec![
        option("save-study", Type::new(Kind::Output, "FILE", path), |task| &mut task.save_study,
            "Write this command, less its outputs, as a file for --study"),
        option("next-best", WHOLE, |task| &mut task.question.next_best,
            "Also find the N next best sets of candidates; of any size, if p is chosen by cost"),
        option("leeway", NUMBER.shown_as("PERCENT"), |task| &mut task.question.leeway,
            "With sites anywhere: the area in which each facility could stand at this much more \
             cost, the others staying put"),
    ]
}

#[rustfmt::skip]
pub(super) fn results() -> Vec<Definition> {
    let output = |parse| Type::<Output>::new(Kind::Output, "FILE", parse);
    vec![
        option("out", output(by_extension), |task| &mut task.outputs,
            "Write a .csv, .xlsx, .geojson, .json, .svg, .png or .html file; may be repeated"),
        option("facilities", output(|value| path(value).map(Output::facilities)),
            |task| &mut task.outputs,
            "Write the facilities as CSV, which --fixed can read")
            .once(),
        option("certificate", output(|value| path(value).map(Output::certificate)),
            |task| &mut task.outputs,
            "Write the proof, for `pmedian verify`; needs a single p")
            .once(),
        option("json", SWITCH, |task| &mut task.json,
            "Print JSON in place of the summary")
            .output(),
        option("within", Type::new(Kind::Numbers, "D,D,...", DISTANCE.parse),
            |task| &mut task.within,
            "Report the share of demand within these distances [default: round ones]"),
        option("by", COLUMN, |task| &mut task.settings.by,
            "Report the weight, distances and coverage for each value of this column"),
        option("title", Type::new(Kind::Text, "TEXT", line::<200>), |task| &mut task.title,
            "The heading of the reports"),
        option("currency", Type::new(Kind::Text, "TEXT", line::<20>), |task| &mut task.currency,
            "What the reports show costs in, such as EUR or $; nothing is converted"),
        option("tiles", Type::new(Kind::Text, "URL", parsed::<Tiles>), |task| &mut task.tiles,
            "A street map under the page's map, from a template with {z}, {x} and {y}"),
        option("tiles-credit", TEXT, |task| &mut task.tiles_credit,
            "The credit that the tiles' provider asks for")
            .needs("tiles"),
    ]
}

#[rustfmt::skip]
pub(super) fn machine() -> Vec<Definition> {
    vec![
        option("threads", Type::new(Kind::Whole, "N", threads), |task| &mut task.threads,
            "Threads to use [default: all cores]"),
        option("scalar", SWITCH, |task| &mut task.scalar,
            "Use no vector instructions; the result is the same"),
    ]
}

fn facilities(value: &Value) -> Result<Facilities, String> {
    let text = text(value)?;
    let whole = |part: &str| {
        part.trim().parse().map_err(|_| "give a whole number such as 5, or a range such as 2..10")
    };
    let Some((first, last)) = text.split_once("..=").or_else(|| text.split_once("..")) else {
        return Ok(Facilities::Exactly(whole(text)?));
    };
    match (whole(first)?, whole(last)?) {
        (first, last) if first <= last => Ok(Facilities::Each(first..=last)),
        (first, last) => Err(format!("the range runs backwards; write {last}..{first}")),
    }
}

fn method_named(value: &Value) -> Result<Method, String> {
    chosen(value, METHODS, &[Method::Auto, Method::Search, Method::Altern, Method::Gsrs])
}

fn gap(value: &Value) -> Result<f64, String> {
    let advice = "give a fraction of at least 1e-8 and below 1, such as 0.01 for 1%";
    such_that(value, |gap| (1e-8..1.0).contains(gap), advice)
}

fn line<const MOST: usize>(value: &Value) -> Result<String, String> {
    let is_line = |text: &String| text.chars().count() <= MOST && !text.contains(char::is_control);
    such_that(value, is_line, &format!("give one line of at most {MOST} characters"))
}

fn by_extension(value: &Value) -> Result<Output, String> {
    Output::by_extension(path(value)?).map_err(|error| error.to_string())
}

fn threads(value: &Value) -> Result<u16, String> {
    such_that(value, |threads| (1..=1024).contains(threads), "give a whole number from 1 to 1024")
}
