//! Finds where the records of delimited text start.
//!
//! Chunks are scanned in parallel, each on the guess that its first line starts a record. A quoted
//! line break can make the guess wrong. That shows when the chunk before ends elsewhere, and the
//! chunk is then scanned again.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use memchr::{memchr2, memchr3};
use rayon::prelude::*;

use super::{Cell, Cells};
use crate::{Error, limits};

/// Every record's start, blank ones included.
pub(crate) struct Records<'a> {
    text: &'a str,
    at: usize,
    delimiter: u8,
}

impl<'a> Records<'a> {
    pub(crate) fn new(text: &'a str, from: usize, delimiter: u8) -> Self {
        Self { text, at: from, delimiter }
    }

    /// The starts of the records that hold anything.
    pub(crate) fn filled(self) -> impl Iterator<Item = usize> + 'a {
        let Self { text, delimiter, .. } = self;
        self.filter(move |&start| is_filled(text, start, delimiter))
    }
}

impl Iterator for Records<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        pmedian_geom::checkpoint();
        let (start, bytes) = (self.at, self.text.as_bytes());
        if start >= bytes.len() {
            return None;
        }
        let end = match memchr3(b'\n', b'\r', b'"', &bytes[start..]) {
            Some(length) if bytes[start + length] != b'"' => start + length,
            _ => Cells::new(self.text, start, self.delimiter).end(),
        };
        self.at = next_line(bytes, end);
        Some(start)
    }
}

fn is_filled(text: &str, start: usize, delimiter: u8) -> bool {
    text.as_bytes()[start].is_ascii_alphanumeric()
        || !Cells::new(text, start, delimiter).all(Cell::is_blank)
}

/// The offset after the line break at `end`. `\r\r\n`, a Windows break translated twice, is one.
fn next_line(bytes: &[u8], end: usize) -> usize {
    match bytes[end..] {
        [] => end,
        [b'\r', b'\r', b'\n', ..] => end + 3,
        [b'\r', b'\n', ..] => end + 2,
        _ => end + 1,
    }
}

/// The start of the line after the one that holds `at`.
pub(crate) fn line_after(text: &str, at: usize) -> usize {
    let bytes = text.as_bytes();
    memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |length| next_line(bytes, at + length))
}

/// The starts of the records that hold anything, from the record at `from` on.
pub(crate) fn index(text: &str, from: usize, delimiter: u8) -> Result<Vec<u32>, Error> {
    index_in_chunks(text, from, delimiter, 1 << 18)
}

/// The starts of the first thousand such records, and of some thousands from all over the rest.
pub(crate) fn sample(text: &str, from: usize, delimiter: u8) -> Result<Vec<u32>, Error> {
    limits::BYTES.check(text.len())?;
    let (mut starts, mut next, mut count) = (Vec::new(), 0, 0);
    for start in Records::new(text, from, delimiter).filled() {
        count += 1;
        if count <= 1000 || start >= next {
            starts.push(start as u32);
            next = start + text.len() / 4000;
        }
    }
    limits::ROWS.check(count).map(|()| starts)
}

fn index_in_chunks(text: &str, from: usize, delimiter: u8, size: usize) -> Result<Vec<u32>, Error> {
    limits::BYTES.check(text.len())?;
    let mut cuts = vec![from];
    while let Some(&last) = cuts.last().filter(|&&last| last < text.len()) {
        cuts.push(line_after(text, text.len().min(last + size)));
    }
    let scan = |from: usize, to: usize| {
        let mut records = Records::new(text, from, delimiter);
        let mut starts = Vec::new();
        while records.at < to {
            let start = records.next().filter(|&start| is_filled(text, start, delimiter));
            starts.extend(start.map(|start| start as u32));
        }
        (starts, records.at)
    };
    let found = AtomicUsize::new(0);
    let guess = |cut: &[usize]| {
        (found.load(Relaxed) <= limits::ROWS.most).then(|| {
            let (starts, end) = scan(cut[0], cut[1]);
            found.fetch_add(starts.len(), Relaxed);
            (starts, end)
        })
    };
    let guesses: Vec<_> = cuts.par_windows(2).map(guess).collect();

    let (mut all, mut at) = (Vec::with_capacity(found.into_inner()), from);
    for (cut, guess) in cuts.windows(2).zip(guesses) {
        let (starts, end) = guess.filter(|_| at == cut[0]).unwrap_or_else(|| scan(at, cut[1]));
        all.extend(starts);
        at = end;
        limits::ROWS.check(all.len())?;
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::seq::IndexedRandom;

    use super::*;

    #[test]
    fn chunks_of_any_size_equal_a_plain_walk() {
        let pieces = ["a", "é", "1", ",", ",", "\"", "\"", "\n", "\n", "\r", " ", "\t"];
        let mut rng = seeded_rng(1, &[]);
        for round in 0..3000 {
            let text: String = (0..60).map(|_| *pieces.choose(&mut rng).unwrap()).collect();
            let delimiter = b", \t"[round % 3];
            let (mut plain, mut at) = (Vec::new(), 0);
            while at < text.len() {
                let cells = Cells::new(&text, at, delimiter);
                if !cells.clone().all(Cell::is_blank) {
                    plain.push(at as u32);
                }
                at = cells.end() + 1;
            }
            for size in [1, 2, 7, 1000] {
                assert_eq!(index_in_chunks(&text, 0, delimiter, size).unwrap(), plain, "{text:?}");
            }
        }
    }
}
