//! Matches today's sites with the fixed sites and the candidates.

use pmedian_tables::named;
use pmedian_text::{Notice, quote};

use crate::{Error, ReadOptions, Rows, SiteFile, StudyFiles};

/// A row of one of the files of sites.
type SiteRow<'a> = (&'a SiteFile, usize);

#[doc(hidden)]
impl StudyFiles {
    /// For each of today's sites, the one with its position or its name, by its place among the
    /// rows of [`Self::site_files`].
    pub fn twins(&self, today: &SiteFile, options: &ReadOptions) -> Vec<Option<usize>> {
        let twin = |row| self.matches((today, row), options).first().map(|found| found.0);
        (0..today.rows.len()).map(twin).collect()
    }

    /// Why one of today's sites is not among these, with the remedy.
    pub fn mismatch(&self, today: &SiteFile, row: usize, lack: &str) -> Error {
        let name = today.rows.name(row).unwrap_or_default().to_lowercase();
        let likeness = |own: &str| strsim::jaro_winkler(&own.to_lowercase(), &name);
        let rows = self.fixed.iter().chain(&self.candidates).map(|file| &file.rows);
        let names = rows.flat_map(|rows| (0..rows.len()).filter_map(|row| rows.name(row)));
        let nearest = names.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let hint = nearest.filter(|_| !name.is_empty()).map(|like| {
            format!(". The nearest name is {}, and --site-name chooses the column", quote(&like))
        });
        let message = format!(
            "{} is neither a candidate nor a fixed site, and so has no {lack}; add it to \
             --candidates{}{}",
            today.rows.describe(row),
            if lack == "position" { "" } else { " and to the table" },
            hint.unwrap_or_default()
        );
        Error::invalid(message).in_file(&today.rows.file)
    }
}

impl StudyFiles {
    /// The sites that match one of today's best. Of a plot's sizes, those are the ones that agree
    /// with it in the most columns.
    fn matches(
        &self,
        (today, row): SiteRow<'_>,
        options: &ReadOptions,
    ) -> Vec<(usize, SiteRow<'_>)> {
        let (name, place) = (today.rows.name(row), today.position(row));
        let fit = |&(_, (file, own)): &(usize, SiteRow<'_>)| {
            let same_place = place.is_some() && file.position(own) == place;
            let same_name = name.is_some() && file.rows.name(own) == name;
            let is_size = options.one_per.is_some() && (same_place || same_name);
            let agreement = is_size.then(|| agreement((&today.rows, row), (&file.rows, own)));
            let is_fixed = self.fixed.as_ref().is_some_and(|fixed| std::ptr::eq(fixed, file));
            (same_place || same_name).then_some((same_place, same_name, is_fixed, agreement))
        };
        let rows =
            self.site_files().flat_map(|file| (0..file.rows.len()).map(move |own| (file, own)));
        let mut all: Vec<_> = rows.enumerate().filter(|site| fit(site).is_some()).collect();
        let best = all.iter().map(fit).max();
        all.retain(|site| Some(fit(site)) == best);
        all
    }

    /// Checks today's sites against the others. If they may close, those that match none become
    /// candidates, unless a table has named those already.
    pub(crate) fn list_today(
        &mut self,
        options: &ReadOptions,
        has_lanes: bool,
    ) -> Result<(), Error> {
        let Some(today) = &self.baseline else { return Ok(()) };
        let (mut is_unlisted, mut doubt) = (Vec::new(), None);
        for row in 0..today.rows.len() {
            let matches = self.matches((today, row), options);
            is_unlisted.push(matches.is_empty());
            if let [(_, (file, first)), _, ..] = matches[..] {
                doubt = doubt.or(options.one_per.as_ref().map(|_| {
                    Notice::warning(format!(
                        "{} could be any of {} sizes, and is taken for that in {} of the \
                         candidates; to say which, give it a column of theirs that tells them apart",
                        today.rows.describe(row),
                        matches.len(),
                        file.rows.place(first)
                    ))
                    .in_file(&today.rows.file)
                }));
            }
        }
        if let Some(row) = is_unlisted.iter().position(|&is| is).filter(|_| options.today_may_close)
        {
            if self.distances.is_some() || self.costs.is_some() {
                return Err(self.mismatch(today, row, "lanes"));
            }
            if !has_lanes && !today.rows.has_positions() {
                return Err(self.mismatch(today, row, "position"));
            }
            self.unlisted_today = Some(today.only(&is_unlisted));
        }
        self.baseline.iter_mut().zip(doubt).for_each(|(today, doubt)| today.notes.push(doubt));
        Ok(())
    }

    /// Checks that the tables have each of today's sites that was added to the candidates.
    pub(crate) fn check_lanes_of_today(&self) -> Result<(), Error> {
        let Some(today) = &self.unlisted_today else { return Ok(()) };
        for table in self.distances.iter().chain(&self.costs) {
            let own = &table.columns()[table.columns().len() - today.rows.len()..];
            if let Some(row) = own.iter().position(|column| column.iter().next().is_none()) {
                return Err(self.mismatch(today, row, "lanes"));
            }
        }
        Ok(())
    }
}

/// In how many columns of the same name two rows have the same text.
fn agreement((ours, row): (&Rows, usize), (theirs, other): (&Rows, usize)) -> usize {
    let agrees = |(column, name): &(usize, &String)| {
        let text = ours.table.cell(row, *column).trimmed().to_lowercase();
        let mut alike = named(theirs.columns(), name).into_iter();
        alike.any(|own| theirs.table.cell(other, own).trimmed().to_lowercase() == text)
    };
    ours.columns().iter().enumerate().filter(agrees).count()
}
