//! `report.html`: the answer first, then the claims, and the tables and figures behind them.

use anyhow::Result;
use pmedian_experiment::{Claim, Config, Experiment, Results, Sites};
use pmedian_figures::Report;
use pmedian_text::count_text;

use super::super::workers::Workers;
use super::{
    Captioned, Figures, Outcome, answer, headline, sets, summaries, table1, verdicts, words,
};

pub(super) fn to_html(
    outcome: &Outcome,
    claims: &[Claim],
    figures: &Figures,
    workers: Workers,
) -> Result<String> {
    let &Outcome { experiment, results, .. } = outcome;
    let config = experiment.config();
    let mut report = Report::new("Stratified-sample starts for ALTERN, against proven optima");
    add_summary(&mut report, outcome, &figures.headline);
    add_claims(&mut report, config, claims);

    report.section("Table 1");
    report.paragraph("", &table1::preface(config));
    report.link("Over all p");
    report.table(&summaries::starts(results));
    let names = ["By matched distance", "By nearest distance", "By cost"];
    for ((measure, heading, meaning), name) in table1::READINGS.into_iter().zip(names) {
        report.link(name);
        report.heading(heading);
        report.paragraph("", meaning);
        report.table(&table1::table(results, measure, table1::Labels::InOneColumn));
    }

    report.section("Figures");
    add_figures(&mut report, &figures.numbered);

    report.section("Supplement");
    add_figures(&mut report, &figures.supplement);
    report.link("Excess by start");
    report.figure(&figures.comparison, "The mean excess cost of each start, with 95 % intervals.");
    report.link("Excess by p");
    report
        .folded_table("Excess cost for each p and kind of start", &summaries::comparisons(results));
    if let Some(table) = sets::table(results) {
        report.link("Concentration sets");
        report.heading("Concentration sets and discrete heuristics");
        report.table(&table);
    }

    add_checks(&mut report, experiment, results, workers)?;
    report.section("Settings");
    report.listing(&config.to_toml()?);
    Ok(report.to_html())
}

fn add_figures(report: &mut Report, figures: &[(String, Captioned)]) {
    for (number, figure) in figures {
        report.link(&format!("Figure {number}"));
        report.figure(&figure.svg, &format!("Figure {number}. {}", figure.caption));
    }
}

fn add_summary(report: &mut Report, outcome: &Outcome, figure: &Captioned) {
    let (config, results) = (outcome.experiment.config(), outcome.results);
    report.section("Summary");
    if let Some(notice) = &outcome.notice {
        report.paragraph("Note.", notice);
    }
    for (lead, text) in answer::paragraphs(outcome.experiment, results) {
        report.paragraph(lead, &text);
    }
    report.link("Headline figure");
    report.figure(&figure.svg, &figure.caption);
    report.link("The starts");
    report.table(&headline::glossary(config));
    report.paragraph(
        "",
        &format!(
            "Nearest distance is the mean from each facility to the nearest optimal site. Matched \
             distance pairs them one to one. The paper does not say which it uses, and we have \
             neither its code nor its map. Replications of each GSRS cell on each map: {}.",
            count_text(config.replications)
        ),
    );
    report.link("Headline table");
    report.table(&headline::table(results));
}

fn add_claims(report: &mut Report, config: &Config, claims: &[Claim]) {
    report.section("The paper's claims");
    report.paragraph("", &verdicts::scope(config));
    for (table, name) in
        verdicts::overviews(config, claims).iter().zip(["Verdicts", "Further verdicts"])
    {
        report.link(name);
        report.table(table);
    }
    report.paragraph("", verdicts::KEY);
    for (number, claim) in (1..).zip(claims) {
        report.link(&format!("Claim {number}"));
        report.heading(&format!("{number}. {}", claim.statement));
        report.paragraph("The paper:", claim.paper);
        report.paragraph("Our rule:", &verdicts::rule(number, claim));
        if claim.findings.is_empty() {
            report.paragraph("", verdicts::UNTESTED);
        } else {
            report.folded_table("Each reading", &verdicts::findings(config, claim));
        }
        if let Some(exceptions) = verdicts::exceptions(claim) {
            report.folded_table("Our exceptions", &exceptions);
        }
    }
}

fn add_checks(
    report: &mut Report,
    experiment: &Experiment,
    results: &Results,
    workers: Workers,
) -> Result<()> {
    let config = experiment.config();
    report.section("Checks");
    report.heading("The optima");
    let gaps = results.optima().iter().map(|(_, optimum)| 1.0 - optimum.lower_bound / optimum.cost);
    let (count, widest) = (results.optima().len(), gaps.fold(0.0, f64::max));
    report.paragraph(
        "",
        &format!(
            "All {count} are proven. The widest relative gap to a lower bound is {widest:.1e}."
        ),
    );

    report.link("Sample solver");
    report.heading("The sample solver");
    let solver = match config.sites {
        Sites::Points => "by one run of Teitz and Bart's heuristic",
        _ if config.exact_samples => "to a proven optimum",
        _ => "by a fast search",
    };
    report.paragraph("", &format!("Every sample was solved {solver}."));
    if let Some((table, excess)) = summaries::audit(results).zip(results.audited_excess()) {
        let (mean, interval) = (words::figure(excess.value, true), words::interval(excess, true));
        let interval = if interval.is_empty() { interval } else { format!(" ({interval})") };
        report.paragraph(
            "",
            &format!("On the audited samples the fast search costs {mean}{interval} more than the proven optimum."),
        );
        report.table(&table);
    }

    report.heading("The location step");
    report.paragraph(
        "",
        "The paper finds each median by Kuhn and Kuenne's iteration, its equation 6. Newton's method \
         stands in for it here, and a test holds the two to the same site.",
    );

    report.link("Autocorrelation");
    report.heading("Spatial autocorrelation");
    let neighbours = summaries::MORAN_NEIGHBOURS;
    report.paragraph(
        "",
        &format!("Each point's {neighbours} nearest neighbours count equally in Moran's I."),
    );
    report.table(&summaries::autocorrelation(experiment));

    report.link("Threshold");
    report.heading("The threshold");
    if config.demand.is_some() {
        let text = format!(
            "It is {}{}. Unless the configuration sets it, this is the distance within which \
             2.5 % of {} random pairs of points in the box around the demand lie, as the paper's \
             0.093 is for the unit square.",
            words::threshold(config),
            words::unit(experiment),
            count_text(config.threshold_pairs)
        );
        report.paragraph("", &text);
        return Ok(());
    }
    report.paragraph(
        "",
        &format!(
            "The paper's 0.093 is the distance within which 2.5 % of random pairs of points lie. We \
             drew {} pairs in each shape; the rectangle and the ellipse are twice as long as wide. \
             For the square, the closed form πd² − 8d³/3 + d⁴/2 = 0.025 gives 0.092876.",
            count_text(config.threshold_pairs)
        ),
    );
    report.table(&summaries::threshold(config, workers)?);
    Ok(())
}
