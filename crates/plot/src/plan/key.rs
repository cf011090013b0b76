//! The marks of sites, and the key that explains a map's marks.

use std::fmt::{self, Display, Formatter};

use super::layout::Layout;
use super::path::Pixel;
use super::scene::Scene;

pub(super) const INK: &str = "#1c2733";
pub(super) const FAINT: &str = "#5d6b7a";

/// A ring for a new site and a dark square for a fixed one.
pub(super) struct Marker<'a> {
    pub(super) at: Pixel,
    pub(super) size: f64,
    pub(super) fixed: bool,
    pub(super) colour: &'a str,
}

impl Display for Marker<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let ([x, y], size) = (self.at, self.size);
        if self.fixed {
            let (x, y, side) = (x - size, y - size, 2.0 * size);
            write!(
                out,
                r#"<rect x="{x:.1}" y="{y:.1}" width="{side}" height="{side}" fill="{INK}""#
            )?;
        } else {
            write!(out, r##"<circle cx="{x}" cy="{y}" r="{size}" fill="#fff""##)?;
        }
        writeln!(out, r#" stroke="{}" stroke-width="{}"/>"#, self.colour, (size / 4.0).max(1.5))
    }
}

/// The key to the marks, as SVG elements in a row from the origin.
pub(super) struct Key<'a> {
    pub(super) scene: &'a Scene,
    pub(super) layout: &'a Layout,
}

impl Display for Key<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        // Writes text at `x`, and gives where it ends in a wide font.
        let text = |out: &mut Formatter<'_>, x: f64, words: &str| {
            writeln!(out, r#"<text x="{x:.1}" y="4.5">{words}</text>"#)?;
            Ok(x + 7.6 * words.len() as f64 + 14.0)
        };
        let mut x = 0.0;
        for (fixed, words) in [(false, "New facility"), (true, "Already open")] {
            if self.layout.sites.iter().any(|site| site.fixed == fixed) {
                write!(out, "{}", Marker { at: [x + 9.0, 0.0], size: 7.0, fixed, colour: FAINT })?;
                x = text(out, x + 23.0, words)?;
            }
        }
        x = text(out, x, self.scene.dot_meaning())? - 6.0;
        for (weight, radius) in self.scene.size_key() {
            let centre = x + radius;
            writeln!(
                out,
                r#"<circle cx="{centre:.1}" r="{radius}" fill="{FAINT}" opacity="0.65"/>"#
            )?;
            x = text(out, centre + radius + 5.0, &weight)?;
        }
        Ok(())
    }
}
