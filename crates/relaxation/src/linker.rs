//! Which points a site may serve at a node.

use std::borrow::Cow;

use pmedian_core::{LANES, Quad};
use pmedian_study::Placement;

use crate::branch::{Ban, Rule};
use crate::instance::{Instance, NOBODY};
use crate::links::{BARRED, Links};
use crate::points::own_block;

/// Links sites to the points that would pay less than their limits there.
pub(crate) struct Linker<'a> {
    instance: &'a Instance<'a>,
    limits: Cow<'a, [Quad]>,
    reaches: Vec<f64>,
    bans: &'a [Ban],
}

impl<'a> Linker<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, limits: &'a [Quad], bans: &'a [Ban]) -> Self {
        Self::of(instance, limits.into(), bans)
    }

    pub(crate) fn of(instance: &'a Instance<'a>, limits: Cow<'a, [Quad]>, bans: &'a [Ban]) -> Self {
        Self { instance, reaches: instance.ruler.reaches(&instance.model, &limits), limits, bans }
    }

    pub(crate) fn link(&self, site: Placement, links: &mut Links) {
        let instance = self.instance;
        if site == NOBODY {
            self.link_unserved(links);
        } else {
            instance.ruler.link(&instance.model, site, &self.limits, &self.reaches, links);
        }
        let capacity = instance.terms(site).capacity;
        if capacity < instance.heaviest_load && !instance.model.rows.split {
            for (&block, costs) in links.blocks.iter().zip(&mut links.costs) {
                let loads = instance.points.loads_of(block);
                (0..LANES)
                    .filter(|&lane| loads[lane] > capacity)
                    .for_each(|lane| costs[lane] = BARRED);
            }
        }
        self.bans.iter().for_each(|ban| self.obey(ban, site, links));
    }

    fn obey(&self, ban: &Ban, site: Placement, links: &mut Links) {
        let blocks = self.instance.points.blocks();
        let (block, lane) = (ban.point / LANES, ban.point % LANES);
        let bands = match ban.rule {
            Rule::Near(tier) => tier + 1..usize::MAX,
            Rule::Far(tier) => 0..tier + 1,
            _ if ban.bars(site) => 0..usize::MAX,
            _ => return,
        };
        let mut moved = [BARRED; LANES];
        for (&listed, costs) in links.blocks.iter().zip(&mut links.costs) {
            if own_block(listed, blocks) == block && bands.contains(&(listed as usize / blocks)) {
                moved[lane] = moved[lane].min(std::mem::replace(&mut costs[lane], BARRED));
            }
        }
        if matches!(ban.rule, Rule::Far(_)) && moved[lane] < BARRED {
            links.blocks.push((bands.end * blocks + block) as u32);
            links.costs.push(moved);
        }
    }

    fn link_unserved(&self, links: &mut Links) {
        let Instance { points, far_allowances, .. } = self.instance;
        let first = (far_allowances.len() * points.blocks()) as u32;
        links.blocks.clear();
        links.blocks.extend((first..).take(points.blocks()));
        links.costs.clone_from(&points.unserved_costs);
    }
}
