//! Which of the pool's sites a plan would open, smoothed by an entropy.

use pmedian_study::{Count, Placement};

use crate::branch::State;
use crate::domain::Task;
use crate::node::Node;

/// A site whose earnings are this many τ from the level is all in or all out.
const NEGLIGIBLE: f64 = 16.0;

/// The sets of undecided sites that a plan may open.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Selection {
    /// So many candidates.
    Best(usize),
    /// The candidates that earn more than this level.
    Above(f64),
    /// So many sites, or at most so many, with any number at one place.
    Anywhere { sites: f64, at_most: bool },
    /// Some of today's sites, which come first, and at most so many anywhere; `count` in all.
    Mixed { today: usize, sites: f64, count: Option<usize> },
}

impl Selection {
    pub(crate) fn of(task: Task, node: &Node) -> Self {
        let instance = task.instance;
        if instance.model.is_listed() {
            return match (node.fixed_level, instance.new_sites()) {
                (None, Some(new)) => Self::Best(node.still_to_choose(new)),
                (level, _) => Self::Above(level.unwrap_or(0.0)),
            };
        }
        let sites = instance.most_new_sites(task.cost);
        if instance.model.is_mixed() {
            let is_today = |site| {
                matches!(site, Placement::Candidate(_)) && node.state(site) == State::Undecided
            };
            let today = node.pool.iter().filter(|column| is_today(column.site)).count();
            return Self::Mixed {
                today,
                sites,
                count: instance.new_sites().map(|new| node.still_to_choose(new)),
            };
        }
        Self::Anywhere { sites, at_most: instance.count == Count::Free }
    }

    /// How many candidates are to be chosen, if that is set.
    pub(crate) fn count(self) -> Option<usize> {
        if let Self::Best(count) = self { Some(count) } else { None }
    }

    /// The level that parts the candidates chosen from the rest. It reorders their `earnings`.
    pub(crate) fn level(self, earnings: &mut [f64]) -> f64 {
        match self {
            Self::Best(count) => level_between(earnings, count),
            Self::Above(level) => level,
            Self::Anywhere { .. } | Self::Mixed { .. } => 0.0,
        }
    }

    /// Turns earnings into shares. Returns the smooth most that a set earns, and the earnings at
    /// which a site starts to get a share.
    pub(super) fn choose(self, values: &mut [f64], tau: f64, scratch: &mut Vec<f64>) -> (f64, f64) {
        match self {
            Self::Anywhere { sites, at_most } => softmax(values, tau, sites, at_most),
            Self::Mixed { today, sites, count: None } => {
                let (today, anywhere) = values.split_at_mut(today);
                (logistic(today, tau, 0.0, None) + softmax(anywhere, tau, sites, true).0, 0.0)
            }
            Self::Mixed { today, sites, count: Some(count) } => {
                let (today, anywhere) = values.split_at_mut(today);
                let (each, top) = softmax(anywhere, tau, 1.0, false);
                let mut all = [&*today, &vec![each; sites as usize]].concat();
                let (earned, level) = Self::Best(count).choose(&mut all, tau, scratch);
                today.copy_from_slice(&all[..today.len()]);
                let placed: f64 = all[today.len()..].iter().sum();
                anywhere.iter_mut().for_each(|share| *share *= placed);
                (earned, level.min(top))
            }
            Self::Best(0) => {
                values.fill(0.0);
                (0.0, f64::INFINITY)
            }
            Self::Best(count) if count >= values.len() => {
                let sum = values.iter().sum();
                values.fill(1.0);
                (sum, f64::NEG_INFINITY)
            }
            Self::Best(_) | Self::Above(_) => {
                scratch.clear();
                scratch.extend_from_slice(values);
                let level = self.level(scratch);
                (logistic(values, tau, level, self.count()), level)
            }
        }
    }
}

/// A number that the `count` greatest values are at least, and the others at most.
fn level_between(values: &mut [f64], count: usize) -> f64 {
    let least = |values: &[f64]| values.iter().copied().reduce(f64::min);
    if count >= values.len() {
        return least(values).unwrap_or(0.0);
    }
    let (chosen, next, _) = values.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    least(chosen).map_or(*next, |last| last.midpoint(*next))
}

/// Shares in proportion to `exp(value / τ)`. If fewer sites will do, an empty one earns 0.
fn softmax(values: &mut [f64], tau: f64, sites: f64, at_most: bool) -> (f64, f64) {
    let empty = if at_most { 0.0 } else { f64::NEG_INFINITY };
    let top = values.iter().copied().fold(empty, f64::max);
    if sites == 0.0 {
        values.fill(0.0);
        return (0.0, f64::INFINITY);
    }
    let weight = |value: f64| {
        let exponent = (value - top) / tau;
        if exponent > -NEGLIGIBLE { libm::exp(exponent) } else { 0.0 }
    };
    values.iter_mut().for_each(|value| *value = weight(*value));
    let sum = weight(empty) + values.iter().sum::<f64>();
    values.iter_mut().for_each(|value| *value *= sites / sum);
    (sites * (top + tau * libm::log(sum)), top)
}

/// Shares of `1 / (1 + exp((level − value) / τ))`, with the level moved until they add up to `count`.
fn logistic(values: &mut [f64], tau: f64, level: f64, count: Option<usize>) -> f64 {
    // The values become odds, so that moving the level needs no more exponentials.
    let (mut earned, mut sure) = (0.0, 0.0);
    for value in values.iter_mut() {
        let exponent = (*value - level) / tau;
        if exponent >= NEGLIGIBLE {
            (earned, sure) = (earned + *value - level, sure + 1.0);
        }
        *value = match exponent {
            NEGLIGIBLE.. => f64::INFINITY,
            _ if exponent > -NEGLIGIBLE => libm::exp(exponent),
            _ => 0.0,
        };
    }
    let count = count.map(|count| count as f64);
    let rise = count.map_or(0.0, |count| rise_of_level(values, count - sure));
    let (discount, mut product) = (libm::exp(-rise), 1.0);
    for value in values.iter_mut().filter(|odds| **odds > 0.0) {
        if value.is_infinite() {
            *value = 1.0;
            continue;
        }
        let odds = *value * discount;
        *value = odds / (1.0 + odds);
        product *= 1.0 + odds;
        if product > 1e200 {
            (earned, product) = (earned + tau * libm::log(product), 1.0);
        }
    }
    earned + tau * (libm::log(product) - rise * sure) + count.unwrap_or(0.0) * (level + tau * rise)
}

/// By how many τ the level must rise for the finite odds to give shares that add up to `count`.
fn rise_of_level(odds: &[f64], count: f64) -> f64 {
    let mut rise = 0.0;
    for _ in 0..30 {
        let discount = libm::exp(-rise);
        let (mut excess, mut slope) = (-count, 0.0);
        for odds in odds.iter().filter(|odds| **odds > 0.0 && odds.is_finite()) {
            let out = 1.0 / (1.0 + odds * discount);
            (excess, slope) = (excess + (1.0 - out), slope + out * (1.0 - out));
        }
        if excess.abs() < 1e-6 || slope <= 0.0 {
            break;
        }
        // Newton's method overshoots on a logistic curve from farther off than this.
        rise += (excess / slope).clamp(-1.5, 1.5);
    }
    rise
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_are_the_slopes_of_the_smooth_earnings() {
        let values = [3.0, 2.9, 2.85, 1.2, 0.1, -0.05, -4.0, 9.0];
        for selection in [
            Selection::Above(0.2),
            Selection::Best(3),
            Selection::Anywhere { sites: 2.0, at_most: false },
            Selection::Anywhere { sites: 5.0, at_most: true },
            Selection::Mixed { today: 3, sites: 2.0, count: Some(3) },
            Selection::Mixed { today: 6, sites: 2.0, count: None },
        ] {
            let choose = |mut values: [f64; 8]| {
                (selection.choose(&mut values, 0.5, &mut Vec::new()).0, values)
            };
            let (earned, shares) = choose(values);
            for site in 0..values.len() {
                let mut raised = values;
                raised[site] += 1e-5;
                let slope = (choose(raised).0 - earned) / 1e-5;
                assert!((slope - shares[site]).abs() < 1e-4, "{selection:?}, site {site}");
            }
        }
    }
}
