//! The least cost of serving a tiny study's rows from given facilities.

use pmedian::{Objective, Placement, SiteCount, Study};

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
/// out. It is the least there is, unless split rows could do better than whole ones under tiers.
pub(crate) fn cost(study: &Study, new: &[Placement]) -> f64 {
    let open: Vec<_> =
        (0..study.fixed().len()).map(Placement::Fixed).chain(new.iter().copied()).collect();
    let opening_cost: f64 = new.iter().map(|&at| study.site(at).opening_cost).sum();
    let breaks = |rule: &SiteCount| {
        let open =
            rule.candidates.iter().filter(|&&site| new.contains(&Placement::Candidate(site)));
        !rule.open.contains(&open.count())
    };
    if open.is_empty()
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
    let serving = match (study.has_capacity(), study.splits()) {
        (false, _) if tiers.is_empty() => rows.iter().map(Row::cheapest).sum(),
        (true, true) if tiers.is_empty() => split(&rows, rooms),
        _ => whole(&rows, &mut rooms, &tiers, f64::INFINITY),
    };
    serving + if covers { 0.0 } else { opening_cost }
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
        let cost = |(&at, &distance): (&Placement, &f64)| match distance <= limit {
            true if covers => 0.0,
            true => study.rate() * weight * distance + study.site(at).handling_cost * weight,
            false => f64::INFINITY,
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
/// that may still be beyond it.
fn whole(rows: &[Row], rooms: &mut [f64], tiers: &[(f64, f64)], budget: f64) -> f64 {
    let Some((row, rest)) = rows.split_first() else { return 0.0 };
    let (mut best, floor) = (f64::INFINITY, rest.iter().map(Row::cheapest).sum::<f64>());
    for (site, &cost) in row.costs.iter().enumerate() {
        let (room, budget) = (rooms[site], budget.min(best));
        if row.load <= room && cost + floor < budget {
            let after = |&(limit, left): &(f64, f64)| {
                (limit, left - row.weight * f64::from(row.distances[site] > limit))
            };
            let tiers: Vec<_> = tiers.iter().map(after).collect();
            rooms[site] = room - row.load;
            if tiers.iter().all(|tier| tier.1 >= 0.0) {
                best = best.min(cost + whole(rest, rooms, &tiers, budget - cost));
            }
            rooms[site] = room;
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
