//! Parses short decimals eight bytes at a time, with either decimal mark.
//!
//! Up to 15 digits and their power of ten are exact in binary, so one division rounds correctly
//! (Clinger 1990).

const POWERS: [u64; 16] = {
    let (mut powers, mut exponent) = ([1; 16], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The value of the digits that start eight bytes, and their count.
#[inline(always)]
fn leading_digits(bytes: &[u8]) -> Option<(u64, usize)> {
    let word = u64::from_le_bytes(*bytes.first_chunk()?) ^ each_byte(b'0');
    let above_nine = (word.wrapping_add(each_byte(0x80 - 10)) | word) & each_byte(0x80);
    let count = above_nine.trailing_zeros() / 8;
    // Shifting the rest out leaves zeros in front. Neighbours then join into twos, fours and eight.
    let word = word.unbounded_shl(64 - 8 * count);
    let word = (word.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let word = (word.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    Some((word.wrapping_mul(1 + (10_000 << 32)) >> 32, count as usize))
}

/// The decimal that starts the text, and its length, if it is short and has no exponent.
///
/// With no `mark`, only the whole part is read. The last few bytes of a text are never read.
#[inline(always)]
pub(crate) fn short_decimal(text: &[u8], mark: Option<u8>) -> Option<(f64, usize)> {
    let text: &[u8; 32] = text.first_chunk()?;
    let is_negative = text[0] == b'-';
    let mut end = usize::from(is_negative);
    let (mut digits, whole) = leading_digits(&text[end..])?;
    end += whole;
    let mut decimals = 0;
    if Some(text[end]) == mark {
        let (mut fraction, mut count) = leading_digits(&text[end + 1..])?;
        if count == 8 {
            let (rest, more) = leading_digits(&text[end + 9..])?;
            (fraction, count) = (fraction * POWERS[more] + rest, count + more);
        }
        if whole + count >= POWERS.len() {
            return None;
        }
        (digits, decimals, end) = (digits * POWERS[count] + fraction, count, end + 1 + count);
    }
    let value = digits as i64 as f64 / POWERS[decimals] as i64 as f64;
    let is_complete = whole > 0 && !text[end].is_ascii_alphanumeric();
    is_complete.then_some((if is_negative { -value } else { value }, end))
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::RngExt;

    use super::*;

    #[test]
    fn short_decimals_equal_the_standard_librarys_and_long_ones_are_declined() {
        let mut rng = seeded_rng(11, &[]);
        for round in 0..100_000 {
            let (whole, decimals) = (round % 11, round / 11 % 19);
            let mut digits = |count| (0..count).map(|_| rng.random_range('0'..='9')).collect();
            let [front, back]: [String; 2] = [digits(whole), digits(decimals)];
            let point = if decimals > 0 || rng.random() { "." } else { "" };
            let number = format!("{}{front}{point}{back}", if rng.random() { "-" } else { "" });
            let next: u8 = rng.random();
            let text = [number.as_bytes(), &[next], &rng.random::<[u8; 32]>()].concat();
            if next.is_ascii_digit() || b".-".contains(&next) {
                continue;
            }
            let is_short = (1..=8).contains(&whole) && whole + decimals <= 15;
            let expected = (is_short && !next.is_ascii_alphabetic())
                .then(|| (number.parse::<f64>().unwrap().to_bits(), number.len()));
            let found = short_decimal(&text, Some(b'.')).map(|(value, end)| (value.to_bits(), end));
            assert_eq!(found, expected, "{number}");
        }
    }
}
