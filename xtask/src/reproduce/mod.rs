//! `cargo xtask reproduce`: the paper's experiment, from its settings to its report.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use pmedian_experiment::{Config, Experiment, Results, Sites};

use self::folder::Folder;
use self::output::Outcome;
use self::runner::Runner;
use self::shard::Shard;
use self::timing::Timing;
use self::versions::{Versions, keeping_stored_starts};
use self::workers::Workers;

mod checkpoint;
mod folder;
mod output;
mod runner;
mod shard;
mod timing;
mod versions;
mod workers;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scale {
    /// Two grids, four values of p and 3 replications: seconds.
    Smoke,
    /// All 280 cells with the first 20 replications, and all 1,000 random starts: minutes.
    Quick,
    /// The paper's 1,000 replications: about an hour of one core.
    Full,
}

/// The flags of `reproduce`.
#[derive(clap::Args)]
pub struct Arguments {
    /// How much of the experiment to run.
    #[arg(long, value_enum, default_value = "quick")]
    scale: Scale,
    /// Where results and checkpoints go. A rerun resumes.
    #[arg(long, value_name = "DIR", default_value = "target/reproduce")]
    out: PathBuf,
    /// A TOML file whose settings replace the scale's. See docs/reproduce.md.
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Run on this demand, in any format that `pmedian solve` reads, in place of generated maps.
    /// Its reading flags apply too: `--demand FILE --help` lists them.
    #[arg(long, value_name = "FILE")]
    pub demand: Option<PathBuf>,
    /// Put the sites at the points, and take minutes by car on the roads of this OpenStreetMap
    /// extract. Without --demand, the points are drawn at random from the roads' nodes.
    #[arg(long, value_name = "FILE")]
    pub roads: Option<PathBuf>,
    /// Also write every run to runs.csv, and the optimal sites to optimal-sites.csv.
    #[arg(long)]
    runs: bool,
    /// The seed, in place of the file's or the default 2023.
    #[arg(long)]
    seed: Option<u64>,
    /// Solve every sample to a proven optimum, in place of the fast search.
    #[arg(long)]
    exact_samples: bool,
    /// Do only part I of N, counted from 0. A later run without this flag gathers the parts.
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The number of threads [default: all cores].
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Use no vector instructions. The results are the same.
    #[arg(long)]
    scalar: bool,
    /// Write the time that this run took, by method, to a CSV file.
    #[arg(long, value_name = "FILE")]
    timing: Option<PathBuf>,
    /// Check the settings, claim the folder for them and print them, but compute nothing.
    #[arg(long)]
    dry_run: bool,
}

impl Arguments {
    /// Whether the sites are held to candidates, whose optima need the whole solver.
    pub fn has_candidates(&self) -> bool {
        self.roads.is_some() || self.config().is_ok_and(|config| config.sites == Sites::Points)
    }

    fn config(&self) -> Result<Config> {
        let mut config = match self.scale {
            Scale::Smoke => Config::smoke(),
            Scale::Quick => Config::quick(),
            Scale::Full => Config::full(),
        };
        if let Some(path) = &self.config {
            let read = || -> Result<Config> {
                let text = String::from_utf8(std::fs::read(path)?);
                Ok(config.with_toml(&text.context("TOML must be saved as UTF-8")?)?)
            };
            config = read().with_context(|| path.display().to_string())?;
        }
        config.seed = self.seed.unwrap_or(config.seed);
        config.exact_samples |= self.exact_samples;
        Ok(config)
    }
}

/// Runs the experiment, or a shard of it, and writes the results. `set_up` makes it from the settings.
///
/// # Errors
/// If the settings cannot be run, the folder is another run's, or a file cannot be read or written.
pub fn run(arguments: &Arguments, set_up: impl FnOnce(Config) -> Result<Experiment>) -> Result<()> {
    pmedian_geom::force_scalar(arguments.scalar);
    let timing = Timing::start();
    let config = arguments.config()?;
    let experiment = set_up(match Folder::settings_in(&arguments.out)? {
        Some(stored) => keeping_stored_starts(config, &stored),
        None => config,
    })?;
    let folder = Folder::claim(&arguments.out, experiment.config(), output::FILES)?;
    let versions = Versions::of(&folder)?;
    if let Some(path) = &arguments.timing {
        timing::check_file(
            path,
            arguments.config.iter().chain(&arguments.demand).chain(&arguments.roads),
        )?;
    }
    if arguments.dry_run {
        print(&experiment.config().to_toml()?);
        return Ok(());
    }
    let workers = Workers::new(arguments.threads);
    let runner = Runner {
        experiment: &experiment,
        folder: &folder,
        versions: &versions,
        workers,
        timing: &timing,
    };
    if let Some(shard) = arguments.shard {
        runner.run_shard(shard)?;
        eprintln!("Shard {shard} is done. Run again without --shard to gather.");
    } else {
        let (optima, batches) = runner.run_whole()?;
        let results = Results::new(&experiment, optima, &batches)?;
        let notice = versions.notice(&folder);
        notice.iter().for_each(|notice| eprintln!("{notice}"));
        let outcome =
            Outcome { experiment: &experiment, results: &results, batches: &batches, notice };
        let summary = output::write_all(&folder, &outcome, workers)?;
        if arguments.runs {
            output::write_runs(&folder, &outcome)?;
        }
        folder.clear_scratch();
        print(&summary);
        eprintln!("The report is {}", folder.path("report.html").display());
    }
    timing.finish(workers.threads(), arguments.timing.as_deref())
}

fn print(text: &str) {
    // A reader that has closed the pipe has seen all that it wants.
    let _ = std::io::stdout().write_all(text.as_bytes());
}
