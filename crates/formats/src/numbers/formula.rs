//! Sums and products of columns and numbers, such as `(kg + packing) * trips`.

use pmedian_tables::number::{Mark, Quantity, plain};
use pmedian_tables::{Table, named};
use pmedian_text::{Notice, quote, quote_value};
use rayon::prelude::*;

use super::decimal;
use super::field::Field;
use super::record::{Fault, explain};
use crate::faults::{bad_weight, is_weight};
use crate::{Error, columns};

const SIGNS: [char; 2] = ['+', '*'];

/// What an option asks for in place of a column of numbers. It may be just one column.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    sum: Sum,
    /// The columns in it, each once.
    pub(crate) fields: Vec<Field>,
}

/// Terms, each of which is a product.
type Sum = Vec<Vec<Factor>>;

#[derive(Clone, Debug)]
enum Factor {
    Number(f64),
    /// A place among the fields.
    Column(usize),
    Brackets(Sum),
}

/// A column of amounts.
pub(crate) fn field(column: usize, mark: Option<Mark>) -> Field {
    Field::new(column, Quantity::Weight, mark.unwrap_or_default())
}

/// How to weigh by the sum of several columns, as a clause to append.
pub(crate) fn advice(table: &Table, columns: &[usize]) -> String {
    let names: Vec<&str> = columns.iter().map(|&column| &*table.columns[column]).collect();
    let sum = names.join("+");
    match Formula::parse(&table.columns, &sum) {
        Some(formula) if names.len() > 1 && formula.fields.len() == names.len() => {
            format!(", or to sum them, --weight={}", quote_value(&sum))
        }
        _ => String::new(),
    }
}

impl Formula {
    pub(crate) fn of(column: usize) -> Self {
        Self { sum: vec![vec![Factor::Column(0)]], fields: vec![field(column, None)] }
    }

    /// What an option's text stands for. A column of exactly that name wins.
    pub(crate) fn given(table: &Table, option: &str, text: &str) -> Result<Self, Error> {
        let has_signs = text.contains(SIGNS) && plain(text.trim()).is_none();
        match has_signs.then(|| Self::parse(&table.columns, text)).flatten() {
            Some(formula) => Ok(formula),
            None => columns::given(table, option, text).map(Self::of).map_err(|error| {
                let parts = text.split(SIGNS).map(|part| part.trim_matches([' ', '(', ')']));
                let mut parts = parts.filter(|part| has_signs && plain(part).is_none());
                let unknown = parts.find_map(|part| columns::given(table, option, part).err());
                unknown.unwrap_or(error)
            }),
        }
    }

    /// The formula, if the text is one of these columns and numbers.
    pub(crate) fn parse(names: &[String], text: &str) -> Option<Self> {
        const LONGEST: usize = 2000;
        let mut parser = Parser { names, rest: text, fields: Vec::new() };
        let sum = (text.len() <= LONGEST).then(|| parser.sum(0))??;
        parser.rest.trim().is_empty().then_some(Self { sum, fields: parser.fields })
    }

    /// The column, if that is all there is to it.
    pub(crate) fn column(&self) -> Option<usize> {
        let is_lone = matches!(&self.sum[..], [term] if matches!(term[..], [Factor::Column(_)]));
        is_lone.then(|| self.fields[0].column)
    }

    /// The value, from that of each field.
    pub(crate) fn value(&self, of: &impl Fn(usize) -> f64) -> f64 {
        value(&self.sum, of) + 0.0
    }

    /// As it was understood, with each name in quotes.
    pub(crate) fn describe(&self, table: &Table) -> String {
        describe(&self.sum, &|place| table.heading(self.fields[place].column))
    }

    /// Finds the decimal marks, unless one is given. The `known` fields may help.
    pub(crate) fn settle(
        &mut self,
        table: &Table,
        known: &[Field],
        mark: Option<Mark>,
        notices: &mut Vec<Notice>,
    ) -> Result<(), Error> {
        let own = self.fields.iter().map(|own| field(own.column, mark));
        let mut fields: Vec<Field> = own.chain(known.iter().copied()).collect();
        if mark.is_none() {
            let mut found = Vec::new();
            decimal::settle(table, table.len(), &mut fields, &mut found)?;
            found.retain(|notice| !notices.contains(notice));
            notices.append(&mut found);
        }
        self.fields = fields[..self.fields.len()].to_vec();
        Ok(())
    }

    /// Multiplies each row's weight by its value, which is NaN if it cannot be read.
    pub(crate) fn weigh(&self, table: &Table, weights: &mut [f64], notices: &mut Vec<Notice>) {
        let weigh = |(row, weight): (usize, &mut f64)| {
            let has_gaps = self.has_gaps(table, row);
            *weight *= self.value(&|place| self.cell(table, row, place, has_gaps));
            (has_gaps && is_weight(*weight)).then_some(row)
        };
        let gaps: Vec<usize> = weights.par_iter_mut().enumerate().filter_map(weigh).collect();
        notices.extend((!gaps.is_empty()).then(|| {
            let rows = table.list(&gaps);
            Notice::warning(format!(
                "an empty cell counts as 0 in the sum, in {rows}; write 0 to say so"
            ))
        }));
    }

    /// Whether some terms of a sum are blank, as a pivot table leaves what a customer never bought.
    fn has_gaps(&self, table: &Table, row: usize) -> bool {
        let is_blank =
            |field: &Field| match table.held_number(table.starts[row] as usize, field.column) {
                Some(number) => number.is_nan(),
                None => table.cell(row, field.column).is_blank(),
            };
        self.sum.len() > 1 && self.fields.iter().any(is_blank) && !self.fields.iter().all(is_blank)
    }

    fn cell(&self, table: &Table, row: usize, place: usize, has_gaps: bool) -> f64 {
        let field = &self.fields[place];
        let held = table.held_number(table.starts[row] as usize, field.column);
        let cell = || table.cell(row, field.column);
        match held.filter(|held| !held.is_nan()).or_else(|| field.read(cell(), table.typed)) {
            Some(value) if is_weight(value) => value,
            _ if has_gaps && cell().is_blank() => 0.0,
            _ => f64::NAN,
        }
    }

    /// Why a row has no weight.
    pub(crate) fn explain(&self, table: &Table, row: usize) -> Error {
        let cell = |place| self.cell(table, row, place, self.has_gaps(table, row));
        let Some(place) = (0..self.fields.len()).find(|&place| cell(place).is_nan()) else {
            return table.at_row(row, out_of_range(&self.describe(table), self.value(&cell)));
        };
        let field = self.fields[place];
        match field.read(table.cell(row, field.column), table.typed) {
            Some(value) => bad_weight(table, row, field.column, value),
            None => explain(table, row, Fault::Cell(field)),
        }
    }
}

/// The fault of a formula whose cells are all valid.
pub(crate) fn out_of_range(formula: &str, value: f64) -> Error {
    let value = quote(&format!("{value:?}"));
    Error::invalid(format!("{formula} comes to {value}, but must be from 0 to 1e100"))
}

fn value(sum: &Sum, of: &impl Fn(usize) -> f64) -> f64 {
    let factor = |factor: &Factor| match factor {
        Factor::Number(number) => *number,
        Factor::Column(place) => of(*place),
        Factor::Brackets(sum) => value(sum, of),
    };
    sum.iter().map(|term| term.iter().map(factor).product::<f64>()).sum()
}

fn describe(sum: &Sum, name: &impl Fn(usize) -> String) -> String {
    let factor = |factor: &Factor| match factor {
        Factor::Number(number) => format!("{number:?}").trim_end_matches(".0").into(),
        Factor::Column(place) => name(*place),
        Factor::Brackets(sum) => format!("({})", describe(sum, name)),
    };
    let term = |term: &Vec<Factor>| term.iter().map(factor).collect::<Vec<_>>().join(" * ");
    sum.iter().map(term).collect::<Vec<_>>().join(" + ")
}

struct Parser<'a> {
    names: &'a [String],
    rest: &'a str,
    fields: Vec<Field>,
}

impl Parser<'_> {
    fn take(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self, depth: usize) -> Option<Sum> {
        let mut sum = vec![vec![self.factor(depth)?]];
        loop {
            if self.take('+') {
                sum.push(Vec::new());
            } else if !self.take('*') {
                return Some(sum);
            }
            sum.last_mut()?.push(self.factor(depth)?);
        }
    }

    /// A name may itself have signs and brackets, as `Aged 65+ (2020)` has, so the longest wins.
    fn factor(&mut self, depth: usize) -> Option<Factor> {
        const DEEPEST: usize = 20;
        let text = self.rest;
        let ends = text.match_indices(['+', '*', ')']).map(|(at, _)| at).chain([text.len()]);
        for end in ends.rev() {
            if let Some(factor) = self.named(text[..end].trim()) {
                self.rest = &text[end..];
                return Some(factor);
            }
        }
        let sum = (depth < DEEPEST && self.take('(')).then(|| self.sum(depth + 1))??;
        self.take(')').then_some(Factor::Brackets(sum))
    }

    fn named(&mut self, text: &str) -> Option<Factor> {
        let is_exact = self.names.iter().any(|name| name == text);
        if let Some(number) = plain(text).filter(|_| !is_exact) {
            return Some(Factor::Number(number));
        }
        // Punctuation does not count in a name, but `a*b` is not the column `a_b`.
        let signs = |text: &str| text.matches(SIGNS).collect::<String>();
        let is_balanced = text.matches('(').count() == text.matches(')').count();
        let [column] = named(self.names, text)[..] else { return None };
        if text.is_empty()
            || !(is_exact || (is_balanced && signs(text) == signs(&self.names[column])))
        {
            return None;
        }
        let place = self.fields.iter().position(|field| field.column == column);
        Some(Factor::Column(place.unwrap_or_else(|| {
            self.fields.push(field(column, None));
            self.fields.len() - 1
        })))
    }
}
