//! The sources on a map, and the legs from them to the facilities. `web/supply.js` draws the same.

use std::fmt::{self, Formatter};

use pmedian_study::{Flow, Study};
use pmedian_text::Escaped;
use serde::Serialize;

use super::layout::{Layout, MOST_NUMBERED, Site};
use super::marks::INK;
use super::path::{Pixel, rounded};
use super::projection::{Projection, VIEW};

/// The paint of a leg, less its width.
pub(super) const LEG: &str = r##"stroke="#1c2733" stroke-opacity="0.55" stroke-linecap="round""##;
/// The width of the heaviest leg and of the lightest, in pixels.
const WIDTHS: [f64; 2] = [6.0, 1.0];
/// A source this near to a facility is drawn beside it.
const CLEARANCE: f64 = 14.0;

#[derive(Serialize)]
pub(super) struct Supplier {
    pub(super) at: Pixel,
    name: String,
    /// All that it sends, unless there is no plan.
    pub(super) weight: Option<f64>,
    /// Each with the site that it leads to, its weight and its width, which is 0 if it is not drawn.
    pub(super) legs: Vec<(usize, f64, f64)>,
}

/// The sources that have positions.
pub(super) fn suppliers(
    projection: &Projection,
    study: Option<&Study>,
    flows: Option<&[Flow]>,
    sites: &[Site],
    names: &[String],
) -> Vec<Supplier> {
    let all = flows.unwrap_or_default();
    let heaviest = all.iter().map(|flow| flow.weight).fold(0.0, f64::max);
    let sources = study.map_or(&[][..], Study::sources).iter().enumerate();
    let supplier = |(index, source): (usize, &pmedian_study::Source)| {
        let at = projection.pixel(source.position?).map(rounded);
        let leg = |flow: &Flow| {
            let to = sites[flow.facility as usize].at;
            let is_drawn = to.is_some_and(|to| (to[0] - at[0]).abs() <= projection.longest_step());
            let width = (WIDTHS[0] * flow.weight / heaviest).max(WIDTHS[1]);
            (flow.facility as usize, flow.weight, if is_drawn { rounded(width) } else { 0.0 })
        };
        let legs: Vec<_> =
            all.iter().filter(|flow| flow.source as usize == index).map(leg).collect();
        let weight = flows.map(|_| legs.iter().fold(0.0, |sum, leg| sum + leg.1));
        Some(Supplier { at, name: names.get(index).cloned().unwrap_or_default(), weight, legs })
    };
    sources.filter_map(supplier).collect()
}

impl Supplier {
    pub(super) fn is_idle(&self) -> bool {
        self.weight == Some(0.0)
    }
}

/// A dark triangle, which is hollow for a source that sends nothing.
pub(super) fn triangle([x, y]: Pixel, is_idle: bool) -> String {
    let [fill, stroke] = if is_idle { ["#fff", INK] } else { [INK, "#fff"] };
    format!(
        r#"<path d="M{x:.1} {y:.1}m0-10l10 17h-20z" fill="{fill}" stroke="{stroke}" stroke-width="1.5"/>"#
    )
}

impl Layout {
    /// A source's name goes on its right, unless the edge or a facility is in the way there.
    fn is_named_on_the_right(&self, name: &str, [x, y]: Pixel) -> bool {
        let width = 15.0 * (name.chars().count().div_ceil(2) + 2) as f64;
        let covers_a_site = |side: f64| {
            let mut sites = self.sites.iter().filter_map(|site| site.at);
            sites
                .any(|[u, v]| (v - y).abs() < CLEARANCE && (0.0..width).contains(&(side * (u - x))))
        };
        x < 0.8 * VIEW[0] && (x < width || !covers_a_site(1.0) || covers_a_site(-1.0))
    }

    pub(super) fn write_legs(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for Supplier { at: [x, y], legs, .. } in &self.sources {
            for &(site, _, width) in legs.iter().filter(|leg| leg.2 > 0.0) {
                let [u, v] = self.sites[site].at.unwrap_or_default();
                writeln!(out, r#"<path d="M{x} {y}L{u} {v}" {LEG} stroke-width="{width}"/>"#)?;
            }
        }
        Ok(())
    }

    /// Where each source's triangle is drawn.
    fn source_marks(&self) -> impl Iterator<Item = Pixel> {
        self.sources.iter().map(|&Supplier { at: [x, y], .. }| {
            let mut sites = self.sites.iter().filter_map(|site| site.at);
            let is_hidden = sites.any(|[u, v]| (x - u).abs().max((y - v).abs()) < CLEARANCE);
            if is_hidden { [x + CLEARANCE, y - CLEARANCE] } else { [x, y] }
        })
    }

    /// Squares that cover the sources and their names, which other labels keep clear of.
    pub(super) fn source_squares(&self) -> impl Iterator<Item = (Pixel, f64)> {
        self.sources.iter().zip(self.source_marks()).flat_map(|(source, [x, y])| {
            let step = if self.is_named_on_the_right(&source.name, [x, y]) { 15.0 } else { -15.0 };
            let squares = 0..source.name.chars().count().div_ceil(2) + 2;
            squares.map(move |square| ([x + step * square as f64, y - 2.0], 9.0))
        })
    }

    pub(super) fn write_sources(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (source, at @ [x, y]) in self.sources.iter().zip(self.source_marks()) {
            writeln!(out, "{}", triangle(at, source.is_idle()))?;
            if source.name.is_empty() || self.sources.len() > MOST_NUMBERED {
                continue;
            }
            let (x, anchor) = if self.is_named_on_the_right(&source.name, [x, y]) {
                (x + 12.0, "start")
            } else {
                (x - 12.0, "end")
            };
            write!(out, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" font-size="12" "#)?;
            write!(
                out,
                r##"font-weight="700" stroke="#fff" stroke-width="3" paint-order="stroke">"##
            )?;
            writeln!(out, "{}</text>", Escaped(&source.name))?;
        }
        Ok(())
    }
}
