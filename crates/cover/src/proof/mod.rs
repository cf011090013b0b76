//! The proof that so many sets cannot cover the kept rows: branch and cut, depth first.
//!
//! The relaxation only suggests multipliers. Each bound is then worked out in whole numbers, as the
//! checker will, so no rounding can make it false.

mod branching;
mod constraint;
mod cuts;
mod node;
mod record;
mod relaxation;

use pmedian_certificate::CoverNode;
use pmedian_model::study::geom::SeededRng;

use crate::effort::Effort;
use crate::family::Family;
use constraint::Constraint;
use node::{Node, Solve};
use record::Record;
use relaxation::Point;

/// What a step of the proof comes to.
pub(crate) enum Event {
    /// There is more to do.
    Working,
    /// The root's relaxation has these shares of sets. Rows that they leave short may be added.
    Relaxed(Vec<(u32, f64)>),
    /// These sets cover the kept rows.
    Cover(Vec<u32>),
    Proven(Vec<CoverNode>),
    /// Rounding keeps a node from being settled.
    Stuck,
}

pub(crate) struct Tree {
    /// The most sets that a cover may have.
    count: usize,
    root: Node,
    /// The length of the record when the root was left, if it has been.
    root_length: Option<usize>,
    /// The last is the next.
    open: Vec<Node>,
    solve: Solve,
    record: Record,
    /// The value of the root's present shares, if the caller has just seen them.
    shown: Option<f64>,
}

fn row_constraints(family: &Family) -> Vec<Constraint> {
    (0..).zip(&family.holders).map(|(row, sets)| Constraint::one_of(row, sets)).collect()
}

impl Tree {
    pub(crate) fn new(family: &Family, count: usize) -> Self {
        let (constraints, sets) = (row_constraints(family), family.sets.len());
        let point = Point { shares: vec![0.0; sets], multipliers: vec![0.0; constraints.len()] };
        let root = Node { constraints, is_shut: vec![false; sets], point, values: Vec::new() };
        let (open, record) = (Vec::new(), Record::default());
        Self { count, root, root_length: None, open, solve: Solve::default(), record, shown: None }
    }

    /// Starts again from the root's cuts and point, for a family of the same rows and perhaps more.
    /// The radius may differ, since a cut is only a recipe.
    pub(crate) fn carried_over(
        mut self,
        old: &Family,
        family: &Family,
        effort: &mut Effort,
    ) -> Self {
        let mut tree = Self::new(family, self.count);
        let (root, old_rows) = (&mut tree.root, old.holders.len());
        let Node { constraints, point, values, .. } = self.root;
        self.record.truncate(self.root_length);
        let ids: Vec<u32> = constraints[old_rows..].iter().map(|it| it.id).collect();
        let cuts = self.record.derive(&ids, &root.constraints, family.sets.len(), effort);
        root.constraints.extend(cuts);
        root.point.multipliers[..old_rows].copy_from_slice(&point.multipliers[..old_rows]);
        root.point.multipliers.extend(&point.multipliers[old_rows..]);
        for (rows, share) in old.sets.iter().zip(point.shares).filter(|it| it.1 > 0.0) {
            if !effort.is_stopped()
                && let Some(set) = family.most_like(rows, effort)
            {
                root.point.shares[set as usize] += share;
            }
        }
        root.values = if self.root_length.is_some() { Vec::new() } else { values };
        Self { record: self.record, ..tree }
    }

    /// Solves the next node's relaxation, and then closes it, cuts it or branches.
    pub(crate) fn step(
        &mut self,
        family: &Family,
        rng: &mut SeededRng,
        effort: &mut Effort,
    ) -> Event {
        match self.shown.take().map_or_else(|| self.relax(family, effort), Ok) {
            Ok(value) if self.cut(value, rng, effort) => Event::Working,
            Ok(_) => self.branch(family, effort),
            Err(event) => event,
        }
    }

    /// The value of the next node's relaxation, unless something else comes of solving it.
    fn relax(&mut self, family: &Family, effort: &mut Effort) -> Result<f64, Event> {
        let (count, node) = (self.count, self.open.last_mut().unwrap_or(&mut self.root));
        let (bound, value) = node.solve(count, &mut self.solve, effort).ok_or(Event::Working)?;
        if bound.exceeds(count) {
            self.root_length.get_or_insert(self.record.len());
            self.record.push(CoverNode::Leaf(bound.multipliers));
            self.open.pop();
            return Err(match self.open.is_empty() {
                true => Event::Proven(self.record.clone().finish(family.holders.len())),
                false => Event::Working,
            });
        }
        if let Some(cover) = rounded(family, &node.point.shares, count) {
            return Err(Event::Cover(cover));
        }
        if self.root_length.is_none() {
            self.shown = Some(value);
            let shares = (0..).zip(&node.point.shares).filter(|it| *it.1 > 1e-3);
            return Err(Event::Relaxed(shares.map(|(set, &share)| (set, share.into())).collect()));
        }
        let is_dear =
            |&set: &u32| !node.is_shut[set as usize] && bound.rules_out(set as usize, count);
        let dear: Vec<u32> = (0..family.sets.len() as u32).filter(is_dear).collect();
        if !dear.is_empty() {
            node.shut(&dear);
            self.record.push(CoverNode::Shut(bound.multipliers));
        }
        let has_empty = node.constraints.iter().any(|it| it.terms.is_empty());
        if has_empty { Err(Event::Working) } else { Ok(value) }
    }

    /// Adds a round of cuts to the next node, if that is worth while and there are any.
    fn cut(&mut self, value: f64, rng: &mut SeededRng, effort: &mut Effort) -> bool {
        let node = self.open.last_mut().unwrap_or(&mut self.root);
        node.drop_idle_cuts();
        if !node.is_worth_cutting(value, self.count, self.root_length.is_none()) {
            return false;
        }
        node.values.push(value);
        let cuts = cuts::separate(&node.in_play(effort).0, &node.point.shares, rng, effort);
        let mut scratch = vec![0; node.is_shut.len()];
        for parts in &cuts {
            let parts = parts.iter().map(|&part| &node.constraints[part]);
            effort.add(scratch.len() + parts.clone().map(|it| it.terms.len()).sum::<usize>());
            let id = self.record.push(CoverNode::Cut(parts.clone().map(|it| it.id).collect()));
            let cut = Constraint { id, ..Constraint::halved(parts, &mut scratch) };
            node.add(cut);
        }
        !cuts.is_empty()
    }

    /// Splits the next node in two. The root is only copied, so that more rows can start from it.
    fn branch(&mut self, family: &Family, effort: &mut Effort) -> Event {
        let Some(node) = self.open.last_mut() else {
            self.root_length = Some(self.record.len());
            self.open.push(self.root.clone());
            return Event::Working;
        };
        let Some(sets) = branching::choose(family, node, self.count, effort) else {
            return Event::Stuck;
        };
        node.values.clear();
        let (mut some, mut constraint) = (node.clone(), Constraint::one_of(0, &sets));
        node.shut(&sets);
        constraint.id = self.record.push(CoverNode::Branch(sets));
        some.add(constraint);
        self.open.push(some);
        Event::Working
    }
}

/// The sets with the largest shares, if so many of them are a cover.
fn rounded(family: &Family, shares: &[f32], count: usize) -> Option<Vec<u32>> {
    let mut sets: Vec<u32> = (0..).zip(shares).filter(|it| *it.1 > 0.0).map(|it| it.0).collect();
    sets.sort_by(|&a, &b| shares[b as usize].total_cmp(&shares[a as usize]));
    let mut is_covered = vec![false; family.holders.len()];
    sets.retain(|&set| {
        let rows = family.sets[set as usize].iter();
        rows.filter(|&&row| !std::mem::replace(&mut is_covered[row as usize], true)).count() > 0
    });
    (sets.len() <= count && !is_covered.contains(&false)).then_some(sets)
}
