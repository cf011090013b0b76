//! The parts into which the branches above a case have cut split rows.
//!
//! Take a plan, a part, a line and a share of the row. If the facilities anywhere below the line and
//! the other sites serve that much of the part, call that the new part. If not, the facilities from
//! the line on serve more than the rest. So every plan is in one child or the other.

use pmedian_study::Study;

use super::node::{Axis, Step};
use super::tree::{Case, fault};
use crate::Rejection;
use crate::rounding::{mul_down, mul_up};

/// A share is a whole number of these parts of its row, so that shares add up with no rounding.
const GRAINS: f64 = (1_u64 << 32) as f64;

/// The places below a coordinate, or from it on.
#[derive(Clone, Copy)]
pub(super) struct Half {
    pub(super) axis: Axis,
    pub(super) at: f64,
    pub(super) is_upper: bool,
}

/// A share of a row, or all of it.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) row: usize,
    share: f64,
    /// As for the whole row.
    pub(super) price: f64,
    /// A facility anywhere that serves it is in each of these.
    pub(super) halves: Vec<Half>,
}

impl Part {
    pub(super) fn whole(row: usize, price: f64) -> Self {
        Self { row, share: 1.0, price, halves: Vec::new() }
    }

    /// At most its share of an amount that is not negative.
    pub(super) fn least_of(&self, amount: f64) -> f64 {
        if self.share == 1.0 { amount } else { mul_down(self.share, amount).max(0.0) }
    }

    /// At least its share of an amount.
    pub(super) fn most_of(&self, amount: f64) -> f64 {
        if self.share == 1.0 { amount } else { mul_up(self.share, amount) }
    }
}

/// What is left of each row, at these prices, and then the parts that were cut. There are none if no
/// row is cut.
pub(super) fn above(case: &Case, study: &Study, prices: &[f64]) -> Result<Vec<Part>, Rejection> {
    let (mut parts, mut own_prices) = (Vec::new(), case.dual.part_prices.iter());
    for (turn, _) in &case.path {
        let Step::Part { of, share, axis, at } = *turn.step else { continue };
        // Under a load price, a load may be rounded neither down nor up.
        if !study.splits() || !study.places_anywhere() || case.dual.load_price != 0.0 {
            return Err(fault(
                turn.node,
                "parts need split rows, sites anywhere and no load price",
            ));
        } else if parts.is_empty() {
            parts.extend(prices.iter().enumerate().map(|(row, &price)| Part::whole(row, price)));
        }
        let old = parts.get_mut(of as usize).filter(|old| study.has_demand(old.row));
        let old =
            old.ok_or_else(|| fault(turn.node, "there is no such row or part with demand"))?;
        if !(0.0 < share && share < old.share && (share * GRAINS).fract() == 0.0) {
            let text = "its share must be a multiple of 2^-32, above 0 and below that of the whole";
            return Err(fault(turn.node, text));
        }
        old.share -= share;
        let mut new =
            Part { share, price: *own_prices.next().unwrap_or(&old.price), ..old.clone() };
        let ruled = if turn.second { old } else { &mut new };
        ruled.halves.push(Half { axis, at, is_upper: turn.second });
        parts.push(new);
    }
    match own_prices.next() {
        Some(_) => Err(fault(case.node, "it has more prices of parts than there are parts")),
        None => Ok(parts),
    }
}
