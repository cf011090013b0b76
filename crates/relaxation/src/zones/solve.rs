//! One zone as a study of its own.
//!
//! Each of its candidates costs the level more to open, and their number is free. Each row may be
//! left to the rest of the map at its frozen price, which a fixed site at that distance stands for.

use pmedian_certificate::Zone;
use pmedian_core::geom::Quiet;
use pmedian_model::Model;
use pmedian_siting::Search;
use pmedian_study::{Count, DistanceTable, Placement, Plan, Share, Site, Study, TableColumn};

use super::Effort;
use super::division::Division;
use crate::Settings;

use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;
use crate::prover::{Incumbent, StudyProver};
use crate::record::{self, Names};

/// The most pairs of a row and a site in a dense table.
const MOST_DENSE: usize = 1 << 20;

/// A share of a point that a [listed](Instance::listed) site serves.
#[derive(Clone, Copy)]
pub(super) struct Served {
    pub(super) point: usize,
    pub(super) site: usize,
    pub(super) share: f64,
}

#[derive(Default)]
pub(super) struct Solved {
    /// If it earns from no row, there is nothing to solve.
    pub(super) has_rows: bool,
    /// No set of the zone's sites earns more, in working units.
    pub(super) earnings: f64,
    /// The candidates that earn most of those found, and how much less than that ceiling.
    pub(super) open: Vec<usize>,
    pub(super) open_gap: f64,
    pub(super) served: Vec<Served>,
    /// Whether more steps than these would not help.
    pub(super) is_closed: bool,
    pub(super) steps: usize,
    pub(super) proof: Option<Zone>,
}

/// A zone's study, in the user's units, and what its rows and sites stand for.
struct Local<'a> {
    study: Study,
    points: Vec<usize>,
    candidates: &'a [u32],
    /// They come after the site that stands for the rest of the map.
    fixed: &'a [u32],
}

/// Bounds a zone's earnings, starting from the `open` candidates in it and what they have `served`.
pub(super) fn zone(
    prover: &StudyProver,
    division: &Division,
    sites: &[u32],
    level: f64,
    open: &[usize],
    served: &[Served],
    Effort { tolerance, steps, .. }: Effort,
) -> Solved {
    let (instance, monitor) = (&prover.instance, Quiet(prover.monitor));
    let Some(local) = Local::new(instance, division, sites, level) else {
        return Solved { is_closed: true, ..Solved::default() };
    };
    let Local { points, candidates, .. } = &local;
    let model = Model::lower(&local.study);
    let own = |&site: &usize| candidates.binary_search(&(site as u32)).ok();
    let start: Vec<Placement> = open.iter().filter_map(own).map(Placement::Candidate).collect();
    let old = local.plan(&model, &start, served);
    let search = Search::lowered(model.clone(), Count::Free);
    let mut best = Incumbent::new(search.improve(&start, prover.settings.seed, 0.0, &monitor).ok());
    best.keep_better(Some(old.clone()));

    let prices: f64 = points.iter().map(|&point| division.prices.as_flattened()[point]).sum();
    let settings = Settings { gap: (tolerance / prices).clamp(1e-8, 0.1), ..prover.settings };
    let attempt = Ok(best.plan.as_deref().unwrap_or(&old).clone());
    let mut zone_prover =
        StudyProver::new(model.clone(), Count::Free, search, &attempt, settings, &monitor);
    // The frozen prices are no whole numbers to the checker, whatever they happen to be.
    zone_prover.instance.unit = None;
    // No price may pass the frozen one. With no capacity, every fixed site is such a limit already.
    zone_prover.instance.limit_prices(usize::from(model.has_capacity));
    zone_prover.name = None;
    // Under capacities, random searches would take half of the time and find no better plans.
    zone_prover.searches_again = !model.has_capacity;
    let (mut tree, _) = zone_prover.relaxed(zone_prover.tree(&best), &mut best);
    tree.grow(&zone_prover, &mut best, steps, 0.0);
    let is_closed = tree.steps < steps || tree.bound() >= zone_prover.target(&best);
    let bound = zone_prover.user_bound(tree.bound());

    let plan = best.plan.as_deref().unwrap_or(&old);
    let earnings = prices * (1.0 + 2.0 * instance.margin_rate) - bound * instance.scale;
    // Of solutions that earn alike, the old one is known to fit its neighbours.
    let is_alike = (old.loss() - plan.loss()) * instance.scale < 0.1 * tolerance;
    let found = if is_alike { &old } else { plan };
    let opened = Placement::candidates(&found.new_placements());
    Solved {
        has_rows: true,
        earnings,
        open: opened.into_iter().map(|site| candidates[site] as usize).collect(),
        open_gap: (plan.loss() - bound) * instance.scale,
        served: local.served(found),
        is_closed,
        steps,
        proof: settings.certificate.then(|| {
            let names = local.names(instance);
            let nodes = record::nodes(tree.record, &zone_prover.instance, &names);
            Zone::new(names.candidates, names.rows, earnings / instance.scale, nodes)
                .with_fixed(names.fixed[1..].to_vec())
        }),
    }
}

impl<'a> Local<'a> {
    /// There is none if the zone earns from no point.
    fn new(instance: &Instance, division: &Division, sites: &'a [u32], level: f64) -> Option<Self> {
        let at = |&site: &u32| instance.placement(site as usize);
        let (candidates, fixed) = sites
            .split_at(sites.partition_point(|site| matches!(at(site), Placement::Candidate(_))));
        let prices = division.prices.as_flattened();
        let (linker, mut links) = (Linker::new(instance, &division.prices, &[]), Links::default());
        let costs = |site: &u32| -> Vec<(usize, f64)> {
            linker.link(at(site), &mut links);
            links.iter().filter(|&(point, cost)| cost < prices[point]).collect()
        };
        let costs: Vec<_> = fixed.iter().chain(candidates).map(costs).collect();
        let mut points: Vec<usize> = costs.iter().flatten().map(|&(point, _)| point).collect();
        points.sort_unstable();
        points.dedup();
        points.first()?;

        // The search under capacities looks up single pairs.
        let is_dense = instance.model.has_capacity && points.len() * sites.len() <= MOST_DENSE;
        let column = |costs: &Vec<(usize, f64)>| {
            let row = |point: usize| points.partition_point(|&other| other < point) as u32;
            let entries = costs.iter().map(|&(point, cost)| (row(point), cost / instance.scale));
            if !is_dense {
                let (rows, costs) = entries.unzip();
                return TableColumn::sparse(rows, costs);
            }
            let mut all = vec![f64::INFINITY; points.len()];
            entries.for_each(|(row, cost)| all[row as usize] = cost);
            TableColumn::dense(all)
        };
        let rest = points.iter().map(|&point| prices[point] / instance.scale).collect();
        let columns = std::iter::once(TableColumn::dense(rest)).chain(costs.iter().map(column));
        let held = |site| {
            let capacity = instance.model.site(at(site)).capacity;
            Site::default().with_capacity(Some(capacity).filter(|capacity| capacity.is_finite()))
        };
        let candidate = |site| {
            held(site)
                .with_opening_cost((instance.terms(at(site)).opening_cost + level) / instance.scale)
        };
        let loads = points.iter().map(|&point| instance.points.loads.as_flattened()[point]);
        let study = DistanceTable::new(points.len(), columns.collect()).and_then(|table| {
            Study::builder_without_positions(vec![1.0; points.len()])
                .table(table)
                .loads(loads.collect())
                .split(instance.model.rows.split)
                .fixed(std::iter::once(Site::default()).chain(fixed.iter().map(held)).collect())
                .candidates(candidates.iter().map(candidate).collect())
                .build()
        });
        let study = study.expect("zones are laid only where their costs are in range");
        Some(Self { study, points, candidates, fixed })
    }

    /// The listed site that one of the zone's stands for. The rest of the map is none.
    fn site(&self, placement: Placement) -> Option<usize> {
        match placement {
            Placement::Candidate(index) => Some(self.candidates[index] as usize),
            Placement::Fixed(index @ 1..) => Some(self.fixed[index - 1] as usize),
            _ => None,
        }
    }

    /// The zone's part of a solution for the whole map. With no capacity, rows go to the nearest.
    fn plan(&self, model: &Model, new: &[Placement], served: &[Served]) -> Plan {
        if !model.has_capacity {
            return model.nearest(new).expect("the rest of the map serves every row");
        }
        let open: Vec<Placement> =
            (0..model.fixed).map(Placement::Fixed).chain(new.iter().copied()).collect();
        let own = |&Served { point, site, share }: &Served| {
            let row = self.points.binary_search(&point).ok()?;
            let facility = open.iter().position(|&at| self.site(at) == Some(site))?;
            let share = Share { row: row as u32, facility: facility as u32, share };
            model.distance(open[facility], row).is_finite().then_some(share)
        };
        let with_rest = |mut shares: Vec<Share>| {
            let mut left = vec![1.0; self.points.len()];
            shares.iter().for_each(|share| left[share.row as usize] -= share.share);
            let rest = (0..).zip(left).filter(|&(_, share)| share > 0.0);
            shares.extend(rest.map(|(row, share)| Share { row, facility: 0, share }));
            model.plan(new, &shares)
        };
        // Added up in another order, a load may just pass its capacity.
        with_rest(served.iter().filter_map(own).collect())
            .or_else(|_| with_rest(Vec::new()))
            .expect("the rest of the map serves every row")
    }

    fn served(&self, plan: &Plan) -> Vec<Served> {
        let served = plan.services().iter().filter_map(|service| {
            let site = self.site(plan.facilities()[service.facility as usize].placement)?;
            Some(Served { point: self.points[service.row as usize], site, share: service.share })
        });
        served.collect()
    }

    fn names(&self, instance: &Instance) -> Names {
        // Under a capacity every fixed site is listed. No branch names the rest of the map.
        let first = instance.model.candidates().len() as u32;
        let fixed = self.fixed.iter().map(|site| site - first);
        Names {
            rows: self.points.iter().map(|&point| instance.points.rows[point]).collect(),
            fixed: std::iter::once(u32::MAX).chain(fixed).collect(),
            candidates: self.candidates.to_vec(),
            all_fixed: instance.model.fixed as u32,
        }
    }
}
