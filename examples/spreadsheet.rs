//! Reads the example's files, chooses plots, and writes plan.html in the current folder.

use std::error::Error;
use std::path::{Path, PathBuf};

use pmedian_report::scenario::{Amount, Question, Scenario, Settings, Unmonitored};
use pmedian_report::{Output, Report};

/// Returns the summary that the command would print.
fn plan(page: PathBuf) -> Result<String, Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../data/example");
    let mut settings = Settings::new(folder.join("customers.xlsx"));
    settings.inputs.fixed = Some(folder.join("depots.csv").into());
    settings.inputs.candidates = Some(folder.join("plots.csv").into());
    settings.terms.opening_cost = Some(Amount::Column("Rent".into()));
    let scenario = Scenario::read(settings)?;
    scenario.notices().for_each(|notice| eprintln!("{notice}"));

    let findings = scenario.solve(&Question::default(), &Unmonitored)?;
    let report = Report::new(&scenario, &findings, &[]);
    Output::by_extension(page)?.write(&report)?;
    Ok(report.summary())
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", plan("plan.html".into())?);
    Ok(())
}

#[test]
fn the_summary_and_the_page_have_the_tutorials_cost() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("plan.html");
    for text in [plan(page.clone()).unwrap(), std::fs::read_to_string(page).unwrap()] {
        assert!(text.contains("Proven optimal") && text.contains("3,438,902.1"));
    }
}
