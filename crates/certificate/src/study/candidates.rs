//! The bound where new facilities go at candidates.

use std::collections::HashSet;

use rayon::prelude::*;

use super::choices::{Candidate, Choice, Choices};
use super::loss::{self, rate};
use super::node::{Prices, Step, ZoneProof};
use super::relaxation::{Priced, Relaxation};
use super::rules::Rules;
use super::tree::{Case, check_cases, fault};
use crate::Rejection;
use crate::rounding::{LARGEST, add_down, add_up, mul_up};
use crate::space::Space;

/// Checks that no plan costs less than `claim`.
pub(super) fn check<S: Space>(
    relaxation: &Relaxation<S>,
    nodes: &[Step],
    claim: f64,
) -> Result<(), Rejection> {
    let study = relaxation.study;
    let target = if costs_are_whole(relaxation) { loss::whole_target(claim) } else { claim };
    check_cases(nodes, study.weights().len(), |case| {
        let (priced, level) = (relaxation.priced(case)?, case.dual.level);
        let mut choices = Choices::undecided(study, &priced, level);
        let candidates = choices.0.len();
        let sources = if study.sources_are_shared() { study.sources() } else { &[] };
        choices.0.extend(sources.iter().zip(candidates as u32..).map(|(source, index)| {
            let credit = if loss::is_coverage(study) { 0.0 } else { -source.opening_cost };
            Candidate { index, choice: Choice::Undecided, credit }
        }));
        let counted = choices.descend(case, study)?;
        let levelled = mul_up(level, relaxation.new.unwrap_or(0) as f64);
        let base = priced.base(&zoned_fixed(case, study.fixed().len())?);
        let mut allowance = [counted, -levelled, -target].into_iter().fold(base, add_down);
        if let Step::Zones { zones, .. } = case.step {
            if !sources.is_empty() {
                return Err(fault(case.node, "zones take no shared sources"));
            }
            let parts = take_zones(&mut choices, zones, case.node)?;
            let check = |(index, (zone, part))| {
                let failure = check_zone(relaxation, &priced, case.dual, zone, &part).err()?;
                Some(fault(case.node, format!("zone {}: {failure}", index + 1_usize)))
            };
            zones.par_iter().zip(parts).enumerate().find_map_first(check).map_or(Ok(()), Err)?;
            allowance = zones.iter().map(|zone| -zone.earnings).fold(allowance, add_down);
        }
        let (screen, number) = (priced.screen(), |index: u32| study.fixed().len() + index as usize);
        // A quick ceiling will do for a candidate that earns nothing even at that.
        let value = |items: &mut Vec<_>, &Candidate { index, choice, credit }: &Candidate| {
            let screen = screen.as_ref().filter(|_| choice == Choice::Undecided);
            match screen.map(|screen| screen.ceiling(number(index), items)) {
                _ if choice == Choice::Shut => 0.0,
                Some(ceiling) if add_up(credit, ceiling) <= 0.0 => ceiling,
                _ => priced.value(number(index)),
            }
        };
        let mut values: Vec<f64> =
            choices.0[..candidates].par_iter().map_init(Vec::new, value).collect();
        if !sources.is_empty() {
            values.extend(relaxation.supply.values(&priced.supply_prices));
        }
        if let (Step::Fix { shut, .. }, Some(_)) = (case.step, &screen) {
            // One that is to be shut must lose enough, which its quick ceiling may not show.
            let surplus = choices.clone().spend(&values, allowance);
            let is_short = |&&index: &&u32| {
                let index = index as usize;
                index < candidates && surplus < add_up(choices.0[index].credit, values[index])
            };
            let exact = |&index: &u32| (index as usize, priced.value(number(index)));
            let exact: Vec<_> = shut.par_iter().filter(is_short).map(exact).collect();
            exact.into_iter().for_each(|(index, value)| values[index] = value);
        }
        choices.settle(case, &values, allowance)
    })
}

/// Whether some cheapest plan costs a whole number.
fn costs_are_whole<S: Space>(relaxation: &Relaxation<S>) -> bool {
    let (study, whole) = (relaxation.study, |value: f64| value.fract() == 0.0);
    let is_whole = |(row, distance)| whole(distance) || rate(study, row) == 0.0;

    loss::is_whole(study, || {
        relaxation.pairs.listed().map_or(study.rounds_down(), |mut pairs| pairs.all(is_whole))
    })
}

/// The fixed sites that are in the case's zones, if it has any.
fn zoned_fixed(case: &Case, fixed: usize) -> Result<HashSet<u32>, Rejection> {
    let mut zoned = HashSet::new();
    let Step::Zones { zones, .. } = case.step else { return Ok(zoned) };
    for &site in zones.iter().flat_map(|zone| &zone.fixed) {
        let name = u64::from(site) + 1;
        if site as usize >= fixed {
            return Err(fault(case.node, format!("there is no fixed site {name}")));
        } else if !zoned.insert(site) {
            return Err(fault(case.node, format!("its zones list fixed site {name} twice")));
        }
    }
    Ok(zoned)
}

/// Moves each zone's candidates out of the whole, where they then count as shut.
fn take_zones(
    choices: &mut Choices,
    zones: &[ZoneProof],
    node: usize,
) -> Result<Vec<Choices>, Rejection> {
    let mut taken = vec![false; choices.0.len()];
    let mut take = |&index: &u32| {
        let candidate = choices.find(index, node)?;
        if std::mem::replace(&mut taken[index as usize], true) {
            return Err(fault(node, format!("its zones list candidate {} twice", index + 1)));
        }
        Ok(Candidate {
            choice: std::mem::replace(&mut candidate.choice, Choice::Shut),
            ..*candidate
        })
    };
    let part = |zone: &ZoneProof| {
        let mut candidates: Vec<_> =
            zone.candidates.iter().map(&mut take).collect::<Result<_, _>>()?;
        candidates.sort_unstable_by_key(|candidate| candidate.index);
        Ok(Choices(candidates))
    };
    zones.iter().map(part).collect()
}

/// Checks that no set of a zone's sites earns more than is claimed, at the outer prices.
fn check_zone<S: Space>(
    relaxation: &Relaxation<S>,
    priced: &Priced<S>,
    outer: &Prices,
    zone: &ZoneProof,
    choices: &Choices,
) -> Result<(), String> {
    let study = relaxation.study;
    let rows: HashSet<usize> = zone.rows.iter().map(|&row| row as usize).collect();
    if rows.len() < zone.rows.len() || rows.iter().any(|&row| row >= priced.prices.len()) {
        return Err("its rows must be rows of the demand, each listed once".into());
    }
    if !(-LARGEST..=LARGEST).contains(&zone.earnings) {
        return Err(format!(
            "its earnings are {:?}, but must be within ±{LARGEST:e}",
            zone.earnings
        ));
    }
    // Prices only fall within the zone, so no other rows come to matter.
    let number = |candidate: &Candidate| study.fixed().len() + candidate.index as usize;
    let charges = |candidate: &Candidate| match candidate.choice {
        Choice::Shut => Vec::new(),
        _ => priced.charges(number(candidate)),
    };
    let charges: Vec<_> = choices.0.iter().map(charges).collect();
    let fixed = zone.fixed.iter().map(|&site| (site as usize, priced.charges(site as usize)));
    let fixed: Vec<_> = fixed.collect();
    let check = |case: &Case| {
        let dual = case.dual;
        let inherits = |own: f64, outer: f64| own == 0.0 || own == outer;
        let rises = |(&row, &price): (&u32, &f64)| price > outer.prices[row as usize];
        for (misplaced, text) in [
            (matches!(case.step, Step::Zones { .. }), "zones cannot be nested"),
            (!inherits(dual.level, outer.level), "it changes the level"),
            (!inherits(dual.far_price, outer.far_price), "it changes the far price"),
            (
                !(dual.outer_far_prices.is_empty() && dual.side_prices.is_empty())
                    || dual.load_price != 0.0
                    || !dual.premiums.is_empty(),
                "it sets prices that a zone inherits",
            ),
            (dual.whole && study.splits(), "whole rows need a study with no splitting"),
            (
                zone.rows.iter().zip(&dual.prices).any(rises),
                "a price is above that outside the zone",
            ),
        ] {
            if misplaced {
                return Err(fault(case.node, text));
            }
        }
        let mut choices = choices.clone();
        let mut allowance = add_down(zone.earnings, choices.descend(case, study)?);
        let mut prices = priced.prices.clone();
        for (&row, &own) in zone.rows.iter().zip(&dual.prices) {
            let price = &mut prices[row as usize];
            allowance = add_down(allowance, add_down(own, -*price).min(0.0));
            *price = own.min(*price);
        }
        let rules = Rules::above(case);
        let value = |site: usize, charges: &Vec<_>| {
            priced.value_at(site, &rules.allowed(site, charges.clone()), &prices, dual.whole)
        };
        allowance = fixed.iter().map(|(site, own)| -value(*site, own)).fold(allowance, add_down);
        let value = |(candidate, charges): (&Candidate, &Vec<_>)| match candidate.choice {
            Choice::Shut => 0.0,
            _ => value(number(candidate), charges),
        };
        let values: Vec<f64> = choices.0.iter().zip(&charges).map(value).collect();
        choices.settle(case, &values, allowance)
    };
    check_cases(&zone.nodes, zone.rows.len(), check).map_err(|failure| match failure {
        Rejection::Bound { node, .. } => {
            format!("node {}: the prices do not prove its earnings", node + 1)
        }
        other => other.to_string(),
    })
}
