//! The cheapest mixture of whole solutions that keeps a few limits on their sums: the master of
//! Dantzig and Wolfe's decomposition (1960), by the revised simplex method.
//!
//! It has a row for each limit and one that makes the parts add up to 1. Only the basis is kept.

/// What a unit over a limit costs, where costs and uses are about 1.
const PENALTY: f64 = 1e7;
const NOISE: f64 = 1e-12;
/// The most pivots for each row.
const PIVOTS: usize = 40;

/// A solution with its cost, and what it uses of each limit.
pub(super) struct Column<T> {
    pub(super) solution: T,
    pub(super) cost: f64,
    pub(super) uses: Vec<f64>,
}

pub(super) struct Mixture<T> {
    /// Each solution with its part.
    pub(super) parts: Vec<(T, f64)>,
    /// What a further unit of each limit would save.
    pub(super) prices: Vec<f64>,
}

/// A basic variable: a solution, or else the room under a limit or the excess over it.
struct Basic<T> {
    solution: Option<T>,
    cost: f64,
    value: f64,
    /// Its row of the inverse of the basis.
    inverse: Vec<f64>,
}

/// `cheapest` gives the best solution at a price on each limit, or none if the work is to stop.
pub(super) fn mix<T>(
    limits: &[f64],
    first: Column<T>,
    mut cheapest: impl FnMut(&[f64]) -> Option<Column<T>>,
) -> Mixture<T> {
    let last = limits.len();
    let unit = |row: usize, sign: f64| -> Vec<f64> {
        (0..=last).map(|other| if other == row { sign } else { 0.0 }).collect()
    };
    let slack = |(row, (&limit, &used)): (usize, (&f64, &f64))| {
        let (sign, cost) = if used <= limit { (1.0, 0.0) } else { (-1.0, PENALTY) };
        let mut inverse = unit(row, sign);
        inverse[last] = -sign * used;
        Basic { solution: None, cost, value: sign * (limit - used), inverse }
    };
    let mut basis: Vec<_> = limits.iter().zip(&first.uses).enumerate().map(slack).collect();
    let inverse = unit(last, 1.0);
    basis.push(Basic { solution: Some(first.solution), cost: first.cost, value: 1.0, inverse });

    let mut prices = vec![0.0; last];
    for _ in 0..PIVOTS * (last + 1) {
        let dual = |row: usize| basis.iter().map(|it| it.cost * it.inverse[row]).sum::<f64>();
        prices = (0..last).map(|row| -dual(row)).collect();
        let size = prices.iter().fold(1.0, |size, price| size + price.abs());
        let (solution, cost, entries) =
            if let Some(row) = prices.iter().position(|&price| price < -NOISE * size) {
                (None, 0.0, unit(row, 1.0))
            } else if let Some(row) = prices.iter().position(|&price| price > 1.001 * PENALTY) {
                (None, PENALTY, unit(row, -1.0))
            } else {
                prices.iter_mut().for_each(|price| *price = price.max(0.0));
                let Some(Column { solution, cost, uses }) = cheapest(&prices) else { break };
                if cost + dot(&prices, &uses) >= dual(last) - 0.01 * NOISE * size {
                    break;
                }
                (Some(solution), cost, [uses, vec![1.0]].concat())
            };
        if !pivot(&mut basis, solution, cost, &entries) {
            break;
        }
    }
    let used = basis.into_iter().filter(|basic| basic.value > NOISE);
    Mixture { parts: used.filter_map(|it| Some((it.solution?, it.value))).collect(), prices }
}

/// Brings a column into the basis, unless nothing can leave.
fn pivot<T>(basis: &mut [Basic<T>], solution: Option<T>, cost: f64, entries: &[f64]) -> bool {
    let steps: Vec<f64> = basis.iter().map(|basic| dot(&basic.inverse, entries)).collect();
    let ratio = |&row: &usize| basis[row].value / steps[row];
    let blocking = (0..basis.len()).filter(|&row| steps[row] > 0.01 * NOISE);
    let Some(leaving) = blocking.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else { return false };
    let value = ratio(&leaving);
    let inverse: Vec<f64> = basis[leaving].inverse.iter().map(|it| it / steps[leaving]).collect();
    for (basic, step) in basis.iter_mut().zip(steps) {
        basic.value = (basic.value - step * value).max(0.0);
        basic.inverse.iter_mut().zip(&inverse).for_each(|(own, new)| *own -= step * new);
    }
    basis[leaving] = Basic { solution, cost, value, inverse };
    true
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
