//! Findings as JSON, to be brought back beside the same scenario and question in another process.

use pmedian::stored::{StoredAnswer, StoredPlan};
use serde::{Deserialize, Serialize};

use crate::{Baseline, Error, Findings, Prepared, RunnersUp, Scenario};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    answers: Vec<StoredAnswer>,
    /// Today's plan, and whether it keeps the limits.
    baseline: Option<(StoredPlan, bool)>,
    /// The fields of the runners-up.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    next_best: Option<(Vec<StoredAnswer>, bool, bool)>,
}

#[doc(hidden)]
impl Findings {
    /// What [`Prepared::restore`] reads.
    ///
    /// # Errors
    /// If an answer or its certificate cannot be written as JSON.
    pub fn store(&self, scenario: &Scenario) -> Result<String, Error> {
        let answer = |answer: &_| StoredAnswer::of(answer, scenario.study()).map_err(Error::input);
        let answers = self.answers().iter().map(answer).collect::<Result<_, _>>()?;
        let runners_up = |own: &RunnersUp| {
            let answers = own.answers.iter().map(answer).collect::<Result<_, Error>>();
            answers.map(|answers| (answers, own.are_all, own.ended_early))
        };
        let next_best = self.next_best.as_ref().map(runners_up).transpose()?;
        let today = |today: &Baseline| (StoredPlan::of(&today.plan, false), today.keeps_limits);
        let stored = Stored {
            format: FORMAT,
            answers,
            next_best,
            baseline: self.baseline.as_ref().map(today),
        };
        serde_json::to_string(&stored).map_err(Error::input)
    }
}

#[doc(hidden)]
impl Prepared<'_> {
    /// Brings back findings in place of solving, unless their plans do not fit this scenario.
    ///
    /// # Errors
    /// If the text is of another format, or a plan does not fit.
    pub fn restore(mut self, stored: &str) -> Result<Findings, Error> {
        let misfit = || Error::input("the plan does not fit its files, which must have changed");
        let stored: Stored = serde_json::from_str(stored).map_err(|_| misfit())?;
        if stored.format != FORMAT || stored.answers.is_empty() {
            return Err(misfit());
        }
        let restore = |all: Vec<StoredAnswer>| {
            let answers = all.into_iter().map(|own| own.restore(self.scenario.study()));
            answers.collect::<Option<Vec<_>>>().ok_or_else(misfit)
        };
        let runners_up = |(answers, are_all, ended_early)| {
            restore(answers).map(|answers| RunnersUp { answers, are_all, ended_early })
        };
        let (answers, next_best) =
            (restore(stored.answers)?, stored.next_best.map(runners_up).transpose()?);
        let baseline =
            stored.baseline.zip(self.today.take()).map(|((plan, keeps_limits), today)| {
                let plan =
                    || today.nearest().or_else(|| plan.restore(&today.study)).ok_or_else(misfit);
                let plan = keeps_limits.then(plan).transpose()?;
                Ok::<_, Error>(today.baseline(plan))
            });
        let mut findings = self.findings(answers, baseline.transpose()?, &pmedian::Unmonitored);
        findings.next_best = next_best;
        Ok(findings)
    }
}
