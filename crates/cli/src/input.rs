//! The flags that describe a problem's files, and reading them.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use pmedian_formats::{Crs, DemandFile, FixedSites, ReadOptions};
use pmedian_geom::{Point, Unit};

use crate::{console, usage_error};

/// A file of demand, and how to read it.
#[derive(clap::Args)]
pub(crate) struct Source {
    /// Demand: CSV, TSV, Excel, GeoJSON, a shapefile or TSPLIB; - reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading (found from the file unless given)")]
struct Reading {
    /// Column of x in a plane, by name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "y", conflicts_with_all = ["lon", "lat"])]
    x: Option<String>,
    /// Column of y in a plane
    #[arg(long, value_name = "COLUMN", requires = "x", conflicts_with_all = ["lon", "lat"])]
    y: Option<String>,
    /// Column of longitude; distances are then great circles
    #[arg(long, value_name = "COLUMN", requires = "lat")]
    lon: Option<String>,
    /// Column of latitude
    #[arg(long, value_name = "COLUMN", requires = "lon")]
    lat: Option<String>,
    /// Column of weights; with none, every weight is 1
    #[arg(long, value_name = "COLUMN")]
    weight: Option<String>,
    /// Column of the rows' names
    #[arg(long, value_name = "COLUMN")]
    name: Option<String>,
    /// Sheet of a workbook, by name or by number from 1
    #[arg(long)]
    sheet: Option<String>,
    /// What separates cells: tab, space, or a sign such as ;
    #[arg(long, value_name = "SIGN", value_parser = parse_delimiter)]
    delimiter: Option<char>,
    /// The decimal mark: . or ,
    #[arg(long, value_name = "MARK", value_parser = parse_decimal)]
    decimal: Option<char>,
    /// Text encoding, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The first row is data
    #[arg(long)]
    no_header: bool,
    /// Coordinate system of a file that states none
    #[arg(long, value_name = "EPSG:N")]
    crs: Option<Crs>,
    /// Unit of great-circle distances [default: km]
    #[arg(long)]
    units: Option<Units>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Units {
    Km,
    Mi,
}

fn parse_delimiter(text: &str) -> Result<char, &'static str> {
    match text.to_lowercase().as_str() {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "pipe" => Ok('|'),
        sign => sign.parse().map_err(|_| "give tab, space, or a sign such as ;"),
    }
}

fn parse_decimal(text: &str) -> Result<char, &'static str> {
    match text {
        "." | "point" | "dot" => Ok('.'),
        "," | "comma" => Ok(','),
        _ => Err("give . or ,"),
    }
}

impl Source {
    fn options(&self) -> ReadOptions {
        let (flags, mut options) = (&self.reading, ReadOptions::default());
        (options.x, options.y) = (flags.x.clone(), flags.y.clone());
        (options.lon, options.lat) = (flags.lon.clone(), flags.lat.clone());
        (options.weight, options.name) = (flags.weight.clone(), flags.name.clone());
        (options.sheet, options.encoding) = (flags.sheet.clone(), flags.encoding.clone());
        (options.delimiter, options.decimal) = (flags.delimiter, flags.decimal);
        (options.no_header, options.crs) = (flags.no_header, flags.crs.clone());
        options.units = flags.units.map(|units| match units {
            Units::Km => Unit::Kilometres,
            Units::Mi => Unit::Miles,
        });
        options
    }

    /// Reads the demand, and says which columns were taken.
    pub(crate) fn read(&self) -> anyhow::Result<DemandFile> {
        let file = pmedian_formats::read_demand(&self.file, &self.options())?;
        file.notices.iter().for_each(console::say);
        Ok(file)
    }
}

/// The files of a problem: demand, and perhaps sites that are already open.
#[derive(clap::Args)]
pub(crate) struct Sources {
    /// Sites already open, in any format that FILE may have
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    fixed: Option<PathBuf>,
    /// Sheet that holds the sites already open
    #[arg(long, value_name = "SHEET", requires = "fixed")]
    fixed_sheet: Option<String>,
    #[command(flatten)]
    pub(crate) demand: Source,
}

/// What the files of a problem hold.
pub(crate) struct Input {
    pub(crate) file: DemandFile,
    pub(crate) fixed: Option<FixedSites>,
}

impl Sources {
    pub(crate) fn paths(&self) -> Vec<&Path> {
        [self.demand.file.as_path()].into_iter().chain(self.fixed.as_deref()).collect()
    }

    pub(crate) fn read(&self) -> anyhow::Result<Input> {
        if self.paths() == [Path::new("-"); 2] {
            return Err(usage_error("only one of FILE and --fixed can be standard input"));
        }
        let file = self.demand.read()?;
        let mut options = self.demand.options();
        options.fixed_sheet = self.fixed_sheet.clone();
        let read_fixed = |path| pmedian_formats::read_fixed(path, &file, &options);
        let fixed = self.fixed.as_ref().map(read_fixed).transpose()?;
        fixed.iter().flat_map(|fixed| &fixed.notices).for_each(console::say);
        Ok(Input { file, fixed })
    }
}

impl Input {
    pub(crate) fn fixed_points(&self) -> &[Point] {
        self.fixed.as_ref().map_or(&[], |fixed| &fixed.points)
    }
}
