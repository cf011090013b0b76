//! What makes the parts of a study valid together.

use pmedian_geom::{Demand, Metric};

use crate::{Distances, Objective, Site, Study, StudyError};

pub(crate) fn check_numbers(study: &Study) -> Result<(), StudyError> {
    let check = StudyError::check_amount;
    StudyError::check_factor("the rate", study.terms.rate)?;
    if study.demand().is_none() {
        study.weights().iter().try_for_each(|&weight| check("a weight", weight))?;
        if study.total_weight() < 1e-100 {
            let (name, range) = ("the total weight", "at least 1e-100");
            return Err(StudyError::Range { name, value: study.total_weight(), range });
        }
    }
    study
        .terms
        .loads
        .iter()
        .flat_map(|loads| loads.iter())
        .try_for_each(|&load| check("a load", load))?;
    for site in study
        .terms
        .fixed
        .iter()
        .chain(study.terms.candidates.iter().flatten())
        .chain([&study.terms.anywhere])
    {
        check("an opening cost", site.opening_cost)?;
        check("a handling cost", site.handling_cost)?;
        check("a capacity", site.capacity.unwrap_or(0.0))?;
        check("a closing cost", site.closing_cost.unwrap_or(0.0))?;
        check("a least load", site.min_load)?;
        if site.capacity.is_some_and(|capacity| site.min_load > capacity) {
            let range = "at most the capacity of its site";
            return Err(StudyError::Range { name: "a least load", value: site.min_load, range });
        }
    }
    check("the maximum distance", study.terms.max_distance.unwrap_or(0.0))?;
    check("the budget", study.budget().unwrap_or(0.0))?;
    let unserved_costs = study.unserved_costs().unwrap_or_default();
    unserved_costs.iter().try_for_each(|&cost| check("an unserved cost", cost))?;
    study.tiers().iter().try_for_each(|tier| check("the distance of a tier", tier.distance))?;
    let mut levels = study.tiers().iter().map(|tier| tier.percent).chain(study.service_level());
    match levels.find(|value| !(0.0..=100.0).contains(value)) {
        Some(value) => {
            Err(StudyError::Range { name: "the service level", value, range: "from 0 to 100" })
        }
        None => Ok(()),
    }
}

pub(crate) fn check_lengths(study: &Study) -> Result<(), StudyError> {
    let rows = study.weights().len();
    StudyError::check_length("loads", study.loads().len(), rows)?;
    StudyError::check_length(
        "unserved costs",
        study.unserved_costs().map_or(rows, <[_]>::len),
        rows,
    )?;
    let (points_measured, sites_measured) = match &study.terms.distances {
        Distances::Straight(_) => return Ok(()),
        Distances::Table(table) => (table.points(), table.columns().len()),
        Distances::Roads(network) => (network.point_nodes().len(), network.site_nodes().len()),
    };
    let sites = study.terms.fixed.len() + study.candidates().map_or(0, <[Site]>::len);
    StudyError::check_length("points with distances", points_measured, rows)?;
    StudyError::check_length("sites with distances", sites_measured, sites)
}

pub(crate) fn check_positions(study: &Study) -> Result<(), StudyError> {
    let metric = study.demand().map_or(Metric::Euclidean, Demand::metric);
    let lists = [("fixed site", study.fixed()), ("candidate", study.candidates().unwrap_or(&[]))];
    for (kind, sites) in lists {
        for (index, site) in sites.iter().enumerate() {
            let checked = site.position.map_or(Ok(()), |position| metric.check(position));
            checked.map_err(|cause| StudyError::Position { kind, index, cause })?;
        }
    }
    Ok(())
}

pub(crate) fn conflict(study: &Study, given_level: Option<f64>) -> Option<&'static str> {
    let straight = matches!(study.terms.distances, Distances::Straight(_));
    let mut sites = study.terms.fixed.iter().chain(study.terms.candidates.iter().flatten());
    let located = study.demand().is_some() && sites.all(|site| site.position.is_some());
    let listed = study.terms.candidates.as_ref();
    let objective = study.objective();
    let faults = [
        (study.terms.anywhere.capacity == Some(0.0), "new facilities need a capacity above 0"),
        (straight && !located, "straight distances need a position for every row and site"),
        (!straight && study.places_anywhere(), "a table or a network needs candidates"),
        (
            study.terms.round_down && study.places_anywhere(),
            "rounding distances down needs candidates",
        ),
        (listed.is_some_and(Vec::is_empty) && study.terms.fixed.is_empty(), "there are no sites"),
        (
            study.places_anywhere()
                && listed.into_iter().flatten().any(|it| it.closing_cost.is_none()),
            "beside sites anywhere, every candidate must be open today",
        ),
        (
            !study.places_anywhere() && study.terms.anywhere != Site::default(),
            "with candidates, each has its own opening cost and capacity, and its own handling cost and least load",
        ),
        (
            given_level.is_some()
                && study.max_distance().is_none()
                && objective != Objective::Longest,
            "a service level needs a maximum distance",
        ),
        (
            objective == Objective::Coverage && study.max_distance().is_none(),
            "the objective coverage needs a maximum distance",
        ),
        (
            objective == Objective::Longest && study.unserved_costs().is_some(),
            "the objective longest serves every row, so it takes no unserved cost",
        ),
    ];
    faults.into_iter().find_map(|(holds, fault)| holds.then_some(fault))
}
