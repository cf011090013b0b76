//! Candidates that are kept, shut or counted, and the runners-up, against enumeration.

use pmedian::{
    HowMany, Options, Placement, SiteCount, Status, Unmonitored, next_best, solve_study,
};
use pmedian_geom::seeded_rng;
use rand::RngExt;

use crate::brute_force::subsets;
use crate::judge::judge;
use crate::studies::{Case, pick};
use crate::{run, terms, transport};

/// A case of any mix, unless it has no candidates.
fn with_counts(seed: u64, most_rules: usize) -> Option<Case> {
    let (mut case, rng) = (terms::case(seed), &mut seeded_rng(seed, &[3]));
    let (candidates, rules) = (case.study.candidates()?.len(), rng.random_range(0..=most_rules));
    let rule = |_| {
        let (size, open) =
            pick(rng, &[(1, [1, 1]), (1, [0, 0]), (3, [0, 1]), (3, [1, 1]), (3, [1, 9])]);
        let sites = (0..size).map(|_| rng.random_range(0..candidates)).collect();
        SiteCount::new(sites, open[0]..=open[1])
    };
    case.study =
        case.study.to_builder().site_counts((0..rules).map(rule).collect()).build().unwrap();
    Some(case)
}

#[test]
fn every_claim_under_counts_of_sites_is_accepted_and_true() {
    let results = run(0..200, |seed| {
        let case = with_counts(seed, 3)?;
        let status = judge(&case).status;
        (case.is_tiny() && case.is_patient()).then_some((seed, status))
    });
    let (proven, open): (Vec<_>, Vec<_>) = (results.into_iter().flatten())
        .partition(|(_, status)| matches!(status, Status::Optimal | Status::Infeasible));
    eprintln!("{} are proven, and these are not: {open:?}", proven.len());
    assert!(proven.len() >= 10 * open.len().max(1), "too few are proven: {open:?}");
}

#[test]
fn the_runners_up_are_those_of_an_enumeration() {
    let compared = run(0..200, |seed| {
        let Case { study, how_many, .. } = with_counts(seed, 1).filter(Case::is_tiny)?;
        // The enumeration does not split rows under tiers.
        if how_many == HowMany::Fewest || (study.splits() && !study.allowances().is_empty()) {
            return None;
        }
        let options = Options::default();
        let best = solve_study(&study, how_many, &options, &Unmonitored).unwrap();
        let rest = next_best(&study, how_many, best.plan.as_ref()?, 3, &options, &Unmonitored);
        let answers = [vec![best], rest.unwrap()].concat();
        answers.iter().all(|answer| answer.status == Status::Optimal).then_some(())?;

        let fixed = study.fixed().len();
        let sets = subsets(study.candidates()?.len()).filter(|set| {
            [HowMany::Cheapest, HowMany::Exactly(fixed + set.len())].contains(&how_many)
        });
        let placed =
            |set: Vec<usize>| set.into_iter().map(Placement::Candidate).collect::<Vec<_>>();
        let mut costs: Vec<f64> = sets
            .map(|set| transport::cost(&study, &placed(set)))
            .filter(|it| it.is_finite())
            .collect();
        costs.sort_by(f64::total_cmp);
        assert_eq!(answers.len(), costs.len().min(4), "seed {seed}");
        for (answer, cost) in answers.iter().zip(costs) {
            let plan = answer.plan.as_ref().unwrap();
            let error = (plan.loss() - cost).abs();
            assert!(
                error <= 2e-6 * plan.value().max(cost),
                "seed {seed}: {} for {cost}",
                plan.loss()
            );
        }
        Some(answers.len() - 1)
    });
    assert!(compared.into_iter().flatten().sum::<usize>() >= 50);
}
