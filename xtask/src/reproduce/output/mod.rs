//! Everything that a finished run writes.

use anyhow::Result;
use pmedian_experiment::{Batch, Experiment, Results};
use pmedian_figures::{Figure, Panel};

use super::folder::Folder;
use super::workers::Workers;

mod answer;
mod charts;
mod csv;
mod flow;
mod headline;
mod maps;
mod published;
mod report;
mod sets;
mod sites;
mod spot_checks;
mod summaries;
mod table1;
mod tolerance;
mod verdicts;
mod words;

/// The names that a run writes under, and so may not find in a folder that is not its own.
pub(super) const FILES: &[&str] = &[
    "audit.csv",
    "comparison.csv",
    "comparison.svg",
    "fig1.svg",
    "fig2.svg",
    "fig3.svg",
    "fig4.svg",
    "fig5.svg",
    "fig6.svg",
    "fig7.svg",
    "fig8.svg",
    "fig9.svg",
    "figS4.svg",
    "figS5.svg",
    "figS6.svg",
    "figS7.svg",
    "figS8.svg",
    "headline.csv",
    "headline.md",
    "headline.svg",
    "maps",
    "optima.csv",
    "optimal-sites.csv",
    "report.html",
    "runs.csv",
    "sets.csv",
    "spot-checks.jsonl",
    "summary.csv",
    "table1.md",
    "tolerance.csv",
    "verdicts.md",
];

/// A figure with the words that go under it.
struct Captioned {
    svg: String,
    caption: String,
}

/// A figure and its supplement, where the design has them.
type Pair = [Option<Captioned>; 2];

impl Captioned {
    fn new(caption: String, columns: usize, panels: Vec<Panel>) -> Self {
        Self { svg: Figure::new(&caption, columns, panels).to_svg(), caption }
    }
}

struct Figures {
    headline: Captioned,
    /// The paper's seven, the excess cost and the tolerance, by number, where the design has them.
    numbered: Vec<(String, Captioned)>,
    /// What Figures 4 to 8 leave out.
    supplement: Vec<(String, Captioned)>,
    comparison: String,
}

/// A finished experiment.
pub(super) struct Outcome<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) results: &'a Results,
    pub(super) batches: &'a [Batch],
    /// What must be said of the versions that computed it.
    pub(super) notice: Option<String>,
}

/// Writes the tables, figures and report, and returns what to print.
pub(super) fn write_all(folder: &Folder, outcome: &Outcome, workers: Workers) -> Result<String> {
    let &Outcome { experiment, results, batches, .. } = outcome;
    let config = experiment.config();
    for (map, demand) in experiment.maps() {
        let name = if config.has_several_maps() {
            map.to_string()
        } else {
            config.name_of(map.surface).into()
        };
        folder.write(&format!("maps/{name}.csv"), csv::demand(demand).as_bytes())?;
    }
    let comparison = csv::comparison(results);
    let figures = draw(outcome, &comparison, workers)?;
    for (number, figure) in figures.numbered.iter().chain(&figures.supplement) {
        folder.write(&format!("fig{number}.svg"), figure.svg.as_bytes())?;
    }
    if let Some(sets) = csv::sets(results) {
        folder.write("sets.csv", sets.as_bytes())?;
    }
    let claims = [results.claims(), results.questions()].concat();
    let notice = outcome.notice.iter().map(|notice| format!("{notice}\n\n")).collect::<String>();
    let brief = format!(
        "# Each kind of start\n\n{notice}Over all surfaces, grids and p on {}, with 95 % intervals.\n\n{}",
        words::maps(config),
        headline::table(results).to_markdown()
    );
    for (name, text) in [
        ("optima.csv", &csv::optima(results)),
        ("summary.csv", &csv::summary(results)),
        ("audit.csv", &csv::audit(results)),
        ("comparison.csv", &comparison),
        ("comparison.svg", &figures.comparison),
        ("headline.csv", &csv::headline(results)),
        ("headline.md", &brief),
        ("headline.svg", &figures.headline.svg),
        ("spot-checks.jsonl", &spot_checks::to_json_lines(experiment, results, batches)),
        ("table1.md", &table1::to_markdown(results)),
        ("tolerance.csv", &csv::tolerance(results)),
        ("verdicts.md", &verdicts::to_markdown(config, &claims)),
        ("report.html", &report::to_html(outcome, &claims, &figures, workers)?),
    ] {
        folder.write(name, text.as_bytes())?;
    }
    Ok(format!("{}\n{brief}", table1::for_terminal(results)))
}

fn draw(outcome: &Outcome, comparison: &str, workers: Workers) -> Result<Figures> {
    let &Outcome { experiment, results, .. } = outcome;
    let all = [
        [Some(maps::figure_1(experiment)), None],
        [Some(flow::figure_2(experiment.config())), None],
        [Some(maps::figure_3(experiment, workers)?), None],
        sites::figure_4(experiment, results),
        charts::figure_5(results),
        sites::figure_6(experiment, results),
        charts::figure_7(results),
        charts::figure_8(results),
        [Some(tolerance::figure_9(results)), None],
    ];
    let (mut numbered, mut supplement) = (Vec::new(), Vec::new());
    for (number, [main, rest]) in (1..).zip(all) {
        numbered.extend(main.map(|figure| (format!("{number}"), figure)));
        supplement.extend(rest.map(|figure| (format!("S{number}"), figure)));
    }
    let comparison = crate::chart::to_svg(comparison)?;
    Ok(Figures { headline: headline::figure(results), numbered, supplement, comparison })
}

/// Writes every run, and the optimal sites.
pub(super) fn write_runs(folder: &Folder, outcome: &Outcome) -> Result<()> {
    let &Outcome { experiment, results, batches, .. } = outcome;
    folder.write("runs.csv", csv::runs(experiment, results, batches).as_bytes())?;
    folder.write("optimal-sites.csv", csv::optimal_sites(experiment, results).as_bytes())
}
