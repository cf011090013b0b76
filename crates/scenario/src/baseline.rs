//! Today's sites, costed on the same terms as a plan.

use std::path::Path;

use pmedian::{
    DistanceTable, Distances, HowMany, Monitor, Objective, Options, Placement, Plan, Site, Study,
    solve_study,
};
use pmedian_formats::{Input, Notice, SiteFile};

use crate::roads::row_words;
use crate::{Error, Scenario, sites};

/// The plan that keeps today's sites.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Baseline {
    /// Those that are not fixed pay their opening costs, as they would in any plan.
    pub plan: Plan,
    /// If not, no way to keep the limits was found, and each row goes to its nearest site.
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
    pub(crate) fn read(scenario: &Scenario, input: &Input) -> Result<Self, Error> {
        let name = input.path().unwrap_or(Path::new("baseline"));
        Self::new(scenario, scenario.read_sites(input, "baseline")?, name)
            .map_err(|error| error.in_file(name))
    }

    /// The fixed sites alone, where the objective is not the cost and they reach enough for a figure.
    pub(crate) fn of_fixed(scenario: &Scenario) -> Option<Self> {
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

    fn new(scenario: &Scenario, file: SiteFile, name: &Path) -> Result<Self, Error> {
        let study = scenario.study();
        let mut notices = file.notes.clone();
        let bare: Vec<_> = sites::bare(&file, study.demand().is_some()).collect();
        let twins: Vec<_> =
            bare.iter().enumerate().map(|(row, site)| twin(scenario, &file, row, site)).collect();

        let mut today = study
            .to_builder()
            .fixed(Vec::new())
            .site_counts(Vec::new())
            .opening_cost(0.0)
            .handling_cost(0.0)
            .capacity(None);
        if let Some(roads) = &scenario.roads {
            let (network, warnings) = roads.network_from(&file, scenario.demand_file())?;
            today = today.roads(network);
            notices.extend(warnings.into_iter().map(|n| n.in_file(name.display().to_string())));
        } else if let Distances::Table(table) = study.distances() {
            today = today.table(columns(study, table, &file, &twins)?);
        }
        let open: Vec<_> = (0..bare.len()).map(Placement::Candidate).collect();
        // The budget is for the plan that is to be chosen.
        let today = today.budget(None).candidates(with_terms(scenario, &file, bare, &twins)?);
        let limited = today.build()?;

        let unlimited = Plan::nearest(&without_limits(&limited)?, &open).map_err(|breach| {
            let row = match breach {
                pmedian::Breach::Shares(row) => row_words(&scenario.demand_file().rows, row),
                _ => "a row".to_owned(),
            };
            let message = format!("--distances has no distance from any of these sites to {row} of the demand; add one");
            Error::input(message)
        })?;
        let names = (0..twins.len()).map(|row| file.rows.name(row).map(String::from));
        let sites = names.zip(twins).collect();
        Ok(Self { study: limited, open, sites, unlimited, notices })
    }

    /// Each row at its nearest site, if that keeps the limits.
    pub(crate) fn nearest(&self) -> Option<Plan> {
        Plan::nearest(&self.study, &self.open).ok()
    }

    /// Where their nearest sites break a limit, the rows are assigned as well as can be found.
    pub(crate) fn cost(self, options: &Options, monitor: &dyn Monitor) -> Result<Baseline, Error> {
        let (study, mut plan) = (&self.study, self.nearest());
        if plan.is_none() && (study.has_capacity() || study.unserved_costs().is_some()) {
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
    let roomy = |sites: &[Site]| sites.iter().map(|site| site.with_capacity(None)).collect();
    let mut free = study.to_builder().fixed(roomy(study.fixed())).tiers(Vec::new());
    if let Some(candidates) = study.candidates() {
        free = free.candidates(roomy(candidates));
    }
    let is_reach = study.may_leave_unserved() && study.limit().is_some();
    let level = study.service_level().filter(|_| study.objective() == Objective::Longest);
    Ok(free.max_distance(study.max_distance().filter(|_| is_reach)).service_level(level).build()?)
}

/// The fixed site or listed candidate that has the same position as one of today's, or its name.
fn twin(scenario: &Scenario, file: &SiteFile, row: usize, site: &Site) -> Option<Placement> {
    let study = scenario.study();
    let listed =
        study.candidates().filter(|_| scenario.lists_candidates()).map_or(0, <[Site]>::len);
    let all = || {
        (0..study.fixed().len()).map(Placement::Fixed).chain((0..listed).map(Placement::Candidate))
    };
    let name = file.rows.name(row);
    let same_name = |at: &Placement| name.is_some() && scenario.site_name(*at) == name;
    let same_place =
        |at: &Placement| site.position.is_some() && study.site(*at).position == site.position;
    let both = all().filter(same_place).find(same_name);
    both.or_else(|| all().find(same_place)).or_else(|| all().find(same_name))
}

/// A site's costs and capacity are its twin's, or else those of any new facility.
fn with_terms(
    scenario: &Scenario,
    file: &SiteFile,
    bare: Vec<Site>,
    twins: &[Option<Placement>],
) -> Result<Vec<Site>, Error> {
    let (study, mut terms) = (scenario.study(), scenario.terms().clone());
    if twins.iter().all(Option::is_some) {
        // The file need not have the columns that it would take them from.
        (terms.opening_cost, terms.handling_cost, terms.capacity) = (None, None, None);
    }
    let own = sites::candidates(file, &terms, false, &mut Vec::new())?;
    let site = |((site, twin), own): ((Site, &Option<Placement>), Site)| {
        let mut like = twin.map_or(own, |twin| study.site(twin));
        like.position = site.position;
        like
    };
    Ok(bare.into_iter().zip(twins).zip(own).map(site).collect())
}

/// The twins' columns of the table.
fn columns(
    study: &Study,
    table: &DistanceTable,
    file: &SiteFile,
    twins: &[Option<Placement>],
) -> Result<DistanceTable, Error> {
    let column = |(row, twin): (usize, &Option<Placement>)| match *twin {
        Some(Placement::Fixed(site)) => Ok(table.columns()[site].clone()),
        Some(Placement::Candidate(site)) => Ok(table.columns()[study.fixed().len() + site].clone()),
        _ => Err(Error::input(format!(
            "{} has no distances, since it is neither a candidate nor a fixed site; add it to \
             --candidates and to --distances",
            row_words(&file.rows, row)
        ))),
    };
    let columns = twins.iter().enumerate().map(column).collect::<Result<_, _>>()?;
    Ok(DistanceTable::new(table.points(), columns)?)
}
