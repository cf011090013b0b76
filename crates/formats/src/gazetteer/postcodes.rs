//! Postcodes, however they are spelt.

use std::collections::HashMap;

use pmedian_geom::Point;

use super::address::Address;
use super::list::Kind;
use super::towns::name_key;
use super::{By, Gazetteer, Line, Mean, Miss, countries};

/// The codes, by their letters and digits without the leading zeros.
pub(super) struct Postcodes(HashMap<String, Vec<Code>>);

/// One country's code, with all its lines.
struct Code {
    zeros: usize,
    lines: Vec<Line>,
    mean: Mean,
}

/// A code's country, if it starts with one as `D-01776` does, and the rest.
fn without_country(text: &str) -> (Option<&'static str>, &str) {
    // A spreadsheet may have made a decimal number of it, or marked it as text.
    let text = text.strip_suffix(".0").unwrap_or(text).trim_start_matches('\'');
    let parted = text.split_once('-').filter(|(prefix, _)| prefix.trim().len() <= 3);
    match parted.map(|(prefix, rest)| (countries::code(prefix), rest.trim())) {
        Some((Some(country), rest)) => (Some(country), rest),
        _ => (None, text),
    }
}

/// Its letters and digits without the leading zeros, and how many those are.
fn key(code: &str) -> (String, usize) {
    let mut key = pmedian_tables::key(code);
    let zeros = key.len() - key.trim_start_matches('0').len();
    (key.split_off(zeros), zeros)
}

/// The part that names a district, which is all that GeoNames has for some countries.
fn first_part(code: &str) -> Option<String> {
    let shape: String = code
        .chars()
        .map(|own| {
            if own.is_ascii_digit() {
                '9'
            } else if own.is_ascii_alphabetic() {
                'A'
            } else {
                own
            }
        })
        .collect();
    let length = match shape.as_str() {
        // The United States' ZIP+4, which may have lost its leading zeros.
        "9999999" | "99999999" | "999999999" | "999-9999" | "9999-9999" | "99999-9999" => {
            return Some(format!("{:0>5}", code[..code.len() - 4].trim_end_matches('-')));
        }
        // Argentina.
        "A9999AAA" => return Some(code[1..5].into()),
        _ if code.contains([' ', '-']) => code.find([' ', '-'])?,
        _ if !code.is_ascii() => return None,
        // The Netherlands; Canada and Malta; the United Kingdom; Ireland.
        "9999AA" => 4,
        "A9A9A9" | "AAA9999" => 3,
        british if british.starts_with('A') && british.ends_with("9AA") && code.len() > 4 => {
            code.len() - 3
        }
        irish if irish.starts_with("A9") && code.len() == 7 => 3,
        _ => return None,
    };
    Some(code[..length].into())
}

impl Postcodes {
    pub(super) fn new(gazetteer: &Gazetteer) -> Self {
        let mut codes = HashMap::<_, Vec<Code>>::new();
        for line in gazetteer.lines() {
            let list = gazetteer.list(line);
            let (key, zeros) = key(without_country(&list.postcode(line.row)).1);
            if key.is_empty() {
                continue;
            }
            let (same, mean) = (codes.entry(key).or_default(), Mean::of(list.point(line.row)));
            let country = |line: Line| gazetteer.list(line).country(line.row);
            match same
                .iter_mut()
                .find(|code| (code.zeros, country(code.lines[0])) == (zeros, country(line)))
            {
                // The first list that has a code gives its position.
                Some(code) if code.lines[0].list != line.list => {}
                Some(code) => {
                    code.lines.push(line);
                    code.mean.add(mean);
                }
                None => {
                    same.reserve_exact(1);
                    same.push(Code { zeros, lines: vec![line], mean });
                }
            }
        }
        Self(codes)
    }

    pub(super) fn find(
        &self,
        gazetteer: &Gazetteer,
        address: &Address<'_>,
    ) -> Result<(Point, By), Miss> {
        let (prefix, text) = without_country(&address.postcode);
        let country = prefix.filter(|_| address.country.is_empty()).unwrap_or(&address.country);
        let matching = |text: &str, may_lack_zeros: bool| {
            let (key, zeros) = key(text);
            let fits = |code: &&Code| {
                let line = code.lines[0];
                // A list that has been through a spreadsheet may have lost them too.
                let may_have_lost = gazetteer.list(line).kind == Kind::Other && code.zeros == 0;
                gazetteer.is_in_country(line, country)
                    && (code.zeros == zeros
                        || may_have_lost
                        || may_lack_zeros && code.zeros > zeros)
            };
            (Vec::from_iter(self.0.get(&key).into_iter().flatten().filter(fits)), zeros)
        };
        // The sector `E1 1` is not the district `E11`.
        let is_sector = matches!(text.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', .., b' ', _]);
        let is_number = !text.contains(|own: char| own.is_alphabetic() || own == '-');
        let (mut codes, mut zeros) = matching(if is_sector { "" } else { text }, is_number);
        let mut by = By::Postcode;
        if codes.is_empty() {
            // Japan's codes have seven digits too.
            let part = first_part(text).filter(|_| country != "JP").ok_or(Miss::Unknown)?;
            ((codes, zeros), by) = (matching(&part, false), By::FirstPart);
        }

        let country = |code: &Code| gazetteer.list(code.lines[0]).country(code.lines[0].row);
        let exact: Vec<_> =
            codes.iter().filter(|code| code.zeros == zeros).map(|code| country(code)).collect();
        codes.retain(|code| code.zeros == zeros || !exact.contains(&country(code)));
        if codes.len() > 1 {
            let town = name_key(&address.town);
            narrow(&mut codes, |line| name_key(&gazetteer.list(line).town(line.row)) == town);
            for region in address.regions.iter().map(|region| name_key(region)) {
                narrow(&mut codes, |line| gazetteer.regions(line).contains(&region));
            }
        }
        match codes[..] {
            [] => Err(Miss::Unknown),
            [only] => {
                Ok((only.mean.point(), if only.zeros > zeros { By::RestoredZeros } else { by }))
            }
            _ => Err(Miss::Several(codes.iter().map(|code| code.lines[0]).collect())),
        }
    }
}

/// Keeps the codes that have a line that fits, if any has.
fn narrow(codes: &mut Vec<&Code>, fits: impl Fn(Line) -> bool) {
    let has_one = |code: &&Code| code.lines.iter().any(|&line| fits(line));
    if codes.iter().any(has_one) {
        codes.retain(has_one);
    }
}
