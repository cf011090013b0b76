//! Table 1 beside the paper's, under each reading of "optimal".

use pmedian_experiment::{Config, Design, Measure, Results, Start};
use pmedian_figures::{Entry, Table, Tone};
use pmedian_surfaces::Surface;
use pmedian_text::count_text;

use super::{published, summaries, words};

/// Each reading's measure, heading and meaning.
pub(super) const READINGS: [(Measure, &str, &str); 3] = [
    (
        Measure::WithinMatched,
        "Matched distance within the threshold",
        "Each facility is paired with its own optimal site, at the least total distance.",
    ),
    (
        Measure::WithinNearest,
        "Nearest distance within the threshold",
        "Each facility is measured to the nearest optimal site, which several may share.",
    ),
    (
        Measure::Optimal,
        "At the optimal cost",
        "The cost is within the proof's gap of the optimum. The paper does not report this.",
    ),
];

pub(super) fn preface(config: &Config) -> String {
    let maps = config.maps * config.layouts.len();
    let source = if config.demand.is_some() {
        ""
    } else {
        " The rows marked paper are from Lee, Griffith, Chun and Kim (2023), whose map is not ours."
    };
    format!(
        "Runs of ALTERN per 1,000, for each p. Our figures rest on {} runs for each GSRS cell and \
         {} from random starts, with seed {} and threshold {}.{source}",
        count_text(maps * config.replications),
        count_text(maps * config.random_starts),
        config.seed,
        words::threshold(config),
    )
}

/// How the rows are labelled.
#[derive(Clone, Copy)]
pub(super) enum Labels {
    InThreeColumns,
    /// So that they can stay in view on a narrow screen.
    InOneColumn,
}

impl Labels {
    fn of(self, labels: [String; 3]) -> Vec<String> {
        match self {
            Self::InThreeColumns => labels.into(),
            Self::InOneColumn => vec![labels.join(", ").replace(", none", "")],
        }
    }
}

pub(super) fn table(results: &Results, measure: Measure, labels: Labels) -> Table {
    let config = results.config();
    let header = labels.of(["surface", "strata", "start"].map(String::from));
    let mut table = Table::new(header.into_iter().chain(config.p.iter().map(usize::to_string)));
    // In the paper's order: the strongest surface and the finest grid first, and the control last.
    let mut surfaces = config.surfaces.clone();
    surfaces.sort_by(|a, b| b.cmp(a));
    for &surface in &surfaces {
        for design in config.main_designs().into_iter().rev() {
            push_rows(&mut table, results, (measure, labels), surface, Some(design));
        }
    }
    surfaces
        .into_iter()
        .for_each(|surface| push_rows(&mut table, results, (measure, labels), surface, None));
    table
}

/// The paper's row, if it has one, and then ours. With no design they are of the controls.
fn push_rows(
    table: &mut Table,
    results: &Results,
    (measure, labels): (Measure, Labels),
    surface: Surface,
    design: Option<Design>,
) {
    let config = results.config();
    let mut push = |start: &str, figures: Vec<Option<usize>>, tone| {
        let strata = design.map_or("none".into(), |design| design.sampling.to_string());
        let labels = labels.of([config.name_of(surface).into(), strata, start.to_owned()]);
        let figures = figures.iter().map(|figure| figure.map_or(String::new(), |n| n.to_string()));
        table.push(labels.into_iter().chain(figures).map(|text| Entry::new(text, tone)));
    };
    let in_paper = config.demand.is_none()
        && design.is_none_or(|design| Config::full().strata.contains(&design.sampling));
    let strata = design.map(|design| design.sampling.size());
    let paper: Vec<_> =
        config.p.iter().map(|&p| published::within_threshold(surface, strata, p)).collect();
    if in_paper && measure != Measure::Optimal && paper.iter().any(Option::is_some) {
        push(if design.is_some() { "paper, GSRS" } else { "paper, random" }, paper, Tone::Quoted);
    }
    let controls =
        [Start::Random].into_iter().chain(config.controls.iter().copied().map(Start::Control));
    let starts = design.map_or(controls.collect::<Vec<_>>(), |design| {
        config.groupings.iter().map(|&grouping| Start::Gsrs(grouping, design)).collect()
    });
    for start in starts {
        let per_thousand = |&p: &usize| {
            let share = results.mean(measure, |cell| cell.is(start, surface, p));
            share.map(|share| (1000.0 * share.value).round() as usize)
        };
        push(&start.name(), config.p.iter().map(per_thousand).collect(), Tone::Plain);
    }
}

fn markdown(results: &Results, readings: &[(Measure, &str, &str)]) -> String {
    let mut text = format!("# Table 1\n\n{}\n", preface(results.config()));
    for &(measure, heading, meaning) in readings {
        text += &format!(
            "\n## {heading}\n\n{meaning}\n\n{}",
            table(results, measure, Labels::InThreeColumns).to_markdown()
        );
    }
    text + "\n## Over all surfaces and p\n\n" + &summaries::starts(results).to_markdown()
}

pub(super) fn to_markdown(results: &Results) -> String {
    markdown(results, &READINGS)
}

/// One reading in full, and the means of all three.
pub(super) fn for_terminal(results: &Results) -> String {
    markdown(results, &READINGS[..1])
}
