//! Means and differences over cells, with 95 % intervals.
//!
//! On one map the runs are the independent observations, and an interval speaks of that map alone.
//! With several, each map is one observation, and an interval speaks of maps of their kind.

use statrs::distribution::{Beta, ContinuousCDF, Normal, StudentsT};

use crate::{Audit, Cell, Measure, Moments, Results};

/// The chance left in each tail of an interval.
pub(crate) const TAIL: f64 = 0.025;

/// A figure with its 95 % interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure.
    pub value: f64,
    /// The ends of its interval, unless there are too few observations for one.
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    /// The mean of independent values, with Student's t interval, unless there are none.
    pub fn of_values(values: &[f64]) -> Option<Self> {
        Some(Self::of_sum(&[(1.0, Moments::of(values)?)]))
    }

    /// A weighted sum of independent means, with Welch and Satterthwaite's t interval.
    fn of_sum(terms: &[(f64, Moments)]) -> Self {
        let value = total(terms);
        let sums = terms.iter().try_fold((0.0, 0.0), |(variance, squares), (weight, moments)| {
            let error = weight * moments.deviation?;
            let part = error * error / moments.count as f64;
            Some((variance + part, squares + part * part / (moments.count - 1) as f64))
        });
        let margin = |(variance, squares): (f64, f64)| {
            t_quantile(variance * variance / squares) * variance.sqrt()
        };
        Self { value, interval: sums.map(margin).map(|margin| (value - margin, value + margin)) }
    }

    /// A share, with Clopper and Pearson's interval. Pooling unlike cells only widens it.
    fn of_share(successes: usize, runs: usize) -> Self {
        let quantile = |a: usize, b: usize, chance: f64| {
            Beta::new(a as f64, b as f64).ok().map(|beta| invert(|x| beta.cdf(x), chance))
        };
        let low = quantile(successes, runs - successes + 1, TAIL).unwrap_or(0.0);
        let high = quantile(successes + 1, runs - successes, 1.0 - TAIL).unwrap_or(1.0);
        Self { value: successes as f64 / runs as f64, interval: Some((low, high)) }
    }
}

fn total(terms: &[(f64, Moments)]) -> f64 {
    terms.iter().map(|(weight, moments)| weight * moments.mean).sum()
}

/// Bisection on 0 to 1, which holds up on the narrow peak that many runs give.
fn invert(cdf: impl Fn(f64) -> f64, chance: f64) -> f64 {
    let (low, high) = (0..50).fold((0.0, 1.0), |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if cdf(middle) < chance { (middle, high) } else { (low, middle) }
    });
    low.midpoint(high)
}

fn t_quantile(freedom: f64) -> f64 {
    // With so many degrees of freedom the two agree to four digits. With no variance there are none.
    match StudentsT::new(0.0, 1.0, freedom) {
        Ok(student) if freedom < 1e4 => student.inverse_cdf(1.0 - TAIL),
        _ => Normal::standard().inverse_cdf(1.0 - TAIL),
    }
}

/// The terms of the mean of some means, times a sign.
fn averaged(moments: impl Iterator<Item = Moments>, sign: f64) -> Option<Vec<(f64, Moments)>> {
    let moments: Vec<Moments> = moments.collect();
    let weight = sign / moments.len() as f64;
    (!moments.is_empty()).then(|| moments.into_iter().map(|moments| (weight, moments)).collect())
}

pub(crate) type Choice<'a> = &'a dyn Fn(&Cell) -> bool;

impl Results {
    /// The mean of a measure over the chosen cells, if any of them has it.
    pub fn mean(&self, measure: Measure, chosen: impl Fn(&Cell) -> bool) -> Option<Estimate> {
        if !measure.is_share() {
            return self.contrast(measure, &[(1.0, &chosen)]);
        }
        let cells =
            self.cells().iter().filter(|cell| chosen(cell) && cell.moments(measure).is_some());
        let (successes, runs) =
            cells.fold((0, 0), |sum, cell| (sum.0 + cell.count(measure), sum.1 + cell.runs));
        let pooled = (runs > 0).then(|| Estimate::of_share(successes, runs))?;
        if !self.config().has_several_maps() {
            return Some(pooled);
        }
        // Maps that all agree give an interval of no width, yet the runs alone allow more.
        let across = self.contrast(measure, &[(1.0, &chosen)])?;
        let wider = |((low, high), (least, most)): ((f64, f64), (f64, f64))| {
            (low.min(least).max(0.0), high.max(most).min(1.0))
        };
        let interval = across.interval.zip(pooled.interval).map(wider);
        // Rounding can lift the mean of shares that are all 1.
        Some(Estimate { value: across.value.min(1.0), interval })
    }

    /// The mean over some cells less the mean over others, paired by map if there are several.
    pub fn difference(
        &self,
        measure: Measure,
        these: impl Fn(&Cell) -> bool,
        less: impl Fn(&Cell) -> bool,
    ) -> Option<Estimate> {
        self.contrast(measure, &[(1.0, &these), (-1.0, &less)])
    }

    /// The sample solver's mean excess cost over exact solves, if any were audited.
    pub fn audited_excess(&self) -> Option<Estimate> {
        let excess = self.audits().iter().map(|audit: &Audit| audit.excess);
        Some(Estimate::of_sum(&averaged(excess, 1.0)?))
    }

    fn contrast(&self, measure: Measure, sides: &[(f64, Choice)]) -> Option<Estimate> {
        match self.by_map(measure, sides).as_slice() {
            [terms] => Some(Estimate::of_sum(terms)),
            maps => Estimate::of_values(&maps.iter().map(|terms| total(terms)).collect::<Vec<_>>()),
        }
    }

    /// A contrast on each map that has cells on every side.
    pub(crate) fn value_by_map(&self, measure: Measure, sides: &[(f64, Choice)]) -> Vec<f64> {
        self.by_map(measure, sides).iter().map(|terms| total(terms)).collect()
    }

    /// The cells of each set of points, under all its surfaces.
    pub(crate) fn cells_by_map(&self) -> impl Iterator<Item = &[Cell]> {
        let points = |cell: &Cell| (cell.instance.map.layout, cell.instance.map.number);
        self.cells().chunk_by(move |a, b| points(a) == points(b))
    }

    /// For each map that has cells on every side, the weighted means that make up a contrast.
    fn by_map(&self, measure: Measure, sides: &[(f64, Choice)]) -> Vec<Vec<(f64, Moments)>> {
        let terms = |cells: &[Cell]| {
            let side = |&(sign, chosen): &(f64, Choice)| {
                let cells = cells.iter().filter(|cell| chosen(cell));
                averaged(cells.filter_map(|cell| cell.moments(measure)), sign)
            };
            Some(sides.iter().map(side).collect::<Option<Vec<_>>>()?.concat())
        };
        self.cells_by_map().filter_map(terms).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_interval(estimate: Estimate, expected: (f64, f64)) {
        let (low, high) = estimate.interval.unwrap();
        assert!((low - expected.0).abs() + (high - expected.1).abs() < 1e-8, "{low} to {high}");
    }

    /// The values are SciPy's `binomtest(k, n).proportion_ci()`.
    #[test]
    fn shares_have_exact_intervals() {
        assert_interval(Estimate::of_share(0, 10), (0.0000000000, 0.3084971078));
        assert_interval(Estimate::of_share(971, 1000), (0.9586152809, 0.9804940627));
        assert_interval(Estimate::of_share(279_971, 280_000), (0.9998512575, 0.9999306355));
        assert_interval(Estimate::of_share(230_000, 280_000), (0.8200048614, 0.8228456253));
        assert_interval(Estimate::of_share(20, 20), (0.8315665290, 1.0000000000));
    }

    /// The values are SciPy's `ttest_ind(a, b, equal_var=False).confidence_interval()`.
    #[test]
    fn differences_have_welchs_interval() {
        let a = Moments::of(&[1.0, 4.0, 2.0, 8.0]).unwrap();
        let b = Moments::of(&[0.5, 0.7, 0.2, 1.9, 1.0, 0.1]).unwrap();
        assert_interval(Estimate::of_sum(&[(1.0, a), (-1.0, b)]), (-1.8249054913, 7.8582388247));
    }

    #[test]
    fn one_value_has_no_interval_and_equal_values_have_no_width() {
        let of = |values: &[f64]| Estimate::of_sum(&[(1.0, Moments::of(values).unwrap())]);
        assert_eq!(of(&[3.0]).interval, None);
        assert_eq!(of(&[3.0, 3.0]).interval, Some((3.0, 3.0)));
    }
}
