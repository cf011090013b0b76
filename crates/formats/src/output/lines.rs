//! Who serves each row, as the writers need it.

use std::io;

use pmedian_geom::Assignment;
use pmedian_study::Plan;

use super::misuse;
use crate::DemandFile;

/// What a line says of its row, beside the row's own cells.
#[derive(Clone, Copy, Default)]
pub(super) struct Served {
    /// Counted from 1. What is not served has no facility and no distance.
    pub(super) facility: Option<usize>,
    pub(super) distance: Option<f64>,
    pub(super) share: Option<f64>,
}

impl Served {
    fn by(facility: usize, distance: f64, share: f64) -> Self {
        Self { facility: Some(facility + 1), distance: Some(distance), share: Some(share) }
    }

    /// In the order of [`Lines::names`].
    pub(super) fn cells(self) -> [Option<f64>; 3] {
        [self.facility.map(|facility| facility as f64), self.distance, self.share]
    }
}

#[derive(Clone, Copy)]
pub(super) enum Lines<'a> {
    Nearest(&'a Assignment),
    Planned { plan: &'a Plan, shares: bool },
}

impl Lines<'_> {
    pub(super) fn check(self, file: &DemandFile) -> io::Result<()> {
        let rows = file.rows.len();
        let (fits, given) = match self {
            Self::Nearest(Assignment { sites, distances, .. }) => {
                (sites.len() == rows && distances.len() == rows, sites.len())
            }
            Self::Planned { plan, .. } => {
                let given = plan.services().last().map_or(0, |last| last.row as usize + 1);
                (given <= rows, given)
            }
        };
        if !fits || file.demand.points().len() != rows {
            return Err(misuse(format!(
                "the assignment has {given} rows, but the file has {rows}"
            )));
        }
        Ok(())
    }

    pub(super) fn has_shares(self) -> bool {
        matches!(self, Self::Planned { shares: true, .. })
    }

    /// The names of the columns that a line has after the row's own.
    pub(super) fn names(self, file: &DemandFile) -> &'static [&'static str] {
        Self::result_names(file, self.has_shares())
    }

    pub(super) fn result_names(file: &DemandFile, shares: bool) -> &'static [&'static str] {
        let names: &[&str; 3] = match file.lacks_distances {
            true => &["facility", "lane_cost", "share"],
            false => &["facility", "distance", "share"],
        };
        &names[..2 + usize::from(shares)]
    }

    /// Visits each line of a row: one for each facility that serves it, and one for what none does.
    pub(super) fn visit(
        self,
        row: usize,
        mut line: impl FnMut(Served) -> io::Result<()>,
    ) -> io::Result<()> {
        let (services, unserved) = match self {
            Self::Nearest(Assignment { sites, distances, .. }) => {
                return line(Served::by(sites[row], distances[row], 1.0));
            }
            Self::Planned { plan, .. } => (plan.services(), plan.unserved()),
        };
        let rest = &services[services.partition_point(|service| (service.row as usize) < row)..];
        let own = &rest[..rest.iter().take_while(|service| service.row as usize == row).count()];
        for service in own {
            line(Served::by(service.facility as usize, service.distance, service.share))?;
        }
        let left = unserved.binary_search_by_key(&row, |part| part.0 as usize);
        match left.ok().map(|index| unserved[index].1) {
            None if !own.is_empty() => Ok(()),
            share => line(Served { share, ..Served::default() }),
        }
    }
}
