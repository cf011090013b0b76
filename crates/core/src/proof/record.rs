//! The tree of a proof as a certificate will hold it: each branch and fix, and each leaf's evidence.

use std::sync::Arc;

/// A true bound and the dual that shows it. The default is 0, from prices of 0.
#[derive(Debug, Default)]
pub struct Evidence<Dual> {
    /// In working units.
    pub bound: f64,
    /// Shared with the nodes that inherit it.
    pub dual: Arc<Dual>,
}

impl<Dual> Clone for Evidence<Dual> {
    fn clone(&self) -> Self {
        Self { bound: self.bound, dual: self.dual.clone() }
    }
}

impl<Dual> Evidence<Dual> {
    /// Takes the other if its bound is higher.
    pub fn keep_better(&mut self, other: Self) {
        if other.bound > self.bound {
            *self = other;
        }
    }
}

/// What is kept of a node.
#[derive(Clone)]
pub enum Entry<Dual, Branch, Fix> {
    /// It has no children.
    Leaf(Evidence<Dual>),
    /// It has two.
    Branch(Branch),
    /// It has one, since a dual closed every other choice.
    Fix(Fix),
}

/// Entries whose leaves cover every plan. The root comes first.
#[derive(Clone)]
pub struct Record<Dual, Branch, Fix> {
    /// Each with the index of its first child. There are none if no certificate is wanted.
    entries: Vec<(Entry<Dual, Branch, Fix>, usize)>,
}

impl<Dual: Default, Branch, Fix> Record<Dual, Branch, Fix> {
    /// A root alone. Unless it `is_kept`, a record forgets all that it is told.
    pub fn new(root: Evidence<Dual>, is_kept: bool) -> Self {
        Self { entries: is_kept.then_some((Entry::Leaf(root), 0)).into_iter().collect() }
    }

    /// Replaces a leaf, and returns the index of the entry's first child.
    pub(crate) fn replace(&mut self, leaf: usize, entry: Entry<Dual, Branch, Fix>) -> usize {
        let first = self.entries.len();
        if first > 0 {
            let children = entry.children();
            self.entries[leaf] = (entry, first);
            self.entries.resize_with(first + children, || (Entry::Leaf(Evidence::default()), 0));
        }
        first
    }

    /// Puts a fix above the root, and returns the index that the old root then has.
    pub(crate) fn begin_with(&mut self, fix: Fix) -> usize {
        let moved = self.entries.len();
        if moved > 0 {
            self.entries.push((Entry::Fix(fix), moved));
            self.entries.swap(0, moved);
        }
        moved
    }

    /// The entries in preorder, each with the number of branches above it that have a multiplier.
    pub fn into_preorder(
        self,
        has_multiplier: impl Fn(&Branch) -> bool,
    ) -> impl Iterator<Item = (Entry<Dual, Branch, Fix>, usize)> {
        let mut entries: Vec<_> = self.entries.into_iter().map(Some).collect();
        let mut stack = vec![(0, 0)];
        std::iter::from_fn(move || {
            let (index, above) = stack.pop()?;
            let (entry, first) = entries.get_mut(index)?.take()?;
            let own = usize::from(matches!(&entry, Entry::Branch(it) if has_multiplier(it)));
            stack.extend((first..first + entry.children()).rev().map(|child| (child, above + own)));
            Some((entry, above))
        })
    }
}

impl<Dual, Branch, Fix> Entry<Dual, Branch, Fix> {
    fn children(&self) -> usize {
        match self {
            Self::Leaf(_) => 0,
            Self::Fix(_) => 1,
            Self::Branch(_) => 2,
        }
    }
}
