//! From the record of a tree to a certificate's nodes, in the study's units and rows.

use pmedian_certificate::{self as certificate, StudyNode};
use pmedian_core::geom::Point;
use pmedian_core::proof::{Entry, Record};
use pmedian_model::Model;
use pmedian_study::Placement;

use crate::branch::{Branch, Region};
use crate::dual::Dual;
use crate::instance::Instance;
use crate::node::Fix;
use crate::parts;

/// What a certificate calls the rows and sites of a study, which may be a zone of a larger one.
pub(crate) struct Names {
    pub(crate) rows: Vec<u32>,
    pub(crate) fixed: Vec<u32>,
    pub(crate) candidates: Vec<u32>,
    /// The number of fixed sites in the certificate's study.
    pub(crate) all_fixed: u32,
}

impl Names {
    pub(crate) fn own(model: &Model) -> Self {
        let all = |count: usize| (0..count as u32).collect();
        Self {
            rows: all(model.rows.count()),
            fixed: all(model.fixed),
            candidates: all(model.candidates().len()),
            all_fixed: model.fixed as u32,
        }
    }

    fn of_candidates(&self, sites: &[u32]) -> Vec<u32> {
        sites.iter().map(|&site| self.candidates[site as usize]).collect()
    }
}

pub(crate) fn nodes(
    record: Record<Dual, Branch, Fix>,
    instance: &Instance,
    names: &Names,
) -> Vec<StudyNode> {
    let node = |(entry, quotas): (Entry<Dual, Branch, Fix>, usize)| match entry {
        Entry::Leaf(evidence) => StudyNode::leaf(user_dual(instance, &evidence.dual, quotas)),
        Entry::Fix(Fix { evidence, shut, open }) => StudyNode::fix(
            user_dual(instance, &evidence.dual, quotas),
            names.of_candidates(&shut),
            names.of_candidates(&open),
        ),
        Entry::Branch(branch) => user_branch(instance, branch, names),
    };
    record.into_preorder(|branch| matches!(branch, Branch::Count(..))).map(node).collect()
}

pub(crate) fn user_dual(instance: &Instance, dual: &Dual, quotas: usize) -> certificate::Dual {
    let shares = parts::shares(instance.points.len(), &dual.parts);
    let mut in_full = dual
        .prices
        .as_flattened()
        .iter()
        .zip(shares)
        .map(|(price, share)| price / share / instance.scale);
    let mut prices = vec![0.0; instance.model.rows.count()];
    for (&row, price) in instance.points.rows.iter().zip(&mut in_full) {
        prices[row as usize] = price;
    }
    let multiplier = |quota| dual.multipliers.get(quota).map_or(0.0, |mu| mu / instance.scale);
    let (model, sides) = (&instance.model, instance.sides.len());
    let side_price =
        |side: usize| multiplier(side) / model.sides.get(side).map_or(1.0, |it| it.unit);
    let far_price = |tier: usize| dual.far_prices.get(tier).map_or(0.0, |it| it * model.rows.rate);
    certificate::Dual::new(prices, (sides..sides + quotas).map(multiplier).collect())
        .with_part_prices(in_full.collect())
        .with_level(dual.level / instance.scale)
        .with_far_prices((0..model.tiers.len()).map(far_price).collect())
        .with_side_prices((0..sides).map(side_price).collect())
        .with_whole(dual.whole || instance.counts_rows)
        .with_load_price(dual.load_price / instance.scale)
        .with_premiums(dual.premiums.iter().map(|premium| premium * model.rows.rate).collect())
}

fn user_branch(instance: &Instance, branch: Branch, names: &Names) -> StudyNode {
    let first_source = names.candidates.len() as u32;
    // Parts come after the rows.
    let row = |point: usize| match instance.points.rows.get(point) {
        Some(&row) => names.rows[row as usize],
        None => (names.rows.len() + point - instance.points.len()) as u32,
    };
    let corner = |[x, y]: [f64; 2]| Point::new(x, y);
    match branch {
        Branch::Count(Region::Rectangle(rect), count) => {
            StudyNode::count_in_rectangle(corner(rect.low), corner(rect.high), count)
        }
        Branch::Count(Region::Among(sites), count) => {
            StudyNode::count_among(names.of_candidates(&sites), count)
        }
        Branch::Count(Region::Sources(sources), count) => {
            StudyNode::count_among(sources.iter().map(|it| first_source + it).collect(), count)
        }
        Branch::Source(source) => StudyNode::site(first_source + source as u32),
        Branch::Count(Region::Weighted(..), _) => {
            unreachable!("only a side constraint is weighted")
        }
        Branch::Site(site) => StudyNode::site(names.candidates[site]),
        Branch::Pair(point, other) => StudyNode::pair(row(point), row(other)),
        Branch::Part(part, 0, at) => StudyNode::part_by_x(row(part.of), part.share, at),
        Branch::Part(part, _, at) => StudyNode::part_by_y(row(part.of), part.share, at),
        Branch::Tier(point, tier) => StudyNode::tier(row(point), tier),
        Branch::Service(point, site) => {
            let site = match site {
                Placement::Fixed(index) => names.fixed[index],
                Placement::Candidate(index) => names.all_fixed + names.candidates[index],
                Placement::Anywhere(_) => unreachable!("a facility anywhere has no name"),
            };
            StudyNode::service(row(point), vec![site])
        }
    }
}
