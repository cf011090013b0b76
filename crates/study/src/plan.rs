//! What is answered: the open facilities, who serves whom and how far, and the parts of the cost.

use pmedian_geom::{Point, Solution};

use crate::{Breach, Placement, Study};

/// Facilities and the rows that they serve. One that exists keeps every limit of its study.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    facilities: Vec<Facility>,
    services: Vec<Service>,
    transport_cost: f64,
    mean_distance: f64,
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
    /// handling costs differ, that is the one which serves it most cheaply.
    ///
    /// # Errors
    /// If that breaks a rule or a limit of the study.
    pub fn nearest(study: &Study, new: &[Placement]) -> Result<Self, Breach> {
        let placements = with_fixed(study, new)?;
        Self::totalled(study, &placements, nearest_services(study, &placements))
    }

    /// Opens these facilities beside the fixed ones, and serves the rows by these shares. A row
    /// with no demand may have none, and then goes to its nearest facility.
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
            let nearest = nearest_services(study, &placements).into_iter();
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

    /// Who serves whom, by row and then by facility. Only a row that has no demand, and that no
    /// facility reaches, is missing.
    pub fn services(&self) -> &[Service] {
        &self.services
    }

    /// The sum of the costs of transport, opening and handling.
    pub fn cost(&self) -> f64 {
        self.transport_cost + self.opening_cost() + self.handling_cost()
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

    /// The weighted mean distance.
    pub fn mean_distance(&self) -> f64 {
        self.mean_distance
    }

    /// The longest distance to a row with demand.
    pub fn max_distance(&self) -> f64 {
        self.facilities.iter().filter_map(|facility| facility.max_distance).fold(0.0, f64::max)
    }

    fn totalled(
        study: &Study,
        placements: &[Placement],
        services: Vec<Service>,
    ) -> Result<Self, Breach> {
        check_shares(study, &services)?;
        check_distances(study, &services)?;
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
            if open.capacity.is_some_and(|most| open.load > most * (1.0 + Study::ROUNDING)) {
                return Err(Breach::Capacity(index));
            }
            open.handling_cost = study.site(open.placement).handling_cost * open.weight;
            open.mean_distance =
                (open.weight > 0.0).then(|| weighted_distances[index] / open.weight);
        }
        let mean_distance = weighted_distances.iter().sum::<f64>() / study.total_weight();
        let transport_cost = facilities.iter().map(|open| open.transport_cost).sum();
        Ok(Self { facilities, services, transport_cost, mean_distance })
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

/// The fixed sites and then the new facilities, if the study allows each of those.
fn with_fixed(study: &Study, new: &[Placement]) -> Result<Vec<Placement>, Breach> {
    let fixed = study.fixed().len();
    let mut taken = vec![false; study.candidates().map_or(0, <[_]>::len)];
    let is_refused = |placement: &Placement| match (*placement, study.candidates(), study.demand())
    {
        (Placement::Candidate(index), ..) => {
            taken.get_mut(index).is_none_or(|taken| std::mem::replace(taken, true))
        }
        (Placement::Anywhere(point), None, Some(demand)) => demand.metric().check(point).is_err(),
        _ => true,
    };
    match new.iter().position(is_refused) {
        Some(index) => Err(Breach::Placement(fixed + index)),
        None => Ok((0..fixed).map(Placement::Fixed).chain(new.iter().copied()).collect()),
    }
}

/// Each row's nearest facility, the first of equals, if any reaches it.
fn nearest_services(study: &Study, placements: &[Placement]) -> Vec<Service> {
    if study.handling_costs_differ() {
        return cheapest_services(study, placements);
    }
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
    let remeasure = study.rounds_down() || study.max_distance().is_some();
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
fn cheapest_services(study: &Study, placements: &[Placement]) -> Vec<Service> {
    let reach = study.reach();
    let cheapest = |row: usize| {
        let offers = (0..).zip(placements).map(|(facility, &at)| {
            let distance = study.distance(at, row);
            let cost = study.rate() * distance + study.site(at).handling_cost;
            let rank = if distance <= reach { (false, cost) } else { (true, distance) };
            (rank, Service { row: row as u32, facility, share: 1.0, distance })
        });
        let best = offers.reduce(|best, next| if next.0 < best.0 { next } else { best })?.1;
        best.distance.is_finite().then_some(best)
    };
    (0..study.weights().len()).filter_map(cheapest).collect()
}

fn check_shares(study: &Study, services: &[Service]) -> Result<(), Breach> {
    let mut rows = services.chunk_by(|a, b| a.row == b.row).peekable();
    let is_wrong = |&row: &usize| match rows.next_if(|parts| parts[0].row as usize == row) {
        None => study.has_demand(row),
        Some([whole]) => whole.share != 1.0,
        Some(parts) => {
            let total: f64 = parts.iter().map(|part| part.share).sum();
            !(study.splits()
                && (total - 1.0).abs() <= 1e-12
                && parts.iter().all(|part| part.share > 0.0)
                && parts.is_sorted_by(|a, b| a.facility < b.facility))
        }
    };
    (0..study.weights().len()).find(is_wrong).map_or(Ok(()), |row| Err(Breach::Shares(row)))
}

fn check_distances(study: &Study, services: &[Service]) -> Result<(), Breach> {
    let (reach, allowed) = (study.reach().min(f64::MAX), study.far_weight());
    let mut far_weight = 0.0;
    for service in services.iter().filter(|service| service.distance > reach) {
        let row = service.row as usize;
        if service.distance.is_infinite() || (allowed.is_none() && study.has_demand(row)) {
            return Err(Breach::Distance(row));
        }
        far_weight += service.share * study.weights()[row];
    }
    let within = far_weight <= allowed.unwrap_or(0.0) * (1.0 + Study::ROUNDING);
    if within { Ok(()) } else { Err(Breach::ServiceLevel) }
}
