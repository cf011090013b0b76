//! What the branches above a case have decided about single rows.

use pmedian_geom::{Bounds, Point};

use super::node::{Axis, Step};
use super::parts::{Half, Part};
use super::relaxation::Charge;
use super::tree::Case;

/// Each branch with its row, and whether the case is in its second child.
pub(super) struct Rules<'a>(Vec<(usize, &'a Step, bool)>);

/// A half-open box, and the parts of rows that no facility anywhere in it may serve.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) within: Bounds,
    pub(super) barred: Vec<usize>,
}

impl<'a> Rules<'a> {
    pub(super) fn above(case: &Case<'a>) -> Self {
        let rules = case.path.iter().filter_map(|(turn, _)| match *turn.step {
            Step::Service { row, .. } | Step::Side { row, .. } | Step::Tier { row, .. } => {
                Some((row as usize, turn.step, turn.second))
            }
            _ => None,
        });
        Self(rules.collect())
    }

    fn of(&self, row: usize) -> impl Iterator<Item = (&'a Step, bool)> {
        self.0.iter().filter(move |rule| rule.0 == row).map(|rule| (rule.1, rule.2))
    }

    pub(super) fn names(&self, row: usize) -> bool {
        self.of(row).next().is_some()
    }

    /// Whether a branch has given the row to some listed sites, so that it can neither go unserved
    /// nor to a facility anywhere.
    pub(super) fn is_given(&self, row: usize) -> bool {
        self.of(row).any(|(step, second)| second && matches!(step, Step::Service { .. }))
    }

    /// Whether the row must be served within this tier's distance.
    pub(super) fn is_near(&self, row: usize, tier: usize) -> bool {
        self.of(row).any(|it| matches!(it, (&Step::Tier { tier: own, .. }, false) if own == tier))
    }

    /// Whether it counts as beyond that distance wherever it is served.
    pub(super) fn is_far(&self, row: usize, tier: usize) -> bool {
        self.of(row).any(|it| matches!(it, (&Step::Tier { tier: own, .. }, true) if own >= tier))
    }

    /// Those of a listed site's charges that the rules leave it.
    pub(super) fn allowed(&self, site: usize, mut charges: Vec<Charge>) -> Vec<Charge> {
        for &(barred, step, no_other) in &self.0 {
            if matches!(step, Step::Service { sites, .. } if sites.contains(&(site as u32)) != no_other)
            {
                charges.retain(|&(row, _)| row != barred);
            }
        }
        charges
    }

    /// Pieces that cover the whole chart.
    pub(super) fn pieces(&self, parts: &[Part]) -> Vec<Piece> {
        let [min, max] = [f64::NEG_INFINITY, f64::INFINITY].map(|end| Point::new(end, end));
        let given = self.0.iter().map(|rule| rule.0).filter(|&row| self.is_given(row));
        let mut pieces = vec![Piece { within: Bounds { min, max }, barred: given.collect() }];
        let sides = self.0.iter().filter_map(|&(row, step, is_upper)| match *step {
            Step::Side { axis, at, .. } => Some((row, Half { axis, at, is_upper })),
            _ => None,
        });
        let of_parts = parts
            .iter()
            .enumerate()
            .flat_map(|(index, part)| part.halves.iter().map(move |&half| (index, half)));
        for (row, Half { axis, at, is_upper }) in sides.chain(of_parts) {
            let cut = |piece: Piece| {
                if piece.barred.contains(&row) {
                    return vec![piece];
                }
                let (mut lower, mut upper) = (piece.clone(), piece);
                let (end, start) = (axis.of(&mut lower.within.max), axis.of(&mut upper.within.min));
                (*end, *start) = (end.min(at), start.max(at));
                (if is_upper { &mut lower } else { &mut upper }).barred.push(row);
                vec![lower, upper]
            };
            let has_area =
                |Piece { within: Bounds { min, max }, .. }: &Piece| min.x < max.x && min.y < max.y;
            pieces = pieces.into_iter().flat_map(cut).filter(has_area).collect();
        }
        pieces
    }
}

impl Step {
    /// Whether it branches on who serves some rows.
    pub(super) fn is_on_rows(&self) -> bool {
        matches!(
            self,
            Self::Service { .. }
                | Self::Side { .. }
                | Self::Tier { .. }
                | Self::Pair { .. }
                | Self::Part { .. }
        )
    }
}

impl Axis {
    fn of(self, point: &mut Point) -> &mut f64 {
        match self {
            Self::X => &mut point.x,
            Self::Y => &mut point.y,
        }
    }
}

impl Piece {
    /// Its part of a closed domain, with its upper sides, and bonuses that rule those sides out.
    pub(super) fn closed(&self, domain: Bounds) -> Option<(Bounds, [(Bounds, f64); 2])> {
        let Bounds { min, max } = self.within;
        let part = Bounds {
            min: Point::new(min.x.max(domain.min.x), min.y.max(domain.min.y)),
            max: Point::new(max.x.min(domain.max.x), max.y.min(domain.max.y)),
        };
        let beyond = [Point::new(max.x, f64::NEG_INFINITY), Point::new(f64::NEG_INFINITY, max.y)];
        let bonus =
            |min| (Bounds { min, max: Point::new(f64::INFINITY, f64::INFINITY) }, -f64::MAX / 8.0);
        (part.min.x <= part.max.x && part.min.y <= part.max.y).then(|| (part, beyond.map(bonus)))
    }
}
