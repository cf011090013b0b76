//! Coordinate systems in PROJJSON, which is well-known text (version 2) in another spelling.

use pmedian_crs::Crs;
use pmedian_text::{Notice, quote};
use serde_json::Value;

use crate::{Error, Request};

/// The system that an object states: by its code if that is known, and else by its parameters.
pub(super) fn stated_crs(
    crs: &Value,
    request: &Request<'_>,
    notices: &mut Vec<Notice>,
) -> Result<Option<Crs>, Error> {
    let id = &crs["id"];
    let code = crs.as_str().map(String::from);
    let code = code.unwrap_or_else(|| format!("{}:{}", text(&id["authority"]), text(&id["code"])));
    if let Ok(known) = code.parse() {
        return Ok(Some(known));
    }
    // A shift of datum, or a system of heights, may enclose the horizontal system.
    if let Some(inner) = crs.get("source_crs").or(crs["components"].get(0)) {
        return stated_crs(inner, request, notices);
    }
    if crs.is_null() || request.crs.is_some() {
        return Ok(None);
    }
    let written = crs.as_str().map_or_else(|| well_known_text(crs), String::from);
    request.stated_crs(&written, notices).map_err(|_| {
        let name = quote(crs["name"].as_str().unwrap_or(&code));
        Error::ambiguous(format!("its crs, {name}, is unknown; pass --crs=EPSG:N"))
    })
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.replace('"', "'"))
}

/// `KEYWORD["name",parts…,ID[…]]`, or nothing if there is no such object.
fn node(keyword: &str, object: &Value, parts: impl IntoIterator<Item = String>) -> String {
    if object.is_null() {
        return String::new();
    }
    let id = object.get("id");
    let id = id.map(|id| format!("ID[\"{}\",{}]", text(&id["authority"]), id["code"]));
    let parts = parts.into_iter().chain(id).filter(|part| !part.is_empty());
    let parts: String = parts.map(|part| format!(",{part}")).collect();
    format!("{keyword}[\"{}\"{parts}]", text(&object["name"]))
}

fn unit(unit: &Value) -> String {
    let keyword = match unit.as_str().or(unit["type"].as_str()) {
        Some("degree") => return format!("ANGLEUNIT[\"degree\",{}]", 1_f64.to_radians()),
        Some("metre") => return "LENGTHUNIT[\"metre\",1]".into(),
        Some("AngularUnit") => "ANGLEUNIT",
        Some("LinearUnit") => "LENGTHUNIT",
        _ => return String::new(),
    };
    node(keyword, unit, [text(&unit["conversion_factor"])])
}

/// A number, which may stand alone or with its unit.
fn measure(value: &Value) -> [String; 2] {
    [text(value.get("value").unwrap_or(value)), unit(&value["unit"])]
}

fn datum(crs: &Value) -> [String; 2] {
    let datum = crs.get("datum").unwrap_or(&crs["datum_ensemble"]);
    let (shape, meridian) = (&datum["ellipsoid"], &datum["prime_meridian"]);
    let [major, length] = measure(shape.get("radius").unwrap_or(&shape["semi_major_axis"]));
    let from_axes = || {
        let [minor, _] = measure(&shape["semi_minor_axis"]);
        let (major, minor): (f64, f64) = (major.parse().ok()?, minor.parse().ok()?);
        (major != minor).then(|| major / (major - minor))
    };
    let inverse_flattening = shape["inverse_flattening"].as_f64().or_else(from_axes).unwrap_or(0.0);
    let ellipsoid = node("ELLIPSOID", shape, [major, inverse_flattening.to_string(), length]);
    [node("DATUM", datum, [ellipsoid]), node("PRIMEM", meridian, measure(&meridian["longitude"]))]
}

fn well_known_text(crs: &Value) -> String {
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let axes = list(&crs["coordinate_system"]["axis"]).into_iter().take(2);
    let axes =
        axes.map(|axis| node("AXIS", &axis, [text(&axis["direction"]), unit(&axis["unit"])]));
    let (base, conversion) = (&crs["base_crs"], &crs["conversion"]);
    match crs["type"].as_str() {
        Some("ProjectedCRS") => {
            let parameters = list(&conversion["parameters"]).into_iter();
            let parameters = parameters.map(|own| node("PARAMETER", &own, measure(&own)));
            let method = [node("METHOD", &conversion["method"], [])].into_iter().chain(parameters);
            let parts =
                [node("BASEGEOGCRS", base, datum(base)), node("CONVERSION", conversion, method)];
            node("PROJCRS", crs, parts.into_iter().chain(axes))
        }
        Some("GeographicCRS") => node("GEOGCRS", crs, datum(crs).into_iter().chain(axes)),
        Some("EngineeringCRS") => node("ENGCRS", crs, axes),
        _ => String::new(),
    }
}
