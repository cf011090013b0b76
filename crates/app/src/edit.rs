//! What is done on the map, as changes of options. So it is undone, saved and proven as they are.

use pmedian::{Metric, Placement, Plan, Point};
use pmedian_scenario::{Error, Input, Scenario};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::files::Files;
use crate::study::{Given, Options};
use crate::tab::Shown;

/// The options that hold sites open or shut against the solver's choice.
pub(crate) const HAND_EDITS: [&str; 3] = ["pin", "keep", "drop"];

type Pixel = [f64; 2];

/// Sites count from 0, in the plan that has `count` of them.
#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub(crate) enum Edit {
    Pin { count: usize, site: usize },
    Release { count: usize, site: usize },
    Move { count: usize, site: usize, to: Pixel },
    Close { count: usize, site: usize },
    Add { count: usize, to: Pixel },
    Exclude { corners: Vec<Pixel> },
}

/// What keeps a site where it is.
#[derive(PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Hold {
    Free,
    Pinned,
    Fixed,
}

pub(crate) fn holds(scenario: &Scenario, plan: &Plan) -> Vec<Hold> {
    let pins = scenario.terms().pins.iter().filter_map(|&pin| scenario.place(pin).ok());
    let pinned: Vec<_> = pins.collect();
    let is_kept = |site| scenario.terms().keep.iter().any(|name| is_called(scenario, site, name));
    let hold = |open: &pmedian::Facility| match open.placement {
        Placement::Fixed(index) if scenario.is_pinned(index) => Hold::Pinned,
        Placement::Fixed(_) => Hold::Fixed,
        site if pinned.contains(&site) || is_kept(site) => Hold::Pinned,
        _ => Hold::Free,
    };
    plan.facilities().iter().map(hold).collect()
}

fn is_called(scenario: &Scenario, site: Placement, name: &str) -> bool {
    scenario.site_name(site).is_some_and(|own| own.to_lowercase() == name.trim().to_lowercase())
}

pub(crate) fn is_at(scenario: &Scenario, one: Placement, other: Placement) -> bool {
    scenario.study().site(one).position == scenario.study().site(other).position
}

/// The position at a pixel, to no more digits than a hand can mean.
pub(crate) fn position(shown: &Shown, pixel: Pixel) -> Result<Point, Error> {
    let at = shown.frame.as_ref().and_then(|frame| frame.position(pixel));
    let at = at.ok_or_else(|| Error::input("that is off the map"))?;
    let short = |part: f64| format!("{part:.7e}").parse().unwrap_or(part);
    Ok(Point::new(short(at.x), short(at.y)))
}

impl Edit {
    /// The options after this edit. They may be newer than the answer that it was made on.
    pub(crate) fn apply(
        &self,
        shown: &Shown,
        options: Options,
        files: &Files,
    ) -> Result<Options, Error> {
        let mut editor = Editor { scenario: &shown.scenario, options };
        let placement = |count, site: usize| {
            let open = shown.with_sites(count)?.1.facilities().get(site);
            open.map(|open| open.placement).ok_or_else(|| Error::input("there is no such site"))
        };
        let target = |count, to| {
            let target = shown.scenario.place(position(shown, to)?)?;
            let open = shown.with_sites(count).map_or(&[][..], |(_, plan)| plan.facilities());
            Ok::<_, Error>((
                target,
                open.iter().position(|open| is_at(&shown.scenario, open.placement, target)),
            ))
        };
        let taken = || Error::input("the nearest candidate is open already");
        match *self {
            Self::Pin { count, site } => editor.hold(placement(count, site)?),
            Self::Release { count, site } => editor.release(placement(count, site)?),
            Self::Move { count, site, to } => match target(count, to)? {
                (target, None) => {
                    editor.shut(placement(count, site)?)?;
                    editor.hold(target);
                }
                (target, Some(same)) if same == site => editor.hold(target),
                _ => return Err(taken()),
            },
            Self::Add { count, to } => {
                let (target, None) = target(count, to)? else { return Err(taken()) };
                editor.hold(target);
                editor.set_count(count + 1);
            }
            Self::Close { count: 1, .. } => return Err(Error::input("a plan needs one site")),
            Self::Close { count, site } => {
                let (closed, (_, plan)) = (placement(count, site)?, shown.with_sites(count)?);
                // Unless the site can be ruled out, another would take its place.
                if !editor.shut(closed)? {
                    let sites = plan.facilities().iter().map(|open| open.placement);
                    let free =
                        sites.zip(holds(&shown.scenario, plan)).filter(|it| it.1 == Hold::Free);
                    free.filter(|(other, _)| *other != closed).for_each(|it| editor.hold(it.0));
                }
                editor.set_count(count - 1);
            }
            Self::Exclude { ref corners } => {
                let area = Given::File(files.add(&area(shown, corners)?));
                editor.options.entry("outside".into()).or_default().push(area);
            }
        }
        editor.options.retain(|_, values| !values.is_empty());
        Ok(editor.options)
    }
}

struct Editor<'a> {
    scenario: &'a Scenario,
    options: Options,
}

impl Editor<'_> {
    fn add(&mut self, option: &str, text: String) {
        self.remove(option, |own| own == text);
        self.options.entry(option.into()).or_default().push(Given::Text(text));
    }

    fn remove(&mut self, option: &str, is_meant: impl Fn(&str) -> bool) {
        if let Some(values) = self.options.get_mut(option) {
            values.retain(|value| !matches!(value, Given::Text(text) if is_meant(text)));
        }
    }

    fn set_count(&mut self, p: usize) {
        self.options.remove("mean-distance");
        self.options.insert("p".into(), vec![Given::Text(p.to_string())]);
    }

    /// A site's name, if only it and its other sizes have that.
    fn own_name(&self, site: Placement) -> Option<String> {
        let (scenario, study, name) =
            (self.scenario, self.scenario.study(), self.scenario.site_name(site)?);
        let (count, like): (_, fn(usize) -> Placement) = match site {
            Placement::Fixed(_) => (study.fixed().len(), Placement::Fixed),
            _ => (study.candidates()?.len(), Placement::Candidate),
        };
        let is_size = |other| scenario.one_per().is_some() && is_at(scenario, other, site);
        let mut namesakes = (0..count).map(like).filter(|&other| is_called(scenario, other, &name));
        namesakes.all(|other| other == site || is_size(other)).then(|| name.into())
    }

    fn hold(&mut self, site: Placement) {
        let scenario = self.scenario;
        match (site, self.own_name(site), scenario.study().site(site).position) {
            (Placement::Fixed(_), ..) | (_, None, None) => {}
            (_, Some(name), _) => {
                self.remove("drop", |dropped| is_called(scenario, site, dropped));
                self.add("keep", name);
            }
            (_, None, Some(at)) => self.add("pin", format!("{},{}", at.x, at.y)),
        }
    }

    fn release(&mut self, site: Placement) {
        let scenario = self.scenario;

        let pinned = |text: &str| {
            let (x, y) = text.split_once(',')?;
            scenario.place(Point::new(x.trim().parse().ok()?, y.trim().parse().ok()?)).ok()
        };
        self.remove("pin", |text| pinned(text).is_some_and(|own| is_at(scenario, own, site)));
        self.remove("keep", |name| is_called(scenario, site, name));
    }

    /// Takes a site out, and says whether no other can then stand in its place.
    fn shut(&mut self, site: Placement) -> Result<bool, Error> {
        self.release(site);
        match (site, self.own_name(site), self.scenario.fixed_rows()) {
            (Placement::Candidate(_), Some(name), _) => {
                self.add("drop", name);
                return Ok(!self.scenario.study().places_anywhere());
            }
            (Placement::Fixed(index), name, Some(rows)) if !self.scenario.is_pinned(index) => {
                let preview = rows.preview();
                let column = preview.chosen.iter().find(|(option, _)| *option == "name");
                match name.zip(column) {
                    _ if rows.len() == 1 => {
                        self.options.retain(|option, _| !option.starts_with("fixed"));
                    }
                    Some((name, &(_, column))) => {
                        self.add("fixed-where", format!("{}!={name}", preview.columns[column]));
                    }
                    None => {
                        return Err(Error::input(
                            "this site has no name of its own to leave it out by; use --fixed-where",
                        ));
                    }
                }
            }
            _ => {}
        }
        Ok(false)
    }
}

/// A drawn polygon as a file: GeoJSON on the globe, and otherwise well-known text, since GeoJSON
/// is always in degrees.
fn area(shown: &Shown, corners: &[Pixel]) -> Result<Input, Error> {
    /// An edge that is straight on the screen is curved on the globe, so it gets a corner this often.
    const STEP_PIXELS: f64 = 25.0;
    if !(3..=1000).contains(&corners.len()) {
        return Err(Error::input("an area needs from 3 to 1,000 corners"));
    }
    let demand = shown.scenario.study().demand();
    let is_plane = demand.is_none_or(|demand| demand.metric() == Metric::Euclidean);
    let mut ring = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let length = f64::hypot(to[0] - from[0], to[1] - from[1]);
        let steps = if is_plane { 1.0 } else { (length / STEP_PIXELS).ceil().clamp(1.0, 100.0) };
        for share in (0..steps as u32).map(|step| f64::from(step) / steps) {
            let at = position(shown, [0, 1].map(|k| from[k] + share * (to[k] - from[k])))?;
            ring.push([at.x, at.y]);
        }
    }
    ring.push(ring[0]);
    if is_plane {
        let pairs: Vec<_> = ring.iter().map(|[x, y]| format!("{x} {y}")).collect();
        let table = format!("name,wkt\nDrawn area,\"POLYGON(({}))\"\n", pairs.join(", "));
        return Ok(Input::bytes(table.into(), "Drawn area.csv"));
    }
    let geometry = json!({"type": "Polygon", "coordinates": [ring]});
    let feature =
        json!({"type": "Feature", "properties": {"name": "Drawn area"}, "geometry": geometry});
    let layer = json!({"type": "FeatureCollection", "features": [feature]});
    Ok(Input::bytes(layer.to_string().into(), "Drawn area.geojson"))
}
