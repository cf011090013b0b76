//! The sources' part in the bound, where they have capacities or opening costs.
//!
//! Each site pays a *premium* on the weight that it serves, beyond the cost from its cheapest
//! source. A source then earns like a site whose points are the sites: a knapsack of what their
//! premiums exceed its own by, less its opening cost.

use pmedian_core::{LANES, Quad};
use pmedian_model::{Model, ROOM};

use crate::branch::{Branch, Quota, Region, State};
use crate::instance::Instance;
use crate::knapsack;
use crate::node::Node;
use crate::ruler::LOWERED;

/// A share this near a whole number is whole.
const WHOLE: f64 = 0.02;
/// The single sources that are offered as branches.
const SINGLES: usize = 2;

/// Weights are counted by their rates, in working units. It is empty unless the sources are shared.
#[derive(Default, Clone)]
pub(crate) struct Sources {
    pub(crate) capacities: Vec<f64>,
    pub(crate) opening_costs: Vec<f64>,
    /// For each site of the model, the most that it can serve.
    pub(crate) throughputs: Vec<f64>,
    /// For each site, the premium at which each source breaks even.
    pub(crate) premiums: Vec<Vec<f64>>,
}

impl Sources {
    pub(crate) fn new(model: &Model, scale: f64) -> Self {
        let (Model { rows, supply, sites, .. }, unit) = (model, model.rows.rate * scale * ROOM);
        if !supply.is_shared {
            return Self::default();
        }
        let weighed = rows.weights.iter().zip(rows.loads).filter(|(weight, _)| **weight > 0.0);
        let lightest = weighed.map(|(weight, load)| load / weight).fold(f64::INFINITY, f64::min);
        let throughput = |capacity: f64| unit * (capacity / lightest).min(rows.total_weight);
        Self {
            capacities: supply.sources.iter().map(|source| unit * source.capacity).collect(),
            opening_costs: supply.sources.iter().map(|it| scale * it.opening_cost).collect(),
            throughputs: sites.iter().map(|site| throughput(site.capacity)).collect(),
            premiums: (0..sites.len()).map(|site| supply.premiums(model.placement(site))).collect(),
        }
    }

    /// A source that costs nothing to open is open from the root on.
    pub(crate) fn first_states(&self) -> Vec<State> {
        let state = |&cost: &f64| if cost > 0.0 { State::Undecided } else { State::Open };
        self.opening_costs.iter().map(state).collect()
    }

    /// Premiums at which each source would pay for itself if it were full.
    pub(crate) fn first_premiums(&self) -> Vec<f64> {
        let most = self.throughputs.iter().sum::<f64>();
        let least = |premiums: &Vec<f64>| {
            let sources = premiums.iter().zip(self.opening_costs.iter().zip(&self.capacities));
            let offers = sources.map(|(premium, (cost, room))| premium + cost / room.min(most));
            Some(offers.fold(f64::INFINITY, f64::min)).filter(|it| it.is_finite()).unwrap_or(0.0)
        };
        self.premiums.iter().map(least).collect()
    }
}

/// What the quotas pay for opening a source, and the size of that.
pub(crate) fn bonus(quotas: &[Quota], multipliers: &[f64], source: usize) -> (f64, f64) {
    let paying =
        quotas.iter().zip(multipliers).filter(|(quota, _)| quota.region.has_source(source));
    paying.fold((0.0, 0.0), |(sum, size), (quota, mu)| (sum + quota.sign * mu, size + mu.abs()))
}

/// A ceiling on what the sources earn under a node's dual.
pub(crate) fn earnings(instance: &Instance, node: &Node) -> f64 {
    let Sources { capacities, opening_costs, throughputs, premiums } = &instance.sources;
    let paid = &node.dual.premiums;
    let quads = |of: &dyn Fn(usize) -> f64| {
        let mut quads = vec![Quad::default(); paid.len().div_ceil(LANES)];
        (0..paid.len()).for_each(|site| quads.as_flattened_mut()[site] = of(site));
        quads
    };
    let loads = quads(&|site| throughputs[site]);
    let earnings = |source: usize| {
        let gain = |site: usize| {
            // The margin covers the rounding of the surcharge that both premiums are measured from.
            let margin = instance.margin_rate * (paid[site] + instance.model.sites[site].surcharge);
            let gain = paid[site] + margin - premiums[site][source] * LOWERED;
            if paid[site] > 0.0 { gain.max(0.0) * throughputs[site] } else { 0.0 }
        };
        let room = capacities[source].min(2.0 * throughputs.iter().sum::<f64>());
        let value = knapsack::fractional(&quads(&gain), &loads, room, 0.0, 0.0).value;
        let (bonus, size) = bonus(&node.quotas, &node.dual.multipliers, source);
        let cost = opening_costs[source];
        let earnings = value + bonus - cost + instance.margin_rate * (value + size + cost);
        match node.sources[source] {
            State::Undecided => earnings.max(0.0),
            State::Open => earnings,
            State::Shut => 0.0,
        }
    };
    (0..node.sources.len()).map(earnings).sum()
}

/// The sources that the fractional solution has most of, as many as it has in all.
pub(crate) fn round(node: &Node) -> Vec<usize> {
    let shares = &node.source_shares;
    let mut sources: Vec<usize> = (0..shares.len()).collect();
    sources.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    sources.truncate(shares.iter().sum::<f64>().round() as usize);
    sources
}

/// Branches on the number of open sources, and on those that are most in doubt. A share that is
/// within `WHOLE` of a whole number counts only if `is_fine`.
pub(crate) fn branches(instance: &Instance, node: &Node, is_fine: bool) -> Vec<Branch> {
    let (shares, least) = (&node.source_shares, if is_fine { -1.0 } else { WHOLE });
    let doubt = |share: f64| (share - share.round()).abs();
    let mut undecided: Vec<usize> = (0..shares.len()).collect();
    undecided.retain(|&source| node.sources[source] == State::Undecided);
    let total: f64 = undecided.iter().map(|&source| shares[source]).sum();
    let region = Region::Sources(undecided.iter().map(|&source| source as u32).collect());
    let is_new = [false, true]
        .iter()
        .all(|&it| !node.quotas.contains(&Quota::new(&region, total as usize, it)));
    let in_all = (undecided.len() > 1 && doubt(total) > 2.0 * WHOLE && is_new)
        .then_some(Branch::Count(region, total as usize));

    let stake = |&source: &usize| doubt(shares[source]) * instance.sources.opening_costs[source];
    undecided.retain(|&source| doubt(shares[source]) > least);
    undecided.sort_by(|a, b| stake(b).total_cmp(&stake(a)));
    in_all.into_iter().chain(undecided.into_iter().take(SINGLES).map(Branch::Source)).collect()
}
