//! The classic heuristics that choose p of a list of candidate sites, on any table of costs.
//!
//! | function | method |
//! |---|---|
//! | [`maranzana`] | ALTERN with sites among the candidates |
//! | [`vertex_substitution`], [`teitz_bart`] | Teitz and Bart (1968), from a start or from random ones |
//! | [`heuristic_concentration`] | Rosing and ReVelle (1997): [`concentration_set`], then [`best_among`] |
//!
//! ```
//! use pmedian_discrete::{Costs, Effort, heuristic_concentration, teitz_bart};
//!
//! // Towns along a road, each of which is also a candidate.
//! let towns = [0.0_f64, 1.0, 3.0, 10.0, 12.0, 13.0];
//! let costs = Costs::new(6, 6, |point, site| (towns[point] - towns[site]).abs())?;
//! let (p, restarts, seed) = (2, 5, 1);
//! assert_eq!(teitz_bart(&costs, p, restarts, seed)?.sites, [1, 4]);
//! assert_eq!(heuristic_concentration(&costs, p, restarts, seed, Effort::default())?.cost, 6.0);
//! # Ok::<(), pmedian_discrete::Error>(())
//! ```

mod branch;
mod concentration;
mod costs;
mod maranzana;
mod substitution;

pub use concentration::{
    ConcentrationSet, Effort, best_among, concentration_set, heuristic_concentration,
};
pub use costs::{Costs, Error, Selection};
pub use maranzana::maranzana;
pub use substitution::{teitz_bart, vertex_substitution};
