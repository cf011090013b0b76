//! Starts that differ only in the size of their samples, which tables and claims pool.

use std::fmt;

use crate::{Cell, Config, Design, Grouping, Results, Start, Weights};

/// One kind of start over all its sample sizes. As text: `gsrs-blind with stratum totals`.
#[derive(Clone, Debug, PartialEq)]
pub struct Family {
    starts: Vec<Start>,
}

impl Family {
    pub(crate) fn of(start: Start) -> Self {
        Self { starts: vec![start] }
    }

    /// Its starts, from the smallest samples: at least one.
    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// What it makes of its sample solutions, if it draws samples.
    pub fn grouping(&self) -> Option<Grouping> {
        if let Start::Gsrs(grouping, _) = self.starts[0] { Some(grouping) } else { None }
    }

    /// Whether a cell is of one of its starts.
    pub fn has(&self, cell: &Cell) -> bool {
        self.starts.contains(&cell.start)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.starts[0].name())?;
        let Some(Design { sampling, weights, samples }) = self.starts[0].design() else {
            return Ok(());
        };
        let changes = [
            (sampling.kind() != "square").then(|| format!("{} sampling", sampling.kind())),
            (weights != Weights::Own).then(|| "stratum totals".to_owned()),
            (!Config::full().samples.contains(&samples)).then(|| format!("{samples} samples")),
        ];
        for (place, change) in changes.iter().flatten().enumerate() {
            write!(formatter, " {} {change}", if place == 0 { "with" } else { "and" })?;
        }
        Ok(())
    }
}

impl Results {
    /// [`Self::starts`], gathered into families.
    pub fn families(&self) -> Vec<Family> {
        let key = |start: Start| (start.name(), start.design().map(Design::family));
        let mut families: Vec<Family> = Vec::new();
        for &start in self.starts() {
            match families.iter_mut().find(|family| key(family.starts[0]) == key(start)) {
                Some(family) => family.starts.push(start),
                None => families.push(Family::of(start)),
            }
        }
        for family in &mut families {
            family.starts.sort_by_key(|start| start.design().map(|design| design.sampling.size()));
        }
        families
    }
}
