//! Which facilities or sources to open and shut next, judged at the present shadow prices.

use std::collections::HashSet;

use pmedian_study::geom::SeededRng;
use rand::RngExt;

use super::{Open, Solved, TwoStage};

/// The moves that are drawn for each that is solved, and how many of the best may prove to be old.
const DRAWS: usize = 300;
const RUNNERS_UP: usize = 30;
/// How many are shut and how many opened. The first three keep their number.
const SHAPES: [[usize; 2]; 7] = [[1, 1], [2, 2], [1, 1], [1, 0], [0, 1], [2, 1], [1, 2]];

/// For the sites and for the sources: those that could shut and those that could open, each with
/// about what that would add to the cost, the least first.
pub(super) type Worths = [[Vec<(f64, usize)>; 2]; 2];

/// What a site would gain from the best of these, each a gain for a unit and an amount.
fn filled(mut items: Vec<(f64, f64)>, mut room: f64) -> f64 {
    items.retain(|item| item.0 > 0.0);
    items.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let gain = |(gain, amount): (f64, f64)| {
        let taken = amount.min(room);
        room -= taken;
        gain * taken
    };
    items.into_iter().map(gain).sum()
}

/// The least two of some offers, and who makes the first.
fn least_two(offers: impl Iterator<Item = (f64, usize)>, worst: f64) -> (usize, f64, f64) {
    offers.fold((usize::MAX, worst, worst), |(owner, first, second), (cost, index)| {
        if cost < first { (index, cost, first) } else { (owner, first, second.min(cost)) }
    })
}

/// One of a list that is not empty, and most likely an early one.
fn drawn(list: &[(f64, usize)], rng: &mut SeededRng) -> (f64, usize) {
    list[(rng.random::<f64>().powi(2) * list.len() as f64) as usize]
}

/// Shuts one, and swaps others for larger ones until there is no lack of room. No single swap pays
/// on the way to so tight a fit.
fn one_fewer(
    open: &[usize],
    lists: &[Vec<(f64, usize)>; 2],
    (mut spare, room): (f64, impl Fn(usize) -> f64),
    rng: &mut SeededRng,
) -> Option<Vec<usize>> {
    let [mut to_shut, mut to_open] = lists.clone();
    let first = (!to_shut.is_empty()).then(|| drawn(&to_shut, rng).1)?;
    let mut open: Vec<usize> = open.iter().copied().filter(|&it| it != first).collect();
    to_shut.retain(|it| it.1 != first);
    spare -= room(first);
    // Each can be swapped only once, so a swap must gain its part of what is lacking.
    while spare < 0.0 && !to_shut.is_empty() && !to_open.is_empty() {
        let least = -spare / to_shut.len() as f64;
        let swap = |_| {
            let (old, new) = (drawn(&to_shut, rng), drawn(&to_open, rng));
            let gained = (room(new.1) - room(old.1)).min(-spare);
            (gained >= least).then(|| ((old.0 + new.0).max(0.0) / gained, old.1, new.1))
        };
        let (_, old, new) = (0..DRAWS).filter_map(swap).min_by(|a, b| a.0.total_cmp(&b.0))?;
        to_shut.retain(|it| it.1 != old);
        to_open.retain(|it| it.1 != new);
        open.iter_mut().filter(|it| **it == old).for_each(|it| *it = new);
        spare += room(new) - room(old);
    }
    open.sort_unstable();
    (spare >= 0.0).then_some(open)
}

impl TwoStage<'_> {
    pub(super) fn worths(&self, solved: &Solved) -> Worths {
        let Solved { open: [sites, sources], prices: [site_prices, source_prices], .. } = solved;
        // What no open site reaches counts as dear, but not without end.
        let worst = solved.score.cost.max(f64::MIN_POSITIVE);
        let (mut paid, mut losses) = (Vec::new(), vec![0.0; self.limits.len()]);
        let mut served = losses.clone();
        for (row, &load) in self.loads.iter().enumerate() {
            let offers =
                sites.iter().map(|&site| (self.cost(row, site) + site_prices[site] * load, site));
            let (owner, first, second) = least_two(offers, self.rows[row].unserved.min(worst));
            paid.push(first);
            if owner != usize::MAX {
                losses[owner] += second - first;
                served[owner] += load;
            }
        }
        let of_site = |site: usize| {
            let supply = self.supply(solved, site).min(worst);
            if sites.binary_search(&site).is_ok() {
                let rent = (site_prices[site] - supply) * served[site].min(self.limits[site][1]);
                return (0, losses[site] + rent - self.sites.opening[site]);
            }
            let item = |(row, &load): (usize, &f64)| {
                let amount = load.max(1e-100);
                ((paid[row] - self.cost(row, site) - supply * load) / amount, amount)
            };
            let items = self.loads.iter().enumerate().map(item).collect();
            (1, self.sites.opening[site] - filled(items, self.limits[site][1]))
        };
        let (mut supplies, mut regrets) = (Vec::new(), vec![0.0; self.source_capacities.len()]);
        for &site in sites {
            let offers = sources.iter().map(|&it| (self.inbound[site][it] + source_prices[it], it));
            let (owner, first, second) = least_two(offers, worst / served[site].max(1e-100));
            supplies.push((site, first));
            if owner != usize::MAX {
                regrets[owner] += (second - first + source_prices[owner]) * served[site];
            }
        }
        let of_source = |source: usize| {
            if sources.binary_search(&source).is_ok() {
                return (0, regrets[source] - self.source_opening(source));
            }
            let items = supplies
                .iter()
                .map(|&(site, cost)| (cost - self.inbound[site][source], served[site]));
            (
                1,
                self.source_opening(source)
                    - filled(items.collect(), self.source_capacities[source]),
            )
        };
        let mut worths = Worths::default();
        for site in self.sites.fixed..self.limits.len() {
            let (side, worth) = of_site(site);
            worths[0][side].push((worth, site));
        }
        for source in (0..self.source_capacities.len()).filter(|&it| self.source_opening(it) > 0.0)
        {
            let (side, worth) = of_source(source);
            worths[1][side].push((worth, source));
        }
        worths.iter_mut().flatten().for_each(|list| list.sort_by(|a, b| a.0.total_cmp(&b.0)));
        worths
    }

    fn room(&self, kind: usize, index: usize) -> f64 {
        if kind == 0 { self.limits[index][1] } else { self.source_capacities[index] }
    }

    /// What is open with one fewer of a kind, if swaps can make up the room.
    pub(super) fn with_one_fewer(
        &self,
        now: &Solved,
        kind: usize,
        rng: &mut SeededRng,
    ) -> Option<Open> {
        let (mut open, total) = (now.open.clone(), self.loads.iter().sum::<f64>());
        let room = |index: usize| self.room(kind, index).min(total);
        let spare = open[kind].iter().map(|&it| room(it)).sum::<f64>() - total;
        open[kind] = one_fewer(&open[kind], &self.worths(now)[kind], (spare, room), rng)?;
        Some(open).filter(|_| kind == 1 || self.ground.count.is_none())
    }

    /// What is open after the most promising of some random moves that has not been tried.
    /// The kind that is `held` keeps its number.
    pub(super) fn best_move(
        &self,
        now: &Solved,
        worths: &Worths,
        (tried, held): (&HashSet<Open>, Option<usize>),
        rng: &mut SeededRng,
    ) -> Option<Open> {
        let kind = usize::from(worths[1].iter().any(|list| !list.is_empty()) && rng.random());
        let is_counted = (kind == 0 && self.ground.count.is_some()) || held == Some(kind);
        let total: f64 = self.loads.iter().sum();
        let room = |index: usize| self.room(kind, index).min(total);
        let may_lack = self.ground.model.rows.may_go_unserved() || now.score.breach > 0.0;
        let spare = now.open[kind].iter().map(|&it| room(it)).sum::<f64>()
            - if may_lack { 0.0 } else { total };
        let lists = &worths[kind];
        let shape = SHAPES[rng.random_range(0..if is_counted { 3 } else { SHAPES.len() })];
        if (0..2).any(|side| lists[side].len() < shape[side]) {
            return None;
        }
        let mut moves = Vec::with_capacity(DRAWS);
        for _ in 0..if now.score.breach > 0.0 { 3 } else { DRAWS } {
            let (mut worth, mut left, mut changed) = (0.0, spare, [usize::MAX; 4]);
            for (side, sign) in [(0, -1.0), (1, 1.0)] {
                for place in 0..shape[side] {
                    let (own, index) = drawn(&lists[side], rng);
                    (worth, left, changed[2 * side + place]) =
                        (worth + own, left + sign * room(index), index);
                }
            }
            let is_twice = |pair: &[usize]| pair[0] == pair[1] && pair[0] != usize::MAX;
            if left >= -1e-12 * total && !changed.chunks(2).any(is_twice) {
                moves.push((worth, changed));
            }
        }
        moves.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let sides = &self.ground.sides;
        let excess = |open: &Open| sides.after(sides.room(), open[0].iter().copied()).excess();
        let after = |(_, changed): (f64, [usize; 4])| {
            let mut open = now.open.clone();
            open[kind].retain(|index| !changed[..2].contains(index));
            open[kind].extend(&changed[2..2 + shape[1]]);
            open[kind].sort_unstable();
            open
        };
        let allowed = moves.into_iter().map(after).filter(|open| excess(open) <= excess(&now.open));
        allowed.take(RUNNERS_UP).find(|open| !tried.contains(open))
    }
}
