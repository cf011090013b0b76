//! The HTML page. Its text and tables are written here; the scripts of `web/` draw its map from JSON.

use std::fmt::{self, Display, Formatter};

use pmedian_geom::Metric;
use pmedian_text::Escaped;
use serde::Serialize;

use super::curve::Curve;
use super::dots::MOST_DOTS;
use super::grid::Grid;
use super::ground::Ground;
use super::key::key;
use super::layout::{Layout, MOST_CIRCLES, MOST_NUMBERED};
use super::path::{Pixel, rounded};
use super::projection::VIEW;
use super::scene::{Outlines, Scale, Scene};
use super::thin::Detail;
use super::{Plan, PlanMap};

/// Limits on what the page holds, which keep it under 10 MB up to 5,000 sites. The last plan is always shown.
const MOST_PLANS: usize = 24;
const PLAN_BYTES: usize = 4_000_000;
const REACH_BYTES: usize = 1_800_000;
const NAME_BYTES: usize = 1_500_000;
/// What a plan adds to the page for each dot, each site and each site's circle, roughly.
const DOT_BYTES: usize = 9;
const SITE_BYTES: usize = 600;
const CIRCLE_BYTES: usize = 3000;

impl PlanMap<'_> {
    /// The page: a map that pans and zooms, with the plans' figures and tables.
    pub fn to_html(&self) -> String {
        Page::new(self).to_string()
    }
}

struct Page<'a> {
    map: &'a PlanMap<'a>,
    shown: &'a [Plan<'a>],
    /// None if the rows have no positions.
    scene: Option<Scene<'a>>,
    layouts: Vec<Layout>,
}

/// What the script reads. Its `MapData` type says the same.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct MapData<'a> {
    view: Pixel,
    extent: Pixel,
    in_degrees: bool,
    bar_symbol: &'static str,
    distance_symbol: &'static str,
    most_numbered: usize,
    longest_step: f64,
    scales: Vec<Scale>,
    ground: &'a Ground,
    grid: &'a Grid,
    outlines: &'a Outlines,
    dots: Vec<DotData>,
    candidates: Vec<(Pixel, String)>,
    layouts: &'a [Layout],
}

/// The pixel, radius, weight, count of points, position and name of a dot.
type DotData = (Pixel, f64, f64, usize, [f64; 2], String);

impl<'a> Page<'a> {
    fn new(map: &'a PlanMap<'a>) -> Self {
        let dots = map.demand.map_or(0, |demand| demand.points().len().min(MOST_DOTS));
        let has_circles = map.study.is_some_and(|study| study.max_distance().is_some());
        let mut bytes = 0;
        let fitting = map.plans.iter().rev().take(MOST_PLANS).take_while(|plan| {
            let sites = plan.sites().len();
            let has_circles = has_circles || plan.radius.is_some();
            let circles = if has_circles && sites <= MOST_CIRCLES { sites } else { 0 };
            bytes += dots * DOT_BYTES + sites * SITE_BYTES + circles * CIRCLE_BYTES;
            bytes <= PLAN_BYTES
        });
        let shown = &map.plans[map.plans.len().saturating_sub(fitting.count().max(1))..];
        let (mut scene, mut layouts) = (Scene::new(map, shown, Detail::PAGE), Vec::new());
        if let Some(scene) = &mut scene {
            scene.ground.add_street_map(map, &scene.projection);
            let detail = Detail::PAGE.with_bytes(REACH_BYTES / shown.len().max(3));
            layouts.extend(shown.iter().map(|plan| Layout::new(scene, plan, detail)));
            layouts.extend(shown.is_empty().then(|| Layout::with_no_plan(scene)));
        }
        Self { map, shown, scene, layouts }
    }

    fn data(&'a self, scene: &'a Scene<'_>) -> MapData<'a> {
        let longest_name = (NAME_BYTES / (scene.dots.len() + scene.candidates.len())).min(200);
        let cut_short = |name: Option<String>| {
            let mut name = name.unwrap_or_default();
            if name.len() > longest_name {
                name.replace_range(name.floor_char_boundary(longest_name).., "…");
            }
            name
        };
        let dots = scene.dots.iter().map(|dot| {
            let name =
                cut_short((dot.count == 1).then(|| (self.map.point_name)(dot.index)).flatten());
            let (radius, position) = (scene.radius(dot.weight), [dot.point.x, dot.point.y]);
            (dot.pixel.map(rounded), radius, dot.weight, dot.count, position, name)
        });
        let candidate = |&(at, index)| (at, cut_short((self.map.candidate_name)(index)));
        MapData {
            view: VIEW,
            extent: scene.projection.extent,
            in_degrees: matches!(scene.metric, Metric::GreatCircle(_)),
            bar_symbol: scene.bar_unit().0,
            distance_symbol: scene.distance_symbol(),
            most_numbered: MOST_NUMBERED,
            longest_step: scene.projection.longest_step(),
            scales: scene.scales(),
            ground: &scene.ground,
            grid: &scene.grid,
            outlines: &scene.outlines,
            dots: dots.collect(),
            candidates: scene.candidates.iter().map(candidate).collect(),
            layouts: &self.layouts,
        }
    }

    fn write_map(&self, out: &mut Formatter<'_>, scene: &Scene<'_>) -> fmt::Result {
        let ground = &scene.ground;
        write!(
            out,
            include_str!("web/map.html"),
            width = VIEW[0],
            height = VIEW[1],
            locator = ground.locator.as_ref().map(ToString::to_string).unwrap_or_default(),
            key = key(scene, &self.layouts).iter().map(|entry| entry.html()).collect::<String>(),
            credits = Escaped(&ground.credits.join(" · ")),
        )
    }

    fn write_scripts(&self, out: &mut Formatter<'_>) -> fmt::Result {
        const MAP: &str = concat!(
            include_str!("web/camera.js"),
            include_str!("web/tiles.js"),
            include_str!("web/ground.js"),
            include_str!("web/draw.js"),
            include_str!("web/details.js"),
            include_str!("web/page.js"),
        );
        if let Some(scene) = &self.scene {
            // With no `<` left in it, the JSON cannot end its element.
            let data = serde_json::to_string(&self.data(scene)).map_err(|_| fmt::Error)?;
            let data = data.replace('<', "\\u003c");
            writeln!(out, r#"<script type="application/json" id="data">{data}</script>"#)?;
        }
        let map = if self.scene.is_some() { MAP } else { "" };
        writeln!(out, "<script>\n{}{map}</script>", include_str!("web/plans.js"))
    }

    /// Writes a block for each plan. All but the last start hidden.
    fn for_each_plan(
        &self,
        out: &mut Formatter<'_>,
        write: impl Fn(&mut Formatter<'_>, &Plan<'_>) -> fmt::Result,
    ) -> fmt::Result {
        self.shown.iter().enumerate().try_for_each(|(index, plan)| {
            let hidden = if index + 1 < self.shown.len() { " hidden" } else { "" };
            writeln!(out, r#"<div class="plan" data-plan="{index}"{hidden}>"#)?;
            write(out, plan)?;
            out.write_str("</div>\n")
        })
    }

    fn write_chooser(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str("<nav aria-label=\"Number of facilities\">Facilities\n")?;
        for (index, plan) in self.shown.iter().enumerate() {
            writeln!(out, r#"<button data-plan="{index}">{}</button>"#, plan.sites().len())?;
        }
        out.write_str("</nav>\n")
    }

    fn write_curve(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let plans = &self.map.plans;
        let [measure, dots, bars] = &self.map.curve;
        write!(out, "<section class=\"card\"><h2>{}", Escaped(measure))?;
        out.write_str(" against the number of facilities</h2>\n")?;
        write!(out, "{}", Curve { plans, measure, first_shown: plans.len() - self.shown.len() })?;
        write!(out, "<p class=\"hint\">{}", Escaped(dots))?;
        if plans.iter().any(|plan| plan.lower_bound.is_some()) {
            write!(out, " {}", Escaped(bars))?;
        }
        out.write_str("</p></section>\n")
    }
}

impl Display for Page<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let title = Escaped(&self.map.title);
        let server = self.scene.as_ref().and_then(|scene| scene.ground.tile_server());
        let images = server.map(|server| format!("; img-src {server}")).unwrap_or_default();
        let style = include_str!("web/page.css");
        write!(out, include_str!("web/head.html"), title = title, images = images, style = style)?;
        for warning in &self.map.warnings {
            writeln!(
                out,
                r#"<p class="warning"><b>Check the input:</b> {}</p>"#,
                Escaped(warning)
            )?;
        }
        if let Some(words) = &self.map.no_plan {
            writeln!(out, r#"<p class="no-plan">{}</p>"#, Escaped(words))?;
        }
        if self.shown.len() > 1 {
            self.write_chooser(out)?;
        }
        self.for_each_plan(out, write_headline)?;
        self.scene.iter().try_for_each(|scene| self.write_map(out, scene))?;
        self.for_each_plan(out, |out, plan| {
            plan.facilities.iter().try_for_each(|table| table.write_html(out, "facilities"))?;
            plan.tables.iter().try_for_each(|table| table.write_html(out, "other"))
        })?;
        if self.map.plans.len() > 1 {
            self.write_curve(out)?;
        }
        self.map.tables.iter().try_for_each(|table| table.write_html(out, "other"))?;
        out.write_str("<footer>\n")?;
        for note in &self.map.notes {
            writeln!(out, "<p>{}</p>", Escaped(note))?;
        }
        out.write_str("</footer></main>\n")?;
        self.write_scripts(out)?;
        out.write_str("</body></html>\n")
    }
}

fn write_headline(out: &mut Formatter<'_>, plan: &Plan<'_>) -> fmt::Result {
    if let Some(status) = &plan.status {
        let class = if status.proven { "proven" } else { "open" };
        writeln!(out, r#"<p class="status {class}">{}</p>"#, Escaped(&status.words))?;
    }
    out.write_str("<dl class=\"figures\">\n")?;
    for (label, value) in &plan.figures {
        writeln!(out, "<div><dt>{}</dt><dd>{}</dd></div>", Escaped(label), Escaped(value))?;
    }
    out.write_str("</dl>\n")
}
