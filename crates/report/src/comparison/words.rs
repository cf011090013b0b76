//! What the scenarios show, in sentences.

use pmedian_text::count_text;

use super::Comparison;
use super::sites::Place;
use crate::next_best::{listed, small_share_text};
use crate::numbers::counted;
use crate::scope::scope;
use crate::tables::clipped;

/// A sentence names no more sites than this.
const MOST_NAMED: usize = 12;

impl Comparison<'_> {
    pub(super) fn title(&self) -> String {
        let scenarios = counted(self.reports.len(), "scenario", "scenarios");
        self.base().title.clone().unwrap_or(match self.base().scenario.name() {
            Some(name) => format!("{scenarios} for {name}"),
            None => scenarios,
        })
    }

    /// Each warning once. One that is not the base's names its scenario.
    pub(super) fn warnings(&self) -> Vec<String> {
        let (mut seen, mut warnings) = (Vec::new(), Vec::new());
        for (index, account) in self.accounts().enumerate() {
            for warning in &account.warnings {
                if !seen.contains(&warning) {
                    seen.push(warning);
                    warnings.push(match index {
                        0 => warning.clone(),
                        _ => format!("in {}, {warning}", self.quoted(index)),
                    });
                }
            }
        }
        warnings
    }

    /// Whose sites to choose, and which sites the scenarios agree on.
    pub(super) fn sentences(&self) -> Vec<String> {
        let (places, planned) = (self.places(), self.planned().len());
        if planned < 2 {
            let words = ["No scenario has a plan.", "Only one scenario has a plan."];
            return vec![words[planned].to_owned()];
        }
        let line = |label: &str, is_among: &dyn Fn(usize) -> bool| {
            let among = |place: &&Place| !place.is_fixed && is_among(place.open_count());
            let mut names: Vec<_> = places.iter().filter(among).map(|it| it.name.clone()).collect();
            if names.len() > MOST_NAMED {
                let more = names.split_off(MOST_NAMED - 1).len();
                names.push(format!("{} more", count_text(more)));
            }
            (!names.is_empty()).then(|| format!("{label}: {}.", listed(&names)))
        };
        let lines = [
            Some(self.regret_words()),
            line("Open in every plan", &|count| count == planned),
            line("Open in some", &|count| (1..planned).contains(&count)),
            line("Open in none", &|count| count == 0),
        ];
        lines.into_iter().flatten().collect()
    }

    fn regret_words(&self) -> String {
        let least = self.regrets.least().and_then(|own| Some((own, self.regrets.largest(own)?)));
        let Some((own, (regret, under))) = least else {
            return "No plan's sites were found to suit every scenario.".to_owned();
        };
        let start = format!("The sites of {} have the least regret", self.quoted(own));
        match regret {
            0.0 => format!("{start}: in no scenario do another plan's sites do better."),
            _ => format!(
                "{start}: at worst, in {}, they do {} worse than the best.",
                self.quoted(under),
                small_share_text(regret)
            ),
        }
    }

    /// For each scenario that has no plan, why.
    pub(super) fn without_plan(&self) -> Vec<String> {
        let line = |index: usize| {
            Some(format!(
                "There is no plan for {}. {}",
                self.quoted(index),
                self.reports[index].no_plan()?
            ))
        };
        self.indices().filter_map(line).collect()
    }

    /// What was solved, and how the regrets were found.
    pub(super) fn notes(&self) -> Vec<String> {
        let base = scope(self.base().scenario).join(" ");
        let mut notes = vec![format!("The base: {base}")];
        if self.planned().len() > 1 {
            let is_searched =
                self.reports.iter().map(|report| report.scenario.study()).any(|study| {
                    !study.splits() && (study.has_capacity() || !study.allowances().is_empty())
                });
            let searched = match is_searched {
                true => {
                    " Under limits, another plan's rows are assigned by a search, with no proof."
                }
                false => "",
            };
            notes.push(format!(
                "Regret is how much worse a plan's sites do in a scenario than the best of these \
                 sets, whatever that scenario says of p, the budget, keep and drop.{searched}"
            ));
        }
        notes
    }

    pub(super) fn quoted(&self, index: usize) -> String {
        match index {
            0 => "the base".to_owned(),
            _ => format!("\"{}\"", clipped(self.name(index)).replace(char::is_control, " ")),
        }
    }
}
