//! Weights and rows that may not be demand.

use pmedian_tables::number::{is_number, plain};
use pmedian_tables::{Sheet, Table, named};
use pmedian_text::{Notice, quote, quote_all, quote_value};

use crate::columns::names::Header;
use crate::columns::{Columns, mostly, numeric};
use crate::numbers::formula;
use crate::words::{
    ADDRESS, AREA, CUSTOMER, DENSITY, DEPOT, FACILITY, KIND, MAIN, NO_AMOUNT, PER, WEIGHT, YES,
};

fn is_density(name: &str) -> bool {
    let is_per = name.contains(['/', '／']) || PER.is_in(name);
    DENSITY.is_in(name)
        || (is_per && AREA.is_in(name))
        || name.contains("m-2")
        || name.contains("m⁻²")
}

/// People for each square kilometre say nothing of how many there are.
pub(crate) fn density(table: &Table, chosen: &Columns) -> Option<Notice> {
    let column = chosen.weight()?.column;
    let name = &table.columns[column];
    (is_density(name) || table.above.get(column).is_some_and(|above| is_density(above))).then(|| {
        Notice::warning(format!(
            "the weight {} seems to be a density, not an amount; pass --weight with a column of \
             amounts, or with this one if it is meant",
            quote(name)
        ))
    })
}

/// Every weight is 1, though some columns are named for amounts, or only one can hold any.
pub(crate) fn weights_unused(table: &Table, chosen: &Columns) -> Option<Notice> {
    let mut amounts = numeric(table);
    amounts.retain(|&column| {
        let name = &table.columns[column];
        let is_used =
            chosen.name == Some(column) || chosen.fields.iter().any(|field| field.column == column);
        // pandas and R put the rows' numbers first, under no name.
        !is_used && (column > 0 || !name.is_empty()) && !is_density(name)
    });
    let named = Header::new(&table.columns).amounts();
    let is_named = |column: &usize| {
        named.contains(column)
            || WEIGHT.is_in(table.columns[*column].trim_end_matches(char::is_numeric))
    };
    if amounts.iter().any(is_named) {
        amounts.retain(is_named);
    } else {
        amounts.retain(|&column| may_be_amounts(table, column));
        amounts.truncate(usize::from(amounts.len() == 1));
    }
    let (found, first) = match *amounts.first()? {
        first if table.columns[first].is_empty() => {
            ("a column with no name".into(), (first + 1).to_string())
        }
        first => {
            (quote_all(amounts.iter().map(|&column| &table.columns[column])), table.heading(first))
        }
    };
    Some(Notice::warning(format!(
        "every weight is 1, though the rows have {found}; to weigh them, pass --weight={first}{}",
        formula::advice(table, &amounts)
    )))
}

/// Amounts differ in size. Codes, years and angles are all of one length, and rows' numbers rise.
fn may_be_amounts(table: &Table, column: usize) -> bool {
    let name = &table.columns[column];
    let cells = (0..table.len().min(1000)).map(|row| table.cell(row, column).trimmed());
    let values: Vec<f64> = cells.filter_map(|text| plain(&text)).collect();
    let (least, most) =
        values.iter().fold((f64::MAX, 0.0), |(least, most), &v| (v.min(least), v.max(most)));
    !is_code(name) && least >= 0.0 && most > 3.0 * least.max(1.0) && !values.is_sorted()
}

/// Whether a column's name says that its numbers are no amounts.
pub(crate) fn is_code(name: &str) -> bool {
    [&NO_AMOUNT, &ADDRESS, &KIND].iter().any(|words| words.is_in(name))
        || name.to_lowercase().ends_with("id")
}

/// Every weight is 1, though another sheet has a column of amounts, or is named for them.
pub(crate) fn weights_elsewhere(table: &Table, others: &[Sheet]) -> Option<Notice> {
    others.iter().find_map(|sheet| {
        let is_named = !Header::new(std::slice::from_ref(&sheet.name)).amounts().is_empty();
        let (line, amount) = sheet.head.iter().enumerate().find_map(|(line, names)| {
            let has_numbers = |&column: &usize| {
                let mut cells = sheet.head[line + 1..].iter().filter_map(|row| row.get(column));
                !names[column].is_empty()
                    && !is_number(&names[column])
                    && cells.any(|cell| is_number(cell))
            };
            let others = (0..names.len()).filter(|&column| is_named && !is_code(&names[column]));
            let amount = Header::new(names).amounts().into_iter().chain(others).find(has_numbers);
            Some((line, &names[amount?]))
        })?;
        let key = key(table, &sheet.head[line..], amount);
        let key = key.map_or("and --key".into(), |key| format!("--key={}", quote_value(&key)));
        let (name, amount) = (quote(&sheet.name), quote_value(amount));
        Some(Notice::warning(format!(
            "every weight is 1, but sheet {name} has {amount}; to sum that for each row, pass \
             --weights-sheet={name} --weight={amount} {key}"
        )))
    })
}

/// The demand's column that has the first values of one of a sheet's, and the name of that.
fn key(table: &Table, head: &[Vec<String>], amount: &str) -> Option<String> {
    let (names, rows) = head.split_first()?;
    let others = (0..names.len().min(20)).filter(|&other| !["", amount].contains(&&*names[other]));
    let pairs =
        others.flat_map(|other| (0..table.columns.len().min(20)).map(move |own| (own, other)));
    let has = |own, value: &String| {
        (0..table.len().min(10_000)).any(|row| table.cell(row, own).trimmed() == *value)
    };
    let matches = |&(own, other): &(usize, usize)| {
        rows.iter()
            .all(|row| row.get(other).is_some_and(|value| !value.is_empty() && has(own, value)))
    };
    let is_alike = |&(own, other): &(usize, usize)| named(&table.columns, &names[other]) == [own];
    let (own, other) = pairs.filter(matches).min_by_key(|pair| !is_alike(pair))?;
    Some(format!("{},{}", table.columns[own], names[other]))
}

/// Depots or suppliers that stand among the customers, and have a weight.
pub(crate) fn facilities(table: &Table, chosen: &Columns, weights: &[f64]) -> Option<Notice> {
    let with_roles = mostly(table, |text| CUSTOMER.has(text) || FACILITY.has(text));
    let by_column = (0..table.columns.len()).find_map(|column| {
        let name = &table.columns[column];
        if KIND.is_in(name) || with_roles.contains(&column) {
            by_kind(table, column, weights)
        } else if FACILITY.is_in(name) {
            // A column such as `is_depot`, or else each row's depot, which is no flag.
            let flags = table.distinct(column, 3);
            let yes = flags.iter().find(|flag| flags.len() == 2 && YES.has(flag))?;
            by_cell(table, column, weights, |text| text == yes)
        } else {
            None
        }
    });
    let is_facility = |name: &str| {
        FACILITY.has(name.trim_end_matches(char::is_numeric))
            || name
                .split([' ', '-', '_'])
                .find(|word| !MAIN.has(word))
                .is_some_and(|first| DEPOT.has(first))
    };
    let by_name = || by_cell(table, chosen.name?, weights, is_facility);
    let Marked { column, values, filter } = by_column.or_else(by_name)?;
    Some(Notice::warning(format!(
        "rows with {} in column {} count as demand; if they are none, pass --where={}",
        quote_all(values),
        table.heading(column),
        quote(&format!("{}{filter}", table.columns[column]))
    )))
}

/// The values that mark facilities in a column, and a condition that leaves out the first or all.
struct Marked {
    column: usize,
    values: Vec<String>,
    filter: String,
}

/// In a column of a few kinds, those that are words for facilities.
fn by_kind(table: &Table, column: usize, weights: &[f64]) -> Option<Marked> {
    const MOST_KINDS: usize = 12;
    let kinds =
        Some(table.distinct(column, MOST_KINDS)).filter(|kinds| kinds.len() < MOST_KINDS)?;
    // A type of customer may well be a plant or a hub.
    let is_of_customers = CUSTOMER.is_in(&table.columns[column]);
    let is_facility =
        |kind: &String| match is_of_customers && !kinds.iter().any(|own| CUSTOMER.has(own)) {
            true => DEPOT.has(kind),
            false => FACILITY.is_in(kind) && !CUSTOMER.is_in(kind),
        };
    let (mut values, demand): (Vec<_>, Vec<_>) = kinds.iter().cloned().partition(is_facility);
    values.retain(|kind| {
        (0..table.len()).any(|row| weights[row] > 0.0 && table.cell(row, column).trimmed() == *kind)
    });
    let filter = match (&demand[..], values.first()?) {
        ([], _) => return None,
        ([only], _) => format!("={only}"),
        (_, first) => format!("!={first}"),
    };
    Some(Marked { column, values, filter })
}

/// The cells that mark a facility, if they are few. In a long table, they stand at either end.
fn by_cell(
    table: &Table,
    column: usize,
    weights: &[f64],
    marks: impl Fn(&str) -> bool,
) -> Option<Marked> {
    const ENDS: usize = 1000;
    let head = table.len().min(ENDS);
    let rows = (0..head).chain(table.len().saturating_sub(ENDS).max(head)..table.len());
    let cell = |row| table.cell(row, column).trimmed();
    let marked: Vec<usize> = rows.clone().filter(|&row| marks(&cell(row))).collect();
    let weighing = marked.iter().filter(|&&row| weights[row] > 0.0);
    let mut values: Vec<String> = weighing.map(|&row| cell(row).into_owned()).collect();
    values.dedup();
    let filter = format!("!={}", values.first()?);
    (3 * marked.len() <= rows.count()).then_some(Marked { column, values, filter })
}
