//! Small studies whose relaxations are weak: tables of random costs, and few rows anywhere.

use pmedian::{Demand, DistanceTable, HowMany, Metric, Point, Site, Status, Study, TableColumn};
use pmedian_geom::{derive_seed, seeded_rng};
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
    proven_with(study, HowMany::Cheapest, seed).0
}

/// The same for a number of facilities, with the certificate.
fn proven_with(study: Study, how_many: HowMany, seed: u64) -> (Option<f64>, String) {
    let case = Case { seed, patience: 50_000_000, ..Case::patient(study, how_many) };
    let answer = judge(&case);
    assert!(matches!(answer.status, Status::Optimal | Status::Infeasible), "{:?}", answer.status);
    let cost = answer.plan.as_ref().map(|plan| plan.cost());
    cost.inspect(|&cost| assert_no_higher_claim_passes(&case.study, written(&answer), cost));
    (cost, written(&answer).to_string())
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

/// Ten sites are near ten rows each, and between them near all. No other site is near more.
#[test]
fn the_search_finds_a_hidden_cover() {
    run(0..3, |seed| {
        let is_near = |site: u64, row: u64| match site {
            0..10 => row % 10 == site,
            _ => (0..10).any(|draw| derive_seed(seed, &[site, draw]) % 100 == row),
        };
        let column =
            |site| (0..100).map(|row| if is_near(site, row) { 1.0 } else { 1e5 }).collect();
        let costs: Vec<Vec<f64>> = (0..100).map(column).collect();
        let study = table(&costs, vec![Site::default().with_opening_cost(3000.0); 100]);
        let search = pmedian_siting::Search::new(&study, pmedian::Count::Free);
        assert_eq!(search.find(seed, 1.0, &pmedian::Unmonitored).unwrap().cost(), 30_100.0);
    });
}

fn scattered(seed: u64, rows: usize) -> Demand {
    let rng = &mut seeded_rng(seed, &[]);
    let row = |_| [rng.random(), rng.random(), f64::from(rng.random_range(1..=20))];
    Demand::from_rows(Metric::Euclidean, (0..rows).map(row)).unwrap()
}

/// The cost of one facility for some rows: on one of them, or where Weiszfeld's iteration ends.
fn median_cost(rows: &[(Point, f64)]) -> f64 {
    let away = |a: Point, b: Point| (a.x - b.x).hypot(a.y - b.y);
    let cost = |at: Point| rows.iter().map(|&(row, weight)| weight * away(row, at)).sum::<f64>();
    let mut at = Point::new(0.5, 0.5);
    for _ in 0..500 {
        let pull = |&(row, weight): &(Point, f64)| (row, weight / away(row, at).max(1e-15));
        let add = |[x, y, all]: [f64; 3], (row, pull): (Point, f64)| {
            [x + pull * row.x, y + pull * row.y, all + pull]
        };
        let [x, y, all] = rows.iter().map(pull).fold([0.0; 3], add);
        at = Point::new(x / all, y / all);
    }
    rows.iter().map(|row| cost(row.0)).fold(cost(at), f64::min)
}

/// The least cost of dividing the rows among so many facilities of this capacity.
fn by_every_division(demand: &Demand, capacity: f64, p: usize) -> f64 {
    let all: Vec<_> =
        demand.points().iter().copied().zip(demand.weights().iter().copied()).collect();
    let alone = |set: usize| {
        let rows: Vec<_> =
            (0..all.len()).filter(|row| set >> row & 1 == 1).map(|row| all[row]).collect();
        match rows.iter().map(|row| row.1).sum::<f64>() {
            0.0 => 0.0,
            load if load <= capacity => median_cost(&rows),
            _ => f64::INFINITY,
        }
    };
    let alone: Vec<f64> = (0..1 << all.len()).map(alone).collect();
    let with_one_more = |least: Vec<f64>, _| {
        let best = |set: usize| {
            let parts = (0..=set).filter(|part| part & set == *part);
            parts.map(|part| alone[part] + least[set ^ part]).fold(f64::INFINITY, f64::min)
        };
        (0..least.len()).map(best).collect()
    };
    (1..p).fold(alone.clone(), with_one_more)[alone.len() - 1]
}

#[test]
fn whole_rows_anywhere_get_their_optimum() {
    let certificates = run(0..24, |seed| {
        let (demand, p) = (scattered(seed, 10), 2 + seed as usize % 4);
        let capacity = (demand.weights().iter().sum::<f64>() / p as f64).ceil() + (seed % 3) as f64;
        let least = by_every_division(&demand, capacity, p);
        let study = Study::builder(demand).capacity(capacity).build().unwrap();
        let (cost, certificate) = proven_with(study, HowMany::Exactly(p), seed);
        let cost = cost.unwrap_or(f64::INFINITY);
        assert!(cost == least || (cost / least - 1.0).abs() <= 1e-5, "{cost}, not {least}");
        certificate
    });
    assert!(
        certificates.iter().any(|text| text.contains("\"pair\"")),
        "no proof branches on a pair"
    );
}

/// The least cost of two facilities of this capacity for split rows. Some best plan shares one row at
/// most, and then just fills a facility.
fn by_every_shared_row(demand: &Demand, capacity: f64) -> f64 {
    let (weights, mut least) = (demand.weights(), f64::INFINITY);
    let rows = || 0..weights.len();
    for (set, shared) in (0..1 << weights.len()).flat_map(|set| rows().map(move |row| (set, row))) {
        let mut first: Vec<f64> =
            rows().map(|row| weights[row] * f64::from(set >> row & 1)).collect();
        first[shared] = 0.0;
        first[shared] = (capacity - first.iter().sum::<f64>()).clamp(0.0, weights[shared]);
        let second = rows().map(|row| weights[row] - first[row]).collect();
        let cost = |own: Vec<f64>| match own.iter().sum::<f64>() {
            0.0 => 0.0,
            load if load > capacity => f64::INFINITY,
            _ => median_cost(&demand.points().iter().copied().zip(own).collect::<Vec<_>>()),
        };
        least = least.min(cost(first) + cost(second));
    }
    least
}

#[test]
fn split_rows_anywhere_get_their_optimum() {
    let certificates = run(0..16, |seed| {
        let demand = scattered(seed, 6);
        let capacity = (0.5 * demand.weights().iter().sum::<f64>()).ceil() + (seed % 3) as f64;
        let least = by_every_shared_row(&demand, capacity);
        let study = Study::builder(demand).capacity(capacity).split(true).build().unwrap();
        let (cost, certificate) = proven_with(study, HowMany::Exactly(2), seed);
        assert!((cost.unwrap() / least - 1.0).abs() <= 1e-5, "{cost:?}, not {least}");
        certificate
    });
    assert!(certificates.iter().any(|text| text.contains("\"part\"")), "no proof cuts a part");
}

#[test]
fn few_whole_rows_are_proven_beside_other_terms() {
    run(0..24, |seed| {
        let demand = scattered(seed, 8);
        let capacity = (0.4 * demand.weights().iter().sum::<f64>()).ceil();
        let site = Site::at(Point::new(0.3, 0.6)).with_capacity(capacity);
        let (study, three) = (Study::builder(demand), HowMany::Exactly(3));
        let beside_today = study
            .clone()
            .capacity(capacity)
            .candidates(vec![site.open_today(0.5)])
            .also_anywhere(true);
        let (study, how_many) = match seed % 4 {
            0 => (beside_today, three),
            1 => (beside_today.opening_cost(6.0), HowMany::Cheapest),
            2 => (study.fixed(vec![site]).max_distance(0.25).service_level(70.0), three),
            _ => (study.unserved_cost(0.3).max_distance(0.2).service_level(60.0), three),
        };
        proven_with(study.build().unwrap(), how_many, seed);
    });
}

#[test]
fn service_levels_for_few_rows_are_proven() {
    let certificates = run(0..12, |seed| {
        let study = Study::builder(scattered(seed, 14)).max_distance(0.22).service_level(80.0);
        proven_with(study.build().unwrap(), HowMany::Exactly(3), seed).1
    });
    assert!(
        certificates.iter().any(|text| text.contains("\"tier\"")),
        "no proof branches on a tier"
    );
}
