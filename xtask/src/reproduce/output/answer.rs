//! The paragraphs that open the report.

use pmedian_experiment::{Config, Experiment, Family, Measure, Results, Sites};

use super::headline::{COLUMNS, main_families, mean};
use super::words;

const PAPER: &str = "Lee, Griffith, Chun and Kim (2023) draw one point from each cell of a grid, \
    solve the p-median problem on 100 such samples, average the solutions, and start ALTERN there. \
    They report that 99.99 % of runs end within 0.093 of the optimal sites, against 80.6 % from \
    random starts. They do not say how the solutions are grouped for averaging, so we try several ways.";

const AT_POINTS: &str = "Here facilities stand only at the demand points, and ALTERN is \
    Maranzana's form of it. The optima are proven for that problem.";

/// Each paragraph with its first words.
pub(super) fn paragraphs(
    experiment: &Experiment,
    results: &Results,
) -> Vec<(&'static str, String)> {
    let sides = [["gsrs-blind", "gsrs-cheapest"], ["random", "random-allocation"]]
        .map(|names| named(results, &names));
    let all = [
        ("The answer.", answer(results, &sides)),
        ("How near.", nearness(experiment, results, &sides)),
        ("A loose proof.", loose_proof(results.config())),
        ("Sites.", (results.config().sites == Sites::Points).then(|| AT_POINTS.to_owned())),
        ("The paper.", Some(PAPER.to_owned())),
        ("The placebo.", placebo(results)),
        ("Where the gain comes from.", controls(results)),
        ("The samples' sites as a set.", concentration(results)),
    ];
    all.into_iter().filter_map(|(lead, text)| Some((lead, text?))).collect()
}

/// Those of the named starts that were run.
fn named(results: &Results, names: &[&str]) -> Vec<Family> {
    let mut families = main_families(results);
    families.retain(|family| names.contains(&&*family.starts()[0].name()));
    families
}

/// The range of each of the headline's measures among some starts.
fn ranges(results: &Results, families: &[Family]) -> Option<[String; 4]> {
    let [nearest, matched, optimal, excess] = COLUMNS.map(|(measure, decimals)| {
        let values = families.iter().filter_map(|it| Some(mean(results, it, measure)?.value));
        let ends = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        ends.map(|ends| words::percent_range(ends, decimals))
    });
    Some([nearest?, matched?, optimal?, excess?])
}

/// How GSRS compares in cost with random starts, if every reading of either agrees.
fn comparison(results: &Results, gsrs: &[Family], random: &[Family]) -> &'static str {
    let pairs = gsrs.iter().flat_map(|ours| random.iter().map(move |theirs| (ours, theirs)));
    let gain = |(ours, theirs): (&Family, &Family)| {
        results.difference(Measure::Excess, |it| theirs.has(it), |it| ours.has(it))?.interval
    };
    match pairs.map(gain).collect::<Option<Vec<_>>>() {
        Some(gains) if gains.iter().all(|gain| gain.0 > 0.0) => "cheaper",
        Some(gains) if gains.iter().all(|gain| gain.1 < 0.0) => "dearer",
        _ => "not consistently cheaper",
    }
}

fn answer(results: &Results, sides: &[Vec<Family>; 2]) -> Option<String> {
    let [gsrs, random] = sides;
    let ([.., ours], [.., theirs]) = (ranges(results, gsrs)?, ranges(results, random)?);
    let has_ranges = gsrs.len() > 1 || random.len() > 1;
    Some(format!(
        "On {}, the heuristic ALTERN finds plans that are {} when it starts from geographically \
         stratified random samples (GSRS) than when it starts at random. They cost {ours} more \
         than the proven optimum, against {theirs}.{}",
        words::maps(results.config()),
        comparison(results, gsrs, random),
        if has_ranges {
            " Each range spans our readings of the paper that make no use of the optimum."
        } else {
            ""
        },
    ))
}

fn nearness(
    experiment: &Experiment,
    results: &Results,
    sides: &[Vec<Family>; 2],
) -> Option<String> {
    let (ours, theirs) = (ranges(results, &sides[0])?, ranges(results, &sides[1])?);
    let [nearest, matched, optimal] =
        std::array::from_fn(|at| format!("{} (random: {})", ours[at], theirs[at]));
    Some(format!(
        "By matched distance, {matched} of GSRS runs end within {}{} of the optimal sites; by \
         nearest distance, {nearest}. The share {} is {optimal}.",
        words::threshold(results.config()),
        words::unit(experiment),
        words::optimal(results.config()),
    ))
}

fn loose_proof(config: &Config) -> Option<String> {
    (!config.has_tight_gap()).then(|| {
        format!(
            "Here the optimum is the best known plan, proven only to within {}. Read the \
             differences in cost between starts, which hardly depend on it.",
            words::percent(config.gap, 2)
        )
    })
}

fn placebo(results: &Results) -> Option<String> {
    let family = |name| named(results, &[name]).pop();
    let (oracle, placebo) = (family("gsrs-oracle")?, family("placebo")?);
    let share =
        |family| Some(words::percent(mean(results, family, Measure::WithinMatched)?.value, 1));
    let lead =
        results.difference(Measure::WithinMatched, |it| oracle.has(it), |it| placebo.has(it))?;
    let has_no_lead = lead.interval.map_or(lead.value, |(low, _)| low) <= 0.0;
    Some(format!(
        "If the sample solutions are grouped by the known optimum, {} of runs end within the \
         threshold by matched distance. With random sites in their place, {} do.{}",
        share(&oracle)?,
        share(&placebo)?,
        if has_no_lead { " So that one reading is no evidence for sampling." } else { "" },
    ))
}

/// The mean excess cost from the start of this name, if it was run.
fn excess(results: &Results, name: &str) -> Option<String> {
    let family = named(results, &[name]).pop()?;
    Some(words::percent(mean(results, &family, Measure::Excess)?.value, 2))
}

fn controls(results: &Results) -> Option<String> {
    let names = ["random", "lattice", "gsrs-blind", "gsrs-cheapest", "cheapest-sample"];
    let [random, lattice, blind, cheapest, unaveraged] = names.map(|name| excess(results, name));
    Some(format!(
        "The excess cost is {} from random sites, {} from an even lattice that makes no use of the \
         demand, and {} from blind grouping. Grouping by the cheapest sample solution gives {}, \
         and that solution itself, with no averaging, {}.",
        random?, lattice?, blind?, cheapest?, unaveraged?
    ))
}

fn concentration(results: &Results) -> Option<String> {
    Some(format!(
        "From the best p among the sites of all the sample solutions, the excess cost is {}. From \
         the best among as many random sites, it is {}.",
        excess(results, "gsrs-concentration")?,
        excess(results, "placebo-concentration")?
    ))
}
