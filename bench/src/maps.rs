//! The benchmark's maps, listed or generated, all as CSV of one shape.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pmedian_formats::{ReadOptions, read_demand, write_demand, write_file};

use super::instance::{EARTH_RADIUS, Instance, numbers};
use super::product::Product;

const OPTIMA_HEADER: &str = "file,p,group,cost";
/// The longitude and latitude of the middle of a generated country, and its width in kilometres.
const COUNTRY: (f64, f64, f64) = (10.0, 50.0, 700.0);

pub(super) struct Maps {
    folder: PathBuf,
    /// The folder of `--instances`.
    source: Option<PathBuf>,
    product: Product,
    /// The files made in this run. Those of an earlier run may be stale or cut short.
    made: RefCell<HashSet<PathBuf>>,
}

impl Maps {
    pub(super) fn new(folder: PathBuf, source: Option<PathBuf>, product: Product) -> Result<Self> {
        if let Some(source) = &source {
            ensure!(source.is_dir(), "{} is not a folder", source.display());
        }
        fs::create_dir_all(&folder)?;
        Ok(Self { folder, source, product, made: RefCell::default() })
    }

    pub(super) fn make(
        &self,
        name: &str,
        write: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let file = self.folder.join(name).with_extension("csv");
        if self.made.borrow_mut().insert(file.clone()) {
            write(&file)?;
        }
        Ok(file)
    }

    /// A map from `pmedian generate`.
    pub(super) fn generated(&self, layout: &str, surface: &str, points: usize) -> Result<PathBuf> {
        self.make(&format!("{layout}-{surface}-{points}"), |file| {
            self.product.generate(layout, surface, points, file)
        })
    }

    /// A generated map in longitude and latitude, with nearly the distances of its unit square.
    pub(super) fn in_degrees(&self, square: &Path) -> Result<PathBuf> {
        let name = format!("{}-degrees", square.file_stem().unwrap_or_default().display());
        self.make(&name, |file| {
            Ok(write_file(file, |out| {
                writeln!(out, "lon,lat,weight")?;
                for line in BufReader::new(File::open(square)?).lines().skip(1) {
                    let [x, y, weight] = numbers(&line?).map_err(io::Error::other)?;
                    let [lon, lat] = on_the_globe(x, y);
                    writeln!(out, "{lon},{lat},{weight}")?;
                }
                Ok(())
            })?)
        })
    }

    /// A file of `--instances`, or else a generated map of as many points.
    pub(super) fn named_or_like(&self, name: &str, layout: &str, points: usize) -> Result<PathBuf> {
        match self.source.as_ref().filter(|source| source.join(name).is_file()) {
            Some(source) => self.copy(source, name),
            None => self.generated(layout, "random", points),
        }
    }

    fn copy(&self, source: &Path, name: &str) -> Result<PathBuf> {
        let name_alone = Path::new(name).file_name().unwrap_or_default().to_string_lossy();
        self.make(&name_alone, |file| {
            let demand = read_demand(source.join(name), &ReadOptions::default())?.demand;
            Ok(write_file(file, |out| write_demand(out, &demand))?)
        })
    }

    /// The rows of optima.csv whose file and group are wanted; none without that list.
    pub(super) fn listed(&self, wanted: impl Fn(&str, &str) -> bool) -> Result<Vec<Instance>> {
        let source = self.source.as_ref().filter(|source| source.join("optima.csv").is_file());
        let Some(source) = source else { return Ok(Vec::new()) };
        let text = fs::read_to_string(source.join("optima.csv"))?;
        ensure!(text.starts_with(OPTIMA_HEADER), "optima.csv must start with {OPTIMA_HEADER}");
        let mut instances = Vec::new();
        for (line, number) in text.lines().zip(1..).skip(1) {
            let fault = || format!("line {number} of optima.csv is not {OPTIMA_HEADER}: {line}");
            let [name, p, group, cost, ..] = line.split(',').collect::<Vec<_>>()[..] else {
                bail!(fault());
            };
            if wanted(name, group) {
                let file = self.copy(source, name)?;
                let optimum = Some(cost.parse().with_context(fault)?);
                instances.push(Instance { file, p: p.parse().with_context(fault)?, optimum });
            }
        }
        Ok(instances)
    }
}

/// The inverse of the azimuthal equidistant projection, from the unit square to the country.
fn on_the_globe(x: f64, y: f64) -> [f64; 2] {
    let (lon, lat, width) = COUNTRY;
    let (east, north) = (x - 0.5, y - 0.5);
    let (sin_arc, cos_arc) = (east.hypot(north) * width / EARTH_RADIUS).sin_cos();
    let (sin_bearing, cos_bearing) = east.atan2(north).sin_cos();
    let (sin_lat, cos_lat) = lat.to_radians().sin_cos();
    let height = sin_lat * cos_arc + cos_lat * sin_arc * cos_bearing;
    let turn = (sin_bearing * sin_arc * cos_lat).atan2(cos_arc - sin_lat * height);
    [lon + turn.to_degrees(), height.asin().to_degrees()]
}

#[cfg(test)]
mod tests {
    use pmedian::{Metric, Point, Unit};

    use super::*;

    #[test]
    fn the_country_keeps_the_distances_of_the_square() {
        let places = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.5, 0.5], [0.1, 0.9], [0.11, 0.9]];
        let point = |[x, y]: [f64; 2]| {
            let [lon, lat] = on_the_globe(x, y);
            Point::new(lon, lat)
        };
        for (a, b) in places.into_iter().flat_map(|a| places.map(|b| (a, b))) {
            let flat = COUNTRY.2 * f64::hypot(a[0] - b[0], a[1] - b[1]);
            let round = Metric::GreatCircle(Unit::Kilometres).distance(point(a), point(b));
            assert!((round - flat).abs() <= 1e-3 * flat, "{round} km against {flat}");
        }
    }
}
