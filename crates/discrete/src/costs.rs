//! The problem, a solution, and what can be wrong with them.

/// What it costs to serve each point from each candidate: usually its weight times a distance.
#[derive(Clone, Debug, PartialEq)]
pub struct Costs {
    points: usize,
    /// One candidate after another.
    values: Vec<f64>,
}

/// Some candidates, with what they cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// Their indices, in ascending order.
    pub sites: Vec<usize>,
    /// The cost of serving each point from the cheapest of them.
    pub cost: f64,
    /// About how many costs were read to find them. Unlike a time, it is the same on any machine.
    pub work: u64,
}

/// Why a heuristic cannot be run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The table would be empty, or too large.
    #[error(
        "{points} points and {candidates} candidates must make from 1 to {} pairs",
        Costs::MOST_PAIRS
    )]
    Size {
        /// The number of points.
        points: usize,
        /// The number of candidates.
        candidates: usize,
    },
    /// A cost is out of range.
    #[error("point {point} costs {cost:?} at candidate {candidate}, but must cost from 0 to 1e250")]
    Cost {
        /// The index of the point.
        point: usize,
        /// The index of the candidate.
        candidate: usize,
        /// The cost.
        cost: f64,
    },
    /// No sites are asked for, or more than there are candidates.
    #[error("p is {p}, but must be from 1 to the {candidates} candidates")]
    Count {
        /// The number of sites.
        p: usize,
        /// The number of candidates.
        candidates: usize,
    },
    /// A list of sites has this index, which is out of range or is there twice.
    #[error("site {0} is no candidate, or is listed twice")]
    Site(usize),
    /// No restart is asked for.
    #[error("there must be at least one restart")]
    Restarts,
}

impl Costs {
    /// The most pairs of a point and a candidate, which take 2 GB.
    pub const MOST_PAIRS: usize = 250_000_000;

    /// The table of `cost(point, candidate)`. A pair that cannot be served needs a high cost.
    ///
    /// # Errors
    /// If there are no pairs or too many, or a cost is negative, above 1e250 or no number.
    pub fn new(
        points: usize,
        candidates: usize,
        cost: impl Fn(usize, usize) -> f64,
    ) -> Result<Self, Error> {
        if !(1..=Self::MOST_PAIRS).contains(&points.saturating_mul(candidates)) {
            return Err(Error::Size { points, candidates });
        }
        let mut values = Vec::with_capacity(points * candidates);
        for candidate in 0..candidates {
            values.extend((0..points).map(|point| cost(point, candidate)));
        }
        match values.iter().position(|value| !(0.0..=1e250).contains(value)) {
            Some(at) => {
                Err(Error::Cost { point: at % points, candidate: at / points, cost: values[at] })
            }
            None => Ok(Self { points, values }),
        }
    }

    /// The number of points.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The number of candidates.
    pub fn candidates(&self) -> usize {
        self.values.len() / self.points
    }

    /// The cost of each point at a candidate.
    ///
    /// # Panics
    /// If there is no such candidate.
    pub fn at(&self, candidate: usize) -> &[f64] {
        &self.values[candidate * self.points..][..self.points]
    }

    /// These sites, with their cost.
    ///
    /// # Errors
    /// If there are none, or one is no candidate or is listed twice.
    pub fn evaluate(&self, sites: &[usize]) -> Result<Selection, Error> {
        self.check(sites)?;
        Ok(self.select(sites.to_vec(), 0))
    }

    pub(crate) fn select(&self, mut sites: Vec<usize>, work_so_far: u64) -> Selection {
        sites.sort_unstable();
        let mut least = self.at(sites[0]).to_vec();
        for &site in &sites[1..] {
            for (least, &cost) in least.iter_mut().zip(self.at(site)) {
                *least = if cost < *least { cost } else { *least };
            }
        }
        Selection { cost: least.iter().sum(), work: work_so_far + self.reads(sites.len()), sites }
    }

    /// The work of reading every cost at so many candidates.
    pub(crate) fn reads(&self, candidates: usize) -> u64 {
        (self.points * candidates) as u64
    }

    /// The table of these candidates alone, in this order.
    pub(crate) fn of(&self, candidates: &[usize]) -> Self {
        let columns: Vec<_> = candidates.iter().map(|&candidate| self.at(candidate)).collect();
        Self { points: self.points, values: columns.concat() }
    }

    pub(crate) fn check_count(&self, p: usize) -> Result<(), Error> {
        let candidates = self.candidates();
        if (1..=candidates).contains(&p) { Ok(()) } else { Err(Error::Count { p, candidates }) }
    }

    pub(crate) fn check(&self, sites: &[usize]) -> Result<(), Error> {
        let mut is_listed = vec![false; self.candidates()];
        for &site in sites {
            match is_listed.get_mut(site) {
                Some(is_listed @ false) => *is_listed = true,
                _ => return Err(Error::Site(site)),
            }
        }
        self.check_count(sites.len())
    }
}
