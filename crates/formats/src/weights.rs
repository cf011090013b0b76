//! Sums the weights of another table, such as order lines, for each row of the demand.

use pmedian_tables::number::is_number;
use pmedian_tables::{Layer, Request, Source, Table, named};
use pmedian_text::{Notice, quote, quote_all};

use crate::Error;
use crate::columns::names::{Header, Role};
use crate::columns::{given, numeric};
use crate::faults::{Faults, bad_weight, is_weight, lost_weight, rounded};
use crate::ids::{self, Ids};
use crate::job::Job;
use crate::numbers::formula::{self, Formula};
use crate::numbers::record::{Reader, explain};
use crate::numbers::values;

/// The weight of each row of `demand`, which is the table of the file `name`, and what was done.
pub(crate) fn sum(
    source: Source,
    job: &Job<'_>,
    (demand, name): (&Table, &str),
) -> Result<(Vec<f64>, Vec<Notice>), Error> {
    let options = job.options;
    let key = options.key.as_deref().map(|key| split_key(demand, key));
    let wanted = [key.map(|key| key[1]), options.weight.as_deref()];
    let is_header = |names: &[String]| {
        wanted.iter().flatten().any(|name| !is_number(name) && !named(names, name).is_empty())
            || wanted[1].is_some_and(|text| Formula::parse(names, text).is_some())
            || !Header::new(names).candidates(Role::Weight).is_empty()
    };
    let Layer { table, mut notices, .. } = job.load(source, Request::new(&is_header))?;
    let in_sheet = |error: Error| error.in_sheet(table.sheet.as_deref());
    if table.is_empty() {
        return Err(in_sheet(Error::invalid("there are no rows of weights")));
    }
    let [own_key, key] = match key {
        Some([own, other]) => [
            given(demand, "key", own).map_err(|error| error.in_file(name))?,
            given(&table, "key", other)?,
        ],
        None => shared_column(demand, &table).map_err(in_sheet)?,
    };
    let rows = Ids::of(demand, own_key, "key").map_err(|error| error.in_file(name))?;
    let mut amount = amount(&table, key, job).map_err(in_sheet)?;
    let lines = read_lines(&table, &mut amount, job, &mut notices)?;

    let mut sums = vec![None; rows.len()];
    let (mut strangers, mut lost) = (Ids::default(), Vec::new());
    for (line, &weight) in lines.iter().enumerate().filter(|(_, weight)| is_weight(**weight)) {
        let id = table.cell(line, key).trimmed();
        match rows.find(&id) {
            Some(row) => *sums[row].get_or_insert(0.0) += weight,
            None => {
                strangers.add_stranger(&id);
                lost.push(line);
            }
        }
    }
    let unmet = rows.list.iter().zip(&sums).filter(|(_, sum)| sum.is_none());
    let unmet: Vec<&str> = unmet.map(|(id, _)| &**id).collect();
    let cause = ids::near_miss(&unmet, &strangers.list).unwrap_or_default();
    let (ours, theirs) = (ids::some(&unmet), ids::some(&strangers.list));
    if unmet.len() == rows.len() {
        return Err(in_sheet(Error::invalid(format!(
            "no key matches: the demand has {ours}, and this table has {theirs}{cause}; correct \
             them, or pass --key with the two columns that match"
        ))));
    }
    let sums: Vec<f64> = sums.into_iter().map(|sum| sum.unwrap_or(0.0)).collect();
    notices.push(Notice::plain(format!(
        "each weight is the {} where {} matches the demand's {}, {} in all",
        amount.map_or("number of rows".into(), |own| format!("sum of {}", own.describe(&table))),
        table.heading(key),
        demand.heading(own_key),
        rounded(sums.iter().sum())
    )));
    if !lost.is_empty() {
        notices.push(Notice::warning(format!(
            "left out the keys that match no row of the demand{}: {theirs}, in {}{cause}",
            lost_weight(&lines, &lost),
            table.list(&lost)
        )));
    }
    if !unmet.is_empty() {
        let message =
            format!("{} of the demand's keys are not here, and weigh 0: {ours}", unmet.len());
        notices.push(Notice::warning(message));
    }
    Ok((sums, notices))
}

/// The key's column in the demand and in the other table. A name may itself hold a comma.
fn split_key<'a>(demand: &Table, key: &'a str) -> [&'a str; 2] {
    let parts = key.split_once(',').filter(|_| !demand.columns.iter().any(|name| name == key));
    parts.map_or([key, key], <[&str; 2]>::from)
}

fn shared_column(demand: &Table, table: &Table) -> Result<[usize; 2], Error> {
    let pair = |(own, name): (usize, &String)| {
        Some([own, *named(&table.columns, name).first().filter(|_| !name.is_empty())?])
    };
    match demand.columns.iter().enumerate().filter_map(pair).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        _ => Err(Error::ambiguous(format!(
            "pass --key with the column of the demand and the column here that match, as in \
             --key={}; the demand has {}, and this table has {}",
            quote("ID,Customer"),
            quote_all(&demand.columns),
            quote_all(&table.columns)
        ))),
    }
}

/// What to sum. With no column of numbers, the rows are counted.
fn amount(table: &Table, key: usize, job: &Job<'_>) -> Result<Option<Formula>, Error> {
    if let Some(wanted) = &job.options.weight {
        return Formula::given(table, "weight", wanted).map(Some);
    }
    let mut usual = Header::new(&table.columns).candidates(Role::Weight);
    let mut others = numeric(table);
    [&mut usual, &mut others]
        .into_iter()
        .for_each(|columns| columns.retain(|&column| column != key));
    match (&usual[..], others.is_empty()) {
        (&[only], _) => Ok(Some(Formula::of(only))),
        ([], true) => Ok(None),
        ([], false) if table.columns.len() == 2 => Ok(Some(Formula::of(others[0]))),
        _ => Err(Error::ambiguous(format!(
            "pass --weight with the column to sum{}; the columns are {}",
            formula::advice(table, &usual),
            quote_all(&table.columns)
        ))),
    }
}

/// The weight of each line, which is not valid for those that are left out.
fn read_lines(
    table: &Table,
    amount: &mut Option<Formula>,
    job: &Job<'_>,
    notices: &mut Vec<Notice>,
) -> Result<Vec<f64>, Error> {
    let mark = job.options.mark();
    let column = amount.as_ref().and_then(Formula::column);
    let mut fields = Vec::from_iter(column.map(|column| formula::field(column, mark)));
    let mut weights = values::read(table, &mut fields, mark.is_some(), notices)?.weights;
    let mut formula = amount.as_mut().filter(|_| column.is_none());
    if let Some(formula) = &mut formula {
        formula.settle(table, &[], mark, notices)?;
        formula.weigh(table, &mut weights, notices);
    }
    let bad: Vec<usize> = (0..table.len()).filter(|&row| !is_weight(weights[row])).collect();
    if let Some(&row) = bad.first() {
        let first = match (Reader::new(table, &fields).row(row).1, formula) {
            (Some(fault), _) => explain(table, row, fault),
            (_, Some(formula)) => formula.explain(table, row),
            _ => bad_weight(table, row, column.unwrap_or(0), weights[row]),
        };
        notices.push(Faults::of(table, &bad, first).skip(job.options.skip_bad_rows, "")?);
    }
    Ok(weights)
}
