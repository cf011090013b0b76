//! The claims about the plan: it keeps every limit, and its figures are right.

use std::collections::HashSet;

use pmedian_geom::Point;
use pmedian_study::terms::Allowance;
use pmedian_study::{Objective, Site, Study};

use super::certificate::{ClaimedPlan, Facility, Stand};
use super::distances::{Origin, measure, site};
use super::flows;
use super::sides::Side;
use super::sketch::factor;
use crate::Rejection;
use crate::space::Space;

/// How far, relatively, a figure may be from its recomputed value, beside the rounding of its sum.
const TOLERANCE: f64 = 1e-10;
/// How far a row's shares may be from adding up to 1.
const SHARES: f64 = 2e-12;

/// A plan's figures, recomputed.
#[derive(Clone, Copy)]
pub(super) struct Totals {
    pub(super) cost: f64,
    pub(super) served_weight: f64,
    pub(super) unserved_weight: f64,
    /// The value under the objective of the longest distance, and otherwise 0.
    pub(super) longest: f64,
}

/// `p` is the number of facilities asked for, if one was.
pub(super) fn check<S: Space>(
    space: &S,
    study: &Study,
    p: Option<usize>,
    plan: &ClaimedPlan,
) -> Result<Totals, Rejection> {
    let facilities = &plan.facilities;
    let (sites, origins) = sites(study, p, facilities).map_err(Rejection::Plan)?;
    let unserved = unserved(study, facilities).map_err(Rejection::Plan)?;
    let distances = measure(space, study, &origins);

    let rounding = study.weights().len() as f64 * f64::EPSILON;
    let fits = |amount: f64, limit: f64| amount <= limit * (1.0 + Study::ROUNDING + 2.0 * rounding);
    let agrees = |claimed: f64, actual: f64, absolute: f64| {
        (claimed - actual).abs() <= (TOLERANCE + rounding) * actual + absolute
    };
    let rates = study.rate() + if study.sources().is_empty() { 0.0 } else { study.inbound_rate() };
    let noise = 2.0 * space.error(0.0) * factor(study) * rates * study.total_weight();
    let reach_of = |distance: f64| distance + 3.0 * study.slack_at(distance);
    let reach = study.limit().map_or(f64::MAX, reach_of);
    let unserved_weight = unserved.iter().fold(0.0, |sum, weight| sum + weight);
    // For each tier: its reach, the weight allowed beyond that, and the weight that is.
    let tier = |it: Allowance| (reach_of(it.distance), it.far_weight, unserved_weight);
    let mut tiers: Vec<_> = study.allowances().into_iter().map(tier).collect();
    let unserved_costs = study.unserved_costs().unwrap_or_default().iter().zip(&unserved);
    let mut total = unserved_costs.fold(0.0, |sum, (cost, weight)| sum + cost * weight);
    let mut served_weight = 0.0;
    for (index, facility) in facilities.iter().enumerate() {
        let reject =
            |fault: String| Err(Rejection::Plan(format!("facility {} {fault}", index + 1)));
        let (mut weight, mut load, mut cost) = (0.0, 0.0, 0.0);
        for ((row, share), &distance) in facility.served().zip(&distances[index]) {
            let lanes = study.lane_costs().zip(origins[index].number);
            let lane = lanes.map(|(lanes, number)| lanes.columns()[number].distance(row));
            if distance.is_infinite() || lane == Some(f64::INFINITY) {
                return reject(format!("cannot reach row {}", row + 1));
            } else if distance > reach {
                return reject(format!("is {distance:?} from row {}, which is too far", row + 1));
            }
            for (_, _, far_weight) in tiers.iter_mut().filter(|tier| distance > tier.0) {
                *far_weight += share * study.weights()[row];
            }
            weight += share * study.weights()[row];
            load += share * study.loads()[row];
            let (rate, length) = lane.map_or((study.rate(), distance), |cost| (1.0, cost));
            cost += share * (rate * study.weights()[row]) * length;
        }
        if let Some(capacity) = sites[index].capacity.filter(|&capacity| !fits(load, capacity)) {
            return reject(format!("has a load of {load:?}, above its capacity of {capacity:?}"));
        }
        let least = sites[index].min_load;
        if load < least * (1.0 - Study::ROUNDING - 2.0 * rounding) {
            return reject(format!("has a load of {load:?}, below its least load of {least:?}"));
        }
        for (name, claimed, actual, absolute) in [
            ("weight", facility.weight, weight, 0.0),
            ("load", facility.load, load, 0.0),
            ("cost", facility.cost, cost, noise),
        ] {
            if !agrees(claimed, actual, absolute) {
                return reject(format!(
                    "is said to have a {name} of {claimed:?}, but has {actual:?}"
                ));
            }
        }
        total += cost + sites[index].opening_cost + sites[index].handling_cost * weight;
        served_weight += weight;
    }
    total += flows::cost(space, study, facilities, &origins, fits).map_err(Rejection::Plan)?;
    let kept: HashSet<usize> = origins.iter().filter_map(|origin| origin.number).collect();
    let closed = study.candidates().unwrap_or_default().iter().zip(study.fixed().len()..);
    let closed = closed.filter(|(_, number)| !kept.contains(number));
    total = closed.filter_map(|(site, _)| site.closing_cost).fold(total, |sum, cost| sum + cost);
    let spent: f64 = sites.iter().map(|site| site.opening_cost).sum();
    if let Some(budget) = study.budget().filter(|&budget| !fits(spent, budget)) {
        return Err(Rejection::Plan(format!(
            "it spends {spent:?}, above the budget of {budget:?}"
        )));
    }
    if let Some((_, allowed, far_weight)) = tiers.into_iter().find(|tier| !fits(tier.2, tier.1)) {
        return Err(Rejection::Plan(format!(
            "a weight of {far_weight:?} is too far, but the service level allows {allowed:?}"
        )));
    }
    let mut parts = Vec::new();
    if study.objective() == Objective::Longest {
        let served = facilities.iter().flat_map(Facility::served).zip(distances.iter().flatten());
        parts.extend(
            served.map(|((row, share), &distance)| (distance, share * study.weights()[row])),
        );
    }
    parts.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let mut beyond = 0.0;
    let last = parts.into_iter().find(|&(_, weight)| {
        beyond += weight;
        study.far_weight().is_none_or(|allowed| !fits(beyond, allowed))
    });
    let longest = last.map_or(0.0, |(distance, _)| distance);
    match total.is_finite() && agrees(plan.cost, total, noise) {
        true => Ok(Totals { cost: total, served_weight, unserved_weight, longest }),
        false => Err(Rejection::Cost { claimed: plan.cost, actual: total }),
    }
}

impl Facility {
    /// Each row that it serves, with its share.
    fn served(&self) -> impl Iterator<Item = (usize, f64)> {
        let shares = self.shares.iter().copied().chain(std::iter::repeat(1.0));
        self.rows.iter().map(|&row| row as usize).zip(shares)
    }
}

/// Where the facilities stand, if the study allows these and so many.
fn sites<'a>(
    study: &Study,
    p: Option<usize>,
    facilities: &'a [Facility],
) -> Result<(Vec<Site>, Vec<Origin<'a>>), String> {
    let (fixed, count) = (study.fixed().len(), facilities.len());
    let counts = Side::on_candidates(study);
    // Idle facilities that cost nothing would make up the number.
    if p.is_some_and(|p| {
        count > p
            || (count < p
                && (study.has_opening_cost()
                    || study.has_min_load()
                    || study.max_new().is_some()
                    || !counts.is_empty()))
    }) {
        return Err(format!("it has {count} facilities, but p is {}", p.unwrap_or_default()));
    }
    if count == 0 {
        return Err("it has no facility".to_owned());
    }
    let (mut taken, mut found) = (HashSet::new(), (Vec::new(), Vec::new()));
    for (index, facility) in facilities.iter().enumerate() {
        let listed = |number| (Some(number), site(study, number));
        let (number, site) = match (facility.site, study.candidates(), study.demand()) {
            (Stand::Fixed(number), ..) if number < fixed => listed(number),
            (Stand::Candidate(at), Some(all), _) if at < all.len() => listed(fixed + at),
            (Stand::Position([x, y]), _, Some(demand))
                if study.places_anywhere() && demand.metric().check(Point::new(x, y)).is_ok() =>
            {
                let mut site = study.anywhere();
                site.position = Some(Point::new(x, y));
                (None, site)
            }
            _ => return Err(format!("facility {} is at no site of this study", index + 1)),
        };
        if number.is_some_and(|number| !taken.insert(number)) {
            return Err(format!("facility {} is at the same site as another", index + 1));
        }
        found.0.push(site);
        found.1.push(Origin { number, position: site.position, rows: &facility.rows });
    }
    let candidates = || taken.iter().filter_map(|number| number.checked_sub(fixed));
    let sum = |side: &Side| {
        candidates().map(|it| side.coefficient(Site::default(), Some(it))).sum::<f64>()
    };
    if counts.iter().any(|side| sum(side) > side.limit()) {
        return Err("it opens too few or too many of some candidates".to_owned());
    }
    let new =
        found.0.iter().filter(|site| site.closing_cost.is_none()).count().saturating_sub(fixed);
    if let Some(most) = study.max_new().filter(|&most| new > most) {
        return Err(format!("it has {new} new facilities, but may have {most}"));
    }
    match (0..fixed).find(|number| !taken.contains(number)) {
        Some(number) => Err(format!("it leaves out fixed site {}", number + 1)),
        None => Ok(found),
    }
}

/// Each row's weight that goes unserved. A row with demand is served in full unless the study allows
/// less, and no other row is served at all.
fn unserved(study: &Study, facilities: &[Facility]) -> Result<Vec<f64>, String> {
    let mut served = vec![0.0; study.weights().len()];
    for (facility, number) in facilities.iter().zip(1..) {
        if ![0, facility.rows.len()].contains(&facility.shares.len()) {
            return Err(format!("facility {number} needs a share for each of its rows, or none"));
        }
        for (row, share) in facility.served() {
            let allowed = share == 1.0 || (study.splits() && share > 0.0);
            let Some(sum) = served.get_mut(row).filter(|_| allowed) else {
                return Err(format!("facility {number} cannot take {share:?} of row {}", row + 1));
            };
            *sum += share;
        }
    }
    let due = |row: usize| f64::from(study.has_demand(row));
    let left = |row: usize| Some(due(row) - served[row]).filter(|left| left.abs() > SHARES);
    let is_wrong = |left: f64| left < 0.0 || !study.may_leave_unserved();
    let weight = |(row, weight): (usize, &f64)| left(row).map_or(0.0, |left| left * weight);
    match (0..served.len()).find(|&row| left(row).is_some_and(is_wrong)) {
        Some(row) => Err(format!(
            "the shares of row {} add up to {}, not {}",
            row + 1,
            served[row],
            due(row)
        )),
        None => Ok(study.weights().iter().enumerate().map(weight).collect()),
    }
}
