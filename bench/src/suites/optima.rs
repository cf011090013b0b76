//! Proofs of the instances whose optimal costs are listed.

use anyhow::Result;

use super::{OPTIMAL, THREADS};
use crate::Bench;
use crate::instance::{Answer, Instance};
use crate::product::Goal;
use crate::record::Record;
use crate::rounding::{digits, percent, seconds};

/// The listed costs have twelve digits.
const LISTED_ROUNDING: f64 = 1e-11;

pub(super) fn core(bench: &Bench, record: &mut Record) -> Result<()> {
    let instances = listed_or_generated(bench, "core", &[(20, 5), (654, 15), (1060, 25)])?;
    prove_all(bench, record, "core", &instances, 30.0)
}

pub(super) fn large(bench: &Bench, record: &mut Record) -> Result<()> {
    let instances = listed_or_generated(bench, "large", &[(1060, 100), (3038, 300), (13_509, 50)])?;
    prove_all(bench, record, "large", &instances, 60.0)
}

/// The group's rows, or else generated maps with these numbers of points and facilities.
fn listed_or_generated(
    bench: &Bench,
    group: &str,
    sizes: &[(usize, usize)],
) -> Result<Vec<Instance>> {
    let mut instances = bench.maps.listed(|_, listed| listed == group)?;
    if instances.is_empty() {
        for &(points, p) in sizes {
            instances.push(Instance::new(bench.maps.generated("clustered", "random", points)?, p));
        }
    }
    Ok(instances)
}

fn prove_all(
    bench: &Bench,
    record: &mut Record,
    group: &str,
    instances: &[Instance],
    limit: f64,
) -> Result<()> {
    let limit = bench.seconds(limit);
    let (mut proven, mut slowest) = (0, (0.0, String::new()));
    for instance in instances {
        let answer =
            bench.product.solve(instance, Goal::Proof { gap: OPTIMAL, limit }, THREADS, 1)?;
        match fault(&answer, instance.optimum) {
            Some(fault) => record.target(&instance.name(), fault, "proven to 1e-6", false),
            None => proven += 1,
        }
        if answer.seconds > slowest.0 {
            slowest = (answer.seconds, instance.name());
        }
    }
    let listed = instances.iter().all(|instance| instance.optimum.is_some());
    record.target(
        &format!("{} {group} instances, --time-limit {limit}", instances.len()),
        format!("{proven} proven; slowest {} s ({})", digits(slowest.0), slowest.1),
        if listed { "all, at the listed cost" } else { "all" },
        proven == instances.len(),
    );
    record.row(
        "optima",
        vec![
            ("set", format!("`{group}`")),
            ("instances", instances.len().to_string()),
            ("proven", proven.to_string()),
            ("slowest", format!("{} ({})", seconds(slowest.0), slowest.1)),
        ],
    );
    Ok(())
}

/// What keeps an answer from being a proof of the listed cost.
fn fault(answer: &Answer, listed: Option<f64>) -> Option<String> {
    let (cost, bound) = (answer.cost, answer.lower_bound.unwrap_or(0.0));
    let listed = listed.unwrap_or(cost);
    if bound > listed * (1.0 + LISTED_ROUNDING) {
        Some(format!("the bound {bound} is above the known cost {listed}"))
    } else if answer.gap() > OPTIMAL {
        Some(format!("gap {} after {} s", percent(answer.gap()), digits(answer.seconds)))
    } else if (cost - listed).abs() > OPTIMAL * listed {
        Some(format!("the cost is {cost}, but {listed} is listed"))
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_closed_gap_at_the_listed_cost_passes() {
        let judge = |cost, bound| {
            fault(
                &Answer { cost, lower_bound: Some(bound), seconds: 1.0, bytes: None },
                Some(100.0),
            )
        };
        assert_eq!(judge(100.0, 99.999_95), None);
        assert!(judge(100.0, 99.9).unwrap().starts_with("gap 0.1000 %"));
        assert!(judge(100.000_01, 100.000_01).unwrap().contains("is above the known cost"));
        assert!(judge(99.0, 99.0).unwrap().contains("but 100 is listed"));
    }
}
