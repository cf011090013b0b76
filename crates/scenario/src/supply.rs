//! The sources that supply the facilities, and the costs of the lanes from those.

use std::sync::Arc;

use pmedian::{DistanceTable, Objective, Placement, Source, StudyBuilder, StudyError, TableColumn};
use pmedian_formats::{Notice, StudyFiles};
use pmedian_text::quote;

use crate::error::refuse_any;
use crate::names::Names;
use crate::reader::Tables;
use crate::roads::check_positions;
use crate::sites::{amounts, limits};
use crate::{Amount, Error, Settings};

impl Settings {
    /// Checks that each term of the sources has sources, and that those have distances.
    pub(crate) fn check_supply(&self) -> Result<(), Error> {
        let Self { inputs, reading, terms, .. } = self;
        let (has_file, has_table) =
            (inputs.has_sources(reading), inputs.has_inbound_distances(reading));
        let has_columns = has_file || inputs.has_site_table(reading);
        let given = [
            ("inbound-rate", terms.inbound_rate.map(Amount::Number)),
            ("source-cost", terms.source_cost.clone()),
            ("source-capacity", terms.source_capacity.clone()),
            ("source-opening-cost", terms.source_opening_cost.clone()),
            ("source-share", terms.source_share.clone().map(Amount::Column)),
        ];
        for (name, amount) in given {
            return Err(Error::usage(match amount {
                Some(_) if !has_file && !has_table => format!("--{name} needs --sources"),
                Some(Amount::Column(column)) if !has_columns => {
                    format!("--{name} is {}; give --sources with that column", quote(&column))
                }
                _ => continue,
            }));
        }
        let are_shared = terms.source_capacity.is_some() || terms.source_opening_cost.is_some();
        refuse_any([
            (
                has_file && !has_table && inputs.has_distances(reading),
                "--distances has none from the --sources; give those with --inbound-distances",
            ),
            (
                are_shared && terms.source_share.is_some(),
                "--source-share settles what each source sends; drop it, or --source-capacity and \
                 --source-opening-cost",
            ),
            (
                are_shared && self.has_sites_anywhere(),
                "--source-capacity and --source-opening-cost need --candidates, which may be FILE \
                 itself",
            ),
        ])
    }

    /// Refuses what needs distances, for a study that has only the costs of its lanes.
    pub(crate) fn check_without_distances(&self) -> Result<(), Error> {
        let terms = &self.terms;
        let needs = [
            ("--objective=longest", terms.objective == Objective::Longest),
            ("--max-distance", terms.max_distance.is_some()),
            ("--service-level", !terms.tiers.is_empty()),
            ("--detour", terms.detour.is_some()),
            ("--round-down", terms.round_down),
            ("--units", self.reading.units.is_some()),
        ];
        let Some((option, _)) = needs.into_iter().find(|need| need.1) else { return Ok(()) };
        Err(Error::input(format!(
            "{option} needs distances, and --costs gives none; pass --distances too, or give the \
             demand and --candidates positions"
        )))
    }
}

/// Adds any sources, with their terms and without their distances.
pub(crate) fn with_sources(
    study: StudyBuilder,
    files: &StudyFiles,
    settings: &Settings,
    doubts: &mut Vec<Notice>,
) -> Result<StudyBuilder, Error> {
    let Settings { inputs, reading, terms, .. } = settings;
    let is_rate_used = files.sources.is_some() && terms.inbound_rate.is_none();
    if terms.rate.is_some() && inputs.has_costs(reading) && !is_rate_used {
        doubts.push(Notice::warning("--rate has no effect, since --costs takes its place"));
    }
    let Some(file) = &files.sources else { return Ok(study) };
    if !inputs.has_inbound_distances(reading) {
        if files.file.lacks_distances() {
            return Err(Error::input(
                "--costs gives no distances from the --sources; give those with --inbound-distances",
            ));
        }
        check_positions(file, "a study without --inbound-distances")?;
    }
    let costs = amounts(file, terms.source_cost.as_ref(), "source-cost")?;
    let capacities = limits(file, terms.source_capacity.as_ref(), "source-capacity", doubts)?;
    let opening = amounts(file, terms.source_opening_cost.as_ref(), "source-opening-cost")?;
    let shares =
        amounts(file, terms.source_share.clone().map(Amount::Column).as_ref(), "source-share")?;
    if shares.iter().all(|&share| share == Some(0.0)) {
        let message = "every --source-share is 0; give at least one source a share";
        return Err(Error::input(message).in_file(file.rows.file().as_ref()));
    }
    let source = |row: usize| {
        let source = (file.position(row).map_or_else(Source::default, Source::at))
            .with_unit_cost(costs[row].unwrap_or(0.0))
            .with_capacity(capacities[row])
            .with_opening_cost(opening[row].unwrap_or(0.0));
        shares[row].map_or(source, |share| source.with_share(share))
    };
    Ok(study.sources((0..file.rows.len()).map(source).collect()).inbound_rate(terms.inbound_rate))
}

/// A fault of the study, with the row of any site that the sources do not reach.
pub(crate) fn named_fault(error: StudyError, names: Names<'_>) -> Error {
    let site = match error {
        StudyError::Unsupplied { kind: "candidate", index } => {
            names.row(Placement::Candidate(index))
        }
        StudyError::Unsupplied { index, .. } => names.row(Placement::Fixed(index)),
        _ => None,
    };
    let Some((rows, row)) = site else { return error.into() };
    let message = format!(
        "--inbound-distances has none to {} from a source that it must draw from; add one",
        rows.describe(row)
    );
    Error::input(message).in_file(rows.file().as_ref())
}

impl Tables {
    /// Multiplies the cost of each row's lanes by its factor, as a row's whole weight has been.
    pub(crate) fn scale_costs(&mut self, factors: &[f64]) -> Result<(), Error> {
        let Some(costs) = self.costs.as_mut().filter(|_| !factors.is_empty()) else {
            return Ok(());
        };
        let scaled = |column: &TableColumn| {
            let (rows, costs) =
                column.iter().map(|(row, it)| (row as u32, it * factors[row])).unzip();
            TableColumn::sparse(rows, costs)
        };
        let columns = costs.columns().iter().map(scaled).collect();
        let scaled = Arc::new(DistanceTable::new(costs.points(), columns)?);
        if let Some(stand_in) = self.distances.as_mut().filter(|own| Arc::ptr_eq(own, costs)) {
            *stand_in = scaled.clone();
        }
        *costs = scaled;
        Ok(())
    }
}
