//! Maranzana's alternation: ALTERN with sites among the candidates.

use crate::{Costs, Error, Selection};

/// Gives each point to its cheapest site, moves each site to the best candidate for its points, and
/// repeats until no site moves. A round reads the whole table once.
///
/// # Errors
/// If `start` is empty, or has a site that is no candidate or is listed twice.
pub fn maranzana(costs: &Costs, start: &[usize]) -> Result<Selection, Error> {
    costs.check(start)?;
    let (mut sites, mut best) = (start.to_vec(), costs.select(start.to_vec(), 0));
    loop {
        let mut members = vec![Vec::new(); sites.len()];
        for point in 0..costs.points() {
            let cost = |slot: &usize| costs.at(sites[*slot])[point];
            let cheapest = (0..sites.len()).min_by(|a, b| cost(a).total_cmp(&cost(b)));
            members[cheapest.unwrap_or(0)].push(point);
        }
        let total = |slot: usize, candidate: usize| -> f64 {
            let column = costs.at(candidate);
            members[slot].iter().map(|&point| column[point]).sum()
        };
        let mut least: Vec<f64> = (0..sites.len()).map(|slot| total(slot, sites[slot])).collect();
        for candidate in 0..costs.candidates() {
            for (slot, least) in least.iter_mut().enumerate() {
                let cost = total(slot, candidate);
                if cost < *least && !sites.contains(&candidate) {
                    (*least, sites[slot]) = (cost, candidate);
                }
            }
        }
        let work = best.work + costs.reads(sites.len() + costs.candidates());
        let next = costs.select(sites.clone(), work);
        if next.cost >= best.cost {
            return Ok(Selection { work: next.work, ..best });
        }
        best = next;
    }
}
