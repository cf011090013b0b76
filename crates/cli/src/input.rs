//! The flags that describe a problem's files, and reading them.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use pmedian_formats::{Crs, DemandFile, Filter, Inputs, ReadOptions, read_study};
use pmedian_geom::Unit;

use crate::console;

/// A file of demand, and how to read it.
#[derive(clap::Args)]
pub(crate) struct Source {
    /// Demand: CSV, a workbook, JSON, Parquet, a map layer or TSPLIB; - reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

// The flags that say how to read demand, which the experiment takes too.
#[doc(hidden)]
#[derive(clap::Args)]
#[command(next_help_heading = "Reading (found from the file unless given)")]
pub struct Reading {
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
    /// Longitude and latitude are in radians
    #[arg(long)]
    radians: bool,
    /// Column of well-known text, or of "latitude, longitude" pairs
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["x", "y", "lon", "lat"])]
    position: Option<String>,
    /// Column of weights; with none, every weight is 1
    #[arg(long, value_name = "COLUMN")]
    weight: Option<String>,
    /// Sum the weights from another table, such as order lines; --weight names its column
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    weights: Option<PathBuf>,
    /// Sheet that holds those weights; alone, it is one of FILE
    #[arg(long, value_name = "SHEET")]
    weights_sheet: Option<String>,
    /// Column of FILE to sum the weights by, and after a comma theirs if it differs
    #[arg(long, value_name = "COLUMN[,COLUMN]")]
    key: Option<String>,
    /// Keep only the rows with this value, or with != leave them out; repeatable
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    filters: Vec<Filter>,
    /// Leave out the rows that cannot be read, and say which
    #[arg(long)]
    skip_bad_rows: bool,
    /// Column of the rows' names
    #[arg(long, value_name = "COLUMN")]
    name: Option<String>,
    /// Sheet of a workbook or layer of a GeoPackage, by name or by number from 1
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
    /// Unit of distances [default: km on the globe, and its own in a plane]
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

fn parse_columns(text: &str) -> Result<[String; 3], &'static str> {
    let columns: Vec<String> = text.split(',').map(String::from).collect();
    columns.try_into().map_err(|_| "give three columns: SITE,POINT,DISTANCE")
}

impl Reading {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.x, options.y) = (self.x.clone(), self.y.clone());
        (options.lon, options.lat) = (self.lon.clone(), self.lat.clone());
        (options.position, options.radians) = (self.position.clone(), self.radians);
        (options.weight, options.name) = (self.weight.clone(), self.name.clone());
        (options.weights_sheet, options.key) = (self.weights_sheet.clone(), self.key.clone());
        (options.filters, options.skip_bad_rows) = (self.filters.clone(), self.skip_bad_rows);
        (options.sheet, options.encoding) = (self.sheet.clone(), self.encoding.clone());
        (options.delimiter, options.decimal) = (self.delimiter, self.decimal);
        (options.no_header, options.crs) = (self.no_header, self.crs.clone());
        options.units = self.units.map(|units| match units {
            Units::Km => Unit::Kilometres,
            Units::Mi => Unit::Miles,
        });
        options
    }

    pub(crate) fn inputs(&self, demand: &Path) -> Inputs {
        let mut inputs = Inputs::new(demand);
        inputs.weights = self.weights.as_ref().map(Into::into);
        inputs
    }

    /// Reads a file of demand, and says on standard error what was chosen.
    ///
    /// # Errors
    /// If the file cannot be read as the flags ask.
    pub fn read(&self, path: &Path) -> anyhow::Result<DemandFile> {
        let file = read_study(&self.inputs(path), &self.options())?.file;
        file.notices.iter().for_each(console::say);
        Ok(file)
    }
}

impl Source {
    pub(crate) fn read(&self) -> anyhow::Result<DemandFile> {
        self.reading.read(&self.file)
    }
}

/// The files of a study: demand, and perhaps sites and a table of distances.
#[derive(clap::Args)]
pub(crate) struct Sources {
    /// Sites already open, in any format that FILE may have
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    fixed: Option<PathBuf>,
    /// Sites at which new facilities may go, one at most on each; it may be FILE itself
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    candidates: Option<PathBuf>,
    /// Distances or times from a table: a row for each site and point, or points down and sites across
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    distances: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) demand: Source,
    #[command(flatten)]
    others: Others,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading sites and distances (a sheet or a filter alone reads FILE)")]
struct Others {
    /// Column of names in the files of sites
    #[arg(long, value_name = "COLUMN")]
    site_name: Option<String>,
    /// Sheet that holds the sites already open
    #[arg(long, value_name = "SHEET")]
    fixed_sheet: Option<String>,
    /// Rows that are the sites already open, as for --where
    #[arg(long, value_name = "COLUMN=VALUE")]
    fixed_where: Vec<Filter>,
    /// Sheet that holds the candidates
    #[arg(long, value_name = "SHEET")]
    candidates_sheet: Option<String>,
    /// Rows that are the candidates, as for --where
    #[arg(long, value_name = "COLUMN=VALUE")]
    candidates_where: Vec<Filter>,
    /// Sheet that holds the distances
    #[arg(long, value_name = "SHEET")]
    distances_sheet: Option<String>,
    /// Columns of a long table of distances
    #[arg(long, value_name = "SITE,POINT,DISTANCE", value_parser = parse_columns)]
    distance_columns: Option<[String; 3]>,
}

impl Sources {
    pub(crate) fn inputs(&self) -> Inputs {
        let mut inputs = self.demand.reading.inputs(&self.demand.file);
        inputs.fixed = self.fixed.as_ref().map(Into::into);
        inputs.candidates = self.candidates.as_ref().map(Into::into);
        inputs.distances = self.distances.as_ref().map(Into::into);
        inputs
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let (flags, mut options) = (&self.others, self.demand.reading.options());
        options.site_name = flags.site_name.clone();
        options.fixed_sheet = flags.fixed_sheet.clone();
        options.fixed_filters = flags.fixed_where.clone();
        options.candidates_sheet = flags.candidates_sheet.clone();
        options.candidate_filters = flags.candidates_where.clone();
        options.distances_sheet = flags.distances_sheet.clone();
        options.distance_columns = flags.distance_columns.clone();
        options
    }
}
