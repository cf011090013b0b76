//! Figure 2: the design as a flow chart, with this run's numbers.

use pmedian_experiment::{Config, Design};
use pmedian_figures::{Step, flow_chart};
use pmedian_text::count_text;

use super::{Captioned, words};
use crate::labels;

pub(super) fn figure_2(config: &Config) -> Captioned {
    let designs = config.main_designs();
    let replications = count_text(config.replications);
    let grid = |design: &Design| labels::sampling(&design.sampling.to_string());
    let grids = match &designs[..] {
        [first, _, .., last] => format!("from {} to {}", grid(first), grid(last)),
        few => words::list(few.iter().map(grid)),
    };
    let points = count_text(config.points);
    let demand = match config.demand {
        Some(_) => format!("Read {points} points\nwith their weights"),
        None => {
            format!("Scatter {points} points, and weigh them:\n{}", words::list(&config.surfaces))
        }
    };
    let first = [
        Step::new(demand),
        Step::new(format!(
            "For p = {},\nprove the optimum on all the points",
            words::p_values(config)
        )),
        Step::new(format!("Draw one point from each stratum:\n{grids}")),
        Step::new("Solve the p-median problem on the sample")
            .with_loop(2, format!("{} times", count_text(designs[0].samples))),
        Step::new("Put the samples' facilities into groups"),
        Step::new("Take each group's spatial mean\nand standard distance")
            .with_loop(2, format!("{replications} replications")),
    ];
    let second = [
        Step::new("Take a start: a set of spatial means,\nrandom sites, or another control"),
        Step::new("Allocate every point to its nearest facility"),
        Step::new("Move each facility to the weighted\nmedian of its points")
            .with_loop(1, "while cost falls"),
        Step::new(format!(
            "Compare the result with the proven optimum:\nin distance, against {}, and in cost",
            words::threshold(config)
        ))
        .with_loop(0, "for every start"),
        Step::new("Count the runs near or at the optimum"),
    ];
    let lanes: [(&str, &[Step]); 2] = [
        ("(a) Step 1: spatial means from samples", &first),
        ("(b) Step 2: ALTERN on all the points", &second),
    ];
    let caption = "The design of the experiment.".to_owned();
    Captioned { svg: flow_chart(&caption, &lanes), caption }
}
