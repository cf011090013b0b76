//! What is answered: the open facilities, who serves whom and how far, and the parts of the cost.

mod flows;
mod nearest;
mod rules;
mod totals;

use std::collections::BTreeSet;

use pmedian_geom::{Point, Solution};

use crate::{Breach, Objective, Placement, Study};
pub use flows::Flow;
use nearest::best_services;
use rules::with_fixed;

/// Facilities and the rows that they serve. One that exists keeps every limit of its study.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    facilities: Vec<Facility>,
    services: Vec<Service>,
    flows: Vec<Flow>,
    source_cost: f64,
    closing_cost: f64,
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
    /// The sum of weight times distance, at the rate, or else times the cost of the lane.
    pub transport_cost: f64,
    /// What it costs to handle the weight that it serves.
    pub handling_cost: f64,
    /// The weighted mean distance, unless it serves no weight.
    pub mean_distance: Option<f64>,
    /// The longest distance to a row with demand, unless it serves none.
    pub max_distance: Option<f64>,
    /// What it costs to bring its weight from the sources, at the inbound rate.
    pub inbound_cost: f64,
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
    /// costs differ by site or by lane, that is the one which serves it most cheaply. Where rows may go
    /// unserved, those do that are out of reach, or would cost more to serve.
    ///
    /// # Errors
    /// If that breaks a rule or a limit of the study.
    pub fn nearest(study: &Study, new: &[Placement]) -> Result<Self, Breach> {
        let placements = with_fixed(study, new)?;
        Self::totalled(study, &placements, best_services(study, &placements), &[])
    }

    /// Opens these facilities beside the fixed ones, and serves the rows by these shares. A row
    /// with no demand may have none, and then goes to its nearest facility. Where rows may go
    /// unserved, what has no share does. Each facility draws from the source that is cheapest for it.
    ///
    /// # Errors
    /// If that breaks a rule or a limit of the study.
    pub fn new(study: &Study, new: &[Placement], shares: &[Share]) -> Result<Self, Breach> {
        Self::supplied(study, new, shares, &[])
    }

    /// [`Self::new`], where a facility that has some of these flows draws its weight in their
    /// proportions, unless the sources have shares.
    ///
    /// # Errors
    /// If that breaks a rule or a limit of the study.
    pub fn supplied(
        study: &Study,
        new: &[Placement],
        shares: &[Share],
        flows: &[Flow],
    ) -> Result<Self, Breach> {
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
        Self::totalled(study, &placements, services, flows)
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

    /// What each source sends to each facility, by facility and then by source.
    pub fn flows(&self) -> &[Flow] {
        &self.flows
    }

    /// The sources that send anything, in ascending order.
    #[doc(hidden)]
    pub fn sources_used(&self) -> Vec<usize> {
        let used: BTreeSet<usize> = self.flows.iter().map(|flow| flow.source as usize).collect();
        used.into_iter().collect()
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

    /// The sum of the costs of transport, opening, handling, what is not served, inbound transport,
    /// the sources and closing.
    pub fn cost(&self) -> f64 {
        let serving = self.transport_cost + self.opening_cost() + self.handling_cost();
        serving + self.unserved_cost + self.inbound_cost() + self.source_cost + self.closing_cost
    }

    /// What it costs to bring the weight from the sources to the facilities.
    pub fn inbound_cost(&self) -> f64 {
        self.facilities.iter().fold(0.0, |sum, facility| sum + facility.inbound_cost)
    }

    /// What the sources that are used cost, to open and for what they send.
    pub fn source_cost(&self) -> f64 {
        self.source_cost
    }

    /// What it costs to close those of today's sites that are not kept.
    pub fn closing_cost(&self) -> f64 {
        self.closing_cost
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
}
