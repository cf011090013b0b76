//! A scenario's points and sites, put on the roads of an extract.

use std::sync::{Arc, Mutex};

use pmedian::{Network, Plan, Point, RoadUnit, Unit};
use pmedian_crs::{Conversion, Crs};
use pmedian_formats::{DemandFile, Input, Notice, SiteFile, StudyFiles};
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
    /// Where the candidates that no file lists are, in the demand's system.
    pub(crate) nodes: Vec<Point>,
    /// From the sources to the fixed sites and the candidates.
    pub(crate) inbound: Option<Arc<Network>>,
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
    /// Checks that the demand and the sites can be put on roads, before those are read.
    pub(crate) fn check(files: &StudyFiles) -> Result<(), Error> {
        conversions(&files.file)?;
        files.site_files().try_for_each(|sites| check_positions(sites, "--roads"))
    }

    pub(crate) fn key(terms: &Terms, units: Option<Unit>, files: &StudyFiles) -> Key {
        let unit = match terms.minutes {
            true => RoadUnit::Minutes,
            false => RoadUnit::Length(units.unwrap_or(Unit::Kilometres)),
        };
        (unit, files.candidates.is_none() && !files.has_areas() && terms.suits_junctions())
    }

    pub(crate) fn is(&self, extract: &Arc<Extract>, key: Key) -> bool {
        Arc::ptr_eq(&self.extract, extract) && (self.unit, self.at_junctions) == key
    }

    pub(crate) fn place(
        extract: Arc<Extract>,
        files: &StudyFiles,
        (unit, at_junctions): Key,
        measures_inbound: bool,
    ) -> Result<Self, Error> {
        let ([_, back], map) = (conversions(&files.file)?, &extract.map);
        let unlisted = if at_junctions { Candidates::Junctions } else { Candidates::Nodes };
        let sources = files.sources.as_ref().filter(|_| measures_inbound);
        sources.into_iter().try_for_each(|sources| check_positions(sources, "--roads"))?;
        // The best place on the roads may be at a source, as it may be at a point.
        let at_sources = sources.filter(|_| files.candidates.is_none());
        let sites = Sites {
            fixed: files.fixed.as_ref(),
            listed: files.candidates.as_ref(),
            appended: at_sources.into_iter().chain(&files.unlisted_today).collect(),
        };
        let demand = &files.file;
        let Placed { network, candidates, moves, mut notes, .. } =
            place(map, unit, demand, demand.demand.points(), &sites, Some(unlisted))?;
        if map.rules() != RoadRules::default() {
            let rules = map.rules();
            notes.push(Notice::plain(format!(
                "using the earlier rules of the road, --road-rules={rules}"
            )));
        }
        let (mut nodes, network) = (convert(&back, &candidates)?, extract.shared(network));
        nodes.extend(at_sources.iter().flat_map(|sources| &sources.points));
        let inbound = None;
        let mut roads =
            Self { extract, unit, at_junctions, moves, network, nodes, inbound, notices: notes };
        if let Some(sources) = sources {
            let points = |file: &Option<SiteFile>| file.as_ref().map(|file| file.points.clone());
            let candidates = points(&files.candidates).or(Some(roads.nodes.clone()));
            let sites = [points(&files.fixed), candidates, points(&files.unlisted_today)];
            let sites: Vec<_> = sites.into_iter().flatten().flatten().collect();
            let (inbound, warnings) = roads.network_from(sources, demand, &sites)?;
            let in_file = |notice: Notice| notice.in_file(sources.rows.file());
            roads.notices.extend(warnings.into_iter().map(in_file));
            roads.inbound = Some(inbound);
        }
        Ok(roads)
    }

    /// The network from other sites to these points, and what looks wrong with those sites.
    pub(crate) fn network_from(
        &self,
        sites: &SiteFile,
        demand: &DemandFile,
        points: &[Point],
    ) -> Result<(Arc<Network>, Vec<Notice>), Error> {
        let sites = Sites { fixed: None, listed: Some(sites), appended: Vec::new() };
        let Placed { network, mut notes, .. } =
            place(self.map(), self.unit, demand, points, &sites, None)?;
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

/// The files of the sites that are to be put on the roads.
struct Sites<'a> {
    fixed: Option<&'a SiteFile>,
    listed: Option<&'a SiteFile>,
    /// These follow the candidates, whether those are listed or not.
    appended: Vec<&'a SiteFile>,
}

/// `unlisted` is none for one more file of sites, which is then all that the warnings are about.
fn place(
    map: &RoadMap,
    unit: RoadUnit,
    demand: &DemandFile,
    points: &[Point],
    Sites { fixed, listed, appended }: &Sites<'_>,
    unlisted: Option<Candidates<'_>>,
) -> Result<Placed, Error> {
    let [to_degrees, _] = conversions(demand)?;
    let leading = || fixed.iter().chain(appended);
    let leading_points: Vec<_> = leading().flat_map(|file| file.points.clone()).collect();
    let listed_points = convert(&to_degrees, listed.map_or(&[], |file| &file.points))?;
    let (points, leading_points) =
        (convert(&to_degrees, points)?, convert(&to_degrees, &leading_points)?);
    let fixed_count = fixed.map_or(0, |file| file.points.len());
    let name = |role: Role, index: usize| match (role, listed) {
        (Role::Candidate, Some(file)) if unlisted.is_none() => file.rows.describe(index),
        (Role::Candidate, Some(file)) => format!("the candidate in {}", file.rows.describe(index)),
        (Role::Point, _) if points.len() == demand.rows.len() => demand.rows.describe(index),
        (Role::Fixed, _) => {
            let rows = leading().flat_map(|it| (0..it.points.len()).map(|row| (&it.rows, row)));
            let words = rows.skip(index).take(1).map(|(rows, row)| match index < fixed_count {
                true => format!("the fixed site in {}", rows.describe(row)),
                false => format!("{} of {}", rows.describe(row), quote(rows.file())),
            });
            words.collect()
        }
        _ => format!("site {}", index + 1),
    };
    let candidates =
        unlisted.filter(|_| listed.is_none()).unwrap_or(Candidates::Listed(&listed_points));
    let places = Places::new(&points, candidates).with_fixed(&leading_points).with_names(&name);
    let places = if unlisted.is_some() { places } else { places.warning_only_of_sites() };
    let mut placed = map.place(&places, unit)?;
    if !appended.is_empty() {
        let (network, mut sites) = (&placed.network, placed.network.site_nodes().to_vec());
        sites[fixed_count..].rotate_left(leading_points.len() - fixed_count);
        let (roads, points) = (network.roads().to_vec(), network.point_nodes().to_vec());
        placed.network =
            Network::new(network.nodes(), roads, unit, points, sites)?.under_rules(network.rules());
    }
    Ok(placed)
}

/// Refuses sites that have only names. `need` is what asks for more.
pub(crate) fn check_positions(sites: &SiteFile, need: &str) -> Result<(), Error> {
    if sites.rows.has_positions() {
        return Ok(());
    }
    let message = format!("the rows have no positions, which {need} needs; add them");
    Err(Error::input(message).in_file(sites.rows.file().as_ref()))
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
