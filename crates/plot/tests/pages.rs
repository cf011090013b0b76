//! What a page and a picture hold, read back from their text.

use pmedian_plot::crs::Crs;
use pmedian_plot::geom::{Demand, Metric, Point, Unit};
use pmedian_plot::plan::{Plan, PlanMap};
use pmedian_plot::study::{self, DistanceTable, Placement, Share, Site, Study, TableColumn};
use serde_json::{Value, json};

const SPHERE: Metric = Metric::GreatCircle(Unit::Kilometres);

fn data(map: &PlanMap<'_>) -> Value {
    let html = map.to_html();
    let start = html.split_once(r#"id="data">"#).unwrap().1;
    serde_json::from_str(start.split_once("</script>").unwrap().0).unwrap()
}

fn study_of(metric: Metric, points: &[[f64; 2]]) -> Study {
    let rows = points.iter().map(|&[x, y]| [x, y, 1.0]);
    Study::builder(Demand::from_rows(metric, rows).unwrap()).build().unwrap()
}

fn row_of_three() -> Study {
    study_of(Metric::Euclidean, &[[0.0, 0.0], [10.0, 0.0], [100.0, 0.0]])
}

/// Whether a pixel is within an odd number of the rings of a layer.
fn covers(layer: &Value, at: &Value) -> bool {
    let [x, y] = [0, 1].map(|k| at[k].as_f64().unwrap() / layer["unit"].as_f64().unwrap());
    let crossings = |ring: &str| {
        let spaced = ring.replace('l', " ").replace('-', " -");
        let steps: Vec<f64> = spaced.split_whitespace().map(|step| step.parse().unwrap()).collect();
        let walk = |at: &mut [f64; 2], step: &[f64]| {
            *at = [at[0] + step[0], at[1] + step[1]];
            Some(*at)
        };
        let ring: Vec<_> = steps.chunks(2).scan([0.0; 2], walk).collect();
        let edges = ring.iter().zip(ring.iter().cycle().skip(1));
        let crosses = |(a, b): &(&[f64; 2], &[f64; 2])| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        edges.filter(crosses).count()
    };
    layer["path"].as_str().unwrap().split('M').map(crossings).sum::<usize>() % 2 == 1
}

#[test]
fn land_lies_under_places_on_land_and_fits_the_budget() {
    // Each has places inland, and then one at sea.
    let views: [(&str, &[[f64; 2]]); 8] = [
        ("4326", &[[9.2, 45.5], [14.0, 37.5], [12.0, 40.0]]),
        ("4326", &[[170.0, 66.0], [-176.0, 66.8], [-155.0, 65.0], [180.0, 57.0]]),
        ("4326", &[[-40.0, 75.0], [100.0, 70.0], [0.0, 90.0]]),
        ("4326", &[[0.0, -88.0], [-69.0, -48.0], [100.0, -55.0]]),
        ("4326", &[[-100.0, 40.0], [25.0, 0.0], [135.0, -25.0], [-150.0, 0.0]]),
        ("4326", &[[110.0, 65.0], [20.0, 52.0], [80.0, 20.0], [140.0, 15.0]]),
        ("27700", &[[-1.9, 52.5], [-4.2, 56.9], [2.0, 56.0]]),
        ("3395", &[[-100.0, 40.0], [135.0, -25.0], [-30.0, 0.0]]),
    ];
    for (code, places) in views {
        let crs: Crs = code.parse().unwrap();
        let conversion = Crs::wgs84().to(&crs).unwrap();
        let points = places.iter().map(|&[x, y]| conversion.apply(Point::new(x, y)).unwrap());
        let points: Vec<_> = points.map(|point| [point.x, point.y]).collect();
        let study = study_of(if crs.is_geographic() { SPHERE } else { Metric::Euclidean }, &points);
        let data = data(&PlanMap::of(&study).with_crs(&crs));
        let (ground, dots) = (&data["ground"], data["dots"].as_array().unwrap());
        for (index, dot) in dots.iter().enumerate() {
            assert!(covers(&ground["layers"][0], &dot[0]), "no sea under {:?}", places[index]);
            assert_eq!(
                covers(&ground["layers"][1], &dot[0]),
                index + 1 < dots.len(),
                "{:?}",
                places[index]
            );
        }
        assert!(ground.to_string().len() < 290_000, "{places:?}");
    }
}

#[test]
fn a_city_gets_a_locator_and_a_bare_plane_no_ground() {
    let soho = study_of(SPHERE, &[[-0.139, 51.512], [-0.134, 51.515]]);
    let map = PlanMap::of(&soho);
    for text in [map.to_html(), map.to_svg()] {
        assert!(text.contains(r#"<svg id="locator""#) && text.contains(">London<"));
        assert!(text.contains("Made with Natural Earth"));
    }
    assert!(!PlanMap::of(&row_of_three()).to_html().contains("Natural Earth"));
}

#[test]
fn under_a_capacity_a_row_goes_where_the_plan_says() {
    let sites = [0.0, 50.0, 100.0].map(|x| Site::at(Point::new(x, 0.0)).with_capacity(1.75));
    let study = row_of_three().to_builder().candidates(sites.into()).split(true).build().unwrap();
    let shares = [(0, 0, 1.0), (1, 0, 0.25), (1, 1, 0.75), (2, 1, 1.0)]
        .map(|(row, facility, share)| Share { row, facility, share });
    let plan = study::Plan::new(&study, &[0, 2].map(Placement::Candidate), &shares).unwrap();
    let map = PlanMap::of(&study).with_plan(Plan::of(&plan));
    let layout = &data(&map)["layouts"][0];
    assert_eq!(layout["owners"], json!([0, 1, 1]));
    assert_eq!(layout["splits"], json!({"1": [[0, 0.25, 10.0], [1, 0.75, 90.0]]}));
    assert_eq!([&layout["borders"], &layout["sites"][0]["area"]], ["", ""]);
    let svg = map.to_svg();
    for words in ["Who serves whom", "Shared", "Candidate"] {
        assert!(svg.contains(words), "{words}");
    }
    assert!(!map.without_candidates().to_svg().contains("Candidate"));
}

#[test]
fn a_service_distance_is_a_circle_and_rows_beyond_it_are_ringed() {
    // A degree of a meridian is 111.195 km, and so 222.39 with this detour.
    let study = study_of(SPHERE, &[[5.0, 60.0], [5.0, 61.0], [5.0, 63.0]]).to_builder();
    let study = study.detour(2.0).max_distance(222.4).service_level(50.0).build().unwrap();
    let plan = study::Plan::nearest(&study, &[Placement::Anywhere(Point::new(5.0, 60.0))]).unwrap();
    let data = data(&PlanMap::of(&study).with_plan(Plan::of(&plan)));
    assert_eq!(data["layouts"][0]["ringed"], json!([2]));
    let circle = data["layouts"][0]["sites"][0]["circle"].as_str().unwrap();
    let top: f64 = circle.split(' ').nth(1).unwrap().parse().unwrap();
    assert!((top - data["dots"][1][0][1].as_f64().unwrap()).abs() < 0.1);
}

#[test]
fn rows_with_no_positions_get_a_page_with_no_map() {
    let table = DistanceTable::new(2, vec![TableColumn::dense(vec![3.0, 4.0])]).unwrap();
    let study = Study::builder_without_positions(vec![1.0, 1.0]).candidates(vec![Site::default()]);
    let study = study.table(table).build().unwrap();
    let plan = study::Plan::nearest(&study, &[Placement::Candidate(0)]).unwrap();
    let map = PlanMap::of(&study).with_plan(Plan::of(&plan).with_figure("Cost", "7"));
    assert!(map.to_html().contains("<dd>7</dd>") && !map.to_html().contains("<canvas"));
    assert!(map.to_svg().contains("Cost: 7") && map.to_svg().contains("no map"));
}

#[test]
fn a_page_with_no_plan_says_why_and_keeps_text_as_text() {
    let study = row_of_three();
    let map = PlanMap::of(&study).with_warning("<b>totals").with_no_plan("<i>too far", &[2]);
    for text in [map.to_html(), map.to_svg()] {
        assert!(text.contains("&lt;b&gt;totals") && text.contains("&lt;i&gt;too far"));
    }
    let layout = &data(&map)["layouts"][0];
    assert_eq!([&layout["owners"], &layout["ringed"]], [&json!([-1, -1, -1]), &json!([2])]);
}

#[test]
fn polygons_are_drawn_around_their_dots_less_their_holes() {
    let square = |half: f64| {
        [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
            .map(|(x, y)| Point::new(x * half, y * half))
    };
    let (study, outlines) = (row_of_three(), [vec![square(20.0).into(), square(5.0).into()]]);
    let data = data(&PlanMap::of(&study).with_outlines(&outlines));
    let layer = json!({"unit": data["outlines"]["unit"], "path": data["outlines"]["paths"][0]});
    assert_eq!([0, 1, 2].map(|dot| covers(&layer, &data["dots"][dot][0])), [false, true, false]);
}

#[test]
fn only_a_page_with_tiles_may_ask_for_images() {
    let study = study_of(SPHERE, &[[1.5, 42.5], [1.6, 42.55]]);
    let road = vec![Point::new(1.5, 42.5), Point::new(1.6, 42.55)];
    let map = PlanMap::of(&study).with_roads(vec![road], "Roads by <us>");
    assert!(map.to_svg().contains("Roads by &lt;us&gt;") && !map.to_html().contains("img-src"));
    assert_eq!(
        data(&map)["ground"]["overlays"][0]["path"].as_str().unwrap().matches('M').count(),
        1
    );
    let map = map.with_tiles("http://127.0.0.1:8/{z}/{x}/{y}.png".parse().unwrap());
    assert!(map.to_html().contains("; img-src http://127.0.0.1:8\""));
    assert!(!map.to_svg().contains("127.0.0.1"));
}

#[test]
fn a_facility_keeps_its_colour_and_the_page_opens_on_the_cheapest_plan() {
    let study = row_of_three();
    let plan = |xs: &[f64]| {
        let sites: Vec<_> = xs.iter().map(|&x| Placement::Anywhere(Point::new(x, 0.0))).collect();
        study::Plan::nearest(&study, &sites).unwrap()
    };
    // The site at 100 moves a little, and the one at 10 is away for a plan.
    let plans = [plan(&[10.0, 100.0]), plan(&[98.0]), plan(&[0.0, 98.0, 10.0])];
    let drawn = plans.iter().zip(0..).map(|(plan, k)| Plan::of(plan).with_cheapest(k == 1));
    let map = drawn.fold(PlanMap::of(&study), PlanMap::with_plan);
    let data = data(&map);
    let colour = |plan: usize, site: usize| &data["layouts"][plan]["sites"][site]["colour"];
    assert_eq!(
        [colour(1, 0), colour(2, 1), colour(2, 2)],
        [colour(0, 1), colour(0, 1), colour(0, 0)]
    );
    assert!(colour(2, 0) != colour(2, 1) && colour(2, 0) != colour(2, 2));
    assert!(map.to_html().contains(r#"<div class="plan" data-plan="1">"#));

    let many = (0..40).map(|k| Plan::of(&plans[k.min(2)]).with_cheapest(k == 1));
    let html = many.fold(PlanMap::of(&study), PlanMap::with_plan).to_html();
    assert!(html.contains(r#"<button data-plan="1">1 · cheapest"#));
}

#[test]
fn todays_sites_and_the_leeway_are_drawn_where_they_are() {
    let study = row_of_three();
    let plan = study::Plan::nearest(&study, &[Placement::Anywhere(Point::new(10.0, 0.0))]).unwrap();
    let ring = [(0.0, 0.0), (10.0, 5.0), (20.0, 0.0)].map(|(x, y)| Point::new(x, y));
    let map = PlanMap::of(&study).with_plan(Plan::of(&plan).with_leeway(vec![ring.into()], 1.5));
    let map = map.with_today(vec![(Point::new(100.0, 0.0), "Old".into())]);
    let data = data(&map);
    assert_eq!(data["today"], json!([[data["dots"][2][0], "Old"]]));
    let [x, y] = [0, 1].map(|k| data["dots"][0][0][k].as_f64().unwrap());
    let edge = data["layouts"][0]["sites"][0]["leeway"].as_str().unwrap();
    assert!(edge.starts_with(&format!("M{x} {y} ")) && edge.ends_with(&format!(" {x} {y}")));
    for text in [map.to_html(), map.to_svg()] {
        assert!(text.contains("Today's site") && text.contains("1.5% more cost"));
    }
}
