//! What a picture shows of a plan, as SVG. `web/draw.js` draws the same on the page.

use std::f64::consts::TAU;
use std::fmt::{self, Display, Formatter};

use super::ground::{LOCATOR, Labels};
use super::layout::{Layout, MOST_NUMBERED, Site};
use super::path::Pixel;
use super::projection::VIEW;
use super::scene::Scene;

pub(super) const INK: &str = "#1c2733";
pub(super) const FAINT: &str = "#5d6b7a";
/// The paint of the ring around a dot that needs attention, and of a service circle.
pub(super) const RING: &str = r##"fill="none" stroke="#c1121f" stroke-width="1.5""##;
/// The paint of a dot that is not served, which is hollow.
pub(super) const HOLLOW: &str = r##"fill="#fff" fill-opacity="0.6" stroke="#c1121f""##;
pub(super) const DASHED: &str = r#"fill="none" stroke-width="1.2" stroke-dasharray="5 4""#;
/// The paint of the square about one of today's sites, and of the area in which a site could stand.
pub(super) const TODAY: &str = r##"fill="none" stroke="#5d6b7a" stroke-width="2""##;
pub(super) const LEEWAY: &str = r#"fill-opacity="0.25" stroke-width="1.5""#;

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

/// A hollow square.
pub(super) fn today([x, y]: Pixel, size: f64) -> String {
    let (x, y, side) = (x - size, y - size, 2.0 * size);
    format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{side}" height="{side}" {TODAY}/>"#)
}

/// The dark disc behind the marker of a full facility.
pub(super) fn full([x, y]: Pixel, size: f64) -> String {
    format!(r#"<circle cx="{x}" cy="{y}" r="{:.1}" fill="{INK}"/>"#, 1.6 * size)
}

/// A hollow diamond.
pub(super) fn candidate([x, y]: Pixel) -> String {
    format!(
        r##"<path d="M{x:.1} {y:.1}m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z" fill="#fff" stroke="{INK}"/>"##
    )
}

/// A disc in slices, each a share and a colour, clockwise from the top.
pub(super) fn pie([x, y]: Pixel, radius: f64, slices: &[(f64, &str)]) -> String {
    if let [(1.0, colour)] = slices {
        return format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{colour}"/>"#);
    }
    let rim = |turn: f64| {
        let (sin, cos) = libm::sincos(TAU * turn);
        format!("{:.2} {:.2}", x + radius * sin, y - radius * cos)
    };
    let mut turn = 0.0;
    let slice = |&(share, colour): &(f64, &str)| {
        // In two arcs, since one that is nearly whole would end where it starts.
        let [from, half_way, to] = [0.0, 0.5, 1.0].map(|part| rim(turn + part * share));
        let arc = format!("A{radius} {radius} 0 0 1 ");
        turn += share;
        format!(r#"<path d="M{x:.2} {y:.2}L{from}{arc}{half_way}{arc}{to}z" fill="{colour}"/>"#)
    };
    slices.iter().map(slice).collect()
}

/// All that is within the frame of the map, lowest first.
pub(super) struct Marks<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) layout: &'a Layout,
}

impl Marks<'_> {
    fn write_ground(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (ground, grid) = (&self.scene.ground, &self.scene.grid);
        for (index, layer) in ground.layers.iter().enumerate() {
            layer.write_svg(
                out,
                if ground.land == Some(index) { r#"id="land""# } else { "" },
                1.0,
            )?;
        }
        self.write_areas(out)?;
        writeln!(out, r#"<g fill="none" stroke="{INK}">"#)?;
        writeln!(out, r#"<path stroke-opacity="0.07" d="{}"/>"#, grid.lines_in_view)?;
        let borders = &self.layout.borders;
        writeln!(out, r#"<path stroke-opacity="0.45" stroke-dasharray="2 3" d="{borders}"/></g>"#)?;
        ground.overlays.iter().try_for_each(|layer| layer.write_svg(out, "", 1.0))?;
        writeln!(out, r#"<g font-size="11" fill="{FAINT}">"#)?;
        for label in &grid.labels {
            let ([x, y], text) = (label.at, &label.text);
            writeln!(out, r#"<text x="{x}" y="{y}">{text}</text>"#)?;
        }
        out.write_str("</g>\n")
    }

    fn write_areas(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(match self.scene.ground.land {
            Some(_) => concat!(
                r##"<clipPath id="ashore"><use xlink:href="#land"/></clipPath>"##,
                r#"<g fill-opacity="0.09" clip-path="url(#ashore)">"#
            ),
            None => r#"<g fill-opacity="0.09">"#,
        })?;
        for site in self.layout.sites.iter().filter(|site| !site.area.is_empty()) {
            writeln!(out, r#"<path fill="{}" d="{}"/>"#, site.colour, site.area)?;
        }
        out.write_str("</g>\n")?;
        let (unit, paths) = (self.scene.outlines.unit, &self.scene.outlines.paths);
        if !paths.is_empty() {
            write!(
                out,
                r#"<g transform="scale({unit})" fill-rule="evenodd" fill-opacity="0.22" "#
            )?;
            writeln!(
                out,
                r#"stroke="{INK}" stroke-opacity="0.3" stroke-width="{:.3}">"#,
                0.6 / unit
            )?;
            for (dot, path) in paths.iter().enumerate() {
                let colour = self.layout.owner(dot).map_or(FAINT, |site| site.colour);
                writeln!(out, r#"<path fill="{colour}" d="{path}"/>"#)?;
            }
            out.write_str("</g>\n")?;
        }
        Ok(())
    }

    /// The roads that are reached or the lines from dots to their sites, and the sites' circles.
    fn write_reach(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Layout { sites, spoke_opacity, reach, .. } = self.layout;
        reach.iter().try_for_each(|layer| layer.write_svg(out, "", 1.0))?;
        let mut spokes = vec![String::new(); sites.len()];
        for (index, dot) in self.scene.dots.iter().enumerate().filter(|_| *spoke_opacity > 0.0) {
            for (site, ..) in self.layout.parts(index) {
                let (Some([x, y]), [u, v]) = (sites[site].at, dot.pixel) else { continue };
                if (x - u).abs() <= self.scene.projection.longest_step() {
                    spokes[site] += &format!("M{x:.1} {y:.1}L{u:.1} {v:.1}");
                }
            }
        }
        for (Site { colour, circle, leeway, .. }, spokes) in sites.iter().zip(spokes) {
            if !spokes.is_empty() {
                writeln!(
                    out,
                    r#"<path stroke="{colour}" opacity="{spoke_opacity}" d="{spokes}"/>"#
                )?;
            }
            if !circle.is_empty() {
                writeln!(out, r#"<path stroke="{colour}" {DASHED} d="{circle}"/>"#)?;
            }
            if !leeway.is_empty() {
                writeln!(
                    out,
                    r#"<path fill="{colour}" stroke="{colour}" {LEEWAY} d="{leeway}"/>"#
                )?;
            }
        }
        if !self.layout.fault_circles.is_empty() {
            let circles = &self.layout.fault_circles;
            writeln!(out, r##"<path stroke="#c1121f" {DASHED} d="{circles}"/>"##)?;
        }
        Ok(())
    }

    fn write_dots(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (dots, sites) = (&self.scene.dots, &self.layout.sites);
        out.write_str("<g fill-opacity=\"0.65\">\n")?;
        for (index, dot) in dots.iter().enumerate() {
            let parts = self.layout.parts(index).into_iter();
            let mut slices: Vec<_> =
                parts.map(|(site, share, _)| (share, sites[site].colour)).collect();
            let ([x, y], radius) = (dot.pixel, self.scene.radius(dot.weight));
            if self.layout.unserved.binary_search(&index).is_ok() {
                write!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" {HOLLOW}/>"#)?;
            } else if slices.is_empty() || dot.weight == 0.0 {
                slices = vec![(1.0, FAINT)];
            }
            writeln!(out, "{}", pie(dot.pixel, radius, &slices))?;
        }
        out.write_str("</g>\n")?;
        for dot in self.layout.ringed.iter().map(|&index| &dots[index]) {
            let ([x, y], radius) = (dot.pixel, self.scene.radius(dot.weight) + 2.5);
            writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {RING}/>"#)?;
        }
        self.scene.candidates.iter().try_for_each(|&(at, _)| writeln!(out, "{}", candidate(at)))
    }

    fn write_sites(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let sites = &self.layout.sites;
        let numbered = sites.len() <= MOST_NUMBERED;
        let size = if numbered { 11.0 } else { 3.0 };
        let marks = sites.iter().filter_map(|site| Some((site.at?, size + 1.0)));
        let marks = marks.chain(self.layout.source_squares()).collect();
        write!(out, "{}", Labels { towns: &self.scene.ground.towns, marks, font_size: 11.5 })?;
        self.scene
            .today
            .iter()
            .try_for_each(|&(at, _)| write!(out, "{}", today(at, size + 5.0)))?;
        for (number, site) in (1..).zip(sites) {
            let Some(at) = site.at else { continue };
            if site.full {
                out.write_str(&full(at, size))?;
            }
            write!(out, "{}", Marker { at, size, fixed: site.fixed, colour: site.colour })?;
            if numbered {
                let (x, y, fill) = (at[0], at[1] + 4.2, if site.fixed { "#fff" } else { INK });
                write!(out, r#"<text x="{x}" y="{y:.1}" fill="{fill}" font-size="12" "#)?;
                writeln!(out, r#"font-weight="700" text-anchor="middle">{number}</text>"#)?;
            }
        }
        Ok(())
    }

    /// In the corner that has the fewest marks, and under those.
    fn write_locator(&self, out: &mut Formatter<'_>) -> fmt::Result {
        const INSET: f64 = 22.0;
        let Some(locator) = &self.scene.ground.locator else { return Ok(()) };
        let [right, bottom] = [0, 1].map(|k| VIEW[k] - LOCATOR[k] - INSET);
        let covered = |corner: &Pixel| {
            let covers =
                |at: Pixel| (0..2).all(|k| (0.0..LOCATOR[k]).contains(&(at[k] - corner[k])));
            self.scene.dots.iter().filter(|dot| covers(dot.pixel)).count()
        };
        let corners = [[right, INSET], [INSET, INSET], [right, bottom], [INSET, bottom]];
        let [x, y] = corners.into_iter().min_by_key(covered).unwrap_or_default();
        writeln!(out, r#"<g transform="translate({x} {y})">{locator}</g>"#)
    }
}

impl Display for Marks<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.write_ground(out)?;
        self.write_reach(out)?;
        self.write_locator(out)?;
        self.write_dots(out)?;
        self.layout.write_legs(out)?;
        self.write_sites(out)?;
        self.layout.write_sources(out)
    }
}
