//! A report as a workbook: the summary, the facilities and the rows, with every digit.

use std::io::{self, Write};

use pmedian::Placement;
use pmedian_formats::Workbook;
use pmedian_scenario::{Error, Scenario};
use serde_json::{Value, json};

use crate::Report;
use crate::account::Account;
use crate::coverage::Coverage;

/// Checks that a workbook can hold the demand's cells, and the name of any site that may open.
pub(crate) fn check_workbook(scenario: &Scenario) -> Result<(), Error> {
    let study = scenario.study();
    let candidates = scenario.candidate_rows().map_or(0, |rows| rows.len());
    let fixed = (0..study.fixed().len()).map(Placement::Fixed);
    let sites = fixed.chain((0..candidates).map(Placement::Candidate));
    let names = sites.filter_map(|site| scenario.site_name(site));
    Ok(Workbook::check(scenario.demand_file(), study.splits(), names)?)
}

impl Report<'_> {
    pub(crate) fn write_workbook(&self, out: impl Write) -> io::Result<()> {
        let (account, mut workbook) = (self.main(), Workbook::default());
        workbook.add_text_sheet("Summary", &self.summary_rows())?;
        if let Some(plan) = account.plan() {
            workbook.add_table("Facilities", &account.facility_rows())?;
            let (file, splits) = (self.scenario.demand_file(), self.scenario.study().splits());
            workbook.add_rows("Rows", file, plan, splits)?;
        }
        if self.has_several() {
            let header = figures(account).into_iter().map(|(label, _)| label.into()).collect();
            let row = |account| figures(account).into_iter().map(|(_, value)| value).collect();
            let rows = [header].into_iter().chain(self.accounts.iter().map(row));
            workbook.add_table("Each p", &rows.collect::<Vec<_>>())?;
        }
        workbook.write(out)
    }

    fn summary_rows(&self) -> Vec<Vec<Value>> {
        let account = self.main();
        let title = self.title(std::slice::from_ref(account));
        let verdicts = if self.has_several() && account.plan().is_some() {
            account.verdicts()
        } else {
            Vec::new()
        };
        let lines = [vec![title], self.warning_lines(), verdicts, self.sentences()].concat();
        let within = |Coverage { distance, share }: &Coverage| {
            vec![json!(format!("Share within {distance}{}", account.unit_suffix())), json!(share)]
        };
        let figures = figures(account).into_iter().filter(|(_, value)| !value.is_null());
        (lines.into_iter().map(|line| vec![line.into()]))
            .chain([Vec::new()])
            .chain(figures.map(|(label, value)| vec![label.into(), value]))
            .chain(account.coverage.iter().map(within))
            .collect()
    }
}

/// The same labels for each p of a range.
fn figures(account: &Account<'_>) -> Vec<(&'static str, Value)> {
    let mut figures = vec![
        ("p", json!(account.p)),
        ("Status", json!(account.status)),
        ("Cost", json!(account.cost)),
        ("Transport cost", json!(account.transport_cost)),
        ("Opening cost", json!(account.opening_cost)),
        ("Lower bound", json!(account.lower_bound)),
        ("Gap", json!(account.gap)),
        ("Mean distance", json!(account.mean_distance)),
        ("Longest distance", json!(account.max_distance)),
        ("Unit of distance", json!(account.scenario.distance_unit())),
        ("Total weight", json!(account.total_weight)),
    ];
    if let Some(today) = &account.baseline {
        figures.extend([
            ("Today's cost", json!(today.cost)),
            ("Saving on today", json!(today.saving)),
        ]);
    }
    if !account.measure.is_cost() {
        figures.extend([
            ("Objective", json!(account.scenario.study().objective().name())),
            ("Value", json!(account.value)),
            ("Bound", json!(account.bound)),
        ]);
        figures.extend(account.baseline.iter().map(|today| ("Today's value", json!(today.value))));
    }
    if account.scenario.study().may_leave_unserved() {
        figures.extend([
            ("Unserved weight", json!(account.unserved_weight)),
            ("Unserved cost", json!(account.unserved_cost)),
        ]);
    }
    if account.scenario.study().has_handling_cost() {
        figures.push(("Handling cost", json!(account.handling_cost)));
    }
    figures
}
