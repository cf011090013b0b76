//! The format of a proof that a p-median solution is optimal, and its checker.
//!
//! Give each demand point a price λ, and let `gain(x) = Σ max(0, λ − weight · distance to x)`. No
//! `p` facilities cost less than `Σ λ − p · max gain`. A [`Certificate`] holds such prices for each
//! case of a tree, and [`verify`] bounds the gain afresh, with none of the solver's code.
//!
//! ```
//! use pmedian_certificate::geom::{Demand, Metric, Point, Problem};
//! use pmedian_certificate::{Certificate, Node, verify};
//!
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 2.0], [3.0, 4.0, 1.0]])?;
//! let problem = Problem::new(&demand, 1)?;
//! let solution = problem.evaluate(&[Point::new(0.0, 0.0)])?;
//! // The prices sum to 10 and the gain is at most 5, so no site costs less than 5.
//! let proof = vec![Node::leaf(vec![5.0, 5.0], vec![])];
//!
//! let mut json = Vec::new();
//! Certificate::new(&problem, &solution, 4.999_999, proof.clone()).write_json(&mut json)?;
//! let verified = verify(&demand, &[], &Certificate::read_json(json.as_slice())?)?;
//! assert!(verified.gap() < 1e-6);
//!
//! assert!(verify(&demand, &[], &Certificate::new(&problem, &solution, 5.1, proof)).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blocks;
mod cells;
mod certificate;
mod cuts;
mod facilities;
mod gain;
mod hull;
mod json;
mod leaf;
mod nearest;
mod plane;
mod pools;
mod rejection;
mod rounding;
mod space;
mod sphere;
mod study;
mod tree;
mod verify;

pub use certificate::{Certificate, Cut, Node};
pub use json::ReadError;
pub use pmedian_geom as geom;
pub use pmedian_study::{Count, Placement, Plan, Site, Study};
pub use rejection::Rejection;
pub use study::{
    AnyCertificate, Dual, StudyCertificate, StudyNode, VerifiedStudy, Zone, verify_study,
};
#[doc(hidden)]
pub use study::{CoverNode, CoverProof};
pub use verify::{Verified, verify};
