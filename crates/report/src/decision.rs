//! What a page leads with: the decision in one sentence, and beneath it the proof.

use std::collections::BTreeSet;

use pmedian::{Objective, Status};

use crate::account::Account;
use crate::changes::action_words;
use crate::facility::Facility;
use crate::numbers::{
    DISTANCE_DIGITS, LEAST_GAP_SHOWN, cost_text, given_text, rough_gap_text, share_text, short_text,
};
use crate::tables::clipped;

/// The sentence names the new facilities if they are no more than this.
const MOST_NAMED: usize = 10;
/// A facility is not called near a town that is farther than this, in kilometres or miles.
const NEAR: f64 = 50.0;

/// A proof as a page shows it.
pub(crate) struct Badge {
    pub(crate) is_proven: bool,
    pub(crate) words: String,
    pub(crate) detail: String,
}

impl Account<'_> {
    /// Each facility's own name. Failing that, it is "near" its town or else its nearest row, if
    /// that tells it from the others; or its name is empty.
    pub(crate) fn facility_names(&self) -> Vec<String> {
        let nameless = || self.facilities.iter().filter(|open| open.name.is_none());
        let towns: BTreeSet<&str> = nameless().filter_map(near_town).collect();
        let towns_differ = towns.len() == nameless().filter_map(near_town).count();
        let name = |open: &Facility<'_>| {
            let near = near_town(open).filter(|_| towns_differ).or(open.nearest_name.as_deref());
            let own = open.label.as_deref().map(clipped);
            own.or_else(|| Some(format!("near {}", clipped(near?)))).unwrap_or_default()
        };
        self.facilities.iter().map(name).collect()
    }

    /// Such as "Open 2 facilities, at Ulm and Hof: the cost is 310, 4.0% less than today."
    pub(crate) fn decision(&self, cheapest: Option<&Self>) -> Option<String> {
        Some(format!("{}: {}.", self.action(), self.outcome(cheapest)?))
    }

    fn action(&self) -> String {
        let changes = self.changes().map_or(&[][..], |changes| &changes.sites);
        let with = |action| changes.iter().filter(move |site| site.action == action);
        let kept: BTreeSet<usize> = with("keep").filter_map(|site| site.facility).collect();
        let named = (1..).zip(self.facilities.iter().zip(self.facility_names()));
        // The fixed sites come first, and one that is pinned is yet to be built.
        let is_new = |number: usize, fixed: bool| !fixed || self.scenario.is_pinned(number - 1);
        let new = named
            .filter(|(number, (open, _))| is_new(*number, open.fixed) && !kept.contains(number));
        let new: Vec<_> = new.map(|(_, named)| named).collect();
        let counts = [self.facilities.len() - new.len(), with("close").count(), new.len()];
        let action = action_words(counts, ["facility", "facilities"]);
        let all_near = new.iter().all(|(open, _)| open.name.is_none());
        let names = new.iter().map(|(_, name)| match all_near {
            true => name.trim_start_matches("near "),
            false => name,
        });
        let (names, at) = (names.collect::<Vec<_>>(), if all_near { "near" } else { "at" });
        match names.split_last().filter(|_| names.len() <= MOST_NAMED && !names.contains(&"")) {
            None => action,
            Some((only, [])) => format!("{action}, {at} {only}"),
            Some((last, others)) => format!("{action}, {at} {} and {last}", others.join(", ")),
        }
    }

    fn outcome(&self, cheapest: Option<&Self>) -> Option<String> {
        let (measure, study) = (self.measure, self.scenario.study());
        let value = measure.value(self.value?);
        let today = self.baseline.as_ref().map(|today| measure.value(today.value));
        let against = today.map(|today| format!(", against {today} today")).unwrap_or_default();
        Some(match (measure.objective, study.service_level()) {
            (Objective::Coverage, _) => {
                format!("{value} of the demand is {}{against}", measure.label().to_lowercase())
            }
            (Objective::Longest, Some(level)) => {
                format!("{}% of the demand is within {value}{against}", given_text(level))
            }
            (Objective::Longest, None) => format!("the longest distance is {value}{against}"),
            _ => {
                let value = self.money(value);
                let excess = cheapest.and_then(|cheapest| self.excess_words(cheapest));
                let remarks: Vec<_> = self.saving_words().into_iter().chain(excess).collect();
                let mean = self
                    .mean_distance
                    .map(|mean| short_text(mean, DISTANCE_DIGITS) + &self.unit_suffix());
                match (remarks.is_empty(), mean) {
                    (true, Some(mean)) => {
                        format!("the cost is {value}, and the mean distance {mean}")
                    }
                    (true, None) => format!("the cost is {value}"),
                    _ => format!("the cost is {value}, {}", remarks.join(" and ")),
                }
            }
        })
    }

    fn saving_words(&self) -> Option<String> {
        let (today, cost) = (self.baseline.as_ref()?.cost, self.cost?);
        let share = share_text((1.0 - cost / today).abs());
        Some(match cost < today {
            _ if cost_text(cost) == cost_text(today) => "the same as today".to_owned(),
            _ if today == 0.0 => "more than today".to_owned(),
            true => format!("{share} less than today"),
            false => format!("{share} more than today"),
        })
    }

    /// A plan that is optimal for its p gets no such badge if another p is cheaper.
    pub(crate) fn badge(&self, cheapest: Option<&Self>) -> Badge {
        let is_dearer = cheapest.is_some_and(|cheapest| self.excess_words(cheapest).is_some());
        let is_reached = self.answer.target.is_none_or(|target| target.reached);
        let is_proven = self.answer.status == Status::Optimal && is_reached && !is_dearer;
        let shown = self.gap.map(|gap| if gap > 0.0 { gap.max(LEAST_GAP_SHOWN) } else { gap });
        let mut verdict = self.verdict_at(shown);
        let mut words = match (is_dearer, is_reached) {
            (true, _) => "Not the cheapest".to_owned(),
            (_, false) => "Target not reached".to_owned(),
            _ => "Not proven optimal".to_owned(),
        };
        if is_proven {
            // The badge takes the verdict's first words.
            let (status, rest) = verdict.split_once(": no ").unwrap_or((&verdict, ""));
            words = status.trim_end_matches('.').to_owned();
            verdict = if rest.is_empty() { String::new() } else { format!("No {rest}") };
        }
        let figures = self.bound.zip(self.gap).map(|(bound, gap)| {
            let (label, bound) = (self.measure.bound_label(), self.bound_text(bound));
            format!("{label} {bound}; gap {}.", rough_gap_text(gap))
        });
        let verdict = Some(verdict).filter(|verdict| !verdict.is_empty());
        let sentences = [self.headline(), self.target_verdict(), verdict, figures];
        let detail: Vec<_> =
            sentences.into_iter().flatten().chain(self.baseline_verdict()).collect();
        Badge { is_proven, words, detail: detail.join(" ") }
    }
}

/// The town of "Leipzig" or of "12 km NE of Leipzig".
fn near_town<'a>(open: &'a Facility<'_>) -> Option<&'a str> {
    let words = open.nearest_town.as_deref()?;
    let distance = words.split(' ').next().and_then(|first| first.parse::<f64>().ok());
    match distance.zip(words.split_once(" of ")) {
        Some((distance, (_, town))) => (distance <= NEAR).then_some(town),
        None => Some(words),
    }
}
