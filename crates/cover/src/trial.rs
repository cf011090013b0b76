//! One radius: can the new facilities reach every row within it?
//!
//! A few rows decide that, so only those are kept. Whenever they are covered, in whole or by the
//! relaxation, the rows that are then left short join them.

use pmedian_certificate::{CoverNode, CoverProof};
use pmedian_model::study::geom::SeededRng;

use crate::effort::Effort;
use crate::family::Family;
use crate::ground::{Ground, Spot};
use crate::plan::Sites;
use crate::proof::{Event, Tree};
use crate::weighting::Weighting;

/// The times that the facilities of a cover move to the middle of their rows.
const CENTRINGS: usize = 4;

pub(crate) enum Verdict {
    /// The effort ran out.
    Open,
    Covered,
    Impossible(CoverProof),
    /// Rounding hides the answer.
    Stuck,
}

pub(crate) struct Trial {
    pub(crate) radius: f64,
    pub(crate) kept: Vec<u32>,
    family: Family,
    search: Weighting,
    /// The step of the search at which the proof has its next turn, if there is to be a proof.
    search_until: Option<u64>,
    tree: Option<Tree>,
    rng: SeededRng,
    pub(crate) work: u64,
}

impl Trial {
    /// Starts from these rows and sites, and from the cuts of an earlier trial that kept those rows.
    /// Gives up if the monitor stops the work.
    pub(crate) fn new(
        ground: &Ground,
        (radius, proves): (f64, bool),
        (rows, earlier): (&[u32], Option<Self>),
        start: &Sites,
        rng: SeededRng,
        effort: &mut Effort,
    ) -> Option<Self> {
        let mut kept = rows.to_vec();
        kept.retain(|&row| ground.key_to_fixed(row) >= radius);
        let family = ground.family(radius, &kept, effort)?;
        let served = ground.reached(&start.spots, radius, &kept, effort);
        let search = search_from(ground, &family, served.iter(), &[], effort);
        let search_until = proves.then(|| first_steps(ground));
        let earlier =
            earlier.filter(|it| it.kept == kept).and_then(|it| Some((it.tree?, it.family)));
        let tree = earlier.map(|(tree, old)| tree.carried_over(&old, &family, effort));
        Some(Self { radius, kept, family, search, search_until, tree, rng, work: 0 })
    }

    /// The steps of the search since it last covered the kept rows.
    pub(crate) fn barren_steps(&self) -> u64 {
        self.search.steps
    }

    /// Works for a turn, and improves `best` with any better plan that it meets.
    pub(crate) fn run(
        &mut self,
        ground: &Ground,
        best: &mut Sites,
        effort: &mut Effort,
    ) -> Verdict {
        let before = effort.done;
        let mut verdict = Verdict::Open;
        while matches!(verdict, Verdict::Open) && !effort.is_spent() {
            verdict = self.step(ground, best, effort);
        }
        self.work += effort.done - before;
        verdict
    }

    fn step(&mut self, ground: &Ground, best: &mut Sites, effort: &mut Effort) -> Verdict {
        if let Some(row) = self.family.holders.iter().position(Vec::is_empty) {
            let nodes =
                vec![CoverNode::Leaf(vec![(0, (ground.new as u64 + 1) * CoverProof::UNIT)])];
            return Verdict::Impossible(CoverProof {
                rows: vec![self.kept[row]],
                sets: vec![],
                nodes,
            });
        }
        let until = self.search_until.unwrap_or(u64::MAX);
        if self.search.covers(&self.family, until, &mut self.rng, effort) {
            let open = self.search.open().to_vec();
            return self.try_cover(ground, &open, best, effort);
        }
        if self.search.steps < until {
            return Verdict::Open;
        }
        let tree = self.tree.get_or_insert_with(|| Tree::new(&self.family, ground.new));
        let before = effort.done;
        let event = tree.step(&self.family, &mut self.rng, effort);
        // The search goes on beside the proof, with about a tenth of the work.
        let entries: usize = self.family.sets.iter().map(Vec::len).sum();
        let step = 3 * entries * entries / (self.kept.len() * self.family.sets.len()) + 200;
        self.search_until = Some(until + (effort.done - before) / (10 * step as u64));
        match event {
            Event::Working => Verdict::Open,
            Event::Stuck => Verdict::Stuck,
            Event::Cover(sets) => self.try_cover(ground, &sets, best, effort),
            Event::Proven(nodes) => {
                let (rows, sets) = (self.kept.clone(), self.family.sets.clone());
                Verdict::Impossible(CoverProof { rows, sets, nodes })
            }
            Event::Relaxed(shares) => {
                let sites = shares.iter().map(|&(set, share)| (self.centre(ground, set), share));
                let mut short = ground.short_rows(sites, self.radius, effort);
                short.sort_by(|a, b| a.share.total_cmp(&b.share));
                let mut rows = self.unkept(short.iter().map(|it| it.row));
                // Each row makes the sets more, and a few more rows are not worth finding them again.
                rows.truncate(10 + self.kept.len() / 7);
                if 50 * rows.len() > self.kept.len() {
                    let open = self.search.open().to_vec();
                    self.keep(ground, &rows, &open, effort);
                    self.search_until = Some(0);
                }
                Verdict::Open
            }
        }
    }

    /// A site in the middle of a set, which is the likeliest to reach the rows that are not kept.
    fn centre(&self, ground: &Ground, set: u32) -> Spot {
        let spot = self.family.spots[set as usize];
        let rows = self.family.sets[set as usize].iter().map(|&row| self.kept[row as usize]);
        match ground.model.straight() {
            Some(_) => ground.centred(Some(spot), &rows.collect::<Vec<_>>()).unwrap_or(spot),
            None => spot,
        }
    }

    /// Measures a cover of the kept rows on all of them.
    fn try_cover(
        &mut self,
        ground: &Ground,
        sets: &[u32],
        best: &mut Sites,
        effort: &mut Effort,
    ) -> Verdict {
        let mut spots: Vec<Spot> =
            sets.iter().map(|&set| self.family.spots[set as usize]).collect();
        let mut served: Vec<Vec<u32>> =
            sets.iter().map(|&set| self.family.sets[set as usize].clone()).collect();
        // Each facility moves to the middle of its rows, and each row to its nearest facility.
        for round in 0..CENTRINGS {
            let mut nearest = vec![(f64::INFINITY, 0); self.kept.len()];
            for (facility, &set) in sets.iter().enumerate() {
                let rows: Vec<u32> =
                    served[facility].drain(..).map(|row| self.kept[row as usize]).collect();
                if round == 0 || ground.model.straight().is_some() {
                    spots[facility] =
                        ground.centred(Some(spots[facility]), &rows).unwrap_or(spots[facility]);
                }
                for &row in &self.family.sets[set as usize] {
                    let key = ground.key(spots[facility], self.kept[row as usize]);
                    if key < nearest[row as usize].0 {
                        nearest[row as usize] = (key, facility);
                    }
                }
                effort.add(200 * rows.len());
            }
            (0..).zip(nearest).for_each(|(row, (_, facility))| served[facility].push(row));
        }
        let (sites, far) = Sites::measured(ground, spots, self.radius, effort);
        best.improve(sites);
        let rows = self.unkept(far.iter().map(|it| it.row));
        if best.longest < self.radius {
            return Verdict::Covered;
        } else if rows.is_empty() {
            return Verdict::Stuck;
        }
        self.keep(ground, &rows, sets, effort);
        self.search_until = self.search_until.map(|_| first_steps(ground));
        Verdict::Open
    }

    fn unkept(&self, rows: impl Iterator<Item = u32>) -> Vec<u32> {
        let kept: std::collections::HashSet<u32> = self.kept.iter().copied().collect();
        rows.filter(|row| !kept.contains(row)).collect()
    }

    /// Keeps these rows too, and lets the search go on from these sets.
    fn keep(&mut self, ground: &Ground, rows: &[u32], open: &[u32], effort: &mut Effort) {
        let kept = [&self.kept, rows].concat();
        let Some(family) = ground.family(self.radius, &kept, effort) else { return };
        let old = std::mem::replace(&mut self.family, family);
        let served = open.iter().map(|&set| &old.sets[set as usize]);
        self.search = search_from(ground, &self.family, served, &self.search.weights(), effort);
        self.tree = self.tree.take().map(|tree| tree.carried_over(&old, &self.family, effort));
        self.kept = kept;
    }
}

/// The search has this many steps before the proof starts.
fn first_steps(ground: &Ground) -> u64 {
    50 + 3 * ground.new as u64
}

/// A search from the sets that are most like these lists of rows.
fn search_from<'a>(
    ground: &Ground,
    family: &Family,
    served: impl Iterator<Item = &'a Vec<u32>>,
    weights: &[i64],
    effort: &mut Effort,
) -> Weighting {
    let start: Vec<u32> = served.filter_map(|rows| family.most_like(rows, effort)).collect();
    Weighting::new(family, &start, ground.new, weights)
}
