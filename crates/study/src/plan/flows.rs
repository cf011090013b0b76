//! What each facility draws from the sources.

use super::rules::fits;
use crate::{Breach, Facility, Study};

/// The weight that a source sends to a facility. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// The index in [`Study::sources`].
    pub source: u32,
    /// The index in [`Plan::facilities`](crate::Plan::facilities).
    pub facility: u32,
    /// Above 0.
    pub weight: f64,
    /// From the source to the facility.
    pub distance: f64,
    /// The weight times the distance, at the inbound rate.
    pub inbound_cost: f64,
}

impl Flow {
    /// A flow to make a plan from. The plan works out its distance and its cost.
    pub fn new(source: u32, facility: u32, weight: f64) -> Self {
        Self { source, facility, weight, distance: 0.0, inbound_cost: 0.0 }
    }
}

/// The flows by facility and then by source, in the proportions of those given. A facility that is
/// given none draws from its own best sources.
pub(super) fn settled(
    study: &Study,
    open: &[Facility],
    given: &[Flow],
) -> Result<Vec<Flow>, Breach> {
    let mut drawn = vec![Vec::new(); if study.sources().is_empty() { 0 } else { open.len() }];
    for &Flow { source, facility, weight, .. } in given {
        let is_valid =
            (source as usize) < study.sources().len() && weight > 0.0 && weight.is_finite();
        let own = drawn.get_mut(facility as usize).filter(|_| is_valid);
        own.ok_or(Breach::Flows(facility as usize))?.push((source as usize, weight));
    }
    let mut flows = Vec::new();
    for (index, (open, mut parts)) in open.iter().zip(drawn).enumerate() {
        let total: f64 = parts.iter().map(|part| part.1).sum();
        parts.iter_mut().for_each(|part| part.1 /= total);
        parts.sort_by_key(|part| part.0);
        if parts.is_empty() || study.sources()[0].share.is_some() {
            parts = study.own_sources(open.placement);
        }
        if !parts.is_sorted_by(|a, b| a.0 < b.0) {
            return Err(Breach::Flows(index));
        }
        for (source, part) in parts.into_iter().filter(|part| part.1 * open.weight > 0.0) {
            let (weight, distance) =
                (part * open.weight, study.inbound_distance(source, open.placement));
            if distance.is_infinite() {
                return Err(Breach::Flows(index));
            }
            let inbound_cost = study.inbound_rate() * weight * distance;
            flows.push(Flow {
                distance,
                inbound_cost,
                ..Flow::new(source as u32, index as u32, weight)
            });
        }
    }
    Ok(flows)
}

/// What the sources cost, if each keeps its capacity.
pub(super) fn source_cost(study: &Study, flows: &[Flow]) -> Result<f64, Breach> {
    let (mut sent, mut cost) = (vec![0.0; study.sources().len()], 0.0);
    flows.iter().for_each(|flow| sent[flow.source as usize] += flow.weight);
    for (index, (source, sent)) in study.sources().iter().zip(sent).enumerate() {
        if source.capacity.is_some_and(|most| !fits(sent, most)) {
            return Err(Breach::SourceCapacity(index));
        }
        cost += if sent > 0.0 { source.opening_cost + source.unit_cost * sent } else { 0.0 };
    }
    Ok(cost)
}
