//! The best of two plans, place by place.
//!
//! This is partition crossover (Whitley, Hains and Howe 2009). Each point links its site in one plan
//! to its site in the other. A connected set of sites serves the same points in both plans, so it
//! may come from either, whatever the other sets do.

use pmedian_core::{Cloud, FIXED, Site};

/// The most that the number of sites may stray while places are chosen one by one.
const STRAY: usize = 16;

/// What changes if one place takes its sites from the rival.
#[derive(Clone, Copy, Default)]
struct Change {
    cost: f64,
    count: isize,
}

/// As many sites as `own` has, which cost no more. The rival may have any number.
pub fn recombine<const D: usize>(
    cloud: &Cloud<D>,
    own: &[Site<D>],
    rival: &[Site<D>],
) -> Vec<Site<D>> {
    let [own_service, rival_service] = [(own, 0), (rival, own.len())].map(|(sites, first)| {
        let mut near = Vec::new();
        cloud.assign(sites, &mut near);
        let service = near.iter().flat_map(|near| near.site.into_iter().zip(near.distance));
        service
            .map(|(site, distance)| ((site != FIXED).then(|| first + site as usize), distance))
            .collect::<Vec<_>>()
    });
    let points = || cloud.spots().zip(own_service.iter().zip(&rival_service));

    let mut places = Places((0..own.len() + rival.len()).collect());
    for (_, (own, rival)) in points() {
        if let (Some(own), Some(rival)) = (own.0, rival.0) {
            places.join(own, rival);
        }
    }
    let mut changes = vec![Change::default(); own.len() + rival.len()];
    for (spot, (own, rival)) in points() {
        if let Some(site) = own.0.or(rival.0) {
            changes[places.of(site)].cost += spot.weight * (rival.1 - own.1);
        }
    }
    for site in 0..changes.len() {
        changes[places.of(site)].count += if site < own.len() { -1 } else { 1 };
    }
    let taken = cheapest(&changes);
    let sites = own.iter().chain(rival).enumerate();
    sites
        .filter(|&(site, _)| taken[places.of(site)] == (site >= own.len()))
        .map(|(_, &site)| site)
        .collect()
}

/// Which changes to make, to save most and keep the number of sites.
fn cheapest(changes: &[Change]) -> Vec<bool> {
    let mut taken: Vec<bool> =
        changes.iter().map(|change| change.count == 0 && change.cost < 0.0).collect();
    // Those that add sites alternate with those that take some away, the best of each first.
    let [adding, removing] = [1, -1].map(|sign| {
        let mut places: Vec<usize> =
            (0..changes.len()).filter(|&place| changes[place].count.signum() == sign).collect();
        let rate = |&place: &usize| changes[place].cost / changes[place].count.abs() as f64;
        places.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
        places
    });
    let order: Vec<usize> = (0..adding.len().max(removing.len()))
        .flat_map(|rank| [adding.get(rank), removing.get(rank)].into_iter().flatten().copied())
        .collect();

    // After each place, the least cost for each change in the number of sites.
    let mut costs = vec![[f64::INFINITY; 2 * STRAY + 1]];
    costs[0][STRAY] = 0.0;
    for (step, &place) in order.iter().enumerate() {
        let (Change { cost, count }, before) = (changes[place], costs[step]);
        costs.push(std::array::from_fn(|after| {
            let source = after.checked_add_signed(-count).and_then(|source| before.get(source));
            source.map_or(before[after], |source| before[after].min(source + cost))
        }));
    }
    let mut balance = STRAY;
    for (step, &place) in order.iter().enumerate().rev() {
        if costs[step + 1][balance] < costs[step][balance] {
            taken[place] = true;
            balance = balance.wrapping_add_signed(-changes[place].count);
        }
    }
    taken
}

/// Disjoint sets of sites: each names another of its set, and the set's first names itself.
struct Places(Vec<usize>);

impl Places {
    fn of(&mut self, mut site: usize) -> usize {
        while self.0[site] != site {
            self.0[site] = self.0[self.0[site]];
            site = self.0[site];
        }
        site
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.of(a), self.of(b));
        self.0[a.max(b)] = a.min(b);
    }
}
