//! The bound where new facilities may go anywhere.

use pmedian_geom::{Bounds, Demand, Metric};
use pmedian_study::Study;

use super::areas::{self, Ground};
use super::choices::{Choice, Choices};
use super::knapsack::Knapsack;
use super::loss::{self, handling, rate};
use super::node::Step;
use super::pairs::Pairs;
use super::parts::Part;
use super::relaxation::{Priced, Relaxation};
use super::sides::most_spent;
use super::sketch::factor;
use super::tree::{check_cases, fault};
use super::value::{Row, Value};
use crate::Rejection;
use crate::cells::Search;
use crate::rounding::{add_down, add_up, mul_down, mul_up, widen};
use crate::space::Space;

/// Checks that no plan costs less than `claim`.
pub(super) fn check<S: Space>(
    relaxation: &Relaxation<S>,
    (demand, ground): (&Demand, Option<&Ground>),
    nodes: &[Step],
    claim: f64,
) -> Result<(), Rejection> {
    let (space, study) = (relaxation.space, relaxation.study);
    let opening_cost = loss::opening(study, study.anywhere());
    let target = if loss::is_whole(study, || false) { loss::whole_target(claim) } else { claim };
    // A plan with more facilities than this costs more than the claim, or can do without some.
    let most = || (claim / opening_cost).floor().min(most_facilities(study));

    // Beside today's sites the number of facilities is priced, so fewer may go anywhere.
    let is_exact = relaxation.new.is_some() && study.candidates().is_none();
    let allowed = if is_exact { f64::INFINITY } else { most_allowed(study) };
    let count = relaxation.new.map_or_else(most, |new| (new as f64).min(allowed));
    let domain = domain(space, study, demand);
    check_cases(nodes, study.weights().len(), |case| {
        let (priced, node) = (relaxation.priced(case)?, case.node);
        let needs_candidates = |node| fault(node, "this kind of node needs candidates");
        let Step::Leaf(_) = case.step else { return Err(needs_candidates(node)) };
        let level = case.dual.level;
        let mut today = Choices::undecided(study, &priced, level);
        let levelled = mul_up(level, relaxation.new.unwrap_or(0) as f64);
        let terms = [today.descend(case, study)?, -levelled, -target];
        let allowance = terms.into_iter().fold(priced.base(&<_>::default()), add_down);
        let values = today.0.iter().map(|site| match site.choice {
            Choice::Shut => 0.0,
            _ => priced.value(study.fixed().len() + site.index as usize),
        });
        let (values, mut bonuses) = (values.collect::<Vec<_>>(), Vec::new());
        let mut surplus = today.spend(&values, allowance);
        for &(turn, multiplier) in &case.path {
            let Step::Branch { rectangle, k } = *turn.step else { continue };
            let (sign, k) = turn.side(k)?;
            surplus = add_down(surplus, mul_down(sign * multiplier, k));
            bonuses.push((rectangle.load(), sign * multiplier));
        }
        // A plan with no new facility earns nothing.
        if surplus < 0.0 && (count == 0.0 || !is_exact) {
            return Err(Rejection::Bound { node, at: None });
        } else if count == 0.0 {
            return Ok(());
        }
        // The least normal number outweighs any underflow in the gains.
        let each = add_down(add_down((surplus / count).next_down(), -f64::MIN_POSITIVE), level);
        let ceiling = add_down(each, -priced.credit(study.anywhere(), None));
        // A group's load is rounded down, which is safe only if load has no price. To ignore a
        // branch can only lower the bound.
        let pairs = match priced.load_price == 0.0 {
            true => Pairs::above(case, &priced.prices),
            false => Pairs::default(),
        };
        priced.rules.pieces(&priced.parts).iter().try_for_each(|piece| {
            let Some((part, sides)) = piece.closed(domain) else { return Ok(()) };
            Search::new(
                space,
                Value { ground, ..value(relaxation, demand, &priced, &pairs, &piece.barred) },
            )
            .with_bonuses(part, &[&sides, &bonuses[..]].concat(), ceiling)
            .map_err(|failure| failure.of_node(node))
        })
    })
}

/// Some cheapest plan has no more new facilities than this, if any number will do.
pub(super) fn most_facilities(study: &Study) -> f64 {
    let shares_rows = study.splits() && study.anywhere().capacity.is_some();
    // Supply may cost more at a near facility, so a split row may use another beyond each tier.
    let may_differ = study.splits() && !study.sources().is_empty() && !loss::is_coverage(study);
    let each = if may_differ { study.allowances().len() + 1 } else { 1 };
    let useful = if shares_rows { f64::INFINITY } else { (each * study.weights().len()) as f64 };
    useful.min(most_allowed(study))
}

/// No plan has more facilities anywhere than this.
fn most_allowed(study: &Study) -> f64 {
    // `Ground::check` has confirmed this.
    if study.terms().areas.region().is_some_and(|region| region.is_empty()) {
        return 0.0;
    }
    let cost = study.anywhere().opening_cost;
    let budget = study.budget().filter(|_| cost > 0.0);
    let affordable = budget.map_or(f64::INFINITY, |budget| (most_spent(budget) / cost).floor());
    study.max_new().map_or(affordable, |most| affordable.min(most as f64))
}

/// A closed box that holds every new facility of some cheapest plan. In the plane, a facility comes
/// no farther from any source or row with demand when it moves onto the box around them and
/// the areas.
fn domain<S: Space>(space: &S, study: &Study, demand: &Demand) -> Bounds {
    let served = demand.points().iter().enumerate().filter(|&(row, _)| study.has_demand(row));
    let sources = study.sources().iter().filter_map(|source| source.position);
    let around = areas::around(study, served.map(|(_, &point)| point).chain(sources));
    around.filter(|_| demand.metric() == Metric::Euclidean).unwrap_or_else(|| space.domain(demand))
}

fn value<'a, S: Space>(
    relaxation: &Relaxation<'a, S>,
    demand: &Demand,
    priced: &Priced<S>,
    pairs: &'a Pairs,
    barred: &[usize],
) -> Value<'a, S> {
    let (space, study, rules) = (relaxation.space, relaxation.study, &priced.rules);
    let circles_of = |row: usize| -> Vec<(f64, f64)> {
        let tiers = priced.tiers.iter().enumerate().filter(|&(index, _)| !rules.is_far(row, index));
        let circles = tiers.map(|(index, &(tier, price))| {
            (tier.distance, if rules.is_near(row, index) { f64::INFINITY } else { price })
        });
        let circles = circles.filter(|&(distance, _)| distance < relaxation.limit);
        let circles = circles.chain(study.limit().map(|limit| (limit, f64::INFINITY)));
        circles.map(|(radius, price)| (widen(radius / factor(study), 2), price)).collect()
    };
    // No rule names this row.
    let mut circles = vec![circles_of(usize::MAX)];
    let row = |(index, part): (usize, Part)| {
        let (row, price) = (part.row, pairs.price(part.row).unwrap_or(part.price));
        let is_ruled = rules.names(row);
        circles.extend(is_ruled.then(|| circles_of(row)));
        let price = if is_ruled {
            add_up(price, -priced.far_charge(row, f64::NEG_INFINITY))
        } else {
            price
        };
        let price = add_up(price, -handling(study, study.anywhere(), row)).max(0.0);
        Row {
            place: space.place(demand.points()[row]),
            rate: part.least_of(mul_down(rate(study, row), factor(study)).max(0.0)),
            weight: part.least_of(study.weights()[row]),
            load: part.least_of(study.loads()[row]),
            price: if barred.contains(&index) { 0.0 } else { part.most_of(price) },
            circles: if is_ruled { circles.len() - 1 } else { 0 },
        }
    };
    let rows = priced.all_parts().enumerate().map(row).collect();
    Value {
        space,
        ground: None,
        rows,
        study,
        sources: study
            .sources()
            .iter()
            .filter_map(|it| it.position)
            .map(|at| space.place(at))
            .collect(),
        knapsack: Knapsack::at(study.anywhere(), study, priced.load_price),
        whole: priced.whole,
        pairs,
        circles,
    }
}
