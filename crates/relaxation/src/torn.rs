//! Whole rows under least loads or shared sources, which a site's own knapsack does not settle.
//! The tree branches on the rows that the smooth fractional solution splits.

use pmedian_allocate::internal::supplied;
use pmedian_study::{Placement, Plan, Share};

use crate::branch::Branch;
use crate::instance::{Instance, NOBODY};
use crate::node::Node;
use crate::sources;

/// The branches that are offered.
const OFFERED: usize = 3;

/// For each point: the site that takes most of it, how much that is, and how much the others take.
#[derive(Clone, Default)]
pub(crate) struct Torn(Vec<(Option<Placement>, f64, f64)>);

impl Torn {
    pub(crate) fn new(points: usize) -> Self {
        Self(vec![(None, 0.0, 0.0); points])
    }

    pub(crate) fn add(&mut self, point: usize, site: Placement, share: f64) {
        let Some((best, most, rest)) = self.0.get_mut(point) else { return };
        *rest += share.min(*most);
        if share > *most {
            (*best, *most) = (Some(site), share);
        }
    }

    /// The plan in which each point goes whole to that site, if that keeps the limits.
    pub(crate) fn plan(
        &self,
        instance: &Instance,
        node: &Node,
        mut new: Vec<Placement>,
    ) -> Option<Plan> {
        let (model, mut shares) = (&instance.model, Vec::new());
        new.sort_by_key(|&site| instance.number(site));
        for (&(site, ..), &row) in self.0.iter().zip(&instance.points.rows) {
            let facility = match site? {
                NOBODY => continue,
                Placement::Fixed(index) => index,
                site => model.fixed + new.iter().position(|&open| open == site)?,
            };
            shares.push(Share { row, facility: facility as u32, share: 1.0 });
        }
        (!self.0.is_empty()).then(|| supplied(model, &new, &shares, &sources::round(node)).ok())?
    }

    /// Branches on the heaviest points of which the other sites take more than `least`.
    pub(crate) fn branches(&self, instance: &Instance, node: &Node, least: f64) -> Vec<Branch> {
        let stake = |&point: &usize| self.0[point].2 * instance.sizes[point];
        let mut points: Vec<usize> = (0..self.0.len()).filter(|&it| self.0[it].2 > least).collect();
        points.sort_by(|a, b| stake(b).total_cmp(&stake(a)));
        let branch = |point: usize| {
            // A certificate names only real sites, so a row that goes unserved is tried at one of those.
            let is_allowed = |site: &Placement| {
                *site != NOBODY
                    && node.bans.iter().all(|ban| ban.point != point || !ban.bars(*site))
            };
            let open =
                node.pool.iter().filter(|column| column.share > 0.5).map(|column| column.site);
            Some(Branch::Service(point, self.0[point].0.into_iter().chain(open).find(is_allowed)?))
        };
        points.into_iter().filter_map(branch).take(OFFERED).collect()
    }
}
