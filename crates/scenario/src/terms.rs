//! How distance is measured, the costs and the limits.

use std::convert::Infallible;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use pmedian::{Objective, Point, Tier};
use pmedian_formats::{Notice, Scale};
use pmedian_roads::{RoadRules, Travel};

use crate::Error;

/// What a study has beside its files. Each field is the command's flag of the same name.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Terms {
    /// An OpenStreetMap extract, along whose roads distance is measured.
    pub roads: Option<PathBuf>,
    /// Who travels on them; a car by default.
    pub travel: Option<Travel>,
    /// The rules of the road; the latest by default.
    pub road_rules: Option<RoadRules>,
    /// Whether to take the quickest paths, in minutes, and not the shortest.
    pub minutes: bool,
    /// Multiplies straight distances, as a stand-in for roads.
    pub detour: Option<f64>,
    /// Whether distances are rounded down to whole numbers.
    pub round_down: bool,
    /// The cost of a unit of weight over a unit of distance; 1 by default.
    pub rate: Option<f64>,
    /// The cost of each new facility.
    pub opening_cost: Option<Amount>,
    /// A facility's cost for each unit of weight that it serves. Fixed sites pay it too.
    pub handling_cost: Option<Amount>,
    /// The most load on a facility. Infinity is no limit.
    pub capacity: Option<Amount>,
    /// The same for the fixed sites, in place of `capacity`.
    pub fixed_capacity: Option<Amount>,
    /// The demand's column that counts against capacity, in place of the weight.
    pub load: Option<String>,
    /// Whether a row may be shared among facilities.
    pub split: bool,
    /// How far a row with demand may be from the facility that serves it.
    pub max_distance: Option<f64>,
    /// The percentage of the weight that must be within `max_distance`; all of it by default.
    /// Under [`Objective::Longest`], the percentage whose distance is to be least.
    pub service_level: Option<f64>,
    /// The further tiers of service, which the command gives as `--service-level S@D`.
    pub tiers: Vec<Tier>,
    /// What is best.
    pub objective: Objective,
    /// Lets a row go unserved, at this cost for each unit of its weight. A column is the demand's.
    pub unserved_cost: Option<Amount>,
    /// The most that the opening costs may add up to.
    pub budget: Option<f64>,
    /// The names of the candidates that are open in every plan, and pay their costs.
    pub keep: Vec<String>,
    /// The names of the candidates that are shut.
    pub drop: Vec<String>,
    /// Positions, in the system of the demand, at each of which a facility stands.
    pub pins: Vec<Point>,
    /// Factors on the weight and the load of some rows.
    pub scale: Vec<Scale>,
    /// The least load on a facility that is not fixed.
    pub min_load: Option<Amount>,
    /// The cost of each of today's sites that the plan does not keep. A column is theirs.
    pub closing_cost: Option<Amount>,
    /// The most facilities that are neither fixed nor among today's sites.
    pub max_new: Option<usize>,
    /// The rate from a source to a facility, in place of `rate`.
    pub inbound_rate: Option<f64>,
    /// A source's cost for each unit of weight that it sends.
    pub source_cost: Option<Amount>,
    /// The most weight that a source sends. Infinity is no limit.
    pub source_capacity: Option<Amount>,
    /// What it costs to use a source at all.
    pub source_opening_cost: Option<Amount>,
    /// The sources' column of the proportions in which every facility draws from them.
    pub source_share: Option<String>,
}

/// A cost or a capacity. As text, whatever reads as a number is one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amount {
    /// The same for every site or row.
    Number(f64),
    /// Each one's own, from this column of its file.
    Column(String),
}

impl Amount {
    /// The number, unless it is a column.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

impl FromStr for Amount {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(text.trim().parse().map_or_else(|_| Self::Column(text.to_owned()), Self::Number))
    }
}

impl Terms {
    pub(crate) fn check_numbers(&self) -> Result<(), Error> {
        const FACTOR: (RangeInclusive<f64>, &str) = (1e-20..=1e20, "above 0, from 1e-20 to 1e20");
        const AMOUNT: (RangeInclusive<f64>, &str) = (0.0..=1e100, "from 0 to 1e100");
        const PERCENT: (RangeInclusive<f64>, &str) = (0.0..=100.0, "a percentage, from 0 to 100");
        let number = |amount: &Option<Amount>| amount.as_ref().and_then(Amount::number);
        let limit = |amount| number(amount).filter(|&capacity| capacity != f64::INFINITY);
        let numbers = [
            ("detour", self.detour, FACTOR),
            ("rate", self.rate, FACTOR),
            ("opening-cost", number(&self.opening_cost), AMOUNT),
            ("handling-cost", number(&self.handling_cost), AMOUNT),
            ("capacity", limit(&self.capacity), AMOUNT),
            ("fixed-capacity", limit(&self.fixed_capacity), AMOUNT),
            ("max-distance", self.max_distance, AMOUNT),
            ("unserved-cost", number(&self.unserved_cost), AMOUNT),
            ("budget", self.budget, AMOUNT),
            ("min-load", number(&self.min_load), AMOUNT),
            ("closing-cost", number(&self.closing_cost), AMOUNT),
            ("inbound-rate", self.inbound_rate, (0.0..=1e20, "from 0 to 1e20")),
            ("source-cost", number(&self.source_cost), AMOUNT),
            ("source-capacity", limit(&self.source_capacity), AMOUNT),
            ("source-opening-cost", number(&self.source_opening_cost), AMOUNT),
        ];
        let levels = self.levels().map(|level| ("service-level", Some(level), PERCENT));
        for (name, value, (range, words)) in numbers.into_iter().chain(levels) {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                return Err(Error::usage(format!("--{name} is {value:?}, but must be {words}")));
            }
        }
        Ok(())
    }

    /// What is valid, and unlikely to be meant.
    pub(crate) fn doubt(&self) -> Option<Notice> {
        let level = self.levels().find(|&level| level > 0.0 && level <= 1.0)?;
        Some(Notice::warning(format!(
            "--service-level is a percentage, so only {level}% of the weight need be near; if a \
             fraction is meant, pass --service-level={}",
            (1e8 * level).round() / 1e6
        )))
    }

    fn levels(&self) -> impl Iterator<Item = f64> {
        self.service_level.into_iter().chain(self.tiers.iter().map(|tier| tier.percent))
    }

    fn has_capacity(&self) -> bool {
        self.capacity.is_some() || self.fixed_capacity.is_some()
    }

    pub(crate) fn may_leave_unserved(&self) -> bool {
        self.objective == Objective::Coverage || self.unserved_cost.is_some()
    }

    /// Whether each of today's sites may stay or close.
    pub(crate) fn today_may_close(&self) -> bool {
        self.closing_cost.is_some() || self.max_new.is_some()
    }

    /// Whether some number of facilities may be too few.
    pub(crate) fn has_limit(&self) -> bool {
        let holds_for_all = self.has_capacity() || self.max_distance.is_some();
        let has_level = self.service_level.is_some() && self.objective != Objective::Longest;
        (holds_for_all && !self.may_leave_unserved()) || has_level || !self.tiers.is_empty()
    }

    /// Whether the junctions of roads hold a best plan. Hakimi's theorem needs a cost that is
    /// concave in each distance, and no limit on a load.
    pub(crate) fn suits_junctions(&self) -> bool {
        let limits_distance = self.max_distance.is_some() || !self.tiers.is_empty();
        let limits_load = self.has_capacity() || self.min_load.is_some();
        self.objective == Objective::Cost && !limits_distance && !limits_load
    }
}
