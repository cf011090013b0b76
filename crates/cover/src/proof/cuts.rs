//! Cuts that are half the sum of some constraints, rounded up (Caprara and Fischetti, 1996).
//!
//! Such a cut is broken if the sum's right side is odd, and the constraints' slacks and the shares
//! of the sets with odd coefficients add up to less than 1. Elimination modulo 2 clears the largest
//! shares first (Koster, Zymolka and Kutschka, 2009).

use pmedian_model::study::geom::SeededRng;
use rand::RngExt;

use super::constraint::Constraint;
use crate::effort::Effort;

/// For each cut that may be taken, this many are worked out in full.
const CHOICE: usize = 6;
/// Of two cuts at an angle with a greater cosine, only the deeper is taken.
const PARALLEL: f64 = 0.9;
/// A cut whose right side reaches this is of no use, and sums of such could overflow.
const MOST_SIDE: u32 = 1 << 12;

/// A sum of constraints.
#[derive(Clone)]
struct Sum {
    /// A bit for each set with a share, the largest first: whether its coefficient is odd.
    odd: Vec<u64>,
    /// A bit for each constraint.
    parts: Vec<u64>,
    is_odd: bool,
    slack: f64,
    size: u32,
}

fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(place, &word)| {
        let rest = |&word: &u64| Some(word & word.wrapping_sub(1));
        let words = std::iter::successors(Some(word), rest).take_while(|&word| word != 0);
        words.map(move |word| 64 * place + word.trailing_zeros() as usize)
    })
}

impl Sum {
    fn add(&mut self, other: &Self) {
        self.odd.iter_mut().zip(&other.odd).for_each(|(a, b)| *a ^= b);
        self.parts.iter_mut().zip(&other.parts).for_each(|(a, b)| *a ^= b);
        self.is_odd ^= other.is_odd;
        self.size = self.parts.iter().map(|word| word.count_ones()).sum();
    }

    /// Twice the amount by which the cut is broken, if that is worth having.
    fn breach(&self, shares: &[(f64, u32)]) -> Option<f64> {
        let left = |left: f64, set: usize| Some(left - shares[set].0).filter(|&left| left > 0.1);
        (self.is_odd && self.slack < 0.9)
            .then(|| ones(&self.odd).try_fold(1.0 - self.slack, left))?
    }
}

/// Cuts that these shares of the sets break, each as the places of the constraints that it halves.
pub(crate) fn separate(
    constraints: &[Constraint],
    point: &[f32],
    rng: &mut SeededRng,
    effort: &mut Effort,
) -> Vec<Vec<usize>> {
    let most = (constraints.len() / 20).clamp(10, 200);
    let mut found = broken_sums(constraints, point, rng, effort);
    found.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    found.dedup_by(|a, b| a.1 == b.1);
    let mut scratch = vec![0; point.len()];
    let mut cuts = Vec::new();
    for (_, parts) in found.into_iter().take(CHOICE * most) {
        let parts: Vec<usize> = ones(&parts).collect();
        let summed = parts.iter().map(|&part| &constraints[part]);
        effort.add(scratch.len() + summed.clone().map(|it| it.terms.len()).sum::<usize>());
        let cut = Constraint::halved(summed, &mut scratch);
        let length = cut.terms.iter().map(|it| f64::from(it.1).powi(2)).sum::<f64>().sqrt();
        if cut.least < MOST_SIDE {
            cuts.push((-f64::from(cut.slack(point)) / length.max(1.0), length, cut, parts));
        }
    }
    // The deepest first, and none that points nearly the same way as a deeper one.
    cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut taken: Vec<(f64, Constraint, Vec<usize>)> = Vec::new();
    for (_, length, cut, parts) in cuts {
        cut.terms.iter().for_each(|&(set, times)| scratch[set as usize] = times);
        let is_new = taken.iter().all(|(other_length, other, _)| {
            effort.add(other.terms.len());
            let products =
                other.terms.iter().map(|it| u64::from(it.1) * u64::from(scratch[it.0 as usize]));
            (products.sum::<u64>() as f64) < PARALLEL * length * other_length
        });
        cut.terms.iter().for_each(|&(set, _)| scratch[set as usize] = 0);
        if is_new {
            taken.push((length, cut, parts));
        }
        if taken.len() == most {
            break;
        }
    }
    taken.into_iter().map(|(.., parts)| parts).collect()
}

/// The parts of sums whose cuts are broken, each with a guess at its depth.
fn broken_sums(
    constraints: &[Constraint],
    point: &[f32],
    rng: &mut SeededRng,
    effort: &mut Effort,
) -> Vec<(f64, Vec<u64>)> {
    let shared =
        (0..).zip(point).filter(|it| *it.1 > 1e-3).map(|(set, &share)| (f64::from(share), set));
    // A little chance in the order gives other cuts in the next round.
    let mut jittered: Vec<_> = shared.map(|it| (it.0 * rng.random_range(1.0..1.5), it)).collect();
    jittered.sort_by(|a, b| b.0.total_cmp(&a.0));
    let shares: Vec<(f64, u32)> = jittered.into_iter().map(|it| it.1).collect();
    let mut places = vec![None; point.len()];
    shares.iter().enumerate().for_each(|(place, it)| places[it.1 as usize] = Some(place));
    let slacks: Vec<f64> =
        constraints.iter().map(|it| f64::from(it.slack(point).max(0.0))).collect();
    let single = |(index, constraint): (usize, &Constraint)| {
        let mut parts = vec![0; constraints.len().div_ceil(64)];
        parts[index / 64] = 1 << (index % 64);
        let mut odd = vec![0; shares.len().div_ceil(64)];
        for &(set, times) in &constraint.terms {
            if let Some(place) = places[set as usize] {
                odd[place / 64] |= u64::from(times % 2) << (place % 64);
            }
        }
        Sum { odd, parts, is_odd: constraint.least % 2 == 1, slack: slacks[index], size: 1 }
    };
    let close = constraints.iter().enumerate().filter(|it| slacks[it.0] < 0.5);
    let mut sums: Vec<Sum> = close.map(single).collect();
    let (mut is_used, mut found) = (vec![false; sums.len()], Vec::new());
    for place in 0..shares.len() {
        let is_odd = |sum: &Sum| sum.odd[place / 64] >> (place % 64) & 1 == 1;
        let odd: Vec<usize> = (0..sums.len()).filter(|&index| is_odd(&sums[index])).collect();
        effort.add(2 * sums.len() + odd.len() * (60 + 2 * constraints.len() / 64));
        let is_tight = |index: usize| sums[index].slack < 0.5 * shares[place].0;
        let tight = odd.iter().copied().filter(|&index| !is_used[index] && is_tight(index));
        let burden = |&index: &usize| f64::from(sums[index].size) + 100.0 * sums[index].slack;
        let Some(pivot) = tight.min_by(|a, b| burden(a).total_cmp(&burden(b))) else { continue };
        is_used[pivot] = true;
        let added = sums[pivot].clone();
        for sum in odd.into_iter().filter(|&index| index != pivot) {
            let sum = &mut sums[sum];
            sum.add(&added);
            sum.slack = ones(&sum.parts).map(|part| slacks[part]).sum();
            effort.add(2 * sum.size as usize);
            if let Some(breach) = sum.breach(&shares) {
                let least: f64 =
                    ones(&sum.parts).map(|part| f64::from(constraints[part].least)).sum();
                found.push((breach / least.sqrt(), sum.parts.clone()));
            }
        }
    }
    found
}
