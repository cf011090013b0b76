//! A file's rows as sites, each with its costs and its capacity.

use pmedian::{Placement, Site};
use pmedian_formats::{Notice, SiteFile};
use pmedian_text::quote;

use crate::names::Names;
use crate::{Amount, Error, Settings, Terms};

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
    let least = amounts(file, terms.min_load.as_ref(), "min-load")?;
    if let Some(row) =
        (0..least.len()).find(|&row| capacities[row].is_some() && least[row] > capacities[row])
    {
        let message = format!("{} has a --min-load above its --capacity", file.rows.describe(row));
        return Err(Error::input(message).in_file(file.rows.file().as_ref()));
    }
    let site = |(row, site): (usize, Site)| {
        site.with_opening_cost(costs[row].unwrap_or(0.0))
            .with_capacity(capacities[row])
            .with_min_load(least[row].unwrap_or(0.0))
    };
    Ok(handling(file, terms, located)?.enumerate().map(site).collect())
}

/// Marks the candidates that are today's sites, each with its closing cost. That is from today's
/// file, or else from the candidates'.
pub(crate) fn mark_today(
    candidates: &mut [Site],
    names: Names<'_>,
    settings: &Settings,
) -> Result<(), Error> {
    let Some(today) = &names.files.baseline else { return Ok(()) };
    let cost = settings.terms.closing_cost.as_ref();
    let of_candidates = names.files.candidates.as_ref().filter(|listed| {
        let lacks = |column| !today.rows.has_column(column) && listed.rows.has_column(column);
        matches!(cost, Some(Amount::Column(column)) if lacks(column))
            && names.files.unlisted_today.is_none()
    });
    let costs = amounts(of_candidates.unwrap_or(today), cost, "closing-cost")?;
    let twins = names.twins(today, &settings.reading);
    for (row, twin) in twins.iter().enumerate() {
        let Some(Placement::Candidate(index)) = *twin else { continue };
        if let Some(first) = twins[..row].iter().position(|other| other == twin) {
            let [first, second] = [first, row].map(|row| today.rows.describe(row));
            let message = format!(
                "{first} and {second} are the same site, by their position or their name; delete \
                 one, or give each its own name among --candidates"
            );
            return Err(Error::input(message).in_file(today.rows.file().as_ref()));
        }
        let cost = costs[if of_candidates.is_some() { index } else { row }];
        candidates[index] = candidates[index].open_today(cost.unwrap_or(0.0));
    }
    Ok(())
}

/// A new facility that is in no file, and so has only the terms that are numbers.
pub(crate) fn unlisted(terms: &Terms) -> Site {
    let number = |amount: &Option<Amount>| amount.as_ref()?.number().filter(|n| n.is_finite());
    Site::default()
        .with_opening_cost(number(&terms.opening_cost).unwrap_or(0.0))
        .with_handling_cost(number(&terms.handling_cost).unwrap_or(0.0))
        .with_capacity(number(&terms.capacity))
        .with_min_load(number(&terms.min_load).unwrap_or(0.0))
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
