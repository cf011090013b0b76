//! Points in blocks of four, and vectorised distances in the plane and on the sphere.
//!
//! It serves pmedian's other crates, and none of it is promised between releases.
//!
//! Code is generic over the metric through `D`, the number of coordinates of a position: [`PLANE`]
//! holds x and y, and [`SPHERE`] a unit vector. Every kernel works on a fixed number of lanes and
//! uses no fused multiply-add, so it gives the same bits with and without vector instructions.
//!
//! ```
//! use pmedian_kernel::{Cloud, PLANE, Spot};
//!
//! let spot = |i| Spot { at: [3.0 * i as f64, 4.0 * i as f64], weight: 2.0, to_fixed: f64::INFINITY };
//! assert_eq!(Cloud::<PLANE>::from_fn(3, spot).cost(&[[0.0, 0.0]]), 30.0);
//! ```

mod arcs;
mod cloud;
mod coarsen;
mod embedding;
mod hilbert;
mod nearest;
mod point;
mod simd;
mod space;
mod tree;

pub use arcs::{ShortArcs, arc_and_sine, distances, offsets, squared_norm};
pub use cloud::{Block, Cloud, LANES, Quad, Spot};
pub use embedding::{Compass, Embedding, small_angle};
pub use hilbert::hilbert_order;
pub use nearest::{FIXED, Near, nearest_sites};
pub use point::{Bounds, LARGEST, Point};
pub use simd::{Lanes, force_scalar, lanes};
pub use space::{
    PLANE, SPHERE, Site, Surface, chart_of, chord_squared, distance, project, sin_cos_degrees,
    site_at,
};
pub use tree::Tree;

/// Calls `function::<PLANE>` or `function::<SPHERE>`, as the metric's [`Surface`] requires.
#[macro_export]
macro_rules! by_metric {
    ($metric:expr, $function:ident($($argument:expr),* $(,)?)) => {
        match $metric.surface() {
            $crate::Surface::Plane => $function::<{ $crate::PLANE }>($($argument),*),
            $crate::Surface::Sphere { .. } => $function::<{ $crate::SPHERE }>($($argument),*),
        }
    };
}
