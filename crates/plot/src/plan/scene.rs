//! What every plan on a map shares: the projection, the ground, the dots and the scales.

use pmedian_geom::{Demand, Metric, Point, Unit};
use pmedian_study::Distances;
use pmedian_text::round_step;
use serde::Serialize;

use super::dots::{Dot, MOST_DOTS, dots};
use super::grid::{Grid, degrees};
use super::ground::Ground;
use super::numbers::label;
use super::path::{Pixel, rounded};
use super::projection::{Projection, Surface};
use super::thin::{Detail, Line, pack};
use super::{Plan, PlanMap};

/// The least radius of a dot, in pixels.
const LEAST_RADIUS: f64 = 1.0;
/// More candidates than this would bury the demand.
const MOST_CANDIDATES: usize = 3000;

pub(super) struct Scene<'a> {
    pub(super) map: &'a PlanMap<'a>,
    pub(super) metric: Metric,
    pub(super) projection: Projection,
    pub(super) ground: Ground,
    pub(super) grid: Grid,
    pub(super) dots: Vec<Dot>,
    /// Each with its index.
    pub(super) candidates: Vec<(Pixel, usize)>,
    /// Each with its name.
    pub(super) today: Vec<(Pixel, String)>,
    pub(super) outlines: Outlines,
    /// The radius of the heaviest dot, in pixels.
    largest_radius: f64,
}

/// The input's own polygons.
#[derive(Default, Serialize)]
pub(super) struct Outlines {
    pub(super) unit: f64,
    /// Each dot's path data, in steps of `unit` pixels; or none at all.
    pub(super) paths: Vec<String>,
}

/// The scale from west to east at one height on the map.
#[derive(Serialize)]
pub(super) struct Scale {
    pub(super) y: f64,
    /// The distance that a pixel spans.
    pub(super) distance: f64,
    /// Where the scale holds, if not everywhere.
    pub(super) place: String,
}

impl<'a> Scene<'a> {
    /// None if the rows have no positions.
    pub(super) fn new(map: &'a PlanMap<'a>, plans: &[Plan<'_>], detail: Detail) -> Option<Self> {
        // The dots together cover about this many pixels, within the limits on their radius.
        const INK: f64 = 40_000.0;
        let (demand, metric) = (map.demand?, map.demand?.metric());
        let outlines = if demand.points().len() <= MOST_DOTS { map.outlines } else { &[] };
        let candidates = candidates(map, demand);
        let fixed = map.study.map_or(&[][..], |study| study.fixed());
        let sites = plans.iter().flat_map(Plan::sites).map(|(position, _)| position);
        let mut others: Vec<Point> =
            sites.chain(fixed.iter().map(|site| site.position)).flatten().collect();
        others.extend(candidates.iter().map(|&(position, _)| position));
        others.extend(map.today.iter().map(|&(position, _)| position));
        let studies = plans.iter().filter_map(|plan| plan.study(None)).chain(map.study);
        others
            .extend(studies.flat_map(|study| study.sources()).filter_map(|source| source.position));
        others.extend(plans.iter().flat_map(|plan| plan.leeway.0.iter().flatten()));
        let all = demand.points().iter().chain(&others).chain(outlines.iter().flatten().flatten());
        let projection = Projection::fit(metric, all.copied());
        let dots = dots(demand, &projection);
        let heaviest = dots[0].weight / demand.total_weight();
        let ink = INK.min(100.0 * dots.len() as f64);
        Some(Self {
            map,
            metric,
            ground: Ground::new(map, &projection, detail),
            grid: Grid::new(&projection),
            candidates: candidates
                .iter()
                .map(|&(at, k)| (projection.pixel(at).map(rounded), k))
                .collect(),
            today: (map.today.iter())
                .map(|(at, name)| (projection.pixel(*at).map(rounded), name.clone()))
                .collect(),
            outlines: Outlines::new(outlines, &dots, &projection, detail),
            largest_radius: (ink * heaviest / std::f64::consts::PI).sqrt().clamp(1.5, 20.0),
            projection,
            dots,
        })
    }

    /// The radius of a dot. Its area follows its weight.
    pub(super) fn radius(&self, weight: f64) -> f64 {
        let radius = self.largest_radius * (weight / self.dots[0].weight).sqrt();
        (radius.max(LEAST_RADIUS) * 10.0).round() / 10.0
    }

    /// Round weights for the key, each with its radius.
    pub(super) fn size_key(&self) -> Vec<(String, f64)> {
        let weights = [0.1, 1.0].map(|share| round_step(share * self.dots[0].weight));
        let lightest = self.dots[self.dots.len() - 1].weight;
        let shown = |&weight: &f64| {
            weight == weights[1] || (weight >= lightest && self.radius(weight) > LEAST_RADIUS)
        };
        weights.into_iter().filter(shown).map(|w| (label(w, w), self.radius(w))).collect()
    }

    /// What a dot stands for.
    pub(super) fn dot_meaning(&self) -> &'static str {
        match self.dots.iter().any(|dot| dot.count > 1) {
            true => "Demand, neighbours merged, by weight",
            false => "Demand, by weight",
        }
    }

    /// The symbol of the scale bar's unit, and how many of those make the Earth's radius or one of
    /// a plane's coordinates.
    pub(super) fn bar_unit(&self) -> (&'static str, f64) {
        let unit = self.map.unit();
        let is_converted = self.map.study.is_some_and(|study| study.units().is_some());
        match (self.metric, self.map.crs.and_then(|crs| crs.unit())) {
            (Metric::GreatCircle(_), _) => (unit.symbol(), unit.earth_radius()),
            (_, Some(own)) if is_converted => {
                let metre = unit.earth_radius() / Unit::Kilometres.earth_radius() / 1000.0;
                (unit.symbol(), own.metres() * metre)
            }
            (_, own) => (own.map_or("units", |own| own.symbol()), 1.0),
        }
    }

    /// What follows a distance from a facility, which a table or a bare plane leaves empty.
    pub(super) fn distance_symbol(&self) -> &'static str {
        match self.map.study.map(|study| (study.units(), study.distances())) {
            Some((Some(symbol), _)) => symbol,
            Some((_, Distances::Table(_))) => "",
            _ => Some(self.bar_unit().0).filter(|&symbol| symbol != "units").unwrap_or_default(),
        }
    }

    /// The scales of the map. The one nearest to the middle of a view serves for its scale bar.
    pub(super) fn scales(&self) -> Vec<Scale> {
        let (_, radius) = self.bar_unit();
        let projection = &self.projection;
        let only = |length: f64, place: &str| {
            vec![Scale { y: 0.0, distance: length / projection.scale, place: place.to_owned() }]
        };
        match projection.surface {
            Surface::Plane { size, .. } => only(size * radius, ""),
            // Within 15° of the middle, the scale is true to 1 % in every direction.
            Surface::Region { .. } if projection.scale > 2000.0 => only(radius, ""),
            Surface::Region { .. } => only(radius, "at the middle of the map"),
            Surface::World { meridian } => {
                let along = |latitude: f64| {
                    let [from, to] = [0.0, 1.0]
                        .map(|east| projection.pixel(Point::new(meridian + east, latitude)));
                    let degree = radius * libm::cos(latitude.to_radians()) * 1_f64.to_radians();
                    let place = match latitude {
                        0.0 => "along the equator".to_owned(),
                        _ => format!("along {}", degrees(latitude, 1.0, ["S", "N"])),
                    };
                    Scale { y: rounded(from[1]), distance: degree / (to[0] - from[0]), place }
                };
                (-17..=17).map(|k| along(f64::from(5 * k))).collect()
            }
        }
    }
}

impl Outlines {
    fn new(
        rows: &[Vec<Vec<Point>>],
        dots: &[Dot],
        projection: &Projection,
        detail: Detail,
    ) -> Self {
        if rows.iter().all(Vec::is_empty) {
            return Self::default();
        }
        let detail = detail.with_bytes(5 * detail.bytes);
        let line = |ring: &Vec<Point>| {
            let closed = ring.iter().chain(ring.first());
            let mut pixels: Vec<Pixel> = closed.map(|&point| projection.pixel(point)).collect();
            // A ring that crosses the world's cut keeps the part on the side where it starts.
            pixels.dedup_by(|next, last| (next[0] - last[0]).abs() > projection.longest_step());
            Line::new(&pixels, detail, |_| false)
        };
        let rings =
            |dot: &Dot| rows.get(dot.index).into_iter().flatten().filter_map(line).collect();
        let (unit, paths) =
            pack(&dots.iter().map(rings).collect::<Vec<_>>(), detail, f64::INFINITY);
        Self { unit, paths }
    }
}

/// The candidates to mark, each with its index: none if they are many, or just the demand again.
fn candidates(map: &PlanMap<'_>, demand: &Demand) -> Vec<(Point, usize)> {
    let sites = map.study.and_then(|study| study.candidates()).unwrap_or_default();
    let positions = sites.iter().map(|site| site.position);
    let is_demand = positions.clone().eq(demand.points().iter().copied().map(Some));
    if !map.shows_candidates || is_demand || sites.len() > MOST_CANDIDATES {
        return Vec::new();
    }
    positions.zip(0..).filter_map(|(position, index)| Some((position?, index))).collect()
}
