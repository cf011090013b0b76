//! The key that explains a map's marks.

use pmedian_text::grouped;

use super::colours::PALETTE;
use super::ground::{BARRED, ROAD};
use super::layout::Layout;
use super::marks::{DASHED, FAINT, HOLLOW, INK, LEEWAY, Marker, RING, candidate, full, pie, today};
use super::scene::Scene;
use super::supply::{LEG, triangle};

/// A mark and its meaning. No text of the user's is in either.
pub(super) struct Entry {
    /// SVG elements about the origin.
    pub(super) mark: String,
    pub(super) radius: f64,
    pub(super) words: String,
}

impl Entry {
    pub(super) fn html(&self) -> String {
        let Self { mark, radius, words } = self;
        let size = 2.0 * radius;
        let frame = format!(
            r#"width="{size}" height="{size}" viewBox="-{radius} -{radius} {size} {size}""#
        );
        format!("<li><svg {frame}>{mark}</svg>{words}\n")
    }
}

/// An entry for each kind of mark that any of these layouts has.
pub(super) fn key(scene: &Scene<'_>, layouts: &[Layout]) -> Vec<Entry> {
    const ORIGIN: [f64; 2] = [0.0, 0.0];
    let any = |has: fn(&Layout) -> bool| layouts.iter().any(has);
    let sites = || layouts.iter().flat_map(|layout| &layout.sites).filter(|site| site.at.is_some());
    let sources = || layouts.iter().flat_map(|layout| &layout.sources);
    let marker = |fixed| Marker { at: ORIGIN, size: 7.0, fixed, colour: FAINT }.to_string();
    let line = |paint: &str| format!(r#"<path d="M-9 0h18" {paint}/>"#);
    let radius = layouts.first().and_then(|layout| layout.radius).unwrap_or_default();
    let limit = match layouts.iter().all(|layout| layout.radius == Some(radius)) {
        true => {
            let short = format!("{radius:.5e}").parse().unwrap_or(radius);
            format!("{} {}", grouped(short.to_string()), scene.distance_symbol())
        }
        false => "the plan's distance".to_owned(),
    };
    let ringed = match scene.map.plans.is_empty() {
        true => "At fault".to_owned(),
        false => format!("Beyond {limit}"),
    };
    let leeway = layouts.iter().map(|layout| layout.leeway).fold(0.0, f64::max);
    let kinds = [
        (sites().any(|site| !site.fixed), marker(false), "New facility".to_owned()),
        (sites().any(|site| site.fixed), marker(true), "Already open".to_owned()),
        (
            sites().any(|site| site.full),
            full(ORIGIN, 5.5)
                + &Marker { at: ORIGIN, size: 5.0, fixed: false, colour: PALETTE[1] }.to_string(),
            "Full".to_owned(),
        ),
        (sources().any(|it| !it.is_idle()), triangle([0.0, 1.0], false), "Source".to_owned()),
        (
            sources().any(|it| it.is_idle()),
            triangle([0.0, 1.0], true),
            "Source not used".to_owned(),
        ),
        (
            sources().any(|source| source.legs.iter().any(|leg| leg.2 > 0.0)),
            format!(r#"<path d="M-7 0h14" {LEG} stroke-width="4"/>"#),
            "Inbound, by weight".to_owned(),
        ),
        (!scene.today.is_empty(), today(ORIGIN, 7.5), "Today's site".to_owned()),
        (
            sites().any(|site| !site.leeway.is_empty()),
            format!(r#"<ellipse rx="8" ry="6" fill="{FAINT}" stroke="{FAINT}" {LEEWAY}/>"#),
            format!("Could move here for {leeway}% more cost"),
        ),
        (!scene.candidates.is_empty(), candidate(ORIGIN), "Candidate".to_owned()),
        (
            any(|layout| !layout.borders.is_empty()),
            line(&format!(r#"stroke="{INK}" stroke-dasharray="2 3""#)),
            "Edge of a facility's area".to_owned(),
        ),
        (
            any(|layout| layout.spoke_opacity > 0.0),
            line(&format!(r#"stroke="{}""#, PALETTE[0])),
            "Who serves whom".to_owned(),
        ),
        (
            scene.ground.has_barred,
            format!(
                r#"<path d="M-8-6h16v12h-16zM-8 0l6-6M-8 6l12-12M-2 6l10-10M4 6l4-4" fill="none" stroke="{BARRED}"/>"#
            ),
            "Barred ground".to_owned(),
        ),
        (scene.map.roads.is_some(), line(&format!(r#"stroke="{ROAD}""#)), "Road".to_owned()),
        (
            any(|layout| !layout.reach.is_empty()),
            line(&format!(r#"stroke="{}" stroke-width="2""#, PALETTE[0])),
            format!("Road within {limit}"),
        ),
        (
            any(Layout::has_splits),
            pie(ORIGIN, 7.0, &[(0.35, PALETTE[1]), (0.65, PALETTE[0])]),
            "Shared".to_owned(),
        ),
        (
            sites().any(|site| !site.circle.is_empty()),
            format!(r#"<circle r="8" stroke="{FAINT}" {DASHED}/>"#),
            format!("Within {limit}"),
        ),
        (any(|layout| !layout.ringed.is_empty()), format!(r#"<circle r="6" {RING}/>"#), ringed),
        (
            any(|layout| !layout.fault_circles.is_empty()),
            format!(r##"<circle r="8" stroke="#c1121f" {DASHED}/>"##),
            format!("A facility is needed here, within {limit}"),
        ),
        (
            any(|layout| !layout.unserved.is_empty()),
            format!(r#"<circle r="5" {HOLLOW}/>"#),
            "Not served".to_owned(),
        ),
    ];
    let shown = kinds.into_iter().filter(|(is_shown, ..)| *is_shown);
    let mut entries: Vec<_> =
        shown.map(|(_, mark, words)| Entry { mark, radius: 9.0, words }).collect();
    entries.push(Entry { mark: String::new(), radius: 0.0, words: scene.dot_meaning().to_owned() });
    entries.extend(scene.size_key().into_iter().map(|(words, radius)| {
        let mark = format!(r#"<circle r="{radius}" fill="{FAINT}" opacity="0.65"/>"#);
        Entry { mark, radius, words }
    }));
    entries
}
