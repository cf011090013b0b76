//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008), with which local gaps add.
//!
//! Of 2k + 1 points, at most k pairs can each share a facility. So a site may be charged a *toll*
//! for each pair that it serves, if k tolls come off the bound. Half facilities that overlap in an
//! odd cycle pay more than k, so the bound rises. `docs/method.md` has the proof.

mod overlaps;
mod separate;
#[cfg(test)]
mod tests;

pub(crate) use separate::separate;

/// The most points in a cut.
pub(crate) const MOST_POINTS: usize = 7;
/// A cut is dropped when its toll is under this many τ, this many times in a row. The master
/// keeps every toll at τ or more.
const IDLE_TOLL: f64 = 1.2;
const PATIENCE: u8 = 2;

/// A point, and the part of its weight and price that a cut has.
pub(crate) type Member = (u32, f64);

/// An odd set of points, and the toll on each pair of them.
///
/// Cuts that share a point divide it: its parts add up to 1. Each cut is then priced on its own.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub(crate) members: Vec<Member>,
    pub(crate) toll: f64,
    times_idle: u8,
}

impl Cut {
    pub(crate) fn new(members: Vec<Member>, toll: f64) -> Self {
        Self { members, toll, times_idle: 0 }
    }

    /// The most pairs that a solution can serve.
    pub(crate) fn pairs(&self) -> f64 {
        (self.members.len() / 2) as f64
    }
}

/// What a site gains from a cut's points with these surpluses, none below zero. It takes the best
/// point free, and each next pair that is worth the toll.
#[inline]
pub(crate) fn gain(surpluses: &mut [f64], toll: f64) -> f64 {
    match *surpluses {
        [] => 0.0,
        [a] => a,
        [a, b] => a.max(b).max(a + b - toll),
        [a, b, c] => a.max(b).max(c).max(a + b + c - toll),
        _ => {
            surpluses.sort_unstable_by(|a, b| b.total_cmp(a));
            let pairs = surpluses[1..].chunks(2).map(|pair| pair.iter().sum::<f64>());
            surpluses[0] + pairs.map(|pair| (pair - toll).max(0.0)).sum::<f64>()
        }
    }
}

/// What a toll takes off the sum of these surpluses.
pub(crate) fn loss(surpluses: impl ExactSizeIterator<Item = f64>, toll: f64) -> f64 {
    let mut room = [0.0; MOST_POINTS];
    let terms = &mut room[..surpluses.len()];
    terms.iter_mut().zip(surpluses).for_each(|(term, surplus)| *term = surplus);
    terms.iter().sum::<f64>() - gain(terms, toll)
}

/// Drops the idle cuts and adds new ones, no two of which share a point.
pub(crate) fn refresh(cuts: &mut Vec<Cut>, mut new: Vec<Cut>, tau: f64, point_count: usize) {
    cuts.retain_mut(|cut| {
        cut.times_idle = if cut.toll < IDLE_TOLL * tau { cut.times_idle + 1 } else { 0 };
        cut.times_idle < PATIENCE
    });
    let (mut held, mut taken) = (vec![0.0; point_count], vec![0.0; point_count]);
    for &(point, part) in cuts.iter().flat_map(|cut| &cut.members) {
        held[point as usize] += part;
    }
    for (point, part) in new.iter_mut().flat_map(|cut| &mut cut.members) {
        if held[*point as usize] == 0.0 {
            *part = 1.0;
        }
        taken[*point as usize] = *part;
    }
    // The old cuts share what is left of a point as they did before.
    for (point, part) in cuts.iter_mut().flat_map(|cut| &mut cut.members) {
        *part *= (1.0 - taken[*point as usize]) / held[*point as usize];
    }
    cuts.extend(new);
}

/// The cuts that each point is in.
#[derive(Default)]
pub(crate) struct Memberships {
    /// Point `i` has `entries[starts[i]..starts[i + 1]]`. It is empty if there are no cuts.
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
}

impl Memberships {
    pub(crate) fn of(cuts: &[Cut], point_count: usize) -> Self {
        if cuts.is_empty() {
            return Self::default();
        }
        let mut all = Vec::new();
        let mut starts = vec![0; point_count + 1];
        for (cut, index) in cuts.iter().zip(0..) {
            for &(point, part) in &cut.members {
                all.push((point, (index, part)));
                starts[point as usize + 1] += 1;
            }
        }
        (0..point_count).for_each(|point| starts[point + 1] += starts[point]);
        all.sort_by_key(|&(point, _)| point);
        Self { starts, entries: all.into_iter().map(|(_, entry)| entry).collect() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The index of each cut of a point, with the point's part there.
    #[inline]
    pub(crate) fn of_point(&self, point: usize) -> &[(u32, f64)] {
        match self.starts.get(point..point + 2) {
            Some(&[start, end]) => &self.entries[start as usize..end as usize],
            _ => &[],
        }
    }
}
