//! The files of a study, and what they hold.

use std::sync::Arc;

use pmedian_geom::Point;
use pmedian_study::{Area, DistanceTable};
use pmedian_text::Notice;

use crate::gazetteer::Shared;
use crate::job::Job;
use crate::{DemandFile, Error, Input, ReadOptions, Rows, SiteFile, site_table, sites};

/// The files of a study. Where the options give a sheet or a filter for a file that is not here,
/// that is read from the demand's file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inputs {
    /// The demand.
    pub demand: Input,
    /// The sites that are already open.
    pub fixed: Option<Input>,
    /// The sites at which a facility may open.
    pub candidates: Option<Input>,
    /// A table of distances from sites to points, long or wide.
    pub distances: Option<Input>,
    /// A table whose weights are summed for each row of the demand.
    pub weights: Option<Input>,
    /// Lists of postcodes or towns, which give positions to the rows that have none.
    pub places: Vec<Input>,
    /// Further tables of distances, which are read as one with the first.
    pub more_distances: Vec<Input>,
    /// More columns for the sites, which are joined by their names or ids.
    pub site_table: Option<Input>,
    /// Today's sites.
    pub baseline: Option<Input>,
    /// The plants or ports that supply the facilities.
    pub sources: Option<Input>,
    /// A table of distances from sources to sites.
    pub inbound_distances: Option<Input>,
    /// A table of the costs of the lanes from sites to points.
    pub costs: Option<Input>,
    /// Files of polygons, in each of which new facilities must be.
    pub inside: Vec<Input>,
    /// Files of polygons that they must be out of.
    pub outside: Vec<Input>,
}

impl Inputs {
    /// Demand alone.
    pub fn new(demand: impl Into<Input>) -> Self {
        Self {
            demand: demand.into(),
            fixed: None,
            candidates: None,
            distances: None,
            weights: None,
            places: Vec::new(),
            more_distances: Vec::new(),
            site_table: None,
            baseline: None,
            sources: None,
            inbound_distances: None,
            costs: None,
            inside: Vec::new(),
            outside: Vec::new(),
        }
    }

    /// Sets [`Self::fixed`].
    #[must_use]
    pub fn with_fixed(self, fixed: impl Into<Input>) -> Self {
        Self { fixed: Some(fixed.into()), ..self }
    }

    /// Sets [`Self::candidates`].
    #[must_use]
    pub fn with_candidates(self, candidates: impl Into<Input>) -> Self {
        Self { candidates: Some(candidates.into()), ..self }
    }

    /// Sets [`Self::distances`].
    #[must_use]
    pub fn with_distances(self, distances: impl Into<Input>) -> Self {
        Self { distances: Some(distances.into()), ..self }
    }

    /// Sets [`Self::weights`].
    #[must_use]
    pub fn with_weights(self, weights: impl Into<Input>) -> Self {
        Self { weights: Some(weights.into()), ..self }
    }

    /// Sets [`Self::site_table`].
    #[must_use]
    pub fn with_site_table(self, site_table: impl Into<Input>) -> Self {
        Self { site_table: Some(site_table.into()), ..self }
    }

    /// Adds a table of distances to any that there are.
    pub fn add_distances(&mut self, distances: impl Into<Input>) {
        match self.distances {
            None => self.distances = Some(distances.into()),
            Some(_) => self.more_distances.push(distances.into()),
        }
    }

    /// Adds to [`Self::places`].
    #[must_use]
    pub fn with_places(mut self, places: impl Into<Input>) -> Self {
        self.places.push(places.into());
        self
    }

    /// Whether fixed sites will be read.
    pub fn has_fixed(&self, options: &ReadOptions) -> bool {
        self.fixed.is_some() || options.fixed_sheet.is_some() || !options.fixed_filters.is_empty()
    }

    /// Whether a file of candidates will be read. Without one, a table of distances names them.
    pub fn has_candidates(&self, options: &ReadOptions) -> bool {
        self.candidates.is_some()
            || options.candidates_sheet.is_some()
            || !options.candidate_filters.is_empty()
    }

    /// Whether a table of distances will be read.
    pub fn has_distances(&self, options: &ReadOptions) -> bool {
        self.distances.is_some() || options.distances_sheet.is_some()
    }

    /// Whether more columns for the sites will be read.
    pub fn has_site_table(&self, options: &ReadOptions) -> bool {
        self.site_table.is_some()
            || options.site_table_sheet.is_some()
            || !options.site_table_filters.is_empty()
    }

    /// Whether today's sites will be read.
    pub fn has_baseline(&self, options: &ReadOptions) -> bool {
        self.baseline.is_some()
            || options.baseline_sheet.is_some()
            || !options.baseline_filters.is_empty()
    }

    /// Whether a file of sources will be read. Without one, a table of inbound distances names them.
    pub fn has_sources(&self, options: &ReadOptions) -> bool {
        self.sources.is_some()
            || options.sources_sheet.is_some()
            || !options.source_filters.is_empty()
    }

    /// Whether a table of inbound distances will be read.
    pub fn has_inbound_distances(&self, options: &ReadOptions) -> bool {
        self.inbound_distances.is_some() || options.inbound_sheet.is_some()
    }

    /// Whether a table of costs will be read.
    pub fn has_costs(&self, options: &ReadOptions) -> bool {
        self.costs.is_some() || options.costs_sheet.is_some()
    }

    /// Whether a table from sites to points will be read, of distances or of costs.
    pub fn has_lanes(&self, options: &ReadOptions) -> bool {
        self.has_distances(options) || self.has_costs(options)
    }

    /// Every file that is named.
    pub fn all(&self) -> impl Iterator<Item = &Input> {
        let Self {
            demand,
            fixed,
            candidates,
            distances,
            weights,
            places,
            more_distances,
            site_table,
            baseline,
            sources,
            inbound_distances,
            costs,
            inside,
            outside,
        } = self;
        let sites = [fixed, candidates, site_table, baseline, sources];
        let others = sites.into_iter().chain([distances, weights, inbound_distances, costs]);
        [demand]
            .into_iter()
            .chain(others.flatten())
            .chain([more_distances, places, inside, outside].into_iter().flatten())
    }

    pub(crate) fn lists_of_places(&self, options: &ReadOptions) -> &[Input] {
        let is_within = options.places_sheet.is_some() || !options.place_filters.is_empty();
        if self.places.is_empty() && is_within {
            std::slice::from_ref(&self.demand)
        } else {
            &self.places
        }
    }

    pub(crate) fn has_weights(&self, options: &ReadOptions) -> bool {
        self.weights.is_some() || options.weights_sheet.is_some()
    }

    /// Checks that no option needs a file that will not be read.
    ///
    /// # Errors
    /// For the first that does.
    pub fn check(&self, options: &ReadOptions) -> Result<(), Error> {
        let (lanes, inbound) = (self.has_lanes(options), self.has_inbound_distances(options));
        let (distances, costs) = (self.has_distances(options), self.has_costs(options));
        let of_distances = ("distances", distances);
        let of_any = ("distances", lanes || inbound);
        let (of_costs, of_inbound) = (("costs", costs), ("inbound-distances", inbound));
        let of_tables = [
            ("distance-columns", options.distance_columns.is_some(), of_distances),
            ("distances-where", !options.distance_filters.is_empty(), of_distances),
            ("sites-down", options.sites_down, of_any),
            ("points-down", options.points_down, of_any),
            ("symmetric", options.symmetric, of_any),
            ("no-route", !options.no_route.is_empty(), of_any),
            ("distances", !self.more_distances.is_empty(), of_distances),
            ("cost-columns", options.cost_columns.is_some(), of_costs),
            ("costs-where", !options.cost_filters.is_empty(), of_costs),
            ("costs-per-row", options.costs_per_row, of_costs),
            ("inbound-columns", options.inbound_columns.is_some(), of_inbound),
            ("inbound-distances-where", !options.inbound_filters.is_empty(), of_inbound),
        ];
        let lacking = of_tables.iter().find(|(_, is_given, (_, is_read))| *is_given && !is_read);
        let has_candidates = lanes || self.has_candidates(options);
        let has_sites = has_candidates
            || self.has_fixed(options)
            || self.has_baseline(options)
            || self.has_sources(options);
        let fault = if options.key.is_some() && !self.has_weights(options) {
            "--key needs --weights or --weights-sheet".into()
        } else if options.unweighted && self.has_weights(options) {
            "--unweighted leaves no weights to sum; drop it, or --weights".into()
        } else if let Some((option, _, (table, _))) = lacking {
            format!("--{option} needs --{table} or --{table}-sheet")
        } else if options.one_per.is_some() && !self.has_candidates(options) {
            "--one-per is a column of the candidates; pass --candidates".into()
        } else if inbound && !has_candidates {
            "--inbound-distances has no distance to a site that may go anywhere; pass \
             --candidates, or drop it"
                .into()
        } else if self.has_site_table(options) && !has_sites {
            "--site-table adds columns to sites; pass --candidates, --fixed or --distances".into()
        } else {
            return Ok(());
        };
        Err(Error::options(fault))
    }
}

/// What the files of a study hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyFiles {
    /// The demand. Its notes include those on the weights and the distances.
    pub file: DemandFile,
    /// The sites that are already open.
    pub fixed: Option<SiteFile>,
    /// The candidates: those of their file, or else those that the table of distances names.
    pub candidates: Option<SiteFile>,
    /// The distances from each fixed site, and then from each candidate.
    pub distances: Option<DistanceTable>,
    /// Today's sites.
    pub baseline: Option<SiteFile>,
    /// Those of them that may stay or close, and are in no other file. They follow the candidates,
    /// in each table too.
    #[doc(hidden)]
    pub unlisted_today: Option<SiteFile>,
    /// The sources: those of their file, or else those that the inbound distances name.
    pub sources: Option<SiteFile>,
    /// The distances from each source to the fixed sites, and then to the candidates.
    pub inbound_distances: Option<DistanceTable>,
    /// The costs of the lanes, laid out as the distances are.
    pub costs: Option<DistanceTable>,
    /// The areas to build in, the land among them, in the demand's system.
    pub inside: Vec<Area>,
    /// The areas to build out of.
    pub outside: Vec<Area>,
    pub(crate) gazetteer: Shared,
    pub(crate) site_table: Option<Arc<Rows>>,
}

impl StudyFiles {
    /// What was chosen, assumed or skipped in any of the files.
    pub fn notes(&self) -> impl Iterator<Item = &Notice> {
        let sites = [&self.fixed, &self.candidates, &self.baseline, &self.sources];
        let sites = sites.into_iter().flatten();
        self.file.notes.iter().chain(sites.flat_map(|sites| &sites.notes))
    }

    /// The files of the fixed sites and then of the candidates, in the order of a table's columns.
    #[doc(hidden)]
    pub fn site_files(&self) -> impl Iterator<Item = &SiteFile> {
        [&self.fixed, &self.candidates, &self.unlisted_today].into_iter().flatten()
    }

    /// Whether some area limits where one may build.
    pub fn has_areas(&self) -> bool {
        !(self.inside.is_empty() && self.outside.is_empty())
    }

    /// The positions of the fixed sites, if there are any.
    pub fn fixed_points(&self) -> &[Point] {
        self.fixed.as_ref().map_or(&[], |fixed| &fixed.points)
    }

    /// Reads one more file of sites, as the fixed ones are read. Messages name it by `option`.
    ///
    /// # Errors
    /// As [`read_fixed`](crate::read_fixed).
    pub fn read_sites(
        &self,
        input: &Input,
        option: &str,
        sheet: Option<&str>,
        options: &ReadOptions,
    ) -> Result<SiteFile, Error> {
        let options = &ReadOptions { gazetteer: self.gazetteer.clone(), ..options.clone() };
        let by_name = self.candidates.is_some()
            && (self.distances.is_some() || !self.file.rows.has_positions());
        let job = Job { sheet, by_name, ..Job::other(options, option, &None) };
        let mut sites = sites::read(input.open()?, &self.file, &job)?;
        self.site_table.iter().for_each(|table| site_table::join(&mut sites, table));
        Ok(sites)
    }
}
