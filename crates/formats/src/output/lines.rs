//! Who serves each row, as the writers need it.

use std::io;

use pmedian_geom::Assignment;
use pmedian_study::Plan;

use super::misuse;
use crate::DemandFile;

/// What a line says of its row, beside the row's own cells.
#[derive(Clone, Copy)]
pub(super) struct Served {
    /// Counted from 1.
    pub(super) facility: usize,
    pub(super) distance: f64,
    pub(super) share: f64,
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
    pub(super) fn names(self) -> &'static [&'static str] {
        Self::result_names(self.has_shares())
    }

    pub(super) fn result_names(shares: bool) -> &'static [&'static str] {
        &["facility", "distance", "share"][..2 + usize::from(shares)]
    }

    /// Visits each line of a row: one for each facility that serves it, or one with none.
    pub(super) fn visit(
        self,
        row: usize,
        mut line: impl FnMut(Option<Served>) -> io::Result<()>,
    ) -> io::Result<()> {
        let services = match self {
            Self::Nearest(Assignment { sites, distances, .. }) => {
                let (facility, distance) = (sites[row] + 1, distances[row]);
                return line(Some(Served { facility, distance, share: 1.0 }));
            }
            Self::Planned { plan, .. } => plan.services(),
        };
        let rest = &services[services.partition_point(|service| (service.row as usize) < row)..];
        let own = &rest[..rest.iter().take_while(|service| service.row as usize == row).count()];
        if own.is_empty() {
            return line(None);
        }
        own.iter().try_for_each(|service| {
            let facility = service.facility as usize + 1;
            line(Some(Served { facility, distance: service.distance, share: service.share }))
        })
    }
}
