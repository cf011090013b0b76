//! Each heuristic against its definition, and the second stage against enumeration.

use pmedian_discrete::{
    Costs, Effort, Error, best_among, concentration_set, heuristic_concentration, maranzana,
    teitz_bart, vertex_substitution,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Tables with no geometry, which have many local optima. Some have ties, and some have costs of
/// very different sizes.
fn tables() -> impl Iterator<Item = (Costs, usize, u64)> {
    (0..300).map(|seed| {
        let mut rng = Pcg64::seed_from_u64(seed);
        let (points, candidates) = (rng.random_range(1..40), rng.random_range(1..14));
        let mut draw = |_| match seed % 3 {
            0 => f64::from(rng.random_range(0..4)),
            1 => rng.random::<f64>(),
            _ => 1e6 * rng.random::<f64>().powi(6),
        };
        let values: Vec<f64> = (0..points * candidates).map(&mut draw).collect();
        let costs = Costs::new(points, candidates, |point, site| values[point * candidates + site]);
        (costs.unwrap(), rng.random_range(1..=candidates.min(6)), seed)
    })
}

fn cost(costs: &Costs, sites: &[usize]) -> f64 {
    let least = |point| sites.iter().map(|&site| costs.at(site)[point]).fold(f64::MAX, f64::min);
    (0..costs.points()).map(least).sum()
}

fn least_cost(costs: &Costs, set: &[usize], p: usize) -> f64 {
    let choices = (0_u32..1 << set.len()).filter(|bits| bits.count_ones() as usize == p);
    let sites = |bits: u32| {
        Vec::from_iter((0..set.len()).filter(|place| bits >> place & 1 == 1).map(|at| set[at]))
    };
    choices.map(|bits| cost(costs, &sites(bits))).fold(f64::MAX, f64::min)
}

/// The heuristic as it is defined, with each exchange priced from nothing.
fn plain_substitution(costs: &Costs, mut sites: Vec<usize>) -> Vec<usize> {
    loop {
        let before = sites.clone();
        for candidate in 0..costs.candidates() {
            let exchanges = (0..sites.len())
                .filter(|_| !sites.contains(&candidate))
                .map(|slot| [&sites[..slot], &[candidate], &sites[slot + 1..]].concat());
            let choices = [sites.clone()].into_iter().chain(exchanges);
            sites = choices.min_by(|a, b| cost(costs, a).total_cmp(&cost(costs, b))).unwrap();
        }
        if sites == before {
            sites.sort_unstable();
            return sites;
        }
    }
}

#[test]
fn substitution_makes_the_exchanges_of_its_definition() {
    // Whole costs are summed exactly, and so break ties alike.
    for (costs, p, seed) in tables() {
        let whole = |point: usize, site| (1e3 * costs.at(site)[point]).round();
        let costs = Costs::new(costs.points(), costs.candidates(), whole).unwrap();
        let found = vertex_substitution(&costs, &Vec::from_iter(0..p)).unwrap();
        assert_eq!(found.sites, plain_substitution(&costs, (0..p).collect()), "{seed}");
        assert_eq!(found.cost, cost(&costs, &found.sites));
    }
}

#[test]
fn the_second_stage_finds_the_best_of_its_set() {
    let mut beats_substitution = 0;
    for (costs, p, seed) in tables() {
        let set: Vec<usize> = (0..costs.candidates()).filter(|&site| site != p + 1).collect();
        let found =
            best_among(&costs, &set, &set[..p], Effort::default().with_nodes(9999)).unwrap();
        assert!(found.sites.len() == p && found.sites.iter().all(|site| set.contains(site)));
        assert_eq!(found.cost, cost(&costs, &found.sites));
        assert!(found.cost <= least_cost(&costs, &set, p) * (1.0 + 2e-6), "{seed}");
        let start = best_among(&costs, &set, &set[..p], Effort::default().with_nodes(0)).unwrap();
        beats_substitution += usize::from(found.cost < start.cost);
    }
    assert!(beats_substitution > 10, "{beats_substitution}");
}

#[test]
fn concentration_improves_on_the_runs_that_it_is_made_of() {
    for (costs, p, seed) in tables() {
        let [one, three] = [1, 3].map(|restarts| teitz_bart(&costs, p, restarts, seed).unwrap());
        assert!(three.cost <= one.cost && three.work > one.work);
        let set = concentration_set(&costs, p, 3, seed).unwrap();
        assert_eq!(set.best, three);
        assert!(one.sites.iter().all(|site| set.sites.contains(site)));
        let found = heuristic_concentration(&costs, p, 3, seed, Effort::default()).unwrap();
        assert!(found.cost <= least_cost(&costs, &set.sites, p) * (1.0 + 2e-6), "{seed}");
    }
}

#[test]
fn alternation_stops_where_substitution_goes_on() {
    let towns = [0.0_f64, 1.0, 10.0, 11.0, 12.0, 20.0, 21.0, 22.0];
    let costs = Costs::new(8, 8, |point, site| (towns[point] - towns[site]).abs()).unwrap();
    let stuck = maranzana(&costs, &[0, 1, 7]).unwrap();
    assert_eq!(stuck.cost, 5.0);
    let stuck = maranzana(&costs, &[0, 5, 7]).unwrap();
    assert_eq!((&stuck.sites[..], stuck.cost), (&[1, 5, 7][..], 28.0));
    assert_eq!(vertex_substitution(&costs, &stuck.sites).unwrap().cost, 5.0);
}

#[test]
fn bad_input_is_named() {
    assert!(matches!(Costs::new(0, 3, |_, _| 1.0), Err(Error::Size { .. })));
    assert!(matches!(Costs::new(usize::MAX, 3, |_, _| 1.0), Err(Error::Size { .. })));
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let costs = Costs::new(3, 2, |point, site| if (point, site) == (2, 1) { bad } else { 0.0 });
        assert!(matches!(costs, Err(Error::Cost { point: 2, candidate: 1, .. })));
    }
    let costs = Costs::new(3, 2, |_, _| 1.0).unwrap();
    assert_eq!(vertex_substitution(&costs, &[1, 1]), Err(Error::Site(1)));
    assert_eq!(maranzana(&costs, &[2]), Err(Error::Site(2)));
    assert_eq!(costs.evaluate(&[]), Err(Error::Count { p: 0, candidates: 2 }));
    assert_eq!(teitz_bart(&costs, 3, 1, 0), Err(Error::Count { p: 3, candidates: 2 }));
    assert_eq!(teitz_bart(&costs, 1, 0, 0), Err(Error::Restarts));
}
