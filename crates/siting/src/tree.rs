//! A k-d tree whose nodes can be marked, as an R-tree's cannot: with the largest radius below them,
//! or with whether they hold an open site.

use std::ops::Range;

use pmedian_core::chord_squared;
use pmedian_model::Vector;

/// The points in a leaf.
pub(crate) const LEAF: usize = 16;
/// More points than this are sorted on several threads.
const PARALLEL_FROM: usize = 1 << 14;

/// Node 1 is the root, and node `i` has the children `2i` and `2i + 1`.
#[derive(Clone, Default)]
pub(crate) struct Tree {
    /// Leaf by leaf.
    pub(crate) points: Vec<Vector>,
    /// For each of those, its index among the points given.
    pub(crate) ids: Vec<usize>,
    /// For each point given, its index in `points`.
    pub(crate) places: Vec<usize>,
    boxes: Vec<[Vector; 2]>,
}

/// The least and the greatest corner of the box around some points.
pub(crate) fn corners(points: impl Iterator<Item = Vector>) -> [Vector; 2] {
    points.fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[low, high], at| {
        [[0, 1, 2].map(|k| low[k].min(at[k])), [0, 1, 2].map(|k| high[k].max(at[k]))]
    })
}

impl Tree {
    pub(crate) fn new(given: &[Vector]) -> Self {
        /// Orders a run that has room for `span` points, by halving it along its longest side.
        fn sort(span: usize, run: &mut [(Vector, usize)]) {
            if span > LEAF {
                let [low, high] = corners(run.iter().map(|point| point.0));
                let widths = [0, 1, 2].map(|k| high[k] - low[k]);
                let axis =
                    (0..3).fold(0, |axis, k| if widths[k] > widths[axis] { k } else { axis });
                if run.len() > span / 2 {
                    run.select_nth_unstable_by(span / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
                }
                let (left, right) = run.split_at_mut(run.len().min(span / 2));
                if span > PARALLEL_FROM {
                    rayon::join(|| sort(span / 2, left), || sort(span / 2, right));
                } else {
                    [left, right].into_iter().for_each(|half| sort(span / 2, half));
                }
            }
        }
        let leaves = given.len().div_ceil(LEAF).next_power_of_two();
        let mut run: Vec<_> = given.iter().copied().zip(0..).collect();
        sort(leaves * LEAF, &mut run);
        let mut boxes = vec![corners(std::iter::empty()); 2 * leaves];
        for (bounds, leaf) in boxes[leaves..].iter_mut().zip(run.chunks(LEAF)) {
            *bounds = corners(leaf.iter().map(|point| point.0));
        }
        for node in (1..leaves).rev() {
            let [[a, b], [c, d]] = [boxes[2 * node], boxes[2 * node + 1]];
            boxes[node] = [[0, 1, 2].map(|k| a[k].min(c[k])), [0, 1, 2].map(|k| b[k].max(d[k]))];
        }
        let (points, ids): (Vec<_>, Vec<_>) = run.into_iter().unzip();
        let mut places = vec![0; ids.len()];
        ids.iter().enumerate().for_each(|(place, &id)| places[id] = place);
        Self { points, ids, places, boxes }
    }

    /// The places in a leaf.
    pub(crate) fn leaf(&self, leaf: usize) -> Range<usize> {
        (leaf * LEAF).min(self.points.len())..((leaf + 1) * LEAF).min(self.points.len())
    }

    /// For each node, the largest value among its places, or −1.
    pub(crate) fn marks(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut marks = vec![-1.0; self.boxes.len()];
        (0..self.boxes.len() / 2).for_each(|leaf| self.mark(&mut marks, leaf, &value));
        marks
    }

    /// Brings the marks up to date after a change in one leaf.
    pub(crate) fn mark(&self, marks: &mut [f64], leaf: usize, value: impl Fn(usize) -> f64) {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let mut node = self.boxes.len() / 2 + leaf;
        let mut mark = self.leaf(leaf).map(value).fold(-1.0, larger);
        while node > 0 && marks.get(node).is_some_and(|&old| old != mark) {
            marks[node] = mark;
            (mark, node) = (larger(mark, marks[node ^ 1]), node / 2);
        }
    }

    /// The squared distance to a node's box.
    #[inline(always)]
    fn gap(&self, node: usize, at: Vector) -> f64 {
        let [low, high] = self.boxes[node];
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let gap = |k: usize| larger(larger(low[k] - at[k], at[k] - high[k]), 0.0);
        gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2)
    }

    /// Visits, in order, each leaf whose squared distance is at most its mark.
    #[inline]
    pub(crate) fn reaching(&self, marks: &[f64], at: Vector, mut visit: impl FnMut(Range<usize>)) {
        let (leaves, mut node) = (self.boxes.len() / 2, 1);
        loop {
            if self.gap(node, at) <= marks[node] {
                if node < leaves {
                    node *= 2;
                    continue;
                }
                visit(self.leaf(node - leaves));
            }
            // The next sibling of the node, or of its lowest ancestor that has one.
            node = (node + 1) >> (node + 1).trailing_zeros();
            if node == 1 {
                return;
            }
        }
    }

    /// Offers `visit` the id and the squared distance of points that are within the bound, which it
    /// then lowers. If there are marks, nodes with negative ones are left out.
    pub(crate) fn nearest(
        &self,
        marks: &[f64],
        at: Vector,
        mut bound: f64,
        mut visit: impl FnMut(usize, f64) -> f64,
    ) {
        let (leaves, mut stack, mut depth) = (self.boxes.len() / 2, [(1, 0.0); 32], 1);
        while depth > 0 {
            depth -= 1;
            let (node, gap) = stack[depth];
            if gap > bound || marks.get(node).is_some_and(|&mark| mark < 0.0) {
                continue;
            }
            if node < leaves {
                let [a, b] = [2 * node, 2 * node + 1].map(|child| (child, self.gap(child, at)));
                [stack[depth], stack[depth + 1]] = if a.1 < b.1 { [b, a] } else { [a, b] };
                depth += 2;
                continue;
            }
            for place in self.leaf(node - leaves) {
                let key = chord_squared(self.points[place], at);
                if key <= bound {
                    bound = visit(self.ids[place], key);
                }
            }
        }
    }

    /// The ids of the nearest points that are wanted, the nearest first.
    pub(crate) fn some_nearest(
        &self,
        at: Vector,
        count: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut found: Vec<(f64, usize)> = Vec::with_capacity(count + 1);
        self.nearest(&[], at, f64::MAX, |id, key| {
            if is_wanted(id) {
                found.insert(found.partition_point(|other| other.0 <= key), (key, id));
                found.truncate(count);
            }
            found.get(count - 1).map_or(f64::MAX, |last| last.0)
        });
        found.into_iter().map(|(_, id)| id).collect()
    }
}

#[cfg(test)]
mod tests {
    use pmedian_study::geom::seeded_rng;
    use rand::RngExt;

    use super::*;

    #[test]
    fn queries_match_a_scan() {
        let mut rng = seeded_rng(0, &[]);
        for count in [0, 1, 16, 17, 300] {
            let given: Vec<Vector> = (0..count).map(|_| rng.random()).collect();
            let (tree, at) = (Tree::new(&given), rng.random());
            let mut odd: Vec<usize> = (1..count).step_by(2).collect();
            odd.sort_by(|&a, &b| {
                chord_squared(given[a], at).total_cmp(&chord_squared(given[b], at))
            });
            odd.truncate(5);
            assert_eq!(tree.some_nearest(at, 5, |id| id % 2 == 1), odd);

            let radii: Vec<f64> = (0..count).map(|_| 0.3 * rng.random::<f64>()).collect();
            let reaches = |&place: &usize| chord_squared(tree.points[place], at) <= radii[place];
            let (marks, mut found) = (tree.marks(|place| radii[place]), Vec::new());
            tree.reaching(&marks, at, |leaf| found.extend(leaf.filter(reaches)));
            assert_eq!(found, (0..count).filter(reaches).collect::<Vec<_>>());
        }
    }
}
