//! The most that a site can earn from whole rows: a 0–1 knapsack.
//!
//! The fractional optimum gives a price on load. Any packing falls short of that optimum by what
//! its changed items lose at that price, and by the worth of the room that it leaves. So items are
//! changed in the order of their losses, keeping each undominated filling, until no further change
//! can pay (an expanding core, after Pisinger, 1997).

/// The most items that may differ from the fractional optimum: one for each bit of a word.
const MOST_CHANGES: usize = u64::BITS as usize;
/// Past this many fillings in all, the search settles for a ceiling.
const MOST_FILLINGS: usize = 20_000;
/// With so few items, a plain depth-first search is several times quicker.
const FEW_ITEMS: usize = 14;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) point: usize,
    pub(crate) surplus: f64,
    pub(crate) load: f64,
}

/// The items that the fractional optimum takes whole, with some changes.
#[derive(Clone, Copy, Debug, Default)]
struct Filling {
    load: f64,
    /// What the changes lose at the price on load.
    loss: f64,
    changes: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Packer {
    pub(crate) items: Vec<Item>,
    /// The best packing found, as indices of the items, if [`Self::has_packed`].
    pub(crate) packed: Vec<usize>,
    pub(crate) has_packed: bool,
    /// Each item's index after its surplus for a unit of load, the fractional optimum's first.
    by_density: Vec<(f64, usize)>,
    /// Places in that list, each after what changing its item loses.
    by_loss: Vec<(f64, usize)>,
    fillings: Vec<Filling>,
    merged: Vec<Filling>,
}

impl Packer {
    /// A ceiling on the surplus of any packing. Those that earn no more than `enough` are not told apart.
    pub(crate) fn pack(&mut self, capacity: f64, enough: f64) -> f64 {
        self.packed.clear();
        self.has_packed = false;
        if self.items.len() <= FEW_ITEMS {
            return self.pack_few(capacity, enough);
        }
        let Some(taken) = self.take_densest(capacity) else {
            self.packed.extend(0..self.items.len());
            self.has_packed = true;
            return self.items.iter().map(|item| item.surplus).sum();
        };
        let price = self.by_density[taken].0;
        let (mut fractional, mut start) = (price * capacity, Filling::default());
        for &(_, item) in &self.by_density[..taken] {
            let Item { surplus, load, .. } = self.items[item];
            fractional += surplus - price * load;
            start.load += load;
        }
        if fractional <= enough {
            return fractional;
        }
        let shortfall = |filling: &Filling| match filling.load <= capacity {
            true => filling.loss + price * (capacity - filling.load),
            false => f64::INFINITY,
        };
        let mut best = (shortfall(&start) < fractional - enough).then_some(start);
        let mut gap = shortfall(&start).min(fractional - enough);

        self.order_losses(price, gap);
        self.fillings.clear();
        self.fillings.push(start);
        let mut work = 0;
        for rank in 0..self.by_loss.len() {
            let (loss, place) = self.by_loss[rank];
            self.fillings.retain(|filling| filling.loss + loss < gap);
            work += self.fillings.len();
            if self.fillings.is_empty() || rank == MOST_CHANGES || work > MOST_FILLINGS {
                gap = self.fillings.iter().fold(gap, |gap, filling| gap.min(filling.loss + loss));
                break;
            }
            let load = self.items[self.by_density[place].1].load;
            let change = Filling {
                load: if place < taken { -load } else { load },
                loss,
                changes: 1 << rank,
            };
            self.branch(change, price);
            for filling in &self.fillings {
                if shortfall(filling) < gap {
                    (gap, best) = (shortfall(filling), Some(*filling));
                }
            }
        }
        best.inspect(|best| self.unpack(best.changes, taken));
        fractional - gap
    }

    fn pack_few(&mut self, capacity: f64, enough: f64) -> f64 {
        let mut few = [Ranked::default(); FEW_ITEMS];
        let few = &mut few[..self.items.len()];
        let densities = self.items.iter().map(|item| item.surplus / item.load);
        let mut all = [0.0; FEW_ITEMS];
        all.iter_mut().zip(densities).for_each(|(slot, density)| *slot = density);
        // Counting the denser items needs no jump that the processor could mistake.
        let all = &all[..few.len()];
        for (index, (&Item { surplus, load, .. }, &density)) in
            self.items.iter().zip(all).enumerate()
        {
            let place = all[..index].iter().filter(|&&other| other >= density).count()
                + all[index + 1..].iter().filter(|&&other| other > density).count();
            few[place] = Ranked { surplus, load, density, bit: 1 << index };
        }
        let mut best = (enough, None);
        deepen(few, capacity, (0.0, 0), &mut best);
        if let Some(taken) = best.1 {
            self.packed.extend((0..few.len()).filter(|item| taken >> item & 1 == 1));
            self.has_packed = true;
        }
        best.0
    }

    /// Puts the densest items first, and returns the place of the first that does not fit, if any.
    fn take_densest(&mut self, mut room: f64) -> Option<usize> {
        let items = &self.items;
        if items.iter().map(|item| item.load).sum::<f64>() <= room {
            return None;
        }
        self.by_density.clear();
        self.by_density.extend(items.iter().map(|item| item.surplus / item.load).zip(0..));
        let (mut low, mut high) = (0, items.len());
        while low < high {
            let middle = low.midpoint(high);
            let part = &mut self.by_density[low..high];
            part.select_nth_unstable_by(middle - low, |a, b| b.0.total_cmp(&a.0));
            let load: f64 = part[..=middle - low].iter().map(|entry| items[entry.1].load).sum();
            if load > room {
                high = middle;
            } else {
                (low, room) = (middle + 1, room - load);
            }
        }
        (low < items.len()).then_some(low)
    }

    /// Lists the first few changes that lose less than `gap`, and one more.
    fn order_losses(&mut self, price: f64, gap: f64) {
        let loss = |&(_, item): &(f64, usize)| {
            (self.items[item].surplus - price * self.items[item].load).abs()
        };
        self.by_loss.clear();
        self.by_loss.extend(self.by_density.iter().map(loss).zip(0..).filter(|it| it.0 < gap));
        if self.by_loss.len() > MOST_CHANGES + 1 {
            self.by_loss.select_nth_unstable_by(MOST_CHANGES, |a, b| a.0.total_cmp(&b.0));
            self.by_loss.truncate(MOST_CHANGES + 1);
        }
        self.by_loss.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    }

    /// Adds a changed copy of each filling, keeping them in the order of their loads. One is dropped
    /// if a lighter one earns as much.
    fn branch(&mut self, change: Filling, price: f64) {
        let Self { fillings, merged, .. } = self;
        let mut most = f64::NEG_INFINITY;
        merged.clear();
        let mut keep = |next: Filling| {
            let earnings = price * next.load - next.loss;
            if earnings > most {
                most = earnings;
                merged.pop_if(|last| last.load == next.load);
                merged.push(next);
            }
        };
        let mut unchanged = fillings.iter().copied().peekable();
        for filling in &*fillings {
            let changed = Filling {
                load: filling.load + change.load,
                loss: filling.loss + change.loss,
                changes: filling.changes | change.changes,
            };
            while let Some(lighter) = unchanged.next_if(|other| other.load <= changed.load) {
                keep(lighter);
            }
            keep(changed);
        }
        unchanged.for_each(keep);
        std::mem::swap(fillings, merged);
    }

    fn unpack(&mut self, changes: u64, taken: usize) {
        self.packed.extend(self.by_density[..taken].iter().map(|entry| entry.1));
        for (rank, &(_, place)) in self.by_loss.iter().enumerate().take(MOST_CHANGES) {
            match changes >> rank & 1 == 1 {
                true if place < taken => self.packed[place] = usize::MAX,
                true => self.packed.push(self.by_density[place].1),
                false => {}
            }
        }
        self.packed.retain(|&item| item != usize::MAX);
        self.has_packed = true;
    }
}

/// An item of [`Packer::pack_few`].
#[derive(Clone, Copy, Default)]
struct Ranked {
    surplus: f64,
    load: f64,
    density: f64,
    bit: u32,
}

/// Improves `best` by adding some of these items, the densest first, to those that are `taken`.
fn deepen(items: &[Ranked], room: f64, taken: (f64, u32), best: &mut (f64, Option<u32>)) {
    if taken.0 > best.0 {
        *best = (taken.0, Some(taken.1));
    }
    for (index, item) in items.iter().enumerate().filter(|item| item.1.load <= room) {
        let (mut ceiling, mut left) = (taken.0, room);
        for next in &items[index..] {
            if next.load > left {
                ceiling += left * next.density;
                break;
            }
            (ceiling, left) = (ceiling + next.surplus, left - next.load);
        }
        if ceiling <= best.0 {
            return;
        }
        let more = (taken.0 + item.surplus, taken.1 | item.bit);
        deepen(&items[index + 1..], room - item.load, more, best);
    }
}

#[cfg(test)]
mod tests {
    use pmedian_core::geom::derive_seed;

    use super::*;

    /// The most that each whole load can earn, by the textbook's table.
    fn by_load(items: &[Item], most: usize) -> Vec<f64> {
        let mut best = vec![f64::NEG_INFINITY; most + 1];
        best[0] = 0.0;
        for item in items {
            for load in (item.load as usize..=most).rev() {
                best[load] = best[load].max(best[load - item.load as usize] + item.surplus);
            }
        }
        best
    }

    #[test]
    fn the_packing_is_the_best_subset() {
        let mut packer = Packer::default();
        for case in 0..4000 {
            let draw = |key: u64, below: u64| (derive_seed(case, &[key]) % below) as f64;
            let count = if case % 40 == 0 { 150 } else { case % 19 };
            let item = |i: u64| {
                let load = draw(2 * i + 1, 12);
                let surplus = [0.0, 30.0 * load][case as usize % 2] + 1.0 + draw(2 * i, 50);
                Item { point: i as usize, surplus, load }
            };
            packer.items = (0..count).map(item).collect();
            let most = draw(999, 6 * count + 1);
            let best = by_load(&packer.items, most as usize).into_iter().fold(0.0, f64::max);
            for enough in [f64::NEG_INFINITY, best - 0.5] {
                let found = packer.pack(most, enough);
                assert!((found - best).abs() < 1e-9, "case {case}: {found}");
                let packed = || packer.packed.iter().map(|&item| packer.items[item]);
                assert!(packer.has_packed, "case {case}");
                assert_eq!(packed().map(|item| item.surplus).sum::<f64>(), best, "case {case}");
                assert!(packed().map(|item| item.load).sum::<f64>() <= most, "case {case}");
            }
            let ceiling = packer.pack(most, best + 3.0);
            assert!(best - 1e-9 <= ceiling && ceiling <= best + 3.001, "case {case}");
        }
    }
}
