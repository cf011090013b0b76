//! Facilities that the user has put at positions of their own choosing.

use pmedian::{Metric, Placement, Point, SiteCount, Study};
use pmedian_formats::Notice;

use crate::{Error, Scenario};

/// The study with a facility at each pin: the nearest candidate, or with none a fixed site.
pub(crate) fn pin(study: Study, pins: &[Point], doubts: &mut Vec<Notice>) -> Result<Study, Error> {
    if pins.is_empty() {
        return Ok(study);
    }
    let (mut fixed, mut counts) = (study.fixed().to_vec(), study.site_counts().to_vec());
    for &pin in pins {
        match place(&study, pin)? {
            Placement::Candidate(site) => counts.push(SiteCount::new(vec![site], 1..=1)),
            anywhere => fixed.push(study.site(anywhere)),
        }
    }
    let escaped = [
        ("--opening-cost", study.anywhere().opening_cost > 0.0),
        ("--min-load", study.anywhere().min_load > 0.0),
        ("--budget", study.budget().is_some()),
        ("--max-new", study.max_new().is_some()),
    ];
    let escaped: Vec<_> = escaped.into_iter().filter(|term| term.1).map(|term| term.0).collect();
    if fixed.len() > study.fixed().len() && !escaped.is_empty() {
        let escaped = escaped.join(" and ");
        doubts.push(Notice::warning(format!(
            "a pinned site counts as already open, and so is exempt from {escaped}"
        )));
    }
    Ok(study.to_builder().fixed(fixed).site_counts(counts).build()?)
}

fn place(study: &Study, pin: Point) -> Result<Placement, Error> {
    let no_map = || Error::input("--pin needs sites that have positions; name one with --keep");
    let metric = study.demand().ok_or_else(no_map)?.metric();
    let off_map = |cause| Error::input(format!("--pin is at {}, {}: {cause}", pin.x, pin.y));
    metric.check(pin).map_err(off_map)?;
    let site = nearest_site(study, metric, pin).ok_or_else(no_map)?;
    let barred = || {
        Error::input(format!("--pin is at {}, {}, where the areas allow no new site", pin.x, pin.y))
    };
    if study.may_build(site) { Ok(site) } else { Err(barred()) }
}

fn nearest_site(study: &Study, metric: Metric, pin: Point) -> Option<Placement> {
    let candidates = study.candidates().unwrap_or_default();
    if study.places_anywhere() {
        let today = candidates.iter().position(|site| site.position == Some(pin));
        return Some(today.map_or(Placement::Anywhere(pin), Placement::Candidate));
    }
    let placed = candidates.iter().zip(0..).filter_map(|(site, at)| Some((site.position?, at)));
    let distances = placed.map(|(position, index)| (metric.distance(position, pin), index));
    let (_, nearest) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Placement::Candidate(nearest))
}

#[doc(hidden)]
impl Scenario {
    /// Where a new facility that is put at this position stands.
    ///
    /// # Errors
    /// If the position is off the globe or on barred ground, or the sites have none.
    pub fn place(&self, position: Point) -> Result<Placement, Error> {
        place(self.study(), position)
    }

    /// Whether a pin, and not a file, gives this fixed site.
    pub fn is_pinned(&self, fixed: usize) -> bool {
        fixed >= self.fixed_rows().map_or(0, |rows| rows.len())
    }
}
