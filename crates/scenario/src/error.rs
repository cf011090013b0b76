//! Why a scenario cannot be read, solved or reported.

use std::cell::RefCell;
use std::fmt;
use std::path::Path;

use pmedian_text::{as_flag, count_text};

use crate::Scenario;

/// A fault in the settings or in the files. It prints as a whole message, with the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    details: pmedian_formats::Error,
    is_usage: bool,
    /// The name of the scenario that has the fault, unless the base has.
    scenario: Option<String>,
}

impl Error {
    /// Whether the settings are at fault whatever the files hold.
    pub fn is_usage(&self) -> bool {
        self.is_usage
    }

    /// The whole message, with each option as `option` spells it from its name and any value.
    /// `to_string` gives them as the flags of the command.
    pub fn spelled(&self, option: impl Fn(&str, Option<&str>) -> String) -> String {
        let message = self.details.spelled(option);
        self.scenario.iter().fold(message, |message, name| format!("scenario {name:?}: {message}"))
    }

    /// The names of the options that the message speaks of, in its order, so that a form can mark
    /// their fields.
    pub fn options(&self) -> Vec<String> {
        let names = RefCell::new(Vec::new());
        self.spelled(|name, _| {
            names.borrow_mut().push(name.to_owned());
            String::new()
        });
        names.into_inner()
    }
}

// Messages are written as `pmedian_text::spell` takes them.
#[doc(hidden)]
impl Error {
    pub fn usage(message: impl fmt::Display) -> Self {
        Self::of_usage(pmedian_formats::Error::options(message))
    }

    pub(crate) fn of_usage(details: pmedian_formats::Error) -> Self {
        Self { details, is_usage: true, scenario: None }
    }

    pub fn input(message: impl fmt::Display) -> Self {
        pmedian_formats::Error::invalid(message).into()
    }

    pub fn in_scenario(self, name: &str) -> Self {
        Self { scenario: (name != Scenario::BASE).then(|| name.to_owned()), ..self }
    }

    pub fn in_file(self, path: &Path) -> Self {
        Self { details: self.details.in_file(path.display()), ..self }
    }
}

/// The first of these faults that holds, as wrong usage.
pub(crate) fn refuse_any<const N: usize>(faults: [(bool, &str); N]) -> Result<(), Error> {
    faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(Error::usage(fault.1)))
}

impl From<pmedian_formats::Error> for Error {
    fn from(details: pmedian_formats::Error) -> Self {
        Self { details, is_usage: false, scenario: None }
    }
}

impl From<pmedian::StudyError> for Error {
    fn from(error: pmedian::StudyError) -> Self {
        let pmedian::StudyError::TooMuchLoad { load, capacity } = error else {
            return Self::input(error);
        };
        let [load, room] = [load, capacity].map(|sum| format!("{sum:.9e}").parse().unwrap_or(sum));
        Self::input(format!(
            "the load is {load} in all, and even {} facilities, the most there may be, hold only \
             {room}; raise --capacity, or check that it is in the unit of the weights or of --load",
            count_text(pmedian::Problem::MAX_P)
        ))
    }
}

impl From<pmedian::Error> for Error {
    fn from(error: pmedian::Error) -> Self {
        Self::input(error)
    }
}

impl From<pmedian_roads::Error> for Error {
    fn from(error: pmedian_roads::Error) -> Self {
        Self::input(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.spelled(as_flag))
    }
}

impl std::error::Error for Error {}
