//! All that makes a study, and whether it agrees with itself.

use std::path::Path;

use pmedian::{AnyCertificate, Objective};
use pmedian_formats::{Input, Inputs, ReadOptions};
use pmedian_text::quote;

use crate::error::refuse_any;
use crate::{Amount, Error, RoadRules, Terms};

/// The files of a study, how to read them, and its terms. A certificate is checked under the same.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The files.
    pub inputs: Inputs,
    /// How to read them.
    pub reading: ReadOptions,
    /// How distance is measured, the costs and the limits.
    pub terms: Terms,
    /// The extract of roads, in place of [`Terms::roads`], which can only be a path.
    pub roads: Option<Input>,
    /// A column of the demand, for each of whose values the service is reported.
    pub by: Option<String>,
}

impl Settings {
    /// The plain problem on this demand, with its columns found from the file.
    pub fn new(demand: impl Into<Input>) -> Self {
        Self {
            inputs: Inputs::new(demand),
            reading: ReadOptions::default(),
            terms: Terms::default(),
            roads: None,
            by: None,
        }
    }

    /// Takes the rules of the road that a certificate was made under, unless some were chosen.
    pub fn follow(&mut self, certificate: &AnyCertificate) {
        if self.extract().is_some() && self.terms.road_rules.is_none() {
            self.terms.road_rules = RoadRules::numbered(certificate.road_rules());
        }
    }

    /// Checks the settings against each other, before any file is read.
    ///
    /// # Errors
    /// If a number is out of range, or one setting needs another or rules it out.
    pub fn check(&self) -> Result<(), Error> {
        let Self { inputs, reading, terms, .. } = self;
        terms.check_numbers()?;
        inputs.check(reading).map_err(Error::of_usage)?;
        let (roads, table) = (self.extract().is_some(), inputs.has_distances(reading));
        let (listed, detour, units) =
            (inputs.has_candidates(reading), terms.detour.is_some(), reading.units.is_some());
        let (level, lanes) = (terms.service_level, inputs.has_lanes(reading));
        let is_longest = terms.objective == Objective::Longest;
        let [least, most] = [&terms.min_load, &terms.capacity].map(|it| it.as_ref()?.number());
        check_pipes(&self.paths())?;
        refuse_any([
            (
                least.zip(most).is_some_and(|(least, most)| least > most),
                "--min-load is above --capacity",
            ),
            (roads && table, "--roads and --distances both give the distances; drop one"),
            (roads && detour, "--detour is a stand-in for --roads; drop one"),
            (table && detour, "--detour is for straight distances, not --distances; drop one"),
            (table && units, "--distances are in the table's own unit; drop --units"),
            (!roads && terms.travel.is_some(), "--travel needs --roads"),
            (!roads && terms.road_rules.is_some(), "--road-rules needs --roads"),
            (!roads && terms.minutes, "--minutes needs --roads"),
            (terms.minutes && units, "--minutes and --units both give the unit; drop one"),
            (terms.round_down && !table && !listed, "--round-down needs --candidates"),
            (
                terms.fixed_capacity.is_some() && !inputs.has_fixed(reading),
                "--fixed-capacity needs --fixed",
            ),
            (
                level.is_some() && terms.max_distance.is_none() && !is_longest,
                "--service-level needs --max-distance, or its own distance as in 95@100",
            ),
            (
                terms.objective == Objective::Coverage && terms.max_distance.is_none(),
                "--objective=coverage needs --max-distance, within which a row is covered",
            ),
            (
                is_longest && terms.unserved_cost.is_some(),
                "--objective=longest serves every row; drop --unserved-cost, or let the farthest \
                 rows not count with --service-level",
            ),
            (
                terms.budget.is_some() && terms.opening_cost.is_none(),
                "--budget limits the opening costs, so it needs --opening-cost",
            ),
            (
                terms.closing_cost.is_some() && !inputs.has_baseline(reading),
                "--closing-cost is for today's sites; give them with --baseline",
            ),
            (
                roads && lanes && !listed,
                "--costs beside --roads needs --candidates, with the sites' positions",
            ),
        ])?;
        self.check_supply()?;
        // A table may name no sites but the fixed ones, which then need no other file.
        let has_columns = listed || (lanes && inputs.has_site_table(reading));
        let has_fixed_columns = has_columns || (lanes && inputs.has_fixed(reading));
        let amounts = [
            ("opening-cost", &terms.opening_cost, has_columns),
            ("handling-cost", &terms.handling_cost, has_fixed_columns),
            ("capacity", &terms.capacity, has_fixed_columns),
            ("min-load", &terms.min_load, has_columns),
        ];
        for (name, amount, has_columns) in amounts {
            if let (Some(Amount::Column(column)), false) = (amount, has_columns) {
                let other = match name {
                    "capacity" if inputs.has_fixed(reading) => {
                        format!(
                            ", or if it is the fixed sites', pass --fixed-capacity={}",
                            quote(column)
                        )
                    }
                    _ => String::new(),
                };
                return Err(Error::usage(format!(
                    "--{name} is {}, which is no number; give one such as 1500.5, or give \
                     --candidates with that column{other}",
                    quote(column)
                )));
            }
        }
        Ok(())
    }

    pub(crate) fn has_sites_anywhere(&self) -> bool {
        let Self { inputs, reading, .. } = self;
        !inputs.has_candidates(reading) && !inputs.has_lanes(reading) && self.extract().is_none()
    }

    /// The extract of roads, in whichever way it is given.
    pub(crate) fn extract(&self) -> Option<Input> {
        self.roads.clone().or_else(|| self.terms.roads.as_ref().map(Input::from))
    }

    pub(crate) fn paths(&self) -> Vec<&Path> {
        let inputs = self.inputs.all().chain(&self.roads).filter_map(Input::path);
        inputs.chain(self.terms.roads.as_deref()).collect()
    }
}

pub(crate) fn check_pipes(paths: &[&Path]) -> Result<(), Error> {
    let piped = paths.iter().filter(|&&path| path == Path::new("-")).count();
    refuse_any([(piped > 1, "only one of the files can be standard input")])
}
