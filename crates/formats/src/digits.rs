//! Parses decimals of up to 19 digits, eight bytes at a time, with either decimal mark.
//!
//! Up to 15 digits and their power of ten are exact in binary, so one division rounds correctly
//! (Clinger 1990). More are multiplied by the power's reciprocal (Lemire 2021), and declined in the
//! few cases where that leaves the rounding in doubt.

const MOST_DIGITS: usize = 19;
/// A sign, eight digits, a mark and three words fit in this many bytes.
const WINDOW: usize = 40;

/// A power of ten.
#[derive(Clone, Copy)]
struct Power {
    value: u64,
    /// 2^(63 + `bits`) / `value`, rounded down, whose highest bit is set.
    reciprocal: u64,
    bits: u32,
}

const POWERS: [Power; MOST_DIGITS + 1] = {
    let mut powers = [Power { value: 1, reciprocal: 1 << 63, bits: 0 }; MOST_DIGITS + 1];
    let mut exponent = 1;
    while exponent <= MOST_DIGITS {
        let value = 10 * powers[exponent - 1].value;
        let bits = value.ilog2() + 1;
        let reciprocal = ((1_u128 << (63 + bits)) / value as u128) as u64;
        powers[exponent] = Power { value, reciprocal, bits };
        exponent += 1;
    }
    powers
};

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Eight bytes with each digit as its value, and the highest bit of each byte that is no digit.
#[inline(always)]
fn word_at(text: &[u8; WINDOW], at: usize) -> (u64, u64) {
    let word = text[at..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes));
    let word = word ^ each_byte(b'0');
    (word, (word.wrapping_add(each_byte(0x80 - 10)) | word) & each_byte(0x80))
}

/// The value of eight digits. Neighbours join into twos, fours and eight.
#[inline(always)]
fn joined(word: u64) -> u64 {
    let word = (word.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let word = (word.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    word.wrapping_mul(1 + (10_000 << 32)) >> 32
}

/// Appends the digits from `at` on, if they end within `WORDS` words, and gives where they end.
#[inline(always)]
fn append<const WORDS: usize>(
    text: &[u8; WINDOW],
    mut at: usize,
    digits: &mut u64,
) -> Option<usize> {
    for _ in 0..WORDS {
        let (word, others) = word_at(text, at);
        if others != 0 {
            let count = others.trailing_zeros() as usize / 8;
            // Shifting the rest out leaves zeros in front.
            let value = joined(word << 8 << (56 - 8 * count));
            *digits = digits.wrapping_mul(POWERS[count].value).wrapping_add(value);
            return Some(at + count);
        }
        *digits = digits.wrapping_mul(POWERS[8].value).wrapping_add(joined(word));
        at += 8;
    }
    None
}

/// The number nearest to `digits` over a power of ten, if a quick product can tell.
#[inline(always)]
fn quotient(digits: u64, power: Power) -> Option<f64> {
    let shift = (digits | 1).leading_zeros();
    let product = u128::from(digits << shift) * u128::from(power.reciprocal);
    // Cutting the reciprocal and the product short took less than 2 from this. It has 62 or 63
    // bits, so rounding to 53 changes direction only at multiples of 256.
    let low = (product >> 65) as u64;
    let scale = f64::from_bits(u64::from(1023 + 2 - shift - power.bits) << 52);
    ((low + 1) % 256 > 1).then_some(low as i64 as f64 * scale)
}

/// The decimal that starts the text, and its length, if it is short and has no exponent.
///
/// With no `mark`, only the whole part is read. The last few bytes of a text are never read.
#[inline(always)]
pub(crate) fn short_decimal(text: &[u8], mark: Option<u8>) -> Option<(f64, usize)> {
    let text: &[u8; WINDOW] = text.first_chunk()?;
    let is_negative = text[0] == b'-';
    let start = usize::from(is_negative);
    let mut digits = u64::from(Some(text[start].wrapping_sub(b'0')).filter(|&digit| digit < 10)?);
    let mut end = start + 1;
    if text[end].is_ascii_digit() {
        end = append::<1>(text, end, &mut digits)?;
    }
    let value = if Some(text[end]) == mark {
        let point = end;
        end = append::<3>(text, point + 1, &mut digits)?;
        let power = *POWERS.get(end - point - 1)?;
        match end - start - 1 {
            ..=15 => digits as i64 as f64 / power.value as i64 as f64,
            16..=MOST_DIGITS => quotient(digits, power)?,
            _ => return None,
        }
    } else {
        digits as i64 as f64
    };
    (!matches!(text[end], b'e' | b'E')).then_some((if is_negative { -value } else { value }, end))
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::RngExt;

    use super::*;

    /// Whether the number was read. If so, its value is that of the standard library.
    fn is_read(number: &str, after: &[u8]) -> bool {
        let found = short_decimal(&[number.as_bytes(), after].concat(), Some(b'.'));
        found.is_some_and(|(value, end)| {
            let expected = number.parse::<f64>().unwrap();
            assert_eq!((value.to_bits(), end), (expected.to_bits(), number.len()), "{number}");
            true
        })
    }

    #[test]
    fn nearly_every_short_decimal_is_read_and_no_long_one() {
        let mut rng = seeded_rng(11, &[]);
        let (mut short, mut read) = (0, 0);
        for round in 0..400_000 {
            let (whole, decimals) = (round % 11, round / 11 % 27);
            let mut digits = |count| (0..count).map(|_| rng.random_range('0'..='9')).collect();
            let [front, back]: [String; 2] = [digits(whole), digits(decimals)];
            let point = if decimals > 0 || rng.random() { "." } else { "" };
            let number = format!("{}{front}{point}{back}", if rng.random() { "-" } else { "" });
            let after: [u8; 40] = rng.random();
            if after[0].is_ascii_digit() || b".-".contains(&after[0]) {
                continue;
            }
            if (1..=8).contains(&whole) && whole + decimals <= 19 && !b"eE".contains(&after[0]) {
                short += 1;
                read += usize::from(is_read(&number, &after));
            } else {
                assert!(!is_read(&number, &after), "{number}");
            }
        }
        assert!(read > short * 99 / 100, "{read} of {short}");
    }

    #[test]
    fn decimals_around_the_middle_of_two_doubles_round_correctly() {
        const SCALE: u128 = 10_u128.pow(18);
        let mut rng = seeded_rng(12, &[]);
        for _ in 0..20_000 {
            // An odd multiple of 2^-53 between 1 and 2, or that times 2 or 4.
            let middle = (rng.random_range(1_u128 << 53..1 << 54) | 1) << rng.random_range(0..3);
            for digits in (0..8).map(|step| ((middle * SCALE) >> 53) + step - 4) {
                is_read(&format!("{}.{:018}", digits / SCALE, digits % SCALE), &[b','; 40]);
            }
        }
        for number in ["0", "-0.0", "9.999999999999999", "0.000000000000000001", "0.5"] {
            assert!(is_read(number, &[b','; 40]), "{number}");
        }
    }
}
