//! A model's rows in blocks of four.

use pmedian_core::{LANES, Quad, hilbert_order};
use pmedian_model::Model;
use pmedian_study::Plan;

/// The rows that have demand, neighbours together. Padding has no rate and no load.
#[derive(Clone)]
pub(crate) struct Points {
    pub(crate) rows: Vec<u32>,
    /// The working cost of a unit of distance.
    pub(crate) rates: Vec<Quad>,
    pub(crate) loads: Vec<Quad>,
    /// In working units, and infinite for a point that must be served.
    pub(crate) unserved_costs: Vec<Quad>,
}

impl Points {
    /// A `plan` helps to order the rows. Their rates are the study's times `scale`.
    pub(crate) fn new(model: &Model, plan: Option<&Plan>, scale: f64) -> Self {
        let rows = ordered_rows(model, plan);
        let of_rows = |values: &[f64], factor: f64| {
            quads(rows.len(), |point| factor * values[rows[point] as usize])
        };
        let (rates, loads) =
            (of_rows(model.rows.weights, model.rows.rate * scale), of_rows(model.rows.loads, 1.0));
        let unserved_costs =
            quads(rows.len(), |point| scale * model.rows.unserved_cost(rows[point] as usize));
        Self { rows, rates, loads, unserved_costs }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn blocks(&self) -> usize {
        self.rates.len()
    }

    /// The loads of a block as [`Links`](crate::links::Links) list it, in whatever band.
    #[inline(always)]
    pub(crate) fn loads_of(&self, block: u32) -> Quad {
        self.loads[own_block(block, self.loads.len())]
    }

    /// A value for each point, and zero for the padding.
    pub(crate) fn quads(&self, value: impl Fn(usize) -> f64) -> Vec<Quad> {
        quads(self.len(), value)
    }
}

/// Which of so many blocks a listed one is, in whatever band.
#[inline(always)]
pub(crate) fn own_block(listed: u32, blocks: usize) -> usize {
    let listed = listed as usize;
    if listed < blocks { listed } else { listed % blocks }
}

fn quads(len: usize, value: impl Fn(usize) -> f64) -> Vec<Quad> {
    let mut quads = vec![Quad::default(); len.div_ceil(LANES)];
    quads.as_flattened_mut()[..len].iter_mut().enumerate().for_each(|(i, slot)| *slot = value(i));
    quads
}

/// Along a Hilbert curve, or for a table by the plan's facilities, so that blocks are compact.
fn ordered_rows(model: &Model, plan: Option<&Plan>) -> Vec<u32> {
    let all = 0..model.rows.count() as u32;
    let mut rows: Vec<u32> = all.filter(|&row| model.rows.has_demand(row as usize)).collect();
    match (model.rows.demand, model.costs.follows_map, plan) {
        (_, false, Some(plan)) => {
            let mut keys = vec![(0, 0); model.rows.count()];
            for service in plan.services() {
                keys[service.row as usize] = (service.facility, service.distance.to_bits());
            }
            rows.sort_by_key(|&row| keys[row as usize]);
        }
        (Some(demand), ..) => hilbert_order(demand.points(), demand.bounds(), &mut rows),
        (None, ..) => {}
    }
    rows
}
