//! A request as the typed settings that the other crates take.

use std::path::{self, Path, PathBuf};

use pmedian_report::{Output, Report, Tiles, check_outputs};
use pmedian_scenario::{Error, Findings, Input, Question, Reader, Scenario, Settings};

use crate::{Kind, Request, Scope, Value};

/// What a request asks for: what to read, to solve and to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// The files of the study, and its terms.
    pub settings: Settings,
    /// How to solve it.
    pub question: Question,
    /// The files to write.
    pub outputs: Vec<Output>,
    /// Whether to print JSON in place of the summary.
    pub json: bool,
    /// Whether to trace the stages of a proof.
    pub verbose: bool,
    /// The threads to use, if not all cores.
    pub threads: Option<u16>,
    /// Whether to use no vector instructions.
    pub scalar: bool,
    pub(crate) within: Vec<f64>,
    pub(crate) title: Option<String>,
    pub(crate) currency: Option<String>,
    pub(crate) tiles: Option<Tiles>,
    pub(crate) tiles_credit: Option<String>,
    pub(crate) study: Option<Input>,
    pub(crate) save_study: Option<PathBuf>,
    /// Every file on disk that is read.
    pub(crate) inputs: Vec<PathBuf>,
    /// The name of the scenario that this is.
    pub(crate) name: Option<String>,
    /// The scenarios, of which this is the base.
    pub(crate) scenarios: Vec<Self>,
}

impl Request {
    /// What this request asks of a command of this scope. Options of a later scope are left out.
    ///
    /// It reads no file but the `study`, over whose options it lays its own. With `scenario` it
    /// is the task of that one alone. Otherwise it is the base's, and [holds](Task::read_scenarios) any others.
    ///
    /// # Errors
    /// If the study cannot be read, there is no demand, or an option needs another or rules it out.
    pub fn task(&self, scope: Scope) -> Result<Task, Error> {
        self.over_its_study()?.task_with_scenarios(scope)
    }

    /// [`Self::task`], for a front end that has laid the request over its study already.
    #[doc(hidden)]
    pub fn task_alone(self, scope: Scope) -> Result<Task, Error> {
        let request = self.only(|option| option.scope <= scope);
        if request.get("file").is_empty() {
            return Err(Error::usage(
                "there is no demand; give its file, in a study as file = \"customers.csv\"",
            ));
        }
        let task = request.unchecked_task()?;
        match scope {
            Scope::Solve => task.question.check(&task.settings)?,
            _ => task.settings.check()?,
        }
        request.check_pairs().map(|()| task)
    }

    /// The options in their fields, whether or not they make a whole study.
    #[doc(hidden)]
    pub fn unchecked_task(&self) -> Result<Task, Error> {
        let mut task = Task::blank();
        for (option, values) in self.options() {
            let apply = |value| (option.apply)(&mut task, value);
            values.iter().try_for_each(apply).map_err(Error::usage)?;
        }
        task.inputs = self.input_paths().collect();
        task.question.certificate = !self.get("certificate").is_empty();
        if let Some(path) = task.save_study.take() {
            let text = self.saved_at(&path)?;
            task.outputs.push(Output::text(path, text));
        }
        Ok(task)
    }

    pub(crate) fn input_paths(&self) -> impl Iterator<Item = PathBuf> {
        let read = self.options().filter(|(option, _)| option.kind != Kind::Output);
        read.flat_map(|pair| pair.1)
            .filter_map(Value::file)
            .filter_map(Input::path)
            .map(Path::to_owned)
    }

    fn check_pairs(&self) -> Result<(), Error> {
        let given = || self.options().filter(|(_, values)| !values.is_empty()).map(|pair| pair.0);
        for option in given() {
            let name = option.name;
            if let Some(other) = given().find(|other| option.conflicts_with(other)) {
                let other = other.name;
                return Err(Error::usage(format!("--{name} cannot go with --{other}; drop one")));
            }
            if let Some(other) = option.needs.filter(|other| self.get(other).is_empty()) {
                return Err(Error::usage(format!("with --{name}, pass --{other} too")));
            }
        }
        Ok(())
    }
}

impl Task {
    pub(crate) fn blank() -> Self {
        Self {
            settings: Settings::new(""),
            question: Question::default(),
            outputs: Vec::new(),
            json: false,
            verbose: false,
            threads: None,
            scalar: false,
            within: Vec::new(),
            title: None,
            currency: None,
            tiles: None,
            tiles_credit: None,
            study: None,
            save_study: None,
            inputs: Vec::new(),
            name: None,
            scenarios: Vec::new(),
        }
    }

    /// Reads the files, and checks that each output can be written, so that none fails after a solve.
    ///
    /// # Errors
    /// As [`check_outputs`], [`Scenario::read`] and [`Output::check`].
    pub fn read(&self) -> Result<Scenario, Error> {
        self.read_with(&mut Reader::default())
    }

    /// [`Self::read`], which shares what it can with the scenarios that the reader has read.
    #[doc(hidden)]
    pub fn read_with(&self, reader: &mut Reader) -> Result<Scenario, Error> {
        check_outputs(&self.outputs, &self.inputs)?;
        let scenario = reader.read(self.settings.clone())?;
        self.outputs.iter().try_for_each(|output| output.check(&scenario)).map(|()| scenario)
    }

    /// Every file on disk that is read, by a path that holds wherever the working folder is later.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        self.inputs.iter().filter_map(|path| path::absolute(path).ok()).collect()
    }

    /// The report on what was found.
    pub fn report<'a>(&self, scenario: &'a Scenario, findings: &'a Findings) -> Report<'a> {
        let credited = |tiles| self.tiles_credit.iter().fold(tiles, Tiles::with_credit);
        Report::new(scenario, findings, &self.within)
            .with_tiles(self.tiles.clone().map(credited))
            .named(self.name.clone())
            .with_title(self.title.clone())
            .with_currency(self.currency.clone())
    }
}
