//! The front door, on a map whose optima are known in closed form.

use std::time::Duration;

use pmedian::{
    Demand, Error, Method, Metric, Monitor, Options, Point, Problem, Status, Unmonitored, solve,
    solve_for_mean_distance, solve_monitored, solve_range, verify,
};

/// Twelve points one apart on a line.
fn line() -> Demand {
    Demand::from_rows(Metric::Euclidean, (0..12).map(|i| [f64::from(i), 0.0, 1.0])).unwrap()
}

/// A run of k points costs ⌊k² / 4⌋, and even runs are best.
fn least_cost(p: usize) -> f64 {
    (0..p).map(|run| (12 + run) / p).map(|points| (points * points / 4) as f64).sum()
}

struct Stop;

impl Monitor for Stop {
    fn should_stop(&self) -> bool {
        true
    }
}

#[test]
fn a_range_proves_each_p() {
    let (demand, options) = (line(), Options::default().with_certificate(true));
    let outcomes =
        solve_range(&Problem::new(&demand, 1).unwrap(), 1..=13, &options, &Unmonitored).unwrap();
    assert_eq!(outcomes.len(), 13);
    for (p, outcome) in (1..).zip(outcomes) {
        assert_eq!((outcome.p, outcome.status), (p, Status::Optimal));
        assert_eq!(outcome.solution.sites().len(), p.min(12));
        assert!((outcome.solution.cost() - least_cost(p)).abs() <= 1e-6 * least_cost(p), "p = {p}");
        assert!(outcome.lower_bound.unwrap() <= least_cost(p) && outcome.gap().unwrap() <= 1e-6);
        verify(&demand, &[], &outcome.certificate.unwrap()).unwrap();
    }
}

#[test]
fn the_least_p_for_a_mean_distance() {
    let demand = line();
    let problem = Problem::new(&demand, 1).unwrap();
    for mean in [0.0, 0.3, 0.7, 1.1, 2.0, 50.0] {
        let least =
            solve_for_mean_distance(&problem, mean, &Options::default(), &Unmonitored).unwrap();
        assert_eq!(Some(least.outcome.p), (1..).find(|&p| least_cost(p) <= 12.0 * mean));
        assert!(least.reached && least.proven_least);
    }
    let search = Options::default().with_method(Method::Search);
    let least = solve_for_mean_distance(&problem, 1.1, &search, &Unmonitored).unwrap();
    assert!(least.reached && !least.proven_least);
}

#[test]
fn a_heuristic_claims_no_bound_and_keeps_the_fixed_sites() {
    let (demand, fixed) = (line(), [Point::new(1.0, 0.0)]);
    let problem = Problem::new(&demand, 4).unwrap().with_fixed(&fixed).unwrap();
    for method in [Method::Search, Method::Altern, Method::Gsrs] {
        let outcome = solve(&problem, &Options::default().with_method(method)).unwrap();
        assert_eq!(
            (outcome.status, outcome.lower_bound, outcome.gap()),
            (Status::Heuristic, None, None)
        );
        assert_eq!((outcome.solution.sites().len(), outcome.solution.sites()[0]), (4, fixed[0]));
        assert!(outcome.solution.cost() >= least_cost(4));
    }
}

#[test]
fn the_status_says_what_stopped_it() {
    let demand = line();
    let problem = Problem::new(&demand, 3).unwrap();
    let late = solve(&problem, &Options::default().with_time_limit(Duration::ZERO)).unwrap();
    let stopped = solve_monitored(&problem, &Options::default(), &Stop).unwrap();
    assert_eq!((late.status, stopped.status), (Status::TimeLimit, Status::Interrupted));
    for outcome in [late, stopped] {
        assert_eq!(outcome.solution.sites().len(), 3);
        assert!((outcome.lower_bound.unwrap()..=outcome.solution.cost()).contains(&least_cost(3)));
    }
    assert_eq!(solve_range(&problem, 2..=5, &Options::default(), &Stop).unwrap().len(), 1);
}

#[test]
fn a_refusal_carries_the_value() {
    let (demand, options) = (line(), Options::default());
    let problem = Problem::new(&demand, 3).unwrap();
    assert_eq!(solve(&problem, &options.clone().with_gap(2.0)).unwrap_err(), Error::Gap(2.0));
    let unproven = options.clone().with_method(Method::Altern).with_certificate(true);
    assert_eq!(solve(&problem, &unproven).unwrap_err(), Error::CertificateWithoutProof);
    let negative = solve_for_mean_distance(&problem, -1.0, &options, &Unmonitored);
    assert_eq!(negative.unwrap_err(), Error::MeanDistance(-1.0));
    let (first, last) = (5, 4);
    let backwards = solve_range(&problem, first..=last, &options, &Unmonitored);
    assert_eq!(backwards.unwrap_err(), Error::EmptyRange(5, 4));
}
