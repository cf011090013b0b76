//! Puts a question to a scenario.

use std::ops::RangeInclusive;
use std::time::Duration;

use pmedian::{
    Answer, Clock, Count, HowMany, Leeway, Method, Monitor, Options, next_best, solve_study,
    solve_study_range,
};
use pmedian_formats::Notice;

use crate::baseline::Today;
use crate::question::REGRET_SHARE;
use crate::{Baseline, Error, Facilities, Question, Scenario};

/// A question with its files read and its distances worked out, so that only solving is left.
pub struct Prepared<'a> {
    pub(crate) scenario: &'a Scenario,
    how_many: HowMany,
    range: Option<RangeInclusive<usize>>,
    options: Options,
    next_best: usize,
    pub(crate) today: Option<Today>,
    leeway: Option<f64>,
    notices: Vec<Notice>,
}

/// What a question found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    answers: Vec<Answer>,
    /// How the number of facilities was settled. For a range, this is its last.
    pub how_many: HowMany,
    /// Whether a range of p was asked for, even one of a single p.
    pub is_range: bool,
    /// Whether a proof was sought.
    pub seeks_proof: bool,
    /// Today's sites, if they were given. Failing that, under another objective than the cost, any
    /// fixed sites alone.
    pub baseline: Option<Baseline>,
    /// The percentage of the cost that [`Self::leeway_of`] is about.
    pub leeway: Option<f64>,
    /// For each answer.
    leeways: Vec<Option<Vec<Leeway>>>,
    /// What was chosen, or looks wrong, in the question's own files.
    pub notices: Vec<Notice>,
    /// The runners-up, if they were asked for and there is a plan.
    pub next_best: Option<RunnersUp>,
}

/// The next best sets of candidates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunnersUp {
    /// In order, and each with a plan. Its bound is about the sets that have not come before it.
    pub answers: Vec<Answer>,
    /// Whether they are fewer than were asked for, because no other set has a plan.
    pub are_all: bool,
    /// Whether they are fewer because a solve ended with no plan, or was stopped.
    pub ended_early: bool,
}

impl Findings {
    /// One for each p, rising. There is at least one.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    /// For one of [`Self::answers`], where each facility could stand, if that was asked.
    pub fn leeway_of(&self, answer: &Answer) -> Option<&[Leeway]> {
        self.leeways[self.answers.iter().position(|own| std::ptr::eq(own, answer))?].as_deref()
    }

    /// One of the answers, as if only its p had been asked for.
    pub fn only(&self, index: usize) -> Option<Self> {
        let answer = self.answers.get(index)?.clone();
        let how_many = answer.p.filter(|_| self.is_range).map_or(self.how_many, HowMany::Exactly);
        let (baseline, notices) = (self.baseline.clone(), self.notices.clone());
        let leeways = vec![self.leeways[index].clone()];
        Some(Self {
            answers: vec![answer],
            leeways,
            next_best: self.next_best.clone(),
            how_many,
            is_range: false,
            baseline,
            notices,
            ..*self
        })
    }
}

impl Scenario {
    /// [`Self::prepare`], and then [`Prepared::solve`].
    ///
    /// # Errors
    /// As those two.
    pub fn solve(&self, question: &Question, monitor: &dyn Monitor) -> Result<Findings, Error> {
        self.prepare(question)?.solve(monitor)
    }

    /// Does all that does not count against the time limit.
    ///
    /// # Errors
    /// If the question does not suit the scenario, or one of its files cannot be read.
    pub fn prepare(&self, question: &Question) -> Result<Prepared<'_>, Error> {
        question.check(&self.settings)?;
        let (how_many, mut options) = (question.how_many(self.terms())?, question.options());
        question.check_method(self.study(), how_many)?;
        self.study().check_count(match how_many {
            HowMany::Exactly(p) => Count::Exactly(self.usable(p)),
            _ => Count::Free,
        })?;
        self.groups()?;
        let mut notices = Vec::new();
        if let Some(input) = &question.start {
            let start = self.read_sites(input, "start")?;
            let (given, fixed) = (start.points.len(), self.study().fixed().len());
            let least = match &question.p {
                Some(Facilities::Exactly(p)) => *p,
                Some(Facilities::Each(range)) => *range.start(),
                None => fixed.max(1),
            };
            if fixed + given > least {
                let message = format!(
                    "--start has {given} sites, and may have one at most for each new facility; \
                     drop some, or pass --p={}",
                    fixed + given
                );
                return Err(Error::input(message));
            }
            (options.start, notices) = (start.points, start.notes);
        }
        let today = Today::read(self, question.baseline.as_ref())?;
        notices.extend(today.iter().flat_map(|today| today.notices.clone()));
        let range = match &question.p {
            Some(Facilities::Each(range)) => Some(range.clone()),
            _ => None,
        };
        self.study().table();
        Ok(Prepared {
            scenario: self,
            how_many,
            range,
            options,
            today,
            leeway: question.leeway,
            next_best: question.next_best,
            notices,
        })
    }

    /// Anywhere on the roads, each point has a facility of its own once every junction has one.
    fn usable(&self, p: usize) -> usize {
        let study = self.study();
        match study.candidates() {
            Some(junctions)
                if self.roads.is_some()
                    && !self.lists_candidates()
                    && !self.tries_only_nodes()
                    && p <= pmedian::Problem::MAX_P =>
            {
                p.min(study.fixed().len() + junctions.len())
            }
            _ => p,
        }
    }
}

impl Prepared<'_> {
    /// What was chosen, or looks wrong, in the question's own files.
    pub fn notices(&self) -> impl Iterator<Item = &Notice> {
        self.notices.iter()
    }

    /// Takes an equal share of a total time, of which so much is spent, with so many scenarios to go.
    #[doc(hidden)]
    #[must_use]
    pub fn among_scenarios(mut self, spent: Duration, to_go: usize) -> Self {
        let share = |total: Duration| {
            total.mul_f64(1.0 - REGRET_SHARE).saturating_sub(spent) / to_go.max(1) as u32
        };
        self.options.total_time = self.options.total_time.map(share);
        self
    }

    /// Solves. If the monitor stops it, the findings are the best so far.
    ///
    /// # Errors
    /// If an option is out of range, or a number of facilities does not suit the study.
    pub fn solve(mut self, monitor: &dyn Monitor) -> Result<Findings, Error> {
        let (today, how_many) = (self.today.take(), self.how_many);
        let Self { scenario, range, options, .. } = &self;
        let (study, usable) = (scenario.study(), |p| scenario.usable(p));
        let clock = Clock::start(options.total_time, monitor);
        // Today's sites need a solve only under capacities, and then a short one.
        let for_today = if today.is_some() && study.has_capacity() { 0.1 } else { 0.0 };
        let plans = 1.0 + self.next_best as f64;
        let options = &clock.allot(options, (1.0 - for_today) / plans);
        let answers = match (range, how_many) {
            (Some(range), _) => {
                let (first, last) = (usable(*range.start()), usable(*range.end()));
                let mut answers = solve_study_range(study, first..=last, options, monitor)?;
                if last < *range.end() && answers.len() + first == last + 1 {
                    answers.resize(range.clone().count(), answers[last - first].clone());
                }
                answers.iter_mut().zip(range.clone()).for_each(|(answer, p)| answer.p = Some(p));
                answers
            }
            (None, HowMany::Exactly(p)) => {
                let mut answer = solve_study(study, HowMany::Exactly(usable(p)), options, monitor)?;
                answer.p = Some(p);
                vec![answer]
            }
            (None, how_many) => vec![solve_study(study, how_many, options, monitor)?],
        };
        let baseline = today
            .map(|today| today.cost(&clock.allot(options, 1.0 / plans), monitor))
            .transpose()?;
        let runners_up = |best| {
            let options = &clock.allot(options, 1.0);
            let mut answers = next_best(study, how_many, best, self.next_best, options, monitor)?;
            let is_cut = answers.pop_if(|last| last.plan.is_none()).is_some()
                || clock.with_overtime().should_stop();
            let is_short = answers.len() < self.next_best;
            let (are_all, ended_early) = (is_short && !is_cut, is_short && is_cut);
            Ok::<_, Error>(RunnersUp { answers, are_all, ended_early })
        };
        let best = answers[0].plan.as_ref().filter(|_| self.next_best > 0);
        let next_best = best.map(runners_up).transpose()?;
        Ok(Findings { next_best, ..self.findings(answers, baseline, monitor) })
    }

    pub(crate) fn findings(
        self,
        answers: Vec<Answer>,
        baseline: Option<Baseline>,
        monitor: &dyn Monitor,
    ) -> Findings {
        let Self { scenario, how_many, range, options, leeway, notices, .. } = self;
        let areas = |answer: &Answer| {
            pmedian::leeway_monitored(scenario.study(), answer.plan.as_ref()?, leeway?, monitor)
        };
        let leeways = answers.iter().map(areas).collect();
        let (is_range, seeks_proof) = (range.is_some(), options.method == Method::Auto);
        Findings {
            answers,
            how_many,
            is_range,
            seeks_proof,
            baseline,
            leeway,
            leeways,
            notices,
            next_best: None,
        }
    }
}
