//! Formats 1 and 3: a certificate as JSON, without and with cuts.
//!
//! Every field has a fixed shape and unknown ones are refused, so no input is followed deeper than
//! a true certificate goes.

use std::borrow::Cow;
use std::io::{self, BufReader, BufWriter, Read, Write};

use pmedian_geom::{Bounds, Metric, Point, Unit};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::error::Category;

use crate::certificate::{Certificate, Cut, Facility, Kind, Node};

pub(crate) const PLAIN: u64 = 1;
pub(crate) const WITH_CUTS: u64 = 3;
const METRICS: [Metric; 3] =
    [Metric::Euclidean, Metric::GreatCircle(Unit::Kilometres), Metric::GreatCircle(Unit::Miles)];
const METRIC_NAMES: &str = r#""euclidean" with no units, or "great_circle" with "km" or "mi""#;

/// Why bytes are no certificate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The source could not be read.
    #[error("the certificate cannot be read: {0}")]
    Io(io::Error),
    /// The JSON ends too soon.
    #[error("the certificate is empty or cut short; write or copy it again")]
    CutShort,
    /// The text is not JSON, or not a certificate of a format that is read.
    #[error("not a valid certificate: {0}")]
    Malformed(String),
}

impl Certificate {
    /// Reads a certificate from JSON in UTF-8. The reader need not be buffered.
    ///
    /// # Errors
    /// If the reader fails, or the text is no certificate of format 1 or 3.
    pub fn read_json(reader: impl Read) -> Result<Self, ReadError> {
        read::<Stored>(past_mark(reader)?)?.load().map_err(ReadError::Malformed)
    }

    /// Writes the certificate as one line of JSON, with every digit. The writer need not be
    /// buffered.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, writer: impl Write) -> io::Result<()> {
        write(&Stored::of(self), writer)
    }
}

pub(crate) fn read<T: DeserializeOwned>(reader: impl Read) -> Result<T, ReadError> {
    serde_json::from_reader(BufReader::new(reader)).map_err(|error| match error.classify() {
        Category::Io => ReadError::Io(error.into()),
        Category::Eof => ReadError::CutShort,
        _ => ReadError::Malformed(error.to_string()),
    })
}

pub(crate) fn write(value: &impl Serialize, writer: impl Write) -> io::Result<()> {
    let mut writer = BufWriter::new(writer);
    serde_json::to_writer(&mut writer, value)?;
    writeln!(writer)?;
    writer.flush()
}

/// A certificate of format 1 or 3 as a field of another.
pub(crate) mod embedded {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    use super::{Certificate, Stored};

    pub(crate) fn serialize<S: Serializer>(
        certificate: &Option<Certificate>,
        out: S,
    ) -> Result<S::Ok, S::Error> {
        certificate.as_ref().map(Stored::of).serialize(out)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        source: D,
    ) -> Result<Option<Certificate>, D::Error> {
        Option::deserialize(source)?.map(Stored::load).transpose().map_err(de::Error::custom)
    }
}

/// Skips the byte-order mark that an editor may have added.
pub(crate) fn past_mark(mut reader: impl Read) -> Result<impl Read, ReadError> {
    let mut start = Vec::new();
    reader.by_ref().take(3).read_to_end(&mut start).map_err(ReadError::Io)?;
    match start[..] {
        [0xef, 0xbb, 0xbf] => start.clear(),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
            return Err(ReadError::Malformed("it is in UTF-16; save it as UTF-8".into()));
        }
        _ => {}
    }
    Ok(io::Cursor::new(start).chain(reader))
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a JSON object with a format, a cost and a lower bound")]
struct Stored<'a> {
    format: Format,
    p: usize,
    metric: String,
    units: Option<String>,
    facilities: Vec<StoredFacility>,
    cost: f64,
    lower_bound: f64,
    nodes: Vec<StoredNode<'a>>,
}

/// Checked as it is read, so that a later format is refused for its number and not for its shape.
#[derive(Serialize, Deserialize)]
#[serde(try_from = "u64")]
struct Format(u64);

impl TryFrom<u64> for Format {
    type Error = String;

    fn try_from(number: u64) -> Result<Self, String> {
        match number {
            PLAIN | WITH_CUTS => Ok(Self(number)),
            _ => Err(format!("a plain certificate has format 1 or 3, but the format is {number}")),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a facility")]
struct StoredFacility {
    #[serde(skip_serializing_if = "Option::is_none")]
    x: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    y: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lon: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lat: Option<f64>,
    fixed: bool,
    points: usize,
    weight: f64,
    cost: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
enum StoredNode<'a> {
    Branch {
        rectangle: StoredRectangle,
        k: usize,
    },
    Leaf {
        prices: Cow<'a, [f64]>,
        multipliers: Cow<'a, [f64]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        cuts: Option<Vec<StoredCut>>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a cut")]
struct StoredCut {
    rows: Vec<usize>,
    parts: Vec<f64>,
    toll: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a rectangle")]
pub(crate) struct StoredRectangle {
    min: [Option<f64>; 2],
    max: [Option<f64>; 2],
}

fn units(metric: Metric) -> Option<&'static str> {
    match metric {
        Metric::GreatCircle(unit) => Some(unit.symbol()),
        _ => None,
    }
}

impl<'a> Stored<'a> {
    fn of(certificate: &'a Certificate) -> Self {
        let Certificate { p, metric, cost, lower_bound, .. } = *certificate;
        let nodes: Vec<_> = certificate.nodes.iter().map(StoredNode::of).collect();
        Self {
            format: Format(if nodes.iter().any(StoredNode::has_cuts) { WITH_CUTS } else { PLAIN }),
            p,
            metric: metric.name().to_owned(),
            units: units(metric).map(str::to_owned),
            facilities: (certificate.facilities.iter())
                .map(|facility| StoredFacility::of(facility, metric))
                .collect(),
            cost,
            lower_bound,
            nodes,
        }
    }

    fn load(self) -> Result<Certificate, String> {
        let Self { p, cost, lower_bound, .. } = self;
        let named =
            |&known: &Metric| known.name() == self.metric && units(known) == self.units.as_deref();
        let metric = METRICS.into_iter().find(named).ok_or_else(|| {
            let units = self.units.as_ref().map_or("no units".into(), |u| format!("units {u:?}"));
            format!("the metric is {:?} with {units}, but must be {METRIC_NAMES}", self.metric)
        })?;
        let facilities = (self.facilities.iter().enumerate())
            .map(|(index, facility)| facility.load(index, metric))
            .collect::<Result<_, _>>()?;
        if self.format.0 == PLAIN && self.nodes.iter().any(StoredNode::has_cuts) {
            return Err(format!("it has cuts, so its format must be {WITH_CUTS}"));
        }
        let nodes = self.nodes.into_iter().map(StoredNode::load).collect::<Result<_, _>>()?;
        Ok(Certificate { p, metric, facilities, cost, lower_bound, nodes })
    }
}

impl StoredFacility {
    fn of(facility: &Facility, metric: Metric) -> Self {
        let Facility { site, fixed, points, weight, cost } = *facility;
        let plane = metric == Metric::Euclidean;
        let [x, y] = [site.x, site.y].map(|value| plane.then_some(value));
        let [lon, lat] = [site.x, site.y].map(|value| (!plane).then_some(value));
        Self { x, y, lon, lat, fixed, points, weight, cost }
    }

    fn load(&self, index: usize, metric: Metric) -> Result<Facility, String> {
        let Self { fixed, points, weight, cost, .. } = *self;
        let plane = metric == Metric::Euclidean;
        match (plane, self.x, self.y, self.lon, self.lat) {
            (true, Some(x), Some(y), None, None) | (false, None, None, Some(x), Some(y)) => {
                Ok(Facility { site: Point::new(x, y), fixed, points, weight, cost })
            }
            (true, ..) => Err(format!("facility {} must have x and y alone", index + 1)),
            (false, ..) => Err(format!("facility {} must have lon and lat alone", index + 1)),
        }
    }
}

impl<'a> StoredNode<'a> {
    fn of(node: &'a Node) -> Self {
        match &node.0 {
            &Kind::Branch { rectangle, k } => {
                Self::Branch { rectangle: StoredRectangle::of(rectangle), k }
            }
            Kind::Leaf { prices, multipliers, cuts } => {
                let cuts = (!cuts.is_empty()).then(|| cuts.iter().map(StoredCut::of).collect());
                Self::Leaf { prices: prices.into(), multipliers: multipliers.into(), cuts }
            }
        }
    }

    fn has_cuts(&self) -> bool {
        matches!(self, Self::Leaf { cuts: Some(_), .. })
    }

    fn load(self) -> Result<Node, String> {
        Ok(match self {
            Self::Branch { rectangle, k } => Node(Kind::Branch { rectangle: rectangle.load(), k }),
            Self::Leaf { prices, multipliers, cuts } => {
                let cuts = cuts.into_iter().flatten().map(StoredCut::load);
                Node::leaf(prices.into(), multipliers.into())
                    .with_cuts(cuts.collect::<Result<_, _>>()?)
            }
        })
    }
}

impl StoredCut {
    fn of(cut: &Cut) -> Self {
        let (rows, parts) = cut.members.iter().copied().unzip();
        Self { rows, parts, toll: cut.toll }
    }

    fn load(self) -> Result<Cut, String> {
        let Self { rows, parts, toll } = self;
        if rows.len() != parts.len() {
            return Err(format!("a cut has {} rows but {} parts", rows.len(), parts.len()));
        }
        Ok(Cut::new(rows.into_iter().zip(parts).collect(), toll))
    }
}

impl StoredRectangle {
    pub(crate) fn of(Bounds { min, max }: Bounds) -> Self {
        let sides = |corner: Point| [corner.x, corner.y].map(|at| at.is_finite().then_some(at));
        Self { min: sides(min), max: sides(max) }
    }

    pub(crate) fn load(self) -> Bounds {
        let corner = |[x, y]: [Option<f64>; 2], unbounded| {
            Point::new(x.unwrap_or(unbounded), y.unwrap_or(unbounded))
        };
        Bounds { min: corner(self.min, f64::NEG_INFINITY), max: corner(self.max, f64::INFINITY) }
    }
}
