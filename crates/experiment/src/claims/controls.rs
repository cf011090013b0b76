//! Where the gain of the blind readings comes from: the samples, even spacing, or averaging.

use super::evidence::{from, regrouped};
use super::starts::TOLERABLE_LOSS;
use super::{Claim, Evidence, Figure, Finding};
use crate::{Cell, Control, Estimate, Grouping, Measure, Start};

/// The ends of what we take for "about half".
const ABOUT_HALF: [f64; 2] = [1.0 / 3.0, 2.0 / 3.0];

const LATTICE: Start = Start::Control(Control::Lattice);

impl Evidence<'_> {
    pub(super) fn samples_beat_their_controls(&self) -> Claim {
        let readings = [
            (Grouping::Blind, Start::Control(Control::PlaceboBlind)),
            (Grouping::Blind, LATTICE),
            (Grouping::Cheapest, Start::Control(Control::PlaceboCheapest)),
            (Grouping::Cheapest, LATTICE),
        ];
        let findings = self.findings(&readings, |family, (grouping, control)| {
            family.grouping().filter(|&own| own == grouping)?;
            let gain = self.difference(Measure::Excess, from(control), |cell| family.has(cell))?;
            Some(Finding::above(family, &format!("against {}", control.name()), &gain, 0.0))
        });
        Claim {
            statement: "Samples beat the same grouping of random sites, and even spacing.",
            paper: "Its only control is one random start.",
            rule: "The excess cost from the control less that from GSRS starts is above zero.",
            is_post_hoc: false,
            findings,
        }
    }

    pub(super) fn half_is_even_spacing(&self) -> Claim {
        let findings = self.findings(&[true, false], |family, is_lower_end| {
            family.grouping().filter(|&own| own == Grouping::Blind)?;
            let gain = |of: &dyn Fn(&Cell) -> bool| {
                Some(self.difference(Measure::Excess, from(Start::Random), of)?.by_map)
            };
            let gains = gain(&from(LATTICE))?.into_iter().zip(gain(&|cell| family.has(cell))?);
            let part = |(even, sampled): (f64, f64)| (sampled > 0.0).then(|| even / sampled);
            let by_map: Vec<f64> = gains.map(part).collect::<Option<_>>()?;
            let part =
                Figure { estimate: Estimate::of_values(&by_map)?, by_map, is_fraction: true };
            Some(if is_lower_end {
                Finding::above(family, "over a third", &part, ABOUT_HALF[0])
            } else {
                Finding::below(family, "under two thirds", &part, ABOUT_HALF[1])
            })
        });
        Claim {
            statement: "About half of the gain of blind grouping is even spacing.",
            paper: "It credits the gain to the samples.",
            rule: "On each map, divide the excess cost that the lattice saves against random \
                   starts by what gsrs-blind saves. The mean is over a third and under two thirds. \
                   One map gives no interval, and a map with no gain gives no verdict.",
            is_post_hoc: false,
            findings,
        }
    }

    pub(super) fn averaging_adds_nothing(&self) -> Claim {
        let findings = self.findings(&[Measure::Excess], |family, measure| {
            family.grouping().filter(|&own| own == Grouping::CheapestSample)?;
            let averaged = |cell: &Cell| {
                let mut starts = family.starts().iter();
                starts.any(|&start| cell.start == regrouped(start, Grouping::Cheapest))
            };
            let gain = self.difference(measure, from(Start::Random), averaged)?.estimate.value;
            let loss = self.difference(measure, |cell| family.has(cell), averaged)?;
            let line = TOLERABLE_LOSS * gain.max(0.0);
            Some(Finding::below(family, "less gsrs-cheapest", &loss, line))
        });
        Claim {
            statement: "Averaging adds nothing to starting from the cheapest sample solution.",
            paper: "Its method is to average.",
            rule: "The excess cost from the cheapest sample solution less that from gsrs-cheapest \
                   is below a tenth of what gsrs-cheapest gains over random starts.",
            is_post_hoc: false,
            findings,
        }
    }
}
