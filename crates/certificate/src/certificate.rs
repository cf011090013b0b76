//! What a proof claims, and the tree that backs it.

use pmedian_geom::{Bounds, Metric, Point, Problem, Solution};

/// A solution, its cost, a lower bound on every solution's cost, and the proof of that bound.
///
/// Nothing in it is known to be true until it has been verified.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    pub(crate) p: usize,
    pub(crate) metric: Metric,
    pub(crate) facilities: Vec<Facility>,
    pub(crate) cost: f64,
    pub(crate) lower_bound: f64,
    pub(crate) nodes: Vec<Node>,
}

/// A facility, and the rows, weight and cost that it is said to serve.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Facility {
    pub(crate) site: Point,
    pub(crate) fixed: bool,
    pub(crate) points: usize,
    pub(crate) weight: f64,
    pub(crate) cost: f64,
}

/// One node of a proof's tree. The tree is a list in preorder: a branch, then the whole of its
/// first child, then the whole of its second.
#[derive(Clone, Debug, PartialEq)]
pub struct Node(pub(crate) Kind);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Branch { rectangle: Bounds, k: usize },
    Leaf { prices: Vec<f64>, multipliers: Vec<f64>, cuts: Vec<Cut> },
}

/// A subset-row cut: a facility pays a toll for each pair of the cut's members that it serves.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    pub(crate) members: Vec<(usize, f64)>,
    pub(crate) toll: f64,
}

impl Cut {
    /// Each of at most eight members is a row, counted from 0, and the part of its weight and price
    /// that is in this cut. Over a leaf's cuts, a row's parts may add up to 1. The toll is a cost.
    pub fn new(members: Vec<(usize, f64)>, toll: f64) -> Self {
        Self { members, toll }
    }
}

impl Node {
    /// Splits on the number of new facilities in the half-open rectangle from `min` to `max`: at
    /// most `k` in the first child, at least `k + 1` in the second. A side may be infinite.
    pub fn branch(min: Point, max: Point, k: usize) -> Self {
        Self(Kind::Branch { rectangle: Bounds { min, max }, k })
    }

    /// Bounds one case, with a price for each row of the demand, in units of weight times distance,
    /// and a multiplier for each branch above it, the root's first.
    pub fn leaf(prices: Vec<f64>, multipliers: Vec<f64>) -> Self {
        Self(Kind::Leaf { prices, multipliers, cuts: Vec::new() })
    }

    /// The same leaf with these cuts. A branch has no bound to raise, and is returned as it is.
    pub fn with_cuts(mut self, cuts: Vec<Cut>) -> Self {
        if let Kind::Leaf { cuts: own, .. } = &mut self.0 {
            *own = cuts;
        }
        self
    }
}

impl Certificate {
    /// Claims that `solution` costs what it says, and that no solution of `problem` costs less than
    /// `lower_bound`.
    pub fn new(problem: &Problem, solution: &Solution, lower_bound: f64, nodes: Vec<Node>) -> Self {
        let demand = problem.demand();
        let fixed_count = solution.sites().len() - solution.new_sites().len();
        let mut facilities: Vec<Facility> = (solution.sites().iter().enumerate())
            .map(|(index, &site)| Facility { site, fixed: index < fixed_count, ..<_>::default() })
            .collect();
        let nearest = demand.assign(solution.sites());
        for (row, weight) in demand.weights().iter().enumerate() {
            let facility = &mut facilities[nearest.sites[row]];
            facility.points += 1;
            facility.weight += weight;
            facility.cost += weight * nearest.distances[row];
        }
        let (p, metric, cost) = (problem.p(), demand.metric(), solution.cost());
        Self { p, metric, facilities, cost, lower_bound, nodes }
    }

    /// The number of facilities that the claims are about, fixed ones included.
    pub fn p(&self) -> usize {
        self.p
    }

    /// The metric that the claims are about.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// Where the facilities are, fixed ones included.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Point> + '_ {
        self.facilities.iter().map(|facility| facility.site)
    }

    /// The cost claimed.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The lower bound claimed.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }
}
