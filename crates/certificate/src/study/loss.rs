//! What a plan is charged in a bound: its cost or, under coverage, the weight that it leaves out.

use pmedian_study::{Objective, Site, Study};

use crate::rounding::{add_down, mul_down};

pub(super) fn is_coverage(study: &Study) -> bool {
    study.objective() == Objective::Coverage
}

/// What a row pays for each unit of distance.
pub(super) fn rate(study: &Study, row: usize) -> f64 {
    if is_coverage(study) { 0.0 } else { study.rate() * study.weights()[row] }
}

/// At most what a site costs to open, less what that saves in closing it.
pub(super) fn opening(study: &Study, site: Site) -> f64 {
    let cost = site.closing_cost.map_or(site.opening_cost, |it| add_down(site.opening_cost, -it));
    if is_coverage(study) { 0.0 } else { cost }
}

/// What each of today's sites costs to close.
pub(super) fn closing(study: &Study) -> impl Iterator<Item = f64> {
    let sites = study.candidates().filter(|_| !is_coverage(study)).unwrap_or_default();
    sites.iter().filter_map(|site| site.closing_cost)
}

/// At most what a listed site pays to carry a row at least this far, or infinity.
pub(super) fn transport(study: &Study, site: usize, row: usize, distance: f64) -> f64 {
    match study.lane_costs().map(|lanes| lanes.columns()[site].distance(row)) {
        Some(f64::INFINITY) => f64::INFINITY,
        Some(cost) if !is_coverage(study) => mul_down(cost, study.weights()[row]).max(0.0),
        _ => mul_down(rate(study, row), distance).max(0.0),
    }
}

/// At most what a site costs to handle a row.
pub(super) fn handling(study: &Study, site: Site, row: usize) -> f64 {
    let cost = if is_coverage(study) { 0.0 } else { site.handling_cost };
    mul_down(cost, study.weights()[row]).max(0.0)
}

/// What a unit of a row's weight pays if it goes unserved, unless it may not.
pub(super) fn unserved(study: &Study, row: usize) -> Option<f64> {
    if is_coverage(study) { Some(1.0) } else { study.unserved_costs().map(|costs| costs[row]) }
}

/// Whether some best plan is charged a whole number, given whether the distances that count are.
pub(super) fn is_whole(study: &Study, distances_are_whole: impl FnOnce() -> bool) -> bool {
    let whole = |value: f64| value.fract() == 0.0;
    let weights_are_whole = study.weights().iter().all(|&weight| whole(weight));
    if study.splits() && study.shares_may_pay() {
        return false;
    } else if is_coverage(study) {
        return weights_are_whole;
    } else if !study.sources().is_empty() || study.lane_costs().is_some() {
        return false;
    }
    let mut sites = study.fixed().iter().chain(study.candidates().unwrap_or_default());
    (0..study.weights().len())
        .all(|row| whole(rate(study, row)) && unserved(study, row).is_none_or(whole))
        && sites.all(|site| whole(site.opening_cost) && whole(site.handling_cost))
        && closing(study).all(whole)
        && (weights_are_whole || !(study.has_handling_cost() || study.may_leave_unserved()))
        && distances_are_whole()
}

/// The least bound that proves a claim about a whole number.
pub(super) fn whole_target(claim: f64) -> f64 {
    (claim.ceil() - 1.0).next_up().min(claim)
}
