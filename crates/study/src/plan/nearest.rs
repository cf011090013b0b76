//! What each row would choose among open facilities, with no regard to the other rows.

use rayon::prelude::*;

use crate::{Objective, Placement, Service, Study};

/// Up to this many facilities, each row looks at all of them.
const FEW: usize = 16;
/// The fewest rows that are worth a thread.
const GRAIN: usize = 4096;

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
        match lane.unwrap_or(study.rate() * distance) + at_sites[facility as usize] {
            // Under coverage the nearest is best, since it keeps the tiers.
            cost if cost.is_finite() && !is_costed => distance,
            cost => cost,
        }
    };
    let may_differ = (is_costed && study.cheapest_may_be_farther()) || study.lane_costs().is_some();
    let mut services = match may_differ {
        true => {
            let rivals = Rivals::new(study, placements, &at_sites);
            cheapest_services(study, (placements, rivals), reach, unit_cost)
        }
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
    (placements, rivals): (&[Placement], Option<Rivals>),
    reach: f64,
    unit_cost: impl Fn(&Service) -> f64 + Sync,
) -> Vec<Service> {
    let all: Vec<_> = (0..placements.len() as u32).map(|facility| (0.0, facility)).collect();
    let cheapest = |row: usize| {
        let options = rivals.as_ref().map_or(&all[..], |rivals| rivals.of(row));
        let offers = options.iter().filter_map(|&(_, facility)| {
            let distance = study.distance(placements[facility as usize], row);
            let service = Service { row: row as u32, facility, share: 1.0, distance };
            let cost = unit_cost(&service);
            let rank = if distance <= reach {
                (false, cost, facility)
            } else {
                (true, distance, facility)
            };
            (distance.is_finite() && cost.is_finite()).then_some((rank, service))
        });
        Some(offers.reduce(|best, next| if next.0 < best.0 { next } else { best })?.1)
    };
    (0..study.weights().len()).into_par_iter().with_min_len(GRAIN).filter_map(cheapest).collect()
}

/// The facilities that might serve a row more cheaply than its nearest does.
///
/// By the triangle inequality, a row is no nearer to another facility than that is to the row's
/// nearest, less the row's own distance.
struct Rivals {
    /// For each row, its nearest facility, and the highest score that a rival may have.
    rows: Vec<(usize, f64)>,
    /// For each facility, the others by score: what they charge, and the cost of the way between.
    scored: Vec<Vec<(f64, u32)>>,
}

impl Rivals {
    /// There are none unless distances are straight and set the cost, and facilities are many.
    fn new(study: &Study, placements: &[Placement], at_sites: &[f64]) -> Option<Self> {
        let pays =
            placements.len() > FEW && study.table().is_none() && study.lane_costs().is_none();
        let demand = study.demand().filter(|_| pays)?;
        let sites: Vec<_> =
            placements.iter().map(|&at| study.site(at).position).collect::<Option<_>>()?;
        let (found, rate) = (demand.assign(&sites), study.rate());
        let mut highest = vec![0.0_f64; sites.len()];
        let row = |(nearest, distance): (usize, f64)| {
            let way = 2.0 * study.finish(distance) + 3.0 * f64::from(study.rounds_down());
            let most = (rate * way + at_sites[nearest]) * (1.0 + 1e-6);
            highest[nearest] = highest[nearest].max(most);
            (nearest, most)
        };
        let rows = found.sites.into_iter().zip(found.distances).map(row).collect();
        let scored = |(&from, highest): (&_, f64)| {
            let score = |(&to, charge): (&_, &f64)| {
                rate * study.finish(demand.metric().distance(from, to)) + charge
            };
            let mut rivals: Vec<_> = sites
                .iter()
                .zip(at_sites)
                .map(score)
                .zip(0..)
                .filter(|it| it.0 <= highest)
                .collect();
            rivals.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            rivals
        };
        Some(Self { rows, scored: sites.par_iter().zip(highest).map(scored).collect() })
    }

    /// They include the nearest.
    fn of(&self, row: usize) -> &[(f64, u32)] {
        let (nearest, most) = self.rows[row];
        let scored = &self.scored[nearest];
        &scored[..scored.partition_point(|rival| rival.0 <= most)]
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::{Demand, Metric, Point, Unit, seeded_rng};
    use rand::RngExt;

    use super::*;
    use crate::Site;

    #[test]
    fn rivals_hold_the_cheapest_facility() {
        for seed in 0..40 {
            let rng = &mut seeded_rng(seed, &[]);
            let metric = [Metric::Euclidean, Metric::GreatCircle(Unit::Miles)][seed as usize % 2];
            let mut number = || f64::from(rng.random_range(0..40)) / 2.0;
            let demand = Demand::from_rows(metric, (0..200).map(|_| [number(), number(), 1.0]));
            let site = |_| {
                Site::at(Point::new(number(), number()))
                    .with_handling_cost(number().powi(seed as i32 % 3))
            };
            let study =
                Study::builder(demand.unwrap()).candidates((0..3 * FEW).map(site).collect());
            let study = study.rate(2.0).round_down(seed % 4 < 2).build().unwrap();
            let open: Vec<_> = (0..3 * FEW).map(Placement::Candidate).collect();
            let charges: Vec<_> = open.iter().map(|&at| study.site(at).handling_cost).collect();
            let cost = |it: &Service| 2.0 * it.distance + charges[it.facility as usize];
            let rivals = Rivals::new(&study, &open, &charges);
            assert!(rivals.is_some());
            let [quick, plain] =
                [rivals, None].map(|it| cheapest_services(&study, (&open, it), f64::MAX, cost));
            assert_eq!(quick, plain, "seed {seed}");
        }
    }
}
