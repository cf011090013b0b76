//! Where the gap between a set of sites and the bound lies.
//!
//! That gap is a sum of breaches of complementary slackness: a point that pays more than its price,
//! or earns for two sites, and a site that is open at a loss or shut at a profit.

use pmedian_core::Quad;
use pmedian_study::Placement;

use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;

/// A point that is not served for this many times its price counts as paying that.
const DEAREST: f64 = 4.0;

/// Each point's part of the gap, where no site has a capacity and there is no service level.
///
/// The `open` candidates come in groups, in each of which a point earns at most once. A site's own
/// part, its `loss`, is laid on the points that it earns from.
pub(crate) fn by_point(
    instance: &Instance,
    prices: &[Quad],
    open: &[Vec<usize>],
    loss: impl Fn(usize, f64) -> f64,
) -> Vec<f64> {
    let (flat, most) = (prices.as_flattened(), instance.price_limits.as_flattened());
    let mean = flat.iter().sum::<f64>() / instance.points.len() as f64;
    let limits =
        instance.points.quads(|point| (DEAREST * flat[point]).max(0.1 * mean).min(most[point]));
    let (linker, mut links) = (Linker::new(instance, &limits, &[]), Links::default());
    let mut paid = limits.as_flattened().to_vec();
    let mut slack = vec![0.0; flat.len()];
    // For each point, the last group that earned from it, and how much.
    let mut earned = vec![(usize::MAX, 0.0); flat.len()];
    for (group, sites) in open.iter().enumerate() {
        for &site in sites {
            linker.link(Placement::Candidate(site), &mut links);
            links.iter().for_each(|(point, cost)| paid[point] = paid[point].min(cost));
            let gain: f64 = links.surpluses(prices).map(|(_, surplus)| surplus).sum();
            let loss = loss(site, gain);
            for (point, surplus) in links.surpluses(prices) {
                let before = if earned[point].0 == group { earned[point].1 } else { 0.0 };
                earned[point] = (group, surplus.max(before));
                slack[point] += (surplus - before).max(0.0) + loss * surplus / gain;
            }
        }
    }
    slack
        .iter_mut()
        .zip(paid.iter().zip(flat))
        .for_each(|(slack, (paid, price))| *slack += paid - price);
    slack
}
