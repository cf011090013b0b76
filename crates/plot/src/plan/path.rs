//! SVG path data, which the picture and the page's canvas both draw.

use std::fmt::Write;

/// A position on the map: pixels from the top left of its unzoomed view.
pub(super) type Pixel = [f64; 2];

/// Thousandths of a pixel, which stay exact to half a pixel at the page's deepest zoom.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3 + 0.0
}

/// Appends a line through the pixels.
pub(super) fn push_line(path: &mut String, pixels: &[Pixel]) {
    let mut last = None;
    for pixel in pixels.iter().map(|pixel| pixel.map(rounded)) {
        if last != Some(pixel) {
            let command = if last.is_none() { 'M' } else { ' ' };
            write!(path, "{command}{} {}", pixel[0], pixel[1]).expect("a String takes any text");
        }
        last = Some(pixel);
    }
}
