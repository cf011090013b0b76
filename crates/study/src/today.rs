//! The sites that are open today, which a plan may keep or close.

use crate::{Count, Placement, Site, Study, StudyBuilder};

impl Study {
    /// Whether new facilities may go anywhere. Any candidates are then today's sites.
    pub fn places_anywhere(&self) -> bool {
        self.terms.candidates.is_none() || self.terms.also_anywhere
    }

    /// The most facilities that are neither fixed nor open today.
    pub fn max_new(&self) -> Option<usize> {
        self.terms.max_new
    }

    /// Whether some candidate costs something to close.
    pub fn has_closing_cost(&self) -> bool {
        self.listed_sites().any(|site| site.closing_cost.is_some_and(|cost| cost > 0.0))
    }

    /// Whether so many facilities would need more new ones than are allowed.
    #[doc(hidden)]
    pub fn needs_too_many_new(&self, count: Count) -> bool {
        let today = self.listed_sites().filter(|site| site.closing_cost.is_some()).count();
        let p = if let Count::Exactly(p) = count { p } else { 1 };
        self.max_new().is_some_and(|most| p.saturating_sub(self.fixed().len() + today) > most)
    }

    /// The study of the facilities anywhere, once these candidates are kept and the others closed.
    /// They follow the fixed sites, and pay no rent.
    #[doc(hidden)]
    pub fn keeping(&self, candidates: &[usize]) -> StudyBuilder {
        let mut builder = self.to_builder().site_counts(Vec::new()).also_anywhere(false);
        let terms = &mut builder.terms;
        for site in candidates.iter().map(|&index| self.site(Placement::Candidate(index))) {
            terms.budget = terms.budget.map(|budget| (budget - site.opening_cost).max(0.0));
            terms.fixed.push(Site { opening_cost: 0.0, closing_cost: None, ..site });
        }
        terms.candidates = None;
        builder
    }

    /// What it costs to close each of today's sites that is not among these.
    pub(crate) fn closing_cost(&self, placements: &[Placement]) -> f64 {
        let (mut total, kept) = (0.0, Placement::candidate_set(placements));
        for (index, site) in self.candidates().unwrap_or_default().iter().enumerate() {
            total +=
                site.closing_cost.filter(|_| kept.binary_search(&index).is_err()).unwrap_or(0.0);
        }
        total
    }

    pub(crate) fn has_too_many_new(&self, placements: &[Placement]) -> bool {
        let is_new = |&&at: &&Placement| {
            !matches!(at, Placement::Fixed(_)) && self.site(at).closing_cost.is_none()
        };
        self.max_new().is_some_and(|most| placements.iter().filter(is_new).count() > most)
    }
}
