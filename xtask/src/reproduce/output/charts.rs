//! Figures 5, 7 and 8: a measure against p, with a column for each surface.
//!
//! Each has one panel for each surface. Its supplement has the other measures and groupings.

use pmedian_experiment::{Config, Control, Grouping, Measure, Results, Start};
use pmedian_figures::{Colour, Marker, Panel, Style};
use pmedian_geom::Point;

use super::{Captioned, Pair, headline, words};
use crate::labels;

/// Starts whose mean makes one curve.
type Curve = (Vec<Start>, Style);

/// A measure against p.
struct Chart<'a> {
    results: &'a Results,
    /// The measure and its name, and then any other reading of it.
    measures: &'a [(Measure, &'a str)],
    axis: &'a str,
}

/// The grouping that a figure shows first: one that makes no use of the optimum, if there is one.
pub(super) fn main_grouping(config: &Config) -> Grouping {
    let blind = config.groupings.iter().filter(|&&way| way != Grouping::Oracle);
    let first = blind.min_by_key(|&&way| (way != Grouping::Blind, !way.averages()));
    first.copied().unwrap_or(Grouping::Oracle)
}

/// The control that does to random sites what a grouping does to sample solutions.
pub(super) fn placebo_of(grouping: Grouping) -> Option<Start> {
    match grouping {
        Grouping::Oracle => Some(Start::Control(Control::Placebo)),
        Grouping::Blind => Some(Start::Control(Control::PlaceboBlind)),
        Grouping::Cheapest => Some(Start::Control(Control::PlaceboCheapest)),
        _ => None,
    }
}

pub(super) fn style_of(start: Start) -> Style {
    let (colour, marker) = labels::look(&start.name());
    Style::new(colour, marker, 5.5).with_label(labels::start(&start.name()))
}

pub(super) fn figure_5(results: &Results) -> Pair {
    let measures = [
        (Measure::SpreadAboutMean, "About the spatial means"),
        (Measure::SpreadAboutOptimum, "About the optimal sites"),
    ];
    let chart = Chart { results, measures: &measures, axis: "standard distance" };
    let grouping = main_grouping(results.config());
    if !grouping.averages() {
        return [None, None];
    }
    let caption = format!(
        "The mean standard distance of the sample solutions about their spatial means ({}).",
        labels::start(grouping.name())
    );
    [chart.main(caption, &chart.grids(grouping)), chart.supplement("The standard distance")]
}

pub(super) fn figure_7(results: &Results) -> Pair {
    let measures = [(Measure::Matched, "Matched distance"), (Measure::Nearest, "Nearest distance")];
    let chart = Chart { results, measures: &measures, axis: "distance from optimum" };
    let grouping = main_grouping(results.config());
    let caption = format!(
        "The mean matched distance of ALTERN's result from the optimal sites, from random sites and \
         from each grid ({}).",
        labels::start(grouping.name())
    );
    [
        chart.main(caption, &chart.grids(grouping)),
        chart.supplement("The distance from the optimal sites"),
    ]
}

pub(super) fn figure_8(results: &Results) -> Pair {
    let measures = [(Measure::Excess, "Excess cost")];
    let chart = Chart { results, measures: &measures, axis: "excess cost (%)" };
    let mut curves = chart.kinds();
    curves.retain(|(starts, _)| match starts[0] {
        Start::Control(control) => control == Control::Lattice,
        Start::Gsrs(Grouping::Oracle, _) => main_grouping(results.config()) == Grouping::Oracle,
        _ => true,
    });
    let caption = "Not in the paper: the mean cost of ALTERN's result above the proven optimum, \
                   over all the grids.";
    [chart.main(caption.into(), &curves), chart.supplement("The excess cost")]
}

impl Chart<'_> {
    fn main(&self, caption: String, curves: &[Curve]) -> Option<Captioned> {
        Some(Captioned::new(caption, 2, self.panels(self.measures[0].0, curves)))
    }

    fn supplement(&self, subject: &str) -> Option<Captioned> {
        let config = self.results.config();
        let mut panels = Vec::new();
        let mut add_row = |heading: String, measure, curves: &[Curve]| {
            let row = self.panels(measure, curves).into_iter();
            panels.extend(row.map(|it| it.with_row_heading(&heading).with_logarithmic_axis()));
        };
        for &(measure, name) in self.measures {
            add_row(format!("{name}: each kind of start"), measure, &self.kinds());
        }
        let (measure, name) = self.measures[0];
        let has_measure = |way: &&Grouping| way.averages() || measure != Measure::SpreadAboutMean;
        for &grouping in config.groupings.iter().filter(has_measure) {
            let mut curves = self.grids(grouping);
            curves.extend(placebo_of(grouping).map(|start| (vec![start], style_of(start))));
            add_row(format!("{name}: {}", labels::start(grouping.name())), measure, &curves);
        }
        let caption = format!(
            "{subject} for each kind of start, and then for each grid. Values below the logarithmic \
             scale are drawn at its foot."
        );
        Some(Captioned::new(caption, config.surfaces.len(), panels))
    }

    /// Each kind of start over all its grids.
    fn kinds(&self) -> Vec<Curve> {
        let mut families = headline::main_families(self.results);
        families.retain(|family| !matches!(family.starts()[0], Start::Rival(_)));
        families.iter().map(|it| (it.starts().to_vec(), style_of(it.starts()[0]))).collect()
    }

    /// Random sites, and a grouping's grids from light to dark.
    fn grids(&self, grouping: Grouping) -> Vec<Curve> {
        let mut curves = vec![(vec![Start::Random], style_of(Start::Random))];
        let designs = self.results.config().main_designs();
        for (index, &design) in designs.iter().enumerate() {
            let lightness = 0.85 - 0.75 * index as f64 / (designs.len() - 1).max(1) as f64;
            let style = Style::new(Colour::ordered(lightness), Marker::series(index), 5.5);
            let label = labels::sampling(&design.sampling.to_string());
            curves.push((vec![Start::Gsrs(grouping, design)], style.with_label(label)));
        }
        curves
    }

    /// A panel for each surface, with those of the curves that have the measure.
    fn panels(&self, measure: Measure, curves: &[Curve]) -> Vec<Panel> {
        let config = self.results.config();
        let mut p_values = config.p.clone();
        p_values.sort_unstable();
        // Given demand may be in any unit, and of any size.
        let (scale, axis) = match measure {
            Measure::Excess => (100.0, self.axis),
            _ if config.demand.is_some() && config.threshold > 0.0 => {
                (1.0 / config.threshold, "distance ÷ threshold")
            }
            _ => (1.0, self.axis),
        };
        let panel = |&surface| {
            let title = format!("{} weights", config.name_of(surface));
            let mut panel = Panel::chart(title, "facilities, p", axis);
            for (starts, style) in curves {
                let mean = |&p: &usize| {
                    let mean = self.results.mean(measure, |cell| {
                        starts.iter().any(|&start| cell.is(start, surface, p))
                    });
                    mean.map(|mean| Point::new(p as f64, scale * mean.value))
                };
                if let Some(line) = p_values.iter().map(mean).collect::<Option<Vec<_>>>() {
                    panel = panel.with_line(line, style.clone());
                }
            }
            if matches!(measure, Measure::Matched | Measure::Nearest) {
                let label = format!("threshold, {}", words::threshold(config));
                panel = panel.with_rule(scale * config.threshold, label);
            }
            panel
        };
        config.surfaces.iter().map(panel).collect()
    }
}
