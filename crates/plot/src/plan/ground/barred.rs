//! The ground that a study's areas bar, hatched and outlined. The sea shows for itself.

use pmedian_geom::{Bounds, Point};
use pmedian_study::terms::{Region, Segment};
use pmedian_study::{Area, Study};

use super::earth::Earth;
use super::layer::Layer;
use crate::plan::projection::{Projection, Surface};
use crate::plan::thin::{Detail, Line, pack};

pub(in crate::plan) const BARRED: &str = "#8c4a5a";
/// The pixels from one line of the hatching to the next, across the map.
const SPACING: f64 = 9.0;
/// A line is followed in steps of this many pixels, each of which has few edges near it.
const STEP: f64 = 50.0;
/// How far from the middle of the view it is drawn, in pixels.
const REACH: f64 = 800.0;

/// The hatching and the outline, or nothing if none of either shows.
pub(super) fn layers(study: &Study, projection: &Projection, detail: Detail) -> Vec<Layer> {
    let drawn =
        |areas: &[Area]| Vec::from_iter(areas.iter().filter(|it| it.name().is_none()).cloned());
    let (inside, outside) = (drawn(study.inside()), drawn(study.outside()));
    let Some(is_sphere) = inside.iter().chain(&outside).next().map(Area::is_sphere) else {
        return Vec::new();
    };
    let region = Region::new(&inside, &outside, is_sphere);
    let earth = Earth::new(projection, None);
    let (windows, pixel) = match (&earth, projection.surface) {
        (_, Surface::Plane { middle, size }) => {
            let pixel = size / projection.scale;
            let corner = |by: f64| Point::new(middle.x + by * pixel, middle.y + by * pixel);
            (vec![Bounds { min: corner(-REACH), max: corner(REACH) }], [pixel; 2])
        }
        (Some(earth), _) => {
            let north = projection.scale.recip().to_degrees();
            (earth.windows(REACH), [north / libm::cos(earth.middle.y.to_radians()).max(0.3), north])
        }
        (None, _) => return Vec::new(),
    };
    let mut groups = [Vec::new(), Vec::new()];
    for window in windows {
        let line = |path: Vec<Point>| match &earth {
            Some(earth) => earth.trace(path, window, detail),
            None => {
                let pixels: Vec<_> = path.into_iter().map(|at| projection.pixel(at)).collect();
                Line::new(&pixels, detail, |_| false)
            }
        };
        groups[0].extend(joined(hatching(&region, window, pixel)).into_iter().filter_map(line));
        groups[1].extend(joined(region.border_in(window)).into_iter().filter_map(line));
    }
    let (unit, paths) = pack(&groups, detail, f64::INFINITY);
    let layer = |(path, width)| Layer { path, unit, colour: BARRED, width: Some(width) };
    paths.into_iter().zip([0.6, 1.2]).map(layer).filter(|layer| !layer.path.is_empty()).collect()
}

/// The barred parts of lines that run north-east over a window. `pixel` is its width and height.
fn hatching(region: &Region, window: Bounds, pixel: [f64; 2]) -> impl Iterator<Item = Segment> {
    // Near a pole, a small map spans every longitude.
    let pixel = [pixel[0].max(window.width() / (4.0 * REACH)), pixel[1]];
    let (width, height) = (window.width() / pixel[0], window.height() / pixel[1]);
    let at =
        move |x: f64, y: f64| Point::new(window.min.x + x * pixel[0], window.min.y + y * pixel[1]);
    let starts =
        (0..((width + height) / SPACING) as u32).map(move |it| f64::from(it) * SPACING - height);
    starts.flat_map(move |start| {
        let (first, last) = ((-start).max(0.0), (width - start).min(height));
        let steps = ((last - first) / STEP).ceil();
        let point = move |step: u32| {
            let y = first + (last - first) * f64::from(step) / steps;
            at(start + y, y)
        };
        (0..steps as u32).flat_map(move |step| {
            let way = Segment(point(step), point(step + 1));
            region
                .barred_shares(way)
                .into_iter()
                .map(move |[from, to]| Segment(way.at(from), way.at(to)))
        })
    })
}

fn joined(segments: impl Iterator<Item = Segment>) -> Vec<Vec<Point>> {
    let mut paths = Vec::new();
    segments.for_each(|segment| segment.add_to(&mut paths));
    paths
}
