//! The root of the tree, with prices to start from.

use pmedian_allocate::internal::serve;
use pmedian_core::Quad;
use pmedian_study::{Placement, Plan};

use crate::branch::State;
use crate::domain::Task;
use crate::dual::Dual;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::{Column, Node};
use crate::prover::{Incumbent, StudyProver};
use pmedian_core::proof::FIRST_EPSILON;

/// At the first load price, all the load pays this part of a plan's cost.
const LOAD_PRICE: f64 = 0.25;

pub(crate) fn root(prover: &StudyProver, best: &Incumbent) -> Node {
    let instance = &prover.instance;
    let mut root = Node {
        states: vec![State::Undecided; instance.model.candidates().len()],
        sources: instance.sources.first_states(),
        pool: instance.earning_fixed.iter().map(|&site| Column::from(site)).collect(),
        quotas: instance.sides.clone(),
        dual: Dual {
            far_prices: vec![0.0; instance.far_allowances.len()],
            multipliers: vec![0.0; instance.sides.len()],
            premiums: instance.sources.first_premiums(),
            ..Dual::default()
        },
        streaks: vec![0; instance.points.len()],
        epsilon: FIRST_EPSILON,
        ..Node::default()
    };
    let task = prover.task(best, &root);
    let mut starts = vec![match &best.plan {
        Some(plan) => {
            root.pool.extend(plan.new_placements().into_iter().map(Column::from));
            between_nearest(task, plan)
        }
        None => {
            instance.points.quads(|point| instance.floors[point] + task.price_scale(point, 0.0))
        }
    }];
    let premium = root.dual.premiums.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let rates = instance.points.rates.as_flattened();
    starts[0]
        .as_flattened_mut()
        .iter_mut()
        .zip(rates)
        .for_each(|(price, rate)| *price = price.max(0.0) + premium * rate);
    starts.extend(overload(task));
    for mut prices in starts.into_iter().rev() {
        let limits = instance.price_limits.as_flattened();
        prices
            .as_flattened_mut()
            .iter_mut()
            .zip(limits)
            .for_each(|(price, &most)| *price = price.min(most));
        root.dual.prices = prices;
        let bound = prover.domain.appraise(task, &mut root).bound;
        root.keep_if_better(bound);
    }
    if instance.model.has_min_load {
        let least =
            instance.model.sites.iter().chain(&instance.model.anywhere).map(|it| it.min_load);
        root.dual.raise_load_price(
            instance,
            LOAD_PRICE * task.smoothing.cost / least.fold(instance.total_load, f64::max),
        );
    }
    root
}

/// Each price starts between what its point pays at the plan's two cheapest facilities, where a
/// full one charges its shadow price too.
fn between_nearest(task: Task, plan: &Plan) -> Vec<Quad> {
    let Task { instance, smoothing, .. } = task;
    let (model, points) = (&instance.model, &instance.points);
    let allocated = (model.has_capacity && !model.supply.is_shared)
        .then(|| serve(model, &plan.new_placements(), task.monitor));
    let shadow_prices = allocated.and_then(Result::ok).map(|allocation| allocation.shadow_prices);
    let shadow_price = |facility: usize| {
        shadow_prices.as_ref().map_or(0.0, |all| all[facility].max(0.0) * instance.scale)
    };

    let mut paid = vec![0.0; model.rows.count()];
    for service in plan.services().iter().filter(|it| model.rows.has_demand(it.row as usize)) {
        let (row, facility) = (service.row as usize, &plan.facilities()[service.facility as usize]);
        let distance = model.paid(facility.placement, row, service.distance)
            + model.site(facility.placement).surcharge;
        let transport = model.rows.rate * instance.scale * model.rows.weights[row] * distance;
        let opening = facility.opening_cost * instance.scale / facility.points as f64;
        let room = shadow_price(service.facility as usize) * model.rows.loads[row];
        paid[row] += service.share * (transport + room.max(0.25 * opening));
    }
    for &(row, share) in plan.unserved() {
        paid[row as usize] += share * instance.scale * model.rows.unserved_cost(row as usize);
    }
    let paid = points.quads(|point| paid[points.rows[point] as usize]);
    // Without this limit, a heavy point on its own would stall the first round.
    let limits = points.quads(|point| {
        let paid = paid.as_flattened()[point];
        let most = paid + (4.0 * task.price_scale(point, paid)).min(smoothing.site_cost);
        most.min(points.unserved_costs.as_flattened()[point])
    });
    let mut cheapest: Vec<[f64; 2]> =
        limits.as_flattened().iter().map(|&limit| [limit; 2]).collect();
    let (linker, mut links) = (Linker::new(instance, &limits, &[]), Links::default());
    let sites: Vec<Placement> =
        plan.facilities().iter().map(|facility| facility.placement).collect();
    for (facility, &site) in sites.iter().enumerate().take_while(|_| !task.monitor.should_stop()) {
        linker.link(site, &mut links);
        for (point, cost) in links.iter() {
            let point = point % cheapest.len();
            let cost = cost + shadow_price(facility) * points.loads.as_flattened()[point];
            let [first, second] = cheapest[point];
            cheapest[point] = [first.min(cost), second.min(first.max(cost))];
        }
    }
    points.quads(|point| paid.as_flattened()[point].midpoint(cheapest[point][1]))
}

/// The best prices for split rows if just these new facilities are open: what each point pays at
/// the cheapest, with its shadow price.
pub(crate) fn shadow_prices(task: Task, node: &Node, new: &[Placement]) -> Option<Vec<Quad>> {
    let (instance, model) = (task.instance, &task.instance.model);
    let shadow_prices = serve(model, new, task.monitor).ok()?.shadow_prices;
    let loads = instance.points.loads.as_flattened();
    let mut prices =
        instance.points.quads(|point| instance.price_limits.as_flattened()[point].min(f64::MAX));
    let limits = prices.clone();
    let (linker, mut links) = (Linker::new(instance, &limits, &node.bans), Links::default());
    let open = (0..model.fixed).map(Placement::Fixed).chain(new.iter().copied());
    for (site, shadow_price) in open.zip(shadow_prices) {
        linker.link(site, &mut links);
        for (point, cost) in links.iter() {
            let price = &mut prices.as_flattened_mut()[point % loads.len()];
            *price = price.min(cost + shadow_price * instance.scale * loads[point % loads.len()]);
        }
    }
    prices.as_flattened().iter().all(|&price| price < f64::MAX).then_some(prices)
}

/// If the facilities cannot hold the load, prices in proportion to it prove that at once.
fn overload(task: Task) -> Option<Vec<Quad>> {
    let instance = task.instance;
    let (load, capacity) = instance.model.load_and_capacity(instance.count);
    let shortage = load - capacity * (1.0 + 2e-9);
    let loads = instance.points.loads.as_flattened();
    (shortage > 0.0 && !instance.model.rows.may_go_unserved())
        .then(|| instance.points.quads(|point| 4.0 * task.target * (loads[point] / shortage)))
}
