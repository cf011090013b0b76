//! The least cost of serving a tiny study's rows from given facilities.

use pmedian::{Objective, Placement, SiteCount, Source, Study};

use crate::brute_force::subsets;

/// What rounding may add to a load or a far weight here. The study allows far more.
const ROOM: f64 = 1.0 + 1e-12;

/// A row with demand. If it may go unserved, that is one more facility, infinitely far away.
struct Row {
    weight: f64,
    load: f64,
    distances: Vec<f64>,
    /// Infinite where it cannot be served.
    costs: Vec<f64>,
}

/// The cost of a plan with these new facilities, or infinity. Under coverage it is the weight left
/// out. It is the least there is, unless split rows could do better than whole ones under
/// tiers, least loads or shared sources.
pub(crate) fn cost(study: &Study, new: &[Placement]) -> f64 {
    let open: Vec<_> =
        (0..study.fixed().len()).map(Placement::Fixed).chain(new.iter().copied()).collect();
    let opening_cost: f64 = new.iter().map(|&at| study.site(at).opening_cost).sum();
    let breaks = |rule: &SiteCount| {
        let open =
            rule.candidates.iter().filter(|&&site| new.contains(&Placement::Candidate(site)));
        !rule.open.contains(&open.count())
    };
    let candidates = study.candidates().unwrap_or_default().iter().enumerate();
    let closed = candidates.filter(|&(index, _)| !new.contains(&Placement::Candidate(index)));
    let closing_cost: f64 = closed.filter_map(|(_, site)| site.closing_cost).sum();
    let built = new.iter().filter(|&&at| study.site(at).closing_cost.is_none()).count();
    if open.is_empty()
        || study.max_new().is_some_and(|most| built > most)
        || study.site_counts().iter().any(breaks)
        || study.budget().is_some_and(|budget| opening_cost > budget * ROOM)
    {
        return f64::INFINITY;
    }
    let covers = study.objective() == Objective::Coverage;
    let rows = (0..study.weights().len()).filter(|&row| study.has_demand(row));
    let rows: Vec<Row> = rows.map(|row| Row::new(study, &open, row)).collect();
    let rooms = open.iter().map(|&at| study.site(at).capacity.unwrap_or(f64::INFINITY) * ROOM);
    let mut rooms: Vec<f64> =
        rooms.chain(study.may_leave_unserved().then_some(f64::INFINITY)).collect();
    let tiers = study.tiers().iter().map(|tier| (tier.percent, tier.distance));
    let tiers = tiers.chain(study.service_level().zip(study.max_distance()));
    let allowed = |percent: f64| (100.0 - percent) / 100.0 * study.total_weight() * ROOM;
    let tiers: Vec<_> = tiers.map(|(percent, distance)| (distance, allowed(percent))).collect();
    let is_free = tiers.is_empty() && !study.has_min_load() && !study.sources_are_shared();
    let serving = match (study.has_capacity(), study.splits()) {
        (false, _) if is_free => rows.iter().map(Row::cheapest).sum(),
        (true, true) if is_free => split(&rows, rooms),
        _ => {
            let last = |served: &[[f64; 2]]| beyond_the_rows(study, &open, served);
            let mut served = vec![[0.0; 2]; rooms.len()];
            whole(&rows, (&mut rooms, &mut served), &tiers, f64::INFINITY, &last)
        }
    };
    serving + if covers { 0.0 } else { opening_cost + closing_cost }
}

/// What a unit of weight costs from each source.
fn supply_costs(study: &Study, at: Placement) -> Vec<f64> {
    let counts = f64::from(study.objective() != Objective::Coverage);
    let cost = |(index, source): (usize, &Source)| match study.inbound_distance(index, at) {
        f64::INFINITY => f64::INFINITY,
        distance => counts * (study.inbound_rate() * distance + source.unit_cost),
    };
    study.sources().iter().enumerate().map(cost).collect()
}

/// The same from the cheapest, or by the shares.
fn supply_cost(study: &Study, at: Placement) -> f64 {
    let (costs, shares) =
        (supply_costs(study, at), study.sources().iter().filter_map(|it| it.share));
    match shares.clone().sum::<f64>() {
        0.0 => costs.into_iter().reduce(f64::min).unwrap_or(0.0),
        total => shares
            .zip(costs)
            .filter(|it| it.0 > 0.0)
            .map(|(share, cost)| share / total * cost)
            .sum(),
    }
}

/// Infinity if a facility with this weight and load lacks its least load, and otherwise what the
/// best set of sources costs beyond each facility's cheapest.
fn beyond_the_rows(study: &Study, open: &[Placement], served: &[[f64; 2]]) -> f64 {
    if open.iter().zip(served).any(|(&at, served)| served[1] * ROOM < study.site(at).min_load) {
        return f64::INFINITY;
    } else if !study.sources_are_shared() {
        return 0.0;
    }
    let (sources, counts) = (study.sources(), f64::from(study.objective() != Objective::Coverage));
    let cost = |set: Vec<usize>| {
        let row = |(&at, &[weight, _]): (&Placement, &[f64; 2])| {
            let (costs, least) = (supply_costs(study, at), supply_cost(study, at));
            let costs = set.iter().map(|&source| weight * (costs[source] - least)).collect();
            Row { weight, load: weight, distances: Vec::new(), costs }
        };
        let rows: Vec<Row> = open.iter().zip(served).filter(|it| it.1[0] > 0.0).map(row).collect();
        let rooms = set.iter().map(|&it| sources[it].capacity.unwrap_or(f64::INFINITY) * ROOM);
        split(&rows, rooms.collect())
            + counts * set.iter().map(|&it| sources[it].opening_cost).sum::<f64>()
    };
    subsets(sources.len()).map(cost).fold(f64::INFINITY, f64::min)
}

impl Row {
    fn new(study: &Study, open: &[Placement], row: usize) -> Self {
        let (weight, covers) = (study.weights()[row], study.objective() == Objective::Coverage);
        let is_for_all = covers || study.service_level().is_none();
        let whole =
            study.tiers().iter().filter(|it| it.percent == 100.0 && !study.may_leave_unserved());
        let limits =
            whole.map(|tier| tier.distance).chain(study.max_distance().filter(|_| is_for_all));
        let limit = limits.fold(f64::MAX, f64::min);
        let mut distances: Vec<f64> = open.iter().map(|&at| study.distance(at, row)).collect();
        let cost = |(&at, &distance): (&Placement, &f64)| {
            let lane = study.lane_costs().map(|lanes| match at {
                Placement::Fixed(index) => lanes.columns()[index].distance(row),
                Placement::Candidate(index) => {
                    lanes.columns()[study.fixed().len() + index].distance(row)
                }
                Placement::Anywhere(_) => f64::INFINITY,
            });
            let at_site = study.site(at).handling_cost + supply_cost(study, at);
            match distance <= limit && lane != Some(f64::INFINITY) {
                true if covers => 0.0,
                true => {
                    lane.map_or(study.rate() * weight * distance, |it| it * weight)
                        + at_site * weight
                }
                false => f64::INFINITY,
            }
        };
        let mut costs: Vec<f64> = open.iter().zip(&distances).map(cost).collect();
        let unserved = if covers { Some(1.0) } else { study.unserved_costs().map(|all| all[row]) };
        costs.extend(unserved.map(|cost| cost * weight));
        distances.resize(costs.len(), f64::INFINITY);
        Self { weight, load: study.loads()[row], distances, costs }
    }

    fn cheapest(&self) -> f64 {
        self.costs.iter().copied().fold(f64::INFINITY, f64::min)
    }
}

/// Tries every assignment that may cost less than `budget`. Each tier is a distance, and the weight
/// that may still be beyond it. `last` costs what each facility then serves, in weight and in load.
fn whole(
    rows: &[Row],
    (rooms, served): (&mut [f64], &mut [[f64; 2]]),
    tiers: &[(f64, f64)],
    budget: f64,
    last: &dyn Fn(&[[f64; 2]]) -> f64,
) -> f64 {
    let Some((row, rest)) = rows.split_first() else { return last(served) };
    let (mut best, floor) = (f64::INFINITY, rest.iter().map(Row::cheapest).sum::<f64>());
    for (site, &cost) in row.costs.iter().enumerate() {
        let (room, budget) = (rooms[site], budget.min(best));
        if row.load <= room && cost + floor < budget {
            let after = |&(limit, left): &(f64, f64)| {
                (limit, left - row.weight * f64::from(row.distances[site] > limit))
            };
            let tiers: Vec<_> = tiers.iter().map(after).collect();
            let [weight, load] = served[site];
            (rooms[site], served[site]) = (room - row.load, [weight + row.weight, load + row.load]);
            if tiers.iter().all(|tier| tier.1 >= 0.0) {
                best = best.min(cost + whole(rest, (rooms, served), &tiers, budget - cost, last));
            }
            (rooms[site], served[site]) = (room, [weight, load]);
        }
    }
    best
}

/// Successive shortest paths: each row's load goes to a facility, perhaps pushing others on.
fn split(rows: &[Row], mut rooms: Vec<f64>) -> f64 {
    let sites = rooms.len();
    let unit = |row: usize, site: usize| rows[row].costs[site] / rows[row].load;
    let mut flows = vec![vec![0.0; sites]; rows.len()];
    for first in 0..rows.len() {
        let mut left = rows[first].load;
        while left > 0.0 {
            // For each facility, the cheapest chain of moves to it: a row, and where it goes.
            let mut chains: Vec<_> =
                (0..sites).map(|to| (unit(first, to), vec![(first, to)])).collect();
            for from in (0..sites * sites).map(|turn| turn % sites) {
                for row in (0..rows.len()).filter(|&row| flows[row][from] > 0.0) {
                    for to in 0..sites {
                        let (length, moves) = &chains[from];
                        let length = length + (unit(row, to) - unit(row, from));
                        // A row that moved twice would pass its load on in slivers, without end.
                        let is_new = |&(moved, site): &(usize, usize)| moved != row && site != to;
                        if length < chains[to].0 && moves.iter().all(is_new) {
                            chains[to] = (length, [&moves[..], &[(row, to)]].concat());
                        }
                    }
                }
            }
            let ends = (0..sites).filter(|&site| rooms[site] > 0.0 && chains[site].0.is_finite());
            let Some(end) = ends.min_by(|&a, &b| chains[a].0.total_cmp(&chains[b].0)) else {
                return f64::INFINITY;
            };
            let moves = &chains[end].1;
            let pushed = || moves.windows(2).map(|pair| (pair[1].0, pair[0].1));
            let amount =
                pushed().fold(left.min(rooms[end]), |most, (row, from)| most.min(flows[row][from]));
            pushed().for_each(|(row, from)| flows[row][from] -= amount);
            moves.iter().for_each(|&(row, to)| flows[row][to] += amount);
            (left, rooms[end]) = (left - amount, rooms[end] - amount);
        }
    }
    let paid = |(row, flows): (&Row, &Vec<f64>)| {
        let parts = flows.iter().zip(&row.costs).filter(|(flow, _)| **flow > 0.0);
        if row.load > 0.0 {
            parts.map(|(flow, cost)| flow / row.load * cost).sum()
        } else {
            row.cheapest()
        }
    };
    rows.iter().zip(&flows).map(paid).sum()
}
