//! The files of a study, and the study that they make under its terms.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use pmedian::{Distances, Metric, Point, Study, StudyBuilder, Unit};
use pmedian_crs::{Crs, LengthUnit};
use pmedian_formats::{DemandFile, Input, Notice, SiteFile, StudyFiles, write_distances};

use crate::names::Names;
use crate::reader::Tables;
use crate::roads::Roads;
use crate::{Amount, Error, Reader, Settings, Terms, kept, pins, sites, supply};

/// A valid study, with the names and the rows of the files that it came from.
pub struct Scenario {
    pub(crate) settings: Settings,
    files: Arc<StudyFiles>,
    /// Scenarios that were read from the same files in the same way share this.
    pub(crate) origin: Arc<()>,
    pub(crate) roads: Option<Arc<Roads>>,
    pub(crate) tables: Tables,
    /// The study with no sites, no tables, and no term on which sites are chosen.
    pub(crate) unsited: StudyBuilder,
    study: Study,
    doubts: Vec<Notice>,
}

impl Scenario {
    /// What a study is called among the scenarios that vary it.
    pub const BASE: &str = "base";

    /// Reads the files, and builds their study.
    ///
    /// # Errors
    /// If the settings contradict each other, or a file cannot be read as they say.
    pub fn read(settings: Settings) -> Result<Self, Error> {
        Reader::default().read(settings)
    }

    pub(crate) fn read_with(mut settings: Settings, reader: &mut Reader) -> Result<Self, Error> {
        settings.check()?;
        let has_table = settings.inputs.has_lanes(&settings.reading);
        settings.reading.may_leave_unserved |= has_table && settings.terms.may_leave_unserved();
        settings.reading.today_may_close = settings.terms.today_may_close();
        let Settings { reading, terms, .. } = &settings;

        let loaded = reader.load(&settings)?;
        let (mut files, mut tables) = (loaded.files.clone(), loaded.tables.clone());
        let factors = match &terms.scale[..] {
            [] => Vec::new(),
            scales => Arc::make_mut(&mut files).file.scale(scales)?,
        };
        if reading.costs_per_row {
            tables.scale_costs(&factors)?;
        }
        if files.file.lacks_distances() {
            settings.check_without_distances()?;
        }
        let (file, located) = (&files.file, files.file.rows.has_positions());
        let mut study = match located {
            true => Study::builder(file.demand.clone()),
            false => Study::builder_without_positions(file.demand.weights().to_vec()),
        };
        study = study
            .rate(terms.rate.unwrap_or(1.0))
            .round_down(terms.round_down)
            .split(terms.split)
            .max_distance(terms.max_distance)
            .service_level(terms.service_level)
            .tiers(terms.tiers.clone())
            .objective(terms.objective)
            .lane_costs_per_row(reading.costs_per_row);
        study = match &terms.unserved_cost {
            Some(Amount::Column(column)) => {
                study.unserved_costs(file.rows.numbers(column, "unserved-cost")?)
            }
            cost => study.unserved_cost(cost.as_ref().and_then(Amount::number)),
        };
        if let Some(column) = &terms.load {
            let mut loads = file.rows.numbers(column, "load")?;
            loads.iter_mut().zip(factors).for_each(|(load, factor)| *load *= factor);
            study = study.loads(loads);
        }
        let mut doubts = Vec::from_iter(terms.doubt());
        study = supply::with_sources(study, &files, &settings, &mut doubts)?;
        if tables.distances.is_none() && settings.extract().is_none() {
            if let Some(detour) = terms.detour {
                study = study.detour(detour);
            }
            if let Some((unit, own)) = reading.units.zip(plane_unit(file)) {
                study = study.plane_unit(unit, own.metres() / metres(unit));
            }
        }
        let unsited = study.clone();

        let mut read = |file: &Option<SiteFile>| {
            let sites = file.as_ref().map(|it| sites::candidates(it, terms, located, &mut doubts));
            sites.transpose()
        };
        let (listed, today) = (read(&files.candidates)?, read(&files.unlisted_today)?);
        if let Some(fixed) = &files.fixed {
            study = study.fixed(sites::fixed(fixed, terms, located, &mut doubts)?);
        }
        let roads = reader.roads(&settings, &loaded.files)?;
        let names = Names::new(&files, roads.as_deref());
        let unlisted = sites::unlisted(terms);
        let on_node = |&node| {
            let mut site = unlisted;
            site.position = Some(node);
            site
        };
        let candidates =
            listed.or_else(|| Some(roads.as_ref()?.nodes.iter().map(on_node).collect()));
        if candidates.is_none() {
            study = study
                .opening_cost(unlisted.opening_cost)
                .handling_cost(unlisted.handling_cost)
                .capacity(unlisted.capacity)
                .min_load(unlisted.min_load)
                .also_anywhere(today.is_some());
        }
        if let Some(mut all) = candidates.into_iter().chain(today).reduce(|a, b| [a, b].concat()) {
            if terms.today_may_close() {
                sites::mark_today(&mut all, names, &settings)?;
            }
            study = study.candidates(all);
        }
        study = study
            .site_counts(kept::site_counts(names, &settings, &mut doubts)?)
            .max_new(terms.max_new)
            .budget(terms.budget);

        study = files.inside.iter().cloned().fold(study, StudyBuilder::inside);
        study = files.outside.iter().cloned().fold(study, StudyBuilder::outside);
        study = tables.distances.iter().cloned().fold(study, StudyBuilder::table);
        study = tables.costs.iter().cloned().fold(study, StudyBuilder::lane_costs);
        study = tables.inbound.iter().cloned().fold(study, StudyBuilder::inbound_table);
        if let Some(roads) = &roads {
            study = study.roads(roads.network.clone());
            study = roads.inbound.iter().cloned().fold(study, StudyBuilder::inbound_roads);
        }
        let study = study.build().map_err(|error| supply::named_fault(error, names))?;
        let origin = loaded.origin.clone();
        doubts.extend(kept::unpaid_rent(&files, &study, terms));
        let study = pins::pin(study, &terms.pins, &mut doubts)?;
        Ok(Self { study, doubts, settings, files, roads, tables, unsited, origin })
    }

    pub(crate) fn names(&self) -> Names<'_> {
        Names::new(&self.files, self.roads())
    }

    /// What is to be solved.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// The terms that it was built under.
    pub fn terms(&self) -> &Terms {
        &self.settings.terms
    }

    /// The demand's rows and coordinate system.
    pub fn demand_file(&self) -> &DemandFile {
        &self.files.file
    }

    /// The roads, if distance is measured along them.
    pub fn roads(&self) -> Option<&Roads> {
        self.roads.as_deref()
    }

    /// What was chosen, assumed or skipped in reading, and what looks wrong.
    pub fn notices(&self) -> impl Iterator<Item = &Notice> {
        let of_roads = self.roads.iter().flat_map(|roads| &roads.notices);
        self.files.notes().chain(of_roads).chain(&self.doubts)
    }

    /// Why a certificate that an earlier version made from the same files may be rejected, as a
    /// sentence to append.
    #[doc(hidden)]
    pub fn corrections(&self) -> String {
        let each = self.notices().filter(|notice| notice.is_correction());
        match each.map(Notice::to_string).collect::<Vec<_>>().join("; and ") {
            all if all.is_empty() => all,
            all => format!(
                ". If it was made before version 0.1.1, the files were then read in another way, \
                 so solve again. Now, {all}"
            ),
        }
    }

    /// Writes the distance from each fixed site and candidate to each point, as a long table in CSV.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_distances(&self, out: impl io::Write) -> io::Result<()> {
        let sites = self.files.site_files().map(|file| &file.rows);
        write_distances(out, &self.study, &self.files.file.rows, &Vec::from_iter(sites))
    }

    /// The name of the demand's file. Its folder is left out, since a report is passed on.
    pub fn name(&self) -> Option<Cow<'_, str>> {
        let name = self.settings.inputs.demand.path()?.file_name().filter(|name| *name != "-")?;
        Some(name.to_string_lossy())
    }

    /// Whether new facilities may go only on the nodes of the roads, though a site between two
    /// might be better.
    pub fn tries_only_nodes(&self) -> bool {
        self.roads.is_some()
            && !self.lists_candidates()
            && (self.files.has_areas() || !self.terms().suits_junctions())
    }

    /// Whether there are distances. If not, the costs of the lanes stand in for them in the study.
    pub fn has_distances(&self) -> bool {
        !self.files.file.lacks_distances()
    }

    /// Whether a table gives the costs of the lanes, and if so whether each is for a whole row.
    #[doc(hidden)]
    pub fn costs_per_row(&self) -> Option<bool> {
        self.tables.costs.as_ref().map(|_| self.settings.reading.costs_per_row)
    }

    /// Whether a table gives the distances from the sources, which are then in its own unit.
    #[doc(hidden)]
    pub fn has_inbound_table(&self) -> bool {
        self.tables.inbound.is_some()
    }

    /// The unit of length that was asked for, or else kilometres.
    pub fn length_unit(&self) -> Unit {
        self.settings.reading.units.unwrap_or(Unit::Kilometres)
    }

    /// The unit of the coordinates, if they are in a plane of a known system.
    pub fn plane_unit(&self) -> Option<LengthUnit> {
        plane_unit(&self.files.file)
    }

    /// The symbol of the distances' unit: the study's, or else that of its plane.
    pub fn distance_unit(&self) -> Option<&'static str> {
        let is_straight = matches!(self.study.distances(), Distances::Straight(_));
        self.study.units().or(self.plane_unit().filter(|_| is_straight).map(LengthUnit::symbol))
    }

    /// Turns a position of the study into longitude and latitude, where that is known.
    pub fn to_degrees(&self) -> impl Fn(Point) -> Option<Point> + use<> {
        let conversion = self.files.file.crs.as_ref().and_then(|crs| crs.to(&Crs::wgs84()));
        move |point| conversion.as_ref()?.apply(point)
    }

    /// The column that the service is reported by, as it was given.
    pub fn group_column(&self) -> Option<&str> {
        self.settings.by.as_deref()
    }

    /// Each row's value in that column.
    ///
    /// # Errors
    /// If the demand has no such column.
    pub fn groups(&self) -> Result<Option<Vec<Cow<'_, str>>>, Error> {
        Ok(self.group_column().map(|by| self.demand_file().rows.texts(by, "by")).transpose()?)
    }

    /// Frees all of the demand's own columns but the names, unless the service is reported by one.
    /// Its rows are then written without them.
    pub fn keep_only_names(&mut self) {
        if self.settings.by.is_some() {
            return;
        }
        Arc::make_mut(&mut self.files).file.rows.keep_only_names();
    }

    /// Reads one more file of sites, as the fixed ones are read.
    pub(crate) fn read_sites(&self, input: &Input, option: &str) -> Result<SiteFile, Error> {
        Ok(self.files.read_sites(input, option, None, &self.settings.reading)?)
    }
}

fn plane_unit(file: &DemandFile) -> Option<LengthUnit> {
    file.crs.as_ref().filter(|_| file.demand.metric() == Metric::Euclidean)?.unit()
}

fn metres(unit: Unit) -> f64 {
    // To the millimetre, a mile is exact.
    (1e6 * Unit::Kilometres.earth_radius() / unit.earth_radius()).round() / 1e3
}
