//! What both provers do alike. Each keeps its own master, pricing and tuning.

mod record;
mod smoothing;
mod strong_branching;
mod tree;
mod trust_region;

pub use record::{Entry, Evidence, Record};
pub use smoothing::{FIRST_EPSILON, LEAST_EPSILON, MASTER_STEPS, SHARPENING, Smoothing, Stage};
pub use strong_branching::strongest_branch;
pub use tree::{BranchAndBound, Prover, Stuck, Verdict};
pub use trust_region::{Price, TrustRegion};
