//! The ways to divide the plans of a node in two.

use std::sync::Arc;

use pmedian_core::Rect;
use pmedian_model::{Model, ROOM, Side};
use pmedian_study::{Count, Placement};

use crate::parts::Part;

pub(crate) const EVERYWHERE: Rect = Rect { low: [f64::NEG_INFINITY; 2], high: [f64::INFINITY; 2] };

/// Where new facilities are counted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Region {
    Rectangle(Rect),
    /// These candidates, in order.
    Among(Arc<[u32]>),
    /// These candidates, in order, each of which counts for so many; and what a facility anywhere does.
    Weighted(Arc<[(u32, f64)]>, f64),
    /// No facilities, but these sources, in order.
    Sources(Arc<[u32]>),
}

impl Region {
    pub(crate) fn has_source(&self, source: usize) -> bool {
        matches!(self, Self::Sources(sources) if sources.binary_search(&(source as u32)).is_ok())
    }

    /// How many facilities one at this site counts for.
    pub(crate) fn coefficient(&self, site: Placement) -> f64 {
        match (self, site) {
            (Self::Rectangle(rect), Placement::Anywhere(at)) => f64::from(rect.contains(at)),
            (Self::Among(sites), Placement::Candidate(index)) => {
                f64::from(sites.binary_search(&(index as u32)).is_ok())
            }
            (Self::Weighted(_, anywhere), Placement::Anywhere(_)) => *anywhere,
            (Self::Weighted(sites, _), Placement::Candidate(index)) => sites
                .binary_search_by_key(&(index as u32), |site| site.0)
                .map_or(0.0, |found| sites[found].1),
            _ => 0.0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Branch {
    /// At most this many new facilities are in the region, or more are.
    Count(Region, usize),
    /// The candidate is shut, or open.
    Site(usize),
    /// The source is shut, or open.
    Source(usize),
    /// The point is not served by the site, or by no other.
    Service(usize, Placement),
    /// The point is served within this tier, or counts as beyond it.
    Tier(usize, usize),
    /// No facility anywhere serves both points, or none serves just one of them.
    Pair(usize, usize),
    /// The part is served only from below this coordinate on an axis, or the rest of its point only from it on.
    Part(Part, usize, f64),
}

/// The constraint `sign · (new facilities in the region − count) ≥ 0`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quota {
    pub(crate) region: Region,
    pub(crate) sign: f64,
    pub(crate) count: f64,
}

impl Quota {
    /// The model's side constraints. Where nothing else calls for a facility, one more says that a
    /// plan has some.
    pub(crate) fn sides(model: &Model, count: Count) -> Vec<Self> {
        let quota = |side: &Side| Self {
            region: Region::Weighted(side.members.clone(), side.anywhere),
            sign: -1.0,
            count: side.limit + (ROOM - 1.0) * side.limit.abs(),
        };
        let may_open_none =
            count == Count::Free && model.fixed == 0 && model.rows.may_go_unserved();
        let some = may_open_none.then(|| match model.is_listed() {
            true => Region::Among((0..model.sites.len() as u32).collect()),
            false if model.is_mixed() => {
                Region::Weighted((0..model.sites.len() as u32).map(|it| (it, 1.0)).collect(), 1.0)
            }
            false => Region::Rectangle(EVERYWHERE),
        });
        model.sides.iter().map(quota).chain(some.map(|all| Self::new(&all, 0, true))).collect()
    }

    /// The constraint of the first child of a count branch, or of the second.
    pub(crate) fn new(region: &Region, count: usize, second: bool) -> Self {
        let (sign, count) = if second { (1.0, count + 1) } else { (-1.0, count) };
        Self { region: region.clone(), sign, count: count as f64 }
    }
}

/// One side of a branch on a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ban {
    pub(crate) point: usize,
    pub(crate) rule: Rule,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    NotAt(Placement),
    OnlyAt(Placement),
    /// Of the facilities anywhere, only those in this half of the chart.
    Within(Rect),
    Near(usize),
    Far(usize),
    /// No facility anywhere serves it with this other point.
    Apart(usize),
    /// A facility anywhere serves both or neither.
    Together(usize),
}

/// The places below a coordinate on an axis, or those from it on.
pub(crate) fn half(axis: usize, at: f64, is_upper: bool) -> Rect {
    let mut half = EVERYWHERE;
    (if is_upper { &mut half.low } else { &mut half.high })[axis] = at;
    half
}

impl Ban {
    /// Whether a site that serves just these points breaks the rule.
    pub(crate) fn is_broken(&self, site: Placement, points: &[u32]) -> bool {
        let has = |point: usize| points.contains(&(point as u32));
        match (self.rule, site) {
            (Rule::Apart(other), Placement::Anywhere(_)) => has(self.point) && has(other),
            (Rule::Together(other), Placement::Anywhere(_)) => has(self.point) != has(other),
            _ => has(self.point) && self.bars(site),
        }
    }

    /// Whether the site may not serve the point, however near it is.
    pub(crate) fn bars(&self, site: Placement) -> bool {
        match (self.rule, site) {
            (Rule::NotAt(own), _) => site == own,
            (Rule::OnlyAt(own), _) => site != own,
            (Rule::Within(half), Placement::Anywhere(at)) => !half.contains(at),
            _ => false,
        }
    }
}

/// What a node has settled of a candidate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum State {
    Undecided,
    Open,
    Shut,
}
