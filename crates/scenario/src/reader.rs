//! Reads several scenarios, and does once whatever they have in common.

use std::sync::Arc;

use pmedian::DistanceTable;
use pmedian_formats::{Inputs, ReadOptions, StudyFiles, read_study};

use crate::roads::{Extract, Roads};
use crate::{Error, Scenario, Settings};

/// What earlier scenarios have read. Later ones share its rows, its tables and its shortest paths.
#[derive(Default)]
pub struct Reader {
    loaded: Vec<Arc<Loaded>>,
    extracts: Vec<Arc<Extract>>,
    placed: Vec<(Arc<StudyFiles>, Arc<Roads>)>,
}

/// The files as they are read under some options.
pub(crate) struct Loaded {
    inputs: Inputs,
    reading: ReadOptions,
    pub(crate) files: Arc<StudyFiles>,
    pub(crate) tables: Tables,
    pub(crate) origin: Arc<()>,
}

/// The tables that the files hold.
#[derive(Clone)]
pub(crate) struct Tables {
    pub(crate) distances: Option<Arc<DistanceTable>>,
    pub(crate) costs: Option<Arc<DistanceTable>>,
    pub(crate) inbound: Option<Arc<DistanceTable>>,
}

impl Reader {
    /// As [`Scenario::read`].
    ///
    /// # Errors
    /// As that.
    pub fn read(&mut self, settings: Settings) -> Result<Scenario, Error> {
        Scenario::read_with(settings, self)
    }

    /// Frees whatever no scenario uses any longer.
    #[doc(hidden)]
    pub fn forget_unused(&mut self) {
        self.loaded.retain(|loaded| Arc::strong_count(&loaded.origin) > 1);
        self.placed.retain(|(_, roads)| Arc::strong_count(roads) > 1);
        self.extracts.retain(|extract| Arc::strong_count(extract) > 1);
        self.extracts.iter().for_each(|extract| extract.forget_unused());
    }

    pub(crate) fn load(&mut self, settings: &Settings) -> Result<Arc<Loaded>, Error> {
        let Settings { inputs, reading, .. } = settings;
        let is_same = |own: &&Arc<Loaded>| own.inputs == *inputs && own.reading == *reading;
        if let Some(known) = self.loaded.iter().find(is_same) {
            return Ok(known.clone());
        }
        let mut files = read_study(inputs, reading)?;
        let costs = files.costs.take().map(Arc::new);
        // Where nothing else gives distances, the costs stand in for them.
        let stand_in = costs.clone().filter(|_| files.file.lacks_distances());
        let distances = files.distances.take().map(Arc::new).or(stand_in);
        let inbound = files.inbound_distances.take().map(Arc::new);
        let tables = Tables { distances, costs, inbound };
        let (inputs, reading) = (inputs.clone(), reading.clone());
        let loaded = Arc::new(Loaded {
            inputs,
            reading,
            files: files.into(),
            tables,
            origin: Arc::default(),
        });
        self.loaded.push(loaded.clone());
        Ok(loaded)
    }

    /// The roads with these files' points and sites on them, if distance is measured along roads.
    pub(crate) fn roads(
        &mut self,
        settings: &Settings,
        files: &Arc<StudyFiles>,
    ) -> Result<Option<Arc<Roads>>, Error> {
        let Some(input) = settings.extract() else { return Ok(None) };
        let terms = &settings.terms;
        let known = self.extracts.iter().position(|extract| extract.is(&input, terms));
        if known.is_none() {
            Roads::check(files)?;
            self.extracts.push(Extract::read(input, terms)?.into());
        }
        let extract = &self.extracts[known.unwrap_or(self.extracts.len() - 1)];
        let key = Roads::key(terms, settings.reading.units, files);
        let is_same = |(own, roads): &&(Arc<StudyFiles>, Arc<Roads>)| {
            Arc::ptr_eq(own, files) && roads.is(extract, key)
        };
        if let Some((_, roads)) = self.placed.iter().find(is_same) {
            return Ok(Some(roads.clone()));
        }
        let measures_inbound = !settings.inputs.has_inbound_distances(&settings.reading);
        let roads = Arc::new(Roads::place(extract.clone(), files, key, measures_inbound)?);
        self.placed.push((files.clone(), roads.clone()));
        Ok(Some(roads))
    }
}
