//! The flags of `pmedian solve`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{ArgGroup, ValueHint};
use pmedian::{Method, Options};

use super::outputs::Output;
use crate::input::Sources;
use crate::machine::Machine;
use crate::{DEFAULT_SEED, usage_error};

const EXAMPLES: &str = "\
Examples:
  pmedian solve customers.csv -p 5
  pmedian solve customers.xlsx -p 5 --fixed depots.csv --out plan.html --out rows.csv
  pmedian solve customers.csv -p 2..12 --out curve.html
  pmedian solve customers.csv --mean-distance 50 --units mi
  pmedian solve counties.shp -p 20 --weight TotPop --json --certificate proof.json

At the time limit, or on Ctrl-C, the best plan and bound so far are reported.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
#[command(group = ArgGroup::new("count").required(true).args(["p", "mean_distance"]))]
pub(crate) struct Arguments {
    /// Facilities in all, fixed ones included; 2..10 solves for each, both ends included
    #[arg(short, value_name = "N", value_parser = parse_count)]
    pub(super) p: Option<Count>,
    /// Find the least p whose weighted mean distance is at most D
    #[arg(long, value_name = "D", value_parser = parse_distance)]
    pub(super) mean_distance: Option<f64>,
    #[command(flatten)]
    pub(super) sources: Sources,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    pub(super) results: Results,
    #[command(flatten)]
    pub(super) machine: Machine,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Solving")]
struct Solving {
    /// How to solve
    #[arg(long, default_value = "auto")]
    method: MethodName,
    /// Skip the bound; the same as --method search
    #[arg(long)]
    no_proof: bool,
    /// Stop when proven within this relative gap
    #[arg(long, value_name = "G", default_value = "1e-6", value_parser = parse_gap)]
    gap: f64,
    /// Seconds for each p, reading aside; inf for no limit
    #[arg(long, value_name = "S", default_value = "30", value_parser = parse_seconds)]
    time_limit: f64,
    /// Seed of the search
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Results")]
pub(super) struct Results {
    /// Write a .csv, .geojson, .json, .svg or .html file; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath,
        value_parser = PathBufValueParser::new().try_map(Output::by_extension))]
    pub(super) out: Vec<Output>,
    /// Write the facilities as CSV, which --fixed can read
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) facilities: Option<PathBuf>,
    /// Write the proof, for `pmedian verify`; needs a single p
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) certificate: Option<PathBuf>,
    /// Print JSON in place of the summary
    #[arg(long)]
    pub(super) json: bool,
    /// Report the share of demand within these distances [default: round ones]
    #[arg(long, value_name = "D,D,...", value_delimiter = ',', value_parser = parse_distance)]
    pub(super) within: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    /// Search, then prove
    Auto,
    /// Search only
    Search,
    /// Cooper's alternation from one random start
    Altern,
    /// Alternation from the solutions of stratified samples (Lee et al. 2023)
    Gsrs,
}

/// What `-p` asks for.
#[derive(Clone, Copy)]
pub(super) enum Count {
    One(usize),
    Range(usize, usize),
}

impl Arguments {
    pub(super) fn is_range(&self) -> bool {
        matches!(self.p, Some(Count::Range(..)))
    }

    /// The solver's options, if the flags agree with each other.
    pub(super) fn options(&self) -> anyhow::Result<Options> {
        let (flags, certificate) = (&self.solving, self.results.certificate.is_some());
        let method = match flags.method {
            MethodName::Auto if !flags.no_proof => Method::Auto,
            MethodName::Auto | MethodName::Search => Method::Search,
            MethodName::Altern => Method::Altern,
            MethodName::Gsrs => Method::Gsrs,
        };
        if certificate && method != Method::Auto {
            return Err(usage_error("--certificate needs a proof; drop --no-proof and --method"));
        }
        if certificate && matches!(self.p, Some(Count::Range(first, last)) if first < last) {
            return Err(usage_error("--certificate needs a single p, not a range"));
        }
        let mut options = Options::default();
        (options.method, options.certificate) = (method, certificate);
        (options.gap, options.seed) = (flags.gap, flags.seed);
        // A limit of more than thirty years is none, and would overflow a clock.
        options.time_limit =
            (flags.time_limit < 1e9).then(|| Duration::from_secs_f64(flags.time_limit));
        Ok(options)
    }
}

fn parse_count(text: &str) -> Result<Count, String> {
    let whole = |part: &str| {
        part.trim().parse().map_err(|_| "give a whole number such as 5, or a range such as 2..10")
    };
    let Some((first, last)) = text.split_once("..=").or_else(|| text.split_once("..")) else {
        return Ok(Count::One(whole(text)?));
    };
    match (whole(first)?, whole(last)?) {
        (first, last) if first <= last => Ok(Count::Range(first, last)),
        (first, last) => Err(format!("the range runs backwards; write {last}..{first}")),
    }
}

fn parse_distance(text: &str) -> Result<f64, &'static str> {
    let distance = text.parse().ok().filter(|value| (0.0..f64::INFINITY).contains(value));
    distance.ok_or("give a number of 0 or more, in the unit of the distances")
}

fn parse_gap(text: &str) -> Result<f64, &'static str> {
    let gap = text.parse().ok().filter(|gap| (1e-8..1.0).contains(gap));
    gap.ok_or("give a fraction of at least 1e-8 and below 1, such as 0.01 for 1%")
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds| seconds >= 0.0).ok_or("give seconds, such as 60, or inf")
}
