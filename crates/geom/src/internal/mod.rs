//! The working layout that the solver crates share. None of it is promised between releases.
//!
//! Code is generic over the metric through `D`, the number of coordinates of a position: [`PLANE`]
//! holds x and y, and [`SPHERE`] a unit vector. Every kernel works on a fixed number of lanes and
//! uses no fused multiply-add, so it gives the same bits with and without vector instructions.

mod cloud;
mod coarsen;
mod frame;
mod hilbert;
mod nearest;
pub(crate) mod simd;
mod space;
mod tree;

pub use cloud::{Block, Cloud, LANES, Spot};
pub use frame::Frame;
pub(crate) use frame::sphere_radius;
pub(crate) use hilbert::hilbert_order;
pub use nearest::{FIXED, Near, nearest_sites};
pub use simd::{Lanes, lanes};
pub use space::{
    PLANE, SPHERE, Site, arc_and_sine, chart_of, chord_squared, distance, distances, offsets,
    project, site_at, squared_norm, tangent_frame,
};
pub use tree::Tree;

/// Sine and cosine of an angle in degrees, exact at the multiples of 90°.
pub fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    crate::metric::sin_cos_degrees(degrees)
}

/// Calls `function::<PLANE>` or `function::<SPHERE>`, as the metric requires.
#[doc(hidden)]
#[macro_export]
macro_rules! by_metric {
    ($metric:expr, $function:ident($($argument:expr),* $(,)?)) => {
        match $metric {
            $crate::Metric::Euclidean => $function::<{ $crate::internal::PLANE }>($($argument),*),
            _ => $function::<{ $crate::internal::SPHERE }>($($argument),*),
        }
    };
}
