//! The open sites must hold the total load.
//!
//! The prices would show a shortage by rising without end, but a master is slow to follow them if
//! the shortage is small. So a node that is short of room is closed outright.

use pmedian_study::Placement;

use crate::branch::{Region, State};
use crate::domain::Task;
use crate::dual::Dual;
use crate::instance::Instance;
use crate::node::Node;

/// The load for which the undecided candidates must find room, and their capacities, the greatest
/// first. There is none if rows may go unserved, or a site has no limit.
fn demand(instance: &Instance, node: &Node) -> Option<(f64, Vec<(f64, u32)>)> {
    let model = &instance.model;
    if !model.has_capacity || !model.is_listed() || model.rows.may_go_unserved() {
        return None;
    }
    // Rounding must not account for a shortage.
    let mut load = (1.0 - 8.0 * instance.margin_rate) * model.rows.loads.iter().sum::<f64>();
    let mut undecided = Vec::new();
    for site in (0..model.fixed).map(Placement::Fixed) {
        load -= instance.terms(site).capacity;
    }
    for (site, state) in node.states.iter().enumerate() {
        let capacity = instance.terms(Placement::Candidate(site)).capacity;
        match state {
            State::Open => load -= capacity,
            State::Undecided => undecided.push((capacity, site as u32)),
            State::Shut => {}
        }
    }
    undecided.sort_by(|a, b| b.0.total_cmp(&a.0));
    (load > 0.0 && undecided.iter().all(|site| site.0.is_finite())).then_some((load, undecided))
}

/// A dual that closes the node, if the sites that it may open cannot hold the load: prices in
/// proportion to load. It heeds the number of facilities, and each limit on a count in turn.
pub(crate) fn overload(task: Task, node: &Node) -> Option<Dual> {
    let instance = task.instance;
    let (load, undecided) = demand(instance, node)?;
    let most = instance.new_sites().map_or(usize::MAX, |new| node.still_to_choose(new));
    let ray = |room: f64, priced: Option<(usize, f64)>| {
        (room < load).then(|| {
            let price = 4.0 * task.target / (load - room).max(instance.margin_rate * load);
            let mut multipliers = vec![0.0; node.quotas.len()];
            priced.inspect(|&(quota, capacity)| multipliers[quota] = price * capacity);
            Dual {
                prices: instance
                    .points
                    .loads
                    .iter()
                    .map(|it| it.map(|load| price * load))
                    .collect(),
                far_prices: vec![0.0; node.dual.far_prices.len()],
                multipliers,
                ..Dual::default()
            }
        })
    };
    let mut quotas = node.quotas.iter().enumerate().rev().filter(|(_, quota)| quota.sign < 0.0);
    ray(undecided.iter().take(most).map(|site| site.0).sum(), None).or_else(|| {
        quotas.find_map(|(index, quota)| {
            let Region::Among(sites) = &quota.region else { return None };
            let open = sites.iter().filter(|&&site| node.states[site as usize] == State::Open);
            let mut left = (quota.count as usize).checked_sub(open.count())?;
            let (mut room, mut first_out) = (0.0, 0.0_f64);
            for &(capacity, site) in &undecided {
                match sites.binary_search(&site).is_ok() {
                    true if left == 0 => first_out = first_out.max(capacity),
                    is_counted => (room, left) = (room + capacity, left - usize::from(is_counted)),
                }
            }
            ray(room, Some((index, first_out)))
        })
    })
}
