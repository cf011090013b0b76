//! The map as an SVG document, with a heading above and a key below.

use std::fmt::{self, Display, Formatter};

use pmedian_text::{Escaped, round_step};
use unicode_width::UnicodeWidthStr;

use super::PlanMap;
use super::key::{Entry, key};
use super::layout::Layout;
use super::marks::{FAINT, INK, Marks};
use super::numbers::label;
use super::path::Pixel;
use super::projection::VIEW;
use super::scene::Scene;
use super::thin::Detail;

const PADDING: f64 = 20.0;
/// The baseline of the title, and the step to each further line of the heading.
const TITLE: f64 = 34.0;
const LINE: f64 = 19.0;
const KEY_ROW: f64 = 42.0;
/// What the key leaves free for the scale bar.
const SCALE_BAR: f64 = 200.0;
/// The width of a letter in a wide font.
const LETTER: f64 = 7.6;
const ALERT: &str = "#a4161a";

impl PlanMap<'_> {
    /// The map of the last plan as an SVG document.
    pub fn to_svg(&self) -> String {
        Picture::new(self).to_string()
    }
}

struct Picture<'a> {
    title: &'a str,
    /// The lines under the title, each with its colour.
    heading: Vec<(String, &'static str)>,
    /// None if the rows have no positions.
    map: Option<(Scene<'a>, Layout)>,
    /// Each entry, and where it starts.
    key: Vec<(Pixel, Entry)>,
}

impl<'a> Picture<'a> {
    fn new(map: &'a PlanMap<'a>) -> Self {
        let last = &map.plans[map.plans.len().saturating_sub(1)..];
        let drawn = Scene::new(map, last, Detail::PICTURE).map(|scene| {
            let layout = last.first().map(|plan| Layout::new(&scene, plan, Detail::PICTURE));
            let layout = layout.unwrap_or_else(|| Layout::with_no_plan(&scene));
            (scene, layout)
        });
        let entries =
            drawn.iter().flat_map(|(scene, layout)| key(scene, std::slice::from_ref(layout)));
        Self { title: &map.title, heading: heading(map), key: in_rows(entries), map: drawn }
    }

    fn write_map(
        &self,
        out: &mut Formatter<'_>,
        scene: &Scene<'_>,
        layout: &Layout,
    ) -> fmt::Result {
        let [width, height] = VIEW;
        let frame = format!(r#"width="{width}" height="{height}" rx="6""#);
        writeln!(out, r#"<clipPath id="view"><rect {frame}/></clipPath>"#)?;
        writeln!(out, r#"<g clip-path="url(#view)" stroke-linejoin="round">"#)?;
        write!(out, "{}", Marks { scene, layout })?;
        writeln!(out, r##"</g><rect {frame} fill="none" stroke="#d5dbe2"/>"##)?;
        let (credits, y) = (scene.ground.credits.join(" · "), height + 13.0);
        write!(out, r#"<text y="{y}" font-size="10" fill="{FAINT}">"#)?;
        writeln!(out, "{}</text>", Escaped(&credits))?;
        writeln!(out, r#"<g transform="translate(0 {})">"#, height + 0.9 * KEY_ROW)?;
        for ([x, y], Entry { mark, radius, words }) in &self.key {
            write!(out, r#"<g transform="translate({:.1} {y})">{mark}"#, x + radius)?;
            writeln!(out, r#"<text x="{}" y="4.5">{words}</text></g>"#, radius + 5.0)?;
        }
        write_scale_bar(out, scene)?;
        out.write_str("</g>\n")
    }
}

fn heading(map: &PlanMap<'_>) -> Vec<(String, &'static str)> {
    let warnings = map.warnings.iter().map(|warning| format!("Check the input: {warning}"));
    let mut paragraphs: Vec<_> =
        warnings.chain(map.no_plan.clone()).map(|text| (text, ALERT)).collect();
    if let Some(plan) = map.plans.last() {
        let figures = plan.figures.iter().map(|(label, value)| format!("{label}: {value}"));
        paragraphs.push((figures.collect::<Vec<_>>().join("  ·  "), FAINT));
        paragraphs.extend(plan.status.iter().map(|status| (status.words.clone(), FAINT)));
    }
    if !map.has_map() {
        paragraphs.push(("The rows have no positions, so there is no map.".to_owned(), FAINT));
    }
    let mut lines = Vec::new();
    for (text, colour) in paragraphs {
        let mut line = String::new();
        for word in text.split_inclusive(' ') {
            if LETTER * (line.width() + word.width()) as f64 > 1.15 * VIEW[0] {
                lines.push((std::mem::take(&mut line), colour));
            }
            line += word;
        }
        lines.push((line, colour));
    }
    lines
}

fn in_rows(entries: impl Iterator<Item = Entry>) -> Vec<(Pixel, Entry)> {
    let [mut x, mut y] = [0.0, 0.0];
    let place = |entry: Entry| {
        let width = 2.0 * entry.radius + LETTER * entry.words.len() as f64 + 14.0;
        // The sizes of dots follow their heading, which has no mark, and stay on its row.
        let needed = if entry.mark.is_empty() { width + 150.0 } else { width };
        if x + needed > VIEW[0] - SCALE_BAR {
            [x, y] = [0.0, y + KEY_ROW];
        }
        x += width;
        ([x - width, y], entry)
    };
    entries.map(place).collect()
}

/// At the right of the key's first row.
fn write_scale_bar(out: &mut Formatter<'_>, scene: &Scene<'_>) -> fmt::Result {
    let from_middle = |y: f64| (y - VIEW[1] / 2.0).abs();
    let scales = scene.scales().into_iter();
    let Some(scale) = scales.min_by(|a, b| from_middle(a.y).total_cmp(&from_middle(b.y))) else {
        return Ok(());
    };
    let length = round_step(160.0 * scale.distance);
    let (right, width) = (VIEW[0], length / scale.distance);
    let unit = scene.bar_unit().0;
    let text = format!("{} {unit} {}", label(length, length), scale.place);
    writeln!(out, r#"<path d="M{right} 6v6h-{width:.1}v-6" fill="none" stroke="{INK}"/>"#)?;
    writeln!(out, r#"<text x="{right}" y="0" text-anchor="end">{}</text>"#, text.trim_end())
}

impl Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let top = TITLE + LINE * self.heading.len() as f64 + PADDING;
        let below = self.key.last().map_or(0.0, |([_, y], _)| VIEW[1] + y + 1.6 * KEY_ROW);
        let (width, height, title) =
            (VIEW[0] + 2.0 * PADDING, (top + below).ceil(), Escaped(self.title));
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">
<title>{title}</title>
<rect width="{width}" height="{height}" fill="#fff"/>
<text x="{PADDING}" y="{TITLE}" font-size="20" font-weight="600">{title}</text>"##
        )?;
        for (number, (line, colour)) in (1..).zip(&self.heading) {
            let y = TITLE + 5.0 + LINE * f64::from(number);
            writeln!(
                out,
                r#"<text x="{PADDING}" y="{y}" fill="{colour}">{}</text>"#,
                Escaped(line)
            )?;
        }
        if let Some((scene, layout)) = &self.map {
            writeln!(out, r#"<g transform="translate({PADDING} {top})">"#)?;
            self.write_map(out, scene, layout)?;
            out.write_str("</g>")?;
        }
        out.write_str("</svg>\n")
    }
}
