//! Whole rows that a facility anywhere must serve together, or apart (Ryan and Foster, 1981).
//!
//! Rows that go together are one item of its knapsack, even where some of them lose. Everything else
//! here drops a row that loses. So each is given the price of its whole group, and all but one of
//! those prices are taken off the item again. A row that loses even then leaves the item no gain.

use pmedian_core::Quad;

use crate::branch::{Ban, Rule};
use crate::packer::{Item, Packer};

/// A node's rules on pairs, at its prices.
#[derive(Default)]
pub(crate) struct Pairs {
    /// For each point and the padding, the one that stands for its group. Empty if there is no rule.
    leaders: Vec<usize>,
    /// For each group of several: its leader, its price, and what its members' prices add to that.
    groups: Vec<(usize, f64, f64)>,
    /// The leaders that exclude each other.
    apart: Vec<[usize; 2]>,
}

impl Pairs {
    pub(crate) fn new(bans: &[Ban], prices: &[Quad]) -> Self {
        if !bans.iter().any(|ban| matches!(ban.rule, Rule::Together(_) | Rule::Apart(_))) {
            return Self::default();
        }
        let prices = prices.as_flattened();
        let mut leaders: Vec<usize> = (0..prices.len()).collect();
        let mut several = Vec::new();
        for ban in bans {
            let Rule::Together(other) = ban.rule else { continue };
            let (old, new) = (leaders[other], leaders[ban.point]);
            leaders.iter_mut().filter(|leader| **leader == old).for_each(|leader| *leader = new);
            several.retain(|&leader| leader != old && leader != new);
            several.push(new);
        }
        let group = |leader: usize| {
            let members = leaders.iter().zip(prices).filter(|member| *member.0 == leader);
            let price: f64 = members.clone().map(|member| member.1).sum();
            (leader, price, (members.count() - 1) as f64 * price)
        };
        let apart = |ban: &Ban| match ban.rule {
            Rule::Apart(other) => Some([leaders[ban.point], leaders[other]]),
            _ => None,
        };
        let apart = bans.iter().filter_map(apart).collect();
        Self { groups: several.into_iter().map(group).collect(), apart, leaders }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.leaders.is_empty()
    }

    /// Whether some points go together, and so have raised prices.
    pub(crate) fn has_groups(&self) -> bool {
        !self.groups.is_empty()
    }

    /// Gives each point the price of its group.
    pub(crate) fn raise(&self, prices: &mut [Quad]) {
        for &(leader, price, _) in &self.groups {
            let all = prices.as_flattened_mut().iter_mut().zip(&self.leaders);
            all.filter(|point| *point.1 == leader).for_each(|point| *point.0 = price);
        }
    }

    /// [`Packer::pack`] under the rules, for surpluses at the raised prices.
    pub(crate) fn pack(&self, packer: &mut Packer, capacity: f64, enough: f64) -> f64 {
        if self.is_empty() {
            return packer.pack(capacity, enough);
        }
        let leader = |item: &Item| self.leaders[item.point % self.leaders.len()];
        let group =
            |&(point, _, added): &(usize, f64, f64)| Item { point, surplus: -added, load: 0.0 };
        let mut merged = Vec::with_capacity(self.groups.len() + packer.items.len());
        merged.extend(self.groups.iter().map(group));
        for item in &packer.items {
            let point = leader(item);
            match merged[..self.groups.len()].iter_mut().find(|group| group.point == point) {
                Some(group) => {
                    group.surplus += item.surplus;
                    group.load += item.load;
                }
                None => merged.push(Item { point, ..*item }),
            }
        }
        merged.retain(|item| item.surplus > 0.0 && item.load <= capacity);
        let (single, mut best) = (std::mem::replace(&mut packer.items, merged), (enough, None));
        let ceiling = self.pack_apart(packer, capacity, &mut best);
        packer.has_packed = best.1.is_some();
        let chosen = best.1.unwrap_or_default();
        packer.packed.clear();
        packer.packed.extend((0..single.len()).filter(|&it| chosen.contains(&leader(&single[it]))));
        packer.items = single;
        ceiling
    }

    /// Where the best packing has two that exclude each other, one and then the other is left out.
    /// `best` is what a packing must beat, and the leaders of the one that earns that.
    fn pack_apart(
        &self,
        packer: &mut Packer,
        capacity: f64,
        best: &mut (f64, Option<Vec<usize>>),
    ) -> f64 {
        let ceiling = packer.pack(capacity, best.0);
        if !packer.has_packed || ceiling <= best.0 {
            return ceiling;
        }
        let packed = || packer.packed.iter().map(|&item| packer.items[item]);
        let is_packed = |point: &usize| packed().any(|item| item.point == *point);
        let Some(pair) = self.apart.iter().find(|pair| pair.iter().all(is_packed)) else {
            let points = packed().map(|item| item.point).collect();
            *best = (packed().map(|item| item.surplus).sum(), Some(points));
            return ceiling;
        };
        let without = |&point: &usize| {
            let place = packer.items.iter().position(|item| item.point == point);
            let item = packer.items.swap_remove(place.expect("it was packed"));
            let ceiling = self.pack_apart(packer, capacity, best);
            packer.items.push(item);
            ceiling
        };
        pair.iter().map(without).fold(f64::NEG_INFINITY, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use pmedian_core::geom::derive_seed;
    use pmedian_study::Placement;

    use super::*;

    #[test]
    fn the_packing_is_the_best_subset_that_keeps_the_rules() {
        for case in 0..2000 {
            let draw = |key: u64, below: u64| derive_seed(case, &[key]) % below;
            let column = |key: u64, below| -> [f64; 8] {
                std::array::from_fn(|point| draw(key + point as u64, below) as f64)
            };
            let (prices, costs, loads) = (column(10, 30), column(20, 25), column(30, 6));
            let ban = |key: u64| {
                let point = draw(40 + key, 8) as usize;
                let other = (point + 1 + draw(50 + key, 7) as usize) % 8;
                Ban {
                    point,
                    rule: [Rule::Apart, Rule::Together][draw(60 + key, 2) as usize](other),
                }
            };
            let (bans, capacity): (Vec<_>, _) =
                ((0..case % 6).map(ban).collect(), draw(0, 25) as f64);
            let earned = |points: &[u32]| {
                let sum = |of: &[f64]| points.iter().map(|&point| of[point as usize]).sum::<f64>();
                let is_broken = bans
                    .iter()
                    .any(|ban| ban.is_broken(Placement::Anywhere(<_>::default()), points));
                (!is_broken && sum(&loads) <= capacity).then(|| sum(&prices) - sum(&costs))
            };
            let subset =
                |set: u32| (0..8).filter(|point| set >> point & 1 == 1).collect::<Vec<_>>();
            let best = (0..256).filter_map(|set| earned(&subset(set))).fold(0.0, f64::max);

            let mut raised = prices.as_chunks().0.to_vec();
            let (pairs, mut packer) = (Pairs::new(&bans, &raised), Packer::default());
            pairs.raise(&mut raised);
            let item = |point: usize| Item {
                point,
                surplus: raised.as_flattened()[point] - costs[point],
                load: loads[point],
            };
            packer.items = (0..8).map(item).filter(|item| item.surplus > 0.0).collect();
            assert_eq!(pairs.pack(&mut packer, capacity, f64::NEG_INFINITY), best, "case {case}");
            let packed: Vec<_> =
                packer.packed.iter().map(|&item| packer.items[item].point as u32).collect();
            assert_eq!(earned(&packed), Some(best), "case {case}");
        }
    }
}
