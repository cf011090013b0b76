//! The choice of a branch: some sets, of which a cover has at least one or else none.

use super::constraint::{Constraint, DERIVED};
use super::node::Node;
use super::relaxation::{Iterates, Relaxation};
use crate::effort::Effort;
use crate::family::Family;

/// The branches that are tried, and the iterations that each child gets before and after a restart.
const TRIED: usize = 6;
const ITERATIONS: usize = 20;
/// Added to each multiplier, so that a row with none may be branched on too.
const LEAST_PRICE: f32 = 0.05;

/// The sets of the branch that raises both of its children most, in a short try of each.
pub(crate) fn choose(
    family: &Family,
    node: &Node,
    count: usize,
    effort: &mut Effort,
) -> Option<Vec<u32>> {
    let sets = family.sets.len();
    let (mut constraints, is_in_play) = node.in_play(effort);
    let relaxation = Relaxation::new(sets, &constraints, effort);
    let value = relaxation.estimate(&node.point);
    let mut best = None;
    for option in options(family, node, effort) {
        let rise = |relaxation: &Relaxation, point, barred: &[u32], effort: &mut Effort| {
            let mut iterates = Iterates::from(point);
            for _ in 0..2 {
                relaxation.advance(&mut iterates, ITERATIONS, barred, effort);
            }
            (relaxation.estimate(&iterates.result).min(count as f64 + 0.1) - value).max(1e-3)
        };
        let none = rise(&relaxation, node.point.clone(), &option, effort);
        let mut playing = option.clone();
        playing.retain(|&set| is_in_play[set as usize] || set == option[0]);
        constraints.push(Constraint::one_of(DERIVED, &playing));
        let mut point = node.point.clone();
        point.multipliers.push(0.0);
        let score = none * rise(&Relaxation::new(sets, &constraints, effort), point, &[], effort);
        constraints.pop();
        if best.as_ref().is_none_or(|(best, _)| score > *best) {
            best = Some((score, option));
        }
        if effort.is_stopped() {
            break;
        }
    }
    best.map(|(_, sets)| sets)
}

/// Branches that split the relaxed cover. Most are the sets that hold two given rows (Ryan and
/// Foster), since shutting one set only brings in its neighbour.
fn options(family: &Family, node: &Node, effort: &mut Effort) -> Vec<Vec<u32>> {
    let (rows, shares, prices) =
        (family.holders.len(), &node.point.shares, &node.point.multipliers);
    let is_tight: Vec<bool> =
        node.constraints[..rows].iter().map(|it| it.slack(shares) < 0.02).collect();
    let (mut pairs, mut together) = (Vec::new(), vec![0.0; rows]);
    for row in (0..rows).filter(|&row| is_tight[row]) {
        let shared =
            family.holders[row].iter().map(|&set| set as usize).filter(|&set| shares[set] > 0.0);
        let others =
            shared.flat_map(|set| family.sets[set].iter().map(move |&it| (it as usize, set)));
        let others: Vec<_> = others.filter(|it| it.0 < row && is_tight[it.0]).collect();
        effort.add(10 * others.len());
        others.iter().for_each(|&(other, set)| together[other] += shares[set]);
        for (other, _) in others {
            let share: f32 = std::mem::take(&mut together[other]);
            let price = (prices[row] + LEAST_PRICE) * (prices[other] + LEAST_PRICE);
            if (0.05..0.9).contains(&share) {
                pairs.push((price * (share * (1.0 - share)).powi(2), row, other));
            }
        }
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut options, mut is_used) = (Vec::new(), vec![false; rows]);
    for (_, a, b) in pairs {
        if options.len() < TRIED && !is_used[a] && !is_used[b] {
            (is_used[a], is_used[b]) = (true, true);
            let has_both =
                |set: &u32| family.sets[*set as usize].binary_search(&(b as u32)).is_ok();
            let sets = family.holders[a].iter().copied().filter(has_both);
            options.push(sets.filter(|&set| !node.is_shut[set as usize]).collect());
        }
    }
    // A branch that was taken above may look broken while the shares are still rough.
    let is_new = |sets: &Vec<u32>| {
        let is_within =
            |it: &Constraint| it.terms.iter().all(|term| sets.binary_search(&term.0).is_ok());
        !node.constraints.iter().any(is_within)
    };
    options.retain(is_new);
    if options.is_empty() {
        let mut free: Vec<u32> =
            (0..shares.len() as u32).filter(|&set| !node.is_shut[set as usize]).collect();
        let evenness = |&set: &u32| (shares[set as usize] - 0.5).abs();
        free.sort_by(|a, b| evenness(a).total_cmp(&evenness(b)));
        options.extend(free.into_iter().map(|set| vec![set]).find(is_new));
    }
    options
}
