//! The segments of road that an extract has for a traveller: ways first, and then their nodes.

use std::sync::atomic::{AtomicUsize, Ordering};

use pmedian_study::geom::{Metric, Point, Unit};
use rayon::prelude::*;
use rstar::{AABB, Envelope};

use crate::pbf::Blocks;
use crate::rules::{Access, CLASSES, Passage, Stopping, Traveller, WALKING};
use crate::{Error, limits};

/// A box of longitudes and latitudes.
pub(crate) type Area = AABB<[f64; 2]>;

/// How many blocks' nodes are held before they are put in their places.
const BATCH: usize = 256;

/// The straight stretch between two nodes of a way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(crate) ends: [u32; 2],
    pub(crate) millimetres: u32,
    /// In km/h, from each end to the other. Zero means closed.
    pub(crate) speeds: [f32; 2],
    /// Whether it may be used only at the start or the end of a trip.
    pub(crate) is_local: bool,
    pub(crate) stopping: Stopping,
}

/// Segments, with the nodes that they join.
#[derive(Clone, Debug, Default)]
pub(crate) struct Streets {
    pub(crate) nodes: Vec<Point>,
    /// Way by way, main roads first.
    pub(crate) segments: Vec<Segment>,
}

pub(crate) struct Extract {
    pub(crate) streets: Streets,
    /// The box around every node of the file.
    pub(crate) area: Area,
    /// How many segments were left out because the file lacks an end.
    pub(crate) cut: usize,
    /// Who may pass each node, if the file has it.
    access: Vec<Option<Access>>,
}

/// The ways of one block that are open to the traveller.
#[derive(Default)]
struct Ways {
    /// Each with the place in `nodes` after its last.
    passages: Vec<(Passage, u32)>,
    /// Their ids, and later their places among all the ids.
    nodes: Vec<i64>,
    block_has_nodes: bool,
}

pub(crate) fn metres(a: Point, b: Point) -> f64 {
    1e3 * Metric::GreatCircle(Unit::Kilometres).distance(a, b)
}

impl Extract {
    pub(crate) fn read(blocks: Blocks, traveller: Traveller) -> Result<Self, Error> {
        let (mut ways, segments) = read_ways(&blocks, traveller)?;
        let mut ids: Vec<i64> = ways.iter().flat_map(|ways| &ways.nodes).copied().collect();
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        let nodes = ways.par_iter_mut().flat_map(|ways| &mut ways.nodes);
        nodes.for_each(|node| *node = ids.partition_point(|id| id < node) as i64);

        let nodes = vec![Point::default(); ids.len()];
        let mut extract = Self {
            streets: Streets { nodes, segments: Vec::with_capacity(segments) },
            area: Area::new_empty(),
            cut: 0,
            access: vec![None; ids.len()],
        };
        let with_nodes = Vec::from_iter((0..ways.len()).filter(|&at| ways[at].block_has_nodes));
        for batch in with_nodes.chunks(BATCH) {
            extract.locate(&blocks, batch, &ids, traveller)?;
        }
        drop((blocks, ids));
        for rank in 0..CLASSES.len() as u8 {
            let of_rank = ways.iter().flat_map(Ways::each).filter(|way| way.0.rank == rank);
            of_rank.for_each(|(passage, nodes)| extract.add_way(passage, nodes));
        }
        extract.streets.measure()?;
        Ok(extract)
    }

    /// Finds the nodes with these ids in some of the blocks.
    fn locate(
        &mut self,
        blocks: &Blocks,
        batch: &[usize],
        ids: &[i64],
        traveller: Traveller,
    ) -> Result<(), Error> {
        let found = batch.par_iter().map(|&block| {
            let (mut nodes, mut area, mut next) = (Vec::new(), Area::new_empty(), 0);
            blocks.unpack(block)?.nodes(|id, at, tags| {
                area.merge(&Area::from_point([at.x, at.y]));
                // Ids nearly always ascend, which saves the search.
                if next > 0 && ids[next - 1] >= id || ids.get(next).is_some_and(|&own| own < id) {
                    next = ids.partition_point(|&own| own < id);
                }
                if ids.get(next) == Some(&id) {
                    nodes.push((next, at, Some(traveller.access_to_node(tags))));
                    next += 1;
                }
            })?;
            Ok((nodes, area))
        });
        for (nodes, area) in found.collect::<Result<Vec<_>, Error>>()? {
            self.area.merge(&area);
            for (node, at, access) in nodes {
                if access > self.access[node] {
                    (self.streets.nodes[node], self.access[node]) = (at, access);
                }
            }
        }
        Ok(())
    }

    /// Its segments are measured later, on all threads.
    fn add_way(&mut self, passage: Passage, nodes: &[i64]) {
        let Passage { mut speeds, hours, is_local, stopping, .. } = passage;
        let pairs = nodes.array_windows().map(|ends| ends.map(|node| node as usize));
        let pairs = pairs.filter(|[from, to]| from != to);
        // Of a ferry that the extract cuts, the length is not known.
        if let Some(hours) = hours
            && let Some(metres) = pairs.clone().map(|ends| self.metres(ends)).sum::<Option<f64>>()
            && metres > 0.0
        {
            speeds =
                speeds.map(|open| if open > 0.0 { (metres / 1e3) as f32 / hours } else { 0.0 });
        }
        for ends in pairs {
            pmedian_study::geom::checkpoint();
            if ends.iter().any(|&node| self.access[node].is_none()) {
                self.cut += 1;
                continue;
            }
            let (ends, millimetres) = (ends.map(|node| self.end_at(node)), 0);
            self.streets.segments.push(Segment { ends, millimetres, speeds, is_local, stopping });
        }
    }

    /// The length of a segment, if the file has both its ends.
    fn metres(&self, [from, to]: [usize; 2]) -> Option<f64> {
        let nodes = &self.streets.nodes;
        self.access[from].and(self.access[to]).map(|_| metres(nodes[from], nodes[to]))
    }

    /// Each segment gets its own copy of a barrier, so that it leads up to it and no farther.
    /// The copies of a private gate are joined to it by local segments of no length.
    fn end_at(&mut self, node: usize) -> u32 {
        let Streets { nodes, segments } = &mut self.streets;
        if self.access[node] == Some(Access::Open) {
            return node as u32;
        }
        let copy = nodes.len() as u32;
        nodes.push(nodes[node]);
        if self.access[node] == Some(Access::Local) {
            segments.push(Segment {
                ends: [node as u32, copy],
                millimetres: 0,
                speeds: [WALKING; 2],
                is_local: true,
                stopping: Stopping::Never,
            });
        }
        copy
    }
}

impl Streets {
    fn measure(&mut self) -> Result<(), Error> {
        self.segments.par_iter_mut().try_for_each(|segment| {
            pmedian_study::geom::checkpoint();
            let [from, to] = segment.ends.map(|node| self.nodes[node as usize]);
            segment.millimetres = u32::try_from((1e3 * metres(from, to)).round() as u64)
                .map_err(|_| Error::Damaged("a road runs straight for over 4,000 km"))?;
            Ok(())
        })
    }
}

impl Ways {
    fn each(&self) -> impl Iterator<Item = (Passage, &[i64])> {
        self.passages.iter().scan(0, |start, &(passage, end)| {
            Some((passage, &self.nodes[std::mem::replace(start, end) as usize..end as usize]))
        })
    }
}

/// Each block's ways, and how many segments all of them have.
fn read_ways(blocks: &Blocks, traveller: Traveller) -> Result<(Vec<Ways>, usize), Error> {
    let segments = AtomicUsize::new(0);
    let read = |index: usize| {
        let block = blocks.unpack(index)?;
        if !traveller.has_first_rules() && block.has_versions() {
            return Err(Error::History);
        }
        let mut ways = Ways { block_has_nodes: block.has_nodes(), ..Ways::default() };
        block.ways(|tags, nodes| {
            for passage in traveller.passages(tags) {
                ways.nodes.extend(nodes.clone());
                ways.passages.push((passage, ways.nodes.len() as u32));
            }
        })?;
        ways.nodes.shrink_to_fit();
        ways.passages.shrink_to_fit();
        let more: usize = ways.each().map(|(_, nodes)| nodes.len().saturating_sub(1)).sum();
        if segments.fetch_add(more, Ordering::Relaxed) + more > limits::MAX_SEGMENTS {
            return Err(Error::TooManySegments);
        }
        Ok(ways)
    };
    let ways = (0..blocks.len()).into_par_iter().map(read).collect::<Result<_, _>>()?;
    Ok((ways, segments.into_inner()))
}
