//! All that a solve found, as a summary, as JSON and as a map.

use std::io::{self, Write};

use pmedian::{Outcome, Status};
use pmedian_geom::Assignment;
use pmedian_plot::plan::{Plan, PlanMap};

use super::Arguments;
use super::answer::{Answer, Target};
use super::tables::range_table;
use crate::input::Input;
use crate::numbers::counted;

pub(super) struct Report<'a> {
    arguments: &'a Arguments,
    pub(super) input: &'a Input,
    /// One for each p, rising. There is at least one.
    answers: Vec<Answer<'a>>,
    /// That of the last answer.
    pub(super) assignment: Assignment,
}

impl<'a> Report<'a> {
    pub(super) fn new(
        arguments: &'a Arguments,
        input: &'a Input,
        outcomes: &'a [Outcome],
        target: Option<Target>,
    ) -> Option<Self> {
        let (mut answers, mut last) = (Vec::new(), None);
        for outcome in outcomes {
            let assignment = last.insert(input.file.demand.assign(outcome.solution.sites()));
            let mut answer = Answer::new(input, outcome, assignment, &arguments.results.within);
            answer.target = target;
            answers.push(answer);
        }
        Some(Self { arguments, input, answers, assignment: last? })
    }

    /// The answer for the largest p, which a file that holds only one plan gets.
    pub(super) fn last(&self) -> &Answer<'a> {
        &self.answers[self.answers.len() - 1]
    }

    pub(super) fn has_several_plans(&self) -> bool {
        self.answers.len() > 1
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.arguments.is_range() {
            true => serde_json::to_writer_pretty(&mut *out, &self.answers)?,
            false => serde_json::to_writer_pretty(&mut *out, self.last())?,
        }
        writeln!(out)
    }

    pub(super) fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let answer = self.last();
        if self.has_several_plans() {
            return write!(out, "{}\n\n{}", answer.scope(), range_table(&self.answers));
        }
        if let Some(verdict) = answer.target_verdict() {
            writeln!(out, "{verdict}")?;
        }
        writeln!(out, "{}\n{}\n", answer.verdict(), answer.scope())?;
        for (label, value) in answer.figures() {
            writeln!(out, "  {label:18}{value}")?;
        }
        let facilities = answer.facility_table(self.input.file.demand.bounds());
        write!(out, "\n{facilities}\n{}", answer.coverage_table())
    }

    pub(super) fn to_svg(&self) -> String {
        let map = PlanMap::new(&self.input.file.demand, self.plan(self.last()));
        map.with_title(self.title(self.last(), self.last())).to_svg()
    }

    pub(super) fn to_html(&self) -> String {
        let (file, first) = (&self.input.file, &self.answers[0]);
        let name = |index| file.rows.name(index).map(String::from);
        let mut map = PlanMap::new(&file.demand, self.plan(first));
        for answer in &self.answers[1..] {
            map = map.with_plan(self.plan(answer));
        }
        if self.has_several_plans() {
            map = map.with_table(range_table(&self.answers));
        }
        map.with_title(self.title(first, self.last()))
            .with_point_names(&name)
            .with_note(first.scope())
            .with_note(concat!("Made by pmedian ", env!("CARGO_PKG_VERSION"), "."))
            .to_html()
    }

    fn plan(&self, answer: &Answer<'a>) -> Plan<'a> {
        let sentences: Vec<_> =
            answer.target_verdict().into_iter().chain([answer.verdict()]).collect();
        let proven = answer.outcome.status == Status::Optimal
            && answer.target.is_none_or(|target| target.reached);
        let plan = Plan::new(&answer.outcome.solution)
            .with_lower_bound(answer.lower_bound)
            .with_status(proven, sentences.join(" "))
            .with_facilities(answer.facility_table(self.input.file.demand.bounds()))
            .with_table(answer.coverage_table());
        answer
            .figures()
            .into_iter()
            .fold(plan, |plan, (label, value)| plan.with_figure(label, value))
    }

    fn title(&self, first: &Answer<'_>, last: &Answer<'_>) -> String {
        let [fewest, most] = [first, last].map(|answer| answer.facilities.len());
        let from = if fewest < most { format!("{fewest} to ") } else { String::new() };
        let facilities = format!("{from}{}", counted(most, "facility", "facilities"));
        // The folder is left out: a map is passed on, and the folder is nobody's business.
        match self.arguments.sources.demand.file.file_name().filter(|name| *name != "-") {
            Some(name) => format!("{facilities} for {}", name.display()),
            None => facilities,
        }
    }
}
