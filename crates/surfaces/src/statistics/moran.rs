//! Moran's I, with row-standardised weights on the k nearest neighbours.

use pmedian_geom::Demand;

use super::Neighbours;

/// The spatial autocorrelation of the weights: near 0 for none, and near 1 for a smooth surface.
///
/// There is no value on the sphere, if all the weights are equal, or unless `neighbours` is from 1
/// to the number of other points.
///
/// ```
/// use pmedian_surfaces::{MapOptions, Surface, generate, morans_i};
///
/// let demand = generate(&MapOptions::default().with_surface(Surface::Strong), 1)?;
/// assert!(morans_i(&demand, 8).unwrap() > 0.9);
/// # Ok::<(), pmedian_surfaces::geom::DemandError>(())
/// ```
pub fn morans_i(demand: &Demand, neighbours: usize) -> Option<f64> {
    let weights = demand.weights();
    if !(1..weights.len()).contains(&neighbours) || weights.iter().all(|&w| w == weights[0]) {
        return None;
    }
    let index = Neighbours::new(demand)?;
    let mean = demand.total_weight() / weights.len() as f64;
    let (mut products, mut squares) = (0.0, 0.0);
    for (own, &point) in demand.points().iter().enumerate() {
        let others = index.of(point).filter(|&other| other != own).take(neighbours);
        let lag = others.map(|other| weights[other] - mean).sum::<f64>() / neighbours as f64;
        let deviation = weights[own] - mean;
        products += deviation * lag;
        squares += deviation * deviation;
    }
    Some(products / squares)
}
