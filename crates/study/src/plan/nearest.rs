//! What each row would choose among open facilities, with no regard to the other rows.

use crate::{Objective, Placement, Service, Study};

/// Each row's best facility, unless none reaches it or it is better left unserved.
pub(super) fn best_services(study: &Study, placements: &[Placement]) -> Vec<Service> {
    let reach = study.limit().map_or(f64::INFINITY, |limit| study.reach_of(limit));
    let is_costed = study.objective() != Objective::Coverage;
    let mut services = match is_costed && study.handling_costs_differ() {
        true => cheapest_services(study, placements, reach),
        false => nearest_services(study, placements),
    };
    if study.may_leave_unserved() {
        let unserved_costs = study.unserved_costs().filter(|_| is_costed);
        services.retain(|service| {
            let cost = unit_cost(study, placements[service.facility as usize], service.distance);
            service.distance <= reach
                && unserved_costs.is_none_or(|costs| cost <= costs[service.row as usize])
        });
    }
    services
}

fn unit_cost(study: &Study, at: Placement, distance: f64) -> f64 {
    study.rate() * distance + study.site(at).handling_cost
}

/// Each row's nearest facility, the first of equals, if any reaches it.
fn nearest_services(study: &Study, placements: &[Placement]) -> Vec<Service> {
    let mut nearest = vec![(0, f64::INFINITY); study.weights().len()];
    if let Some(table) = study.table() {
        for (facility, &placement) in placements.iter().enumerate() {
            let site = match placement {
                Placement::Fixed(site) => site,
                Placement::Candidate(site) => study.fixed().len() + site,
                Placement::Anywhere(_) => continue,
            };
            for (row, distance) in table.columns()[site].iter() {
                if distance < nearest[row].1 {
                    nearest[row] = (facility, distance);
                }
            }
        }
    } else if let Some(demand) = study.demand() {
        let sites: Vec<_> = placements.iter().filter_map(|&at| study.site(at).position).collect();
        let found = demand.assign(&sites);
        nearest = found.sites.into_iter().zip(found.distances).collect();
    }
    // The kernels' last digits may differ from the metric's, which decide a limit or a rounding.
    let remeasure = study.rounds_down()
        || study.max_distance().is_some()
        || !study.tiers().is_empty()
        || study.objective() == Objective::Longest;
    let service = |(row, (facility, distance)): (usize, (usize, f64))| Service {
        row: row as u32,
        facility: facility as u32,
        share: 1.0,
        distance: match remeasure {
            true => study.distance(placements[facility], row),
            false => study.finish(distance),
        },
    };
    nearest.into_iter().enumerate().filter(|(_, near)| near.1.is_finite()).map(service).collect()
}

/// Each row's cheapest facility among those within reach, or else its nearest.
fn cheapest_services(study: &Study, placements: &[Placement], reach: f64) -> Vec<Service> {
    let cheapest = |row: usize| {
        let offers = (0..).zip(placements).map(|(facility, &at)| {
            let distance = study.distance(at, row);
            let cost = unit_cost(study, at, distance);
            let rank = if distance <= reach { (false, cost) } else { (true, distance) };
            (rank, Service { row: row as u32, facility, share: 1.0, distance })
        });
        let best = offers.reduce(|best, next| if next.0 < best.0 { next } else { best })?.1;
        best.distance.is_finite().then_some(best)
    };
    (0..study.weights().len()).filter_map(cheapest).collect()
}
