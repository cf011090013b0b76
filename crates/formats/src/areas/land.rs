//! The land of the built-in map, as an area.

use pmedian_atlas::Layer;
use pmedian_geom::{Bounds, Metric, Point, Unit};
use pmedian_study::Area;

use super::system::Change;
use crate::{Crs, DemandFile, Error};

/// Certificates know the map by this, and by a checksum.
const NAME: &str = "the land of Natural Earth at 1:10 million";
/// A plane gets the land within at least so many degrees of the study's box.
const MARGIN: f64 = 3.0;

/// All the land of the built-in map, less its lakes, in degrees. A coast may be a kilometre or more off.
pub fn land() -> Area {
    let globe = Bounds { min: Point::new(-180.0, -90.0), max: Point::new(180.0, 90.0) };
    Area::of_map(NAME, Metric::GreatCircle(Unit::Kilometres), Layer::Land.shapes(globe).collect())
}

/// The areas that keep a facility on land, in the demand's system. No plane holds the whole globe, so
/// a plane gets the land around these positions, and a frame within which that is complete.
pub(crate) fn land_around(
    demand: &DemandFile,
    positions: impl Iterator<Item = Point>,
) -> Result<Vec<Area>, Error> {
    if demand.demand.metric() != Metric::Euclidean {
        return Ok(vec![land()]);
    }
    let crs = demand.crs.as_ref().ok_or_else(|| {
        Error::options("--on-land needs to know where on Earth the demand's plane is; pass --crs")
    })?;
    let too_wide = || {
        Error::invalid(format!(
            "--on-land cannot bring the map into {crs}; give the demand in degrees"
        ))
    };
    let to_degrees = crs.to(&Crs::wgs84()).ok_or_else(too_wide)?;
    let meridian = crs.central_meridian();
    let near = |at: Point| Point::new(at.x - 360.0 * ((at.x - meridian) / 360.0).round(), at.y);
    let around = Bounds::of(positions.filter_map(|at| to_degrees.apply(at)).map(near));
    let around @ Bounds { min, max } = around.ok_or_else(too_wide)?;
    let margin = MARGIN.max(0.25 * around.width().max(around.height()));
    let grown = |by: f64| {
        let (west, east) = (meridian - 179.0 + margin - by, meridian + 179.0 - margin + by);
        Bounds {
            min: Point::new((min.x - by).max(west), (min.y - by).max(margin - by - 89.0)),
            max: Point::new((max.x + by).min(east), (max.y + by).min(by - margin + 89.0)),
        }
    };
    let (frame, window) = (grown(margin), grown(margin + 0.5));
    let mut rings = Vec::new();
    for turn in [-360.0, 0.0, 360.0] {
        let [min, max] = [window.min, window.max].map(|at| Point::new(at.x - turn, at.y));
        // What is beyond the window falls onto its sides, which leaves all within it as it was.
        let held = |at: Point| Point::new(at.x.clamp(min.x, max.x), at.y.clamp(min.y, max.y));
        let shapes = Layer::Land.shapes(Bounds { min, max });
        rings.extend(shapes.map(|ring| Vec::from_iter(ring.into_iter().map(held))));
    }
    let Bounds { min, max } = frame;
    let corners = [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)];
    // No side may span more than half the globe.
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let frame = sides.flat_map(|(&a, b)| [a, Point::new(a.x.midpoint(b.x), a.y.midpoint(b.y))]);
    let change = Change::new(&Crs::wgs84(), crs)?;
    let area = |rings: Vec<Vec<Point>>| {
        let rings = rings.iter().map(|ring| change.ring(ring)).collect::<Result<_, _>>();
        Ok(Area::of_map(NAME, Metric::Euclidean, rings.map_err(|_| too_wide())?))
    };
    [rings, vec![frame.collect()]].into_iter().map(area).collect()
}
