//! The flags of `pmedian solve`.

use std::path::PathBuf;

use clap::ValueHint;
use clap::builder::{PathBufValueParser, TypedValueParser};
use pmedian_report::{Output, Tiles};
use pmedian_scenario::{Facilities, Input, Method, Question, Tessellation};

use crate::DEFAULT_SEED;
use crate::machine::Machine;
use crate::study::StudyFlags;

const EXAMPLES: &str = "\
Examples:
  pmedian solve customers.csv -p 5
  pmedian solve customers.xlsx -p 5 --fixed depots.csv --out plan.html --out rows.csv
  pmedian solve customers.csv -p 2..12 --out curve.html
  pmedian solve customers.csv --mean-distance 50 --units mi
  pmedian solve customers.csv --candidates plots.csv --opening-cost Rent --capacity 900
  pmedian solve customers.csv --max-distance 100 --service-level 95
  pmedian solve shops.csv -p 3 --roads andorra.osm.pbf --minutes --baseline depots.csv
  pmedian solve counties.shp -p 20 --weight TotPop --json --certificate proof.json

At the time limit, or on Ctrl-C, the best plan and bound so far are reported.
With no plan, the exit status is 3 and a message says what would do.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// Facilities in all, fixed ones included; 2..10 solves for each, both ends included
    #[arg(short, value_name = "N", value_parser = parse_count)]
    p: Option<Facilities>,
    /// Find the least p whose weighted mean distance is at most D
    #[arg(long, value_name = "D", value_parser = parse_distance)]
    mean_distance: Option<f64>,
    #[command(flatten)]
    pub(crate) study: StudyFlags,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    pub(crate) results: Results,
    #[command(flatten)]
    pub(crate) machine: Machine,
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
    /// For gsrs: the grid of strata, as COLUMNSxROWS or hexCOLUMNSxROWS
    #[arg(long, value_name = "GRID")]
    strata: Option<Tessellation>,
    /// For gsrs: how many samples are averaged [default: 100]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// For gsrs: each drawn row keeps its own weight, as in the paper
    #[arg(long)]
    own_weights: bool,
    /// For altern: the sites to start from
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    start: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Results")]
pub(crate) struct Results {
    /// Write a .csv, .xlsx, .geojson, .json, .svg or .html file; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath,
        value_parser = PathBufValueParser::new().try_map(Output::by_extension))]
    out: Vec<Output>,
    /// Write the facilities as CSV, which --fixed can read
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    facilities: Option<PathBuf>,
    /// Write the proof, for `pmedian verify`; needs a single p
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    certificate: Option<PathBuf>,
    /// Print JSON in place of the summary
    #[arg(long)]
    pub(super) json: bool,
    /// Report the share of demand within these distances [default: round ones]
    #[arg(long, value_name = "D,D,...", value_delimiter = ',', value_parser = parse_distance)]
    pub(crate) within: Vec<f64>,
    /// Today's sites: report their cost, and what the plan saves
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    baseline: Option<PathBuf>,
    /// A street map under the page's map, from a template with {z}, {x} and {y}
    #[arg(long, value_name = "URL")]
    tiles: Option<Tiles>,
    /// The credit that the tiles' provider asks for
    #[arg(long, value_name = "TEXT", requires = "tiles")]
    tiles_credit: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    /// Search, then prove
    Auto,
    /// Search only
    Search,
    /// Cooper's alternation from one start, random unless given
    Altern,
    /// Alternation from the solutions of stratified samples (Lee et al. 2023)
    Gsrs,
}

impl Arguments {
    pub(crate) fn question(&self) -> Question {
        let (flags, mut question) = (&self.solving, Question::default());
        (question.p, question.mean_distance) = (self.p.clone(), self.mean_distance);
        question.method = match flags.method {
            MethodName::Auto => Method::Auto,
            MethodName::Search => Method::Search,
            MethodName::Altern => Method::Altern,
            MethodName::Gsrs => Method::Gsrs,
        };
        (question.no_proof, question.seed) = (flags.no_proof, flags.seed);
        (question.gap, question.time_limit) = (Some(flags.gap), Some(flags.time_limit));
        (question.strata, question.samples) = (flags.strata, flags.samples);
        (question.own_weights, question.start) =
            (flags.own_weights, flags.start.as_ref().map(Input::from));
        question.certificate = self.results.certificate.is_some();
        question.baseline = self.results.baseline.as_ref().map(Input::from);
        question
    }
}

impl Results {
    pub(crate) fn tiles(&self) -> Option<Tiles> {
        Some(self.tiles_credit.iter().fold(self.tiles.clone()?, Tiles::with_credit))
    }

    pub(crate) fn outputs(&self) -> Vec<Output> {
        let facilities = self.facilities.clone().map(Output::facilities);
        let certificate = self.certificate.clone().map(Output::certificate);
        self.out.iter().cloned().chain(facilities).chain(certificate).collect()
    }
}

fn parse_count(text: &str) -> Result<Facilities, String> {
    let whole = |part: &str| {
        part.trim().parse().map_err(|_| "give a whole number such as 5, or a range such as 2..10")
    };
    let Some((first, last)) = text.split_once("..=").or_else(|| text.split_once("..")) else {
        return Ok(Facilities::Exactly(whole(text)?));
    };
    match (whole(first)?, whole(last)?) {
        (first, last) if first <= last => Ok(Facilities::Each(first..=last)),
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
