//! `pmedian generate`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pmedian_surfaces::{Layout, MapOptions, Surface, generate};

use crate::{DEFAULT_SEED, console};

/// The most points of a map.
pub const MOST_POINTS: u32 = 100_000_000;

const EXAMPLES: &str = "\
Examples:
  pmedian generate --surface strong -n 700 --seed 3 > map.csv
  pmedian generate --layout clustered -n 100000 | pmedian solve - -p 10 --no-proof";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// How strongly the weights of neighbours agree
    #[arg(long, default_value = "random", value_parser =
        PossibleValuesParser::new(Surface::ALL.iter().map(|surface| surface.name()))
            .try_map(|name| name.parse::<Surface>()))]
    surface: Surface,
    /// How the points lie in the unit square
    #[arg(long, default_value = "uniform", value_parser =
        PossibleValuesParser::new(Layout::ALL.iter().map(|layout| layout.name()))
            .try_map(|name| name.parse::<Layout>()))]
    layout: Layout,
    /// Number of points
    #[arg(short = 'n', long, value_name = "N", default_value_t = 700,
        value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_POINTS)))]
    points: u32,
    /// Seed of the map
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let options = MapOptions::default()
        .with_surface(arguments.surface)
        .with_layout(arguments.layout)
        .with_points(arguments.points as usize);
    let demand = generate(&options, arguments.seed)?;
    console::print(|out| pmedian_formats::write_demand(out, &demand))
}
