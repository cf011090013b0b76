//! The HTML page. Its text and tables are written here; the scripts of `web/` draw its map from JSON.

pub(super) mod parts;

use std::fmt::{self, Display, Formatter};

use pmedian_geom::{Demand, Metric};
use pmedian_text::Escaped;

use super::curve::Curve;
use super::dots::MOST_DOTS;
use super::key::key;
use super::layout::{Layout, MOST_CIRCLES};
use super::page_data::{PageData, listed_rows};
use super::scene::Scene;
use super::thin::Detail;
use super::{Plan, PlanMap, share_colours};

/// Limits on what the page holds, which keep it under 10 MB up to 5,000 sites.
const MOST_PLANS: usize = 24;
const PLAN_BYTES: usize = 4_000_000;
const REACH_BYTES: usize = 1_800_000;
/// What a plan adds to the page for each dot, each site and each site's circle, roughly.
const DOT_BYTES: usize = 9;
const SITE_BYTES: usize = 600;
const CIRCLE_BYTES: usize = 3000;

const TABLES: &str = concat!(
    include_str!("web/plans.js"),
    include_str!("web/data.js"),
    include_str!("web/rows.js"),
    include_str!("web/tables.js"),
);
const MAP: &str = concat!(
    include_str!("web/camera.js"),
    include_str!("web/tiles.js"),
    include_str!("web/ground.js"),
    include_str!("web/labels.js"),
    include_str!("web/supply.js"),
    include_str!("web/draw.js"),
    include_str!("web/details.js"),
    include_str!("web/page.js"),
);

impl PlanMap<'_> {
    /// The page: a map that pans and zooms, with the plans' figures and tables.
    pub fn to_html(&self) -> String {
        Page::new(self).to_string()
    }

    fn has_scenarios(&self) -> bool {
        self.plans.iter().any(|plan| plan.scenario.is_some())
    }
}

struct Page<'a> {
    map: &'a PlanMap<'a>,
    shown: Vec<Plan<'a>>,
    /// The first of them among the map's plans, and the one of them that the page opens on.
    first: usize,
    opening: usize,
    /// None if the rows have no positions.
    scene: Option<Scene<'a>>,
    layouts: Vec<Layout>,
}

impl<'a> Page<'a> {
    fn new(map: &'a PlanMap<'a>) -> Self {
        let dots = map.study.map_or(0, |study| study.weights().len());
        let dots = map.demand.map_or(dots, |demand| demand.points().len()).min(MOST_DOTS);
        let has_circles = map.study.is_some_and(|study| study.max_distance().is_some());
        let mut bytes = 0;
        let fitting = map.plans.iter().rev().take(MOST_PLANS).take_while(|plan| {
            let sites = plan.sites().len();
            let has_circles = has_circles || plan.radius.is_some();
            let circles = if has_circles && sites <= MOST_CIRCLES { sites } else { 0 };
            let corners: usize = plan.leeway.0.iter().map(Vec::len).sum();
            bytes += (dots + 2 * corners) * DOT_BYTES + sites * SITE_BYTES + circles * CIRCLE_BYTES;
            bytes <= PLAN_BYTES
        });
        let (count, all) = (fitting.count().max(1).min(map.plans.len()), map.plans.len());
        let cheapest = map.plans.iter().position(|plan| plan.is_cheapest);
        let opening =
            cheapest.or(map.has_scenarios().then_some(0)).unwrap_or(all.saturating_sub(1));
        let first = opening.saturating_sub(count / 2).min(all - count);
        let mut shown = map.plans[first..first + count].to_vec();
        if shown.iter().any(|plan| plan.colours.is_empty()) && (count > 1 || !map.has_map()) {
            share_colours(map.demand.map_or(Metric::Euclidean, Demand::metric), &mut shown);
        }
        let (mut scene, mut layouts) = (Scene::new(map, &shown, Detail::PAGE), Vec::new());
        if let Some(scene) = &mut scene {
            scene.ground.add_street_map(map, &scene.projection);
            let detail = Detail::PAGE.with_bytes(REACH_BYTES / shown.len().max(3));
            layouts.extend(shown.iter().map(|plan| Layout::new(scene, plan, detail)));
            layouts.extend(shown.is_empty().then(|| Layout::with_no_plan(scene)));
        } else {
            let rows = listed_rows(map);
            layouts.extend(shown.iter().map(|plan| Layout::without_map(map, Some(plan), &rows)));
            layouts.extend(shown.is_empty().then(|| Layout::without_map(map, None, &rows)));
        }
        Self { map, shown, first, opening: opening - first, scene, layouts }
    }

    fn write_map(&self, out: &mut Formatter<'_>, scene: &Scene<'_>) -> fmt::Result {
        let ground = &scene.ground;
        write!(
            out,
            include_str!("web/map.html"),
            locator = ground.locator.as_ref().map(ToString::to_string).unwrap_or_default(),
            reason = Escaped(if self.shown.is_empty() { &self.map.reason.0 } else { "" }),
            key = key(scene, &self.layouts).iter().map(|entry| entry.html()).collect::<String>(),
            credits = Escaped(&ground.credits.join(" · ")),
        )
    }

    fn data(&self) -> PageData<'_> {
        match &self.scene {
            Some(scene) => PageData::new(scene, &self.layouts),
            None => PageData::without_map(self.map, &self.layouts),
        }
    }

    fn write_scripts(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (data, map) = (self.data(), if self.scene.is_some() { MAP } else { "" });
        // With no `<` left in it, the JSON cannot end its element.
        let data = serde_json::to_string(&data).map_err(|_| fmt::Error)?.replace('<', "\\u003c");
        writeln!(out, r#"<script type="application/json" id="data">{data}</script>"#)?;
        writeln!(out, "<script>\n{TABLES}{map}</script>")
    }

    /// Writes a block for each plan. All but one start hidden.
    fn for_each_plan(
        &self,
        out: &mut Formatter<'_>,
        write: impl Fn(&mut Formatter<'_>, &Plan<'_>) -> fmt::Result,
    ) -> fmt::Result {
        self.shown.iter().enumerate().try_for_each(|(index, plan)| {
            let hidden = if index == self.opening { "" } else { " hidden" };
            writeln!(out, r#"<div class="plan" data-plan="{index}"{hidden}>"#)?;
            write(out, plan)?;
            out.write_str("</div>\n")
        })
    }

    fn write_chooser(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(match self.map.has_scenarios() {
            true => "<nav aria-label=\"Scenario\">The plan for\n",
            false => "<nav aria-label=\"Number of facilities\">Facilities\n",
        })?;
        for (index, plan) in self.shown.iter().enumerate() {
            let (count, mark) =
                (plan.sites().len(), if plan.is_cheapest { " · cheapest" } else { "" });
            let name = plan.scenario.as_ref().map_or(count.to_string(), |own| own.0.clone());
            writeln!(out, r#"<button data-plan="{index}">{}{mark}</button>"#, Escaped(&name))?;
        }
        out.write_str("</nav>\n")
    }

    fn write_curve(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let plans = &self.map.plans;
        let [measure, dots, bars] = &self.map.curve;
        write!(out, "<section class=\"card\"><h2>{}", Escaped(measure))?;
        out.write_str(" against the number of facilities</h2>\n")?;
        let shown = self.first..self.first + self.shown.len();
        write!(out, "{}", Curve { plans, measure, shown })?;
        write!(out, "<p class=\"hint\">{}", Escaped(dots))?;
        if plans.iter().any(|plan| plan.lower_bound.is_some()) {
            write!(out, " {}", Escaped(bars))?;
        }
        out.write_str("</p></section>\n")
    }

    /// The map, and beside it the curve and the rows.
    fn write_overview(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str("<div class=\"overview\">\n")?;
        self.scene.iter().try_for_each(|scene| self.write_map(out, scene))?;
        out.write_str("<div class=\"side\">\n")?;
        if self.map.plans.len() > 1 && !self.map.has_scenarios() {
            self.write_curve(out)?;
        }
        let rows = self.map.study.map_or(0, |study| study.weights().len());
        let note = match (rows > MOST_DOTS, self.map.has_map()) {
            (false, _) => "",
            (true, true) => "Neighbours are merged, and go by the name of the heaviest.",
            (true, false) => "Only the heaviest rows are listed.",
        };
        write!(out, include_str!("web/rows.html"), note = note, distance = self.map.distance_name)?;
        out.write_str("</div></div>\n")
    }
}

impl Display for Page<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let title = Escaped(&self.map.title);
        let server = self.scene.as_ref().and_then(|scene| scene.ground.tile_server());
        let images = server
            .map(|server| format!("; connect-src {server}; img-src {server}"))
            .unwrap_or_default();
        let style = parts::STYLE;
        write!(out, include_str!("web/head.html"), title = title, images = images, style = style)?;
        self.write_body(out)?;
        out.write_str("</main>\n")?;
        self.write_scripts(out)?;
        out.write_str("</body></html>\n")
    }
}

impl Page<'_> {
    /// All that stands under the title.
    fn write_body(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for warning in &self.map.warnings {
            writeln!(
                out,
                r#"<p class="warning"><b>Check the input:</b> {}</p>"#,
                Escaped(warning)
            )?;
        }
        if let Some(words) = &self.map.no_plan {
            let lead = words.find(". ").filter(|_| self.shown.is_empty()).map_or(0, |end| end + 1);
            let (lead, rest) = words.split_at(lead);
            writeln!(out, r#"<p class="no-plan"><b>{}</b>{}</p>"#, Escaped(lead), Escaped(rest))?;
        }
        let (sentences, tables) = &self.map.lead;
        for (index, sentence) in sentences.iter().enumerate() {
            let class = if index == 0 { "decision" } else { "lead" };
            writeln!(out, r#"<p class="{class}">{}</p>"#, Escaped(sentence))?;
        }
        tables.iter().try_for_each(|table| table.write_html(out, "other"))?;
        if self.shown.len() > 1 || self.map.has_scenarios() {
            self.write_chooser(out)?;
        }
        self.for_each_plan(out, write_headline)?;
        if self.scene.is_some() {
            self.write_overview(out)?;
        }
        self.for_each_plan(out, |out, plan| {
            plan.facilities.iter().try_for_each(|table| table.write_html(out, "facilities"))?;
            plan.tables.iter().try_for_each(|table| table.write_html(out, "other"))
        })?;
        if self.scene.is_none() {
            self.write_overview(out)?;
        }
        self.map.tables.iter().try_for_each(|table| table.write_html(out, "other"))?;
        out.write_str("<footer>\n")?;
        for note in &self.map.notes {
            writeln!(out, "<p>{}</p>", Escaped(note))?;
        }
        out.write_str("</footer>")
    }
}

fn write_headline(out: &mut Formatter<'_>, plan: &Plan<'_>) -> fmt::Result {
    if let Some(decision) = &plan.decision {
        writeln!(out, r#"<p class="decision">{}</p>"#, Escaped(decision))?;
    }
    if let Some(status) = &plan.status {
        let (class, badge) = match status.proven {
            true => ("proven", "Proven optimal"),
            false => ("open", "Not proven optimal"),
        };
        let badge = Escaped(plan.badge.as_deref().unwrap_or(badge));
        write!(out, r#"<div class="status {class}"><b class="badge">{badge}</b>"#)?;
        writeln!(out, "<p>{}</p></div>", Escaped(&status.words))?;
    }
    out.write_str("<dl class=\"figures\">\n")?;
    for (label, value) in &plan.figures {
        writeln!(out, "<div><dt>{}</dt><dd>{}</dd></div>", Escaped(label), Escaped(value))?;
    }
    out.write_str("</dl>\n")
}
