//! The exponential without a branch, so that a loop of them is vectorised.
//!
//! The method and the constants are those of Sun's fdlibm, as the crate `libm` has them.

use std::f64::consts::LOG2_E;

/// ln 2 in two parts. Small multiples of the first are exact.
const LN_2: [f64; 2] =
    [f64::from_bits(0x3fe6_2e42_fee0_0000), f64::from_bits(0x3dea_39ef_3579_3c76)];
/// The polynomial in x² that approximates x (eˣ + 1) / (eˣ − 1), after its constant 2.
const TERMS: [f64; 5] = [
    f64::from_bits(0x3fc5_5555_5555_553e),
    f64::from_bits(0xbf66_c16c_16be_bd93),
    f64::from_bits(0x3f11_566a_af25_de2c),
    f64::from_bits(0xbebb_bd41_c5d2_6bf1),
    f64::from_bits(0x3e66_3769_72be_a4d0),
];
/// Below the first of these eˣ is 1 + x, and below the second no power of 2 is taken out.
const TINY: f64 = f64::from_bits(0x3e30_0001 << 32);
const SMALL: f64 = f64::from_bits(0x3fd6_2e43 << 32);
/// A whole number added to this leaves the exponent of its power of 2 in the lowest bits.
const BIAS: f64 = ((1_u64 << 52) + 1023) as f64;

/// Equal to `libm::exp` to the bit from −700 to 700, and of no use beyond.
#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    let doublings = if x.abs() < SMALL { 0.0 } else { (LOG2_E * x + 0.5_f64.copysign(x)).trunc() };
    let (high, low) = (x - doublings * LN_2[0], doublings * LN_2[1]);
    let rest = high - low;
    let square = rest * rest;
    let [a, b, c, d, e] = TERMS;
    let bent = rest - square * (a + square * (b + square * (c + square * (d + square * e))));
    let near_one = 1.0 + (rest * bent / (2.0 - bent) - low + high);
    if x.abs() < TINY {
        1.0 + x
    } else {
        near_one * f64::from_bits((doublings + BIAS).to_bits() << 52)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_equals_the_library_s_to_the_bit() {
        let steps = (0..100_000).map(|step| 700.0 * 0.9997_f64.powi(step));
        let edges = [0.0, TINY, SMALL, 1.5 * std::f64::consts::LN_2];
        let edges = edges.into_iter().flat_map(|x| [x.next_down(), x, x.next_up()]);
        for x in steps.chain(edges).flat_map(|x| [x, -x]) {
            assert_eq!(exp(x).to_bits(), libm::exp(x).to_bits(), "{x}");
        }
    }
}
