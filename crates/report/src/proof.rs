//! A proof in words: as it moves, and once it is checked.

use pmedian::{Count, Objective, Progress, VerifiedStudy};
use pmedian_scenario::Scenario;

use crate::numbers::{bound_text, cost_text, gap_text, text_rounded_up};
use crate::sites_tried::{ONLY_NODES, SitesTried};

/// Where a solve stands, on one line.
pub fn progress_text(progress: Progress) -> String {
    let has_plan = progress.cost.is_finite();
    let bound = progress.lower_bound.filter(|bound| bound.is_finite());
    let parts = [
        (progress.p > 0).then(|| format!("p {}", progress.p)),
        Some(if has_plan {
            format!("cost {}", cost_text(progress.cost))
        } else {
            "no plan yet".into()
        }),
        bound.map(|bound| format!("bound {}", bound_text(bound))),
        progress.gap().filter(|_| has_plan).map(|gap| format!("gap {}", gap_text(gap))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
}

/// What a certificate was found to show of a study.
pub fn verified_text(verified: &VerifiedStudy) -> String {
    qualified_text(verified, "")
}

/// [`verified_text`], which also says so if the study has only some of the sites that were allowed.
pub fn verified_summary(scenario: &Scenario, verified: &VerifiedStudy) -> String {
    let tried = SitesTried::of(scenario);
    let text = qualified_text(verified, tried.qualifier());
    if tried == SitesTried::RoadNodes { format!("{text}\n{ONLY_NODES}.\n") } else { text }
}

fn qualified_text(verified: &VerifiedStudy, qualifier: &str) -> String {
    let holds = match verified.count {
        Count::Exactly(p) => format!("The certificate holds for p = {p}{qualifier}"),
        Count::Free => format!("The certificate holds for any number of facilities{qualifier}"),
    };
    if verified.infeasible {
        return format!("{holds}: the problem is infeasible, so there is no plan.\n");
    }
    let (value, bound) = (verified.value.map(cost_text), verified.bound);
    let (label, bound) = match verified.objective {
        Objective::Coverage => ("Covered", ("Upper bound", Some(text_rounded_up(bound)))),
        Objective::Longest => ("Distance", ("Lower bound", Some(bound_text(bound)))),
        _ => ("Cost", ("Lower bound", Some(bound_text(bound)))),
    };
    let value = (label, value.or_else(|| Some("no plan".to_owned())));
    let figures = [value, bound, ("Gap", verified.gap().map(gap_text))];
    let line = |(label, value): (&str, Option<String>)| Some(format!("  {label:13}{}\n", value?));
    format!("{holds}.\n\n{}", figures.into_iter().filter_map(line).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_before_a_plan_has_no_cost_and_no_gap() {
        let text = |cost, bound| progress_text(Progress::new(3, cost, bound));
        assert_eq!(text(f64::INFINITY, None), "p 3  no plan yet");
        assert_eq!(text(f64::INFINITY, Some(1500.0)), "p 3  no plan yet  bound 1,500");
        assert_eq!(text(2000.0, Some(1500.0)), "p 3  cost 2,000  bound 1,500  gap 25%");
    }
}
