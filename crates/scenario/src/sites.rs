//! A file's rows as sites, each with its costs and its capacity.

use pmedian::Site;
use pmedian_formats::{Notice, SiteFile};
use pmedian_text::quote;

use crate::{Amount, Error, Terms};

/// The fixed sites. Their positions are kept if the study is `located`.
pub(crate) fn fixed(
    file: &SiteFile,
    terms: &Terms,
    located: bool,
    doubts: &mut Vec<Notice>,
) -> Result<Vec<Site>, Error> {
    let capacities = match (&terms.fixed_capacity, &terms.capacity) {
        (None, Some(Amount::Column(column))) if !file.rows.has_column(column) => {
            return Err(Error::input(format!(
                "--capacity applies to the fixed sites too, and they have no column {}; add it, \
                 or pass --fixed-capacity with a number, a column, or inf for no limit",
                quote(column)
            )));
        }
        (None, capacity) => limits(file, capacity.as_ref(), "capacity", doubts)?,
        (capacity, _) => limits(file, capacity.as_ref(), "fixed-capacity", doubts)?,
    };
    Ok(handling(file, terms, located)?
        .zip(capacities)
        .map(|(site, most)| site.with_capacity(most))
        .collect())
}

/// The candidates. Their positions are kept if the study is `located`.
pub(crate) fn candidates(
    file: &SiteFile,
    terms: &Terms,
    located: bool,
    doubts: &mut Vec<Notice>,
) -> Result<Vec<Site>, Error> {
    if file.points.is_empty() {
        return Ok(Vec::new());
    }
    let costs = amounts(file, terms.opening_cost.as_ref(), "opening-cost")?;
    let capacities = limits(file, terms.capacity.as_ref(), "capacity", doubts)?;
    let site = |((site, cost), most): ((Site, Option<f64>), Option<f64>)| {
        site.with_opening_cost(cost.unwrap_or(0.0)).with_capacity(most)
    };
    Ok(handling(file, terms, located)?.zip(costs).zip(capacities).map(site).collect())
}

/// A new facility that is in no file, and so has only the terms that are numbers.
pub(crate) fn unlisted(terms: &Terms) -> Site {
    let number = |amount: &Option<Amount>| amount.as_ref()?.number().filter(|n| n.is_finite());
    Site::default()
        .with_opening_cost(number(&terms.opening_cost).unwrap_or(0.0))
        .with_handling_cost(number(&terms.handling_cost).unwrap_or(0.0))
        .with_capacity(number(&terms.capacity))
}

/// Each row with its handling cost, which fixed sites and candidates both pay.
fn handling(
    file: &SiteFile,
    terms: &Terms,
    located: bool,
) -> Result<impl Iterator<Item = Site>, Error> {
    let costs = amounts(file, terms.handling_cost.as_ref(), "handling-cost")?;
    Ok(bare(file, located)
        .zip(costs)
        .map(|(site, cost)| site.with_handling_cost(cost.unwrap_or(0.0))))
}

/// Each row with no costs and no capacity.
pub(crate) fn bare(file: &SiteFile, located: bool) -> impl Iterator<Item = Site> {
    let located = located && file.rows.has_positions();
    file.points.iter().map(move |&point| if located { Site::at(point) } else { Site::default() })
}

/// Each row's amount, if there is one. `option` names it in messages.
pub(crate) fn amounts(
    file: &SiteFile,
    amount: Option<&Amount>,
    option: &'static str,
) -> Result<Vec<Option<f64>>, Error> {
    Ok(match amount {
        Some(Amount::Column(column)) => {
            file.rows.numbers(column, option)?.into_iter().map(Some).collect()
        }
        _ => vec![amount.and_then(Amount::number).filter(|n| n.is_finite()); file.points.len()],
    })
}

/// The same for a limit, which a row may lack.
pub(crate) fn limits(
    file: &SiteFile,
    amount: Option<&Amount>,
    option: &'static str,
    doubts: &mut Vec<Notice>,
) -> Result<Vec<Option<f64>>, Error> {
    let Some(Amount::Column(column)) = amount else { return amounts(file, amount, option) };
    let (limits, notices) = file.rows.limits(column, option)?;
    doubts.extend(notices);
    Ok(limits.into_iter().map(|limit| limit.is_finite().then_some(limit)).collect())
}
