//! A scenario's study with only some sites, all of which are open: today's, or another plan's.

use std::sync::Arc;

use pmedian::{DistanceTable, Network, Placement, Plan, Site, Study, TableColumn};

use crate::{Error, Scenario};

impl Scenario {
    /// The study with these as its candidates, and no term on which sites are chosen.
    ///
    /// A site's lanes are those of its twin, the fixed site or candidate that it is, unless a
    /// `network` gives its roads. `refusal` words the lack of a twin, from the site's index and
    /// what it then has none of.
    pub(crate) fn restricted(
        &self,
        mut sites: Vec<Site>,
        twins: &[Option<Placement>],
        network: Option<Arc<Network>>,
        refusal: impl Fn(usize, &str) -> Error,
    ) -> Result<Study, Error> {
        let places = |lack: &str| {
            let place = |(site, twin): (usize, &Option<Placement>)| match *twin {
                Some(Placement::Fixed(index)) => Ok(index),
                Some(Placement::Candidate(index)) => Ok(self.study().fixed().len() + index),
                _ => Err(refusal(site, lack)),
            };
            twins.iter().enumerate().map(place).collect::<Result<Vec<_>, _>>()
        };
        let columns = |table: &DistanceTable, lack| {
            let columns = places(lack)?.into_iter().map(|place| table.columns()[place].clone());
            Ok::<_, Error>(DistanceTable::new(table.points(), columns.collect())?)
        };
        let rows = |table: &DistanceTable| {
            let places = places("inbound distances")?;
            let column = |of_source: &TableColumn| {
                TableColumn::dense(places.iter().map(|&site| of_source.distance(site)).collect())
            };
            let columns = table.columns().iter().map(column).collect();
            Ok::<_, Error>(DistanceTable::new(places.len(), columns)?)
        };

        let mut study = self.unsited.clone();
        if let Some(costs) = &self.tables.costs {
            study = study.lane_costs(columns(costs, "costs")?);
        }
        let by_road = self.roads().and_then(|roads| Some((roads, roads.inbound.as_ref()?)));
        match (&self.tables.inbound, by_road, &self.names().files.sources) {
            (Some(table), ..) => study = study.inbound_table(rows(table)?),
            (_, Some((roads, _)), Some(sources)) if network.is_some() => {
                let points: Vec<_> = sites.iter().filter_map(|site| site.position).collect();
                let (inbound, _) = roads.network_from(sources, self.demand_file(), &points)?;
                study = study.inbound_roads(inbound);
            }
            (_, Some((_, inbound)), _) => study = study.inbound_table(rows(inbound.table())?),
            _ => {}
        }
        if let Some(network) = network {
            study = study.roads(network);
        } else if let Some(table) = self.study().table() {
            study = study.table(columns(table, "distances")?);
        } else if let Some(site) = sites.iter().position(|site| site.position.is_none()) {
            return Err(refusal(site, "position"));
        }
        sites.iter_mut().for_each(|site| site.closing_cost = None);
        Ok(study.candidates(sites).build()?)
    }
}

/// Each row at its cheapest facility, where that keeps the limits and no plan can cost less.
pub(crate) fn cheapest_services(study: &Study, open: &[Placement]) -> Option<Plan> {
    Plan::nearest(study, open).ok().filter(|_| !study.sources_are_shared())
}
