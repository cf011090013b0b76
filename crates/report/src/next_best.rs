//! The runners-up, and how each differs from the best plan.

use pmedian::{Objective, Placement, Plan, Study};
use pmedian_plot::plan::Table;
use pmedian_text::count_text;
use serde::Serialize;
use serde_json::{Value, json};

use crate::account::Account;
use crate::numbers::{counted, gap_text, share_text, short_text};
use crate::tables::clipped;

/// An item of the JSON's `next_best`: a plan, whose bound is about the sets that are left.
#[derive(Serialize)]
pub(crate) struct RunnerUp<'a> {
    #[serde(flatten)]
    account: Account<'a>,
    /// The candidates that it has and the best plan lacks, and the other way round.
    opens: Vec<String>,
    closes: Vec<String>,
    /// How much worse its value is, as a fraction of the best plan's. There is none if that is 0.
    worse_by: Option<f64>,
    difference: String,
}

impl<'a> Account<'a> {
    /// The runners-up, if they were asked for.
    pub(crate) fn runners_up(&self, within: &[f64]) -> Option<Vec<RunnerUp<'a>>> {
        let runner_up = |answer| {
            let account = Account::new(self.scenario, self.findings, answer, within);
            let (best, plan) = (self.plan()?, account.plan()?);
            let (opens, closes) = (self.only_in(plan, best), self.only_in(best, plan));
            let worse_by = worse_by(plan, best);
            let difference =
                format!("{}: {}", swap_words(&opens, &closes), loss_words(plan, worse_by));
            Some(RunnerUp { account, opens, closes, worse_by, difference })
        };
        Some(self.findings.next_best.as_ref()?.answers.iter().filter_map(runner_up).collect())
    }

    /// The names of the candidates that are open in one plan and not in the other.
    fn only_in(&self, plan: &Plan, other: &Plan) -> Vec<String> {
        let others = other.new_placements();
        let name = |at: Placement| match (self.scenario.site_label(at), at) {
            (Some(name), _) => Some(name.into_owned()),
            (None, Placement::Candidate(index)) => Some(format!("candidate {}", index + 1)),
            _ => None,
        };
        plan.new_placements()
            .into_iter()
            .filter(|at| !others.contains(at))
            .filter_map(name)
            .collect()
    }

    /// Says so if the list is shorter than was asked for, and why.
    pub(crate) fn next_best_words(&self) -> Option<String> {
        let found = self.findings.next_best.as_ref()?;
        let sets = counted(found.answers.len(), "other set of sites", "other sets of sites");
        match found.answers.len() {
            0 if found.are_all => Some("No other set of sites has a plan.".to_owned()),
            _ if found.are_all => Some(format!("There can be only {sets}.")),
            _ => found
                .ended_early
                .then(|| format!("The search for the next best ended early, with {sets}.")),
        }
    }

    pub(crate) fn next_best_table(&self) -> Option<Table> {
        let all = self.next_best.as_ref().filter(|all| !all.is_empty())?;
        let column = |cell: &dyn Fn(&Account<'_>) -> Option<String>| {
            Vec::from_iter(all.iter().map(|it| cell(&it.account).unwrap_or("-".into())))
        };
        let measure = self.measure;
        let table = Table::new("The next best sets of sites")
            .with_numbers("Rank", (2..).take(all.len()).map(count_text))
            .with_words("Difference", all.iter().map(|it| it.difference.clone()))
            .with_numbers(&measure.label(), column(&|it| Some(measure.value(it.value?))));
        let table = self
            .with_distances(table, all.iter().map(|it| it.account.distances()))
            .with_words("Status", column(&|it| Some(it.status_words())));
        Some(table)
    }

    /// The status, with the gap where a proof has not closed it.
    pub(crate) fn status_words(&self) -> String {
        let status = self.status.replace('_', " ");
        match self.gap.filter(|_| self.status != "optimal") {
            Some(gap) => format!("{status}, gap {}", gap_text(gap)),
            None => status,
        }
    }

    /// A header, and then a row for each.
    pub(crate) fn next_best_rows(&self) -> Option<Vec<Vec<Value>>> {
        #[rustfmt::skip]
        let header = [
            "Rank", "Difference", "Opens", "Closes", "Percent worse", "p", "Cost", "Value", "Bound",
            "Gap", "Status", "Mean distance", "Longest distance",
        ];
        #[rustfmt::skip]
        let row = |(RunnerUp { account: it, opens, closes, worse_by, difference }, rank): (&RunnerUp<'_>, usize)| vec![
            json!(rank), json!(difference), json!(opens.join(", ")), json!(closes.join(", ")),
            json!(worse_by), json!(it.p), json!(it.cost), json!(it.value), json!(it.bound),
            json!(it.gap), json!(it.status), json!(it.mean_distance), json!(it.max_distance),
        ];
        let rows = self.next_best.as_ref()?.iter().zip(2..).map(row);
        Some([header.map(Value::from).to_vec()].into_iter().chain(rows).collect())
    }
}

fn worse_by(plan: &Plan, best: &Plan) -> Option<f64> {
    let sign = if plan.objective() == Objective::Coverage { -1.0 } else { 1.0 };
    let loss = sign * (plan.value() - best.value());
    match loss.abs() <= Study::ROUNDING * best.value() {
        true => Some(0.0),
        false => Some(loss / best.value()).filter(|share| share.is_finite()),
    }
}

fn swap_words(opens: &[String], closes: &[String]) -> String {
    match (opens, closes) {
        (_, []) => format!("{} as well", listed(opens)),
        ([], _) => format!("Without {}", listed(closes)),
        _ => format!("{} in place of {}", listed(opens), listed(closes)),
    }
}

/// A runner-up is better than the plan only if that was not proven the best.
fn loss_words(plan: &Plan, worse_by: Option<f64>) -> String {
    let [same, worse, better] = match plan.objective() {
        Objective::Coverage => ["as much is covered", "less is covered", "more is covered"],
        Objective::Longest => ["the same distance", "longer", "shorter"],
        _ => ["the same cost", "more", "less"],
    };
    match worse_by {
        None if plan.objective() == Objective::Coverage => better.to_owned(),
        None => worse.to_owned(),
        Some(0.0) => same.to_owned(),
        Some(share) if share > 0.0 => format!("{} {worse}", small_share_text(share)),
        Some(share) => format!("{} {better}", small_share_text(-share)),
    }
}

/// A share as a percentage, which shows a digit however small it is.
pub(crate) fn small_share_text(share: f64) -> String {
    match share {
        1e-3..0.999 => share_text(share),
        _ => format!("{}%", short_text(100.0 * share, 1)),
    }
}

/// Such as "Ulm, Hof and Kiel".
pub(crate) fn listed(names: &[String]) -> String {
    let names: Vec<_> =
        names.iter().map(|name| clipped(name).replace(char::is_control, " ")).collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
