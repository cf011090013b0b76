//! A study's points and sites, placed on the roads.

use std::collections::HashSet;

use pmedian_study::geom::{Metric, Point, Unit};
use pmedian_study::{Network, RoadUnit};
use pmedian_text::{Notice, count_text};

use crate::graph::Graph;
use crate::snap::Spot;
use crate::{Error, Moves, RoadMap, limits, moves};

/// Where new facilities may go.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Candidates<'a> {
    /// At these sites.
    Listed(&'a [Point]),
    /// At the junctions, the nodes where a street's direction changes, and the points. With no
    /// maximum distance and no capacity, no other place on the roads is better (Hakimi 1964).
    Junctions,
    /// At every node, and at the points.
    Nodes,
}

/// Which list a position is from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The demand.
    Point,
    /// The sites that are already open.
    Fixed,
    /// The listed candidates.
    Candidate,
}

/// What is to be placed on the roads.
#[derive(Clone, Copy)]
#[must_use]
pub struct Places<'a> {
    points: &'a [Point],
    fixed: &'a [Point],
    candidates: Candidates<'a>,
    name: &'a dyn Fn(Role, usize) -> String,
    warns_of_points: bool,
}

/// The network for a study, and what placing it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placed {
    /// It has a node for each point, each fixed site and each candidate.
    pub network: Network,
    /// Where each candidate is on the roads.
    pub candidates: Vec<Point>,
    /// How far each position moved.
    pub moves: Moves,
    /// The roads used, the moves, and where facilities may go.
    pub notes: Vec<Notice>,
}

impl<'a> Places<'a> {
    /// These points and candidates, and no fixed sites.
    pub fn new(points: &'a [Point], candidates: Candidates<'a>) -> Self {
        Self { points, fixed: &[], candidates, name: &numbered, warns_of_points: true }
    }

    /// Adds the sites that are already open.
    pub fn with_fixed(self, fixed: &'a [Point]) -> Self {
        Self { fixed, ..self }
    }

    /// Sets how messages name a position, from its list and its index there.
    pub fn with_names(self, name: &'a dyn Fn(Role, usize) -> String) -> Self {
        Self { name, ..self }
    }

    /// Leaves the points out of the warnings, since they have been placed before.
    #[doc(hidden)]
    pub fn warning_only_of_sites(self) -> Self {
        Self { warns_of_points: false, ..self }
    }

    /// Those of the positions that a warning may name. A site on a point is not named again.
    fn judged(&self, positions: &[Point]) -> Vec<usize> {
        let bits = |at: &Point| [at.x, at.y].map(f64::to_bits);
        let points = if self.warns_of_points { self.points } else { &[] };
        let named: HashSet<_> = points.iter().map(bits).collect();
        let sites = self.points.len()..positions.len();
        let sites = sites.filter(|&site| !named.contains(&bits(&positions[site])));
        (0..points.len()).chain(sites).collect()
    }

    /// The points, then the fixed sites, then the listed candidates.
    fn positions(&self) -> Vec<Point> {
        let listed = if let Candidates::Listed(sites) = self.candidates { sites } else { &[] };
        [self.points, self.fixed, listed].concat()
    }

    /// The name of one of [`Self::positions`].
    fn name(&self, index: usize) -> String {
        match index.checked_sub(self.points.len()) {
            None => (self.name)(Role::Point, index),
            Some(site) if site < self.fixed.len() => (self.name)(Role::Fixed, site),
            Some(site) => (self.name)(Role::Candidate, site - self.fixed.len()),
        }
    }

    fn check_pairs(&self, sites: usize) -> Result<(), Error> {
        let points = self.points.len();
        let fits = points.saturating_mul(sites) <= limits::MAX_PAIRS;
        if fits { Ok(()) } else { Err(Error::TooManyPairs { points, sites }) }
    }
}

fn numbered(role: Role, index: usize) -> String {
    match role {
        Role::Point => format!("point {}", index + 1),
        Role::Fixed => format!("fixed site {}", index + 1),
        Role::Candidate => format!("candidate {}", index + 1),
    }
}

impl RoadMap {
    /// Moves each point and site to the nearest place on a road, and makes their network.
    ///
    /// # Errors
    /// If a position is not valid or lies well outside the extract, or one of the [`limits`] is passed.
    pub fn place(&self, places: &Places, unit: RoadUnit) -> Result<Placed, Error> {
        let (positions, name) = (places.positions(), |index| places.name(index));
        for (index, &at) in positions.iter().enumerate() {
            let checked = Metric::GreatCircle(Unit::Kilometres).check(at);
            checked.map_err(|cause| Error::Position { name: name(index), cause })?;
        }
        let (points, fixed) = (places.points.len(), places.fixed.len());
        places.check_pairs(positions.len() - points)?;
        let snaps = self.snap(&positions);
        let judged = places.judged(&positions);
        let warnings = moves::judge(judged, &positions, &snaps, &self.area, &name)?;

        let spots = Vec::from_iter(snaps.iter().map(|snap| snap.spot));
        let graph = Graph::new(&self.streets, &spots, unit);
        let mut point_nodes: Vec<_> = spots.iter().map(|&spot| graph.node(spot)).collect();
        let mut site_nodes = point_nodes.split_off(points);
        let claim = self.add_unlisted(&graph, places.candidates, &point_nodes, &mut site_nodes);
        places.check_pairs(site_nodes.len())?;
        let network = graph.network(&point_nodes, &site_nodes).under_rules(self.rules.number());
        let (searches, nodes) = (points.min(site_nodes.len()), network.nodes());
        if searches as u64 * nodes as u64 > limits::MAX_STEPS {
            return Err(Error::TooManySteps { searches, nodes });
        }

        let moves = Moves::new(&snaps, points, fixed);
        let notes = [self.summary.clone(), moves.summary()]
            .into_iter()
            .chain(warnings)
            .chain(claim)
            .collect();
        let candidates = site_nodes[fixed..]
            .iter()
            .map(|&node| self.streets.position(graph.spot(node)))
            .collect();
        Ok(Placed { network, candidates, moves, notes })
    }

    /// Adds the nodes of candidates that are not listed, and says what a proof on them means.
    fn add_unlisted(
        &self,
        graph: &Graph,
        candidates: Candidates,
        points: &[u32],
        sites: &mut Vec<u32>,
    ) -> Option<Notice> {
        let all = graph.stops();
        let (mut nodes, claim): (Vec<_>, _) = match candidates {
            Candidates::Listed(_) => return None,
            Candidates::Junctions => (
                all.filter(|&node| graph.is_junction(node)).collect(),
                match self.has_restricted_roads() {
                    false => {
                        "junctions and moved points, which hold a best plan for anywhere on these roads"
                    }
                    true => {
                        "junctions and moved points, which hold a best plan for anywhere on these \
                         roads that all may use and stop on"
                    }
                },
            ),
            Candidates::Nodes => (
                all.filter(|&node| matches!(graph.spot(node), Spot::Node(_))).collect(),
                "road nodes and moved points, one at most on each; the bound is about these nodes, \
             and not the road between them",
            ),
        };
        nodes.extend(points);
        nodes.sort_unstable();
        nodes.dedup();
        sites.extend(&nodes);
        Some(Notice::plain(format!("facilities may go on {} {claim}", count_text(nodes.len()))))
    }
}
