//! The results as CSV, with every digit. No field needs quotes.

use pmedian_experiment::{
    Batch, Cell, Design, Estimate, Experiment, Instance, Measure, Results, Start,
};
use pmedian_geom::{Demand, Metric};

use super::{sets, tolerance, words};

const DESIGN: &str = "sampling,weights,samples";

/// The measures whose mean and standard deviation follow those of the excess cost.
const MEASURES: [(&str, Measure); 5] = [
    ("spread_about_mean", Measure::SpreadAboutMean),
    ("spread_about_optimum", Measure::SpreadAboutOptimum),
    ("start_distance", Measure::StartDistance),
    ("nearest_distance", Measure::Nearest),
    ("matched_distance", Measure::Matched),
];

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn strata(design: Option<Design>) -> String {
    or_blank(design.map(|design| design.sampling.size()))
}

fn design_fields(design: Option<Design>) -> String {
    design.map_or(",,".into(), |design| {
        format!("{},{},{}", design.sampling, design.weights.name(), design.samples)
    })
}

/// The design of some starts that differ only in the size of their samples.
fn pooled_fields(starts: &[Start]) -> String {
    match (starts[0].design(), starts.len()) {
        (Some(Design { sampling, weights, samples, .. }), 2..) => {
            format!("{},{},{samples}", sampling.kind(), weights.name())
        }
        (design, _) => design_fields(design),
    }
}

fn surface(instance: Instance) -> String {
    if instance.map.is_given { "given" } else { instance.map.surface.name() }.to_owned()
}

fn map_fields(instance: Instance) -> String {
    let layout = if instance.map.is_given { "given" } else { instance.map.layout.name() };
    format!("{layout},{}", instance.map.number)
}

fn interval_header(name: &str) -> String {
    format!("{name},{name}_low,{name}_high")
}

fn with_interval(estimate: Option<Estimate>) -> String {
    let (low, high) = estimate.and_then(|estimate| estimate.interval).unzip();
    [estimate.map(|estimate| estimate.value), low, high].map(or_blank).join(",")
}

fn lines(header: String, rows: impl Iterator<Item = Vec<String>>) -> String {
    rows.fold(header + "\n", |text, row| text + &row.join(",") + "\n")
}

fn axes(demand: &Demand) -> &'static str {
    if demand.metric() == Metric::Euclidean { "x,y" } else { "lon,lat" }
}

pub(super) fn demand(demand: &Demand) -> String {
    let rows = demand.points().iter().zip(demand.weights());
    let rows = rows.map(|(at, weight)| vec![format!("{},{},{weight}", at.x, at.y)]);
    lines(format!("{},weight", axes(demand)), rows)
}

pub(super) fn optima(results: &Results) -> String {
    let several = results.config().has_several_maps();
    let rows = results.optima().iter().map(|(instance, optimum)| {
        let (surface, p) = (surface(*instance), instance.p);
        let own = format!("{surface},{p},{},{}", optimum.cost, optimum.lower_bound);
        [own].into_iter().chain(several.then(|| map_fields(*instance))).collect()
    });
    lines(format!("surface,p,cost,lower_bound{}", if several { ",layout,map" } else { "" }), rows)
}

pub(super) fn summary(results: &Results) -> String {
    let measures = MEASURES.map(|(name, _)| format!("mean_{name},sd_{name}")).join(",");
    let header = format!(
        "start,surface,strata,p,runs,within_nearest,within_matched,optimal,mean_excess,sd_excess,\
         {measures},layout,map,{DESIGN},drawn"
    );
    let rows = results.cells().iter().map(|cell| {
        let (instance, design) = (cell.instance, cell.start.design());
        let mut row = vec![cell.start.name(), surface(instance), strata(design)];
        let counts = [Measure::WithinNearest, Measure::WithinMatched, Measure::Optimal];
        let counts =
            [instance.p, cell.runs].into_iter().chain(counts.map(|share| cell.count(share)));
        row.extend(counts.map(|count| count.to_string()));
        for measure in [Measure::Excess].into_iter().chain(MEASURES.map(|(_, measure)| measure)) {
            let moments = cell.moments(measure);
            row.push(or_blank(moments.map(|moments| moments.mean)));
            row.push(or_blank(moments.and_then(|moments| moments.deviation)));
        }
        row.extend([map_fields(instance), design_fields(design), or_blank(cell.drawn)]);
        row
    });
    lines(header, rows)
}

pub(super) fn audit(results: &Results) -> String {
    let rows = results.audits().iter().map(|audit| {
        vec![
            surface(audit.instance),
            strata(Some(audit.design)),
            format!("{},{},{}", audit.instance.p, audit.excess.count, audit.optimal),
            format!("{},{}", audit.excess.mean, audit.worst_excess),
            map_fields(audit.instance),
            design_fields(Some(audit.design)),
        ]
    });
    lines(
        format!("surface,strata,p,audited,optimal,mean_excess,worst_excess,layout,map,{DESIGN}"),
        rows,
    )
}

pub(super) fn comparison(results: &Results) -> String {
    let estimates = ["excess", "less_random", "less_first_design"];
    let estimates = estimates.map(interval_header).join(",");
    let rows = results.comparisons().into_iter().map(|row| {
        vec![
            words::layout(results.config(), row.layout).into(),
            row.p.map_or("all".into(), |p| p.to_string()),
            row.start.name(),
            design_fields(row.start.design()),
            with_interval(Some(row.excess)),
            with_interval(row.less_random),
            with_interval(row.less_first_design),
            format!("{},{}", row.optimal, row.maps_better),
        ]
    });
    lines(format!("layout,p,start,{DESIGN},{estimates},optimal_share,maps_better"), rows)
}

/// Each kind of start over all p and all its grids, then for each p, and then for each grid.
pub(super) fn headline(results: &Results) -> String {
    let measures = [
        ("within_nearest", Measure::WithinNearest),
        ("within_matched", Measure::WithinMatched),
        ("optimal", Measure::Optimal),
        ("excess", Measure::Excess),
        ("start_distance", Measure::StartDistance),
    ];
    let (config, families) = (results.config(), results.families());
    let mut parts: Vec<(Option<usize>, &[Start])> = Vec::new();
    for p in
        [None].into_iter().chain(config.p.iter().copied().map(Some).filter(|_| config.p.len() > 1))
    {
        parts.extend(families.iter().map(|family| (p, family.starts())));
    }
    let pooled = families.iter().filter(|family| family.starts().len() > 1);
    parts.extend(pooled.flat_map(|family| family.starts().chunks(1)).map(|one| (None, one)));
    let rows = config.layouts.iter().flat_map(|&layout| {
        parts.iter().map(move |&(p, starts)| {
            let chosen = |cell: &Cell| {
                cell.instance.map.layout == layout
                    && p.is_none_or(|p| cell.instance.p == p)
                    && starts.contains(&cell.start)
            };
            let design = pooled_fields(starts);
            let p = p.map_or("all".into(), |p| p.to_string());
            let labels = [words::layout(config, layout).into(), p, starts[0].name(), design];
            let figures = measures.map(|(_, measure)| with_interval(results.mean(measure, chosen)));
            labels.into_iter().chain(figures).collect()
        })
    });
    let names = measures.map(|(name, _)| interval_header(name)).join(",");
    lines(format!("layout,p,start,{DESIGN},{names}"), rows)
}

/// The share of each family's runs within each tolerance of the optimal cost.
pub(super) fn tolerance(results: &Results) -> String {
    let mut rows = Vec::new();
    for family in results.families() {
        let labels = [family.starts()[0].name(), pooled_fields(family.starts())].join(",");
        let curve = tolerance::curve(results, &family).into_iter();
        rows.extend(curve.map(|(tolerance, share)| vec![format!("{labels},{tolerance},{share}")]));
    }
    lines(format!("start,{DESIGN},tolerance,share"), rows.into_iter())
}

pub(super) fn sets(results: &Results) -> Option<String> {
    let rows = sets::rows(results);
    rows.first()?;
    let rows = rows.into_iter().map(|(row, estimates)| {
        let p = row.p.map_or("all".into(), |p| p.to_string());
        let layout = words::layout(results.config(), row.layout).into();
        let labels = [layout, p, row.start.name(), design_fields(row.start.design())];
        labels.into_iter().chain(estimates.map(with_interval)).collect()
    });
    let names = sets::MEASURES.map(|(name, _)| interval_header(name)).join(",");
    Some(lines(format!("layout,p,start,{DESIGN},{names}"), rows))
}

pub(super) fn runs(experiment: &Experiment, results: &Results, batches: &[Batch]) -> String {
    let tasks = experiment.tasks();
    let runs =
        tasks.iter().zip(batches).flat_map(|(task, batch)| results.replications(task, batch));
    let rows = runs.map(|run| {
        let (instance, design) = (run.instance, run.start.design());
        let mut row = vec![run.start.name(), surface(instance), strata(design)];
        row.push(format!("{},{},{}", instance.p, run.number + 1, run.cost));
        let measures = [Measure::Excess].into_iter().chain(MEASURES.map(|(_, measure)| measure));
        row.extend(measures.map(|measure| or_blank(run.get(measure))));
        row.extend([map_fields(instance), design_fields(design)]);
        row
    });
    let measures = MEASURES.map(|(name, _)| name).join(",");
    lines(format!("start,surface,strata,p,run,cost,excess,{measures},layout,map,{DESIGN}"), rows)
}

pub(super) fn optimal_sites(experiment: &Experiment, results: &Results) -> String {
    let rows = results.optima().iter().flat_map(|&(instance, ref optimum)| {
        (1..).zip(&optimum.sites).map(move |(number, site)| {
            let own = format!("{},{number},{},{}", instance.p, site.x, site.y);
            vec![surface(instance), own, map_fields(instance)]
        })
    });
    lines(format!("surface,p,site,{},layout,map", axes(&experiment.maps()[0].1)), rows)
}
