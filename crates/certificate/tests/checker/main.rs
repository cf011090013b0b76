//! The checker, on proofs whose truth is known in closed form and on ones that the solver wrote.

mod accepts;
mod cuts;
mod fixtures;
mod json;
mod rejects;
#[path = "../fixtures/mod.rs"]
mod stored;

use pmedian_certificate::{Certificate, Node, Rejection, Verified, verify};
use pmedian_geom::{Demand, Metric, Point, Problem, Unit};
use serde_json::Value;

const EARTH: Metric = Metric::GreatCircle(Unit::Kilometres);
/// A degree of a great circle, in kilometres.
const DEGREE: f64 = 6371.0088 * std::f64::consts::PI / 180.0;
const INFINITY: f64 = f64::INFINITY;

/// A problem, a solution, and a proof that reaches `bound` exactly.
#[derive(Clone)]
struct Case {
    metric: Metric,
    rows: Vec<[f64; 3]>,
    p: usize,
    fixed: Vec<Point>,
    new_sites: Vec<Point>,
    nodes: Vec<Node>,
    bound: f64,
}

impl Case {
    /// A plane case with one leaf and no fixed sites.
    fn new(rows: &[[f64; 3]], sites: &[[f64; 2]], prices: &[f64], bound: f64) -> Self {
        Self {
            metric: Metric::Euclidean,
            rows: rows.to_vec(),
            p: sites.len(),
            fixed: Vec::new(),
            new_sites: sites.iter().map(|&[x, y]| Point::new(x, y)).collect(),
            nodes: vec![Node::leaf(prices.to_vec(), Vec::new())],
            bound,
        }
    }

    /// Two pairs of points, with a facility on the heavier of each.
    fn pairs() -> Self {
        let rows = [[0.0, 0.0, 2.0], [3.0, 4.0, 1.0], [100.0, 0.0, 3.0], [100.0, 2.0, 1.0]];
        Self::new(&rows, &[[0.0, 0.0], [100.0, 0.0]], &[5.0, 5.0, 5.0, 2.0], 7.0)
    }

    /// A fixed site serves the first row, and a new one the other two.
    fn with_a_fixed_site() -> Self {
        let rows = [[3.0, 4.0, 4.0], [20.0, 0.0, 3.0], [26.0, 8.0, 1.0]];
        let case = Self::new(&rows, &[[20.0, 0.0]], &[20.0, 60.0, 10.0], 30.0);
        Self { p: 2, fixed: vec![Point::new(0.0, 0.0)], ..case }
    }

    /// Three points on the equator across the antimeridian, one of them named past 180°.
    fn antimeridian() -> Self {
        let rows = [[177.0, 0.0, 1.0], [179.0, 0.0, 1.0], [182.0, 0.0, 1.0]];
        let case = Self::new(&rows, &[[179.0, 0.0]], &[10.0 * DEGREE; 3], 5.0 * DEGREE);
        Self { metric: EARTH, ..case }
    }

    /// The points 0, 1, 10 and 12 on a line, and two facilities. With no facility left of 5, or none
    /// right of it, the cost is large; with one on each side, each half is solved apart. No leaf
    /// reaches the bound without its multipliers.
    fn branching() -> Self {
        let rows = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [10.0, 0.0, 1.0], [12.0, 0.0, 1.0]];
        let left = |k| Node::branch(Point::new(-INFINITY, -INFINITY), Point::new(5.0, INFINITY), k);
        let nodes = vec![
            left(1),
            left(0),
            Node::leaf(vec![1.5, 1.5, 0.0, 0.0], vec![0.0, 2.0]),
            Node::leaf(vec![1.0, 1.0, 3.0, 3.0], vec![0.0, 3.0]),
            Node::leaf(vec![0.0, 0.0, 1.5, 1.5], vec![1.5]),
        ];
        Self { nodes, ..Self::new(&rows, &[[0.0, 0.0], [10.0, 0.0]], &[], 3.0) }
    }

    fn demand(&self) -> Demand {
        Demand::from_rows(self.metric, self.rows.clone()).unwrap()
    }

    fn certificate(&self, lower_bound: f64) -> Certificate {
        let demand = self.demand();
        let problem = Problem::new(&demand, self.p).unwrap().with_fixed(&self.fixed).unwrap();
        let solution = problem.evaluate(&self.new_sites).unwrap();
        Certificate::new(&problem, &solution, lower_bound, self.nodes.clone())
    }

    fn claim(&self, lower_bound: f64) -> Result<Verified, Rejection> {
        verify(&self.demand(), &self.fixed, &self.certificate(lower_bound))
    }

    /// A certificate for just under the bound.
    fn true_certificate(&self) -> Certificate {
        self.certificate(self.bound * (1.0 - 1e-7))
    }

    fn verify(&self) -> Result<Verified, Rejection> {
        verify(&self.demand(), &self.fixed, &self.true_certificate())
    }

    /// Verifies the true certificate after a change to its JSON.
    fn verify_edited(&self, edit: impl FnOnce(&mut Value)) -> Result<Verified, Rejection> {
        verify(&self.demand(), &self.fixed, &edited(&to_bytes(&self.true_certificate()), edit))
    }

    /// Checks that the proof reaches to within `relative` of its bound, and no farther.
    #[track_caller]
    fn assert_tight(&self, relative: f64) {
        let claim = self.bound * (1.0 - relative);
        assert_eq!(self.claim(claim).map(|verified| verified.lower_bound), Ok(claim));
        // A poor solution leaves the refusal to the leaves, not to the comparison with the cost.
        let far =
            if self.metric == EARTH { Point::new(45.0, 45.0) } else { Point::new(1e99, 1e99) };
        let poor = Self { new_sites: vec![far], ..self.clone() };
        let outcome = poor.claim(self.bound * (1.0 + relative));
        assert!(matches!(outcome, Err(Rejection::Bound { .. })), "{outcome:?}");
    }
}

fn to_bytes(certificate: &Certificate) -> Vec<u8> {
    let mut bytes = Vec::new();
    certificate.write_json(&mut bytes).unwrap();
    bytes
}

fn edited(bytes: &[u8], edit: impl FnOnce(&mut Value)) -> Certificate {
    let mut json = serde_json::from_slice(bytes).unwrap();
    edit(&mut json);
    Certificate::read_json(json.to_string().as_bytes()).unwrap()
}
