//! `cargo xtask reproduce` where it needs the product: `--demand`, `--roads`, and sites at the points.

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use pmedian::Demand;
use pmedian_experiment::{Config, Experiment};
use pmedian_roads::{RoadMap, Travel};
use pmedian_text::count_text;
use xtask::reproduce;

mod candidates;

/// Above this many points, a proof to the default gap may not end.
const EASILY_PROVEN: usize = 10_000;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Run the experiment of Lee et al. (2023), and write its tables, figures and report.
    #[command(mut_group("Reading", |flags| flags.requires("demand")))]
    Reproduce {
        #[command(flatten)]
        arguments: reproduce::Arguments,
        #[command(flatten)]
        reading: pmedian_cli::Reading,
    },
}

fn main() -> ExitCode {
    let Command::Reproduce { arguments, reading } = Command::parse();
    xtask::exit_code(reproduce::run(&arguments, |config| {
        let roads =
            arguments.roads.as_ref().map(|path| RoadMap::read(path, Travel::Car)).transpose()?;
        let experiment = match (&arguments.demand, &roads) {
            (Some(path), _) => on_demand(config, &reading.read(path)?.demand)?,
            (None, Some(roads)) => {
                let demand = candidates::random_nodes(roads, &config)?;
                on_demand(config, &demand)?
            }
            (None, None) => Experiment::new(config)?,
        };
        let experiment = experiment.with_prover(candidates::prove);
        match &roads {
            Some(roads) => candidates::on_roads(experiment, roads),
            None => Ok(experiment),
        }
    }))
}

/// The experiment, with a notice of each way in which it was fitted to the demand.
fn on_demand(config: Config, demand: &Demand) -> Result<Experiment> {
    let experiment = Experiment::on_demand(config.clone(), demand)?;
    let fitted = experiment.config();
    let weightless = demand.points().len() - fitted.points;
    if weightless > 0 {
        eprintln!("Rows of no weight are left out: {}.", count_text(weightless));
    }
    if fitted.p != config.p {
        eprintln!("A sample needs more than p points, so p is only {:?}.", fitted.p);
    }
    if fitted.points > EASILY_PROVEN && fitted.gap < 1e-3 {
        eprintln!(
            "Proofs have no time limit here. If they take too long on so many points, set \
             `gap = 0.01` and fewer `random_starts` in a --config file."
        );
    }
    Ok(experiment)
}
