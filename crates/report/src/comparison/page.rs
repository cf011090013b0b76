//! The scenarios as one page: the tables that compare them, and then each one's map.

use pmedian_plot::plan::{Plan, PlanMap};

use super::Comparison;
use crate::Report;
use crate::page::MOST_MAPS;

impl<'a> Comparison<'a> {
    /// One offline page. It has the map of each scenario that has the base's rows.
    pub fn to_html(&self) -> String {
        self.render(|map| map.to_html())
    }

    /// The same page, in any form.
    #[doc(hidden)]
    pub fn render<T>(&self, form: impl FnOnce(&PlanMap<'_>) -> T) -> T {
        let (base, mut tables) = (self.base(), self.tables());
        tables.extend((self.planned().len() > 1).then(|| self.value_table()));
        let sentences = [self.sentences(), self.without_plan()].concat();
        // With no plan at all, the base's map shows why.
        let shown = if self.has_plan() { &[][..] } else { &base.accounts[..] };
        let mut map = base.bare_map(shown).with_title(self.title()).with_lead(sentences, tables);
        map = self.warnings().into_iter().fold(map, PlanMap::with_warning);

        let (mut mapped, mut others): (Vec<_>, Vec<_>) =
            self.planned().into_iter().partition(|&index| fits(&self.reports[index], base));
        others.extend(mapped.split_off(MOST_MAPS.min(mapped.len())));
        map = mapped
            .into_iter()
            .filter_map(|index| self.plotted(index))
            .fold(map, PlanMap::with_plan);
        for index in others {
            let caption = format!("Facilities of {}, which has no map here", self.quoted(index));
            map = map.with_table(self.reports[index].main().facility_table().with_caption(caption));
        }
        let mut notes = self.notes();
        notes.push(
            "On the map and in its rows, the weights and the candidates are the base's.".into(),
        );
        base.page(map, notes, form)
    }

    fn plotted(&self, index: usize) -> Option<Plan<'a>> {
        let report = &self.reports[index];
        let plan = report.plotted(report.main())?;
        let reach = report.reach(&report.accounts).pop().unwrap_or_default();
        Some(plan.with_reach(reach).with_scenario(self.name(index), report.scenario.study()))
    }
}

/// Whether a scenario can be drawn on the base's map.
fn fits(report: &Report<'_>, base: &Report<'_>) -> bool {
    let [own, base] = [report.scenario, base.scenario];
    let [rows, base_rows] = [own, base].map(|it| &it.demand_file().rows);
    let has_same_names = || (0..rows.len()).all(|row| rows.name(row) == base_rows.name(row));
    own.distance_unit() == base.distance_unit()
        && own.demand_file().demand.points() == base.demand_file().demand.points()
        && (rows.has_positions() || has_same_names())
}
