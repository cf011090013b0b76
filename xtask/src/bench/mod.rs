//! `cargo xtask bench`: pmedian against its peers and its targets. docs/performance.md has the
//! method.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use self::maps::Maps;
use self::peers::Peers;
use self::product::Product;
use self::record::Record;
use self::suites::Suite;

mod instance;
mod maps;
mod peers;
mod process;
mod product;
mod record;
mod report;
mod suites;

/// The flags of `bench`.
#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A folder with optima.csv, the files that it lists, and pla85900.tsp [default: generate maps].
    #[arg(long, value_name = "DIR")]
    instances: Option<PathBuf>,
    /// Run only these suites, in this order. The table keeps the last results of the others.
    #[arg(long, value_enum, value_delimiter = ',', value_name = "SUITE,...")]
    only: Vec<Suite>,
    /// Where results, maps and the peers' virtual environment go.
    #[arg(long, value_name = "DIR", default_value = "target/bench")]
    out: PathBuf,
    /// Time this pmedian program [default: build the workspace's].
    #[arg(long, value_name = "FILE")]
    pmedian: Option<PathBuf>,
}

/// What the suites work with.
struct Bench {
    product: Product,
    peers: Peers,
    maps: Maps,
    folder: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let folder = arguments.out.clone();
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let product =
        arguments.pmedian.clone().map_or_else(Product::build, |path| Ok(Product(path)))?;
    let maps = Maps::new(folder.join("maps"), arguments.instances.clone(), product.clone())?;
    let bench = Bench { product, peers: Peers::new(folder.join("venv")), maps, folder };

    let setting = report::setting(arguments.instances.is_some());
    let suites = if arguments.only.is_empty() { Suite::value_variants() } else { &arguments.only };
    let (mut tables, mut failed) = (String::new(), Vec::new());
    for &suite in suites {
        eprintln!("Suite {}", suite.name());
        if let Err(error) = bench.run(suite, &setting) {
            eprintln!("error: {error:#}");
            failed.push(suite.name());
        }
        // After each suite, so that an interruption loses no more than one.
        tables = bench.report()?;
    }
    // A reader that has closed the pipe has seen all that it wants.
    let _ = std::io::stdout().write_all(tables.as_bytes());
    eprintln!("Wrote bench.md and bench.svg in {}", bench.folder.display());
    ensure!(failed.is_empty(), "these suites did not finish: {}", failed.join(", "));
    Ok(())
}

impl Bench {
    fn result_file(&self, suite: Suite) -> PathBuf {
        self.folder.join(suite.name()).with_extension("json")
    }

    /// Runs a suite and saves what it measured. One that fails says so in the table.
    fn run(&self, suite: Suite, setting: &str) -> Result<()> {
        let mut record = Record::new(&suite.name(), setting);
        let start = Instant::now();
        let outcome = suite.run(self, &mut record);
        record.seconds = start.elapsed().as_secs_f64();
        if outcome.is_err() {
            record.target(&format!("suite {}", suite.name()), "failed".into(), "finishes", false);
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
        report::write(&self.folder, &records)
    }
}
