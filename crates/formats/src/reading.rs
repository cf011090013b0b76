//! Reads all the files of a study, and sets them against each other.

use std::sync::Arc;

use pmedian_study::DistanceTable;
use pmedian_tables::Source;
use pmedian_text::Notice;

use crate::distances::{Distances, Ends};
use crate::gazetteer::Shared;
use crate::job::Job;
use crate::positions::Positions;
use crate::{DemandFile, Error, Filter, Input, Inputs, ReadOptions, SiteFile, StudyFiles};
use crate::{areas, columns, demand, distances, site_table, sites, weights};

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
    let mut reading = Reading { inputs, options, copy: None };
    let (mut file, joined) = reading.demand()?;
    doubts.into_iter().chain(joined).for_each(|note| file.add_note(note));
    let mut files = StudyFiles {
        gazetteer,
        file,
        fixed: None,
        candidates: None,
        distances: None,
        baseline: None,
        unlisted_today: None,
        sources: None,
        inbound_distances: None,
        costs: None,
        inside: Vec::new(),
        outside: Vec::new(),
        site_table: None,
    };
    reading.sites(&mut files)?;
    // A table may name the candidates, and must otherwise have today's sites among its own.
    let has_lanes = inputs.has_lanes(options);
    if has_lanes && !inputs.has_candidates(options) {
        reading.lanes(&mut files)?;
        files.list_today(options, has_lanes)?;
    } else {
        files.list_today(options, has_lanes)?;
        reading.lanes(&mut files)?;
        files.check_lanes_of_today()?;
    }
    reading.inbound(&mut files)?;
    reading.areas(&mut files)?;
    reading.site_table(&mut files).map(|()| files)
}

struct Reading<'a> {
    inputs: &'a Inputs,
    options: &'a ReadOptions,
    /// The demand's file, if others are within it. Standard input can be read only once.
    copy: Option<Source>,
}

impl<'a> Reading<'a> {
    fn open(&self, input: &Option<Input>) -> Result<Source, Error> {
        match (input, &self.copy) {
            (None, Some(copy)) => Ok(copy.clone()),
            _ => input.as_ref().unwrap_or(&self.inputs.demand).open(),
        }
    }

    fn is_demands(&self, input: &Option<Input>) -> bool {
        input.as_ref().is_none_or(|own| *own == self.inputs.demand)
    }

    fn job(&self, option: &'a str, sheet: &'a Option<String>, filters: &'a [Filter]) -> Job<'a> {
        let by_name = self.inputs.has_lanes(self.options);
        Job { filters, by_name, ..Job::other(self.options, option, sheet) }
    }

    /// The demand, and the notes on weights that come from another table.
    fn demand(&mut self) -> Result<(DemandFile, Vec<Notice>), Error> {
        let Self { inputs, options, .. } = *self;
        let tables = [
            (&inputs.distances, &options.distances_sheet, inputs.has_distances(options)),
            (&inputs.costs, &options.costs_sheet, inputs.has_costs(options)),
        ];
        let places = inputs.places.first().cloned();
        let inbound = inputs.has_inbound_distances(options);
        let [inside, outside] = [&inputs.inside, &inputs.outside].map(|all| all.first().cloned());
        let others = [
            (
                &inside,
                &options.inside_sheet,
                options.inside_sheet.is_some() || !options.inside_filters.is_empty(),
            ),
            (
                &outside,
                &options.outside_sheet,
                options.outside_sheet.is_some() || !options.outside_filters.is_empty(),
            ),
            (&places, &options.places_sheet, options.places_sheet.is_some()),
            (&inputs.fixed, &options.fixed_sheet, inputs.has_fixed(options)),
            (&inputs.candidates, &options.candidates_sheet, inputs.has_candidates(options)),
            (&inputs.weights, &options.weights_sheet, inputs.has_weights(options)),
            (&inputs.site_table, &options.site_table_sheet, inputs.has_site_table(options)),
            (&inputs.baseline, &options.baseline_sheet, inputs.has_baseline(options)),
            (&inputs.sources, &options.sources_sheet, inputs.has_sources(options)),
            (&inputs.inbound_distances, &options.inbound_sheet, inbound),
        ];
        let within =
            tables.iter().chain(&others).filter(|(input, _, is_read)| input.is_none() && *is_read);
        let taken_sheets: Vec<&str> = within.clone().filter_map(|part| part.1.as_deref()).collect();
        let source = inputs.demand.open()?;
        let name = source.name.clone();
        self.copy = (within.count() > 0).then(|| source.clone());

        let by_name = inputs.has_lanes(options);
        let mut job = Job { by_name, taken_sheets: &taken_sheets, ..Job::demand(options) };
        job.reads_weights &= !inputs.has_weights(options);
        job.holds_distances = tables.iter().any(|&(input, sheet, is_read)| {
            is_read && self.is_demands(input) && options.sheet == *sheet
        });
        let mut read = job.run(source, Positions::read)?;
        let mut joined = Vec::new();
        if inputs.has_weights(options) {
            let source = self.open(&inputs.weights)?;
            let other = source.name.clone();
            let job = Job::other(options, "weights", &options.weights_sheet);
            let (sums, notes) =
                job.run(source, |source, job| weights::sum(source, job, (&read.table, &name)))?;
            read.weights = sums;
            joined.extend(notes.into_iter().map(|note| note.in_file(&other)));
        }
        Ok((demand::validate(read, &name, &job)?, joined))
    }

    fn sites(&self, files: &mut StudyFiles) -> Result<(), Error> {
        let (inputs, options, demand) = (self.inputs, self.options, &files.file);
        let read = |input: &Option<Input>, job: Job<'_>| {
            let shares_sheet =
                self.is_demands(input) && (input.is_none() || job.option == Some("candidates"));
            let sheet = job.sheet.or(demand.rows.table.sheet.as_deref().filter(|_| shares_sheet));
            sites::read(self.open(input)?, demand, &Job { sheet, ..job })
        };
        let name = options.site_name.as_deref().map(|name| ("site-name", name));
        let has_candidates = inputs.has_candidates(options);
        if inputs.has_fixed(options) {
            let job = self.job("fixed", &options.fixed_sheet, &options.fixed_filters);
            let name = name.filter(|_| !has_candidates);
            files.fixed = Some(read(&inputs.fixed, Job { name, ..job })?);
        }
        if has_candidates {
            let job = self.job("candidates", &options.candidates_sheet, &options.candidate_filters);
            files.candidates = Some(read(&inputs.candidates, Job { name, ..job })?);
        }
        check_site_columns(files.fixed.iter().chain(&files.candidates), options)?;
        if inputs.has_baseline(options) {
            let job = self.job("baseline", &options.baseline_sheet, &options.baseline_filters);
            // A list of the candidates' names will do, under the heading that those have.
            let heading = files
                .candidates
                .as_ref()
                .and_then(|it| Some(&it.rows.columns()[it.rows.chosen.name?]));
            let site_name = options.site_name.as_ref().or(heading).cloned();
            let named = ReadOptions { site_name, ..options.clone() };
            let listed = || read(&inputs.baseline, Job { by_name: true, options: &named, ..job });
            let by_name = !demand.rows.has_positions();
            files.baseline = Some(match read(&inputs.baseline, Job { by_name, ..job }) {
                Err(error) if has_candidates || job.by_name => listed().map_err(|_| error)?,
                outcome => outcome?,
            });
        }
        if inputs.has_sources(options) {
            let job = self.job("sources", &options.sources_sheet, &options.source_filters);
            let by_name = job.by_name || inputs.has_inbound_distances(options);
            files.sources = Some(read(&inputs.sources, Job { by_name, ..job })?);
        }
        Ok(())
    }

    /// The tables from sites to points.
    fn lanes(&self, files: &mut StudyFiles) -> Result<(), Error> {
        let Self { inputs, options, .. } = *self;
        if inputs.has_distances(options) {
            let more = inputs.more_distances.iter().map(Input::open);
            let tables =
                [self.open(&inputs.distances)].into_iter().chain(more).collect::<Result<_, _>>()?;
            let job = Job::other(options, "distances", &options.distances_sheet);
            let ends = Ends::of(files);
            let read = job.run_on(tables, |tables, job| distances::read(tables, job, &ends))?;
            files.distances = Some(read.noted(&mut files.file, &mut files.candidates));
        }
        if inputs.has_costs(options) {
            let read = distances::read_costs(self.open(&inputs.costs)?, options, files)?;
            files.costs = Some(read.noted(&mut files.file, &mut files.candidates));
            let is_located = files.site_files().all(|sites| sites.rows.has_positions())
                && files.file.rows.has_positions();
            files.file.lacks_distances = files.distances.is_none() && !is_located;
        }
        Ok(())
    }

    fn inbound(&self, files: &mut StudyFiles) -> Result<(), Error> {
        if self.inputs.has_inbound_distances(self.options) {
            let table = self.open(&self.inputs.inbound_distances)?;
            let read = distances::read_inbound(table, self.options, files)?;
            files.inbound_distances = Some(read.noted(&mut files.file, &mut files.sources));
        }
        Ok(())
    }

    fn areas(&self, files: &mut StudyFiles) -> Result<(), Error> {
        let Self { inputs, options, .. } = *self;
        let is_located = files.file.rows.has_positions()
            && files.candidates.iter().all(|sites| sites.rows.has_positions());
        let check = |option: &str| {
            let message = format!("--{option} needs positions for the demand and the candidates");
            if is_located { Ok(()) } else { Err(Error::options(message)) }
        };
        for (option, given, sheet, filters, read) in [
            (
                "inside",
                &inputs.inside,
                &options.inside_sheet,
                &options.inside_filters,
                &mut files.inside,
            ),
            (
                "outside",
                &inputs.outside,
                &options.outside_sheet,
                &options.outside_filters,
                &mut files.outside,
            ),
        ] {
            let is_within = given.is_empty() && (sheet.is_some() || !filters.is_empty());
            for input in given.iter().cloned().map(Some).chain(is_within.then_some(None)) {
                check(option)?;
                let (source, job) = (self.open(&input)?, self.job(option, sheet, filters));
                let name = source.name.clone();
                let (area, notes) = job.run(source, |it, job| areas::read(it, &files.file, job))?;
                files.file.add_notes(&name, notes);
                read.push(area);
            }
        }
        if options.on_land {
            check("on-land")?;
            let sites = [&files.candidates, &files.sources].into_iter().flatten();
            let sites = sites.filter(|it| it.rows.has_positions()).flat_map(|it| &it.points);
            let corners = files.inside.iter().flat_map(|area| area.polygons()).flatten().flatten();
            let positions = files.file.demand.points().iter().chain(sites).chain(corners);
            let land = areas::land_around(&files.file, positions.copied())?;
            files.inside.extend(land);
        }
        Ok(())
    }

    fn site_table(&self, files: &mut StudyFiles) -> Result<(), Error> {
        let Self { inputs, options, .. } = *self;
        if inputs.has_site_table(options) {
            let mut job = Job::other(options, "site-table", &options.site_table_sheet);
            job.filters = &options.site_table_filters;
            let (rows, notes) = job.run(self.open(&inputs.site_table)?, site_table::read)?;
            files.file.add_notes(&rows.file, notes);
            let StudyFiles { fixed, candidates, baseline, unlisted_today, sources, .. } = files;
            let rows = files.site_table.insert(Arc::new(rows));
            let all = [fixed, candidates, baseline, unlisted_today, sources].into_iter().flatten();
            all.for_each(|sites| site_table::join(sites, rows));
        }
        Ok(())
    }
}

impl Distances {
    /// The table. Its notes join the demand's, and the sites that it names stand in for a file.
    fn noted(self, demand: &mut DemandFile, sites: &mut Option<SiteFile>) -> DistanceTable {
        self.notices.into_iter().for_each(|note| demand.add_note(note));
        *sites = sites.take().or(self.candidates);
        self.table
    }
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
