//! A report as a map: a picture of one plan, or a page with all of them.

use pmedian::{Objective, Placement, Point};
use pmedian_plot::plan::{Plan, PlanMap};
use pmedian_roads::RoadMap;

use crate::Report;
use crate::account::Account;
use crate::numbers::{counted, rough_gap_text};
use crate::scope::scope;
use crate::sources::Source;
use crate::tables::range_table;

/// A page shows the maps of no more plans than this.
pub(crate) const MOST_MAPS: usize = 24;

impl<'a> Report<'a> {
    /// The map of the plan with the largest p, as an SVG document.
    pub fn to_svg(&self) -> String {
        self.map(std::slice::from_ref(self.main())).to_svg()
    }

    /// One page with what is proven, a map that pans and zooms, and the tables.
    pub fn to_html(&self) -> String {
        self.render(|map| map.to_html())
    }

    /// The same page, in any form.
    #[doc(hidden)]
    pub fn render<T>(&self, form: impl FnOnce(&PlanMap<'_>) -> T) -> T {
        let mut map = self.map(&self.accounts);
        if self.has_several() {
            map = map.with_table(range_table(&self.accounts, rough_gap_text));
        }
        self.page(
            map,
            scope(self.scenario).into_iter().chain(self.main().next_best_words()).collect(),
            form,
        )
    }

    pub(crate) fn page<T>(
        &self,
        map: PlanMap<'a>,
        notes: Vec<String>,
        form: impl FnOnce(&PlanMap<'_>) -> T,
    ) -> T {
        let point_name = |row| self.scenario.demand_file().rows.name(row).map(String::from);
        let candidate_name =
            |index| self.scenario.site_label(Placement::Candidate(index)).map(String::from);
        let mut map = map.with_point_names(&point_name).with_candidate_names(&candidate_name);
        if let Some(tiles) = &self.tiles {
            map = map.with_tiles(tiles.clone());
        }
        let maker = concat!("Made by pmedian ", env!("CARGO_PKG_VERSION"), ".");
        form(&notes.into_iter().fold(map, PlanMap::with_note).with_note(maker))
    }

    fn map(&self, accounts: &[Account<'a>]) -> PlanMap<'a> {
        self.main().warnings.iter().fold(self.bare_map(accounts), PlanMap::with_warning)
    }

    /// With no warnings.
    pub(crate) fn bare_map(&self, accounts: &[Account<'a>]) -> PlanMap<'a> {
        let (scenario, file) = (self.scenario, self.scenario.demand_file());
        let mut map = PlanMap::of(scenario.study()).with_title(self.title(accounts));
        let mut reach = self.reach(accounts).into_iter();
        let mut plans: Vec<_> = accounts.iter().rev().filter_map(|it| self.plotted(it)).collect();
        plans =
            plans.into_iter().map(|it| it.with_reach(reach.next().unwrap_or_default())).collect();
        map = plans.into_iter().rev().fold(map, PlanMap::with_plan);
        if let Some((measure, dots, bars)) = self.main().measure.curve_words() {
            map = map.with_curve(&measure, dots, bars);
        }
        if let Some(account) = accounts.iter().rfind(|account| account.plan().is_none()) {
            let at_fault = account.answer.obstacle.as_ref().map_or(&[][..], |o| &o.rows);
            map = map.with_no_plan(account.verdicts().join(" "), at_fault);
            if let Some(obstacle) = &account.answer.obstacle {
                let (words, notes) = account.map_reason(obstacle);
                map = map.with_reason(words, notes);
            }
        }
        if let Some(today) = &self.findings.baseline {
            let sites = today.plan.facilities().iter().zip(&today.names);
            let sites = sites.filter(|(open, _)| !matches!(open.placement, Placement::Fixed(_)));
            let sites = sites
                .filter_map(|(it, name)| Some((it.position?, name.clone().unwrap_or_default())));
            map = map.with_today(sites.collect());
        }
        if let Some(crs) = &file.crs {
            map = map.with_crs(crs);
        }
        if let Some(roads) = scenario.roads() {
            map = map.with_roads(roads.map().lines(), RoadMap::CREDIT);
        }
        if !scenario.has_distances() {
            map = map.with_lane_costs();
        }
        if !scenario.lists_candidates() {
            map = map.without_candidates();
        }
        map.with_outlines(file.outlines())
    }

    /// A plan with all that a page says of it.
    pub(crate) fn plotted(&self, account: &Account<'a>) -> Option<Plan<'a>> {
        let cheapest = self.cheapest().filter(|_| self.has_several());
        let (mut badge, is_cheapest) = (account.badge(cheapest), account.best == Some(true));
        if let Some(words) = self.cheapest_words().filter(|_| is_cheapest && self.has_several()) {
            badge.detail = format!("{words} {}", badge.detail);
        }
        let plotted = |figure| account.measure.plotted(figure);
        let plan = Plan::of(account.plan()?)
            .with_value(plotted(account.value?), account.bound.map(plotted))
            .with_radius(radius(account))
            .with_names(account.facility_names())
            .with_leeway(account.leeway_rings(), account.findings.leeway.unwrap_or_default())
            .with_cheapest(is_cheapest)
            .with_decision(account.decision(cheapest)?)
            .with_badge(badge.words)
            .with_status(badge.is_proven, badge.detail)
            .with_source_names(account.sources.iter().map(Source::label).collect())
            .with_facilities(account.facility_table());
        let plan = account.extra_tables().fold(plan, Plan::with_table);
        // The bound and the gap stand under the badge.
        let proof = [account.measure.bound_label(), "Gap"];
        let figures = account.figures().into_iter().filter(|it| !proof.contains(&&*it.0));
        Some(figures.fold(plan, |plan, (label, value)| plan.with_figure(label, value)))
    }

    /// On roads, what each facility reaches: for the last plans, from the last backwards.
    pub(crate) fn reach(&self, accounts: &[Account<'a>]) -> Vec<Vec<Vec<Vec<Point>>>> {
        let plans = accounts.iter().rev().filter_map(|account| account.plan().zip(radius(account)));
        let plans: Vec<_> = plans.take(MOST_MAPS).collect();
        let file = self.scenario.demand_file();
        self.scenario.roads().map_or(Vec::new(), |roads| roads.reach(file, &plans))
    }

    pub(crate) fn title(&self, accounts: &[Account<'_>]) -> String {
        if let Some(title) = &self.title {
            return title.clone();
        }
        let mut counts =
            accounts.iter().filter_map(|account| Some(account.plan()?.facilities().len()));
        let facilities = match (counts.next(), counts.next_back()) {
            (Some(fewest), Some(most)) if fewest < most => {
                format!("{fewest} to {}", counted(most, "facility", "facilities"))
            }
            (Some(count), _) => counted(count, "facility", "facilities"),
            (None, _) => "No plan".to_owned(),
        };
        match self.scenario.name() {
            Some(name) => format!("{facilities} for {name}"),
            None => facilities,
        }
    }
}

/// The distance that a plan's map is about, if any.
fn radius(account: &Account<'_>) -> Option<f64> {
    let study = account.scenario.study();
    let tiers = study.tiers().iter().map(|tier| tier.distance);
    match study.objective() {
        Objective::Longest => account.value,
        _ => study.max_distance().or(tiers.reduce(f64::max)),
    }
}
