//! The claims about a plan's flows from the sources.

use pmedian_study::Study;

use super::certificate::Facility;
use super::distances::Origin;
use super::supply::Supply;
use crate::space::Space;

/// How far a facility's parts may be from adding up to 1, or from the sources' shares.
const PARTS: f64 = 1e-11;

/// What the flows cost, if each facility draws its weight as it must. Its weight is checked already.
pub(super) fn cost<S: Space>(
    space: &S,
    study: &Study,
    facilities: &[Facility],
    origins: &[Origin],
    fits: impl Fn(f64, f64) -> bool,
) -> Result<f64, String> {
    let (supply, sources) = (Supply::new(space, study), study.sources());
    let total_share: f64 = sources.iter().filter_map(|source| source.share).sum();
    let (mut sent, mut cost) = (vec![0.0; sources.len()], 0.0);
    for ((facility, origin), number) in facilities.iter().zip(origins).zip(1..) {
        let mut parts = vec![0.0; sources.len()];
        for &(source, part) in &facility.draws {
            let distance = (source < sources.len() && part > 0.0)
                .then(|| supply.distance(source, origin.number, origin.position)[0]);
            let Some(distance) = distance.filter(|distance| distance.is_finite()) else {
                return Err(format!(
                    "facility {number} cannot draw {part:?} of its weight from source {}",
                    source.saturating_add(1)
                ));
            };
            parts[source] += part;
            sent[source] += part * facility.weight;
            cost += study.inbound_rate() * (part * facility.weight) * distance;
        }
        let is_due = !sources.is_empty() && facility.weight > 0.0;
        if (parts.iter().sum::<f64>() - f64::from(is_due)).abs() > PARTS {
            return Err(format!("facility {number} does not draw just the weight that it serves"));
        }
        let mut shares = sources.iter().filter_map(|source| source.share).zip(parts);
        if is_due && shares.any(|(share, part)| (share / total_share - part).abs() > PARTS) {
            return Err(format!("facility {number} does not draw in the sources' shares"));
        }
    }
    for ((source, sent), number) in sources.iter().zip(sent).zip(1..) {
        if let Some(capacity) = source.capacity.filter(|&capacity| !fits(sent, capacity)) {
            return Err(format!(
                "source {number} sends {sent:?}, above its capacity of {capacity:?}"
            ));
        }
        cost += source.unit_cost * sent + f64::from(sent > 0.0) * source.opening_cost;
    }
    Ok(cost)
}
