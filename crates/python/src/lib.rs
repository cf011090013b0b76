//! `pmedian._native`: the calls that the Python package makes. `python/pmedian/_native.pyi` has
//! their types.
//!
//! Arrays cross as bytes, little-endian and 8 to a number, so the module needs no NumPy of its own.

#![cfg(feature = "extension")]

mod arrays;
mod comparison;
mod faults;
mod options;
mod read;
mod solution;
mod study;
mod table;
mod tools;
mod workers;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::comparison::Comparison;
    #[pymodule_export]
    use crate::options::{options, read_scenarios, read_study};
    #[pymodule_export]
    use crate::solution::Solution;
    #[pymodule_export]
    use crate::study::Study;
    #[pymodule_export]
    use crate::tools::{command, distances, generate, nearest};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
