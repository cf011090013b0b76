//! Whether a plan with one facility moved keeps its limits and a cost, from the nearby rows alone.

use pmedian_geom::Monitor;
use pmedian_study::{Plan, Study};
use rayon::prelude::*;

/// The terms of a study, and the most that a plan may cost.
pub(super) struct Costing<'a> {
    study: &'a Study,
    plan: &'a Plan,
    /// From the metric's distance to the study's.
    factor: f64,
    extra_cost: f64,
    reach: f64,
    /// For each tier of service, the longest distance that counts as within it.
    tiers: Vec<f64>,
    /// The most that each sum may be: the cost, the weight beyond each tier, and each load.
    most: Vec<f64>,
}

/// How a row could be served.
#[derive(Clone, Copy, PartialEq)]
struct Offer {
    facility: Option<usize>,
    distance: f64,
    /// For a unit of weight. Infinite if it is not allowed.
    cost: f64,
}

const NO_OFFER: Offer = Offer { facility: None, distance: f64::INFINITY, cost: f64::INFINITY };

/// A row or a share of one, with the offer that it takes and the one that it would take next.
#[derive(Clone, Copy)]
struct Part {
    row: usize,
    share: f64,
    taken: Offer,
    next: Offer,
}

/// One way to give the rows to the facilities.
pub(super) struct Way {
    parts: Vec<Part>,
    /// Whether a row may change its facility.
    is_free: bool,
    /// By how much each sum may still rise.
    room: Vec<f64>,
}

/// A way, as it concerns one facility that moves.
pub(super) struct Move<'a> {
    costing: &'a Costing<'a>,
    facility: usize,
    room: &'a [f64],
    /// Each with the shortest move that could change it, rising.
    parts: Vec<(f64, &'a Part)>,
}

impl<'a> Costing<'a> {
    pub(super) fn new(study: &'a Study, plan: &'a Plan, percent: f64, factor: f64) -> Self {
        let (extra_cost, allowances) = (percent / 100.0 * plan.cost(), study.allowances());
        let far = allowances.iter().map(|tier| tier.far_weight);
        let loads = plan.facilities().iter().map(|open| open.capacity.unwrap_or(f64::INFINITY));
        let limits = far.chain(loads).map(|limit| limit * (1.0 + Study::ROUNDING));
        let cost = plan.cost() - plan.opening_cost() - plan.closing_cost() + extra_cost;
        Self {
            study,
            plan,
            factor,
            extra_cost,
            reach: study.limit().map_or(f64::MAX, |limit| study.reach_of(limit)),
            tiers: allowances.iter().map(|tier| study.reach_of(tier.distance)).collect(),
            most: [cost].into_iter().chain(limits).collect(),
        }
    }

    /// No shorter move can use up the extra cost.
    pub(super) fn safe_move(&self) -> f64 {
        self.extra_cost / (self.study.rate() * self.factor * self.study.total_weight())
    }

    pub(super) fn best_for_each_row(&self, monitor: &dyn Monitor) -> Way {
        let part = |row: usize| {
            let (mut taken, mut next) = (self.unserved(row), NO_OFFER);
            for (facility, open) in self.plan.facilities().iter().enumerate() {
                let offer = self.offer(facility, self.study.distance(open.placement, row));
                if offer.cost < taken.cost {
                    (taken, next) = (offer, taken);
                } else if offer.cost < next.cost {
                    next = offer;
                }
            }
            Part { row, share: 1.0, taken, next }
        };
        let rows =
            (0..self.study.weights().len()).into_par_iter().filter(|_| !monitor.should_stop());
        self.way(rows.filter(|&row| self.study.has_demand(row)).map(part).collect(), true)
    }

    pub(super) fn as_planned(&self) -> Way {
        let served = self.plan.services().iter();
        let served =
            served.map(|it| (it.row, it.share, self.offer(it.facility as usize, it.distance)));
        let left = self.plan.unserved().iter();
        let left = left.map(|&(row, share)| (row, share, self.unserved(row as usize)));
        let part = |(row, share, taken): (u32, _, _)| Part {
            row: row as usize,
            share,
            taken,
            next: NO_OFFER,
        };
        let parts = served.chain(left).map(part).filter(|part| self.study.has_demand(part.row));
        self.way(parts.collect(), false)
    }

    fn way(&self, parts: Vec<Part>, is_free: bool) -> Way {
        let mut sums = vec![0.0; self.most.len()];
        parts.iter().for_each(|part| self.change(part, None, part.taken, &mut sums));
        let room = self.most.iter().zip(sums).map(|(most, sum)| most - sum).collect();
        Way { parts, is_free, room }
    }

    fn handling_cost(&self, facility: usize) -> f64 {
        self.study.site(self.plan.facilities()[facility].placement).handling_cost
    }

    fn offer(&self, facility: usize, distance: f64) -> Offer {
        let cost = self.study.rate() * distance + self.handling_cost(facility);
        if distance <= self.reach {
            Offer { facility: Some(facility), distance, cost }
        } else {
            NO_OFFER
        }
    }

    fn unserved(&self, row: usize) -> Offer {
        self.study.unserved_costs().map_or(NO_OFFER, |costs| Offer { cost: costs[row], ..NO_OFFER })
    }

    /// Adds to each sum what it gains when a part takes one offer in place of another.
    fn change(&self, part: &Part, old: Option<Offer>, new: Offer, sums: &mut [f64]) {
        let weight = part.share * self.study.weights()[part.row];
        let old = old.unwrap_or(Offer { facility: None, distance: 0.0, cost: 0.0 });
        sums[0] += weight * (new.cost - old.cost);
        let (far, loads) = sums[1..].split_at_mut(self.tiers.len());
        for (sum, &reach) in far.iter_mut().zip(&self.tiers) {
            *sum +=
                weight * f64::from(i8::from(new.distance > reach) - i8::from(old.distance > reach));
        }
        if new.facility != old.facility {
            let load = part.share * self.study.loads()[part.row];
            old.facility.into_iter().for_each(|facility| loads[facility] -= load);
            new.facility.into_iter().for_each(|facility| loads[facility] += load);
        }
    }
}

impl Way {
    /// `from_home` is the metric's distance from where the facility stands to a row.
    pub(super) fn moving<'a>(
        &'a self,
        costing: &'a Costing<'a>,
        facility: usize,
        from_home: impl Fn(usize) -> f64,
    ) -> Move<'a> {
        let handling = costing.handling_cost(facility);
        let least_move = |part: &'a Part| {
            let wins_within =
                (part.taken.cost - handling) / (costing.study.rate() * costing.factor);
            match part.taken.facility == Some(facility) {
                true => Some((0.0, part)),
                false => self.is_free.then(|| (from_home(part.row) - wins_within, part)),
            }
        };
        let mut parts: Vec<_> = self.parts.iter().filter_map(least_move).collect();
        parts.sort_by(|a, b| a.0.total_cmp(&b.0));
        Move { costing, facility, room: &self.room, parts }
    }
}

impl Move<'_> {
    /// Whether the facility may stand `radius` from its place, at these distances from the rows.
    pub(super) fn is_allowed(&self, radius: f64, distance: impl Fn(usize) -> f64) -> bool {
        let Self { costing, facility, .. } = *self;
        let mut rises = vec![0.0; self.room.len()];
        for (_, part) in self.parts.iter().take_while(|(least, _)| *least <= radius) {
            let rival = if part.taken.facility == Some(facility) { part.next } else { part.taken };
            let own = costing.offer(facility, costing.factor * distance(part.row));
            let best = if own.cost < rival.cost { own } else { rival };
            if best == NO_OFFER {
                return false;
            }
            costing.change(part, Some(part.taken), best, &mut rises);
        }
        rises.iter().zip(self.room).all(|(rise, room)| rise <= room)
    }
}
