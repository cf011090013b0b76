//! The map as an SVG document, with a title and a line of figures above, and a key below.

use std::fmt::{self, Display, Formatter};

use pmedian_text::{Escaped, round_step};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::PlanMap;
use super::key::{Entry, key};
use super::layout::{Layout, Site};
use super::marks::{FAINT, INK, Marker, Marks};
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
/// The letters that a line of the heading holds.
const LINE_LETTERS: usize = 150;
/// The key names the facilities if they are no more than this, in columns.
const MOST_NAMED: usize = 40;
const NAME_COLUMNS: usize = 5;
const NAME_ROW: f64 = 23.0;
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
    /// Those of the facilities, if the key has them.
    names: &'a [String],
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
        let names = last.first().map(|plan| &*plan.names);
        let names =
            names.filter(|all| all.len() <= MOST_NAMED && all.iter().any(|it| !it.is_empty()));
        let (heading, key) = (heading(map), in_rows(entries));
        Self { title: &map.title, heading, key, names: names.unwrap_or_default(), map: drawn }
    }

    /// The middle of the first row of names, below that of the key's first row.
    fn names_top(&self) -> f64 {
        self.key.last().map_or(0.0, |([_, y], _)| y + 0.8 * KEY_ROW)
    }

    fn write_names(&self, out: &mut Formatter<'_>, sites: &[Site]) -> fmt::Result {
        let width = VIEW[0] / NAME_COLUMNS as f64;
        for (index, (site, name)) in sites.iter().zip(self.names).enumerate() {
            let x = 9.0 + width * (index % NAME_COLUMNS) as f64;
            let y = self.names_top() + NAME_ROW * (index / NAME_COLUMNS) as f64;
            let marker = Marker { at: [0.0; 2], size: 8.5, fixed: site.fixed, colour: site.colour };
            let (number, ink) = (index + 1, if site.fixed { "#fff" } else { INK });
            write!(
                out,
                r#"<g transform="translate({x} {y:.1})">{marker}<text y="3.5" fill="{ink}" "#
            )?;
            write!(
                out,
                r#"font-size="10" font-weight="700" text-anchor="middle">{number}</text>"#
            )?;
            let name = clipped(name, (width / LETTER) as usize - 1);
            writeln!(out, r#"<text x="14" y="4.5">{}</text></g>"#, Escaped(&name))?;
        }
        Ok(())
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
        self.write_names(out, &layout.sites)?;
        write_scale_bar(out, scene)?;
        out.write_str("</g>\n")
    }
}

/// Each is one line. The page and the summary have the sentences in full.
fn heading(map: &PlanMap<'_>) -> Vec<(String, &'static str)> {
    let warnings = map.warnings.iter().map(|warning| format!("Check the input: {warning}"));
    let mut lines: Vec<_> = warnings.chain(map.no_plan.clone()).map(|text| (text, ALERT)).collect();
    if let Some(plan) = map.plans.last() {
        let status = plan.badge.clone().or(plan.status.as_ref().map(|status| status.words.clone()));
        let figures = plan.figures.iter().map(|(label, value)| format!("{label}: {value}"));
        // The parts of the cost give way to the figures after them.
        let figures = figures.filter(|figure| !figure.contains(" cost: "));
        let extend = |line: String, part: String| match format!("{line}  ·  {part}") {
            longer if longer.width() <= LINE_LETTERS => longer,
            _ => line,
        };
        lines.extend(status.into_iter().chain(figures).reduce(extend).map(|line| (line, FAINT)));
    }
    if !map.has_map() {
        lines.push(("The rows have no positions, so there is no map.".to_owned(), FAINT));
    }
    lines.into_iter().map(|(line, colour)| (clipped(&line, LINE_LETTERS), colour)).collect()
}

fn clipped(text: &str, letters: usize) -> String {
    let mut width = 0;
    let mut ends = text.char_indices().filter(|(_, letter)| {
        width += letter.width().unwrap_or(1);
        width > letters
    });
    ends.next().map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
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
        let names = NAME_ROW * self.names.len().div_ceil(NAME_COLUMNS) as f64;
        // A long title is set smaller, so that it fits.
        let size = (1.7 * VIEW[0] / self.title.width() as f64).floor().min(20.0);
        let below = self.key.last().map_or(0.0, |([_, y], _)| VIEW[1] + y + 1.6 * KEY_ROW + names);
        let (width, height, title) =
            (VIEW[0] + 2.0 * PADDING, (top + below).ceil(), Escaped(self.title));
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">
<title>{title}</title>
<rect width="{width}" height="{height}" fill="#fff"/>
<text x="{PADDING}" y="{TITLE}" font-size="{size}" font-weight="600">{title}</text>"##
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
