//! Who serves whom in a fractional solution: the plan that it points to, and the rows to branch on.

use std::collections::HashMap;

use pmedian_allocate::internal::supplied;
use pmedian_study::{Placement, Plan, Share};

use crate::branch::{Ban, Branch, Rule};
use crate::instance::{Instance, NOBODY};
use crate::master::Portion;
use crate::node::Node;
use crate::sources;

/// The branches that are offered.
const OFFERED: usize = 4;

/// For each point, the sites that serve some of it, each with its share.
#[derive(Default)]
pub(crate) struct Services(Vec<Vec<(Placement, f64)>>);

impl Services {
    pub(crate) fn new(points: usize) -> Self {
        Self(vec![Vec::new(); points])
    }

    /// Those of a node's packings.
    pub(crate) fn of(instance: &Instance, node: &Node) -> Self {
        let mut services = Self::new(instance.points.len());
        for Portion { packing, share, .. } in &node.portions {
            for &point in &packing.points {
                services.add(point as usize, packing.site, *share);
            }
        }
        services
    }

    pub(crate) fn add(&mut self, point: usize, site: Placement, share: f64) {
        let Some(sites) = self.0.get_mut(point).filter(|_| share > 0.0) else { return };
        match sites.last_mut() {
            Some(last) if last.0 == site => last.1 += share,
            _ => sites.push((site, share)),
        }
    }

    pub(crate) fn of_point(&self, point: usize) -> &[(Placement, f64)] {
        &self.0[point]
    }

    /// Each row whole at the one that serves most of it, of the fixed sites and these `new` ones. A
    /// row that those serve less than half of has no share. Where prices stand for a zone's first
    /// fixed site, that one takes such rows.
    pub(crate) fn rounded(&self, instance: &Instance, new: &[Placement]) -> Vec<Share> {
        let model = &instance.model;
        let facility = |site: Placement| match site {
            NOBODY => None,
            Placement::Fixed(index) => Some(index),
            _ => new.iter().position(|&open| open == site).map(|index| model.fixed + index),
        };
        let is_zone = model.fixed > 0 && !instance.earning_fixed.contains(&Placement::Fixed(0));
        let share = |(sites, &row): (&Vec<(Placement, f64)>, &u32)| {
            let open = sites.iter().filter_map(|&(site, share)| Some((facility(site)?, share)));
            let is_served = open.clone().map(|it| it.1).sum::<f64>() >= 0.5;
            let most = open.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| is_served);
            let facility = most.map(|it| it.0).or(is_zone.then_some(0))?;
            Some(Share { row, facility: facility as u32, share: 1.0 })
        };
        self.0.iter().zip(&instance.points.rows).filter_map(share).collect()
    }

    /// The plan with those shares and the node's sources, if it keeps the limits.
    pub(crate) fn plan(
        &self,
        instance: &Instance,
        node: &Node,
        mut new: Vec<Placement>,
    ) -> Option<Plan> {
        new.sort_by_key(|&site| instance.number(site));
        supplied(&instance.model, &new, &self.rounded(instance, &new), &sources::round(node)).ok()
    }

    /// Branches on the heaviest whole rows of which at least `least` is not at their main site, the
    /// most promising first.
    pub(crate) fn branches(&self, instance: &Instance, node: &Node, least: f64) -> Vec<Branch> {
        if instance.model.rows.split {
            return Vec::new();
        }
        let elsewhere = |point: usize| {
            let shares = self.0[point].iter().map(|it| it.1);
            shares.clone().sum::<f64>() - shares.fold(0.0, f64::max)
        };
        let loads = instance.points.loads.as_flattened();
        let mean_load = loads.iter().sum::<f64>() / self.0.len() as f64;
        let merit = |&(point, _, share): &(usize, Placement, f64)| {
            (share.min(1.0 - share).max(0.0) + 1e-3) * (loads[point] + 0.1 * mean_load)
        };
        let mut torn = self.leaders(instance, node);
        torn.retain(|&(point, ..)| elsewhere(point) >= least);
        torn.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        torn.into_iter()
            .take(OFFERED)
            .map(|(point, site, _)| Branch::Service(point, site))
            .collect()
    }

    /// Branches on this part of the torn rows: those that one site has most of.
    pub(crate) fn likeliest(&self, instance: &Instance, node: &Node, part: f64) -> Vec<Branch> {
        let mut torn = self.leaders(instance, node);
        torn.retain(|&(_, _, share)| share < 0.95);
        torn.sort_by(|a, b| b.2.total_cmp(&a.2));
        torn.truncate((part * torn.len() as f64).ceil() as usize);
        torn.into_iter().map(|(point, site, _)| Branch::Service(point, site)).collect()
    }

    /// Each point with the listed site that serves most of it and that share, but for the pairs that a
    /// branch has settled.
    fn leaders(&self, instance: &Instance, node: &Node) -> Vec<(usize, Placement, f64)> {
        let leader = |(point, sites): (usize, &Vec<(Placement, f64)>)| {
            let is_settled = |site| node.bans.contains(&Ban { point, rule: Rule::OnlyAt(site) });
            let choices =
                sites.iter().filter(|it| instance.number(it.0).is_some() && !is_settled(it.0));
            choices.max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(site, share)| (point, site, share))
        };
        self.0.iter().enumerate().filter_map(leader).collect()
    }
}

/// With sites anywhere: the fullest packings that have little in common, as new facilities and the
/// shares of those and the fixed sites. A row that none of them has gets no share.
pub(crate) fn packed(instance: &Instance, node: &Node) -> (Vec<Placement>, Vec<Share>) {
    // One packing is often spread over neighbouring places.
    let mut totals = HashMap::new();
    for Portion { packing, share, .. } in &node.portions {
        *totals.entry(&packing.points).or_insert(0.0) += share;
    }
    let mut portions: Vec<&Portion> = node.portions.iter().filter(|it| it.share > 0.0).collect();
    let rank = |portion: &Portion| totals[&portion.packing.points] + 1e-3 * portion.share;
    portions.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    let (mut new, mut facilities) = (Vec::new(), vec![None; instance.points.len()]);
    for Portion { packing, .. } in portions {
        let (site, points) = (packing.site, packing.points.iter().map(|&point| point as usize));
        let left: Vec<usize> = points.filter(|&point| facilities[point].is_none()).collect();
        let facility = match site {
            _ if site == NOBODY || 2 * left.len() <= packing.points.len() => continue,
            Placement::Fixed(index) => index,
            Placement::Candidate(_) if new.contains(&site) => continue,
            _ if Some(new.len()) == instance.new_sites() => continue,
            _ => {
                new.push(site);
                instance.model.fixed + new.len() - 1
            }
        };
        left.into_iter().for_each(|point| facilities[point] = Some(facility as u32));
    }
    // The other facilities start on rows that are left.
    let rows = || instance.points.rows.iter().zip(&facilities);
    let spare = rows().filter(|it| it.1.is_none()).chain(rows().cycle());
    let on_row =
        |(&row, _)| Some(Placement::Anywhere(instance.model.rows.demand?.points()[row as usize]));
    new.extend(
        spare.take(instance.new_sites().map_or(0, |all| all - new.len())).filter_map(on_row),
    );
    let share = |(&row, facility): (&u32, &Option<u32>)| {
        Some(Share { row, facility: (*facility)?, share: 1.0 })
    };
    (new, rows().filter_map(share).collect())
}
