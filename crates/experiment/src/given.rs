//! The experiment on demand that is given, in place of the generated maps.

use std::collections::HashSet;

use pmedian_geom::{Demand, Point, derive_seed};
use pmedian_surfaces::{Layout, Surface};

use crate::candidates::key;
use crate::config::PAPERS_THRESHOLD;
use crate::maps::named_seed;
use crate::sampler::Sampler;
use crate::threshold::critical_distance_in;
use crate::{Config, Error, Experiment, MapId, Region};

impl Experiment {
    /// The experiment on your own demand, in the plane or on the sphere.
    ///
    /// Points of no weight are left out, and the [`Region`] is the least box around the rest. The
    /// settings are fitted to the demand, as [`Self::config`] shows:
    ///
    /// - Those that describe generated maps have no effect.
    /// - A p is dropped unless every sample has more than p points.
    /// - The paper's threshold, which belongs to the unit square, gives way to the distance within
    ///   which 2.5 % of random pairs of points in the region lie. Any other threshold is kept.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or no p is left.
    pub fn on_demand(config: Config, demand: &Demand) -> Result<Self, Error> {
        config.check()?;
        let rows = demand.points().iter().zip(demand.weights());
        let rows = rows.filter(|&(_, &weight)| weight > 0.0).map(|(at, &w)| [at.x, at.y, w]);
        let demand = Demand::from_rows(demand.metric(), rows).map_err(Error::solver)?;
        let region = Region::around(&demand);
        let map =
            MapId { layout: Layout::Uniform, number: 1, surface: Surface::Random, is_given: true };
        let mut config = Config {
            demand: Some(digest(&demand)),
            layouts: vec![map.layout],
            maps: 1,
            points: demand.points().len(),
            filled_strata: Vec::new(),
            surfaces: vec![map.surface],
            p: feasible_p(&config, &demand, region)?,
            ..config
        };
        if config.threshold == PAPERS_THRESHOLD {
            config.threshold =
                critical_distance_in(region, &demand, config.threshold_pairs, config.seed)?;
        }
        config.check()?;
        Ok(Self {
            config,
            region,
            maps: vec![(map, demand)],
            methods: Vec::new(),
            distances: None,
            prover: None,
        })
    }
}

/// The values of p for which a sample is still a problem to solve.
fn feasible_p(config: &Config, demand: &Demand, region: Region) -> Result<Vec<usize>, Error> {
    let places = demand.points().iter().copied().map(key).collect::<HashSet<_>>().len();
    let mut values = config.p.clone();
    for design in config.designs() {
        let drawn = Sampler::new(demand, region, design).size().min(places);
        values.retain(|&p| p < drawn);
        if values.is_empty() {
            let problem = format!(
                "has {}, which draws only {drawn} of this demand's {places} places, but a sample \
                 needs more than p; choose other `strata` or a smaller `p`",
                design.sampling
            );
            return Err(Error::setting("strata", problem));
        }
    }
    Ok(values)
}

/// A hash by which checkpoints of other demand are told apart.
fn digest(demand: &Demand) -> String {
    let rows = demand.points().iter().zip(demand.weights());
    let bits: Vec<u64> = rows.flat_map(|(at, &w)| [at.x, at.y, w]).map(f64::to_bits).collect();
    let unit = demand.metric().distance(Point::new(0.0, 0.0), Point::new(1.0, 0.0));
    format!("{:016x}", derive_seed(named_seed(unit.to_bits(), demand.metric().name()), &bits))
}
