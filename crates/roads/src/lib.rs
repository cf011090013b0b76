//! An OpenStreetMap extract as a road network, with points and sites placed on it.
//!
//! ```
//! use pmedian_roads::study::RoadUnit;
//! use pmedian_roads::study::geom::Point;
//! use pmedian_roads::{Candidates, Places, RoadMap, Travel};
//!
//! # let mut extract = pmedian_roads::ExtractWriter::default();
//! # extract.node(1, 0.0, 0.0, &[]).node(2, 0.1, 0.0, &[]);
//! # extract.way(&[1, 2], &[("highway", "primary"), ("maxspeed", "60")]);
//! # let bytes = extract.to_bytes();
//! // One road along the equator, at 60 km/h. `RoadMap::read` takes a path.
//! let map = RoadMap::from_reader(bytes.as_slice(), Travel::Car)?;
//! let (farm, dairy) = ([Point::new(0.09, 0.001)], [Point::new(0.0, 0.0)]);
//! let placed = map.place(&Places::new(&farm, Candidates::Listed(&dairy)), RoadUnit::Minutes)?;
//! assert_eq!(placed.network.table().columns()[0].distance(0).round(), 10.0);
//! assert_eq!(placed.moves.points[0].round(), 111.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every position is a longitude and a latitude.

mod component;
mod edition;
mod error;
mod extract;
mod graph;
pub mod limits;
mod map;
mod moves;
mod pbf;
mod places;
mod reach;
mod rules;
mod snap;
mod travel;

pub use edition::RoadRules;
pub use error::Error;
pub use map::RoadMap;
pub use moves::Moves;
#[doc(hidden)]
pub use pbf::ExtractWriter;
pub use places::{Candidates, Placed, Places, Role};
pub use pmedian_study as study;
pub use pmedian_text::Notice;
#[doc(hidden)]
pub use reach::Reach;
pub use travel::Travel;
