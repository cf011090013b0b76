//! Errors and notices in Python's terms, where an option is a keyword.

use pmedian_scenario::{Error, Notice};
use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

pub(crate) fn keyword(name: &str, value: Option<&str>) -> String {
    let name = name.replace('-', "_");
    match value {
        None => format!("`{name}`"),
        Some(value) if value.starts_with('"') || value.parse::<f64>().is_ok() => {
            format!("`{name}={value}`")
        }
        Some(value) => format!("`{name}=\"{value}\"`"),
    }
}

pub(crate) fn value_error(error: Error) -> PyErr {
    PyValueError::new_err(error.spelled(keyword))
}

/// A notice's text, and whether it is a warning.
pub(crate) type Said = (String, bool);

pub(crate) fn said(notice: &Notice) -> Said {
    (notice.spelled(keyword), notice.is_warning())
}

/// What is said of an answer is a warning, since nothing prints it otherwise.
pub(crate) fn warned(notice: &Notice) -> Said {
    (notice.spelled(keyword), true)
}
