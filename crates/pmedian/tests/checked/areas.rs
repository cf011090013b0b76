//! Areas to build in or out of: closed forms, and every mix against the checker and brute force.

use std::f64::consts::TAU;

use pmedian::{Answer, Area, Breach, Cause, Demand, HowMany, Metric, Objective, Placement, Plan};
use pmedian::{
    Point, PolygonFault, Site, Status, Study, StudyBuilder, Unit, solve_study, verify_study,
};
use pmedian_geom::seeded_rng;
use rand::{Rng, RngExt};

use crate::judge::{Watch, assert_no_higher_claim_passes, judge, read, written};
use crate::mix::Mix;
use crate::studies::{Case, pick};
use crate::{longest, terms};

const PLANE: Metric = Metric::Euclidean;
const SPHERE: Metric = Metric::GreatCircle(Unit::Kilometres);

fn ring(corners: &[[f64; 2]]) -> Vec<Point> {
    corners.iter().map(|&[x, y]| Point::new(x, y)).collect()
}

fn rectangle([west, south, east, north]: [f64; 4]) -> Vec<Point> {
    ring(&[[west, south], [east, south], [east, north], [west, north]])
}

fn boxes(metric: Metric, sides: &[[f64; 4]]) -> Area {
    Area::new(metric, sides.iter().map(|&sides| vec![rectangle(sides)]).collect()).unwrap()
}

fn of(metric: Metric, rows: &[[f64; 3]]) -> StudyBuilder {
    Study::builder(Demand::from_rows(metric, rows.iter().copied()).unwrap())
}

/// Whether the areas allow a point, by the angle that each ring turns through around it.
pub(crate) fn is_allowed(study: &Study, at: Point) -> bool {
    let holds = |area: &Area, at: Point| {
        let surrounds = |ring: &&Vec<Point>| {
            let bearing = |corner: &Point| (corner.y - at.y).atan2(corner.x - at.x);
            let steps = ring.iter().zip(ring.iter().cycle().skip(1));
            let turns = steps.map(|(from, to)| (bearing(to) - bearing(from)) / TAU);
            turns.map(|turn| turn - turn.round()).sum::<f64>().abs() > 0.5
        };
        area.polygons().iter().any(|rings| rings.iter().filter(surrounds).count() == 1)
    };
    let is_in = |area: &Area| match area.is_sphere() {
        true => [-360.0, 0.0, 360.0].iter().any(|turn| holds(area, Point::new(at.x + turn, at.y))),
        false => holds(area, at),
    };
    study.inside().iter().all(is_in) && !study.outside().iter().any(is_in)
}

/// Points around this one, which are farther off than rounding.
pub(crate) fn around(study: &Study, at: Point, tolerances: f64) -> impl Iterator<Item = Point> {
    let step = tolerances * study.terms().areas.region().map_or(0.0, |it| it.tolerance());
    let turns = (0..if step == 0.0 { 1 } else { 4 }).map(|turn| 0.3 + 0.25 * TAU * f64::from(turn));
    turns.map(move |angle| Point::new(at.x + step * angle.cos(), at.y + step * angle.sin()))
}

/// The case with rectangles that share sides, and stars with holes, about its rows.
fn with_areas(rng: &mut impl Rng, mut case: Case) -> Case {
    let demand = case.study.demand().unwrap().clone();
    let (metric, bounds) = (demand.metric(), demand.bounds());
    let (low, extent) = (bounds.min, bounds.width().max(bounds.height()));
    let side = if extent > 0.0 { extent } else { 1e-3 * low.x.abs().max(low.y.abs()).max(1e-50) };
    let side = if metric == PLANE { side } else { side.clamp(1e-4, 100.0) };
    let polygon = |rng: &mut dyn Rng| {
        let centre = pick(&mut &mut *rng, demand.points());
        if rng.random() {
            let mut sides = |low: f64| {
                let first = rng.random_range(-2..4);
                [first, first + rng.random_range(1..5)].map(|it| low + side * f64::from(it) / 4.0)
            };
            let ([west, east], [south, north]) = (sides(low.x), sides(low.y));
            return vec![rectangle([west, south, east, north])];
        }
        let (corners, size) = (rng.random_range(5..40), side * rng.random_range(0.1..0.8));
        let rings = 1 + usize::from(rng.random_bool(0.3));
        let mut star = |size: f64| {
            let corner = |corner: u8| {
                let (sin, cos) = (TAU * f64::from(corner) / f64::from(corners)).sin_cos();
                let radius = size * rng.random_range(0.6..1.0);
                Point::new(centre.x + 0.1 * side + radius * cos, centre.y + radius * sin)
            };
            (0..corners).map(corner).collect::<Vec<_>>()
        };
        [size, 0.3 * size].into_iter().take(rings).map(&mut star).collect()
    };
    let mut builder = case.study.to_builder();
    for _ in 0..rng.random_range(1..=3) {
        let polygons = (0..rng.random_range(1..=3)).map(|_| polygon(rng)).collect::<Vec<_>>();
        let is_on_chart =
            |rings: &Vec<Vec<Point>>| rings[0].iter().all(|&it| metric.check(it).is_ok());
        let polygons: Vec<_> = polygons.into_iter().filter(is_on_chart).collect();
        let is_inside = !polygons.is_empty() && rng.random_bool(0.3);
        let area = Area::new(metric, polygons).unwrap();
        builder = if is_inside { builder.inside(area) } else { builder.outside(area) };
    }
    case.study = builder.build().unwrap();
    case
}

fn assert_mostly_proven(statuses: Vec<Option<(u64, Status)>>) {
    let (proven, open): (Vec<_>, Vec<_>) = (statuses.into_iter().flatten())
        .partition(|(_, status)| matches!(status, Status::Optimal | Status::Infeasible));
    eprintln!("of the tiny cases, {} are proven, and these are not: {open:?}", proven.len());
    assert!(proven.len() >= 5 * open.len(), "too few cases are proven for the test to mean much");
}

#[test]
fn every_claim_with_areas_is_accepted_and_true() {
    assert_mostly_proven(crate::run(0..Mix::COUNT / 2, |seed| {
        let case = if seed % 5 < 3 { Case::random(11 * seed) } else { terms::case(seed) };
        let case = with_areas(&mut seeded_rng(seed, &[7]), case);
        let study = &case.study;
        eprintln!("areas {seed}: {case}");
        if case.how_many == HowMany::Cheapest && study.check_count(pmedian::Count::Free).is_err() {
            return None;
        }
        for (index, site) in study.candidates().unwrap_or_default().iter().enumerate() {
            let at = site.position.unwrap();
            let verdicts: Vec<_> = around(study, at, 4.0).map(|it| is_allowed(study, it)).collect();
            // Exactly on a corner, those few points may all miss the allowed ground.
            let may_build = study.may_build(Placement::Candidate(index));
            assert!(verdicts.contains(&may_build) || at.y.abs() == 90.0, "candidate {index}");
        }
        let status = judge(&case).status;
        (case.is_tiny() && case.is_patient()).then_some((seed, status))
    }));
}

#[test]
fn every_claim_of_the_longest_distance_with_areas_is_accepted_and_true() {
    assert_mostly_proven(crate::run(0..Mix::COUNT / 4, |seed| {
        longest::judged(with_areas(&mut seeded_rng(seed, &[8]), Case::random(11 * seed)))
    }));
}

fn solved(study: StudyBuilder, p: usize) -> Answer {
    let case = Case::patient(study.build().unwrap(), HowMany::Exactly(p));
    if case.study.objective() == Objective::Longest {
        return longest::checked(&case).0;
    }
    let options = pmedian::Options::default().with_certificate(true);
    let answer =
        solve_study(&case.study, case.how_many, &options, &Watch::new(case.patience)).unwrap();
    let verified = verify_study(&case.study, &read(&written(&answer))).unwrap();
    assert_eq!(verified.infeasible, answer.status == Status::Infeasible);
    if let Some(cost) = verified.cost {
        assert_no_higher_claim_passes(&case.study, written(&answer), cost);
    }
    answer
}

#[track_caller]
fn assert_best(study: StudyBuilder, site: [f64; 2], value: f64) {
    let metric = study.clone().build().unwrap().demand().unwrap().metric();
    let answer = solved(study, 1);
    assert_eq!(answer.status, Status::Optimal);
    let at = answer.plan.as_ref().unwrap().facilities()[0].position.unwrap();
    assert!(metric.distance(at, Point::new(site[0], site[1])) <= 2e-3 * value, "{at:?}");
    assert!((answer.value().unwrap() / value - 1.0).abs() < 1e-6 && answer.bound.unwrap() <= value);
}

#[test]
fn the_optimum_is_on_an_edge_in_a_hole_or_outside_the_rows_box() {
    let pair = || of(PLANE, &[[-3.0, 0.0, 1.0], [3.0, 0.0, 1.0]]);
    let lake = rectangle([-9.0, -5.0, 9.0, 4.0]);
    let area = |rings: &[Vec<Point>]| Area::new(PLANE, vec![rings.to_vec()]).unwrap();
    let shore = pair().outside(area(std::slice::from_ref(&lake)));
    assert_best(shore.clone(), [0.0, 4.0], 10.0);
    assert_best(shore.clone().objective(Objective::Longest), [0.0, 4.0], 5.0);
    let island = ring(&[[0.0, -1.25], [1.0, -3.0], [-1.0, -3.0]]);
    assert_best(pair().outside(area(&[lake, island])), [0.0, -1.25], 6.5);
    assert_best(pair().inside(boxes(PLANE, &[[100.0, -1.0, 101.0, 1.0]])), [100.0, 0.0], 200.0);
    let port = vec![pmedian::Source::at(Point::new(3.0, 0.0))];
    let supplied = of(PLANE, &[[-3.0, 0.0, 1.0]]).sources(port);
    assert_best(supplied.outside(boxes(PLANE, &[[-9.0, -5.0, 9.0, 4.0]])), [0.0, 4.0], 10.0);
    // The heavy row draws the facility along the edge, until the light one is at the limit.
    let uneven = of(PLANE, &[[0.0, 0.0, 1.0], [7.0, 0.0, 9.0]]).max_distance(4.0 * 2f64.sqrt());
    let value = 4.0 * 2f64.sqrt() + 45.0;
    assert_best(uneven.outside(boxes(PLANE, &[[-9.0, -9.0, 19.0, 4.0]])), [4.0, 4.0], value);
}

#[test]
fn an_edge_between_two_barred_polygons_is_barred() {
    let row = || of(PLANE, &[[0.0, 0.0, 1.0]]);
    let (west, east) = ([-5.0, -7.0, 0.0, 3.0], [0.0, -4.0, 6.0, 8.0]);
    assert_best(row().outside(boxes(PLANE, &[west, east])), [0.0, 3.0], 3.0);
    let coast = row().inside(boxes(PLANE, &[[0.0, -9.0, 9.0, 9.0]]));
    assert_best(coast.outside(boxes(PLANE, &[east])), [0.0, -4.0], 4.0);
}

#[test]
fn polygons_may_cross_the_antimeridian_and_hold_a_pole() {
    let degree = Unit::Kilometres.earth_radius().to_radians();
    let across: [&[[f64; 4]]; 3] = [
        &[[170.0, -9.0, -178.0, 9.0]],
        &[[170.0, -9.0, 182.0, 9.0]],
        &[[170.0, -9.0, 180.0, 9.0], [-180.0, -9.0, -178.0, 9.0]],
    ];
    for sides in across {
        let barred = of(SPHERE, &[[179.0, 0.0, 1.0]]).outside(boxes(SPHERE, sides));
        assert_best(barred.clone(), [-178.0, 0.0], 3.0 * degree);
        assert_best(barred.objective(Objective::Longest), [-178.0, 0.0], 3.0 * degree);
    }
    for sign in [-1.0, 1.0] {
        let parallel = [-120.0, 0.0, 120.0].map(|x| Point::new(x, sign * 80.0)).to_vec();
        for cap in [parallel, rectangle([-180.0, sign * 80.0, 180.0, sign * 90.0])] {
            let cap = Area::new(SPHERE, vec![vec![cap]]).unwrap();
            let barred = of(SPHERE, &[[175.0, sign * 87.0, 1.0]]).outside(cap);
            assert_best(barred, [175.0, sign * 80.0], 7.0 * degree);
        }
    }
}

#[test]
fn areas_bind_only_new_facilities_and_are_named_when_they_leave_no_plan() {
    let (home, barred) = (Site::at(Point::new(0.0, 0.0)), boxes(PLANE, &[[-2.0, -2.0, 2.0, 2.0]]));
    let row = || of(PLANE, &[[0.0, 0.0, 1.0]]).outside(barred.clone());
    assert_eq!(solved(row().fixed(vec![home]), 1).value(), Some(0.0));
    for anywhere in [false, true] {
        let today = |rent| {
            row()
                .candidates(vec![home.with_opening_cost(rent).open_today(0.0)])
                .also_anywhere(anywhere)
        };
        assert_eq!(solved(today(1.0), 1).value(), Some(1.0));
        let dear = solved(today(3.0), 1).value().unwrap();
        assert!((dear - if anywhere { 2.0 } else { 3.0 }).abs() < 1e-9, "{dear}");
    }
    let study = row().build().unwrap();
    let on_row = [Placement::Anywhere(Point::new(0.0, 0.0))];
    assert_eq!(Plan::nearest(&study, &on_row), Err(Breach::Placement(0)));
    for study in
        [row().max_distance(1.9), row().inside(barred.clone()), row().candidates(vec![home])]
    {
        for objective in [Objective::Cost, Objective::Longest] {
            let answer = solved(study.clone().objective(objective), 1);
            assert_eq!(answer.status, Status::Infeasible);
            assert_eq!(answer.obstacle.unwrap().cause, Cause::Areas);
        }
    }
}

#[test]
fn a_proof_does_not_hold_for_other_areas() {
    for objective in [Objective::Cost, Objective::Longest] {
        let study = |sides| {
            let pair = of(PLANE, &[[-3.0, 0.0, 1.0], [3.0, 0.0, 1.0]]).objective(objective);
            pair.outside(boxes(PLANE, &[sides]))
        };
        let proof = written(&solved(study([-9.0, -5.0, 9.0, 4.0]), 1));
        assert_eq!(proof["format"], 6);
        // The first has a better site, and the second bars the plan's.
        for sides in [[-9.0, -3.9999, 9.0, 4.0], [-9.0, -5.0, 9.0, 4.0001]] {
            let other = study(sides).build().unwrap();
            let fault = verify_study(&other, &read(&proof)).unwrap_err().to_string();
            assert!(fault.contains("areas to be outside"), "{fault}");
            let mut relabelled = proof.clone();
            relabelled["study"] = written(&solved(study(sides), 1))["study"].take();
            assert!(verify_study(&other, &read(&relabelled)).is_err(), "{objective:?} {sides:?}");
        }
    }
}

/// Every later version must accept this file, so it is never made again.
#[test]
fn a_stored_proof_with_areas_still_holds() {
    let study = of(SPHERE, &[[179.0, 0.0, 2.0], [-179.0, 1.0, 1.0]])
        .outside(boxes(SPHERE, &[[170.0, -9.0, -178.0, 2.0]]))
        .inside(boxes(SPHERE, &[[160.0, -20.0, 200.0, 20.0]]));
    let stored = include_str!("../../../certificate/tests/fixtures/format-6/areas.json");
    let proof = pmedian::AnyCertificate::read_json(stored.as_bytes()).unwrap();
    assert!(verify_study(&study.build().unwrap(), &proof).unwrap().gap().unwrap() <= 1e-6);
}

#[test]
fn leeway_ends_at_barred_ground_however_thin() {
    let pair = of(PLANE, &[[-3.0, 0.0, 1.0], [3.0, 0.0, 1.0]]);
    let study = pair.outside(boxes(PLANE, &[[-9.0, 1.0, 9.0, 1.0001]])).build().unwrap();
    let plan = Plan::nearest(&study, &[Placement::Anywhere(Point::new(0.0, 0.0))]).unwrap();
    let area = &pmedian::leeway(&study, &plan, 25.0).unwrap()[0];
    assert!((area.shortest - 1.0).abs() < 1e-4 && (area.longest - 3.75).abs() < 1e-3);
    assert!(area.edge.iter().all(|at| at.y <= 1.0 + 1e-12));
}

#[test]
fn a_bad_polygon_is_refused_with_its_fault() {
    let fault =
        |metric, rings: &[Vec<Point>]| Area::new(metric, vec![rings.to_vec()]).unwrap_err().fault;
    let bow = ring(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]);
    assert_eq!(fault(PLANE, &[bow]), PolygonFault::Crossing(Point::new(1.0, 1.0)));
    assert_eq!(fault(PLANE, &[ring(&[[0.0, 0.0], [1.0, 1.0], [3.0, 3.0]])]), PolygonFault::Flat);
    assert_eq!([fault(PLANE, &[]), fault(SPHERE, &[Vec::new()])], [PolygonFault::Flat; 2]);
    let (shell, far) = (rectangle([0.0, 0.0, 2.0, 2.0]), rectangle([5.0, 5.0, 6.0, 600.0]));
    assert_eq!(fault(PLANE, &[shell, far.clone()]), PolygonFault::StrayHole(Point::new(5.0, 5.0)));
    assert!(matches!(fault(SPHERE, &[far]), PolygonFault::Position(_)));
    let mixed = of(SPHERE, &[[0.0, 0.0, 1.0]]).inside(boxes(PLANE, &[[0.0, 0.0, 1.0, 1.0]]));
    assert!(mixed.build().unwrap_err().to_string().contains("degrees"));
}
