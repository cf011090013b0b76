//! The reports, written to memory. A name says only what a file is to hold.

use pmedian_report::{Comparison, Output};
use pmedian_scenario::Error;

use crate::job::lock;
use crate::message::in_words;
use crate::tab::{Shown, Tab};

/// A report on all the scenarios.
pub(crate) struct Written {
    name: &'static str,
    bytes: Result<Vec<u8>, Error>,
}

fn output(name: &str) -> Result<Output, Error> {
    match name {
        "proof.json" => Ok(Output::certificate(name.into())),
        "sites.csv" => Ok(Output::facilities(name.into())),
        _ => Output::by_extension(name.into()).map_err(Error::usage),
    }
}

pub(crate) fn of_plan(shown: &Shown, name: &str) -> Result<Vec<u8>, Error> {
    let findings = shown.findings.as_ref().ok_or_else(|| Error::input("there is no plan yet"))?;
    if name == "proof.json" && !shown.task.question.certificate {
        return Err(Error::input(
            "a proof is of one plan; give a single --p, and drop --no-proof and --method",
        ));
    }
    let report = shown.task.report(&shown.scenario, findings).with_spelling(in_words);
    let mut bytes = Vec::new();
    output(name)?.write_to(&report, &mut bytes).map(|()| bytes)
}

pub(crate) fn of_comparison(tab: &Tab, name: &str) -> Result<Vec<u8>, Error> {
    let all = lock(&tab.comparison);
    let found = all.iter().find(|written| written.name == name);
    found.ok_or_else(|| Error::input("the comparison is not ready yet"))?.bytes.clone()
}

impl Written {
    pub(crate) fn all_of(comparison: &Comparison<'_>) -> Vec<Self> {
        let write = |name| {
            let mut bytes = Vec::new();
            comparison.write_to(&output(name)?, &mut bytes).map(|()| bytes)
        };
        ["plan.xlsx", "plan.html", "plan.json"].map(|name| Self { name, bytes: write(name) }).into()
    }
}
