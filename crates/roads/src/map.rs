//! The roads of an extract on which every node reaches every other.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use pmedian_study::geom::Point;
use pmedian_text::{Notice, count_text};
use rayon::prelude::*;

use crate::extract::{Area, Extract, Segment, Streets};
use crate::pbf::Blocks;
use crate::rules::{Stopping, Traveller};
use crate::{Error, RoadRules, Travel, component};

/// The largest part of an extract's roads in which a traveller can get from anywhere to anywhere.
#[derive(Clone, Debug)]
pub struct RoadMap {
    /// Neighbours on the map are mostly neighbours among its nodes, which keeps searches in the cache.
    pub(crate) streets: Streets,
    /// The roads with no way there and back.
    pub(crate) dropped: Streets,
    pub(crate) area: Area,
    pub(crate) rules: RoadRules,
    /// What was kept, and what was left out.
    pub(crate) summary: Notice,
}

impl RoadMap {
    /// What OpenStreetMap's licence asks a map of these roads to show.
    pub const CREDIT: &str = "© OpenStreetMap contributors";

    /// Reads an `.osm.pbf` file, of which only the roads are ever held in memory.
    ///
    /// # Errors
    /// As [`Self::from_reader`], within [`Error::File`].
    pub fn read(path: impl AsRef<Path>, travel: Travel) -> Result<Self, Error> {
        Self::read_under(path, travel, RoadRules::default())
    }

    /// [`Self::read`], under these rules.
    ///
    /// # Errors
    /// As that.
    pub fn read_under(
        path: impl AsRef<Path>,
        travel: Travel,
        rules: RoadRules,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let blocks = File::open(path).map_err(Error::Io).and_then(Blocks::of_file);
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into();
        let map = blocks.and_then(|blocks| Self::new(blocks, Traveller { travel, rules }));
        map.map_err(|fault| Error::File { name, fault: fault.into() })
    }

    /// Reads the bytes of an `.osm.pbf` file.
    ///
    /// # Errors
    /// If they are no whole extract, are past a limit, or have no roads for the traveller.
    pub fn from_reader(reader: impl Read, travel: Travel) -> Result<Self, Error> {
        Self::from_reader_under(reader, travel, RoadRules::default())
    }

    /// [`Self::from_reader`], under these rules.
    ///
    /// # Errors
    /// As that.
    pub fn from_reader_under(
        reader: impl Read,
        travel: Travel,
        rules: RoadRules,
    ) -> Result<Self, Error> {
        Self::new(Blocks::of_stream(reader)?, Traveller { travel, rules })
    }

    fn new(blocks: Blocks, Traveller { travel, rules }: Traveller) -> Result<Self, Error> {
        let Extract { streets: Streets { nodes, mut segments }, area, cut, .. } =
            Extract::read(blocks, Traveller { travel, rules })?;
        let is_kept = component::largest(nodes.len(), segments.iter());
        let is_dropped = |own: &mut Segment| own.ends.iter().any(|&node| !is_kept[node as usize]);
        let dropped = Streets::of(segments.extract_if(.., is_dropped).collect(), &nodes);
        if segments.iter().all(|segment| segment.stopping == Stopping::Never) {
            return Err(Error::NoRoads(travel));
        }
        let mut streets = Streets::of(segments, &nodes);
        drop(nodes);
        streets.settle_local();
        let summary = summary(&streets, &dropped, cut, travel);
        Ok(Self { streets, dropped, area, rules, summary })
    }

    /// The rules that it was read under.
    pub fn rules(&self) -> RoadRules {
        self.rules
    }

    /// Whether it has private or destination roads, tunnels, bridges, motorways or ferries. A claim
    /// about facilities anywhere on the roads leaves those out.
    pub fn has_restricted_roads(&self) -> bool {
        let is_restricted = |own: &Segment| own.is_local || own.stopping != Stopping::Anywhere;
        self.streets.segments.iter().any(is_restricted)
    }

    /// The roads as lines to draw, main roads first.
    pub fn lines(&self) -> Vec<Vec<Point>> {
        let line = |run: &[Segment]| {
            let nodes =
                [run[0].ends[0]].into_iter().chain(run.iter().map(|segment| segment.ends[1]));
            nodes.map(|node| self.streets.nodes[node as usize]).collect()
        };
        self.streets.segments.chunk_by(|a, b| a.ends[1] == b.ends[0]).map(line).collect()
    }
}

impl Streets {
    /// These segments, with only their own nodes, numbered along the Morton curve.
    fn of(mut segments: Vec<Segment>, nodes: &[Point]) -> Self {
        let mut numbers = vec![0; nodes.len()];
        segments.iter().flat_map(|own| own.ends).for_each(|node| numbers[node as usize] = 1);
        let used = (0..nodes.len()).filter(|&node| numbers[node] == 1);
        let mut order: Vec<_> = used.map(|node| (z_order(nodes[node]), node)).collect();
        order.par_sort_unstable();
        order.iter().zip(0..).for_each(|(&(_, node), number)| numbers[node] = number);
        let renumber = |own: &mut Segment| own.ends = own.ends.map(|node| numbers[node as usize]);
        segments.par_iter_mut().for_each(renumber);
        Self { nodes: order.into_iter().map(|(_, node)| nodes[node]).collect(), segments }
    }

    /// Makes the roads local that only local ones lead to, such as those behind a private gate.
    fn settle_local(&mut self) {
        if self.segments.iter().any(|segment| segment.is_local) {
            let through = self.segments.iter().filter(|segment| !segment.is_local);
            let is_through = component::largest(self.nodes.len(), through);
            for segment in &mut self.segments {
                segment.is_local |= segment.ends.iter().any(|&node| !is_through[node as usize]);
            }
        }
    }

    fn kilometres(&self) -> f64 {
        self.segments.iter().map(|segment| f64::from(segment.millimetres) / 1e6).sum()
    }
}

/// A position's place on the Morton curve.
fn z_order(at: Point) -> u64 {
    let spread = |degrees: f64| {
        let steps = ((degrees + 180.0) * 1e7) as u64;
        (0..32).fold(0, |bits, bit| bits | (steps >> bit & 1) << (2 * bit))
    };
    spread(at.x) | spread(at.y) << 1
}

fn summary(kept: &Streets, dropped: &Streets, cut: usize, travel: Travel) -> Notice {
    let (used, lost) = (kept.kilometres(), dropped.kilometres());
    let mut text = format!(
        "using {used:.1} km of roads for --travel={travel}, with {} nodes",
        count_text(kept.nodes.len())
    );
    if !dropped.segments.is_empty() {
        text += &format!("; left out {lost:.1} km with no way there and back");
    }
    if cut > 0 {
        text += &format!("; segments cut by the extract's edge: {}", count_text(cut));
    }
    // Islands, or an extract so small that its streets meet only outside it.
    if used < 3.0 * lost { Notice::warning(text) } else { Notice::plain(text) }
}
