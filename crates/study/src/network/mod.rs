//! A road network, with the nodes at which a study's points and sites stand.

mod elimination;
mod min_plus;
mod order;
mod paths;

use std::sync::OnceLock;

use pmedian_geom::Unit;
use rayon::prelude::*;

use crate::{DistanceTable, StudyError, TableColumn};

/// A stretch of road, in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Road {
    /// The node where it starts.
    pub from: u32,
    /// The node where it ends.
    pub to: u32,
    /// In millimetres or milliseconds. Whole numbers add up alike in any order, so a checker finds
    /// the very same distances.
    pub length: u32,
}

/// What a network's distances are reported in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoadUnit {
    /// This unit of length, for roads in millimetres.
    Length(Unit),
    /// Minutes, for roads in milliseconds.
    Minutes,
}

impl RoadUnit {
    /// `km`, `mi` or `min`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Length(unit) => unit.symbol(),
            Self::Minutes => "min",
        }
    }

    /// A sum of roads' lengths in this unit.
    pub fn convert(self, length: u64) -> f64 {
        let per_unit = match self {
            Self::Length(unit) => 1e6 * Unit::Kilometres.earth_radius() / unit.earth_radius(),
            Self::Minutes => 6e4,
        };
        length as f64 / per_unit.round()
    }
}

/// A directed graph. The distance of a point is the shortest path to it from the facility.
#[derive(Clone, Debug)]
pub struct Network {
    nodes: usize,
    roads: Vec<Road>,
    unit: RoadUnit,
    point_nodes: Vec<u32>,
    site_nodes: Vec<u32>,
    rules: u32,
    table: OnceLock<DistanceTable>,
}

impl Network {
    /// The network with a node for each point, and for each site: the fixed ones, then the candidates.
    ///
    /// # Errors
    /// If a road, a point or a site names a node that is not below `nodes`.
    pub fn new(
        nodes: usize,
        mut roads: Vec<Road>,
        unit: RoadUnit,
        point_nodes: Vec<u32>,
        site_nodes: Vec<u32>,
    ) -> Result<Self, StudyError> {
        let ends = roads.iter().flat_map(|road| [&road.from, &road.to]);
        let highest = ends.chain(&point_nodes).chain(&site_nodes).copied().max();
        if let Some(node) = highest.filter(|&node| node as usize >= nodes) {
            return Err(StudyError::Node { node, nodes });
        }
        roads.par_sort_unstable_by_key(|road| (road.from, road.to, road.length));
        Ok(Self { nodes, roads, unit, point_nodes, site_nodes, rules: 1, table: OnceLock::new() })
    }

    /// Notes which edition of the rules of the road made it, for a certificate to record.
    #[doc(hidden)]
    #[must_use]
    pub fn under_rules(self, rules: u32) -> Self {
        Self { rules, ..self }
    }

    /// That edition, or else 1.
    #[doc(hidden)]
    pub fn rules(&self) -> u32 {
        self.rules
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The roads, by the node where they start.
    pub fn roads(&self) -> &[Road] {
        &self.roads
    }

    /// What its distances are reported in.
    pub fn unit(&self) -> RoadUnit {
        self.unit
    }

    /// The node of each point.
    pub fn point_nodes(&self) -> &[u32] {
        &self.point_nodes
    }

    /// The node of each site.
    pub fn site_nodes(&self) -> &[u32] {
        &self.site_nodes
    }

    /// The distances from each site to each point. The first call works them out, on the rayon
    /// pool; threads that make it at the same time each do that work.
    pub fn table(&self) -> &DistanceTable {
        if let Some(table) = self.table.get() {
            return table;
        }
        // Outside the lock: a thread that waits for rayon may steal a task that asks again.
        let columns = paths::columns(self).into_iter().map(TableColumn::dense).collect();
        let table = DistanceTable::new(self.point_nodes.len(), columns);
        self.table.get_or_init(|| table.expect("paths fit their points"))
    }
}
