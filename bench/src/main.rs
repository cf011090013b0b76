//! `cargo xtask bench`: pmedian against its peers and its targets. docs/benchmark.md has the
//! method.

use std::cell::OnceCell;
use std::fs;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};

use self::effort::{ALL, Effort, PAGE};
use self::ledger::{Entry, Ledger};
use self::maps::Maps;
use self::peers::Peers;
use self::product::{Product, RELEASES};
use self::record::Record;
use self::suites::Suite;

mod cases;
mod effort;
mod instance;
mod ledger;
mod maps;
mod page;
mod peers;
mod process;
mod product;
mod record;
mod report;
mod rounding;
mod runner;
mod suites;
mod towns;

/// Time pmedian against its peers and its targets.
#[derive(Clone, Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// A folder of maps, and of any lists of their known costs [default: generate maps].
    #[arg(long, value_name = "DIR")]
    instances: Option<PathBuf>,
    /// A folder with values.csv, the files that it lists, and roads/andorra.osm.pbf.
    #[arg(long, value_name = "DIR")]
    benchmarks: Option<PathBuf>,
    /// A table of the cities of the United States, with longitude, latitude and population.
    #[arg(long, value_name = "FILE")]
    cities: Option<PathBuf>,
    /// Run only these suites, in this order. The table keeps the last results of the others.
    #[arg(long, value_enum, value_delimiter = ',', value_name = "SUITE,...")]
    only: Vec<Suite>,
    /// Run only the rows whose names have these parts, as in pmed1,rl1304/p50.
    #[arg(long, value_delimiter = ',', value_name = "NAME,...")]
    rows: Vec<String>,
    /// The most time that a peer gets for a study, or the release for a map that pmedian proves;
    /// 0 runs neither.
    #[arg(long, value_name = "SECONDS", default_value_t = 120.0)]
    cap: f64,
    /// The most time that pmedian or the release gets for a row, where the row allows more.
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Solve at most so many instances of each set of studies, evenly spaced through its list.
    #[arg(long, value_name = "N")]
    sample: Option<NonZeroUsize>,
    /// Solve studies on one thread and count CPU time, which other work on the machine leaves alone.
    #[arg(long)]
    one_thread: bool,
    /// Divide the sizes in the suite many-rows by this, for a quick trial.
    #[arg(long, value_name = "N", default_value = "1")]
    shrink: NonZeroUsize,
    /// Go on from the suites and the runs that are saved in the output folder.
    #[arg(long)]
    resume: bool,
    /// Where results, maps and the peers' virtual environment go.
    #[arg(long, value_name = "DIR", default_value = "target/bench")]
    out: PathBuf,
    /// Time this pmedian program [default: build the workspace's].
    #[arg(long, value_name = "FILE")]
    pmedian: Option<PathBuf>,
    /// The program of release 0.1.0, which is a peer; given again, that of release 13053e9
    /// [default: build both from the git history].
    #[arg(long, value_name = "FILE")]
    released: Vec<PathBuf>,
    /// Run what docs/performance.md shows, with its limits and no release. Put the tables in their
    /// marked places in this page, and the plot in images/ beside it.
    #[arg(long, value_name = "FILE")]
    page: Option<PathBuf>,
    /// Only read these points and this table. The suite `table` times such a process.
    #[arg(long, hide = true, num_args = 2)]
    read_table: Vec<PathBuf>,
}

/// What the suites work with.
struct Bench {
    arguments: Arguments,
    product: Product,
    releases: OnceCell<Vec<Product>>,
    peers: Peers,
    maps: Maps,
    folder: PathBuf,
    /// The page's results have a folder of their own, since its limits are not the targets'.
    results: PathBuf,
    /// That of the suite that is running.
    effort: Effort,
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    if let [points, table] = &arguments.read_table[..] {
        return suites::read_table(points, table);
    }
    ensure!((0.0..=1e6).contains(&arguments.cap), "--cap must be from 0 to a million seconds");
    ensure!(
        arguments.released.len() <= RELEASES.len(),
        "--released names more files than there are releases"
    );
    let folder = arguments.out.clone();
    let results = if arguments.page.is_some() { folder.join("page") } else { folder.clone() };
    fs::create_dir_all(&results).with_context(|| format!("cannot make {}", results.display()))?;
    for file in arguments.released.iter().chain(&arguments.page) {
        ensure!(file.is_file(), "{} is not a file", file.display());
    }
    let schedule = arguments.schedule()?;
    let build = || product::build("pmedian-cli", "pmedian");
    let product = arguments.pmedian.clone().map_or_else(build, Ok)?;
    let product = Product::new("pmedian", product)?;
    let maps = Maps::new(folder.join("maps"), arguments.instances.clone(), product.clone())?;
    let mut bench = Bench {
        arguments: arguments.clone(),
        product,
        releases: OnceCell::new(),
        peers: Peers::new(folder.join("venv")),
        maps,
        folder,
        results,
        effort: arguments.effort(),
    };

    let setting = report::setting();
    let (mut tables, mut failed) = (String::new(), Vec::new());
    let start = Instant::now();
    for (suite, effort) in schedule {
        eprintln!("Suite {}, at {:.0} s", suite.name(), start.elapsed().as_secs_f64());
        bench.effort = effort;
        if let Err(error) = bench.run(suite, &setting) {
            eprintln!("error: {error:#}");
            failed.push(suite.name());
        }
        // After each suite, so that an interruption loses no more than one.
        tables = bench.report()?;
    }
    // A reader that has closed the pipe has seen all that it wants.
    let _ = std::io::stdout().write_all(tables.as_bytes());
    eprintln!("The results are in {}", bench.results.display());
    ensure!(failed.is_empty(), "these suites did not finish: {}", failed.join(", "));
    Ok(())
}

impl Arguments {
    fn effort(&self) -> Effort {
        Effort {
            seconds: self.time_limit.unwrap_or(f64::INFINITY),
            instances: self.sample.map_or(ALL, usize::from),
            cap: self.cap,
            peer_instances: ALL,
        }
    }

    /// The suites to run, in order.
    fn schedule(&self) -> Result<Vec<(Suite, Effort)>> {
        let suites = match (&self.only[..], &self.page) {
            ([], None) => Suite::value_variants().to_vec(),
            ([], Some(_)) => PAGE.iter().map(|&(suite, _)| suite).collect(),
            (only, _) => only.to_vec(),
        };
        let with_effort = |suite: Suite| {
            if self.page.is_none() {
                return Ok((suite, self.effort()));
            }
            let shown = PAGE.iter().find(|shown| shown.0 == suite);
            let shown = shown.with_context(|| format!("the page has no suite {}", suite.name()))?;
            Ok((suite, self.effort().and(shown.1)))
        };
        suites.into_iter().map(with_effort).collect()
    }
}

impl Bench {
    /// Whether `--rows` asks for the row of this name.
    fn wants(&self, name: &str) -> bool {
        let rows = &self.arguments.rows;
        rows.is_empty() || rows.iter().any(|pattern| cases::matches(name, pattern))
    }

    /// A row's seconds, or the suite's limit if that is less.
    fn seconds(&self, allowed: f64) -> f64 {
        allowed.min(self.effort.seconds)
    }

    /// The releases that are given, or else all of them, built when they are first needed. There
    /// are none for the page, or if `--cap` is zero.
    fn releases(&self) -> Result<&[Product]> {
        let are_wanted = self.arguments.page.is_none() && self.arguments.cap > 0.0;
        if are_wanted && self.releases.get().is_none() {
            let mut programs = self.arguments.released.clone();
            if programs.is_empty() {
                for (_, commit) in RELEASES {
                    programs.push(product::build_release(&self.folder, commit)?);
                }
            }
            let releases = RELEASES.iter().zip(programs);
            let releases = releases.map(|(&(label, _), program)| Product::new(label, program));
            let releases = releases.collect::<Result<_>>()?;
            self.releases.get_or_init(|| releases);
        }
        Ok(self.releases.get().map_or(&[], Vec::as_slice))
    }

    /// pmedian, then any releases.
    fn programs(&self) -> Result<Vec<&Product>> {
        Ok([&self.product].into_iter().chain(self.releases()?).collect())
    }

    fn ledger<T: Entry>(&self, record: &Record) -> Result<Ledger<T>> {
        Ledger::open(
            self.results.join(format!("{}-runs.json", record.suite)),
            self.arguments.resume,
        )
    }

    fn result_file(&self, suite: Suite) -> PathBuf {
        self.results.join(suite.name()).with_extension("json")
    }

    /// Runs a suite and saves what it measured. One that fails says so in the table.
    fn run(&self, suite: Suite, setting: &str) -> Result<()> {
        let last = Record::load(&self.result_file(suite)).ok().flatten();
        // A suite with a ledger resumes run by run, and is then summed up again. On the page that
        // would give its runs to a later commit.
        let is_kept = !suite.has_ledger() || self.arguments.page.is_some();
        if self.arguments.resume && is_kept && last.is_some_and(|last| !last.has_failed()) {
            return Ok(());
        }
        let mut record = Record::new(&suite.name(), setting);
        let start = Instant::now();
        let outcome = suite.run(self, &mut record);
        record.seconds = start.elapsed().as_secs_f64();
        if outcome.is_err() {
            record.fail();
        }
        record.save(&self.result_file(suite))?;
        outcome
    }

    /// Assembles the tables and the plot from every suite that has ever run in this folder.
    fn report(&self) -> Result<String> {
        let mut records = Vec::new();
        for &suite in Suite::value_variants() {
            records.extend(Record::load(&self.result_file(suite))?);
        }
        if let Some(page) = &self.arguments.page {
            page::update(page, &records)?;
        }
        report::write(&self.results, &records)
    }
}
