//! Rules on which candidates are open.

use std::ops::RangeInclusive;

use crate::{Placement, Study, StudyError};

/// So many of some candidates are open.
///
/// One candidate with `1..=1` is kept and pays its costs, and with `0..=0` is shut. The sizes of
/// one plot have `0..=1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SiteCount {
    /// Counted from 0, in ascending order.
    pub candidates: Vec<usize>,
    /// The least and the most that are open.
    pub open: RangeInclusive<usize>,
}

impl SiteCount {
    /// The candidates may come in any order, and more than once.
    pub fn new(mut candidates: Vec<usize>, open: RangeInclusive<usize>) -> Self {
        candidates.sort_unstable();
        candidates.dedup();
        Self { candidates, open }
    }
}

impl Study {
    /// The rules on which candidates are open.
    pub fn site_counts(&self) -> &[SiteCount] {
        &self.terms.site_counts
    }

    /// Whether anything but their number limits which sites may be open together.
    #[doc(hidden)]
    pub fn limits_sites(&self) -> bool {
        self.budget().is_some()
            || self.max_new().is_some()
            || !self.site_counts().is_empty()
            || !self.terms.excluded.is_empty()
    }

    /// Whether these facilities keep each count, and are no set that is excluded.
    pub(crate) fn allows_together(&self, placements: &[Placement]) -> bool {
        let open = Placement::candidate_set(placements);
        let holds = |rule: &SiteCount| {
            let members = rule.candidates.iter().filter(|site| open.binary_search(site).is_ok());
            rule.open.contains(&members.count())
        };
        self.site_counts().iter().all(holds) && !self.terms.excluded.contains(&open)
    }

    pub(crate) fn check_site_counts(&self) -> Result<(), StudyError> {
        let candidates = self.candidates().map(<[_]>::len);
        let is_valid = |list: &Vec<usize>| {
            candidates.is_some_and(|count| list.iter().all(|&index| index < count))
                && list.is_sorted_by(|a, b| a < b)
        };
        let mut lists =
            self.site_counts().iter().map(|rule| &rule.candidates).chain(&self.terms.excluded);
        let can_hold =
            |rule: &SiteCount| !rule.open.is_empty() && *rule.open.start() <= rule.candidates.len();
        if !lists.all(is_valid) {
            Err(StudyError::Conflict(
                "a count of sites must list candidates of the study, in ascending order",
            ))
        } else if !self.site_counts().iter().all(can_hold) {
            Err(StudyError::Conflict("a count of sites asks for more than it lists or allows"))
        } else {
            Ok(())
        }
    }
}
