//! The coordinate system of some polygons, and the way from it to the demand's.

use pmedian_crs::{Conversion, fits_degrees};
use pmedian_geom::{Metric, Point, Unit};
use pmedian_text::Notice;

use super::Polygons;
use crate::job::Job;
use crate::{Crs, DemandFile, Error};

/// An edge is converted in steps of about a kilometre, which stray from it by a few centimetres.
const STEP_METRES: f64 = 1000.0;
const STEP_DEGREES: f64 = 0.01;
const MOST_STEPS: f64 = 5000.0;

/// From one system to another.
pub(super) struct Change {
    /// That of the first.
    pub(super) metric: Metric,
    step: f64,
    conversion: Conversion,
    words: String,
}

impl Change {
    pub(super) fn new(from: &Crs, to: &Crs) -> Result<Self, Error> {
        let words = format!("from {from} to {to}");
        let conversion = from.to(to).ok_or_else(|| {
            Error::invalid(format!("there is no way {words}; export both files in one system"))
        })?;
        let (metric, step) = match from.is_geographic() {
            true => (Metric::GreatCircle(Unit::Kilometres), STEP_DEGREES),
            false => (Metric::Euclidean, STEP_METRES / from.unit().map_or(1.0, |it| it.metres())),
        };
        Ok(Self { metric, step, conversion, words })
    }

    /// The ring in the other system, with more corners where its edges bend there.
    pub(super) fn ring(&self, ring: &[Point]) -> Result<Vec<Point>, Error> {
        let in_degrees = self.metric != Metric::Euclidean;
        let short = |x: f64| if in_degrees { x - 360.0 * (x / 360.0).round_ties_even() } else { x };
        let mut converted = Vec::new();
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            // An edge that two polygons share gets the same corners in both.
            let is_forward = (from.x, from.y) < (to.x, to.y);
            let (start, end) = if is_forward { (from, to) } else { (to, from) };
            let (east, north) = (short(end.x - start.x), end.y - start.y);
            let steps = (east.abs().max(north.abs()) / self.step).ceil().min(MOST_STEPS);
            for step in (0..steps as u32).map(f64::from) {
                let share = if is_forward { step } else { steps - step } / steps;
                let between = Point::new(start.x + share * east, start.y + share * north);
                let Point { x, y } = if step == 0.0 { from } else { between };
                converted
                    .push(self.conversion.apply(Point::new(short(x), y)).ok_or_else(|| {
                    Error::invalid(format!(
                        "({x:?}, {y:?}) cannot be converted {}; cut the polygon to the region of \
                         the demand",
                        self.words
                    ))
                })?);
            }
        }
        Ok(converted)
    }
}

/// The change that the polygons need, if any. A reader may have `stated` degrees only because its
/// format has those by default.
pub(super) fn settle(
    stated: Option<Crs>,
    polygons: &Polygons,
    demand: &DemandFile,
    job: &Job<'_>,
    notices: &mut Vec<Notice>,
) -> Result<Option<Change>, Error> {
    let fits = polygons.iter().flatten().flatten().all(fits_degrees);
    let is_plane = demand.demand.metric() == Metric::Euclidean;
    let is_small_plane = is_plane && demand.demand.points().iter().all(fits_degrees);
    let stated = stated.filter(|crs| fits || !crs.is_geographic());
    let Some(to) = &demand.crs else {
        let bounds = demand.demand.bounds();
        let is_by_origin = bounds.min.x.max(bounds.min.y) <= 360.0;
        return match stated {
            Some(from) if !from.is_geographic() || !is_by_origin => Err(Error::ambiguous(format!(
                "the polygons are in {from}, but the demand has x and y in no stated system; pass \
                 --crs with the demand's system"
            ))),
            _ => Ok(None),
        };
    };
    let from = match stated {
        Some(from) if fits && !from.is_geographic() && !is_small_plane => {
            return Err(Error::invalid(format!(
                "the polygons should be in {from}, but look like degrees; correct their system"
            )));
        }
        Some(from) => from,
        None => {
            let are_degrees = fits && !is_small_plane;
            let mut given = job.crs().into_iter().chain(&demand.own_crs);
            let given = given.find(|crs| crs.is_geographic() == are_degrees).cloned();
            let from = given.or(are_degrees.then(Crs::wgs84)).ok_or_else(|| {
                Error::ambiguous(
                    "the polygons are not in degrees, as the demand is, and state no other \
                     system; pass --site-crs with theirs, or check that the longitude comes first",
                )
            })?;
            notices.push(Notice::plain(format!("the polygons are taken to be in {from}")));
            from
        }
    };
    let change = Some(Change::new(&from, to)?).filter(|it| !it.conversion.is_identity());
    let words = change.iter().map(|it| format!("the polygons are converted {}", it.words));
    notices.extend(words.map(Notice::plain));
    Ok(change)
}
