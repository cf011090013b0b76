//! The tree as a certificate will hold it: each branch and fix, and each leaf with its evidence.

use pmedian_certificate::{self as certificate, StudyNode};
use pmedian_core::geom::Point;
use pmedian_study::{Placement, Study};

use crate::branch::{Branch, Region};
use crate::dual::{Dual, Evidence};
use crate::instance::Instance;
use crate::node::Fix;

#[derive(Clone)]
enum Entry {
    Leaf(Evidence),
    /// Its children are the entries at this index and the next.
    Branch(Branch, usize),
    /// Its child is the entry at this index.
    Fix(Fix, usize),
}

/// What a certificate calls the rows and sites of a study, which may be a zone of a larger one.
pub(crate) struct Names {
    pub(crate) rows: Vec<u32>,
    pub(crate) fixed: Vec<u32>,
    pub(crate) candidates: Vec<u32>,
    /// The number of fixed sites in the certificate's study.
    pub(crate) all_fixed: u32,
}

impl Names {
    pub(crate) fn own(study: &Study) -> Self {
        let all = |count: usize| (0..count as u32).collect();
        Self {
            rows: all(study.weights().len()),
            fixed: all(study.fixed().len()),
            candidates: all(study.candidates().map_or(0, <[_]>::len)),
            all_fixed: study.fixed().len() as u32,
        }
    }

    fn of_candidates(&self, sites: &[u32]) -> Vec<u32> {
        sites.iter().map(|&site| self.candidates[site as usize]).collect()
    }
}

/// Entries that cover every plan; the first is all of them.
#[derive(Clone)]
pub(crate) struct Record {
    /// Empty if no certificate is wanted.
    entries: Vec<Entry>,
}

impl Record {
    pub(crate) fn new(is_kept: bool) -> Self {
        Self { entries: is_kept.then(|| Entry::Leaf(Evidence::default())).into_iter().collect() }
    }

    /// Sets the evidence of a leaf.
    pub(crate) fn close(&mut self, leaf: usize, evidence: &Evidence) {
        self.replace(leaf, 0, |_| Entry::Leaf(evidence.clone()));
    }

    /// Turns a leaf into a fix, and returns its child.
    pub(crate) fn fix(&mut self, leaf: usize, fix: Fix) -> usize {
        self.replace(leaf, 1, |child| Entry::Fix(fix, child))
    }

    /// Turns a leaf into a branch, and returns its first child.
    pub(crate) fn branch(&mut self, leaf: usize, branch: &Branch) -> usize {
        self.replace(leaf, 2, |first| Entry::Branch(branch.clone(), first))
    }

    fn replace(
        &mut self,
        leaf: usize,
        children: usize,
        entry: impl FnOnce(usize) -> Entry,
    ) -> usize {
        let first = self.entries.len();
        if first > 0 {
            self.entries[leaf] = entry(first);
            self.entries.resize_with(first + children, || Entry::Leaf(Evidence::default()));
        }
        first
    }

    /// The tree in preorder, in the study's units and rows.
    pub(crate) fn nodes(mut self, instance: &Instance, names: &Names) -> Vec<StudyNode> {
        let mut nodes = Vec::new();
        let mut stack = if self.entries.is_empty() { Vec::new() } else { vec![(0, 0)] };
        while let Some((index, quotas)) = stack.pop() {
            let dual = |evidence: Evidence| user_dual(instance, &evidence.dual, quotas);
            let entry =
                std::mem::replace(&mut self.entries[index], Entry::Leaf(Evidence::default()));
            nodes.push(match entry {
                Entry::Leaf(evidence) => StudyNode::leaf(dual(evidence)),
                Entry::Fix(fix, child) => {
                    stack.push((child, quotas));
                    StudyNode::fix(
                        dual(fix.evidence),
                        names.of_candidates(&fix.shut),
                        names.of_candidates(&fix.open),
                    )
                }
                Entry::Branch(branch, first) => {
                    let quotas = quotas + usize::from(matches!(branch, Branch::Count(..)));
                    stack.extend([(first + 1, quotas), (first, quotas)]);
                    user_branch(instance, branch, names)
                }
            });
        }
        nodes
    }
}

pub(crate) fn user_dual(instance: &Instance, dual: &Dual, quotas: usize) -> certificate::Dual {
    let mut prices = vec![0.0; instance.study.weights().len()];
    for (&row, price) in instance.points.rows.iter().zip(dual.prices.as_flattened()) {
        prices[row as usize] = price / instance.scale;
    }
    let multiplier = |quota| dual.multipliers.get(quota).map_or(0.0, |mu| mu / instance.scale);
    certificate::Dual::new(prices, (0..quotas).map(multiplier).collect())
        .with_level(dual.level / instance.scale)
        .with_far_price(dual.far_price * instance.study.rate())
        .with_whole(dual.whole || instance.counts_rows)
}

fn user_branch(instance: &Instance, branch: Branch, names: &Names) -> StudyNode {
    let corner = |[x, y]: [f64; 2]| Point::new(x, y);
    match branch {
        Branch::Count(Region::Rectangle(rect), count) => {
            StudyNode::count_in_rectangle(corner(rect.low), corner(rect.high), count)
        }
        Branch::Count(Region::Among(sites), count) => {
            StudyNode::count_among(names.of_candidates(&sites), count)
        }
        Branch::Site(site) => StudyNode::site(names.candidates[site]),
        Branch::Service(point, site) => {
            let site = match site {
                Placement::Fixed(index) => names.fixed[index],
                Placement::Candidate(index) => names.all_fixed + names.candidates[index],
                Placement::Anywhere(_) => unreachable!("rows are packed only among candidates"),
            };
            StudyNode::service(names.rows[instance.points.rows[point] as usize], vec![site])
        }
    }
}
