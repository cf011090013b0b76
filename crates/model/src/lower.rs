//! From the user's terms to the solvers'.

use pmedian_study::geom::Demand;
use pmedian_study::terms::{Allowance, SiteTerms, Terms};
use pmedian_study::{Distances, Objective, Site, SiteCount, Study};

use crate::{Border, Costs, Limit, Model, Rows, Ruler, Side, SiteOption, Supply, Tier, Unserved};

impl<'a> Model<'a> {
    /// Lowers a study. On roads this finds the shortest paths, unless they are known.
    ///
    /// Coverage becomes a cost: nothing for what is served, and 1 for each unit of weight that is
    /// not. The longest distance is no cost, so a model of such a study has its limits and costs.
    /// The costs of lanes take the place of distances, less the lanes that pass the limit.
    pub fn lower(study: &'a Study) -> Self {
        let &Terms {
            ref fixed,
            ref candidates,
            anywhere,
            ref areas,
            ref distances,
            round_down,
            rate,
            split,
            objective,
            ref unserved_costs,
            budget,
            ref site_counts,
            ref excluded,
            max_new,
            ref lane_costs,
            // These are read through the study's own methods.
            also_anywhere: _,
            sources: _,
            inbound: _,
            inbound_rate: _,
            rows: _,
            loads: _,
            max_distance: _,
            service_level: _,
            tiers: _,
            // It is part of the factor.
            plane_unit: _,
        } = study.terms();
        let covers = objective == Objective::Coverage;
        let (has_lanes, is_anywhere) = (lane_costs.is_some(), study.places_anywhere());
        let rate = if has_lanes { 1.0 } else { rate };
        let (rate, unserved) = match unserved_costs {
            _ if covers => (1.0, Unserved::Weight),
            Some(costs) => (rate, Unserved::Priced(costs)),
            None => (rate, Unserved::Barred),
        };
        let demand = study.demand();
        let region = areas.region().filter(|_| is_anywhere);
        let limit = |distance| Limit { distance, slack: study.slack_at(distance) };
        let tier = |Allowance { distance, far_weight }| Tier { limit: limit(distance), far_weight };
        let counted_rate = (!covers).then_some(rate);
        let supply = Supply::lower(study, counted_rate);
        let option = |(number, site): (usize, &Site)| {
            let option = site_option(site, counted_rate);
            let surcharge = option.surcharge + supply.surcharge(study.placement(number));
            SiteOption { surcharge, ..option }
        };
        let listed = candidates.as_deref().unwrap_or_default();
        let closing_costs = listed.iter().filter_map(|site| site.closing_cost.filter(|_| !covers));
        let spent = budget.filter(|_| candidates.is_some()).map(|it| within(it, listed, anywhere));
        let new = max_new.filter(|_| !is_anywhere).map(|most| at_most_new(most, listed));
        let affordable = budget
            .filter(|_| anywhere.opening_cost > 0.0)
            .map(|budget| (budget * crate::ROOM / anywhere.opening_cost) as usize);
        let measured = Some(distances).filter(|_| !has_lanes);
        let round_down = round_down && !has_lanes;
        let ruler = Ruler::new(measured, demand.map(Demand::metric), round_down);
        let most = [
            affordable,
            max_new.filter(|_| is_anywhere),
            region.filter(|it| it.is_empty()).map(|_| 0),
        ];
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
            sites: fixed.iter().chain(listed).enumerate().map(option).collect(),
            fixed: fixed.len(),
            anywhere: is_anywhere.then(|| site_option(&anywhere, counted_rate)),
            most_anywhere: most.into_iter().flatten().min(),
            border: region.map(|region| Border { region, ruler }),
            barred: study.barred_candidates(),
            closing_cost: closing_costs.fold(0.0, |sum, cost| sum + cost),
            supply,
            has_capacity: study.has_capacity() || study.has_min_load(),
            has_min_load: study.has_min_load(),
            shares_may_pay: study.shares_may_pay(),
            has_whole_costs: has_whole_costs(study),
            costs: Costs {
                table: study.usable_lanes().or_else(|| study.table()),
                has_lanes: has_lanes && !covers,
                follows_map: !matches!(measured, Some(Distances::Table(_)) | None),
                factor: if let Some(&Distances::Straight(factor)) = measured {
                    factor
                } else {
                    1.0
                },
                round_down,
                ruler,
                slope: f64::from(!covers),
                limit: study.limit().filter(|_| covers || !has_lanes).map(limit),
            },
            tiers: study.allowances().into_iter().map(tier).collect(),
            sides: (spent.into_iter().chain(site_counts.iter().flat_map(counted)))
                .chain(excluded.iter().map(|set| other_than(set, listed.len())))
                .chain(areas.barred().into_iter().flat_map(counted))
                .chain(new)
                .collect(),
        }
    }
}

/// With no `rate`, the site's costs do not count.
fn site_option(site: &Site, rate: Option<f64>) -> SiteOption {
    let SiteTerms { position, opening_cost, capacity, handling_cost, min_load, closing_cost } =
        site.terms();
    SiteOption {
        position: position.unwrap_or_default(),
        opening_cost: rate.map_or(0.0, |_| opening_cost - closing_cost.unwrap_or(0.0)),
        min_load,
        surcharge: rate.map_or(0.0, |rate| handling_cost / rate),
        capacity: capacity.unwrap_or(f64::INFINITY),
    }
}

/// The constraint of a budget.
fn within(budget: f64, candidates: &[Site], anywhere: Site) -> Side {
    let costs = || candidates.iter().chain([&anywhere]).map(|site| site.opening_cost);
    let (sum, count) = costs()
        .filter(|&cost| cost > 0.0 && cost <= budget)
        .fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
    let least = || costs().filter(|&cost| cost > 0.0).reduce(f64::min).unwrap_or(1.0);
    let unit = if count > 0.0 { sum / count } else { least() };
    let limit = budget / unit;
    // One that can never open needs no greater coefficient than shows that.
    let coefficient = |cost: f64| (cost / unit).min(2.0 * limit + 1.0);
    let members = (0..candidates.len() as u32).zip(costs().map(coefficient)).collect();
    Side { members, anywhere: coefficient(anywhere.opening_cost), limit, unit }
}

/// The constraint on the candidates that are not open today.
fn at_most_new(most: usize, candidates: &[Site]) -> Side {
    let new = (0..).zip(candidates).filter(|(_, site)| site.closing_cost.is_none());
    Side::counting(new.map(|(index, _)| (index, 1.0)), most.min(candidates.len()) as f64)
}

/// The constraints of a count's upper end and of its lower, where those bind.
fn counted(SiteCount { candidates, open, .. }: &SiteCount) -> impl Iterator<Item = Side> {
    let side = |sign: f64, count: usize| {
        Side::counting(candidates.iter().map(|&index| (index as u32, sign)), sign * count as f64)
    };
    let most = (*open.end() < candidates.len()).then(|| side(1.0, *open.end()));
    most.into_iter().chain((*open.start() > 0).then(|| side(-1.0, *open.start())))
}

/// The constraint that some candidate of a set is shut, or some other is open.
fn other_than(set: &[usize], candidates: usize) -> Side {
    let member = |index| (index as u32, if set.binary_search(&index).is_ok() { 1.0 } else { -1.0 });
    Side::counting((0..candidates).map(member), set.len() as f64 - 1.0)
}

impl Side {
    fn counting(members: impl Iterator<Item = (u32, f64)>, limit: f64) -> Self {
        Self { members: members.collect(), anywhere: 0.0, limit, unit: 1.0 }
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
    let costs =
        |site: &Site| [site.opening_cost, site.handling_cost, site.closing_cost.unwrap_or(0.0)];
    sites.all(|site| costs(site).into_iter().all(is_whole))
        && study.sources().is_empty()
        && study.lane_costs().is_none()
        && study.unserved_costs().unwrap_or_default().iter().all(|&cost| is_whole(cost))
        && weights().all(|weight| is_whole(study.rate() * weight))
        && (!pays_by_weight || weights().all(is_whole))
}
