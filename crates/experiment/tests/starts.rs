//! The starts against plain code, and a researcher's own methods and demand.

use pmedian_experiment::geom::{Demand, Metric, Point};
use pmedian_experiment::{
    Config, Control, Error, Experiment, Grouping, Measure, Method, Results, Start,
};

fn config(settings: &str) -> Config {
    let small =
        "surfaces = ['strong']\np = [2]\nstrata = ['6x6']\nsamples = [9]\naudit_samples = 0";
    Config::smoke().with_toml(small).unwrap().with_toml(settings).unwrap()
}

fn distance(a: Point, b: Point) -> f64 {
    (a.x - b.x).hypot(a.y - b.y)
}

/// The means of pairs of sites, each turned to lie nearest to a reference pair.
fn means_around(pairs: &[Point], reference: &[Point]) -> [Point; 2] {
    let (mut means, count) = ([Point::new(0.0, 0.0); 2], pairs.len() as f64 / 2.0);
    for pair in pairs.chunks(2) {
        let length = |a, b| distance(pair[a], reference[0]) + distance(pair[b], reference[1]);
        let turned = if length(0, 1) <= length(1, 0) { [0, 1] } else { [1, 0] };
        for (mean, site) in means.iter_mut().zip(turned.map(|place| pair[place])) {
            *mean = Point::new(mean.x + site.x / count, mean.y + site.y / count);
        }
    }
    means
}

#[test]
fn the_cheapest_and_the_placebo_average_around_their_references() {
    let experiment = Experiment::new(config("")).unwrap();
    let results = experiment.run_all().unwrap();
    let (demand, (instance, optimum)) = (&experiment.maps()[0].1, &results.optima()[0]);
    let cheapest = Start::Gsrs(Grouping::Cheapest, experiment.config().designs()[0]);
    let [placebo, its_placebo] = [Control::Placebo, Control::PlaceboCheapest].map(Start::Control);
    for (start, sets) in [(cheapest, 9), (placebo, 100), (its_placebo, 100)] {
        assert_eq!(results.traces(*instance, start).count(), 3);
        for trace in results.traces(*instance, start) {
            assert_eq!(trace.sample_sites.len(), 2 * sets);
            let pairs = trace.sample_sites.chunks(2);
            let least = pairs.min_by(|a, b| demand.cost(a).total_cmp(&demand.cost(b))).unwrap();
            let reference = if start == placebo { &optimum.sites } else { least };
            for mean in means_around(&trace.sample_sites, reference) {
                assert!(trace.start.iter().any(|&site| distance(site, mean) < 1e-12), "{start:?}");
            }
        }
    }
}

#[test]
fn a_random_allocation_starts_every_facility_near_the_median_of_the_whole() {
    let experiment = Experiment::new(config("p = [4]")).unwrap();
    let results = experiment.run_all().unwrap();
    let centre = pmedian_weber::median(&experiment.maps()[0].1, 1e-9).site;
    let traces = results.traces(results.optima()[0].0, Start::Control(Control::RandomAllocation));
    let offsets: Vec<f64> =
        traces.flat_map(|run| &run.start).map(|&at| distance(at, centre)).collect();
    // The median of 175 points has a standard error of about 0.03 along each axis.
    assert!(offsets.len() == 120 && offsets.iter().all(|offset| (1e-4..0.15).contains(offset)));
}

#[test]
fn the_starts_with_no_averaging_are_made_of_the_samples_own_sites() {
    let groupings = "groupings = ['blind', 'cheapest-sample', 'concentration']";
    let experiment = Experiment::new(config(groupings)).unwrap();
    let (results, demand) = (experiment.run_all().unwrap(), &experiment.maps()[0].1);
    let traces = |grouping| {
        let start = Start::Gsrs(grouping, experiment.config().designs()[0]);
        Vec::from_iter(results.traces(results.optima()[0].0, start))
    };
    let (cheapest, best) = (traces(Grouping::CheapestSample), traces(Grouping::Concentration));
    assert_eq!(best.len(), 3);
    for (run, blind) in traces(Grouping::Blind).iter().enumerate() {
        let sites = &blind.sample_sites;
        let least = sites.chunks(2).map(|pair| demand.cost(pair)).fold(f64::MAX, f64::min);
        assert!((demand.cost(&cheapest[run].start) / least - 1.0).abs() < 1e-12);
        assert!(best[run].start.iter().all(|site| sites.contains(site)));
        assert!(demand.cost(&best[run].start) <= least);
    }
}

#[test]
fn the_lattice_starts_four_sites_at_the_middles_of_the_quarters() {
    let results = Experiment::new(config("p = [4]")).unwrap().run_all().unwrap();
    let traces = results.traces(results.optima()[0].0, Start::Control(Control::Lattice));
    let sites: Vec<&Point> = traces.flat_map(|run| &run.start).collect();
    let is_middle = |at: f64| ((at - 0.5).abs() - 0.25).abs() < 0.02;
    assert!(sites.len() == 12 && sites.iter().all(|site| is_middle(site.x) && is_middle(site.y)));
}

fn with(method: impl FnOnce(Method) -> Method) -> Result<Results, Error> {
    let config = config("p = [5]\ngroupings = ['blind']");
    let method = method(Method::new("mine", config.designs()[0]));
    Experiment::new(config)?.with_method(method)?.run_all()
}

#[test]
fn a_method_is_gsrs_blind_but_for_the_steps_that_it_replaces() {
    let excess = |results: Result<Results, Error>| {
        let results = results.unwrap();
        assert_eq!(results.cells()[2].start, Start::Custom("mine"));
        [1, 2].map(|cell| results.cells()[cell].moments(Measure::Excess).unwrap().mean)
    };
    let [blind, unchanged] = excess(with(|method| method));
    assert_eq!(blind, unchanged);
    let no_descent = excess(with(|method| method.with_heuristic(|_, start, _| start.to_vec())));
    assert!(no_descent[1] > blind);
    let one_site = excess(with(|method| method.with_grouping(|_, all| vec![all[0][0]])));
    assert!(one_site[1] > 1.0);

    // A sample of five points is its own solution.
    let five = |method: Method| method.with_sampler(|_, _| (0..5).map(|row| (row, 1.0)).collect());
    let results = with(five).unwrap();
    let experiment = Experiment::new(config("")).unwrap();
    let first = results.traces(results.optima()[0].0, Start::Custom("mine")).next().unwrap();
    for &point in &experiment.maps()[0].1.points()[..5] {
        assert!(first.start.iter().any(|&site| distance(site, point) < 1e-12));
    }
}

#[test]
fn a_wrong_step_is_named() {
    let refusal = |results: Result<Results, Error>| results.unwrap_err().to_string();
    let lost = vec![Point::new(f64::NAN, 0.0)];
    assert!(refusal(with(|it| it.with_sampler(|_, _| vec![(700, 1.0)]))).contains("no point 700"));
    assert!(refusal(with(|it| it.with_sampler(|_, _| vec![]))).contains("has a sampler"));
    assert!(refusal(with(|it| it.with_grouping(|_, all| all.concat()))).contains("has a grouping"));
    let heuristic = with(|it| it.with_heuristic(move |_, _, _| lost.clone()));
    assert!(refusal(heuristic).contains("has a heuristic"));
    for name in ["random", "gsrs-blind", "../up", ""] {
        let renamed = with(|_| Method::new(name, config("").designs()[0]));
        assert!(matches!(renamed, Err(Error::Method { .. })), "{name}");
    }
}

#[test]
fn the_threshold_follows_the_extent_of_given_demand() {
    let row = |i: u32| [5e5 + 100.0 * f64::from(i % 11), 100.0 * f64::from(i / 11), 1.0];
    let square_kilometre = Demand::from_rows(Metric::Euclidean, (0..121).map(row)).unwrap();
    let threshold = |settings| {
        Experiment::on_demand(config(settings), &square_kilometre).unwrap().config().threshold
    };
    // The closed form for the unit square is 0.092876.
    assert!((threshold("threshold_pairs = 1_000_000") - 92.876).abs() < 1.2);
    assert_eq!(threshold("threshold = 250.0"), 250.0);
}
