//! Positions that are valid, and unlikely.

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, TAU};

use pmedian_atlas::{is_land, nearest_town};
use pmedian_crs::fits_degrees;
use pmedian_geom::{Bounds, Metric, Point, Unit};
use pmedian_tables::Table;
use pmedian_text::Notice;
use rayon::prelude::*;

use crate::Crs;
use crate::columns::Columns;

/// About a thousand of the points, from all over the file.
fn sample(points: &[Point]) -> impl Iterator<Item = &Point> + Clone {
    points.iter().step_by((points.len() / 1000) | 1)
}

/// Geocoders put what they cannot find at 0° 0°, which is open sea.
pub(crate) fn unlocated(table: &Table, points: &[Point]) -> Option<Notice> {
    let row = points.par_iter().position_first(|point| (point.x, point.y) == (0.0, 0.0))?;
    Some(Notice::warning(format!(
        "{} is the first at longitude 0 and latitude 0, and counts there; correct it if its \
         address was not found",
        table.list(&[row])
    )))
}

fn has_more_decimals(value: f64, decimals: i32) -> bool {
    let scaled = value * 10_f64.powi(decimals);
    (scaled.round() - scaled).abs() > 1e-9
}

/// A few of the points, from all over the file, unless they are so round that they seem made up.
fn few(points: &[Point]) -> Option<Vec<Point>> {
    const TRIED: usize = 12;
    let few: Vec<Point> = points.iter().step_by(points.len().div_ceil(TRIED)).copied().collect();
    (few.len() > 2 && few.iter().any(|at| has_more_decimals(at.y, 1))).then_some(few)
}

/// The town within so many kilometres of a position, if there is one.
fn town_near(at: Point, kilometres: f64) -> Option<&'static str> {
    let town = (at.y.abs() <= 90.0).then(|| nearest_town(at))?;
    (Metric::GreatCircle(Unit::Kilometres).distance(at, town.position) < kilometres)
        .then_some(town.name)
}

fn is_ashore(at: Point) -> bool {
    /// The atlas lacks the smallest islands and has coarse coasts.
    const PORT_KILOMETRES: f64 = 50.0;
    let at = Point::new(if at.x > 180.0 { at.x - 360.0 } else { at.x }, at.y);
    at.y.abs() <= 90.0 && (town_near(at, PORT_KILOMETRES).is_some() || is_land(at))
}

/// A wrong zone or a wrong unit leaves every position valid, and often at sea.
pub(crate) fn projected_to_sea(points: &[Point], crs: &Crs) -> Option<Notice> {
    let to_degrees = crs.to(&Crs::wgs84())?;
    let degrees: Vec<Point> = sample(points).filter_map(|&at| to_degrees.apply(at)).collect();
    let few = few(Some(&degrees).filter(|degrees| !degrees.is_empty())?)?;
    (2 * few.iter().filter(|&&at| !is_ashore(at)).count() > few.len())
        .then(|| Notice::warning(format!("in {crs}, most positions are at sea; check --crs")))
}

/// Swapped axes and lost signs leave every position valid, and at sea or far from any town.
pub(crate) fn mirrored(table: &Table, chosen: &Columns, points: &[Point]) -> Option<Notice> {
    /// About a hundredth of the Earth is so near to a town of the atlas.
    const TOWN_KILOMETRES: f64 = 15.0;
    const LEAST_TOWNS: usize = 4;
    const SIGN: &str = "change the signs, or put W or S in the header";
    type Change = fn(Point) -> Point;
    let few = few(points)?;
    let nearly_all = |change: Change, ashore: bool| {
        few.iter().filter(|&&at| is_ashore(change(at)) != ashore).nth(few.len() / 4).is_none()
    };
    let towns = |change: Change| {
        few.iter()
            .filter_map(|&at| town_near(change(at), TOWN_KILOMETRES))
            .collect::<HashSet<_>>()
            .len()
    };
    let (is_at_sea, own_towns) = (nearly_all(|at| at, false), towns(|at| at));
    let is_in_towns =
        |change: Change| own_towns < 2 && towns(change) >= LEAST_TOWNS.max(few.len() / 2);
    let swap = match chosen.coordinates() {
        Some([lon, lat]) => {
            let [lon, lat] = [lon, lat].map(|field| table.heading(field.column));
            format!("pass --lon={lat} --lat={lon}")
        }
        _ => "swap them, or name a column of pairs lon_lat".into(),
    };
    let changes: [(Change, &str, &str); 4] = [
        (|at| Point::new(at.y, at.x), "longitude and latitude were swapped", &swap),
        (|at| Point::new(-at.x, at.y), "longitudes had the other sign", SIGN),
        (|at| Point::new(at.x, -at.y), "latitudes had the other sign", SIGN),
        (|at| Point::new(-at.x, -at.y), "both had the other sign", SIGN),
    ];
    let fitting = |fits: &dyn Fn(Change) -> bool, fault: &str| {
        let fitting = changes.iter().filter(|change| fits(change.0)).take(2);
        let causes: Vec<_> =
            fitting.map(|(_, cause, remedy)| format!("if {cause} ({remedy})")).collect();
        (!causes.is_empty()).then(|| Notice::warning(format!("{fault} {}", causes.join(", or "))))
    };
    let is_on_land = |change| is_at_sea && nearly_all(change, true);
    fitting(&is_in_towns, "hardly any position is in a town, and most would be")
        .or_else(|| fitting(&is_on_land, "nearly every position is at sea, and would be on land"))
}

/// As degrees, every angle in radians lies in the Gulf of Guinea.
pub(crate) fn radians(points: &[Point]) -> Option<Notice> {
    let fit = points.iter().all(|point| point.x.abs() <= TAU && point.y.abs() <= FRAC_PI_2);
    (fit && points.iter().any(|point| has_more_decimals(point.y, 2))).then(|| {
        Notice::warning(
            "every position is in the sea near longitude 0 and latitude 0; if the angles are \
             radians, pass --radians",
        )
    })
}

/// No projection in use puts a whole study within 360 m of its origin.
pub(crate) fn degrees_as_projected(points: &[Point], crs: &Crs) -> Option<Notice> {
    (!crs.is_geographic() && points.iter().all(fits_degrees)).then(|| {
        Notice::warning(format!(
            "the coordinates look like degrees, but are read as lengths in {crs}; if they are \
             degrees, pass --crs=EPSG:4326"
        ))
    })
}

/// Whole numbers and the unit square fit degrees too, but seldom are. Made-up points start near 0,
/// so only those that keep away from it on some axis get a warning.
pub(crate) fn degrees_as_plane(points: &[Point]) -> Option<Notice> {
    const MESSAGE: &str = "x and y are taken as a plane; if they are degrees, pass --lon and --lat, or --crs=EPSG:4326";
    let mut sample = sample(points);
    let bounds = Bounds::of(sample.clone().copied())?;
    let least = |value: fn(&Point) -> f64| {
        sample.clone().map(|point| value(point).abs()).fold(f64::MAX, f64::min)
    };
    let is_afar = least(|point| point.x).max(least(|point| point.y))
        > 5_f64.max(bounds.width().max(bounds.height()));
    let may_be = sample.clone().all(fits_degrees)
        && sample.clone().any(|point| point.x.abs().max(point.y.abs()) > 1.0)
        && sample.any(|point| point.x.fract() != 0.0);
    may_be.then(|| if is_afar { Notice::warning(MESSAGE) } else { Notice::plain(MESSAGE) })
}

/// A few rows with a wide gap between them and all the rest, as wrong geocodes have.
pub(crate) fn strays(
    table: &Table,
    points: &[Point],
    weights: &[f64],
    in_degrees: bool,
) -> Option<Notice> {
    const HANDFUL: usize = 8;
    // A town's customers may be 200 km out. A plane has no known unit, so its gap must be wider.
    let (gap, least) = if in_degrees { (4.0, 200.0 / 111.0) } else { (20.0, 0.0) };
    if points.len() < 6 {
        return None;
    }
    let quantile = |mut values: Vec<f64>, share: f64| {
        let rank = ((values.len() - 1) as f64 * share) as usize;
        *values.select_nth_unstable_by(rank, f64::total_cmp).1
    };
    let median = |value: &dyn Fn(&Point) -> f64| quantile(sample(points).map(value).collect(), 0.5);
    let wrap = |east: f64| {
        if in_degrees && east.abs() >= 180.0 { east - 360.0 * (east / 360.0).round() } else { east }
    };
    let middle = Point::new(median(&|point| point.x), median(&|point| point.y));
    let squeeze = if in_degrees { middle.y.to_radians().cos() } else { 1.0 };
    let reach = |point: &Point| {
        ((wrap(point.x - middle.x) * squeeze).powi(2) + (point.y - middle.y).powi(2)).sqrt()
    };

    let usual = quantile(sample(points).map(reach).collect(), 0.8);
    let outer = points.par_iter().map(reach).enumerate().filter(|&(_, reach)| reach > usual);
    let has_stray = |some: &[Point]| some.iter().any(|point| reach(point) > gap * usual);
    if usual == 0.0 || !points.par_chunks(4096).any(has_stray) {
        return None;
    }
    let mut outer: Vec<(usize, f64)> = outer.collect();
    outer.sort_by(|a, b| b.1.total_cmp(&a.1));
    let next = |index: usize| outer.get(index + 1).map_or(usual, |row| row.1);
    let most = outer.len().min(points.len().div_ceil(20).max((points.len() / 6).min(HANDFUL)));
    let last = (0..most).rfind(|&index| outer[index].1 > (gap * next(index)).max(least))?;
    let mut rows: Vec<usize> = outer[..=last].iter().map(|row| row.0).collect();
    rows.retain(|&row| weights[row] > 0.0);
    rows.sort_unstable();
    (!rows.is_empty()).then(|| {
        Notice::warning(format!(
            "far from all the rest, and so able to draw a facility: {}; correct any position that \
             is wrong, or leave its row out with --where",
            table.list(&rows)
        ))
    })
}
