//! What the caller knows of a file before it is read.

use pmedian_crs::{Crs, PrjError, read_prj};
use pmedian_text::{Notice, quote, quote_all};
use unicode_normalization::UnicodeNormalization;

use crate::table::is_padding;
use crate::{Error, RasterOptions, limits};

/// How to read a file. What is left unset is found from the file.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Whether a row names the columns that are wanted. This finds the header, and the sheet.
    pub is_header: &'a (dyn Fn(&[String]) -> bool + Sync),
    pub no_header: bool,
    pub sheet: Option<&'a str>,
    /// The name of the option that chooses the sheet.
    pub sheet_option: &'a str,
    /// Sheets that hold something else, and are chosen only if no other will do.
    pub taken_sheets: &'a [&'a str],
    /// What to say first if none of several sheets has the wanted columns.
    pub if_no_sheet: &'a str,
    /// Whether only a sample of the rows is listed, and the rest streamed. The header is then the
    /// first row that is as wide as the table, and may hold numbers.
    pub is_streamed: bool,
    pub delimiter: Option<char>,
    pub encoding: Option<&'a str>,
    /// Whether the encoding was given for another file, so that what this one shows overrides it.
    pub trusts_file: bool,
    /// The system of a geometry that states none.
    pub crs: Option<&'a Crs>,
    pub raster: RasterOptions,
}

impl<'a> Request<'a> {
    pub fn new(is_header: &'a (dyn Fn(&[String]) -> bool + Sync)) -> Self {
        Self {
            is_header,
            no_header: false,
            sheet: None,
            sheet_option: "sheet",
            delimiter: None,
            encoding: None,
            trusts_file: false,
            taken_sheets: &[],
            if_no_sheet: "",
            is_streamed: false,
            crs: None,
            raster: RasterOptions::default(),
        }
    }

    pub(crate) fn refuse_sheet(&self) -> Result<(), Error> {
        let message =
            format!("this is no workbook, so it has no sheets; drop --{}", self.sheet_option);
        self.sheet.map_or(Ok(()), |_| Err(Error::options(message)))
    }

    pub(crate) fn is_taken(&self, names: &[String], index: usize) -> bool {
        self.taken_sheets.iter().any(|taken| find_sheet(names, taken) == Some(index))
    }

    /// The sheet that is named, or else the only one of those that are `likely`.
    pub(crate) fn choose_sheet(
        &self,
        names: &[String],
        mut likely: Vec<usize>,
        hint: &str,
    ) -> Result<usize, Error> {
        let option = self.sheet_option;
        if let Some(wanted) = self.sheet {
            return find_sheet(names, wanted).ok_or_else(|| {
                let (wanted, names) = (quote(wanted), quote_all(names));
                Error::options(format!(
                    "there is no sheet {wanted} for --{option}; the sheets are {names}"
                ))
            });
        }
        if likely.iter().any(|&index| !self.is_taken(names, index)) {
            likely.retain(|&index| !self.is_taken(names, index));
        }
        match likely[..] {
            [] => Err(Error::invalid("there are no rows: every visible sheet is empty")),
            [only] => Ok(only),
            _ => {
                let several = quote_all(likely.iter().map(|&index| &names[index]));
                Err(Error::ambiguous(format!(
                    "{hint}the rows may be in any of the sheets {several}; pass --{option}"
                )))
            }
        }
    }

    /// The system that well-known text states, unless it falls short and one was given.
    pub(crate) fn stated_crs(
        &self,
        text: &str,
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Crs>, Error> {
        limits::check_nesting(text, b"[(", b"])")?;
        read_prj(text, self.crs.is_some(), notices).map_err(|error| match error {
            PrjError::Unknown(_) => Error::ambiguous(error),
            _ => Error::invalid(error),
        })
    }
}

fn find_sheet(names: &[String], wanted: &str) -> Option<usize> {
    named(names, wanted).first().copied().or(numbered(wanted, names.len()))
}

pub fn is_delimiter(sign: char) -> bool {
    sign.is_ascii() && !sign.is_ascii_alphanumeric() && !"\"\r\n.+-".contains(sign)
}

/// The indices of a name: as it is written, or else in any letter case and spacing, or else
/// without a unit in brackets.
pub fn named(names: &[String], wanted: &str) -> Vec<usize> {
    let wanted = wanted.trim_matches(is_padding);
    let exact: Vec<usize> = (0..names.len()).filter(|&index| names[index] == wanted).collect();
    let wanted = key(wanted);
    if !exact.is_empty() || wanted.is_empty() {
        return exact;
    }
    let alike = |part: fn(&str) -> &str| -> Vec<usize> {
        (0..names.len()).filter(|&index| key(part(&names[index])) == wanted).collect()
    };
    let whole = alike(|name| name);
    if whole.is_empty() {
        alike(|name| name.split(['(', '[']).next().unwrap_or(name))
    } else {
        whole
    }
}

/// The index that a number from 1 stands for.
pub fn numbered(wanted: &str, count: usize) -> Option<usize> {
    wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count)
}

/// A header in lower case, with nothing but its letters and digits, and without their accents.
pub fn key(name: &str) -> String {
    if name.is_ascii() {
        let letters = name.chars().filter(char::is_ascii_alphanumeric);
        return letters.map(|letter| letter.to_ascii_lowercase()).collect();
    }
    let bare = |letter| match letter {
        'ı' => 'i',
        'đ' => 'd',
        'ł' => 'l',
        _ => letter,
    };
    let letters = name.nfkd().flat_map(char::to_lowercase).map(bare);
    letters.filter(|letter| !is_accent(*letter)).nfc().filter(|c| c.is_alphanumeric()).collect()
}

/// Whether this is an accent that follows its letter as a character of its own.
pub fn is_accent(letter: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&letter)
}

/// The same text with its accents joined to their letters, and apart from them as macOS has them.
pub fn equivalents(text: &str) -> [String; 2] {
    [text.nfc().collect(), text.nfd().collect()]
}
