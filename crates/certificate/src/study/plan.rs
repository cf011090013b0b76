//! The claims about the plan: it keeps every limit, and its figures are right.

use std::collections::HashSet;

use pmedian_geom::Point;
use pmedian_study::{Site, Study};

use super::certificate::{ClaimedPlan, Facility, Stand};
use super::distances::{Origin, measure, site};
use super::sketch::factor;
use crate::Rejection;
use crate::space::Space;

/// How far, relatively, a figure may be from its recomputed value, beside the rounding of its sum.
const TOLERANCE: f64 = 1e-10;
/// How far a row's shares may be from adding up to 1.
const SHARES: f64 = 2e-12;

/// Returns the recomputed cost. `p` is the number of facilities asked for, if one was.
pub(super) fn check<S: Space>(
    space: &S,
    study: &Study,
    p: Option<usize>,
    plan: &ClaimedPlan,
) -> Result<f64, Rejection> {
    let facilities = &plan.facilities;
    let (sites, origins) = sites(study, p, facilities).map_err(Rejection::Plan)?;
    check_shares(study, facilities).map_err(Rejection::Plan)?;
    let distances = measure(space, study, &origins);

    let rounding = study.weights().len() as f64 * f64::EPSILON;
    let fits = |amount: f64, limit: f64| amount <= limit * (1.0 + Study::ROUNDING + 2.0 * rounding);
    let agrees = |claimed: f64, actual: f64, absolute: f64| {
        (claimed - actual).abs() <= (TOLERANCE + rounding) * actual + absolute
    };
    let noise = 2.0 * space.error(0.0) * factor(study) * study.rate() * study.total_weight();
    let reach = study.max_distance().map_or(f64::MAX, |it| it + 3.0 * study.distance_slack());
    let (mut total, mut far_weight) = (0.0, 0.0);
    for (index, facility) in facilities.iter().enumerate() {
        let reject =
            |fault: String| Err(Rejection::Plan(format!("facility {} {fault}", index + 1)));
        let (mut weight, mut load, mut cost) = (0.0, 0.0, 0.0);
        for ((row, share), &distance) in facility.served().zip(&distances[index]) {
            if distance.is_infinite() {
                return reject(format!("cannot reach row {}", row + 1));
            } else if distance > reach && study.service_level().is_none() {
                return reject(format!("is {distance:?} from row {}, which is too far", row + 1));
            } else if distance > reach {
                far_weight += share * study.weights()[row];
            }
            weight += share * study.weights()[row];
            load += share * study.loads()[row];
            cost += share * (study.rate() * study.weights()[row]) * distance;
        }
        if let Some(capacity) = sites[index].capacity.filter(|&capacity| !fits(load, capacity)) {
            return reject(format!("has a load of {load:?}, above its capacity of {capacity:?}"));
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
    }
    if let Some(allowed) = study.far_weight().filter(|&allowed| !fits(far_weight, allowed)) {
        return Err(Rejection::Plan(format!(
            "a weight of {far_weight:?} is too far, but the service level allows {allowed:?}"
        )));
    }
    match total.is_finite() && agrees(plan.cost, total, noise) {
        true => Ok(total),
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
    // Idle facilities that cost nothing would make up the number.
    if p.is_some_and(|p| count > p || (count < p && study.has_opening_cost())) {
        return Err(format!("it has {count} facilities, but p is {}", p.unwrap_or_default()));
    }
    let (mut taken, mut found) = (HashSet::new(), (Vec::new(), Vec::new()));
    for (index, facility) in facilities.iter().enumerate() {
        let listed = |number| (Some(number), site(study, number));
        let (number, site) = match (facility.site, study.candidates(), study.demand()) {
            (Stand::Fixed(number), ..) if number < fixed => listed(number),
            (Stand::Candidate(at), Some(all), _) if at < all.len() => listed(fixed + at),
            (Stand::Position([x, y]), None, Some(demand))
                if demand.metric().check(Point::new(x, y)).is_ok() =>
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
    match (0..fixed).find(|number| !taken.contains(number)) {
        Some(number) => Err(format!("it leaves out fixed site {}", number + 1)),
        None => Ok(found),
    }
}

/// Checks that each row with demand is served in full, and no other row at all.
fn check_shares(study: &Study, facilities: &[Facility]) -> Result<(), String> {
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
    match (0..served.len()).find(|&row| (served[row] - due(row)).abs() > SHARES) {
        Some(row) => Err(format!(
            "the shares of row {} add up to {}, not {}",
            row + 1,
            served[row],
            due(row)
        )),
        None => Ok(()),
    }
}
