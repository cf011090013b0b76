//! The candidates that are kept open or shut by name.

use pmedian::{Placement, SiteCount, Study};
use pmedian_formats::{Notice, Rows, SiteFile, StudyFiles};
use pmedian_text::{quote, quote_value};

use crate::roads::row_words;
use crate::{Amount, Error, Settings, Terms};

/// What `--keep` and `--drop` ask of the candidates.
pub(crate) fn site_counts(
    files: &StudyFiles,
    settings: &Settings,
) -> Result<Vec<SiteCount>, Error> {
    let rows = |option: &str, names: &[String]| {
        let row = |name: &String| candidate(files, settings, option, name);
        let mut rows = names.iter().map(row).collect::<Result<Vec<_>, _>>()?;
        rows.sort_unstable();
        rows.dedup();
        Ok::<_, Error>(rows)
    };
    let (kept, dropped) =
        (rows("keep", &settings.terms.keep)?, rows("drop", &settings.terms.drop)?);
    let both = kept.iter().find(|row| dropped.contains(row));
    if let Some((&row, file)) = both.zip(files.candidates.as_ref()) {
        let name = quote(&file.rows.name(row).unwrap_or_default());
        return Err(Error::usage(format!(
            "{name} is in both --keep and --drop; take it out of one"
        )));
    }
    let count = |open| move |row| SiteCount::new(vec![row], open..=open);
    Ok(kept.into_iter().map(count(1)).chain(dropped.into_iter().map(count(0))).collect())
}

/// The rows of this name. Letter case counts only where it tells rows apart.
fn named(rows: &Rows, name: &str) -> Vec<usize> {
    let having = |is_same: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..rows.len()).filter(|&row| rows.name(row).is_some_and(|own| is_same(&own))).collect()
    };
    let (exact, lower) = (having(&|own| own == name.trim()), name.trim().to_lowercase());
    if exact.is_empty() { having(&|own| own.to_lowercase() == lower) } else { exact }
}

fn candidate(
    files: &StudyFiles,
    settings: &Settings,
    option: &str,
    name: &str,
) -> Result<usize, Error> {
    let refusal = |cause: String| Error::input(format!("--{option}={} {cause}", quote(name)));
    let rows = files.candidates.as_ref().map(|file| &file.rows);
    let found = rows.map_or(Vec::new(), |rows| named(rows, name));
    let is_fixed = || files.fixed.iter().any(|file| !named(&file.rows, name).is_empty());
    let cause = match (rows, &found[..]) {
        (_, &[row]) => return Ok(row),
        (Some(rows), &[first, second, ..]) => format!(
            "names several candidates, in {} and {}; give each its own name",
            rows.place(first),
            rows.place(second)
        ),
        _ if is_fixed() => {
            "names a fixed site, which is always open and pays no opening cost; move \
                            it from --fixed to --candidates, or leave it out with --fixed-where"
                .to_owned()
        }
        (None, _) => "names a candidate, and there are none; pass --candidates".to_owned(),
        (Some(rows), _) => {
            let names = (0..rows.len()).filter_map(|row| rows.name(row));
            let likeness =
                |own: &str| strsim::jaro_winkler(&own.to_lowercase(), &name.to_lowercase());
            let among = match settings.reading.candidate_filters.is_empty() {
                true => "",
                false => " that --candidates-where keeps",
            };
            match names.max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
                Some(like) => format!(
                    "names no candidate{among}; the nearest name is {}, and --site-name chooses \
                     another column of names",
                    quote(&like)
                ),
                None => "names no candidate, since no column was taken for their names; pass --site-name with the \
                         column that holds them"
                    .to_owned(),
            }
        }
    };
    Err(refusal(cause))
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
        let mut all = study.candidates()?.iter().enumerate();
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
        row_words(&fixed.rows, row),
        quote(column)
    )))
}
