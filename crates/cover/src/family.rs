//! The sets of kept rows that one site can reach, less each that lies within another.

use crate::effort::Effort;
use crate::ground::Spot;

/// Rows are numbered by their place among those that are kept, and each list ascends.
pub(crate) struct Family {
    pub(crate) sets: Vec<Vec<u32>>,
    /// A site that reaches each set.
    pub(crate) spots: Vec<Spot>,
    /// For each row, the sets that hold it.
    pub(crate) holders: Vec<Vec<u32>>,
}

impl Family {
    /// A set that holds many of these rows: the best of those that hold the first or the last.
    pub(crate) fn most_like(&self, rows: &[u32], effort: &mut Effort) -> Option<u32> {
        let ends = [rows.first()?, rows.last()?].map(|&row| &self.holders[row as usize]);
        let mut best = (0, None);
        for &set in ends.into_iter().flatten() {
            // Each miss counts against what the best so far can spare.
            let (held, spare) = (&self.sets[set as usize], rows.len() - best.0);
            let missed = rows.iter().filter(|row| held.binary_search(row).is_err());
            let missed = missed.take(spare).count();
            effort.add(30 + 10 * missed);
            if missed < spare {
                best = (rows.len() - missed, Some(set));
            }
            if missed == 0 {
                break;
            }
        }
        best.1
    }
}

/// A family in the making.
pub(crate) struct Gathering {
    sets: Vec<(Vec<u32>, Spot)>,
    /// For each row, a bitset of its holders, less so many words at its start that are zero.
    /// Neighbours are offered in turn, so these are short.
    words: Vec<(usize, Vec<u64>)>,
    pub(crate) work: usize,
}

impl Gathering {
    pub(crate) fn new(rows: usize) -> Self {
        Self { sets: Vec::new(), words: vec![(0, Vec::new()); rows], work: 0 }
    }

    /// Whether these rows add nothing to the sets so far.
    pub(crate) fn has(&mut self, rows: &[u32]) -> bool {
        self.work += 20 + 8 * rows.len();
        self.is_held(rows, usize::MAX)
    }

    pub(crate) fn offer(&mut self, rows: &[u32], spot: impl FnOnce() -> Spot) {
        if !self.has(rows) {
            self.add(rows, spot());
        }
    }

    pub(crate) fn add(&mut self, rows: &[u32], spot: Spot) {
        let (place, bit) = (self.sets.len() / 64, 1 << (self.sets.len() % 64));
        for &row in rows {
            let (first, words) = &mut self.words[row as usize];
            *first = if words.is_empty() { place } else { *first };
            words.resize(place - *first + 1, 0);
            words[place - *first] |= bit;
        }
        self.work += 100 + 20 * rows.len();
        self.sets.push((rows.to_vec(), spot));
    }

    fn is_held(&self, rows: &[u32], except: usize) -> bool {
        let lists = rows.iter().map(|&row| &self.words[row as usize]);
        let shared = |(start, end): (usize, usize), (first, words): &(usize, Vec<u64>)| {
            (start.max(*first), end.min(first + words.len()))
        };
        let (start, end) = lists.clone().fold((0, usize::MAX), shared);
        rows.is_empty()
            || (start..end).rev().any(|place| {
                let mut bits = !(u64::from(place == except / 64) << (except % 64));
                lists.clone().all(|(first, words)| {
                    bits &= words[place - first];
                    bits != 0
                })
            })
    }

    pub(crate) fn finish(self) -> Family {
        let is_lesser = |(index, set): (usize, &(Vec<u32>, Spot))| self.is_held(&set.0, index);
        let lesser: Vec<bool> = self.sets.iter().enumerate().map(is_lesser).collect();
        let greatest = self.sets.into_iter().zip(lesser).filter(|(_, lesser)| !lesser);
        let (sets, spots): (Vec<_>, Vec<_>) = greatest.map(|(set, _)| set).unzip();
        let mut holders = vec![Vec::new(); self.words.len()];
        for (rows, set) in sets.iter().zip(0..) {
            rows.iter().for_each(|&row| holders[row as usize].push(set));
        }
        Family { sets, spots, holders }
    }
}
