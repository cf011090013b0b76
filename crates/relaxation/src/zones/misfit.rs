//! How the zones' solutions differ from a plan, and the plans that take some of them over.
//!
//! The gap between a plan and the zones' bound is a sum over the zones: each one's ceiling, less
//! what the plan earns there.

use std::collections::BTreeMap;
use std::sync::Arc;

use pmedian_siting::Hints;
use pmedian_study::{Placement, Plan, Share};

use super::Zoning;
use super::division::Division;
use super::solve::{Served, Solved};

use crate::instance::Instance;
use crate::prover::Incumbent;

/// A plan in terms of points and listed sites.
pub(super) struct Parts {
    pub(super) open: Vec<usize>,
    pub(super) served: Vec<Served>,
    /// The working cost of the whole point, for each of `served`.
    costs: Vec<f64>,
}

impl Parts {
    pub(super) fn of(instance: &Instance, plan: &Plan) -> Self {
        let mut point_of = vec![None; instance.model.rows.count()];
        (0..)
            .zip(&instance.points.rows)
            .for_each(|(point, &row)| point_of[row as usize] = Some(point));
        let open = Placement::candidates(&plan.new_placements());
        let fixed = instance.listed() - instance.earning_fixed.len()..instance.listed();
        let sites: Vec<usize> = fixed.chain(open.iter().copied()).collect();
        let served = plan.services().iter().filter_map(|service| {
            let (point, site) = (point_of[service.row as usize]?, sites[service.facility as usize]);
            let rate: f64 = instance.points.rates.as_flattened()[point];
            Some((Served { point, site, share: service.share }, rate * service.distance))
        });
        let (served, costs) = served.unzip();
        Self { open, served, costs }
    }
}

/// How one zone's solution differs from the plan.
#[derive(Clone, Default)]
pub(super) struct Misfit {
    /// How much more it earns, or 0 if that is too little to matter.
    pub(super) gain: f64,
    /// How many more facilities it opens.
    pub(super) spare: isize,
    /// The unraised prices of what it leaves unserved at its edge, less those of what it takes over.
    pub(super) left_at_edge: f64,
    /// For each point of which it serves more or less: one of its sites, one beyond its edge, and
    /// the price of the difference.
    pub(super) crossings: Vec<([usize; 2], f64)>,
    /// The points that it gives up, though no site beyond its edge would take them at that price.
    pub(super) stranded: Vec<usize>,
}

/// A zone that gains less than `least` counts as agreeing with the plan.
pub(super) fn of_zones(
    zoning: &Zoning,
    division: &Division,
    zones: &[Arc<Solved>],
    plan: &Parts,
    least: f64,
) -> Vec<Misfit> {
    let (instance, prices) = (&zoning.prover.instance, division.prices.as_flattened());
    let zone_of = |site: usize| division.zone_of[site].expect("tiles cover every site");
    let found = |zone: &Arc<Solved>| Misfit {
        gain: zone.earnings - zone.open_gap,
        spare: zone.open.len() as isize,
        ..Misfit::default()
    };
    let mut misfits: Vec<Misfit> = zones.iter().map(found).collect();
    for &site in &plan.open {
        let misfit = &mut misfits[zone_of(site)];
        misfit.gain +=
            instance.terms(Placement::Candidate(site)).opening_cost + zoning.node.dual.level;
        misfit.spare -= 1;
    }
    for (served, cost) in plan.served.iter().zip(&plan.costs) {
        misfits[zone_of(served.site)].gain -= served.share * (prices[served.point] - cost);
    }

    let mut changes = BTreeMap::new();
    let new = zones.iter().flat_map(|zone| &zone.served).map(|served| (served, 1.0));
    for (served, sign) in new.chain(plan.served.iter().map(|served| (served, -1.0))) {
        let key = (zone_of(served.site), served.point);
        changes.entry(key).or_insert((served.site, 0.0)).1 += sign * served.share;
    }
    for ((zone, point), (site, change)) in changes {
        let mut nearest = division.nearest[point].into_iter().flatten();
        let misfit = &mut misfits[zone];
        match nearest.find(|&other| zone_of(other) != zone) {
            _ if f64::abs(change) < 1e-9 => {}
            Some(beyond) => {
                let is_frozen = prices[point] == zoning.node.dual.prices.as_flattened()[point];
                misfit.left_at_edge -= if is_frozen { change * prices[point] } else { 0.0 };
                misfit.crossings.push(([site, beyond], f64::abs(change) * prices[point]));
            }
            None => misfit.stranded.extend((change < 0.0).then_some(point)),
        }
    }
    misfits.into_iter().map(|it| if it.gain > least { it } else { Misfit::default() }).collect()
}

/// Tries the plan with the solutions of all the zones that gain, and with those of the ones that
/// change nothing beyond their edges.
pub(super) fn take_over(
    zoning: &Zoning,
    division: &Division,
    zones: &[Arc<Solved>],
    plan: &Parts,
    misfits: &[Misfit],
    best: &mut Incumbent,
) {
    let (prover, instance) = (zoning.prover, &zoning.prover.instance);
    let mut tries = Vec::from([true, false].map(|may_cross| {
        let fits = |it: &Misfit| it.crossings.is_empty() && it.stranded.is_empty();
        let is_wanted = |it: &Misfit| it.gain > 0.0 && (may_cross || fits(it));
        let wanted = (0..zones.len()).filter(|&zone| is_wanted(&misfits[zone])).collect();
        if instance.new_sites().is_some() { balanced(wanted, misfits) } else { wanted }
    }));
    tries.dedup();
    for taken in tries.into_iter().filter(|taken| !taken.is_empty()) {
        let stays = |site: usize| division.zone_of[site].is_none_or(|zone| !taken.contains(&zone));
        let mut open: Vec<usize> = plan.open.iter().copied().filter(|&site| stays(site)).collect();
        open.extend(taken.iter().flat_map(|&zone| &zones[zone].open));
        open.sort_unstable();
        let (fixed, candidates) = (instance.earning_fixed.len(), zoning.node.states.len());
        let share = |&Served { point, site, share }: &Served| {
            let place = || fixed + open.partition_point(|&other| other < site);
            let facility = site.checked_sub(candidates).unwrap_or_else(place) as u32;
            Share { row: instance.points.rows[point], facility, share }
        };
        let kept = plan.served.iter().filter(|served| stays(served.site));
        let shares: Vec<Share> =
            kept.chain(taken.iter().flat_map(|&zone| &zones[zone].served)).map(share).collect();
        let sites: Vec<Placement> = open.iter().map(|&site| Placement::Candidate(site)).collect();
        // A descent packs whole rows afresh, and may do that worse than the zones did.
        prover.offer(best, instance.model.plan(&sites, &shares).ok());
        prover.descend(&sites, Hints::default(), best);
    }
}

/// Drops the zones that gain least, until the rest leave the number of facilities as it is.
fn balanced(mut zones: Vec<usize>, misfits: &[Misfit]) -> Vec<usize> {
    zones.sort_by(|&a, &b| misfits[a].gain.total_cmp(&misfits[b].gain));
    loop {
        let spare: isize = zones.iter().map(|&zone| misfits[zone].spare).sum();
        match zones.iter().position(|&zone| misfits[zone].spare * spare > 0) {
            Some(index) => _ = zones.remove(index),
            None => return zones,
        }
    }
}
