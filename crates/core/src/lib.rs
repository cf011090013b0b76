//! What pmedian's solvers share: working coordinates, the pricing quadtree, L-BFGS and branching.
//!
//! None of it is promised between releases. It re-exports the distance kernels, so that a solver
//! needs this crate alone. Its README is its map.
//!
//! ```
//! use pmedian_core::geom::{Demand, Metric, Point, Problem};
//! use pmedian_core::{Frame, PLANE};
//!
//! let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 1.0], [30.0, 40.0, 2.0]])?;
//! let problem = Problem::new(&demand, 1)?;
//! let frame = Frame::<PLANE>::new(&problem);
//! let cost = frame.cloud().cost(&frame.sites(&[Point::new(0.0, 0.0)]));
//! assert_eq!(frame.user_cost(cost), 100.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod branch;
mod constraint;
mod fraction;
mod frame;
mod grace;
pub mod lbfgs;
#[doc(hidden)]
pub mod proof;
mod quadtree;
mod rect;
mod shape;

pub use branch::{splits, splits_beyond};
pub use constraint::{Constraint, Split};
pub use fraction::{Clump, Fraction, LEAST_SHARE, clumps};
pub use frame::Frame;
#[doc(hidden)]
pub use grace::Grace;
pub use pmedian_geom as geom;
pub use pmedian_kernel::*;
pub use quadtree::{Discs, Focus, Gains, Peak, Priced, Quadtree, Terrain};
pub use rect::Rect;
pub use shape::{Floor, Shape, absolute_allowance};
