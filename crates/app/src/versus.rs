//! The user's own layout, beside the best plan that has none of their changes.

use std::time::Duration;

use pmedian::{Answer, Placement, Plan, Status, Unmonitored};
use pmedian_report::Measure;
use pmedian_request::Scope;
use pmedian_scenario::{Error, Findings, Outcome};
use serde::{Deserialize, Serialize};

use crate::edit::{HAND_EDITS, is_at, position};
use crate::job::lock;
use crate::solve::Solve;
use crate::study::{Given, Options, request};
use crate::tab::Shown;

#[derive(Clone, Copy)]
pub(crate) struct Optimum {
    value: f64,
    is_proven: bool,
}

#[derive(Serialize)]
pub(crate) struct Versus {
    measure: String,
    yours: String,
    /// What the other value is of.
    rival: &'static str,
    theirs: String,
    difference: Option<String>,
}

/// A site of a plan with `count` sites, on its way to a pixel.
#[derive(Deserialize)]
pub(crate) struct Drag {
    count: usize,
    site: usize,
    to: [f64; 2],
}

impl Optimum {
    fn of(answer: &Answer) -> Option<Self> {
        Some(Self { value: answer.value()?, is_proven: answer.status == Status::Optimal })
    }
}

/// After an answer: if the user has changed its sites, finds what that costs them.
pub(crate) fn follow(solve: &Solve<'_>, shown: &Shown) -> Result<(), Error> {
    let Some([answer]) = shown.findings.as_ref().map(Findings::answers) else { return Ok(()) };
    let Some(plan) = &answer.plan else { return Ok(()) };
    let free = unedited(solve.options);
    if free == *solve.options {
        *lock(&solve.tab.optimum) = Optimum::of(answer).map(|optimum| (free, optimum));
        return Ok(());
    }
    let known = lock(&solve.tab.optimum).clone().filter(|(options, _)| *options == free);
    let optimum = match known {
        Some((_, optimum)) => Some(optimum),
        None => find(solve, &free)?,
    };
    if let Some(optimum) = optimum.filter(|_| !solve.job.is_cancelled()) {
        *lock(&solve.tab.optimum) = Some((free, *shown.optimum.get_or_init(|| optimum)));
        // A pin that is a fixed site pays nothing in the plan, and the optimum's sites all do.
        let outcome = match shown.scenario.study().anywhere().opening_cost > 0.0 {
            true => shown.scenario.outcome_of(&layout(shown, plan), &Unmonitored),
            false => Outcome::Value(plan.value()),
        };
        solve.job.tell(|news| news.versus = Some(versus(shown, answer, outcome)));
    }
    Ok(())
}

fn unedited(options: &Options) -> Options {
    let mut free = options.clone();
    free.retain(|name, _| !HAND_EDITS.contains(&name.as_str()));
    free
}

fn find(solve: &Solve<'_>, options: &Options) -> Result<Option<Optimum>, Error> {
    let mut task = request(options, solve.files)?.task_alone(Scope::Solve)?;
    (task.question.next_best, task.question.leeway) = (0, None);
    let scenario = solve.read(&task)?;
    solve.job.turn_to("Solving without your changes", Some(Measure::of(&scenario)));
    let findings =
        scenario.solve(&task.question, &solve.job.watch(Duration::ZERO, Duration::MAX))?;
    Ok(Optimum::of(&findings.answers()[0]))
}

impl Drag {
    /// The layout with that one site moved, and the others where they are.
    pub(crate) fn cost(&self, shown: &Shown) -> Result<Versus, Error> {
        let (answer, plan) = shown.with_sites(self.count)?;
        let (mut open, target) = (layout(shown, plan), position(shown, self.to)?);
        let scenario = &shown.scenario;
        let Ok(target) = scenario.place(target) else {
            return Ok(versus(shown, answer, Outcome::BreaksLimits));
        };
        let moved = (self.site < open.len()).then(|| open.remove(self.site));
        // Of a plot's sizes, it takes the one that is most like its own.
        let capacity = |site| scenario.study().site(site).capacity.unwrap_or(f64::MAX);
        let unlike = |site| (capacity(site) - moved.map_or(0.0, capacity)).abs();
        let sizes =
            (0..scenario.study().candidates().map_or(0, <[_]>::len)).map(Placement::Candidate);
        let sizes = sizes.filter(|&site| is_at(scenario, site, target));
        let target = sizes.min_by(|&a, &b| unlike(a).total_cmp(&unlike(b))).unwrap_or(target);
        if !open.iter().any(|&site| is_at(scenario, site, target)) {
            open.push(target);
        }
        Ok(versus(shown, answer, shown.scenario.outcome_of(&open, &Unmonitored)))
    }
}

/// A plan's sites, with the pins as new ones.
fn layout(shown: &Shown, plan: &Plan) -> Vec<Placement> {
    let site = |open: &pmedian::Facility| match (open.placement, open.position) {
        (Placement::Fixed(index), Some(at)) if shown.scenario.is_pinned(index) => {
            Placement::Anywhere(at)
        }
        (placement, _) => placement,
    };
    plan.facilities().iter().map(site).collect()
}

fn versus(shown: &Shown, answer: &Answer, yours: Outcome) -> Versus {
    let measure = Measure::of(&shown.scenario);
    let currency = shown.options.get("currency").and_then(|values| match values.first()? {
        Given::Text(currency) => Some(currency.as_str()),
        _ => None,
    });
    let is_edited = unedited(&shown.options) != shown.options;
    let optimum = shown.optimum.get().copied().or(Optimum::of(answer).filter(|_| !is_edited));
    let (rival, theirs) = match optimum {
        Some(Optimum { value, is_proven: true }) => ("Optimum", value),
        Some(Optimum { value, .. }) => ("Best found", value),
        None => ("Before this move", answer.value().unwrap_or(f64::NAN)),
    };
    Versus {
        measure: measure.label(),
        yours: match yours {
            Outcome::Value(value) => measure.value_in(value, currency),
            Outcome::BreaksLimits => "Breaks a limit".into(),
            _ => "Not known".into(),
        },
        rival,
        theirs: measure.value_in(theirs, currency),
        difference: yours.value().and_then(|value| measure.difference(value, theirs)),
    }
}
