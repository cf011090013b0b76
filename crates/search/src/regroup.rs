//! One round of the search for many sites.
//!
//! After Taillard's (2003) decomposition: cut the sites into random groups of neighbours, and solve
//! each group's points again with as many sites, one more and one fewer. Then pass sites from the
//! groups that miss them least to those that gain most. Groups share no points, so they run in
//! parallel and their savings add up.

use pmedian_core::{Cloud, LANES, Near, Site, Spot, nearest_sites};
use pmedian_geom::{Monitor, SeededRng, seeded_rng};
use rand::RngExt;
use rayon::prelude::*;

use crate::patch::{MAX_POINTS, Patch, Walk};

/// A group's sites and their cost, with one site fewer, as many, and one more.
type Choices<const D: usize> = [(Vec<Site<D>>, f64); 3];

/// Better sites, as many as before or nearer to `count`.
pub(crate) fn regroup<const D: usize>(
    cloud: &Cloud<D>,
    sites: &[Site<D>],
    count: usize,
    seed: u64,
    monitor: &dyn Monitor,
) -> Vec<Site<D>> {
    let mut rng = seeded_rng(seed, &[]);
    let mut order: Vec<usize> = (0..sites.len()).collect();
    let mut groups = Vec::new();
    let largest = rng.random_range(10..=22);
    bisect(sites, &mut order, largest, &mut rng, &mut groups);

    let mut group_of = vec![0; sites.len()];
    groups
        .iter()
        .enumerate()
        .for_each(|(index, group)| group.iter().for_each(|&site| group_of[site] = index));
    // Fixed sites are ignored here, so that a group may win points from them.
    let mut near = vec![Near::NONE; cloud.blocks().len()];
    nearest_sites::<D, 1>(cloud.blocks(), cloud.tree(), sites, &mut near);
    let mut spots = vec![Vec::new(); groups.len()];
    for (i, spot) in cloud.spots().enumerate() {
        spots[group_of[near[i / LANES].site[i % LANES] as usize]].push(spot);
    }

    let solve = |(index, (group, spots)): (usize, (&&[usize], Vec<Spot<D>>))| {
        let start: Vec<_> = group.iter().map(|&site| sites[site]).collect();
        if spots.is_empty() || monitor.should_stop() {
            return [(Vec::new(), f64::INFINITY), (start, 0.0), (Vec::new(), f64::INFINITY)];
        }
        solve_group(spots, &start, &mut seeded_rng(seed, &[index as u64]))
    };
    let choices: Vec<Choices<D>> = groups.par_iter().zip(spots).enumerate().map(solve).collect();
    let picks = trade(&choices, count as isize - sites.len() as isize);
    choices.iter().zip(picks).flat_map(|(choices, pick)| choices[pick].0.iter().copied()).collect()
}

/// Cuts the sites across random directions until no group has more than `largest`.
fn bisect<'a, const D: usize>(
    sites: &[Site<D>],
    order: &'a mut [usize],
    largest: usize,
    rng: &mut SeededRng,
    groups: &mut Vec<&'a [usize]>,
) {
    if order.len() <= largest {
        return groups.push(order);
    }
    // The longest of a few chords runs along the group, so the halves come out round.
    let mut chord = || {
        let [a, b] = [(); 2].map(|()| sites[order[rng.random_range(0..order.len())]]);
        std::array::from_fn(|k| a[k] - b[k])
    };
    let dot = |a: &Site<D>, b: &Site<D>| (0..D).map(|k| a[k] * b[k]).sum::<f64>();
    let direction = (0..5)
        .map(|_| chord())
        .fold([0.0; D], |a, b| if dot(&b, &b) > dot(&a, &a) { b } else { a });
    order.sort_by(|&a, &b| dot(&sites[a], &direction).total_cmp(&dot(&sites[b], &direction)));
    let third = order.len().div_ceil(3);
    let (left, right) = order.split_at_mut(rng.random_range(third..=order.len() - third));
    bisect(sites, left, largest, rng, groups);
    bisect(sites, right, largest, rng, groups);
}

fn solve_group<const D: usize>(
    mut spots: Vec<Spot<D>>,
    start: &[Site<D>],
    rng: &mut SeededRng,
) -> Choices<D> {
    while spots.len() > MAX_POINTS {
        spots =
            Cloud::from_fn(spots.len(), |i| spots[i]).coarsen(MAX_POINTS / 2).0.spots().collect();
    }
    let mut patch = Patch::new(&spots);
    let count = start.len();
    let walk = Walk { moves: 3 * count / 2, tolerance: 1e-4, heat: 0.03 };
    let same = patch.solve(start, count, walk, rng);
    let brief = Walk { moves: count / 2, ..walk };
    let fewer = if count > 1 {
        patch.solve(&same.0, count - 1, brief, rng)
    } else {
        (Vec::new(), f64::INFINITY)
    };
    let more = patch.solve(&same.0, count + 1, brief, rng);
    [fewer, same, more]
}

/// Which of its choices each group takes; together they gain `lack` sites if they can.
fn trade<const D: usize>(choices: &[Choices<D>], lack: isize) -> Vec<usize> {
    let change = |group: usize, pick: usize| choices[group][pick].1 - choices[group][1].1;
    let [givers, takers] = [0, 2].map(|pick| {
        let mut groups: Vec<usize> = (0..choices.len()).collect();
        groups.sort_by(|&a, &b| change(a, pick).total_cmp(&change(b, pick)));
        groups
    });
    let mut picks = vec![1; choices.len()];
    let (first, pick) = if lack > 0 { (&takers, 2) } else { (&givers, 0) };
    for &group in first.iter().take(lack.unsigned_abs()) {
        if change(group, pick).is_finite() {
            picks[group] = pick;
        }
    }
    let mut givers = givers.into_iter();
    for taker in takers {
        if picks[taker] != 1 {
            continue;
        }
        match givers.find(|&giver| giver != taker && picks[giver] == 1) {
            Some(giver) if change(giver, 0) + change(taker, 2) < 0.0 => {
                (picks[giver], picks[taker]) = (0, 2)
            }
            _ => break,
        }
    }
    picks
}
