//! A whole map: points and their weights.

use pmedian_geom::{Demand, DemandError, Metric, seeded_rng};

use crate::{Layout, Surface};

/// What kind of map to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MapOptions {
    /// The number of points; the paper's 700 by default.
    pub points: usize,
    /// How the points are scattered.
    pub layout: Layout,
    /// How they are weighted.
    pub surface: Surface,
}

impl Default for MapOptions {
    fn default() -> Self {
        Self { points: 700, layout: Layout::default(), surface: Surface::default() }
    }
}

impl MapOptions {
    /// Sets the number of points.
    pub fn with_points(self, points: usize) -> Self {
        Self { points, ..self }
    }

    /// Sets how the points are scattered.
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Sets how the points are weighted.
    pub fn with_surface(self, surface: Surface) -> Self {
        Self { surface, ..self }
    }
}

/// Generates demand in the unit square. Under one seed, all surfaces have the same points.
///
/// # Errors
/// If the options ask for no points, or for more than [`Demand::MAX_POINTS`].
pub fn generate(options: &MapOptions, seed: u64) -> Result<Demand, DemandError> {
    if options.points > Demand::MAX_POINTS {
        return Err(DemandError::TooManyPoints(options.points));
    }
    let points = options.layout.draw_points(options.points, &mut seeded_rng(seed, &[0]));
    let mut rng = seeded_rng(seed, &[1, options.surface as u64]);
    let weights = points.iter().map(|&at| options.surface.draw_weight(at, &mut rng)).collect();
    Demand::new(Metric::Euclidean, points, weights)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn surfaces_share_their_points() {
        let map = |surface| generate(&MapOptions::default().with_surface(surface), 3).unwrap();
        assert_eq!(map(Surface::Weak).points(), map(Surface::Strong).points());
        assert_ne!(map(Surface::Weak).weights(), map(Surface::Strong).weights());
    }

    /// The variance of quadrat counts over their mean is 1 for uniform points.
    #[test]
    fn only_clustered_maps_are_overdispersed() {
        let dispersion = |layout| {
            let options = MapOptions::default().with_layout(layout).with_points(4000);
            let mut counts = [[0.0_f64; 20]; 20];
            for point in generate(&options, 5).unwrap().points() {
                assert!(point.x >= 0.0 && point.y >= 0.0);
                counts[(point.x * 20.0) as usize][(point.y * 20.0) as usize] += 1.0;
            }
            counts.as_flattened().iter().map(|count| (count - 10.0).powi(2)).sum::<f64>() / 4000.0
        };
        assert!((dispersion(Layout::Uniform) - 1.0).abs() < 0.25);
        assert!(dispersion(Layout::Clustered) > 5.0);
    }

    #[test]
    fn impossible_sizes_are_refused() {
        let sized = |points| generate(&MapOptions::default().with_points(points), 1);
        assert_eq!(sized(0), Err(DemandError::Empty));
        assert_eq!(sized(usize::MAX), Err(DemandError::TooManyPoints(usize::MAX)));
    }
}
