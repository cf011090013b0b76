//! What is answered: the open facilities, who serves whom and how far, and the parts of the cost.

mod nearest;
mod rules;

use pmedian_geom::{Point, Solution};

use crate::{Breach, Objective, Placement, Study};
use nearest::best_services;
use rules::{fits, with_fixed};

/// Facilities and the rows that they serve. One that exists keeps every limit of its study.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    facilities: Vec<Facility>,
    services: Vec<Service>,
    transport_cost: f64,
    mean_distance: f64,
    unserved: Vec<(u32, f64)>,
    unserved_weight: f64,
    unserved_cost: f64,
    objective: Objective,
    /// Under [`Objective::Longest`] with a service level, the distance that it is met at.
    level_distance: Option<f64>,
}

/// An open facility, and the totals of what it serves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Facility {
    /// Which site it stands at.
    pub placement: Placement,
    /// Where that is, if it is known.
    pub position: Option<Point>,
    /// The most load that it takes.
    pub capacity: Option<f64>,
    /// What it costs to open.
    pub opening_cost: f64,
    /// The rows that it serves in whole or in part, those with no demand included.
    pub points: usize,
    /// The weight that it serves.
    pub weight: f64,
    /// The load that it takes.
    pub load: f64,
    /// The sum of weight times distance, at the rate.
    pub transport_cost: f64,
    /// What it costs to handle the weight that it serves.
    pub handling_cost: f64,
    /// The weighted mean distance, unless it serves no weight.
    pub mean_distance: Option<f64>,
    /// The longest distance to a row with demand, unless it serves none.
    pub max_distance: Option<f64>,
}

/// The part of a row that goes to a facility. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    /// The row of the demand.
    pub row: u32,
    /// The facility: the fixed ones come first, then the new ones.
    pub facility: u32,
    /// Above 0 and at most 1.
    pub share: f64,
}

/// A [`Share`] of a plan, with its distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// The row of the demand.
    pub row: u32,
    /// The index in [`Plan::facilities`].
    pub facility: u32,
    /// Above 0 and at most 1.
    pub share: f64,
    /// From the facility to the row.
    pub distance: f64,
}

impl Plan {
    /// Opens these facilities beside the fixed ones, and gives each row to its nearest. Where
    /// handling costs differ, that is the one which serves it most cheaply. Where rows may go
    /// unserved, those do that are out of reach, or would cost more to serve.
    ///
    /// # Errors
    /// If that breaks a rule or a limit of the study.
    pub fn nearest(study: &Study, new: &[Placement]) -> Result<Self, Breach> {
        let placements = with_fixed(study, new)?;
        Self::totalled(study, &placements, best_services(study, &placements))
    }

    /// Opens these facilities beside the fixed ones, and serves the rows by these shares. A row
    /// with no demand may have none, and then goes to its nearest facility. Where rows may go
    /// unserved, what has no share does.
    ///
    /// # Errors
    /// If that breaks a rule or a limit of the study.
    pub fn new(study: &Study, new: &[Placement], shares: &[Share]) -> Result<Self, Breach> {
        let placements = with_fixed(study, new)?;
        let mut served = vec![false; study.weights().len()];
        let mut services = Vec::with_capacity(shares.len());
        for &Share { row, facility, share } in shares {
            let placement = placements.get(facility as usize);
            let (Some(served), Some(&placement)) = (served.get_mut(row as usize), placement) else {
                return Err(Breach::Shares(row as usize));
            };
            *served = true;
            let distance = study.distance(placement, row as usize);
            services.push(Service { row, facility, share, distance });
        }
        let is_left = |row: usize| !served[row] && !study.has_demand(row);
        if (0..served.len()).any(is_left) {
            let nearest = best_services(study, &placements).into_iter();
            services.extend(nearest.filter(|service| is_left(service.row as usize)));
        }
        services.sort_by_key(|service| (service.row, service.facility));
        Self::totalled(study, &placements, services)
    }

    /// The plan of a solution to the study's plain problem, with every digit of its cost.
    ///
    /// # Errors
    /// If the study has candidates, or a limit that the solution breaks.
    pub fn from_solution(study: &Study, solution: &Solution) -> Result<Self, Breach> {
        let new: Vec<_> = solution.new_sites().iter().copied().map(Placement::Anywhere).collect();
        let weighted_distance = study.finish(solution.cost());
        Ok(Self {
            transport_cost: study.rate() * weighted_distance,
            mean_distance: weighted_distance / study.total_weight(),
            ..Self::nearest(study, &new)?
        })
    }

    /// The plan with the last digits of totals that were stored, unless they are another plan's.
    #[doc(hidden)]
    pub fn with_totals(self, transport_cost: f64, mean_distance: f64) -> Option<Self> {
        let agree = |stored: f64, own: f64| (stored - own).abs() <= Study::ROUNDING * own;
        (agree(transport_cost, self.transport_cost) && agree(mean_distance, self.mean_distance))
            .then_some(Self { transport_cost, mean_distance, ..self })
    }

    /// Every facility: the fixed ones in their given order, then the new ones.
    pub fn facilities(&self) -> &[Facility] {
        &self.facilities
    }

    /// Where the facilities that are not fixed stand.
    pub fn new_placements(&self) -> Vec<Placement> {
        let all = self.facilities.iter().map(|facility| facility.placement);
        all.filter(|placement| !matches!(placement, Placement::Fixed(_))).collect()
    }

    /// Who serves whom, by row and then by facility. A row is missing if it is
    /// [unserved](Self::unserved), or has no demand and no facility reaches it.
    pub fn services(&self) -> &[Service] {
        &self.services
    }

    /// The rows that go unserved where the study allows it, in order, each with the part that does.
    pub fn unserved(&self) -> &[(u32, f64)] {
        &self.unserved
    }

    /// The weight that is not served.
    pub fn unserved_weight(&self) -> f64 {
        self.unserved_weight
    }

    /// The weight that is served.
    pub fn served_weight(&self) -> f64 {
        self.facilities.iter().fold(0.0, |sum, facility| sum + facility.weight)
    }

    /// That of its study.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// What the objective is about: the cost, the weight covered, or the longest distance.
    pub fn value(&self) -> f64 {
        match self.objective {
            Objective::Cost => self.cost(),
            Objective::Coverage => self.served_weight(),
            Objective::Longest => self.level_distance.unwrap_or_else(|| self.max_distance()),
        }
    }

    /// What the searches and the Lagrangian bound make least: the cost, or the weight not covered.
    #[doc(hidden)]
    pub fn loss(&self) -> f64 {
        if self.objective == Objective::Coverage { self.unserved_weight } else { self.cost() }
    }

    /// The shares, from which a study with the same rows and sites can make its own plan.
    #[doc(hidden)]
    pub fn shares(&self) -> Vec<Share> {
        let share = |it: &Service| Share { row: it.row, facility: it.facility, share: it.share };
        self.services.iter().map(share).collect()
    }

    /// The sum of the costs of transport, opening, handling and what is not served.
    pub fn cost(&self) -> f64 {
        self.transport_cost + self.opening_cost() + self.handling_cost() + self.unserved_cost
    }

    /// The sum of weight times distance, at the rate.
    pub fn transport_cost(&self) -> f64 {
        self.transport_cost
    }

    /// The sum of the new facilities' opening costs.
    pub fn opening_cost(&self) -> f64 {
        self.facilities.iter().fold(0.0, |sum, facility| sum + facility.opening_cost)
    }

    /// The sum of the facilities' handling costs.
    pub fn handling_cost(&self) -> f64 {
        self.facilities.iter().fold(0.0, |sum, facility| sum + facility.handling_cost)
    }

    /// What the weight that is not served costs.
    pub fn unserved_cost(&self) -> f64 {
        self.unserved_cost
    }

    /// The weighted mean distance of what is served, or 0 if nothing is.
    pub fn mean_distance(&self) -> f64 {
        self.mean_distance
    }

    /// The longest distance to a row with demand that is served.
    pub fn max_distance(&self) -> f64 {
        self.facilities.iter().filter_map(|facility| facility.max_distance).fold(0.0, f64::max)
    }

    fn totalled(
        study: &Study,
        placements: &[Placement],
        services: Vec<Service>,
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
            // In this order, whole costs add up to the very number that a bound is rounded to.
            facility.transport_cost += share * (study.rate() * weights[row]) * distance;
            if weights[row] > 0.0 || loads[row] > 0.0 {
                facility.max_distance = Some(facility.max_distance.unwrap_or(0.0).max(distance));
            }
        }

        for (index, open) in facilities.iter_mut().enumerate() {
            if open.capacity.is_some_and(|most| !fits(open.load, most)) {
                return Err(Breach::Capacity(index));
            }
            open.handling_cost = study.site(open.placement).handling_cost * open.weight;
            open.mean_distance =
                (open.weight > 0.0).then(|| weighted_distances[index] / open.weight);
        }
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
        }
    }
}
