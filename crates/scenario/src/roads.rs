//! A scenario's points and sites, put on the roads of an extract.

use std::sync::{Arc, Mutex};

use pmedian::{Network, Plan, Point, RoadUnit, Unit};
use pmedian_crs::{Conversion, Crs};
use pmedian_formats::{DemandFile, Input, Notice, Rows, SiteFile, StudyFiles};
use pmedian_roads::{Candidates, Moves, Placed, Places, Reach, RoadMap, Role};
use pmedian_text::quote;

use crate::{Error, RoadRules, Terms, Travel};

/// The roads that a scenario is measured along.
pub struct Roads {
    extract: Arc<Extract>,
    unit: RoadUnit,
    /// Whether the junctions are the candidates.
    at_junctions: bool,
    moves: Moves,
    pub(crate) network: Arc<Network>,
    /// Where the network's candidates are, in the demand's system.
    pub(crate) nodes: Vec<Point>,
    pub(crate) notices: Vec<Notice>,
}

/// A map as one traveller uses it.
pub(crate) struct Extract {
    input: Input,
    travel: Travel,
    map: RoadMap,
    /// Those that have been made of it. Each keeps its shortest paths.
    networks: Mutex<Vec<Arc<Network>>>,
}

impl Extract {
    pub(crate) fn read(input: Input, terms: &Terms) -> Result<Self, Error> {
        let (map, travel) = (read_map(&input, terms)?, terms.travel.unwrap_or_default());
        Ok(Self { input, travel, map, networks: Mutex::default() })
    }

    pub(crate) fn is(&self, input: &Input, terms: &Terms) -> bool {
        self.input == *input
            && self.travel == terms.travel.unwrap_or_default()
            && self.map.rules() == terms.road_rules.unwrap_or_default()
    }

    pub(crate) fn forget_unused(&self) {
        if let Ok(mut networks) = self.networks.lock() {
            networks.retain(|network| Arc::strong_count(network) > 1);
        }
    }

    /// An earlier network in place of this one, if they are equal.
    fn shared(&self, network: Network) -> Arc<Network> {
        let Ok(mut networks) = self.networks.lock() else { return network.into() };
        let is_same = |own: &&Arc<Network>| {
            (own.unit(), own.site_nodes(), own.point_nodes(), own.roads())
                == (network.unit(), network.site_nodes(), network.point_nodes(), network.roads())
        };
        networks.iter().find(is_same).cloned().unwrap_or_else(|| {
            networks.push(network.into());
            networks[networks.len() - 1].clone()
        })
    }
}

/// All that placing on the roads takes from the terms: the unit, and whether the junctions are the
/// candidates.
type Key = (RoadUnit, bool);

impl Roads {
    /// Checks that the demand can be put on roads, before they are read.
    pub(crate) fn check(demand: &DemandFile) -> Result<(), Error> {
        conversions(demand).map(drop)
    }

    pub(crate) fn key(terms: &Terms, units: Option<Unit>, files: &StudyFiles) -> Key {
        let unit = match terms.minutes {
            true => RoadUnit::Minutes,
            false => RoadUnit::Length(units.unwrap_or(Unit::Kilometres)),
        };
        (unit, files.candidates.is_none() && terms.suits_junctions())
    }

    pub(crate) fn is(&self, extract: &Arc<Extract>, key: Key) -> bool {
        Arc::ptr_eq(&self.extract, extract) && (self.unit, self.at_junctions) == key
    }

    pub(crate) fn place(
        extract: Arc<Extract>,
        files: &StudyFiles,
        (unit, at_junctions): Key,
    ) -> Result<Self, Error> {
        let ([_, back], map) = (conversions(&files.file)?, &extract.map);
        let unlisted = if at_junctions { Candidates::Junctions } else { Candidates::Nodes };
        let sites = [files.fixed.as_ref(), files.candidates.as_ref()];
        let Placed { network, candidates, moves, mut notes, .. } =
            place(map, unit, &files.file, sites, Some(unlisted))?;
        if map.rules() != RoadRules::default() {
            let rules = map.rules();
            notes.push(Notice::plain(format!(
                "using the earlier rules of the road, --road-rules={rules}"
            )));
        }
        let (nodes, network) = (convert(&back, &candidates)?, extract.shared(network));
        Ok(Self { extract, unit, at_junctions, moves, network, nodes, notices: notes })
    }

    /// The network from other sites to the same demand, and what looks wrong with those sites.
    pub(crate) fn network_from(
        &self,
        sites: &SiteFile,
        demand: &DemandFile,
    ) -> Result<(Arc<Network>, Vec<Notice>), Error> {
        let Placed { network, mut notes, .. } =
            place(self.map(), self.unit, demand, [None, Some(sites)], None)?;
        notes.retain(|notice| notice.is_warning() && !self.notices.contains(notice));
        Ok((self.extract.shared(network), notes))
    }

    /// The same from positions in the demand's system, if they can be put on the roads.
    pub(crate) fn network_at(&self, sites: &[Point], demand: &DemandFile) -> Option<Arc<Network>> {
        let [to_degrees, _] = conversions(demand).ok()?;
        let [points, sites] =
            [demand.demand.points(), sites].map(|it| convert(&to_degrees, it).ok());
        let (points, sites) = points.zip(sites)?;
        let placed = self.map().place(&Places::new(&points, Candidates::Listed(&sites)), self.unit);
        Some(self.extract.shared(placed.ok()?.network))
    }

    /// For each plan and each of its facilities, the roads within the plan's distance, in
    /// longitude and latitude.
    #[doc(hidden)]
    pub fn reach(&self, demand: &DemandFile, plans: &[(&Plan, f64)]) -> Vec<Vec<Vec<Vec<Point>>>> {
        let open = plans.iter().flat_map(|(plan, _)| plan.facilities());
        let sites: Vec<_> = open.map(|facility| facility.position.unwrap_or_default()).collect();
        let sites = conversions(demand).and_then(|[to_degrees, _]| convert(&to_degrees, &sites));
        let Some(sites) = sites.ok().filter(|sites| !sites.is_empty()) else { return Vec::new() };
        let (reach, mut end) = (Reach::new(self.map(), &sites, self.unit), 0);
        let lines = |&(plan, limit): &(&Plan, f64)| {
            let start = end;
            end += plan.facilities().len();
            reach.lines(start..end, limit)
        };
        plans.iter().map(lines).collect()
    }

    /// The extract, for drawing.
    pub fn map(&self) -> &RoadMap {
        &self.extract.map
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
