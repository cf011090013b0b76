//! What the cuts take off one column's gain, with the hinge at each toll rounded off.

use pmedian_core::{LANES, Quad};

use super::coefficients::{Coefficients, Scaled};
use crate::cuts::{self, MOST_POINTS, Memberships};

/// A point of a cut that a column may serve in this round.
#[derive(Clone, Copy)]
struct Member {
    cut: u32,
    point: u32,
    part: f64,
    /// Its `cost / width` at the column.
    cost: f64,
}

/// The cuts of which a column may serve two points or more, one after another.
#[derive(Default)]
pub(super) struct Tolls(Vec<Member>);

/// The prices and tolls in force.
#[derive(Clone, Copy)]
pub(super) struct Tariff<'a> {
    pub(super) scaled: &'a [Scaled],
    /// Each is at least τ, since its hinge is rounded off for τ on either side.
    pub(super) tolls: &'a [f64],
    pub(super) tau: f64,
}

/// A member's smooth surplus, and the rate at which its point's price raises that.
#[derive(Clone, Copy, Default)]
struct Term {
    surplus: f64,
    point: u32,
    rate: f64,
}

/// Huber's function, with its hinge at ½, and its slope.
#[inline(always)]
fn huber(z: f64) -> (f64, f64) {
    let slope = z.clamp(0.0, 1.0);
    (slope * (z - 0.5 * slope), slope)
}

impl Tariff<'_> {
    /// A member's `(price − cost) / width + ½`, and its part of that width.
    #[inline(always)]
    fn scaled_surplus(&self, member: &Member) -> (f64, f64) {
        let (block, lane) = (member.point as usize / LANES, member.point as usize % LANES);
        let scaled = &self.scaled[block];
        (scaled.price[lane] - member.cost, member.part * scaled.width[lane])
    }

    /// What is left of a pair's surplus after the toll, and how much of the toll is paid.
    #[inline(always)]
    fn after_toll(&self, cut: usize, surplus: f64) -> (f64, f64) {
        let width = 2.0 * self.tau;
        let (left, paid) = huber((surplus - self.tolls[cut]) / width + 0.5);
        (width * left, paid)
    }
}

impl Tolls {
    /// Keeps the points whose scaled cost is below their `highest`.
    pub(super) fn new(column: &Coefficients, memberships: &Memberships, highest: &[Quad]) -> Self {
        if memberships.is_empty() {
            return Self::default();
        }
        let mut members = Vec::new();
        for (point, cost) in column.points() {
            if cost < highest.as_flattened()[point] {
                let member = |&(cut, part)| Member { cut, point: point as u32, part, cost };
                members.extend(memberships.of_point(point).iter().map(member));
            }
        }
        members.sort_by_key(|member| member.cut);
        Self(Self(members).cuts().filter(|cut| cut.len() > 1).flatten().copied().collect())
    }

    fn cuts(&self) -> impl Iterator<Item = &[Member]> {
        self.0.chunk_by(|a, b| a.cut == b.cut)
    }

    /// Calls `visit` on each pair that a toll falls on, with its cut and its surplus.
    #[inline(always)]
    fn pairs(&self, tariff: Tariff, mut visit: impl FnMut(usize, f64, &[Term])) {
        for members in self.cuts() {
            let (mut terms, mut count) = ([Term::default(); MOST_POINTS], 0);
            for member in members {
                let (z, width) = tariff.scaled_surplus(member);
                if z > 0.0 {
                    let (surplus, slope) = huber(z);
                    let (surplus, rate) = (surplus * width, slope * member.part);
                    // An insertion sort, the greatest first.
                    let mut place = count;
                    while place > 0 && terms[place - 1].surplus < surplus {
                        terms[place] = terms[place - 1];
                        place -= 1;
                    }
                    terms[place] = Term { surplus, point: member.point, rate };
                    count += 1;
                }
            }
            for pair in terms[1..count.max(1)].chunks(2) {
                visit(members[0].cut as usize, pair.iter().map(|term| term.surplus).sum(), pair);
            }
        }
    }

    /// What comes off the column's smooth gain.
    #[inline]
    pub(super) fn smooth_loss(&self, tariff: Tariff) -> f64 {
        let mut loss = 0.0;
        self.pairs(tariff, |cut, surplus, _| loss += surplus - tariff.after_toll(cut, surplus).0);
        loss
    }

    /// Calls `pays` with how much of each cut's toll the column pays, and `leaves` with how much
    /// of each point it leaves so as not to pay.
    #[inline(always)]
    pub(super) fn slopes(
        &self,
        tariff: Tariff,
        mut pays: impl FnMut(usize, f64),
        mut leaves: impl FnMut(usize, f64),
    ) {
        self.pairs(tariff, |cut, surplus, pair| {
            let paid = tariff.after_toll(cut, surplus).1;
            pays(cut, paid);
            if paid < 1.0 {
                pair.iter().for_each(|term| leaves(term.point as usize, term.rate * (1.0 - paid)));
            }
        });
    }

    /// What comes off the column's gain without the rounding.
    pub(super) fn loss(&self, tariff: Tariff) -> f64 {
        let surplus = |member| {
            let (z, width) = tariff.scaled_surplus(member);
            (width * (z - 0.5)).max(0.0)
        };
        let toll = |members: &[Member]| tariff.tolls[members[0].cut as usize];
        self.cuts().map(|members| cuts::loss(members.iter().map(surplus), toll(members))).sum()
    }
}
