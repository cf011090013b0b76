//! The candidates that are kept open or shut by name, and those of which only one may open.

use std::borrow::Cow;
use std::collections::BTreeMap;

use pmedian::{Placement, SiteCount, Study};
use pmedian_formats::{Notice, Rows, SiteFile, StudyFiles};
use pmedian_text::{quote, quote_value};

use crate::names::Names;
use crate::{Amount, Error, Settings, Terms};

/// A candidate that has a row in a file.
struct Listed<'a> {
    index: usize,
    rows: &'a Rows,
    row: usize,
    /// Its value in the column of `--one-per`.
    plot: Option<Cow<'a, str>>,
}

/// What `--keep`, `--drop` and `--one-per` ask of the candidates.
pub(crate) fn site_counts(
    names: Names<'_>,
    settings: &Settings,
    doubts: &mut Vec<Notice>,
) -> Result<Vec<SiteCount>, Error> {
    let (terms, one_per) = (&settings.terms, settings.reading.one_per.as_deref());
    let plots = names.files.candidates.as_ref().zip(one_per);
    let plots = plots.map(|(file, column)| file.rows.texts(column, "one-per")).transpose()?;
    let listed = names.all().filter_map(|(at, file, row)| {
        let Placement::Candidate(index) = at else { return None };
        let plot = plots.as_ref().and_then(|plots| plots.get(index)).filter(|it| !it.is_empty());
        Some(Listed { index, rows: &file.rows, row, plot: plot.cloned() })
    });
    let listed: Vec<_> = listed.collect();
    let sets = |option: &str, given: &[String]| {
        let set = |name: &String| candidates(&listed, names.files, settings, option, name);
        given.iter().map(set).collect::<Result<Vec<_>, _>>()
    };
    let (mut kept, mut dropped) = (sets("keep", &terms.keep)?, sets("drop", &terms.drop)?.concat());
    if let Some(both) = kept.iter().position(|set| set.iter().all(|it| dropped.contains(it))) {
        let name = quote(&terms.keep[both]);
        return Err(Error::usage(format!(
            "{name} is in both --keep and --drop; take it out of one"
        )));
    }
    kept.sort_unstable();
    kept.dedup();
    dropped.sort_unstable();
    dropped.dedup();

    let mut groups = BTreeMap::<&str, Vec<usize>>::new();
    for (site, plot) in listed.iter().filter_map(|site| Some((site, site.plot.as_ref()?))) {
        groups.entry(plot).or_default().push(site.index);
    }
    let mut groups: Vec<_> = groups.into_values().filter(|group| group.len() > 1).collect();
    doubts.extend(one_per.filter(|_| groups.is_empty()).map(|column| {
        let column = quote(column);
        Notice::warning(format!(
            "no two candidates share a value in {column}, so --one-per limits nothing"
        ))
    }));
    groups.sort_unstable();
    groups.retain(|group| !kept.contains(group));
    Ok((kept.into_iter().map(|set| SiteCount::new(set, 1..=1)))
        .chain(dropped.into_iter().map(|site| SiteCount::new(vec![site], 0..=0)))
        .chain(groups.into_iter().map(|group| SiteCount::new(group, 0..=1)))
        .collect())
}

/// The items that have this text. Letter case counts only where it tells them apart.
fn having<'a, T: Copy>(
    items: impl Iterator<Item = T> + Clone,
    text: impl Fn(T) -> Option<Cow<'a, str>>,
    wanted: &str,
) -> Vec<T> {
    let having = |is_same: &dyn Fn(&str) -> bool| -> Vec<T> {
        items.clone().filter(|&item| text(item).is_some_and(|own| is_same(&own))).collect()
    };
    let (exact, lower) = (having(&|own| own == wanted.trim()), wanted.trim().to_lowercase());
    if exact.is_empty() { having(&|own| own.to_lowercase() == lower) } else { exact }
}

/// The candidate of this name, or the sizes of the plot that has it.
fn candidates(
    listed: &[Listed<'_>],
    files: &StudyFiles,
    settings: &Settings,
    option: &str,
    name: &str,
) -> Result<Vec<usize>, Error> {
    let mut found = having(listed.iter(), |it| it.rows.name(it.row), name);
    if found.is_empty() {
        found = having(listed.iter(), |it| it.plot.clone(), name);
    }
    let is_in = |file: &Option<SiteFile>| {
        let has = |rows: &Rows| !having(0..rows.len(), |row| rows.name(row), name).is_empty();
        file.iter().any(|file| has(&file.rows))
    };
    let cause = match &found[..] {
        [first, others @ ..] => {
            let is_apart = |other: &&&Listed<'_>| first.plot.is_none() || other.plot != first.plot;
            let Some(second) = others.iter().find(is_apart) else {
                return Ok(found.iter().map(|site| site.index).collect());
            };
            format!(
                "names several candidates, in {} and {}; give each its own name, or if they are \
                 sizes of one plot, one value in the column of --one-per",
                first.rows.place(first.row),
                second.rows.place(second.row)
            )
        }
        [] if is_in(&files.fixed) => {
            "names a fixed site, which is always open and pays no opening \
             cost; move it from --fixed to --candidates, or leave it out with --fixed-where"
                .to_owned()
        }
        [] if is_in(&files.baseline) && !settings.terms.today_may_close() => {
            "names one of today's sites, and no candidate; add it to --candidates, or pass \
             --closing-cost=0 to let each of today's stay or close"
                .to_owned()
        }
        [] if listed.is_empty() => {
            "names a candidate, and there are none; pass --candidates".into()
        }
        [] => unknown(listed, settings, name),
    };
    Err(Error::input(format!("--{option}={} {cause}", quote(name))))
}

fn unknown(listed: &[Listed<'_>], settings: &Settings, name: &str) -> String {
    let names = listed.iter().filter_map(|site| site.rows.name(site.row));
    let likeness = |own: &str| strsim::jaro_winkler(&own.to_lowercase(), &name.to_lowercase());
    let among = match settings.reading.candidate_filters.is_empty() {
        true => "",
        false => " that --candidates-where keeps",
    };
    match names.max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(like) => format!(
            "names no candidate{among}; the nearest name is {}, and --site-name chooses another \
             column of names",
            quote(&like)
        ),
        None => "names no candidate, since no column was taken for their names; pass --site-name \
                 with the column that holds them"
            .to_owned(),
    }
}

/// Warns of a fixed site that has an opening cost, in its own file or as a candidate, since that
/// is not paid.
pub(crate) fn unpaid_rent(files: &StudyFiles, study: &Study, terms: &Terms) -> Option<Notice> {
    let fixed = files.fixed.as_ref()?;
    let Some(Amount::Column(column)) = &terms.opening_cost else { return None };
    // A fixed site's rent may well be blank, which only a limit may be.
    let own = fixed.rows.limits(column, "opening-cost").map_or(Vec::new(), |read| read.0);
    let has_own = |row: usize| own.get(row).is_some_and(|rent| rent.is_finite() && *rent > 0.0);
    let as_candidate = |row: usize| {
        let (listed, site) = (files.candidates.as_ref()?, study.site(Placement::Fixed(row)));
        let is_same = |index: usize, at: Option<_>| match at.zip(site.position) {
            Some((at, own)) => at == own,
            None => fixed.rows.name(row).is_some_and(|own| listed.rows.name(index) == Some(own)),
        };
        let mut all = study.candidates()?.iter().take(listed.rows.len()).enumerate();
        let twin = all.find(|(index, it)| it.opening_cost > 0.0 && is_same(*index, it.position))?;
        Some((listed, twin.0))
    };
    let row = (0..fixed.rows.len()).find(|&row| has_own(row) || as_candidate(row).is_some())?;
    let keep = |(file, row): (&SiteFile, usize)| match file.rows.name(row) {
        Some(name) => format!("--keep={}", quote_value(&name)),
        None => "--keep with its name".to_owned(),
    };
    let remedy = match as_candidate(row) {
        Some(twin) => format!("take it out of --fixed and pass {}", keep(twin)),
        None => format!("move it to --candidates and pass {}", keep((fixed, row))),
    };
    Some(Notice::warning(format!(
        "the fixed site in {} has a cost in {}, but fixed sites pay no --opening-cost; to count it, \
         {remedy}",
        fixed.rows.describe(row),
        quote(column)
    )))
}
