//! The nodes and ways of one block.

use pmedian_study::geom::Point;

use super::messages::{Blob, PrimitiveBlock};
use crate::Error;

const UNEVEN: Error = Error::Damaged("a block's lists differ in length");

pub(crate) struct Block(PrimitiveBlock);

/// The keys and values of a node or a way.
#[derive(Default)]
pub(crate) struct Tags<'a>(Vec<(&'a [u8], &'a [u8])>);

impl<'a> Tags<'a> {
    pub(crate) fn get(&self, key: &str) -> Option<&'a str> {
        self.find(|own| own == key.as_bytes())
    }

    pub(crate) fn is(&self, key: &str, value: &str) -> bool {
        self.get(key) == Some(value)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value of a key with a suffix such as `:forward`, or else of the key alone.
    pub(crate) fn sided(&self, key: &str, side: &str) -> Option<&'a str> {
        let sided = self.find(|own| own.strip_prefix(key.as_bytes()) == Some(side.as_bytes()));
        sided.or_else(|| self.get(key))
    }

    fn find(&self, is_key: impl Fn(&[u8]) -> bool) -> Option<&'a str> {
        str::from_utf8(self.0.iter().find(|tag| is_key(tag.0))?.1).ok()
    }
}

impl Block {
    pub(super) fn unpack(blob: &Blob) -> Result<Self, Error> {
        blob.decode_as().map(Self)
    }

    /// Visits each way, with the ids of its nodes.
    pub(crate) fn ways(&self, mut visit: impl FnMut(&Tags, Sums)) -> Result<(), Error> {
        for way in self.0.groups.iter().flat_map(|group| &group.ways) {
            visit(&self.tags(way.keys.iter().zip(&way.vals))?, sums(&way.refs));
        }
        Ok(())
    }

    /// Whether a way is followed by another version of itself, as in a file of history.
    pub(crate) fn has_versions(&self) -> bool {
        let mut pairs = self.0.groups.iter().flat_map(|group| group.ways.array_windows());
        pairs.any(|[a, b]| {
            a.id == b.id && (&a.refs, &a.keys, &a.vals) != (&b.refs, &b.keys, &b.vals)
        })
    }

    pub(crate) fn has_nodes(&self) -> bool {
        self.0.groups.iter().any(|group| {
            let on_ways = group.ways.iter().any(|way| !way.lat.is_empty());
            on_ways || group.dense.is_some() || !group.nodes.is_empty()
        })
    }

    /// Visits each node, with its id. One that a way locates may come more than once.
    pub(crate) fn nodes(&self, mut visit: impl FnMut(i64, Point, &Tags)) -> Result<(), Error> {
        // A writer marks an unknown position by one that is out of range.
        let mut located = |id, lon, lat, tags: &Tags| {
            let at = self.position(lon, lat);
            if at.x.abs() <= 180.0 && at.y.abs() <= 90.0 {
                visit(id, at, tags);
            }
        };
        for group in &self.0.groups {
            for node in &group.nodes {
                located(node.id, node.lon, node.lat, &self.tags(node.keys.iter().zip(&node.vals))?);
            }
            if let Some(dense) = &group.dense {
                let mut lists = dense.keys_vals.split(|&index| index == 0);
                for (id, (lon, lat)) in coordinates(&dense.id, &dense.lon, &dense.lat)? {
                    let pairs = lists.next().unwrap_or_default().as_chunks().0.iter();
                    located(id, lon, lat, &self.tags(pairs.map(|[key, value]| (key, value)))?);
                }
            }
            for way in group.ways.iter().filter(|way| !way.lat.is_empty()) {
                for (id, (lon, lat)) in coordinates(&way.refs, &way.lon, &way.lat)? {
                    located(id, lon, lat, &Tags::default());
                }
            }
        }
        Ok(())
    }

    fn position(&self, lon: i64, lat: i64) -> Point {
        let step = f64::from(self.0.granularity.unwrap_or(100));
        let degrees = |offset: i64, steps: i64| (offset as f64 + step * steps as f64) / 1e9;
        Point::new(degrees(self.0.lon_offset, lon), degrees(self.0.lat_offset, lat))
    }

    fn tags<'a>(&self, pairs: impl Iterator<Item = (&'a u32, &'a u32)>) -> Result<Tags<'_>, Error> {
        let string =
            |&index: &u32| self.0.stringtable.strings.get(index as usize).map(Vec::as_slice);
        let tags: Option<_> = pairs.map(|(key, value)| string(key).zip(string(value))).collect();
        tags.map(Tags).ok_or(Error::Damaged("a tag has no text"))
    }
}

fn coordinates<'a>(
    ids: &'a [i64],
    lon: &'a [i64],
    lat: &'a [i64],
) -> Result<impl Iterator<Item = (i64, (i64, i64))> + 'a, Error> {
    let even = ids.len() == lon.len() && ids.len() == lat.len();
    even.then(|| sums(ids).zip(sums(lon).zip(sums(lat)))).ok_or(UNEVEN)
}

/// The values that a list of differences stands for.
#[derive(Clone)]
pub(crate) struct Sums<'a> {
    differences: std::slice::Iter<'a, i64>,
    sum: i64,
}

impl Iterator for Sums<'_> {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        self.sum = self.sum.wrapping_add(*self.differences.next()?);
        Some(self.sum)
    }
}

fn sums(differences: &[i64]) -> Sums<'_> {
    Sums { differences: differences.iter(), sum: 0 }
}
