//! Today's sites, costed on the same terms as a plan.

use pmedian::{
    HowMany, Monitor, Objective, Options, Placement, Plan, Site, Source, Study, solve_study,
};
use pmedian_formats::{Input, Notice, SiteFile};

use crate::restricted::cheapest_services;
use crate::{Error, Scenario, sites};

/// The plan that keeps today's sites.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Baseline {
    /// Those that are not fixed pay their opening costs, as they would in any plan.
    pub plan: Plan,
    /// If not, no way to keep the limits was found, and each row goes to its nearest site, or
    /// where costs differ to its cheapest.
    pub keeps_limits: bool,
    /// For each facility of the plan, its name in its file.
    pub names: Vec<Option<String>>,
    /// For each facility of the plan, the study's fixed site or candidate that it is.
    pub twins: Vec<Option<Placement>>,
}

/// A study of which today's sites are a plan.
pub(crate) struct Today {
    pub(crate) study: Study,
    /// Those that are not its fixed sites.
    open: Vec<Placement>,
    /// The name and the twin of each site.
    sites: Vec<(Option<String>, Option<Placement>)>,
    unlimited: Plan,
    pub(crate) notices: Vec<Notice>,
}

impl Today {
    /// Those of this file, or else of the scenario's own, or else [`Self::of_fixed`].
    pub(crate) fn read(scenario: &Scenario, input: Option<&Input>) -> Result<Option<Self>, Error> {
        let given = input.map(|input| scenario.read_sites(input, "baseline")).transpose()?;
        let Some(file) = given.as_ref().or(scenario.names().files.baseline.as_ref()) else {
            return Ok(Self::of_fixed(scenario));
        };
        let in_file = |error: Error| error.in_file(file.rows.file().as_ref());
        let mut today = Self::new(scenario, file).map_err(in_file)?;
        today.notices.splice(..0, given.into_iter().flat_map(|file| file.notes));
        Ok(Some(today))
    }

    /// The fixed sites alone, where the objective is not the cost and they reach enough for a figure.
    fn of_fixed(scenario: &Scenario) -> Option<Self> {
        let study = scenario.study();
        let fixed = &study.fixed()[..scenario.fixed_rows()?.len().min(study.fixed().len())];
        if study.objective() == Objective::Cost || fixed.is_empty() {
            return None;
        }
        let study =
            study.to_builder().fixed(fixed.to_vec()).site_counts(Vec::new()).build().ok()?;
        let unlimited = Plan::nearest(&without_limits(&study).ok()?, &[]).ok()?;
        let site = |at| (scenario.site_name(at).map(String::from), Some(at));
        let sites = (0..study.fixed().len()).map(Placement::Fixed).map(site).collect();
        Some(Self { study, open: Vec::new(), sites, unlimited, notices: Vec::new() })
    }

    fn new(scenario: &Scenario, file: &SiteFile) -> Result<Self, Error> {
        let (names, demand) = (scenario.names(), scenario.demand_file());
        let twins = names.twins(file, &scenario.settings.reading);
        let (mut network, mut notices) = (None, Vec::new());
        if let Some(roads) = scenario.roads().filter(|_| file.rows.has_positions()) {
            let (own, warnings) = roads.network_from(file, demand, demand.demand.points())?;
            notices.extend(warnings.into_iter().map(|notice| notice.in_file(file.rows.file())));
            network = Some(own);
        }
        let refusal = |row, lack: &str| Error::from(names.files.mismatch(file, row, lack));
        if let Some(row) =
            twins.iter().position(Option::is_none).filter(|_| !file.rows.has_positions())
        {
            let has_table = scenario.tables.distances.is_some();
            return Err(refusal(row, if has_table { "distances" } else { "position" }));
        }
        let sites = with_terms(scenario, file, &twins)?;
        let study = scenario.restricted(sites, &twins, network, refusal)?;

        let open: Vec<_> = (0..twins.len()).map(Placement::Candidate).collect();
        let unlimited = Plan::nearest(&without_limits(&study)?, &open).map_err(|breach| {
            let table = if scenario.tables.costs.is_some() {
                "--costs has no lane"
            } else {
                "--distances has no distance"
            };
            Error::input(match breach {
                pmedian::Breach::Shares(row) => {
                    let row = demand.rows.describe(row);

                    format!("{table} from any of these sites to {row} of the demand; add one")
                }
                other => format!("these sites cannot be costed: {other}"),
            })
        })?;
        let site = |(row, twin): (usize, Option<Placement>)| {
            let name = file.rows.name(row);
            // It is told from the plot's other sizes as its twin is.
            let label = twin.filter(|&twin| scenario.site_name(twin) == name);
            (label.and_then(|twin| scenario.site_label(twin)).or(name).map(String::from), twin)
        };
        let sites = twins.into_iter().enumerate().map(site).collect();
        Ok(Self { study, open, sites, unlimited, notices })
    }

    /// Each row at its nearest or cheapest site, if that keeps the limits and is best.
    pub(crate) fn nearest(&self) -> Option<Plan> {
        cheapest_services(&self.study, &self.open)
    }

    /// Where their nearest sites break a limit, the rows are assigned as well as can be found.
    pub(crate) fn cost(self, options: &Options, monitor: &dyn Monitor) -> Result<Baseline, Error> {
        let (study, mut plan) = (&self.study, self.nearest());
        let may_keep_limits = study.has_capacity()
            || study.has_min_load()
            || study.cheapest_may_be_farther()
            || study.unserved_costs().is_some();
        if plan.is_none() && may_keep_limits {
            let all = HowMany::Exactly(study.fixed().len() + self.open.len());
            plan = solve_study(study, all, &options.clone().with_certificate(false), monitor)?.plan;
        }
        Ok(self.baseline(plan))
    }

    /// With the plan that keeps the limits, if there is one.
    pub(crate) fn baseline(self, plan: Option<Plan>) -> Baseline {
        let (keeps_limits, plan) = (plan.is_some(), plan.unwrap_or(self.unlimited));
        let site = |open: &pmedian::Facility| match open.placement {
            Placement::Fixed(index) | Placement::Candidate(index) => self.sites[index].clone(),
            Placement::Anywhere(_) => (None, None),
        };
        let (names, twins) = plan.facilities().iter().map(site).unzip();
        Baseline { plan, keeps_limits, names, twins }
    }
}

/// The study with no limit that a plan could break, and the same objective.
fn without_limits(study: &Study) -> Result<Study, Error> {
    let roomy = |sites: &[Site]| {
        sites.iter().map(|site| site.with_capacity(None).with_min_load(0.0)).collect()
    };
    let endless = |source: &Source| source.with_capacity(None);
    let mut free = study.to_builder().fixed(roomy(study.fixed())).tiers(Vec::new());
    free = free.sources(study.sources().iter().map(endless).collect());
    if let Some(candidates) = study.candidates() {
        free = free.candidates(roomy(candidates));
    }
    let is_reach = study.may_leave_unserved() && study.limit().is_some();
    let level = study.service_level().filter(|_| study.objective() == Objective::Longest);
    Ok(free.max_distance(study.max_distance().filter(|_| is_reach)).service_level(level).build()?)
}

/// A site's costs and limits are its twin's, or else those of any new facility.
fn with_terms(
    scenario: &Scenario,
    file: &SiteFile,
    twins: &[Option<Placement>],
) -> Result<Vec<Site>, Error> {
    let study = scenario.study();
    let located = study.demand().is_some();
    // If all have twins, the file need not have the columns that it would take them from.
    let own: Vec<_> = match twins.iter().all(Option::is_some) {
        true => sites::bare(file, located).collect(),
        false => sites::candidates(file, scenario.terms(), located, &mut Vec::new())?,
    };
    let site = |(own, twin): (Site, &Option<Placement>)| {
        let mut like = twin.map_or(own, |twin| study.site(twin));
        like.position = own.position.or(like.position);
        like
    };
    Ok(own.into_iter().zip(twins).map(site).collect())
}
