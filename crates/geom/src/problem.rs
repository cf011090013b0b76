//! What is asked, and what is answered.

use crate::{Demand, Point, PointError};

/// Demand to be served by `p` facilities, some of which may be fixed.
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    demand: &'a Demand,
    p: usize,
    fixed: Vec<Point>,
}

/// Why a problem, or a set of sites for it, is not valid. An `index` counts from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// `p` is zero or above [`Problem::MAX_P`].
    #[error("p is {0}, but must be from 1 to {limit}", limit = Problem::MAX_P)]
    P(usize),
    /// `p` counts the fixed sites too, and is less than their number.
    #[error("p is {p}, but it counts the {fixed} fixed sites too; ask for at least {fixed}")]
    TooManyFixed {
        /// The facilities asked for.
        p: usize,
        /// The fixed sites given.
        fixed: usize,
    },
    /// A site is no position under the demand's metric.
    #[error("site {}: {cause}", index + 1)]
    Site {
        /// Which site.
        index: usize,
        /// What is wrong with it.
        cause: PointError,
    },
    /// A start or a solution has the wrong number of new sites.
    #[error("{given} new sites were given, but the problem has {expected}")]
    SiteCount {
        /// The new sites that the problem asks for.
        expected: usize,
        /// The new sites given.
        given: usize,
    },
}

impl<'a> Problem<'a> {
    /// The most facilities that a problem may have.
    pub const MAX_P: usize = 100_000;

    /// The problem of placing `p` facilities.
    ///
    /// # Errors
    /// If `p` is 0, or above [`Self::MAX_P`].
    pub fn new(demand: &'a Demand, p: usize) -> Result<Self, ProblemError> {
        if !(1..=Self::MAX_P).contains(&p) {
            return Err(ProblemError::P(p));
        }
        Ok(Self { demand, p, fixed: Vec::new() })
    }

    /// The same problem with these facilities already open. They count towards `p`.
    ///
    /// # Errors
    /// If there are more than `p`, or one is no position under the demand's metric.
    pub fn with_fixed(self, fixed: &[Point]) -> Result<Self, ProblemError> {
        if fixed.len() > self.p {
            return Err(ProblemError::TooManyFixed { p: self.p, fixed: fixed.len() });
        }
        self.check_sites(fixed)?;
        Ok(Self { fixed: fixed.to_vec(), ..self })
    }

    /// The same problem with another number of facilities.
    ///
    /// # Errors
    /// If `p` is 0, above [`Self::MAX_P`], or below the number of fixed facilities.
    pub fn with_p(&self, p: usize) -> Result<Self, ProblemError> {
        Self::new(self.demand, p)?.with_fixed(&self.fixed)
    }

    /// The demand to be served.
    pub fn demand(&self) -> &'a Demand {
        self.demand
    }

    /// The number of facilities, fixed ones included.
    pub fn p(&self) -> usize {
        self.p
    }

    /// The facilities already open.
    pub fn fixed(&self) -> &[Point] {
        &self.fixed
    }

    /// The number of facilities to place: `p` less the fixed ones.
    pub fn new_site_count(&self) -> usize {
        self.p - self.fixed.len()
    }

    /// The solution that opens these sites beside the fixed ones.
    ///
    /// There may be fewer than the problem allows, so long as some facility is open.
    ///
    /// # Errors
    /// As [`Self::check_new_sites`].
    pub fn evaluate(&self, new_sites: &[Point]) -> Result<Solution, ProblemError> {
        self.check_new_sites(new_sites)?;
        Ok(self.solution(new_sites))
    }

    /// Checks what [`Self::evaluate`] checks, without computing the cost.
    ///
    /// # Errors
    /// If a site is no position, or the sites and the fixed ones are none or more than `p`.
    pub fn check_new_sites(&self, new_sites: &[Point]) -> Result<(), ProblemError> {
        if !(1..=self.p).contains(&(self.fixed.len() + new_sites.len())) {
            return Err(ProblemError::SiteCount {
                expected: self.new_site_count(),
                given: new_sites.len(),
            });
        }
        self.check_sites(new_sites)
    }

    /// [`Self::evaluate`] for sites that a solver made.
    #[doc(hidden)]
    pub fn solution(&self, new_sites: &[Point]) -> Solution {
        let sites = [&self.fixed, new_sites].concat();
        Solution { cost: self.demand.cost(&sites), sites, fixed_count: self.fixed.len() }
    }

    fn check_sites(&self, sites: &[Point]) -> Result<(), ProblemError> {
        sites.iter().enumerate().try_for_each(|(index, &site)| {
            self.demand.metric().check(site).map_err(|cause| ProblemError::Site { index, cause })
        })
    }
}

/// Open facilities and their cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    sites: Vec<Point>,
    fixed_count: usize,
    cost: f64,
}

impl Solution {
    /// Every facility: the fixed ones in their given order, then the new ones.
    pub fn sites(&self) -> &[Point] {
        &self.sites
    }

    /// The facilities that are not fixed.
    pub fn new_sites(&self) -> &[Point] {
        &self.sites[self.fixed_count..]
    }

    /// The sum of weight times distance to the nearest facility.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}
