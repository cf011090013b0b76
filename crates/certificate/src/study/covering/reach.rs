//! The listed sets leave out nothing that a facility can reach.

use std::collections::VecDeque;

use pmedian_geom::{Metric, Point};
use pmedian_study::{Distances, Study};
use rayon::prelude::*;

use super::proof::CoverProof;
use crate::Rejection;
use crate::cells::cell_of;
use crate::rounding::mul_down;
use crate::space::{Space, Span};
use crate::study::areas::{self, Ground};
use crate::study::balls::Balls;
use crate::study::distances::{Pairs, site};
use crate::study::sketch::factor;

/// The visits to a row that the search of the map may take: so many, and so many for each set.
const WORK: [usize; 2] = [2_000_000_000, 200_000];
/// Cells are taken depth first for this many halvings, which saves memory. Below that they are taken
/// in order of size, or the search would follow the edge of a faulty region and never enter it.
const DEPTH_FIRST: u32 = 12;

/// A facility reaches the rows that are nearer than the radius.
pub(super) struct Reach<'a, S> {
    space: &'a S,
    study: &'a Study,
    proof: &'a CoverProof,
    radius: f64,
    /// For each row, the sets that hold it.
    pub(super) holders: Vec<Vec<u32>>,
    /// The same as bits, in words of 64 sets: the number of the first word, and the words.
    bits: Vec<(usize, Vec<u64>)>,
}

impl<'a, S: Space> Reach<'a, S> {
    pub(super) fn new(
        space: &'a S,
        study: &'a Study,
        proof: &'a CoverProof,
        radius: f64,
    ) -> Result<Self, Rejection> {
        let mut is_listed = vec![false; study.weights().len()];
        for row in proof.rows.iter().map(|&row| row as usize) {
            let is_new = is_listed.get_mut(row).is_some_and(|it| !std::mem::replace(it, true));
            if !is_new || !study.has_demand(row) {
                let fault = format!("row {} has no demand, or is listed twice", row + 1);
                return Err(Rejection::Cover(fault));
            }
        }
        let mut holders = vec![Vec::new(); proof.rows.len()];
        for (set, places) in (0..).zip(&proof.sets) {
            let is_within = places.last().is_none_or(|&last| (last as usize) < holders.len());
            if !is_within || !places.is_sorted_by(|a, b| a < b) {
                let fault = format!("set {} is no ascending list of the rows' places", set + 1);
                return Err(Rejection::Cover(fault));
            }
            places.iter().for_each(|&place| holders[place as usize].push(set));
        }
        let as_bits = |sets: &Vec<u32>| {
            let (first, mut words) = (sets.first().map_or(0, |&set| set as usize / 64), Vec::new());
            for set in sets.iter().map(|&set| set as usize) {
                words.resize(set / 64 - first + 1, 0);
                words[set / 64 - first] |= 1 << (set % 64);
            }
            (first, words)
        };
        let bits = holders.iter().map(as_bits).collect();
        Ok(Self { space, study, proof, radius, holders, bits })
    }

    /// Checks the fixed sites and, if there are new facilities, every site that they may take.
    pub(super) fn check(&self, has_new: bool, ground: Option<&Ground>) -> Result<(), Rejection> {
        let fixed = self.study.fixed().len();
        let candidates = self.study.candidates().filter(|_| has_new).map_or(0, <[_]>::len);
        let reached = self.reached();
        let fault = |number: usize| match (number.checked_sub(fixed), reached(number)) {
            (None, places) => places.first().map(|&place| {
                let row = self.proof.rows[place as usize] + 1;
                format!("fixed site {} reaches row {row}", number + 1)
            }),
            (Some(candidate), _)
                if self.study.barred_candidates().binary_search(&candidate).is_ok() =>
            {
                None
            }
            (Some(candidate), places) => (!self.is_listed(&places))
                .then(|| format!("no set has all that candidate {} reaches", candidate + 1)),
        };
        if let Some(fault) = (0..fixed + candidates).into_par_iter().find_map_first(fault) {
            return Err(Rejection::Cover(fault));
        }
        if has_new && self.study.candidates().is_none() { self.anywhere(ground) } else { Ok(()) }
    }

    fn is_listed(&self, places: &[u32]) -> bool {
        let lists = places.iter().map(|&place| &self.bits[place as usize]);
        let start = lists.clone().map(|(first, _)| *first).max();
        let end = lists.clone().map(|(first, words)| first + words.len()).min();
        let is_shared = |word: usize| {
            let mut words = lists.clone().map(|(first, words)| words[word - first]);
            words.try_fold(u64::MAX, |all, bits| Some(all & bits).filter(|&it| it != 0)).is_some()
        };
        start.zip(end).is_none_or(|(start, end)| (start..end).any(is_shared))
    }

    fn points(&self) -> Vec<Point> {
        let all = self.study.demand().map_or(&[][..], |demand| demand.points());
        self.proof.rows.iter().map(|&row| all[row as usize]).collect()
    }

    /// Whether a straight distance may be within the radius, given no more than its true length.
    fn may_reach(&self, at_least: f64) -> bool {
        mul_down(factor(self.study), at_least) < self.radius
    }

    /// The places that the site of a number may reach.
    fn reached(&self) -> Box<dyn Fn(usize) -> Vec<u32> + Sync + '_> {
        let (study, rows) = (self.study, &self.proof.rows);
        if !matches!(study.distances(), Distances::Straight(_)) {
            let (mut radii, mut places) = (vec![-1.0; study.weights().len()], Vec::new());
            places.resize(radii.len(), 0);
            for (place, &row) in (0..).zip(rows) {
                (radii[row as usize], places[row as usize]) = (self.radius.next_down(), place);
            }
            let pairs = Pairs::new(self.space, study, &radii);
            return Box::new(move |number| {
                let mut found = Vec::new();
                pairs.visit(number, &[], |row, _| found.push(places[row]));
                found
            });
        }
        let balls = Balls::new(self.space, &self.points());
        let radii =
            balls.radii(|_| 1.001 * (self.radius + f64::from(study.rounds_down())) / factor(study));
        Box::new(move |number| {
            let mut found = Vec::new();
            let position = site(study, number).position.unwrap_or_default();
            balls.visit(position, &radii, |place, distance| {
                let is_near = match study.rounds_down() {
                    true => (factor(study) * distance).floor() < self.radius,
                    false => self.may_reach(self.space.at_least(distance)),
                };
                found.extend(is_near.then_some(place as u32));
            });
            found
        })
    }

    /// Halves cells until the rows that each may reach lie in one set. In the plane, a facility
    /// outside the box around the rows and the areas does as well when it moves onto it.
    fn anywhere(&self, ground: Option<&Ground>) -> Result<(), Rejection> {
        let (space, points) = (self.space, self.points());
        let domain = match self.study.demand() {
            Some(demand) if demand.metric() != Metric::Euclidean => Some(space.domain(demand)),
            _ => areas::around(self.study, points.iter().copied()),
        };
        let places: Vec<S::Place> = points.into_iter().map(|point| space.place(point)).collect();
        let all: Vec<u32> = (0..places.len() as u32).collect();
        let mut fine = VecDeque::new();
        let mut coarse = VecDeque::from_iter(domain.map(|domain| (cell_of(domain), all, 0)));
        let mut work_left = WORK[0] + WORK[1] * self.proof.sets.len();
        while let Some((cell, mut near, depth)) = fine.pop_front().or_else(|| coarse.pop_back()) {
            let (floors, before) = (space.floors(cell), near.len());
            near.retain(|&place| {
                let corners = floors(places[place as usize]).corners;
                corners.into_iter().any(|floor| self.may_reach(floor))
            });
            if self.is_listed(&near) {
                continue;
            }
            if let Some(ground) = ground {
                let Some(part) = ground.part_of(space, cell) else { continue };
                let mut from_part = near.clone();
                from_part.retain(|&place| {
                    let negated = floors(places[place as usize]).corners.map(|floor| -floor);
                    self.may_reach(-part.ceiling(negated))
                });
                if self.is_listed(&from_part) {
                    continue;
                }
            }
            let [x, y] = cell.map(|span| span.base + span.middle());
            let site = ground.map_or(Some(Point::new(x, y)), |ground| ground.site_in(cell));
            if let Some(site @ Point { x, y }) = site {
                let (site, mut surely) = (space.place(site), near.clone());
                surely.retain(|&place| {
                    let distance = space.distance(places[place as usize], site);
                    factor(self.study) * (distance + space.error(distance)) < self.radius
                });
                if !self.is_listed(&surely) {
                    let fault = format!("no set has all that a site at ({x:?}, {y:?}) reaches");
                    return Err(Rejection::Cover(fault));
                }
            }
            let (axis, span) = space.longer_side(cell);
            let (middle, undecided) = (span.middle(), Rejection::Undecided { node: 0 });
            let left = work_left.checked_sub(50 + before);
            work_left =
                left.filter(|_| span.low < middle && middle < span.high).ok_or(undecided)?;
            for half in [Span { high: middle, ..span }, Span { low: middle, ..span }] {
                let mut cell = cell;
                cell[axis] = half;
                let list = if depth < DEPTH_FIRST { &mut coarse } else { &mut fine };
                list.push_back((cell, near.clone(), depth + 1));
            }
        }
        Ok(())
    }
}
