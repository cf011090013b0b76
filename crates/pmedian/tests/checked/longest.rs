//! The objective of the longest distance, in every mix, against the checker and brute force.

use pmedian::{
    Answer, Count, Demand, DistanceTable, HowMany, Metric, Objective, Options, Placement,
};
use pmedian::{Site, Status, Study, StudyBuilder, TableColumn, Tier, Unit, VerifiedStudy};
use pmedian::{solve_study, verify_study};
use pmedian_geom::seeded_rng;
use rand::RngExt;
use serde_json::Value;

use crate::brute_force::cheapest;
use crate::judge::{Watch, read, written};
use crate::mix::Mix;
use crate::studies::{Case, pick};

/// Solves a case, and has the checker confirm all that the answer says.
pub(crate) fn checked(case: &Case) -> (Answer, VerifiedStudy) {
    let options = Options::default().with_certificate(true).with_gap(case.gap).with_seed(case.seed);
    let options = options.with_time_limit(None);
    let answer =
        solve_study(&case.study, case.how_many, &options, &Watch::new(case.patience)).unwrap();
    let verified = verify_study(&case.study, &read(&written(&answer)))
        .unwrap_or_else(|fault| panic!("{:?} at {:?}, but {fault}", answer.status, answer.value()));
    assert_eq!(verified.infeasible, answer.status == Status::Infeasible);
    assert!(
        answer.bound.is_none_or(|bound| bound == verified.bound) && answer.lower_bound.is_none()
    );
    if let Some(value) = answer.value() {
        let noise = 1e-12 * value + case.study.slack_at(value);
        assert!((verified.value.unwrap() - value).abs() <= noise && verified.bound <= value);
        assert_eq!(answer.status == Status::Optimal, answer.gap().unwrap() <= case.gap);
        assert_no_longer_claim_passes(&case.study, written(&answer), value);
    }
    (answer, verified)
}

/// The solver's own proof does not pass for one of more than its plan's value.
fn assert_no_longer_claim_passes(study: &Study, mut certificate: Value, value: f64) {
    let claim = value * (1.0 + 1e-6) + 10.0 * study.slack_at(value) + 1e-100;
    certificate["lower_bound"] = claim.into();
    assert!(verify_study(study, &read(&certificate)).is_err());
    if let Some(radius) = certificate.pointer_mut("/far/cover/radius") {
        *radius = claim.into();
        assert!(verify_study(study, &read(&certificate)).is_err());
    }
}

/// Whether the brute force finds a plan with a value of at most the radius.
fn has_plan_within(study: &Study, count: Count, radius: f64) -> bool {
    let tier = Tier::new(study.service_level().unwrap_or(100.0), radius);
    let within = study.to_builder().objective(Objective::Cost).service_level(None);
    cheapest(&within.tiers([study.tiers(), &[tier]].concat()).build().unwrap(), count).is_some()
}

/// Judges the case under this objective. Gives its seed and status, if it should have been proven.
pub(crate) fn judged(mut case: Case) -> Option<(u64, Status)> {
    let (seed, rng) = (case.seed, &mut seeded_rng(case.seed, &[2]));
    // Half of the cases have tiers, handling costs or a budget.
    let mix = 3 * rng.random_range(0..12) * rng.random_range(0..2);
    let study = crate::terms::with_terms(rng, &case, mix);
    let limit = study.max_distance().filter(|_| study.service_level().is_none());
    let level = study.service_level().or(pick(rng, &[None, None, None, None, Some(70.0)]));
    let builder = study.to_builder().objective(Objective::Longest);
    case.study = builder.max_distance(limit).service_level(level).build().unwrap();
    case.patience = case.patience.min(20_000);
    if case.how_many == HowMany::Fewest || case.study.check_count(Count::Free).is_err() {
        return None;
    }
    eprintln!("{case}");
    let (answer, verified) = checked(&case);
    if case.is_tiny() && verified.bound > 0.0 {
        let below = verified.bound.min(1e100) * (1.0 - 1e-11) - case.study.slack_at(0.0);
        assert!(
            below < 0.0 || !has_plan_within(&case.study, verified.count, below),
            "{verified:?}"
        );
    }
    (case.is_tiny() && case.patience == 20_000).then_some((seed, answer.status))
}

#[test]
fn every_claim_of_the_longest_distance_is_accepted_and_true() {
    let results = crate::run(0..Mix::COUNT, |seed| judged(Case::random(seed)));
    let (proven, open): (Vec<_>, Vec<_>) = (results.into_iter().flatten())
        .partition(|(_, status)| matches!(status, Status::Optimal | Status::Infeasible));
    eprintln!("of the tiny cases, {} are proven, and these are not: {open:?}", proven.len());
    assert!(proven.len() >= 5 * open.len(), "too few cases are proven for the test to mean much");
}

/// Whether so many of the sets, as bits, cover the rows that are left.
fn covers(sets: &[u64], left: u64, count: usize) -> bool {
    let holders = |row: u32| sets.iter().filter(move |&&set| set >> row & 1 == 1);
    left == 0
        || (count > 0
            && holders(left.trailing_zeros()).any(|set| covers(sets, left & !set, count - 1)))
}

/// Random tables and lattices have relaxations weak enough to need cuts and branches.
#[test]
fn proofs_with_cuts_and_branches_agree_with_enumeration() {
    let proofs = crate::run(0..24, |seed| {
        let (rng, rows) = (&mut seeded_rng(seed, &[3]), 56);
        let study = if seed % 3 > 0 {
            let mut column =
                |_| TableColumn::dense((0..rows).map(|_| rng.random_range(0..99).into()).collect());
            let table = DistanceTable::new(rows, (0..40).map(&mut column).collect()).unwrap();
            let builder = Study::builder_without_positions(vec![1.0; rows]);
            builder.candidates(vec![Site::default(); 40]).table(table)
        } else {
            let lattice = (0..rows).map(|row| [(row % 8) as f64, (row / 8) as f64, 1.0]);
            let demand = Demand::from_rows(Metric::Euclidean, lattice).unwrap();
            let sites = demand.points().iter().map(|&at| Site::at(at)).collect();
            Study::builder(demand).candidates(sites)
        };
        let (study, p) =
            (study.objective(Objective::Longest).build().unwrap(), rng.random_range(3..7));
        let (answer, _) =
            checked(&Case { seed, ..Case::patient(study.clone(), HowMany::Exactly(p)) });
        assert_eq!(answer.status, Status::Optimal);
        let nearer = |site: usize| {
            let is_near = |&row: &usize| {
                study.distance(Placement::Candidate(site), row) < answer.value().unwrap()
            };
            (0..rows).filter(is_near).fold(0, |set, row| set | 1 << row)
        };
        let sets: Vec<u64> = (0..study.candidates().unwrap().len()).map(nearer).collect();
        assert!(!covers(&sets, (1 << rows) - 1, p));
        written(&answer)["far"].to_string()
    });
    for kind in ["\"cut\"", "\"branch\"", "\"shut\""] {
        assert!(proofs.iter().any(|proof| proof.contains(kind)), "no proof has a {kind}");
    }
}

fn assert_least(study: StudyBuilder, p: usize, least: f64) {
    let study = study.objective(Objective::Longest).build().unwrap();
    let (answer, _) =
        checked(&Case { patience: 3_000_000, ..Case::patient(study, HowMany::Exactly(p)) });
    assert_eq!(answer.status, Status::Optimal);
    let (value, bound) = (answer.value().unwrap(), answer.bound.unwrap());
    assert!(
        bound <= least && least * (1.0 - 1e-12) <= value,
        "{least} is not from {bound} to {value}"
    );
}

#[test]
fn closed_forms_are_met_in_the_plane_and_on_the_sphere() {
    let plane =
        |rows: Vec<[f64; 3]>| Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap());
    // Some facility has five corners of the 13, which span four sides.
    let turn = std::f64::consts::TAU / 13.0;
    let corners = (0..13).map(|it| f64::from(it) * turn).map(|it| [it.cos(), it.sin(), 1.0]);
    assert_least(plane(corners.collect()), 3, (2.0 * turn).sin());
    // Two discs cover a square by its halves, and a lattice has many circles that touch.
    let lattice = (0..441).map(|it| [f64::from(it % 21), f64::from(it / 21), 1.0]);
    assert_least(plane(lattice.clone().collect()), 4, 50f64.sqrt());
    assert_least(plane(lattice.collect()), 2, 125f64.sqrt());

    // The best cap around an octahedron is centred on a face, and is more than half the sphere.
    let corners = [[0, 0], [90, 0], [180, 0], [-90, 0], [0, 90], [0, -90]];
    let corners = corners.map(|[lon, lat]| [f64::from(lon), f64::from(lat), 1.0]);
    let globe =
        Study::builder(Demand::from_rows(Metric::GreatCircle(Unit::Kilometres), corners).unwrap());
    let (radius, cosine) = (Unit::Kilometres.earth_radius(), 3f64.sqrt().recip());
    assert_least(globe.clone(), 1, radius * (-cosine).acos());
    assert_least(globe, 2, radius * cosine.acos());
}

#[test]
fn capacities_and_levels_change_the_least_distance_as_worked_out_on_a_line() {
    let rows = [0.0, 1.0, 2.0, 10.0].map(|x| [x, 0.0, 1.0]);
    let line = Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap());
    assert_least(line.clone(), 2, 1.0);
    assert_least(line.clone().capacity(2.0), 2, 4.0);
    assert_least(line.service_level(75.0), 2, 0.5);
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let rng = &mut seeded_rng(5, &[]);
    let rows: Vec<_> = (0..300).map(|_| [rng.random(), rng.random(), 1.0]).collect();
    let study = Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap());
    let case =
        Case::patient(study.objective(Objective::Longest).build().unwrap(), HowMany::Exactly(6));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            checked(&Case { study: case.study.clone(), patience: usize::MAX, ..case }).0
        })
    });
    assert_eq!((one.status, written(&one)), (Status::Optimal, written(&three)));
}
