//! Reads all the files of a study, and sets them against each other.

use std::sync::Arc;

use pmedian_geom::Point;
use pmedian_study::DistanceTable;
use pmedian_text::Notice;

use crate::gazetteer::Shared;
use crate::job::Job;
use crate::positions::Positions;
use crate::{DemandFile, Error, Input, ReadOptions, Rows, SiteFile};
use crate::{columns, demand, distances, site_table, sites, weights};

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

    fn lists_of_places(&self, options: &ReadOptions) -> &[Input] {
        let is_within = options.places_sheet.is_some() || !options.place_filters.is_empty();
        if self.places.is_empty() && is_within {
            std::slice::from_ref(&self.demand)
        } else {
            &self.places
        }
    }

    fn has_weights(&self, options: &ReadOptions) -> bool {
        self.weights.is_some() || options.weights_sheet.is_some()
    }

    /// Checks that no option needs a file that will not be read.
    ///
    /// # Errors
    /// For the first that does.
    pub fn check(&self, options: &ReadOptions) -> Result<(), Error> {
        let of_distances = [
            ("distance-columns", options.distance_columns.is_some()),
            ("distances-where", !options.distance_filters.is_empty()),
            ("sites-down", options.sites_down),
            ("points-down", options.points_down),
            ("symmetric", options.symmetric),
            ("no-route", !options.no_route.is_empty()),
            ("distances", !self.more_distances.is_empty()),
        ];
        let has_table = self.has_distances(options);
        let has_sites = has_table || self.has_candidates(options) || self.has_fixed(options);
        let fault = if options.key.is_some() && !self.has_weights(options) {
            "--key needs --weights or --weights-sheet".into()
        } else if options.unweighted && self.has_weights(options) {
            "--unweighted leaves no weights to sum; drop it, or --weights".into()
        } else if let Some((option, _)) = of_distances.iter().find(|own| own.1 && !has_table) {
            format!("--{option} needs --distances or --distances-sheet")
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
    gazetteer: Shared,
    site_table: Option<Arc<Rows>>,
}

impl StudyFiles {
    /// What was chosen, assumed or skipped in any of the files.
    pub fn notes(&self) -> impl Iterator<Item = &Notice> {
        let sites = self.fixed.iter().chain(&self.candidates);
        self.file.notes.iter().chain(sites.flat_map(|sites| &sites.notes))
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

/// Reads the files of a study. Each may have any format that demand may have.
///
/// ```
/// use pmedian_formats::{Input, Inputs, ReadOptions, read_study};
///
/// let text = |text: &str| Input::bytes(text.into(), "text");
/// let inputs = Inputs::new(text("name,demand\nAsh,2\nElm,3"))
///     .with_distances(text("town,North,South\nElm,7,1\nAsh,4,9"));
/// let files = read_study(&inputs, &ReadOptions::default())?;
/// assert_eq!(files.candidates.unwrap().rows.name(1).unwrap(), "South");
/// assert_eq!(files.distances.unwrap().columns()[1].distance(0), 9.0);
/// # Ok::<(), pmedian_formats::Error>(())
/// ```
///
/// # Errors
/// If a file cannot be read, can be read in two ways, or does not match the others.
pub fn read_study(inputs: &Inputs, options: &ReadOptions) -> Result<StudyFiles, Error> {
    options.check()?;
    inputs.check(options)?;
    let (gazetteer, doubts) = Shared::read(inputs.lists_of_places(options), options)?;
    let options = &ReadOptions { gazetteer: gazetteer.clone(), ..options.clone() };
    let by_name = inputs.has_distances(options);
    let parts = [
        (&inputs.places.first().cloned(), &options.places_sheet, options.places_sheet.is_some()),
        (&inputs.fixed, &options.fixed_sheet, inputs.has_fixed(options)),
        (&inputs.candidates, &options.candidates_sheet, inputs.has_candidates(options)),
        (&inputs.distances, &options.distances_sheet, by_name),
        (&inputs.weights, &options.weights_sheet, inputs.has_weights(options)),
        (&inputs.site_table, &options.site_table_sheet, inputs.has_site_table(options)),
    ];
    let within = parts.iter().filter(|(input, _, is_read)| input.is_none() && *is_read);
    let taken_sheets: Vec<&str> = within.clone().filter_map(|part| part.1.as_deref()).collect();
    let source = inputs.demand.open()?;
    // Standard input can be read only once.
    let (name, copy) = (source.name.clone(), (within.count() > 0).then(|| source.clone()));
    let open = |input: &Option<Input>| match (input, &copy) {
        (None, Some(copy)) => Ok(copy.clone()),
        _ => input.as_ref().unwrap_or(&inputs.demand).open(),
    };

    let is_demands = |input: &Option<Input>| input.as_ref().is_none_or(|own| *own == inputs.demand);
    let mut job = Job { by_name, taken_sheets: &taken_sheets, ..Job::demand(options) };
    job.reads_weights &= !inputs.has_weights(options);
    job.holds_distances =
        by_name && is_demands(&inputs.distances) && options.sheet == options.distances_sheet;
    let mut read = job.run(source, Positions::read)?;
    let mut joined = None;
    if inputs.has_weights(options) {
        let source = open(&inputs.weights)?;
        let (other, job) =
            (source.name.clone(), Job::other(options, "weights", &options.weights_sheet));
        let (sums, notes) =
            job.run(source, |source, job| weights::sum(source, job, (&read.table, &name)))?;
        (read.weights, joined) = (sums, Some((other, notes)));
    }
    let mut file = demand::validate(read, &name, &job)?;
    doubts.into_iter().for_each(|doubt| file.add_note(doubt));
    joined.into_iter().for_each(|(other, notes)| file.add_notes(&other, notes));

    let read_sites = |input: &Option<Input>, mut job: Job<'_>, needs_name: bool| {
        let sheet = job.sheet.or(file.rows.table.sheet.as_deref().filter(|_| {
            is_demands(input) && (input.is_none() || job.option == Some("candidates"))
        }));
        let name =
            options.site_name.as_deref().filter(|_| needs_name).map(|name| ("site-name", name));
        job.by_name = by_name;
        sites::read(open(input)?, &file, &Job { sheet, name, ..job })
    };
    let has_candidates = inputs.has_candidates(options);
    let job = Job {
        filters: &options.fixed_filters,
        ..Job::other(options, "fixed", &options.fixed_sheet)
    };
    let mut fixed = inputs
        .has_fixed(options)
        .then(|| read_sites(&inputs.fixed, job, !has_candidates))
        .transpose()?;
    let job = Job {
        filters: &options.candidate_filters,
        ..Job::other(options, "candidates", &options.candidates_sheet)
    };
    let mut candidates =
        has_candidates.then(|| read_sites(&inputs.candidates, job, true)).transpose()?;

    check_site_columns(fixed.iter().chain(&candidates), options)?;

    let mut table = None;
    if by_name {
        let more = inputs.more_distances.iter().map(Input::open);
        let sources =
            [open(&inputs.distances)].into_iter().chain(more).collect::<Result<_, _>>()?;
        let ends = distances::Ends {
            demand: &file,
            fixed: fixed.as_ref(),
            candidates: candidates.as_ref(),
        };
        let job = Job::other(options, "distances", &options.distances_sheet);
        let read = job.run_on(sources, |sources, job| distances::read(sources, job, &ends))?;
        (table, candidates) = (Some(read.table), candidates.or(read.candidates));
        read.notices.into_iter().for_each(|note| file.add_note(note));
    }

    let mut site_table = None;
    if inputs.has_site_table(options) {
        let mut job = Job::other(options, "site-table", &options.site_table_sheet);
        job.filters = &options.site_table_filters;
        let (rows, notes) = job.run(open(&inputs.site_table)?, site_table::read)?;
        file.add_notes(&rows.file, notes);
        let rows = site_table.insert(Arc::new(rows));
        fixed.iter_mut().chain(&mut candidates).for_each(|sites| site_table::join(sites, rows));
    }
    Ok(StudyFiles { gazetteer, file, fixed, candidates, distances: table, site_table })
}

/// Some file of sites must have the columns that are named for their coordinates.
fn check_site_columns<'a>(
    files: impl Iterator<Item = &'a SiteFile>,
    options: &ReadOptions,
) -> Result<(), Error> {
    let Some((roles, names)) = columns::site_request(options) else { return Ok(()) };
    let check = |file: &SiteFile| {
        roles.iter().zip(names).try_for_each(|(role, name)| {
            let found = columns::given(&file.rows.table, &format!("site-{}", role.option()), name);
            found.map(drop).map_err(|error| error.in_file(&file.rows.file))
        })
    };
    files.map(check).reduce(Result::or).unwrap_or(Ok(()))
}
