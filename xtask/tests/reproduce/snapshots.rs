//! The smoke scale's statistics, rounded so that a change of algorithm shows and noise in the last
//! digits of an optimum does not. Review a change with `cargo insta review`.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use pmedian_figures::Table;

use crate::support::{Files, Row, Run, SMOKE, number, rows, text};

/// A small run on six maps, whose intervals tell a change for the worse from a change of luck.
static MAPS: LazyLock<Files> = LazyLock::new(|| {
    let run = Run::new(
        "maps = 6\npoints = 200\nsurfaces = ['random', 'strong']\np = [3, 8]\n\
         strata = ['4x4', '7x7']\nweights = ['own', 'stratum-total']\nsamples = [20]\n\
         groupings = ['oracle', 'blind', 'cheapest', 'cheapest-sample', 'concentration', \
         'placebo-concentration']\n\
         controls = ['placebo', 'placebo-blind', 'placebo-cheapest', 'lattice']\n\
         rivals = ['teitz-bart-3', 'concentration-3']\nreplications = 2\nrandom_starts = 10\n\
         audit_samples = 5\nthreshold_pairs = 1000",
    );
    run.succeed(&[]);
    run.files()
});

/// With no sign on zero, since a run may be a hair below an optimum that is within the gap.
fn rounded(value: f64, decimals: usize) -> String {
    let size = format!("{:.decimals$}", value.abs());
    if value < 0.0 && size.parse() != Ok(0.0) { format!("-{size}") } else { size }
}

/// Some columns as they are, and then others scaled and to so many decimals. Each is given by its
/// heading and its name in the file.
fn table(rows: &[Row], labels: &[(&str, &str)], figures: &[(&str, &str, f64, usize)]) -> String {
    let headings = labels.iter().map(|label| label.0).chain(figures.iter().map(|figure| figure.0));
    let mut table = Table::new(headings);
    for row in rows {
        let figures = figures.iter().map(|&(_, column, scale, decimals)| match row[column] {
            "" => String::new(),
            _ => rounded(scale * number(row, column), decimals),
        });
        table.push(labels.iter().map(|&(_, column)| row[column].to_owned()).chain(figures));
    }
    table.to_markdown()
}

#[test]
fn headline() {
    insta::assert_snapshot!(text(&SMOKE.0, "headline.md"));
}

#[test]
fn optima() {
    let optima = rows(&SMOKE.0, "optima.csv");
    insta::assert_snapshot!(table(
        &optima,
        &[("surface", "surface"), ("p", "p")],
        &[("cost", "cost", 1.0, 2)]
    ));
}

#[test]
fn each_kind_of_start() {
    let all = rows(&SMOKE.0, "summary.csv");
    for start in BTreeSet::from_iter(all.iter().map(|cell| cell["start"])) {
        let mut cells = all.clone();
        cells.retain(|cell| cell["start"] == start);
        let labels = [
            ("surface", "surface"),
            ("p", "p"),
            ("strata", "strata"),
            ("runs", "runs"),
            ("runs within 0.093, nearest", "within_nearest"),
            ("runs within 0.093, matched", "within_matched"),
            ("runs at optimal cost", "optimal"),
        ];
        let figures = [
            ("cost above optimum, %", "mean_excess", 100.0, 2),
            ("spread of samples", "mean_spread_about_mean", 1.0, 3),
            ("start to optimum", "mean_start_distance", 1.0, 3),
            ("end to optimum", "mean_matched_distance", 1.0, 3),
        ];
        insta::assert_snapshot!(start, table(&cells, &labels, &figures));
    }
}

#[test]
fn estimates_on_several_maps() {
    insta::assert_snapshot!(text(&MAPS, "headline.md"));
}

#[test]
fn gains_on_several_maps() {
    let mut comparison = rows(&MAPS, "comparison.csv");
    comparison.retain(|row| row["p"] == "all");
    let labels = ["start", "sampling", "weights", "maps_better"].map(|name| (name, name));
    let figures = [
        ("excess less random's, %", "less_random", 100.0, 2),
        ("from", "less_random_low", 100.0, 2),
        ("to", "less_random_high", 100.0, 2),
        ("less that of own weights, %", "less_first_design", 100.0, 2),
        ("from", "less_first_design_low", 100.0, 2),
        ("to", "less_first_design_high", 100.0, 2),
    ];
    insta::assert_snapshot!(table(&comparison, &labels, &figures));
}

#[test]
fn audit_on_several_maps() {
    let audits = rows(&MAPS, "audit.csv");
    let mut table =
        Table::new(["sampling", "weights", "p", "audited", "optimal", "mean excess, %"]);
    let key = |row: &Row<'static>| ["sampling", "weights", "p"].map(|column| row[column]);
    for group in BTreeSet::from_iter(audits.iter().map(key)) {
        let own: Vec<_> = audits.iter().filter(|row| key(row) == group).collect();
        let sum = |column| own.iter().map(|row| number(row, column)).sum::<f64>();
        let excess = rounded(100.0 * sum("mean_excess") / own.len() as f64, 3);
        let figures = [sum("audited").to_string(), sum("optimal").to_string(), excess];
        table.push(group.map(String::from).into_iter().chain(figures));
    }
    insta::assert_snapshot!(table.to_markdown());
}

#[test]
fn verdicts() {
    insta::assert_snapshot!(verdicts_of(&SMOKE.0, 0));
}

#[test]
fn further_verdicts_on_several_maps() {
    insta::assert_snapshot!(verdicts_of(&MAPS, 12));
}

/// Each finding of the claims after the first few, with its figures rounded.
fn verdicts_of(files: &Files, skipped: usize) -> String {
    let shortened = |figures: &str| {
        let decimals = if figures.ends_with('%') { 2 } else { 3 };
        let word = |word: &str| word.parse().map_or(word.into(), |value| rounded(value, decimals));
        Vec::from_iter(figures.split(' ').map(word)).join(" ")
    };
    let mut claims = String::new();
    for section in text(files, "verdicts.md").split("\n## ").skip(1 + skipped) {
        let mut table =
            Table::new(["start and reading", "figure", "95 % interval", "line", "verdict"]);
        for line in section.lines() {
            let cells: Vec<&str> = line.split('|').map(str::trim).collect();
            if let [_, reading, figure, interval, line, verdict, _, ..] = cells[..]
                && (verdict.ends_with("supported") || verdict == "inconclusive")
            {
                let [figure, interval, line] = [figure, interval, line].map(shortened);
                table.push([reading.to_owned(), figure, interval, line, verdict.to_owned()]);
            }
        }
        claims += &format!("{}\n\n{}\n", section.lines().next().unwrap(), table.to_markdown());
    }
    claims
}
