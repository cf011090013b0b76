//! A request's scenarios: each is the base with some options changed.

use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Instant;

use pmedian_report::Comparison;
use pmedian_scenario::{Error, Facilities, Findings, Monitor, Notice, Reader, Regrets, Scenario};
use pmedian_text::{quote, quote_all};

use crate::{Definition, Request, Scope, Task};

impl Request {
    /// Adds a scenario, whose options override this request's as in [`Self::overridden_by`].
    ///
    /// # Errors
    /// If its name is blank or taken, or it has an option that is for the whole run, as outputs are.
    pub fn with_scenario(mut self, name: &str, changes: Self) -> Result<Self, Error> {
        self.add_scenario(name, changes).map(|()| self).map_err(Error::usage)
    }

    /// The name and the options of each scenario, in their order.
    pub fn scenarios(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.scenarios.iter().map(|(name, changes)| (name.as_str(), changes))
    }

    pub(crate) fn add_scenario(&mut self, name: &str, changes: Self) -> Result<(), String> {
        changes.options().try_for_each(|(option, _)| check_key(option))?;
        let fault = match name {
            Scenario::BASE => "is the name of the study itself; give it another",
            _ if name.trim().is_empty() => "needs a name",
            _ if self.scenarios().any(|(own, _)| own == name) => "is there twice; rename one",
            _ if !changes.scenarios.is_empty() => "cannot have scenarios of its own",
            _ => {
                self.scenarios.push((name.to_owned(), changes));
                return Ok(());
            }
        };
        Err(format!("the scenario {} {fault}", quote(name)))
    }

    /// The base with one scenario over it, and no scenarios of its own.
    fn under(&self, name: &str) -> Result<Self, Error> {
        let base = Self { scenarios: Vec::new(), ..self.clone() };
        match self.scenarios().find(|(own, _)| *own == name) {
            Some((_, changes)) => Ok(base.overridden_by(changes)),
            None if name == Scenario::BASE => Ok(base),
            None => Err(Error::usage(match self.scenarios.is_empty() {
                true => {
                    "--scenario picks one of the scenarios of a --study, and there are none".into()
                }
                false => format!(
                    "there is no scenario {}; give --scenario one of {}",
                    quote(name),
                    quote_all(
                        [Scenario::BASE].into_iter().chain(self.scenarios().map(|own| own.0))
                    )
                ),
            })),
        }
    }

    /// The task of the scenario that is chosen, or else the base's with all the others in it.
    pub(crate) fn task_with_scenarios(self, scope: Scope) -> Result<Task, Error> {
        let others = self.scenarios().flat_map(|(_, changes)| changes.input_paths());
        let others: Vec<_> = others.collect();
        let mut task = match self.get("scenario").first().map(|name| name.word()) {
            Some(name) => self.under(&name)?.task_alone(scope).map_err(|e| e.in_scenario(&name))?,
            None if scope == Scope::Solve && !self.scenarios.is_empty() => self.every_task()?,
            None => self.task_alone(scope)?,
        };
        task.inputs.extend(others);
        Ok(task)
    }

    fn every_task(self) -> Result<Task, Error> {
        let mut opened = HashMap::new();
        let Ok(all) = self.map_files::<Infallible>(|_, input| {
            let Some(path) = input.path() else { return Ok(input.clone()) };
            Ok(opened.entry(path.to_owned()).or_insert_with(|| input.clone().read_once()).clone())
        });
        let mut base = all.clone().task_alone(Scope::Solve)?;
        base.name = Some(Scenario::BASE.to_owned());
        base.check_one_plan()?;
        for (name, _) in all.scenarios() {
            let own = all.under(name)?.only(|option| !option.is_output).with("scenario", name)?;
            let task = own.task_alone(Scope::Solve).map_err(|error| error.in_scenario(name))?;
            task.check_one_plan().map_err(|error| error.in_scenario(name))?;
            base.scenarios.push(task);
        }
        Ok(base)
    }
}

/// Refuses an option that is about the whole run.
pub(crate) fn check_key(option: &Definition) -> Result<(), String> {
    let name = option.name;
    let of_the_whole = ["study", "scenario", "threads", "scalar", "total-time"];
    match option.is_output || of_the_whole.contains(&name) {
        true => Err(format!("{name} is for the whole study; move it above the first scenario")),
        false => Ok(()),
    }
}

impl Task {
    /// Whether there are scenarios beside this one, which is then their base.
    pub fn has_scenarios(&self) -> bool {
        !self.scenarios.is_empty()
    }

    /// As [`Self::read`], for the base and each scenario. Whatever they share is read once.
    ///
    /// # Errors
    /// As that. The message names the scenario.
    pub fn read_scenarios(&self) -> Result<Scenarios<'_>, Error> {
        let (mut reader, mut all) = (Reader::default(), Vec::new());
        for task in [self].into_iter().chain(&self.scenarios) {
            let scenario = task.read_with(&mut reader);
            all.push((task, scenario.map_err(|error| task.blame(error))?));
        }
        Ok(Scenarios { all })
    }

    /// Refuses a range of p, which a comparison has no room for.
    fn check_one_plan(&self) -> Result<(), Error> {
        match self.question.p {
            Some(Facilities::Each(_)) => Err(Error::usage(
                "scenarios are compared by one plan each, and --p is a range; give each p a \
                 scenario, or solve one alone with --scenario",
            )),
            _ => Ok(()),
        }
    }

    fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(Scenario::BASE)
    }

    fn blame(&self, error: Error) -> Error {
        error.in_scenario(self.name())
    }
}

/// The base and its scenarios, with their files read.
pub struct Scenarios<'a> {
    all: Vec<(&'a Task, Scenario)>,
}

/// What was found for each scenario, and how its sites do under the others.
pub struct Solved<'a> {
    scenarios: &'a Scenarios<'a>,
    findings: Vec<Findings>,
    regrets: Regrets,
}

impl Scenarios<'_> {
    /// Each one with its name, the base first.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Scenario)> {
        self.all.iter().map(|(task, scenario)| (task.name(), scenario))
    }

    /// What was chosen, assumed or skipped in reading any of them, each thing once.
    pub fn notices(&self) -> Vec<&Notice> {
        let mut notices = Vec::new();
        for notice in self.all.iter().flat_map(|(_, scenario)| scenario.notices()) {
            if !notices.contains(&notice) {
                notices.push(notice);
            }
        }
        notices
    }

    /// Solves each in turn, whether or not it has a plan. If the monitor stops it, those that are
    /// left get the first plan that is found.
    ///
    /// # Errors
    /// Before any is solved, if a question does not suit its scenario.
    pub fn solve(&self, monitor: &dyn Monitor) -> Result<Solved<'_>, Error> {
        self.solve_each(monitor, |_, _| ())
    }

    /// The same, and calls `starting` before each.
    #[doc(hidden)]
    pub fn solve_each(
        &self,
        monitor: &dyn Monitor,
        mut starting: impl FnMut(&str, &Scenario),
    ) -> Result<Solved<'_>, Error> {
        let (mut prepared, mut findings) = (Vec::new(), Vec::new());
        for (task, scenario) in &self.all {
            prepared.push(scenario.prepare(&task.question).map_err(|error| task.blame(error))?);
        }
        let start = Instant::now();
        for ((task, scenario), prepared) in self.all.iter().zip(prepared) {
            starting(task.name(), scenario);
            let prepared =
                prepared.among_scenarios(start.elapsed(), self.all.len() - findings.len());
            findings.push(prepared.solve(monitor).map_err(|error| task.blame(error))?);
        }
        let solved: Vec<_> = self.all.iter().map(|own| &own.1).zip(&findings).collect();
        let regrets = Regrets::new(&solved, &self.all[0].0.question.for_regrets(monitor));
        Ok(Solved { scenarios: self, regrets, findings })
    }
}

impl Solved<'_> {
    /// One for each scenario, in their order.
    pub fn findings(&self) -> &[Findings] {
        &self.findings
    }

    /// Each one's sites under every other.
    pub fn regrets(&self) -> &Regrets {
        &self.regrets
    }

    /// The report that compares them.
    pub fn comparison(&self) -> Comparison<'_> {
        let all = self.scenarios.all.iter().zip(&self.findings);
        let reports = all.map(|((task, scenario), found)| task.report(scenario, found));
        Comparison::new(reports.collect(), &self.regrets)
    }
}
