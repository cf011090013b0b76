//! `cargo xtask bench`: pmedian against its peers and its targets. docs/performance.md has the
//! method.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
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
    /// Run only these suites. The table keeps the last results of the others.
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
    let mut records = Vec::new();
    for &suite in Suite::value_variants() {
        let name = suite.name();
        let file = bench.folder.join(format!("{name}.json"));
        if arguments.only.is_empty() || arguments.only.contains(&suite) {
            eprintln!("Suite {name}");
            let mut record = Record::new(&name, &setting);
            suite.run(&bench, &mut record).with_context(|| format!("suite {name}"))?;
            record.save(&file)?;
        }
        records.extend(Record::load(&file)?);
    }
    report::write(&bench.folder, &records)
}
