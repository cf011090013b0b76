//! Every kind of start over all cells, as one figure and one table.

use pmedian_experiment::{
    Config, Control, Estimate, Family, Grouping, Measure, Results, Rival, Start, Weights,
};
use pmedian_figures::{Colour, Dot, DotChart, Table};

use super::{Captioned, published, words};
use crate::labels;

/// Each measure of the table, with its decimals as a percentage.
pub(super) const COLUMNS: [(Measure, usize); 4] = [
    (Measure::WithinNearest, 1),
    (Measure::WithinMatched, 1),
    (Measure::Optimal, 1),
    (Measure::Excess, 2),
];

pub(super) fn mean(results: &Results, family: &Family, measure: Measure) -> Option<Estimate> {
    results.mean(measure, |cell| family.has(cell))
}

/// The family of a start's name that has the main design, or no design.
pub(super) fn main_families(results: &Results) -> Vec<Family> {
    let main = results.config().main_designs()[0];
    let mut families = results.families();
    families.retain(|family| family.starts()[0].design().is_none_or(|design| design == main));
    families
}

pub(super) fn table(results: &Results) -> Table {
    let mut table = Table::new([
        "start",
        "within the threshold, nearest",
        "within the threshold, matched",
        &words::optimal(results.config()),
        "mean excess cost",
    ]);
    for family in results.families() {
        let entry = |(measure, decimals)| {
            let estimate = mean(results, &family, measure);
            estimate.map(|it| words::percent_with_interval(it, decimals)).unwrap_or_default()
        };
        table.push([family.to_string()].into_iter().chain(COLUMNS.map(entry)));
    }
    table
}

pub(super) fn figure(results: &Results) -> Captioned {
    let (config, families) = (results.config(), results.families());
    let quoted = if config.demand.is_none() { &published::SHARES[..] } else { &[] };
    let ours = families.iter().map(|family| {
        let name = family.starts()[0].name();
        (family.to_string().replacen(&name, &labels::start(&name), 1), labels::look(&name).0)
    });
    let rows = ours.chain(quoted.iter().map(|&(name, _)| (name.to_owned(), Colour::GREY)));
    let caption = format!(
        "Each kind of start, over all surfaces, grids and p, with 95 % intervals. Near is within {} \
         of the optimal sites. Excess is the cost above the optimum.",
        words::threshold(config)
    );
    let mut chart = DotChart::new(&caption, rows.collect());
    for (column, heading) in
        [(0, "near (nearest), %"), (1, "near (matched), %"), (3, "excess cost, %")]
    {
        let (measure, decimals) = COLUMNS[column];
        let ours = families.iter().map(|family| {
            let Estimate { value, interval, .. } = mean(results, family, measure)?;
            let interval = interval.map(|(low, high)| (100.0 * low, 100.0 * high));
            Some(Dot::new(
                100.0 * value,
                interval,
                words::percent(value, decimals).replace(" %", ""),
            ))
        });
        let theirs = quoted.iter().map(|&(_, share)| {
            (measure != Measure::Excess).then(|| Dot::new(share, None, share.to_string()))
        });
        chart = chart.with_column(heading, ours.chain(theirs).collect());
    }
    Captioned { svg: chart.to_svg(), caption }
}

/// What each kind of start is.
pub(super) fn glossary(config: &Config) -> Table {
    let mut table = Table::new(["start", "in the figures", "what it is"]);
    let mut starts = config.starts();
    starts.dedup_by_key(|start| start.name());
    for start in starts {
        let meaning = match start {
            Start::Random => "Sites drawn at random, as the paper's Figure 6 shows its control.",
            Start::Control(Control::RandomAllocation) => {
                "Each point given to a random facility, as its section 3.3 may be read."
            }
            Start::Control(Control::Placebo) => {
                "100 sets of random sites, grouped by the known optimum and averaged. No samples."
            }
            Start::Gsrs(Grouping::Oracle, _) => {
                "Sample solutions grouped by the known optimum and averaged. The paper does not say \
                 how it groups them; this reading and the others are ours."
            }
            Start::Gsrs(Grouping::Blind, _) => {
                "Sample solutions matched with each other and averaged."
            }
            Start::Gsrs(Grouping::Cheapest, _) => {
                "Sample solutions grouped by the one that is cheapest on all the points, and averaged."
            }
            Start::Control(Control::PlaceboBlind) => "Such sets, matched with each other instead.",
            Start::Control(Control::PlaceboCheapest) => {
                "Such sets, grouped by the cheapest of them."
            }
            Start::Control(Control::Lattice) => {
                "The p-median of an even lattice, which makes no use of the demand."
            }
            Start::Gsrs(Grouping::CheapestSample, _) => {
                "The sample solution that is cheapest on all the points, with no averaging."
            }
            Start::Gsrs(Grouping::Concentration, _) => {
                "The best p among the sites of all the sample solutions."
            }
            Start::Gsrs(Grouping::PlaceboConcentration, _) => {
                "The best p among as many random sites."
            }
            Start::Rival(Rival::TeitzBart(_)) => {
                "The best of so many runs of Teitz and Bart's heuristic on the points."
            }
            Start::Rival(Rival::Concentration(_)) => {
                "The best p among the sites of the five best of so many such runs."
            }
            _ => "A rival use of the time; see docs/reproduce.md.",
        };
        table.push([start.name(), labels::start(&start.name()), meaning.to_owned()]);
    }
    if config.weights.contains(&Weights::StratumTotal) {
        table.push(
            [
                "stratum totals",
                "totals",
                "Each sampled point weighs as much as its whole stratum. This is not in the paper.",
            ]
            .map(String::from),
        );
    }
    table
}
