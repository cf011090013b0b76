//! A plan's figures, from its facilities and who serves whom.

use super::rules::{self, fits};
use super::{Facility, Flow, Plan, Service, flows};
use crate::{Breach, Objective, Placement, Study};

impl Plan {
    pub(super) fn totalled(
        study: &Study,
        placements: &[Placement],
        services: Vec<Service>,
        given_flows: &[Flow],
    ) -> Result<Self, Breach> {
        let unserved = rules::unserved(study, &services)?;
        let left = |&(row, share): &(u32, f64)| share * study.weights()[row as usize];
        let unserved_weight = unserved.iter().map(left).fold(0.0, |sum, weight| sum + weight);
        let unserved_cost = study.unserved_costs().map_or(0.0, |costs| {
            unserved.iter().fold(0.0, |sum, part| sum + left(part) * costs[part.0 as usize])
        });
        if placements.is_empty() {
            return Err(Breach::NoFacility);
        }
        let opening_cost = placements.iter().map(|&at| study.site(at).opening_cost).sum();
        if study.budget().is_some_and(|budget| !fits(opening_cost, budget)) {
            return Err(Breach::Budget);
        }
        if !study.allows_together(placements) {
            return Err(Breach::SiteCount);
        }
        if study.has_too_many_new(placements) {
            return Err(Breach::MaxNew);
        }
        rules::check_distances(study, &services, unserved_weight)?;
        let mut facilities: Vec<_> =
            placements.iter().map(|&at| Facility::idle(study, at)).collect();
        let (weights, loads) = (study.weights(), study.loads());
        let mut weighted_distances = vec![0.0; facilities.len()];
        for &Service { row, facility, share, distance } in &services {
            let row = row as usize;
            weighted_distances[facility as usize] += share * weights[row] * distance;
            let facility = &mut facilities[facility as usize];
            facility.points += 1;
            facility.weight += share * weights[row];
            facility.load += share * loads[row];
            facility.transport_cost += match study.lane_cost(facility.placement, row) {
                // In this order, whole costs add up to the very number that a bound is rounded to.
                None => share * (study.rate() * weights[row]) * distance,
                Some(f64::INFINITY) => return Err(Breach::Distance(row)),
                Some(cost) => share * weights[row] * cost,
            };
            if weights[row] > 0.0 || loads[row] > 0.0 {
                facility.max_distance = Some(facility.max_distance.unwrap_or(0.0).max(distance));
            }
        }

        for (index, open) in facilities.iter_mut().enumerate() {
            if open.capacity.is_some_and(|most| !fits(open.load, most)) {
                return Err(Breach::Capacity(index));
            }
            if open.load < study.site(open.placement).min_load * (1.0 - Study::ROUNDING) {
                return Err(Breach::MinLoad(index));
            }
            open.handling_cost = study.site(open.placement).handling_cost * open.weight;
            open.mean_distance =
                (open.weight > 0.0).then(|| weighted_distances[index] / open.weight);
        }
        let flows = flows::settled(study, &facilities, given_flows)?;
        let source_cost = flows::source_cost(study, &flows)?;
        flows
            .iter()
            .for_each(|it| facilities[it.facility as usize].inbound_cost += it.inbound_cost);
        let served_weight = match unserved.is_empty() {
            true => study.total_weight(),
            false => facilities.iter().map(|open| open.weight).sum::<f64>().max(f64::MIN_POSITIVE),
        };
        let mean_distance = weighted_distances.iter().sum::<f64>() / served_weight;
        let transport_cost = facilities.iter().map(|open| open.transport_cost).sum();
        let objective = study.objective();
        let far_weight = study.far_weight().filter(|_| objective == Objective::Longest);
        let level_distance = far_weight.map(|far| rules::level_distance(study, &services, far));
        Ok(Self {
            facilities,
            services,
            flows,
            source_cost,
            closing_cost: study.closing_cost(placements),
            transport_cost,
            mean_distance,
            unserved,
            unserved_weight,
            unserved_cost,
            objective,
            level_distance,
        })
    }
}

impl Facility {
    fn idle(study: &Study, placement: Placement) -> Self {
        let site = study.site(placement);
        Self {
            placement,
            position: site.position,
            capacity: site.capacity,
            opening_cost: site.opening_cost,
            points: 0,
            weight: 0.0,
            load: 0.0,
            transport_cost: 0.0,
            handling_cost: 0.0,
            mean_distance: None,
            max_distance: None,
            inbound_cost: 0.0,
        }
    }
}
