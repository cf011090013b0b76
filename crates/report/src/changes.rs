//! From today's sites to a plan's: which are kept, closed and opened, and what demand changes hands.

use std::collections::HashMap;

use pmedian::{Facility, Placement, Plan, Study};
use pmedian_plot::plan::Table;
use pmedian_scenario::Baseline;
use pmedian_text::count_text;
use serde::Serialize;

use crate::account::Account;
use crate::numbers::{counted, share_text};
use crate::tables::{amounts, clipped, or_dash};

/// A part of the JSON's `baseline`.
#[derive(Serialize)]
pub(crate) struct Changes {
    /// Those to keep, then those to close, and then those to open.
    pub(crate) sites: Vec<Change>,
    /// What gets another facility, gains one or loses it.
    pub(crate) moved_weight: f64,
    pub(crate) moved_share: f64,
}

#[derive(Serialize)]
pub(crate) struct Change {
    pub(crate) action: &'static str,
    pub(crate) name: String,
    /// Its number in the plan, and among today's sites, from 1.
    pub(crate) facility: Option<usize>,
    today: Option<usize>,
    pub(crate) weight_today: Option<f64>,
    pub(crate) weight: Option<f64>,
}

const ACTIONS: [&str; 3] = ["keep", "close", "open"];

impl Changes {
    /// `names` are those of the plan's facilities.
    pub(crate) fn new(study: &Study, baseline: &Baseline, plan: &Plan, names: &[String]) -> Self {
        let (before, after) = (baseline.plan.facilities(), plan.facilities());
        let kept_as = kept_as(study, baseline, plan);
        let change = |action, today: Option<usize>, facility: Option<usize>| {
            let own_name = today.and_then(|index| baseline.names[index].clone());
            let number = today.map_or(0, |index| index + 1);
            Change {
                action,
                name: (own_name.or(facility.map(|index| names[index].clone())))
                    .unwrap_or_else(|| format!("Today's site {number}")),
                facility: facility.map(|index| index + 1),
                today: today.map(|index| index + 1),
                weight_today: today.map(|index| before[index].weight),
                weight: facility.map(|index| after[index].weight),
            }
        };
        let [keep, close, open] = ACTIONS;
        let (kept, closed): (Vec<_>, _) = (0..before.len()).partition(|&k| kept_as[k].is_some());
        let opened = (0..after.len()).filter(|&index| !kept_as.contains(&Some(index)));
        let sites = (kept.into_iter().map(|index| change(keep, Some(index), kept_as[index])))
            .chain(closed.into_iter().map(|index| change(close, Some(index), None)))
            .chain(opened.map(|index| change(open, None, Some(index))));
        let moved_weight = moved_weight(study, &baseline.plan, plan, &kept_as);
        let moved_share = (moved_weight / study.total_weight()).min(1.0);
        Self { sites: sites.collect(), moved_weight, moved_share }
    }

    /// Such as "Keep 1 site, close 1 and open 3: 62.0% of the demand changes hands."
    pub(crate) fn words(&self) -> String {
        let count = |action| self.sites.iter().filter(|site| site.action == action).count();
        let clauses = action_words(ACTIONS.map(count), ["site", "sites"]);
        format!("{clauses}: {} of the demand changes hands.", share_text(self.moved_share))
    }
}

/// Such as "Keep 1 site, close 1 and open 3", from how many are kept, closed and opened.
pub(crate) fn action_words(counts: [usize; 3], [one, many]: [&str; 2]) -> String {
    let counts: Vec<_> = ACTIONS.into_iter().zip(counts).filter(|&(_, count)| count > 0).collect();
    let clause = |(index, &(action, count)): (usize, &(&str, usize))| match index {
        0 => {
            format!("{}{} {}", action[..1].to_uppercase(), &action[1..], counted(count, one, many))
        }
        _ if index + 1 == counts.len() => format!(" and {action} {}", count_text(count)),
        _ => format!(", {action} {}", count_text(count)),
    };
    counts.iter().enumerate().map(clause).collect()
}

/// For each of today's sites, the plan's facility that is the same site or stands in its place.
fn kept_as(study: &Study, baseline: &Baseline, plan: &Plan) -> Vec<Option<usize>> {
    // A solve puts a facility within about this of its best place.
    let tolerance =
        study.demand().map_or(0.0, |it| 1e-6 * it.bounds().width().max(it.bounds().height()));
    let is_same = |today: &Facility, twin: Option<Placement>, open: &Facility| match twin {
        Some(twin) => twin == open.placement,
        None => today
            .position
            .zip(open.position)
            .is_some_and(|(a, b)| (a.x - b.x).abs().max((a.y - b.y).abs()) <= tolerance),
    };
    let mut is_free = vec![true; plan.facilities().len()];
    let successor = |(today, &twin)| {
        let mut all = plan.facilities().iter().zip(&is_free);
        let index = all.position(|(open, &is_free)| is_free && is_same(today, twin, open))?;
        is_free[index] = false;
        Some(index)
    };
    baseline.plan.facilities().iter().zip(&baseline.twins).map(successor).collect()
}

fn moved_weight(study: &Study, today: &Plan, plan: &Plan, kept_as: &[Option<usize>]) -> f64 {
    /// Each part of a row, with its facility unless it is not served.
    fn parts(plan: &Plan) -> impl Iterator<Item = ((u32, Option<usize>), f64)> {
        let served =
            plan.services().iter().map(|it| ((it.row, Some(it.facility as usize)), it.share));
        served.chain(plan.unserved().iter().map(|&(row, share)| ((row, None), share)))
    }
    let planned: HashMap<_, _> = parts(plan).collect();
    parts(today).fold(0.0, |sum, ((row, facility), share)| {
        let same = facility.map_or(Some(None), |index| kept_as[index].map(Some));
        let stays = same.and_then(|facility| planned.get(&(row, facility))).unwrap_or(&0.0);
        sum + study.weights()[row as usize] * (share - stays).max(0.0)
    })
}

impl Account<'_> {
    pub(crate) fn changes(&self) -> Option<&Changes> {
        self.baseline.as_ref()?.changes.as_ref()
    }

    pub(crate) fn changes_table(&self) -> Option<Table> {
        let sites = &self.changes()?.sites;
        let weights = sites.iter().flat_map(|site| [site.weight_today, site.weight]).flatten();
        let weight = amounts(weights, self.total_weight);
        let weight = |value: Option<f64>| or_dash(value.map(|value| weight.text(value)));
        let table = Table::new("Keep, close and open")
            .with_words("Action", sites.iter().map(|site| site.action.to_owned()))
            .with_words("Site", sites.iter().map(|site| clipped(&site.name)))
            .with_numbers("#", sites.iter().map(|site| or_dash(site.facility.map(count_text))))
            .with_numbers("Weight today", sites.iter().map(|site| weight(site.weight_today)))
            .with_numbers("With the plan", sites.iter().map(|site| weight(site.weight)));
        Some(table)
    }
}
