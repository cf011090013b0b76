//! Synthetic demand maps and the four weight surfaces of Lee, Griffith, Chun and Kim (2023).
//! The feature `statistics` adds Moran's I and ordinary kriging.
//!
//! ```
//! use pmedian_surfaces::{MapOptions, Surface, generate};
//!
//! let demand = generate(&MapOptions::default().with_surface(Surface::Strong), 1)?;
//! assert_eq!(demand.points().len(), 700);
//! assert!((demand.total_weight() / 700.0 - 5.0).abs() < 0.3);
//! # Ok::<(), pmedian_surfaces::geom::DemandError>(())
//! ```

mod layout;
mod map;
mod name;
#[cfg(feature = "statistics")]
mod statistics;
mod surface;

pub use layout::Layout;
pub use map::{MapOptions, generate};
pub use name::UnknownName;
pub use pmedian_geom as geom;
#[cfg(feature = "statistics")]
pub use statistics::{Kriging, Variogram, morans_i};
pub use surface::Surface;
