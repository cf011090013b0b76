//! GeoJSON (RFC 7946), its older `crs` member, and sequences of features.

use pmedian_crs::{Crs, fits_degrees};
use pmedian_geom::Point;
use pmedian_text::quote;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::json::{Properties, cell, parse, unusable, values};
use super::others::needs_gdal;
use crate::shape::Shape;
use crate::table::Keyed;
use crate::{Error, Geometry, Layer, Request, limits};

/// A collection, a feature or a geometry.
#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON object")]
struct Object<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    crs: Option<Box<Value>>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    id: Option<&'a RawValue>,
    properties: Option<Properties<'a>>,
    geometry: Option<Box<Object<'a>>>,
    geometries: Option<Vec<Object<'a>>>,
    coordinates: Option<&'a RawValue>,
}

/// Whether the first value of some JSON is GeoJSON. Its two relatives are refused.
pub(super) fn is_geojson(first: &RawValue) -> Result<bool, Error> {
    if first.get().starts_with('[') {
        return Ok(false);
    }
    let members = parse::<Properties<'_>>(first)?.0;
    let get =
        |key: &str| members.iter().find(|(name, _)| name == key).map(|(_, value)| value.get());
    let is_object = |key| get(key).is_some_and(|value| value.starts_with('{'));
    let is_shape = |kind: &str| {
        ["Point\"", "Polygon\"", "LineString\"", "Collection\""]
            .iter()
            .any(|end| kind.ends_with(end))
    };
    match get("type") {
        Some("\"Topology\"") => Err(needs_gdal("TopoJSON")),
        None if is_object("spatialReference") && get("features").is_some() => {
            Err(needs_gdal("Esri's JSON"))
        }
        Some("\"Feature\"") => Ok(true),
        kind => Ok(kind.is_some_and(is_shape)
            || get("features").is_some_and(|list| list.contains("\"geometry\""))
            || (is_object("geometry") && is_object("properties"))),
    }
}

pub(super) fn read(values: Vec<&RawValue>, request: &Request<'_>) -> Result<Layer, Error> {
    let (mut features, mut crs) = (Vec::new(), None);
    for (index, value) in values.into_iter().enumerate() {
        let object: Object<'_> = parse(value).map_err(|error| error.at("feature", index + 1))?;
        crs = crs.or(object.crs);
        features.extend(object.features.unwrap_or_else(|| vec![value]));
    }
    limits::ROWS.check(features.len())?;
    let stated = crs.map(|crs| stated_crs(&crs).or_else(|error| request.crs.cloned().ok_or(error)));
    let stated = stated.transpose()?;

    let in_degrees = stated.as_ref().is_none_or(Crs::is_geographic);
    let (mut rows, mut geometry) = (Keyed::default(), Geometry::default());
    for (index, feature) in features.into_iter().enumerate() {
        let mut add = || {
            let feature: Object<'_> = parse(feature)?;
            geometry.push(shape(&feature), in_degrees);
            let mut properties = feature.properties.unwrap_or_default().0;
            if properties.iter().all(|(name, _)| name != "id") {
                properties.extend(feature.id.map(|id| ("id".into(), id)));
            }
            let cells = properties.into_iter().map(|(name, value)| Ok((name, cell(value)?)));
            rows.add(cells.collect::<Result<_, Error>>()?)
        };
        add().map_err(|error| error.at("feature", index + 1))?;
    }
    // GeoJSON is in degrees by definition, so a projection given for another file must not apply.
    let may_be_degrees =
        || geometry.points.iter().all(|point| point.x.is_nan() || fits_degrees(point));
    let given = request.crs.cloned().filter(|crs| crs.is_geographic() || !may_be_degrees());
    geometry.crs = stated.or(given).or(Some(Crs::wgs84()));
    Ok(Layer::new(rows.finish("feature"), Some(geometry), Vec::new()))
}

/// The shape of a geometry or a feature that is a text of its own.
pub(crate) fn read_shape(text: &str) -> Result<Shape, Error> {
    let values = values(text)?;
    shape(&parse(values.first().ok_or_else(|| unusable("it is empty"))?)?)
}

fn stated_crs(crs: &Value) -> Result<Crs, Error> {
    let name = match (&crs["properties"]["name"], &crs["properties"]["code"]) {
        (Value::String(name), _) => name.clone(),
        (_, Value::Number(code)) => code.to_string(),
        _ => crs.to_string(),
    };
    name.parse().map_err(|_| {
        Error::ambiguous(format!("its crs, {}, is unknown; pass --crs=EPSG:N", quote(&name)))
    })
}

fn shape(feature: &Object<'_>) -> Result<Shape, Error> {
    let mut shape = Shape::default();
    let is_feature = feature.geometry.is_some() || feature.kind.as_deref() == Some("Feature");
    let geometry = if is_feature { feature.geometry.as_deref() } else { Some(feature) };
    geometry.map_or(Ok(()), |geometry| add_geometry(geometry, &mut shape)).map(|()| shape)
}

/// Two coordinates, and perhaps a height, which is ignored.
#[derive(Deserialize)]
#[serde(try_from = "Vec<f64>")]
struct Position(Point);

impl TryFrom<Vec<f64>> for Position {
    type Error = &'static str;

    fn try_from(numbers: Vec<f64>) -> Result<Self, Self::Error> {
        let &[x, y] = numbers.first_chunk().ok_or("a position needs two numbers")?;
        Ok(Self(Point::new(x, y)))
    }
}

fn add_geometry(geometry: &Object<'_>, shape: &mut Shape) -> Result<(), Error> {
    let mut add_polygon = |rings: Vec<Vec<Position>>| {
        for (index, ring) in rings.iter().enumerate() {
            let ring: Vec<Point> = ring.iter().map(|position| position.0).collect();
            shape.add_ring(ring, Some(index > 0));
        }
    };
    let kind = geometry.kind.as_deref().ok_or_else(|| unusable("there is no \"type\""))?;
    match (kind, geometry.coordinates) {
        ("Point", Some(point)) => shape.add_point(parse::<Position>(point)?.0),
        ("MultiPoint", Some(points)) => {
            parse::<Vec<Position>>(points)?.iter().for_each(|point| shape.add_point(point.0));
        }
        ("Polygon", Some(rings)) => add_polygon(parse(rings)?),
        ("MultiPolygon", Some(polygons)) => {
            parse::<Vec<_>>(polygons)?.into_iter().for_each(add_polygon)
        }
        ("GeometryCollection", _) => {
            geometry.geometries.iter().flatten().try_for_each(|part| add_geometry(part, shape))?;
        }
        ("LineString" | "MultiLineString", _) => shape.has_lines = true,
        _ => {
            return Err(unusable(&format!(
                "the type {} has no coordinates or features",
                quote(kind)
            )));
        }
    }
    Ok(())
}
