//! Everything that a finished run writes.

use anyhow::Result;
use pmedian_experiment::{Batch, Experiment, Results};

use super::folder::Folder;
use super::workers::Workers;

mod charts;
mod csv;
mod flow;
mod maps;
mod published;
mod report;
mod spot_checks;
mod summaries;
mod table1;
mod words;

/// The names that a run writes under, and so may not find in a folder that is not its own.
pub(super) const FILES: &[&str] = &[
    "audit.csv",
    "comparison.csv",
    "fig1.svg",
    "fig2.svg",
    "fig3.svg",
    "fig4.svg",
    "fig5.svg",
    "fig6.svg",
    "fig7.svg",
    "fig8.svg",
    "maps",
    "optima.csv",
    "report.html",
    "spot-checks.jsonl",
    "summary.csv",
    "table1.md",
    "verdicts.md",
];

/// A figure with the words that go under it.
struct Captioned {
    svg: String,
    caption: String,
}

/// Writes the tables, figures and report, and returns what to print.
pub(super) fn write_all(
    folder: &Folder,
    experiment: &Experiment,
    results: &Results,
    batches: &[Batch],
    workers: Workers,
) -> Result<String> {
    for (map, demand) in experiment.maps() {
        let several = experiment.config().has_several_maps();
        let name = if several { map.to_string() } else { map.surface.to_string() };
        let mut bytes = Vec::new();
        pmedian_formats::write_demand(&mut bytes, demand)?;
        folder.write(&format!("maps/{name}.csv"), &bytes)?;
    }
    let figures = [
        maps::figure_1(experiment),
        flow::figure_2(experiment.config()),
        maps::figure_3(experiment, workers)?,
        maps::figure_4(experiment, results),
        charts::figure_5(results),
        maps::figure_6(experiment, results),
        charts::figure_7(results),
        charts::figure_8(results),
    ];
    for (number, figure) in (1..).zip(&figures) {
        folder.write(&format!("fig{number}.svg"), figure.svg.as_bytes())?;
    }
    let claims = results.claims();
    for (name, text) in [
        ("optima.csv", csv::optima(results)),
        ("summary.csv", csv::summary(results)),
        ("audit.csv", csv::audit(results)),
        ("comparison.csv", csv::comparison(results)),
        ("spot-checks.jsonl", spot_checks::to_json_lines(experiment, results, batches)),
        ("table1.md", table1::to_markdown(results)),
        ("verdicts.md", summaries::verdicts_markdown(&claims)),
        ("report.html", report::to_html(experiment, results, &claims, &figures, workers)?),
    ] {
        folder.write(name, text.as_bytes())?;
    }
    Ok(table1::for_terminal(results))
}
