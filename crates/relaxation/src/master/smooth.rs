//! The master for rows that go to the nearest site or may be split: L-BFGS on a smoothed bound.

use pmedian_core::proof::{Price, TrustRegion};
use pmedian_core::{LANES, Quad, lbfgs, vectorized};
use pmedian_study::Placement;
use rayon::prelude::*;

use super::Mastered;
use super::hinges::{Hinges, Scaled};
use super::objective::{Far, Objective};
use super::selection::Selection;
use super::supply::{Supply, throughput};
use crate::branch::{Quota, State};
use crate::domain::Task;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::{Column, Node, Pace};
use crate::services::Services;

/// The most that a price rises in a round, in its scales.
const MOST_RISE: f64 = 3.0;
/// A round may raise a multiplier to twice its value, and by this many τ more.
const MULTIPLIER_RISE: f64 = 100.0;

/// The load price doubles while the least loads that are lacking cost more than this part of the blur.
const LACKING: f64 = 0.1;

/// What the objective borrows for one round at a node.
struct Setting {
    pool: Vec<Column>,
    tiers: Vec<Far>,
    start: Vec<Quad>,
    region: TrustRegion,
    inverse_widths: Vec<Quad>,
}

impl Setting {
    fn new(task: Task, node: &Node) -> Self {
        let (instance, blocks) = (task.instance, task.instance.points.blocks());
        let mut pool = node.pool.clone();
        pool.sort_by_key(|column| {
            (node.state(column.site) != State::Open, matches!(column.site, Placement::Anywhere(_)))
        });
        let scales = instance.far_scales(task.smoothing.facilities);
        let far = |(&allowance, &scale)| Far { allowance, scale };
        let tiers = instance.far_allowances.iter().zip(&scales).map(far).collect();
        let far = node.dual.far_prices.iter().zip(&scales).map(|(price, scale)| price * scale);
        let premium = |column: &Column| {
            let paid = instance.number(column.site).map_or(0.0, |site| node.dual.premiums[site]);
            paid * throughput(instance, column)
        };
        let premiums = pool.iter().filter(|_| !node.sources.is_empty()).map(premium);
        let others: Vec<f64> =
            far.chain(node.dual.multipliers.iter().copied()).chain(premiums).collect();
        let mut start = node.dual.prices.clone();
        start.resize(blocks + others.len().div_ceil(LANES), Quad::default());
        start[blocks..].as_flattened_mut()[..others.len()].copy_from_slice(&others);
        let region = trust_region(task, node, &others);
        let inverse = |quad: &Quad| quad.map(|width| if width > 0.0 { 1.0 / width } else { 0.0 });
        let inverse_widths = region.widths[..blocks].iter().map(inverse).collect();
        Self { pool, tiers, start, region, inverse_widths }
    }

    fn objective<'a>(&'a self, task: Task<'a>, node: &'a Node) -> Objective<'a> {
        let Self { pool, tiers, region: TrustRegion { widths, limits }, inverse_widths, .. } = self;
        let (instance, points) = (task.instance, &task.instance.points);
        let (blocks, bands) = (points.blocks(), tiers.len() + 1);
        let scaled = |&width: &Quad| Scaled { width, ..Scaled::default() };
        let scaled_load = |point: usize| {
            points.loads.as_flattened()[point] * inverse_widths.as_flattened()[point]
        };
        let counted = |quota: &Quota| {
            let coefficients = pool.iter().map(|column| quota.region.coefficient(column.site));
            (0..).zip(coefficients).filter(|&(_, coefficient)| coefficient != 0.0).collect()
        };
        Objective {
            columns: columns(
                task,
                node,
                pool,
                [&widths[..blocks], &limits[..blocks], inverse_widths],
            ),
            open: pool.partition_point(|column| node.state(column.site) == State::Open),
            opening_costs: pool
                .iter()
                .map(|column| node.dual.terms(instance, column.site).0)
                .collect(),
            selection: Selection::of(task, node),
            quotas: &node.quotas,
            counted: node.quotas.iter().map(counted).collect(),
            tiers,
            rates: &points.rates,
            tau: task.smoothing.tau,
            limits,
            inverse_widths,
            slopes: vec![Quad::default(); bands * blocks],
            scaled: widths[..blocks].iter().map(scaled).collect::<Vec<_>>().repeat(bands),
            loads: match instance.model.has_capacity {
                true => points.quads(scaled_load).repeat(bands),
                false => Vec::new(),
            },
            extras: Vec::new(),
            shares: vec![0.0; pool.len()],
            level: f64::NEG_INFINITY,
            scratch: Vec::new(),
            supply: Supply::new(task, node, pool, inverse_widths),
        }
    }
}

pub(super) fn improve(task: Task, node: &mut Node, steps: usize) -> Mastered {
    let Task { instance, smoothing, monitor, .. } = task;
    let (setting, blocks) = (Setting::new(task, node), instance.points.blocks());
    let mut objective = setting.objective(task, node);
    let (mut x, mut widths) = (setting.start.clone(), setting.region.widths.clone());

    // With few points to a site, the sites' smoothing is the stiffer of the two.
    widths.as_flattened_mut().iter_mut().for_each(|width| *width = width.min(4.0 * smoothing.tau));
    let least_gain = match node.pace {
        Pace::Hasty => 0.4,
        Pace::Usual => 2e-3,
        Pace::Patient => 1e-9,
    };
    let budget =
        lbfgs::Budget { steps, least_gain: least_gain * smoothing.facilities * smoothing.tau };
    let evaluate = |x: &[Quad], gradient: &mut [Quad]| objective.evaluate(x, gradient);
    let last_gain = lbfgs::maximise(evaluate, &mut x, &widths, &budget, monitor);
    objective.level = f64::NEG_INFINITY;
    let constant =
        instance.model.closing_cost * instance.scale - node.dual.load_price * instance.total_load;
    let value = objective.evaluate(&x, &mut widths) + constant;
    let (earned, lacking) = objective.earned();
    let services = match instance.tears() || instance.divides_rows {
        true => services(task, &objective, &setting.pool),
        false => Services::default(),
    };
    let source_shares = objective.supply.shares(node.sources.len());
    let idle_premiums = objective.supply.idle_premiums(instance);
    let Objective { columns, shares, .. } = objective;
    let Setting { mut pool, tiers, region: TrustRegion { limits, .. }, .. } = setting;
    for ((column, terms), &share) in pool.iter_mut().zip(&columns).zip(&shares) {
        (column.share, column.shadow_price) = (share, terms.shadow_price);
    }
    (node.pool, node.source_shares) = (pool, source_shares);

    let set_dual = |node: &mut Node, x: &[Quad]| {
        let others = x[blocks..].as_flattened();
        node.dual.prices.copy_from_slice(&x[..blocks]);
        node.dual.far_prices = others.iter().zip(&tiers).map(|(x, far)| x / far.scale).collect();
        node.dual.multipliers.copy_from_slice(&others[tiers.len()..][..node.quotas.len()]);
        for (site, (premium, &idle)) in
            node.dual.premiums.iter_mut().zip(&idle_premiums).enumerate()
        {
            let is_shut =
                node.states.get(site.wrapping_sub(instance.model.fixed)) == Some(&State::Shut);
            *premium = if is_shut { 0.0 } else { idle };
        }
        for (column, x) in node.pool.iter().zip(&others[tiers.len() + node.quotas.len()..]) {
            let site = instance.number(column.site).filter(|_| !node.sources.is_empty());
            if let Some(site) = site.filter(|&site| instance.sources.throughputs[site] > 0.0) {
                node.dual.premiums[site] = x / instance.sources.throughputs[site];
            }
        }
    };
    set_dual(node, &x);
    let estimate = node.dual.constant(instance, &node.quotas).0 - earned;
    let cap = |point: usize| instance.price_limits.as_flattened()[point];
    let held_back = TrustRegion::confine(&limits, &mut x, cap, &mut node.streaks, u8::MAX);
    set_dual(node, &x);
    let lacks_load = lacking > LACKING * smoothing.blur && estimate < 2.0 * task.target;
    if lacks_load {
        node.dual.raise_load_price(instance, node.dual.load_price);
    }
    let unfinished = last_gain > 5.0 * budget.least_gain;
    Mastered { held_back: held_back || lacks_load, unfinished, estimate, value, services }
}

/// How much of each point each site takes in the last evaluation.
fn services(task: Task, objective: &Objective, pool: &[Column]) -> Services {
    let (points, market) = (&task.instance.points, objective.market());
    let mut services = Services::new(points.len());
    let columns = objective.columns.iter().zip(&objective.shares).zip(pool);
    vectorized!(simd => for ((hinges, share), column) in columns.filter(|it| *it.0.1 > 1e-6) {
        hinges.visit_parts(simd, market, |block, parts| {
            let first = block as usize % points.blocks() * LANES;
            (first..).zip(parts).for_each(|(point, part)| services.add(point, column.site, share * part));
        });
    });
    services
}

fn trust_region(task: Task, node: &Node, others: &[f64]) -> TrustRegion {
    let Task { instance, smoothing, .. } = task;
    let loads = instance.points.loads.as_flattened();
    let caps = &instance.price_limits.as_flattened()[..instance.points.len()];
    let prices = node.dual.prices.as_flattened().iter().zip(caps).enumerate();
    let prices = prices.map(|(point, (&value, &cap))| Price {
        value,
        scale: task.price_scale(point, (value - node.dual.load_price * loads[point]).abs()),
        cap,
    });
    let others =
        others.iter().map(|&value| TrustRegion::multiplier(smoothing, value, MULTIPLIER_RISE));
    TrustRegion::new(smoothing, prices, &node.streaks, MOST_RISE, others)
}

fn columns(
    task: Task,
    node: &Node,
    pool: &[Column],
    [widths, limits, inverse_widths]: [&[Quad]; 3],
) -> Vec<Hinges> {
    let instance = task.instance;
    // A price may pass its limit by half a width, and its hinge starts half a width below it.
    let highest =
        instance.points.quads(|point| limits.as_flattened()[point] + widths.as_flattened()[point]);
    let linker = Linker::new(instance, &highest, &node.bans);
    let terms = |links: &mut Links, column: &Column| {
        if task.monitor.should_stop() {
            return Hinges::default();
        }
        linker.link(column.site, links);
        Hinges::new(
            links,
            inverse_widths,
            node.dual.terms(instance, column.site).1,
            column.shadow_price,
        )
    };
    pool.par_iter()
        .with_min_len(instance.sites_per_task())
        .map_init(Links::default, terms)
        .collect()
}

#[cfg(test)]
mod tests {
    use pmedian_core::geom::{Demand, Metric, Point, Unmonitored, derive_seed};
    use pmedian_model::Model;
    use pmedian_siting::Search;
    use pmedian_study::{Count, Site, Source, Study, Tier};

    use super::*;
    use crate::prover::{Incumbent, StudyProver};
    use crate::{Settings, start};

    /// Each bit of the seed adds a term.
    fn study(seed: u64) -> Study {
        let has = |bit: u32| seed >> bit & 1 == 1;
        let draw = |keys: [u64; 2]| (derive_seed(seed, &keys) % 1000) as f64 / 100.0;
        let rows = (0..30).map(|row| [draw([row, 0]), draw([row, 1]), 1.0 + draw([row, 2])]);
        let site = |index: u64| {
            let site = Site::at(Point::new(draw([index, 3]), draw([index, 4])));
            site.with_opening_cost(draw([index, 5]))
                .with_min_load(f64::from(has(4)) * 35.0)
                .with_capacity(has(0).then_some(70.0))
        };
        let study = Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap());
        let study = study.candidates((0..12).map(site).collect()).split(true);
        let tiers = [Tier::new(40.0, 2.0), Tier::new(80.0, 4.0)];
        let study = study.tiers(tiers.into_iter().filter(|_| has(1)).collect());
        let source = |index| {
            Source::at(Point::new(draw([index, 6]), 0.0))
                .with_capacity(90.0)
                .with_opening_cost(index as f64)
        };
        let study = study.sources((0..3).filter(|_| has(5)).map(source).collect());
        study.unserved_cost(has(2).then_some(4.0)).budget(has(3).then_some(18.0)).build().unwrap()
    }

    #[test]
    fn the_gradient_is_the_slope_of_the_objective() {
        for seed in 0..64 {
            let (study, count) = (study(seed), Count::Exactly(4));
            let (model, search) = (Model::lower(&study), Search::new(&study, count));
            let attempt = search.find(0, 0.0, &Unmonitored);
            let settings = Settings { gap: 1e-6, seed, certificate: false };
            let prover = StudyProver::new(model, count, search, &attempt, settings, &Unmonitored);
            let best = Incumbent::new(attempt.ok());
            let mut node = start::root(&prover, &best);
            let task = prover.task(&best, &node);
            node.dual.far_prices.fill(0.3);
            node.dual.multipliers.fill(task.smoothing.tau);

            let setting = Setting::new(task, &node);
            let (mut objective, x) = (setting.objective(task, &node), &setting.start);
            let (mut gradient, mut spare) = (x.clone(), x.clone());
            objective.evaluate(x, &mut gradient);
            let widths = setting.region.widths.as_flattened().iter().enumerate();
            for (index, &width) in widths.filter(|&(_, &width)| width > 0.0) {
                let [low, high] = [-1e-3, 1e-3].map(|step| {
                    let mut moved = x.clone();
                    moved.as_flattened_mut()[index] += step * width;
                    objective.evaluate(&moved, &mut spare)
                });
                let error = (high - low) / (2e-3 * width) - gradient.as_flattened()[index];
                assert!(error.abs() < 3e-3, "seed {seed}: variable {index} is off by {error}");
            }
        }
    }
}
