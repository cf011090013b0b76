//! The map of a solved problem, as an SVG picture or as one HTML page that works offline.
//!
//! Longitude and latitude are drawn in an equal-area projection centred on the demand, over land,
//! borders and towns. Above 50,000 points, neighbours are merged into one dot. All text is shown
//! as text, never as markup.

mod areas;
mod captioned;
mod colours;
mod curve;
mod dots;
mod grid;
mod ground;
mod key;
mod layout;
mod map;
mod marks;
mod numbers;
mod page;
mod page_data;
mod path;
mod picture;
mod projection;
mod scene;
mod supply;
mod table;
mod thin;
mod tiles;

pub use captioned::Plan;
pub use colours::share_colours;
pub use map::PlanMap;
#[doc(hidden)]
pub use page::parts::{Frame, Parts, STYLE};
pub use table::Table;
pub use tiles::{Tiles, TilesError};
