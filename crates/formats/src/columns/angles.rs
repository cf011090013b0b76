//! What headers and other columns say of longitudes and latitudes: their unit, their minutes and
//! seconds, and their hemispheres.

use pmedian_geom::Point;
use pmedian_tables::number::{Mark, Quantity, is_number, parse, words};
use pmedian_tables::{Table, key};
use pmedian_text::Notice;

use super::names::Header;
use crate::numbers::field::Field;
use crate::words::{
    DEGREES, DIRECTION, EAST, GERMANIC, HEMISPHERE, NEGATIVE, NORTH, RADIANS, ROMANCE, SOUTH,
    SURE_LAT, SURE_LON, WEST, Words, split,
};

/// The words for the positive and the negative side of longitude, and of latitude.
static SIDES: [[&Words; 2]; 2] = [[&EAST, &WEST], [&NORTH, &SOUTH]];
const AXES: [&str; 2] = ["longitude", "latitude"];

/// Turns the numbers of two columns into signed degrees. A row that cannot be read becomes NaN.
pub(crate) fn complete_angles(
    table: &Table,
    fields: &[Field],
    in_radians: bool,
    points: &mut [Point],
    notices: &mut Vec<Notice>,
) {
    let parts = parts(table, fields, points);
    let sides = [0, 1].map(|axis| hemisphere_column(table, axis));
    let has_signs = points.iter().any(|at| at.x < 0.0 || at.y < 0.0);
    for (axis, (field, parts)) in fields.iter().zip(parts).enumerate() {
        let (own, name) = (&table.columns[field.column], table.heading(field.column));
        let above = table.above.get(field.column).map_or("", String::as_str);
        let mut change = |change: &dyn Fn(usize, f64) -> f64, what: String| {
            for (row, point) in points.iter_mut().enumerate() {
                let value = if axis == 0 { &mut point.x } else { &mut point.y };
                *value = change(row, *value);
            }
            notices.push(Notice::plain(what));
        };
        if !parts.is_empty() {
            let add = |row, degrees: f64| degrees + fraction(table, row, &parts).copysign(degrees);
            change(&add, format!("the minutes and seconds after {name} are added to it"));
        } else if own.to_lowercase().contains("d.mmss") {
            change(
                &|_, packed| unpacked(packed),
                format!("the decimals of {name} are read as minutes and seconds"),
            );
        } else if in_radians || RADIANS.is_in(own) || RADIANS.is_in(above) {
            change(&|_, radians| radians.to_degrees(), format!("{name} is read as radians"));
        }
        let is_next = |column| column == field.column + parts.len() + 1;
        let trust =
            |column| trust(table, column, has_signs, sides[1 - axis].is_some(), is_next(column));
        let mut lettered = field.column;
        match sides[axis].map(|column| (column, trust(column))) {
            Some((column, Trust::Sure)) => {
                let sign = |row, value: f64| match side(table.cell(row, column).raw, axis) {
                    Some(sign) if sign < 0.0 || value >= 0.0 => value.copysign(sign),
                    _ => f64::NAN,
                };
                change(
                    &sign,
                    format!("the sign of {name} is taken from column {}", table.heading(column)),
                );
                lettered = column;
            }
            _ if says_backwards(own, above, axis) => {
                notices.push(count_backwards(points, axis, &name))
            }
            Some((column, Trust::Likely))
                if table.distinct(column, 8).iter().any(|text| side(text, axis) == Some(-1.0)) =>
            {
                notices.push(Notice::warning(format!(
                    "column {} may hold the hemispheres of {name}, and is not used; if it does, name \
                     it hemisphere",
                    table.heading(column)
                )));
            }
            _ => {}
        }
        if axis == 0 {
            notices.extend(settle_o(table, lettered, points));
        }
    }
}

/// Each axis's columns of minutes and seconds. Only whole degrees have any, and then on both axes.
fn parts(table: &Table, fields: &[Field], points: &[Point]) -> [Vec<usize>; 2] {
    let header = Header::new(&table.columns);
    let mut parts = [0, 1].map(|axis| header.parts_of_angle(fields[axis].column));
    // A column with no name may as well hold the hemispheres.
    let is_filled = |&column: &usize| {
        (0..table.len().min(100)).any(|row| is_number(table.cell(row, column).raw))
    };
    parts.iter_mut().for_each(|parts| parts.retain(is_filled));
    let has_decimals = |at: &Point| at.x.fract().abs() > 0.0 || at.y.fract().abs() > 0.0;
    if parts.iter().any(Vec::is_empty) || points.iter().any(has_decimals) {
        Default::default()
    } else {
        parts
    }
}

/// The degrees of `52.3112`, where that is 52° 31′ 12″.
fn unpacked(packed: f64) -> f64 {
    let digits = (packed.abs() * 1e9).round() / 1e5;
    let (degrees, minutes, seconds) =
        ((digits / 1e4).trunc(), (digits / 100.0).trunc() % 100.0, digits % 100.0);
    (degrees + minutes / 60.0 + seconds / 3600.0).copysign(packed)
}

/// How likely a column of nothing but compass points is to hold hemispheres.
enum Trust {
    Sure,
    Likely,
    Unlikely,
}

/// It may as well hold a sales region, or the side of a street.
fn trust(table: &Table, column: usize, has_signs: bool, has_twin: bool, is_next: bool) -> Trust {
    let (name, values) = (&table.columns[column], table.distinct(column, 8));
    let (is_brief, is_constant) = (values.iter().all(|side| side.len() <= 2), values.len() == 1);
    let is_named = [&HEMISPHERE, &SURE_LON, &SURE_LAT].iter().any(|words| words.is_in(name))
        || (DIRECTION.is_in(name) && key(name).starts_with("long"));
    let is_regular = is_brief || is_constant;
    let is_placed =
        (has_twin && is_regular) || (is_next && (name.is_empty() || (is_brief && is_constant)));
    match (is_named, has_signs) {
        (true, _) => Trust::Sure,
        (_, false) if is_placed => Trust::Sure,
        (_, false) if is_regular => Trust::Likely,
        _ => Trust::Unlikely,
    }
}

/// Whether a header says that its numbers count west or south, as `west is negative` does not.
fn says_backwards(name: &str, above: &str, axis: usize) -> bool {
    let [positive, negative] = SIDES[axis];
    let is_backwards = |clause: &str| {
        negative.is_in(clause)
            && !positive.is_in(clause)
            && !NEGATIVE.is_in(clause)
            && !clause.trim_end_matches([')', ']', ' ']).ends_with(['-', '−'])
    };
    // Above a header, a title such as `Region West` says nothing of it.
    let is_of_angle = |word: &String| {
        [negative, &DEGREES, &SURE_LON, &SURE_LAT].iter().any(|words| words.has(word))
    };
    let is_explained = name.contains("posit") || name.contains('+');
    let mut clauses = name.split(|sign| is_explained && [',', ';'].contains(&sign));
    clauses.any(is_backwards)
        || name.rsplit(',').next().is_some_and(|last| negative.has(last) && !positive.is_in(name))
        || (is_backwards(above) && split(above).iter().all(is_of_angle))
}

/// The sign that a text gives an axis, if it is a hemisphere or a pair of them, such as `SW`.
fn side(text: &str, axis: usize) -> Option<f64> {
    let text = match text.trim().as_bytes() {
        [b'N' | b'S', b'E' | b'W'] => &text.trim()[1 - axis..2 - axis],
        b"O" if axis == 0 => "W",
        _ => text,
    };
    let [positive, negative] = SIDES[axis];
    positive.has(text).then_some(1.0).or(negative.has(text).then_some(-1.0))
}

/// Signs the longitudes that this column's header or cells mark with `O`, which is west in the
/// Romance languages and east in German and Dutch.
pub(crate) fn settle_o(table: &Table, column: usize, points: &mut [Point]) -> Option<Notice> {
    let has = |text: &str, letter: &str| words(text).any(|word| word == letter);
    let cell = |row| table.cell(row, column).raw;
    let is_lettered = table.held_number(0, column).is_none()
        && (0..table.len().min(100)).any(|row| cell(row).contains(char::is_alphabetic));
    let any = |letter| is_lettered && (0..table.len()).any(|row| has(cell(row), letter));
    let in_header = has(&table.columns[column], "O")
        && !any("E")
        && !any("W")
        && !points.iter().any(|point| point.x < 0.0);
    if !in_header && !any("O") {
        return None;
    }
    let speaks = |language: &Words| table.columns.iter().any(|name| language.is_in(name));
    let is_beside = |letter| any(letter) || has(&table.columns[column], letter);
    let (east, west) = (is_beside("W") || speaks(&GERMANIC), is_beside("E") || speaks(&ROMANCE));
    let (sign, side) = if east && !west { (1.0, "east") } else { (-1.0, "west") };
    for (row, point) in points.iter_mut().enumerate() {
        if in_header || has(cell(row), "O") {
            point.x = point.x.copysign(sign);
        }
    }
    let message = format!("O in {} is read as {side}", table.heading(column));
    Some(match east == west {
        true => Notice::warning(message + ", for oeste or ouest; if it is for Ost, write E"),
        false => Notice::plain(message),
    })
}

/// The part of a degree that columns of minutes and seconds hold.
fn fraction(table: &Table, row: usize, parts: &[usize]) -> f64 {
    let part = |(&column, per_degree): (&usize, f64)| {
        let text = table.cell(row, column).text();
        let read =
            |mark| parse(&text, mark, Quantity::Length).filter(|part| (0.0..=60.0).contains(part));
        read(Mark::Point).or(read(Mark::Comma)).unwrap_or(f64::NAN) / per_degree
    };
    parts.iter().zip([60.0, 3600.0]).map(part).sum()
}

/// The column whose first cells hold nothing but the two sides of an axis.
fn hemisphere_column(table: &Table, axis: usize) -> Option<usize> {
    let is_side = |text: &str| side(text, axis).is_some();
    let rows = table.len().min(100);
    let mut found = vec![Some(false); table.columns.len()];
    for row in 0..rows {
        for (seen, cell) in
            found.iter_mut().zip(table.cells(row)).filter(|(_, cell)| !cell.is_blank())
        {
            *seen = seen.and_then(|_| is_side(cell.raw).then_some(true));
        }
    }
    // A pair of letters may as well be a quarter of a town, a wind or a state.
    let is_plain = |&column: &usize| {
        key(&table.columns[column]).starts_with("hem")
            || (0..rows).all(|row| side(table.cell(row, column).raw, 1 - axis).is_none())
    };
    let columns = (0..found.len()).filter(|&column| found[column] == Some(true)).filter(is_plain);
    columns.min_by_key(|&column| !HEMISPHERE.is_in(&table.columns[column]))
}

/// Applies a header that says west or south, unless the numbers have their sign already.
fn count_backwards(points: &mut [Point], axis: usize, name: &str) -> Notice {
    let (side, angle) = (["west", "south"][axis], AXES[axis]);
    let any = |sign: f64| points.iter().any(|point| [point.x, point.y][axis] * sign > 0.0);
    match (any(1.0), any(-1.0)) {
        (true, true) => Notice::warning(format!(
            "{name} says {side}, but has numbers of both signs, and is read as it stands; if \
             positive means {side}, change the signs"
        )),
        (false, _) => {
            Notice::plain(format!("{name} says {side}, and its numbers are negative already"))
        }
        (true, false) => {
            for point in points {
                *(if axis == 0 { &mut point.x } else { &mut point.y }) *= -1.0;
            }
            Notice::plain(format!("{name} says {side}, so each {angle} is read as negative"))
        }
    }
}
