//! From the user's terms to the solvers'.

use pmedian_study::geom::Demand;
use pmedian_study::terms::{SiteTerms, Terms};
use pmedian_study::{Distances, Site, Study};

use crate::{Costs, Limit, Model, Rows, Ruler, SiteOption, Tier};

impl<'a> Model<'a> {
    /// Lowers a study. On roads this finds the shortest paths, unless they are known.
    pub fn lower(study: &'a Study) -> Self {
        let &Terms {
            ref fixed,
            ref candidates,
            anywhere,
            ref distances,
            round_down,
            rate,
            split,
            max_distance,
            service_level,
            // These are read through the study's own methods.
            rows: _,
            loads: _,
            // It is part of the factor.
            plane_unit: _,
        } = study.terms();
        let (demand, total_weight) = (study.demand(), study.total_weight());
        let (weights, loads) = (study.weights(), study.loads());
        let limit = max_distance.map(|distance| Limit { distance, slack: study.distance_slack() });
        let option = |site: &Site| site_option(site, rate);
        Self {
            study,
            rows: Rows { demand, weights, total_weight, loads, rate, split },
            sites: fixed.iter().chain(candidates.iter().flatten()).map(option).collect(),
            fixed: fixed.len(),
            anywhere: candidates.is_none().then(|| option(&anywhere)),
            has_capacity: study.has_capacity(),
            has_whole_costs: has_whole_costs(study),
            costs: Costs {
                table: study.table(),
                follows_map: !matches!(distances, Distances::Table(_)),
                factor: if let Distances::Straight(factor) = *distances { factor } else { 1.0 },
                round_down,
                ruler: Ruler::new(distances, demand.map(Demand::metric), round_down),
                limit: limit.filter(|_| service_level.is_none()),
            },
            tier: limit
                .zip(study.far_weight())
                .map(|(limit, far_weight)| Tier { limit, far_weight }),
        }
    }
}

fn site_option(site: &Site, rate: f64) -> SiteOption {
    let SiteTerms { position, opening_cost, capacity, handling_cost } = site.terms();
    SiteOption {
        position: position.unwrap_or_default(),
        opening_cost,
        surcharge: handling_cost / rate,
        capacity: capacity.unwrap_or(f64::INFINITY),
    }
}

fn has_whole_costs(study: &Study) -> bool {
    let is_whole = |amount: f64| amount.fract() == 0.0;
    let mut sites = study.fixed().iter().chain(study.candidates().unwrap_or_default());
    let weights = || study.weights().iter().copied();
    sites.all(|site| is_whole(site.opening_cost) && is_whole(site.handling_cost))
        && weights().all(|weight| is_whole(study.rate() * weight))
        && (!study.has_handling_cost() || weights().all(is_whole))
}
