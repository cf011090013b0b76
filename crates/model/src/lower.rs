//! From the user's terms to the solvers'.

use pmedian_study::geom::Demand;
use pmedian_study::terms::{Allowance, SiteTerms, Terms};
use pmedian_study::{Distances, Objective, Site, SiteCount, Study};

use crate::{Costs, Limit, Model, Rows, Ruler, Side, SiteOption, Tier, Unserved};

impl<'a> Model<'a> {
    /// Lowers a study. On roads this finds the shortest paths, unless they are known.
    ///
    /// Coverage becomes a cost: nothing for what is served, and 1 for each unit of weight that is
    /// not. The longest distance is no cost, so a model of such a study has its limits and costs.
    pub fn lower(study: &'a Study) -> Self {
        let &Terms {
            ref fixed,
            ref candidates,
            anywhere,
            ref distances,
            round_down,
            rate,
            split,
            objective,
            ref unserved_costs,
            budget,
            ref site_counts,
            ref excluded,
            // These are read through the study's own methods.
            rows: _,
            loads: _,
            max_distance: _,
            service_level: _,
            tiers: _,
            // It is part of the factor.
            plane_unit: _,
        } = study.terms();
        let covers = objective == Objective::Coverage;
        let (rate, unserved) = match unserved_costs {
            _ if covers => (1.0, Unserved::Weight),
            Some(costs) => (rate, Unserved::Priced(costs)),
            None => (rate, Unserved::Barred),
        };
        let demand = study.demand();
        let limit = |distance| Limit { distance, slack: study.slack_at(distance) };
        let tier = |Allowance { distance, far_weight }| Tier { limit: limit(distance), far_weight };
        let option = |site: &Site| site_option(site, (!covers).then_some(rate));
        let sides = budget.zip(candidates.as_deref()).map(|(budget, all)| within(budget, all));
        Self {
            study,
            rows: Rows {
                demand,
                weights: study.weights(),
                total_weight: study.total_weight(),
                loads: study.loads(),
                rate,
                split,
                unserved,
            },
            sites: fixed.iter().chain(candidates.iter().flatten()).map(option).collect(),
            fixed: fixed.len(),
            anywhere: candidates.is_none().then(|| option(&anywhere)),
            most_anywhere: budget
                .filter(|_| anywhere.opening_cost > 0.0)
                .map(|budget| (budget * crate::ROOM / anywhere.opening_cost) as usize),
            has_capacity: study.has_capacity(),
            shares_may_pay: study.shares_may_pay(),
            has_whole_costs: has_whole_costs(study),
            costs: Costs {
                table: study.table(),
                follows_map: !matches!(distances, Distances::Table(_)),
                factor: if let Distances::Straight(factor) = *distances { factor } else { 1.0 },
                round_down,
                ruler: Ruler::new(distances, demand.map(Demand::metric), round_down),
                slope: f64::from(!covers),
                limit: study.limit().map(limit),
            },
            tiers: study.allowances().into_iter().map(tier).collect(),
            sides: (sides.into_iter().chain(site_counts.iter().flat_map(counted)))
                .chain(
                    excluded
                        .iter()
                        .map(|set| other_than(set, candidates.as_ref().map_or(0, Vec::len))),
                )
                .collect(),
        }
    }
}

/// With no `rate`, the site's costs do not count.
fn site_option(site: &Site, rate: Option<f64>) -> SiteOption {
    let SiteTerms { position, opening_cost, capacity, handling_cost } = site.terms();
    SiteOption {
        position: position.unwrap_or_default(),
        opening_cost: rate.map_or(0.0, |_| opening_cost),
        surcharge: rate.map_or(0.0, |rate| handling_cost / rate),
        capacity: capacity.unwrap_or(f64::INFINITY),
    }
}

/// The constraint of a budget.
fn within(budget: f64, candidates: &[Site]) -> Side {
    let costs = || candidates.iter().map(|site| site.opening_cost);
    let (sum, count) = costs()
        .filter(|&cost| cost > 0.0 && cost <= budget)
        .fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
    let least = || costs().filter(|&cost| cost > 0.0).reduce(f64::min).unwrap_or(1.0);
    let unit = if count > 0.0 { sum / count } else { least() };
    let limit = budget / unit;
    // One that can never open needs no greater coefficient than shows that.
    let member = |(index, cost): (u32, f64)| (index, (cost / unit).min(2.0 * limit + 1.0));
    Side { members: (0..).zip(costs()).map(member).collect(), limit, unit }
}

/// The constraints of a count's upper end and of its lower, where those bind.
fn counted(SiteCount { candidates, open, .. }: &SiteCount) -> impl Iterator<Item = Side> {
    let side = |sign: f64, count: usize| Side {
        members: candidates.iter().map(|&index| (index as u32, sign)).collect(),
        limit: sign * count as f64,
        unit: 1.0,
    };
    let most = (*open.end() < candidates.len()).then(|| side(1.0, *open.end()));
    most.into_iter().chain((*open.start() > 0).then(|| side(-1.0, *open.start())))
}

/// The constraint that some candidate of a set is shut, or some other is open.
fn other_than(set: &[usize], candidates: usize) -> Side {
    let member = |index| (index as u32, if set.binary_search(&index).is_ok() { 1.0 } else { -1.0 });
    Side {
        members: (0..candidates).map(member).collect(),
        limit: set.len() as f64 - 1.0,
        unit: 1.0,
    }
}

fn has_whole_costs(study: &Study) -> bool {
    let is_whole = |amount: f64| amount.fract() == 0.0;
    let weights = || study.weights().iter().copied();
    if study.objective() == Objective::Coverage {
        return weights().all(is_whole);
    }
    let mut sites = study.fixed().iter().chain(study.candidates().unwrap_or_default());
    let pays_by_weight = study.has_handling_cost() || study.may_leave_unserved();
    sites.all(|site| is_whole(site.opening_cost) && is_whole(site.handling_cost))
        && study.unserved_costs().unwrap_or_default().iter().all(|&cost| is_whole(cost))
        && weights().all(|weight| is_whole(study.rate() * weight))
        && (!pays_by_weight || weights().all(is_whole))
}
