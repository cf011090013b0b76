//! The colours of facilities: neighbours differ, and each keeps its own from one plan to the next.

use std::collections::BTreeMap;

use pmedian_geom::{Demand, Metric, Point};

use super::Plan;
use super::areas::{Area, areas_of};
use super::projection::Projection;

/// Okabe and Ito's colours and some of Paul Tol's, all dark enough to show as small dots.
pub(super) const PALETTE: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#aa4499", "#c98a00", "#332288", "#3a9fd6", "#882255",
    "#7f8a1e", "#cc6677",
];

/// Gives a site one colour in all these plans, on whichever maps they are drawn. A site that has
/// only moved since the plan before keeps its colour too, unless a neighbour has it.
pub fn share_colours(metric: Metric, plans: &mut [Plan<'_>]) {
    let positions: Vec<Vec<Point>> =
        plans.iter().map(|plan| plan.sites().iter().filter_map(|site| site.0).collect()).collect();
    let all = positions.iter().flatten().copied();
    let projection = all.clone().next().map(|_| Projection::fit(metric, all));

    // A site is known by its place, and by how many of the plan's sites stood there before it.
    let (mut known, mut graph) = (BTreeMap::new(), Graph::default());
    let mut sites_of: Vec<Vec<usize>> = Vec::new();
    for plan in plans.iter() {
        let mut seen = BTreeMap::new();
        let site = |place| {
            let (repeat, next) =
                (*seen.entry(place).and_modify(|n| *n += 1).or_insert(0), known.len());
            *known.entry((place, repeat)).or_insert(next)
        };
        let sites: Vec<usize> = plan.places().into_iter().map(site).collect();
        graph.resize(known.len());
        let areas = projection.iter().flat_map(|projection| areas_of(projection, &plan.sites()));
        for (&site, area) in sites.iter().zip(areas) {
            graph.neighbours[site].extend(area.neighbours.iter().map(|&other| sites[other]));
            graph.neighbours[site].sort_unstable();
            graph.neighbours[site].dedup();
        }
        sites_of.push(sites);
    }
    for (index, sites) in sites_of.iter().enumerate() {
        let mut wishes = vec![None; sites.len()];
        let is_placed = |plan: usize| positions[plan].len() == sites_of[plan].len();
        if let Some(last) = index.checked_sub(1).filter(|&last| is_placed(last) && is_placed(index))
        {
            for (now, before) in mutually_nearest(metric, &positions[index], &positions[last]) {
                wishes[now] = graph.colours[sites_of[last][before]];
            }
        }
        plans[index].colours = graph.colour(sites, &wishes);
    }
}

/// The colours of a plan that stands alone.
pub(super) fn colours_of(areas: &[Area]) -> Vec<&'static str> {
    let count = areas.len();
    let neighbours = areas.iter().map(|area| area.neighbours.clone()).collect();
    let mut graph = Graph { neighbours, ..Graph::default() };
    graph.resize(count);
    graph.colour(&Vec::from_iter(0..count), &vec![None; count])
}

/// Every site, with those that it borders in any plan.
#[derive(Default)]
struct Graph {
    neighbours: Vec<Vec<usize>>,
    colours: Vec<Option<usize>>,
    uses: [usize; PALETTE.len()],
}

impl Graph {
    fn resize(&mut self, sites: usize) {
        self.neighbours.resize(sites, Vec::new());
        self.colours.resize(sites, None);
    }

    /// Of the colours that the fewest of its neighbours have, gives each new site of a plan the
    /// one that it wishes for, or else the least used, and then the rarest among their neighbours.
    fn colour(&mut self, sites: &[usize], wishes: &[Option<usize>]) -> Vec<&'static str> {
        let mut uses = [0_usize; PALETTE.len()];
        let mut order: Vec<_> = sites.iter().copied().zip(wishes.iter().copied()).collect();
        order.sort_by_key(|&(site, wish)| (self.colours[site].is_none(), wish.is_none()));
        for (site, wish) in order {
            let rank = |&colour: &usize| {
                let clashes = |site: usize| {
                    let others = self.neighbours[site].iter();
                    others.filter(|&&other| self.colours[other] == Some(colour)).count()
                };
                let beyond: usize = self.neighbours[site].iter().map(|&it| clashes(it)).sum();
                (clashes(site), wish != Some(colour), uses[colour], beyond, self.uses[colour])
            };
            let colour = self.colours[site].or_else(|| (0..PALETTE.len()).min_by_key(rank));
            self.colours[site] = colour;
            uses[colour.unwrap_or(0)] += 1;
            self.uses[colour.unwrap_or(0)] += 1;
        }
        sites.iter().map(|&site| PALETTE[self.colours[site].unwrap_or(0)]).collect()
    }
}

/// The pairs of indices of two points, one of each list, that are each other's nearest.
fn mutually_nearest(metric: Metric, first: &[Point], second: &[Point]) -> Vec<(usize, usize)> {
    let nearest = |from: &[Point], to: &[Point]| {
        let from = Demand::from_rows(metric, from.iter().map(|at| [at.x, at.y, 1.0]));
        from.ok().filter(|_| !to.is_empty()).map_or(Vec::new(), |from| from.assign(to).sites)
    };
    let back = nearest(second, first);
    let pairs = nearest(first, second).into_iter().enumerate();
    pairs.filter(|&(own, other)| back.get(other) == Some(&own)).collect()
}
