//! Figure 9: how many runs count as optimal, as the tolerance grows.

use pmedian_experiment::{Cell, Family, Results, Start};
use pmedian_figures::Panel;
use pmedian_geom::Point;

use super::{Captioned, charts, headline};

/// Each tolerance that the optima are proven to, with the share of a family's runs within it.
pub(super) fn curve(results: &Results, family: &Family) -> Vec<(f64, f64)> {
    let cells: Vec<&Cell> = results.cells().iter().filter(|cell| family.has(cell)).collect();
    let runs: usize = cells.iter().map(|cell| cell.runs).sum();
    let share = |(place, tolerance): (usize, f64)| {
        let within: usize = cells.iter().map(|cell| cell.within_tolerances()[place]).sum();
        (tolerance, within as f64 / runs as f64)
    };
    let all = Cell::TOLERANCES.into_iter().enumerate();
    all.filter(|&(_, tolerance)| tolerance >= results.config().gap).map(share).collect()
}

pub(super) fn figure_9(results: &Results) -> Captioned {
    let families = headline::main_families(results);
    let panel = |(title, has_samples): (&str, bool)| {
        let mut panel =
            Panel::chart(title, "tolerance: cost above the optimum (%)", "runs within it (%)");
        for family in &families {
            let start = family.starts()[0];
            let is_shown = start.design().is_some() == has_samples || start == Start::Random;
            if is_shown && !matches!(start, Start::Rival(_)) {
                let points = curve(results, family).into_iter();
                let points = points.map(|(x, y)| Point::new(100.0 * x, 100.0 * y));
                panel = panel.with_line(points, charts::style_of(start));
            }
        }
        panel.with_logarithmic_x()
    };
    let caption = "Not in the paper: the share of runs that count as optimal, as the tolerance in \
                   cost grows.";
    let panels = [("starts from samples", true), ("controls", false)].map(panel);
    Captioned::new(caption.into(), 2, panels.into())
}
