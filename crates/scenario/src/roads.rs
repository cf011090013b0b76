//! A scenario's points and sites, put on the roads of an extract.

use pmedian::{Network, Plan, Point, RoadUnit, Unit};
use pmedian_crs::{Conversion, Crs};
use pmedian_formats::{DemandFile, Input, Notice, Rows, SiteFile, StudyFiles};
use pmedian_roads::{Candidates, Moves, Placed, Places, Reach, RoadMap, Role};
use pmedian_text::quote;

use crate::{Error, RoadRules, Terms};

/// The roads that a scenario is measured along.
pub struct Roads {
    map: RoadMap,
    unit: RoadUnit,
    moves: Moves,
    pub(crate) notices: Vec<Notice>,
}

impl Roads {
    /// Also gives the network, and where its candidates are in the demand's system.
    pub(crate) fn read(
        extract: &Input,
        files: &StudyFiles,
        terms: &Terms,
        units: Option<Unit>,
    ) -> Result<(Self, Network, Vec<Point>), Error> {
        let [_, back] = conversions(&files.file)?;
        let map = read_map(extract, terms)?;
        let unit = match terms.minutes {
            true => RoadUnit::Minutes,
            false => RoadUnit::Length(units.unwrap_or(Unit::Kilometres)),
        };
        let unlisted =
            if terms.suits_junctions() { Candidates::Junctions } else { Candidates::Nodes };
        let sites = [files.fixed.as_ref(), files.candidates.as_ref()];
        let Placed { network, candidates, moves, mut notes, .. } =
            place(&map, unit, &files.file, sites, Some(unlisted))?;
        if map.rules() != RoadRules::default() {
            let rules = map.rules();
            notes.push(Notice::plain(format!(
                "using the earlier rules of the road, --road-rules={rules}"
            )));
        }
        let nodes = convert(&back, &candidates)?;
        Ok((Self { map, unit, moves, notices: notes }, network, nodes))
    }

    /// The network from other sites to the same demand, and what looks wrong with those sites.
    pub(crate) fn network_from(
        &self,
        sites: &SiteFile,
        demand: &DemandFile,
    ) -> Result<(Network, Vec<Notice>), Error> {
        let Placed { network, mut notes, .. } =
            place(&self.map, self.unit, demand, [None, Some(sites)], None)?;
        notes.retain(|notice| notice.is_warning() && !self.notices.contains(notice));
        Ok((network, notes))
    }

    /// For each plan and each of its facilities, the roads within the plan's distance, in
    /// longitude and latitude.
    #[doc(hidden)]
    pub fn reach(&self, demand: &DemandFile, plans: &[(&Plan, f64)]) -> Vec<Vec<Vec<Vec<Point>>>> {
        let open = plans.iter().flat_map(|(plan, _)| plan.facilities());
        let sites: Vec<_> = open.map(|facility| facility.position.unwrap_or_default()).collect();
        let sites = conversions(demand).and_then(|[to_degrees, _]| convert(&to_degrees, &sites));
        let Some(sites) = sites.ok().filter(|sites| !sites.is_empty()) else { return Vec::new() };
        let (reach, mut end) = (Reach::new(&self.map, &sites, self.unit), 0);
        let lines = |&(plan, limit): &(&Plan, f64)| {
            let start = end;
            end += plan.facilities().len();
            reach.lines(start..end, limit)
        };
        plans.iter().map(lines).collect()
    }

    /// The extract, for drawing.
    pub fn map(&self) -> &RoadMap {
        &self.map
    }

    /// How far the points and the sites moved to reach a road.
    pub fn moves(&self) -> &Moves {
        &self.moves
    }
}

fn read_map(extract: &Input, terms: &Terms) -> Result<RoadMap, pmedian_roads::Error> {
    let (travel, rules) = (terms.travel.unwrap_or_default(), terms.road_rules.unwrap_or_default());
    match extract.path() {
        Some(path) => RoadMap::read_under(path, travel, rules),
        None => RoadMap::from_reader_under(extract.as_bytes().unwrap_or_default(), travel, rules)
            .map_err(|fault| pmedian_roads::Error::File {
                name: extract.name().into(),
                fault: fault.into(),
            }),
    }
}

/// `unlisted` is none for one more file of sites, which is then all that the warnings are about.
fn place(
    map: &RoadMap,
    unit: RoadUnit,
    demand: &DemandFile,
    [fixed, listed]: [Option<&SiteFile>; 2],
    unlisted: Option<Candidates<'_>>,
) -> Result<Placed, Error> {
    let [to_degrees, _] = conversions(demand)?;
    let degrees =
        |file: Option<&SiteFile>| convert(&to_degrees, file.map_or(&[], |file| &file.points));
    let points = convert(&to_degrees, demand.demand.points())?;
    let (fixed_points, listed_points) = (degrees(fixed)?, degrees(listed)?);
    let name = |role: Role, index: usize| {
        let (file, kind) = match role {
            Role::Point => (None, ""),
            Role::Fixed => (fixed, "the fixed site in "),
            Role::Candidate => (listed, if unlisted.is_some() { "the candidate in " } else { "" }),
        };
        format!("{kind}{}", row_words(file.map_or(&demand.rows, |file| &file.rows), index))
    };
    let candidates =
        unlisted.filter(|_| listed.is_none()).unwrap_or(Candidates::Listed(&listed_points));
    let places = Places::new(&points, candidates).with_fixed(&fixed_points).with_names(&name);
    let places = if unlisted.is_some() { places } else { places.warning_only_of_sites() };
    Ok(map.place(&places, unit)?)
}

/// A row's place in its file and its name, for a message.
pub(crate) fn row_words(rows: &Rows, row: usize) -> String {
    match rows.name(row) {
        Some(name) => format!("{} ({})", rows.place(row), quote(&name)),
        None => rows.place(row),
    }
}

/// From the demand's system to longitude and latitude, and back.
fn conversions(file: &DemandFile) -> Result<[Conversion; 2], Error> {
    let degrees = Crs::wgs84();
    let both = file.crs.as_ref().and_then(|crs| Some([crs.to(&degrees)?, degrees.to(crs)?]));
    both.ok_or_else(|| {
        Error::input(
            "--roads needs positions on Earth, and x and y are in no system that can be converted; \
             pass --crs=EPSG:N with the file's system, or --lon and --lat if they are degrees",
        )
    })
}

fn convert(conversion: &Conversion, points: &[Point]) -> Result<Vec<Point>, Error> {
    let off_the_map = |Point { x, y }| {
        Error::input(format!("({x:?}, {y:?}) lies off the map of its system; check --crs"))
    };
    points.iter().map(|&point| conversion.apply(point).ok_or_else(|| off_the_map(point))).collect()
}
