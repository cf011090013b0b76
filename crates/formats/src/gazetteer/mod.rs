//! Positions for rows that have only a postcode or a town, from lists of places.
//!
//! A row is placed only if all that it says leaves one place. Nothing is chosen for being larger.

mod address;
mod countries;
mod list;
mod postcodes;
mod rows;
mod towns;

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use pmedian_geom::{Metric, Point, Unit};
use pmedian_text::{Notice, quote};

use self::address::Address;
pub(crate) use self::address::{ADVICE, is_header, locates};
use self::list::List;
use self::postcodes::Postcodes;
pub(crate) use self::rows::place;
use self::towns::Towns;
use crate::{Error, Input, ReadOptions};

/// Lists of places. Each index is made when a row first needs it.
pub(crate) struct Gazetteer {
    lists: Vec<List>,
    /// The names of a region, as keys, by its country and its code in GeoNames' files of towns.
    region_names: HashMap<(String, String), Vec<String>>,
    postcodes: OnceLock<Postcodes>,
    towns: OnceLock<Towns>,
}

/// The lists that all the files of a study share, if there are any.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shared(pub(crate) Option<Arc<Gazetteer>>);

/// A row of one of the lists.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Line {
    list: u32,
    row: u32,
}

/// What placed a row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum By {
    Postcode,
    RestoredZeros,
    FirstPart,
    Town,
    TownAfterPostcode,
}

/// Why a row has no one place.
enum Miss {
    Unknown,
    /// The lists have its town, but not in its region.
    Elsewhere,
    /// A line of each place that it may be.
    Several(Vec<Line>),
}

/// The mean of some positions, across the date line too.
#[derive(Clone, Copy)]
struct Mean {
    first: Point,
    /// Of the offsets from the first.
    sums: [f64; 2],
    count: u32,
}

impl Shared {
    /// Also gives what looks wrong in the lists.
    pub(crate) fn read(
        inputs: &[Input],
        options: &ReadOptions,
    ) -> Result<(Self, Vec<Notice>), Error> {
        let (mut lists, mut region_names, mut notices) = (Vec::new(), HashMap::new(), Vec::new());
        for input in inputs {
            lists.extend(List::read(input.open()?, options, &mut region_names, &mut notices)?);
        }
        let given = [
            ("postcode", &options.postcode),
            ("town", &options.town),
            ("country", &options.country),
        ];
        match given.iter().find(|own| own.1.is_some()) {
            _ if !lists.is_empty() => {
                let (postcodes, towns) = (OnceLock::new(), OnceLock::new());
                Ok((
                    Self(Some(Gazetteer { lists, region_names, postcodes, towns }.into())),
                    notices,
                ))
            }
            _ if !inputs.is_empty() => {
                Err(Error::options("--places names only regions; add a file of towns"))
            }
            Some((option, _)) => {
                Err(Error::options(format!("--{option} needs --places: {ADVICE}")))
            }
            None => Ok((Self(None), notices)),
        }
    }
}

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl Gazetteer {
    fn list(&self, line: Line) -> &List {
        &self.lists[line.list as usize]
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        let rows =
            |(own, list): (&List, u32)| (0..own.len() as u32).map(move |row| Line { list, row });
        self.lists.iter().zip(0..).flat_map(rows)
    }

    /// The postcode decides, and otherwise the town.
    fn find(&self, address: &Address<'_>) -> Result<(Point, By), Miss> {
        let by_postcode = match address.postcode.is_empty() {
            true => Err(Miss::Unknown),
            false => self.postcodes.get_or_init(|| Postcodes::new(self)).find(self, address),
        };
        let Err(first_miss) = by_postcode else { return by_postcode };
        if address.town.is_empty() {
            return Err(first_miss);
        }
        let by = if address.postcode.is_empty() { By::Town } else { By::TownAfterPostcode };
        match self.towns.get_or_init(|| Towns::new(self)).find(self, address) {
            Ok(point) => Ok((point, by)),
            Err(Miss::Unknown) => Err(first_miss),
            Err(miss) => Err(miss),
        }
    }

    /// Whether a line may be in this country. One that is not given rules nothing out.
    fn is_in_country(&self, line: Line, country: &str) -> bool {
        let own = self.list(line).country(line.row);
        country.is_empty() || own.is_empty() || own == country
    }

    /// The names and the codes of a line's regions, as keys. A bare number could be anything.
    fn regions(&self, line: Line) -> Vec<String> {
        let list = self.list(line);
        let named = list.region_code(line.row).and_then(|code| self.region_names.get(&code));
        let own = list.regions(line.row).map(|region| towns::name_key(&region));
        let all = own.chain(named.into_iter().flatten().cloned());
        all.filter(|key| !key.bytes().all(|letter| letter.is_ascii_digit())).collect()
    }

    /// A line's town, regions and country, for a message.
    fn describe(&self, line: Line) -> String {
        let list = self.list(line);
        let parts = [list.town(line.row)].into_iter().chain(list.regions(line.row).take(2));
        let parts: Vec<_> =
            parts.chain([list.country(line.row).into()]).filter(|part| !part.is_empty()).collect();
        let Point { x, y } = list.point(line.row);
        format!("{} at {y:.2}, {x:.2}", quote(&parts.join(", ")))
    }
}

impl fmt::Debug for Gazetteer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Gazetteer of {} lists", self.lists.len())
    }
}

impl Mean {
    fn of(first: Point) -> Self {
        Self { first, sums: [0.0; 2], count: 1 }
    }

    fn add(&mut self, other: Self) {
        let (point, count) = (other.point(), f64::from(other.count));
        let east = point.x - self.first.x;
        self.sums[0] += count * (east - 360.0 * (east / 360.0).round());
        self.sums[1] += count * (point.y - self.first.y);
        self.count += other.count;
    }

    fn point(&self) -> Point {
        let [east, north] = self.sums.map(|sum| sum / f64::from(self.count));
        let lon = self.first.x + east;
        Point::new(
            lon - if lon.abs() > 180.0 { 360_f64.copysign(lon) } else { 0.0 },
            self.first.y + north,
        )
    }

    fn kilometres_to(&self, other: &Self) -> f64 {
        Metric::GreatCircle(Unit::Kilometres).distance(self.point(), other.point())
    }
}
