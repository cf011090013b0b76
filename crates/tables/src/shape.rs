//! Points and polygons, and the one position at which they count.

use geo_traits::{
    CoordTrait, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
};
use pmedian_crs::{Crs, fits_degrees};
use pmedian_geom::Point;
use pmedian_text::quote;

use crate::polygons::Makeup;
use crate::{Error, limits};

pub(crate) fn no_lines() -> Error {
    Error::invalid("it is a line or a surface, not a point or a polygon; export its centroid")
}

/// Whether a text starts as the well-known text of a geometry does.
pub(crate) fn is_wkt(text: &str) -> bool {
    const STARTS: [&str; 6] =
        ["POINT", "MULTI", "POLYGON", "LINESTRING", "GEOMETRYCOLLECTION", "SRID="];
    let starts =
        |start: &&str| text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    let is_numbers = |(_, rest): (&str, &str)| {
        rest.trim_start().starts_with(|next: char| next.is_ascii_digit() || "(-+.PM".contains(next))
    };
    STARTS.iter().any(starts)
        && (text.split_once('(').is_some_and(is_numbers) || text.ends_with("EMPTY"))
}

/// Takes a row's EPSG code as the system of its column, unless the rows above had another.
pub(crate) fn agree(crs: &mut Option<Crs>, code: &str) -> Result<(), &'static str> {
    if crs.as_ref().is_none_or(|crs| crs.to_string() != format!("EPSG:{code}")) {
        let stated: Crs = code.parse().map_err(|_| "its system is unknown")?;
        if *crs.get_or_insert(stated.clone()) != stated {
            return Err("the rows above are in another system");
        }
    }
    Ok(())
}

#[derive(Default)]
pub struct Shape {
    /// Each part's centre, and its share of the whole.
    parts: Vec<(Point, f64)>,
    pub(crate) rings: Vec<Vec<Point>>,
    pub(crate) makeup: Makeup,
    /// Whether it is more than a single point.
    pub(crate) is_extended: bool,
    /// Lines are ignored beside a point or a polygon, and refused alone.
    pub(crate) has_lines: bool,
}

impl Shape {
    pub fn point(point: Point) -> Self {
        Self { parts: vec![(point, 0.0)], ..Self::default() }
    }

    /// Reads well-known text. If PostGIS has put a system before it, that must agree with `crs`.
    pub(crate) fn from_wkt(text: &str, crs: &mut Option<Crs>) -> Result<Self, Error> {
        let fault = |cause: &str| {
            Error::invalid(format!("{} is not valid: {cause}; correct it", quote(text)))
        };
        let (system, text) =
            text.split_once(';').map_or((None, text), |(system, rest)| (system.get(5..), rest));
        system.map_or(Ok(()), |code| agree(crs, code)).map_err(fault)?;
        limits::check_nesting(text, b"[(", b"])")?;
        // People type a comma between a point's two numbers.
        let is_point = text.starts_with(['P', 'p']) && !text.contains("((");
        let mended = (is_point && text.contains('.')).then(|| text.replace(',', " "));
        let geometry: wkt::Wkt<f64> = mended.as_deref().unwrap_or(text).parse().map_err(fault)?;
        let mut shape = Self::default();
        shape.add(&geometry);
        Ok(shape)
    }

    pub(crate) fn from_wkb(bytes: &[u8]) -> Result<Self, Error> {
        let fault = || {
            Error::invalid(
                "its geometry is damaged, or has curves; export it as plain polygons or points, as \
                 with `ogr2ogr -nlt CONVERT_TO_LINEAR points.gpkg FILE`",
            )
        };
        // The library takes the types with curves for others. The thousands are for heights.
        let kind = match *bytes {
            [0, _, _, high, low, ..] | [1, low, high, ..] => u16::from_be_bytes([high, low]) % 1000,
            _ => 0,
        };
        if !(1..=7).contains(&kind) {
            return Err(fault());
        }
        let read = || {
            let mut shape = Self::default();
            shape.add(&wkb::reader::read_wkb(bytes).map_err(|_| fault())?);
            Ok(shape)
        };
        std::panic::catch_unwind(read).map_err(|_| fault())?
    }

    fn add(&mut self, geometry: &impl GeometryTrait<T = f64>) {
        match geometry.as_type() {
            GeometryType::Point(point) => self.add_coord(point),
            GeometryType::MultiPoint(points) => {
                points.points().for_each(|point| self.add_coord(&point))
            }
            GeometryType::Polygon(polygon) => self.add_polygon(polygon),
            GeometryType::MultiPolygon(all) => {
                all.polygons().for_each(|polygon| self.add_polygon(&polygon))
            }
            GeometryType::GeometryCollection(all) => {
                all.geometries().for_each(|part| self.add(&part))
            }
            _ => self.has_lines = true,
        }
    }

    fn add_coord(&mut self, point: &impl PointTrait<T = f64>) {
        point.coord().into_iter().for_each(|at| self.add_point(Point::new(at.x(), at.y())));
    }

    fn add_polygon(&mut self, polygon: &impl PolygonTrait<T = f64>) {
        for (index, ring) in polygon.exterior().into_iter().chain(polygon.interiors()).enumerate() {
            self.add_ring(
                ring.coords().map(|at| Point::new(at.x(), at.y())).collect(),
                Some(index > 0),
            );
        }
    }

    /// Adds one of several points that count alike.
    pub(crate) fn add_point(&mut self, point: Point) {
        self.is_extended |= !self.parts.is_empty();
        self.parts.push((point, 0.0));
    }

    /// Adds a ring. If `is_hole` is not given, holes are those that run against the outer rings.
    pub(crate) fn add_ring(&mut self, ring: Vec<Point>, is_hole: Option<bool>) {
        // Measuring from a corner keeps the digits that a far-off origin would cancel.
        let Some(&origin) = ring.first() else { return };
        self.is_extended = true;
        let (mut area, mut x, mut y) = (0.0, 0.0, 0.0);
        for edge in ring.windows(2) {
            let [a, b] =
                [edge[0], edge[1]].map(|end| Point::new(end.x - origin.x, end.y - origin.y));
            let triangle = a.x * b.y - a.y * b.x;
            area += triangle;
            x += triangle * (a.x + b.x);
            y += triangle * (a.y + b.y);
        }
        if area == 0.0 {
            let open =
                ring.strip_suffix(&[origin]).filter(|open| !open.is_empty()).unwrap_or(&ring);
            open.iter().for_each(|&corner| self.add_point(corner));
            return self.makeup.void.push(ring);
        }
        let centre = Point::new(origin.x + x / (3.0 * area), origin.y + y / (3.0 * area));
        let share = is_hole.map_or(area, |is_hole| if is_hole { -area.abs() } else { area.abs() });
        self.parts.push((centre, share));
        self.rings.push(ring);
        self.makeup.holes.push(is_hole);
    }

    /// The centroid of the area, or the mean of the points if there is no area.
    ///
    /// In degrees, parts that the antimeridian has cut apart are put together again.
    pub(crate) fn centroid(mut self, in_degrees: bool) -> Option<Point> {
        if let [(only, _)] = self.parts[..] {
            return Some(only);
        }
        let in_degrees = in_degrees && self.parts.iter().all(|part| fits_degrees(&part.0));
        if self.parts.iter().map(|part| part.1).sum::<f64>() == 0.0 {
            self.parts.iter_mut().for_each(|part| part.1 = 1.0);
        }
        let &(main, _) = self.parts.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let (mut total, mut x, mut y) = (0.0, 0.0, 0.0);
        for (centre, share) in self.parts {
            let east = centre.x - main.x;
            let turns = if in_degrees { (east / 360.0).round() } else { 0.0 };
            total += share;
            x += share * (east - 360.0 * turns);
            y += share * (centre.y - main.y);
        }
        let mut x = main.x + x / total;
        if in_degrees && main.x.abs() <= 180.0 && x.abs() > 180.0 {
            x -= 360f64.copysign(x);
        }
        Some(Point::new(x, main.y + y / total))
    }
}
