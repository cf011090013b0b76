//! The benchmark's maps, listed or generated, all as CSV of one shape.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pmedian_formats::{ReadOptions, read_demand, write_demand, write_file};

use super::instance::Instance;
use super::product::Product;

const OPTIMA_HEADER: &str = "file,p,group,cost";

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
            ensure!(source.join("optima.csv").is_file(), "{} has no optima.csv", source.display());
        }
        fs::create_dir_all(&folder)?;
        Ok(Self { folder, source, product, made: RefCell::default() })
    }

    fn make(&self, name: &str, write: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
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

    /// A file of `--instances`, if that flag was given.
    pub(super) fn named(&self, name: &str) -> Result<Option<PathBuf>> {
        let Some(source) = &self.source else { return Ok(None) };
        let name_alone = Path::new(name).file_name().unwrap_or_default().to_string_lossy();
        let copy = self.make(&name_alone, |file| {
            let demand = read_demand(source.join(name), &ReadOptions::default())?.demand;
            Ok(write_file(file, |out| write_demand(out, &demand))?)
        });
        copy.map(Some)
    }

    /// The rows of optima.csv whose file and group are wanted; none without `--instances`.
    pub(super) fn listed(&self, wanted: impl Fn(&str, &str) -> bool) -> Result<Vec<Instance>> {
        let Some(source) = &self.source else { return Ok(Vec::new()) };
        let text = fs::read_to_string(source.join("optima.csv"))?;
        ensure!(text.starts_with(OPTIMA_HEADER), "optima.csv must start with {OPTIMA_HEADER}");
        let mut instances = Vec::new();
        for (line, number) in text.lines().zip(1..).skip(1) {
            let fault = || format!("line {number} of optima.csv is not {OPTIMA_HEADER}: {line}");
            let [name, p, group, cost, ..] = line.split(',').collect::<Vec<_>>()[..] else {
                bail!(fault());
            };
            if wanted(name, group)
                && let Some(file) = self.named(name)?
            {
                let optimum = Some(cost.parse().with_context(fault)?);
                instances.push(Instance { file, p: p.parse().with_context(fault)?, optimum });
            }
        }
        Ok(instances)
    }
}
