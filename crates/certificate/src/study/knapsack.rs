//! The most that one site can gain from the rows that it may serve.

use pmedian_study::{Site, Source, Study};

use crate::rounding::{add_up, mul_down, mul_up, widen};

/// With more partial fillings than this, a 0–1 knapsack settles for its fractional ceiling.
const MOST_FILLINGS: usize = 1 << 20;

/// A rough ceiling takes its price on load from about this many items.
const SAMPLE: usize = 2048;

/// What serving a row, or several, gains and takes of the capacity. The gain is off by one
/// rounding at most.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Item {
    pub(super) gain: f64,
    pub(super) load: f64,
}

/// The room at a site.
#[derive(Clone, Copy, Debug)]
pub(super) struct Knapsack {
    room: f64,
    split: bool,
    /// Each unit of load beyond `least` costs `load_price`.
    least: f64,
    load_price: f64,
}

impl Knapsack {
    fn new(capacity: Option<f64>, split: bool) -> Self {
        let room = capacity.map(|capacity| widen(capacity * (1.0 + Study::ROUNDING), 2));
        Self { room: room.unwrap_or(f64::INFINITY), split, least: 0.0, load_price: 0.0 }
    }

    pub(super) fn at(site: Site, study: &Study, load_price: f64) -> Self {
        Self { least: least_load(site), load_price, ..Self::new(site.capacity, study.splits()) }
    }

    pub(super) fn of_source(source: &Source) -> Self {
        Self::new(source.capacity, true)
    }

    pub(super) fn is_limited(self) -> bool {
        self.room.is_finite() || self.load_price > 0.0
    }

    /// A higher ceiling, with no charge for load and no pass that orders all of many items.
    pub(super) fn rough_ceiling(self, items: &[Item]) -> f64 {
        if !self.room.is_finite() {
            return sum_up(items.iter().map(|item| item.gain));
        }
        let step = items.len().div_ceil(SAMPLE).max(1);
        let mut sample: Vec<_> =
            items.iter().step_by(step).map(|&item| (item.gain / item.load, item)).collect();
        let price = critical_ratio(&mut sample, self.room / step as f64).min(f64::MAX);
        let surplus = |item: &Item| (item.gain.next_up() - mul_down(price, item.load)).max(0.0);
        sum_up(items.iter().map(surplus).chain([mul_up(price, self.room)]))
    }

    /// A ceiling on the gain, from whole items or from any shares of them.
    pub(super) fn ceiling(self, items: impl Iterator<Item = Item>, whole: bool) -> f64 {
        let items = items.filter(|item| item.gain > 0.0 && (self.split || item.load <= self.room));
        if !self.is_limited() {
            return sum_up(items.map(|item| item.gain));
        }
        let mut items: Vec<_> = items.map(|item| (item.gain / item.load, item)).collect();
        // Any price on load gives a ceiling, so its own rounding does not matter.
        let mut filling = |room: f64| widen(critical_ratio(&mut items, room), 4).min(f64::MAX);
        let price = match self.load_price {
            0.0 => filling(self.room),
            own => filling(self.least).min(own).max(filling(self.room)),
        };
        let for_least = mul_up(price.min(self.load_price), self.least);
        let for_rest = mul_up(add_up(price, -self.load_price).max(0.0), self.room);
        let beyond_price =
            |item: &Item| (item.gain.next_up() - mul_down(price, item.load)).max(0.0);
        let surpluses = items.iter().map(|(_, item)| beyond_price(item));
        let fractional = sum_up(surpluses.chain([add_up(for_least, for_rest)]));
        if !whole || price == 0.0 || self.load_price > 0.0 {
            return fractional;
        }
        // Of equal loads a set number fit, and the best are taken. Some load is above 0 here.
        let load = items.iter().map(|(_, item)| item.load).fold(0.0, f64::max);
        if items.iter().all(|(_, item)| item.load == load || item.load == 0.0) {
            items.sort_unstable_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
            let gains =
                |of: f64| items.iter().filter(move |it| it.1.load == of).map(|it| it.1.gain);
            return sum_up(gains(0.0).chain(gains(load).take((self.room / load) as usize)));
        }
        items.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let items: Vec<Item> = items.into_iter().map(|(_, item)| item).collect();
        let mut to_come = vec![0.0; items.len() + 1];
        for (index, item) in items.iter().enumerate().rev() {
            to_come[index] = to_come[index + 1] + beyond_price(item);
        }
        // A filling that fits may seem not to, once its loads have been added up.
        let room = widen(self.room, items.len());
        let best = best_filling(&items, room, price, &to_come);
        best.map_or(fractional, |best| widen(best, 4 * (items.len() + 4)))
    }
}

/// At most the load that an open site takes.
pub(super) fn least_load(site: Site) -> f64 {
    mul_down(site.min_load, (1.0 - Study::ROUNDING).next_down()).max(0.0)
}

fn sum_up(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = terms.fold((0.0, 0), |(sum, count), term| (sum + term, count + 1));
    widen(sum, count + 1)
}

/// The gain per load of the first item that does not fit, taking the best first; 0 if all fit.
fn critical_ratio(mut items: &mut [(f64, Item)], mut room: f64) -> f64 {
    let mut critical = 0.0;
    while !items.is_empty() {
        let (better, &mut (ratio, middle), worse) =
            items.select_nth_unstable_by(items.len() / 2, |a, b| b.0.total_cmp(&a.0));
        let load = better.iter().fold(middle.load, |sum, (_, item)| sum + item.load);
        if load <= room {
            (room, items) = (room - load, worse);
        } else {
            (critical, items) = (ratio, better);
        }
    }
    critical
}

/// Solves the 0–1 knapsack by Nemhauser and Ullmann's lists: item by item, it keeps the fillings
/// that no lighter one matches and that may yet beat the best.
///
/// `to_come[i]` is what the items from `i` on gain beyond `price` for their loads.
fn best_filling(items: &[Item], room: f64, price: f64, to_come: &[f64]) -> Option<f64> {
    let add = |filling: Item, item: &Item| {
        let sum = Item { gain: filling.gain + item.gain, load: filling.load + item.load };
        (sum.load <= room).then_some(sum)
    };
    let greedy = items.iter().fold(Item::default(), |sum, item| add(sum, item).unwrap_or(sum));
    let (mut best, mut fillings) = (greedy.gain, vec![Item::default()]);
    for (item, to_come) in items.iter().zip(&to_come[1..]) {
        let fuller: Vec<Item> = fillings.iter().filter_map(|&filling| add(filling, item)).collect();
        best = fuller.iter().fold(best, |best, filling| best.max(filling.gain));
        fillings.extend(fuller);
        fillings.sort_by(|a, b| a.load.total_cmp(&b.load));
        let mut lighter = f64::NEG_INFINITY;
        fillings.retain(|&Item { gain, load }| {
            let unmatched = gain > lighter;
            lighter = lighter.max(gain);
            unmatched && gain + price * (room - load) + to_come > best
        });
        if fillings.len() > MOST_FILLINGS {
            return None;
        }
    }
    Some(best)
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::RngExt;

    use super::*;

    /// The best set that fits, and the best with a share of one more item.
    fn by_every_subset(items: &[Item], room: f64, split: bool) -> (f64, f64) {
        let (mut whole, mut shared) = (0.0_f64, 0.0_f64);
        for set in 0..1_u32 << items.len() {
            let part =
                |bit| (0..items.len()).filter(move |i| set >> i & 1 == bit).map(|i| items[i]);
            let (gain, load) = part(1).fold((0.0, 0.0), |(g, l), it| (g + it.gain, l + it.load));
            if load <= room {
                let more = part(0).filter(|it| it.load > 0.0 && (split || it.load <= room));
                let more = more.map(|it| it.gain * ((room - load) / it.load).min(1.0));
                (whole, shared) = (whole.max(gain), shared.max(gain + more.fold(0.0, f64::max)));
            }
        }
        (whole, shared)
    }

    #[test]
    fn a_sum_makes_up_for_the_terms_that_rounding_drops() {
        let terms = std::iter::once(1.0).chain([0.5 * f64::EPSILON; 100]);
        assert!(sum_up(terms) >= 1.0 + 50.0 * f64::EPSILON);
    }

    #[test]
    fn load_beyond_the_least_pays_its_price() {
        let items = [(9.0, 1.0), (4.0, 2.0), (1.0, 1.0)].map(|(gain, load)| Item { gain, load });
        for (least, room, expected) in
            [(0.0, 9.0, 6.0), (2.0, 9.0, 11.0), (7.0, 9.0, 14.0), (0.0, 0.5, 3.0)]
        {
            let knapsack = Knapsack { room, split: true, least, load_price: 3.0 };
            let found = knapsack.ceiling(items.into_iter(), false);
            assert!((expected..expected + 1e-12).contains(&found), "{least}, {room}: {found}");
        }
    }

    #[test]
    fn ceilings_are_true_and_tight() {
        let mut rng = seeded_rng(2, &[]);
        for round in 0..3000 {
            let item = |_| {
                let load = f64::from(rng.random_range(0..12));
                let load = if round % 7 == 0 { load.min(1.0) * 3.0 } else { load };
                let gains = [rng.random_range(-2.0..9.0), load, load + 1.0];
                Item { gain: gains[round % 3], load }
            };
            let items: Vec<Item> = (0..round % 10).map(item).collect();
            let (room, split) = (f64::from(rng.random_range(0..30)), rng.random());
            let (whole, shared) = by_every_subset(&items, room, split);
            for (expected, whole) in [(whole, true), (shared, false)] {
                let found = Knapsack { room, ..Knapsack::new(None, split) }
                    .ceiling(items.iter().copied(), whole);
                let close = expected..=expected * (1.0 + 1e-12);
                assert!(close.contains(&found), "{found}, not {expected}: {items:?} in {room}");
            }
        }
    }
}
