//! The proven optimum that every run is measured against.

use pmedian_exact::{ProofOptions, prove};
use pmedian_geom::{Point, Problem, Unmonitored};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::record::pairs;

/// A solution proven to be within the experiment's gap of the best.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Optimum {
    /// Its cost.
    pub cost: f64,
    /// A cost that no solution is below.
    pub lower_bound: f64,
    /// Its sites, from west to east, so that their order does not depend on the solver.
    #[serde(with = "pairs")]
    pub sites: Vec<Point>,
}

impl Optimum {
    pub(crate) fn prove(
        problem: &Problem,
        start: &[Point],
        options: ProofOptions,
    ) -> Result<Self, Error> {
        let proof = prove(problem, start, &options, &Unmonitored).map_err(Error::solver)?;
        Self::new(
            proof.solution.sites().to_vec(),
            proof.solution.cost(),
            proof.lower_bound,
            options.gap,
        )
    }

    pub(crate) fn new(
        mut sites: Vec<Point>,
        cost: f64,
        lower_bound: f64,
        gap: f64,
    ) -> Result<Self, Error> {
        let is_proven = cost - lower_bound <= gap * cost;
        if !is_proven {
            let cause = format!("cost {cost} has bound {lower_bound}, short of the gap {gap}");
            return Err(Error::Solver(cause));
        }
        sites.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        Ok(Self { cost, lower_bound, sites })
    }
}
