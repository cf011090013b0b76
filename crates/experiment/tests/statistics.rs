//! The experiment's figures, against runs that are made up here or recomputed with plain code.

use pmedian_experiment::{
    Batch, Cell, Config, Control, Error, Estimate, Experiment, Grouping, Measure, Optimum, Results,
    Start, Task, Trace, Verdict,
};
use pmedian_geom::Point;
use serde_json::{Value, json};

fn experiment(settings: &str) -> Experiment {
    let small = "surfaces = ['strong']\np = [2]\ngroupings = ['blind']\naudit_samples = 0";
    let config = Config::smoke().with_toml(small).unwrap().with_toml(settings).unwrap();
    Experiment::new(config).unwrap()
}

/// Results in which every optimum costs 100, and each run is what `run` says.
fn made_up(experiment: &Experiment, run: impl Fn(&Task, usize) -> Value) -> Results {
    let optimum = json!({"cost": 100.0, "lower_bound": 100.0, "sites": [[0, 0], [1, 1]]});
    let optimum: Optimum = serde_json::from_value(optimum).unwrap();
    let batch = |task: &Task| {
        let runs: Vec<_> = task.range().map(|replication| [run(task, replication)]).collect();
        serde_json::from_value(json!({"records": {"runs": runs}})).unwrap()
    };
    let batches: Vec<Batch> = experiment.tasks().iter().map(batch).collect();
    Results::new(experiment, vec![optimum; experiment.instances().len()], &batches).unwrap()
}

fn is_random(cell: &Cell) -> bool {
    cell.start == Start::Random
}

#[track_caller]
fn assert_estimate(found: Option<Estimate>, expected: [f64; 3]) {
    let (value, (low, high)) = (found.unwrap().value, found.unwrap().interval.unwrap());
    let errors = [value, low, high].into_iter().zip(expected).map(|(a, b)| (a - b).abs());
    assert!(errors.sum::<f64>() < 1e-7, "{found:?}");
}

#[test]
fn a_cell_counts_and_averages_its_runs() {
    let runs = [(100.0, 0.0, 0.0), (100.00005, 0.05, 0.093), (102.0, 0.09, 0.2), (106.0, 0.3, 0.3)];
    let results = made_up(&experiment("random_starts = 4"), |_, replication| {
        let (cost, nearest, matched) = runs[replication];
        json!({"cost": cost, "nearest": nearest, "matched": matched})
    });
    let cell = &results.cells()[0];
    let shares = [Measure::Optimal, Measure::WithinNearest, Measure::WithinMatched];
    assert_eq!(shares.map(|share| cell.count(share)), [2, 3, 2]);
    assert_eq!(cell.moments(Measure::SpreadAboutMean), None);
    // SciPy's `ttest_1samp(excess, 0).confidence_interval()`.
    assert_estimate(
        results.mean(Measure::Excess, is_random),
        [0.020000125, -0.025006275, 0.065006525],
    );
}

#[test]
fn with_several_maps_each_is_one_paired_observation() {
    let (random, gsrs) = ([103.0, 101.0, 108.0, 102.5], [102.0, 100.5, 106.0, 102.6]);
    let settings = "maps = 4\nstrata = ['6x6']\nreplications = 2\nrandom_starts = 2";
    let results = made_up(&experiment(settings), |task, replication| {
        let costs = if task.method() == "random" { random } else { gsrs };
        let cost = costs[task.instance().map.number - 1] + [-0.3, 0.3][replication];
        json!({"cost": cost, "nearest": 0.0, "matched": 0.0})
    });
    let comparison = &results.comparisons()[1];
    // SciPy's `ttest_rel(gsrs, random).confidence_interval()`.
    assert_estimate(comparison.less_random, [-0.008500000, -0.022643101, 0.005643101]);
    assert_eq!(comparison.maps_better, 3);
}

#[test]
fn the_verdicts_follow_the_data_either_way() {
    let settings = "surfaces = ['random', 'strong']\nreplications = 200\nrandom_starts = 200";
    let verdicts = |as_claimed: bool| {
        let results = made_up(&experiment(settings), |task, replication| {
            let (method, noise) = (task.method(), 1e-3 * (replication % 7) as f64);
            let is_fine = method.contains("10x10");
            let is_strong = task.instance().map.surface.name() == "strong";
            let narrowing = 0.05 * (f64::from(is_fine) + f64::from(is_strong));
            let spread = 0.2 + noise + if as_claimed { -narrowing } else { narrowing };
            let miss = match (as_claimed, method == "random") {
                (true, false) | (false, true) => 0.0,
                _ if is_fine => 0.2 + noise,
                _ => 0.3 + noise,
            };
            json!({
                "cost": 100.0 + miss, "nearest": miss, "matched": miss, "start": miss,
                "spread": [spread, spread],
            })
        });
        let mut claims = results.claims();
        claims.retain(|claim| !claim.is_post_hoc);
        assert!(claims.len() == 8 && claims.iter().all(|claim| !claim.findings.is_empty()));
        // Claim 3 gives the rate of random starts too, as a yardstick.
        assert_eq!(claims[2].findings.pop().unwrap().reading, "random");
        claims.into_iter().flat_map(|claim| claim.findings).collect::<Vec<_>>()
    };
    for (as_claimed, expected) in [(true, Verdict::Supported), (false, Verdict::NotSupported)] {
        for finding in verdicts(as_claimed) {
            assert_eq!(finding.verdict, expected, "{finding:?}");
            assert!(finding.exceptions.is_empty() || !as_claimed);
        }
    }
}

#[test]
fn the_later_verdicts_follow_the_data_either_way() {
    let settings = "maps = 3\npoints = 100_000\nsurfaces = ['random', 'strong']\np = [2, 9]\n\
                    replications = 100\nrandom_starts = 2";
    let experiment = experiment(settings);
    for (as_claimed, expected) in [(true, Verdict::Supported), (false, Verdict::NotSupported)] {
        let results = made_up(&experiment, |task, _| {
            let (method, instance) = (task.method(), task.instance());
            let noise = 1e-3 * instance.map.number as f64;
            let start = if method.contains("10x10") == as_claimed { 0.1 } else { 0.2 + noise };
            let cost = match (method == "random", as_claimed) {
                (true, true) => 110.0 + noise,
                (false, _) if (instance.p == 2) != as_claimed => 101.0 + noise,
                _ => 100.0,
            };
            let by_p = if instance.p == 2 { 0.0 } else { 0.2 + noise };
            let by_surface =
                if instance.map.surface.name() == "strong" { 0.2 } else { 0.4 + noise };
            let miss = if as_claimed { by_p } else { by_surface };
            json!({"cost": cost, "nearest": miss, "matched": miss, "start": start})
        });
        let mut claims = results.claims();
        claims.retain(|claim| claim.is_post_hoc);
        claims[1].findings.retain(|finding| finding.family.starts() != [Start::Random]);
        assert_eq!(
            claims.iter().map(|claim| claim.findings.len()).collect::<Vec<_>>(),
            [1, 3, 2, 1]
        );
        for finding in claims.into_iter().flat_map(|claim| claim.findings) {
            let agreeing = if as_claimed { 3 } else { 0 };
            assert_eq!(
                (finding.verdict, finding.maps_agreeing),
                (expected, agreeing),
                "{finding:?}"
            );
        }
    }
}

#[test]
fn a_few_runs_that_all_pass_on_every_map_decide_nothing() {
    let experiment = experiment("maps = 4\nstrata = ['6x6']");
    let results =
        made_up(&experiment, |_, _| json!({"cost": 100.0, "nearest": 0.0, "matched": 0.0}));
    // Clopper and Pearson's lower end for 12 of 12 is the twelfth root of 0.025.
    let share = results.mean(Measure::WithinMatched, |cell| !is_random(cell));
    assert_estimate(share, [1.0, 0.025_f64.powf(1.0 / 12.0), 1.0]);
    assert_eq!(results.claims()[0].findings[0].verdict, Verdict::Inconclusive);
}

fn mean_distance(pairs: impl Iterator<Item = (Point, Point)>) -> f64 {
    let distances: Vec<f64> = pairs.map(|(a, b)| (a.x - b.x).hypot(a.y - b.y)).collect();
    distances.iter().sum::<f64>() / distances.len() as f64
}

#[test]
fn the_measures_of_real_runs_follow_from_their_sites() {
    let experiment =
        experiment("p = [3]\ngroupings = ['oracle', 'blind', 'cheapest']\nsamples = [20]");
    let results = experiment.run_all().unwrap();
    let (demand, best) = (&experiment.maps()[0].1, &results.optima()[0].1);
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let matched = |sites: &[Point]| {
        let paired =
            |order: [usize; 3]| mean_distance((0..3).map(|i| (sites[i], best.sites[order[i]])));
        orders.map(paired).into_iter().fold(f64::INFINITY, f64::min)
    };
    let reach = |from: Point, sites: &[Point]| {
        sites.iter().map(|to| (from.x - to.x).hypot(from.y - to.y)).fold(f64::INFINITY, f64::min)
    };
    for cell in results.cells() {
        let traces: Vec<_> = results.traces(cell.instance, cell.start).collect();
        assert_eq!(traces.len(), cell.runs);
        let check = |measure, of: &dyn Fn(&Trace) -> f64| {
            let values = traces.iter().map(|run| of(run));
            let expected = values.sum::<f64>() / cell.runs as f64;
            let found = cell.moments(measure).unwrap().mean;
            assert!((found - expected).abs() < 1e-12, "{measure:?} of {:?}", cell.start);
        };
        check(Measure::StartDistance, &|run| matched(&run.start));
        check(Measure::Matched, &|run| matched(&run.end));
        check(Measure::Nearest, &|Trace { end, .. }| {
            end.iter().map(|&site| reach(site, &best.sites)).sum::<f64>() / 3.0
        });
        check(Measure::Excess, &|Trace { end, .. }| {
            let rows = demand.points().iter().zip(demand.weights());
            rows.map(|(&point, weight)| weight * reach(point, end)).sum::<f64>() / best.cost - 1.0
        });
        let spread = |centres: &[Point], sites: &[Point]| {
            let root_mean_square = |group: usize| {
                let members = sites.iter().skip(group).step_by(3);
                let squares = members.map(|&site| reach(site, &[centres[group]]).powi(2));
                (squares.sum::<f64>() / 20.0).sqrt()
            };
            (0..3).map(root_mean_square).sum::<f64>() / 3.0
        };
        if !is_random(cell) {
            check(Measure::SpreadAboutMean, &|run| spread(&run.start, &run.sample_sites));
            check(Measure::SpreadAboutOptimum, &|run| spread(&best.sites, &run.sample_sites));
        }
    }
}

#[test]
fn only_the_oracle_and_the_placebo_are_swayed_by_the_optimum() {
    let experiment = experiment(
        "p = [6]\ngroupings = ['oracle', 'blind', 'cheapest']\nstrata = ['6x6']\n\
         controls = ['placebo', 'random-allocation']\nrivals = ['solve-gsrs']",
    );
    let right = experiment.optimum(experiment.instances()[0]).unwrap();
    let mut wrong = right.clone();
    wrong.sites = experiment.maps()[0].1.points()[..6].to_vec();
    let [right, wrong] = [right, wrong].map(|optimum| {
        let run = |task: &Task| experiment.run(task, &optimum).unwrap();
        let batches: Vec<_> = experiment.tasks().iter().map(run).collect();
        Results::new(&experiment, vec![optimum], &batches).unwrap()
    });
    for (a, b) in right.cells().iter().zip(wrong.cells()) {
        let is_oracle =
            matches!(a.start, Start::Gsrs(Grouping::Oracle, _) | Start::Control(Control::Placebo));
        assert_eq!(a.moments(Measure::Excess) != b.moments(Measure::Excess), is_oracle);
    }
}

#[test]
fn a_false_bound_and_another_experiments_parts_are_refused() {
    let (ours, theirs) = (experiment(""), experiment("p = [3]\nrandom_starts = 5"));
    let task = &ours.tasks()[0];
    let mut optimum = ours.optimum(task.instance()).unwrap();
    assert!(matches!(theirs.run(&theirs.tasks()[0], &optimum), Err(Error::Foreign(_))));
    let batches = vec![ours.run(task, &optimum).unwrap(); theirs.tasks().len()];
    let gathered = Results::new(&theirs, vec![optimum.clone()], &batches);
    assert!(matches!(gathered, Err(Error::Foreign(_))));
    optimum.lower_bound *= 1.5;
    assert!(matches!(ours.run(task, &optimum), Err(Error::Solver(_))));
}

#[test]
fn a_set_is_judged_against_the_restarts_that_bracket_its_work() {
    let settings = "sites = 'points'\nstrata = ['6x6']\ngroupings = ['concentration']\n\
                    rivals = ['teitz-bart-1', 'teitz-bart-2', 'teitz-bart-4', 'teitz-bart-8']\n\
                    replications = 100";
    let results = made_up(&experiment(settings), |task, replication| {
        let restarts = task.method().strip_prefix("teitz-bart-").map(|runs| runs.parse().unwrap());
        let work: u32 = restarts.unwrap_or(3);
        let cost = 110.0 - f64::from(work) + 0.01 * (replication % 3) as f64;
        let held = task.method().starts_with("gsrs").then_some(1 + replication % 2);
        json!({"cost": cost, "nearest": 0.0, "matched": 0.0, "work": work, "held": held})
    });
    let [.., holds, beats] = &results.questions()[..] else { panic!() };
    let [held] = &holds.findings[..] else { panic!("{holds:?}") };
    assert_eq!((held.estimate.value, held.verdict), (0.5, Verdict::NotSupported));
    let found =
        beats.findings.iter().map(|it| (it.reading.split(", ").last().unwrap(), it.verdict));
    let expected = [
        ("against teitz-bart-2 with less work", Verdict::Supported),
        ("against teitz-bart-4 with more work", Verdict::NotSupported),
    ];
    assert_eq!(Vec::from_iter(found), expected);
}
