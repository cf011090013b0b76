//! `pmedian sample`.

use pmedian_formats::Notice;
use pmedian_geom::{Demand, DemandError, seeded_rng};
use pmedian_request::Scope;
use pmedian_sampling::{Strata, Tessellation};

use crate::flags::{Flags, read_demand};
use crate::{DEFAULT_SEED, console};

const EXAMPLES: &str = "\
Examples:
  pmedian sample customers.csv --strata 6x6 --seed 7 > sample.csv
  pmedian sample customers.csv --strata hex10x10 | pmedian solve - -p 5";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The grid, as COLUMNSxROWS or hexCOLUMNSxROWS; one row is drawn from each cell with demand
    #[arg(long, value_name = "GRID", default_value = "6x6")]
    strata: Tessellation,
    /// Seed of the draw
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    #[command(flatten)]
    flags: Flags<{ Scope::Read as u8 }>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let file = read_demand(&arguments.flags.0)?;
    let (rows, notice) = draw(&file.demand, arguments.strata, arguments.seed)?;
    notice.iter().for_each(console::say);
    console::print(|out| pmedian_formats::write_rows(out, &file, &rows))
}

/// One row from each stratum that has demand, in order, and a notice if some have none.
///
/// # Errors
/// If the rows that have a weight are no valid demand by themselves.
pub fn draw(
    demand: &Demand,
    grid: Tessellation,
    seed: u64,
) -> Result<(Vec<usize>, Option<Notice>), DemandError> {
    let (points, weights) = (demand.points(), demand.weights());
    let weighing: Vec<usize> = (0..weights.len()).filter(|&row| weights[row] > 0.0).collect();
    let (points, weights) = weighing.iter().map(|&row| (points[row], weights[row])).unzip();
    let strata = Strata::new(&Demand::new(demand.metric(), points, weights)?, grid);
    let drawn = strata.draw(&mut seeded_rng(seed, &[]));
    let mut rows: Vec<usize> = drawn.into_iter().map(|index| weighing[index]).collect();
    rows.sort_unstable();
    let (drawn, cells) = (rows.len(), grid.count());
    let message = format!("{drawn} of the {cells} strata hold demand; each gave one row");
    Ok((rows, (drawn < cells).then(|| Notice::plain(message))))
}
