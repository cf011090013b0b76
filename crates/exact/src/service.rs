//! Who serves whom in a fractional solution.

/// A column with a smaller share is left out.
pub(crate) const LEAST_SHARE: f64 = 0.005;

/// The columns in use, and the points that each serves.
pub(crate) struct Service {
    pub(crate) columns: Vec<InUse>,
    pub(crate) point_count: usize,
}

/// A column with a share.
pub(crate) struct InUse {
    /// Its place in the pool.
    pub(crate) index: usize,
    pub(crate) share: f64,
    /// In the order of the points.
    pub(crate) served: Vec<Served>,
}

/// A point that a column serves. Single precision is enough, since no bound rests on it.
#[derive(Clone, Copy)]
pub(crate) struct Served {
    pub(crate) point: u32,
    /// How much of it, from 0 to 1.
    pub(crate) amount: f32,
    /// What the column would lose by leaving it, in units of τ. It is not below zero.
    pub(crate) surplus: f32,
}

impl Service {
    pub(crate) fn shares(&self) -> Vec<f64> {
        self.columns.iter().map(|column| column.share).collect()
    }
}

impl InUse {
    /// Each point, with its amount and surplus.
    pub(crate) fn points(&self) -> impl Iterator<Item = (usize, f64, f64)> + Clone {
        self.served.iter().map(|it| (it.point as usize, it.amount.into(), it.surplus.into()))
    }
}
