//! Formats 2 and 4: proofs about a [`Study`](pmedian_study::Study), with candidates, costs and limits.

mod any;
mod anywhere;
mod areas;
mod balls;
mod candidates;
mod certificate;
mod choices;
mod covering;
mod distances;
mod flows;
mod knapsack;
mod loss;
mod node;
mod pairs;
mod parts;
mod plan;
mod polygon;
mod relaxation;
mod roads;
mod rules;
mod screen;
mod sides;
mod sketch;
mod supply;
mod tree;
mod value;
mod verify;

pub use any::AnyCertificate;
pub use certificate::StudyCertificate;
pub use covering::{CoverNode, CoverProof};
pub use node::{Dual, StudyNode, Zone};
pub use verify::{VerifiedStudy, verify_study};
