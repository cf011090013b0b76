//! Figures 4 and 6: the sites of the runs on one instance.

use pmedian_experiment::{Control, Experiment, Grouping, Instance, Measure, Results, Start, Trace};
use pmedian_figures::{Colour, Marker, Panel, Style};
use pmedian_geom::{Metric, Point};

use super::charts::{main_grouping, placebo_of};
use super::{Captioned, Pair, maps, words};
use crate::labels;

/// Final sites within this fraction of the map count as one place.
const SAME_PLACE: f64 = 0.025;

/// The least share of runs for each size of dot, from the largest.
const FREQUENCIES: [(f64, f64, &str); 5] = [
    (0.6, 22.0, "60 % of runs or more end here"),
    (0.3, 16.0, "30 to 60 %"),
    (0.1, 11.0, "10 to 30 %"),
    (0.02, 6.5, "2 to 10 %"),
    (0.0, 3.0, "under 2 %"),
];

const RING: &str = " Where two facilities share one part of the map, blind grouping may part them \
    along any line, so that over many replications their two means trace a ring.";

/// One instance's sites, as places in the unit square.
struct Shown<'a> {
    experiment: &'a Experiment,
    results: &'a Results,
    instance: Instance,
}

impl Shown<'_> {
    fn gather(&self, start: Start, part: fn(&Trace) -> &[Point]) -> Vec<Point> {
        let sites = self.results.traces(self.instance, start).flat_map(part);
        sites.map(|&site| self.experiment.region().place(site)).collect()
    }

    /// Sets of p sites, with the site in each place in a style of its own.
    fn with_groups(&self, panel: Panel, sites: &[Point], style: impl Fn(usize) -> Style) -> Panel {
        let p = self.instance.p;
        (0..p).fold(panel, |panel, group| {
            panel.with_points(sites.iter().copied().skip(group).step_by(p), style(group))
        })
    }

    fn with_optimum(&self, panel: Panel, colour: Colour, size: f64) -> Panel {
        let sites = self.results.optimum(self.instance).into_iter().flat_map(|best| &best.sites);
        let places = sites.map(|&site| self.experiment.region().place(site));
        panel.with_points(places, Style::new(colour, Marker::Ring, size).with_label("optimal site"))
    }

    fn words(&self) -> String {
        let surface = self.experiment.config().name_of(self.instance.map.surface);
        format!("p = {} on the {surface} surface", self.instance.p)
    }

    fn samples(&self, start: Start) -> Panel {
        let title = match start.design() {
            Some(design) => labels::sampling(&design.sampling.to_string()),
            None => "placebo: random sites".to_owned(),
        };
        let sites = self.gather(start, |trace| &trace.sample_sites);
        let panel = self.with_groups(Panel::map(title), &sites, |group| {
            Style::new(Colour::pastel(group), Marker::Dot, 3.0)
                .with_label("sample solution or random site, coloured by group")
        });
        let means = Style::new(Colour::BLUE, Marker::Dot, 3.5).with_label("spatial mean");
        let panel = panel.with_points(self.gather(start, |trace| &trace.start), means);
        self.with_optimum(panel, Colour::BLACK, 13.0)
    }

    fn starts(&self, start: Start) -> Panel {
        let (panel, sites) =
            (Panel::map(labels::start(&start.name())), self.gather(start, |trace| &trace.start));
        let panel = self.with_groups(panel, &sites, |group| {
            Style::new(Colour::series(group), Marker::Dot, 3.0)
                .with_label("start, coloured by the optimal site that it matches")
        });
        self.with_optimum(panel, Colour::BLACK, 26.0)
    }

    fn ends(&self, start: Start) -> Panel {
        let mut cells = self.results.cells().iter();
        let cell = cells.find(|cell| (cell.instance, cell.start) == (self.instance, start));
        let (near, runs) =
            cell.map_or((0, 1), |cell| (cell.count(Measure::WithinMatched), cell.runs));
        let mut panel =
            Panel::map(format!("ends: {} near", words::percent(near as f64 / runs as f64, 1)));
        let mut places = tally(&self.gather(start, |trace| &trace.end));
        for (class, (least, size, label)) in FREQUENCIES.into_iter().enumerate() {
            let common = places.extract_if(.., |place| place.1 as f64 >= least * runs as f64);
            let colour = Colour::ordered(0.85 - 0.2 * class as f64);
            let style = Style::new(colour, Marker::Dot, size).with_label(label);
            panel = panel.with_points(common.map(|place| place.0), style);
        }
        self.with_optimum(panel, Colour::BLACK, 26.0)
    }
}

/// The mean and the number of each bunch of sites.
fn tally(sites: &[Point]) -> Vec<(Point, usize)> {
    let mut places: Vec<(Point, usize)> = Vec::new();
    for &site in sites {
        let is_near = |mean: Point| Metric::Euclidean.distance(mean, site) < SAME_PLACE;
        match places.iter_mut().find(|place| is_near(place.0)) {
            Some((mean, count)) => {
                *count += 1;
                mean.x += (site.x - mean.x) / *count as f64;
                mean.y += (site.y - mean.y) / *count as f64;
            }
            None => places.push((site, 1)),
        }
    }
    places
}

pub(super) fn figure_4(experiment: &Experiment, results: &Results) -> Pair {
    let config = experiment.config();
    let shown = Shown { experiment, results, instance: experiment.figure_4_instance() };
    let draw = |grouping: Grouping| {
        let grids = config.main_designs().into_iter().map(|design| Start::Gsrs(grouping, design));
        let placebo = placebo_of(grouping).filter(|start| results.starts().contains(start));
        let caption = format!(
            "Sample solutions and their spatial means for {} ({}). The means are of every \
             replication, and the sample solutions of the first few.{}",
            shown.words(),
            labels::start(grouping.name()),
            maps::stretched(config),
        );
        Captioned::new(caption, 3, grids.chain(placebo).map(|it| shown.samples(it)).collect())
    };
    let main = main_grouping(config);
    let has_oracle = main != Grouping::Oracle && config.groupings.contains(&Grouping::Oracle);
    [main.averages().then(|| draw(main)), has_oracle.then(|| draw(Grouping::Oracle))]
}

pub(super) fn figure_6(experiment: &Experiment, results: &Results) -> Pair {
    let config = experiment.config();
    let shown = Shown { experiment, results, instance: experiment.figure_6_instance() };
    let design = config.main_designs()[0];
    let groupings = config.groupings.iter().map(|&grouping| Start::Gsrs(grouping, design));
    let controls = config.controls.iter().rev().copied().map(Start::Control);
    let (main, rest) =
        groupings.chain(controls).chain([Start::Random]).partition(|&start| match start {
            Start::Gsrs(grouping, _) => grouping.averages() || grouping == main_grouping(config),
            Start::Control(control) => {
                [Control::Placebo, Control::RandomAllocation].contains(&control)
            }
            _ => true,
        });
    [main, rest].map(|starts: Vec<Start>| {
        starts.first()?;
        // Each start stands above its ends, so the rows must be full.
        let columns =
            [3, 2].into_iter().find(|&n| starts.len().is_multiple_of(n)).unwrap_or(starts.len());
        let mut panels = Vec::new();
        for row in starts.chunks(columns) {
            panels.extend(row.iter().map(|&start| shown.starts(start)));
            panels.extend(row.iter().map(|&start| shown.ends(start)));
        }
        let is_blind = starts.contains(&Start::Gsrs(Grouping::Blind, design));
        let caption = format!(
            "Starts for {}, with {}, and under each how often ALTERN ends at each place. Near is \
             within the threshold by matched distance.{}{}",
            shown.words(),
            labels::sampling(&design.sampling.to_string()),
            if is_blind && config.demand.is_none() { RING } else { "" },
            maps::stretched(config),
        );
        Some(Captioned::new(caption, columns, panels))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sites_that_nearly_coincide_are_counted_together() {
        let sites = [0.5, 0.25, 0.515625].map(|x| Point::new(x, 0.0));
        assert_eq!(tally(&sites), [(Point::new(0.5078125, 0.0), 2), (sites[1], 1)]);
    }
}
