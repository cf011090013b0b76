//! Tables of random costs, whose relaxations are weak: under tight capacities, and with none.

use pmedian::{DistanceTable, HowMany, Site, Status, Study, TableColumn};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use crate::judge::{assert_no_higher_claim_passes, judge, written};
use crate::run;
use crate::studies::{Case, pick};

/// Each row has a weight of 1, and each site a cost for each row.
fn table(costs: &[Vec<f64>], sites: Vec<Site>) -> Study {
    let (rows, columns) = (costs[0].len(), costs.iter().cloned().map(TableColumn::dense));
    let table = DistanceTable::new(rows, columns.collect()).unwrap();
    Study::builder_without_positions(vec![1.0; rows])
        .table(table)
        .candidates(sites)
        .build()
        .unwrap()
}

/// Capacity is so dear that the best plans have next to none to spare.
fn tight(seed: u64, rows: usize, sites: usize) -> (Study, Vec<Vec<f64>>) {
    let rng = &mut seeded_rng(seed, &[]);
    let grain = pick(rng, &[1.0, 1.0, 1e-3]);
    let mut draw = |low: f64, high: f64| (rng.random_range(low..high) / grain).round() * grain;
    let loads: Vec<f64> = (0..rows).map(|_| draw(10.0, 30.0)).collect();
    let costs: Vec<Vec<_>> =
        (0..sites).map(|_| (0..rows).map(|_| draw(0.0, 100.0)).collect()).collect();
    let each = 1.6 * loads.iter().sum::<f64>() / sites as f64;
    let site = |_| {
        let capacity = draw(0.5 * each, 1.5 * each);
        Site::default().with_capacity(capacity).with_opening_cost(capacity * draw(30.0, 50.0))
    };
    let study = table(&costs, (0..sites).map(site).collect());
    (study.to_builder().loads(loads).build().unwrap(), costs)
}

/// The least cost with whole rows: site by site, that of serving each set of rows.
fn by_sets_of_rows(study: &Study, costs: &[Vec<f64>]) -> f64 {
    let rows = study.loads().len();
    let sum = |set: usize, of: &[f64]| -> f64 {
        (0..rows).filter(|row| set >> row & 1 == 1).map(|row| of[row]).sum()
    };
    let mut least = vec![f64::INFINITY; 1 << rows];
    least[0] = 0.0;
    for (site, costs) in study.candidates().unwrap().iter().zip(costs) {
        let before = least.clone();
        let fits = |&own: &usize| sum(own, study.loads()) <= site.capacity.unwrap() + 1e-9;
        for own in (1..1 << rows).filter(fits) {
            let cost = site.opening_cost + sum(own, costs);
            for others in (0..1 << rows).filter(|others| others & own == 0) {
                least[others | own] = least[others | own].min(before[others] + cost);
            }
        }
    }
    least[(1 << rows) - 1]
}

/// The cost of a plan that is proven, to the checker too.
fn proven(study: Study, seed: u64) -> Option<f64> {
    let case = Case { seed, patience: 50_000_000, ..Case::patient(study, HowMany::Cheapest) };
    let answer = judge(&case);
    assert!(matches!(answer.status, Status::Optimal | Status::Infeasible), "{:?}", answer.status);
    let cost = answer.plan.as_ref()?.cost();
    assert_no_higher_claim_passes(&case.study, written(&answer), cost);
    Some(cost)
}

#[test]
fn whole_rows_under_tight_capacities_get_their_optimum() {
    run(0..30, |seed| {
        let (study, costs) = tight(seed, 11, 6);
        let least = by_sets_of_rows(&study, &costs);
        let cost = proven(study, seed).unwrap_or(f64::INFINITY);
        assert!(cost == least || (cost / least - 1.0).abs() <= 1e-6, "{cost}, not {least}");
    });
}

#[test]
fn tight_capacities_are_proven_whole_and_split() {
    run(0..6, |seed| {
        let study = tight(seed, 30, 12).0;
        let split = proven(study.to_builder().split(true).build().unwrap(), seed).unwrap();
        assert!(split <= proven(study, seed).unwrap());
    });
}

/// Dense tables of this kind have fractional solutions that are spread over many unrelated sites.
#[test]
fn random_opening_costs_are_proven() {
    run(0..3, |seed| {
        let rng = &mut seeded_rng(seed, &[]);
        let mut draw = |least: u32| f64::from(rng.random_range(least..2 * least));
        let costs: Vec<Vec<_>> = (0..90).map(|_| (0..90).map(|_| draw(1000)).collect()).collect();
        let sites = (0..90).map(|_| Site::default().with_opening_cost(draw(1500))).collect();
        proven(table(&costs, sites), seed).unwrap();
    });
}

/// Ten sites serve ten rows each and nothing else, so no plan has fewer. The others are as large.
#[test]
fn the_search_finds_a_hidden_cover() {
    run(0..3, |seed| {
        let rng = &mut seeded_rng(seed, &[]);
        let column = |site: usize| {
            let drawn = rand::seq::index::sample(rng, 100, 10).into_vec();
            let is_near = |row| if site < 10 { row % 10 == site } else { drawn.contains(&row) };
            (0..100).map(|row| if is_near(row) { 1.0 } else { 1e5 }).collect()
        };
        let costs: Vec<Vec<f64>> = (0..300).map(column).collect();
        let study = table(&costs, vec![Site::default().with_opening_cost(3000.0); 300]);
        let search = pmedian_siting::Search::new(&study, pmedian::Count::Free);
        assert_eq!(search.find(seed, 1.0, &pmedian::Unmonitored).unwrap().cost(), 30_100.0);
    });
}
