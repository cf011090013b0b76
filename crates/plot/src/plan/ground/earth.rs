//! Where on Earth a map is: which longitudes and latitudes it shows, and at which pixels.

use pmedian_atlas::Layer as Shapes;
use pmedian_crs::{Conversion, Crs};
use pmedian_geom::{Bounds, Metric, Point, Unit};

use super::clip;
use crate::plan::path::Pixel;
use crate::plan::projection::{Projection, Surface, VIEW};
use crate::plan::thin::{Detail, Line};

const KILOMETRES: Unit = Unit::Kilometres;
/// The degrees by which a window stops short of a cut or a pole, where a position has two places.
const HAIR: f64 = 1e-5;

pub(super) struct Earth<'a> {
    projection: &'a Projection,
    /// From longitude and latitude to a plane's coordinates.
    to_plane: Option<Conversion>,
    pub(super) middle: Point,
    degrees_to_a_pixel: f64,
    /// The projection is cut opposite this meridian.
    meridian: f64,
    is_world: bool,
}

impl<'a> Earth<'a> {
    /// None for a plane whose system is unknown, or whose middle is off that system's map.
    pub(super) fn new(projection: &'a Projection, crs: Option<&Crs>) -> Option<Self> {
        let sphere = |middle: Point, is_world| Self {
            projection,
            to_plane: None,
            middle,
            degrees_to_a_pixel: projection.scale.recip().to_degrees(),
            meridian: middle.x,
            is_world,
        };
        match projection.surface {
            Surface::Region { middle } => Some(sphere(middle, false)),
            Surface::World { meridian } => Some(sphere(Point::new(meridian, 0.0), true)),
            Surface::Plane { middle, size } => {
                let (crs, pixel) = (crs?, size / projection.scale);
                let to_degrees = crs.to(&Crs::wgs84())?;
                let at = |x, y| to_degrees.apply(Point::new(middle.x + x, middle.y + y));
                let middle = at(0.0, 0.0)?;
                let apart = |other| Metric::GreatCircle(KILOMETRES).distance(middle, other);
                let kilometres = apart(at(pixel, 0.0)?).max(apart(at(0.0, pixel)?));
                let degrees_to_a_pixel = (kilometres / KILOMETRES.earth_radius()).to_degrees();
                let meridian = crs.central_meridian();
                Some(Self {
                    projection,
                    to_plane: Some(Crs::wgs84().to(crs)?),
                    middle: Point::new(near(middle.x, meridian), middle.y),
                    degrees_to_a_pixel,
                    meridian,
                    is_world: degrees_to_a_pixel * VIEW[0] > 140.0,
                })
            }
        }
    }

    pub(super) fn kilometres_to_a_pixel(&self) -> f64 {
        self.degrees_to_a_pixel.to_radians() * KILOMETRES.earth_radius()
    }

    pub(super) fn pixel(&self, position: Point) -> Option<Pixel> {
        /// Far from its middle, a plane's projection may fly off to anywhere.
        const FARTHEST: f64 = 1e7;
        let point = match &self.to_plane {
            Some(conversion) => conversion.apply(Point::new(near(position.x, 0.0), position.y))?,
            None => position,
        };
        Some(self.projection.pixel(point).map(|part| part.clamp(-FARTHEST, FARTHEST)))
    }

    /// The box around all that is within this many pixels of the middle, or within its hemisphere.
    /// Its longitudes may pass ±180°.
    pub(super) fn frame(&self, pixels: f64) -> Bounds {
        let Point { x, y } = self.middle;
        let reach =
            if self.is_world { 180.0 } else { (pixels * self.degrees_to_a_pixel).min(90.0) };
        let half = match y.abs() + reach < 90.0 {
            true => {
                libm::asin(libm::sin(reach.to_radians()) / libm::cos(y.to_radians())).to_degrees()
            }
            false => 360.0,
        };
        let within = |x: f64, y: f64| {
            let east = (x - self.meridian).clamp(HAIR - 180.0, 180.0 - HAIR);
            Point::new(self.meridian + east, y.clamp(HAIR - 90.0, 90.0 - HAIR))
        };
        Bounds { min: within(x - half, y - reach), max: within(x + half, y + reach) }
    }

    /// The frame as boxes within ±180°, less the surroundings of the point opposite the middle,
    /// where an azimuthal projection turns shapes inside out.
    pub(super) fn windows(&self, pixels: f64) -> Vec<Bounds> {
        const CLEARANCE: f64 = 30.0;
        let (Bounds { min, max }, Point { x, y }) = (self.frame(pixels), self.middle);
        let (south, north) = match y >= 0.0 {
            true => (min.y.max(CLEARANCE - y), max.y),
            false => (min.y, max.y.min(-CLEARANCE - y)),
        };
        let front = match self.is_world || (south, north) == (min.y, max.y) {
            true => [min.x, max.x],
            false => [min.x.max(x - 180.0 + CLEARANCE), max.x.min(x + 180.0 - CLEARANCE)],
        };
        let boxes = [
            [front[0], min.y, front[1], max.y],
            [min.x, south, front[0], north],
            [front[1], south, max.x, north],
        ];
        let turned = |[west, south, east, north]: [f64; 4]| {
            [-360.0, 0.0, 360.0].map(|turn: f64| Bounds {
                min: Point::new((west + turn).max(-180.0), south),
                max: Point::new((east + turn).min(180.0), north),
            })
        };
        let windows = boxes.into_iter().flat_map(turned);
        windows.filter(|window| window.width() > 0.0 && window.height() > 0.0).collect()
    }

    pub(super) fn sea(&self, detail: Detail) -> Vec<Line> {
        let outline = |window: Bounds| {
            let Bounds { min, max } = window;
            let corners = vec![min, Point::new(max.x, min.y), max, Point::new(min.x, max.y), min];
            self.trace(corners, window, detail)
        };
        self.windows(detail.reach).into_iter().filter_map(outline).collect()
    }

    pub(super) fn shapes(&self, shapes: Shapes, detail: Detail) -> Vec<Line> {
        let mut lines = Vec::new();
        for window in self.windows(detail.reach) {
            let parts = shapes.shapes(window).flat_map(|shape| match shapes {
                Shapes::Land => vec![clip::ring(shape, window)],
                _ => clip::line(shape, window),
            });
            lines.extend(parts.filter_map(|part| self.trace(part, window, detail)));
        }
        lines
    }

    /// Projects a shape in steps that are long enough to matter, and short enough to bend.
    pub(super) fn trace(
        &self,
        mut shape: Vec<Point>,
        window: Bounds,
        detail: Detail,
    ) -> Option<Line> {
        // Where two windows meet, both must keep the same points, or a crack shows between them.
        let on_seam = |point: Point| point.x == window.min.x || point.x == window.max.x;
        let length = |a: Point, b: Point| (a.x - b.x).abs() + (a.y - b.y).abs();
        let (shortest, end) = (detail.finest * self.degrees_to_a_pixel, *shape.last()?);
        let longest = (50.0 * self.degrees_to_a_pixel).min(2.0);
        shape.dedup_by(|next, last| length(*next, *last) < shortest && !on_seam(*next));
        shape.push(end);
        let steps = shape.windows(2).flat_map(|edge| {
            let (from, to) = (edge[0], edge[1]);
            // Near a pole, a small map spans every longitude.
            let count = (length(from, to) / longest).clamp(1.0, 360.0).ceil();
            (0..count as u32).map(move |step| {
                let share = f64::from(step) / count;
                Point::new(from.x + share * (to.x - from.x), from.y + share * (to.y - from.y))
            })
        });
        let placed = steps.chain([end]).filter_map(|at| Some((self.pixel(at)?, on_seam(at))));
        let (pixels, pinned): (Vec<_>, Vec<_>) = placed.unzip();
        Line::new(&pixels, detail, |index| pinned[index])
    }
}

/// The same meridian, as a longitude within 180° of another.
fn near(longitude: f64, other: f64) -> f64 {
    longitude - 360.0 * ((longitude - other) / 360.0).round_ties_even()
}
