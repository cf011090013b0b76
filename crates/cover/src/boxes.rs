//! A k-d tree that is searched with a list which shortens on the way down.

use pmedian_model::Vector;

const LEAF: usize = 12;

/// A position, and the caller's number for it.
pub(crate) type Numbered = (Vector, u32);

pub(crate) struct Boxes {
    points: Vec<Numbered>,
    /// Node 1 is the root, and node `i` has the children `2i` and `2i + 1`.
    boxes: Vec<Box3>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Box3 {
    low: Vector,
    high: Vector,
}

impl Box3 {
    /// No point of the box has a smaller key from here, rounding included.
    pub(crate) fn nearest(&self, at: Vector) -> f64 {
        self.key(|k| larger(larger(self.low[k] - at[k], at[k] - self.high[k]), 0.0))
    }

    /// Nor a larger one.
    pub(crate) fn farthest(&self, at: Vector) -> f64 {
        self.key(|k| larger(at[k] - self.low[k], self.high[k] - at[k]))
    }

    fn key(&self, along: impl Fn(usize) -> f64) -> f64 {
        let [x, y, z] = [along(0), along(1), along(2)];
        x * x + y * y + z * z
    }
}

/// `f64::max` without its care for NaN, which is slow.
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// A search of the tree, for which some items matter in each box.
pub(crate) trait Visitor {
    type Item: Copy;

    /// Keeps the items that matter in this box, and says whether to look into it.
    fn enter(&mut self, bounds: &Box3, items: &mut Vec<Self::Item>) -> bool;

    fn point(&mut self, point: Numbered, items: &[Self::Item]);
}

impl Boxes {
    pub(crate) fn new(mut points: Vec<Numbered>) -> Self {
        let mut boxes = vec![Box3::default(); 2 * points.len().div_ceil(LEAF).next_power_of_two()];
        fill(&mut boxes, 1, &mut points);
        Self { points, boxes }
    }

    /// Neighbours are mostly together.
    pub(crate) fn points(&self) -> &[Numbered] {
        &self.points
    }

    pub(crate) fn search<V: Visitor>(&self, items: Vec<V::Item>, visitor: &mut V) {
        let mut lists = vec![Vec::new(); self.boxes.len().ilog2() as usize];
        self.descend(1, &self.points, &items, &mut lists, visitor);
    }

    fn descend<V: Visitor>(
        &self,
        node: usize,
        points: &[Numbered],
        above: &[V::Item],
        lists: &mut [Vec<V::Item>],
        visitor: &mut V,
    ) {
        let Some((items, lists)) = lists.split_first_mut() else { return };
        items.clear();
        items.extend_from_slice(above);
        if points.is_empty() || !visitor.enter(&self.boxes[node], items) {
            return;
        }
        if lists.is_empty() {
            return points.iter().for_each(|&point| visitor.point(point, items));
        }
        let (left, right) = points.split_at(points.len() / 2);
        self.descend(2 * node, left, items, lists, visitor);
        self.descend(2 * node + 1, right, items, lists, visitor);
    }

    /// Visits the points of each leaf whose box, and every box around it, is wanted.
    pub(crate) fn each(&self, is_wanted: impl FnMut(&Box3) -> bool, visit: impl FnMut(Numbered)) {
        struct Plain<W, V>(W, V);
        impl<W: FnMut(&Box3) -> bool, V: FnMut(Numbered)> Visitor for Plain<W, V> {
            type Item = ();

            fn enter(&mut self, bounds: &Box3, _: &mut Vec<()>) -> bool {
                self.0(bounds)
            }

            fn point(&mut self, point: Numbered, _: &[()]) {
                self.1(point);
            }
        }
        self.search(Vec::new(), &mut Plain(is_wanted, visit));
    }
}

fn fill(boxes: &mut [Box3], node: usize, points: &mut [Numbered]) {
    let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for (at, _) in points.iter() {
        low = [0, 1, 2].map(|k| -larger(-low[k], -at[k]));
        high = [0, 1, 2].map(|k| larger(high[k], at[k]));
    }
    boxes[node] = Box3 { low, high };
    if 2 * node < boxes.len() && !points.is_empty() {
        let width = |k: usize| high[k] - low[k];
        let axis = (1..3).fold(0, |axis, k| if width(k) > width(axis) { k } else { axis });
        let half = points.len() / 2;
        points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (left, right) = points.split_at_mut(half);
        fill(boxes, 2 * node, left);
        fill(boxes, 2 * node + 1, right);
    }
}
