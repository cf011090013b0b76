//! The edge of a facility's leeway, costed point by point as whole plans.

use pmedian::{
    Demand, HowMany, Method, Metric, Options, Placement, Plan, Point, Site, Study, StudyBuilder,
    Tier, Unit, Unmonitored, leeway, solve_study,
};
use pmedian_geom::seeded_rng;
use rand::RngExt;

/// The least cost of a plan with one facility moved, with each row at its best or where it was.
fn moved_cost(study: &Study, plan: &Plan, facility: usize, to: Point) -> f64 {
    let mut new = plan.new_placements();
    new[facility - study.fixed().len()] = Placement::Anywhere(to);
    let plans = [Plan::nearest(study, &new), Plan::new(study, &new, &plan.shares())];
    plans.iter().flatten().map(Plan::cost).fold(f64::INFINITY, f64::min)
}

#[test]
fn the_edge_is_where_the_cost_or_a_limit_is_reached() {
    let terms: [fn(StudyBuilder, f64) -> StudyBuilder; 7] = [
        |study, _| study,
        |study, span| study.rate(3.0).detour(1.3).opening_cost(span).handling_cost(0.1 * span),
        |study, span| study.max_distance(0.38 * span),
        |study, span| study.tiers(vec![Tier::new(85.0, 0.28 * span)]),
        |study, span| study.unserved_cost(0.3 * span),
        |study, _| study.capacity(21.5).split(true),
        |study, _| study.capacity(23.0),
    ];
    let metrics = [Metric::Euclidean, Metric::GreatCircle(Unit::Miles)];
    let (mut at_the_cost, mut at_a_limit) = (0, 0);
    for (seed, (terms, metric)) in (0..).zip(terms.iter().flat_map(|it| metrics.map(|m| (it, m)))) {
        let mut rng = seeded_rng(seed, &[]);
        // On the sphere they lie across the antimeridian.
        let mut row = |_| [175.0..185.0, 30.0..40.0, 1.0..3.0].map(|range| rng.random_range(range));
        let demand = Demand::from_rows(metric, Vec::from_iter((0..40).map(&mut row))).unwrap();
        let span = metric.distance(Point::new(180.0, 30.0), Point::new(180.0, 40.0));
        let study = Study::builder(demand).fixed(vec![Site::at(Point::new(177.0, 32.0))]);
        let (study, options) =
            (terms(study, span).build().unwrap(), Options::default().with_method(Method::Search));
        let plan =
            solve_study(&study, HowMany::Exactly(4), &options, &Unmonitored).unwrap().plan.unwrap();
        let (areas, most) = (leeway(&study, &plan, 3.0).unwrap(), 1.03 * plan.cost());
        assert!(
            areas[0].edge.is_empty() && areas[1..].iter().all(|area| area.edge.len() > 3),
            "{seed}"
        );
        for (facility, area) in areas.iter().enumerate().skip(1) {
            let home = plan.facilities()[facility].position.unwrap();
            for &point in &area.edge {
                let cost = |part: f64| {
                    let along = |from: f64, to: f64| {
                        to + (part - 1.0) * ((to - from + 180.0).rem_euclid(360.0) - 180.0)
                    };
                    moved_cost(
                        &study,
                        &plan,
                        facility,
                        Point::new(along(home.x, point.x), along(home.y, point.y)),
                    )
                };
                assert!(cost(1.0) <= most * (1.0 + 1e-12), "{seed}: {point:?} is outside");
                if metric.distance(home, point) > 1e-3 * span {
                    assert!(cost(1.000_1) > most, "{seed}: {point:?} is not on the edge");
                }
                *(if cost(1.0) > most * (1.0 - 1e-6) {
                    &mut at_the_cost
                } else {
                    &mut at_a_limit
                }) += 1;
            }
        }
    }
    assert!(at_the_cost > 1000 && at_a_limit > 100, "{at_the_cost} and {at_a_limit}");
}

#[test]
fn a_facility_that_is_hardly_needed_may_stand_anywhere() {
    let rows = [[0.0, 0.0, 100.0], [2.0, 0.0, 100.0], [0.0, 30.0, 1.0]];
    let study =
        Study::builder(Demand::from_rows(Metric::Euclidean, rows).unwrap()).build().unwrap();
    let at = |x, y| Placement::Anywhere(Point::new(x, y));
    let plan = Plan::nearest(&study, &[at(0.0, 0.0), at(0.0, 30.0)]).unwrap();
    // Without the second, the cost rises from 200 to 230.
    assert!(leeway(&study, &plan, 16.0).unwrap()[1].is_anywhere);
    let disc = &leeway(&study, &plan, 1.0).unwrap()[1];
    assert!(
        [disc.shortest, disc.longest].iter().all(|radius| (radius - 2.0).abs() < 1e-4),
        "{disc:?}"
    );

    let free = Plan::nearest(&study, &[at(0.0, 0.0), at(0.0, 30.0), at(2.0, 0.0)]).unwrap();
    assert!(leeway(&study, &free, 1.0).unwrap().iter().all(|area| area.edge.is_empty()));
}
