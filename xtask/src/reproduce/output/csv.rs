//! The results as CSV, with every digit. No field needs quotes.

use pmedian_experiment::{Design, Estimate, Instance, Measure, Results};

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

fn map_fields(instance: Instance) -> String {
    format!("{},{}", instance.map.layout, instance.map.number)
}

fn lines(header: String, rows: impl Iterator<Item = Vec<String>>) -> String {
    rows.fold(header + "\n", |text, row| text + &row.join(",") + "\n")
}

pub(super) fn optima(results: &Results) -> String {
    let several = results.config().has_several_maps();
    let rows = results.optima().iter().map(|(instance, optimum)| {
        let (surface, p) = (instance.map.surface, instance.p);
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
        let mut row = vec![cell.start.name(), instance.map.surface.to_string(), strata(design)];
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
            audit.instance.map.surface.to_string(),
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
    let estimates = estimates.map(|name| format!("{name},{name}_low,{name}_high")).join(",");
    let with_interval = |estimate: Option<Estimate>| {
        let (low, high) = estimate.and_then(|estimate| estimate.interval).unzip();
        [estimate.map(|estimate| estimate.value), low, high].map(or_blank).join(",")
    };
    let rows = results.comparisons().into_iter().map(|row| {
        vec![
            row.layout.to_string(),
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
