//! The scales that the master and the pool work to.

use crate::dual::Instance;

/// The smoothing at the start, and the most that there ever is.
pub(crate) const FIRST_EPSILON: f64 = 0.01;
/// Below this, smoothing is lost in rounding.
pub(crate) const LEAST_EPSILON: f64 = 1e-12;

/// How much the bound is smoothed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smoothing {
    /// Roughly the relative error that it brings.
    pub(crate) epsilon: f64,
    /// The difference in value at which sites get clearly different shares.
    pub(crate) tau: f64,
    /// About how much of the bound it hides: τ for each site.
    pub(crate) blur: f64,
    /// About what one site fewer would cost, and how far a point is from a site not on it.
    pub(crate) site_cost: f64,
    pub(crate) mean_distance: f64,
}

impl Smoothing {
    pub(crate) fn new<const D: usize>(instance: &Instance<D>, cost: f64, epsilon: f64) -> Self {
        let (cloud, site_cost) = (instance.cloud, instance.site_cost(cost));
        let mean_distance = cost / cloud.total_weight() * cloud.len() as f64 / instance.left_over();
        let tau = epsilon * site_cost;
        Self { epsilon, tau, blur: instance.sites as f64 * tau, site_cost, mean_distance }
    }
}
