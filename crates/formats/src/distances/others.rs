//! Tables of costs, and of distances from the sources. Both are read as distances from sites to
//! points are, and the messages are then put in their own words.

use pmedian_tables::Source;

use super::{Distances, Ends, named_sites, read};
use crate::job::Job;
use crate::{Error, ReadOptions, StudyFiles};

/// Each phrase with what stands in its place. The first that fits is taken.
type Vocabulary = &'static [(&'static str, &'static str)];

const ANOTHER_TABLE: &str = "; or if their distances are in another table, pass --distances again";

const COSTS: Vocabulary = &[
    (ANOTHER_TABLE, ""),
    ("--distance-columns", "--cost-columns"),
    ("--distances-where", "--costs-where"),
    ("distances", "costs"),
    ("distance", "cost"),
    ("DISTANCE", "COST"),
];

const INBOUND: Vocabulary = &[
    (ANOTHER_TABLE, ""),
    ("--distance-columns", "--inbound-columns"),
    ("--distances-where", "--inbound-distances-where"),
    ("--sites-down", "--points-down"),
    ("--points-down", "--sites-down"),
    ("--name", "--site-name"),
    ("--candidates", "--sources"),
    (", as only the sizes of a plot may be, under --one-per", ""),
    ("that the demand lacks", "that are neither fixed nor candidates"),
    ("the demand has", "their file has"),
    ("the demand", "the candidates"),
    ("that are no candidates", "that are not in --sources"),
    ("cannot be served", "cannot be used"),
    ("serve no one", "supply no one"),
    ("decimal point", "decimal point"),
    ("SITE,POINT", "SOURCE,SITE"),
    ("sites", "sources"),
    ("site", "source"),
    ("points", "sites"),
    ("point", "site"),
];

/// Reads the costs of the lanes from sites to points.
pub(crate) fn read_costs(
    table: Source,
    options: &ReadOptions,
    files: &StudyFiles,
) -> Result<Distances, Error> {
    let own = ReadOptions {
        distance_columns: options.cost_columns.clone(),
        distance_filters: options.cost_filters.clone(),
        ..options.clone()
    };
    let job = Job::other(&own, "costs", &options.costs_sheet);
    let ends = Ends { holds_costs: true, ..Ends::of(files) };
    read_in_words(table, &job, &ends, files.distances.is_some(), COSTS)
}

/// Reads the distances from the sources to the sites, which take the place of the points.
pub(crate) fn read_inbound(
    table: Source,
    options: &ReadOptions,
    files: &StudyFiles,
) -> Result<Distances, Error> {
    let own = ReadOptions {
        distance_columns: options.inbound_columns.clone(),
        distance_filters: options.inbound_filters.clone(),
        filters: options.candidate_filters.clone(),
        sites_down: options.points_down,
        points_down: options.sites_down,
        may_leave_unserved: false,
        unweighted: true,
        ..options.clone()
    };
    let job = Job::other(&own, "inbound-distances", &options.inbound_sheet);
    let supplied: Vec<_> = files.site_files().map(|file| &file.rows).collect();
    let names = supplied.iter().flat_map(|rows| (0..rows.len()).map(|row| rows.name(row)));
    let names: Vec<_> = names.map(Option::unwrap_or_default).collect();
    let points = files.site_files().flat_map(|file| file.points.clone()).collect();
    let sites = files.file.with_rows(named_sites(&names, &table.name, &job)?.rows, points)?;
    let ends = Ends {
        demand: &sites,
        fixed: None,
        candidates: files.sources.as_ref(),
        unlisted_today: None,
        supplied: &supplied,
        holds_costs: false,
    };
    read_in_words(table, &job, &ends, files.distances.is_some() || files.costs.is_some(), INBOUND)
}

/// Beside another table, the way that the options say a table runs is tried, and not insisted on.
fn read_in_words(
    table: Source,
    job: &Job<'_>,
    ends: &Ends<'_>,
    is_beside_another: bool,
    words: Vocabulary,
) -> Result<Distances, Error> {
    let run = |job: &Job<'_>| job.run_on(vec![table.clone()], |table, job| read(table, job, ends));
    let options = job.options;
    let mut outcome = run(job);
    if outcome.is_err() && is_beside_another && (options.sites_down || options.points_down) {
        let free = ReadOptions { sites_down: false, points_down: false, ..options.clone() };
        outcome = run(&Job { options: &free, ..*job });
    }
    let reword = |message: &str| reworded(message, words);
    let mut read = outcome.map_err(|error| error.reworded(reword))?;
    read.notices = read.notices.into_iter().map(|notice| notice.reworded(reword)).collect();
    Ok(read)
}

/// Replaces whole words and options, and leaves what is in quotes, which is the user's.
fn reworded(message: &str, words: Vocabulary) -> String {
    let joins = |letter: char| letter.is_alphanumeric() || letter == '-';
    let (mut done, mut rest, mut is_quoted) = (String::new(), message, false);
    while let Some(letter) = rest.chars().next() {
        let may_start = !(is_quoted || (joins(letter) && done.ends_with(joins)));
        let replace = |&(from, to): &(&str, &'static str)| {
            Some((to, rest.strip_prefix(from).filter(|after| !after.starts_with(joins))?))
        };
        if let Some((to, after)) = words.iter().filter(|_| may_start).find_map(replace) {
            done += to;
            rest = after;
        } else {
            is_quoted ^= letter == '"';
            done.push(letter);
            rest = &rest[letter.len_utf8()..];
        }
    }
    done
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_words_outside_quotes_are_replaced() {
        assert_eq!(
            reworded("no site reaches the points \"site\"; pass --site-name or --name", INBOUND),
            "no source reaches the sites \"site\"; pass --site-name or --site-name"
        );
    }
}
