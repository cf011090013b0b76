//! Which points a site may serve at a node.

use pmedian_core::{LANES, Quad};
use pmedian_study::Placement;

use crate::branch::Ban;
use crate::instance::Instance;
use crate::links::{BARRED, Links};

/// Links sites to the points that would pay less than their limits there.
pub(crate) struct Linker<'a> {
    instance: &'a Instance<'a>,
    limits: &'a [Quad],
    reaches: Vec<f64>,
    bans: &'a [Ban],
}

impl<'a> Linker<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, limits: &'a [Quad], bans: &'a [Ban]) -> Self {
        Self { instance, limits, reaches: instance.ruler.reaches(&instance.model, limits), bans }
    }

    pub(crate) fn link(&self, site: Placement, links: &mut Links) {
        let instance = self.instance;
        instance.ruler.link(&instance.model, site, self.limits, &self.reaches, links);
        let capacity = instance.terms(site).capacity;
        if capacity < instance.heaviest_load && !instance.model.rows.split {
            for (&block, costs) in links.blocks.iter().zip(&mut links.costs) {
                let loads = instance.points.loads[block as usize];
                (0..LANES)
                    .filter(|&lane| loads[lane] > capacity)
                    .for_each(|lane| costs[lane] = BARRED);
            }
        }
        for ban in self.bans.iter().filter(|ban| ban.bars(site)) {
            if let Ok(index) = links.blocks.binary_search(&((ban.point / LANES) as u32)) {
                links.costs[index][ban.point % LANES] = BARRED;
            }
        }
    }
}
