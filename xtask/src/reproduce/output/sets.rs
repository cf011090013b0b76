//! Concentration sets and discrete heuristics: their size, what they hold, and their work.

use pmedian_experiment::{Cell, Comparison, Estimate, Measure, Results};
use pmedian_figures::Table;

use super::words;

pub(super) const MEASURES: [(&str, Measure); 6] = [
    ("set_size", Measure::SetSize),
    ("held", Measure::Held),
    ("holds_all", Measure::HoldsAll),
    ("work", Measure::Work),
    ("excess", Measure::Excess),
    ("optimal", Measure::Optimal),
];

/// Each start that has a set or counts its work, for each layout and p, with those measures.
pub(super) fn rows(results: &Results) -> Vec<(Comparison, [Option<Estimate>; MEASURES.len()])> {
    let counts =
        |cell: &Cell| cell.moments(Measure::SetSize).or(cell.moments(Measure::Work)).is_some();
    if !results.cells().iter().any(counts) {
        return Vec::new();
    }
    let row = |row: Comparison| {
        let chosen = |cell: &Cell| {
            cell.start == row.start
                && cell.instance.map.layout == row.layout
                && row.p.is_none_or(|p| cell.instance.p == p)
                && counts(cell)
        };
        let estimates = MEASURES.map(|(_, measure)| results.mean(measure, chosen));
        estimates.iter().any(Option::is_some).then_some((row, estimates))
    };
    results.comparisons().into_iter().filter_map(row).collect()
}

pub(super) fn table(results: &Results) -> Option<Table> {
    let rows = rows(results);
    rows.first()?;
    let mut table = Table::new([
        "start",
        "layout",
        "p",
        "sites in the set",
        "optimal sites held",
        "sets that hold all",
        "costs read, millions",
        "mean excess cost",
        "at the optimal cost",
    ]);
    for (row, [size, held, holds_all, work, excess, optimal]) in rows {
        let percent = |estimate: Option<Estimate>| estimate.map(|it| words::percent(it.value, 1));
        let entries = [
            Some(words::start(row.start)),
            Some(words::layout(results.config(), row.layout).into()),
            Some(row.p.map_or("all".into(), |p| p.to_string())),
            size.map(|size| format!("{:.0}", size.value)),
            percent(held),
            percent(holds_all),
            work.map(|work| format!("{:.1}", work.value / 1e6)),
            excess.map(|excess| words::percent_with_interval(excess, 3)),
            percent(optimal),
        ];
        table.push(entries.map(Option::unwrap_or_default));
    }
    Some(table)
}
