//! What each row would choose among open facilities, with no regard to the other rows.

use crate::{Objective, Placement, Service, Study};

/// Each row's best facility, unless none reaches it or it is better left unserved.
pub(super) fn best_services(study: &Study, placements: &[Placement]) -> Vec<Service> {
    let reach = study.limit().map_or(f64::INFINITY, |limit| study.reach_of(limit));
    let is_costed = study.objective() != Objective::Coverage;
    let at_site = |&at: &Placement| {
        let supply = |&(source, part): &(usize, f64)| part * study.unit_supply_cost(source, at);
        study
            .own_sources(at)
            .iter()
            .fold(study.site(at).handling_cost, |sum, own| sum + supply(own))
    };
    let at_sites: Vec<f64> = placements.iter().map(at_site).collect();
    let unit_cost = |&Service { row, facility, distance, .. }: &Service| {
        let lane = study.lane_cost(placements[facility as usize], row as usize);
        lane.unwrap_or(study.rate() * distance) + at_sites[facility as usize]
    };
    let may_differ = (is_costed && study.cheapest_may_be_farther()) || study.lane_costs().is_some();
    let mut services = match may_differ {
        true => cheapest_services(study, placements, reach, unit_cost),
        false => nearest_services(study, placements),
    };
    if study.may_leave_unserved() {
        let unserved_costs = study.unserved_costs().filter(|_| is_costed);
        services.retain(|service| {
            service.distance <= reach
                && unserved_costs
                    .is_none_or(|costs| unit_cost(service) <= costs[service.row as usize])
        });
    }
    services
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
fn cheapest_services(
    study: &Study,
    placements: &[Placement],
    reach: f64,
    unit_cost: impl Fn(&Service) -> f64,
) -> Vec<Service> {
    let cheapest = |row: usize| {
        let offers = (0..).zip(placements).filter_map(|(facility, &at)| {
            let distance = study.distance(at, row);
            let service = Service { row: row as u32, facility, share: 1.0, distance };
            let cost = unit_cost(&service);
            let rank = if distance <= reach { (false, cost) } else { (true, distance) };
            (distance.is_finite() && cost.is_finite()).then_some((rank, service))
        });
        Some(offers.reduce(|best, next| if next.0 < best.0 { next } else { best })?.1)
    };
    (0..study.weights().len()).filter_map(cheapest).collect()
}
