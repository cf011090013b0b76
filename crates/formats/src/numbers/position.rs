//! A whole position in one cell: a geometry, or a latitude and a longitude.

use std::borrow::Cow;

use pmedian_crs::{Crs, fits_degrees};
use pmedian_geom::Point;
use pmedian_tables::number::{Mark, Quantity, is_number, parse, words};
use pmedian_tables::{Geometry, Shape, Table, key, written_shape};
use pmedian_text::{Notice, quote};

use crate::Error;
use crate::words::has_lon_first;

/// Whether a cell can hardly be anything but a position. `1,5` and `3 4` can.
pub(crate) fn is_position(text: &str) -> bool {
    let is_precise = |part: &&str| part.contains(['.', ',', '°']);
    written_shape(text, &mut None).is_some()
        || splits(&unlabelled(text).0).any(|parts| {
            parts.iter().all(is_precise)
                && [false, true]
                    .iter()
                    .any(|&swap| pair(parts, swap).is_some_and(|at| fits_degrees(&at)))
        })
}

/// A pair without what programs write around it, and whether that puts the longitude first.
fn unlabelled(text: &str) -> (Cow<'_, str>, Option<bool>) {
    // Open-data portals put the pair on the last line of an address.
    let text = text.trim();
    let text = text.rsplit_once('\n').map_or(text, |(_, last)| last);
    if text.contains('\t') || text.contains("  ") {
        let spaced = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let (pair, order) = unlabelled(&spaced);
        return (pair.into_owned().into(), order);
    }
    if let Some(vector) = text.strip_prefix("c(") {
        // R prints a point so.
        return (vector.into(), Some(true));
    }
    if let Some(order) = text.contains([':', '=']).then(|| stated_order(text)).flatten() {
        let is_label = |sign: char| sign.is_ascii_alphabetic() || ":=\"'{}()".contains(sign);
        let numbers = text.replace(is_label, "");
        // Hemispheres and exponents would go with the labels.
        if words(text).all(|word| word.len() != 1) {
            return (numbers.into(), Some(order));
        }
    }
    let pair = text.strip_prefix("geo:").unwrap_or(text);
    // A height may follow, and from a survey's phone its accuracy.
    let sign = if pair.contains(',') { ',' } else { ' ' };
    match pair.split(sign).take(5).collect::<Vec<_>>()[..] {
        [a, b, height] | [a, b, height, _]
            if a.contains('.') && b.contains('.') && is_number(height) =>
        {
            (pair[..a.len() + 1 + b.len()].into(), None)
        }
        _ => (pair.into(), None),
    }
}

/// The ways to cut a cell in two, the likeliest first.
fn splits(text: &str) -> impl Iterator<Item = [&str; 2]> {
    let text = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']).trim();
    let at = move |sign: &'static str| {
        let parts = text.match_indices(sign).take(8);
        parts.map(move |(at, _)| [text[..at].trim(), text[at + sign.len()..].trim()])
    };
    let once = [";", "/", "|", "，", ", ", ",", " "]
        .into_iter()
        .filter(move |sign| text.matches(sign).count() == 1);
    // Degrees, minutes and seconds may have spaces within them, and then a letter starts or ends each.
    let letters =
        text.match_indices(['N', 'S', 'E', 'W', 'O']).take(2).flat_map(|(at, _)| [at, at + 1]);
    let lettered = letters.map(move |at| [text[..at].trim(), text[at..].trim()]);
    let is_whole =
        |parts: &[&str; 2]| parts.iter().all(|part| part.contains(['N', 'S', 'E', 'W', 'O']));
    once.flat_map(at).chain(lettered.filter(is_whole))
}

fn pair([first, second]: [&str; 2], lon_first: bool) -> Option<Point> {
    let read = |[lon, lat]: [&str; 2]| {
        [Mark::Point, Mark::Comma].into_iter().find_map(|mark| {
            let lon = parse(lon, mark, Quantity::Longitude)?;
            Some(Point::new(lon, parse(lat, mark, Quantity::Latitude)?))
        })
    };
    // Only the letters of hemispheres make one order fail and the other succeed.
    let orders = if lon_first {
        [[first, second], [second, first]]
    } else {
        [[second, first], [first, second]]
    };
    orders.into_iter().find_map(read)
}

/// Whether a header such as `lon_lat` puts the longitude first, if it tells.
fn stated_order(header: &str) -> Option<bool> {
    let is_short =
        key(header).ends_with("xy") || header.contains("经纬") || header.contains("經緯");
    has_lon_first(header).or(is_short.then_some(true))
}

/// A first number beyond 90 can only be a longitude, if no second number is.
fn shown_order(table: &Table, column: usize) -> Option<bool> {
    let read = |row| {
        splits(&unlabelled(&table.cell(row, column).trimmed()).0)
            .find_map(|parts| pair(parts, false))
    };
    let points: Vec<Point> =
        (0..table.len()).step_by((table.len() / 1000) | 1).filter_map(read).collect();
    let beyond =
        |value: fn(&Point) -> f64| points.iter().filter(|at| value(at).abs() > 90.0).count();
    // One such row may be a slip.
    (beyond(|at| at.x) == 0 && beyond(|at| at.y) > 1.max(points.len() / 20)).then_some(true)
}

/// Reads a column of positions. `given` is the system for well-known text that states none.
pub(crate) fn read(
    table: &Table,
    column: usize,
    given: Option<&Crs>,
    notices: &mut Vec<Notice>,
) -> Geometry {
    let order = stated_order(&table.columns[column]).or_else(|| shown_order(table, column));
    let name = table.heading(column);
    let mut geometry = Geometry { crs: table.crs.clone(), ..Geometry::default() };
    let (mut has_pairs, mut has_lists, mut is_reversed) = (false, false, false);
    for row in 0..table.len() {
        let text = table.cell(row, column).trimmed();
        let shape = written_shape(&text, &mut geometry.crs).unwrap_or_else(|| {
            let (bare, labelled) = unlabelled(&text);
            let lon_first = labelled.or(order) == Some(true);
            let point = splits(&bare).find_map(|parts| pair(parts, lon_first));
            is_reversed |= lon_first;
            has_pairs |= point.is_some();
            has_lists |= text.starts_with('[');
            point.map(Shape::point).ok_or_else(|| {
                Error::invalid(format!(
                    "{} is neither well-known text nor a latitude and a longitude; correct the \
                     cell, or delete the row",
                    quote(&text)
                ))
            })
        });
        let shape = shape.map_err(|error| error.in_cell(&table.columns[column], &text));
        geometry.push(shape, geometry.crs.as_ref().or(given).is_none_or(Crs::is_geographic));
    }
    let mut read = geometry.points.iter().filter(|point| !point.x.is_nan());
    if has_pairs {
        geometry.crs = given.filter(|crs| crs.is_geographic()).cloned().or(Some(Crs::wgs84()));
        let first = AXES[usize::from(!is_reversed)];
        let message = format!("the pairs in {name} are read with the {first} first");
        notices.push(match order {
            None if has_lists => {
                Notice::warning(message + "; if it is not, name the column lon_lat")
            }
            _ => Notice::plain(message),
        });
    } else if geometry.crs.is_none() && read.all(fits_degrees) {
        geometry.crs = given.cloned().or(Some(Crs::wgs84()));
        notices.extend(given.is_none().then(|| {
            Notice::plain(format!(
                "{name} is read as longitude and latitude; pass --crs if it is projected"
            ))
        }));
    }
    geometry
}

const AXES: [&str; 2] = ["longitude", "latitude"];
