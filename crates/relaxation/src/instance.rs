//! A model as the bound sees it: its points, and its costs scaled to about 1.

use std::sync::Arc;

use pmedian_core::Quad;
use pmedian_model::{Model, ROOM, Tier};
use pmedian_study::{Count, Placement, Plan};

use crate::branch::Quota;
use crate::links::Links;
use crate::points::Points;
use crate::ruler::{self, Ruler};
use crate::sources::Sources;

/// Where more than a price limit is needed, the rows that go unserved are served by this site, from
/// beyond every tier.
pub(crate) const NOBODY: Placement = Placement::Fixed(usize::MAX);

/// With sites anywhere, the most rows that are singled out: for each facility, and in all.
const FEW_ROWS: usize = 32;
const MOST_ROWS: usize = 2000;

/// What it costs to open a site, in working units, and how much load it takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SiteCosts {
    pub(crate) opening_cost: f64,
    /// Infinite if there is no limit.
    pub(crate) capacity: f64,
    pub(crate) min_load: f64,
}

#[derive(Clone)]
pub(crate) struct Instance<'a> {
    pub(crate) model: Model<'a>,
    pub(crate) count: Count,
    pub(crate) points: Points,
    pub(crate) ruler: Arc<dyn Ruler>,
    /// The working cost of a unit of the study's: a power of two, so nothing is rounded.
    pub(crate) scale: f64,
    /// If any plan exists, one costs no more than this.
    pub(crate) dearest: f64,
    /// Each point's part of a plan's cost, roughly. It sets the scale of its price.
    pub(crate) sizes: Vec<f64>,
    /// What each point pays in any plan, and the sum of those. The scales leave that part out.
    pub(crate) floors: Vec<f64>,
    pub(crate) total_floor: f64,
    /// No price need pass what its point pays unserved, or at a fixed site with no limits.
    pub(crate) price_limits: Vec<Quad>,
    /// The fixed sites that the price limits do not stand for.
    pub(crate) earning_fixed: Vec<Placement>,
    /// For each tier, the sum of the rates that may be beyond it.
    pub(crate) far_allowances: Vec<f64>,
    /// The constraints on the open sites that hold from the root on.
    pub(crate) sides: Vec<Quota>,
    /// The working cost of 1, if every plan costs a whole number.
    pub(crate) unit: Option<f64>,
    /// The part of each term's size that is taken off for rounding.
    pub(crate) margin_rate: f64,
    pub(crate) heaviest_load: f64,
    pub(crate) total_load: f64,
    pub(crate) sources: Sources,
    /// Whether rows go whole but have equal loads, so that a capacity is a number of rows. Shares
    /// then gain nothing over whole rows, and the fractional knapsack is exact.
    pub(crate) counts_rows: bool,
    /// Whether sites go anywhere, and whole rows are few enough for knapsacks and branches of their own.
    pub(crate) singles_out_rows: bool,
    /// The same for split rows under a capacity, which branches cut into [parts](crate::parts).
    pub(crate) divides_rows: bool,
}

impl<'a> Instance<'a> {
    /// A `plan` helps to order the rows and to scale the costs.
    pub(crate) fn new(model: Model<'a>, count: Count, plan: Option<&Plan>) -> Self {
        let (longest, whole_distances) = survey_distances(&model);
        let carried = model.costs.slope * longest.max(model.dearest_lane());
        let transport =
            model.rows.total_rate() * (carried + model.surcharges()[1] + model.dearest_supply());
        let dearest = transport + model.rows.total_unserved_cost() + most_opening(&model, count);
        let reference = plan.filter(|_| !model.is_coverage()).map_or(dearest, Plan::loss);
        let exponent = if reference > 0.0 { libm::ilogb(reference).clamp(-600, 600) } else { 0 };
        let scale = libm::scalbn(1.0, -exponent);

        let points = Points::new(&model, plan, scale);
        let is_shared = model.shares_may_pay && model.rows.split;
        let unit = (whole_distances || model.is_coverage())
            && model.has_whole_costs
            && !is_shared
            && reference < 1e14;
        // Whole rows of whole weight can use only a whole allowance.
        let is_whole =
            !model.rows.split && model.rows.weights.iter().all(|weight| weight.fract() == 0.0);
        let usable = |weight: f64| if is_whole { (weight * ROOM).floor() } else { weight };
        let far_rate = |tier: &Tier| usable(tier.far_weight) * model.rows.rate * scale * ROOM;
        let is_coupled = !model.tiers.is_empty() || model.has_min_load || model.supply.is_shared;
        let nobody = (model.rows.may_go_unserved() && is_coupled).then_some(NOBODY);
        let ruler = ruler::of(&model, &points);
        let mut floors = ruler.floors(&model, &points);
        let unserved_costs = points.unserved_costs.as_flattened();
        floors.iter_mut().zip(unserved_costs).for_each(|(floor, &most)| *floor = floor.min(most));
        let facilities = match count {
            Count::Exactly(p) => p,
            Count::Free => plan.map_or(points.len(), |plan| plan.facilities().len()),
        };
        let has_few_rows = !(model.is_listed() || model.has_min_load || model.supply.is_shared)
            && points.len() <= (FEW_ROWS * facilities).min(MOST_ROWS);
        let mut instance = Self {
            count,
            ruler,
            total_floor: floors.iter().sum(),
            floors,
            scale,
            dearest: dearest * scale,
            sizes: sizes(&model, &points.rows),
            price_limits: nobody
                .map_or_else(|| points.unserved_costs.clone(), |_| points.quads(|_| f64::INFINITY)),
            earning_fixed: (0..model.fixed).map(Placement::Fixed).chain(nobody).collect(),
            far_allowances: model.tiers.iter().map(far_rate).collect(),
            sides: Quota::sides(&model, count),
            unit: unit.then_some(scale),
            margin_rate: 2e-10 + 8.0 * model.rows.count() as f64 * f64::EPSILON,
            heaviest_load: model.rows.loads.iter().copied().fold(0.0, f64::max),
            total_load: model.rows.loads.iter().sum(),
            sources: Sources::new(&model, scale),
            counts_rows: counts_rows(&model),
            singles_out_rows: has_few_rows && !model.rows.split,
            divides_rows: has_few_rows && model.rows.split && model.has_capacity,
            points,
            model,
        };
        if instance.is_uncoupled() {
            instance.limit_prices(instance.model.fixed);
        }
        instance
    }

    /// Replaces the first few earning fixed sites, which have no capacity, by limits on the prices,
    /// under which they earn nothing.
    pub(crate) fn limit_prices(&mut self, sites: usize) {
        let (mut limits, mut links) = (self.price_limits.clone(), Links::default());
        let reaches = self.ruler.reaches(&self.model, &self.price_limits);
        for site in self.earning_fixed.drain(..sites) {
            self.ruler.link(&self.model, site, &self.price_limits, &reaches, &mut links);
            for (point, cost) in links.iter() {
                let limit = &mut limits.as_flattened_mut()[point];
                *limit = limit.min(cost);
            }
        }
        self.price_limits = limits;
    }

    /// How many sites are listed: the candidates, and after them the fixed sites that earn.
    pub(crate) fn listed(&self) -> usize {
        self.model.candidates().len() + self.earning_fixed.len()
    }

    /// One of the [listed](Self::listed) sites.
    pub(crate) fn placement(&self, site: usize) -> Placement {
        let fixed = site.checked_sub(self.model.candidates().len());
        fixed.map_or(Placement::Candidate(site), |index| self.earning_fixed[index])
    }

    /// A listed site's index in the model.
    pub(crate) fn number(&self, site: Placement) -> Option<usize> {
        match site {
            Placement::Fixed(index) if site != NOBODY => Some(index),
            Placement::Candidate(index) => Some(self.model.fixed + index),
            _ => None,
        }
    }

    /// The number of new facilities, unless it is free.
    pub(crate) fn new_sites(&self) -> Option<usize> {
        match self.count {
            Count::Exactly(p) => Some(p - self.model.fixed),
            Count::Free => None,
        }
    }

    /// With sites anywhere, the most new facilities that a plan cheaper than `cost` can need.
    pub(crate) fn most_new_sites(&self, cost: f64) -> f64 {
        let (site, scale) = (self.model.new_site(), self.scale);
        let (opening_cost, capacity) = (site.opening_cost * scale, site.capacity);
        let shares_rows = self.model.rows.split && capacity.is_finite();
        let useful = if shares_rows { f64::INFINITY } else { most_useful(&self.model) as f64 };
        let affordable = (cost / opening_cost * (1.0 + 1e-12)).floor();
        let allowed = self.model.most_anywhere.map_or(f64::INFINITY, |most| most as f64);
        self.new_sites().map_or(affordable.min(useful).min(allowed), |new| allowed.min(new as f64))
    }

    pub(crate) fn terms(&self, placement: Placement) -> SiteCosts {
        if placement == NOBODY {
            return SiteCosts { opening_cost: 0.0, capacity: f64::INFINITY, min_load: 0.0 };
        }
        let site = self.number(placement).map_or(self.model.new_site(), |it| self.model.sites[it]);
        let capacity = site.capacity * ROOM;
        let capacity = match self.counts_rows {
            true => (capacity / self.heaviest_load).floor() * self.heaviest_load * ROOM,
            false => capacity,
        };
        SiteCosts {
            opening_cost: site.opening_cost * self.scale,
            capacity,
            min_load: site.min_load / ROOM,
        }
    }

    /// Whether each row is served with no regard to the others: no limit on a load or a source, and no tier.
    pub(crate) fn is_uncoupled(&self) -> bool {
        !self.model.has_capacity && self.far_allowances.is_empty() && !self.model.supply.is_shared
    }

    /// The masters' variable for each tier is its price times this, so that its slope is about 1.
    pub(crate) fn far_scales(&self, facilities: f64) -> Vec<f64> {
        let mean_rate =
            || self.points.rates.as_flattened().iter().sum::<f64>() / self.points.len() as f64;
        let scale = |allowance: &f64| (allowance / facilities.sqrt()).max(mean_rate());
        self.far_allowances.iter().map(scale).collect()
    }

    /// What a closing cost counts for in the size of a sum. It may dwarf a plan's cost, and is
    /// rounded only once for each site.
    pub(crate) fn closing_size(&self, cost: f64) -> f64 {
        let rounding = 16.0 * (self.model.sites.len() + 8) as f64 * f64::EPSILON;
        cost * (rounding / self.margin_rate).min(1.0)
    }

    /// A ceiling on what a candidate earns beyond the level.
    pub(crate) fn excess(&self, earnings: f64, level: f64) -> f64 {
        earnings - level + self.margin_rate * level.abs()
    }

    /// A ceiling on the level for each new facility.
    pub(crate) fn paid_at(&self, level: f64) -> f64 {
        self.new_sites().unwrap_or(0) as f64 * (level + self.margin_rate * level.abs())
    }

    /// Whether rows go whole, and that may cost more than shares.
    pub(crate) fn packs(&self) -> bool {
        self.model.shares_may_pay && !self.model.rows.split && !self.counts_rows && !self.tears()
    }

    /// The same where a site's knapsack cannot take them whole, and only [branches](crate::services) do.
    pub(crate) fn tears(&self) -> bool {
        let model = &self.model;
        model.is_listed() && !model.rows.split && (model.has_min_load || model.supply.is_shared)
    }

    /// How many sites' passes over their points make a task worth a thread.
    pub(crate) fn sites_per_task(&self) -> usize {
        (20_000 / self.points.blocks()).clamp(8, 256)
    }
}

fn counts_rows(model: &Model) -> bool {
    let mut loads = model.rows.loads.iter().filter(|&&load| load > 0.0);
    let are_equal = loads.next().is_some_and(|load| loads.all(|other| other == load));
    are_equal
        && model.is_listed()
        && model.has_capacity
        && !model.rows.split
        && model.tiers.is_empty()
        && !model.has_min_load
        && !model.supply.is_shared
}

fn sizes(model: &Model, rows: &[u32]) -> Vec<f64> {
    let (weights, loads, total_weight) =
        (model.rows.weights, model.rows.loads, model.rows.total_weight);
    let total_load = if model.has_capacity { loads.iter().sum() } else { f64::INFINITY };
    // A row however light may need a facility of its own to be within reach.
    let may_be_dear =
        model.has_capacity || model.inner_limit().is_some() || model.costs.table.is_some();
    let least = if may_be_dear { 0.02 / rows.len() as f64 } else { 0.0 };
    let size = |&row: &u32| {
        (weights[row as usize] / total_weight).max(loads[row as usize] / total_load).max(least)
    };
    rows.iter().map(size).collect()
}

/// A distance that no row of some cheapest plan passes, and whether all distances are whole.
fn survey_distances(model: &Model) -> (f64, bool) {
    let (longest, whole) = match (model.costs.table, model.rows.demand) {
        (Some(table), _) => {
            let distances = table.columns().iter().flat_map(|column| column.iter());
            distances.fold((0.0, true), |(longest, whole), (_, distance): (usize, f64)| {
                (distance.max(longest), whole && distance == distance as u64 as f64)
            })
        }
        (None, Some(_)) => (model.diameter() + f64::from(u8::from(model.costs.round_down)), false),
        (None, None) => (0.0, false),
    };
    (
        if model.costs.limit.is_some() { model.reach() } else { longest },
        whole || model.costs.round_down,
    )
}

/// The facilities anywhere that can be of use, capacities aside. Where supply costs more at a near
/// one, a split row may use another in each band of the tiers.
fn most_useful(model: &Model) -> usize {
    let may_differ = model.rows.split && !model.supply.sources.is_empty();
    model.rows.count() * if may_differ { model.tiers.len() + 1 } else { 1 }
}

fn most_opening(model: &Model, count: Count) -> f64 {
    let facilities = match count {
        Count::Exactly(p) => p - model.fixed,
        Count::Free => most_useful(model),
    };
    let listed: f64 = model.candidates().iter().map(|site| site.opening_cost).sum();
    let sources: f64 = model.supply.sources.iter().map(|source| source.opening_cost).sum();
    listed + 2.0 * model.closing_cost + sources + model.new_site().opening_cost * facilities as f64
}
