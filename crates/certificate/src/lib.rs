//! The format of a proof that a p-median solution is optimal, and its checker.

mod certificate;
mod json;

pub use certificate::{Certificate, Node};
pub use json::ReadError;
